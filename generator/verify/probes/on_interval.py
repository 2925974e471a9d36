"""The probes of a series with derivatives: at many degrees, and mostly near the interval's ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle, takewhile

from ...accuracy.bounds.series import highest_order
from ...derive.evaluation.schemes import Casteljau
from ...derive.evaluation.series import WithDerivatives
from ...numeric import FloatFormat, Vector
from ...reference import values as reference
from ...sampling import scattered, spread
from ...spec.model import Interval, Window
from ...spec.model.arguments import Values
from .probe import Probe, Trial, vectors

_STEPS = 60_000
"""The most steps that one call may take before fewer calls are made on its window."""
_POINTS, _ALL_ORDERS = 7, 16
_UNROUND = Fraction(7, 9)


@dataclass(frozen=True)
class OnInterval(Trial):
    series: WithDerivatives

    def _steps(self, window: Window, order: int) -> int:
        triangular = isinstance(self.series.scheme.kernel, Casteljau)
        return (order + 1) * (window.n + 1) * (window.n // 3 + 1 if triangular else 1)

    def _probes(
        self, window: Window, values: Values, vector: Vector, count: int, order: int
    ) -> Iterator[Probe]:
        """The probes of one vector at `count` points, less those with results near overflow."""
        space = self.series.at(values)
        assert space.interval
        series = reference.Values(space.source, space.interval, window, vector)
        weights = list(takewhile(self.fits, series.sizes(order)))
        points = _points(space.interval, window.n, count, self.format) if weights else []
        for t, x in enumerate(points):
            highest = len(weights if t < 3 else weights[:2]) - 1
            results = series.at(x, highest)
            value = self.expected("value", window, results[:1], weights)
            yield Probe("value", window, vector, (x,), value, values)
            derivatives = self.expected("derivatives", window, results, weights)
            yield Probe("derivatives", window, vector, (x, highest), derivatives, values)

    def probes(self) -> Iterator[Probe]:
        largest, *others = self.series.sampled_windows
        cases = [*zip(others, cycle(self.values)), *((largest, values) for values in self.values)]
        for window, values in cases:
            count, order = _POINTS, 2
            if values is self.values[0] or window.n <= _ALL_ORDERS:
                order = window.n + 1 if highest_order(self.series, window) == window.n else 2
            chosen = spread(list(vectors(window.size, self.format)), 2)
            if self._steps(window, order) > _STEPS:
                count, chosen = 2, chosen[:1]
                if self._steps(window, order) >= 4 * _STEPS:
                    order = 0
            for vector in chosen:
                yield from self._probes(window, values, vector, count, order)

    def spots(self, vector: Vector) -> Iterator[Probe]:
        windows = sorted(w for w in self.series.sampled_windows if w.size <= len(vector))
        longest = max(windows, key=lambda window: window.size)
        others = [w for w in windows if w.size < longest.size]
        for window in dict.fromkeys([*windows[:1], *others[len(others) // 2 :][:2], longest]):
            own, order = vector[: window.size], min(window.n + 1, 3)
            first, last = (
                list(self._probes(window, values, own, 3, order))
                for values in (self.values[0], self.values[-1])
            )
            # Each point has a probe of the value and one of the derivatives. The middle point
            # keeps both, at ordinary arguments, and each end one, at those near the worst.
            yield from (*last[:1], *first[2:4], *last[5:])


def _points(interval: Interval, degree: int, count: int, number_format: FloatFormat) -> Vector:
    """Numbers of the type in the interval, most of them near its ends, where errors are largest."""
    (low, high), found = interval, []
    for t, (share,) in enumerate(scattered(1, count)):
        near = share * _UNROUND / (degree + 1) ** 2
        kinds = (1 - near, share, near, 1, 0, (1 + near) / 2, 1 - number_format.epsilon / 2)
        x = Fraction(number_format.round(low + (high - low) * kinds[t]))
        if x and not low <= x <= high:  # rounding took it outside
            x += number_format.ulp(x) if x < low else -number_format.ulp(x)
        found.append(x)
    return [x for x in dict.fromkeys(found) if low <= x <= high]
