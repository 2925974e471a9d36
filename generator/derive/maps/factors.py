"""The factors that an operator's table is the product of."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import fmpq_mat

from ...numeric import Matrix, to_flint, to_fraction
from ...spec.model import Window
from ..norms import Norms

_ZERO, _ONE = Fraction(0), Fraction(1)


class Factor(ABC):
    @abstractmethod
    def matrix(self, window: Window) -> Matrix:
        """Irrational entries are close approximations."""

    def symbolic(self, window: Window) -> list[list[Any]]:
        """Irrational entries are SymPy numbers."""
        return self.matrix(window)


@dataclass(frozen=True)
class Chain(Factor):
    """Its factors in the order in which they act on a vector."""

    factors: tuple[Factor, ...]

    def matrix(self, window: Window) -> Matrix:
        return reduce(_followed_by, (factor.matrix(window) for factor in self.factors))

    def symbolic(self, window: Window) -> list[list[Any]]:
        return reduce(_followed_by, (factor.symbolic(window) for factor in self.factors))


@dataclass(frozen=True)
class AtDegree(Factor):
    """A factor that acts after the degree has changed."""

    factor: Factor
    degree: int

    def matrix(self, window: Window) -> Matrix:
        return self.factor.matrix(window._replace(n=self.degree))

    def symbolic(self, window: Window) -> list[list[Any]]:
        return self.factor.symbolic(window._replace(n=self.degree))


class Reversal(Factor):
    def matrix(self, window: Window) -> Matrix:
        return _diagonal([_ONE] * window.size)[::-1]


@dataclass(frozen=True)
class Normalization(Factor):
    """To the coefficients of orthonormal members, or with the exponent -1 from them."""

    norms: Norms
    exponent: int

    def matrix(self, window: Window) -> Matrix:
        return self._of(self.norms.value, window)

    def symbolic(self, window: Window) -> list[list[Any]]:
        return self._of(self.norms.expression, window)

    def _of(self, norm: Callable[[int], Any], window: Window) -> list[list[Any]]:
        degrees = (self.norms.degree(window.n, power) for power in window.powers)
        return _diagonal([norm(degree) ** self.exponent for degree in degrees])


def product(left: Matrix, right: Matrix) -> Matrix:
    a, b = (fmpq_mat([list(map(to_flint, row)) for row in matrix]) for matrix in (left, right))
    return [list(map(to_fraction, row)) for row in (a * b).tolist()]


def _diagonal(values: list[Any]) -> list[list[Any]]:
    last = len(values) - 1
    return [[_ZERO] * k + [value] + [_ZERO] * (last - k) for k, value in enumerate(values)]


def _followed_by(first: list[list[Any]], second: list[list[Any]]) -> list[list[Any]]:
    """second @ first. A factor that only scales or reorders may hold SymPy numbers."""
    if (picks := _single_entries(second)) is not None:
        return [[entry and value * entry for entry in first[k]] for k, value in picks]
    if (picks := _single_entries(list(zip(*first, strict=True)))) is not None:
        return [[row[k] and value * row[k] for k, value in picks] for row in second]
    return product(second, first)


def _single_entries(lines: list[Any]) -> list[tuple[int, Any]] | None:
    """The place and value of each line's nonzero entry, if no line has two."""
    picks = []
    for line in lines:
        found = [(k, value) for k, value in enumerate(line) if value]
        if len(found) > 1:
            return None
        picks.append(found[0] if found else (0, _ZERO))
    return picks
