"""A map: rows of values on a grid, with or without its axes."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from ...errors import SpecError
from ...numeric import interval_text
from ...text import counted
from ..formats import Ledger, Options, Sheet
from ..formats.cells import Kind, Ratio, is_missing, kind
from ..formats.labels import names_both_axes
from ..formats.lines import Lines, content, separator_of, split, splittings
from .cloud import Sampled, Sought, check_first_row, counts_columns, samples_in

_TABLE_WIDTH = 4
"""Up to so many columns are points, unless they have axes or are four rows of four values."""
_TALLEST = 8
"""A map without axes may be a table if it is so many times as tall as wide, or if it has a table's
few rows and over so many columns."""
_QUOTED = re.compile(r'"[^"]*"')
_Row = tuple[int, list[str]]
"""A line's number, and its cells."""


def find_map(ledger: Ledger, wanted: Sought, options: Options) -> Sampled | None:
    """The points of a map whose cells are separated as a table's are. None if it is no such map."""
    if options.columns or len(wanted.variables) < 2:
        return None
    lines = content(ledger)
    if not lines.texts or not {"]", "}"}.isdisjoint(lines.texts[-1]):
        return None
    separator = separator_of(lines.texts, lines.hint, options.mark)
    titles = (_is_title(_cells(text, separator)) for text in lines.texts)
    start = next((at for at, is_title in enumerate(titles) if not is_title), None)
    if start is None:
        return None
    first, height = _cells(lines.texts[start], separator), len(lines.texts) - start
    if _is_headed(lines, start, separator, len(first)) or not _has_shape_of_map(
        first, height, wanted
    ):
        return None
    texts = dict(zip(lines.numbers[start:], lines.texts[start:], strict=True))
    for line in range(lines.numbers[start - 1] + 1 if start else 1, len(ledger.lines) + 1):
        # A row of blanks is no line of a table, but it takes its place in a map.
        if separator != " " and set(ledger.lines[line - 1]) - {" ", '"'} == {separator}:
            texts[line] = ledger.lines[line - 1]
    rows = [(line, _cells(texts[line], separator)) for line in sorted(texts)]
    ledger.balance(range(rows[0][0], rows[-1][0]), texts, lines.aside)
    return _of_rows(rows, wanted, options.mark, ledger)


def of_array(table: Sheet, wanted: Sought, options: Options) -> Sampled | None:
    """The points of a map that is written as an array of rows. None if the table is no such map."""
    if not table.nested or table.header or options.columns or len(wanted.variables) < 2:
        return None
    rows = list(zip(table.lines, map(list, zip(*table.columns, strict=True)), strict=True))
    if not _has_shape_of_map(rows[0][1], len(rows), wanted):
        return None
    return _of_rows(rows, wanted, options.mark, table.ledger)


def _cells(text: str, separator: str) -> list[str]:
    """A row's cells, with the empty ones at its end."""
    cells = split(text, separator)
    if separator in " |":
        return cells
    return cells + [""] * (_QUOTED.sub("", text).count(separator) + 1 - len(cells))


def _is_headed(lines: Lines, start: int, separator: str, width: int) -> bool:
    """Whether the line above the numbers has a cell for each column, or a higher one heads axes."""
    above = split(lines.texts[start - 1], separator) if start else []
    if len(above) == width or names_both_axes(above):
        return True
    titles = [
        *lines.texts[:start],
        *(text for at, (_, text) in lines.comments.items() if at <= start),
    ]
    return any(
        len(cells) == width and names_both_axes(cells)
        for text in titles
        for cells in splittings(text)
    )


def _is_title(cells: list[str]) -> bool:
    """Whether a line above the data has words. The corner of a map may be one."""
    kinds = [kind(cell) for cell in cells if not is_missing(cell)]
    words = kinds.count(Kind.WORD)
    return bool(words) and len(kinds) - words <= words


def _has_shape_of_map(first: list[str], height: int, wanted: Sought) -> bool:
    if len(first) > _TABLE_WIDTH or (len(first) == height == _TABLE_WIDTH and wanted.runs == 1):
        return True
    if not first[0] and counts_columns(first[1:]) and height > _TABLE_WIDTH:
        return False  # a table of pandas', with its index
    return len(first) > 2 and kind(first[0]) in (Kind.EMPTY, Kind.WORD) and wanted.runs == 1


def _of_rows(rows: list[_Row], wanted: Sought, mark: str | None, ledger: Ledger) -> Sampled:
    (top, first), width = rows[0], len(rows[0][1])
    for line, cells in rows:
        if len(cells) != width:
            raise ledger.error(
                line,
                f"this row has {len(cells)} cells, but line {top} has {width}; give every row of a "
                "map as many, with NaN for a missing value",
            )
    sheet = Sheet(ledger, [list(c) for c in zip(*(cells for _, cells in rows), strict=True)], [])
    sheet.lines = [line for line, _ in rows]
    sheet.reader(range(width), mark)  # which checks that the cells agree on the decimal mark
    filled = [(line, cells) for line, cells in rows if any(cells)]
    # Under blank rows, a first row with a blank end is the edge of a mask.
    if _has_axes(filled) and (any(first) or filled[0][1][-1]):
        return _on_axes(filled, wanted, mark, ledger)
    if len(rows) > _TALLEST * width or (len(rows) <= _TABLE_WIDTH and width > _TALLEST):
        raise ledger.error(
            top,
            f"{len(rows):,} rows of {width} may be a table or a map; head a table's columns "
            f"{wanted.columns}, with a point on each line, or give a map its axes",
        )
    check_first_row(sheet)
    width = _true_width(sheet)
    values = [
        value
        for line, cells in _true_rows(rows, width, ledger)
        for value in _numbers(line, cells[:width], mark, ledger)
    ]
    return on_square(values, width, wanted, ledger, top)


