"""The fit of a polynomial by one of a lower degree, on the powers of the target's variable.

A fit is a truncated orthogonal series. With W the polynomial of least degree that has the zeros
which the window and the kept ends ask for, p = rest + W s, and the fit is rest + W t, where t is
the start of the series of s in the polynomials that are orthogonal under W^2. Those come from
Stieltjes' recurrence. For economisation the integral has Chebyshev's weight.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from ...numeric import Matrix, to_flint, to_fraction
from ...spec.evaluate import X
from ...spec.model import Curves, Window
from ...summation.terms.linear import Linear
from .linear_map import LinearMap, size_form


@dataclass(frozen=True, eq=False)
class Projection(LinearMap):
    """The fit that the curves ask for. It works on polynomials in y = x^step, times x^m."""

    curves: Curves

    is_constant = True

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return size_form(self.curves.at_target_degree), size_form(self.curves)

    def matrix(self, window: Window) -> Matrix:
        window = self.curves.largest
        size, zeros = self.curves.target_window(window).size, self._kept_ends(window)
        count = 2 * window.m + window.step * (window.size + size) + 1
        moments = self._moments(count)[2 * window.m :: window.step]
        quotients, fits = map(
            list, zip(*(divmod(X**k, zeros) for k in range(window.size)), strict=True)
        )
        for member, norm in _orthogonal(zeros, moments, size - zeros.degree()):
            weighted = _weighted(moments, member * zeros, window.size - zeros.degree())
            fits = [
                fit + member * (_integral(quotient, weighted) / norm)
                for fit, quotient in zip(fits, quotients, strict=True)
            ]
        return _coefficients(fits, range(size))

    @property
    def _ends(self) -> list[fmpq]:
        return [to_flint(self.curves.target.variable(x)) for x in self.curves.fit_interval or ()]

    def _kept_ends(self, window: Window) -> fmpq_poly:
        assert self.curves.fit
        kept, zeros = self.curves.fit.keep_ends, fmpq_poly([1])
        for y in {end**window.step for end in self._ends}:
            zeros *= (X - y) ** (kept if y else len(range(window.m, kept, window.step)))
        return zeros

    def _moments(self, count: int) -> list[fmpq]:
        """The integrals, or the sums over the samples, of the powers of the variable."""
        curves, (a, b) = self.curves, self._ends
        assert curves.fit
        if curves.fitted_samples:
            points = [to_flint(curves.target.variable(x)) for x in curves.fitted_samples]
            return [sum((point**k for point in points), fmpq()) for k in range(count)]
        if curves.fit.kind == "least_squares":
            return [(b ** (k + 1) - a ** (k + 1)) / (k + 1) for k in range(count)]
        # The mean of cos(t)^k is binomial(k, k/2)/2^k for even k.
        cosines = [fmpq(0 if k % 2 else math.comb(k, k // 2), 2**k) for k in range(count)]
        return [_integral((X * (b - a) / 2 + (a + b) / 2) ** k, cosines) for k in range(count)]


@dataclass(frozen=True, eq=False)
class Regression(Projection):
    """The least-squares fit straight from the values at the source's nodes, with no end kept."""

    def matrix(self, window: Window) -> Matrix:
        curves, size = self.curves, self.curves.at_target_degree.largest.size
        series = list(_orthogonal(fmpq_poly([1]), self._moments(2 * size), size))
        points = [to_flint(curves.target.variable(x)) for x in curves.fitted_samples]
        fits = [sum((p * (p(x) / norm) for p, norm in series), fmpq_poly()) for x in points]
        fits[0] /= 2 if curves.source.half_first else 1
        return _coefficients(fits, range(size))


def _orthogonal(
    first: fmpq_poly, moments: list[fmpq], count: int
) -> Iterator[tuple[fmpq_poly, fmpq]]:
    """Orthogonal multiples of `first` of rising degree, each with its squared norm."""
    before, member, earlier = fmpq_poly(), first, fmpq(1)
    for _ in range(count):
        square = member * member
        norm = _integral(square, moments)
        yield member, norm
        centre = _integral(square * X, moments) / norm
        before, member, earlier = member, (X - centre) * member - before * (norm / earlier), norm


def _integral(polynomial: fmpq_poly, moments: list[fmpq]) -> fmpq:
    terms = zip(polynomial.coeffs(), moments[: polynomial.length()], strict=True)
    return sum((c * moment for c, moment in terms if c), fmpq())


def _weighted(moments: list[fmpq], weight: fmpq_poly, count: int) -> list[fmpq]:
    """The moments under a further weight."""
    return [_integral(weight, moments[k:]) for k in range(count)]


def _coefficients(polynomials: list[fmpq_poly], powers: range) -> Matrix:
    return [[to_fraction(polynomial[power]) for polynomial in polynomials] for power in powers]
