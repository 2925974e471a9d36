"""How a side's series is evaluated: by the first scheme that keeps the promise in simulation."""

import math
from fractions import Fraction

from ..accuracy.measuring.on_interval import OnInterval
from ..accuracy.measuring.on_region import OnRegion
from ..accuracy.measuring.probes import Trial
from ..accuracy.measuring.survey import Survey
from ..derive.evaluation.series import Series, WithDerivatives, series_of
from ..errors import NoFormulaError
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, rough_text
from ..sampling import spread
from ..spec.model import Conversion
from ..spec.model.arguments import Values
from .evaluation_remedies import Wanted, remedies
from .module import Evaluation
from .strategy import Simulators

_SPECIAL_VALUES = 6


def evaluations(
    conversion: Conversion, survey: Survey | None, simulators: Simulators
) -> tuple[Evaluation, ...]:
    """How each side under `evaluate` is evaluated. The survey is that of any arguments."""
    number_format = conversion.format if conversion.is_for(Platform.MACHINE) else DOUBLE
    found = []
    for side in conversion.evaluate:
        assert isinstance(number_format, FloatFormat)
        try:
            values = _values(survey) if survey else [{}]
            wanted = Wanted(conversion.problem, side, number_format)
            found.append(_evaluation(wanted, values, simulators))
        except NoFormulaError as error:
            raise (conversion.place / "evaluate").error(
                f"the {side} cannot be evaluated, because {error}"
            ) from None
    return tuple(found)


def _values(survey: Survey) -> list[Values]:
    """Values of the arguments to evaluate at: scattered, at corners, and near bad ones."""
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


def _evaluation(wanted: Wanted, values: list[Values], simulators: Simulators) -> Evaluation:
    series, trial, error = _best(wanted, values, simulators)
    if error <= trial.accepted:
        return Evaluation(series, trial, Fraction(error))

    def can_be_met(changed: Wanted) -> bool:
        try:
            _, trial, error = _best(changed, values, simulators)
        except NoFormulaError:
            return False
        return error <= trial.accepted

    fault = "overflows"
    if error < math.inf:
        allowed = rough_text(trial.accepted)
        fault = f"is off by {rough_text(error)} times its bound, where {allowed} is allowed"
    raise NoFormulaError(
        f"no scheme is sure to keep the promised accuracy: in {wanted.format.name} the best "
        f"{fault}. {series.weakness}{remedies(wanted, can_be_met)}"
    )


def _best(
    wanted: Wanted, values: list[Values], simulators: Simulators
) -> tuple[Series, Trial, Fraction | float]:
    """The first scheme whose worst error is accepted, or else the one whose error is least."""
    tried: list[tuple[Series, Trial, Fraction | float]] = []
    for series in series_of(wanted.problem, wanted.side):
        trial = (
            OnInterval(series, values)
            if isinstance(series, WithDerivatives)
            else OnRegion(series, values)
        )
        error = _worst(series, trial, wanted.format, simulators)
        if error <= trial.accepted:
            return series, trial, error
        tried.append((series, trial, error))
    if not tried:
        raise NoFormulaError("no scheme suits its members; remove `evaluate`")
    return min(tried, key=lambda each: each[2])


def _worst(
    series: Series, trial: Trial, number_format: FloatFormat, simulators: Simulators
) -> Fraction | float:
    worst = Fraction(0)
    try:
        run = simulators.series(series, number_format)
        for probe in trial.probes(number_format, thorough=True):
            for found, (value, bound) in zip(run(probe), probe.expected, strict=True):
                if error := abs(Fraction(found) - value):
                    worst = max(worst, error / bound)
    except (ArithmeticError, ValueError):  # an infinity, a NaN, or an error where none may be
        return math.inf
    return worst
