"""The values of the arguments from which a search starts, and at which a module is judged.

Each is a number of the module's type: the corners of the ranges, the places where an interval is
nearly empty or a basis nearly dependent, and points scattered between.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, product

import sympy

from ..derive.arguments.guards import factors
from ..derive.sums.coefficient_functions import symbol
from ..numeric import FloatFormat, Symbolic, binary_exponent, to_fraction
from ..sampling import scattered, spread
from ..spec.model import Argument

Point = tuple[Fraction, ...]
"""A value for each argument, in the order in which they are declared."""

_CORNERS = 16
_CRITICAL = 12
_CROSSINGS = 2
_WIDE = 100
"""Across a range whose ends differ by this factor, every other point goes by the logarithm."""
_UNROUND = Fraction(7, 9)


class Points:
    def __init__(
        self,
        arguments: Sequence[Argument],
        number_format: FloatFormat,
        *critical: Sequence[Symbolic],
    ) -> None:
        """`critical` are functions of the arguments near whose zeros trouble is likeliest."""
        self.format = number_format
        self.critical = dict.fromkeys(f for group in critical for f in spread(group, _CRITICAL))
        self.symbols = [symbol(argument.name) for argument in arguments]
        self.ranges = [self._inner(*argument.bounds) for argument in arguments]

    def _inner(self, low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
        first, last = self._rounded(low), self._rounded(high)
        first += self.format.ulp(low) if first < low else 0
        last -= self.format.ulp(high) if last > high else 0
        return first, last

    def _rounded(self, value: Fraction) -> Fraction:
        return Fraction(self.format.round(value))

    def nearest(self, values: Iterable[Fraction]) -> Point:
        """The point of the type, within the ranges, that is nearest to these values."""
        pairs = zip(values, self.ranges, strict=True)
        return tuple(self._rounded(min(max(value, low), high)) for value, (low, high) in pairs)

    def _at(self, shares: Iterable[Fraction]) -> Point:
        pairs = zip(shares, self.ranges, strict=True)
        return self.nearest(low + (high - low) * share for share, (low, high) in pairs)

    def corners(self) -> list[Point]:
        ends = spread(list(product((0, 1), repeat=len(self.ranges))), _CORNERS)
        return [self._at(map(Fraction, corner)) for corner in ends]

    def scattered(self, count: int) -> list[Point]:
        shares = scattered(len(self.ranges), count)
        return [self._by_logarithm(s) if t % 2 else self._at(s) for t, s in enumerate(shares)]

    def short(self, count: int) -> list[Point]:
        """Scattered points with few bits, so that their sums are exact and their powers short."""
        units = [Fraction(2) ** (binary_exponent(high - low) - 6) for low, high in self.ranges]
        return [
            self.nearest(round(v / unit) * unit for v, unit in zip(self._at(s), units, strict=True))
            for s in scattered(len(self.ranges), count)
        ]

    def _by_logarithm(self, shares: list[Fraction]) -> Point:
        values = []
        for share, plain, (low, high) in zip(shares, self._at(shares), self.ranges, strict=True):
            far = high if plain > 0 else low
            near = min(abs(low), abs(high)) if low * high > 0 else abs(far) / _WIDE**2
            wide = near and abs(far) >= _WIDE * near
            octaves, rest = divmod(binary_exponent(far / near) * share if wide else share, 1)
            values.append(far * (1 - rest / 2) / 2**octaves if wide else plain)
        return self.nearest(values)

    def around(self, point: Point, count: int, closeness: int) -> list[Point]:
        """Points near this one: each value moves by up to 2^-closeness of its size or range."""
        found = []
        for shares in scattered(len(point), count):
            values = []
            for value, share, (low, high) in zip(point, shares, self.ranges, strict=True):
                step = min(high - low, abs(value) or high - low) * (2 * share - 1) / 2**closeness
                values.append(value + step if low <= value + step <= high else value - step)
            found.append(self.nearest(values))
        return found

    @cached_property
    def zeros(self) -> dict[Symbolic, list[tuple[Point, int, Fraction]]]:
        """Some zeros of each critical function, on lines through round and unround points."""
        starts = [*self.short(8), *self.corners()]
        return {
            function: [
                *islice(self._zeros(function, starts), _CROSSINGS),
                *islice(self._zeros(function, self.scattered(4)), 1),
            ]
            for function in self.critical
        }

    @cached_property
    def crossings(self) -> list[Point]:
        """Points at the zeros of the critical functions, and ever closer to them on both sides.

        They come within an ulp only where rounding cannot decide a function's sign.
        """
        return self._near_zeros(_is_difference)

    @cached_property
    def closest(self) -> list[Point]:
        """Like `crossings`, but within an ulp of every zero."""
        return self._near_zeros(lambda _: True)

    def approaches(self, functions: Iterable[Symbolic]) -> list[tuple[Point, Point]]:
        """Pairs of a point near a zero of one of these, and one a thousand times nearer."""
        found: list[tuple[Point, Point]] = []
        for function in functions:
            for zero in self.zeros.get(function, ()):
                near_above, near_below, above, below = self._approaching(*zero, False)
                found += (above, near_above), (below, near_below)
        return list(dict.fromkeys(found))

    def _near_zeros(self, within_ulp: Callable[[Symbolic], bool]) -> list[Point]:
        found = (
            point
            for function, zeros in self.zeros.items()
            for zero in zeros
            for point in self._approaching(*zero, within_ulp(function))
        )
        return list(dict.fromkeys(found))

    def _zeros(
        self, function: Symbolic, starts: list[Point]
    ) -> Iterator[tuple[Point, int, Fraction]]:
        """Zeros of a function, each as a start, the argument to change, and its new value."""
        above = sympy.numer(sympy.together(function))
        axes = [k for k, name in enumerate(self.symbols) if above.has(name)]
        for start, k in product(starts, axes):
            others = {s: sympy.Rational(v) for s, v in zip(self.symbols, start, strict=True)}
            line = sympy.Poly(above.xreplace(others | {(s := self.symbols[k]): s}), s)
            if line.degree() > 0:
                for root in line.real_roots():
                    value = to_fraction(
                        root if root.is_Rational else sympy.Rational(root.evalf(30))
                    )
                    if self.ranges[k][0] <= value <= self.ranges[k][1]:
                        yield start, k, value

    def _approaching(
        self, start: Point, k: int, zero: Fraction, within_ulp: bool
    ) -> Iterator[Point]:
        """Points on both sides of a zero."""
        width = (self.ranges[k][1] - self.ranges[k][0]) * _UNROUND
        least = self.format.ulp(zero) if zero else width / 2 ** (self.format.max_exponent // 2)
        steps = [max(width / 2**16, 256 * least), width / 2**6]
        if within_ulp:
            steps = [Fraction(), least, *steps]
        for step, sign in product(steps, (1, -1)):
            yield self.nearest((*start[:k], zero + sign * step, *start[k + 1 :]))


def _is_difference(function: Symbolic) -> bool:
    """Whether its numerator is made of sums of arguments and a number, with no product."""
    terms = (
        sympy.Add.make_args(factor) for factor in factors(sympy.numer(sympy.together(function)))
    )
    return all(
        len({abs(t.as_coeff_Mul()[0]) for t in each if t.free_symbols}) == 1
        and all(t.is_Rational or t.as_coeff_Mul()[1].is_Symbol for t in each)
        for each in terms
    )
