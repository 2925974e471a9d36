"""The error of `convert` with run-time arguments, relative to the scale of each column."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial

import numpy

from ...sampling import spread
from ...spec.model import Window
from .. import coverage
from ..survey import ENTRY_HEADROOM, Survey
from .adjoints import Outcome
from .balls import Ball, Enclosed, Floats
from .bound import Bound
from .proof import proved
from .ridges import Place
from .subject import Subject
from .tape import Number, Tape, Traced
from .worst import searched

TracedProduct = Callable[[Tape, Window, list[Traced], list[Number]], Sequence[Number]]
"""Runs `convert` on a tape, given a window, the arguments and the input."""

_EVERY_COLUMN, _SOME_COLUMNS, _SOME_WINDOWS = 66, 8, 4
_PEAK_WORK = 300_000
"""What it costs to ask the reference engine for the peak of one member."""


def sampled_columns(size: int, regular: bool) -> list[int]:
    """All columns of a short vector. Of a long one the last, which err the most, and a sample."""
    if size <= _EVERY_COLUMN:
        return list(range(size))
    count = _SOME_COLUMNS if regular else 4 * _SOME_COLUMNS
    return sorted({*spread(range(size), count), size - 2})


def unit_vectors(tape: Tape, size: int, columns: list[int]) -> list[Number]:
    """An input that is each of these unit vectors at once.

    Its zeros are traced too, so that no sum passes for exact because a term is missing.
    """
    return [tape.given(numpy.equal(columns, j)[:, None] * 1.0, of_input=True) for j in range(size)]


class ProductBound:
    """The bound for one way to compute the product."""

    def __init__(self, traced: TracedProduct, survey: Survey) -> None:
        self.traced, self.survey, self.problem = traced, survey, survey.problem
        self._subject = cache(self._new_subject)
        self.nears_overflow = False
        """Whether the search has met values at which an entry comes near overflow."""

    def searched(self, enough: Fraction | float) -> Bound:
        """Errors grow with the degree, so the largest window gets most of the search."""
        largest = self.problem.largest
        windows = [largest, *spread(coverage.windows(self.problem)[::-1], _SOME_WINDOWS)]
        windows += spread(self.problem.windows_at(largest.n), _SOME_WINDOWS)
        subjects = list(map(self._subject, dict.fromkeys(windows)))
        return searched(subjects, self.survey.domain, enough)

    def keeps_a_digit(self, window: Window) -> bool:
        """Whether one is sure at any of a few ordinary places."""
        places = self.survey.domain.ordinary[:8:2]
        return min(self._subject(window).visit(places)) < math.inf

    def proved(self, found: Bound, allowed: Fraction) -> Bound:
        if self.problem.shape(self.problem.largest)[1] > _EVERY_COLUMN:
            return found
        windows = sorted(self.problem.windows(), key=lambda window: -window.size)
        return proved(map(self._subject, windows), self.survey.domain, found, allowed)

    def _new_subject(self, window: Window) -> Subject:
        rows, size = self.problem.shape(window)
        columns = sampled_columns(size, self.problem.regular)

        def run(tape: Tape, arguments: list[Traced]) -> Sequence[Number]:
            return self.traced(tape, window, arguments, unit_vectors(tape, size, columns))

        relative = partial(self._relative, window, columns)
        work = _PEAK_WORK * len(columns) if self.survey.peaks_move else 0
        return Subject(run, self.survey.format, rows, len(columns), relative, scale_work=work)

    def _relative(
        self, window: Window, columns: list[int], found: Outcome, arguments: list[Enclosed]
    ) -> Floats:
        number_format = self.survey.format
        scales = numpy.maximum(found.sizes.max(axis=0), self._peaks(window, columns, arguments))
        errors = found.errors.max(axis=0) / numpy.maximum(scales, float(number_format.floor))
        worst = errors.max(axis=0)
        failed = found.overflows | ~numpy.isfinite(worst)
        if any(isinstance(argument, Ball) for argument in arguments):
            return numpy.where(failed, numpy.inf, worst)
        # Near overflow the module tests its entries, and refuses the values if one is not finite.
        fits = scales.max(axis=0) * ENTRY_HEADROOM < float(number_format.largest)
        self.nears_overflow |= bool((found.accepted & ~fits).any())
        for k in numpy.flatnonzero(failed & found.accepted):
            place = tuple(float(argument[k]) for argument in arguments)
            worst[k] = numpy.inf if self._fits(place, window, scales[:, k]) else 0
        return worst

    def _fits(self, place: Place, window: Window, scales: Floats) -> bool:
        """Whether the entries are far from overflow. The reference is asked if the code failed."""
        if numpy.isfinite(scales).all():
            return bool(scales.max() * ENTRY_HEADROOM < float(self.survey.format.largest))
        point = self.survey.points.nearest(map(Fraction, place))
        return self.survey.fits(self.survey.at(point, window))

    def _peaks(self, window: Window, columns: list[int], arguments: list[Enclosed]) -> Floats:
        """Lower bounds of the source members' largest values, by column and point."""
        survey = self.survey
        if not self.problem.arguments:  # a column's scale is then its largest entry alone
            return 0.0
        if not survey.peaks_move:
            points = [tuple(survey.example.values())]
        elif any(isinstance(argument, Ball) for argument in arguments):
            return 0.0
        else:
            points = [tuple(map(Fraction, place)) for place in zip(*arguments, strict=True)]
        return numpy.array([survey.peaks(point, window, tuple(columns)) for point in points]).T
