"""What a fit wants of a file, and what it gets."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..formats import Sheet
from ..formats.cells import Ratio, is_missing, ratios


class Sought(NamedTuple):
    variables: tuple[str, ...]
    runs: int
    """How many samples a point has: one value, or two slopes."""
    square: Sequence[tuple[Fraction, Fraction]]
    """The ends along x and along y, for a map that has no axes."""

    @property
    def columns(self) -> str:
        """The columns of a table, in words."""
        return f"{', '.join(self.variables)} and {'two slopes' if self.runs > 1 else 'the value'}"


class Sampled(NamedTuple):
    x: list[Ratio]
    y: list[Ratio]
    """Zeros, on a curve."""
    samples: list[list[Ratio | None]]
    """The values, or dp/dx and then dp/dy. None is a missing one."""
    weights: list[Ratio] | None = None


def counts_columns(cells: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2 and so on, as pandas heads columns that have no names."""
    return all(cell == str(k) for k, cell in enumerate(cells))


def check_first_row(table: Sheet) -> None:
    """Refuses labels of pandas' among floats, and mentions what may be such among whole numbers."""
    if table.header or table.nested or not counts_columns([c[0] for c in table.columns]):
        return
    if any(cell.lstrip("-").isdecimal() for column in table.columns for cell in column[1:]):
        table.ledger.remarks.append(f"took line {table.lines[0]} for data, and not for labels")
        return
    raise table.error(
        f"this row may be data, or labels that count the columns; write its 0 as 0.0, or give "
        f"--lines {table.lines[0] + 1}-{table.lines[-1]}",
        0,
    )


def samples_in(cells: Sequence[str], mark: str | None) -> list[Ratio | None]:
    """Each cell's number, or None for a blank or a NaN. Raises SpecError for any other cell."""
    missing = list(map(is_missing, cells))
    numbers = ratios([cell for cell, lacks in zip(cells, missing, strict=True) if not lacks], mark)
    found = zip(*numbers, strict=True)
    return [None if lacks else next(found) for lacks in missing]
