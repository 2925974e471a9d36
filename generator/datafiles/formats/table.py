"""The cells of a file, once titles, comments and separators are gone."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...errors import SpecError, suggest
from .cells import Kind, Ratio, grouping, kind, ratio
from .labels import axis_in, bare
from .ledger import Ledger

_NOTES = re.compile(
    r"(note|comment|remark|description|name|label|unit|status|source|date)s?\b", re.IGNORECASE
)
_FACTOR = re.compile(r"(?:[x*\u00d7\u00b7/] ?10(?:\^|\*\*|[⁻⁰-⁹¹²³])|[x/] \d|[*\u00d7] ?\w|/\d)")


@dataclass
class Sheet:
    ledger: Ledger
    columns: list[list[str]]
    lines: Sequence[int]
    """The line of each row."""
    header: list[str] | None = None
    header_line: int = 1
    separator: str = ""
    nested: bool = False
    """Whether the file's own brackets make each row a vector."""
    array_name: str = ""
    series: list[tuple[str, str]] = field(default_factory=list)
    """The class and the other arguments, of each array that is given to a polynomial of NumPy's."""
    short: dict[int, int] = field(default_factory=dict)
    """By row, how many cells it lacks, where not even separators mark them as empty."""

    @property
    def height(self) -> int:
        return len(self.lines)

    def heading(self, column: int) -> str:
        return self.header[column] if self.header else ""

    def title(self, column: int) -> str:
        """A column, as messages name it."""
        return repr(self.heading(column)[:40]) if self.heading(column) else str(column + 1)

    def error(self, text: str, row: int | None = None) -> SpecError:
        top = self.header_line if self.header else self.lines[0]
        return self.ledger.error(top if row is None else self.lines[row], text)

    def named(self, name: str) -> list[int]:
        """The columns with this heading, or else with it apart from a unit or letter case."""
        spellings: tuple[Callable[[str], str], ...] = (
            str,
            bare,
            str.casefold,
            lambda text: bare(text).casefold().replace(" ", "_"),
        )
        for spelled, wanted in zip(spellings, (name, name, *[name.casefold()] * 2), strict=True):
            if found := [c for c, text in enumerate(self.header or ()) if spelled(text) == wanted]:
                return found
        return []

    def by_axis(self, among: Sequence[int], axes: Sequence[str], slopes: bool = False) -> list[int]:
        """A column for each axis: the first that its heading gives to it, or else the next free."""
        headed = {axis_in(self.heading(c)): c for c in reversed(among)}
        exact = {bare(self.heading(c)).casefold(): c for c in among if not slopes}
        found = [exact.get(axis, headed.get((axis, slopes))) for axis in axes]
        free = (c for c in among if c not in found)
        return [next(free) if column is None else column for column in found]

    def picked(self, text: str) -> Sequence[int]:
        """The columns that --column stands for: a list by name, or a range by number."""
        found, width = self.named(text), len(self.columns)
        if len(found) > 1:
            raise self.error(f"several columns are headed {text[:40]!r}; give its number")
        if found:
            return found
        if ends := re.fullmatch(r"([0-9]{1,8})(?:-([0-9]{1,8}))?", text):
            if 1 <= (first := int(ends[1])) <= (last := int(ends[2] or first)) <= width:
                return range(first - 1, last)
        names = [heading for heading in (self.header or [])[:40] if heading]
        remedy = f"{suggest(text, names).rstrip('?')}, or " if names else ""
        raise self.error(
            f"there is no column {text[:40]!r}; {remedy}give a number or a range from 1 to {width}"
        )

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that are not notes. One number makes a column's other cells mistakes."""
        return [c for c in range(len(self.columns)) if self.nested or not self._is_notes(c)]

    def _is_notes(self, column: int) -> bool:
        cells = self.columns[column]
        if len(self.columns) == 1 or kind(cells[0]) is kind(cells[-1]) is Kind.NUMBER:
            return False
        if _NOTES.match(self.heading(column)):
            return True
        if self.height == 1:  # one cell cannot tell a note from a mistyped number
            return not cells[0] and not any(later[0] for later in self.columns[column:])
        kinds = set(map(kind, set(cells)))
        return Kind.NUMBER not in kinds and (Kind.WORD in kinds or kinds == {Kind.EMPTY})

    def reader(self, columns: Iterable[int], mark: str | None) -> Callable[[int, int], Ratio]:
        """The number in a row and one of these columns, which must agree on the decimal mark."""
        if mark is None:
            self._check_marks(list(columns))

        def read(row: int, column: int) -> Ratio:
            try:
                return ratio(self.columns[column][row], mark)
            except SpecError as error:
                is_wide = len(self.columns) > 1 and self.header
                place = f"column {self.title(column)}: " if is_wide else ""
                if not place and self.height > 1 and self.lines[0] == self.lines[-1]:
                    place = f"item {row + 1}: "
                is_word = self.separator and kind(self.columns[column][row]) is Kind.WORD
                advice = ", or give --lines if this line is no data" if is_word else ""
                raise self.error(f"{place}{error}{advice}", row) from None

        return read

    def refuse_words(self, columns: Sequence[int]) -> None:
        """Refuses a word among the numbers, which explains a wrong count best."""
        for row in range(self.height):
            for column in columns:
                if kind(self.columns[column][row]) is not Kind.NUMBER:
                    self.reader((), None)(row, column)

    def check_unread(self, read: Sequence[int]) -> None:
        """Refuses what, in the other columns, shows that those read do not hold just the data."""
        for column in sorted(set(range(len(self.columns))) - set(read)):
            cells, heading = self.columns[column], self.heading(column)
            is_unfilled = heading and not any(cells) and not _NOTES.match(heading)
            if column in self.numeric or is_unfilled:
                for row, lacking in self.short.items():
                    if len(self.columns) - lacking <= column:
                        raise self.error(
                            f"this row has no cell for column {self.title(column)}, so its others "
                            "may be out of place; complete it, or name the lines of the data with "
                            "--lines",
                            row,
                        )
            if column + 1 in read and set(cells) in ({"-", "+"}, {"-", "+", ""}):
                raise self.error(
                    f"column {self.title(column)} holds signs; join them to the numbers"
                )
            if column - 1 in read and (factor := next(filter(_FACTOR.match, cells), None)):
                fault = f"{factor[:40]!r} may be a factor of the number before it"
                raise self.error(f"{fault}; write one such as 2.5e-3", cells.index(factor))

    def _check_marks(self, columns: list[int]) -> None:
        texts = ["".join(self.columns[column]) for column in columns]
        if not any("," in text for text in texts):
            return
        both, doubtful = any("." in text for text in texts), self.separator != ";"
        for row in range(self.height):
            for cell in (self.columns[column][row] for column in columns):
                if both and grouping(cell) in (".", ",") and sum(map(cell.count, ".,")) == 1:
                    raise self.error(
                        f"the file has both points and commas, and in {cell[:40]!r} one may group "
                        "thousands; name the decimal mark with --decimal point or --decimal comma",
                        row,
                    )
                doubtful = doubtful and ("," not in cell or grouping(cell) == ",")
            if not both and not doubtful:
                break
        if doubtful or both or self.separator == " ":
            self.ledger.remarks.append("took commas as decimal marks (see --decimal)")


def no_numbers(ledger: Ledger) -> SpecError:
    return ledger.error(1, "there are no coefficients; write one number a line")
