"""The operator of a job."""

from ..reference import Definitions
from ..spec.model import Curves, Problem
from .algorithm import Algorithms
from .curve_operator import CurveOperator
from .operator import Operator
from .reconstructor import Reconstructor
from .sampling import SamplingOperator
from .schemes import Schemes
from .surface_operator import SurfaceOperator
from .surface_schemes import SurfaceSchemes


def operator_of(problem: Problem, definitions: Definitions) -> Operator:
    """The definitions serve to solve for a table where nothing can be derived, and to check it."""
    if isinstance(problem, Curves):
        return CurveOperator(problem, definitions)
    if problem.samples is problem.source:
        return Reconstructor(problem)
    return SamplingOperator(problem) if problem.samples else SurfaceOperator(problem)


def algorithms_of(problem: Problem) -> Algorithms:
    """Of a job with real arguments."""
    return Schemes(problem) if isinstance(problem, Curves) else SurfaceSchemes(problem)
