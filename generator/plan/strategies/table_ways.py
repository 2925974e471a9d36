"""The ways in which a module for machine numbers can store a whole conversion's matrices."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, takewhile

from ... import limits
from ...accuracy import extremes
from ...accuracy.fixed_point import FixedPoint
from ...accuracy.promises import Promise, Quantised, Ulps
from ...derive.maps.calculus import InBasis
from ...derive.maps.dense import Dense, stored_windows
from ...derive.maps.linear_map import Product
from ...languages import Platform
from ...numeric import FixedFormat, FloatFormat
from ...spec.model import Problem
from ...spec.model.functions import AT_MANY_POINTS
from ..closed_form import ClosedForm
from ..entries import FromTable
from ..kernels import UNROLLED_FOR_SPEED, ByFactors, InPanels, Kernel, Loops, LowTables, over_table
from ..layouts import (
    WIDEST,
    ByColumns,
    ByRows,
    MatrixLayout,
    Packed,
    Packing,
    machine_layout,
    most_lanes,
)
from ..module import Module
from ..optimize.estimates import Approach, Footprint
from ..optimize.timing import approach_of, of_table
from ..strategy import Request, Way

_CODE_BYTES, _BYTES_OF_A_ROW = 400, 3
"""About what the functions of a table take, and what the indices of a sparse row do."""
_CLOSED_FORM_DEGREE = 63
"""Past this degree a closed form in vector registers is about as quick as a table."""


def in_each_layout(request: Request, table: Dense) -> Iterator[Module]:
    """The modules that may be best by some measure. The usual one is first."""
    conversion, number_format = request.conversion, request.conversion.format
    promise: Promise
    if isinstance(number_format, FixedFormat):
        fixed = FixedPoint.of(table.largest, number_format)
        promise, constants = Quantised(number_format, fixed), {"SHIFT": fixed.shift}
    else:
        promise, constants = Ulps(number_format, Fraction(1, 2)), {}

    def module(layout: MatrixLayout, kernel: Kernel) -> Module:
        return Module(conversion, Platform.MACHINE, FromTable(layout), kernel, promise, constants)

    if product := _in_linear_time(request):
        yield module(ByRows(table), ByFactors(product))
    usual = machine_layout(table, number_format, constants.get("SHIFT", 0))
    if isinstance(usual, ByColumns) and usual.register and conversion.functions & {*AT_MANY_POINTS}:
        usual = replace(usual, register=WIDEST)  # a module has registers of one width
    kernel = over_table(usual, number_format)
    yield module(usual, kernel)
    if (unrolled := over_table(usual, number_format, UNROLLED_FOR_SPEED)) != kernel:
        yield module(usual, unrolled)
    layouts: list[ByRows | ByColumns] = [ByRows(table, usual.shift)]
    if not table.problem.runtime and usual.rows * usual.columns <= 4 * table.stored:
        layouts.append(ByColumns(table, usual.shift))
    for layout in layouts:
        if not isinstance(kernel, Loops) or type(layout) is not type(usual):
            yield module(layout, Loops(layout))
    for packing in _packings(request, table.problem):
        packed = Packed(table, packing=packing)
        yield module(packed, InPanels(packed))


def _in_linear_time(request: Request) -> Product | None:
    """The operator's factors that take O(size) steps, if they keep a table's promise.

    No two terms of an entry cancel in them. So each term's relative error is that of the roundings
    on its way: those of the additions in all running sums together, and a few in each factor.
    """
    product, number_format = request.operator.in_linear_time, request.conversion.format
    if product is None or not isinstance(number_format, FloatFormat):
        return None
    steps = [factor for factor in product.factors if isinstance(factor, InBasis)]
    # The promise allows two roundings more for each term, so it is tightest at the least degree.
    size = request.conversion.problem.degrees[0] + 1
    roundings = size - len(steps) + sum(step.roundings for step in steps)
    constants = (abs(value) for step in steps for value in step.constants)
    in_range = all(number_format.is_normal(value) for value in constants)
    return product if in_range and roundings < 2 * (size + 2) else None


def _packings(request: Request, problem: Problem) -> dict[Packing, int]:
    """The tight packing and the padded one, each with its entries, if the limit allows."""
    number_format, found = request.conversion.format, {}
    if not isinstance(number_format, FloatFormat):
        return {}
    windows = stored_windows(problem, request.operator.nested)
    for multiple in (1, most_lanes(number_format)):
        packing = Packing(request.pairing, request.shape, multiple)
        sizes = accumulate(math.prod(packing.kept(*problem.shape(window))) for window in windows)
        totals = list(takewhile(lambda total: total <= limits.STORED_ENTRIES, sizes))
        if len(totals) == len(windows):
            found[packing] = totals[-1]
    return found


def unfilled(
    request: Request, usual: Module, modules: Callable[[], Iterator[Module]]
) -> Iterator[Way]:
    """The ways with a large table. Only one that is chosen calls `modules`, which fills it."""
    problem, item = request.conversion.problem, request.conversion.format.bits // 8

    def way(packing: Packing | None, flash: int, multiplications: int) -> Way:
        def build() -> Module | None:
            return next((module for module in modules() if _packing(module) == packing), None)

        approach = approach_of(packing) if packing else Approach.SPARSE_TABLE
        footprint = Footprint(flash + _CODE_BYTES, multiplications)
        return Way(of_table(usual, approach, footprint), build)

    for packing, entries in _packings(request, problem).items():
        yield way(packing, entries * item, packing.multiplications(problem.largest.size))
    if (entries := request.operator.stored) <= limits.STORED_ENTRIES:
        rows = sum(window.size for window in stored_windows(problem, request.operator.nested))
        yield way(None, entries * item + rows * _BYTES_OF_A_ROW, request.nonzero)


def _packing(module: Module) -> Packing | None:
    return module.kernel.layout.packing if isinstance(module.kernel, InPanels) else None


def for_low_degrees(request: Request, usual: Module) -> Iterator[Way]:
    """The usual module, with tables for as many degrees as the limit allows and as gain by them."""
    problem, number_format = request.conversion.problem, request.conversion.format
    assert isinstance(number_format, FloatFormat)
    degrees, shape = problem.degrees[:-1], request.shape
    if isinstance(usual.kernel, ClosedForm):
        if shape.below is not None and shape.above is not None:  # a band takes O(size) steps
            return
        degrees = range(degrees.start, min(degrees.stop, _CLOSED_FORM_DEGREE + 1), degrees.step)
    packing = Packing(request.pairing, shape, most_lanes(number_format))

    def entries(degree: int) -> int:
        """0 past the limit."""
        return _packings(request, problem.up_to(degree)).get(packing, 0)

    if not (count := bisect_left(degrees, True, key=lambda degree: not entries(degree))):
        return
    top = degrees[count - 1]

    def build() -> Module | None:
        table = Dense.of(request.operator, problem.up_to(top))
        if extremes.misfit_among(table.stored_rows, number_format) is not None:
            return None
        tables = InPanels(Packed(table, packing=packing))
        return replace(usual, kernel=LowTables(tables, usual.kernel))

    above = request.way(usual).estimate
    flash = above.flash + entries(top) * number_format.bits // 8 + _CODE_BYTES
    # It is as quick as the usual module at the largest degree, and quicker at others.
    yield Way(replace(above, approach=Approach.LOW_TABLES, flash=flash, time=above.time - 1), build)
