"""What the reference engine says of a conversion, at the places where it is checked."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from flint import fmpz

from ..accuracy import coverage
from ..accuracy.promises import Promise
from ..numeric import Vector
from ..plan.module import Module
from ..reference import Reference
from ..spec.model import Problem, Window
from ..spec.model.arguments import written

_LONG_BITS = 2**16


@dataclass(frozen=True)
class Sample:
    """Columns of the matrix for one set of arguments."""

    problem: Problem
    window: Window
    columns: dict[int, Vector]
    values: dict[str, Fraction] = field(default_factory=dict)
    scales: dict[int, Fraction] = field(default_factory=dict)
    """The columns' scales, as far as they have been computed."""
    is_first: bool = True
    """Whether it is the first of those that differ only in the run-time arguments."""

    @property
    def leading_arguments(self) -> tuple[int | Fraction, ...]:
        """The module's, which come before a function's own."""
        return (*self.window[: len(self.problem.window_names)], *self.values.values())

    @cached_property
    def shape(self) -> tuple[int, int]:
        return self.problem.shape(self.window)

    @property
    def small(self) -> bool:
        return coverage.is_small(self.problem, self.window)

    @property
    def complete(self) -> bool:
        return len(self.columns) == self.shape[1]

    @cached_property
    def is_long(self) -> bool:
        """Whether the columns' denominators are so long and unlike that exact sums are slow."""
        common = fmpz(1)
        for column in self.columns.values():
            common = common.lcm(column[0].denominator)
        longest = max(column[0].denominator.bit_length() for column in self.columns.values())
        return bool(common.bit_length() > max(_LONG_BITS, 8 * longest))

    def scale(self, j: int) -> Fraction:
        """What the errors in a column are measured against, where not against each entry."""
        if j not in self.scales:
            self.scales[j] = max(map(abs, self.columns[j]))
        return self.scales[j]

    def outputs(self, promise: Promise, vector: Vector) -> Iterator[tuple[Fraction, Fraction]]:
        return promise.outputs(self.columns, self.scale, vector, self.shape[0])

    def __str__(self) -> str:
        return ", ".join(
            filter(None, (f"n = {self.window.n}, m = {self.window.m}", written(self.values)))
        )


def samples(problem: Problem, reference: Reference) -> list[Sample]:
    found = []
    for window in coverage.windows(problem):
        positions = coverage.columns(problem, window)
        columns = dict(zip(positions, reference.columns(window, positions), strict=True))
        found.append(Sample(problem, window, columns))
    return found


def completed(module: Module, found: list[Sample]) -> list[Sample]:
    """The samples, with every column and window of a table added, so that no number goes unread.

    What the reference engine did not supply is the table as it was checked when it was planned.
    """
    if (table := module.table) is None:
        return found
    known = {sample.window: sample.columns for sample in found}

    def stored(window: Window) -> dict[int, Vector]:
        if window.n > table.problem.largest.n:
            return {}
        return dict(enumerate(map(list, zip(*table.matrix(window), strict=True))))

    windows = dict.fromkeys([*known, *table.blocks])
    return [Sample(module.problem, w, stored(w) | known.get(w, {})) for w in windows]
