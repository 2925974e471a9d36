"""The samples that a fit at run time is tried on, with the reference engine's least squares."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from ..accuracy.fits import PLAIN_BLOCK, FitBound, tolerance
from ..errors import VerificationError
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, Vector, rough_text
from ..plan.module import Module
from ..reference.least_squares import Cloud, LeastSquares, Solution
from ..sampling import scattered, spread
from ..spec.model import Window
from ..spec.model.arguments import Values
from .arguments import values_for
from .evaluation import MANY_POINTS
from .samples import Sample

PIECES = 3
"""The C is given a case's points in so many calls."""
_MARGIN = 4
"""A fit whose condition is within this factor of the limit may be refused or not."""
_SELF_TEST_SIZE, _LARGE = 9, 64


@dataclass(frozen=True)
class FitCase:
    """One fit, with the results that it must give. If there are none, it must be refused."""

    name: str
    sample: Sample
    """It has the degree and the values of the arguments."""
    axes: list[Vector]
    samples: list[Fraction | float]
    """Each run after the other. A lost one is NaN."""
    weights: Vector | None = None
    expected: Sequence[tuple[Fraction, Fraction]] = ()
    """Each coefficient and then the residual, with how far it may be off."""

    def __str__(self) -> str:
        leading = ", ".join(f"{float(value):g}" for value in self.sample.leading_arguments)
        return f"the fit to {self.name}" + (f" at {leading}" if leading else "")

    def judge(self, results: Sequence[float] | None) -> Fraction:
        """The largest share of its bound that an error has. None stands for a refusal."""
        if (results is None) != (not self.expected):
            raise VerificationError(f"{self} was {'refused' if self.expected else 'not refused'}")
        if len(results or ()) != len(self.expected):
            raise VerificationError(f"{self} has the wrong number of coefficients")
        worst = Fraction()
        for k, (found, (right, bound)) in enumerate(zip(results or (), self.expected, strict=True)):
            if not math.isfinite(found) or abs(Fraction(found) - right) > bound:
                what = "the residual" if k == len(self.expected) - 1 else f"coefficient {k}"
                raise VerificationError(
                    f"{self} gives {found!r} for {what}, where the reference engine has "
                    f"{float(right)!r}"
                )
            worst = max(worst, abs(Fraction(found) - right) / (bound or 1))
        return worst


def verdict(cases: Sequence[FitCase], worst: Fraction) -> str:
    solved = sum(bool(case.expected) for case in cases)
    return (
        f"{solved} fits and {len(cases) - solved} refusals; the worst error is {rough_text(worst)} "
        "of its bound"
    )


