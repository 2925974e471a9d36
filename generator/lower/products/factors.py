"""An algorithm with real arguments as a function for each stage, and one that runs them in turn."""

from collections.abc import Iterator
from fractions import Fraction

from ...code.analysis import number
from ...code.nodes import (
    REAL,
    Array,
    Block,
    Call,
    Expr,
    For,
    Function,
    Return,
    Statement,
    Var,
    lift,
)
from ...code.rename import embedded
from ...derive.maps import stages
from ...derive.maps.algorithm import Algorithm, Stage
from ...derive.maps.polar import Dilation, Kronecker, Mixing, Rotate, Zoom
from ...numeric import FloatFormat
from ..frame import Frame, I, J, N
from ..quantities import Quantities
from ..recurrence.on_vectors import on_vectors
from . import constant_matrix as fixed_matrices
from . import diagonals, polar
from .operands import Lowered, Operands, Shared
from .polar import real_array
from .subdivide import subdivide

_STORED = {
    "source": ("from_source", "From the source to a basis that can be moved."),
    "target": ("to_target", "To the target, by a matrix that no argument changes."),
    "source_norms": ("from_orthonormal", "Divides by the norms of the source's members."),
    "target_norms": ("to_orthonormal", "Multiplies by the norms of the target's members."),
}


def multiply(
    frame: Frame, algorithm: Algorithm, number_format: FloatFormat | None
) -> tuple[Block, Function]:
    """What must run once for the arguments, and the product, which takes its arrays by name.

    That is from `frame.input` to `frame.output`, which may be the same. No format means exactly.
    """
    chain = _Chain(frame, algorithm, number_format)
    calls, shared = list(chain.calls()), chain.shared
    # Two arrays by turns, however many stages there are.
    names = ("stage1", "stage2")[: len(calls) - 1] if len(calls) < 4 else ("odd", "even")
    held = [_room(name, calls[turn:-1:2]) for turn, name in enumerate(names)]
    body: list[Statement] = []
    for k, call in enumerate(calls):
        *leading, _ = call.arguments
        fed = Call(call.function, (*leading, held[(k - 1) % 2] if k else frame.input), call.type)
        if k == len(calls) - 1:
            body.append(Return(fed))
        else:
            body.append(held[k].declare(fed) if k < 2 else held[k % 2].set(fed))
    doc = "output = M @ input, for arguments that have been checked."
    own = (*[shared.array()] * bool(shared.room), frame.input)
    traits = {"result": frame.output, "inline": all(call.function.inline for call in calls)}
    product = frame.function("multiply", doc, own, tuple(body), **traits)
    if not shared.room:
        return (), product
    doc, array = "All that the arguments alone decide.", shared.array(writable=True)
    locate = frame.function("locate", doc, (), tuple(shared.setup), result=array)
    return (array.declare(locate()),), product


def _room(name: str, calls: list[Call]) -> Var:
    """For the result of any of them."""
    kinds = (call.type for call in calls if isinstance(call.type, Array))
    return Var(name, max(kinds, key=lambda kind: number(kind.capacity)))


