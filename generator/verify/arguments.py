"""Where a module with run-time arguments is judged, and which values it must refuse."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle

from ..accuracy import coverage
from ..accuracy.bounds.bound import Bound
from ..accuracy.points import Point
from ..accuracy.survey import Survey
from ..languages import Platform
from ..plan.entries import FromProduct
from ..plan.module import Module
from ..sampling import spread
from ..spec.model import Problem, Window
from ..spec.model.arguments import Values
from .samples import Sample

_SCATTERED, _CORNERS, _CROSSINGS, _REFUSALS = 6, 8, 12, 6
_UNROUND = 12
_LARGE = 32


def is_large(problem: Problem, window: Window) -> bool:
    """Whether exact arithmetic is slow at values with many digits."""
    return max(problem.shape(window)) > _LARGE


def samples_of(survey: Survey, bound: Bound | None) -> list[Sample]:
    """Samples of each window at a scattered point, and of the largest at special ones too.

    `bound` is that of the module in floating point, if there is one.
    """
    problem, points, largest = survey.problem, survey.points, survey.problem.largest
    large = is_large(problem, largest)

    def good(candidates: list[Point], count: int) -> list[Point]:
        return _good(survey, candidates, max(count // 4, 2) if large else count)

    chosen = good(
        points.short(8 * _SCATTERED) if large else points.scattered(8 * _SCATTERED), _SCATTERED
    )
    if bound is None or bound.holds:
        special = [*good(points.crossings, _CROSSINGS), *good(points.corners(), _CORNERS)]
        special += good(_unround(survey, bound), _UNROUND if problem.regular else _UNROUND // 3)
    else:
        chosen, special = good(_sure(survey, bound), _SCATTERED), []
    cases: list[tuple[Point, Window]] = [(point, largest) for point in (*chosen, *special)]
    if problem.runtime:
        cases += zip(cycle(chosen or special), coverage.windows(problem))
    found = [each for case in dict.fromkeys(cases) if survey.fits(each := survey.at(*case))]
    leaders = {each.window: each for each in reversed(found)}
    return [
        Sample(problem, s.window, s.columns, dict(s.values), s.scales, s is leaders[s.window])
        for s in found
    ]


def values_for(survey: Survey, bound: Bound) -> list[Values]:
    """Values at which to evaluate a series: scattered ones first, and those near its worst last."""
    points = survey.points
    groups = [_sure(survey, bound)]
    if bound.holds:
        groups = [points.scattered(8 * _SCATTERED), points.corners(), points.crossings]
    found = [point for group in groups for point in _good(survey, group, 2)]
    if bound.holds:
        found += _good(survey, _unround(survey, bound), 2 * _UNROUND // 3)
    return list(map(survey.values, found or [points.nearest(survey.example.values())]))


def _good(survey: Survey, candidates: list[Point], count: int) -> list[Point]:
    """Some of the points at which the sides are bases, and no entry comes near overflow."""
    found, candidates = [], list(filter(survey.has_bases, candidates))
    for tried in (spread(candidates, count), spread(candidates, 2 * count)):
        found = [p for p in tried if survey.fits(survey.at(p, survey.problem.largest))]
        if len(found) == len(tried):
            break
    return spread(found, count)


def _sure(survey: Survey, bound: Bound) -> list[Point]:
    """The points at which code without a bound over its whole ranges can be judged."""
    count = len(survey.problem.arguments)
    return [survey.points.nearest(map(Fraction, place[:count])) for place in bound.sure]


def _unround(survey: Survey, bound: Bound | None) -> list[Point]:
    """Points with all their digits, beside the corners and then beside the worst place.

    At the corners themselves, and at other round numbers, little may round.
    """
    points, count = survey.points, len(survey.problem.arguments)
    found = []
    for k, corner in enumerate(spread(points.corners(), 4), 1):
        found += points.around(corner, 2 * k, 5)[-2:]  # so that no two have the same digits
    if bound is not None:
        worst = points.nearest(map(Fraction, bound.place[:count]))
        found += (*points.around(worst, 2, 8), *points.around(worst, 6, 18))
    return found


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
        if module.platform is Platform.MACHINE and module.uses_matrix and survey.overflows(each)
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
