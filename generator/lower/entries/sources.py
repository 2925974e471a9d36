"""The code for each source of entries that a plan can choose."""

from ...plan.entries import FromProduct, FromSteps, FromTable, FromWalks
from ...plan.layouts import Packed
from ...plan.module import Module
from ..frame import Frame
from ..packed_matrix import PackedMatrix
from ..stored_matrix import StoredMatrix
from .products import ProductCode
from .stepping import SteppingCode
from .tables import PackedCode, TableCode
from .walks import WalkCode

EntryCode = ProductCode | WalkCode | SteppingCode | TableCode | PackedCode
"""Each has `entries`, and whatever more its kernels need."""


def entry_code(module: Module, frame: Frame) -> EntryCode:
    match entries := module.entries:
        case FromProduct():
            return ProductCode(module, frame, entries)
        case FromWalks():
            return WalkCode(entries, frame)
        case FromSteps():
            return SteppingCode(entries, frame)
        case FromTable(Packed() as layout):
            return PackedCode(PackedMatrix(frame, layout, module.format))
        case FromTable():
            return TableCode(StoredMatrix(frame, entries.layout, module.format))
