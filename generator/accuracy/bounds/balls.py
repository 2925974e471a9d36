"""Ball arithmetic in doubles, on many balls at once.

It uses only operations that IEEE 754 rounds correctly, so it needs no rounding mode. python-flint's
balls have more digits, but are single numbers, and a proof here takes millions.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from operator import add, itemgetter
from typing import Any, TypeAlias

import numpy

from ...numeric import Symbolic

Floats: TypeAlias = Any
"""A float or a NumPy array of them. Arrays of different shapes broadcast."""
Enclosed: TypeAlias = Any
"""Floats, or a Ball of them."""

_ROUNDING = 2.0**-53
_UPWARD = 1 + 2.0**-49
"""More than makes up for the few roundings in the formula for a radius."""


class Ball:
    """The real numbers within `radius` of `middle`. `abs` gives an upper bound of their size."""

    __slots__ = ("middle", "radius")
    __array_ufunc__ = None  # so that an array on the left leaves the operation to the ball

    def __init__(self, middle: Floats, radius: Floats = 0.0) -> None:
        self.middle, self.radius = middle, radius

    @staticmethod
    def of(value: Enclosed) -> "Ball":
        return value if type(value) is Ball else Ball(value)

    @staticmethod
    def between(low: Floats, high: Floats) -> "Ball":
        middle = low / 2 + high / 2
        return Ball(middle, numpy.maximum(high - middle, middle - low) * _UPWARD)

    def __abs__(self) -> Floats:
        return (abs(self.middle) + self.radius) * _UPWARD

    def __neg__(self) -> "Ball":
        return Ball(-self.middle, self.radius)

    def __getitem__(self, key: Any) -> "Ball":
        middle, radius = numpy.broadcast_arrays(self.middle, self.radius)
        return Ball(middle[key], radius[key])

    def __add__(self, other: Enclosed) -> "Ball":
        other = Ball.of(other)
        return _rounded(self.middle + other.middle, self.radius + other.radius)

    def __sub__(self, other: Enclosed) -> "Ball":
        other = Ball.of(other)
        return _rounded(self.middle - other.middle, self.radius + other.radius)

    def __rsub__(self, other: Enclosed) -> "Ball":
        return Ball.of(other).__sub__(self)

    def __mul__(self, other: Enclosed) -> "Ball":
        other = Ball.of(other)
        spread = self.radius * (abs(other.middle) + other.radius) + abs(self.middle) * other.radius
        return _rounded(self.middle * other.middle, spread)

    def __truediv__(self, other: Enclosed) -> "Ball":
        """The radius is infinite or NaN where the divisor may be zero."""
        other = Ball.of(other)
        middle = numpy.divide(self.middle, other.middle)
        return _rounded(middle, (self.radius + abs(middle) * other.radius) / least(other))

    def __rtruediv__(self, other: Enclosed) -> "Ball":
        return Ball.of(other).__truediv__(self)

    __radd__, __rmul__ = __add__, __mul__

    def widened(self, share: float) -> "Ball":
        """The ball that also holds each of these numbers with this relative error."""
        return Ball(self.middle, (self.radius + share * (abs(self.middle) + self.radius)) * _UPWARD)


def _rounded(middle: Floats, radius: Floats) -> Ball:
    return Ball(middle, (radius + _ROUNDING * abs(middle)) * _UPWARD)


def least(value: Enclosed) -> Floats:
    """A lower bound of the size."""
    if type(value) is Ball:
        return numpy.maximum(abs(value.middle) - value.radius, 0.0) / _UPWARD
    return abs(value)


def ends(value: Enclosed) -> tuple[Floats, Floats]:
    """The lowest and the highest number. Their signs are right, if not their last bits."""
    if type(value) is Ball:
        return value.middle - value.radius, value.middle + value.radius
    return value, value


def either(may_hold: Floats, may_fail: Floats, then: Enclosed, otherwise: Enclosed) -> Enclosed:
    """`then` where a condition holds, `otherwise` where it fails, and both where it is in doubt."""
    if type(then) is not Ball and type(otherwise) is not Ball:
        return numpy.where(may_hold, then, otherwise)
    first, second = Ball.of(then), Ball.of(otherwise)
    both = numpy.maximum(first.radius, abs(second - first.middle))
    radius = numpy.where(may_hold, numpy.where(may_fail, both, first.radius), second.radius)
    return Ball(numpy.where(may_hold, first.middle, second.middle), radius)


def sine(angle: Enclosed) -> Enclosed:
    if type(angle) is Ball:  # the slope is at most 1, and NumPy's sine is within 4 ulps
        return Ball(numpy.sin(angle.middle), angle.radius).widened(8 * _ROUNDING)
    return numpy.sin(angle)


def cosine(angle: Enclosed) -> Enclosed:
    if type(angle) is Ball:
        return Ball(numpy.cos(angle.middle), angle.radius).widened(8 * _ROUNDING)
    return numpy.cos(angle)


def remainder(value: Enclosed, divisor: float) -> Enclosed:
    """As C's `fmod`. A ball that may hold a jump gives every remainder."""
    if type(value) is not Ball:
        return numpy.fmod(value, divisor)
    middle = numpy.fmod(value.middle, divisor)
    jumps = (abs(middle) <= value.radius) | (abs(middle) + value.radius >= divisor)
    return either(~jumps, jumps, Ball(middle, value.radius), Ball(0.0, divisor))


@lru_cache(maxsize=1024)
def rational_function(
    value: Symbolic, in_balls: bool = False
) -> Callable[[Mapping[Symbolic, Enclosed]], Enclosed]:
    """A SymPy expression as a Python function of its symbols' values, in floats or in balls."""
    if value.is_Rational:
        number = int(value.p) / int(value.q)
        constant = Ball(number).widened(_ROUNDING) if in_balls else number
        return lambda _: constant
    if value.is_Symbol:
        return itemgetter(value)
    if value.is_Pow:
        base, exponent = rational_function(value.base, in_balls), int(value.exp)
        if exponent < 0:
            return lambda known: 1 / math.prod([base(known)] * -exponent)
        return lambda known: math.prod([base(known)] * exponent)
    parts = [rational_function(part, in_balls) for part in value.args]
    if value.is_Add:
        return lambda known: reduce(add, (part(known) for part in parts))
    return lambda known: math.prod(part(known) for part in parts)
