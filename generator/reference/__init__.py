"""Exact matrices from the polynomials' definitions, without any coefficient function."""

from ..spec.model import Curves, Problem
from .curves import CurveReference
from .engine import Reference
from .surfaces import SurfaceReference

__all__ = ["CurveReference", "Reference", "reference_for"]


def reference_for(problem: Problem) -> Reference:
    """Also refuses bases whose members are not independent."""
    return CurveReference(problem) if isinstance(problem, Curves) else SurfaceReference(problem)
