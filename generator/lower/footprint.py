"""The flash and the multiplications of the very code that a module would get."""

from collections.abc import Collection

from ..code.count import Operations, operations
from ..code.flash import flash_bytes
from ..plan.module import Module
from ..plan.optimize.estimates import Footprint
from .entries.products import FITS
from .module import program_of
from .program import Program


def footprint(module: Module) -> Footprint:
    """That of a module without additions. `prepare` would call `matrix`, so that counts for it."""
    if module.has("prepare"):
        module = module.with_functions(module.functions | {"matrix"})
    program, multiplications = program_of(module), 0
    if module.converts:
        multiplications = of_one_vector(program, (FITS,)).counts["*"]
    return Footprint(flash_of(program), multiplications)


def flash_of(program: Program) -> int:
    return flash_bytes(program.functions.values(), program.module.format.bits // 8)


def of_one_vector(program: Program, without: Collection[str] = ()) -> Operations:
    """The operations that convert a vector of the largest degree, less those for the entries."""
    module = program.module
    assert module.product
    given = module.problem.largest._asdict() | {"count": 1}
    return operations(program.functions[module.product], given, (*program.walks, *without))
