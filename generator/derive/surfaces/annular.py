"""The radial polynomials of an annulus, by Christoffel's theorem.

With u = r^2, the radial part of term (m + 2k, m) is r^m Q(u), where Q has degree k and is
orthogonal under the weight u^m from the obscuration's square to 1. For m = 0 Rodrigues's formula
gives Q. Each further factor u of the weight is one exact division.
"""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from ...numeric import to_flint, to_fraction


class Radial(NamedTuple):
    monic: fmpq_poly
    """The monic polynomial Q, in u."""
    mean_square: fmpq
    """The mean square of r^m Q(u) on the annulus."""


@cache
def radial(obscuration: Fraction, m: int, k: int) -> Radial:
    if m:
        low, high = radial(obscuration, m - 1, k), radial(obscuration, m - 1, k + 1)
        ratio = -high.monic[0] / low.monic[0]  # every zero lies inside the annulus
        return Radial((high.monic + ratio * low.monic).right_shift(1), ratio * low.mean_square)
    inner = to_flint(obscuration) ** 2
    polynomial = (fmpq_poly([-inner, 1]) * fmpq_poly([-1, 1])) ** k
    for _ in range(k):
        polynomial = polynomial.derivative()
    monic = polynomial / polynomial[k]
    return Radial(monic, monic(1) ** 2 / (2 * k + 1))


def squared_factor(obscuration: Fraction, n: int, m: int) -> Fraction:
    """The square of what gives the monic term (n, m) a mean square of 1."""
    mean_square = radial(obscuration, abs(m), (n - abs(m)) // 2).mean_square
    return (2 if m else 1) / to_fraction(mean_square)


def in_powers(obscuration: Fraction, m: int, count: int) -> fmpq_mat:
    """Column k holds the coefficients of the k-th monic Q."""
    members = [radial(obscuration, m, k).monic for k in range(count)]
    return fmpq_mat([[member[power] for member in members] for power in range(count)])
