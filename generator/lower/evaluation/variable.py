"""From x to a kernel's own variable, in an order of operations that keeps its digits."""

from dataclasses import dataclass
from functools import cached_property

import sympy

from ...code.nodes import TRUTH, Block, Declare, Expr, Var
from ...derive.arguments import symbols
from ...derive.evaluation.origins import is_shifted_symbol, simplest_values, terms_of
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
        width = 1 / self._map[0] if self._map[0].free_symbols else sympy.Rational(high - low)
        return self.numbers.minus(point, width)

    def _at(self, t: Symbolic, distance: Expr) -> Expr:
        """The kernel's variable, at this distance in x from where it has the value `t`."""
        step = self.numbers.over(distance, sympy.cancel(1 / self._map[0]))
        return self.numbers.quantity(t) + step if t else step

    @cached_property
    def _ends(self) -> list[Symbolic]:
        """Those of the interval of the kernel's family, in its own variable."""
        family = self.scheme.kernel_space.source.strands[0].family
        return [sympy.Rational(end) for end in family.interval or ()]

    @cached_property
    def _anchor(self) -> Symbolic:
        """The t from which distances are taken: one whose x is given, and need not be rounded."""
        if self.numbers.exact_origins:
            return sympy.S.Zero
        others = simplest_values(self._where(0), 1 / self._map[0])
        return min((sympy.S.Zero, *self._ends, *others), key=lambda t: _roundings(self._where(t)))

    def _placed(self) -> Block:
        scheme, (slope, offset) = self.scheme, self._map
        plain = all(map(self._is_exact, (self._where(0), 1 / slope)))
        plain = plain and scheme.space.largest.n <= _PLAIN_DEGREE
        if plain or not offset or not self._ends or not isinstance(scheme.kernel, Clenshaw):
            return (self.t.declare(self._at(self._anchor, self._from(self._where(self._anchor)))),)
        distances, nearer = self._distances()
        at_ends = (self._at(t, d.variable) for t, d in zip(self._ends, distances, strict=True))
        return *distances, self.t.declare(self.numbers.select(nearer, *at_ends))

    def _distances(self) -> tuple[list[Declare], Expr]:
        """x less each end of the interval, and whether the low end is the nearer."""
        numbers, anchor, found = self.numbers, self._where(self._anchor), []
        for name, x in zip(("from_low", "from_high"), map(self._where, self._ends), strict=True):
            distance = self._from(x)
            if not numbers.exact_origins and _roundings(x)[0] > _roundings(anchor)[0]:
                distance = self._from(anchor) - numbers.quantity(x - anchor)
            found.append(Var(name, numbers.kind).declare(distance))
        low, high = (statement.variable for statement in found)
        placement = self.scheme.basis.placement
        if placement and not placement.own:  # the slope may have either sign
            return found, low * low < high * high
        return found, low < -high if self.scheme.basis.variable.slope > 0 else -low < high

    def from_nearer_end(self) -> tuple[Block, Var, Var]:
        """Statements, whether the low end is the nearer, and t less its value at the nearer end.

        That difference comes from x itself, since t has rounded its digits away.
        """
        (distances, nearer), is_low = self._distances(), Var("is_low", TRUTH)
        chosen = self.numbers.select(is_low, *(distance.variable for distance in distances))
        offset = Var("offset", self.numbers.kind)
        found = offset.declare(self._at(sympy.S.Zero, chosen))
        return (*distances, is_low.declare(nearer), found), is_low, offset


def _roundings(point: Symbolic) -> tuple[int, int]:
    """How hard a point is to take from x: its terms that round, and then all with arguments."""
    terms = [term for term in terms_of(point) if term.free_symbols]
    return sum(not is_shifted_symbol(term) for term in terms), max(len(terms), 1)
