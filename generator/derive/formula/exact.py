"""A formula's values in exact arithmetic, to fill tables and to judge floating point by."""

from fractions import Fraction
from functools import cache

from flint import fmpq

from ...numeric import Matrix, Vector, to_flint, to_fraction
from ...spec.model import Window
from ...summation.terms.piece import index_points
from ..lines import Line
from .terms import Point
from .walks import Formula, Scaled, Sum, Walk


def sum_value(part: Sum, point: Point) -> fmpq:
    total = fmpq()
    if part.when.hold(point):
        for outer in index_points(part.outer, point):
            term = to_flint(part.first.value(outer))
            if part.inner is None:
                return term
            at = dict(outer)
            for k in range(part.inner.count(outer)):
                at[part.inner.index] = k
                if k:
                    term *= fmpq(part.ratio[0].value(at), part.ratio[1].value(at))
                total += term * part.weight.value(at)
    return total


class OuterFactors:
    """The halvings and norms, which stay out of sums and recurrences and are applied last."""

    def __init__(self, scaled: Scaled) -> None:
        self.scaled = scaled
        sides = (Line.ROW, scaled.target_norms, 1), (Line.COLUMN, scaled.source_norms, -1)
        self._norms = [(line, n, cache(n.value), sign) for line, n, sign in sides if n]

    def applied(self, value: Fraction, window: Window, point: Point) -> Fraction:
        for when, exponent in self.scaled.doublings:
            value *= Fraction(2) ** exponent if when.hold(point) else 1
        if value:
            for line, norms, norm, sign in self._norms:
                power = window.powers[norms.basis.member(point[line.at], window.size)]
                value *= norm(norms.degree(window.n, power)) ** sign
        return value


class Exact:
    def __init__(self, formula: Formula) -> None:
        self.formula, self._factors = formula, OuterFactors(formula)

    def line(self, walk: Walk, window: Window, position: int) -> Vector:
        """The row or column at this position, computed by a walk that has one sweep."""
        (sweep,) = walk.sweeps
        formula = self.formula
        point = {"n": window.n, "m": window.m, walk.line.at: position}
        values: list[fmpq] = []
        for p in sweep.positions(window.size - 1):
            point[walk.line.along] = p
            for step in sweep.steps:
                if step.applies(point):
                    total = sum(values[-back] * c.value(point) for back, c in step.terms)
                    values.append(fmpq(total) / step.divisor.value(point))
                    break
            else:
                edge = next((edge for edge in formula.edges if edge.when.hold(point)), formula)
                values.append(sum((sum_value(part, point) for part in edge.sums), fmpq()))
        values = values[:: sweep.direction.value]
        values += [v * (-1) ** position for v in values[: window.size - len(values)]][::-1]
        return [
            self._factors.applied(to_fraction(value), window, point | {walk.line.along: p})
            for p, value in enumerate(values)
        ]

    def matrix(self, window: Window) -> Matrix:
        walk = self.formula.cheaper
        lines = [self.line(walk, window, p) for p in range(window.size)]
        return lines if walk.line is Line.ROW else [list(row) for row in zip(*lines, strict=True)]
