"""y = M @ x, for a stage whose matrix no argument changes."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, groupby

from ...code.nodes import (
    INT,
    REAL,
    ZERO,
    Array,
    Block,
    Expr,
    Statement,
    Table,
    Var,
    integer,
    least,
    lift,
    total,
)
from ...derive.maps.polar import Mixing
from ...derive.maps.stages import Stored
from ...numeric import shortened
from ..frame import I, J, M, N
from ..quantities import STEP

_STRAIGHT_ENTRIES, _STRAIGHT_SCATTERED = 150, 200
_IRRATIONAL_BITS = 64


def banded(stage: Stored, x: Var, y: Var, rows: Expr, columns: Expr) -> Iterator[Statement]:
    table = stage.table
    blocks = table.blocks
    if table.irrational:  # to the bits that results in floating point can show
        blocks = {
            w: [[shortened(v, _IRRATIONAL_BITS) for v in row] for row in m]
            for w, m in blocks.items()
        }
    if not table.problem.runtime and table.count <= _STRAIGHT_ENTRIES:
        for i, line in enumerate(blocks[table.problem.largest]):
            terms = [value * x[j] for j, value in enumerate(line) if value]
            yield y[i].set(total(terms) if terms else lift(Fraction()))
        return
    bands = [_band(row) for block in blocks.values() for row in block]
    name, row = stage.purpose, _first_row(stage) + I
    doc = "Row by row, from the first entry that is not zero to the last."
    values = Table(f"{name}_entries", doc, Array(REAL), [("", band) for _, band in bands if band])
    places = [i for block in blocks.values() for i in range(len(block))]
    if all(len(band) == 1 and first == i for (first, band), i in zip(bands, places, strict=True)):
        diagonal = Table.of(f"{name}_diagonal", "The diagonal.", REAL, values.items)
        yield I.over(rows).do(y[I].set(diagonal[row] * x[I]))
        return
    offsets = list(accumulate((len(band) for _, band in bands), initial=0))
    starts = _integers(f"{name}_starts", "Where each row begins, and the last ends.", offsets)
    firsts = _integers(f"{name}_firsts", "The column at which it does.", [f for f, _ in bands])
    first, length, partial = Var("first"), Var("length"), Var("sum", REAL)
    stop = least(length, columns - first) if table.nested else length
    yield I.over(rows).do(
        first.declare(firsts[row].to(INT)),
        length.declare((starts[row + 1] - starts[row]).to(INT)),
        partial.declare(0),
        J.over(stop).do(partial.add(values[starts[row] + J] * x[first + J])),
        y[I].set(partial),
    )


def _first_row(stage: Stored) -> Expr:
    """Of the window's block, among the rows of all blocks."""
    table, width = stage.table, stage.table.problem.degrees[-1] + 1
    if not table.keys:
        return ZERO
    weights = {"n": width if len(table.keys) > 1 else 1, "m": 1}
    rows = accumulate(map(len, table.blocks.values()), initial=0)
    places = (sum(weights[key] * getattr(w, key) for key in table.keys) for w in table.blocks)
    found = dict(zip(places, rows, strict=False))
    listed = [found.get(place, 0) for place in range(max(found) + 1)]
    doc = f"The row at which the matrix for each {' and '.join(table.keys)} begins."
    place = total(weights[key] * {"n": N, "m": M}[key] for key in table.keys)
    return _integers(f"{stage.purpose}_blocks", doc, listed)[place]


def _band(row: list[Fraction]) -> tuple[int, list[Fraction]]:
    used = [j for j, value in enumerate(row) if value]
    return (used[0], row[used[0] : used[-1] + 1]) if used else (0, [])


def _integers(name: str, doc: str, values: list[int]) -> Table:
    return Table.of(name, doc, integer(16 if max(values) < 2**15 else 32), values)


def scattered(stage: Mixing, name: str, x: Var, y: Var) -> Block:
    rows = stage.entries
    if sum(map(len, rows)) <= _STRAIGHT_SCATTERED:
        return tuple(y[i].set(_straight(row, x)) for i, row in enumerate(rows))
    offsets = list(accumulate(map(len, rows), initial=0))
    index = integer(16 if offsets[-1] < 2**15 else 32)
    entries = [value for row in rows for value in row.values()]
    values = Table.of(f"{name}_entries", "The nonzero entries, row by row.", REAL, entries)
    places = Table.of(f"{name}_places", "Their columns.", index, [j for row in rows for j in row])
    starts = Table.of(f"{name}_starts", "Where each row begins, and the last ends.", index, offsets)
    partial, k = Var("sum", REAL), Var("k", index if index.bytes > 2 else STEP.type)
    each = k.over(starts[I], starts[I + 1]).do(partial.add(values[k] * x[places[k]]))
    return (I.over(len(rows)).do(partial.declare(0), each, y[I].set(partial)),)


def _straight(row: dict[int, Fraction], x: Var) -> Expr:
    """Neighbours of one magnitude share their multiplication."""
    terms = []
    for size, group in groupby(row.items(), lambda cell: abs(cell[1])):
        cells = sorted(group, key=lambda cell: cell[1] < 0)
        sign = 1 if cells[0][1] > 0 else -1
        terms.append(sign * size * total(x[j] if sign * v > 0 else -x[j] for j, v in cells))
    return total(terms) if terms else lift(Fraction())
