"""What a cell holds, and the exact value of one that holds a number."""

import re
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from ... import limits
from ...errors import SpecError
from ...text import plain_signs

Ratio = tuple[int, int]
"""A numerator and a positive denominator. A file may hold millions, and `Fraction` is slow."""


class Ratios(NamedTuple):
    """Many numbers, in two lists that `map` can run through."""

    numerators: list[int]
    denominators: list[int]

    def picked(self, places: Sequence[int]) -> "Ratios":
        above, below = self
        return Ratios([above[at] for at in places], [below[at] for at in places])


class Kind(Enum):
    EMPTY = "empty"
    NUMBER = "number"
    DAMAGED = "damaged"
    """Stands for a number but is none, as `nan` or `1.5x`. It is never skipped as a word is."""
    WORD = "word"


_ORDINARY = re.compile(r"[-+]?(?:\d{1,99}(?:\.\d{0,99})?|\.\d{1,99})(?:[eE][-+]?\d\d?)?", re.ASCII)
_PLAIN_LINES = re.compile(r"(?:[-+]?+\d{1,99}+(?:\.\d{0,99}+)?+\n)*+", re.ASCII)
_TENS = [10**k for k in range(100)]
_DECIMAL = r"(?:\d++[.,]?\d*+|[.,]\d++)(?:[ed][-+]?\d++)?f?"
_NUMBER = re.compile(rf"([-+]?)({_DECIMAL})(?:/({_DECIMAL}))?", re.ASCII | re.IGNORECASE)
_HEXADECIMAL = re.compile(r"[-+]?0x[\da-f]\.?[\da-f]{0,13}p[-+]?\d\d?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<by>[.,' \u2019])\d{3}(?:(?P=by)\d{3})*+(?:(?!(?P=by))[.,]\d++)?",
    re.ASCII,
)
_DATED = re.compile(
    r"\d{1,4}([-/.])(\d\d?|[a-z]{3})\1\d{2,4}(?!\d)|\d\d?:\d\d|\d+(st|nd|rd|th|d)\b(?![-+]\d)",
    re.IGNORECASE,
)
ERROR = r"#(?i:[^\s,;#]++(?<=[!?])|[^\W\d]/[^\W\d]|nv)(?![^\s,;\"\]}])"
"""A spreadsheet's, in any language: #DIV/0!, #N/A or #NV."""
_DAMAGED = re.compile(
    rf"[\W_]*+(\d.*|nan|inf|infinity|null|none|na|n/a|[a-z][.,]?\d*+[.,]\d.*|e[-+]\d+|)|{ERROR}",
    re.IGNORECASE | re.DOTALL,
)
_MISSING = re.compile(r"|[-+]?nan(\(ind\))?|null", re.IGNORECASE)


def is_missing(cell: str) -> bool:
    """Whether it stands for a sample that was not measured."""
    return len(cell) < 11 and bool(_MISSING.fullmatch(cell))


def kind(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if _ORDINARY.fullmatch(cell):
        return Kind.NUMBER
    word = plain_signs(cell)
    if _NUMBER.fullmatch(word) or _GROUPED.fullmatch(word) or _HEXADECIMAL.fullmatch(word):
        return Kind.NUMBER
    return Kind.DAMAGED if _DAMAGED.fullmatch(word) and not _DATED.match(word) else Kind.WORD


def grouping(cell: str) -> str | None:
    """The character that may be grouping this number's thousands."""
    match = _GROUPED.fullmatch(plain_signs(cell))
    return match["by"] if match else None


def ratio(cell: str, mark: str | None = None) -> Ratio:
    """A cell's number as a numerator and a denominator.

    With no `mark`, a point or a comma is the decimal mark, and digits may not be grouped.
    """
    word = cell if mark == "." else cell.replace(",", ".")
    if _ORDINARY.fullmatch(word) and not (mark == "," and "." in cell):
        if "e" in word or "E" in word:
            return Decimal(word).as_integer_ratio()
        whole, _, places = word.partition(".")
        return int(whole + places), _TENS[len(places)]
    word = plain_signs(cell).strip()
    if mark and (by := grouping(word)) and by != mark:
        word = word.replace(by, "")
    if _HEXADECIMAL.fullmatch(word):
        return float.fromhex(word).as_integer_ratio()
    match = _NUMBER.fullmatch(word)
    if not match or (mark and ("," if mark == "." else ".") in word):
        raise SpecError(_complaint(cell, mark))
    (a, b), (c, d) = _decimal(match[2]), _decimal(match[3] or "1")
    if not c:
        raise SpecError(f"{word[:40]} divides by zero; correct it")
    return -a * d if match[1] == "-" else a * d, b * c


def ratios(cells: Sequence[str], mark: str | None = None) -> Ratios:
    """The `ratio` of each cell."""
    text = "\n".join(cells) + "\n"
    if mark != "," and _PLAIN_LINES.fullmatch(text):
        digits = text.replace(".", "").split()
        if len(digits) == len(cells):  # or a quoted cell has several lines
            tens = [_TENS[len(cell.partition(".")[2])] for cell in cells]
            return Ratios(list(map(int, digits)), tens)
    found = [ratio(cell, mark) for cell in cells]
    return Ratios([above for above, _ in found], [below for _, below in found])


def _decimal(word: str) -> Ratio:
    word = word.lower().replace(",", ".").replace("d", "e").removesuffix("f")
    digits, _, exponent = word.partition("e")
    size = len(digits) - digits.count(".")
    if len(exponent) > 6 or size + abs(int(exponent or 0)) > limits.CONSTANT_DIGITS:
        raise SpecError(
            f"past the limit of {limits.CONSTANT_DIGITS:,} digits in a number; shorten it"
        )
    return Decimal(word).as_integer_ratio()


def _complaint(cell: str, mark: str | None) -> str:
    shown = repr(cell[:40])
    if kind(cell) is not Kind.NUMBER:
        found = f"{shown} is not a number" if cell else "a field is empty"
        return f"{found}; write one such as -1.5, 2.5e-3 or 1/3"
    if mark:
        name = "point" if mark == "." else "comma"
        return f"{shown} is not a number with a decimal {name}; correct it, or change --decimal"
    return (
        f"{shown} is not a number unless its digits are grouped; remove the grouping, or name "
        "the decimal mark with --decimal point or --decimal comma"
    )
