"""A family's coefficient functions f(n, m, k), read from the catalog into pieces.

`to` is the coefficient of u^(n - step*k) in the member of degree n and lowest power m.
Descending, `from` is that of the member of degree n - step*k in u^n; ascending, that of the
member of lowest power n - step*k in u^m.
"""

from collections.abc import Mapping
from functools import lru_cache

import sympy

from ...errors import NoFormulaError
from ...numeric import Symbolic
from ...spec.expression import Expression
from ...spec.model import Strand
from ...summation.reading import read_function
from ...summation.terms.linear import Linear
from ...summation.terms.pairing import is_balanced
from ...summation.terms.piece import Pieces
from ...summation.terms.region import Region
from ...summation.terms.term import NotHypergeometricError, WorkLimitError

N, M, K, I, J = map(Linear.of, "nmkij")  # noqa: E741

INDICES = tuple("klvw")
"""The names of summation indices."""
_PRINTED = {"Sum", "Min", "Max", "Mod", "Eq", "Ne", "Piecewise", "RisingFactorial", "floor", "sqrt"}
_FUNCTIONS = {
    "factorial": sympy.factorial,
    "gamma": sympy.gamma,
    "binomial": sympy.binomial,
    "pochhammer": sympy.rf,
    "delta": sympy.KroneckerDelta,
}


def to_sympy(expression: Expression, names: Mapping[str, Symbolic] = {}) -> Symbolic:
    operands = [to_sympy(operand, names) for operand in expression.operands]
    match expression.kind:
        case "number":
            return sympy.Rational(expression.value)
        case "name":
            name = expression.name
            if name in names:
                return names[name]
            return sympy.pi if name == "pi" else sympy.Symbol("lamda" if name == "lambda" else name)
        case "call":
            return _FUNCTIONS[expression.name](*operands)
        case "negate":
            return -operands[0]
        case "invert":
            return 1 / operands[0]
    return {"+": sympy.Add, "*": sympy.Mul, "**": sympy.Pow}[expression.kind](*operands)


def symbol(argument: str) -> Symbolic:
    """An argument in formulas. One that is named like an index or a function gives way."""
    name = "lamda" if argument == "lambda" else argument
    return sympy.Symbol(f"{name}_" if name in INDICES or name in _PRINTED else name)


def with_symbols(expression: Expression) -> Symbolic:
    """An expression from a basis in SymPy, where every name but x is a run-time argument."""
    return to_sympy(expression, {name: symbol(name) for name in expression.names - {"x"}})


def parameter_values(strand: Strand) -> dict[str, Symbolic]:
    return {name: with_symbols(value) for name, value in strand.parameters}


def triangle(step: int) -> Region:
    """The region of n, m and k in which a coefficient function is defined."""
    return Region().where(M, K, N - M - K * step, integral=[(N - M) / step])


def read(strand: Strand, expression: Expression | None, key: str, step: int) -> Pieces:
    name = strand.family.name
    if expression is None:
        raise NoFormulaError(f"'{name}' has no coefficient function `{key}`")
    try:
        return list(_read(to_sympy(expression, parameter_values(strand)), step))
    except (NotHypergeometricError, WorkLimitError) as error:
        raise NoFormulaError(f"`{key}` of '{name}' is no hypergeometric term: {error}") from None


@lru_cache(maxsize=256)
def _read(expression: Symbolic, step: int) -> Pieces:
    function = read_function(expression, triangle(step))
    if not all(is_balanced(piece.term, piece.region) for piece in function):
        raise NotHypergeometricError("its irrational factors do not cancel in pairs")
    return function