class FitTrial:
    """The cases for one module."""

    def __init__(self, module: Module) -> None:
        number_format = module.format if module.platform is Platform.MACHINE else DOUBLE
        assert module.fitting and isinstance(number_format, FloatFormat)
        self.format, self._fitting, self._problem = number_format, module.fitting, module.problem
        self._runs, self._survey = module.fitting.points.runs, module.survey
        self._example = {name: self._held(value) for name, value in module.example.items()}
        self._usual = cache(self._usual_solution)

    def cases(self, quick: bool = False) -> list[FitCase]:
        """`quick` leaves out most degrees and values of the arguments."""
        largest, series = self._problem.largest, self._fitting.series
        few = quick or series.size > _LARGE
        found = [*self._kinds(largest, self._example), *self._void(largest, self._example)]
        lower = series.sampled_windows[1:] if self._problem.runtime else []
        found += (self._weighted(w, self._example) for w in spread(lower, 3 if few else 12))
        if self._survey:
            others = values_for(self._survey.in_format(self.format), self._fitting.bound)
            found += (self._weighted(largest, values) for values in spread(others, 2 if few else 6))
        return [case for case in found if case]

    def for_self_test(self) -> FitCase:
        """A small one with weights. C has no literal for a NaN, so the weight 0 loses a sample."""
        problem = self._problem
        windows = [w for n in problem.degrees for w in problem.windows_at(n)[:1]]
        small = [w for w in windows if self._fitting.series.length(w) <= _SELF_TEST_SIZE]
        cases = (self._weighted(w, self._example, nan=False) for w in (small or windows[:1])[::-1])
        return next(filter(None, cases), next(self._void(problem.largest, self._example)))

    def usual_condition(self) -> Fraction | None:
        """That of points all over the region. None if they do not tell the terms apart at all."""
        solution = self._usual(self._problem.largest, tuple(self._example.items()))
        return solution and solution.condition

    def is_sure(self, condition: Fraction, folds: int = 1) -> bool:
        """Whether a fit of this condition must not be refused."""
        return _MARGIN * condition * tolerance(self.format, folds) < 1

    def _held(self, value: Fraction) -> Fraction:
        return Fraction(self.format.round(value))

    def _spread(self, name: str, window: Window, values: Values, stretch: Fraction) -> FitCase:
        """Samples that follow no polynomial, at points all over the region times `stretch`."""
        series = self._fitting.series
        count = (3 * series.length(window) // MANY_POINTS + 2) * MANY_POINTS
        axes: list[Vector] = []
        for axis in series.region.points(count):
            start, end = axis.at(values, 0), axis.at(values, stretch)
            axes.append([self._held(start + (end - start) * share) for share in axis.shares])
        erratic = (pow(7, 3 * k + 5, 251) for k in range(self._runs * count))
        samples: list[Fraction | float] = [Fraction(number - 100, 16) for number in erratic]
        return FitCase(name, Sample(self._problem, window, {}, dict(values)), axes, samples)

    def _kinds(self, window: Window, values: Values) -> Iterator[FitCase | None]:
        whole = self._spread("points all over the region", window, values, Fraction(1))
        yield self._solved(whole)
        yield self._weighted(window, values)
        tiny = Fraction(1, 2 ** (self.format.max_exponent * 3 // 5))  # whose square underflows
        yield self._solved(
            replace(whole, name="tiny samples", samples=[tiny * s for s in whole.samples])
        )
        middle = sorted(whole.axes[0])[len(whole.axes[0]) // 2]
        half = [Fraction(x >= middle) for x in whole.axes[0]]
        yield self._solved(replace(whole, name="half the region", weights=half))

    def _weighted(self, window: Window, values: Values, nan: bool = True) -> FitCase | None:
        """Some points lie just outside the region, unless the terms are steep there."""
        is_steep = self._fitting.series.length(window) > _SELF_TEST_SIZE * 4
        stretch = Fraction(65, 64) if nan and not is_steep else Fraction(1)
        case = self._spread("weighted samples, of which some are lost", window, values, stretch)
        shares = scattered(1, len(case.axes[0]))
        weights = [
            Fraction(round(24 * share) * (p % 11 != 3), 8) for p, (share,) in enumerate(shares)
        ]
        samples = [math.nan if nan and k % 13 == 5 else s for k, s in enumerate(case.samples)]
        return self._solved(replace(case, weights=weights, samples=samples))

    def _void(self, window: Window, values: Values) -> Iterator[FitCase]:
        """Fewer different samples than there are terms to fit."""
        whole = self._spread("", window, values, Fraction(1))
        count, terms = len(whole.axes[0]), self._fitting.series.length(window)
        yield replace(whole, name="no sample", weights=[Fraction()] * count)
        if few := (terms - (self._fitting.piston is not None) - 1) // self._runs:
            axes = [[axis[p % few] for p in range(count)] for axis in whole.axes]
            yield replace(whole, name="too few points, each many times", axes=axes)

    def _solution(self, case: FitCase) -> Solution | None:
        count = len(case.axes[0])
        x, y = (
            [c.as_integer_ratio() for c in axis] for axis in (*case.axes, [Fraction()] * count)[:2]
        )
        samples = [None if math.isnan(s) else s.as_integer_ratio() for s in case.samples]
        runs = [samples[first : first + count] for first in range(0, len(samples), count)]
        weights = [weight.as_integer_ratio() for weight in case.weights or ()] or None
        problem = self._problem.only(case.sample.window).at(case.sample.values)
        fit = LeastSquares(problem, Cloud(x, y, runs, weights))
        return fit.solution() if fit.confused is None else None

    def _usual_solution(
        self, window: Window, values: tuple[tuple[str, Fraction], ...]
    ) -> Solution | None:
        return self._solution(self._spread("", window, dict(values), Fraction(1)))

    def _solved(self, case: FitCase) -> FitCase | None:
        """The case with its results. None if the type may be too narrow for them."""
        window, solution = case.sample.window, self._solution(case)
        usual = self._usual(window, tuple(case.sample.values.items()))
        if solution is None or usual is None:
            return None
        sizes = (
            list(map(max, solution.sizes, usual.sizes))
            if self._fitting.yardstick
            else solution.sizes
        )
        bound, folds = (
            FitBound(solution, sizes),
            self._runs * (len(case.axes[0]) // PLAIN_BLOCK + PIECES),
        )
        results = [*solution.coefficients, solution.residual]
        in_range = (
            self.format.floor < abs(value) < self.format.largest * self.format.epsilon
            for value in (*sizes, *results)
            if value
        )
        if not self.is_sure(bound.condition, folds) or not all(in_range):
            return None
        change = (self._fitting.epsilons(window) + folds) * self.format.epsilon
        bounds = [*bound.of_coefficients(change), bound.of_residual(change)]
        return replace(case, expected=list(zip(results, bounds, strict=True)))
