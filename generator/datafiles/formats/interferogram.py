"""CODE V's .INT files: comments, a title, a line that says what follows, and the numbers."""

import re
from fractions import Fraction
from math import prod
from typing import NamedTuple

from ...errors import SpecError
from ...numeric import short_text
from ...text import counted
from .cells import Ratio, ratio, ratios
from .ledger import Ledger

_HEAD = re.compile(
    r"\s*(ZFR|ZRN|GRD)((?:\s+\d{1,6}(?!\S))++)(?=[^!]*\b(?:SUR|WFR|FIL|SSZ|WVL)\b)([^!]*)",
    re.IGNORECASE,
)
_SCALED = re.compile(r"[^!#]*\bSSZ\s+[-+.\d]")
_MEANINGS = {"SUR": "waves of surface", "WFR": "waves of wavefront", "FIL": "intensities"}
_WITH_VALUE = ("WVL", "SSZ", "NDA", "XSC")
_WITHOUT_VALUE = (*_MEANINGS, "NNB")
_GLUED = re.compile(r"(?<=[\d.])-")
"""A number that fills its field of fixed width touches the one before."""
_LINES_ABOVE = 1000


class Interferogram(NamedTuple):
    kind: str
    """ZFR or ZRN for Zernike terms, or GRD for a map."""
    line: int
    """The line that says so."""
    counts: list[int]
    """The number of terms, or a map's columns and rows."""
    values: list[Ratio | None]
    """In reading order, divided by SSZ. None is a missing one."""
    lines: list[int]
    """The line of each value."""


def find_interferogram(ledger: Ledger) -> Interferogram | None:
    heads = ((at, _HEAD.match(text)) for at, text in enumerate(ledger.lines[:_LINES_ABOVE], 1))
    line, head = next(((at, match) for at, match in heads if match), (0, None))
    if head is None:
        for at, text in enumerate(ledger.lines[:_LINES_ABOVE], 1):
            if _SCALED.match(text):
                raise ledger.error(
                    at,
                    "SSZ scales the numbers in a file of CODE V's; start this line with ZFR or ZRN "
                    "and the number of terms, or with GRD and the columns and rows",
                )
        return None
    kind, counts = head[1].upper(), list(map(int, head[2].split()))
    if len(counts) != (2 if kind == "GRD" else 1) or not all(counts):
        wanted = "its columns and rows" if kind == "GRD" else "the number of terms"
        raise ledger.error(line, f"{kind} must be followed by {wanted}; correct it")
    keys = _keys(head[3], line, ledger)
    values, lines = _values(ledger, line, keys)
    if len(values) != prod(counts):
        raise ledger.error(
            lines[-1] if lines else line,
            f"found {counted(len(values), 'number')}, but line {line} announces "
            f"{prod(counts):,}; save the whole file",
        )
    comments = [(at, s[s.index("!") :]) for at, s in enumerate(ledger.lines, 1) if "!" in s]
    ledger.balance(range(line, lines[-1]), [line, *lines], comments)
    meaning = next((text for key, text in _MEANINGS.items() if key in keys), "waves")
    wavelength = f" at a wavelength of {short_text(keys['WVL'])} um" if "WVL" in keys else ""
    ledger.remarks.append(
        f"took it as CODE V's {kind}, and divided by SSZ = {short_text(keys['SSZ'])}, which gives "
        f"{meaning}{wavelength}"
    )
    return Interferogram(kind, line, counts, values, lines)


def _keys(text: str, line: int, ledger: Ledger) -> dict[str, Fraction]:
    """The keywords after the counts, each with its value, or with 0 if it takes none."""
    found, words = dict[str, Fraction](), iter(text.upper().split())
    for word in words:
        if word in found or word not in (*_WITH_VALUE, *_WITHOUT_VALUE):
            fault = "stands twice" if word in found else "is unknown, and may change the data"
            raise ledger.error(line, f"{word[:40]!r} {fault}; correct it")
        try:
            found[word] = Fraction(*ratio(next(words, ""), ".") if word in _WITH_VALUE else (0, 1))
        except SpecError as error:
            raise ledger.error(line, f"after {word}, {error}") from None
    if not found.get("SSZ"):
        raise ledger.error(line, "no SSZ says how many units make a wave; add it, as in SSZ 1")
    if found.get("XSC", 1) != 1:
        raise ledger.error(
            line, "XSC stretches the data along x; save it as a table of x, y and the value"
        )
    return found


def _values(
    ledger: Ledger, head: int, keys: dict[str, Fraction]
) -> tuple[list[Ratio | None], list[int]]:
    values, lines = list[Ratio | None](), list[int]()
    (times, over), missing = (1 / keys["SSZ"]).as_integer_ratio(), keys.get("NDA")
    top, bottom = (1, 0) if missing is None else missing.as_integer_ratio()  # none equals 1/0
    for line, text in enumerate(ledger.lines[head:], head + 1):
        cells = _GLUED.sub(" -", text.partition("!")[0]).replace(",", " ").split()
        try:
            found = zip(*ratios(cells, "."), strict=True)
        except SpecError as error:
            raise ledger.error(line, str(error)) from None
        values += [None if a * bottom == top * b else (a * times, b * over) for a, b in found]
        lines += [line] * len(cells)
    return values, lines
