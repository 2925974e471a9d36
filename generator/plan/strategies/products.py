"""Entries from a product of maps that the module applies to a vector, in floating point.

It is the one strategy that can follow run-time arguments. Of the problem's factorings, it takes
the cheapest whose bound keeps the tolerance, or else the one that comes nearest.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice

from ...accuracy.bounds.products import ProductBound
from ...accuracy.overflow import NeverOverflows, overflow_of
from ...accuracy.promises import OfLargest, OfScale, Promise
from ...accuracy.survey import Survey
from ...derive.arguments.guards import guards_of
from ...derive.dispatch import factorings_of
from ...derive.maps.dense import folded
from ...derive.maps.linear_map import Product
from ...errors import NoFormulaError, SpecError
from ...languages import Platform
from ...numeric import DOUBLE, FloatFormat, rounded_up
from ...sampling import spread
from ...spec.model import Optimize, Problem
from ...spec.model.arguments import accepted
from ..choice import choose
from ..entries import FromProduct
from ..kernels import ByFactors, ByLines
from ..module import Module, exact_module
from ..strategy import Accuracy, Cost, Offer, Request, Strategy, Way

_FACTORINGS_TRIED = 5
_MANY_ENTRIES = 2**14
_DEFAULT_EPSILONS = 1000


class Products(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        return Accuracy.OF_SCALE if isinstance(request.conversion.format, FloatFormat) else None

    def offers(self, request: Request) -> Iterator[Offer]:
        """One offer, whatever the `method`. Here the method selects among the factorings."""
        cost = Cost(line_order=2, matrix_order=3)
        yield Offer(request.conversion.method, cost, partial(_modules, request))

    def ways(self, request: Request, usual: Module) -> Iterator[Way]:
        """With arguments, other kernels for the tables. Without, a recurrence on whole vectors."""
        kernel, promise = usual.kernel, usual.promise
        if isinstance(kernel, ByFactors):
            for goal in (Optimize.SIZE, Optimize.SPEED):
                expected = request.way(replace(usual, kernel=replace(kernel, optimize=goal)))
                yield replace(expected, build=partial(_rebuilt, request, usual, goal))
        elif isinstance(kernel, ByLines) and isinstance(promise, OfLargest):
            with suppress(NoFormulaError):
                yield from map(request.way, _without_entries(request, usual, promise))


def _rebuilt(request: Request, usual: Module, goal: Optimize) -> Module | None:
    """Other kernels round otherwise. None if they lose the promise that the usual ones keep."""
    with suppress(NoFormulaError, SpecError):
        module = _Chooser(request, goal).for_machine()
        assert isinstance(module.promise, OfScale) and isinstance(usual.promise, OfScale)
        allowed = max(usual.promise.tolerance, usual.promise.bound.overall)
        return module if module.promise.bound.overall <= allowed else None
    return None


def _without_entries(request: Request, usual: Module, promise: OfLargest) -> Iterator[Module]:
    """The usual module of `fast` walks, with a `convert` that needs neither them nor a matrix.

    Its error is held against the largest entry of each column, as that of the walks is.
    """
    problem = request.conversion.problem
    if not usual.converts:
        return
    survey = Survey(problem, promise.format, [], [])
    formulas = (f.product for f in factorings_of(problem) if f.method == "formula")
    products = islice((p for p in formulas if not p.is_constant), _FACTORINGS_TRIED)
    for kernel in (ByFactors(folded(product, problem)) for product in products):
        function = ProductBound(request.tracers.product(problem, kernel, [], survey.format), survey)
        if (bound := function.searched(promise.tolerance)).overall <= promise.tolerance:
            module, bound = replace(usual, kernel=kernel), function.proved(bound, promise.tolerance)
            if module.reads_entries:
                yield replace(module, promise=replace(promise, of_convert=bound))
            else:
                yield replace(module, promise=replace(promise, bound=bound))
            return


def _modules(request: Request) -> tuple[Module, ...]:
    request.definitions()  # refuses members that are dependent at the nominal arguments
    try:
        return _Chooser(request, Optimize.BALANCED).modules()
    except NoFormulaError as error:
        raise (request.conversion.place / "arguments").error(
            f"these cannot be given at run time: {error}"
        ) from None


class _Chooser:
    def __init__(self, request: Request, goal: Optimize) -> None:
        conversion, self.goal = request.conversion, goal
        assert isinstance(conversion.format, FloatFormat)
        self.conversion, self.problem = conversion, conversion.problem
        self.format = conversion.format
        self.tracers, self.factorings = request.tracers, factorings_of(self.problem)
        self._check_ranges()

    def modules(self) -> tuple[Module, ...]:
        survey, conversion = self._survey, self.conversion
        if conversion.tolerance is None:
            product = folded(next(self._products()), self.problem)
            return (self._exact(FromProduct(product, survey, NeverOverflows()), None),)
        machine = self.for_machine()
        assert isinstance(machine.entries, FromProduct)
        return self._exact(machine.entries, machine.promise), machine

    def for_machine(self) -> Module:
        conversion, tolerance = self.conversion, self.conversion.tolerance
        assert tolerance
        entries, promise = self._bounded(self._survey, tolerance, conversion.prepare, self.goal)
        kernel = ByFactors(entries.product, self.goal)
        return Module(conversion, Platform.MACHINE, entries, kernel, promise)

    @cached_property
    def _survey(self) -> Survey:
        arguments = tuple(accepted(argument, self.format) for argument in self.problem.arguments)
        guards = guards_of(replace(self.problem, arguments=arguments))
        return Survey(self.problem, self.format, guards, self.factorings.landmarks)

    def _exact(self, entries: FromProduct, in_c: Promise | None) -> Module:
        """Python's module. In floats it gets as many epsilons as C does, but of a double."""
        conversion, in_double = self.conversion, entries.survey.in_format(DOUBLE)
        tolerance = conversion.tolerance or _DEFAULT_EPSILONS * self.format.epsilon
        allowed, promise = tolerance / self.format.epsilon * DOUBLE.epsilon, None
        if entries.product.floating:
            entries, promise = self._bounded(in_double, allowed, True, None)
        elif "convert_array" in conversion.functions:
            if isinstance(in_c, OfScale) and self.format == DOUBLE:
                promise = in_c
            else:
                with suppress(SpecError):  # no scheme keeps a digit, so arrays take the exact way
                    found, promise = self._bounded(in_double, allowed, False, None)
                    entries = replace(entries, product=found.product)
        in_floats = (
            promise
            if promise and promise.is_kept and "convert_array" in conversion.functions
            else None
        )
        entries = replace(entries, overflow=NeverOverflows(), in_floats=in_floats)
        module = exact_module(
            conversion, entries, ByFactors(entries.product), entries.product.irrational
        )
        return replace(module, promise=promise) if promise and entries.product.floating else module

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
        """The products that the spec's `method` allows, cheapest first, and not yet folded."""
        method, found = self.conversion.method, False
        for factoring in self.factorings:
            if method in ("auto", factoring.method):
                found = True
                yield factoring.product
        if not found:
            reason = {
                "table": "the arguments do more than scale a matrix, so none can be stored",
                "formula": "a fixed table must lead to a basis that the arguments can move",
            }
            raise (self.conversion.place / "method").error(f"{reason[method]}; use `auto`")

    def _usable(self, survey: Survey) -> Iterator[Product]:
        """The first few products, folded, less those that the survey's type cannot run."""
        problem, largest = self.problem, survey.format.largest
        for product in islice(self._products(), _FACTORINGS_TRIED):
            if product.stored > _MANY_ENTRIES and not self._keeps_a_digit(product, survey):
                continue
            product = folded(product, problem)
            if all(abs(value) <= largest for row in product.stored_rows for value in row):
                yield product

    def _keeps_a_digit(self, product: Product, survey: Survey) -> bool:
        """A table for each degree takes long to fill, so a few degrees are first tried alone."""
        windows = self.problem.growing_windows if self.problem.runtime else []
        for window in spread(windows, 4)[1:]:
            alone = self.problem.only(window)
            if not self._bound_of(ByFactors(folded(product, alone)), alone, survey).keeps_a_digit(
                window
            ):
                return False
        return True

    def _bound_of(self, kernel: ByFactors, problem: Problem, survey: Survey) -> ProductBound:
        traced = self.tracers.product(problem, kernel, survey.guards, survey.format)
        return ProductBound(traced, survey)

    def _bounded(
        self, survey: Survey, tolerance: Fraction, stores_matrix: bool, goal: Optimize | None
    ) -> tuple[FromProduct, OfScale]:
        """The product for the survey's type, and its promise.

        `stores_matrix` says that `apply` or `convert_array` multiplies by the computed entries,
        which adds the errors of that product.
        """
        number_format, size = survey.format, self.problem.shape(self.problem.largest)[1]
        added = (size + 2) * number_format.epsilon / 2 if stores_matrix else Fraction()

        choice = choose(
            self._usable(survey),
            lambda product: [self._bound_of(ByFactors(product, goal), self.problem, survey)],
            tolerance - added,
        )
        if choice is None or choice.bounds[0].error == math.inf:
            raise (self.conversion.place / "arguments").error(self._refusal(number_format))
        (bound,), (function,) = choice.proved(tolerance - added), choice.functions
        assert isinstance(function, ProductBound)
        error = Fraction(bound.error)
        bound = replace(bound, error=rounded_up(error + added * (1 + error)))
        overflow = overflow_of(choice.scheme, survey, function.nears_overflow)
        entries = FromProduct(choice.scheme, survey, overflow)
        return entries, OfScale(number_format, tolerance, bound)

    def _refusal(self, number_format: FloatFormat) -> str:
        fault = f"a {number_format.name} overflows or keeps no digit that is sure"
        if limit := self.factorings.limit_met:
            return f"{limit}. In every scheme that stores less, {fault}"
        wider = "the type double, " if number_format != DOUBLE else ""
        return (
            f"{fault} on the way to the result; use {wider}narrower ranges, a lower degree or "
            "`languages: [python]`"
        )
