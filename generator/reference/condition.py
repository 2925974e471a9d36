"""How much a basis magnifies the rounding of its own coefficients."""

import math
from dataclasses import replace
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from flint import arb, fmpq_poly

from ..numeric import shortened, to_flint
from ..spec.evaluate import X
from ..spec.model import (
    Basis,
    Curves,
    Interval,
    PowerSurface,
    Problem,
    TensorSurface,
    Window,
    ZernikeSurface,
)
from .curves import CurveReference
from .fits import chebyshev

_HIGHEST_DEGREE = 64
"""A basis that exists at lower degrees is taken at this one at most, since the work is cubic."""
_POINTS = 24


class Magnified(NamedTuple):
    """The condition of a basis: the factor by which it can magnify its coefficients' rounding."""

    value: Fraction
    window: Window
    """Where it was taken, which may be below the problem's largest."""


def source_condition(problem: Problem, powers: Basis) -> Magnified | None:
    """An estimate of the largest sum(abs(coefficient * member)) / sup|p| where p is used.

    None if there is no finite interval, or if the source is fitted samples, a whole spline or
    Zernike terms, which magnify little. `powers` is the basis of monomials.
    """
    if isinstance(problem, Curves):
        if problem.fitted_samples or problem.is_spline or not (interval := problem.used_interval):
            return None
        lower = [w for w in problem.growing_windows if w.n <= _HIGHEST_DEGREE]
        window = problem.largest
        if window.n > _HIGHEST_DEGREE and not any(s.is_truncated for s in problem.source.strands):
            window = (lower or [window])[-1]
        return Magnified(_of_basis(problem.source, interval, window), window)
    source, spans = problem.source, _spans(problem.target)
    if isinstance(source, TensorSurface):
        found = Fraction(1)
        for basis, degree, other in zip((source.x, source.y), source.degrees, spans, strict=True):
            if not (interval := basis.span or other):
                return None
            found *= _of_basis(basis, interval, Window(degree))
        return Magnified(found, problem.largest)
    if isinstance(source, PowerSurface) and all(spans):
        along = (_of_basis(powers, span, problem.largest) for span in spans if span)
        return Magnified(max(along), problem.largest)
    return None


def _spans(surface: object) -> list[Interval | None]:
    """How far a pupil or a patch reaches along x and along y."""
    if isinstance(surface, ZernikeSurface):
        return [(centre - surface.radius, centre + surface.radius) for centre in surface.center]
    return [surface.x.span, surface.y.span] if isinstance(surface, TensorSurface) else [None, None]


def _of_basis(basis: Basis, interval: Interval, window: Window) -> Fraction:
    """The worse of two polynomials: the flattest, and the one that swings most on the interval."""
    basis = replace(basis, high_to_low=False)
    reference = CurveReference(Curves(basis, basis, window.n, False, window.m, window.step))
    low, high = sorted(basis.variable(end) for end in interval)
    shares = (math.sin(math.pi * t / (2 * _POINTS)) ** 2 for t in range(_POINTS + 1))
    # Short numbers keep evaluation cheap, and lie as well on an interval of any length.
    unit = shortened((high - low) / 2**16, 0)
    grid = [round((low + (high - low) * Fraction(round(s, 6))) / unit) * unit for s in shares]
    points = list(map(to_flint, grid))
    members = [reference.target.member(window, k) for k in range(window.size)]
    sizes = [[abs(arb(member(x))) for member in members] for x in points]
    found = [Fraction(1)]
    for polynomial in (X**window.m, _swinging(window, (grid[0], grid[-1]))):
        (coefficients,) = reference.expanded(window, [polynomial])
        weights = [abs(arb(to_flint(c))) for c in coefficients]
        largest = max(sum(map(mul, weights, row), arb()).mid() for row in sizes)
        peak = max(abs(polynomial(x)) for x in points)
        mantissa, exponent = (largest / arb(peak)).mid().man_exp()
        found.append(int(mantissa) * Fraction(2) ** int(exponent))
    return max(found)


def _swinging(window: Window, interval: Interval) -> fmpq_poly:
    """x^m times a Chebyshev polynomial in x^step, where x^m leaves it any size."""
    (n, m, step), ends = window, [end**window.step for end in interval]
    if step == 2 and interval[0] < 0 < interval[1]:
        ends.append(Fraction(0))
    low, high = min(ends), max(ends)
    if m and low >= 0:
        low = max(low, high * Fraction(m, n + 1) ** 2)
    elif m and high <= 0:
        high = min(high, low * Fraction(m, n + 1) ** 2)
    last = chebyshev(window.size - 1, to_flint(low), to_flint(high))[window.size - 1]
    return X**m * last(X**step)
