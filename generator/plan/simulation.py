"""The floating-point operations of `fast` C, carried out in Python in the same order."""

import math
import struct
from collections.abc import Callable
from itertools import zip_longest

from ..derive.exact import Exact
from ..derive.formula import Formula, Sum, Walk
from ..derive.product import Binomial, Factored, Point, Run, Unit, whole
from ..numeric import FloatFormat
from ..spec.model import Window
from ..summation.piece import index_points
from .bounds import Integers

_RADIX = 2.0**32
"""Products are kept below this, so that long ones overflow nothing."""


def _single(value: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", value))[0])
    except OverflowError:
        return math.inf


def split_ratio(
    above: Factored, below: Factored, integers: Integers
) -> list[tuple[Factored, Factored]]:
    """A rational factor as quotients of machine integers, with all multiplying done first."""
    tops, bottoms = integers.split(above), integers.split(below)
    padded = [*[Factored()] * (len(tops) - 1), *bottoms]
    pairs = zip_longest(tops, padded, fillvalue=Factored())
    return [pair for pair in pairs if pair != (Factored(), Factored())]


class _Term:
    """above/below * _RADIX^exponent."""

    def __init__(self, rounded: Callable[[float], float]) -> None:
        self.rounded, self.above, self.below, self.exponent = rounded, 1.0, 1.0, 0

    def scale(self, above: int, below: int) -> None:
        rounded = self.rounded
        self.above = rounded(self.above * rounded(above))
        self.below = rounded(self.below * rounded(below))
        while abs(self.above) > _RADIX:
            self.above, self.exponent = self.above / _RADIX, self.exponent + 1
        while abs(self.below) > _RADIX:
            self.below, self.exponent = self.below / _RADIX, self.exponent - 1

    def apply(self, unit: Unit, sign: int, point: Point, room: int) -> None:
        if isinstance(unit, Run):
            pairs = [(factor, 1) for factor in unit.factors(point)]
        elif isinstance(unit, Binomial):
            top, bottom = whole(unit.top, point), whole(unit.bottom, point)
            pairs = [(top - t, t + 1) for t in range(min(bottom, top - bottom))]
        else:
            count = whole(unit.exponent, point)
            pairs = [(unit.base, 1) if count > 0 else (1, unit.base)] * abs(count)
        above = below = 1
        for position, (top, bottom) in enumerate(pairs, 1):
            above, below = above * top, below * bottom
            if max(abs(above), below) > room or position == len(pairs):
                self.scale(*(above, below)[::sign])
                above = below = 1

    @property
    def value(self) -> float:
        value = self.rounded(self.above / self.below)
        for _ in range(abs(self.exponent)):
            value = self.rounded(value * _RADIX if self.exponent > 0 else value / _RADIX)
        return value


class Simulation:
    def __init__(self, formula: Formula, number_format: FloatFormat, integers: Integers) -> None:
        self.formula, self.integers, self.exact = formula, integers, Exact(formula)
        self.rounded: Callable[[float], float] = float if number_format.bits == 64 else _single
        self._parts: dict[int, list[Factored]] = {}

    def line(self, walk: Walk, window: Window, position: int) -> list[float]:
        rounded, last = self.rounded, window.size - 1
        point = {"n": window.n, "m": window.m, walk.other: position}
        raw, line = [0.0] * window.size, [0.0] * window.size
        for sweep in walk.sweeps:
            direction = 1 if sweep.backward else -1
            for p in sweep.positions(last):
                point[walk.name] = p
                step = next((step for step in sweep.steps if step.applies(point)), None)
                if step is None:
                    raw[p] = self._direct(point)
                elif len(step.terms) == 1:
                    ((back, c),) = step.terms
                    ratio = rounded(self._real(c, point) / self._real(step.divisor, point))
                    raw[p] = rounded(ratio * raw[p + direction * back])
                else:
                    total = 0.0
                    for back, c in step.terms:
                        term = rounded(self._real(c, point) * raw[p + direction * back])
                        total = rounded(total + term)
                    raw[p] = rounded(total / self._real(step.divisor, point))
                line[p] = self._finished(raw[p], window, point)
        for p in range(last // 2 + 1, window.size) if walk.mirrored else ():
            line[p] = line[last - p] * (-1) ** position
        return line

    def _real(self, value: Factored, point: Point) -> float:
        if id(value) not in self._parts:
            self._parts[id(value)] = self.integers.split(value)
        total = 1.0
        for part in self._parts[id(value)]:
            total = self.rounded(total * self.rounded(part.value(point)))
        return total

    def _finished(self, value: float, window: Window, point: Point) -> float:
        formula, rounded = self.formula, self.rounded
        if formula.doublings:
            value *= float(self.exact.doubling(point))
        if formula.target_norms:
            value = rounded(value * rounded(float(self.exact.norm(window, point["i"], 1))))
        if formula.source_norms:
            value = rounded(value / rounded(float(self.exact.norm(window, point["j"], 0))))
        return value

    def _direct(self, point: Point) -> float:
        edge = next((edge for edge in self.formula.edges if edge.when.hold(point)), None)
        total = 0.0
        for part in edge.sums if edge else self.formula.sums:
            for outer in index_points(part.outer, point) if part.when.hold(point) else ():
                total = self._accumulate(total, part, dict(outer))
        return total

    def _accumulate(self, total: float, part: Sum, point: dict[str, int]) -> float:
        rounded, first, term = self.rounded, part.first, _Term(self.rounded)
        term.above = -1.0 if first.sign and whole(first.sign.exponent, point) % 2 else 1.0
        for unit, sign in first.units:
            term.apply(unit, sign, point, self.integers.room)
        ratios = split_ratio(first.numerator, first.denominator, self.integers)
        following = split_ratio(*part.ratio, self.integers)
        for k in range(part.inner.count(point) if part.inner else 1):
            if part.inner:
                point[part.inner.index] = k
            for above, below in following if k else ratios:
                term.scale(above.value(point), below.value(point))
            total = rounded(total + rounded(term.value * rounded(part.weight.value(point))))
        return total
