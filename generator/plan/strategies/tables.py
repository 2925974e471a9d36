"""Entries from a table: the conversion's product of maps, multiplied out when it is generated."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate

from ... import limits
from ...accuracy import extremes
from ...accuracy.fixed_point import FixedPoint
from ...accuracy.promises import Promise, Quantised, Ulps
from ...derive.lines import Line
from ...derive.maps.dense import Dense, stored_windows
from ...errors import NoFormulaError, SpecError
from ...languages import Platform
from ...numeric import FixedFormat, FloatFormat
from ...spec.model import Curves, Problem
from ..closed_form import ClosedForm
from ..entries import FromTable
from ..estimates import Approach, Estimate
from ..kernels import (
    UNROLLED_FOR_SPEED,
    InPanels,
    Kernel,
    Loops,
    LowTables,
    OverIntegers,
    over_table,
)
from ..layouts import ByColumns, ByRows, MatrixLayout, Packed, Pairing, exact_layout, machine_layout
from ..module import Module, exact_module
from ..strategy import Accuracy, Cost, Offer, Request, Strategy, Way
from ..timing import IN_LOOPS, IN_PANELS, over_entries
from .walks import check_range

_SMALL = 2**12
"""A table of up to so many entries is filled to see what its code takes. In a larger one, the code
counts for little."""
_CODE_BYTES = 400
_BYTES_OF_A_ROW = 3
_CLOSED_FORM_DEGREE = 63
"""Past this degree a closed form in vector registers is about as quick as a table."""


class Tables(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        return None if request.conversion.problem.arguments else Accuracy.OF_ENTRY

    def offers(self, request: Request) -> Iterator[Offer]:
        yield Offer("table", Cost(stored=request.operator.stored), partial(_modules, request))

    def ways(self, request: Request, usual: Module) -> Iterator[Way]:
        if request.conversion.method == "formula":
            return
        is_stored = isinstance(usual.entries, FromTable)
        if is_stored or request.operator.stored <= _SMALL:
            with suppress(SpecError):  # an entry out of range, which only a table shows
                table = request.operator.table if is_stored else _in_range(request)
                others = _in_each_layout(request, table)
                yield from (request.way(m) for m in others if not _is_same(m, usual))
            return
        yield from _unfilled(request, usual)
        if request.conversion.problem.runtime and usual.has("convert", "convert_batch"):
            yield from _for_low_degrees(request, usual)


def _modules(request: Request) -> tuple[Module, ...]:
    conversion = request.conversion
    request.definitions()
    table = _in_range(request)
    entries = FromTable(exact_layout(table))
    exact = exact_module(conversion, entries, OverIntegers(Line.ROW), table.irrational)
    if not conversion.is_for(Platform.MACHINE):
        return (exact,)
    return exact, next(_in_each_layout(request, table))


def _in_each_layout(request: Request, table: Dense) -> Iterator[Module]:
    """The modules for machine numbers that may be best by some measure. The usual one is first."""
    conversion, number_format = request.conversion, request.conversion.format
    promise: Promise
    if isinstance(number_format, FixedFormat):
        fixed = FixedPoint.of(table.largest, number_format)
        promise, constants = Quantised(number_format, fixed), {"SHIFT": fixed.shift}
    else:
        promise, constants = Ulps(number_format, Fraction(1, 2)), {}

    def module(layout: MatrixLayout, kernel: Kernel) -> Module:
        return Module(conversion, Platform.MACHINE, FromTable(layout), kernel, promise, constants)

    usual = machine_layout(table, number_format, constants.get("SHIFT", 0))
    yield module(usual, over_table(usual, number_format))
    yield module(usual, over_table(usual, number_format, UNROLLED_FOR_SPEED))
    layouts: list[ByRows | ByColumns] = [ByRows(table, usual.shift)]
    if not table.problem.runtime and usual.rows * usual.columns <= 2 * table.stored + _CODE_BYTES:
        layouts.append(ByColumns(table, usual.shift))
    yield from (module(layout, Loops(layout)) for layout in layouts)
    packed = Packed(table, pairing=request.pairing, shape=request.shape)
    fits = sum(_packed_entries(request, table.problem)) <= limits.STORED_ENTRIES
    if isinstance(number_format, FloatFormat) and fits:
        yield module(packed, InPanels(packed))


def _is_same(module: Module, usual: Module) -> bool:
    """Whether the two lay their tables out alike, and multiply by them alike."""

    def kinds(each: Module) -> tuple[type, ...]:
        layout = each.entries.layout if isinstance(each.entries, FromTable) else None
        return type(layout), type(each.kernel), type(getattr(each.kernel, "plain", None))

    return kinds(module) == kinds(usual)


def _packed_entries(request: Request, problem: Problem) -> Iterator[int]:
    """The entries of each block of a packed table."""
    for window in stored_windows(problem, request.operator.nested):
        yield math.prod(request.pairing.kept(*problem.shape(window)))


def _unfilled(request: Request, usual: Module) -> Iterator[Way]:
    """The ways with a large table, which is filled only if it is chosen."""
    problem, item = request.conversion.problem, request.conversion.format.bits // 8
    converts = usual.has("convert", "convert_batch")

    def way(layout: type[MatrixLayout], flash: int, multiplications: int, rate: float) -> Way:
        def build() -> Module | None:
            with suppress(SpecError):
                modules = _in_each_layout(request, _in_range(request))
                layouts = (
                    (m, m.entries.layout) for m in modules if isinstance(m.entries, FromTable)
                )
                return next((m for m, own in layouts if isinstance(own, layout)), None)
            return None

        time = over_entries(rate, multiplications, request.conversion.format)
        work = (multiplications, 0, time) if converts else (0, 0, 0)
        return Way(Estimate(Approach.TABLE, flash + _CODE_BYTES, *work), build)

    if (entries := _capped(_packed_entries(request, problem))) <= limits.STORED_ENTRIES:
        count = request.nonzero // 2 if request.pairing is Pairing.ROWS else request.nonzero
        yield way(Packed, entries * item, count, IN_PANELS)
    if (entries := request.operator.stored) <= limits.STORED_ENTRIES:
        rows = sum(window.size for window in stored_windows(problem, request.operator.nested))
        flash = entries * item + rows * _BYTES_OF_A_ROW
        yield way(ByRows, flash, request.nonzero, IN_LOOPS)


def _capped(counts: Iterator[int]) -> int:
    """The sum, or some number past the limit on a table's size."""
    total = 0
    for total in accumulate(counts):
        if total > limits.STORED_ENTRIES:
            break
    return total


