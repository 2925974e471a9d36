"""The plan for real arguments: the cheapest algorithm that is measured to keep the tolerance."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from ...accuracy.measuring.survey import MARGIN, Measurement, Simulator, Survey
from ...accuracy.promises import OfScale, in_fractions
from ...derive.arguments.guards import Guard, guards_of
from ...derive.arguments.ranges import box_of, enclosure, magnitude
from ...derive.dispatch import algorithms_of
from ...derive.maps.algorithm import Algorithm, Algorithms
from ...derive.maps.stages import ceilings
from ...derive.operator import Operator
from ...errors import NoFormulaError
from ...languages import Platform
from ...numeric import DOUBLE, FloatFormat, rough_text
from ...spec.model import Conversion, Problem
from ...spec.model.arguments import written
from ..kernels import ByFactors
from ..module import Module, Plan
from ..moved import Ceilings, FromProduct, NeverOverflows, Overflow, Probed

_CANDIDATES = 5
_DEFAULT_EPSILONS = 1000


def choose_moving(conversion: Conversion, operator: Operator, simulate: Simulator) -> Plan:
    number_format = conversion.format
    assert isinstance(number_format, FloatFormat)
    try:
        algorithms = algorithms_of(conversion.problem)
        return _Chooser(conversion, algorithms, simulate).plan(operator, number_format)
    except NoFormulaError as error:
        raise (conversion.place / "arguments").error(
            f"these cannot be given at run time: {error}"
        ) from None


class _Chooser:
    def __init__(self, conversion: Conversion, algorithms: Algorithms, simulate: Simulator) -> None:
        self.conversion, self.problem = conversion, conversion.problem
        self.algorithms, self.simulate = algorithms, simulate

    def plan(self, operator: Operator, number_format: FloatFormat) -> Plan:
        conversion, machine = self.conversion, []
        self._check_ranges(number_format)
        guards = guards_of(_widened(self.problem, number_format))
        survey = self._survey(guards, number_format)
        if conversion.tolerance is None:
            moved = FromProduct(next(self._built()), guards, survey, NeverOverflows())
        else:
            moved, promise = self._measured(survey, guards, conversion.tolerance)
            machine.append(Module(conversion, Platform.MACHINE, moved, ByFactors(), promise))
        exactly = in_fractions(moved.algorithm.irrational)
        if moved.algorithm.floating:  # as many epsilons as C is allowed, but of a double
            given = conversion.tolerance and conversion.tolerance / number_format.epsilon
            survey = survey.in_format(DOUBLE)
            allowed = (given or _DEFAULT_EPSILONS) * DOUBLE.epsilon
            moved, exactly = self._measured(survey, guards, allowed)
        exact = Module(
            conversion,
            Platform.EXACT,
            replace(moved, overflow=NeverOverflows()),
            ByFactors(),
            exactly,
        )
        return Plan(conversion, operator, (exact, *machine))

    def _check_ranges(self, number_format: FloatFormat) -> None:
        for argument in self.problem.arguments:
            low, high = argument.bounds
            held = all(not end or number_format.is_normal(end) for end in (low, high))
            if not held or high - low < 4 * number_format.ulp(max(abs(low), abs(high))):
                raise (self.conversion.place / "arguments" / argument.name).error(
                    f"a {number_format.name} cannot {'resolve' if held else 'hold'} this range; "
                    "change it, or rescale or shift the argument"
                )

    def _survey(self, guards: list[Guard], number_format: FloatFormat) -> Survey:
        critical = [value for guard in guards for value in guard.instances]
        return Survey(self.problem, number_format, critical, self.algorithms.landmarks)

    def _built(self) -> Iterator[Algorithm]:
        method, found = self.conversion.method, False
        for candidate in self.algorithms.candidates():
            if method in ("auto", candidate.method):
                found = True
                yield candidate.build()
        if not found:
            reason = {
                "table": "the arguments do more than scale a matrix, so none can be stored",
                "formula": "a fixed table must lead to a basis that the arguments can move",
            }
            raise (self.conversion.place / "method").error(f"{reason[method]}; use `auto`")

    def _measured(
        self, survey: Survey, guards: list[Guard], tolerance: Fraction
    ) -> tuple[FromProduct, OfScale]:
        best: Measurement | None = None
        number_format, allowed = survey.format, tolerance / MARGIN
        for algorithm in islice(self._built(), _CANDIDATES):
            if any(abs(value) > number_format.largest for row in algorithm.rows for value in row):
                continue
            run = self.simulate(self.problem, algorithm, number_format)
            found = survey.worst(run, best.error if best else None)
            if found.error <= allowed:
                overflow = self._overflow(algorithm, guards, survey)
                promise = OfScale(number_format, tolerance, found.error, found.count)
                return FromProduct(algorithm, guards, survey, overflow), promise
            best = min(best or found, found, key=lambda measurement: measurement.error)
        raise (self.conversion.place / "arguments").error(_refusal(best, tolerance, number_format))

    def _overflow(self, algorithm: Algorithm, guards: list[Guard], survey: Survey) -> Overflow:
        box = box_of(self.problem.arguments)
        if (found := ceilings(algorithm, survey.format.largest / 4)) is not None:
            needed = [(value, bound) for value, bound in found if magnitude(value, box) > bound]
            return Ceilings(needed) if needed else NeverOverflows()
        bounded = all(enclosure(value, box) for value in algorithm.quantities)
        bounded = bounded and not any(guard.steps for guard in guards)
        return NeverOverflows() if bounded and not survey.nears_overflow else Probed()


def _widened(problem: Problem, number_format: FloatFormat) -> Problem:
    """A range's ends are accepted as the type rounds them, too."""
    arguments = []
    for argument in problem.arguments:
        ends = [*argument.bounds]
        ends += (
            Fraction(kind.round(e)) for e in argument.bounds for kind in (number_format, DOUBLE)
        )
        arguments.append(replace(argument, low=min(ends), high=max(ends)))
    return replace(problem, arguments=tuple(arguments))


def _refusal(best: Measurement | None, tolerance: Fraction, number_format: FloatFormat) -> str:
    wider = "the type double, " * (number_format != DOUBLE)
    if best is None or best.error >= 1:
        where = f" at {written(best.values)}" if best else ""
        return (
            f"a {number_format.name} overflows or keeps no digit on the way to the result{where}; "
            f"use {wider}narrower ranges, a lower degree or `languages: [python]`"
        )
    enough = best.error * MARGIN * Fraction(11, 10)
    return (
        f"no scheme meets the tolerance {rough_text(tolerance)} with a factor of {MARGIN} to "
        f"spare: the best is off by {rough_text(best.error)} at {written(best.values)}; "
        f"use {wider}narrower ranges, a lower degree, or `c: {{tolerance: {rough_text(enough)}}}`"
    )
