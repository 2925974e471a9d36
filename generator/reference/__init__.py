"""Exact matrices from the polynomials' definitions, without any coefficient function."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from ..spec.model import Curves, Problem
from .curves import CurveReference
from .declared import check_declared
from .engine import Reference
from .samples import SampleReference
from .splines import SplineReference
from .surfaces import SurfaceReference

__all__ = ["CurveReference", "Definitions", "Reference", "define", "reference_for"]

Definitions = Callable[[], Reference]
"""The engine is slow to set up at a high degree, so that waits until the limits are enforced."""
_QUICK_SIZE = 16


def reference_for(problem: Problem) -> Reference:
    """The reference engine for a problem. It refuses dependent members and wrong declarations."""
    found: Reference
    if isinstance(problem, Curves):
        found = SplineReference(problem) if problem.is_spline else CurveReference(problem)
    else:
        found = SampleReference(problem) if problem.samples else SurfaceReference(problem)
    check_declared(problem)
    return found


def define(problem: Problem) -> Definitions:
    """Refuses at once what the definitions rule out at little cost."""
    definitions = cache(partial(reference_for, problem))
    if isinstance(problem, Curves) and problem.largest.size > _QUICK_SIZE and _shrinks(problem):
        # Low degrees show a degenerate parameter or a wrong function.
        reference_for(replace(problem, degree=problem.largest.powers[_QUICK_SIZE - 1]))
    else:
        definitions()
    return definitions


def _shrinks(curves: Curves) -> bool:
    """Whether the bases are independent at lower degrees if they are as declared."""
    return (
        not curves.is_listed
        and curves.target_degree is None
        and (curves.runtime or not any(s.ascending and s.is_truncated for s in curves.strands))
    )
