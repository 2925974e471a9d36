"""Arrays in brackets, as C, Python, NumPy, MATLAB and JSON write them."""

import re
from dataclasses import dataclass, field

from .. import limits
from ..errors import SpecError, suggest
from ..text import counted, plain_signs
from .table import Table, no_numbers

_COMMENT = re.compile(r'"[^"\n]*"|/\*(?:[^*]|\*(?!/))*+(?:\*/)?|//.*|#(?! *(?:if|el)|N/A).*|%.*')
_OPENING = re.compile(
    r"(?:^|[=:(]|(?<=[\]}],)|(?<=\w\]))[ \t]*+"
    r"(?P<bracket>[\[{]|(?<![\w:] )(?<!:)\((?=[^()\n]{0,99},))"
    r"(?=[\s\[{(]{0,999}+(?:[-+\"'.\d\]}]|nan|inf|null|none|np\.|float\)|double\)|\[))",
    re.MULTILINE | re.IGNORECASE,
)
_ROW_OF_NUMBERS = re.compile(r"^[ \t]*+[-+.]*+\d[-+.\deE,; \t]*+$", re.MULTILINE)
_DRESSING = re.compile(
    r"\((?:float|double)\)|\b(?:np|numpy)\.(?:float|int)\d+\(([^()]*)\)"
    r"|(?<=\S)[ \t]*+\.\.\.[ \t]*$",
    re.MULTILINE,
)
_PUNCTUATION = re.compile(r"[\[\]{}();]")
_CLOSING = {"[": "]", "{": "}", "(": ")"}
_NAME = re.compile(r"(\w+)\"?\s*((?:\[[^\[\]]*\]\s*)*)(?:[A-Z]+\s*)?[=:]?\s*(?:[\w.]+\()?\s*$")
_TAIL = re.compile(r"(?:\s*,\s*(?:dtype|shape)=(?:\([^()]*\)|[\w.'\"]+))*[\s),;']*")
_SUFFIX = re.compile(r"(?<=[\d.])(?:[lL]{1,2}|[uU][lL]{0,2}|[fF])(?![\w.])")
_STRAY = re.compile(r"[-+.\d\"']")


@dataclass
class Array:
    name: str
    end: int = 0
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    item_lines: list[int] = field(default_factory=list)
    """The line of each item of the first row."""


def find_array(text: str, name: str, mark: str | None, wanted: str | None) -> Table | None:
    if not any(bracket in text for bracket in _CLOSING):
        return None
    text = _COMMENT.sub(_blanked, plain_signs(text))
    opening = _first_opening(text, 0)
    if not opening or _ROW_OF_NUMBERS.search(text, 0, opening.start("bracket")):
        return None
    text = _DRESSING.sub(r"\1", text) if "(" in text or "..." in text else text
    arrays: list[Array] = []
    at, line = 0, 1
    is_alone = not text[: opening.start("bracket")].strip()
    while opening := _first_opening(text, at):
        start = opening.start("bracket")
        if arrays and _holds_numbers(text[at:start]):
            return None
        line += text.count("\n", at, start)
        arrays.append(read_array(text, start, line, name, mark))
        _name_and_check(arrays[-1], text[max(at, start - 200) : start], name)
        at = arrays[-1].end
        line += text.count("\n", start, at)
    if not arrays or _holds_numbers(text[at:]):  # the brackets were part of a title
        return None
    table = tabulated(chosen(arrays, name, wanted), name)
    if "poly1d(" in text and len(table.columns) == 1:  # which lists the highest power first
        table.columns.insert(0, [f"x^{power}" for power in reversed(range(table.height))])
    elif not table.nested and not (is_alone and "," in text and text.lstrip()[0] == "["):
        table.remarks.append("took the numbers from the array")
    return table


def _first_opening(text: str, at: int) -> re.Match[str] | None:
    """Not the second size in `a[2][3]`."""
    matches = _OPENING.finditer(text, at)
    return next(
        (m for m in matches if m["bracket"] == "{" or not text.endswith("][", 0, m.end())), None
    )


def _blanked(match: re.Match[str]) -> str:
    return match[0] if match[0][0] == '"' else " " + "\n" * match[0].count("\n")


def _holds_numbers(text: str) -> bool:
    """Whether what follows an array has numbers that would be lost."""
    tail = _TAIL.match(text)
    lines = text[tail.end() if tail else 0 :].split("\n")
    return any(_STRAY.match(s.strip()) or re.search(r"[,\t*/][-+. ]*\d", s) for s in lines)


def _name_and_check(array: Array, before: str, name: str) -> None:
    match = _NAME.search(before.rstrip().rpartition("\n")[2])
    if not match or not re.search(r"[=\]]", match[0]):
        return
    array.name = match[1]
    sizes = re.findall(r"\[\s*(\w*)\s*\]", match[2])
    if sizes and sizes[-1].isdecimal() and len(sizes[-1]) < 9 and array.rows:
        if (found := len(array.rows[0])) != int(sizes[-1]) and (
            len(sizes) == 1 or len(array.rows) > 1
        ):
            raise SpecError(
                f"{name}:{array.lines[0]}: {array.name} is declared with {sizes[-1]} elements, "
                f"but lists {found}; write out each one"
            )
        if len(sizes) > 1 and len(array.rows) == 1 and (width := int(sizes[-1])):
            (flat,), lines = array.rows, array.item_lines  # C lets the inner braces be left out
            array.rows = [flat[k : k + width] for k in range(0, len(flat), width)]
            array.lines = lines[::width]


