"""Algorithms that take a series in y to a series in z, where y is an affine function of z.

They stay accurate in floating point, where a substitution in powers would not.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ...numeric import Symbolic
from ..recurrence.three_term import ThreeTerm
from .linear_map import SquareMap

Recurrences = Mapping[int, ThreeTerm]
"""The recurrence of a basis's members for each lowest power m, or just one for any m."""
Quantity = tuple[Symbolic, ...]
"""The terms of a sum, each a rational function of the arguments. The code computes each term by
itself and then adds them, since one fraction for the whole sum would lose digits."""


@dataclass(frozen=True, eq=False)
class VectorClenshaw(SquareMap):
    """Clenshaw's algorithm in y = slope*z + offset, on coefficients of the target's members."""

    source: Recurrences
    target: Recurrences
    slope: Symbolic
    offset: Quantity

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return self.slope, *self.offset


@dataclass(frozen=True)
class End:
    """An end of the source's interval. Near it, rounding y would cost a factor of n^2."""

    offset: Quantity
    """The offset of y less this end."""
    ratios: list[Symbolic]
    """p[k + 1]/p[k] at this end."""


@dataclass(frozen=True, eq=False)
class Reinsch(VectorClenshaw):
    """Reinsch's form, which carries the sum in differences taken from the nearer end."""

    ends: tuple[End, End]


class Salzer(VectorClenshaw):
    """Salzer's form, which builds each member from the two before it and adds it to the sum."""


@dataclass(frozen=True, eq=False)
class BernsteinClenshaw(SquareMap):
    """Clenshaw's algorithm on Bernstein coefficients."""

    source: Recurrences
    ends: tuple[Quantity, Quantity]
    """The values of y at the two ends of the Bernstein basis's interval."""

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return *self.ends[0], *self.ends[1]


@dataclass(frozen=True, eq=False)
class Subdivide(SquareMap):
    """De Casteljau's algorithm, from Bernstein coefficients on [0, 1] to those on [a, b].

    Each field is a quotient of differences of the intervals' ends, and so keeps its digits.
    """

    a: Symbolic
    b: Symbolic
    after_a: Symbolic
    """1 - a."""
    after_b: Symbolic
    """1 - b."""
    width: Symbolic
    """b - a."""

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return self.a, self.b
