"""Clenshaw's algorithm at a point, where each sum is a number, alone or with its derivatives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...code.nodes import ZERO, Block, Expr, Index, Statement, Var, is_zero, total
from ..jets import Multiplier, Order, Scalars
from ..straight_line import StraightLine
from .clenshaw import Sums
from .coefficients import CoefficientAt, Coefficients


@dataclass
class AtPoint(Sums):
    """Sums in y, which is a polynomial of degree 1 or 2 in the point x."""

    last: Expr
    most: int
    coefficients: Coefficients
    jets: Scalars
    term: Callable[[Expr], Expr]
    """Gives x[k]."""
    y: Expr
    derivatives: Callable[[Expr], Multiplier]
    """Given a, the derivative of a y by x and, unless it is zero, half the second."""
    now: Var
    """Holds the newest sum."""
    before: Var | None
    """Holds the sum before that, if a step needs it."""

    def start(self) -> Block:
        older = [(self.before, ZERO)] if self.before else []
        return self.jets.start((self.now, self.term(self.last)), *older)

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        jets, now, lines = self.jets, self.now, StraightLine(self.jets.numbers.kind)
        a, b, c = (
            part if isinstance(part, Index) and not jets.repeats else lines.short(name, part)
            for name, part in zip("abc", (a, b, c), strict=True)
        )
        factor = a * self.y + b
        multiplier = (
            lines.short("factor", factor) if jets.repeats else factor,
            *self.derivatives(a),
        )

        def statements(at: Order) -> Iterator[Statement]:
            older = c * at(self.before) if self.before else ZERO
            # The newest sum comes last, so that the rest need not wait for it.
            value = total([at.constant(self.term(k)), older, at.times(multiplier, now)])
            return advanced(at(now), at(self.before) if self.before and k != ZERO else None, value)

        return (*lines, *jets.update(statements))


@dataclass
class DifferencesAtPoint(Sums):
    """Reinsch's form, which carries d[k] = s[k] - g[k] s[k + 1] beside s[k]."""

    last: Expr
    most: int
    coefficients: Coefficients
    jets: Scalars
    term: Callable[[Expr], Expr]
    """Gives x[k]."""
    offset: Multiplier
    """y less its value at the nearer end, and its derivative by x."""
    now: Var
    r: CoefficientAt
    g: CoefficientAt

    @property
    def _difference(self) -> Var:
        return self.jets.state("difference")

    def start(self) -> Block:
        return self.jets.start(*((s, self.term(self.last)) for s in (self.now, self._difference)))

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        """r and g stand for b and c."""
        now, difference, lines = self.now, self._difference, StraightLine(self.jets.numbers.kind)
        ratio, rest = lines.short("ratio", self.r(k)), lines.short("rest", self.g(k))
        multiplier = lines.short("factor", a * self.offset[0]), a * self.offset[1]

        def statements(at: Order) -> Iterator[Statement]:
            terms = at.constant(self.term(k)), ratio * at(difference), at.times(multiplier, now)
            yield at(difference).set(total(terms))
            yield at(now).set(at(difference) + rest * at(now))

        return (*lines, *self.jets.update(statements))


@dataclass
class OfValue(Sums):
    """Sums that are plain numbers, in a factor of a product."""

    last: Expr
    most: int
    coefficients: Coefficients
    x: Expr
    y: Expr
    now: Var
    before: Var

    def start(self) -> Block:
        return self.now.declare(self.x[self.last]), self.before.declare(0)

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        value = total([self.x[k], c * self.before, (a * self.y + b) * self.now])
        return tuple(advanced(self.now, None if is_zero(c) else self.before, value))


@dataclass
class InFixedPoint(Sums):
    """Sums that are integers, for a recurrence whose a and c are whole and whose b is zero."""

    last: Expr
    most: int
    coefficients: Coefficients
    term: Callable[[Expr], Expr]
    """Gives x[k]."""
    times_y: Callable[[Expr], Expr]
    """Gives the rounded product of a sum and y."""
    now: Var
    before: Var | None

    def start(self) -> Block:
        older = [self.before.declare(0)] if self.before else []
        return self.now.declare(self.term(self.last)), *older

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        older = c * self.before if self.before else ZERO
        value = total([self.term(k), older, a * self.times_y(self.now)])
        return tuple(advanced(self.now, self.before if k != ZERO else None, value))


def advanced(now: Expr, before: Expr | None, value: Expr) -> Iterator[Statement]:
    """Makes the value the newest sum, and keeps the one that was, if there is a place for it."""
    if before is not None:
        newest = Var("newest", now.type)
        yield from (newest.declare(value), before.set(now))
        value = newest
    yield now.set(value)
