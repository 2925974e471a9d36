"""A proved bound: boxes of balls cover the ranges, and those whose bound is too high are cut up.

A ball's radius grows with each step of a recurrence, so a high degree needs small boxes. The work
is limited, and past that the bound stays what the search made it.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise, product

import numpy

from ...numeric import rounded_up
from ...sampling import spread
from .balls import Floats
from .bound import Bound, Known
from .search import Domain, margin
from .subject import Subject
from .worst import found_at

_WORK = 8 * 10**8
_PARTS = (1,), (128, *[4] * 16), (24, *[3] * 12)
"""For none, one and two variables: into how many parts each round cuts each side of a box."""
_CLOSE, _WORTH_PROVING = 1.2, 2
"""A proof stops this close to what the search found, and is dropped if it stays this far off."""
_MIDDLES = 48


def proved(subjects: Iterable[Subject], domain: Domain, found: Bound, allowed: Fraction) -> Bound:
    """A proved bound for all these subjects, if one near that which was `found` can be had."""
    variables = len(domain.ranges)
    if variables >= len(_PARTS) or not found.holds:
        return found
    peak = float(found.error) / margin(variables)
    goal, most = _CLOSE * peak, _WORTH_PROVING * peak
    if found.error <= allowed:  # a proof must not cost the promise
        goal, most = min(goal, float(allowed)), min(most, float(allowed))
    work, worst = _WORK, 0.0
    if not variables:  # the work is then known beforehand
        subjects = list(subjects)
        if sum(subject.work(1, in_balls=True) for subject in subjects) > work:
            return found
    for subject in subjects:
        subject.visit(domain.seeds[:1])  # so that its work is known
        boxes, doubtful = numpy.array([domain.ranges], float).reshape(1, -1, 2), math.inf
        for parts in _PARTS[variables]:
            cost = subject.work(len(boxes) * parts**variables, in_balls=True)
            if not len(boxes) or cost > work:
                break
            boxes, work = _split(boxes, parts), work - cost
            errors = subject.over(boxes)
            worst = max(worst, errors[errors <= goal].max(initial=0))
            doubtful, boxes = errors[errors > goal].max(initial=0), boxes[errors > goal]
        if doubtful > most:
            return _with_middles(subject, boxes, domain, found)
        worst = max(worst, doubtful)
    error = rounded_up(Fraction(worst * (1 + 2**-20)))  # the sums of the bound round too
    return found if found.error <= allowed < error else Bound(error, Known.PROVED, found.place)


def _with_middles(subject: Subject, boxes: Floats, domain: Domain, found: Bound) -> Bound:
    """Boxes that resisted a proof may hold a peak that the search missed."""
    if len(boxes) < 2:
        return found
    places = spread(list(map(tuple, boxes.mean(axis=2).tolist())), _MIDDLES)
    _, place = max(zip(subject.visit(places), places, strict=True))
    return max(found, found_at([subject], place, domain), key=lambda bound: bound.rank)


def _split(boxes: Floats, parts: int) -> Floats:
    """Each box in parts that cover it, and share their ends exactly."""
    sides = [list(pairwise(_cuts(low, high, parts))) for low, high in boxes.transpose(1, 2, 0)]
    if not sides:
        return boxes
    return numpy.concatenate([numpy.array(part).transpose(2, 0, 1) for part in product(*sides)])


def _cuts(low: Floats, high: Floats, parts: int) -> list[Floats]:
    """Ends of parts. They are even in the logarithm where zero lies outside, as errors are."""
    if parts == 1:
        return [low, high]
    if parts == 3:
        return [low, low + (high - low) / 3, high - (high - low) / 3, high]
    geometric = numpy.sign(low) * numpy.sqrt(abs(low)) * numpy.sqrt(abs(high))
    middle = numpy.where(numpy.sign(low) * numpy.sign(high) > 0, geometric, low / 2 + high / 2)
    return [*_cuts(low, middle, parts // 2), *_cuts(middle, high, parts // 2)[1:]]
