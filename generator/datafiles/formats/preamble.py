"""Where a table starts, and which of the lines above it is its header."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from .cells import Kind, kind
from .labels import bare, exponents, label, names_both_axes
from .ledger import Ledger
from .lines import Lines, split, splittings, tokens
from .options import Options
from .table import no_numbers

_MEASURE = r"(?:[pnuµμmckg]?(?:m|s|g|v|a|w|k|hz|pa|rad)|°?[cf]|°|deg|waves?|λ|counts?|lsb|sec)"
_UNITS = re.compile(
    rf"[(\[].*[)\]]|in \S+|units?|[-%]?|(?:1|{_MEASURE})(?:[/*·.]{_MEASURE}|\^-?\d|[²³])*",
    re.IGNORECASE,
)
_COLUMN_NAME = re.compile(r"[b-z]|index|term|power|time|duration|value|coef\w*", re.IGNORECASE)
_TITLE_LINES = 200
_NUMERIC = (Kind.NUMBER, Kind.DAMAGED)


class Heading(NamedTuple):
    line: int
    cells: list[str]


class Preamble:
    """Judges the first lines by the shape of the last row of numbers."""

    def __init__(self, lines: Lines, separator: str, ledger: Ledger, options: Options) -> None:
        self.wanted = {name.casefold() for name in options.columns if not name.isdecimal()}
        self.has_points = options.has_points
        self.lines, self.separator, self.ledger = lines, separator, ledger
        self.spaced = separator == " "
        rows = (self._kinds(at) for at in reversed(range(len(lines.texts))))
        self.shape = next((kinds for kinds in rows if Kind.NUMBER in kinds), [Kind.NUMBER])
        self.numeric = [c for c, own in enumerate(self.shape) if own is Kind.NUMBER]
        start = next(self._rows_of_data(), None)
        if start is None:
            raise no_numbers(ledger)
        while start > 1 and self._is_unfilled(start - 1):
            start -= 1
        self.start: int = start
        for line, text in lines.aside:
            if re.match(r"\s*#\S", ledger.lines[line - 1]) and self._may_be_row(line, text.strip()):
                fault = f"{text.strip()[:40]!r} may be a comment, or a row that starts with #"
                raise ledger.error(line, f"{fault}; correct it, or put a space after the #")

    def _may_be_row(self, line: int, comment: str) -> bool:
        """Whether a comment that touches the rows has their shape. Among them, less will do."""
        first, last = self.lines.numbers[self.start], self.lines.numbers[-1]
        if not (comment.startswith("#") and first - 1 <= line <= last + 1):
            return False
        (head, *rest), is_among = split(comment, self.separator), first < line < last
        kinds = list(map(kind, rest))
        if kinds != self.shape[1:]:
            return is_among and len(rest) > 1 and set(kinds) == {Kind.NUMBER}
        if kind(head[1:]) is Kind.NUMBER or len(rest) > 1:
            return True
        if is_among:
            return bool(rest) or head == head.upper()
        is_alone = sum(text.startswith("#") for _, text in self.lines.aside) == 1  # so no banner
        return is_alone and not comment.strip("#")

    def _cells(self, at: int) -> list[str]:
        return split(self.lines.texts[at], self.separator)

    def _kinds(self, at: int) -> list[Kind]:
        return [kind(cell) for cell in self._cells(at)]

    def _rows_of_data(self) -> Iterator[int]:
        for at in range(len(self.lines.texts)):
            if self._holds_data(at) and not self._is_above_header(at):
                yield at

    def _holds_data(self, at: int) -> bool:
        """True also of a first row with a mistake, which must not be dropped as a title."""
        cells = self._cells(at)
        kinds = [kind(cell) for cell in cells]
        numbers, words = kinds.count(Kind.NUMBER), kinds.count(Kind.WORD)
        if at + 1 < len(self.lines.texts) and self._heads_with_digits(at, cells, kinds):
            return False
        if self.numeric[0] < len(kinds) and kinds[self.numeric[0]] in _NUMERIC:
            return True
        if re.search(r"(?:=|<<) *[-+.\deE]*\d *,\s*$", self.lines.texts[at]):  # a list begins here
            return True
        if numbers > max(words, 1) or (numbers and not words):
            return True
        if self.spaced and not self.numeric[0]:  # as `about 1.5`, but not `Temperature: 21.5`
            text = self.lines.texts[at].strip()
            is_pair = bool(re.fullmatch(r"[^\s:=]+\s+[-+]?\d*[.,]\d+", text))
            return is_pair or (numbers > 0 and "=" in text and bool(label(cells[0])))
        return len(kinds) == len(self.shape) and any(kinds[c] is Kind.NUMBER for c in self.numeric)

    def _heads_with_digits(self, at: int, cells: list[str], kinds: list[Kind]) -> bool:
        """`1,x,x^2`, units such as `1,1/s`, and the `,0,1,2` of pandas."""
        if Kind.NUMBER not in kinds and self._is_wanted(cells):
            return True
        if not at and len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]:
            return self.shape[0] is not Kind.EMPTY
        words = tokens(self.lines.texts[at]) if self.spaced else cells
        if [word for word in words if kind(word) in _NUMERIC] == ["1"]:
            is_power = any((found := label(word)) and found.is_power for word in words)
            if is_power or sum(bool(exponents(word)) for word in words) >= min(len(words), 3):
                return len(self.numeric) > 1
        if not at or len(self.numeric) < 2 or not all(map(_UNITS.fullmatch, words)):
            return False
        return "1" not in words or any(c.isalpha() for word in words for c in word)

    def _is_wanted(self, cells: list[str]) -> bool:
        """Whether they name columns that are asked for, which shows a header to be one."""
        if self.has_points and names_both_axes(cells):
            return True
        return any(bare(cell).casefold() in self.wanted for cell in cells)

    def _is_above_header(self, at: int) -> bool:
        """Whether this is one of some lines such as `Temperature,25` that a header follows."""
        alike, numbers = False, self.lines.numbers
        for later in islice(range(at, len(numbers) - 1), _TITLE_LINES):
            if not self._holds_data(later):
                if not alike or numbers[later] > numbers[later - 1] + 1:
                    return True
                continue
            cells, kinds = self._cells(later), self._kinds(later)
            is_prose = Kind.WORD in kinds or re.search(r"\s[^\W\d]{4}", self.lines.texts[later])
            if kinds.count(Kind.NUMBER) > 1 or not is_prose or label(cells[0]):
                return False
            placed = [c for c, own in enumerate(kinds) if own is Kind.NUMBER] == self.numeric
            alike |= placed and (kinds == self.shape or not self.spaced)
        return False

    def _is_unfilled(self, at: int) -> bool:
        """A named row under a header, with nothing in place of its numbers."""
        cells = self._cells(at)
        is_empty = not any(cells[c] for c in self.numeric if c < len(cells))
        above = self._fitted(self.lines.texts[at - 1]) or []
        return is_empty and not self.spaced and _is_labelled(above)

    def header(self) -> Heading | None:
        """The last line above the table that fits its columns, and is not a title or units."""
        near = [
            (self.lines.numbers[at], self.lines.texts[at])
            for at in range(max(self.start - 3, 0), self.start)
        ]
        fitting = [Heading(at, cells) for at, text in near if (cells := self._fitted(text))]
        if self.start in self.lines.comments:
            at, text = self.lines.comments[self.start]
            cells = self._fitted(text) or []
            named = len(cells) > 1 and all(map(_COLUMN_NAME.fullmatch, cells))
            if _is_labelled(cells) or ((named or self._is_wanted(cells)) and not fitting):
                fitting.append(Heading(at, cells))
        if labelled := [header for header in fitting if _is_labelled(header.cells)]:
            if len(self.numeric) > 1:
                return max(reversed(labelled), key=lambda header: _labels(header.cells))
        if near and len(self.numeric) > 1 and (not fitting or fitting[-1].line < near[-1][0]):
            self._refuse_labels(*near[-1])
        while len(fitting) > 1:
            above, below = fitting[-2].cells, fitting[-1].cells
            is_short = len(below) < len(above) == len(self.shape)
            if not (is_short or all(map(_UNITS.fullmatch, below))):
                break
            fitting.pop()
        return fitting[-1] if fitting else None

    def _fitted(self, text: str) -> list[str] | None:
        """The line's cells, if they can head the columns. Its separator may be another."""
        loose = [cells for cells in splittings(text) if len(cells) == len(self.shape)]
        if len(self.shape) == len(self.numeric) > 1:  # as `Coefficients: c2 c1 c0`
            tails = [cells[1:] for cells in splittings(text) if cells and not label(cells[0])]
            loose += [c for c in tails if _labels(c) == len(c) == len(self.shape)]
        if self.spaced:
            with_notes = [cells for cells in splittings(text) if len(cells) == len(self.shape) + 1]
            noted = [cells for cells in with_notes if re.match("note|comment", cells[-1].lower())]
            return next(iter(noted + loose), None)
        cells = split(text, self.separator)
        if len(cells) > self.numeric[-1] and all(cells[c] for c in self.numeric if c):
            return cells
        return next((cells for cells in loose if all(cells) and _is_labelled(cells)), None)

    def _refuse_labels(self, line: int, text: str) -> None:
        for cells in splittings(text):
            if _is_labelled(cells) and 2 * _labels(cells) > len(cells) + 1:
                fault = f"the header has {len(cells)} labels, but the rows have {len(self.shape)}"
                raise self.ledger.error(line, f"{fault} cells; give each column one label")


def _labels(cells: list[str]) -> int:
    return sum(label(cell) is not None for cell in cells)


def _is_labelled(cells: list[str]) -> bool:
    """Whether two cells name terms of one group."""
    names = [found.name.casefold() for found in map(label, cells) if found]
    return len(set(names)) < len(names)