class _Chain:
    def __init__(
        self, frame: Frame, algorithm: Algorithm, number_format: FloatFormat | None
    ) -> None:
        self.frame, self.stages, self.shared = frame, algorithm.stages, Shared()
        self.quantities = Quantities(
            frame.problem.arguments, number_format, frame.problem.largest.n
        )
        self.degree = max(
            (s.degree for s in self.stages if isinstance(s, Rotate | Zoom)), default=0
        )

    def calls(self) -> Iterator[Call]:
        """Each has its own `x` as its last argument."""
        frame, names = self.frame, set[str]()
        safe = len(self.stages) > 1 or any(stage.in_place for stage in self.stages)
        size, capacity = frame.columns, frame.most_columns.value
        size = size if frame.problem.runtime else lift(capacity)
        for stage in self.stages if safe else (Stage(), *self.stages):
            rows, most = self._size_after(stage, size, capacity)
            rows = rows if frame.problem.runtime else lift(most)
            link = Operands(
                frame, self.quantities, size, capacity, Var("y", Array(REAL, rows, most))
            )
            size, capacity = rows, most
            if isinstance(stage, Rotate):
                yield polar.turned(stage, link, self.shared, self.degree)
            elif isinstance(stage, Zoom):
                yield polar.zoomed(stage, link, self.shared, self.degree)
            else:
                name, doc, body = self._lowered(stage, link)
                while name in names:
                    name += "_again"
                names.add(name)
                # Code without loops is worth copying: its vectors then stay in registers.
                straight = not any(isinstance(statement, For) for statement in body)
                traits = {"result": link.y, "inline": straight}
                yield frame.call(frame.function(name, doc, (link.x,), body, **traits))

    def _size_after(self, stage: Stage, size: Expr, capacity: int) -> tuple[Expr, int]:
        """At a run-time degree, and at most."""
        frame, problem = self.frame, self.frame.problem
        match stage:
            case stages.Spread() if problem.min_degree is None:
                return N + 1, problem.degrees[-1] + 1
            case stages.Spread():
                return N + 1, problem.largest.m + problem.step * (capacity - 1) + 1
            case stages.Gather() if problem.runtime:
                return frame.rows, frame.most_rows.value
            case stages.Gather():
                return frame.rows, len(range(problem.largest.m, capacity, problem.step))
            case stages.Stored(table) if not problem.runtime:
                return size, len(table.largest)
            case Mixing(entries):
                return size, len(entries)
            case Rotate() | Zoom() | Dilation() | Kronecker():
                return size, stage.size
        return size, capacity

    def _lowered(self, stage: Stage, link: Operands) -> Lowered:
        x, y, size, rows = link.x, link.y, link.size, link.rows
        power = self.frame.m + self.frame.problem.step * I
        match stage:
            case stages.Stored(purpose=purpose):
                return *_STORED[purpose], tuple(fixed_matrices.banded(stage, x, y, rows, size))
            case Mixing():
                at = [other is stage for other in self.stages].index(True)
                name = {0: "from_source", len(self.stages) - 1: "to_target"}.get(at, f"mix{at}")
                body = fixed_matrices.scattered(stage, name, x, y)
                return name, "By a matrix that no argument changes.", body
            case stages.Powers():
                return diagonals.powers(stage, link)
            case Dilation():
                return diagonals.dilation(stage, link)
            case stages.Reversal():
                turned = I.over(size).do(y[I].set(x[size - 1 - I]))
                return "reverse", "The coefficients in the other order.", (turned,)
            case stages.Spread():
                body = I.over(rows).do(y[I].set(Fraction())), I.over(size).do(y[power].set(x[I]))
                return "spread", "With a zero for each power that the basis leaves out.", body
            case stages.Gather():
                body = (I.over(rows).do(y[I].set(x[power])),)
                return "gather", "Without the powers that the basis leaves out.", body
            case stages.VectorClenshaw() | stages.BernsteinClenshaw():
                return "clenshaw", *on_vectors(stage, link)
            case stages.Subdivide():
                doc = (
                    "De Casteljau's algorithm: Bernstein coefficients on [0, 1] to those on [a, b]."
                )
                return "subdivide", doc, subdivide(stage, link)
            case Kronecker(axis):
                return f"along_{axis}", f"Converts each series in {axis}.", _along(stage, link)
        assert type(stage) is Stage, f"no code for {stage}"
        return "copy", "So that the output may be the input.", link.copied


def _along(stage: Kronecker, link: Operands) -> Block:
    curves, x, y = stage.curves, link.x, link.y
    _, product = multiply(Frame(curves), stage.algorithm, link.quantities.format)
    series, (rows, columns) = embedded(product, stage.axis), curves.shape(curves.largest)
    if stage.axis == "x":
        converted = series(x.part(J * columns, columns))
        return (J.over(stage.lines).do(y.part(J * rows, rows).set(converted)),)
    line, result = real_array("line", columns, True), real_array("result", rows, True)
    each = (
        line.declare(),
        I.over(columns).do(line[I].set(x[I * stage.lines + J])),
        result.declare(series(line)),
        I.over(rows).do(y[I * stage.lines + J].set(result[I])),
    )
    return (J.over(stage.lines).do(*each),)
