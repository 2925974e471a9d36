"""The lines of a file that hold something, and how to cut them into cells."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from .cells import ERROR, Kind, is_missing, kind
from .labels import label
from .ledger import NUMBERS_ONLY, Ledger

_QUOTED = re.compile(r'(?:^|(?<=[,;\t]))"(?:[^"]|"")*+"(?=[,;\t]|$)', re.MULTILINE)
_NUMBERS = r"[-+.]?\d[-+.\deE\s,;]*+$"
# What stands for a number, though it starts as a comment does: also ##### and #BRAK.
_NO_COMMENT = rf"{ERROR}|#(?:##|[A-Z])[^\sa-z,;]{{0,17}}+(?: *(?:$|[,;\t])|\s+[-+.]?\d)"
# A row may start with # too: with an error, or with an id such as #1.
_WHOLE_COMMENT = re.compile(
    rf"\s*(?:(?!{ERROR}|#(?:\d+|#+)(?:[,;\t|].*\d| +{_NUMBERS}))#|//|%|/\*(?=.*\*/\s*$))[#/%]*"
)
# A remark such as `run #3` is a cell, so a comment needs a space after it or a number before.
_END_COMMENT = re.compile(
    r'"[^"]*"|(?P<comment>\s(?://|% )|[^\S\t]#(?:\s|$)|\t# '
    rf'|(?<=[\d.,;"])\s++(?!{_NO_COMMENT}|#[-+.\deE]*[\s,;]+{_NUMBERS})#)'
)
_RULE = re.compile(r"(?=.*[-=_*]{3}|\|.*-)[-=_*+|:\s]+")
_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_SEPARATORS = ";\t|, "
_TOKEN = re.compile(r'"([^"]*)"|([-+]?[1-9]\d?\d?(?:[\xa0\u202f\u2009]\d{3})+(?!\d)\S*|\S+)')
_SPACED_Z = re.compile(r"^(\s*z)\s+(?=\d+\s)", re.IGNORECASE)
# 12:30 is a time, and Err:502 a spreadsheet's error.
_ASSIGNED = re.compile(r"^(\s*[^\W\d][^=:,;]{0,40})[=:](?!\d\d:|(?<=Err:)\d)(.*?)[;,]?$")
_LABELLED = re.compile(r"\s*(\S{1,40} +[^\W\d][^=:,;]{0,40} \d+) ?[=:]\s+([-+.\d].*)")
_PLAIN_ROW = re.compile(r"[-+\d.,eE \t]*", re.ASCII)
_COMMA_HEADER = re.compile(r"[^,;\t]*+(?:,[^\W\d][^,;\t]*+)+")
_WORDED = re.compile(r'"?[^\W\d]')
_SAMPLE = 50


@dataclass
class Lines:
    texts: list[str] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    comments: dict[int, tuple[int, str]] = field(default_factory=dict)
    """The line and text of a comment, by the position of the line that follows it."""
    aside: list[tuple[int, str]] = field(default_factory=list)
    """Every comment and rule, with its line."""
    hint: str = ""
    """The separator that a line `sep=;` declares."""


def content(ledger: Ledger) -> Lines:
    text = ledger.text
    if '"' in text:  # a quoted cell may go on over several lines
        text = _QUOTED.sub(lambda match: match[0].replace("\n", "\0"), text)
    found, number, started = Lines(), 1, False
    for line in text.split("\n"):
        at, number = number, number + 1 + line.count("\0")
        if "#" in line or "%" in line or "//" in line or "/*" in line:
            if start := _WHOLE_COMMENT.match(line):
                found.comments[len(found.texts)] = at, line[start.end() :].strip()
                found.aside.append((at, line))
                continue
            end = next((m.start() for m in _END_COMMENT.finditer(line) if m["comment"]), len(line))
            found.aside.append((at, line[end:]))
            line = line[:end]
        bare = line.strip()
        if not bare.strip(',;" \t') and bare != '""':  # which is a column's empty cell
            continue
        if not started or bare[0] in "|+":
            if hint := _HINT.fullmatch(line.strip(" ")):
                found.hint = hint[1]
            if hint or _RULE.fullmatch(bare):
                found.aside.append((at, line))
                continue
            started = started or bool(NUMBERS_ONLY.fullmatch(bare))
        found.texts.append(line.replace("\0", "\n"))
        found.numbers.append(at)
    return found


def split(line: str, separator: str) -> list[str]:
    """The cells of a row, without empty ones at its end."""
    if separator == " ":
        return line.split() if _PLAIN_ROW.fullmatch(line) else _spaced(line)
    if separator != "\t":
        line = line.strip().removeprefix("|" if separator == "|" else "")
    if '"' in line and len(separator) == 1:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # a cell of great length, which is then no number
            cells = [line]
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def tokens(line: str) -> list[str]:
    return [quoted or plain for quoted, plain in _TOKEN.findall(line)]


def splittings(line: str) -> list[list[str]]:
    """The ways to cut a header into cells, whose separator need not be that of the rows."""
    marked = [split(line, separator) for separator in ";\t," if separator in line.strip()]
    glued = re.findall(r'"[^"]*"|(?:[Zz] (?=\d))?\S+(?: ?[\[(][^\])]{0,40}[\])])?', line)
    aligned = re.split(r"\s{2,}", line.strip())
    return [*marked, aligned, [word.strip('"') for word in glued], tokens(line)]


def _spaced(line: str) -> list[str]:
    """Words that follow each other are one cell, so that a name may have spaces."""
    line = _SPACED_Z.sub(r"\1", line)
    if (named := _LABELLED.match(line)) and label(named[1]):  # as `C(0) Equation 1: 2.5`
        return [named[1], *_spaced(named[2])]
    found = tokens(_ASSIGNED.sub(r"\1 \2", line))
    kinds = [kind(token) for token in found]
    cells: list[list[str]] = []
    in_words = False
    for token, own, after in zip(found, kinds, [*kinds[1:], Kind.EMPTY], strict=False):
        beside_words = after is Kind.WORD or (in_words and after is not Kind.NUMBER)
        is_sign = not any(map(str.isalnum, token))
        is_word = own is Kind.WORD or token == ":" or (is_sign and beside_words)
        if is_word and in_words:
            cells[-1].append(token)
        else:
            cells.append([token])
        in_words = is_word
    return [" ".join(cell) for cell in cells]


def separator_of(texts: Sequence[str], hint: str, mark: str | None) -> str:
    """The one that leaves the last line's numbers whole; then the other lines decide."""
    sample = [text for text in texts[-_SAMPLE:] if any(map(str.isdigit, text))]
    sample = [text.strip()[:10_000] for text in sample] or [""]
    if not _WORDED.match(sample[-1]):  # the lines that start with a word are then titles
        sample = [text for text in sample if not _WORDED.match(text)]
    choices = [*hint, *(s for s in _SEPARATORS if any(s in text for text in sample))]
    if mark == "," and any(", " in text for text in sample):
        choices.insert(0, ", ")
    # A header tells `run 1,5` from `offset 1,5`.
    commas = sample[-1].count(",")
    is_headed = any(_COMMA_HEADER.fullmatch(s) and s.count(",") == commas for s in texts[:_SAMPLE])

    def merit(separator: str) -> tuple[int, int]:
        scores = [_score(text, separator) for text in sample]
        return scores[-1] + (2 if separator == "," and is_headed else 0), sum(scores)

    return max(dict.fromkeys([*choices, " "]), key=merit)


def _score(line: str, separator: str) -> int:
    """Runs of digits that end up in numbers, less the cells that are left damaged."""
    score = 0
    for cell in split(line, separator):
        own = kind(cell)
        if own is Kind.NUMBER and not cell.endswith(",") and not (separator == "," and " " in cell):
            score += len(re.findall(r"\d+", cell))
        elif own in (Kind.NUMBER, Kind.DAMAGED) and not is_missing(cell):
            score -= 1
        elif re.fullmatch(r"[Zz] ?\d+", cell):
            score += 1
    return score
