"""The worst error that a search of the variables finds. At each place the roundings are bounded."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy

from .bound import Bound, Known
from .ridges import Place
from .search import Domain, climb
from .subject import Subject

_WORK = 3 * 10**8
"""The budget for the first subject's seeds. The others share as much, and the climb has more."""
_FEWEST, _STEPS_PER_VARIABLE, _ORDINARY = 8, 32, 64
_NEAR_POLE = 1 / 16
"""So large an error, where others are far smaller, is that of a pole which the search came near."""


def searched(subjects: Sequence[Subject], domain: Domain, enough: Fraction | float) -> Bound:
    """The worst of the subjects, of which the first is likeliest. It stops once past `enough`."""
    (first, *others), seeds = subjects, domain.seeds

    def highest(subject: Subject) -> float:
        return max(subject.heights.values(), default=-1)

    def visit(subject: Subject, places: Sequence[Place]) -> None:
        if not first.heights or max(map(highest, subjects)) <= enough:
            subject.visit(places)

    fewest = seeds[: _FEWEST * min(len(domain.ranges) or 1, 3)]
    for start in range(0, len(fewest), batch := first.batch()):
        visit(first, fewest[start : start + batch])
    visit(first, seeds[: first.affordable(_WORK)])
    leaders = domain.leaders(first.heights, 3)
    for subject in others:
        count = first.affordable(_WORK // len(subjects)) * first.columns // subject.columns
        visit(subject, [*leaders, *seeds[: max(count, 4)]])
    worst = max(subjects, key=highest)
    if highest(worst) <= enough:
        count = max(worst.affordable(_WORK // 4), _FEWEST)
        count = min(count, _STEPS_PER_VARIABLE * min(len(domain.ranges), 4))
        climb(worst.heights, worst.visit, domain, count, max(3 * _WORK // worst.work(count), 1))
    (place,) = domain.leaders(worst.heights, 1)
    return found_at([first, worst], place, domain)


def found_at(subjects: Sequence[Subject], place: Place, domain: Domain) -> Bound:
    """The bound, given the place at which the last of these subjects errs the most."""
    found = Bound.to_first_order(subjects[-1].visit([place])[0], Known.SEARCHED, place)
    if found.error * subjects[-1].unit < _NEAR_POLE:
        return found
    ordinary = domain.ordinary[:_ORDINARY]
    errors = numpy.max([subject.visit(ordinary) for subject in subjects], axis=0).tolist()
    # A place without any error is most likely one that the code refuses.
    accepted = {at: error for at, error in zip(ordinary, errors, strict=True) if error}
    middle = sorted(accepted.values())[len(accepted) // 2] if accepted else math.inf
    if found.holds and found.error < 100 * middle:
        return found
    sure = tuple(at for at, error in accepted.items() if error <= middle)
    return replace(Bound.to_first_order(middle, Known.NOT_EVERYWHERE, place), sure=sure)
