"""A matrix times many vectors: in integers, and rounded once."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from operator import mul
from typing import Any

import sympy

from ..datafiles.formats.cells import Ratio
from ..errors import SpecError
from ..numeric import exact_text, rough_text

_DIGITS = 100


class Product:
    def __init__(self, matrix: list[list[Any]], exact: bool) -> None:
        self._matrix, self._exact = matrix, exact
        self._is_symbolic = exact and any(isinstance(v, sympy.Expr) for r in matrix for v in r)
        rows = [] if self._is_symbolic else matrix
        self._rows = [over_one([_rational(entry) for entry in row]) for row in rows]
        self.is_identity = all(
            row == [below * (i == j) for j in range(len(rows))]
            for i, (row, below) in enumerate(self._rows)
        )

    def __call__(self, vector: Sequence[Ratio]) -> list[str]:
        if self._is_symbolic:
            values = [sympy.Rational(*value) for value in vector]
            return [str(sympy.Add(*map(mul, row, values))) for row in self._matrix]
        return written(self.times(*over_one(vector)), self._exact)

    def times(self, tops: Sequence[int], bottom: int) -> list[Ratio]:
        return [(sum(map(mul, row, tops)), below * bottom) for row, below in self._rows]


def over_one(values: Sequence[Ratio]) -> tuple[list[int], int]:
    """The numerators over a common denominator, and that."""
    bottom = math.lcm(*[b for _, b in values])
    return [a * (bottom // b) for a, b in values], bottom


def written(results: list[Ratio], exact: bool) -> list[str]:
    if exact:
        return [exact_text(Fraction(*result)) for result in results]
    try:
        return [repr(a / b) for a, b in results]  # which Python rounds correctly
    except OverflowError:
        largest = max((Fraction(*result) for result in results), key=abs)
        raise SpecError(
            f"a result of about {rough_text(largest)} is too large for a float; use --exact"
        ) from None


def _rational(entry: Any) -> Ratio:
    """Each irrational factor has one approximation, so what cancels exactly gives zero."""
    if isinstance(entry, sympy.Expr):
        terms = (term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(entry))
        entry = sum((_close(weight) * _close(factor) for weight, factor in terms), Fraction())
    top, bottom = entry.as_integer_ratio()
    return top, bottom


@cache
def _close(value: Any) -> Fraction:
    number = value if value.is_Rational else sympy.Rational(value.evalf(_DIGITS))
    return Fraction(int(number.p), int(number.q))
