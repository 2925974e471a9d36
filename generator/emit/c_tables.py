"""How a stored matrix is laid out in C, and what `convert` then does."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..derive.structure import Mirror, Shape, mirror_of_values, shape_of_values
from ..derive.table import Table
from ..numeric import FixedFormat, Format, Matrix, Vector
from ..spec.model import Curves
from .syntax import signed_sum

_DENSE_SIZE = 64
_STRAIGHT_TERMS = 300
_VECTOR_ROWS = 6
_VECTOR_BYTES = 64


def unsigned(largest: int) -> int:
    """The bits of the narrowest unsigned type that holds a number."""
    return next(bits for bits in (8, 16, 32) if largest < 2**bits)


@dataclass(frozen=True)
class Layout:
    table: Table
    format: Format
    shift: int = 0

    def literal(self, value: Fraction) -> str:
        return self.format.literal(value / 2**self.shift) if value else "0"

    @cached_property
    def matrix(self) -> Matrix:
        return self.table.largest

    @property
    def rows(self) -> int:
        return len(self.matrix)

    @property
    def columns(self) -> int:
        return len(self.matrix[0])

    @cached_property
    def count(self) -> int:
        return self.table.count

    @property
    def fixed(self) -> bool:
        return isinstance(self.format, FixedFormat)

    @property
    def dense(self) -> bool:
        """Stored whole, by columns. Otherwise the nonzero entries are stored by rows."""
        small = max(self.rows, self.columns) <= _DENSE_SIZE and not self.table.problem.runtime
        return small and 5 * self.count >= self.rows * self.columns

    @cached_property
    def shape(self) -> Shape:
        return shape_of_values(self.matrix) if self.rows == self.columns else Shape()

    @cached_property
    def mirrored(self) -> bool:
        return mirror_of_values(self.matrix) is Mirror.ROWS

    @property
    def straight(self) -> bool:
        """Whether `convert` is written out term by term, which is quickest on a small core."""
        return not self.fixed and not self.table.problem.runtime and self.count <= _STRAIGHT_TERMS

    @property
    def vectorised(self) -> bool:
        return self.dense and not self.fixed and self.rows >= _VECTOR_ROWS

    @property
    def register_bytes(self) -> int:
        """Of the widest vector register that a column has use for."""
        return (
            _VECTOR_BYTES
            if self.rows * self.format.bits > 4 * _VECTOR_BYTES
            else _VECTOR_BYTES // 2
        )

    @property
    def padded_rows(self) -> int:
        return self.rows + -self.rows % (8 * self.register_bytes // self.format.bits)

    @property
    def folds_vectors(self) -> bool:
        """The mirror pays in vector code once half a column fills the widest register."""
        full = self.shape.below != 0 and self.shape.above != 0
        return self.mirrored and full and self.rows * self.format.bits >= 16 * _VECTOR_BYTES

    @property
    def column_literals(self) -> list[list[str]]:
        return [list(map(self.literal, column)) for column in zip(*self.matrix, strict=True)]

    @cached_property
    def stored_rows(self) -> list[tuple[str, list[tuple[int, str]]]]:
        """Each row of each block, with a name and its nonzero entries."""
        names = self.table.keys
        return [
            (
                ", ".join([*(f"{name} = {getattr(window, name)}" for name in names), f"row {i}"]),
                [(j, self.literal(value)) for j, value in enumerate(row) if value],
            )
            for window, block in self.table.blocks.items()
            for i, row in enumerate(block)
        ]

    @property
    def starts(self) -> list[int]:
        starts = [0]
        for _, entries in self.stored_rows:
            starts.append(starts[-1] + len(entries))
        return starts

    @cached_property
    def blocks(self) -> tuple[str, list[int]] | None:
        """With several matrices: a C expression that numbers them, and their first rows."""
        curves = self.table.problem
        if not isinstance(curves, Curves) or not self.table.keys:
            return None
        firsts, row = {}, 0
        for (n, m, step), block in self.table.blocks.items():
            number = (n - m) // step if curves.min_degree is not None else n * (n + 1) // 2 + m
            firsts[m if self.table.nested else number], row = row, row + len(block)
        span = f"n - {curves.min_degree}" if curves.min_degree else "n"
        expression = span if curves.step == 1 else f"({span}) / 2"
        if curves.min_degree is None:
            expression = "m" if self.table.nested else "n * (n + 1) / 2 + m"
        return expression, [firsts.get(number, 0) for number in range(max(firsts) + 1)]

    @property
    def index_bits(self) -> tuple[int, int, int]:
        """Of a column's number, an entry's position and a row's."""
        return unsigned(self.columns), unsigned(self.count), unsigned(len(self.stored_rows))

    @property
    def table_bytes(self) -> int:
        if self.dense:
            return self.rows * self.columns * self.format.bits // 8
        column, entry, row = self.index_bits
        bits = self.count * (self.format.bits + column) + len(self.starts) * entry
        return (bits + (len(self.blocks[1]) * row if self.blocks else 0)) // 8

    def _terms(self, row: Vector, positions: Sequence[int]) -> list[str]:
        return [
            "-" * (row[j] < 0)
            + ("" if abs(row[j]) == 1 else f"{self.literal(abs(row[j]))} * ")
            + f"x{j}"
            for j in positions
            if row[j]
        ]

    @cached_property
    def assignments(self) -> list[tuple[str, list[str]]]:
        """Straight-line code: what is assigned, and the terms that add up to it."""
        every, last = range(self.columns), self.rows - 1
        lines = []
        for i, row in enumerate(self.matrix[: last // 2 + 1] if self.mirrored else self.matrix):
            even, odd = self._terms(row, every[::2]), self._terms(row, every[1::2])
            if self.mirrored and 2 * i < last and even and odd:
                lines += [("even", even), ("odd", odd), (f"output[{i}]", ["even", "odd"])]
                lines.append((f"output[{last - i}]", ["even", "-odd"]))
            else:
                for k in sorted({i, last - i}) if self.mirrored else [i]:
                    lines.append((f"output[{k}]", self._terms(self.matrix[k], every)))
        return lines

    @property
    def statements(self) -> list[str]:
        return [f"{target} = {signed_sum(terms)};" for target, terms in self.assignments]

    @property
    def used_inputs(self) -> list[int]:
        return [j for j in range(self.columns) if any(row[j] for row in self.matrix)]

    @property
    def operations(self) -> tuple[int, int]:
        """Multiplications and additions in one `convert` of the largest size, in plain C."""
        if self.straight:
            terms = [terms for _, terms in self.assignments]
            return sum("*" in t for line in terms for t in line), sum(
                len(line[1:]) for line in terms
            )
        count = sum(bool(value) for row in self.matrix for value in row)
        if self.dense:
            count = sum(len(self.span(i)) for i in range(self.rows))
        return count, count

    def span(self, i: int) -> range:
        """The columns that the loop over a dense row visits, as `loop` writes them."""
        step = 2 if self.shape.chequered else 1
        first = i if self.shape.below == 0 else i % step
        return range(first, i + 1 if self.shape.above == 0 else self.columns, step)

    def loop(self, size: str) -> str:
        first = "i" if self.shape.below == 0 else "i % 2" if self.shape.chequered else "0"
        bound = "j <= i" if self.shape.above == 0 else f"j < {size}"
        return f"int j = {first}; {bound}; {'j += 2' if self.shape.chequered else 'j++'}"
