"""The order in which to take an origin from x, so that the difference keeps its digits.

x lies near the origin, which may be far from 0. If the origin is a sum, rounding it costs an
error of its own size. Taking its largest term from x first costs none, since the two nearly cancel.
"""

import math
from fractions import Fraction

import sympy

from ...numeric import FloatFormat, Symbolic, to_fraction
from ..arguments.ranges import Box, enclosure, magnitude


def terms_of(point: Symbolic) -> list[Symbolic]:
    """The terms of a rational function. A quotient of sums stays whole."""
    above, below = sympy.fraction(sympy.cancel(point))
    if any(part.is_Add for part in sympy.Mul.make_args(sympy.factor(below))):
        return [point]
    return list(sympy.ordered(sympy.Add.make_args(sympy.expand(above / below))))


def is_shifted_symbol(term: Symbolic) -> bool:
    """Whether it is an argument times a power of two, which does not round."""
    scale, rest = term.as_coeff_Mul()
    return bool(rest.is_Symbol) and (abs(int(scale.p)) * int(scale.q)).bit_count() == 1


def simplest_values(origin: Symbolic, width: Symbolic) -> list[Symbolic]:
    """The numbers t at which a term with arguments drops out of origin + t * width."""
    pairs = ((a, b) for a in terms_of(origin) for b in terms_of(width) if b.free_symbols)
    return [
        ratio for a, b in pairs if (ratio := sympy.cancel(-a / b)).is_Rational and abs(ratio) <= 8
    ]


def origin_terms(
    point: Symbolic, width: Symbolic, box: Box, number_format: FloatFormat
) -> list[Symbolic | Fraction]:
    """The terms of a point, in the order in which to take them from an x within `width` of it.

    A constant is a fraction. It comes in two parts if its rounding would show beside the width.
    """
    terms = terms_of(point)
    moving = [term for term in terms if term.free_symbols]
    constant = sum((to_fraction(term) for term in terms if term.is_Rational), Fraction())
    near = Fraction(number_format.round(constant))
    narrowest = 0 if width.free_symbols else abs(to_fraction(width))
    shows = 8 * abs(constant - near) > narrowest * number_format.epsilon
    parts = [part for part in ((near, constant - near) if shows else (constant,)) if part]

    def size(term: Symbolic | Fraction) -> tuple[Fraction | float, ...]:
        if term in parts[:1] and _leads(near, moving, box, number_format):
            return math.inf, math.inf
        exact = sympy.Rational(term) if isinstance(term, Fraction) else term
        return magnitude(sympy.cancel(exact / width), box), magnitude(exact, box)

    return sorted([*parts, *moving], key=size, reverse=True)


def _leads(
    constant: Fraction, moving: list[Symbolic], box: Box, number_format: FloatFormat
) -> bool:
    """Whether x - constant is exact however large the other terms are.

    It is if they have the constant's sign, and it is a multiple of the last place of x.
    """
    rest = enclosure(sympy.Add(*moving), box)
    if rest is None or min(constant * end for end in rest) < 0:
        return False
    return constant % number_format.ulp(2 * (abs(constant) + max(map(abs, rest)))) == 0
