"""The estimate for a module: its footprint, and a time that follows from its kernel.

A time is the number of operations times a rate for their kernel. The rates lie between those of a
Cortex-M4 and of a processor with vector registers, and serve only to rank the kernels.
"""

from ..closed_form import ClosedForm
from ..entries import Floating, FromProduct, FromSteps, FromTable, FromWalks, Int64
from ..kernels import ByFactors, ByLines, InPanels, InRegisters, Kernel, Loops, Unrolled
from ..layouts import ByRows, MatrixLayout, Packed, Packing
from ..module import Module
from .estimates import Approach, Estimate, Footprint

_UNROLLED, _OF_FACTORS, _IN_LOOPS = 1, 5, 6
_CLOSED_IN_REGISTERS, _CLOSED_PLAIN = 1, 3
_OF_TABLES = {
    Approach.PADDED_TABLE: 1,
    Approach.PACKED_TABLE: 1.2,
    Approach.DENSE_TABLE: _IN_LOOPS,
    Approach.SPARSE_TABLE: _IN_LOOPS + 1,
}
"""The rates for a multiplication."""
_LOOKED_UP = {Approach.DENSE_TABLE: 2, Approach.SPARSE_TABLE: 20}
_UNPACKED, _IN_FLOATS, _IN_INT64, _IN_WORDS = 10, 40, 200, 500
"""The rates for an entry."""
_REGISTER_GAIN = 12
"""How much quicker a kernel is whose loops in vector registers are unrolled for a fixed size."""
_CACHE_BYTES, _PAST_CACHE = 2**15, 2.5
"""A matrix that is larger than a processor's first cache takes so many times as long."""


def estimate_of(module: Module, footprint: Footprint, nonzero: int) -> Estimate:
    """`nonzero` counts the entries of the largest matrix."""
    (flash, multiplications), kernel, entries = footprint, module.kernel, module.entries
    if isinstance(entries, FromTable) and (
        not module.converts or isinstance(kernel, InPanels | Loops)
    ):
        return of_table(module, _stored(entries.layout), footprint)
    if not module.converts:
        if isinstance(entries, FromProduct):
            return Estimate(Approach.FACTORS, flash, 0, 0, 0)
        return Estimate(Approach.COMPUTED, flash, 0, nonzero, _per_entry(module))
    approach, computed = _approach(module), 0
    if approach is Approach.COMPUTED:
        computed = kernel.computed if isinstance(kernel, ByLines) else nonzero
    time = _rate(kernel) * multiplications + _per_entry(module) * computed
    return Estimate(approach, flash, multiplications, computed, time)


def of_table(module: Module, approach: Approach, footprint: Footprint) -> Estimate:
    """The estimate for the module's functions, if they were to loop over such a table."""
    flash, count = footprint
    if not module.converts:
        return Estimate(approach, flash, 0, 0, _LOOKED_UP.get(approach, _UNPACKED))
    is_cached = count * module.format.bits // 8 <= _CACHE_BYTES
    time = _OF_TABLES[approach] * count * (1 if is_cached else _PAST_CACHE)
    return Estimate(approach, flash, count, 0, time)


def approach_of(packing: Packing) -> Approach:
    return Approach.PADDED_TABLE if packing.multiple > 1 else Approach.PACKED_TABLE


def _stored(layout: MatrixLayout) -> Approach:
    if isinstance(layout, Packed):
        return approach_of(layout.packing)
    return Approach.SPARSE_TABLE if isinstance(layout, ByRows) else Approach.DENSE_TABLE


def _approach(module: Module) -> Approach:
    match module.kernel:
        case Unrolled() | InRegisters(plain=Unrolled()):
            return Approach.UNROLLED
        case InRegisters():
            return Approach.DENSE_TABLE
        case ClosedForm():
            return Approach.CLOSED_FORM
        case ByFactors():
            return Approach.FACTORS
    return Approach.COMPUTED


def _per_entry(module: Module) -> int:
    if not isinstance(entries := module.entries, FromWalks | FromSteps):
        return 0
    if isinstance(entries.arithmetic, Floating):
        return _IN_FLOATS
    return _IN_INT64 if isinstance(entries.arithmetic, Int64) else _IN_WORDS


def _rate(kernel: Kernel) -> float:
    match kernel:
        case Unrolled():
            return _UNROLLED
        case InRegisters():
            return _rate(kernel.plain) / _REGISTER_GAIN
        case ClosedForm():
            return _CLOSED_IN_REGISTERS if kernel.fits_registers else _CLOSED_PLAIN
        case ByFactors():
            return _OF_FACTORS + sum(_rate(table) - _UNROLLED for table in kernel.tables)
        case InPanels(plain=Unrolled() | Loops() as plain):
            return _rate(plain) - 1
    return _IN_LOOPS
