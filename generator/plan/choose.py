"""Formula or table: which one a conversion gets, and whether it can keep the promises."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from .. import limits
from ..derive.curve_operator import largest_fitting
from ..derive.formula import Formula
from ..derive.operator import Operator
from ..derive.table import stored_windows, too_many_entries
from ..errors import NoFormulaError
from ..numeric import DOUBLE, FixedFormat, FloatFormat
from ..reference import Definitions
from ..spec.model import Conversion
from ..spec.values import located
from . import extremes, fast
from .bounds import integers_for, words_for
from .fixed_point import FixedPoint
from .module import Plan

_LARGE_TABLE = 2**15
"""Past this many entries `auto` prefers a recurrence even at a fixed degree."""


def choose(conversion: Conversion, operator: Operator, definitions: Definitions) -> Plan:
    try:
        if _prefers_formula(conversion, operator):
            definitions()  # refuses dependent members, on which the formula would divide by zero
            return _evaluated(conversion, operator.formula)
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
    return replace(
        _tabulated(conversion, operator), derivation=operator.derivation, no_formula=reason
    )


def _prefers_formula(conversion: Conversion, operator: Operator) -> bool:
    curves, order = operator.formula.curves, operator.formula.cheaper.order
    if conversion.method != "auto" or isinstance(conversion.format, FixedFormat):
        return conversion.method == "formula"
    if operator.stored > limits.STORED_ENTRIES:
        return True
    if curves.runtime:  # one table for all degrees beats a nested sum for each entry
        return order <= 2 or not curves.nested or curves.min_degree is None
    return order == 1 and operator.stored > _LARGE_TABLE and conversion.tolerance is None


def _range_of(conversion: Conversion, irrational: bool) -> FloatFormat | None:
    """The floating-point type that every entry must fit."""
    if "c" in conversion.languages and isinstance(conversion.format, FloatFormat):
        return conversion.format
    return DOUBLE if irrational and "python" in conversion.languages else None


def _check_range(conversion: Conversion, formula: Formula) -> None:
    if number_format := _range_of(conversion, formula.irrational):
        fails = extremes.Failing(formula, number_format)
        if (entry := fails.anywhere()) is not None:
            remedy = largest_fitting(formula.curves, fails)
            raise conversion.place.error(extremes.out_of_range(entry, number_format, remedy))


def _evaluated(conversion: Conversion, formula: Formula) -> Plan:
    plan = Plan(conversion, formula, formula.derivation)
    integers = integers_for(formula) if "c" in conversion.languages else None
    _check_range(conversion, formula)
    if integers is None:
        return plan
    if conversion.tolerance is None:
        return replace(plan, integers=integers, words=words_for(formula, integers))
    assert isinstance(conversion.format, FloatFormat)
    with located(conversion.place / "c" / "arithmetic"):
        chosen = fast.choose(formula, conversion.format, conversion.tolerance)
    return replace(plan, integers=integers_for(chosen.formula), fast=chosen)


def _tabulated(conversion: Conversion, operator: Operator) -> Plan:
    with suppress(NoFormulaError):
        if operator.formula.cheaper.order == 1:  # far quicker than filling the table first
            _check_range(conversion, operator.formula)
    table = operator.table(stored_windows(conversion.problem))
    if number_format := _range_of(conversion, table.irrational):
        misfit = partial(extremes.misfit_among, number_format=number_format)
        if (entry := misfit(row for block in table.blocks.values() for row in block)) is not None:
            remedy = operator.remedy(misfit)
            raise conversion.place.error(extremes.out_of_range(entry, number_format, remedy))
    if isinstance(conversion.format, FixedFormat):
        return Plan(conversion, table, fixed=FixedPoint.of(table.largest, conversion.format))
    return Plan(conversion, table)
