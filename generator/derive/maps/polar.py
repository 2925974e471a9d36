"""The factors of a conversion between surfaces with real arguments.

A polar vector of degree N has every Zernike term up to that degree, in ANSI's order and with a peak
of 1. A graded vector has the powers of x and y in the order of `monomial_2d`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...spec.model import Curves
from .algorithm import Algorithm, Stage


def terms_below(degree: Any) -> Any:
    """Where a degree begins in a polar or a graded vector."""
    return degree * (degree + 1) // 2


@dataclass(frozen=True)
class Mixing(Stage):
    """A matrix that no argument changes."""

    entries: list[dict[int, Fraction]]
    """Of each row, those that are not zero."""

    method = "a fixed table"

    @property
    def rows(self) -> Iterable[Iterable[Fraction]]:
        return (row.values() for row in self.entries)


@dataclass(frozen=True)
class _Triangular(Stage):
    degree: int

    @property
    def size(self) -> int:
        return int(terms_below(self.degree + 1))


@dataclass(frozen=True)
class Rotate(_Triangular):
    """Of a polar vector: the surface turns from +x towards +y."""

    degrees: Any

    method, floating = "a rotation of each pair of terms", True

    @property
    def quantities(self) -> tuple[Any, ...]:
        return (self.degrees,)


@dataclass(frozen=True)
class Zoom(_Triangular):
    """Of a polar vector: from the terms in w = a + b z to those in z.

    If a is not 0, the terms' angular parts are cos(m theta) - sin(m theta), for either sign of m.
    """

    a: tuple[Any, Any]
    """Its real and its imaginary part."""
    b: Any

    @property
    def shifts(self) -> bool:
        return self.a != (0, 0)

    @property
    def method(self) -> str:
        kind = "a shift and a scaling" if self.shifts else "a scaling"
        return f"{kind} by the recurrence of the complex Zernike terms"

    @property
    def quantities(self) -> tuple[Any, ...]:
        return *self.a, self.b


@dataclass(frozen=True)
class Dilation(_Triangular):
    """Of a graded vector: each term times the base to the power of its degree."""

    base: Any

    method, in_place = "a diagonal of powers", True

    @property
    def quantities(self) -> tuple[Any, ...]:
        return (self.base,)


@dataclass(frozen=True)
class Kronecker(Stage):
    """A curve's algorithm on each line of a tensor product."""

    axis: str
    curves: Curves
    algorithm: Algorithm
    lines: int

    @property
    def size(self) -> int:
        return self.lines * self.curves.shape(self.curves.largest)[0]

    @property
    def method(self) -> str:
        return f"along {self.axis} {self.algorithm.method}"

    @property
    def irrational(self) -> bool:
        return self.algorithm.irrational

    @property
    def rows(self) -> Iterable[Iterable[Fraction]]:
        return self.algorithm.rows

    @property
    def quantities(self) -> tuple[Any, ...]:
        return self.algorithm.quantities
