"""How a module stores a constant matrix: the whole conversion's, or that of one factor."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..derive.maps.dense import Dense
from ..derive.structure import Shape, shape_of_values
from ..numeric import FloatFormat, Format, Matrix

_UNROLLED_SIZE = 64
_VECTOR_ROWS = 6
_GLANCE_SIZE, _GLANCE_NUMBER = 8, 10**7


@dataclass(frozen=True, eq=False)
class MatrixLayout:
    table: Dense
    shift: int = 0
    """In fixed point, the entries are stored times 2^-shift."""

    @property
    def matrix(self) -> Matrix:
        return self.table.largest

    @property
    def rows(self) -> int:
        return len(self.matrix)

    @property
    def columns(self) -> int:
        return len(self.matrix[0])

    @property
    def is_large(self) -> bool:
        """Whether it has too many rows or columns for unrolled code."""
        return max(self.rows, self.columns) > _UNROLLED_SIZE


@dataclass(frozen=True, eq=False)
class ByColumns(MatrixLayout):
    """Every entry, column by column."""

    register: int = 0
    """The bytes of the widest vector register that the columns are padded for; 0 for none."""

    @cached_property
    def shape(self) -> Shape:
        return shape_of_values(self.matrix) if self.rows == self.columns else Shape()


class ByRows(MatrixLayout):
    """The nonzero entries row by row, in compressed sparse rows or, if that is less, in bands."""

    @cached_property
    def nonzero(self) -> list[list[int]]:
        """For each stored row, the columns of its nonzero entries."""
        return [[j for j, value in enumerate(row) if value] for row in self.table.stored_rows]

    @cached_property
    def bands(self) -> list[range]:
        """For each stored row, the columns from its first nonzero entry to its last."""
        return [range(used[0], used[-1] + 1) if used else range(0) for used in self.nonzero]

    @cached_property
    def is_banded(self) -> bool:
        """Whether the zeros within the bands take less memory than a column index for each entry.

        A zero is counted as eight bytes, and an index as one.
        """
        zeros = sum(map(len, self.bands)) - self.table.stored
        return 8 * zeros <= self.table.stored - len(self.bands)

    @cached_property
    def is_diagonal(self) -> bool:
        rows = (i for block in self.table.blocks.values() for i in range(len(block)))
        return all(band == range(i, i + 1) for band, i in zip(self.bands, rows, strict=True))


class AsText(MatrixLayout):
    """Each row as a text of exact fractions, which Python reads when it is needed."""


class AsIntegers(MatrixLayout):
    """Every entry's numerator over one denominator, for a matrix that can be read at a glance."""

    @cached_property
    def denominator(self) -> int:
        return math.lcm(*(value.denominator for row in self.matrix for value in row))

    @cached_property
    def numerators(self) -> list[list[int]]:
        return [[int(value * self.denominator) for value in row] for row in self.matrix]


def exact_layout(table: Dense) -> AsIntegers | AsText:
    """The layout of a whole conversion's matrix in a language with integers of any length."""
    small = AsIntegers(table)
    if table.problem.runtime or table.irrational or max(small.rows, small.columns) > _GLANCE_SIZE:
        return AsText(table)
    numbers = [small.denominator, *(value for row in small.numerators for value in row)]
    return small if max(map(abs, numbers)) < _GLANCE_NUMBER else AsText(table)


def machine_layout(table: Dense, number_format: Format, shift: int = 0) -> ByColumns | ByRows:
    """The layout of a whole conversion's matrix in arrays of machine numbers."""
    plain = ByColumns(table, shift)
    share = 0.75 if plain.is_large else 0.2  # a large table must not grow by its zeros
    if table.problem.runtime or table.stored < share * plain.rows * plain.columns:
        return ByRows(table, shift)
    if not isinstance(number_format, FloatFormat):
        return plain
    if plain.rows < _VECTOR_ROWS and not plain.is_large:
        return plain
    return ByColumns(table, shift, 64 if plain.rows * number_format.bits > 256 else 32)
