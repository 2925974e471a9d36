"""The error in evaluating a series, relative to the largest value of each member.

The variables are the arguments, and then where the point lies in its interval, patch or pupil.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import product

import numpy

from ...derive.evaluation.regions import Disc, Rectangle
from ...derive.evaluation.series import Series
from ...derive.sums.coefficient_functions import symbol
from ...numeric import DOUBLE, FloatFormat, Symbolic
from ...sampling import scattered, spread
from ...spec.model import Window
from ..promises import series_epsilons
from ..survey import Survey
from . import balls
from .adjoints import Outcome
from .balls import Ball, Enclosed, Floats
from .bound import Bound
from .products import sampled_columns, unit_vectors
from .proof import proved
from .ridges import Place
from .search import Domain, in_turn
from .subject import Subject
from .tape import Number, Tape, Traced
from .worst import searched

TracedSeries = Callable[[Tape, str, Window, list[Traced], list[object]], Sequence[Number]]
"""Runs a function by its name on a tape, given a window, the arguments and its own parameters."""

_EVERY_ORDER, _EVERY_ORDER_AT_LARGEST = 16, 64
SERIES_HEADROOM = 2**16
"""A result must stay this factor below overflow, since its partial sums may be larger."""
_SEEDS_OF_ARGUMENTS, _FEWEST_POINTS, _POINTS_WITH_ARGUMENTS = 40, 64, 16


def highest_order(series: Series, window: Window) -> int:
    """The last derivative that is analysed. All of them take O(n) times as long as a value."""
    is_largest = window == series.sampled_windows[0]
    return window.n if window.n <= (_EVERY_ORDER_AT_LARGEST if is_largest else _EVERY_ORDER) else 2


class SeriesBound:
    """The bound for one function of one scheme: `value`, `derivatives` or `gradient`."""

    def __init__(
        self,
        traced: TracedSeries,
        series: Series,
        function: str,
        number_format: FloatFormat,
        survey: Survey | None,
    ) -> None:
        self.traced, self.series, self.function = traced, series, function
        self.format, self.survey, self.region = number_format, survey, series.region
        self.symbols = [symbol(argument.name) for argument in series.problem.arguments]
        self._subject = cache(self._new_subject)
        self._fixed_sizes = cache(self._member_sizes)

    def searched(self, enough: Fraction | float) -> Bound:
        subjects = list(map(self._subject, self.series.sampled_windows))
        return searched(subjects, self.domain, enough)

    def proved(self, found: Bound, allowed: Fraction) -> Bound:
        windows = sorted(self.series.windows, key=lambda window: -self.series.length(window))
        size = self.series.length(windows[0])
        if len(sampled_columns(size, self.series.problem.regular)) < size:
            return found
        if self.function == "derivatives":
            if any(highest_order(self.series, window) < window.n for window in windows):
                return found
        return proved(map(self._subject, windows), self.domain, found, allowed)

    @cached_property
    def domain(self) -> Domain:
        units = [(0.0, 1.0)] * self.region.dimension
        if self.survey is None:
            return Domain(units, DOUBLE, self._shares(_FEWEST_POINTS * self.region.dimension))
        arguments, shares = self.survey.domain, self._shares(8 * self.region.dimension)

        def paired(places: Sequence[Place]) -> list[Place]:
            """Every pair, in an order that takes a new one of both at each step."""
            places = places[:_SEEDS_OF_ARGUMENTS]
            turns = product(range(len(shares)), enumerate(places))
            return [(*place, *shares[(t + k) % len(shares)]) for t, (k, place) in turns]

        ordinary, special = paired(arguments.ordinary[:24]), paired(arguments.special)
        ranges = [*arguments.ranges, *units]
        return replace(arguments, ranges=ranges, ordinary=ordinary, special=special)

    def _shares(self, count: int) -> list[Place]:
        """Places in the unit interval or square: the edges first, where errors are largest."""
        if self.region.dimension == 1:
            crowded = (math.sin(math.pi * t / (2 * count)) ** 2 for t in range(count + 1))
            inner = [(round(share * 2**24) / 2**24,) for share in crowded]
            return in_turn([inner[::-1], inner, spread(inner, 5)])
        inside = [(float(a), float(b)) for a, b in scattered(2, count // 2)]
        rims = [(float(t % 4 > 0), b) for t, (_, b) in enumerate(inside)]
        if isinstance(self.region, Disc):
            return in_turn([[(1.0, t / 8) for t in range(8)], rims, inside])
        sides = [(b, a) for a, b in rims[::2]]
        return in_turn([list(product((1.0, 0.0), repeat=2)), rims[::2], sides, inside])

    def _new_subject(self, window: Window) -> Subject:
        size, count = self.series.length(window), len(self.symbols)
        columns = sampled_columns(size, self.series.problem.regular)
        order = [highest_order(self.series, window)] if self.function == "derivatives" else []
        outputs = order[0] + 1 if order else 2 if self.function == "gradient" else 1

        def run(tape: Tape, variables: list[Traced]) -> Sequence[Number]:
            point = map(tape.given, self._point([variable.value for variable in variables]))
            own = [unit_vectors(tape, size, columns), *point, *order]
            return self.traced(tape, self.function, window, variables[:count], own)

        unit = float(series_epsilons(window.n, size) * self.format.epsilon)
        relative = partial(self._relative, window)
        again = _POINTS_WITH_ARGUMENTS * self.region.dimension if count else 0
        return Subject(
            run,
            self.format,
            outputs,
            len(columns),
            relative,
            unit,
            underflow=False,
            scale_runs=again,
        )

    def _point(self, variables: list[Enclosed]) -> list[Enclosed]:
        """x, or x and y."""
        value, shares = self._function_of(variables), variables[len(self.symbols) :]
        if isinstance(self.region, Rectangle):
            ends = ((value(low), value(high)) for low, high in self.region.ends)
            return [a + (b - a) * share for (a, b), share in zip(ends, shares, strict=True)]
        disc, (outward, turn) = self.region, shares
        inner = value(disc.obscuration)
        radius, angle = value(disc.radius) * (inner + (1 - inner) * outward), turn * _TURN
        x, y = map(value, disc.center)
        return [x + radius * balls.cosine(angle), y + radius * balls.sine(angle)]

    def _function_of(self, variables: list[Enclosed]) -> Callable[[Symbolic], Enclosed]:
        known = dict(zip(self.symbols, variables, strict=False))
        return lambda value: balls.rational_function(value, isinstance(variables[0], Ball))(known)

    def _relative(self, window: Window, found: Outcome, variables: list[Enclosed]) -> Floats:
        arguments = variables[: len(self.symbols)]
        in_balls = isinstance(variables[0], Ball)
        if arguments:
            # Many points differ only in x, and so have the same sizes.
            rows = numpy.concatenate([balls.ends(argument) for argument in arguments])
            _, first, which = numpy.unique(rows, return_index=True, return_inverse=True, axis=1)
            distinct = [argument[first] for argument in arguments]
            sizes = self._member_sizes(window, in_balls, distinct)[..., which.ravel()]
        else:
            sizes = self._fixed_sizes(window, in_balls)
        # The promise bars overflow and underflow.
        large = ~(sizes * SERIES_HEADROOM < float(self.format.largest))
        small = (sizes > 0) & (sizes < float(self.format.floor)) & (not in_balls)
        errors = numpy.where(large | small | (found.errors == 0), 0, found.errors / sizes)
        worst = errors.max(axis=(0, 1))
        fails = ~numpy.isfinite(worst) | found.overflows
        if in_balls:
            return numpy.where(fails | large.any(axis=(0, 1)), numpy.inf, worst)
        barred = numpy.where(numpy.isfinite(worst), worst, 0)
        worst = numpy.where(large.any(axis=(0, 1)), barred, numpy.where(fails, numpy.inf, worst))
        return numpy.where(self._is_resolved(variables), worst, 0)

    def _is_resolved(self, variables: list[Floats]) -> Floats:
        """Whether doubles lie close enough in the region to show the members' sizes."""
        value = self._function_of(variables)
        if isinstance(self.region, Rectangle):
            spans = [(value(low), value(high) - value(low)) for low, high in self.region.ends]
        else:
            spans = [(value(centre), value(self.region.radius)) for centre in self.region.center]
        close = [abs(width) * 2.0**52 >= _FEWEST_POINTS * abs(start) for start, width in spans]
        return close[0] & close[-1]

    def _member_sizes(
        self, window: Window, in_balls: bool, arguments: Sequence[Enclosed] = ()
    ) -> Floats:
        """Lower bounds of sup|member| and of the derivatives', from the code's own results."""
        subject, count = self._subject(window), numpy.size(abs(arguments[0])) if arguments else 1
        most = _POINTS_WITH_ARGUMENTS if arguments else _FEWEST_POINTS
        shares = numpy.array(self._shares(min(2 * window.n + 2, most) * self.region.dimension))
        each = numpy.repeat(numpy.arange(count), len(shares))
        grid = list(numpy.tile(shares, (count, 1)).T)
        variables = [*(argument[each] for argument in arguments), *grid]
        if in_balls:
            variables = list(map(Ball.of, variables))
        found = subject.sizes(variables)
        sizes = found.reshape(subject.outputs, subject.columns, count, len(shares)).max(axis=3)
        if isinstance(self.region, Disc) and self.region.turns:
            return sizes.max(axis=0, keepdims=True)
        return sizes


_TURN = math.nextafter(2 * math.pi, 7)
