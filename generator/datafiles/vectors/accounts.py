"""What becomes of the cells that are in no vector: they are carried, reported or refused."""

import re

from ...spec.model import Curves, Problem
from ..formats import Sheet
from ..formats.cells import ERROR, Kind, kind
from ..formats.labels import label
from .keys import names_data, numbers_rows
from .layout import Layout
from .placing import listed

_SCALE = re.compile(
    r"\b10(?:\^|\*\*)\S+|(?<![\w.])\d[\d.]*e[-+]?\d+|(?:\bx|[*\u00d7/]) ?10+\b", re.I
)
_NAMES = re.compile(r"note|comment|remark|descr|name|label|id\b|run|serial", re.IGNORECASE)


def account_for(layout: Layout, problem: Problem) -> None:
    table, remarks = layout.table, layout.table.ledger.remarks
    table.check_unread(layout.columns)
    _check_labels(layout)
    high_to_low = isinstance(problem, Curves) and problem.source.high_to_low
    if layout.by_rows and not table.header and not high_to_low:
        _check_line_above(table)
    kept = {*layout.columns, *layout.keys, *(layout.carried if layout.by_rows else ())}
    left_out = []
    for column in sorted(set(range(len(table.columns))) - kept):
        if not layout.by_rows and not layout.labels and column < min(layout.columns):
            _check_captions(table, column, high_to_low)
        cells = [table.heading(column), *table.columns[column]]
        if cell := next((cell for cell in cells if re.search(r"\d", cell)), None):
            left_out.append(f"{table.title(column)} (with {cell[:40]!r})")
    if left_out:
        remarks.append(f"left out column{'s' if len(left_out) > 1 else ''} {listed(left_out)}")
    if layout.carried:
        remarks.append(f"carried {listed([repr(heading[:40]) for heading in layout.headings])}")
    for name, column in layout.arguments.items():
        remarks.append(f"took {name} from column {table.title(column)}")


def _check_labels(layout: Layout) -> None:
    """A number in a label's remark is reported, and a label that is damaged is not carried."""
    table, found = layout.table, [(text, own) for text in layout.labels if (own := label(text))]
    if len({tuple(_SCALE.findall(own.rest)) for _, own in found}) > 1:
        text = next(text for text, own in found if _SCALE.search(own.rest))
        raise table.error(f"{text[:40]!r} has a factor that other labels lack; apply it")
    rests = [*(own.rest for _, own in found), *map(table.heading, layout.keys)]
    if numbered := dict.fromkeys(repr(rest[:40]) for rest in rests if re.search(r"\d", rest)):
        table.ledger.remarks.append(f"did not apply {listed(list(numbered))} in the labels")
    known = {(own.name.casefold(), own.number) for _, own in found}
    names = "|".join(map(re.escape, {name for name, _ in known}))
    begins = re.compile(rf"({names})(?:\^?(\d{{1,6}})(?![\d.])|[\^?#\d])")
    if found:
        for at, heading in zip(layout.carried, layout.headings, strict=True):
            begun = None if label(heading) else begins.match(heading.casefold())
            if re.fullmatch(ERROR, heading) or (
                begun and (begun[1], int(begun[2] or -1)) not in known
            ):
                fault = f"{heading[:40]!r} looks like a damaged label; correct or rename it"
                raise table.error(fault, None if layout.by_rows else at)


def _check_line_above(table: Sheet) -> None:
    """Rows are not read by position under what is left of a header that counts downward."""
    line = table.lines[0] - 1
    words = re.findall(r"[^\s,;]+", table.ledger.lines[line - 1]) if line else []
    found = [own for own in map(label, words) if own]
    is_header = len(words) == len(table.columns) and len({own.name for own in found}) == 1
    if is_header and found != sorted(found):
        raise table.ledger.error(line, "these labels do not fit the columns; give each one label")


def _check_captions(table: Sheet, column: int, high_to_low: bool) -> None:
    """The column stands before one that is read from top to bottom, and may say otherwise."""
    cells, heading = table.columns[column], table.heading(column)
    if _NAMES.match(heading):
        return
    if numbers_rows(table, column) and column in table.numeric:
        table.refuse_words([column])
    kinds = list(map(kind, cells))
    has_gaps = not heading and Kind.EMPTY in kinds and Kind.WORD in kinds[1:]
    if Kind.WORD in kinds and (Kind.NUMBER in kinds or has_gaps):
        row = kinds.index(Kind.WORD)
        raise table.error(
            f"{cells[row][:40]!r} is a caption that other rows lack; name the lines of the data "
            "with --lines, or head this column `name`",
            row,
        )
    found = (re.findall(r"\d{1,6}", cell) for cell in cells if not re.match(ERROR, cell))
    counts = [int(own[0]) for own in found if len(own) == 1]
    are_terms = len(set(counts)) == len(counts) and max(counts, default=0) <= table.height
    if are_terms and not names_data(heading) and counts != sorted(counts) and not high_to_low:
        raise table.error(
            f"the numbers in column {table.title(column)} may say which terms these are; label the "
            "rows c0, c1, ..., or head that column `name` to read from top to bottom"
        )
