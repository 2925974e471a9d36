"""A whole conversion as a constant linear map, with all else that a plan may ask of it."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property

from ..errors import NoFormulaError
from ..numeric import Vector
from ..spec.model import Problem
from ..summation.terms.linear import Linear
from .formula.stepping import Stepping
from .formula.walks import Formula
from .maps.dense import Dense
from .maps.linear_map import LinearMap, Product
from .sums.derivation import Derivation

Misfit = Callable[[Iterable[Vector]], Fraction | None]
"""Finds, in some rows or columns, an entry that a number type cannot hold."""


class Operator(LinearMap):
    """The matrix of a problem. With run-time arguments, it is the one at their nominal values."""

    problem: Problem
    is_constant = True

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        rows, columns = self.problem.shape(self.problem.largest)
        return Linear.of(rows), Linear.of(columns)

    @cached_property
    def table(self) -> Dense:
        return Dense.of(self, self.problem)

    @property
    def derived(self) -> bool:
        """Whether the entries come from the derivation, and not from the reference engine."""
        return True

    @property
    def formula(self) -> Formula:
        """Sums and recurrences for the entries. Raises NoFormulaError with the reason."""
        raise NoFormulaError("surfaces are tables")

    @property
    def derivation(self) -> Derivation | None:
        return None

    @property
    def stepping(self) -> Stepping | None:
        """The rule that gives each column from those before it, where there is no derivation."""
        return None

    @property
    def in_linear_time(self) -> Product | None:
        """Factors that multiply a vector in O(size) steps, as accurately as the matrix would."""
        return None

    @abstractmethod
    def remedy(self, misfit: Misfit) -> str:
        """Advice for a conversion in whose matrix `misfit` finds an entry."""
