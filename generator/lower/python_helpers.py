"""What Python has, and the helpers that templates/python/helpers.py.j2 holds."""

from typing import Any

from ..code.nodes import INT, OBJECT, REAL, Fixed, Function, Node, Type, Var


def library(name: str, module: str = "", kind: Type = OBJECT) -> Function:
    return Function(name, result=Var("result", kind), library=module)


def helper(
    name: str,
    *needs: Node,
    kind: Type = OBJECT,
    file: str = "helpers",
    block: str = "",
    **settings: Any,
) -> Function:
    """A block of the file, by default that of its own name."""
    body = Fixed(f"{file}:{block or name}", needs, settings)
    return Function(name, body=body, result=Var("result", kind), helper=True)


LEN, RANGE, PROD = library("len", kind=INT), library("range"), library("prod", "math", INT)
COMB, FACTORIAL = library("comb", "math", INT), library("factorial", "math", INT)
FLOAT, FRACTION = library("float", kind=REAL), library("Fraction", "fractions", REAL)
TUPLE, CACHE = library("tuple"), library("lru_cache", "functools")
_LCM, _ITERATOR = library("lcm", "math"), library("Iterator", "collections.abc")
CALLABLE = library("Callable", "collections.abc")
NUMBERS = library("Decimal", "decimal"), library("Rational", "numbers")

INTEGER = helper("integer", library("index", "operator"), kind=INT)
LISTED = helper("listed", *(library(name, "collections.abc") for name in ("Mapping", "Set")))
RATIO = helper("ratio", *NUMBERS, library("Real", "numbers"))
FLOATS, IN_ROWS, SOLVE = helper("floats"), helper("in_rows"), helper("solve", kind=REAL)
EACH, LINES = helper("each", CALLABLE, LISTED), helper("lines", CALLABLE, _ITERATOR)
TRANSPOSED = helper("transposed", _ITERATOR)
OVER_DENOMINATORS = helper("over_denominators", _ITERATOR, _LCM)
SUMS = helper("sums", RATIO, _LCM)
ROUNDED_PRODUCT = helper("rounded_product", SUMS)
PRODUCT = helper("product", SUMS, *NUMBERS)
