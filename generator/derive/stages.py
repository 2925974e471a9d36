"""The factors of a conversion with real arguments. Each takes a vector to the next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from ..numeric import binary_exponent
from .algorithm import Algorithm, Ceiling
from .ranges import Box, enclosure
from .table import Table
from .three_term import Rule, ThreeTerm

Quantity = tuple[Any, ...]
"""Rational functions of the arguments, which are to be computed apart and then added."""


@dataclass(frozen=True)
class Listed:
    """A number for each k, in a list for each m that tells them apart."""

    values: dict[int, list[Any]]


@dataclass(frozen=True)
class General:
    """A function of the arguments for each of the first k, and one of `K` too for the rest."""

    first: tuple[Any, ...]
    general: Any


Series = Listed | General


@dataclass(frozen=True)
class Recurrence:
    """y p(k) = u p(k + 1) + v p(k) + w p(k - 1), for the members of a basis."""

    constant: Any
    """p(0)."""
    rules: dict[int, list[Rule]] | ThreeTerm

    def series(self, part: Callable[[Rule], Any]) -> Series:
        rules = self.rules
        if isinstance(rules, ThreeTerm):
            first = (rules.at(k) for k in range(max(len(rules.first), 1)))
            *special, general = (sympy.factor(part(rule)) for rule in (*first, rules.general))
            return General(tuple(special), general)
        return Listed({m: list(map(part, listed)) for m, listed in rules.items()})


@dataclass(frozen=True)
class Stored:
    """A matrix that no argument changes."""

    table: Table
    purpose: str
    """`source` leads to a basis that can move, `target` from one, and `*_norms` scale."""


@dataclass(frozen=True)
class Powers:
    """Position k is multiplied by base^(lowest + step*(k % period))."""

    base: Any
    step: int
    from_m: bool
    """Whether the lowest exponent is m, and not 0."""
    highest: int
    """The largest exponent at any degree."""
    period: int | None = None

    def exponents(self, m: int, size: int) -> list[int]:
        return [m * self.from_m + self.step * (k % (self.period or size)) for k in range(size)]


@dataclass(frozen=True)
class Reversal:
    pass


@dataclass(frozen=True)
class Spread:
    """From the positions of a window to those of all powers up to n."""


@dataclass(frozen=True)
class Gather:
    """Back from all powers to those of the window."""


@dataclass(frozen=True)
class End:
    """Of the source's interval. Near it, a rounded y would cost a factor of n^2."""

    offset: Quantity
    """Of y less its value there."""
    ratios: list[Any]
    """p(k + 1)/p(k) there."""


@dataclass(frozen=True)
class Clenshaw:
    """Sums the source's series in y = slope*z + offset, on vectors of the target's members in z."""

    source: Recurrence
    target: Recurrence
    slope: Any
    offset: Quantity


@dataclass(frozen=True)
class Reinsch(Clenshaw):
    """The sum is carried in differences, taken from the nearer end."""

    ends: tuple[End, End]


class Salzer(Clenshaw):
    """Each member is formed from the two before it, and added to the sum."""


@dataclass(frozen=True)
class BernsteinClenshaw:
    """The same on Bernstein coefficients, with y given at the two ends of their interval."""

    source: Recurrence
    ends: tuple[Quantity, Quantity]


@dataclass(frozen=True)
class Subdivision:
    """De Casteljau's algorithm, from Bernstein coefficients on [0, 1] to those on [a, b]."""

    a: Any
    b: Any
    after_a: Any
    """1 - a. Each of these is a quotient of differences of ends, and so keeps its digits."""
    after_b: Any
    width: Any


Stage = Stored | Powers | Reversal | Spread | Gather | Clenshaw | BernsteinClenshaw | Subdivision
Stages = tuple[Stage, ...]
"""In the order in which they act."""
_NAMES = {
    Powers: "a diagonal of powers",
    Clenshaw: "Clenshaw's algorithm on vectors of coefficients",
    Reinsch: "Clenshaw's algorithm on vectors of coefficients, with Reinsch's differences",
    Salzer: "the source's recurrence on vectors of coefficients, after Salzer",
    BernsteinClenshaw: "Clenshaw's algorithm on Bernstein coefficients",
    Subdivision: "de Casteljau's algorithm",
    Stored: "a fixed table",
}


@dataclass(frozen=True, eq=False)
class Scheme(Algorithm):
    stages: Stages

    @property
    def _tables(self) -> list[Table]:
        return [stage.table for stage in self.stages if isinstance(stage, Stored)]

    @property
    def method(self) -> str:
        names = [_NAMES[type(stage)] for stage in self.stages if type(stage) in _NAMES]
        return ", then ".join(names or ["a copy"])

    @property
    def irrational(self) -> bool:
        return any(table.irrational for table in self._tables)

    @property
    def constants(self) -> Iterator[Fraction]:
        blocks = (block for table in self._tables for block in table.blocks.values())
        return (value for block in blocks for row in block for value in row if value)

    def is_bounded(self, box: Box) -> bool:
        return all(enclosure(value, box) for stage in self.stages for value in _quantities(stage))

    def ceilings(self, largest: Fraction) -> list[Ceiling] | None:
        """Where there are only diagonals and tables, each multiplies by at most its norm."""
        if any(isinstance(s, Clenshaw | BernsteinClenshaw | Subdivision) for s in self.stages):
            return None
        for table in self._tables:
            rows = (row for block in table.blocks.values() for row in block)
            largest /= max(1, *(sum(map(abs, row)) for row in rows))
        powers = [stage for stage in self.stages if isinstance(stage, Powers) and stage.highest]
        if largest < 1:
            return None
        octaves = binary_exponent(largest) // max(sum(stage.highest for stage in powers), 1)
        return [(stage.base, Fraction(2) ** octaves) for stage in powers]


def _quantities(stage: Stage) -> Iterator[Any]:
    match stage:
        case Powers(base):
            yield base
        case Clenshaw(_, _, slope, offset):
            yield from (slope, *offset)
        case BernsteinClenshaw(_, (first, last)):
            yield from (*first, *last)
        case Subdivision(a, b):
            yield from (a, b)
