"""How a side's series is evaluated: by the first scheme that keeps the promise in simulation."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle

from ..derive.evaluation import Casteljau, Scheme, schemes, space_of
from ..errors import NoFormulaError
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, Vector, rough_text, short_text
from ..sampling import spread
from ..spec.arguments import Values
from ..spec.model import Conversion, Curves, Problem, Window
from . import probes, surface_evaluation
from .measuring import Survey
from .probes import Probe
from .series import Evaluation, method_of

_ACCEPTED = Fraction(3, 4)
"""Of the bound. The rest is left for other points, and for fused multiply-add."""
_STEPS = 60_000
"""Of one function on one window, beyond which fewer calls are made."""
_MEASURED_POINTS, _JUDGED_POINTS = 18, 5
_JUDGED_VALUES, _SPECIAL_VALUES = 5, 6
_SMALL, _ALL_ORDERS, _CLOSE_DEGREE = 4, 16, 256


@dataclass(frozen=True)
class OfCurve(Evaluation):
    scheme: Scheme

    @property
    def irrational(self) -> bool:
        return self.scheme.irrational

    @property
    def method(self) -> str:
        return method_of(self.scheme)

    @property
    def region(self) -> str:
        if self.problem.reals:
            return "on the interval that the arguments give"
        return f"on [{', '.join(map(short_text, self.scheme.space.interval or ()))}]"

    def _windows(self) -> list[Window]:
        """The shortest vectors, which skip loops, both parities, and the longest."""
        space = self.scheme.space
        degrees = space.degrees
        chosen = {*degrees[:_SMALL], *(n for n in (8, 31, 64) if n in degrees), *degrees[-2:]}
        found = [w for n in sorted(chosen) for w in spread(space.windows_at(n), 3)]
        # The bound shrinks with the size, so it is tightest where m is nearly n.
        return list(dict.fromkeys([*found, *space.windows_at(degrees[-1])[-_SMALL - 1 :]]))

    def _steps(self, window: Window, order: int) -> int:
        triangular = isinstance(self.scheme.kernel, Casteljau)
        return (order + 1) * (window.n + 1) * (window.n // 3 + 1 if triangular else 1)

    def _series(self, window: Window, reals: Values, number_format: FloatFormat) -> probes.Series:
        problem = self.problem.at(reals)
        assert isinstance(problem, Curves)
        return probes.Series(space_of(problem, self.side), window, reals, number_format)

    def probes(self, number_format: FloatFormat, thorough: bool = False) -> Iterator[Probe]:
        *others, largest = sorted(self._windows(), key=lambda window: (window.n, -window.m))
        everywhere = self.values if thorough else spread(self.values, _JUDGED_VALUES)
        cases = [*zip(others, cycle(self.values)), *((largest, reals) for reals in everywhere)]
        for window, reals in cases:
            steepest = window.n == largest.n or largest.n - 1 <= window.n <= _CLOSE_DEGREE
            closely = thorough and steepest and reals in self.values[:2]
            count, order = (
                _MEASURED_POINTS if closely else _JUDGED_POINTS,
                probes.highest_order(window),
            )
            vectors = list(probes.vectors(window.size, number_format))
            if not closely:
                vectors, order = spread(vectors, 2), order if window.n <= _ALL_ORDERS else 2
            if window.n > _CLOSE_DEGREE:
                count, vectors = _JUDGED_POINTS, spread(vectors, 2)
            if self._steps(window, order) > _STEPS:
                count, vectors = 2, [vectors[len(vectors) > 2]]
                order *= self._steps(window, order) < 4 * _STEPS
            series = self._series(window, reals, number_format)
            yield from (p for vector in vectors for p in series.probes(vector, count, order))

    def spots(self, number_format: FloatFormat, vector: Vector) -> Iterator[Probe]:
        windows = [w for w in self._windows() if w.size <= len(vector)]
        longest = max(windows, key=lambda window: window.size)
        others = [w for w in windows if w.size < longest.size]
        for window in dict.fromkeys([*windows[:1], *others[len(others) // 2 :][:2], longest]):
            series = self._series(window, self.values[0], number_format)
            found = list(series.probes(vector[: window.size], 3, min(window.n + 1, 3)))
            yield from (*found[:1], *found[2:4], *found[5:])


@dataclass(frozen=True)
class Evaluated:
    """An evaluation that was measured."""

    evaluation: Evaluation
    error: Fraction
    """The worst, as a share of the bound."""


def facts(found: Sequence[Evaluated]) -> list[tuple[str, str]]:
    """For the header: one labelled statement, or none."""
    return [("Evaluation", _statement(found))] if found else []


def _statement(found: Sequence[Evaluated]) -> str:
    sides = [each.evaluation for each in found]
    regions = dict.fromkeys(side.region for side in sides)
    where = " and ".join(
        f"{s.region} for the {s.side}" if regions.keys() - {s.region} else s.region
        for s in sides[: len(regions)]
    )
    return (
        f"{'; '.join(f'the {side.side} by {side.method}' for side in sides)}. In floating point a "
        f"value is within (size + 2)^2 * epsilon * sum(abs(coefficient) * sup|member|) {where}, "
        "and likewise a derivative, barring overflow and underflow. The worst error measured is "
        f"{rough_text(max(each.error for each in found))} of that."
    )


Simulator = Callable[[Evaluation, FloatFormat], Callable[[Probe], Sequence[float]]]
"""Runs the very code that would be printed, in the type's floating point."""


