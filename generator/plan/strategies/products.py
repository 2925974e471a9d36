"""Entries from a product of maps that the module applies to a vector, in floating point.

It is the one strategy that can follow run-time arguments. Of the problem's factorings, it takes
the cheapest that is measured to keep the tolerance.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

from ...accuracy.measuring.survey import MARGIN, Measurement, Survey
from ...accuracy.overflow import NeverOverflows, overflow_of
from ...accuracy.promises import OfScale
from ...derive.arguments.guards import guards_of
from ...derive.dispatch import factorings_of
from ...derive.maps.dense import folded
from ...derive.maps.linear_map import Product
from ...errors import NoFormulaError
from ...languages import Platform
from ...numeric import DOUBLE, FloatFormat, rough_text
from ...spec.model import Problem
from ...spec.model.arguments import written
from ..entries import FromProduct
from ..kernels import ByFactors
from ..module import Module, exact_module
from ..strategy import Accuracy, Cost, Offer, Request, Strategy

_FACTORINGS_TRIED = 5
_DEFAULT_EPSILONS = 1000


class Products(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        return Accuracy.OF_SCALE if isinstance(request.conversion.format, FloatFormat) else None

    def offers(self, request: Request) -> Iterator[Offer]:
        """One offer, whatever the `method`. Here the method selects among the factorings."""
        cost = Cost(line_order=2, matrix_order=3)
        yield Offer(request.conversion.method, cost, partial(_modules, request))


def _modules(request: Request) -> tuple[Module, ...]:
    request.definitions()  # refuses members that are dependent at the nominal arguments
    try:
        return _Chooser(request).modules()
    except NoFormulaError as error:
        raise (request.conversion.place / "arguments").error(
            f"these cannot be given at run time: {error}"
        ) from None


class _Chooser:
    def __init__(self, request: Request) -> None:
        conversion = request.conversion
        assert isinstance(conversion.format, FloatFormat)
        self.conversion, self.problem = conversion, conversion.problem
        self.format = conversion.format
        self.simulators, self.factorings = request.simulators, factorings_of(self.problem)
        self._check_ranges()
        self.guards = guards_of(_widened(self.problem, self.format))

    def modules(self) -> tuple[Module, ...]:
        conversion, machine = self.conversion, []
        critical = [value for guard in self.guards for value in guard.instances]
        survey = Survey(self.problem, self.format, critical, self.factorings.landmarks)
        if conversion.tolerance is None:
            entries = FromProduct(next(self._products()), self.guards, survey, NeverOverflows())
        else:
            entries, promise = self._measured(survey, conversion.tolerance)
            machine.append(Module(conversion, Platform.MACHINE, entries, ByFactors(), promise))
        exact = exact_module(conversion, entries, ByFactors(), entries.product.irrational)
        if entries.product.floating:  # Python gets as many epsilons as C, but of a double
            tolerance = conversion.tolerance or _DEFAULT_EPSILONS * self.format.epsilon
            allowed = tolerance / self.format.epsilon * DOUBLE.epsilon
            entries, promise = self._measured(survey.in_format(DOUBLE), allowed)
            exact = replace(exact, promise=promise)
        return replace(exact, entries=replace(entries, overflow=NeverOverflows())), *machine

    def _check_ranges(self) -> None:
        for argument in self.problem.arguments:
            low, high = argument.bounds
            held = all(not end or self.format.is_normal(end) for end in (low, high))
            if not held or high - low < 4 * self.format.ulp(max(abs(low), abs(high))):
                raise (self.conversion.place / "arguments" / argument.name).error(
                    f"a {self.format.name} cannot {'resolve' if held else 'hold'} this range; "
                    "change it, or rescale or shift the argument"
                )

    def _products(self) -> Iterator[Product]:
        """The folded products that the spec's `method` allows, cheapest first."""
        method, found = self.conversion.method, False
        for factoring in self.factorings:
            if method in ("auto", factoring.method):
                found = True
                yield folded(factoring.product, self.problem)
        if not found:
            reason = {
                "table": "the arguments do more than scale a matrix, so none can be stored",
                "formula": "a fixed table must lead to a basis that the arguments can move",
            }
            raise (self.conversion.place / "method").error(f"{reason[method]}; use `auto`")

    def _measured(self, survey: Survey, tolerance: Fraction) -> tuple[FromProduct, OfScale]:
        """The first product that keeps the tolerance in the survey's type."""
        best: Measurement | None = None
        number_format, allowed = survey.format, tolerance / MARGIN
        for product in islice(self._products(), _FACTORINGS_TRIED):
            if any(abs(v) > number_format.largest for row in product.stored_rows for v in row):
                continue
            run = self.simulators.product(self.problem, product, number_format)
            found = survey.worst(run, best.error if best else None)
            if found.error <= allowed:
                overflow = overflow_of(product, self.guards, survey)
                promise = OfScale(number_format, tolerance, found.error, found.count)
                return FromProduct(product, self.guards, survey, overflow), promise
            best = min(best or found, found, key=lambda measurement: measurement.error)
        raise (self.conversion.place / "arguments").error(_refusal(best, tolerance, number_format))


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
    wider = "the type double, " if number_format != DOUBLE else ""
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
