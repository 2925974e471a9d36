"""The probes of a series with derivatives: at many degrees, and mostly near the interval's ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle, takewhile

from ...derive.evaluation.schemes import Casteljau
from ...derive.evaluation.series import WithDerivatives
from ...numeric import FloatFormat, Vector
from ...reference import values as reference
from ...sampling import scattered, spread
from ...spec.model import Interval, Window
from ...spec.model.arguments import Values
from ..promises import series_bound
from . import probes
from .probes import Probe, Trial

_STEPS = 60_000
"""The most steps that one call may take before fewer calls are made on its window."""
_MEASURED_POINTS, _JUDGED_POINTS = 18, 5
_JUDGED_VALUES, _EVERY_ORDER = 5, 64
_SMALL, _ALL_ORDERS, _CLOSE_DEGREE = 4, 16, 256
_UNROUND = Fraction(7, 9)


@dataclass(frozen=True)
class OnInterval(Trial):
    series: WithDerivatives
    values: Sequence[Values]

    def _windows(self) -> list[Window]:
        """The shortest vectors, which skip loops, both parities, and the longest."""
        space = self.series.scheme.space
        degrees = space.degrees
        chosen = {*degrees[:_SMALL], *(n for n in (8, 31, 64) if n in degrees), *degrees[-2:]}
        found = [w for n in sorted(chosen) for w in spread(space.windows_at(n), 3)]
        # The bound shrinks with the size, so it is tightest where m is nearly n.
        return list(dict.fromkeys([*found, *space.windows_at(degrees[-1])[-_SMALL - 1 :]]))

    def _steps(self, window: Window, order: int) -> int:
        triangular = isinstance(self.series.scheme.kernel, Casteljau)
        return (order + 1) * (window.n + 1) * (window.n // 3 + 1 if triangular else 1)

    def _probes(
        self,
        window: Window,
        values: Values,
        vector: Vector,
        count: int,
        order: int,
        number_format: FloatFormat,
    ) -> Iterator[Probe]:
        """The probes of one vector at `count` points, less those with results near overflow."""
        space = self.series.at(values)
        assert space.interval
        series = reference.Values(space.source, space.interval, window, vector)
        sizes = takewhile(lambda size: probes.fits(size, number_format), series.sizes(order))
        bounds = [series_bound(window.size, size, number_format) for size in sizes]
        points = _points(space.interval, window.n, count, number_format) if bounds else []
        for t, x in enumerate(points):
            highest = len(bounds if t < 3 else bounds[:2]) - 1
            expected = list(zip(series.at(x, highest), bounds, strict=False))
            yield Probe("value", window, vector, (x,), expected[:1], values)
            yield Probe("derivatives", window, vector, (x, highest), expected, values)

    def probes(self, number_format: FloatFormat, thorough: bool = False) -> Iterator[Probe]:
        *others, largest = sorted(self._windows(), key=lambda window: (window.n, -window.m))
        everywhere = self.values if thorough else spread(self.values, _JUDGED_VALUES)
        cases = [*zip(others, cycle(self.values)), *((largest, values) for values in everywhere)]
        for window, values in cases:
            steepest = window.n == largest.n or largest.n - 1 <= window.n <= _CLOSE_DEGREE
            closely = thorough and steepest and values in self.values[:2]
            count = _MEASURED_POINTS if closely else _JUDGED_POINTS
            order = window.n + 1 if window.n <= _EVERY_ORDER else 2
            vectors = list(probes.vectors(window.size, number_format))
            if not closely:
                vectors, order = spread(vectors, 2), order if window.n <= _ALL_ORDERS else 2
            if window.n > _CLOSE_DEGREE:
                count, vectors = _JUDGED_POINTS, spread(vectors, 2)
            if self._steps(window, order) > _STEPS:
                count, vectors = 2, [vectors[1 if len(vectors) > 2 else 0]]
                if self._steps(window, order) >= 4 * _STEPS:
                    order = 0
            for vector in vectors:
                yield from self._probes(window, values, vector, count, order, number_format)

    def spots(self, number_format: FloatFormat, vector: Vector) -> Iterator[Probe]:
        windows = [w for w in self._windows() if w.size <= len(vector)]
        longest = max(windows, key=lambda window: window.size)
        others = [w for w in windows if w.size < longest.size]
        for window in dict.fromkeys([*windows[:1], *others[len(others) // 2 :][:2], longest]):
            own, order = vector[: window.size], min(window.n + 1, 3)
            found = list(self._probes(window, self.values[0], own, 3, order, number_format))
            yield from (*found[:1], *found[2:4], *found[5:])


def _points(interval: Interval, degree: int, count: int, number_format: FloatFormat) -> Vector:
    """Numbers of the type in the interval, most of them near its ends, where errors are largest."""
    (low, high), found = interval, []
    for t, (share,) in enumerate(scattered(1, count)):
        near = share * _UNROUND / (degree + 1) ** 2
        kinds = (1 - near, share, near, 1, 0, (1 + near) / 2)
        x = Fraction(number_format.round(low + (high - low) * kinds[t if t < 6 else t % 3]))
        if x and not low <= x <= high:  # rounding took it outside
            x += number_format.ulp(x) if x < low else -number_format.ulp(x)
        found.append(x)
    return [x for x in dict.fromkeys(found) if low <= x <= high]
