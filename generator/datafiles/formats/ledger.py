"""The account of a file: each line is read, or is listed as skipped, or the file is refused."""

import re
from collections.abc import Iterable

from ...errors import SpecError
from ...text import counted, printable

_FENCE = re.compile(r"[ \t]*+(?:```|~~~)")
_DIGIT = re.compile(r"\d")
NUMBERS_ONLY = re.compile(r"(?=.*\d)[-+\d\s.,;eE]+")
_INLINE, _LISTED, _WORDS = 3, 100, 60


class Ledger:
    """A reader enters the lines that it read. All others are skipped or refused here."""

    def __init__(self, text: str, name: str, only: range | None = None) -> None:
        self.name, self.lines = name, text.split("\n")
        self.remarks: list[str] = []
        """What was guessed, carried or left out, for the user to be told."""
        self._skipped: dict[int, str] = {}
        self._comments: dict[int, str] = {}
        if only:
            last = min(only[-1], (len(self.lines) - (0 if self.lines[-1] else 1)))
            if only[0] > last:
                raise self.error(last or 1, f"the file ends before line {only[0]}; change --lines")
            self.lines = [line if at in only else "" for at, line in enumerate(self.lines, 1)]
            self.remarks.append(f"skipped all but lines {only[0]}-{last}")
        if "```" in text or "~~~" in text:
            self._unfence()

    @property
    def text(self) -> str:
        """Joined anew each time, so that a large file is not held twice."""
        return "\n".join(self.lines)

    def error(self, line: int, text: str) -> SpecError:
        return SpecError(f"{self.name}:{line}: {text}")

    def _unfence(self) -> None:
        """Skips the prose around a Markdown fence."""
        fences = [at for at, line in enumerate(self.lines) if _FENCE.match(line)]
        if len(fences) > 2:
            raise self.error(fences[2] + 1, "a second fenced block starts here; give --lines")
        inside = range(*fences) if len(fences) == 2 else ()
        holds_data = any(_DIGIT.search(self.lines[at]) for at in inside)
        for at, line in enumerate(self.lines):
            if at in fences:
                self.lines[at] = ""
            elif holds_data and at not in inside and line and not NUMBERS_ONLY.fullmatch(line):
                self._skipped[at + 1], self.lines[at] = line, ""
        if holds_data:
            self.remarks.append("took what the Markdown fence holds")

    def balance(self, data: range, read: Iterable[int], aside: Iterable[tuple[int, str]]) -> None:
        """Closes the account, given the lines from the first number to the last, and those read.

        `aside` has comments and the like, each with its line. Only they may stand among the data.
        """
        read = set(read)
        for line, text in aside:
            self._comments[line] = f"{self._comments.get(line, '')} {text}".strip()
        for line, text in enumerate(self.lines, 1):
            if line in read or not text.strip(',;"{}[]() \t'):
                continue
            if self._comments.pop(line, "").split() != text.split() and line in data:
                raise self.error(
                    line,
                    f"{_opening(text)} stands among the data, but is no part of it; correct it, "
                    "put # and a space before it, or give --lines",
                )
            self._skipped[line] = text

    @property
    def has_skipped_numbers(self) -> bool:
        return any(map(_DIGIT.search, (*self._skipped.values(), *self._comments.values())))

    def skipped(self) -> list[str]:
        """The lines that the note lists as skipped: those with a number, or all if they are few."""
        lines, count = sorted(self._skipped.items()), len(self._skipped)
        items = [f"line {at} {_opening(s)}" for at, s in lines if count < 10 or _DIGIT.search(s)]
        which = ", of which these hold numbers" if 0 < len(items) < count else ""
        found = [f"skipped {counted(count, 'line')}{which}{_itemised(items)}"] if count else []
        parts = [f"line {at} {_opening(s)}" for at, s in self._comments.items() if _DIGIT.search(s)]
        if parts:
            found.append(f"skipped part of {counted(len(parts), 'line')}{_itemised(parts)}")
        return found


def _opening(text: str) -> str:
    words = printable(text[: 4 * _WORDS])
    return repr(words if len(words) <= _WORDS else f"{words[:_WORDS]}...")


def _itemised(items: list[str]) -> str:
    if len(items) > _LISTED:
        items = [*items[: _LISTED - 1], f"{len(items) - _LISTED:,} more, and", items[-1]]
    if len(items) > _INLINE:
        return ":" + "".join(f"\n  {item}" for item in items)
    return f": {', '.join(items)}" if items else ""
