"""A whole spline to its segments: knot insertion gives Bezier points, and a table the target."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from operator import mul

from flint import fmpq, fmpq_mat

from ... import limits
from ...numeric import Matrix, SymbolicMatrix, to_flint, to_fraction
from ...spec.model import IDENTITY, Curves, Window
from ..formula.walks import Formula, formula_of
from ..operator import Misfit, Operator
from ..sums.derivation import derive
from .intermediates import standard
from .operator import CurveOperator


def from_bezier(spline: Curves) -> Curves:
    """The conversion of one of the spline's segments from its Bezier points, on [0, 1]."""
    segment = spline.segment_on(Fraction(0), Fraction(1))
    return replace(segment, source=standard("bernstein", IDENTITY))


def width_powers(spline: Curves) -> list[int]:
    """For each coefficient of a segment, the power of its width by which that on [0, 1] is divided.

    They are the orders of the derivatives by x that the coefficients stand for.
    """
    target, size = spline.target, spline.target_window(spline.largest).size
    points = target.strands[0].family.derivatives_at
    period = size if target.is_powers else size // len(points) if points else 1
    return [spline.derivative + target.member(i, size) % period for i in range(size)]


def bezier_points(knots: Sequence[fmpq]) -> Matrix:
    """The matrix from n + 1 control points to the Bezier points between the middle two knots.

    There are 2n + 2 knots. Each of those two is inserted until it stands n times.
    """
    n = len(knots) // 2 - 1
    points = [fmpq_mat([[int(i == j) for j in range(n + 1)]]) for i in range(n + 1)]
    a, b = knots[n], knots[n + 1]
    for r in range(1, n):
        for i in range(n - r):
            share = (a - knots[i + r]) / (knots[i + n + 1] - knots[i + r])
            points[i] += share * (points[i + 1] - points[i])
    for r in range(1, n):
        for i in range(n, r, -1):
            share = (b - a) / (knots[n + 1 + i - r] - a)
            points[i] = points[i - 1] + share * (points[i] - points[i - 1])
    return [list(map(to_fraction, point.entries())) for point in points]


class SplineOperator(Operator):
    """The matrix from all control points to the segments, for knots that are listed."""

    def __init__(self, spline: Curves) -> None:
        self.problem = self.spline = spline
        self._segment = CurveOperator(from_bezier(spline))

    @property
    def irrational(self) -> bool:
        return self._segment.irrational

    @property
    def formula(self) -> Formula:
        return formula_of(derive(self.spline))  # which gives the reason that there is none

    @property
    def stored(self) -> int:
        rows, columns = self.spline.shape(self.spline.largest)
        if rows * columns > limits.SPLINE_ENTRIES:
            raise (self.spline.source.place / "knots").error(
                f"a matrix of {rows:,} by {columns:,} is past the limit of 2^22 entries; write "
                "`knots: any`, whose module takes any number at run time"
            )
        return rows * self.spline.largest.size

    def matrix(self, window: Window) -> Matrix:
        return self._placed(self._segment.table.largest)

    def symbolic(self, window: Window) -> SymbolicMatrix:
        return self._placed(self._segment.symbolic(self.spline.largest))

    @cached_property
    def _knots(self) -> list[fmpq]:
        return list(map(to_flint, self.spline.source.knots or ()))

    def _placed(self, table: SymbolicMatrix) -> SymbolicMatrix:
        """The whole matrix, from that of the Bezier points on [0, 1]."""
        spline, n, knots, zero = self.spline, self.spline.largest.n, self._knots, Fraction()
        last, powers, found = spline.shape(spline.largest)[1] - 1, width_powers(spline), []
        for span in spline.spans:
            width = to_fraction(knots[span + 1] - knots[span])
            columns = list(zip(*bezier_points(knots[span - n : span + n + 2]), strict=True))
            for row, power in zip(table, powers, strict=True):
                own = [sum(map(mul, row, column)) / width**power for column in columns]
                found.append([zero] * (span - n) + own + [zero] * (last - span))
        return found

    def remedy(self, misfit: Misfit) -> str:
        return "repeat a knot exactly where two nearly meet, or scale the knots"
