"""The probes of a series with a gradient: at points all over its pupil or patch."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...derive.evaluation.regions import Disc
from ...derive.evaluation.series import WithGradient
from ...numeric import Vector
from ...reference.surface_values import SurfaceValues
from ...sampling import spread
from .probe import Probe, Trial, vectors

_POINTS, _VALUES, _EACH_TERM = 4, 4, 129


@dataclass(frozen=True)
class OnRegion(Trial):
    series: WithGradient

    @cached_property
    def _references(self) -> dict[int, SurfaceValues]:
        return {}

    def _reference(self, index: int) -> SurfaceValues:
        """The reference engine's surface, at the index-th set of values for the arguments."""
        if index not in self._references:
            self._references[index] = SurfaceValues(*self.series.at(self.values[index]))
        return self._references[index]

    def _probes(self, index: int, vector: Vector, count: int) -> Iterator[Probe]:
        reference, values = self._reference(index), self.values[index]
        window, region = self.series.problem.largest, self.series.region
        (own_window,) = self.series.windows
        weights = reference.sizes(vector, isinstance(region, Disc) and region.turns)
        if not all(map(self.fits, weights)):
            return
        points = [
            (Fraction(self.format.round(x)), Fraction(self.format.round(y)))
            for x, y in reference.points(count)
        ]
        for point, results in zip(points, reference.at(vector, points), strict=True):
            for name, part in (("value", slice(1)), ("gradient", slice(1, 3))):
                expected = self.expected(name, own_window, results[part], weights[part])
                yield Probe(name, window, vector, point, expected, values)

    def probes(self) -> Iterator[Probe]:
        size = self.series.size
        *_, dense = vectors(size, self.format)
        if size > _EACH_TERM:
            dense = [Fraction((7 * k * k + k) % 31 - 15 or 16, 16) for k in range(size)]
        singles = [[Fraction(k == j) for k in range(size)] for j in range(size)]
        for index in spread(range(len(self.values)), _VALUES):
            for vector in (singles[self.series.steepest], dense):
                yield from self._probes(index, vector, _POINTS)
        if size <= _EACH_TERM:  # so that no constant goes unread
            for vector in singles:
                yield from self._probes(0, vector, 1)

    def spots(self, vector: Vector) -> Iterator[Probe]:
        return self._probes(0, vector[: self.series.size], 2)
