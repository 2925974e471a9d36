"""y = M x for a constant matrix, be it a whole conversion or one factor: unrolled, or by loops."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from ...code.analysis import length_of
from ...code.nodes import (
    INT,
    REAL,
    SIZE,
    ZERO,
    Assign,
    Block,
    Comment,
    Expr,
    Fixed,
    Function,
    Statement,
    Type,
    Var,
    fixed_point,
    least,
    lift,
    total,
)
from ...numeric import FixedFormat, Vector
from ...plan.kernels import Unrolled
from ...plan.layouts import ByColumns, ByRows
from ..frame import Frame, I, J
from ..stored_matrix import ROW, StoredMatrix


def unrolled(kernel: Unrolled, x: Sequence[Expr], y: Var) -> Block:
    """An assignment for each row, with the entries as literals. `x` has each input."""
    matrix, last = kernel.matrix, len(kernel.matrix) - 1
    even, odd = Var("even", REAL), Var("odd", REAL)

    def dot(row: Vector, first: int = 0, step: int = 1) -> Expr:
        cells = [(row[j], x[j]) for j in range(first, len(row), step) if row[j]]
        terms = _grouped(cells) if kernel.grouped else (entry * value for entry, value in cells)
        return total(terms) if cells else lift(Fraction())

    def shares_terms(i: int) -> bool:
        return kernel.mirrored and 2 * i < last and any(matrix[i][::2]) and any(matrix[i][1::2])

    body: list[Statement] = []
    if any(map(shares_terms, range(len(matrix)))):
        note = Comment("Rows i and n - i share their terms: M[n - i][j] = (-1)^j M[i][j].")
        body += note, even.declare(), odd.declare()
    for i, row in enumerate(matrix[: last // 2 + 1] if kernel.mirrored else matrix):
        if shares_terms(i):
            body += even.set(dot(row, 0, 2)), odd.set(dot(row, 1, 2))
            body += y[i].set(even + odd), y[last - i].set(even - odd)
        else:
            rows = sorted({i, last - i}) if kernel.mirrored else [i]
            body += (y[k].set(dot(matrix[k])) for k in rows)
    return tuple(body)


def _grouped(cells: list[tuple[Fraction, Expr]]) -> Iterator[Expr]:
    """One product for each run of entries that have the same magnitude."""
    for magnitude, group in groupby(cells, lambda cell: abs(cell[0])):
        run = sorted(group, key=lambda cell: cell[0] < 0)
        sign = 1 if run[0][0] > 0 else -1
        yield sign * magnitude * total(x if sign * entry > 0 else -x for entry, x in run)


def by_loops(
    stored: StoredMatrix, x: Var, y: Var, constant: Callable[[Expr], Expr] = lambda entry: entry
) -> Block:
    """A loop over the rows, with a sum for each. `x` and `y` must not overlap.

    `constant` makes a stored entry fit to be multiplied with the numbers in `x`.
    """
    layout, rows, columns = stored.layout, length_of(y), length_of(x)
    kind = x[I].type
    if isinstance(stored.format, FixedFormat):
        kind = fixed_point(2 * stored.format.bits)
    partial = Var("total", kind)

    def add(entry: Expr, j: Expr) -> Assign:
        return partial.add((constant(entry) if kind.real else entry.to(kind)) * x[j])

    setup: Block = ()
    if isinstance(layout, ByRows):
        row = stored.row(I)
        if row != I:
            setup, row = (ROW.declare(row),), ROW
        if layout.is_diagonal and kind.real:
            return (I.over(rows).do(*setup, y[I].set(constant(stored.values[row]) * x[I])),)
        terms = (
            _along_band(stored, row, columns, add)
            if layout.is_banded
            else _listed(stored, row, columns, add)
        )
    else:
        terms = _down_columns(stored, columns, add)
    result = partial if kind.real else _saturated(stored.frame, kind)(partial)
    return (I.over(rows).do(*setup, partial.declare(0), *terms, y[I].set(result)),)


_Add = Callable[[Expr, Expr], Assign]
"""Adds an entry times the input at a column to the row's sum."""


def _down_columns(stored: StoredMatrix, columns: Expr, add: _Add) -> Block:
    """The terms of row i of a dense table, less those that its shape makes zero."""
    assert isinstance(stored.layout, ByColumns)
    shape = stored.layout.shape
    first = I if shape.below == 0 else I % 2 if shape.chequered else ZERO
    stop = columns
    if shape.above == 0:
        stop = least(I + 1, columns) if stored.frame.problem.runtime else I + 1
    return (J.over(first, stop, 2 if shape.chequered else 1).do(add(stored.columns[J][I], J)),)


def _along_band(stored: StoredMatrix, row: Expr, columns: Expr, add: _Add) -> Block:
    first, length, start = Var("first"), Var("length"), Var("start", SIZE)
    # A nested table's row may run past the corner. For any other, this shows a compiler that no
    # more of x is read than has been set, which it cannot tell from the stored lengths.
    stop = least(length, columns - first) if stored.frame.problem.runtime else length
    return (
        start.declare(stored.starts[row]),
        *map(Var.declare, (first, length), stored.band(row)),
        J.over(stop).do(add(stored.values[start + J], first + J)),
    )


def _listed(stored: StoredMatrix, row: Expr, columns: Expr, add: _Add) -> Block:
    t, starts, indices = Var("t", SIZE), stored.starts, stored.indices
    in_corner = indices[t].to(INT) < columns if stored.table.nested else None
    each = add(stored.values[t], indices[t])
    return (t.over(starts[row], starts[row + 1], provided=in_corner).do(each),)


def _saturated(frame: Frame, wide: Type) -> Function:
    doc = "A sum of products, rounded to nearest and saturated."
    body, result = Fixed("rounding:saturated"), Var("value", frame.number)
    return Function("saturated", doc, (Var("sum", wide),), body, result, helper=True)
