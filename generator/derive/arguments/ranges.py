"""What a rational function of the arguments comes to: at a point, and over their ranges."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...numeric import Symbolic, to_fraction
from ...spec.model import Interval
from ...spec.model.arguments import Argument
from ..sums.coefficient_functions import symbol

Box = Mapping[Symbolic, Interval]
"""A range for each SymPy symbol."""


def box_of(arguments: Sequence[Argument]) -> dict[Symbolic, Interval]:
    return {symbol(argument.name): argument.bounds for argument in arguments}


def enclosure(expression: Symbolic, box: Box) -> Interval | None:
    """An interval that holds every value. None if a divisor may be zero."""
    if expression.is_Rational:
        return to_fraction(expression), to_fraction(expression)
    if expression.is_Symbol:
        return box[expression]
    operands = expression.args[:1] if expression.is_Pow else expression.args
    parts = [part for operand in operands if (part := enclosure(operand, box))]
    if len(parts) < len(operands):
        return None
    if expression.is_Add:
        low, high = (sum(ends, Fraction()) for ends in zip(*parts, strict=True))
        return low, high
    low, high = parts[0]
    if expression.is_Pow:
        exponent, crosses = int(expression.exp), low <= 0 <= high
        if exponent < 0 and crosses:
            return None
        powers = [low**exponent, high**exponent]
        if crosses:
            powers.append(Fraction())
        return min(powers), max(powers)
    for other in parts[1:]:
        products = [a * b for a in (low, high) for b in other]
        low, high = min(products), max(products)
    return low, high


def may_vanish(expression: Symbolic, box: Box) -> bool:
    found = enclosure(expression, box)
    return found is None or found[0] <= 0 <= found[1]


def is_positive(expression: Symbolic, box: Box) -> bool:
    found = enclosure(expression, box)
    return found is not None and found[0] > 0


def magnitude(expression: Symbolic, box: Box) -> Fraction | float:
    found = enclosure(expression, box)
    return math.inf if found is None else max(map(abs, found))
