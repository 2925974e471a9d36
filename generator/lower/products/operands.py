"""What the function of one factor works on: its two vectors, and the pupil's weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...code.analysis import capacity_of, length_of, number
from ...code.nodes import REAL, ZERO, Array, Block, Call, Constant, Expr, Statement, Var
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
    def of_each(
        factors: Sequence[LinearMap], frame: Frame, quantities: Quantities
    ) -> Iterator["Operands"]:
        """Those of each factor in turn. A length keeps its name until a factor changes it."""
        largest, capacity = frame.problem.largest, frame.most_columns
        sizes = [size_at(factor.dimensions[0], largest) for factor in factors]
        for place, factor in enumerate(factors):
            rows, columns = factor.dimensions
            x = Array(REAL, frame.length(columns, capacity), capacity, writable=False)
            if set(sizes[place:]) == {frame.most_rows.value} and sizes[place] != capacity.value:
                capacity = frame.most_rows
            elif sizes[place] != capacity.value:
                doc = f"The length of the vector after step {place + 1} of multiply."
                capacity = Constant(f"STAGE{place + 1}_SIZE", sizes[place], doc=doc)
            y = Array(REAL, frame.length(rows, capacity), capacity)
            yield Operands(frame, quantities, Var("x", x), Var("y", y))

    @property
    def size(self) -> Expr:
        """The length of `x`."""
        return length_of(self.x)

    @property
    def room(self) -> Expr:
        """The length of `x` at the largest degree, as a constant."""
        return capacity_of(self.x)

    @property
    def capacity(self) -> int:
        return number(self.room)

    @property
    def is_fixed(self) -> bool:
        return self.size == self.room

    @property
    def copied(self) -> Block:
        return (I.over(self.size).do(self.y[I].set(self.x[I])),)


@dataclass
class PupilWeights:
    """The weights and powers of a rotated or zoomed pupil: one array serves every vector."""

    setup: list[Statement] = field(default_factory=list)
    length: Expr = ZERO

    def array(self, writable: bool = False) -> Var:
        return Var("pupil", Array(REAL, self.length, writable=writable))

    def keep(self, call: Call) -> Expr:
        start, length = self.length, length_of(call)
        self.length += length
        self.setup.append(self.array(writable=True).part(start, length).set(call))
        return self.array().part(start, length)
