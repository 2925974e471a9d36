"""From x to a kernel's own variable, in an order of operations that keeps its digits."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy

from ...code.nodes import Block, Expr, Var
from ...derive.arguments import symbols
from ...derive.evaluation.schemes import Clenshaw, Scheme
from ...numeric import Symbolic, to_fraction
from ..numbers import Numbers

_PLAIN_DEGREE = 16
"""The degree beyond which a member is so steep at the ends that any rounding of t shows."""


@dataclass(frozen=True)
class Variable:
    """t = slope * x + offset. The two are SymPy expressions, in which arguments may stand."""

    numbers: Numbers
    scheme: Scheme

    @cached_property
    def _own(self) -> tuple[Symbolic, Symbolic]:
        slope, offset = map(symbols.expression, symbols.opened(self.scheme.basis).variable)
        return slope, offset

    @cached_property
    def _map(self) -> tuple[Symbolic, Symbolic]:
        (slope, offset), (scale, shift) = self._own, map(sympy.Rational, self.scheme.variable)
        return scale * slope, scale * offset + shift

    @property
    def t(self) -> Var:
        return self.numbers.x if self._map == (1, 0) else Var("t", self.numbers.kind)

    @property
    def slope(self) -> Expr:
        if self._map[0].free_symbols:
            return Var("slope", self.numbers.kind)
        return self.numbers.quantity(self._map[0])

    @property
    def width(self) -> Expr:
        """The derivative of x by the basis's own variable."""
        return self.numbers.quantity(1 / self._own[0])

    @cached_property
    def declarations(self) -> Block:
        """The statements that compute `t` and `slope` from x and the arguments."""
        slope = Var("slope", self.numbers.kind).declare(self.numbers.quantity(self._map[0]))
        return (slope,) if self.t == self.numbers.x else (*self._placed(), slope)

    def _where(self, t: Symbolic) -> Symbolic:
        return sympy.cancel((t - self._map[1]) / self._map[0])

    def _is_exact(self, value: Symbolic) -> bool:
        """Whether the type holds it with no rounding: a short number, or an argument itself."""
        if value.is_Rational:
            return bool(self.numbers.format.round(to_fraction(value)) == to_fraction(value))
        return bool(value.is_Symbol or (-value).is_Symbol)

    def _from(self, point: Symbolic) -> Expr:
        """x - point."""
        assert self.scheme.space.interval
        low, high = self.scheme.space.interval
        width = Fraction(0) if self._map[0].free_symbols else high - low
        return self.numbers.minus(point, width)

    def _at(self, t: Symbolic, distance: Expr) -> Expr:
        """The kernel's variable, at this distance in x from where it has the value `t`."""
        step = self.numbers.over(distance, sympy.cancel(1 / self._map[0]))
        return self.numbers.quantity(t) + step if t else step

    def _placed(self) -> Block:
        scheme, numbers, (slope, offset) = self.scheme, self.numbers, self._map
        basis = scheme.kernel_space.source
        ends = [sympy.Rational(end) for end in basis.strands[0].family.interval or ()]
        # Distances are taken from a point that is given, not from one that had to be rounded.
        points = [(t, self._where(t)) for t in (sympy.S.Zero, *ends)]
        t, anchor = next(
            ((t, x) for t, x in points if x.is_Rational or self._is_exact(x)), points[0]
        )
        plain = all(map(self._is_exact, (self._where(0), 1 / slope)))
        plain = plain and scheme.space.largest.n <= _PLAIN_DEGREE
        if plain or not offset or not ends or not isinstance(scheme.kernel, Clenshaw):
            return (self.t.declare(self._at(t, self._from(anchor))),)
        distances = [Var(name, numbers.kind) for name in ("from_low", "from_high")]
        declared = [
            distance.declare(self._from(x))
            if x.is_Rational or self._is_exact(x)
            else distance.declare(self._from(anchor) - numbers.quantity(x - anchor))
            for distance, (_, x) in zip(distances, points[1:], strict=True)
        ]
        low, high = distances
        placement = scheme.basis.placement
        if placement and not placement.own:  # the slope may have either sign
            nearer = low * low < high * high
        else:
            nearer = low < -high if scheme.basis.variable.slope > 0 else -low < high
        return *declared, self.t.declare(numbers.select(nearer, *map(self._at, ends, distances)))
