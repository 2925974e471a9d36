"""The estimate for a module: its footprint, and a time that follows from its kernel.

A time is the number of operations times a rate for their kernel. The rates lie between those of a
Cortex-M4 and of a processor with vector registers, and serve only to rank the kernels.
"""

from ..numeric import Format
from .closed_form import ClosedForm
from .entries import Floating, FromProduct, FromSteps, FromTable, FromWalks, Int64
from .estimates import Approach, Estimate, Footprint
from .kernels import (
    ByFactors,
    ByLines,
    InOnePass,
    InPanels,
    InRegisters,
    Kernel,
    Loops,
    Unrolled,
)
from .layouts import Packing
from .module import Module

_UNROLLED, _OF_FACTORS, _IN_LOOPS = 1, 5, 6
_PADDED_PANELS, _TIGHT_PANELS = 1, 1.2
_CLOSED_IN_REGISTERS, _CLOSED_PLAIN = 1, 3
_REGISTER_GAIN = 12
"""How much quicker a kernel is whose loops in vector registers are unrolled for a fixed size."""
_IN_FLOATS, _IN_INT64, _IN_WORDS = 40, 200, 500
"""The rates for an entry that is computed. The others are for a multiplication."""
_CACHE_BYTES, _PAST_CACHE = 2**15, 2.5
"""A matrix that is larger than a processor's first cache takes so many times as long."""


def estimate_of(module: Module, footprint: Footprint, nonzero: int) -> Estimate:
    """`nonzero` counts the entries of the largest matrix."""
    flash, multiplications = footprint
    kernel = module.kernel
    if not module.has("convert", "convert_batch"):
        return _of_entries(module, flash, nonzero)
    computed = nonzero if isinstance(kernel, InOnePass) else 0
    if isinstance(kernel, ByLines):
        computed = kernel.computed
    time = _rate(kernel) * multiplications + _per_entry(module) * computed
    if isinstance(kernel, InPanels | Loops):
        packing = kernel.layout.packing if isinstance(kernel, InPanels) else None
        time = over_table_of(packing, multiplications, module.format)
    return Estimate(_approach(kernel), flash, multiplications, computed, time)


def over_table_of(packing: Packing | None, count: int, number_format: Format) -> float:
    """The time to multiply by so many stored entries: in panels, or without a packing in loops."""
    rate: float = _IN_LOOPS
    if packing:
        rate = _PADDED_PANELS if packing.multiple > 1 else _TIGHT_PANELS
    is_cached = count * number_format.bits // 8 <= _CACHE_BYTES
    return rate * count * (1 if is_cached else _PAST_CACHE)


def _of_entries(module: Module, flash: int, nonzero: int) -> Estimate:
    """For a module that multiplies no vector itself, the time is that of all its entries."""
    if isinstance(module.entries, FromTable):
        return Estimate(Approach.TABLE, flash, 0, 0, 0)
    if isinstance(module.entries, FromProduct):
        return Estimate(Approach.FACTORS, flash, 0, 0, 0)
    return Estimate(Approach.COMPUTED, flash, 0, nonzero, _per_entry(module) * nonzero)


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


def _approach(kernel: Kernel) -> Approach:
    match kernel:
        case Unrolled() | InRegisters(plain=Unrolled()):
            return Approach.UNROLLED
        case ClosedForm():
            return Approach.CLOSED_FORM
        case ByFactors():
            return Approach.FACTORS
        case ByLines() | InOnePass():
            return Approach.COMPUTED
    return Approach.TABLE
