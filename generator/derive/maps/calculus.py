"""Derivatives and integrals of a series: on powers, and in O(size) steps within some bases.

Those on powers are exact, and only fill tables. The others are algorithms that a module runs, and
`derive/curves/calculus.py` finds which of them suits a basis.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, product

from flint import fmpq

from ...numeric import Matrix, Symbolic, Vector, to_flint
from ...spec.model import Window
from ...summation.terms.linear import Linear
from ..arguments.symbols import exact_function
from ..recurrence.three_term import ThreeTerm
from .linear_map import Coordinates, ExactValues, LinearMap, SquareMap, size_at


@dataclass(frozen=True, eq=False)
class OnPowers(LinearMap):
    """A derivative by x or an integral over x, on the powers of y = slope*x + offset."""

    size: Linear
    """That of the input."""
    rise: int
    """By how much the degree grows: 1 for the integral, and -k for the k-th derivative."""
    slope: Symbolic
    start: Symbolic
    """The y from which the integral is taken."""

    nested = True

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return self.size + self.rise, self.size

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return self.slope, self.start

    @property
    def is_constant(self) -> bool:
        return all(value.is_Rational for value in self.quantities)

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        slope, start = (exact_function(value)(values) for value in self.quantities)
        if self.rise < 0:
            k = -self.rise
            return {j - k: c * math.perm(j, k) * slope**k for j, c in vector.items() if j >= k}
        found = {j + 1: c / (slope * (j + 1)) for j, c in vector.items()}
        return found | {0: -sum((c * start**power for power, c in found.items()), fmpq())}


@dataclass(frozen=True, eq=False)
class InBasis(LinearMap):
    """One derivative or integral, from a basis to the same basis at the next degree."""

    size: Linear
    """That of the input."""
    scale: Fraction

    rise = -1

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return self.size + self.rise, self.size

    @property
    def constants(self) -> Vector:
        """The numbers that its code holds."""
        return [self.scale]

    @property
    def roundings(self) -> int:
        """The most that a term meets in its code, besides those of a running sum."""
        return 2 + _roundings_of(self.scale)


class Differences(InBasis):
    """The derivative in Bernstein's basis: y[i] = scale * degree * (x[i + 1] - x[i])."""

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        degree = size_at(self.size, window) - 1
        rows = {i for j in vector for i in (j - 1, j) if 0 <= i < degree}
        factor = to_flint(self.scale) * degree
        return {i: factor * (vector.get(i + 1, 0) - vector.get(i, 0)) for i in rows}


class PartialSums(InBasis):
    """The integral in Bernstein's basis: y[i] = scale / size * sum(x[j] for j < i)."""

    rise = 1

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        size = size_at(self.size, window)
        factor = to_flint(self.scale / size)
        sums = accumulate(vector.get(j, 0) for j in range(size))
        return {i: factor * total for i, total in enumerate(sums, 1) if total}


@dataclass(frozen=True, eq=False)
class TailSums(InBasis):
    """The derivative in a basis, such as Chebyshev's or Legendre's, whose integral is banded.

    y[i] = scale * sum(weight * x[k + 1] for k = i, i + stride, ...)
    """

    stride: int
    weights: Vector
    """They all have one sign, and may go on past those that are needed."""
    inside: bool
    """Whether a term's weight is weights[k]. Otherwise it is weights[i]."""
    first: Fraction
    """A further factor of y[0]."""

    nested = True

    @staticmethod
    def of(matrix: Matrix) -> "TailSums | None":
        """The map with this matrix, if there is one."""
        size, weights = len(matrix) + 1, [row[i + 1] for i, row in enumerate(matrix)]
        for stride, inside in product((1, 2), (False, True)):
            first = matrix[0][stride + 1] / weights[stride] if inside else Fraction(1)
            if first and all(weight * weights[-1] > 0 for weight in (first * weights[0], *weights)):
                own = [weights[0] / first, *weights[1:]]
                found = TailSums(Linear.of(size), Fraction(1), stride, own, inside, first)
                if found.matrix(Window(size - 1)) == matrix:
                    return found
        return None

    @property
    def constants(self) -> Vector:
        return [*(self.scale * weight for weight in self.weights), self.first]

    @property
    def roundings(self) -> int:
        *weights, first = map(_roundings_of, self.constants)
        return 1 + max(weights) + (0 if self.first in (1, Fraction(1, 2)) else 1 + first)

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        sums: Coordinates = {}
        found = {}
        for i in reversed(range(max(vector, default=0))):
            weight, term = to_flint(self.scale * self.weights[i]), vector.get(i + 1, 0)
            sums[i] = sums.get(i + self.stride, 0) + (weight * term if self.inside else term)
            found[i] = sums[i] if self.inside else weight * sums[i]
        return {i: y * to_flint(self.first) if i == 0 else y for i, y in found.items() if y}


@dataclass(frozen=True, eq=False)
class Anchor(SquareMap):
    """Takes from a series its own value at a point, which fixes the constant of an integral."""

    recurrence: ThreeTerm | None
    """That of the members. None for Bernstein's."""
    point: tuple[Symbolic, ...]
    """The basis's variable there. For Bernstein's basis, t and 1 - t."""

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return self.point


def _roundings_of(constant: Fraction) -> int:
    """Those in forming a constant's multiple by an index: none if all of them are short numbers."""
    is_short = constant.denominator.bit_count() == 1 and abs(constant.numerator) < 2**13
    return 0 if is_short else 2
