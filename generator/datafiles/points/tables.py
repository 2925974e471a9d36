"""A table with a point on each line."""

import re

from ...errors import SpecError
from ...text import counted, listed
from ..formats import Options, Sheet
from ..formats.cells import Ratio, ratios
from ..formats.labels import bare
from .cloud import Points, Wanted, is_missing, samples_in

_WEIGHT = re.compile(r"weights?|wt|wgt")
_SHORT_WEIGHT = "w"
"""It is also a wavefront's letter, so it heads the weights only beside other samples."""


def of_table(table: Sheet, wanted: Wanted, options: Options) -> Points:
    axes, samples, weights = _columns(table, wanted, options)
    read = [*axes, *samples, *weights]
    for row, lacking in table.short.items():
        if len(table.columns) - lacking <= max(read):
            raise table.error(
                "this row has fewer cells than the others; write NaN for a missing sample", row
            )
    table.check_unread(read)
    cell = table.reader(read, options.mark)

    def numbers(column: int, may_lack: bool) -> list[Ratio | None]:
        cells = table.columns[column]
        try:
            if may_lack:
                return samples_in(cells, options.mark)
            return list(zip(*ratios(cells, options.mark), strict=True))
        except SpecError:
            for row, text in enumerate(cells):  # for an error that names the cell
                if not (may_lack and is_missing(text)):
                    cell(row, column)
            raise

    x, *others = ([n for n in numbers(column, False) if n] for column in (*axes, *weights))
    found = Points(
        x,
        others[0] if axes[1:] else [(0, 1)] * len(x),
        [numbers(column, True) for column in samples],
        others[-1] if weights else None,
    )
    for row, (weight, _) in enumerate(found.weights or ()):
        if weight < 0:
            raise table.error("this weight is negative; write 0 to leave the point out", row)
    names = [*wanted.variables, *(["dp/dx", "dp/dy"] if wanted.runs > 1 else ["the value"])]
    taken = zip(read, [*names, "the weight"], strict=False)
    remarks = [f"took {listed([f'column {table.title(c)} as {name}' for c, name in taken])}"]
    if others_left := [table.title(c) for c in range(len(table.columns)) if c not in read]:
        remarks.append(f"left out column{'s' if others_left[1:] else ''} {listed(others_left)}")
    table.ledger.remarks[:0] = remarks
    return found


def _columns(
    table: Sheet, wanted: Wanted, options: Options
) -> tuple[list[int], list[int], list[int]]:
    """The columns of the coordinates, of the samples, and of any weights."""
    words = [bare(table.heading(c)).casefold() for c in range(len(table.columns))]
    count, picked = (
        len(wanted.variables),
        [c for text in options.columns for c in table.picked(text)],
    )
    for name in wanted.variables:
        if words.count(name) > 1:
            raise table.error(f"several columns are headed {name}; keep one")
    axes = [words.index(name) for name in wanted.variables if name in words]
    weights = [c for c, word in enumerate(words) if _WEIGHT.fullmatch(word) and c not in picked]
    rest = picked or [c for c in table.numeric if c not in weights]
    if len(rest) > count + wanted.runs and _SHORT_WEIGHT in words and not (weights or picked):
        weights = [words.index(_SHORT_WEIGHT)]
        rest = [c for c in rest if c not in weights]
    if len(picked) == count + wanted.runs:
        axes = picked[:count]
    elif len(axes) < count:
        unpicked = [c for c in table.numeric if c not in (*picked, *weights)]
        axes = _x_first(unpicked[:count], words)
    samples = [c for c in rest if c not in axes]
    if len(axes) != count or len(samples) != wanted.runs or weights[1:]:
        raise table.error(
            f"found {counted(len(table.numeric), 'column')} of numbers, but the fit takes "
            f"{wanted.columns}; head them so, and any weights `weight`, or pick them with --column"
        )
    return axes, samples if picked else _x_first(samples, words), weights


def _x_first(columns: list[int], words: list[str]) -> list[int]:
    """The columns in the file's order, unless two headings such as sy and sx say otherwise."""
    letters = [{"x", "y"}.intersection(words[c].replace("pixel", "")) for c in columns]
    return columns[::-1] if letters == [{"y"}, {"x"}] else columns
