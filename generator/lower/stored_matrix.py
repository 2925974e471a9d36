"""A constant matrix as the tables of a module, and how code finds a row in them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from ..code.nodes import (
    INT,
    Array,
    Constant,
    Expr,
    Fixed,
    Function,
    Return,
    Table,
    Type,
    Var,
    integer,
)
from ..derive.maps.dense import Dense
from ..numeric import FixedFormat, Format, Vector
from ..plan.layouts import ByColumns, ByRows, MatrixLayout
from ..spec.model import Window
from .frame import Frame, M, N
from .lanes import lanes

ROW = Var("row", integer(32))
"""The number of a stored row, among those of all blocks."""
CORNER = " The matrix of a lower degree is the upper left corner of this one."


class StoredMatrix:
    """The tables of one layout. A module gets only those that its code reads."""

    def __init__(
        self,
        frame: Frame,
        layout: MatrixLayout,
        number_format: Format | None,
        name: str = "",
        title: str = "M",
        rows: Expr | None = None,
    ) -> None:
        """`name` begins the names of a factor's tables, and `title` is its name in comments.

        `rows` is the constant for its number of rows, if that is not the module's.
        """
        self._rows = frame.most_rows if rows is None else rows
        self.frame, self.format = frame, number_format
        self.layout, self.table = layout, layout.table
        self._prefix = f"{name}_" if name else ""
        self._title = title
        if layout.shift:
            self._title += f" times 2^-{layout.shift}"

    @cached_property
    def columns(self) -> Table:
        """Every entry, as table[j][i]."""
        layout, aligned = self.layout, None
        assert isinstance(layout, ByColumns)
        stride = self._rows
        if layout.register and self.format:
            padded = layout.rows + -layout.rows % (8 * layout.register // self.format.bits)
            settings = {"padded": padded}
            definition = Fixed("vector:padding", (lanes(layout.register),), settings, early=True)
            stride = Constant("STRIDE", layout.rows, definition)
            aligned = Constant("ALIGNED", 0, definition)
        kind = Array(Array(self.frame.number, stride, writable=False))
        title = self._title[0].upper() + self._title[1:]
        doc = f"{title} by columns: each line is one source member in the target basis."
        if self._prefix:
            doc = f"{title}, with a line for each column."
        lines = [("", list(map(self._number, c))) for c in zip(*layout.matrix, strict=True)]
        return Table(f"{self._prefix}columns", doc, kind, list(lines), aligned)

    @cached_property
    def values(self) -> Table:
        """The entries that are stored, row by row."""
        doc = f"The nonzero entries of {self._title}, row by row."
        if self._by_rows.is_banded and sum(map(len, self._places)) > self.table.stored:
            doc = f"Each row of {self._title}, from its first nonzero entry to its last."
        lines = [
            (self._label(block, i), [self._number(row[j]) for j in places])
            for (block, i, row), places in zip(self.rows(), self._places, strict=True)
            if places
        ]
        doc += CORNER if self.table.nested else ""
        return Table(f"{self._prefix}values", doc, Array(self.frame.number), list(lines))

    @cached_property
    def starts(self) -> Table:
        found = list(accumulate(map(len, self._places), initial=0))
        doc = f"Where each row of {self._title} begins, and the last ends."
        return Table.of(f"{self._prefix}starts", doc, _unsigned(found[-1]), found)

    @cached_property
    def indices(self) -> Table:
        """The column of each of the values, in compressed sparse rows."""
        lines = [("", list(places)) for places in self._places if places]
        kind = Array(_unsigned(self.layout.columns))
        return Table(f"{self._prefix}indices", "The column of each value.", kind, list(lines))

    @cached_property
    def first_columns(self) -> Table:
        """The column of each row's first value, in bands."""
        found, kind = [band.start for band in self._by_rows.bands], _unsigned(self.layout.columns)
        doc = "The column of each row's first value."
        return Table.of(f"{self._prefix}first_columns", doc, kind, found)

    def rows(self) -> Iterator[tuple[str, int, Vector]]:
        """Each stored row, after the name of its block and its place in that."""
        for window, block in self.table.blocks.items():
            yield from ((block_name(self.table, window), i, row) for i, row in enumerate(block))

    def row(self, i: Expr) -> Expr:
        """The number of the stored row that is row i of the window's matrix."""
        return self._first() + i if self.table.keys else i

    def band(self, row: Expr) -> tuple[Expr, Expr]:
        """The first column of a stored row's band, and the band's length."""
        start, stop = self.starts[row], self.starts[row + 1]
        length: Expr = (stop - start).to(INT)
        if len(self.values.items) < 2**15:
            length = stop.to(INT) - start.to(INT)
        return self.first_columns[row].to(INT), length

    @property
    def _by_rows(self) -> ByRows:
        assert isinstance(self.layout, ByRows)
        return self.layout

    @property
    def _places(self) -> Sequence[Sequence[int]]:
        """The columns that are stored of each row."""
        layout = self._by_rows
        return layout.bands if layout.is_banded else layout.nonzero

    @cached_property
    def _first(self) -> Function:
        firsts = list(accumulate(map(len, self.table.blocks.values()), initial=0))[:-1]
        name, doc = f"{self._prefix}first", "Where each matrix begins."
        body = (Return(by_window(self.frame, self.table, f"{name}s", doc, firsts).to(ROW.type)),)
        doc = f"The stored row at which {self._title} begins."
        return self.frame.function(name, doc, (), body, result=ROW)

    def _label(self, block: str, i: int) -> str:
        """The comment above a stored row. Nobody looks up a factor's rows, so they have none."""
        if self._prefix:
            return "" if i else block
        return f"{block}, row {i}" if block else f"row {i}"

    def _number(self, value: Fraction) -> Fraction | int:
        if isinstance(self.format, FixedFormat):
            return self.format.round(value / 2**self.layout.shift)
        return value


def block_name(table: Dense, window: Window) -> str:
    return ", ".join(f"{key} = {getattr(window, key)}" for key in table.keys)


def by_window(frame: Frame, table: Dense, name: str, doc: str, values: Sequence[int]) -> Expr:
    """That of the values, one for each of the table's blocks, which belongs to the window."""
    number, found = (N - frame.m) // frame.problem.step, {}
    for (n, m, step), value in zip(table.blocks, values, strict=True):
        key = m if table.nested else n * (n + 1) // 2 + m if M in frame.window else (n - m) // step
        found[key] = value
    if M in frame.window:
        number = M if table.nested else N * (N + 1) // 2 + M
    every = [found.get(key, 0) for key in range(max(found) + 1)]
    return Table.of(name, doc, _unsigned(max(every)), every)[number]


def _unsigned(largest: int) -> Type:
    if largest < 2**8:
        return Type("uint_least8_t", 1)  # TI's C2000 has no uint8_t: its char has 16 bits
    return integer(16 if largest < 2**16 else 32, signed=False)
