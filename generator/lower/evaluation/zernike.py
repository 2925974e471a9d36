"""A series of Zernike terms and its gradient, written out term by term.

With z = u + iv in the pupil's own frame, a term is Q(u^2 + v^2) times the real or imaginary part
of z^m. So nothing is divided by r, and no angle is found.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from operator import mul

from ...code.nodes import (
    ONE,
    ZERO,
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
_Step = tuple[Fraction, Fraction, Fraction]
"""The a, the middle and the c in q[k + 1] = a (r2 - middle) q[k] + c q[k - 1]."""
_Parts = tuple[Expr, Expr]
"""The re and the im of a complex number re - i im."""


@dataclass(frozen=True)
class ZernikeSeries:
    surface: ZernikeSurface
    numbers: Numbers
    coefficients: Var
    """The array that has a number for each term. `members` fills it."""
    u: Expr
    v: Expr

    def value(self) -> tuple[Block, Expr]:
        lines, (value, _, _) = self._sums()
        return tuple(lines), value

    def gradient(self) -> tuple[Block, Expr, Expr]:
        """The statements, and the series' derivatives by u and by v."""
        lines, (_, by_u, by_v) = self._sums()
        return tuple(lines), by_u, by_v

    def members(self, direction: _Parts | None) -> Block:
        """Statements that store each term's value, or its slope where u and v change so fast."""
        lines, u, v, by_order = StraightLine(self.numbers.kind), self.u, self.v, self._by_order()
        lines.say(
            "A term of order m is a polynomial q in r2, times re or im of (u + iv)^m. The "
            "constants are those of the recurrence of the q, and the terms' norms."
            + (
                " Each d is a derivative: dq by r2, and the others along the axis."
                if direction
                else ""
            )
        )
        square, (du, dv) = lines.let("r2", u * u + v * v), direction or (ZERO, ZERO)
        along = lines.let("dr2", 2 * (u * du + v * dv))
        power: _Parts = ONE, ZERO
        change: _Parts = ZERO, ZERO
        for m in range(max(by_order) + 1):
            lines.say(f"m = {m}")
            if m:
                re, im = power
                change = (
                    lines.short(f"dre{m}", m * (re * du - im * dv)),
                    lines.short(f"dim{m}", m * (re * dv + im * du)),
                )
                power = (
                    lines.short(f"re{m}", re * u - im * v),
                    lines.short(f"im{m}", re * v + im * u),
                )
            first, steps, scales = self._recurrence(m, max((k for k, _ in by_order[m]), default=0))
            radials, slopes = self._radials(lines, square, first, steps)
            for (k, sine), place in by_order[m].items():
                value = self._times(radials[k], change[sine] if direction else power[sine])
                value += self._times(slopes[k], along * power[sine])
                lines.do(place.set(self._times(scales[k], value)))
        return tuple(lines)

    def _by_order(self) -> dict[int, dict[tuple[int, bool], Expr]]:
        """Each term's place in the array: by abs(m), and then by the q and whether it is a sine."""
        found: dict[int, dict[tuple[int, bool], Expr]] = defaultdict(dict)
        for position, (n, m) in enumerate(self.surface.orders):
            found[abs(m)][(n - abs(m)) // 2, m < 0] = self.coefficients[position]
        return found

    def _sums(self) -> tuple[StraightLine, tuple[Expr, Expr, Expr]]:
        lines, u, v = StraightLine(self.numbers.kind), self.u, self.v
        lines.say(
            "The terms of order m are polynomials q in r2, times the parts of (u + iv)^m. Their "
            "sums a and b go with the cosine and the sine, and d is by r2. Horner's rule in u + iv "
            "adds the orders up, as re - i im. The constants are those of the recurrence of the q, "
            "and the terms' norms."
        )
        square = lines.let("r2", u * u + v * v)
        by_order = self._by_order()

        def horner(name: str, m: int, so_far: _Parts, added: _Parts) -> _Parts:
            re, im = so_far
            return (
                lines.let(f"{name}re{m}", added[0] + re * u + im * v),
                lines.let(f"{name}im{m}", added[1] + im * u - re * v),
            )

        value = by_square = by_z = lift(0), lift(0)
        for m in range(max(by_order), -1, -1):
            lines.say(f"m = {m}")
            first, steps, scales = self._recurrence(m, max((k for k, _ in by_order[m]), default=0))
            radials, slopes = self._radials(lines, square, first, steps)
            terms = {key: self._times(scales[key[0]], c) for key, c in by_order[m].items()}
            a, b, da, db = (
                lines.let(name, total(self._terms(terms, factors, sine)))
                for name, factors, sine in (
                    ("a", radials, False),
                    ("b", radials, True),
                    ("da", slopes, False),
                    ("db", slopes, True),
                )
            )
            value, by_square = horner("", m, value, (a, b)), horner("d", m, by_square, (da, db))
            if m:
                order = Fraction(m)
                by_z = horner("slope_", m, by_z, (self._times(order, a), self._times(order, b)))
        lines.say("r2 has the slopes 2u and 2v.")
        by_u = lines.let("by_u", by_z[0] + 2 * u * by_square[0])
        by_v = lines.let("by_v", by_z[1] + 2 * v * by_square[0])
        return lines, (value[0], by_u, by_v)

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

    def _recurrence(self, m: int, last: int) -> tuple[Fraction, list[_Step], list[Fraction]]:
        """q[0], the steps up to q[last], and for each q[k] the scale that makes it Q[k].

        On arrays the q are monic, since scaling a coefficient saves an operation on every point.
        """
        recurrence = radial.recurrence(self.surface, m, last)
        first = to_fraction(recurrence.constant)
        parts = (map(to_fraction, step) for step in recurrence.first)
        steps = [(1 / u, middle, -w / u) for u, middle, w in parts]
        if not self.numbers.on_arrays:
            return first, steps, [Fraction(1)] * (last + 1)
        scales = list(accumulate((a for a, _, _ in steps), mul, initial=first))
        monic = [
            (Fraction(1), middle, c * scales[k - 1] / scales[k + 1])
            for k, (_, middle, c) in enumerate(steps)
        ]
        return Fraction(1), monic, scales

    def _radials(
        self, lines: StraightLine, square: Expr, first: Fraction, steps: list[_Step]
    ) -> tuple[list[_Factor], list[_Factor]]:
        """Each q[k], and its derivative by r2."""
        values: list[_Factor] = [first]
        slopes: list[_Factor] = [Fraction(0)]
        for k, (a, middle, c) in enumerate(steps):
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
