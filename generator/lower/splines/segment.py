"""One segment of a spline, from its n + 1 control points and the 2n + 2 knots around it.

The weights depend on the knots alone, so they are computed once for all dimensions.
`accuracy/proofs/spline.py` counts the roundings of this very code.
"""

from collections.abc import Iterator
from fractions import Fraction

from ...code.nodes import (
    REAL,
    SIZE,
    Array,
    Block,
    Comment,
    Constant,
    Expr,
    Function,
    Statement,
    Value,
    Var,
    lift,
    real,
    select,
)
from ...code.simplify import closure
from ...plan.kernels import Unrolled, over_factor
from ...plan.layouts import ByRows
from ...plan.spline import SplineModule
from ..frame import Frame, I, N
from ..products.constant_matrix import by_loops, unrolled
from ..stored_matrix import StoredMatrix

DIMENSION = Var("dimension", SIZE)
_D, _R, _W, _ONE = Var("d", SIZE), Var("r"), Var("w", REAL), Fraction(1)


class SegmentCode:
    def __init__(self, module: SplineModule) -> None:
        self.module, self.spline = module, (spline := module.spline)
        self.frame = frame = Frame(spline)
        self.n, self.order = frame.n, spline.derivative
        self.degree = self.n - self.order
        """That of the result."""
        self.top = frame.max_degree if spline.runtime else self.n
        self.most = spline.largest.n - self.order
        """The largest value of `degree`."""
        self.room = Constant("SEGMENT_SIZE", module.constants["SEGMENT_SIZE"])
        self.size = self.degree + 1 if spline.runtime else self.room
        """The coefficients of a segment."""
        self.t = Var("t", Array(REAL, 2 * self.n + 2, writable=False))
        self.c = Var("c", Array(REAL, self.n + 1, self.top + 1))
        self.a, self.b = self.t[self.n], self.t[self.n + 1]
        self.input = Var("input", Array(REAL, writable=False))
        self.output = Var("output", Array(REAL, self.size * DIMENSION))

    def function(self) -> Function:
        c, by_differences = self.c, self.module.bound.by_differences
        rates, differences = self._derivatives(by_differences)
        weights, rest = self._powers(rates) if by_differences else self._through_bezier()
        load = I.over(self.n + 1).do(c[I].set(self.input[I * DIMENSION + _D]))
        each = c.declare(), load, *differences, *rest
        body = (*self._rates(rates, by_differences), *weights, _D.over(DIMENSION).do(*each))
        doc = (
            "The segment from t[n] to t[n + 1], given the 2n + 2 knots t around it and its n + 1 "
            "control points. The weights are the same in every dimension."
        )
        context = N, self.t  # the lowest degrees need no knots
        return closure("segment", doc, context, (DIMENSION, self.input), body, result=self.output)

    def _triangle(self, name: str, rows: tuple[Value, Value], more: int) -> Var:
        """An array of so many rows, now and at most, with `more` columns than n."""
        return Var(name, Array(Array(REAL, self.n + more, self.top + more), *rows))

    def _store(self, position: Value, value: Expr) -> Statement:
        return self.output[position * DIMENSION + _D].set(value)

    def _derivatives(self, all_orders: bool) -> tuple[Var, Block]:
        """The array of the rates, and the statements that take the derivative that is asked for."""
        rows = (self.n, self.top) if all_orders else (self.order, self.order)
        rates = self._triangle("rates", rows, 0)
        if not self.order:
            return rates, ()
        note = Comment("The derivative is a spline too. These are its control points.")
        if self.order == 1:
            return rates, (note, self._differences(rates, lift(0)))
        return rates, (note, _R.over(self.order).do(self._differences(rates, _R)))

    def _differences(self, rates: Var, r: Expr) -> Statement:
        c = self.c
        return I.over(self.n - r).do(c[I].set(rates[r][I] * (c[I + 1] - c[I])))

    def _rates(self, rates: Var, all_orders: bool) -> Block:
        n, t, order = self.n, self.t, self.order
        if not (self.spline.largest.n if all_orders else order):
            return ()
        distance: Expr = t[I + n + 1] - t[I + _R + 1]
        note = "Derivative r + 1 has the control points rates[r][i] * (c[i + 1] - c[i])."
        if all_orders:
            count = select(_R < order, 1, _R + (1 - order)) if order else _R + 1
            distance = real(count) * distance
            note += " The rates also divide by the factorials of Taylor's series."
        fill = I.over(n - _R).do(rates[_R][I].set(real(n - _R) / distance))
        return Comment(note), rates.declare(), _R.over(n if all_orders else order).do(fill)

    def _powers(self, rates: Var) -> tuple[Block, Block]:
        """The weights and the statements for Taylor's coefficients at the segment's left end.

        Differences of the control points keep their digits in a narrow segment. Those of its
        Bezier points would not.
        """
        n, t, degree, c, total = self.n, self.t, self.degree, self.c, Var("total", REAL)
        more, low = 1 - self.order, t[n + 1 - _R + I]
        values = self._triangle("values", (degree + 1, self.top + more), more)
        lower = values[_R - 1][I]
        each = (
            _W.declare((self.a - low) / (t[n + 1 + I] - low)),
            values[_R][I].add((_ONE - _W) * lower),
            values[_R][I + 1].set(_W * lower),
        )
        row = _R.over(1, degree + 1).do(values[_R][0].set(Fraction()), I.over(_R).do(*each))
        weights = (
            Comment("values[r] = the B-splines of degree r at t[n], by Cox and de Boor's rule."),
            values.declare(),
            values[0][0].set(_ONE),
            *([row] if self.most else []),
        )
        position = degree - _R if self.spline.target.high_to_low else _R
        coefficient = (
            total.declare(0),
            I.over(degree + 1 - _R).do(total.add(values[degree - _R][I] * c[I])),
            self._store(position, total),
            *([self._differences(rates, _R + self.order)] if self.most else []),
        )
        note = Comment("The coefficient of power r is derivative r at t[n], over r factorial.")
        return weights, (note, _R.over(degree + 1).do(*coefficient))

    def _through_bezier(self) -> tuple[Block, Block]:
        """The weights and the statements that insert both ends, and then lead to the target."""
        n, t, degree, c, a = self.n, self.t, self.degree, self.c, self.a
        if self.most < 2:  # the control points are the Bezier points
            return tuple(self._widths()), tuple(self._to_target())
        more = -1 - self.order
        steps, room = degree - 1, self.top + more
        left, right = (
            self._triangle("left", (steps, room), more),
            Var("right", Array(REAL, steps, room)),
        )
        low = t[I + _R + (self.order + 1)]
        share = left[_R][I].set((a - low) / (t[I + n + 1] - low))
        weights = (
            Comment("The weights of knot insertion, for the left end and for the right one."),
            left.declare(),
            right.declare(),
            _R.over(steps).do(
                I.over(steps - _R).do(share), right[_R].set((self.b - a) / (t[n + 2 + _R] - a))
            ),
        )
        forward = _W.declare(left[_R][I]), c[I].set((_ONE - _W) * c[I] + _W * c[I + 1])
        back = _W.declare(right[I - _R - 2]), c[I].set((_ONE - _W) * c[I - 1] + _W * c[I])
        insertion = (
            Comment("Each end is inserted until the control points are the Bezier points."),
            _R.over(steps).do(I.over(steps - _R).do(*forward)),
            _R.over(steps).do(I.over(degree, _R + 1, -1).do(*back)),
        )
        return (*weights, *self._widths()), (*insertion, *self._to_target())

    @property
    def _exponents(self) -> list[int]:
        """The powers of the width that divide the table's results. Only a fixed degree has any."""
        return [power - self.order for power in self.module.powers(self.spline.largest.n)]

    def _widths(self) -> Iterator[Statement]:
        for power in range(1, min(max(self._exponents), self.most) + 1):
            yield _width(power).declare(
                _width(power - 1) * _width(1) if power > 1 else self.b - self.a
            )

    def _to_target(self) -> Iterator[Statement]:
        table, result = self.module.table, self.c
        if table:
            points = Var("x", Array(REAL, self.degree + 1, self.top + 1, writable=False))
            y = Var("y", Array(REAL, self.size, self.room))
            if isinstance(kernel := over_factor(table, None), Unrolled):
                body = unrolled(
                    Unrolled(kernel.matrix, False), [points[j] for j in range(self.most + 1)], y
                )
            else:
                body = by_loops(
                    StoredMatrix(self.frame, ByRows(table), None, "to_target", "C"), points, y
                )
            doc = "y = C @ x, where the constant C leads from Bezier points to the target basis."
            to_target = self.frame.function("to_target", doc, (points,), body, result=y)
            yield y.declare(to_target(self.c))
            result = y
        if not any(self._exponents):
            yield I.over(self.size).do(self._store(I, result[I]))
            return
        for i, power in enumerate(self._exponents):
            yield self._store(i, result[i] / _width(power) if 0 < power <= self.most else result[i])


def _width(power: int) -> Var:
    return Var("width" if power == 1 else f"width{power}", REAL)
