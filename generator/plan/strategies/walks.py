"""Entries by formula: direct sums, and recurrences along the rows and the columns."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ...accuracy import extremes
from ...accuracy.bounds.bound import Bound
from ...accuracy.promises import OfLargest, Promise, Ulps
from ...accuracy.proofs.in_range import InRange, examine
from ...accuracy.proofs.int64 import extent_in_64_bits
from ...accuracy.proofs.integer_sizes import Integers, integers_for, words_for
from ...derive.curves.operator import largest_fitting
from ...derive.formula.walks import Formula, formula_of
from ...derive.lines import Line
from ...languages import Platform
from ...numeric import FixedFormat, FloatFormat
from ...spec.values import located
from ..entries import FromWalks, Int64, Multiword, Rational
from ..kernels import CACHED_SIZE, ByLines, OverIntegers, over_formula
from ..module import Module, exact_module
from ..splitting import with_split_coefficients
from ..strategy import Accuracy, Cost, InaccurateError, Offer, Request, Strategy
from .fast import in_floating_point

_LOOSE = Fraction(1, 1000)
"""Earlier releases measured the error. With a tolerance this loose they could take code that has
no bound, and such a spec must still generate."""


class Walks(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        if request.conversion.problem.arguments or request.operator.stepping:
            return None
        return Accuracy.OF_ENTRY if request.conversion.tolerance is None else Accuracy.OF_LINE

    def offers(self, request: Request) -> Iterator[Offer]:
        formula = request.operator.formula
        if isinstance(request.conversion.format, FixedFormat):
            return
        yield _offer(request, formula)
        # Long recurrences may be too large for C, or unstable, where plain sums are not.
        plainer = formula_of(replace(formula.derivation, single_sums_only=True))
        if plainer.walks != formula.walks:
            yield _offer(request, plainer)


def _offer(request: Request, formula: Formula) -> Offer:
    order, nested_sums = formula.cheaper.order, any(part.outer for part in formula.sums)
    cost = Cost(line_order=order, matrix_order=order + 1, long_code=nested_sums)
    return Offer("formula", cost, partial(_modules, request, formula))


def _modules(request: Request, formula: Formula) -> tuple[Module, ...]:
    conversion = request.conversion
    request.definitions()  # the formula would divide by zero on dependent members
    integers = None
    if conversion.is_for(Platform.MACHINE):
        formula = with_split_coefficients(formula)
        integers = integers_for(formula)
    in_range = check_range(request, formula)
    line = Line.ROW if formula.row.order <= formula.column.order else Line.COLUMN
    entries = FromWalks(formula, Rational())
    exact = exact_module(conversion, entries, OverIntegers(line, CACHED_SIZE), formula.irrational)
    if integers is None:
        return (exact,)
    number_format, tolerance = conversion.format, conversion.tolerance
    assert isinstance(number_format, FloatFormat)
    promise: Promise
    if tolerance is not None and (floating := _floating(request, formula, tolerance)):
        entries, bound = floating
        kernel = over_formula(entries.formula, entries.whole_by, number_format)
        promise = OfLargest(number_format, tolerance, bound, isinstance(kernel, ByLines))
    else:
        entries = FromWalks(formula, _exact(formula, integers, "entry" in conversion.functions))
        kernel = over_formula(formula, entries.whole_by, number_format)
        promise = Ulps.of_computed(number_format, formula.irrational)
    return exact, Module(conversion, Platform.MACHINE, entries, kernel, promise, in_range=in_range)


def _exact(formula: Formula, integers: Integers, every_sum: bool) -> Int64 | Multiword:
    """The narrowest exact arithmetic. `every_sum` says that any entry may be summed by itself."""
    if extent := extent_in_64_bits(formula, integers, every_sum):
        return Int64(*extent)
    return Multiword(integers, words_for(formula, integers))


def _floating(
    request: Request, formula: Formula, tolerance: Fraction
) -> tuple[FromWalks, Bound] | None:
    """The walks in floating point. None if exact ones must stand in, since no digit is sure."""
    conversion = request.conversion
    assert isinstance(conversion.format, FloatFormat)
    try:
        with located(conversion.place / "c" / "arithmetic"):
            return in_floating_point(formula, conversion.format, tolerance, request.tracers)
    except InaccurateError:
        if tolerance < _LOOSE:
            raise
        return None


def check_range(request: Request, formula: Formula) -> InRange | None:
    """Refuses an entry that the type cannot hold, or says how it is known that there is none."""
    if (number_format := request.range_of(formula.irrational)) is None:
        return None
    if isinstance(finding := examine(formula, number_format), InRange):
        return finding
    fails = extremes.Failing(formula, number_format)
    if entry := finding or fails.anywhere():
        remedy = largest_fitting(formula.curves, fails)
        raise request.conversion.place.error(extremes.out_of_range(entry, number_format, remedy))
    return InRange.SEARCHED
