"""A spline's segment by knot insertion, which gives its Bezier points, and any table after that."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...code.nodes import (
    REAL,
    SIZE,
    Array,
    Block,
    Comment,
    Expr,
    Function,
    Statement,
    Var,
    lift,
    real,
)
from ...derive.maps.dense import Dense
from ...plan.kernels import Unrolled, over_factor
from ...plan.layouts import ByRows
from ..frame import I
from ..products.constant_matrix import by_loops, unrolled
from ..stored_matrix import StoredMatrix
from .segment import AXIS, DIMENSION, LEVEL, REST, WEIGHT, Segment

_AT = Var("at", SIZE)


class _Points(NamedTuple):
    """Where a step finds point i, or with an offset its neighbour, along one axis."""

    given: Callable[[int], Expr]
    held: Callable[[int], Expr]
    on_axes: Callable[[Statement], Statement]
    """Does a statement for each axis that is worked on at once."""


def by_insertion(segment: Segment) -> Block:
    """Where the output has room for the points, they are changed in it, all axes at a time.

    Each weight is then computed only once. Otherwise an array holds one axis after the other.
    """
    if segment.module.table is None and segment.order <= 1:
        points = _Points(
            lambda offset: segment.input[_AT + offset * DIMENSION],
            lambda offset: segment.output[_AT + offset * DIMENSION],
            lambda each: AXIS.over(DIMENSION).do(_AT.declare(I * DIMENSION + AXIS), each),
        )
        return tuple(_to_bezier(segment, points))
    fewer = min(segment.order, 1)
    c = Var("c", Array(REAL, segment.n + 1 - fewer, segment.top + 1 - fewer))
    points = _Points(
        lambda offset: segment.given(I + offset), lambda offset: c[I + offset], lambda each: each
    )
    steps = *_to_bezier(segment, points), *_stored(segment, c)
    return *_widths(segment), c.declare(0), AXIS.over(DIMENSION).do(*steps)


def _to_bezier(segment: Segment, points: _Points) -> Iterator[Statement]:
    given, c, on_axes = points
    n, t, degree, order = segment.n, segment.t, segment.degree, segment.order
    a, b = t[n], t[n + 1]

    def differences(r: Expr, before: Callable[[int], Expr]) -> Statement:
        rate = Var("rate", REAL)
        each = on_axes(c(0).set(rate * (before(1) - before(0))))
        return I.over(n - r).do(rate.declare(real(n - r) / (t[I + n + 1] - t[I + r + 1])), each)

    if order:
        yield Comment("The derivative is a spline too. These are its control points.")
        yield differences(lift(0), given)
    else:
        yield I.over(n + 1).do(on_axes(c(0).set(given(0))))
    if order > 1:
        yield LEVEL.over(1, order).do(differences(LEVEL, c))
    if segment.most < 2:  # the control points are the Bezier points
        return
    low = t[I + LEVEL + order]
    yield Comment("Insert the left end until the first point lies on the curve.")
    yield LEVEL.over(1, degree).do(
        I.over(degree - LEVEL).do(
            WEIGHT.declare((a - low) / (t[I + n + 1] - low)),
            on_axes(c(0).set(REST * c(0) + WEIGHT * c(1))),
        )
    )
    yield Comment("Insert the right end likewise, which leaves the Bezier points.")
    yield LEVEL.over(1, degree).do(
        I.over(degree, LEVEL, -1).do(
            WEIGHT.declare((b - a) / (t[n + I - LEVEL + 1] - a)),
            on_axes(c(0).set(REST * c(-1) + WEIGHT * c(0))),
        )
    )


def _exponents(segment: Segment) -> list[int]:
    """The power of the width that divides each coefficient. Only a fixed degree has any above 0.

    A derivative past the degree is zero, and needs no division.
    """
    powers = (power - segment.order for power in segment.module.powers(segment.spline.largest.n))
    return [power if power <= segment.most else 0 for power in powers]


def _width(power: int) -> Var:
    return Var("width" if power == 1 else f"width{power}", REAL)


def _widths(segment: Segment) -> Iterator[Statement]:
    yield _width(1).declare(segment.t[segment.n + 1] - segment.t[segment.n])
    for power in range(2, max(_exponents(segment)) + 1):
        yield _width(power).declare(_width(power - 1) * _width(1))


def _stored(segment: Segment, c: Var) -> Iterator[Statement]:
    """The statements that lead from the Bezier points in c to the output."""
    y, exponents = c, _exponents(segment)
    if table := segment.module.table:
        y = Var("y", Array(REAL, segment.size, segment.room))
        yield y.declare(_to_target(segment, table, y)(c))
    if not any(exponents):
        yield I.over(segment.size).do(segment.result(I).set(y[I]))
        return
    for i, power in enumerate(exponents):
        yield segment.result(i).set(y[i] / _width(power) if power else y[i])


def _to_target(segment: Segment, table: Dense, y: Var) -> Function:
    x = Var("x", Array(REAL, segment.degree + 1, writable=False))
    if isinstance(kernel := over_factor(table, None), Unrolled):
        plain = Unrolled(kernel.matrix, mirrored=False)
        body = unrolled(plain, [x[j] for j in range(segment.most + 1)], y)
    else:
        body = by_loops(StoredMatrix(segment.frame, ByRows(table), None, "to_target", "C"), x, y)
    doc = "y = C @ x, where the constant C leads from Bezier points to the target basis."
    return segment.frame.function("to_target", doc, (x,), body, result=y)
