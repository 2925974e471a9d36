"""The factors of a conversion with real arguments. Each takes a vector to the next."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...numeric import binary_exponent
from ..recurrence.three_term import ThreeTerm
from .algorithm import Algorithm, Ceiling, Stage
from .dense import Dense

Quantity = tuple[Any, ...]
"""Rational functions of the arguments, which are to be computed apart and then added."""


Recurrences = Mapping[int, ThreeTerm]
"""The recurrence of a basis's members for each lowest power m, or just one for any m."""


@dataclass(frozen=True)
class Stored(Stage):
    """A matrix that no argument changes."""

    table: Dense
    purpose: str
    """`source` leads to a basis that can move, `target` from one, and `*_norms` scale."""

    method = "a fixed table"

    @property
    def irrational(self) -> bool:
        return self.table.irrational

    @property
    def rows(self) -> Iterable[Iterable[Fraction]]:
        return (row for block in self.table.blocks.values() for row in block)


@dataclass(frozen=True)
class Powers(Stage):
    """Position k is multiplied by base^(lowest + step*(k % period))."""

    base: Any
    step: int
    from_m: bool
    """Whether the lowest exponent is m, and not 0."""
    highest: int
    """The largest exponent at any degree."""
    period: int | None = None

    method, in_place = "a diagonal of powers", True

    @property
    def quantities(self) -> tuple[Any, ...]:
        return (self.base,)

    def exponents(self, m: int, size: int) -> list[int]:
        return [m * self.from_m + self.step * (k % (self.period or size)) for k in range(size)]


@dataclass(frozen=True)
class Reversal(Stage):
    """The coefficients in the other order."""


@dataclass(frozen=True)
class Spread(Stage):
    """From the positions of a window to those of all powers up to n."""


@dataclass(frozen=True)
class Gather(Stage):
    """Back from all powers to those of the window."""


@dataclass(frozen=True)
class End:
    """Of the source's interval. Near it, a rounded y would cost a factor of n^2."""

    offset: Quantity
    """Of y less its value there."""
    ratios: list[Any]
    """p(k + 1)/p(k) there."""


@dataclass(frozen=True)
class VectorClenshaw(Stage):
    """Sums the source's series in y = slope*z + offset, on vectors of the target's members in z."""

    source: Recurrences
    target: Recurrences
    slope: Any
    offset: Quantity

    method, in_place = "Clenshaw's algorithm on vectors of coefficients", True

    @property
    def quantities(self) -> tuple[Any, ...]:
        return self.slope, *self.offset


@dataclass(frozen=True)
class Reinsch(VectorClenshaw):
    """The sum is carried in differences, taken from the nearer end."""

    ends: tuple[End, End]

    method = f"{VectorClenshaw.method}, with Reinsch's differences"


class Salzer(VectorClenshaw):
    """Each member is formed from the two before it, and added to the sum."""

    method = "the source's recurrence on vectors of coefficients, after Salzer"


@dataclass(frozen=True)
class BernsteinClenshaw(Stage):
    """The same on Bernstein coefficients, with y given at the two ends of their interval."""

    source: Recurrences
    ends: tuple[Quantity, Quantity]

    method, in_place = "Clenshaw's algorithm on Bernstein coefficients", True

    @property
    def quantities(self) -> tuple[Any, ...]:
        return *self.ends[0], *self.ends[1]


@dataclass(frozen=True)
class Subdivide(Stage):
    """De Casteljau's algorithm, from Bernstein coefficients on [0, 1] to those on [a, b]."""

    a: Any
    b: Any
    after_a: Any
    """1 - a. Each of these is a quotient of differences of ends, and so keeps its digits."""
    after_b: Any
    width: Any

    method, in_place = "de Casteljau's algorithm", True

    @property
    def quantities(self) -> tuple[Any, ...]:
        return self.a, self.b


Stages = tuple[Stage, ...]
"""In the order in which they act."""


def ceilings(algorithm: Algorithm, largest: Fraction) -> list[Ceiling] | None:
    """Conditions that keep every entry below `largest`. None if there are no cheap ones.

    Where there are only diagonals and tables, each multiplies by at most its norm.
    """
    stages = algorithm.stages
    if not all(isinstance(s, Stored | Powers | Reversal | Spread | Gather) for s in stages):
        return None
    for stage in stages:
        largest /= max([1, *(sum(map(abs, row)) for row in stage.rows)])
    if largest < 1:
        return None
    powers = [stage for stage in stages if isinstance(stage, Powers) and stage.highest]
    octaves = binary_exponent(largest) // max(sum(stage.highest for stage in powers), 1)
    return [(stage.base, Fraction(2) ** octaves) for stage in powers]
