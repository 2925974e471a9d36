"""Matrices that are stored, and their form in fixed point."""

import math
from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..numeric import FixedFormat, Matrix, binary_exponent
from ..spec.model import Curves, Problem, Window


@dataclass(frozen=True)
class Table:
    problem: Problem
    blocks: dict[Window, Matrix]
    irrational: bool
    """Whether the entries are close approximations."""
    derived: bool
    """Whether they come from the derivation, and not from solving for each member."""

    @property
    def nested(self) -> bool:
        return is_nested(self.problem)

    @property
    def keys(self) -> tuple[str, ...]:
        """The run-time arguments that select a block."""
        return self.problem.arguments[self.nested :]

    @property
    def largest(self) -> Matrix:
        return self.matrix(self.problem.largest)

    def matrix(self, window: Window) -> Matrix:
        if not self.nested:
            return self.blocks[window]
        block = next(matrix for stored, matrix in self.blocks.items() if stored.m == window.m)
        return [row[: window.size] for row in block[: window.size]]

    @property
    def count(self) -> int:
        return sum(bool(value) for block in self.blocks.values() for row in block for value in row)


def is_nested(problem: Problem) -> bool:
    """Descending members do not depend on n, so each matrix is a corner of the largest."""
    if not isinstance(problem, Curves) or not problem.runtime:
        return False
    return not any(strand.ascending for strand in problem.strands)


def stored_windows(problem: Problem) -> list[Window]:
    if isinstance(problem, Curves) and is_nested(problem):
        top = (w for n in problem.degrees[-2:] for w in problem.windows_at(n))
        return sorted({w.m: w for w in top}.values(), key=lambda window: window.m)
    return list(problem.windows())


def too_many_entries(count: int, remedy: str) -> str:
    return (
        f"a table of {count:,} or more entries is past the limit of 2^18 = "
        f"{limits.STORED_ENTRIES:,} stored entries; {remedy}"
    )


@dataclass(frozen=True)
class FixedPoint:
    """A matrix times 2^-shift, rounded to a fixed-point format."""

    shift: int
    values: list[list[int]]
    error: Fraction
    """The most that an output can be off, in units of the last place."""
    dead: tuple[int, ...]
    """Outputs that depend on the input, yet round to zero for every input."""

    @staticmethod
    def of(matrix: Matrix, number_format: FixedFormat) -> "FixedPoint":
        one = number_format.one
        widest = max(sum(map(abs, row), Fraction(0)) for row in matrix)
        # An approximated sum that should be a power of two must not pass for less.
        shift = max(binary_exponent(widest * (1 + Fraction(1, 2**200))) + 1, 0) if widest else 0
        values = [[number_format.round(value / 2**shift) for value in row] for row in matrix]
        drift = max(
            sum(abs(q - value * one / 2**shift) for q, value in zip(rounded, row, strict=True))
            for rounded, row in zip(values, matrix, strict=True)
        )
        # Saturation can cost a whole unit. A lone product never costs more than that.
        saturates = widest * one / 2**shift > one - 1
        error = min(max(drift + Fraction(1, 2), Fraction(saturates)), Fraction(len(matrix[0])))
        dead = tuple(i for i, row in enumerate(matrix) if any(row) and not any(values[i]))
        return FixedPoint(shift, values, Fraction(math.ceil(error * 10), 10), dead)
