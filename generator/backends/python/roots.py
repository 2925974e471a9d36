"""Telling that a long constant is a square root."""

from fractions import Fraction
from math import isqrt

_LONG, _SHORT = 2**40, 2**32
_CLOSE = Fraction(1, 2**58)
"""So close that a number lies by chance this near to a short square root once in millions."""


def square_of(value: Fraction) -> Fraction | None:
    """The short fraction whose irrational root a long, positive value stands for, if any."""
    if value.numerator * value.denominator < _LONG or value.denominator == 1:
        return None
    exact = value**2
    square = exact.limit_denominator(isqrt(int(_SHORT / exact)) or 1)
    height = square.numerator * square.denominator
    if height > _SHORT or isqrt(height) ** 2 == height or abs(exact - square) > _CLOSE * square:
        return None
    return square
