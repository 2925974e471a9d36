"""Where a module with run-time arguments is judged, and which values it must refuse."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle

from ..accuracy import coverage
from ..accuracy.measuring.points import Point
from ..accuracy.measuring.survey import Survey
from ..languages import Platform
from ..plan.entries import FromProduct
from ..plan.module import Module
from ..sampling import spread
from ..spec.model import Problem, Window
from .samples import Sample

_SCATTERED, _CORNERS, _CROSSINGS, _REFUSALS = 6, 8, 12, 6
_MEASURED = 40
"""The number of scattered points that the measurement uses. The judge takes the next ones."""
_LARGE = 32


def is_large(problem: Problem, window: Window) -> bool:
    """Whether exact arithmetic is slow at values with many digits."""
    return max(problem.shape(window)) > _LARGE


def samples_of(survey: Survey) -> list[Sample]:
    """Samples of each window at a scattered point, and of the largest at special ones too."""
    problem, points, largest = survey.problem, survey.points, survey.problem.largest
    scattered = points.scattered(_MEASURED + 8 * _SCATTERED)[_MEASURED:]
    if is_large(problem, largest):
        scattered = points.short(8 * _SCATTERED)

    def good(candidates: list[Point], count: int) -> list[Point]:
        count = count // 4 if is_large(problem, largest) else count
        tried = spread(list(filter(survey.has_bases, candidates)), 2 * max(count, 2))
        return spread([p for p in tried if survey.fits(survey.at(p, largest))], max(count, 2))

    chosen = good(scattered, _SCATTERED)
    special = [*good(points.crossings, _CROSSINGS), *good(points.corners(), _CORNERS)]
    cases: list[tuple[Point, Window]] = [(point, largest) for point in (*chosen, *special)]
    if problem.runtime:
        cases += zip(cycle(chosen or special), coverage.windows(problem))
    found = [each for case in dict.fromkeys(cases) if survey.fits(each := survey.at(*case))]
    leaders = {each.window: each for each in reversed(found)}
    return [
        Sample(problem, s.window, s.columns, dict(s.values), s.scales, s is leaders[s.window])
        for s in found
    ]


def refused(module: Module) -> list[Sample]:
    """Values just outside the ranges, bad ones within them, and in C those that overflow."""
    if not isinstance(entries := module.entries, FromProduct):
        return []
    survey, largest = entries.survey, module.problem.largest
    special = [*survey.points.crossings, *survey.points.corners()]
    count = 6 if is_large(module.problem, largest) else 48
    tried = [p for p in special if not survey.has_bases(p)] + spread(special, count)
    found = [(point, survey.at(point, largest)) for point in tried]
    bad = [point for point, each in found if not each.columns]
    huge = [
        point
        for point, each in found
        if module.platform is Platform.MACHINE and survey.overflows(each)
    ]
    points = [*_outside(survey), *spread(bad, _REFUSALS), *spread(huge, _REFUSALS)]
    return [Sample(module.problem, largest, {}, survey.values(p)) for p in dict.fromkeys(points)]


def _outside(survey: Survey) -> Iterator[Point]:
    inside = [Fraction(survey.format.round(value)) for value in survey.example.values()]
    for k, argument in enumerate(survey.problem.arguments):
        for end, sign in zip(argument.bounds, (-1, 1), strict=True):
            step = survey.format.ulp(end or Fraction(1))
            beyond = Fraction(survey.format.round(end)) + sign * step
            if abs(beyond) <= survey.format.largest:
                yield (*inside[:k], beyond, *inside[k + 1 :])
