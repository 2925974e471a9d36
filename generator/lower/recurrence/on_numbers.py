"""Clenshaw's algorithm at a point, where each sum is a number, alone or with its derivatives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...code.nodes import ZERO, Block, Expr, Index, Statement, Var, total
from ..jets import Multiplier, Order, Scalars
from ..straight_line import StraightLine
from .clenshaw import Sums
from .coefficients import Coefficients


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
            if self.before and k != ZERO:
                newest = Var("newest", jets.numbers.kind)
                yield from (newest.declare(value), at(self.before).set(at(now)))
                value = newest
            yield at(now).set(value)

        return (*lines, *jets.update(statements))
