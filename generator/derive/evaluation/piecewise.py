"""One given polynomial, rewritten exactly as the series that code can sum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from operator import mul

from flint import fmpq_poly

from ...numeric import (
    FloatFormat,
    Matrix,
    Vector,
    binary_exponent,
    exact_sum,
    to_flint,
    to_fraction,
)
from ...reference import define
from ...reference.families import substitute
from ...reference.fits import chebyshev
from ...spec.model import IDENTITY, Affine, Basis, Curves, GivenPiece, Interval, Strand, Window
from ..curves.intermediates import CENTRED, standard
from ..curves.operator import CurveOperator, powers_of
from ..maps.change import ChangeOfBasis

T_BITS = 31
"""The bits after the point of t, where it is an integer."""
_CENTRE_BITS = 8


@dataclass(frozen=True)
class PieceScheme:
    """A polynomial as a series in t = scale * (x - centre).

    Horner's rule sums powers of t, and Clenshaw's recurrence sums Chebyshev polynomials of t. An
    even polynomial may be a series in the powers of t^2, and an odd one t times such a series.
    """

    coefficients: tuple[Fraction, ...]
    centre: Fraction
    scale: Fraction
    is_chebyshev: bool = False
    in_squares: bool = False
    is_odd: bool = False

    @staticmethod
    def of(
        polynomial: fmpq_poly,
        centre: Fraction,
        scale: Fraction,
        *,
        is_chebyshev: bool = False,
        in_squares: bool = False,
    ) -> "PieceScheme":
        in_t = substitute(polynomial, Affine(1 / scale, centre))
        series = _in_chebyshev(in_t) if is_chebyshev else coefficients_of(in_t)
        is_odd = in_squares and len(series) % 2 == 0
        if in_squares:
            series = series[1 if is_odd else 0 :: 2]
        return PieceScheme(tuple(series), centre, scale, is_chebyshev, in_squares, is_odd)

    @property
    def variable(self) -> Affine:
        return Affine(self.scale, -self.scale * self.centre)

    @property
    def last(self) -> int:
        """The index of the last coefficient."""
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return 2 * self.last + (1 if self.is_odd else 0) if self.in_squares else self.last

    @property
    def strand(self) -> Strand:
        """The family of the series, whose recurrence the code runs."""
        return (_chebyshev() if self.is_chebyshev else powers_of(_chebyshev())).strands[0]


def in_powers(piece: GivenPiece) -> fmpq_poly:
    """The piece as a polynomial in x. Irrational norms are taken to hundreds of bits."""
    basis, window = piece.curves.source, piece.curves.largest
    curves = replace(piece.curves, target=powers_of(basis))
    found = _times(CurveOperator(curves, define(curves)).matrix(window), piece.coefficients)
    by_power = dict(zip(window.powers, map(to_flint, found), strict=True))
    own = fmpq_poly([by_power.get(power, 0) for power in range(window.n + 1)])
    return substitute(own, basis.variable)


def coefficients_of(polynomial: fmpq_poly) -> Vector:
    """Those of its powers, of which there is at least one."""
    return list(map(to_fraction, polynomial.coeffs())) or [Fraction()]


def has_parity(polynomial: fmpq_poly) -> bool:
    """Whether it is even or odd, with so high a degree that a series in t^2 is the shorter."""
    return polynomial.degree() > 1 and not any(polynomial.coeffs()[-2::-2])


def economised(polynomial: fmpq_poly, interval: Interval) -> Iterator[fmpq_poly]:
    """The partial sums of its Chebyshev series on the interval, from the shortest to itself."""
    series = _in_chebyshev(substitute(polynomial, Affine.between(CENTRED, interval)))
    total = fmpq_poly()
    for c, member in zip(series, chebyshev(len(series), *map(to_flint, interval)), strict=False):
        if c or member == 1:
            total = total + to_flint(c) * member
            yield total


def float_schemes(
    polynomial: fmpq_poly, ends: Interval, number_format: FloatFormat
) -> Iterator[PieceScheme]:
    """Horner's rule in x itself and about the middle, and Clenshaw's recurrence."""
    if has_parity(polynomial):
        yield PieceScheme.of(polynomial, Fraction(), Fraction(1), in_squares=True)
    yield PieceScheme.of(polynomial, Fraction(), Fraction(1))
    (low, high), nearest = ends, number_format.nearest
    middle, exponent = (low + high) / 2, binary_exponent(high - low)
    if polynomial.degree() < 1 or abs(exponent) > number_format.max_exponent - 4:
        return  # there is no t, or its scale would leave the type's range
    # A short centre reads well, and a power of two scales without rounding.
    unit = Fraction(2) ** (exponent - _CENTRE_BITS)
    yield PieceScheme.of(polynomial, nearest(round(middle / unit) * unit), Fraction(2) ** -exponent)
    if polynomial.degree() > 1:
        # Chebyshev's polynomials grow fast outside [-1, 1], so each rounding here errs inward.
        centre = nearest(middle)
        reach = max(high - centre, centre - low)
        reach = math.ceil(reach / number_format.ulp(reach)) * number_format.ulp(reach)
        unit = number_format.ulp(1 / reach)
        yield PieceScheme.of(polynomial, centre, 1 // (reach * unit) * unit, is_chebyshev=True)


def integer_schemes(polynomial: fmpq_poly, ends: Interval) -> Iterator[PieceScheme]:
    """t is (x - centre) times a whole number, which takes it as near to 1 as 32 bits allow."""

    def scale(centre: Fraction) -> Fraction:
        reach = max(abs(end - centre) for end in ends)
        return Fraction(max((2**T_BITS - 1) // reach, 1), 2**T_BITS)

    zero, centre = Fraction(), Fraction(math.ceil(sum(ends) / 2))
    if has_parity(polynomial) and ends[0] > -(2**T_BITS):  # or t^2 could be 1
        yield PieceScheme.of(polynomial, zero, scale(zero), in_squares=True)
    yield PieceScheme.of(polynomial, centre, scale(centre))
    if polynomial.degree() > 1:
        yield PieceScheme.of(polynomial, centre, scale(centre), is_chebyshev=True)


def _in_chebyshev(polynomial: fmpq_poly) -> Vector:
    powers = coefficients_of(polynomial)
    return _times(_to_chebyshev(len(powers) - 1), tuple(powers))


@cache
def _to_chebyshev(degree: int) -> Matrix:
    curves = Curves(powers_of(_chebyshev()), _chebyshev(), degree)
    return ChangeOfBasis(curves).matrix(Window(degree))


def _chebyshev() -> Basis:
    return standard("chebyshev_t", IDENTITY)


def _times(matrix: Matrix, vector: tuple[Fraction, ...]) -> Vector:
    return [exact_sum(map(mul, row, vector)) for row in matrix]
