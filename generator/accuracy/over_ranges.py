"""The worst amplification, condition and losses over the ranges of the arguments, by a search."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from ..errors import SpecError
from ..numeric import DOUBLE, Vector, log10
from ..reference import Reference
from ..reference.instances import reference_at
from ..sampling import mixed
from ..spec.model import Problem
from ..spec.model.arguments import Values
from .bounds.ridges import Place
from .bounds.search import climb, in_turn, margin
from .points import Point
from .survey import Survey, places

Figure = Callable[[Problem, Reference], Fraction | None]
"""A figure of the problem at some values of its arguments."""

_WORK, _FEWEST, _MOST = 12_000, 4, 32
"""The number of points is the first of these over the size squared, within the other two."""
_STEEP = 100
"""A figure that grows by this factor on the way to a bad value has a pole there."""
_ROUNDING = Fraction(1001, 1000)
_SAME = 0.01
"""A difference of logarithms that two digits hardly show."""


@dataclass(frozen=True)
class Worst:
    """The largest value of a figure that the search found, and the arguments that gave it."""

    value: Fraction
    values: Values
    unbounded: bool = False
    """Whether it grows without end towards bad values, of which `values` are near one."""
    is_constant: bool = False
    """Whether it was about the same at all values."""


class OverRanges:
    """Searches the ranges of the arguments, with one reference engine for each place."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.problem = survey, survey.problem
        size = max(self.problem.shape(self.problem.largest))
        most = _MOST if self.problem.regular else _MOST // 2  # surfaces are slow to solve
        self.count = min(max(_WORK // size**2, _FEWEST), most)
        self._at, self._losses = cache(self._instance), cache(self._new_losses)

    def _instance(self, place: Place) -> tuple[Problem, Reference] | None:
        values = self._values(place)
        try:
            return self.problem.at(values), reference_at(self.problem, values, self.problem.largest)
        except SpecError:
            return None

    def _new_losses(self, place: Place) -> Vector:
        """Empty at bad values, and where nothing is fitted."""
        instance = self._at(place)
        return (instance and instance[1].losses(self.problem.largest)) or []

    def _values(self, place: Place) -> Values:
        """An end of a range is as the spec wrote it, and not as a type rounds it."""
        ranges, found = self.survey.points.ranges, []
        for argument, value, ends in zip(self.problem.arguments, place, ranges, strict=True):
            low, high = argument.bounds
            found.append(low if value <= ends[0] else high if value >= ends[1] else Fraction(value))
        return self.survey.values(tuple(found))

    def _good(self, points: list[Point], count: int) -> list[Place]:
        return places(filter(self.survey.has_bases, mixed(points)))[:count]

    @cached_property
    def _seeds(self) -> list[Place]:
        points = self.survey.points
        corners = self._good(points.corners(), max(self.count, 8))
        example = places([tuple(self.survey.example.values())])
        return in_turn([example, corners, self._good(points.short(self.count), self.count // 2)])

    @cached_property
    def _towards_bad_values(self) -> list[tuple[Place, Place]]:
        """Pairs of a point near a bad value, and one that is a thousand times nearer."""
        survey, found = self.survey, []
        for far, near in mixed(survey.points.approaches(survey.critical)):
            if survey.has_bases(far) and survey.has_bases(near):
                first, second = places([far, near])
                found.append((first, second))
        return found[: max(self.count // 6, 2)]

    def _climb(self, heights: dict[Place, float], height: Callable[[Place], float]) -> None:
        count, rounds = max(self.count // 3, 4), 3 if self.count > _FEWEST else 1
        climb(heights, lambda near: map(height, near), self.survey.domain, count, rounds)

    def worst(self, figure: Figure) -> Worst | None:
        """None if the figure is defined nowhere."""

        @cache
        def value(place: Place) -> Fraction:
            instance = self._at(place)
            return (instance and figure(*instance)) or Fraction()

        def height(place: Place) -> float:
            return round(log10(value(place)), 3) if value(place) else -DOUBLE.max_exponent

        if not any(map(value, self._seeds[:1])):
            return None
        first = list(map(height, self._seeds[:_FEWEST]))
        if len(first) == _FEWEST and min(first) == max(first):  # the arguments play no part
            return Worst(value(self._seeds[0]), self._values(self._seeds[0]), is_constant=True)
        for far, near in self._towards_bad_values:
            if value(near) > _STEEP * value(far) > 0:
                return Worst(value(near), self._values(near), unbounded=True)
        heights = {place: height(place) for place in self._seeds}
        self._climb(heights, height)
        place = max(heights, key=heights.__getitem__)
        is_constant = heights[place] - min(heights[seed] for seed in self._seeds) < _SAME
        return Worst(value(place), self._values(place), is_constant=is_constant)

    def losses(self) -> Vector | None:
        """Each member's worst loss, with the search's margin. None if nothing is fitted."""
        at = self._losses
        if not at(self._seeds[0]):
            return None
        seeds = [*self._seeds, *(near for _, near in self._towards_bad_values)]
        peaks = [max(losses) for losses in zip(*filter(None, map(at, seeds)), strict=True)]

        def height(place: Place) -> float:
            """The largest share that any member's loss has of its worst among the seeds."""
            shares = (loss / peak for loss, peak in zip(at(place), peaks, strict=False) if peak)
            return float(min(max(shares, default=0), DOUBLE.largest))

        heights = {place: height(place) for place in seeds}
        self._climb(heights, height)
        members = zip(*filter(None, map(at, heights)), strict=True)
        # A loss that the arguments do not change needs no margin.
        spare = Fraction(margin(len(self.problem.arguments)))
        return [max(m) * spare if max(m) > min(m) * _ROUNDING else max(m) for m in members]

    def has_unbounded_loss(self) -> bool:
        pairs = (map(self._losses, pair) for pair in self._towards_bad_values)
        return any(far and near and max(near) > _STEEP * max(far) > 0 for far, near in pairs)
