"""The three-term recurrence in u = r^2 that links the Zernike terms of one angular order."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import mpmath

from ...numeric import approximate, to_fraction
from ...spec.model import ZernikeSurface
from .annular import radial
from .operator import squared_factor


class Step(NamedTuple):
    """Q[k + 1] = slope (u - middle) Q[k] - back Q[k - 1]."""

    slope: Fraction
    middle: Fraction
    back: Fraction


def leading(surface: ZernikeSurface, m: int, k: int) -> Fraction:
    """The highest coefficient of Q[k], where r^m Q[k] is normalised as the surface's terms are."""
    factor = approximate(mpmath.sqrt, squared_factor(surface, m + 2 * k, m))
    if surface.obscuration:
        return factor
    return factor / to_fraction(radial(Fraction(0), m, k).monic(1))


def steps(surface: ZernikeSurface, m: int, count: int) -> Iterator[Step]:
    members = [radial(surface.obscuration, m, k) for k in range(count + 1)]
    leads = [leading(surface, m, k) for k in range(count + 1)]
    for k in range(count):
        own, following = members[k], members[k + 1]
        middle, back = -following.monic[k], Fraction(0)
        if k:
            middle += own.monic[k - 1]
            back = to_fraction(own.mean_square / members[k - 1].mean_square) / leads[k - 1]
        yield Step(leads[k + 1] / leads[k], to_fraction(middle), back * leads[k + 1])


def is_rational(surface: ZernikeSurface) -> bool:
    """Whether its terms have rational coefficients in x and y. Annular ones count as not."""
    if surface.obscuration or surface.rotation % 90 or "rotation" in dict(surface.open_keys):
        return False
    squares = (int(squared_factor(surface, n, m)) for n, m in surface.orders)
    return all(math.isqrt(square) ** 2 == square for square in squares)
