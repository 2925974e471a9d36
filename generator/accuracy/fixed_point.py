"""A matrix in fixed point."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ..numeric import FixedFormat, Matrix, binary_exponent

FEWEST_BITS = 4


@dataclass(frozen=True)
class FixedPoint:
    """A matrix times 2^-shift, rounded to a fixed-point format."""

    shift: int
    error: Fraction
    """The most that an output can be off, in units of the last place."""
    dead: tuple[int, ...]
    """Outputs that depend on the input, yet round to zero for every input."""
    faint: tuple[int, ...]
    """Inputs that the shift leaves fewer than `FEWEST_BITS` bits in every output."""

    @staticmethod
    def of(matrix: Matrix, number_format: FixedFormat) -> "FixedPoint":
        one = number_format.one
        widest = max(sum(map(abs, row), Fraction(0)) for row in matrix)
        # An approximated sum that should be a power of two must not pass for less.
        shift = max(binary_exponent(widest * (1 + Fraction(1, 2**200))) + 1, 0) if widest else 0
        values = [[number_format.round(value / 2**shift) for value in row] for row in matrix]
        drift = max(
            sum(abs(q - value * one / 2**shift) for q, value in zip(rounded, row, strict=True))
            for rounded, row in zip(values, matrix, strict=True)
        )
        # Saturation can cost a whole unit. A lone product never costs more than that.
        saturates = widest * one / 2**shift > one - 1
        error = min(max(drift + Fraction(1, 2), Fraction(saturates)), Fraction(len(matrix[0])))
        dead = tuple(i for i, row in enumerate(matrix) if any(row) and not any(values[i]))
        peaks = (max(map(abs, column)) * one for column in zip(*matrix, strict=True))
        least = 2 ** (FEWEST_BITS - 1)
        faint = tuple(j for j, peak in enumerate(peaks) if peak / 2**shift < least <= peak)
        return FixedPoint(shift, Fraction(math.ceil(error * 10), 10), dead, faint)
