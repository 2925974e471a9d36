"""A stage's place in a chain: its two vectors, and the array that all stages share."""

from dataclasses import dataclass, field

from ...code.analysis import number
from ...code.nodes import REAL, Array, Block, Call, Expr, Statement, Var
from ..frame import Frame, I
from ..quantities import Quantities

Lowered = tuple[str, str, Block]
"""A stage's name, its comment, and statements that fill `y` from `x`."""


@dataclass(frozen=True)
class Operands:
    frame: Frame
    quantities: Quantities
    size: Expr
    capacity: int
    """These two are of `x`."""
    y: Var

    @property
    def x(self) -> Var:
        return Var("x", Array(REAL, self.size, self.capacity, writable=False))

    @property
    def rows(self) -> Expr:
        """The length of `y`."""
        assert isinstance(self.y.type, Array) and self.y.type.length
        return self.y.type.length

    @property
    def copied(self) -> Block:
        return (I.over(self.size).do(self.y[I].set(self.x[I])),)


@dataclass
class Shared:
    """What the arguments alone decide. It lies in one array, which serves every vector."""

    setup: list[Statement] = field(default_factory=list)
    room: int = 0

    def array(self, writable: bool = False) -> Var:
        return Var("pupil", Array(REAL, self.room, writable=writable))

    def keep(self, call: Call) -> Expr:
        assert isinstance(call.type, Array)
        start, length = self.room, number(call.type.length)
        self.room += length
        self.setup.append(self.array(writable=True).part(start, length).set(call))
        return self.array().part(start, length)
