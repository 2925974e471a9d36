"""Formula or table: which one a conversion gets, and whether it can keep the promises."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from . import limits
from .derive.derivation import Derivation, derive
from .derive.structure import Shape
from .derive.surfaces import terms_of
from .errors import NoFormulaError, SpecError
from .explain.conventions import labels
from .numeric import DOUBLE, FixedFormat, FloatFormat
from .plan import extremes, fast
from .plan.bounds import integers_for, words_for
from .plan.formula import Formula, formula_of
from .plan.module import Plan
from .plan.table import FixedPoint, Table, is_nested, stored_windows, too_many_entries
from .reference import Reference
from .spec.model import Conversion, Curves, ZernikeSurface
from .spec.values import located
from .tabulate import CurveTables, tabulator

_LARGE_TABLE = 2**15
"""Past this many entries `auto` prefers a recurrence even at a fixed degree."""


def choose(conversion: Conversion, reference: Callable[[], Reference]) -> Plan:
    """The reference is slow to set up at a high degree, so the limits are enforced first."""
    curves = conversion.problem
    if not isinstance(curves, Curves):
        if conversion.method == "formula":
            raise (conversion.place / "method").error("surfaces are tables; remove this key")
        return _tabulated(conversion, reference())
    derivation = None
    try:
        derivation = derive(curves)
        formula = formula_of(derivation)
        if _prefers_formula(conversion, formula):
            reference()  # refuses dependent members, on which the formula would divide by zero
            return _evaluated(conversion, formula)
        reason = ""
    except NoFormulaError as error:
        reason = str(error)
    if conversion.method == "formula":
        raise (conversion.place / "method").error(
            f"there is no formula, because {reason}; use `auto`"
        )
    if (count := _stored(curves, derivation)) > limits.STORED_ENTRIES:
        remedy = f"there is no formula, because {reason}, so lower the degree"
        if not reason:
            remedy = "lower the degree, or use `method: formula` with a floating-point type"
        raise conversion.place.error(too_many_entries(count, remedy))
    return replace(_tabulated(conversion, reference()), derivation=derivation, no_formula=reason)


def _stored(curves: Curves, derivation: Derivation | None) -> int:
    one_way = len({strand.ascending for strand in curves.strands}) == 1
    shape = Shape(below=0 if one_way and not curves.is_listed else None)
    count = 0
    for window in stored_windows(curves):
        count += (derivation.shape if derivation else shape).count(window.size)
        if count > limits.STORED_ENTRIES:
            break
    return count


def _prefers_formula(conversion: Conversion, formula: Formula) -> bool:
    if conversion.method != "auto" or isinstance(conversion.format, FixedFormat):
        return conversion.method == "formula"
    curves, order = formula.curves, formula.cheaper.order
    count = _stored(curves, formula.derivation)
    if count > limits.STORED_ENTRIES:
        return True
    if curves.runtime:  # one table for all degrees beats a nested sum for each entry
        return order <= 2 or not is_nested(curves) or curves.min_degree is None
    return order == 1 and count > _LARGE_TABLE and conversion.tolerance is None


def _range_of(conversion: Conversion, irrational: bool) -> FloatFormat | None:
    """The floating-point type that every entry must fit."""
    if "c" in conversion.languages and isinstance(conversion.format, FloatFormat):
        return conversion.format
    return DOUBLE if irrational and "python" in conversion.languages else None


def _refuse_misfit(
    conversion: Conversion,
    entry: Fraction | None,
    number_format: FloatFormat,
    fails: Callable[[int], Fraction | None],
) -> None:
    curves = conversion.problem
    if entry is not None and isinstance(curves, Curves):
        remedy = "use other members"
        if not curves.is_listed:
            remedy = extremes.largest_fitting(curves, fails)
        raise conversion.place.error(extremes.out_of_range(entry, number_format, remedy))


def _check_range(conversion: Conversion, formula: Formula) -> None:
    if number_format := _range_of(conversion, formula.irrational):
        fails = extremes.Failing(formula, number_format)
        _refuse_misfit(conversion, fails.anywhere(), number_format, fails)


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


def _tabulated(conversion: Conversion, reference: Reference) -> Plan:
    problem = conversion.problem
    tables = tabulator(problem, reference)
    if isinstance(tables, CurveTables) and tables.formula and tables.formula.cheaper.order == 1:
        _check_range(conversion, tables.formula)  # far quicker than filling the table first
    table = tables.table(stored_windows(problem))
    if number_format := _range_of(conversion, table.irrational):
        _check_table(conversion, table, reference, number_format)
    if isinstance(conversion.format, FixedFormat):
        return Plan(conversion, table, fixed=FixedPoint.of(table.largest, conversion.format))
    return Plan(conversion, table)


def _check_table(
    conversion: Conversion, table: Table, reference: Reference, number_format: FloatFormat
) -> None:
    problem = conversion.problem
    rows = (row for block in table.blocks.values() for row in block)
    if (entry := extremes.misfit_among(rows, number_format)) is None:
        return
    if isinstance(problem, Curves):

        def fails(n: int) -> Fraction | None:
            windows = problem.windows_at(n)
            try:
                columns = [c for w in windows for c in reference.columns(w, range(w.size))]
            except SpecError:  # the members are dependent at this lower degree
                return None
            return extremes.misfit_among(columns, number_format)

        _refuse_misfit(conversion, entry, number_format, fails)
    else:
        columns = enumerate(zip(*table.largest, strict=True))
        j = next(j for j, column in columns if extremes.misfit_among([column], number_format))
        a, b = terms_of(problem.source)[j]
        degree = a if isinstance(problem.source, ZernikeSurface) else a + b
        remedy = (
            f"it belongs to the source term {labels(problem.source)[j]}, so the largest degree "
            f"that fits is {degree - 1}; use that"
        )
        raise conversion.place.error(extremes.out_of_range(entry, number_format, remedy))
