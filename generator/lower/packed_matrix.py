"""A matrix for each window as one table, column by column, and how code finds an entry in it."""

import math
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from ..code.nodes import (
    REAL,
    SIZE,
    Array,
    Block,
    Constant,
    Expr,
    Function,
    Return,
    Table,
    Var,
    lift,
    select,
)
from ..numeric import Format
from ..plan.layouts import Packed, Pairing, most_lanes
from .frame import Frame, I, J
from .lanes import ALIGNED, SPARE
from .stored_matrix import CORNER, block_name, by_window

_KEPT = {
    Pairing.ROWS: " Only the upper half of each column is stored.",
    Pairing.COLUMNS: " Only the left half of the columns is stored.",
    Pairing.PARITY: " An even column and the odd one after it are stored as one.",
}


class PackedMatrix:
    def __init__(
        self, frame: Frame, layout: Packed, number_format: Format, name: str = "", title: str = "M"
    ) -> None:
        """`name` begins the names of a factor's tables, and `title` is its name in comments."""
        self.frame, self.layout, self.table, self._title = frame, layout, layout.table, title
        self.name, self._prefix = name, f"{name}_" if name else ""
        self.packing, self.pairing = layout.packing, layout.packing.pairing
        rows, _ = self.packing.kept(layout.rows, layout.columns)
        most = 4 if self.pairing is Pairing.NONE else 2
        self.blocks = min(math.ceil(rows / most_lanes(number_format)), most)
        """The registers in a panel. Four sums at a time hide the latency of an addition."""

    @cached_property
    def numbers(self) -> Table:
        """A panel may reach past its column into the next, and past the last one into zeros."""
        layout, name = self.layout, f"{self._prefix}packed"
        lines = [
            ("" if j else block_name(self.table, window), column)
            for window, columns in layout.blocks.items()
            for j, column in enumerate(columns)
        ]
        lines.append(("For a last row that has no partner", [Fraction()]))
        doc, count = (
            f"The numbers in {name}, before any spare zeros.",
            sum(len(line) for _, line in lines),
        )
        size = Constant(f"{name.upper()}_SIZE", count, type=SIZE, doc=doc)
        kind = Array(REAL, size + SPARE, writable=False)
        doc = f"{self._title[0].upper()}{self._title[1:]}, with a line for each column."
        doc += _KEPT.get(self.pairing, "") + (CORNER if self.table.nested else "")
        if self.packing.multiple == 1:
            return Table(name, doc, kind, list(lines))
        doc += " Each line is padded to fill whole registers."
        return Table(name, doc, kind, list(lines), ALIGNED)

    @cached_property
    def start(self) -> Expr:
        """Where the window's matrix begins."""
        sizes = (sum(map(len, columns)) for columns in self.layout.blocks.values())
        starts = list(accumulate(sizes, initial=0))[:-1]
        return self._of_window("offsets", "Where each matrix begins.", starts)

    @cached_property
    def stride(self) -> Expr:
        """The length of a stored column."""
        frame, table = self.frame, self.table
        heights = [len(columns[0]) for columns in self.layout.blocks.values()]
        if table.nested or len(set(heights)) == 1 or self.packing.multiple > 1:
            return self._of_window("heights", "The length of a stored column.", heights)
        rows = frame.length(table.dimensions[0], frame.most_rows).to(SIZE)
        return (rows + 1) // 2 if self.pairing is Pairing.ROWS else rows

    def _of_window(self, name: str, doc: str, values: list[int]) -> Expr:
        name = f"{self._prefix}{name}"
        if not any(values):
            return lift(0)
        if len(set(values)) == 1:
            return Constant(name.upper().removesuffix("S"), values[0], type=SIZE, doc=doc)
        return by_window(self.frame, self.table, name, doc, values).to(SIZE)

    def at(self, i: Expr, j: Expr) -> Expr:
        return self.frame.call(self._at, i, j)

    @cached_property
    def _at(self) -> Function:
        frame, pairing, value = self.frame, self.pairing, Var("value", REAL)
        row, column = Var("row"), Var("column")

        def stored(i: Expr, j: Expr) -> Expr:
            return self.numbers[self.start + j * self.stride + i]

        def mirrored(kept: Var, index: Var, count: Expr, other: Var, entry: Expr) -> Block:
            """Subtracting from 0 gives no negative zero."""
            is_opposite = kept.ne(index) & (other % 2).ne(0)
            return (
                kept.declare(select(2 * index < count, index, count - 1 - index)),
                value.declare(entry),
                Return(select(is_opposite, 0 - value, value)),
            )

        body: Block = (Return(stored(I, J)),)
        if pairing is Pairing.ROWS:
            body = mirrored(row, I, frame.rows, J, stored(row, J))
        elif pairing is Pairing.COLUMNS:
            body = mirrored(column, J, frame.columns, I, stored(I, column))
        elif pairing is Pairing.PARITY:
            body = (Return(select((I % 2).eq(J % 2), stored(I, J // 2), 0)),)
        doc = "M[i][j], from the table."
        return frame.function("at", doc, (I, J), body, result=value)
