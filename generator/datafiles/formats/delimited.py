"""Tables whose cells are separated by commas, semicolons, tabs, bars or spaces."""

import re
from itertools import islice

from .cells import Kind, grouping, kind
from .labels import label
from .ledger import Ledger
from .lines import Lines, content, separator_of, split
from .options import Options
from .preamble import Heading, Preamble
from .table import Sheet

_NAMED_LIST = re.compile(
    r"\s*(?!Err:\d)[^\W\d][\w ]{0,40}[=:]\s*+(?=[-+.\d][-+.\deE]*+[,;\s]++[-+.\d])"
)
_MISSING_CELLS = 16


def find_delimited(ledger: Ledger, options: Options) -> Sheet:
    lines, mark, is_wrapped = content(ledger), options.mark, options.vectors == "wrapped"
    _drop_name(lines, is_wrapped)
    separator = separator_of(lines.texts, lines.hint, mark)
    preamble = Preamble(lines, separator, ledger, options)
    header, start = None if is_wrapped else preamble.header(), preamble.start
    texts, numbers = lines.texts[start:], lines.numbers[start:]
    if not options.in_columns and not lines.hint and _is_bare(lines, start, header, mark, ledger):
        separator, header = "\n", None
    elif mark == separator == "," and not header and '"' not in ledger.text:
        if re.search(r"\d,\d", texts[0]):
            raise ledger.error(
                numbers[0],
                "commas cannot both separate the numbers and be their decimal mark; separate them "
                "with semicolons, or leave out --decimal comma",
            )
    table = Sheet(ledger, [], numbers, separator=separator)
    if header:
        table.header_line, table.header = header
    if is_wrapped:
        rows = [split(text, separator) for text in texts]
        table.columns = [[cell for row in rows for cell in row]]
        table.lines = [line for line, row in zip(numbers, rows, strict=True) for _ in row]
    else:
        _fill(table, texts, preamble)
    table = _as_row(table, lines, start) if start and not is_wrapped else table
    read = [at + k for at, s in zip(numbers, texts, strict=True) for k in range(s.count("\n") + 1)]
    if table.header and _digits(*table.header) == _digits(ledger.lines[table.header_line - 1]):
        read.append(table.header_line)
        lines.aside = [(at, text) for at, text in lines.aside if at != table.header_line]
    ledger.balance(range(numbers[0], numbers[-1]), read, lines.aside)
    return table


def _digits(*texts: str) -> int:
    return sum(map(str.isdigit, "".join(texts)))


def _drop_name(lines: Lines, is_wrapped: bool) -> None:
    """Drops the name of the one list in a file, as in `p = 1, 2, 3`.

    Only a wrapped list may go on in the lines below.
    """
    found = [
        (at, match) for at, text in enumerate(lines.texts) if (match := _NAMED_LIST.match(text))
    ]
    if len(found) == 1 and (is_wrapped or found[0][0] == len(lines.texts) - 1):
        at, match = found[0]
        lines.texts[at] = match.string[match.end() :].rstrip("; ")
        lines.aside.append((lines.numbers[at], match[0]))


def _is_bare(
    lines: Lines, start: int, header: Heading | None, mark: str | None, ledger: Ledger
) -> bool:
    """Whether each line is one number with a comma in it, and not a row of several."""
    rows = [text.strip() for text in lines.texts[start:]]
    if header and len(header.cells) > 1:
        if header.line not in lines.numbers[:start]:
            return False
        if ", " not in lines.texts[lines.numbers.index(header.line)] or label(header.cells[-1]):
            return False  # else it may be a title
    if len(rows) == 1 and mark != ",":
        return False
    if not all(kind(row) is Kind.NUMBER and " " not in row and row[-1] != "," for row in rows):
        return False
    marked = [(at, row) for at, row in enumerate(rows, start) if "," in row]
    if not marked:
        return False
    if mark == "," or (mark and all(grouping(row) == "," for _, row in marked)):
        return True
    if mark or (any("." in row for _, row in marked) and not all(grouping(r) for _, r in marked)):
        return False
    at, row = marked[0]
    if all(grouping(row) == "," for _, row in marked):
        remedy = "--decimal point if it groups thousands, and also --column 2 if it separates"
    else:
        remedy = "--decimal point if it separates two columns"
    fault = (
        f"the comma in {row[:40]!r} is ambiguous; give --decimal comma if it is the decimal mark"
    )
    raise ledger.error(lines.numbers[at], f"{fault}, {remedy}")


def _fill(table: Sheet, texts: list[str], preamble: Preamble) -> None:
    cells, widths = _cut(table, texts, preamble.numeric[-1] + 1)
    width, separator = max(len(table.header or ()), max(widths)), table.separator
    if min(widths) < width:
        cells = _squared(table, texts, cells, widths, width)
    table.columns = [cells[column::width] for column in range(width)]
    if table.header:
        table.header += [""] * (width - len(table.header))
    if table.height > 1 or separator == "\t" or table.header:  # a sheet may start with a margin
        margin = next(c for c in range(width) if any(table.columns[c]) or table.heading(c))
        table.columns, table.header = table.columns[margin:], table.header and table.header[margin:]


def _cut(table: Sheet, texts: list[str], filled: int) -> tuple[list[str], list[int]]:
    """All cells in one list, which is far smaller than a list a row, and each row's width."""
    cells: list[str] = []
    widths, noted = [], []
    for at, text in enumerate(texts):
        row = split(text, table.separator)
        if table.separator == " " and len(row) > filled and kind(row[filled]) is Kind.WORD:
            row[filled:] = [" ".join(row[filled:])]
            noted.append(at)
        cells += row
        widths.append(len(row))
    if filled == 1 and noted == [0] and not table.header and len(texts) > 1:
        raise table.error(
            f"{texts[0].strip()[:40]!r} may be a title, or a number with a note; put # before "
            "the title or the note"
        )
    return cells, widths


def _squared(
    table: Sheet, texts: list[str], cells: list[str], widths: list[int], width: int
) -> list[str]:
    """The cells, with empty ones added at the end of each short row."""
    padded: list[str] = []
    rest = iter(cells)
    for at, own in enumerate(widths):
        if own < width - _MISSING_CELLS:
            raise table.error(f"this row has {own} of {width} cells; complete it", at)
        if table.header and own > max(len(table.header), widths[0], widths[at - 1]):
            raise table.error(
                f"this row has {own} cells, but the header has {len(table.header)}; put a cell "
                "that holds a separator in quotes",
                at,
            )
        written = own if table.separator == " " else texts[at].count(table.separator) + 1
        if written < width:
            table.short[at] = width - written
        padded += islice(rest, own)
        padded += [""] * (width - own)
    return padded


def _as_row(table: Sheet, lines: Lines, start: int) -> Sheet:
    """A column under a line that has a label for each of its numbers."""
    labels = re.split(r"[,;\s]+", lines.texts[start - 1].strip())
    if not len(labels) == table.height > 1 or any(map(any, table.columns[1:])):
        return table
    if not all(map(label, labels)):
        return table
    table.refuse_words([0])
    row = [[cell] for cell in table.columns[0]]
    return Sheet(
        table.ledger, row, table.lines[:1], labels, lines.numbers[start - 1], table.separator
    )
