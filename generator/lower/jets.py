"""A scheme's running sums: plain numbers, or each with its derivatives by Leibniz's rule."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ClassVar

from ..code.nodes import ZERO, Block, Const, Expr, Statement, Var, real, select
from .numbers import Numbers

R, TOP = Var("r"), Var("top")
Multiplier = tuple[Expr, ...]
"""A polynomial in x of degree 2 at most: its value, its derivative and half its second one."""


@dataclass(frozen=True)
class Order:
    """One derivative of the sums. `r` is None where they are plain numbers."""

    r: Expr | None = None

    def __call__(self, state: Var) -> Expr:
        return state if self.r is None else state[self.r]

    def constant(self, value: Expr) -> Expr:
        return ZERO if self.r == R else value

    def times(self, multiplier: Multiplier, state: Var) -> Expr:
        """This derivative of multiplier * state, by Leibniz's rule."""
        value = multiplier[0] * self(state)
        if self.r == R:
            value += R * multiplier[1] * state[R - 1]
            for curvature in multiplier[2:]:
                value += select(R > 1, real(R) * real(R - 1) * curvature * state[R - 2], 0)
        return value


Update = Callable[[Order], Iterable[Statement]]


@dataclass(frozen=True)
class Scalars:
    """Sums without derivatives."""

    repeats: ClassVar[bool] = False
    """Whether an update is made for several orders."""
    numbers: Numbers

    def state(self, name: str) -> Var:
        return Var(name, self.numbers.kind)

    def start(self, *pairs: tuple[Var, Expr]) -> Block:
        """Declares the sums, each with a constant as its first value."""
        first = self.numbers.first
        return tuple(s.declare(first(v) if isinstance(v, Const) else v) for s, v in pairs)

    def update(self, statements: Update) -> Block:
        return tuple(statements(Order()))


@dataclass(frozen=True)
class Jets(Scalars):
    """Sums that are arrays of a value and its derivatives, up to the order `TOP`."""

    repeats: ClassVar[bool] = True
    capacity: Expr
    result: Var
    """A sum of this name is kept in the result itself."""

    def state(self, name: str) -> Var:
        own = self.numbers.vector(name, TOP + 1, self.capacity)
        return self.result if name == self.result.name else own

    def start(self, *pairs: tuple[Var, Expr]) -> Block:
        zeros = R.over(TOP).do(*(state[R + 1].set(0) for state, _ in pairs))
        return (
            *(state.declare() for state, _ in pairs if state != self.result),
            *(state[0].set(value) for state, value in pairs),
            *(() if self.numbers.starts_at_zero else (zeros,)),
        )

    def update(self, statements: Update) -> Block:
        """The statements for each order, highest first, so that each reads the old lower ones."""
        return R.over(TOP, 0, -1).do(*statements(Order(R))), *statements(Order(ZERO))
