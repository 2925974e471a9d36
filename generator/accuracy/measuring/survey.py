"""The worst error of an algorithm over the ranges, by running it in the type's floating point."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import cycle, islice, product

from ...errors import NoFormulaError, SpecError
from ...numeric import FloatFormat, Symbolic, log10
from ...reference.instances import Instance, instance
from ...sampling import spread
from ...spec.model import Problem, Window
from ...spec.model.arguments import Values, trials
from .. import coverage
from .points import Point, Points

Multiplication = Callable[[Values, Window, list[float]], list[float]]

MARGIN = 2
"""Left for the values that were not tried, and for fused multiply-add."""
HEADROOM = 2**24
"""An entry must stay this factor below overflow, since the sums that lead to it may be larger."""
_WORK = 1_500_000
"""Points times columns times size^2."""
_IRREGULAR_WORK = 4
"""How many times longer the reference engine takes over members that are not regular."""
_FEWEST_POINTS, _SCATTERED, _WORST = 24, 40, 3
_ALL_COLUMNS, _SOME_COLUMNS, _FEW_COLUMNS_PAST = 17, 6, 100


@dataclass(frozen=True)
class Measurement:
    error: Fraction
    """The worst error, relative to the columns' scales. At 1 or more, no digit is right."""
    values: Values
    count: int = 1
    """The number of points that were tried."""


class Survey:
    """The points, and what the reference engine says at each. Several algorithms share it."""

    def __init__(
        self,
        problem: Problem,
        number_format: FloatFormat,
        critical: list[Symbolic],
        landmarks: list[Symbolic],
    ) -> None:
        self.problem, self.format = problem, number_format
        self.points = Points(problem.arguments, number_format, critical, landmarks)
        self.at = cache(self._instance)
        work = len(self._positions(problem.largest)) * max(problem.shape(problem.largest)) ** 2
        self._most = max(
            _WORK // (work * (1 if problem.regular else _IRREGULAR_WORK)), _FEWEST_POINTS
        )

    def in_format(self, number_format: FloatFormat) -> "Survey":
        """The same survey for a wider type, which holds these points too."""
        other = copy(self)
        other.format = number_format
        return other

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

    def fits(self, found: Instance) -> bool:
        """Whether the values are good ones, and far from overflow."""
        return bool(found.columns) and max(found.scales.values()) * HEADROOM < self.format.largest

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

    @cached_property
    def _chosen(self) -> list[Point]:
        points, share = self.points, self._most // 5
        corners = spread(points.corners(), share) if self.problem.regular else points.corners()
        near = [p for closeness in (7, 14) for c in corners for p in points.around(c, 1, closeness)]
        beside = points.around(tuple(self.example.values()), 2, 7)
        scattered = points.scattered(min(_SCATTERED, share))
        groups = (near, points.crossings, points.meetings)
        usable = (list(filter(self.has_bases, group)) for group in groups)
        found = (*corners, *(p for group in usable for p in spread(group, share)), *scattered)
        return list(dict.fromkeys((*found, *beside)))

    @property
    def nears_overflow(self) -> bool:
        found = (self.at(point, self.problem.largest) for point in self._chosen)
        return any(each.columns and not self.fits(each) for each in found)

    def _cases(self) -> Iterator[tuple[Point, Window]]:
        """Errors grow with the degree, so each point is tried at the largest, and at one other."""
        largest = self.problem.largest
        others = cycle(spread(coverage.windows(self.problem)[::-1], 24))
        for point, other in zip(self._chosen, others, strict=False):
            yield from ((point, window) for window in dict.fromkeys((largest, other)))

    def worst(self, run: Multiplication, enough: Fraction | None) -> Measurement:
        """Rounding errors are erratic, so it ends with points close to the worst ones.

        It stops at the first error above `enough`.
        """
        errors: dict[tuple[Point, Window], Fraction] = {}

        def measure(cases: Iterable[tuple[Point, Window]]) -> None:
            for case in cases:
                if self.fits(found := self.at(*case)):
                    errors[case] = self._error(run, found)
                    if enough is not None and errors[case] > enough:
                        return

        measure(self._cases())
        if not errors:
            return Measurement(Fraction(1), self.example)
        count = min(4, self._most // 24) or 1
        for closeness in (4, 8, 12):
            ranked = sorted(errors, key=errors.__getitem__)[-_WORST:]
            if enough is None or errors[ranked[-1]] <= enough:
                near = partial(self.points.around, count=count, closeness=closeness)
                measure((point, window) for at, window in ranked for point in near(at))
        case = max(errors, key=errors.__getitem__)
        return Measurement(errors[case], self.values(case[0]), len({point for point, _ in errors}))

    def _error(self, run: Multiplication, found: Instance) -> Fraction:
        """The worst relative error in converting each unit vector, and one mixture of them all."""
        size, floor = self.problem.shape(found.window)[1], self.format.floor
        mixed = {j: Fraction((-1) ** (j * (j + 1) // 2) * (5 + j % 3), 8) for j in found.columns}
        worst = Fraction()
        for weights in (*({j: Fraction(1)} for j in found.columns), mixed):
            scale = sum(abs(w) * max(found.scales[j], floor) for j, w in weights.items())
            vector = [float(weights.get(j, 0)) for j in range(size)]
            try:
                result = run(found.values, found.window, vector)
            except (ZeroDivisionError, OverflowError):
                return Fraction(1)
            if not all(map(math.isfinite, result)):
                return Fraction(1)
            columns = [(found.columns[j], w) for j, w in weights.items()]
            worst = max(worst, _distance(result, columns) / scale)
        return min(worst, Fraction(1))


def _distance(result: Sequence[float], columns: list[tuple[list[Fraction], Fraction]]) -> Fraction:
    if len(columns) == 1 and columns[0][1] == 1:
        expected = columns[0][0]
    else:
        expected = [sum((c[i] * w for c, w in columns), Fraction()) for i in range(len(result))]
    return max(abs(Fraction(a) - b) for a, b in zip(result, expected, strict=True))


def _short(low: Fraction, high: Fraction, share: Fraction) -> Fraction:
    unit = Fraction(10) ** (math.floor(log10((high - low) / 5)))
    return round((low + (high - low) * share) / unit) * unit
