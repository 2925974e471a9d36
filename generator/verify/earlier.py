"""Files from earlier releases are held to the promises in their own headers."""

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ..accuracy.bounds.bound import Bound, Known
from ..accuracy.promises import OfLargest, Ulps, WithinBound
from ..languages import Platform
from ..numeric import FloatFormat
from ..plan.module import Addition, Evaluation, Module
from ..spec.model import Conversion

_FIRST_FORMULAS = "Accuracy: every entry is within 1 ulp"
_FAST = "Accuracy: hardware floating point."
_OPTIMIZED = re.compile(r"(?m)^ \* Optimize: ")
_MEASURED = "The worst error measured is"
"""Said by the releases that stated only a tolerance, and may have chosen another scheme for it."""


def as_planned(conversion: Conversion, folder: Path) -> Conversion:
    """The conversion without `c.optimize`, if its C header is from before there was such a key."""
    for language in conversion.languages:
        if language.platform is Platform.MACHINE:
            with suppress(OSError):  # `verify` says which files are missing
                paths = language.paths(conversion.name)
                texts = [(folder / path).read_text(errors="replace") for path in paths]
                if not any(_OPTIMIZED.search(text) for text in texts):
                    return replace(conversion, optimize=None)
    return conversion


def as_written(module: Module, header: str) -> Module:
    """The module with the promise that this text of its header makes."""
    words, promise = re.sub(r"\s+(\* +)*", " ", header), module.promise
    if isinstance(promise, Ulps) and _FIRST_FORMULAS in words:
        promise = replace(promise, ulps=Fraction(1))
    if _MEASURED not in words:
        return replace(module, promise=promise)
    tolerance = module.conversion.tolerance
    if isinstance(promise, WithinBound):
        promise = replace(promise, bound=_assumed(promise.bound, promise.tolerance))
    elif tolerance and _FAST in words and isinstance(module.format, FloatFormat):
        promise = OfLargest(module.format, tolerance, Bound(tolerance, Known.SEARCHED))
    return replace(module, promise=promise, additions=tuple(map(_by_size, module.additions)))


def _by_size(addition: Addition) -> Addition:
    if not isinstance(addition, Evaluation):
        return addition
    bounds = {name: _assumed(bound, Fraction(1)) for name, bound in addition.bounds.items()}
    return replace(addition, bounds=bounds, counts_degree=False)


def _assumed(bound: Bound, error: Fraction) -> Bound:
    return replace(bound, error=error, known=Known.SEARCHED if bound.holds else bound.known)
