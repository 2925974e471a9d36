"""The errors of a fit at run time, and the limit at which its terms count as not told apart.

Householder's reflections are backward stable: the result is the exact fit to slightly different
rows. What that does to the coefficients follows from the condition, by Wedin's theorem.
"""

import math
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from ..numeric import FloatFormat, Vector
from ..reference.least_squares import Solution, root

PLAIN_BLOCK, WIDE_BLOCK = 16, 64
"""How many samples are folded at a time, without vector registers and with them."""
LEAST_EPSILONS = 8
"""A combination of terms is taken for rounding errors below (this + sqrt(folds)) epsilons.

The roundings of the folds are independent, so they add up as a random walk does.
"""


def tolerance(number_format: FloatFormat, folds: int) -> Fraction:
    """That limit, or a little more."""
    return (LEAST_EPSILONS + math.isqrt(folds) + 1) * number_format.epsilon


class FitBound(NamedTuple):
    """How far a fit may be off, to first order."""

    solution: Solution
    sizes: Vector
    """What each term's rounding errors are in proportion to."""

    @property
    def condition(self) -> Fraction:
        return self.solution._replace(sizes=self.sizes).condition

    @property
    def _whole(self) -> Fraction:
        """sum(abs(coefficient) * size)"""
        return sum(map(mul, map(abs, self.solution.coefficients), self.sizes), Fraction())

    def of_coefficients(self, change: Fraction) -> Vector:
        """`change` is the share of its size by which each term, and the samples, may be changed."""
        solution = self.solution
        error = 2 * change * (self._whole + self.condition * solution.residual)
        return [error * gain * root(solution.weight) for gain in solution.gains]

    def of_residual(self, change: Fraction) -> Fraction:
        return 2 * change * (self._whole + self.solution.residual)
