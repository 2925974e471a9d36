"""The three-term recurrence in u = r^2 that links the Zernike terms of one angular order."""

import math

import mpmath

from ...numeric import approximate, to_flint
from ...spec.model import ZernikeSurface
from ..recurrence.three_term import ThreeTerm
from ..recurrence.windows import of_members
from .annular import radial
from .operator import squared_factor


def recurrence(surface: ZernikeSurface, m: int, count: int) -> ThreeTerm:
    """The recurrence of Q[0] to Q[count], where r^m Q[k](r^2) is normalised as the terms are."""
    members = []
    for k in range(count + 1):
        monic = radial(surface.obscuration, m, k).monic
        factor = to_flint(approximate(mpmath.sqrt, squared_factor(surface, m + 2 * k, m)))
        members.append(monic * (factor if surface.obscuration else factor / monic(1)))
    found = of_members(members)
    assert found, "orthogonal polynomials always have one"
    return found


def is_rational(surface: ZernikeSurface) -> bool:
    """Whether its terms have rational coefficients in x and y. Annular ones count as not."""
    if surface.obscuration or surface.rotation % 90 or "rotation" in dict(surface.open_keys):
        return False
    squares = (int(squared_factor(surface, n, m)) for n, m in surface.orders)
    return all(math.isqrt(square) ** 2 == square for square in squares)
