"""The converted vectors as text: a column, CSV or JSON."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, pairwise, repeat

from ...errors import SpecError
from ...numeric import DOUBLE
from ...spec.model import PowerSurface, Problem, ZernikeSurface
from ..formats.cells import Kind, kind
from .layout import Layout

Results = Iterable[Sequence[Sequence[str]]]
"""For each record, its converted vectors."""

_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def written(results: Results, layout: Layout, problem: Problem, style: str, exact: bool) -> str:
    vectors = chain.from_iterable(results)
    if style == "json":
        rows = (json.dumps(v) if exact else f"[{', '.join(v)}]" for v in vectors)
        return "[" + ",\n ".join(rows) + "]\n"
    if style == "text" and problem.is_spline:
        return _by_segments(results, layout, problem.breaks, exact)
    if style == "text" and len(layout.records) == len(layout.vectors) == 1 and not layout.carried:
        return "".join(f"{value}\n" for vector in vectors for value in vector)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if layout.table.header:
        writer.writerow(map(_inert, [*layout.headings, *_labels(layout.names, problem)]))
    cells = [map(_inert, column) for column in layout.carried_cells()]
    carried = zip(*cells, strict=True) if cells else repeat(())
    for record, kept in zip(results, carried, strict=False):
        line = ",".join(row := list(chain(kept, *record)))
        if line.count(",") >= len(row) or '"' in line or "\n" in line or "\r" in line:
            writer.writerow(row)
        else:  # nothing needs quotes, which the writer is slow to find out
            text.write(line + "\n")
    return text.getvalue()


def _by_segments(results: Results, layout: Layout, breaks: Sequence[Fraction], exact: bool) -> str:
    """A line for each segment, after its two ends, and a blank line between two vectors.

    Cells that are carried stand first, and the line is then one of CSV.
    """
    if not exact and max(map(abs, breaks)) > DOUBLE.largest:
        raise SpecError("a knot is too large for a float; use --exact")
    ends = [str(end) if exact else repr(float(end)) for end in breaks]
    cells = [list(map(_inert, column)) for column in layout.carried_cells()]
    blocks = []
    for at, record in enumerate(results):
        for vector in record:
            text, size = io.StringIO(), len(vector) // (len(ends) - 1)
            writer = csv.writer(text, delimiter="," if cells else " ", lineterminator="\n")
            for k, pair in enumerate(pairwise(ends)):
                kept = (column[at] for column in cells)
                writer.writerow([*kept, *pair, *vector[k * size : (k + 1) * size]])
            blocks.append(text.getvalue())
    return "\n".join(blocks)


def _inert(cell: str) -> str:
    """Text that a spreadsheet would run as a formula gets the apostrophe that stops it."""
    is_formula = cell.lstrip().startswith(_FORMULA) or cell.startswith(_FORMULA)
    return f"'{cell}" if is_formula and (kind(cell) is not Kind.NUMBER or "/" in cell) else cell


def _labels(names: list[str], problem: Problem) -> list[str]:
    """The labels of the output, chosen so that it reads back as the opposite conversion's input."""
    target, size = problem.target, problem.shape(problem.largest)[0]
    numbers = target.numbers if isinstance(target, ZernikeSurface) else range(size)
    if len(names) == 1:
        if isinstance(target, PowerSurface):
            return target.labels
        names = ["Z" if isinstance(target, ZernikeSurface) else "c"]
    return [f"{name}{number}" for name in names for number in numbers]
