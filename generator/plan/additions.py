"""The functions that only one platform has: on arrays in Python, and prepared ones in C."""

import math
from dataclasses import replace

from ..accuracy.promises import OfLargest
from ..derive.numpy_series import matches
from ..derive.operator import Operator
from ..languages import Platform
from .entries import AsText, FromWalks
from .kernels import ByFactors, ByLines, InOnePass, OverIntegers
from .module import Arrays, Module
from .prepared import Prepared, pairing_of


def with_additions(module: Module, operator: Operator) -> Module:
    conversion, kernel, promise = module.conversion, module.kernel, module.promise
    if module.platform is Platform.EXACT:
        by_lines = isinstance(module.entries, FromWalks | AsText)
        by = kernel.line if by_lines and isinstance(kernel, OverIntegers) else None
        series = {side: matches(module.problem, side) for side in {"source", *conversion.evaluate}}
        return replace(module, additions=(*module.additions, Arrays(by, series)))
    if not conversion.prepare or not _varies(module):
        return module
    if isinstance(promise, OfLargest):  # apply has the entries' errors, even if convert has not
        promise = replace(promise, spills=True)
    prepared = Prepared(pairing_of(operator.derivation))
    return replace(module, promise=promise, additions=(*module.additions, prepared))


def _varies(module: Module) -> bool:
    return bool(module.problem.runtime or module.problem.arguments)


def advice(module: Module, operations: int, plan_bytes: int) -> str:
    """For the header: when to prepare, or that one can. Empty if there is no gain."""
    same = "the same degree" if not module.problem.arguments else "the same arguments"
    dense = math.prod(module.problem.shape(module.problem.largest))
    moves_slowly = isinstance(module.kernel, ByFactors) and operations > dense
    slow = isinstance(module.kernel, ByLines | InOnePass)
    if module.added(Prepared):
        when = "convert is already quick, so time both before you prefer apply"
        if slow or moves_slowly:
            count = "more than one vector" if slow else "many vectors"
            when = f"for {count} with {same}, call prepare once and then apply"
        return (
            f"{when}. prepare costs about as much as matrix; apply does at most one multiply-add "
            f"an entry, and is as accurate as convert. A plan takes {plan_bytes:,} bytes."
        )
    if _varies(module) and (slow or moves_slowly):
        return (
            f"if convert is called often with {same}, `c: {{prepare: true}}` in the spec adds "
            "prepare and apply, which compute the entries only once."
        )
    return ""
