"""Algorithms that rotate, scale and shift a surface.

A polar vector of degree N has every Zernike term up to that degree, in ANSI's order and with a peak
of 1. A graded vector has the powers of x and y in the order of `monomial_2d`.
"""

from dataclasses import dataclass
from typing import Any

from ...numeric import Symbolic
from ...summation.terms.linear import Linear
from .linear_map import LinearMap


def terms_below(degree: Any) -> Any:
    """The position at which a degree begins in such a vector, as a number or as code."""
    return degree * (degree + 1) // 2


@dataclass(frozen=True, eq=False)
class _UpToDegree(LinearMap):
    degree: int

    @property
    def size(self) -> int:
        return int(terms_below(self.degree + 1))

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return Linear.of(self.size), Linear.of(self.size)


@dataclass(frozen=True, eq=False)
class Rotate(_UpToDegree):
    """Turns the surface of a polar vector from +x towards +y."""

    degrees: Symbolic

    floating = True

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return (self.degrees,)


@dataclass(frozen=True, eq=False)
class Zoom(_UpToDegree):
    """Takes a polar vector from the terms in w = a + b z to those in z, for complex w and z.

    If a is not 0, the terms' angular parts are cos(m theta) - sin(m theta), for either sign of m.
    """

    a: tuple[Symbolic, Symbolic]
    """The shift, as its real and its imaginary part."""
    b: Symbolic

    @property
    def shifts(self) -> bool:
        return self.a != (0, 0)

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return *self.a, self.b


@dataclass(frozen=True, eq=False)
class Dilation(_UpToDegree):
    """Multiplies each term of a graded vector by the base to the power of the term's degree."""

    base: Symbolic

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return (self.base,)
