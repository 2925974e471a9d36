"""Arguments in formulas and in prose."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from string import ascii_lowercase
from typing import Any, TypeVar

import sympy

from ..derive.arguments.symbols import OpenNumber, Scalar, expression
from ..derive.sums.coefficient_functions import INDICES, symbol
from ..numeric import Symbolic, typed_text
from ..spec.model import Affine, Argument
from ..summation.notation import plain

Shown = TypeVar("Shown")
_NAMED = {symbol(name): sympy.Symbol(name) for name in INDICES}


def number_text(value: Scalar) -> str:
    if isinstance(value, OpenNumber):
        return plain(sympy.factor(value.expression).xreplace(_NAMED))
    return typed_text(Fraction(value))


def line_text(variable: Affine, name: str) -> str:
    """The text of a variable in which arguments stand."""
    x = sympy.Symbol(name)
    line = expression(variable.slope) * x + expression(variable.offset)
    above, below = sympy.fraction(sympy.cancel(line).xreplace(_NAMED))
    if above.diff(x).could_extract_minus_sign():
        above, below = -above, -below
    slope, offset = sympy.factor(above.diff(x)), sympy.Add.make_args(above.subs(x, 0))
    terms = (f"- {plain(-t)}" if t.could_extract_minus_sign() else f"+ {plain(t)}" for t in offset)
    text = " ".join([plain(slope * x), *(terms if any(offset) else ())])
    if below == 1:
        return text
    divisor = plain(below) if below.is_Atom else f"({plain(below)})"
    return f"({text})/{divisor}" if any(offset) else f"{text}/{divisor}"


def with_own_names(found: Shown, arguments: Sequence[Argument]) -> Shown:
    """An argument named like a summation index gets its name back, and the index another."""
    names = {argument.name for argument in arguments}
    spare = (letter for letter in reversed(ascii_lowercase[14:21]) if letter not in names)
    swaps: dict[Symbolic, Symbolic] = {}
    for name in sorted(names.intersection(INDICES)):
        swaps |= {symbol(name): sympy.Symbol(name), sympy.Symbol(name): sympy.Symbol(next(spare))}

    def renamed(value: Any) -> Any:
        if is_dataclass(value) and not isinstance(value, type):
            return replace(
                value, **{f.name: renamed(getattr(value, f.name)) for f in fields(value)}
            )
        if isinstance(value, list):
            return list(map(renamed, value))
        return value.xreplace(swaps) if isinstance(value, sympy.Basic) else value

    return renamed(found) if swaps else found
