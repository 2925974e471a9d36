"""Values and gradients of a series in two variables, and the sizes of its members."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from flint import fmpq, fmpq_mpoly

from ..numeric import Vector, to_flint, to_fraction
from ..sampling import scattered
from ..spec.model import Interval, PowerSurface, Surface, ZernikeSurface
from .engine import FINE
from .surfaces import coordinates, factors_of, members_of

Box = tuple[Interval, Interval]
_Point = tuple[fmpq, fmpq]
_GRID_WORK, _LEAST_GRID, _MOST_GRID = 2000, 16, 40
_SHARES = 2**12
_PLANE = PowerSurface(0, Fraction(1))


class SurfaceValues:
    """The values of a surface's series, each as a list of p, dp/dx and dp/dy."""

    def __init__(self, surface: Surface, box: Box) -> None:
        """A surface without a pupil is taken on the box, which is in its own coordinates."""
        self._surface, self._box = surface, box
        self._own, self._outer = (
            coordinates(surface, _PLANE, FINE),
            coordinates(_PLANE, surface, FINE),
        )
        self._members, self._factors = members_of(surface, FINE), factors_of(surface)
        self._grid = list(
            self._spread(min(max(_GRID_WORK // surface.size, _LEAST_GRID), _MOST_GRID))
        )
        self._peaks = cache(self._sampled_peaks)

    def points(self, count: int) -> Iterator[tuple[Fraction, Fraction]]:
        """Points (x, y) by turns on the edges, where errors are largest, and between them."""
        for point in self._spread(count):
            yield to_fraction(self._outer[0](*point)), to_fraction(self._outer[1](*point))

    def _spread(self, count: int) -> Iterator[_Point]:
        surface = self._surface
        for t, shares in enumerate(scattered(2, count)):
            a, b = (fmpq(round(_SHARES * share), _SHARES) for share in shares)
            if isinstance(surface, ZernikeSurface):
                inner = to_flint(surface.obscuration)
                share = (a, 1, 0, 1, a, 0 if inner else 1 - a / 16)[t if t < 3 else 3 + t % 3]
                # A point of the circle from the tangent of half its angle lies on it exactly.
                half = fmpq(round(256 * math.tan(math.pi * (to_fraction(b) - 0.5))), 256)
                scale = (inner + (1 - inner) * share) / (1 + half**2)
                yield scale * (1 - half**2), scale * 2 * half
            else:
                corner = ((1, 1), (0, 1), (1, 0), (0, 0), (a, t % 2), (t % 2, b), (a, b))
                chosen = corner[t - 1 if t < 5 else 4 + t % 3]
                x, y = (
                    to_flint(low) + to_flint(high - low) * share
                    for (low, high), share in zip(self._box, chosen, strict=True)
                )
                yield x, y

    def _with_slopes(self, own: fmpq_mpoly) -> list[fmpq_mpoly]:
        """Still in the surface's own coordinates, but differentiated by x and y."""
        return [
            own,
            *(
                sum(own.derivative(k) * w.derivative(axis) for k, w in enumerate(self._own))
                for axis in (0, 1)
            ),
        ]

    def at(self, vector: Vector, points: list[tuple[Fraction, Fraction]]) -> list[Vector]:
        series = 0 * self._members[0]
        for c, factor, member in zip(vector, self._factors, self._members, strict=True):
            if c:
                series += member * to_flint(c * factor)
        parts = self._with_slopes(series)
        moved = ([w(to_flint(x), to_flint(y)) for w in self._own] for x, y in points)
        return [[to_fraction(part(*point)) for part in parts] for point in moved]

    def _sampled_peaks(self, j: int) -> Vector:
        return [
            self._factors[j] * to_fraction(max(abs(part(*point)) for point in self._grid))
            for part in self._with_slopes(self._members[j])
        ]

    def sizes(self, vector: Vector, larger_slope: bool = False) -> Vector:
        """sum(abs(coefficient) * sup|member|). Sampling errs on the low side.

        With `larger_slope`, each member counts for both slopes with the larger of its two.
        """
        totals = [Fraction(0)] * 3
        for j, c in enumerate(vector):
            if c:
                value, *slopes = self._peaks(j)
                peaks = value, *([max(slopes)] * 2 if larger_slope else slopes)
                totals = [total + abs(c) * peak for total, peak in zip(totals, peaks, strict=True)]
        return totals
