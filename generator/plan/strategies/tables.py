"""Entries from a table: the conversion's product of maps, multiplied out when it is generated."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate, takewhile

from ... import limits
from ...accuracy import extremes
from ...accuracy.fixed_point import FixedPoint
from ...accuracy.promises import Promise, Quantised, Ulps
from ...derive.lines import Line
from ...derive.maps.dense import Dense, stored_windows
from ...errors import NoFormulaError, SpecError
from ...languages import Platform
from ...numeric import FixedFormat, FloatFormat
from ...spec.model import Problem
from ...spec.model.functions import AT_MANY_POINTS
from ..closed_form import ClosedForm
from ..entries import FromTable
from ..estimates import Approach, Footprint
from ..kernels import (
    UNROLLED_FOR_SPEED,
    InPanels,
    Kernel,
    Loops,
    LowTables,
    OverIntegers,
    over_table,
)
from ..layouts import (
    WIDEST,
    ByColumns,
    ByRows,
    MatrixLayout,
    Packed,
    Packing,
    exact_layout,
    machine_layout,
    most_lanes,
)
from ..module import Module, exact_module
from ..strategy import Accuracy, Cost, Offer, Request, Strategy, Way
from ..timing import approach_of, of_table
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
        if request.conversion.problem.runtime and usual.converts:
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
    if isinstance(usual, ByColumns) and usual.register and conversion.functions & {*AT_MANY_POINTS}:
        usual = replace(usual, register=WIDEST)  # a module has registers of one width
    yield module(usual, over_table(usual, number_format))
    yield module(usual, over_table(usual, number_format, UNROLLED_FOR_SPEED))
    layouts: list[ByRows | ByColumns] = [ByRows(table, usual.shift)]
    if not table.problem.runtime and usual.rows * usual.columns <= 2 * table.stored + _CODE_BYTES:
        layouts.append(ByColumns(table, usual.shift))
    yield from (module(layout, Loops(layout)) for layout in layouts)
    for packing in _packings(request, table.problem):
        packed = Packed(table, packing=packing)
        yield module(packed, InPanels(packed))


def _is_same(module: Module, usual: Module) -> bool:
    """Whether the two lay their tables out alike, and multiply by them alike."""

    def kinds(each: Module) -> tuple[type, ...]:
        layout = each.entries.layout if isinstance(each.entries, FromTable) else None
        return type(layout), type(each.kernel), type(getattr(each.kernel, "plain", None))

    return kinds(module) == kinds(usual)


def _packings(request: Request, problem: Problem) -> dict[Packing, int]:
    """The tight packing and the padded one, each with its entries, if the limit allows."""
    number_format, found = request.conversion.format, {}
    windows = (
        stored_windows(problem, request.operator.nested) if problem.runtime else [problem.largest]
    )
    for multiple in (
        (1, most_lanes(number_format)) if isinstance(number_format, FloatFormat) else ()
    ):
        packing = Packing(request.pairing, request.shape, multiple)
        sizes = accumulate(math.prod(packing.kept(*problem.shape(window))) for window in windows)
        totals = list(takewhile(lambda total: total <= limits.STORED_ENTRIES, sizes))
        if len(totals) == len(windows):
            found[packing] = totals[-1]
    return found


def _unfilled(request: Request, usual: Module) -> Iterator[Way]:
    """The ways with a large table, which is filled only if it is chosen."""
    problem, item = request.conversion.problem, request.conversion.format.bits // 8

    def way(packing: Packing | None, flash: int, multiplications: int) -> Way:
        def build() -> Module | None:
            with suppress(SpecError):
                table = _in_range(request)
                return next(m for m in _in_each_layout(request, table) if _packing(m) == packing)
            return None

        approach = approach_of(packing) if packing else Approach.SPARSE_TABLE
        return Way(
            of_table(usual, approach, Footprint(flash + _CODE_BYTES, multiplications)), build
        )

    for packing, entries in _packings(request, problem).items():
        yield way(packing, entries * item, packing.multiplications(problem.largest.size))
    if (entries := request.operator.stored) <= limits.STORED_ENTRIES:
        rows = sum(window.size for window in stored_windows(problem, request.operator.nested))
        yield way(None, entries * item + rows * _BYTES_OF_A_ROW, request.nonzero)


def _packing(module: Module) -> Packing | None:
    return module.kernel.layout.packing if isinstance(module.kernel, InPanels) else None


def _for_low_degrees(request: Request, usual: Module) -> Iterator[Way]:
    """The usual module, with tables for as many degrees as the limits allow and as gain by them."""
    problem, number_format = request.conversion.problem, request.conversion.format
    assert isinstance(number_format, FloatFormat)
    degrees, shape = problem.degrees[:-1], request.shape
    if isinstance(usual.kernel, ClosedForm):
        if shape.below is not None and shape.above is not None:  # a band takes O(size) steps
            return
        degrees = range(degrees.start, min(degrees.stop, _CLOSED_FORM_DEGREE + 1), degrees.step)
    packing = Packing(request.pairing, shape, most_lanes(number_format))

    def entries(degree: int) -> int | None:
        return _packings(request, problem.up_to(degree)).get(packing)

    if not (count := bisect_left(degrees, True, key=lambda degree: entries(degree) is None)):
        return
    top = degrees[count - 1]

    def build() -> Module | None:
        table = Dense.of(request.operator, problem.up_to(top))
        if extremes.misfit_among(table.stored_rows, number_format) is not None:
            return None
        tables = InPanels(Packed(table, packing=packing))
        return replace(usual, kernel=LowTables(tables, usual.kernel))

    above = request.way(usual).estimate
    flash = above.flash + (entries(top) or 0) * number_format.bits // 8 + _CODE_BYTES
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
