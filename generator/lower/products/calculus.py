"""The code of the factors that take a derivative or an integral within one basis."""

import math
from fractions import Fraction

from ...code.analysis import length_of
from ...code.nodes import REAL, Block, Expr, Table, Var, lift, real
from ...derive.maps.calculus import Anchor, Differences, InBasis, PartialSums, TailSums
from ...numeric import Vector
from ..frame import I, J
from ..recurrence.clenshaw import clenshaw
from ..recurrence.coefficients import InArrays
from ..recurrence.on_numbers import OfValue, advanced
from ..straight_line import StraightLine
from .operands import Operands

_TOTAL, _BEFORE = Var("total", REAL), Var("before", REAL)
_SMALL_INT = 2**15


def described(factor: InBasis | Anchor) -> tuple[str, str]:
    """The name of the factor's function, and its comment."""
    match factor:
        case Differences():
            return "differentiate", "y = the derivative of x: the differences of its neighbours."
        case PartialSums():
            return "integrate", "y = the integral of x from the start: its partial sums."
        case TailSums():
            every = "all" if factor.stride == 1 else "every second one of the"
            doc = f"y = the derivative of x. y[i] sums {every} later x[j], from x[i + 1] on."
            return "differentiate", doc
    return "anchor", "y = x, less its value where the integral starts."


def statements(factor: InBasis | Anchor, name: str, operands: Operands) -> Block:
    """They fill y from x. `name` begins the names of their tables."""
    x, y, lines = operands.x, operands.y, StraightLine()
    size = lift(operands.capacity) if operands.is_fixed else operands.size
    match factor:
        case Differences():
            scale = lines.short("scale", real(size - 1) * factor.scale)
            return *lines, I.over(length_of(y)).do(y[I].set(scale * (x[I + 1] - x[I])))
        case PartialSums():
            scale = lines.short("scale", lift(factor.scale) / size)
            each = _TOTAL.add(x[I]), y[I + 1].set(scale * _TOTAL)
            return *lines, _TOTAL.declare(0), y[0].set(_TOTAL), I.over(operands.size).do(*each)
        case TailSums():
            return _tail_sums(factor, name, operands)
        case Anchor():
            return _anchor(factor, operands)
    raise TypeError(f"no code for {type(factor).__name__}")


def _tail_sums(factor: TailSums, name: str, operands: Operands) -> Block:
    x, y, before = operands.x, operands.y, _BEFORE if factor.stride == 2 else None
    weights = [factor.scale * weight for weight in factor.weights[: operands.capacity - 1]]
    weight = _of_index(weights, name)
    term, result = (weight * x[I + 1], _TOTAL) if factor.inside else (x[I + 1], weight * _TOTAL)
    each = *advanced(_TOTAL, before, (before or _TOTAL) + term), y[I].set(result)
    first = [] if factor.first == 1 else [y[0].update("*", factor.first)]
    return _TOTAL.declare(0), _BEFORE.declare(0), I.over(length_of(y) - 1, -1, -1).do(*each), *first


def _of_index(values: Vector, name: str) -> Expr:
    """values[i]: by its formula if that is linear in i, and else from a table."""
    first, step = values[0], values[1] - values[0] if values[1:] else Fraction()
    if all(value == first + i * step for i, value in enumerate(values)):
        if not step:
            return lift(first)
        ratio = first / step
        if math.ceil(abs(ratio) + len(values)) * ratio.denominator < _SMALL_INT:
            return step / ratio.denominator * real(ratio.denominator * I + ratio.numerator)
    return Table.of(f"{name}_weights", f"The weights in {name}.", REAL, values)[I]


def _anchor(factor: Anchor, operands: Operands) -> Block:
    x, y, last, lines = operands.x, operands.y, operands.size - 1, StraightLine()
    point = [operands.quantities(value) for value in factor.point]
    if factor.recurrence is None:
        t, rest = lines.short("t", point[0]), lines.short("rest", point[1])
        lines.say("De Casteljau's algorithm, in y. The members add up to 1.")
        means = J.over(last, 0, -1).do(I.over(J).do(y[I].set(rest * y[I] + t * y[I + 1])))
        lowered = I.over(operands.size).do(y[I].set(x[I] - _TOTAL))
        return *lines, *operands.copied, means, _TOTAL.declare(y[0]), lowered
    coefficients = InArrays("anchor", last, operands.room - 1, operands.quantities)
    at = lines.short("start", point[0])
    sums = OfValue(last, operands.capacity - 1, coefficients, x, at, _TOTAL, _BEFORE)
    lines.say("Clenshaw's algorithm gives the value as a multiple of member 0.")
    return (
        *lines,
        *clenshaw({0: factor.recurrence}, sums),
        *operands.copied,
        y[0].update("-", _TOTAL),
    )
