"""The least-squares fit of a surface to values or slopes at points.

Exact entries would run to thousands of digits each, so the normal equations are solved in ball
arithmetic, until every ball is far narrower than the gap between 0 and the least double.
"""

from fractions import Fraction
from functools import cached_property

import sympy
from flint import arb, arb_mat, ctx, fmpq

from ...errors import SpecError
from ...numeric import Matrix, SymbolicMatrix, to_flint
from ...reference.least_squares import JITTER, confusion, first_confused
from ...spec.model import PowerSurface, Surface, Surfaces, Window
from ...spec.model.samples import Samples
from ...spec.model.surfaces import holds_constants
from ..operator import Misfit, Operator
from .operator import SurfaceOperator
from .sampling import in_powers, powers_at

_RADIUS_BITS, _FIRST_PRECISION = 1280, 1536
_SHORT_BITS, _KEPT_BITS = 64, 128


def piston_of(surface: Surface) -> int | None:
    """The first term that has a part in a constant, which a fit to slopes sets to 0."""
    if not holds_constants(surface):
        return None
    constant = SurfaceOperator(Surfaces(PowerSurface(0, Fraction(1)), surface))
    return min(i for i, _ in constant.entries)


class Reconstructor(Operator):
    irrational = True

    def __init__(self, surfaces: Surfaces) -> None:
        samples, target = surfaces.source, surfaces.target
        assert isinstance(samples, Samples) and not isinstance(target, Samples)
        self.problem, self._samples, self._labels = surfaces, samples, target.labels
        self._expansion, self._exponents = in_powers(target, surfaces)
        unseen = piston_of(target) if samples.slopes else None
        self._fitted = [i for i in range(target.size) if i != unseen]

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
        with ctx.workprec(precision):
            designs = [self._design(jitter) for jitter in (fmpq(0), JITTER)]
            return first_confused(*(design.transpose() * design for design in designs))

    def _refusal(self, first: int) -> SpecError:
        samples, labels = self._samples, [self._labels[i] for i in self._fitted]
        return (samples.place / "points").error(
            confusion(labels, first, samples.slopes, samples.size)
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
