"""What Python has, and the helpers that templates/python/helpers.py.j2 holds."""

from typing import Any

from ..code.nodes import INT, OBJECT, REAL, TRUTH, Fixed, Function, Node, Type, Var

NUMBER, NUMBERS = Type("SupportsFloat"), Type("Iterable[SupportsFloat]")
"""What a caller may pass for a real number, and for a vector."""
ARRAY = Type("_Array")
"""An array of NumPy's floats."""


def library(name: str, kind: Type = OBJECT) -> Function:
    """A function that is built in, or that backends/python/imports.py knows."""
    return Function(name, result=Var("result", kind), library="")


def helper(
    name: str, *needs: Node, kind: Type = OBJECT, file: str = "helpers", **settings: Any
) -> Function:
    """The block of this name in the file."""
    body = Fixed(f"{file}:{name}", needs, settings)
    return Function(name, body=body, result=Var("result", kind), helper=True)


LEN, RANGE, TUPLE = library("len", INT), library("range"), library("tuple")
COMB, FACTORIAL, PROD = (library(name, INT) for name in ("comb", "factorial", "prod"))
FLOAT, FRACTION = library("float", REAL), library("Fraction", REAL)
CALLABLE, HASATTR = library("callable", TRUTH), library("hasattr", TRUTH)
PARTIAL, GETATTR = library("partial"), library("getattr")

INTEGER, LISTED, RATIO = helper("integer", kind=INT), helper("listed"), helper("ratio")
FLOATS, IN_ROWS, SOLVE = helper("floats"), helper("in_rows"), helper("solve", kind=REAL)
EACH, LINES, TRANSPOSED = helper("each", LISTED), helper("lines"), helper("transposed")
OVER_DENOMINATORS = helper("over_denominators", Fixed("helpers:integer_row", early=True))
MAPPED = helper("mapped", kind=REAL, file="arrays")
"""A module that has it calls the functions of `math` through it."""
