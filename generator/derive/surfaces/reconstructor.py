"""The least-squares fit of a surface to values or slopes at points.

Exact entries would run to thousands of digits each, so the normal equations are solved in ball
arithmetic, until every ball is far narrower than the gap between 0 and the least double.
"""

from bisect import bisect_left
from fractions import Fraction
from functools import cached_property

import sympy
from flint import arb, arb_mat, ctx, fmpq

from ...errors import SpecError
from ...numeric import Matrix, SymbolicMatrix, to_flint
from ...spec.model import PowerSurface, Surfaces, Window
from ...spec.model.samples import Samples
from ..operator import Misfit, Operator
from .operator import SurfaceOperator
from .sampling import in_powers, powers_at

_RADIUS_BITS, _FIRST_PRECISION = 1280, 1536
_SHORT_BITS, _KEPT_BITS = 64, 128
_JITTER = fmpq(1, 2**40)
"""How far the points are moved to test a fit, as a share of their extent.

It is a little more than they are off by, if they were computed in double.
"""


class Reconstructor(Operator):
    irrational = True

    def __init__(self, surfaces: Surfaces) -> None:
        samples, target = surfaces.source, surfaces.target
        assert isinstance(samples, Samples) and not isinstance(target, Samples)
        self.problem, self._samples, self._labels = surfaces, samples, target.labels
        self._expansion, self._exponents = in_powers(target, surfaces)
        self._fitted = list(range(target.size))
        if samples.slopes:  # they show no constant, so the first term that has a part in one is 0
            constant = SurfaceOperator(Surfaces(PowerSurface(0, Fraction(1)), target))
            self._fitted.remove(min(i for i, _ in constant.entries))

    @property
    def stored(self) -> int:
        return len(self._fitted) * self._samples.size

    def matrix(self, window: Window) -> Matrix:
        return self._matrix

    def symbolic(self, window: Window) -> SymbolicMatrix:
        return [
            [sympy.Float(sympy.Rational(v), 30) if v else sympy.S.Zero for v in row]
            for row in self._matrix
        ]

    def remedy(self, misfit: Misfit) -> str:
        i = next(i for i, row in enumerate(self._matrix) if misfit([row]))
        return (
            f"it belongs to the term {self._labels[i]}; write 0 for a coordinate that is only a "
            "rounding error, or give the target a `radius` that suits the points"
        )

    @cached_property
    def _matrix(self) -> Matrix:
        precision = _FIRST_PRECISION
        if self._confused(precision // 4) is not None:  # perhaps only for want of precision
            if (first := self._confused(precision)) is not None:
                raise self._refusal(first)
        while (rows := self._solved(precision)) is None:
            precision *= 2
        fitted, zeros = (
            dict(zip(self._fitted, rows, strict=True)),
            [Fraction(0)] * self._samples.size,
        )
        return [fitted.get(i, zeros) for i in range(len(self._labels))]

    def _design(self, jitter: fmpq) -> arb_mat:
        """What is measured of each fitted term, at points that are moved by up to `jitter`."""
        points = [[to_flint(value) for value in point] for point in self._samples.points]
        step = jitter * max(abs(value) for point in points for value in point)
        moved = [
            [
                arb(value + step * fmpq(pow(5, 2 * k + axis + 9, 65537), 65537))
                for axis, value in enumerate(point)
            ]
            for k, point in enumerate(points)
        ]
        terms = [[row[j] for j in self._fitted] for row in self._expansion.balls()]
        return arb_mat(powers_at(self._samples, moved, self._exponents)) * arb_mat(terms)

    def _solved(self, precision: int) -> Matrix | None:
        with ctx.workprec(precision):
            design = self._design(fmpq(0))
            across = design.transpose()
            balls = ((across * design).inv(nonstop=True) * across).tolist()
            widest = arb(2) ** -_RADIUS_BITS
            if all(ball.rad() < widest for row in balls for ball in row):
                return [list(map(representative, row)) for row in balls]
        return None

    def _confused(self, precision: int) -> int | None:
        """The first fitted term that the points cannot tell from those before it.

        A fit that rests on the points' last digits alone is as void as a singular one.
        """

        def is_void(count: int) -> bool:
            given, moved = (arb_mat([row[:count] for row in gram[:count]]).det() for gram in grams)
            return not (moved < 2 * given and given < 2 * moved)

        with ctx.workprec(precision):
            designs = [self._design(jitter) for jitter in (fmpq(0), _JITTER)]
            grams = [(design.transpose() * design).tolist() for design in designs]
            count = len(self._fitted)
            return bisect_left(range(1, count), True, key=is_void) if is_void(count) else None

    def _refusal(self, first: int) -> SpecError:
        count, samples = len(self._fitted), self._samples
        measured = "slopes" if samples.slopes else "values"
        reason = (
            f"; {samples.size} {measured} cannot fix {count} terms" if samples.size < count else ""
        )
        return (samples.place / "points").error(
            f"the {measured} at these points cannot tell the term "
            f"{self._labels[self._fitted[first]]} apart from "
            f"{'the terms before it' if first else 'nothing at all'}{reason}; add points at other "
            "places, or fit fewer terms"
        )


def representative(ball: arb) -> Fraction:
    """A short number that every machine type rounds as it does the ball's true value.

    Only a number of few bits can be a tie, so such a number in the ball is taken as it is, and any
    other value stays on its side of them. Magnitudes err upward, so that the shift of a fixed-point
    type comes out right where a row sums to a power of two.
    """
    if ball.contains(0):
        return Fraction(0)
    mantissa, exponent = map(int, ball.abs_upper().man_exp())
    spare = max(mantissa.bit_length() - _SHORT_BITS, 0)
    short = (mantissa + (1 << spare >> 1)) >> spare
    if abs(ball).contains(arb((short, exponent + spare))):
        mantissa = short
    else:
        spare = max(abs(mantissa - (short << spare)).bit_length() - _KEPT_BITS, 0)
        mantissa = -(-mantissa >> spare)
    return (mantissa if ball > 0 else -mantissa) * Fraction(2) ** (exponent + spare)
