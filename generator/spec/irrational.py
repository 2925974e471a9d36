"""`pi`, `sqrt` and other irrational constants, in the keys that read them as the nearest double."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import SpecError
from ..numeric import DOUBLE, to_fraction
from .evaluate import constant
from .expression import FUNCTIONS, Expression

WITH_SQRT = FUNCTIONS | {"sqrt": range(1, 2)}
SLACK = 4 * DOUBLE.epsilon
"""Rounded constants may part two numbers by this share that were meant to be equal, as pi/2 and
90 times pi/180."""


class Irrational(NamedTuple):
    """A constant that was read as a double."""

    text: str
    """The expression in which it stands."""
    value: float
    is_whole: bool
    """Whether it is all of that expression."""


def in_doubles(
    expression: Expression, variables: Collection[str], found: list[Irrational]
) -> Expression:
    """The expression with a double for each largest part that is constant and irrational.

    `pi` is a constant unless it is among the `variables`. The doubles are added to `found`.
    """

    def rounded(part: Expression) -> Expression:
        if part.kind == "invert" or not part.names.isdisjoint(variables):  # x/pi divides by pi
            return replace(part, operands=tuple(map(rounded, part.operands)))
        if not any(each.kind in ("name", "call", "**") for each in part.walk()):
            return part
        close, is_exact = constant(part)
        value = to_fraction(close)
        if not is_exact:
            if value and not DOUBLE.is_normal(value):
                raise SpecError(
                    f"'{expression.text[:80]}' is irrational, and a double cannot hold it; write a "
                    "decimal or a fraction"
                )
            found.append(Irrational(expression.text, float(value), part is expression))
            value = Fraction(float(value))
        elif not any(each.name in ("pi", "sqrt") for each in part.walk()):
            return part
        return Expression("number", value=value, text=part.text)

    return rounded(expression)


def described(irrationals: Iterable[Irrational]) -> str:
    each = (f"{value!r} {'for' if whole else 'in'} {text}" for text, value, whole in irrationals)
    return f"irrational constants are read as the nearest double: {'; '.join(each)}"