def _for_low_degrees(request: Request, usual: Module) -> Iterator[Way]:
    """The usual module, with tables for as many degrees as the limits allow and as gain by them."""
    curves, number_format = request.conversion.problem, request.conversion.format
    assert isinstance(curves, Curves) and isinstance(number_format, FloatFormat)
    degrees, shape = curves.degrees[:-1], request.shape
    if isinstance(usual.kernel, ClosedForm):
        if shape.below is not None and shape.above is not None:  # a band takes O(size) steps
            return
        degrees = range(degrees.start, min(degrees.stop, _CLOSED_FORM_DEGREE + 1), degrees.step)

    def entries(degree: int) -> int:
        return _capped(_packed_entries(request, replace(curves, degree=degree)))

    if not (count := bisect_right(degrees, limits.STORED_ENTRIES, key=entries)):
        return
    low = replace(curves, degree=degrees[count - 1])

    def build() -> Module | None:
        table = Dense.of(request.operator, low)
        if extremes.misfit_among(table.stored_rows, number_format) is not None:
            return None
        packed = Packed(table, pairing=request.pairing, shape=shape)
        return replace(usual, kernel=LowTables(InPanels(packed), usual.kernel))

    above = request.way(usual).estimate
    flash = above.flash + entries(degrees[count - 1]) * number_format.bits // 8 + _CODE_BYTES
    # It is as quick as the usual module at the largest degree, and quicker at others.
    yield Way(replace(above, approach=Approach.LOW_TABLES, flash=flash, time=above.time - 1), build)


def _in_range(request: Request) -> Dense:
    """The table. An entry that the type cannot hold is refused."""
    operator = request.operator
    with suppress(NoFormulaError):
        if operator.formula.cheaper.order == 1:  # far quicker than filling the table first
            check_range(request, operator.formula)
    table = operator.table
    if number_format := request.range_of(table.irrational):
        misfit = partial(extremes.misfit_among, number_format=number_format)
        if (entry := misfit(table.stored_rows)) is not None:
            message = extremes.out_of_range(entry, number_format, operator.remedy(misfit))
            raise request.conversion.place.error(message)
    return table
