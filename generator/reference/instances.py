"""The reference at one value of the run-time arguments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..errors import SpecError
from ..numeric import Vector
from ..spec.model import Curves, Problem, Window
from ..spec.model.arguments import Values
from .curves import CurveReference
from .engine import Reference
from .samples import SampleReference
from .surfaces import SurfaceReference


@dataclass(frozen=True)
class Instance:
    values: Values
    window: Window
    columns: dict[int, Vector]
    """The columns that were asked for. There are none if the values are bad ones."""
    scales: dict[int, Fraction]
    """Each column's largest entry or, if more, its member's largest value on its own interval."""


def instance(
    problem: Problem, values: Values, window: Window, positions: Sequence[int]
) -> Instance:
    if isinstance(problem, Curves) and problem.runtime:  # only this window need be independent
        problem = replace(problem, degree=window.n, runtime=False, min_degree=window.m)
    try:
        fixed = problem.at(values)
        reference: Reference
        if isinstance(fixed, Curves):
            reference = CurveReference(fixed)
        else:
            reference = SampleReference(fixed) if fixed.samples else SurfaceReference(fixed)
        columns = dict(zip(positions, reference.columns(window, positions), strict=True))
    except SpecError:
        return Instance(values, window, {}, {})
    peaks = zip(columns.items(), reference.own_peaks(window, positions), strict=True)
    scales = {j: max(peak, *map(abs, column)) for (j, column), peak in peaks}
    return Instance(values, window, columns, scales)