def read_array(text: str, start: int, line: int, name: str, mark: str | None) -> Array:
    """From the bracket at `start`, which is on `line`. Each innermost list is a row."""
    array, at = Array(""), start
    opened: list[str] = []
    previous = ""
    for match in _PUNCTUATION.finditer(text, start):
        run, sign = text[at : match.start()], match[0]
        if run.replace(",", "").strip():
            if sign in _CLOSING or previous in _CLOSING.values():
                raise SpecError(
                    f"{name}:{line + run.count(chr(10), 0, len(run.rstrip()))}: "
                    f"{run.strip(', ').strip()[:40]!r} stands beside a bracket; write only "
                    "numbers, or only lists of them"
                )
            _add_row(array, run, line, name, mark, opened[-1] == "{")
        elif array.rows and previous in _CLOSING and sign in _CLOSING.values():
            raise SpecError(f"{name}:{line}: this list is empty; remove it or fill it")
        line += run.count("\n")
        at, previous = match.end(), sign
        if sign in _CLOSING:
            opened.append(sign)
            if len(opened) > limits.NESTING:
                raise SpecError(f"{name}:{line}: this is not one list of numbers, or of lists")
        elif sign != ";" and sign != (needed := _CLOSING[opened.pop()]):
            raise SpecError(f"{name}:{line}: found {sign} where {needed} belongs; correct it")
        if not opened:
            array.end = at
            return array
    raise SpecError(
        f"{name}:{line + text[at:].rstrip().count(chr(10))}: the array has no closing "
        f"{_CLOSING[opened[-1]]}; copy the whole of it"
    )


def _add_row(array: Array, run: str, line: int, name: str, mark: str | None, is_c: bool) -> None:
    if is_c:
        run = _SUFFIX.sub("", run)
    if "/" in run:
        run = re.sub(r"(?<=\S) ?/ ?", "/", run)
    if is_c and (odd := re.search(r"(?<![\w.])(?<![eEpP][-+])0\d+(?![\w.])", run)):
        raise SpecError(f"{name}:{line}: {odd[0][:40]} is octal in C; write it as a decimal")
    if mark == ",":
        run = re.sub(r"(?<=\d),(?=\d)", "\0", run)
    elif not mark and re.search(r"\d,\d", run) and re.search(r"\d[ \t]++[-+.\d]", run):
        raise SpecError(
            f"{name}:{line}: both commas and spaces stand between digits; give --decimal comma if "
            "the commas are decimal marks, and --decimal point if they separate"
        )
    if gap := re.search(r"^\s*+,|,\s*+,", run):
        line += run.count("\n", 0, gap.end())
        raise SpecError(f"{name}:{line}: a field is empty; write a number between the commas")
    items: list[str] = []
    lines: list[int] = []
    for at, part in enumerate(run.split("\n"), line):
        found = part.replace(",", " ").replace("\0", ",").split()
        if '"' in part or "'" in part:
            found = [item.strip("\"'") for item in re.findall(r"\"[^\"]*\"|[^\s,]+", part)]
        items += found
        lines += [at] * len(found)
    if "..." in items:
        raise SpecError(
            f"{name}:{lines[items.index('...')]}: the dots stand for numbers that were not "
            "printed; save the whole array"
        )
    array.item_lines = array.item_lines or lines
    array.rows.append(items)
    array.lines.append(lines[0] if lines else line)


def chosen(arrays: list[Array], name: str, wanted: str | None) -> Array:
    """The one that is wanted, or all as one if none has a name."""
    names = [array.name for array in arrays if array.name]
    matching = [a for a in arrays if wanted and a.name.casefold() == wanted.casefold()]
    if len(exact := [a for a in matching if a.name == wanted] or matching) == 1:
        return exact[0]
    first = arrays[0]
    if len(arrays) > 1 and names:
        remedy = suggest(wanted, names) if wanted else "pick one with --column NAME"
        line = next(iter(arrays[1].lines), 1)
        raise SpecError(
            f"{name}:{line}: the file has {len(arrays)} arrays ({', '.join(names[:8])}); {remedy}"
        )
    for array in arrays[1:]:
        first.rows += array.rows
        first.lines += array.lines
    return first


def tabulated(array: Array, name: str) -> Table:
    """A single row or column is one vector."""
    if not array.rows:
        raise no_numbers(name)
    if len(array.rows) == 1:
        return Table(name, array.rows, array.item_lines, array_name=array.name)
    width = len(array.rows[0])
    for row, line in zip(array.rows, array.lines, strict=True):
        if len(row) != width:
            raise SpecError(
                f"{name}:{line}: this list has {counted(len(row), 'number')}, but the first has "
                f"{width}; give them one length"
            )
    columns = [list(column) for column in zip(*array.rows, strict=True)]
    return Table(name, columns, array.lines, nested=width > 1, array_name=array.name)
