"""Entries, rows and columns that are read from a stored matrix."""

from functools import cached_property

from ... import limits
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
    Function,
    Return,
    Table,
    Var,
)
from ...derive.lines import Line
from ...errors import SpecError
from ...numeric import Vector, exact_text
from ...plan.layouts import AsIntegers, ByColumns, ByRows
from .. import python_helpers as helpers
from ..frame import I, J
from ..packed_matrix import PackedMatrix
from ..stored_matrix import CORNER, ROW, StoredMatrix
from .bodies import EntryBodies, each_entry, matrix_by


class PackedCode:
    def __init__(self, packed: PackedMatrix) -> None:
        self.packed, self.entries = packed, each_entry(packed.frame, packed.at)


class TableCode:
    def __init__(self, stored: StoredMatrix) -> None:
        self.stored, self.frame, self.table = stored, stored.frame, stored.table

    @cached_property
    def entries(self) -> EntryBodies:
        stored, layout = self.stored, self.stored.layout
        if isinstance(layout, ByColumns):
            return each_entry(self.frame, lambda i, j: stored.columns[j][i])
        if isinstance(layout, AsIntegers):
            numerators, *below = self._integers
            return each_entry(self.frame, lambda i, j: helpers.FRACTION(numerators[i][j], *below))
        if not isinstance(layout, ByRows):
            return self._from_texts()
        body = (*(self._in_band() if layout.is_banded else self._searched()), Return(0))
        at = Function(
            "at",
            "M[i][j], from the stored row that holds row i.",
            (ROW, J),
            body,
            Var("value", self.frame.number),
        )
        return each_entry(self.frame, lambda i, j: at(stored.row(i), j))

    def _in_band(self) -> Block:
        stored, t = self.stored, Var("t")
        first, length = stored.band(ROW)
        found = Return(stored.values[stored.starts[ROW].to(SIZE) + t])
        return t.declare(J - first), ((t >= 0) & (t < length)).then(found)

    def _searched(self) -> Block:
        stored, t = self.stored, Var("t", SIZE)
        found = stored.indices[t].to(INT).eq(J).then(Return(stored.values[t]))
        return (t.over(stored.starts[ROW], stored.starts[ROW + 1]).do(found),)

    @cached_property
    def _integers(self) -> tuple[Expr, ...]:
        """The table of numerators and, unless it is 1, their denominator."""
        layout = self.stored.layout
        assert isinstance(layout, AsIntegers)
        doc, below = "M, row by row.", list[Expr]()
        if layout.denominator != 1:
            doc = "M times _DENOMINATOR, row by row."
            settings = {"value": layout.denominator}
            definition = Fixed("helpers:denominator", settings=settings, early=True)
            below.append(Constant("DENOMINATOR", layout.denominator, definition))
        lines = [("", row) for row in layout.numerators]
        return Table("numerators", doc, Array(Array(INT)), list(lines)), *below

    @property
    def integer_product(self) -> Function:
        """M @ x from a table of integers."""
        whole = len(self._integers) == 1
        return helpers.helper("multiply", helpers.RATIO, *self._integers, whole=whole)

    def _from_texts(self) -> EntryBodies:
        frame, table, stored = self.frame, self.table, self.stored
        sparse = 4 * table.stored < sum(map(len, table.stored_rows))
        doc = "M, a row to a string."
        if sparse:
            doc += " Each nonzero entry is written as j:value."
        if table.irrational:
            doc += (
                " The members' norms are square roots, or a rotation brings sines, so each entry "
                "is written as the nearest float."
            )
        if table.nested:
            doc += CORNER
        lines = [("" if i else block, [self._text(row, sparse)]) for block, i, row in stored.rows()]
        texts = Table("rows", doc, Array(OBJECT), list(lines))
        remembered = 1024 if frame.window else stored.layout.rows
        nonzero = helpers.helper("nonzero", texts, remembered=remembered)
        at, spread = helpers.helper("at", nonzero, kind=REAL), helpers.helper("spread", nonzero)
        entries = each_entry(frame, lambda i, j: at(stored.row(i), j))
        body = (Return(spread(stored.row(I), frame.columns)),)
        line = frame.function(
            "stored_row", "row[j] = M[i][j] for every j.", (I,), body, result=frame.line(Line.ROW)
        )
        matrix = matrix_by(frame, Line.ROW, line)
        return EntryBodies(
            entries.entry, (Return(line()),), entries.column, matrix, {Line.ROW: line}
        )

    def _text(self, row: Vector, sparse: bool) -> str:
        irrational = self.table.irrational
        texts = {j: repr(float(v)) if irrational else exact_text(v) for j, v in enumerate(row) if v}
        if any(
            len(part) >= limits.LITERAL_DIGITS
            for text in texts.values()
            for part in text.split("/")
        ):
            raise SpecError(
                f"an entry has more than {limits.LITERAL_DIGITS} digits, which Python will not "
                "read; use shorter constants, a lower degree or `method: formula`"
            )
        if sparse:
            return " ".join(f"{j}:{text}" for j, text in texts.items())
        return " ".join(texts.get(j, "0") for j in range(len(row)))
