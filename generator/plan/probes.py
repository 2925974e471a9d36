"""The calls by which a function that evaluates a series is measured and judged."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import takewhile

from ..numeric import FloatFormat, Vector
from ..reference.values import Values
from ..sampling import scattered, spread
from ..spec.model import Curves, Interval, Window

_EVERY_ORDER, _DENSE = 64, 129
_HEADROOM = 16
"""Bits that a result must stay below overflow, since its partial sums may be larger."""
_UNROUND = Fraction(7, 9)


@dataclass(frozen=True)
class Probe:
    function: str
    """Without its side: `value`, `derivatives` or `gradient`."""
    window: Window
    vector: Vector
    arguments: tuple[Fraction | int, ...]
    """Those after the vector."""
    expected: list[tuple[Fraction, Fraction]]
    """Each result, and how far it may be off."""
    reals: Mapping[str, Fraction] = field(default_factory=dict)


def bound(size: int, weight: Fraction, number_format: FloatFormat) -> Fraction:
    """The promise, for a series in which sum(abs(coefficient) * sup|member|) is the weight."""
    underflow = Fraction(2) ** (1 - number_format.max_exponent) if weight else 0
    return (size + 2) ** 2 * (number_format.epsilon * weight + underflow)


def fits(weight: Fraction, number_format: FloatFormat) -> bool:
    return weight < Fraction(2) ** (number_format.max_exponent - _HEADROOM)


def vectors(size: int, number_format: FloatFormat) -> Iterator[Vector]:
    """Single members, whose errors nothing else hides, and then many at once."""
    weights = [
        Fraction(number_format.round((1 + share) * (-1) ** (k * k // 3)))
        for k, (share,) in enumerate(scattered(1, size))
    ]
    chosen = [{k} for k in dict.fromkeys((size - 1, size // 2, max(size - 2, 0), 0))]
    if size > 1:
        chosen.append(set(spread(range(size), size if size <= _DENSE else 9)))
    return ([w * (k in kept) for k, w in enumerate(weights)] for kept in chosen)


def points(interval: Interval, degree: int, count: int, number_format: FloatFormat) -> Vector:
    """Numbers of the type in the interval, most of them near its ends, where errors are largest."""
    (low, high), found = interval, []
    for t, (share,) in enumerate(scattered(1, count)):
        near = share * _UNROUND / (degree + 1) ** 2
        kinds = (1 - near, share, near, 1, 0, (1 + near) / 2)
        x = Fraction(number_format.round(low + (high - low) * kinds[t if t < 6 else t % 3]))
        found.append(x + (x and number_format.ulp(x)) * ((x < low) - (x > high)))
    return [x for x in dict.fromkeys(found) if low <= x <= high]


@dataclass(frozen=True)
class Series:
    """A side's basis on one window, at values of the arguments."""

    space: Curves
    window: Window
    reals: Mapping[str, Fraction]
    format: FloatFormat

    def probes(self, vector: Vector, count: int, order: int) -> Iterator[Probe]:
        """At so many points. Results near overflow are left out."""
        interval, window = self.space.interval, self.window
        assert interval
        values = Values(self.space.source, interval, window, vector)
        sizes = takewhile(lambda size: fits(size, self.format), values.sizes(order))
        bounds = [bound(window.size, size, self.format) for size in sizes]
        for t, x in enumerate(points(interval, window.n, count, self.format) if bounds else ()):
            highest = len(bounds if t < 3 else bounds[:2]) - 1
            expected = list(zip(values.at(x, highest), bounds, strict=False))
            yield Probe("value", window, vector, (x,), expected[:1], self.reals)
            yield Probe("derivatives", window, vector, (x, highest), expected, self.reals)


def highest_order(window: Window) -> int:
    """One past the degree, where that is quick."""
    return window.n + 1 if window.n <= _EVERY_ORDER else 2
