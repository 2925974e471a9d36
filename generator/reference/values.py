"""Exact values and derivatives of a series in one variable, and the sizes of its members."""

import math
from fractions import Fraction
from functools import lru_cache

from flint import fmpq, fmpq_poly

from .. import limits
from ..numeric import Vector, to_flint, to_fraction
from ..spec.model import Basis, GivenPiece, Interval, Window
from .engine import FINE
from .families import substitute
from .members import Members

_GRID, _COARSE_GRID, _FEW = 96, 8, 2


@lru_cache(maxsize=limits.PIECES)
def polynomial_of(piece: GivenPiece) -> fmpq_poly:
    """A piece of a built-in polynomial in powers of x, from the definition of its basis."""
    basis, window = piece.curves.source, piece.curves.largest
    members = Members(basis)
    terms = (members(window, k) * to_flint(c) for k, c in enumerate(piece.coefficients) if c)
    return substitute(sum(terms, fmpq_poly()), basis.variable)


class Values:
    def __init__(self, basis: Basis, interval: Interval, window: Window, vector: Vector) -> None:
        members = Members(basis, FINE)
        self.variable, self.interval = basis.variable, interval
        self._terms = [members(window, k) * to_flint(c) for k, c in enumerate(vector) if c]
        self._series = sum(self._terms, fmpq_poly())
        self._degree = window.n

    def at(self, x: Fraction, order: int) -> Vector:
        """p(x), p'(x) and so on."""
        polynomial, own, found = self._series, to_flint(self.variable(x)), []
        for r in range(order + 1):
            found.append(to_fraction(polynomial(own)) * self.variable.slope**r)
            polynomial = polynomial.derivative()
        return found

    def sizes(self, order: int) -> Vector:
        """sum(abs(coefficient) * sup|member|) for each derivative, or a little less."""
        fine = len(self._terms) <= _FEW and self._degree <= _GRID
        count = min(2 * self._degree + 2, _GRID if fine else _COARSE_GRID)
        low, high = (to_flint(self.variable(end)) for end in self.interval)
        # Crowded towards the ends, as extrema are. Short fractions keep evaluation cheap.
        shares = (math.sin(math.pi * t / (2 * count)) ** 2 for t in range(count + 1))
        grid = [low + (high - low) * fmpq(round(4096 * share), 4096) for share in shares]
        # A Bernstein member next to the first or the last is a narrow bump here.
        grid += [low + (high - low) / (self._degree + 1), high - (high - low) / (self._degree + 1)]
        terms, found = self._terms, []
        for r in range(order + 1):
            total = sum((max(abs(term(x)) for x in grid) for term in terms), fmpq())
            found.append(to_fraction(total) * abs(self.variable.slope) ** r)
            terms = [term.derivative() for term in terms]
        return found
