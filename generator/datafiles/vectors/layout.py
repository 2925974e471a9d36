"""Which cells of a table make up each vector."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...text import plain_signs
from ..formats import Sheet
from ..formats.cells import Kind, Ratio, kind
from .placing import Places


class DataRecord(NamedTuple):
    """What one row or column holds."""

    row: int
    """The row at which an error in this record is reported."""
    vectors: list[list[Ratio]]
    values: dict[str, Ratio]
    """The values that the record gives the run-time arguments."""


@dataclass
class Layout:
    table: Sheet
    by_rows: bool
    records: Sequence[int]
    """The rows or columns that are read."""
    vectors: list[Places]
    """Where each of a record's vectors has its numbers."""
    names: list[str] = field(default_factory=lambda: ["c"])
    carried: list[int] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    """The headings of the columns that are carried to the output."""
    arguments: dict[str, int] = field(default_factory=dict)
    """The column that supplies each."""
    labels: list[str] = field(default_factory=list)
    """The labels by which the terms were placed."""
    keys: Sequence[int] = ()
    """The columns that hold those labels."""
    mark: str | None = None

    @property
    def size(self) -> int:
        return len(self.vectors[0])

    @property
    def columns(self) -> list[int]:
        """The columns whose numbers are read."""
        if not self.by_rows:
            return list(self.records)
        return [*self.arguments.values(), *(c for v in self.vectors for c in v if c is not None)]

    def read(self) -> Iterator[DataRecord]:
        cell = self.table.reader(self.columns, self.mark)
        for at in self.records:
            if self.by_rows:
                vectors = [[(0, 1) if c is None else cell(at, c) for c in v] for v in self.vectors]
                yield DataRecord(at, vectors, {n: cell(at, c) for n, c in self.arguments.items()})
            else:
                vectors = [[(0, 1) if r is None else cell(r, at) for r in v] for v in self.vectors]
                yield DataRecord(0, vectors, {})

    def carried_cells(self) -> list[list[str]]:
        """For each carried column or row, a cell for each record. Numbers get a decimal point."""
        columns = self.table.columns
        if not self.by_rows:
            return [[columns[c][row] for c in self.records] for row in self.carried]
        return [self._with_points(columns[c]) for c in self.carried]

    def _with_points(self, cells: list[str]) -> list[str]:
        text = "".join(cells)
        is_comma = self.mark == "," or (not self.mark and self.table.separator != ",")
        if "," in text and "." not in text and is_comma:
            if all(kind(cell) is Kind.NUMBER and cell.count(",") < 2 for cell in cells):
                return [plain_signs(cell).replace(",", ".") for cell in cells]
        return cells
