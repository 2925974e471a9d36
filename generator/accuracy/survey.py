"""The ranges of a module's arguments: where to look in them, and what the reference says there."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice, product

import sympy

from ..derive.arguments.guards import Guard, has_moving_peaks
from ..errors import NoFormulaError, SpecError
from ..numeric import DOUBLE, FloatFormat, Symbolic, log10, to_fraction
from ..reference.instances import Instance, instance, own_peaks
from ..sampling import mixed, spread
from ..spec.model import Problem, Window
from ..spec.model.arguments import accepted, trials
from .bounds.ridges import Place, Ridge
from .bounds.search import Domain, in_turn
from .points import Point, Points

ENTRY_HEADROOM = 2**24
"""An entry must stay this factor below overflow, since the sums that lead to it may be larger."""
_SCATTERED = 256
"""The most scattered points from which a search starts."""
_ALL_COLUMNS, _SOME_COLUMNS, _FEW_COLUMNS_PAST = 17, 6, 100


class Survey:
    """The points, and what the reference engine says at each. Several algorithms share it."""

    def __init__(
        self,
        problem: Problem,
        number_format: FloatFormat,
        guards: list[Guard],
        landmarks: list[Symbolic],
    ) -> None:
        self.problem, self.format = problem, number_format
        self.guards, self.landmarks = guards, landmarks
        self.critical = [value for guard in guards for value in guard.instances]
        """The functions of the arguments whose zeros are bad values."""
        self.points = Points(problem.arguments, number_format, self.critical, landmarks)
        self.at, self.peaks = cache(self._instance), cache(self._peaks)
        self.peaks_move = has_moving_peaks(problem)

    def in_format(self, number_format: FloatFormat) -> "Survey":
        """The survey in its own type, or in double."""
        return self if number_format == self.format else self._in_double

    @cached_property
    def _in_double(self) -> "Survey":
        return Survey(self.problem, DOUBLE, self.guards, self.landmarks)

    @cached_property
    def domain(self) -> Domain:
        """The values that a module accepts, and the seeds of a search among them."""
        points = self.points
        corners = points.corners()
        beside = [
            p for closeness in (7, 14) for c in corners for p in points.around(c, 1, closeness)
        ]
        ordinary = places(in_turn([points.scattered(_SCATTERED), beside]))
        ranges = [accepted(argument, self.format).bounds for argument in self.problem.arguments]
        ends = [(float(low), float(high)) for low, high in ranges]
        plain = Domain(ends, self.format, ordinary, (), list(map(self._of_place, points.critical)))
        meetings = plain.meetings([*places(corners), *ordinary[:8:2]])
        special = in_turn([places(mixed(corners)), places(mixed(points.closest)), meetings])
        return replace(plain, special=special)

    def _of_place(self, function: Symbolic) -> Ridge:
        """The function's numerator, in floats."""
        numerator = sympy.Poly(sympy.numer(sympy.together(function)), *self.points.symbols)
        terms = [
            (float(to_fraction(c)), [k for k, power in enumerate(powers) for _ in range(power)])
            for powers, c in numerator.terms()
        ]

        def ridge(place: Place) -> float:
            total = 0.0
            for term, factors in terms:
                for k in factors:
                    term *= place[k]
                total += term
            return total

        return ridge

    def _positions(self, window: Window) -> list[int]:
        size = self.problem.shape(window)[1]
        if size <= _ALL_COLUMNS:
            return list(range(size))
        if size > _FEW_COLUMNS_PAST and self.problem.regular:
            return [0, size // 2, size - 1]
        count = _SOME_COLUMNS if self.problem.regular else _ALL_COLUMNS
        return sorted({*spread(range(size), count), size - 2})

    def values(self, point: Point) -> dict[str, Fraction]:
        return {a.name: value for a, value in zip(self.problem.arguments, point, strict=True)}

    def _instance(self, point: Point, window: Window) -> Instance:
        return instance(self.problem, self.values(point), window, self._positions(window))

    def _peaks(self, point: Point, window: Window, columns: tuple[int, ...]) -> list[float]:
        """These source members' largest values on their own interval, or less."""
        found = own_peaks(self.problem, self.values(self.points.nearest(point)), window, columns)
        return [float(min(peak, DOUBLE.largest)) for peak in found]

    def fits(self, found: Instance) -> bool:
        """Whether the values are good ones, and far from overflow."""
        if not found.columns:
            return False
        return max(found.scales.values()) * ENTRY_HEADROOM < self.format.largest

    def overflows(self, found: Instance) -> bool:
        entries = (value for column in found.columns.values() for value in column)
        return any(abs(value) > 2 * self.format.largest for value in entries)

    @cached_property
    def example(self) -> dict[str, Fraction]:
        """Good values with few digits, near the middle of the ranges."""
        shares = product(
            (Fraction(1, 2), Fraction(1, 4), Fraction(3, 4)), repeat=len(self.problem.arguments)
        )
        middles = (
            tuple(
                _short(*a.bounds, share)
                for a, share in zip(self.problem.arguments, each, strict=True)
            )
            for each in islice(shares, 81)
        )
        others = (tuple(values.values()) for values in trials(self.problem.arguments))
        for points in (middles, others):
            for point in points:
                if self._is_good(point):
                    return self.values(point)
        raise NoFormulaError("at every value tried, a basis is dependent; change the ranges")

    def has_bases(self, point: Point) -> bool:
        """A quick test, which overlooks dependent members."""
        try:
            self.problem.at(self.values(point))
        except SpecError:
            return False
        return True

    def _is_good(self, point: Point) -> bool:
        return bool(instance(self.problem, self.values(point), self.problem.largest, [0]).columns)


def places(points: Iterable[Point]) -> list[Place]:
    return [tuple(map(float, point)) for point in points]


def _short(low: Fraction, high: Fraction, share: Fraction) -> Fraction:
    unit = Fraction(10) ** (math.floor(log10((high - low) / 5)))
    return round((low + (high - low) * share) / unit) * unit
