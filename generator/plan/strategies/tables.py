"""Entries from a table: the conversion's product of maps, multiplied out when it is generated."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial

from ...accuracy import extremes
from ...accuracy.fixed_point import FixedPoint
from ...accuracy.promises import Promise, Quantised, Ulps
from ...derive.lines import Line
from ...derive.maps.dense import Dense
from ...errors import NoFormulaError
from ...languages import Platform
from ...numeric import FixedFormat
from ..entries import FromTable
from ..kernels import OverIntegers, over_table
from ..layouts import exact_layout, machine_layout
from ..module import Module, exact_module
from ..strategy import Accuracy, Cost, Offer, Request, Strategy
from .walks import check_range


class Tables(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        return None if request.conversion.problem.arguments else Accuracy.OF_ENTRY

    def offers(self, request: Request) -> Iterator[Offer]:
        yield Offer("table", Cost(stored=request.operator.stored), partial(_modules, request))


def _modules(request: Request) -> tuple[Module, ...]:
    conversion, number_format = request.conversion, request.conversion.format
    request.definitions()
    table = _in_range(request)
    entries = FromTable(exact_layout(table))
    exact = exact_module(conversion, entries, OverIntegers(Line.ROW), table.irrational)
    if not conversion.is_for(Platform.MACHINE):
        return (exact,)
    promise: Promise
    if isinstance(number_format, FixedFormat):
        fixed = FixedPoint.of(table.largest, number_format)
        promise, constants = Quantised(number_format, fixed), {"SHIFT": fixed.shift}
    else:
        promise, constants = Ulps(number_format, Fraction(1, 2)), {}
    layout = machine_layout(table, number_format, constants.get("SHIFT", 0))
    kernel = over_table(layout, number_format)
    return exact, Module(
        conversion, Platform.MACHINE, FromTable(layout), kernel, promise, constants
    )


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
