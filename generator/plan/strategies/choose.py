"""Formula or table: which one a conversion gets, and whether it can keep the promises."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ... import limits
from ...accuracy import extremes
from ...accuracy.fixed_point import FixedPoint
from ...accuracy.promises import OfLargest, Promise, Quantised, Ulps, in_fractions
from ...accuracy.proofs.in_range import Proof, examine
from ...accuracy.proofs.integer_sizes import integers_for, words_for
from ...derive.curves.operator import largest_fitting
from ...derive.formula.stepping import Stepping
from ...derive.formula.walks import Formula, Scaled, formula_of
from ...derive.lines import Line
from ...derive.maps.dense import Dense, stored_windows, too_many_entries
from ...derive.operator import Operator
from ...errors import NoFormulaError, SpecError
from ...languages import Platform
from ...numeric import DOUBLE, FixedFormat, FloatFormat
from ...reference import Definitions
from ...spec.model import Conversion
from ...spec.values import located
from ..entries import (
    AsText,
    EntrySource,
    FromSteps,
    FromTable,
    FromWalks,
    Multiword,
    Rational,
    packed,
)
from ..kernels import ByLines, InOnePass, OverIntegers, over_formula, over_table
from ..module import Module, Plan
from ..splitting import with_split_coefficients
from . import fast
from . import stepping as stepped

_CACHED_SIZE = 129
_SMALL_STACK, _LARGE_STACK = 2**14, 2**18
"""The bytes that stepping may hold in C where a table would do, and where it would not."""
_LARGE_TABLE = 2**15
"""Past this many entries `auto` prefers a recurrence even at a fixed degree."""


def choose(
    conversion: Conversion, operator: Operator, definitions: Definitions, simulate: fast.Simulator
) -> Plan:
    try:
        if modules := _computed(conversion, operator, definitions, simulate):
            return Plan(conversion, operator, tuple(modules))
        reason = ""
    except NoFormulaError as error:
        reason = str(error)
    if conversion.method == "formula":
        raise (conversion.place / "method").error(
            f"there is no formula, because {reason}; use `auto`"
        )
    if operator.stored > limits.STORED_ENTRIES:
        remedy = f"there is no formula, because {reason}, so lower the degree"
        if not reason:
            remedy = "lower the degree, or use `method: formula` with a floating-point type"
        raise conversion.place.error(too_many_entries(operator.stored, remedy))
    definitions()
    return _tabulated(conversion, operator, reason)


def _computed(
    conversion: Conversion, operator: Operator, definitions: Definitions, simulate: fast.Simulator
) -> list[Module]:
    """None at all where a table is better."""
    if stepping := operator.stepping:
        return _stepped(conversion, operator, stepping, definitions)
    formula = operator.formula
    if not _prefers_formula(conversion, operator, formula):
        return []
    definitions()  # refuses dependent members, on which the formula would divide by zero
    try:
        return _walked(conversion, formula, simulate)
    except (NoFormulaError, SpecError) as error:
        # Long recurrences may be too large for C, or unstable, where plain sums are not.
        modest = formula_of(replace(formula.derivation, modest=True))
        unstable = isinstance(error, SpecError) and conversion.tolerance is not None
        if modest.walks == formula.walks or not (unstable or isinstance(error, NoFormulaError)):
            raise
        if not _prefers_formula(conversion, operator, modest):
            return []
        with suppress(SpecError):
            return _walked(conversion, modest, simulate)
        raise


def _prefers_formula(conversion: Conversion, operator: Operator, formula: Formula) -> bool:
    curves, order = formula.curves, formula.cheaper.order
    if conversion.method != "auto" or isinstance(conversion.format, FixedFormat):
        return conversion.method == "formula"
    if operator.stored > limits.STORED_ENTRIES:
        return True
    if curves.runtime:  # one table for all degrees beats nested sums, and their long recurrences
        nested = any(part.outer for part in formula.sums) and operator.stored <= _LARGE_TABLE
        return not (nested or order > 2) or not curves.nested or curves.min_degree is None
    return order == 1 and operator.stored > _LARGE_TABLE and conversion.tolerance is None


def _range_of(conversion: Conversion, irrational: bool) -> FloatFormat | None:
    """The floating-point type that every entry must fit."""
    if conversion.is_for(Platform.MACHINE) and isinstance(conversion.format, FloatFormat):
        return conversion.format
    return DOUBLE if irrational and conversion.is_for(Platform.EXACT) else None


def _check_range(conversion: Conversion, formula: Formula) -> str:
    """Says how it is known that the entries fit."""
    if (number_format := _range_of(conversion, formula.irrational)) is None:
        return ""
    if isinstance(finding := examine(formula, number_format), Proof):
        return _in_range(finding.how)
    fails = extremes.Failing(formula, number_format)
    if entry := finding or fails.anywhere():
        remedy = largest_fitting(formula.curves, fails)
        raise conversion.place.error(extremes.out_of_range(entry, number_format, remedy))
    return _in_range("")


def _in_range(proof: str) -> str:
    how = f"proved {proof}" if proof else "checked by a search, and not proved"
    return f"That none overflows or underflows was {how}."


def _walked(conversion: Conversion, formula: Formula, simulate: fast.Simulator) -> list[Module]:
    on_machine = conversion.is_for(Platform.MACHINE)
    formula = with_split_coefficients(formula) if on_machine else formula
    integers = integers_for(formula) if on_machine else None
    in_range = _check_range(conversion, formula)
    rows = formula.row.order <= formula.column.order
    kernel = OverIntegers(Line.ROW if rows else Line.COLUMN, _CACHED_SIZE)
    exact = _exact(conversion, FromWalks(formula, Rational()), kernel, formula.irrational)
    if integers is None:
        return [exact]
    number_format, tolerance = conversion.format, conversion.tolerance
    assert isinstance(number_format, FloatFormat)
    if tolerance is None:
        arithmetic = Multiword(integers, words_for(formula, integers))
        walked = FromWalks(formula, arithmetic)
        promise: Promise = _rounded_once(number_format, arithmetic, formula, in_range)
    else:
        with located(conversion.place / "c" / "arithmetic"):
            walked, measured = fast.choose(formula, number_format, tolerance, simulate)
        promise = OfLargest(number_format, tolerance, measured, in_range=in_range)
    quickest = over_formula(walked.formula, walked.whole_by, number_format)
    if isinstance(promise, OfLargest):
        promise = replace(promise, spills=isinstance(quickest, ByLines))
    return [exact, Module(conversion, Platform.MACHINE, walked, quickest, promise)]


def _stepped(
    conversion: Conversion, operator: Operator, stepping: Stepping, definitions: Definitions
) -> list[Module]:
    """A table is quicker to read and needs no stack, so `auto` leaves it some cases."""
    number_format = conversion.format
    free = conversion.method == "auto" and operator.stored <= limits.STORED_ENTRIES
    lean = stepping.curves.runtime and conversion.tolerance is None
    if (
        conversion.method == "table"
        or (free and not lean)
        or isinstance(number_format, FixedFormat)
    ):
        return []
    arithmetic = None
    if conversion.is_for(Platform.MACHINE):
        stepping, arithmetic = stepped.in_words(stepping, _SMALL_STACK if free else _LARGE_STACK)
    definitions()  # refuses dependent members, whose entries would mean nothing
    proof = ""
    if checked := _range_of(conversion, stepping.irrational):
        with located(conversion.place):
            proof = "by computing every entry" * stepped.check_range(stepping, checked)
    kernel = OverIntegers(Line.ROW, _CACHED_SIZE)
    exact = _exact(conversion, FromSteps(stepping, Rational()), kernel, stepping.irrational)
    if arithmetic is None:
        return [exact]
    promise = _rounded_once(number_format, arithmetic, stepping, _in_range(proof))
    return [
        exact,
        Module(conversion, Platform.MACHINE, FromSteps(stepping, arithmetic), InOnePass(), promise),
    ]


def _rounded_once(
    number_format: FloatFormat, arithmetic: Multiword, entries: Scaled, in_range: str
) -> Ulps:
    because = (
        f"Entries are computed in integers of up to {arithmetic.words} 32-bit words, a bound "
        "that was proved for the whole range, and rounded once, so compiler flags cannot "
        "change them."
    )
    ulps = Fraction(1) if entries.irrational else Fraction(1, 2)
    return Ulps(number_format, ulps, because, in_range=in_range)


def _exact(
    conversion: Conversion, entries: EntrySource, kernel: OverIntegers, irrational: bool
) -> Module:
    return Module(conversion, Platform.EXACT, entries, kernel, in_fractions(irrational))


def _table(conversion: Conversion, operator: Operator) -> Dense:
    with suppress(NoFormulaError):
        if operator.formula.cheaper.order == 1:  # far quicker than filling the table first
            _check_range(conversion, operator.formula)
    table = operator.table(stored_windows(conversion.problem))
    if number_format := _range_of(conversion, table.irrational):
        misfit = partial(extremes.misfit_among, number_format=number_format)
        if (entry := misfit(row for block in table.blocks.values() for row in block)) is not None:
            remedy = operator.remedy(misfit)
            raise conversion.place.error(extremes.out_of_range(entry, number_format, remedy))
    return table


def _tabulated(conversion: Conversion, operator: Operator, reason: str) -> Plan:
    table, number_format = _table(conversion, operator), conversion.format
    stored = FromTable(table, reason if operator.derivation or not table.derived else "")
    spelled = AsText(table, stored.no_formula)
    modules = [_exact(conversion, spelled, OverIntegers(Line.ROW), table.irrational)]
    warnings, constants = {}, {}
    if isinstance(number_format, FixedFormat):
        fixed = FixedPoint.of(table.largest, number_format)
        stored, constants["SHIFT"] = replace(stored, shift=fixed.shift), fixed.shift
        macro = f"{conversion.name.upper()}_SHIFT"
        promise: Promise = Quantised(number_format, fixed.shift, macro, fixed.error)
        warnings = fixed.warnings(number_format, conversion.problem)
    else:
        promise = Ulps(number_format, Fraction(1, 2))
    if conversion.is_for(Platform.MACHINE):
        arrays = packed(stored, number_format)
        kernel = over_table(arrays, number_format)
        modules.append(Module(conversion, Platform.MACHINE, arrays, kernel, promise, constants))
    return Plan(conversion, operator, tuple(modules), reason, warnings)
