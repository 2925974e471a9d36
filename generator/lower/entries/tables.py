"""Stored matrices: their data, and how an entry is found in it."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from ...code.nodes import (
    INT,
    OBJECT,
    REAL,
    SIZE,
    Array,
    Block,
    Constant,
    Expr,
    Fixed,
    For,
    Function,
    Return,
    Table,
    Type,
    Var,
    integer,
)
from ...derive.lines import Line
from ...errors import SpecError
from ...numeric import FixedFormat, Format, Vector, exact_text
from ...plan.entries import ByColumns, ByRows, FromTable
from .. import python_helpers as helpers
from ..frame import Frame, I, J, M, N
from .bodies import EntryBodies, each_entry, matrix_by

_LONGEST_INTEGER = 4300  # what Python reads by default
_ROW = Var("row", integer(32))
_CORNER = " The matrix of a lower degree is the upper left corner of this one."


def _unsigned(largest: int) -> Type:
    if largest < 2**8:
        return Type("uint_least8_t", 1)  # TI's C2000 has no uint8_t: its char has 16 bits
    return integer(16 if largest < 2**16 else 32, signed=False)


def lanes(register: int) -> Constant:
    """How many numbers a vector register holds, on the processors where it is defined."""
    return Constant("LANES", 1, Fixed("vector:lanes", settings={"widest": register}, early=True))


class TableCode:
    """The tables of a stored matrix. Only those that code asks for are made."""

    def __init__(self, frame: Frame, stored: FromTable, number_format: Format) -> None:
        self.frame, self.stored, self.format = frame, stored, number_format
        self.table = stored.table
        self._m = f"M times 2^-{stored.shift}" if stored.shift else "M"

    def _number(self, value: Fraction) -> Fraction | int:
        if isinstance(self.format, FixedFormat):
            return self.format.round(value / 2**self.stored.shift)
        return value

    @cached_property
    def columns(self) -> Table:
        stored, aligned = self.stored, None
        assert isinstance(stored, ByColumns)
        stride: Expr | int = stored.rows
        if stored.register:
            padded = stored.rows + -stored.rows % (8 * stored.register // self.format.bits)
            settings = {"rows": stored.rows, "padded": padded}
            definition = Fixed("vector:padding", (lanes(stored.register),), settings, early=True)
            stride = Constant("STRIDE", stored.rows, definition)
            aligned = Constant("ALIGNED", 0, definition)
        kind = Array(Array(self.frame.number, stride, writable=False), stored.columns)
        doc = f"{self._m} by columns: each line is one source member in the target basis."
        lines = [("", list(map(self._number, c))) for c in zip(*stored.matrix, strict=True)]
        return Table("columns", doc, kind, list(lines), aligned)

    def _rows(self) -> Iterator[tuple[str, int, Vector]]:
        """Of each stored matrix in turn, with the name of that."""
        for window, block in self.table.blocks.items():
            name = ", ".join(f"{key} = {getattr(window, key)}" for key in self.table.keys)
            yield from ((name, i, row) for i, row in enumerate(block))

    def row(self, i: Expr) -> Expr:
        """The number of the stored row that is row i of the window's matrix."""
        return self._first() + i if self.table.keys else i

    @cached_property
    def _first(self) -> Function:
        frame, nested = self.frame, self.table.nested
        number, firsts, row = (N - frame.m) // frame.problem.step, {}, 0
        for (n, m, step), block in self.table.blocks.items():
            key = m if nested else n * (n + 1) // 2 + m if M in frame.window else (n - m) // step
            firsts[key], row = row, row + len(block)
        if M in frame.window:
            number = M if nested else N * (N + 1) // 2 + M
        values = [firsts.get(key, 0) for key in range(max(firsts) + 1)]
        table = Table.of("firsts", "Where each matrix begins.", _unsigned(row), values)
        body = (Return(table[number].to(_ROW.type)),)
        return frame.function("first", "The stored row at which M begins.", (), body, result=_ROW)

    @cached_property
    def compressed(self) -> tuple[Table, Table, Table]:
        """The nonzero entries, the column of each, and where each row begins."""
        rows = [
            (", ".join(filter(None, (name, f"row {i}"))), {j: v for j, v in enumerate(row) if v})
            for name, i, row in self._rows()
        ]
        doc = f"The nonzero entries of {self._m}, row by row." + _CORNER * self.table.nested
        values = [(label, list(map(self._number, row.values()))) for label, row in rows if row]
        indices = [("", list(row)) for _, row in rows if row]
        starts = list(accumulate((len(row) for _, row in rows), initial=0))
        return (
            Table("values", doc, Array(self.frame.number), list(values)),
            Table(
                "indices",
                "The column of each.",
                Array(_unsigned(self.stored.columns)),
                list(indices),
            ),
            Table.of(
                "starts", "Where each row begins, and the last ends.", _unsigned(starts[-1]), starts
            ),
        )

    def over_row(self, row: Expr, t: Var, body: Block, provided: Expr | None = None) -> For:
        """A loop over the positions of a stored row's nonzero entries."""
        starts = self.compressed[2]
        return t.over(starts[row], starts[row + 1], provided=provided).do(*body)

    @cached_property
    def entries(self) -> EntryBodies:
        if isinstance(self.stored, ByColumns):
            return each_entry(self.frame, lambda i, j: self.columns[j][i])
        return (
            self._sparse_entries() if isinstance(self.stored, ByRows) else self._spelled_entries()
        )

    def _sparse_entries(self) -> EntryBodies:
        (values, indices, _), t = self.compressed, Var("t", SIZE)
        found = indices[t].to(INT).eq(J).then(Return(values[t]))
        body = (self.over_row(_ROW, t, (found,)), Return(0))
        result = Var("value", self.frame.number)
        at = Function("at", "Entry j of a stored row.", (_ROW, J), body, result)
        return each_entry(self.frame, lambda i, j: at(self.row(i), j))

    def _spelled_entries(self) -> EntryBodies:
        frame, table = self.frame, self.table
        sparse = 4 * table.count < sum(len(m) * len(m[0]) for m in table.blocks.values())
        doc = "M, a row to a string." + " Each nonzero entry is written as j:value." * sparse
        lines = [(name * (not i), [self._spelled(row, sparse)]) for name, i, row in self._rows()]
        texts = Table("rows", doc + _CORNER * table.nested, Array(OBJECT), list(lines))
        remembered = 1024 if frame.window else self.stored.rows
        nonzero = helpers.helper("nonzero", texts, helpers.CACHE, remembered=remembered)
        at, spread = helpers.helper("at", nonzero, kind=REAL), helpers.helper("spread", nonzero)
        entries = each_entry(frame, lambda i, j: at(self.row(i), j))
        body = (Return(spread(self.row(I), frame.columns)),)
        line = frame.function("stored_row", "M[i].", (I,), body, result=frame.line(Line.ROW))
        matrix = matrix_by(frame, Line.ROW, line)
        return EntryBodies(
            entries.entry, (Return(line()),), entries.column, matrix, {Line.ROW: line}
        )

    def _spelled(self, row: Vector, sparse: bool) -> str:
        irrational = self.table.irrational
        texts = {j: repr(float(v)) if irrational else exact_text(v) for j, v in enumerate(row) if v}
        if any(
            len(part) >= _LONGEST_INTEGER for text in texts.values() for part in text.split("/")
        ):
            raise SpecError(
                f"an entry has more than {_LONGEST_INTEGER} digits, which Python will not read; "
                "use shorter constants, a lower degree or `method: formula`"
            )
        if sparse:
            return " ".join(f"{j}:{text}" for j, text in texts.items())
        return " ".join(texts.get(j, "0") for j in range(len(row)))