def _numbers(line: int, cells: list[str], mark: str | None, ledger: Ledger) -> list[Ratio | None]:
    try:
        return samples_in(cells, mark)
    except SpecError as error:
        raise ledger.error(line, f"{error}, or NaN; or give --lines") from None


def _has_axes(rows: list[_Row]) -> bool:
    """Whether the corner is a word, or is missing while the cells beside and under it are not."""
    if len(rows) < 2:
        return False
    (corner, beside, *_), (under, *_) = rows[0][1], rows[1][1]
    is_gap = is_missing(corner) and not is_missing(beside) and not is_missing(under)
    return is_gap or kind(corner) is Kind.WORD


def _on_axes(rows: list[_Row], wanted: Sought, mark: str | None, ledger: Ledger) -> Sampled:
    (top, first), used = rows[0], len(rows[0][1])
    while used > 1 and not any(cells[used - 1] for _, cells in rows):
        used -= 1
    body = [(line, _numbers(line, cells[:used], mark, ledger)) for line, cells in rows[1:]]
    xs = _axis([(top, x) for x in _numbers(top, first[1:used], mark, ledger)], ledger)
    ys = _axis([(line, found[0]) for line, found in body], ledger)
    across, down = ("y", "x") if re.match(r"x[^\\]*\\ ?y", first[0].casefold()) else ("x", "y")
    ledger.remarks.insert(
        0,
        f"read a map of {len(ys)} rows of {len(xs)}, with {across} from its first row and {down} "
        "from its first column",
    )
    values = [value for _, found in body for value in found[1:]]
    points = _on_grid(values, xs, ys, wanted, ledger, top)
    return points if across == "x" else points._replace(x=points.y, y=points.x)


def _true_rows(rows: list[_Row], width: int, ledger: Ledger) -> list[_Row]:
    """The rows of a map without axes, less blank ones at one end that keep it from being square."""
    filled, surplus = [any(cells) for _, cells in rows], len(rows) - width
    if not surplus or not any(filled):
        return rows
    above, below = filled.index(True), filled[::-1].index(True)
    if abs(above - below) == surplus:
        ledger.remarks.append(f"left out {counted(surplus, 'blank row')}, which makes it square")
        return rows[surplus:] if above > below else rows[:-surplus]
    if above != below:
        ledger.remarks.append("took the blank rows at its edge for part of the map")
    return rows


def _true_width(sheet: Sheet) -> int:
    """The columns of a map without axes. A blank last one may be each line's closing comma."""
    filled, width = [any(column) for column in sheet.columns], len(sheet.columns)
    if filled[-1] or not any(filled):
        return width
    has_nan = any(cell and is_missing(cell) for column in sheet.columns for cell in column)
    is_centred = filled.index(True) == filled[::-1].index(True)
    if not has_nan and (is_centred or width == sheet.height):
        sheet.ledger.remarks.append("took the blanks that end each line for a column")
        return width
    sheet.ledger.remarks.append("took the separator that ends each line for no column")
    return width - 1


def _axis(cells: Sequence[tuple[int, Ratio | None]], ledger: Ledger) -> list[Ratio]:
    """The coordinates, which must all be there and must rise or fall. Each comes with its line."""
    remedy = "correct it. If the map has no axes, give it some, since its corner holds no number"
    if lacking := [line for line, value in cells if value is None]:
        raise ledger.error(lacking[0], f"the map's axis lacks a number here; {remedy}")
    found = [value for _, value in cells if value]
    steps = [Fraction(*after) - Fraction(*before) for before, after in pairwise(found)]
    for (line, _), step in zip(cells[1:], steps, strict=True):
        if step * steps[0] <= 0:
            raise ledger.error(line, f"the map's axis neither rises nor falls here; {remedy}")
    return found


def on_square(
    values: list[Ratio | None], width: int, wanted: Sought, ledger: Ledger, line: int
) -> Sampled:
    """A map without axes, from its top row on. Its outer cells' centres lie on the square."""
    height = len(values) // width
    if min(width, height) < 2 or len(wanted.variables) < 2:
        raise ledger.error(
            line,
            f"a map has at least two rows and two columns, and is for a surface; write a table of "
            f"{wanted.columns}",
        )
    across, (bottom, top) = wanted.square
    xs, ys = (
        [(first + (last - first) * k / (count - 1)).as_integer_ratio() for k in range(count)]
        for (first, last), count in ((across, width), ((top, bottom), height))
    )
    ledger.remarks.insert(
        0,
        f"read a map of {height} rows of {width} without axes, so put its outer cells' centres on "
        f"x in {interval_text(across)} and y in {interval_text((bottom, top))}, with the first row "
        "at the top",
    )
    return _on_grid(values, xs, ys, wanted, ledger, line)


def _on_grid(
    values: list[Ratio | None],
    xs: list[Ratio],
    ys: list[Ratio],
    wanted: Sought,
    ledger: Ledger,
    line: int,
) -> Sampled:
    if wanted.runs > 1:
        raise ledger.error(
            line,
            f"this looks like a map, which holds no slopes; write a table headed {wanted.columns}",
        )
    return Sampled(xs * len(ys), [y for y in ys for _ in xs], [values])
