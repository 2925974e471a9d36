"""The code of the factors that multiply each coefficient by a power of one number."""

from collections.abc import Iterator
from fractions import Fraction

from ...code.nodes import ONE, REAL, ZERO, Block, Const, Constant, Expr, Statement, Var
from ...derive.maps.diagonal import Powers, Scalar
from ...derive.maps.polar import Dilation, terms_below
from ..frame import I
from ..quantities import STEP
from .operands import Operands

_STRAIGHT_SIZE = 16


def powers(factor: Powers, operands: Operands) -> tuple[str, str, Block]:
    x, y, base, power = operands.x, operands.y, Var("base", REAL), Var("power", REAL)
    lowest = operands.frame.m if factor.from_m else ZERO
    setup = base.declare(operands.quantities(factor.base))
    name, doc = "scale", "y[k] = x[k] * base^p, where p is the power of x that member k belongs to."
    if factor.period:
        name = "scale_derivatives"
        doc = "y[k] = x[k] * base^r for a derivative x[k] of order r, by the chain rule."
    if isinstance(lowest, Const) and operands.is_fixed:
        exponents = factor.exponents(int(lowest.value), operands.capacity)
        if not any(exponents):
            return name, doc, operands.copied
        if max(exponents) <= _STRAIGHT_SIZE and operands.capacity <= _STRAIGHT_SIZE:
            return name, doc, (setup, *_straight_powers(base, exponents, x, y))
    start = [STEP.over(lowest).do(power.update("*", base))] if lowest != ZERO else []
    each: Block = (y[STEP].set(x[STEP] * power),)
    count = operands.size
    if factor.period:
        count = Constant("ORDERS", factor.period, doc="The value and the derivatives at one point.")
        each = (I.over(STEP, operands.size, count).do(y[I].set(x[I] * power)),)
    if factor.step:
        each += (power.update("*", base**factor.step),)
    return (
        name,
        doc,
        (setup, power.declare(Fraction(1)), *start, STEP.over(count).do(*each)),
    )


def _straight_powers(base: Var, exponents: list[int], x: Var, y: Var) -> Iterator[Statement]:
    """y[k] = x[k] * base^exponent, unrolled. A power is made of two halves, which rounds least."""
    known: dict[int, Expr] = {0: ONE, 1: base}

    def declare(exponent: int) -> Iterator[Statement]:
        if exponent not in known:
            halves = exponent // 2, exponent - exponent // 2
            yield from (statement for half in halves for statement in declare(half))
            known[exponent] = variable = Var(f"base{exponent}", REAL)
            yield variable.declare(known[halves[0]] * known[halves[1]])

    yield from (statement for exponent in exponents for statement in declare(exponent))
    yield from (y[k].set(x[k] * known[exponent]) for k, exponent in enumerate(exponents))


def scalar(factor: Scalar, operands: Operands) -> tuple[str, str, Block]:
    scale = Var("scale", REAL)
    each = I.over(operands.size).do(operands.y[I].set(operands.x[I] * scale))
    body = scale.declare(operands.quantities(factor.value)), each
    return "chain_rule", "y = x * scale, where the scale is that of the chain rule.", body


def dilation(factor: Dilation, operands: Operands) -> tuple[str, str, Block]:
    base, power = Var("base", REAL), Var("power", REAL)
    degree = Constant("DILATED_DEGREE", factor.degree, doc="The highest degree that is dilated.")
    each = I.over(terms_below(STEP), terms_below(STEP + 1)).do(
        operands.y[I].set(operands.x[I] * power)
    )
    body = (
        base.declare(operands.quantities(factor.base)),
        power.declare(Fraction(1)),
        STEP.over(degree + 1).do(each, power.update("*", base)),
    )
    return "dilate", "y[i] = x[i] * base^k, where k is the degree of term i.", body
