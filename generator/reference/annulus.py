"""Annular radial polynomials from their definition: powers of r, orthogonalised on the annulus."""

from fractions import Fraction
from functools import cache

from flint import fmpq, fmpq_poly

from ..numeric import to_flint

_R = fmpq_poly([0, 1])


def mean(polynomial: fmpq_poly, obscuration: Fraction) -> fmpq:
    """The mean of a polynomial in r over the area of the annulus."""
    inner, integral = to_flint(obscuration), (2 * _R * polynomial).integral()
    return (integral(1) - integral(inner)) / (1 - inner**2)


@cache
def orthogonal(obscuration: Fraction, n: int, m: int) -> tuple[fmpq_poly, fmpq]:
    """r^n less its parts along the lower terms of order m >= 0, and the mean of its square."""
    member = power = _R**n
    for degree in range(m, n, 2):
        lower, square = orthogonal(obscuration, degree, m)
        member -= mean(power * lower, obscuration) / square * lower
    return member, mean(member * member, obscuration)
