"""The reference at one value of the run-time arguments."""

from collections.abc import Sequence
from dataclasses import dataclass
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


def reference_at(problem: Problem, values: Values, window: Window) -> Reference:
    """The reference engine at these values. It raises SpecError if they are bad ones."""
    fixed = problem.only(window).at(values)  # only this window need be independent
    if isinstance(fixed, Curves):
        return CurveReference(fixed)
    return SampleReference(fixed) if fixed.samples else SurfaceReference(fixed)


def instance(
    problem: Problem, values: Values, window: Window, positions: Sequence[int]
) -> Instance:
    try:
        reference = reference_at(problem, values, window)
        columns = dict(zip(positions, reference.columns(window, positions), strict=True))
    except SpecError:
        return Instance(values, window, {}, {})
    peaks = zip(columns.items(), reference.own_peaks(window, positions), strict=True)
    scales = {j: max(peak, *map(abs, column)) for (j, column), peak in peaks}
    return Instance(values, window, columns, scales)


def own_peaks(problem: Problem, values: Values, window: Window, positions: Sequence[int]) -> Vector:
    """The part of the columns' scales that needs no column. It is 0 at bad values."""
    try:
        return reference_at(problem, values, window).own_peaks(window, positions)
    except SpecError:
        return [Fraction()] * len(positions)
