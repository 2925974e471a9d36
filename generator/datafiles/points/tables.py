"""A table with a point on each line."""

import re

from ...errors import SpecError
from ...text import counted, listed
from ..formats import Options, Sheet
from ..formats.cells import Ratio, is_missing, ratios
from ..formats.labels import bare
from .cloud import Sampled, Sought, check_first_row, samples_in

_WEIGHT = re.compile(r"weights?|wt|wgt")
"""Not `w`, which is also a wavefront's letter."""


def of_table(table: Sheet, wanted: Sought, options: Options) -> Sampled:
    axes, samples, weights = _columns(table, wanted, options)
    read = [*axes, *samples, *weights]
    for row, lacking in table.short.items():
        if len(table.columns) - lacking <= max(read):
            raise table.error(
                "this row has fewer cells than the others; write NaN for a missing sample", row
            )
    table.check_unread(read)
    check_first_row(table)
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
    found = Sampled(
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
    table: Sheet, wanted: Sought, options: Options
) -> tuple[list[int], list[int], list[int]]:
    """The columns of the coordinates, of the samples, and of any weights."""
    words = [bare(table.heading(c)).casefold() for c in range(len(table.columns))]
    for name in wanted.variables:
        if words.count(name) > 1:
            raise table.error(f"several columns are headed {name}; keep one")
    count, needed = len(wanted.variables), len(wanted.variables) + wanted.runs
    picked = [c for text in options.columns for c in table.picked(text)]
    # pandas writes its index first, under no heading.
    free = [c for c in table.numeric if c not in picked and (c or words[0] or not table.header)]
    # A load cell's curve has a weight for its value.
    weights = [c for c in free if _WEIGHT.fullmatch(words[c]) and len(free + picked) > needed]
    free = [c for c in free if c not in weights]
    if len(picked) == needed and options.columns[1:] and not weights[1:]:
        return picked[:count], picked[count:], weights
    among = picked if len(picked) == needed else free
    axes = table.by_axis(among, wanted.variables) if len(among) >= count else []
    samples = [c for c in picked or free if c not in axes]
    if not axes or len(samples) != wanted.runs or weights[1:]:
        raise table.error(
            f"found {counted(len(free + picked), 'column')} of numbers, but the fit takes "
            f"{wanted.columns}; pick the samples with --column, and head any weights `weight`"
        )
    if wanted.runs > 1 and not options.columns[1:]:
        samples = table.by_axis(samples, wanted.variables, slopes=True)
    return axes, samples, weights
