"""The numbers between an array's brackets."""

import re
from dataclasses import dataclass, field

from ... import limits
from ...errors import suggest
from ...text import counted
from .ledger import Ledger
from .options import Options
from .table import Sheet, no_numbers

_PUNCTUATION = re.compile(r"[\[\]{}();]")
_CLOSING = {"[": "]", "{": "}", "(": ")"}
_SUFFIX = re.compile(r"(?<=[\d.])(?:[lL]{1,2}|[uU][lL]{0,2}|[fF])(?![\w.])")


@dataclass
class Bracketed:
    name: str = ""
    statement: range = range(1, 2)
    """The lines of the statement that holds the array."""
    rows: list[list[str]] = field(default_factory=list)
    lines: list[list[int]] = field(default_factory=list)
    """The line of each item."""
    start: int = 0
    end: int = 0
    head: str = ""
    """What stands before it, as `c = np.array(`."""
    arguments: str = ""
    """What follows it in a call, as `, dtype=float)`."""
    series: str = ""
    """The class of NumPy's polynomials that it is given to."""

    def declare(self, sizes: list[str], ledger: Ledger) -> None:
        """Holds it to the sizes of a declaration in C, which would fill up with zeros."""
        if not (sizes and sizes[-1].isdecimal() and len(sizes[-1]) < 9 and self.rows):
            return
        found, width = len(self.rows[0]), int(sizes[-1])
        if len(sizes) > 1 and len(self.rows) == 1 and width:  # inner braces may be left out
            self.rows = [self.rows[0][k : k + width] for k in range(0, found, width)]
            self.lines = [self.lines[0][k : k + width] for k in range(0, found, width)]
        elif found != width:
            fault = f"{self.name} is declared with {width} elements, but lists {found}"
            raise ledger.error(self.lines[0][0], f"{fault}; write out each one")


def read_array(text: str, start: int, line: int, ledger: Ledger, mark: str | None) -> Bracketed:
    """The array that opens at `start`, which is on `line`. Each innermost list is a row."""
    array, at, first, previous = Bracketed(start=start), start, line, ""
    opened: list[str] = []
    for match in _PUNCTUATION.finditer(text, start):
        run, sign = text[at : match.start()], match[0]
        if run.replace(",", "").strip():
            if sign in _CLOSING or previous in _CLOSING.values():
                raise ledger.error(
                    line + run.rstrip().count("\n"),
                    f"{run.strip(', ').strip()[:40]!r} stands beside a bracket; write only "
                    "numbers, or only lists of them",
                )
            _add_row(array, run, line, ledger, mark, opened[-1] == "{")
        elif array.rows and previous in _CLOSING and sign in _CLOSING.values():
            raise ledger.error(line, "this list is empty; remove it or fill it")
        line += run.count("\n")
        at, previous = match.end(), sign
        if sign in _CLOSING:
            opened.append(sign)
            if len(opened) > limits.NESTING:
                raise ledger.error(line, "this is not one list of numbers, or of lists")
        elif sign != ";" and sign != (needed := _CLOSING[opened.pop()]):
            raise ledger.error(line, f"found {sign} where {needed} belongs; correct it")
        if not opened:
            array.end, array.statement = at, range(first, line + 1)
            return array
    line += text[at:].rstrip().count("\n")
    raise ledger.error(line, f"the array has no closing {_CLOSING[opened[-1]]}; copy all of it")


def _add_row(
    array: Bracketed, run: str, line: int, ledger: Ledger, mark: str | None, is_c: bool
) -> None:
    run = re.sub(r"(?<=\S) ?/ ?", "/", _SUFFIX.sub("", run) if is_c else run)
    if is_c and (odd := re.search(r"(?<![\w.])(?<![eEpP][-+])0\d+(?![\w.])", run)):
        raise ledger.error(line, f"{odd[0][:40]} is octal in C; write it as a decimal")
    if mark == ",":
        run = re.sub(r"(?<=\d),(?=\d)", "\0", run)
    elif not mark and re.search(r"\d,\d", run) and re.search(r"\d[ \t]++[-+.\d]", run):
        raise ledger.error(
            line,
            "both commas and spaces stand between digits; give --decimal comma if the commas are "
            "decimal marks, and --decimal point if they separate",
        )
    if gap := re.search(r"^\s*+,|,\s*+,", run):
        line += run.count("\n", 0, gap.end())
        raise ledger.error(line, "a field is empty; write a number between the commas")
    array.rows.append([])
    array.lines.append([])
    for at, part in enumerate(run.split("\n"), line):
        items = [i.strip("\"'").replace("\0", ",") for i in re.findall(r'"[^"]*"|[^\s,]+', part)]
        if "..." in items:
            raise ledger.error(
                at, "the dots stand for numbers that were not printed; save them all"
            )
        array.rows[-1] += items
        array.lines[-1] += [at] * len(items)


def chosen(arrays: list[Bracketed], ledger: Ledger, options: Options) -> list[Bracketed]:
    """The one that `--column` names, or all if none has a name."""
    names, wanted = [array.name for array in arrays if array.name], next(iter(options.columns), "")
    matching = [a for a in arrays if wanted and a.name.casefold() == wanted.casefold()]
    if len(exact := [a for a in matching if a.name == wanted] or matching) == 1:
        return exact
    if len(arrays) > 1 and names:
        remedy = suggest(wanted, names) if wanted else "pick one with --column NAME"
        fault = f"the file has {len(arrays)} arrays ({', '.join(names[:8])})"
        raise ledger.error(arrays[1].statement[0], f"{fault}; {remedy}")
    return arrays


def tabulated(arrays: list[Bracketed], ledger: Ledger, options: Options) -> Sheet:
    """The rows of all the arrays. A single row or column is one vector."""
    rows = [row for array in arrays for row in array.rows]
    lines = [own for array in arrays for own in array.lines]
    if not rows:
        raise no_numbers(ledger)
    if len(rows) == 1 or options.vectors == "wrapped":
        cells = [cell for row in rows for cell in row]
        table = Sheet(ledger, [cells], [line for own in lines for line in own])
    else:
        for row, own in zip(rows, lines, strict=True):
            if len(row) != len(rows[0]):
                fault = f"this list has {counted(len(row), 'number')}, but the first has"
                raise ledger.error(own[0], f"{fault} {len(rows[0])}; give them one length")
        columns = [list(column) for column in zip(*rows, strict=True)]
        table = Sheet(ledger, columns, [own[0] for own in lines], nested=len(columns) > 1)
    table.array_name = arrays[0].name
    table.series = [(array.series, array.arguments) for array in arrays if array.series]
    return table
