"""The lines of a file that hold something, and how to cut them into cells."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import SpecError
from .cells import Kind, kind

_FENCE = re.compile(r"^[ \t]*+(?:```|~~~).*", re.MULTILINE)
_NUMBERS_ONLY = re.compile(r"(?=.*\d)[-+\d\s.,;eE]+")
_QUOTED = re.compile(r'(?:^|(?<=[,;\t]))"(?:[^"]|"")*+"(?=[,;\t]|$)', re.MULTILINE)
_WHOLE_COMMENT = re.compile(r"\s*(?:#(?![A-Z/0-9]+[!?]|N/A)|//|%|/\*(?=.*\*/\s*$))[#/%]*")
# A remark such as `run #3` is a cell, so a comment needs a space after it or a number before.
_END_COMMENT = re.compile(
    r'"[^"]*"|(?P<comment>\s(?:#(?:\s|$)|//|% )|(?<=[\d.,;"])\s++#(?![A-Z/0-9]+[!?]|N/A))'
)
_RULE = re.compile(r"(?=.*[-=_*]{3}|\|.*-)[-=_*+|:\s]+")
_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_SEPARATORS = ";\t|, "
_TOKEN = re.compile(r'"([^"]*)"|([-+]?[1-9]\d?\d?(?:[\xa0\u202f\u2009]\d{3})+(?!\d)\S*|\S+)')
_SPACED_Z = re.compile(r"^(\s*z)\s+(?=\d+\s)", re.IGNORECASE)
_ASSIGNED = re.compile(r"^(\s*[^\W\d][^=:,;]{0,40})[=:](?!\d\d:)(.*?)[;,]?$")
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
    hint: str = ""
    """The separator that a line `sep=;` declares."""


def unfenced(text: str, name: str) -> str:
    """Without a Markdown fence and the prose around it. Lines keep their numbers."""
    parts = _FENCE.split(text) if "```" in text or "~~~" in text else [text]
    if len(parts) > 3:
        line = "".join(parts[:3]).count("\n") + 1
        raise SpecError(f"{name}:{line}: a second fenced block starts here; keep one in the file")
    if len(parts) == 3 and re.search(r"\d", parts[1]):
        for outside in (0, 2):
            lines = parts[outside].split("\n")
            parts[outside] = "\n".join(s if _NUMBERS_ONLY.fullmatch(s) else "" for s in lines)
    return "".join(parts)


def content(text: str) -> Lines:
    if '"' in text:  # a quoted cell may go on over several lines
        text = _QUOTED.sub(lambda match: match[0].replace("\n", "\0"), text)
    found, number, started = Lines(), 1, False
    for line in text.split("\n"):
        at, number = number, number + 1 + line.count("\0")
        if "#" in line or "%" in line or "//" in line or "/*" in line:
            if start := _WHOLE_COMMENT.match(line):
                found.comments[len(found.texts)] = at, line[start.end() :].strip()
                continue
            ends = (m.start() for m in _END_COMMENT.finditer(line) if m["comment"])
            line = line[: next(ends, None)]
        bare = line.strip()
        if not bare.strip(',;" \t') and bare != '""':  # which is a column's empty cell
            continue
        if not started or bare[0] in "|+":
            if hint := _HINT.fullmatch(line.strip(" ")):
                found.hint = hint[1]
            if hint or _RULE.fullmatch(bare):
                continue
            started = started or bool(_NUMBERS_ONLY.fullmatch(bare))
        found.texts.append(line.replace("\0", "\n"))
        found.numbers.append(at)
    return found


def split(line: str, separator: str) -> list[str]:
    """The cells of a row, without empty ones at its end."""
    if separator == " ":
        return line.split() if _PLAIN_ROW.fullmatch(line) else _spaced(line)
    if separator != "\t":
        line = line.strip().removeprefix("|" * (separator == "|"))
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


def _spaced(line: str) -> list[str]:
    """Words that follow each other are one cell, so that a name may have spaces."""
    found = tokens(_ASSIGNED.sub(r"\1 \2", _SPACED_Z.sub(r"\1", line)))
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
        return scores[-1] + 2 * (separator == "," and is_headed), sum(scores)

    return max(dict.fromkeys([*choices, " "]), key=merit)


def _score(line: str, separator: str) -> int:
    """Runs of digits that end up in numbers, less the cells that are left damaged."""
    score = 0
    for cell in split(line, separator):
        own = kind(cell)
        if own is Kind.NUMBER and not cell.endswith(",") and not (separator == "," and " " in cell):
            score += len(re.findall(r"\d+", cell))
        elif own in (Kind.NUMBER, Kind.DAMAGED):
            score -= 1
        elif re.fullmatch(r"[Zz] ?\d+", cell):
            score += 1
    return score