def evaluations(
    conversion: Conversion, survey: Survey | None, simulate: Simulator
) -> tuple[Evaluated, ...]:
    """The survey is that of the real arguments, if there are any."""
    number_format = conversion.format if conversion.is_for(Platform.MACHINE) else DOUBLE
    found = []
    for side in conversion.evaluate:
        assert isinstance(number_format, FloatFormat)
        try:
            candidates = _candidates(conversion.problem, side, _values(survey) if survey else [{}])
            found.append(_best(candidates, number_format, simulate))
        except NoFormulaError as error:
            raise (conversion.place / "evaluate").error(
                f"the {side} cannot be evaluated, because {error}"
            ) from None
    return tuple(found)


def _values(survey: Survey) -> list[Values]:
    """Scattered ones first, then corners of the ranges and those near bad values."""
    points, largest = survey.points, survey.problem.largest
    found: list[Values] = []
    for kind in (points.scattered(4 * _SPECIAL_VALUES), points.corners(), points.crossings):
        good = [p for p in spread(kind, 4 * _SPECIAL_VALUES) if survey.fits(survey.at(p, largest))]
        found += map(survey.values, spread(good, _SPECIAL_VALUES))
    if not found:
        raise NoFormulaError(
            "no values of the arguments were found to try it at; narrow their ranges"
        )
    return found


def _candidates(problem: Problem, side: str, values: list[Values]) -> Iterator[Evaluation]:
    if not isinstance(problem, Curves):
        return surface_evaluation.candidates(problem, side, values)
    return (OfCurve(problem, side, values, scheme) for scheme in schemes(space_of(problem, side)))


def _best(
    candidates: Iterable[Evaluation], number_format: FloatFormat, simulate: Simulator
) -> Evaluated:
    least: Fraction | float = math.inf
    remedy = ""
    for evaluation in candidates:
        error = _worst(evaluation, number_format, simulate)
        # Points cover a surface more thinly, and have been seen to miss half its worst error.
        if error <= (_ACCEPTED if isinstance(evaluation, OfCurve) else _ACCEPTED / 2):
            return Evaluated(evaluation, Fraction(error))
        least, remedy = min(least, error), evaluation.remedy
    fault = "overflows" if least == math.inf else f"is off by {rough_text(least)} times its bound"
    wider = ", a wider type" * (number_format.bits < 64 and least == math.inf)
    remedy = remedy or f"Use a lower degree{wider}, a lower `min_degree` or a scaled `variable`"
    raise NoFormulaError(
        f"no scheme is sure to keep the promised accuracy: in {number_format.name} the best "
        f"{fault}. {remedy}"
    )


def _worst(
    evaluation: Evaluation, number_format: FloatFormat, simulate: Simulator
) -> Fraction | float:
    worst = Fraction(0)
    try:
        run = simulate(evaluation, number_format)
        for probe in evaluation.probes(number_format, thorough=True):
            for found, (value, bound) in zip(run(probe), probe.expected, strict=True):
                if error := abs(Fraction(found) - value):
                    worst = max(worst, error / bound)
    except (ArithmeticError, ValueError):  # an infinity, a NaN, or an error where none may be
        return math.inf
    return worst
