"""The probes of a series with a gradient: at points all over its pupil or patch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...derive.evaluation.series import WithGradient
from ...numeric import FloatFormat, Vector
from ...reference.surface_values import SurfaceValues
from ...sampling import spread
from ...spec.model.arguments import Values
from ..promises import series_bound
from . import probes
from .probes import Probe, Trial

_MEASURED_WORK, _JUDGED_POINTS, _MOST_POINTS = 1200, 4, 96
"""Few terms have the tightest bound, and so are measured at the most points."""
_JUDGED_VALUES, _EACH_TERM = 3, 129


@dataclass(frozen=True)
class OnRegion(Trial):
    series: WithGradient
    values: Sequence[Values]

    accepted = Trial.accepted / 2
    """Points cover a region more thinly, and have been seen to miss half the worst error."""

    @cached_property
    def _references(self) -> dict[int, SurfaceValues]:
        return {}

    def _reference(self, index: int) -> SurfaceValues:
        """The reference engine's surface, at the index-th set of values for the arguments."""
        if index not in self._references:
            self._references[index] = SurfaceValues(*self.series.at(self.values[index]))
        return self._references[index]

    def _probes(
        self, index: int, vector: Vector, count: int, number_format: FloatFormat
    ) -> Iterator[Probe]:
        reference, values = self._reference(index), self.values[index]
        window = self.series.problem.largest
        sizes = reference.sizes(vector)
        if not all(probes.fits(size, number_format) for size in sizes):
            return
        bounds = [series_bound(len(vector), size, number_format) for size in sizes]
        points = [
            (Fraction(number_format.round(x)), Fraction(number_format.round(y)))
            for x, y in reference.points(count)
        ]
        for point, results in zip(points, reference.at(vector, points), strict=True):
            expected = list(zip(results, bounds, strict=True))
            yield Probe("value", window, vector, point, expected[:1], values)
            yield Probe("gradient", window, vector, point, expected[1:], values)

    def probes(self, number_format: FloatFormat, thorough: bool = False) -> Iterator[Probe]:
        size = self.series.size
        vectors = [*probes.vectors(size, number_format)]
        if size > _EACH_TERM:
            vectors.append([Fraction((7 * k * k + k) % 31 - 15 or 16, 16) for k in range(size)])
        singles = [[Fraction(k == j) for k in range(size)] for j in range(size)]
        vectors[:0] = (singles[j] for j in self.series.steepest)
        count = min(max(_MEASURED_WORK // size, _JUDGED_POINTS), _MOST_POINTS)
        indices = range(len(self.values))
        for index in indices if thorough else spread(indices, _JUDGED_VALUES):
            closely = thorough and index < 2
            for vector in vectors if closely else (vectors[0], vectors[-1]):
                points = count if closely else _JUDGED_POINTS
                yield from self._probes(index, vector, points, number_format)
        if size <= _EACH_TERM:  # so that no constant goes unread
            for vector in singles:
                yield from self._probes(0, vector, 1, number_format)

    def spots(self, number_format: FloatFormat, vector: Vector) -> Iterator[Probe]:
        return self._probes(0, vector[: self.series.size], 2, number_format)
