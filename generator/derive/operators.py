"""The operator of a job."""

from ..errors import NoFormulaError
from ..reference import Definitions
from ..spec.model import Curves, Problem
from .algorithm import Algorithms
from .curve_operator import CurveOperator
from .operator import Operator
from .reconstructor import Reconstructor
from .sampling import SamplingOperator
from .schemes import Schemes
from .surface_operator import SurfaceOperator


def operator_of(problem: Problem, definitions: Definitions) -> Operator:
    """The definitions serve to solve for a table where nothing can be derived, and to check it."""
    if isinstance(problem, Curves):
        return CurveOperator(problem, definitions)
    if problem.samples is problem.source:
        return Reconstructor(problem)
    return SamplingOperator(problem) if problem.samples else SurfaceOperator(problem)


def algorithms_of(problem: Problem) -> Algorithms:
    """Of a job with real arguments."""
    if isinstance(problem, Curves):
        return Schemes(problem)
    raise NoFormulaError("a surface cannot move at run time; write numbers in their place")
