"""Entries from a table: the conversion's product of maps, multiplied out when it is generated."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from ...accuracy import extremes
from ...derive.lines import Line
from ...derive.maps.dense import Dense
from ...errors import NoFormulaError, SpecError
from ...languages import Platform
from ..entries import FromTable
from ..kernels import ByFactors, OverIntegers
from ..layouts import exact_layout
from ..module import Module, exact_module
from ..strategy import Accuracy, Cost, Offer, Request, Strategy, Way
from .table_ways import for_low_degrees, in_each_layout, unfilled
from .walks import check_range

_SMALL = 2**12
"""A table of up to so many entries is filled to see what its code takes. In a larger one, the code
counts for little."""


class Tables(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        return None if request.conversion.problem.arguments else Accuracy.OF_ENTRY

    def offers(self, request: Request) -> Iterator[Offer]:
        yield Offer("table", Cost(stored=request.operator.stored), partial(_modules, request))

    def ways(self, request: Request, usual: Module) -> Iterator[Way]:
        if request.conversion.method == "formula":
            return
        if usual.table and isinstance(usual.kernel, ByFactors):  # no layout beats O(size) steps
            return
        if usual.table:
            _, *others = in_each_layout(request, usual.table)
            yield from map(request.way, others)
        elif request.operator.stored <= _SMALL:
            yield from map(request.way, _in_each_layout(request))
        else:
            yield from unfilled(request, usual, partial(_in_each_layout, request))
            if request.conversion.problem.runtime and usual.converts:
                yield from for_low_degrees(request, usual)


def _modules(request: Request) -> tuple[Module, ...]:
    conversion = request.conversion
    request.definitions()
    table = _in_range(request)
    entries = FromTable(exact_layout(table))
    quick = request.operator.in_linear_time
    kernel = ByFactors(quick) if quick else OverIntegers(Line.ROW)
    exact = exact_module(conversion, entries, kernel, table.irrational)
    if not conversion.is_for(Platform.MACHINE):
        return (exact,)
    return exact, next(in_each_layout(request, table))


def _in_each_layout(request: Request) -> Iterator[Module]:
    """There are none if the table shows an entry out of range, which a formula's search missed."""
    with suppress(SpecError):
        yield from in_each_layout(request, _in_range(request))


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
