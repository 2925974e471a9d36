"""The names of the public functions that a module can have."""

from enum import Enum

from ...languages import Platform

OF_ENTRIES = ("entry", "row", "column", "matrix")
OF_VECTORS = ("convert", "convert_batch", "convert_array", "prepare")
"""Those that multiply by the matrix. `prepare` brings `apply`, which does."""
OF_MATRIX = (*OF_ENTRIES, *OF_VECTORS)
SIDES = ("source", "target")
AT_ONE_POINT = tuple(
    f"{side}_{result}" for side in SIDES for result in ("value", "derivatives", "gradient")
)
AT_MANY_POINTS = {
    f"{side}_{result}s": f"{side}_{result}" for side in SIDES for result in ("value", "gradient")
}
"""Each with the function that does the same at one point."""
OF_SERIES = (*AT_ONE_POINT, *AT_MANY_POINTS)
OF_SPLINES = frozenset(("convert_spline", "self_test"))
"""What a spline with run-time knots gets, which has no matrix."""
OF_FITS = ("fit", "begin", "add", "solve")
"""Python's one function and C's three, for points at run time. Naming one stands for all."""
FUNCTIONS = (*OF_MATRIX, "self_test", *OF_SERIES, "convert_spline", *OF_FITS)
USUAL = frozenset((*OF_ENTRIES, "convert", "convert_batch", "convert_array", "self_test"))
"""What a conversion gets without asking. A spec that says nothing never gets more."""

_LACKING = {
    Platform.EXACT: {"prepare", "self_test", *AT_MANY_POINTS, "begin", "add", "solve"},
    Platform.MACHINE: {"convert_array", "fit"},
}


class Listed(Enum):
    """Where a spec names a conversion's functions."""

    NOWHERE = "it gets the usual ones"
    OWN = "it must have each"
    DEFAULTS = "it gets those that it can have"


def on_platform(functions: frozenset[str], platform: Platform) -> frozenset[str]:
    """The functions, less those that the platform's languages never have."""
    return functions - _LACKING[platform]


def at_one_point(functions: frozenset[str]) -> frozenset[str]:
    """The functions, with each that takes many points replaced by the one whose work it repeats."""
    return frozenset(AT_MANY_POINTS.get(name, name) for name in functions)
