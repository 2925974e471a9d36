"""A series of Zernike terms and its gradient, written out term by term.

With z = u + iv in the pupil's own frame, a term is Q(u^2 + v^2) times the real or imaginary part
of z^m. So nothing is divided by r, and no angle is found.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...code.nodes import (
    Block,
    Expr,
    Var,
    lift,
    total,
)
from ...derive.surfaces import radial
from ...numeric import to_fraction
from ...spec.model import ZernikeSurface
from ..numbers import Numbers
from ..straight_line import StraightLine

_Factor = Expr | Fraction
"""Constants stay numbers until they meet a variable, so that they are rounded once."""


@dataclass(frozen=True)
class ZernikeSeries:
    surface: ZernikeSurface
    numbers: Numbers
    coefficients: Var
    u: Expr
    v: Expr

    def value(self) -> tuple[Block, Expr]:
        lines, (value, _, _) = self._sums()
        return tuple(lines), value

    def gradient(self) -> tuple[Block, Expr, Expr]:
        """The statements, and the series' derivatives by u and by v."""
        lines, (_, by_u, by_v) = self._sums()
        return tuple(lines), by_u, by_v

    def _sums(self) -> tuple[StraightLine, tuple[Expr, Expr, Expr]]:
        lines, u, v = StraightLine(self.numbers.kind), self.u, self.v
        lines.say(
            "The terms of order m are polynomials q in r2, times re and im, the parts of "
            "(u + iv)^m. Their sums a and b go with the cosine and the sine; d is by r2. The "
            "constants are those of the recurrence of the q, with the terms' norms in them."
        )
        square = lines.let("r2", u * u + v * v)
        by_order: dict[int, dict[tuple[int, bool], Expr]] = defaultdict(dict)
        for position, (n, m) in enumerate(self.surface.orders):
            by_order[abs(m)][(n - abs(m)) // 2, m < 0] = self.coefficients[position]
        value = by_u = by_v = by_square = imaginary = lift(0)
        real = lift(1)
        for m in range(max(by_order) + 1):
            lines.say(f"m = {m}")
            last_real, last_imaginary = real, imaginary
            if m == 1:
                real, imaginary = u, v
            elif m:
                real = lines.let(f"re{m}", last_real * u - last_imaginary * v)
                imaginary = lines.let(f"im{m}", last_imaginary * u + last_real * v)
            radials, slopes = self._radials(lines, square, m, max(k for k, _ in by_order[m]))
            a, b, da, db = (
                lines.let(name, total(self._terms(by_order[m], factors, sine)))
                for name, factors, sine in (
                    ("a", radials, False),
                    ("b", radials, True),
                    ("da", slopes, False),
                    ("db", slopes, True),
                )
            )
            value = lines.let("total", value + a * real + b * imaginary)
            by_square = lines.let("by_r2", by_square + da * real + db * imaginary)
            along = a * last_real + b * last_imaginary
            across = b * last_real - a * last_imaginary
            by_u = lines.let("by_u", by_u + self._times(Fraction(m), along))
            by_v = lines.let("by_v", by_v + self._times(Fraction(m), across))
        lines.say("r2 has the slopes 2u and 2v.")
        by_u = lines.let("by_u", by_u + 2 * u * by_square)
        by_v = lines.let("by_v", by_v + 2 * v * by_square)
        return lines, (value, by_u, by_v)

    def _terms(
        self, terms: dict[tuple[int, bool], Expr], factors: list[_Factor], sine: bool
    ) -> Iterator[Expr]:
        return (self._times(factors[k], c) for (k, kind), c in terms.items() if kind == sine)

    def _times(self, first: _Factor, second: _Factor) -> Expr:
        if not isinstance(second, Fraction):
            return (self.numbers(first) if isinstance(first, Fraction) else first) * second
        if isinstance(first, Fraction):
            return self.numbers(first * second)
        return self.numbers(second) * first

    def _radials(
        self, lines: StraightLine, square: Expr, m: int, last: int
    ) -> tuple[list[_Factor], list[_Factor]]:
        """Q[0] to Q[last], and their derivatives by r2."""
        recurrence = radial.recurrence(self.surface, m, last)
        first = to_fraction(recurrence.constant)
        values: list[_Factor] = [first]
        slopes: list[_Factor] = [Fraction(0)]
        for k, step in enumerate(recurrence.first):
            u, middle, w = map(to_fraction, step)
            a, c = 1 / u, -w / u
            if not k:
                values.append(lines.let("q1", self._line(a * first, middle, square)))
                slopes.append(a * first)
                continue
            line = lines.let("w", self._line(a, middle, square))
            value = line * values[k] + self._times(c, values[k - 1])
            slope = (
                self._times(line, slopes[k])
                + self._times(a, values[k])
                + self._times(c, slopes[k - 1])
            )
            values.append(lines.let(f"q{k + 1}", value))
            slopes.append(lines.let(f"dq{k + 1}", slope))
        return values, slopes

    def _line(self, slope: Fraction, middle: Fraction, square: Expr) -> Expr:
        if self.surface.obscuration:  # the slope is steep, so the difference comes first
            return self._times(slope, square - self.numbers(middle))
        return self._times(slope, square) - self.numbers(slope * middle)
