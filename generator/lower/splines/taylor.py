"""A spline's segment in powers: its derivatives at the left end, over their factorials.

Each comes from differences of the control points, which keep their digits in a narrow segment.
Differences of its Bezier points would not.
"""

from fractions import Fraction

from ...code.nodes import REAL, Array, Block, Comment, Expr, Statement, Var, least, lift, real
from ..frame import I
from .segment import AXIS, DIMENSION, LEVEL, REST, WEIGHT, Segment


def by_differences(segment: Segment) -> Block:
    """The weights depend on the knots alone, so they are computed once for all axes."""
    n, top, degree, order = segment.n, segment.top, segment.degree, segment.order
    c, total = Var("c", Array(REAL, n + 1, top + 1)), Var("total", REAL)
    rates = Var("rates", Array(Array(REAL, n, top), n, top))
    values = Var("values", Array(Array(REAL, degree + 1, segment.room), degree + 1, segment.room))

    def differences(r: Expr) -> Statement:
        return I.over(n - r).do(c[I].set(rates[r][I] * (c[I + 1] - c[I])))

    each: list[Statement] = [c.declare(), I.over(n + 1).do(c[I].set(segment.given(I)))]
    if order:
        each.append(LEVEL.over(order).do(differences(LEVEL)))
    position = degree - LEVEL if segment.spline.target.high_to_low else LEVEL
    coefficient = (
        total.declare(0),
        I.over(degree - LEVEL + 1).do(total.add(values[degree - LEVEL][I] * c[I])),
        segment.result(position).set(total),
        *([differences(LEVEL + order)] if segment.most else []),
    )
    each.append(Comment("The coefficient of power r is derivative r at t[n], over r factorial."))
    each.append(LEVEL.over(degree + 1).do(*coefficient))
    weights = _rates(segment, rates) if segment.spline.largest.n else ()
    return *weights, *_values(segment, values), AXIS.over(DIMENSION).do(*each)


def _rates(segment: Segment, rates: Var) -> Block:
    n, t, order = segment.n, segment.t, segment.order
    power = LEVEL + 1 - least(LEVEL, lift(order)) if order else LEVEL + 1
    rate = real(n - LEVEL) / (real(power) * (t[I + n + 1] - t[I + LEVEL + 1]))
    note = (
        "The next derivative has the control points rates[r][i] * (c[i + 1] - c[i]). The rates "
        "also divide by the factorials of Taylor's series."
    )
    fill = LEVEL.over(n).do(I.over(n - LEVEL).do(rates[LEVEL][I].set(rate)))
    # gcc takes an array of one number for a variable, and then doubts that the loop fills it.
    return Comment(note), rates.declare(0 if segment.spline.largest.n == 1 else None), fill


def _values(segment: Segment, values: Var) -> Block:
    n, t, lower = segment.n, segment.t, values[LEVEL - 1][I]
    low = t[n + I - LEVEL + 1]
    each = (
        WEIGHT.declare((t[n] - low) / (t[n + I + 1] - low)),
        values[LEVEL][I].add(REST * lower),
        values[LEVEL][I + 1].set(WEIGHT * lower),
    )
    row = values[LEVEL][0].set(Fraction()), I.over(LEVEL).do(*each)
    return (
        Comment("values[r] = the B-splines of degree r at t[n], by Cox and de Boor's rule."),
        values.declare(),
        values[0][0].set(Fraction(1)),
        *([LEVEL.over(1, segment.degree + 1).do(*row)] if segment.most else []),
    )
