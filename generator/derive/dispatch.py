"""Whether a problem is one of curves or of surfaces is decided here, for all later stages."""

from ..reference import Definitions
from ..spec.model import Curves, Problem
from .curves.factorings import CurveFactorings
from .curves.operator import CurveOperator
from .curves.splines import SplineOperator
from .factorings import Factorings
from .operator import Operator
from .surfaces.factorings import SurfaceFactorings
from .surfaces.operator import SurfaceOperator
from .surfaces.reconstructor import Reconstructor
from .surfaces.sampling import SamplingOperator


def operator_of(problem: Problem, definitions: Definitions) -> Operator:
    """The definitions serve to solve for a table where nothing can be derived, and to check it."""
    if isinstance(problem, Curves):
        return SplineOperator(problem) if problem.is_spline else CurveOperator(problem, definitions)
    if problem.samples is problem.source:
        return Reconstructor(problem)
    return SamplingOperator(problem) if problem.samples else SurfaceOperator(problem)


def factorings_of(problem: Problem) -> Factorings:
    return CurveFactorings(problem) if isinstance(problem, Curves) else SurfaceFactorings(problem)
