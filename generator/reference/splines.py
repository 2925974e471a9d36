"""Whole splines, from the definition of B-splines by Cox and de Boor."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from flint import fmpq_poly

from ..numeric import Matrix, Vector, to_flint
from ..spec.evaluate import X
from ..spec.model import Curves, Window
from .curves import CurveReference, sampled_peaks
from .engine import Reference
from .families import substitute


def b_splines(knots: Sequence[Fraction], span: int, degree: int) -> list[fmpq_poly]:
    """N[span - degree] to N[span], as polynomials in x between knots[span] and the next knot."""
    t = {i: to_flint(knots[i]) for i in range(span - degree, span + degree + 2)}
    members = {span: fmpq_poly([1])}
    for p in range(1, degree + 1):
        lower, members = members, {}
        for i in range(span - p, span + 1):
            members[i] = fmpq_poly()
            if i in lower:
                members[i] += (X - t[i]) / (t[i + p] - t[i]) * lower[i]
            if i + 1 in lower:
                members[i] += (t[i + p + 1] - X) / (t[i + p + 1] - t[i + 1]) * lower[i + 1]
    return list(members.values())


class _OnSpan(CurveReference):
    """One segment, whose source members are the B-splines that are not zero there."""

    def __init__(self, spline: Curves, span: int) -> None:
        knots = spline.source.knots
        assert knots
        self.ends = knots[span], knots[span + 1]
        super().__init__(spline.segment_on(*self.ends))
        self._splines = b_splines(knots, span, spline.largest.n)

    def _moved(self, window: Window, positions: Sequence[int], bits: int) -> list[fmpq_poly]:
        own = self.curves.target.variable.inverse
        return [substitute(self.taken(self._splines[j]), own) for j in positions]

    def peaks(
        self, window: Window, positions: Sequence[int], on_target: bool = False
    ) -> tuple[Vector, Vector]:
        larger = self.curves.target_window(window)
        target = [self.target(larger, i) for i in range(larger.size)]
        variable = self.curves.target.variable
        ends = variable(self.ends[0]), variable(self.ends[1])
        source = self._moved(window, positions, 0)
        return sampled_peaks(source, ends), sampled_peaks(target, ends)


class SplineReference(Reference):
    def __init__(self, spline: Curves) -> None:
        """It refuses a target whose members are dependent."""
        super().__init__()
        self.spline, self._spans, self._window = spline, spline.spans, spline.largest
        self._on = cache(lambda span: _OnSpan(spline, span))
        self.approximate = self._on(self._spans[0]).approximate
        self._height = spline.target_window(self._window).size

    def block(self, span: int) -> Matrix:
        """The rows of one segment, for the control points from span - n to span."""
        columns = self._on(span).columns(self._window, range(self._window.size))
        return [list(row) for row in zip(*columns, strict=True)]

    def _reached(self, point: int) -> list[tuple[int, int]]:
        """The segments that a control point bears on, each with its span."""
        first, stop = (bisect_left(self._spans, s) for s in (point, point + self._window.size))
        return [(segment, self._spans[segment]) for segment in range(first, stop)]

    def _solve(self, window: Window, positions: Sequence[int], bits: int) -> Matrix:
        found, height = [], self._height
        for j in positions:
            column = [Fraction()] * (len(self._spans) * height)
            for segment, span in self._reached(j):
                (own,) = self._on(span).columns(window, [j - span + window.n])
                column[segment * height : (segment + 1) * height] = own
            found.append(column)
        return found

    def peaks(
        self, window: Window, positions: Sequence[int], on_target: bool = False
    ) -> tuple[Vector, Vector]:
        """Those of the target's members are 0 on segments that none of these points bears on."""
        source, target, height = [], [Fraction()] * self.spline.shape(window)[0], self._height
        for j in positions:
            source.append(Fraction())
            for segment, span in self._reached(j):
                (own,), members = self._on(span).peaks(window, [j - span + window.n])
                source[-1] = max(source[-1], own)
                target[segment * height : (segment + 1) * height] = members
        return source, target

    def losses(self, window: Window) -> Vector | None:
        if self.spline.fit is None:
            return None
        on = {span: self._on(span).losses(window) or [] for span in self._spans}
        return [
            max((on[span][j - span + window.n] for _, span in self._reached(j)), default=Fraction())
            for j in range(self.spline.shape(window)[1])
        ]
