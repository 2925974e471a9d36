"""Whether a formula can run in 64-bit integers, proved by running it over its whole range.

The code in lower/entries/int64.py holds each term and entry times one denominator D, so that every
division is exact. The run here does the same steps on fractions. D is then the least common
multiple of their denominators, and D times their largest magnitude bounds the code's numbers.
"""

import math
from itertools import accumulate, product

from flint import fmpq

from ...derive.formula.terms import Binomial, Point, Power, TermValue, Unit, whole
from ...derive.formula.walks import Formula, Sum, Sweep, Walk
from ...spec.model import Window
from ...summation.terms.piece import index_points
from .integer_sizes import Integers

_LARGEST = 2**63 - 1
_LARGEST_DENOMINATOR = 2**54
"""The rounding in templates/c/int64.c.j2 shifts a remainder by ten bits."""
_SMALL_RANGE = 20_000
"""The most entries, over all degrees, that are worth running."""


class _TooLargeError(Exception):
    pass


def extent_in_64_bits(
    formula: Formula, integers: Integers, every_sum: bool
) -> tuple[int, int] | None:
    """The denominator, and a bound on every entry. None if an integer overflows, or may.

    Without `every_sum`, only the sums that the walks begin with are run.
    """
    counts = accumulate(window.size**2 for window in formula.curves.windows())
    if formula.irrational or any(count > _SMALL_RANGE for count in counts):
        return None
    coefficients = [c for s in formula.all_steps for c in (s.divisor, *(c for _, c in s.terms))]
    for part in formula.all_sums:
        coefficients += part.first.numerator, part.first.denominator, *part.ratio, part.weight
    if any(integers.product_bound(c) > _LARGEST for c in coefficients):
        return None
    run = _Run(formula)
    try:
        # The largest are the likeliest to fail.
        for window in sorted(formula.curves.windows(), key=lambda each: -each.size):
            run.window(window, every_sum)
    except (_TooLargeError, ZeroDivisionError):
        return None
    return run.denominator, int(run.largest.ceil())


class _Run:
    """The formula on fractions, with the common denominator and the largest number so far."""

    def __init__(self, formula: Formula) -> None:
        self.formula, self.denominator, self.largest = formula, 1, fmpq(1)

    def window(self, window: Window, every_sum: bool) -> None:
        positions, degrees = range(window.size), {"n": window.n, "m": window.m}
        for walk, position in product(self.formula.walks, positions):
            for sweep in walk.sweeps:
                self._sweep(walk, sweep, degrees | {walk.line.at: position}, window.size - 1)
        for i, j in product(positions, positions) if every_sum else ():
            self._entry(degrees | {"i": i, "j": j})

    def _held(self, value: fmpq) -> fmpq:
        """Notes a number that the code holds times the denominator."""
        if abs(value) > self.largest or self.denominator % value.q:
            self.largest = max(self.largest, abs(value))
            self.denominator = math.lcm(self.denominator, int(value.q))
            if self.denominator > min(_LARGEST / self.largest, _LARGEST_DENOMINATOR):
                raise _TooLargeError
        return value

    def _sweep(self, walk: Walk, sweep: Sweep, point: dict[str, int], last: int) -> None:
        values: list[fmpq] = []
        for position in sweep.positions(last):
            point[walk.line.along] = position
            step = next((step for step in sweep.steps if step.applies(point)), None)
            if step is None:
                values.append(self._entry(point))
                continue
            total = fmpq()
            for back, coefficient in step.terms:
                total = self._held(total + self._held(values[-back] * coefficient.value(point)))
            values.append(self._held(total / step.divisor.value(point)))

    def _entry(self, point: Point) -> fmpq:
        edges, total = self.formula.edges, fmpq()
        for part in next((edge for edge in edges if edge.when.hold(point)), self.formula).sums:
            if part.when.hold(point):
                for outer in index_points(part.outer, point):
                    total = self._added(total, part, dict(outer))
        return total

    def _added(self, total: fmpq, part: Sum, point: dict[str, int]) -> fmpq:
        """The total, plus the terms of the innermost loop."""
        term = self._first(part.first, point)
        if part.inner is None:
            return self._held(total + term)
        for k in range(part.inner.count(point)):
            point[part.inner.index] = k
            if k:
                above, below = (side.value(point) for side in part.ratio)
                term = self._held(self._held(term * above) / below)
            total = self._held(total + self._held(term * part.weight.value(point)))
        return total

    def _first(self, value: TermValue, point: Point) -> fmpq:
        """A sum's first term. All that is above the line is multiplied before the one division."""
        above, below = [value.numerator.value(point)], [value.denominator.value(point)]
        for unit, exponent in value.units:
            top, bottom = _integers(unit, point)[::exponent]
            above, below = [*above, *top], [*below, *bottom]
        self._held(fmpq(_reach(above)))
        if _reach(below) > _LARGEST:
            raise _TooLargeError
        sign = -1 if value.sign and whole(value.sign.exponent, point) % 2 else 1
        return self._held(fmpq(sign * math.prod(above), math.prod(below)))


def _integers(unit: Unit, point: Point) -> tuple[list[int], list[int]]:
    """The factors of a unit's numerator and of its denominator."""
    if isinstance(unit, Power):
        exponent = whole(unit.exponent, point)
        return [unit.base ** max(exponent, 0)], [unit.base ** max(-exponent, 0)]
    if isinstance(unit, Binomial):
        if unit.value(point) * whole(unit.top, point) > _LARGEST:  # the product before a division
            raise _TooLargeError
        return [unit.value(point)], []
    return list(unit.factors(point)), []


def _reach(factors: list[int]) -> int:
    """A bound on every product of some of the factors."""
    return math.prod(max(abs(factor), 1) for factor in factors)
