"""The weighted least-squares fit to any number of samples, right to the last bit.

The normal equations depend on the points only through the sums of weight * x^a * y^b. Those are
formed exactly, in integers and in one pass, and the equations are then solved in ball arithmetic.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from operator import mul
from typing import NamedTuple

import mpmath
from flint import arb, arb_mat, ctx, fmpq, fmpq_mpoly

from ..errors import SpecError
from ..numeric import Vector, approximate
from ..spec.model import Curves, Problem
from ..spec.model.samples import derivatives_of
from .samples import sharpened, unseen_by_slopes, value_of_ball
from .surfaces import Power, coefficients, factors_of, members_in_plane

JITTER = fmpq(1, 2**40)
"""How far the points are moved to test a fit, as a share of their extent.

It is a little more than they are off by, if they were computed in double.
"""
_PRECISIONS = 448, 4096

Quotient = tuple[int, int]
"""A numerator and a positive denominator. There may be millions, and `Fraction` is slow."""


class Cloud(NamedTuple):
    """Points with their samples. On a curve, y is 0."""

    x: Sequence[Quotient]
    y: Sequence[Quotient]
    samples: Sequence[Sequence[Quotient | None]]
    """The values, or dp/dx and then dp/dy. None is a lost one."""
    weights: Sequence[Quotient] | None = None

    def kept(self, run: int) -> list[int]:
        """The points whose sample in this run counts."""
        found = [p for p, sample in enumerate(self.samples[run]) if sample is not None]
        return found if self.weights is None else [p for p in found if self.weights[p][0]]


class Solution(NamedTuple):
    coefficients: Vector
    residual: Fraction
    gains: Vector
    """Each coefficient's rms error, if a sample's has the variance 1/weight."""
    sizes: Vector
    """The weighted rms of what is measured of each term."""
    weight: Fraction
    """The sum of the samples' weights."""

    @property
    def condition(self) -> Fraction:
        """By how much the terms of the fit, each times its size, can magnify the samples' rms."""
        return sum(map(mul, self.gains, self.sizes), Fraction()) * root(self.weight)


def root(square: Fraction) -> Fraction:
    return approximate(mpmath.sqrt, square)


def first_confused(given: arb_mat, moved: arb_mat) -> int | None:
    """The first term that the points cannot tell from those before it, if there is one.

    The arguments are the Gram matrices at the points, and at the points moved by `JITTER`. A fit
    that rests on the points' last digits alone is as void as a singular one.
    """
    grams, size = (given.tolist(), moved.tolist()), given.nrows()

    def is_void(count: int) -> bool:
        before, after = (arb_mat([row[:count] for row in gram[:count]]).det() for gram in grams)
        return not (after < 2 * before and before < 2 * after)

    return bisect_left(range(1, size), True, key=is_void) if is_void(size) else None


def confusion(labels: Sequence[str], first: int, slopes: bool, samples: int) -> str:
    """The error for that term. `labels` are those of the terms that are fitted."""
    measured, count = "slopes" if slopes else "values", len(labels)
    reason = f"; {samples} {measured} cannot fix {count} terms" if samples < count else ""
    return (
        f"the {measured} at these points cannot tell the term {labels[first]} apart from "
        f"{'the terms before it' if first else 'nothing at all'}{reason}; add points at other "
        "places, or fit fewer terms"
    )


