"""How a side's series is evaluated: by the first scheme whose bound keeps the promise."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..accuracy.bounds.series import SeriesBound
from ..accuracy.survey import Survey
from ..derive.evaluation.series import Series, series_of
from ..errors import NoFormulaError
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat
from ..spec.model import Conversion
from ..spec.model.functions import Listed, on_platform
from .choice import ANY, Choice, choose
from .evaluation_remedies import Wanted, remedies
from .module import Evaluation, Plan
from .strategy import Tracers

_PROMISE = Fraction(1)
"""A series' bound is a multiple of what is promised."""


def without_impossible(conversion: Conversion) -> Conversion:
    """The conversion without the evaluations that `defaults` lists and that no scheme can do.

    If it would have no function left, it stays as it is, to be refused with the reason.
    """
    functions = set(conversion.functions)
    for side in conversion.evaluate if conversion.listed is Listed.DEFAULTS else ():
        if not _has_scheme(conversion, side):
            functions -= {name for name in functions if name.startswith(side)}
    if on_platform(frozenset(functions), Platform.MACHINE) == {"self_test"}:
        functions.remove("self_test")
    return replace(conversion, functions=frozenset(functions)) if functions else conversion


def _has_scheme(conversion: Conversion, side: str) -> bool:
    try:
        return next(series_of(conversion.problem, side), None) is not None
    except NoFormulaError:
        return False


def evaluations(plan: Plan, tracers: Tracers) -> dict[Platform, list[Evaluation]]:
    """For each module, how each side under `evaluate` is evaluated. All use the same schemes."""
    conversion = plan.conversion
    found: dict[Platform, list[Evaluation]] = {module.platform: [] for module in plan.modules}
    key = "evaluate" if conversion.listed is Listed.NOWHERE else "functions"
    for side in conversion.evaluate:
        try:
            for platform, evaluation in _SchemeChooser(plan, tracers, side).evaluations().items():
                found[platform].append(evaluation)
        except NoFormulaError as error:
            reason = f"the {side} cannot be evaluated, because {error}"
            if points := conversion.problem.open_points:
                raise points.place.error(
                    f"a fit at run time needs the target's values, but {reason}"
                ) from None
            raise (conversion.place / key).error(reason) from None
    return found


class _SchemeChooser:
    """Chooses the scheme for a side's series, and bounds its error in each module."""

    def __init__(self, plan: Plan, tracers: Tracers, side: str) -> None:
        self.conversion, self.survey, self.tracers = plan.conversion, plan.survey, tracers
        self.platform = plan.modules[-1].platform
        """The platform that decides, since its type is the narrowest."""
        self.side = side

    def _wanted_of(self, series: Series) -> list[str]:
        """Those of the series' functions that the spec asks for."""
        wanted = self.conversion.evaluated
        return [name for name in series.functions if f"{self.side}_{name}" in wanted]

    def evaluations(self) -> dict[Platform, Evaluation]:
        conversion = self.conversion
        number_format = conversion.format if self.platform is Platform.MACHINE else DOUBLE
        assert isinstance(number_format, FloatFormat)
        wanted = Wanted(conversion.problem, self.side, number_format)
        choice = self._choice(wanted)
        series, advice = choice.scheme, ""
        if choice.bounds[0].error == math.inf:
            raise NoFormulaError(
                f"in {number_format.name} every scheme overflows or keeps no digit that is sure. "
                f"{self._advice(wanted, series) or 'Do not evaluate it'}"
            )
        if choice.worst > _PROMISE and "accuracy" not in conversion.acknowledged:
            advice = self._advice(wanted, series)
        choices = {self.platform: choice}
        if self.platform is not Platform.EXACT:
            functions = self._functions(series, DOUBLE, Platform.EXACT)
            bounds = [function.searched(ANY) for function in functions]
            choices[Platform.EXACT] = Choice(series, functions, bounds)
        found = {}
        for platform, each in choices.items():
            bounds = each.proved(_PROMISE) if conversion.is_for(platform) else each.bounds
            by_name = dict(zip(self._wanted_of(series), bounds, strict=True))
            found[platform] = Evaluation(series, by_name, advice)
        return found

    def _choice(self, wanted: Wanted) -> Choice[Series]:
        functions = partial(self._functions, number_format=wanted.format, platform=self.platform)
        choice = choose(series_of(wanted.problem, wanted.side), functions, _PROMISE)
        if choice is None:
            raise NoFormulaError("no scheme suits its members; do not evaluate it")
        return choice

    def _functions(
        self, series: Series, number_format: FloatFormat, platform: Platform
    ) -> list[SeriesBound]:
        survey: Survey | None = self.survey.in_format(number_format) if self.survey else None
        guards = survey.guards if survey else []
        traced = self.tracers.series(series, guards, number_format, platform)
        names = self._wanted_of(series)
        return [SeriesBound(traced, series, name, number_format, survey) for name in names]

    def _advice(self, wanted: Wanted, series: Series) -> str:
        def can_be_met(changed: Wanted) -> bool:
            try:
                return any(
                    all(
                        function.searched(_PROMISE).overall <= _PROMISE
                        for function in self._functions(each, changed.format, self.platform)
                    )
                    for each in series_of(changed.problem, changed.side)
                )
            except NoFormulaError:
                return False

        return f"{series.weakness}{remedies(wanted, can_be_met)}".rstrip(". ")
