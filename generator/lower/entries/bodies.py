"""`entry`, `row`, `column` and `matrix`, as each source of entries must provide them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ...code.nodes import Block, Expr, Function, Return, Var
from ...derive.lines import Line
from ..frame import Frame, I, J


@dataclass(frozen=True)
class EntryBodies:
    """The bodies of the four, in terms of `i`, `j` and the frame's arrays."""

    entry: Block
    row: Block
    column: Block
    matrix: Block
    lines: Mapping[Line, Function] = field(default_factory=dict)
    """Private functions that give a whole line, for kernels. The last parameter is its position."""
    walks: tuple[Function, ...] = ()
    """Other functions that compute entries. The cost of `convert` does not count them."""


def each_entry(frame: Frame, at: Callable[[Expr, Expr], Expr]) -> EntryBodies:
    """The four bodies for a matrix in which any entry is as cheap to get as the next."""
    return EntryBodies(
        (Return(at(I, J)),),
        (J.over(frame.columns).do(frame.line(Line.ROW)[J].set(at(I, J))),),
        (I.over(frame.rows).do(frame.line(Line.COLUMN)[I].set(at(I, J))),),
        (I.over(frame.rows).do(J.over(frame.columns).do(frame.cell.set(at(I, J)))),),
    )


def matrix_by(frame: Frame, line: Line, function: Function) -> Block:
    part = frame.matrix.part(J, frame.rows, frame.columns)
    if line is Line.ROW:
        part = frame.matrix.part(frame.start_of(I), frame.columns)
    return (Var(line.at).over(frame.count(line)).do(part.set(frame.call(function))),)