class LeastSquares:
    """The fit of a problem's target, at a fixed degree and without arguments, to a cloud."""

    def __init__(self, problem: Problem, cloud: Cloud) -> None:
        self._problem, self._slopes = problem, len(cloud.samples) > 1
        size = problem.shape(problem.largest)[0]
        self._factors, self._fitted = [Fraction(1)] * size, list(range(size))
        if not isinstance(problem, Curves):
            surface = problem.polynomials[-1]
            unseen = unseen_by_slopes(surface) if self._slopes else []
            self._factors = factors_of(surface)
            self._fitted = [k for k in self._fitted if k not in unseen]
        members = self._members(_PRECISIONS[0])
        nx, ny = (max(int(member.degrees()[axis]) for member in members) for axis in (0, 1))
        total = max(int(member.total_degree()) for member in members)
        self._powers = [(a, b) for a, b in product(range(nx + 1), range(ny + 1)) if a + b <= total]
        self._sums = [_PowerSums(cloud, run, self._powers) for run in range(len(cloud.samples))]

    def _members(self, bits: int) -> list[fmpq_mpoly]:
        members = members_in_plane(self._problem, bits)
        return [members[k] for k in self._fitted]

    def _measured(self, bits: int) -> Iterator[tuple["_PowerSums", list[fmpq_mpoly]]]:
        """For each run of samples: its sums, and what it measures of each member."""
        members = self._members(bits)
        for sums, orders in zip(self._sums, derivatives_of(self._slopes), strict=True):
            yield sums, [m.derivative(orders.index(1)) for m in members] if any(orders) else members

    def _gram(self, sums: "_PowerSums", members: list[fmpq_mpoly]) -> arb_mat:
        in_powers = arb_mat(coefficients(members, self._powers))
        return in_powers.transpose() * sums.gram() * in_powers

    @cached_property
    def confused(self) -> int | None:
        """The first term that the points cannot tell from those before it, if there is one."""
        # Points that are moved at random add this multiple of the gradients' Gram matrix.
        variance = (JITTER * max(sums.extent for sums in self._sums)) ** 2 / 12
        for bits in _PRECISIONS:  # a fit may look void only for want of precision
            with ctx.workprec(bits):
                given = change = arb_mat(len(self._fitted), len(self._fitted))
                for sums, members in self._measured(2 * bits):
                    given = given + self._gram(sums, members)
                    for axis in (0, 1):
                        change = change + self._gram(sums, [m.derivative(axis) for m in members])
                if (first := first_confused(given, given + change * arb(variance))) is None:
                    return None
        return self._fitted[first or 0]

    def solution(self) -> Solution:
        """Raises SpecError if the points cannot tell the terms apart."""
        if self.confused is not None:
            names = self._problem.labels.get("target") or map(str, range(len(self._factors)))
            labels = [name for k, name in enumerate(names) if k in self._fitted]
            first, count = self._fitted.index(self.confused), sum(s.count for s in self._sums)
            raise SpecError(confusion(labels, first, self._slopes, count))
        *rows, (squares, total, _) = (
            map(value_of_ball, row) for row in sharpened(self._solved, _PRECISIONS[0])
        )
        found, gains, sizes = ([Fraction()] * len(self._factors) for _ in range(3))
        for k, (coefficient, variance, square) in zip(self._fitted, rows, strict=True):
            found[k], gains[k] = coefficient / self._factors[k], root(variance) / self._factors[k]
            sizes[k] = root(square / total) * self._factors[k]
        return Solution(found, root(squares / total), gains, sizes, total)

    def _solved(self, bits: int) -> arb_mat:
        """For each term its coefficient and two diagonals. Last, the squared errors and weights."""
        size = len(self._fitted)
        gram, right = arb_mat(size, size), arb_mat(size, 1)
        for sums, members in self._measured(bits):
            gram += self._gram(sums, members)
            in_powers = arb_mat(coefficients(members, self._powers))
            right += in_powers.transpose() * sums.with_samples()
        inverse = gram.inv(nonstop=True)
        found = inverse * right
        left = sum(sums.squares for sums in self._sums) - (right.transpose() * found)[0, 0]
        rows = [[found[k, 0], inverse[k, k], gram[k, k]] for k in range(size)]
        return arb_mat([*rows, [left, sum(sums.weight for sums in self._sums), 0]])


class _PowerSums:
    """For one run of samples, the sums of weight * x^a * y^b, alone and times the sample."""

    def __init__(self, cloud: Cloud, run: int, powers: list[Power]) -> None:
        """`powers` are those that the terms have."""
        kept, self._powers = cloud.kept(run), powers
        weights = cloud.weights or [(1, 1)] * len(cloud.x)
        (x, x_unit), (y, y_unit), (w, w_unit), (z, z_unit) = (
            _in_common_unit([numbers[p] or (0, 1) for p in kept])
            for numbers in (cloud.x, cloud.y, weights, cloud.samples[run])
        )
        self._units, weighted = (x_unit, y_unit), list(map(mul, w, z))
        self.count, self.weight = len(kept), sum(w) * w_unit
        self.squares = sum(map(mul, weighted, z)) * w_unit * z_unit**2
        self.extent = max(
            max(map(abs, x), default=0) * x_unit, max(map(abs, y), default=0) * y_unit
        )
        self._pairs = [[(a + c, b + d) for c, d in powers] for a, b in powers]
        from .power_sums import power_sums  # with NumPy, which most commands do without

        self._alone = power_sums(w, x, y, set().union(*self._pairs)), w_unit
        self._with_samples = power_sums(weighted, x, y, powers), w_unit * z_unit

    def _balls(self, sums: dict[Power, int], unit: fmpq) -> dict[Power, arb]:
        x_unit, y_unit = map(arb, self._units)
        return {(a, b): arb(s) * x_unit**a * y_unit**b * unit for (a, b), s in sums.items()}

    def gram(self) -> arb_mat:
        """The Gram matrix of the powers."""
        balls = self._balls(*self._alone)
        return arb_mat([[balls[pair] for pair in row] for row in self._pairs])

    def with_samples(self) -> arb_mat:
        """The products of the powers with the samples, as a column."""
        balls = self._balls(*self._with_samples)
        return arb_mat([[balls[power]] for power in self._powers])


def _in_common_unit(numbers: list[Quotient]) -> tuple[list[int], fmpq]:
    """Each number as a whole multiple of one unit, and that unit."""
    denominators = {below for _, below in numbers}
    common = math.lcm(*denominators)
    times = {below: common // below for below in denominators}
    return [above * times[below] for above, below in numbers], fmpq(1, common)
