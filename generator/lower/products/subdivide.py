"""De Casteljau's algorithm, from Bernstein coefficients on [0, 1] to those on [a, b]."""

from collections.abc import Callable

from ...code.nodes import Block, Comment, Expr, For, If
from ...derive.maps.variable import Subdivide
from ..frame import I
from ..quantities import STEP
from ..straight_line import StraightLine
from .operands import Operands


def subdivide(factor: Subdivide, operands: Operands) -> Block:
    """Copies x to y, and cuts the curve there once, or twice if neither end stays."""
    if operands.capacity == 1:
        return operands.copied
    y, last, lines = operands.y, operands.size - 1, StraightLine()
    a, b, after_a, after_b, width = (
        lines.short(name, operands.quantities(getattr(factor, name)))
        for name in ("a", "b", "after_a", "after_b", "width")
    )

    def keep_left(stay: Expr, move: Expr) -> For:
        """Cuts at the share `move` of the way along. `stay` is 1 - move."""
        inner = I.over(last, STEP, -1).do(y[I].set(stay * y[I - 1] + move * y[I]))
        return STEP.over(last).do(inner)

    def keep_right(stay: Expr, move: Expr) -> For:
        inner = I.over(last - STEP).do(y[I].set(stay * y[I] + move * y[I + 1]))
        return STEP.over(last).do(inner)

    def rescaled(cut: Callable[[Expr, Expr], For], stay: Expr, move: Expr) -> Block:
        weights = StraightLine()
        loop = cut(weights.short("stay", stay), weights.short("move", move))
        return (*weights, loop)

    cuts: Block
    if factor.a == 0:
        cuts = (keep_left(after_b, b),)
    elif factor.after_b == 0:
        cuts = (keep_right(after_a, a),)
    else:
        left_first = keep_left(after_b, b), *rescaled(keep_right, width / b, a / b)
        right_first = (
            keep_right(after_a, a),
            *rescaled(keep_left, after_b / after_a, width / after_a),
        )
        cuts = (
            Comment("The longer of [0, b] and [a, 1] is cut first, so no divisor is below 1/2."),
            If(b >= after_a, left_first, right_first),
        )
    return (*operands.copied, *lines, *cuts)
