"""What the function of one factor works on: its two vectors, and the pupil's weights."""

from dataclasses import dataclass, field

from ...code.analysis import length_of, number
from ...code.nodes import REAL, Array, Block, Call, Expr, Statement, Var
from ...derive.maps.linear_map import LinearMap, size_at
from ..frame import Frame, I
from ..quantities import Quantities


@dataclass(frozen=True)
class Operands:
    frame: Frame
    quantities: Quantities
    x: Var
    y: Var

    @staticmethod
    def of(factor: LinearMap, frame: Frame, quantities: Quantities) -> "Operands":
        rows, columns = (
            (frame.length(size), size_at(size, frame.problem.largest)) for size in factor.dimensions
        )
        x, y = Var("x", Array(REAL, *columns, writable=False)), Var("y", Array(REAL, *rows))
        return Operands(frame, quantities, x, y)

    @property
    def size(self) -> Expr:
        """The length of `x`."""
        return length_of(self.x)

    @property
    def capacity(self) -> int:
        """The length of `x` at the largest degree."""
        assert isinstance(self.x.type, Array)
        return number(self.x.type.capacity)

    @property
    def copied(self) -> Block:
        return (I.over(self.size).do(self.y[I].set(self.x[I])),)


@dataclass
class PupilWeights:
    """The weights and powers of a rotated or zoomed pupil: one array serves every vector."""

    setup: list[Statement] = field(default_factory=list)
    length: int = 0

    def array(self, writable: bool = False) -> Var:
        return Var("pupil", Array(REAL, self.length, writable=writable))

    def keep(self, call: Call) -> Expr:
        assert isinstance(call.type, Array)
        start, length = self.length, number(call.type.length)
        self.length += length
        self.setup.append(self.array(writable=True).part(start, length).set(call))
        return self.array().part(start, length)
