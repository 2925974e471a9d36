"""A formula's values in exact arithmetic, to fill tables and to judge floating point by."""

from fractions import Fraction
from functools import cache

from flint import fmpq

from ..numeric import Matrix, Vector, to_flint, to_fraction
from ..spec.model import Window
from ..summation.piece import index_points
from .formula import Formula, Line, Sum, Walk
from .normalization import Norms
from .product import Point


def sum_value(part: Sum, point: Point) -> fmpq:
    total = fmpq()
    for outer in index_points(part.outer, point) if part.when.hold(point) else ():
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


class Exact:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self._norms = [cache(n.value) if n else None for n in self._sides]

    @property
    def _sides(self) -> tuple[Norms | None, Norms | None]:
        return self.formula.source_norms, self.formula.target_norms

    def line(self, walk: Walk, window: Window, position: int) -> Vector:
        """By a walk that runs forward."""
        (sweep,) = walk.sweeps
        formula = self.formula
        point = {"n": window.n, "m": window.m, walk.line.at: position}
        values: list[fmpq] = []
        for p in sweep.positions(window.size - 1):
            point[walk.line.along] = p
            for step in sweep.steps:
                if step.applies(point):
                    total = sum(values[p - back] * c.value(point) for back, c in step.terms)
                    values.append(fmpq(total) / step.divisor.value(point))
                    break
            else:
                values.append(sum((sum_value(part, point) for part in formula.sums), fmpq()))
        values += [v * (-1) ** position for v in values[: window.size - len(values)]][::-1]
        line = list(map(to_fraction, values))
        if formula.doublings or formula.irrational:
            for p, value in enumerate(line):
                point[walk.line.along] = p
                line[p] = value and value * self.doubling(point)
                if value and formula.irrational:
                    line[p] *= self.norm(window, point["i"], 1) / self.norm(window, point["j"], 0)
        return line

    def doubling(self, point: Point) -> Fraction:
        return Fraction(2) ** sum(e for when, e in self.formula.doublings if when.hold(point))

    def norm(self, window: Window, position: int, side: int) -> Fraction:
        norms, value = self._sides[side], self._norms[side]
        if norms is None or value is None:
            return Fraction(1)
        power = window.powers[norms.basis.member(position, window.size)]
        return value(norms.degree(window.n, power))

    def matrix(self, window: Window) -> Matrix:
        walk = self.formula.cheaper
        lines = [self.line(walk, window, p) for p in range(window.size)]
        return lines if walk.line is Line.ROW else [list(row) for row in zip(*lines, strict=True)]
