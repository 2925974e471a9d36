"""How a module stores a constant matrix: the whole conversion's, or that of one factor."""

import math
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from functools import cached_property

from ..derive.maps.dense import Dense
from ..derive.structure import Shape, shape_of_values
from ..numeric import FloatFormat, Format, Matrix
from ..spec.model import Window

_UNROLLED_SIZE = 64
VECTOR_ROWS = 6
WIDEST = 64
"""The bytes of the widest vector register."""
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


class Pairing(Enum):
    """How a product takes the columns of a panel of rows: as a rule, two at a time."""

    NONE = "Each row's terms are added in their order."
    PLAIN = "It takes the even and the odd columns apart, which halves the wait for each sum."
    PARITY = "M[i][j] is zero where i + j is odd, so two columns are stored as one."
    ROWS = "M[n - i][j] = (-1)^j M[i][j], so only the upper half is stored."
    COLUMNS = "M[i][n - j] = (-1)^i M[i][j], so only the left half is stored."

    @property
    def shares_columns(self) -> bool:
        """Whether one stored column serves both of a pair."""
        return self in (Pairing.PARITY, Pairing.COLUMNS)


@dataclass(frozen=True)
class Packing:
    """What is stored of a matrix column by column, and what a product can skip."""

    pairing: Pairing
    shape: Shape
    """That of the matrices of all windows."""
    multiple: int = 1
    """Each column is padded to a multiple of this length, so that no load is split in two."""

    def kept(self, rows: int, columns: int) -> tuple[int, int]:
        """The rows and the columns that are stored of a matrix."""
        if self.pairing is Pairing.ROWS:
            rows = (rows + 1) // 2
        if self.pairing.shares_columns:
            columns = (columns + 1) // 2
        return rows + -rows % self.multiple, columns

    def multiplications(self, size: int) -> int:
        """About how many a square matrix takes."""
        below, above = (0 if side == 0 else None for side in (self.shape.below, self.shape.above))
        count = Shape(below, above, self.pairing is Pairing.PARITY).count(size)
        return count // 2 if self.pairing is Pairing.ROWS else count


@dataclass(frozen=True, eq=False, kw_only=True)
class Packed(MatrixLayout):
    """Each window's matrix column by column, less what the pairing of its columns implies."""

    packing: Packing

    @cached_property
    def blocks(self) -> dict[Window, Matrix]:
        """The stored columns of each block."""
        return {window: self._columns(block) for window, block in self.table.blocks.items()}

    def _columns(self, matrix: Matrix) -> Matrix:
        height, count = self.packing.kept(len(matrix), len(matrix[0]))
        if self.packing.pairing is Pairing.PARITY:
            matrix = [[*row[i % 2 :: 2], Fraction()] for i, row in enumerate(matrix)]
        if self.packing.pairing is Pairing.ROWS:
            matrix = matrix[: (len(matrix) + 1) // 2]
        padding = [Fraction()] * (height - len(matrix))
        return [[*(row[j] for row in matrix), *padding] for j in range(count)]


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


def most_lanes(number_format: Format) -> int:
    return 8 * WIDEST // number_format.bits


def triangle_of(table: Dense) -> Shape:
    """Whether the matrices of all windows are upper or lower triangular."""
    rows = (enumerate(block) for block in table.blocks.values())
    distances = {j - i for each in rows for i, row in each for j, value in enumerate(row) if value}
    is_upper, is_lower = min(distances, default=0) >= 0, max(distances, default=0) <= 0
    return Shape(0 if is_upper else None, 0 if is_lower else None)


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
    if plain.rows < VECTOR_ROWS and not plain.is_large:
        return plain
    return ByColumns(table, shift, WIDEST if plain.rows * number_format.bits > 256 else 32)
