"""The functions that only one platform has: on arrays in Python, and prepared ones in C."""

from dataclasses import replace

from ..accuracy.promises import OfLargest
from ..derive.numpy_series import matches
from ..languages import Platform
from .entries import FromTable, FromWalks
from .kernels import OverIntegers
from .module import Arrays, Module, Prepared
from .strategy import Request


def with_additions(module: Module, request: Request) -> Module:
    conversion, kernel, promise = module.conversion, module.kernel, module.promise
    if module.platform is Platform.EXACT:
        by_lines = isinstance(module.entries, FromWalks | FromTable)
        by = kernel.line if by_lines and isinstance(kernel, OverIntegers) else None
        series = {side: matches(module.problem, side) for side in {"source", *conversion.evaluate}}
        return replace(module, additions=(*module.additions, Arrays(by, series)))
    if not conversion.prepare:
        return module
    if isinstance(promise, OfLargest):  # apply uses computed entries, even if convert does not
        promise = replace(promise, reaches_outputs=True)
    prepared = Prepared(request.pairing)
    return replace(module, promise=promise, additions=(*module.additions, prepared))
