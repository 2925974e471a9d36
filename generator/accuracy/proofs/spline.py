"""The proved bound on a segment of a spline whose knots are given at run time.

Let u be epsilon/2, and P the largest of the segment's control points. Each step of the code in
`lower/splines/` takes numbers that are at most B to numbers that are at most g * B, and
its roundings add at most r * u * g * B. So the g multiply, and to first order the r add up.

- A weighted mean (1 - w) x + w y has g = 1. Its w is a quotient of two differences of knots, so it
  is off by 3u at most, which moves the mean by 6u B. With 1 - w, the products and the sum, r = 9.
  A Bezier point of degree p takes 2(p - 1) means in a row. The values of the B-splines take p
  steps of the same kind, in the sum of their magnitudes, and then p + 1 roundings in their sum.
- A derivative's control point p (y - x)/d has r = 5. The distance d between two knots is at least
  the segment's width h, so g is at most 2n/h.
- A table of p + 1 columns has r = p + 2, and its g is the largest sum of magnitudes in a row. To
  divide by h^q takes 2q roundings, and only rows with q <= p are not zero.

Without a table that is at most 18n roundings for Bezier points and 10n + 1 for powers, and none at
n = 0. A table adds up to 3n + 2. The bound allows 20n, and with a table 22n + 4. The rest covers
the higher orders, which are below (22n + 4)^2 u^2, for any degree within the limit.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, factorial

from ...numeric import FloatFormat, Vector


@dataclass(frozen=True)
class SplineBound:
    """A coefficient is within (per_degree * n + constant) * epsilon * P times its `gain`."""

    format: FloatFormat
    per_degree: int = 10
    constant: int = 0
    by_differences: bool = False
    """Whether the coefficients are powers that come from repeated derivatives."""

    @staticmethod
    def through(rows: Iterable[Vector], number_format: FloatFormat) -> "SplineBound":
        """The bound where a table with these rows follows the Bezier points."""
        norm = max(sum(map(abs, row)) for row in rows)
        return SplineBound(number_format, ceil(11 * norm), ceil(2 * norm))

    def epsilons(self, n: int) -> int:
        return self.per_degree * n + self.constant

    def gain(self, n: int, width: Fraction, derivative: int, power: int) -> Fraction:
        """`power` is that of the width by which the coefficient is divided, in all."""
        if self.by_differences:
            return (2 * n / width) ** power / factorial(power - derivative)
        return Fraction(2 * n) ** derivative / width**power
