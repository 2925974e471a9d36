"""Which cells of a table make up each vector."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ...errors import SpecError
from ...text import plain_signs
from ..formats import Sheet
from ..formats.cells import Kind, Ratio, Ratios, kind, ratios
from .placing import Places


class Batch(NamedTuple):
    """What some records hold. A record is a row or a column."""

    vectors: list[list[Ratios]]
    """For each of a record's vectors and each position in it, the number of each record."""
    values: list[dict[str, Ratio]]
    """The values that each record gives the run-time arguments. Empty if there are none."""

    def picked(self, places: Sequence[int]) -> "Batch":
        """The batch of the records at these places in this one."""
        vectors = [[position.picked(places) for position in vector] for vector in self.vectors]
        return Batch(vectors, [self.values[at] for at in places])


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

    def read(self, records: Sequence[int]) -> Batch:
        """The numbers of these records. If several are damaged, any of them may be refused."""
        cell = self._cell  # which first checks that the cells agree on the decimal mark
        vectors = [[self._numbers(records, place) for place in places] for places in self.vectors]
        named = self.arguments.items()
        return Batch(vectors, [{n: cell(at, c) for n, c in named} for at in records if named])

    @cached_property
    def _cell(self) -> Callable[[int, int], Ratio]:
        return self.table.reader(self.columns, self.mark)

    def _numbers(self, records: Sequence[int], place: int | None) -> Ratios:
        """The number that each record has in this column or row."""
        if place is None:
            return Ratios([0] * len(records), [1] * len(records))
        columns = self.table.columns
        cells = [columns[place][at] if self.by_rows else columns[at][place] for at in records]
        try:
            return ratios(cells, self.mark)
        except SpecError:
            for at in records:  # for an error that names the cell
                self._cell(*((at, place) if self.by_rows else (place, at)))
            raise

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
