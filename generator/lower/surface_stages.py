"""A surface's scheme as a function for each stage, and one that runs them in turn."""

from fractions import Fraction
from itertools import accumulate, groupby

from ..code.analysis import number
from ..code.rename import embedded
from ..code.tree import (
    REAL,
    Array,
    Assign,
    Block,
    Call,
    Declare,
    Expr,
    Function,
    Return,
    Statement,
    Table,
    Var,
    integer,
    lift,
    total,
)
from ..derive.surface_stages import (
    AlongAxis,
    Dilation,
    Mixing,
    SurfaceScheme,
    SurfaceStage,
    Turn,
    Zoom,
    terms_below,
)
from ..numeric import FloatFormat
from . import polar, stages
from .frame import Frame, I, J
from .polar import reals
from .quantities import STEP, Quantities

_SHARED = reals("pupil", 0)
_STRAIGHT_ENTRIES = 200


def multiply(
    frame: Frame, scheme: SurfaceScheme, number_format: FloatFormat | None
) -> tuple[Block, Function]:
    """What the arguments alone decide, and the product that reads it. No format means exactly."""
    chain = _Chain(frame, scheme, number_format)
    *early, last = scheme.stages
    room = max(stage.size for stage in early)
    # Two arrays by turns, however many stages there are.
    held = [reals(name, room, writable=True) for name in ("even", "odd")]
    body: list[Statement] = []
    vector, size = frame.input, frame.most_columns.value
    for count, stage in enumerate(early):
        call = chain.call(stage, vector, size, "from_source" if count == 0 else f"mix{count}")
        vector, size = held[count % 2], stage.size
        body.append((Declare if count < 2 else Assign)(vector, call))
    body.append(Return(chain.call(last, vector, size, "to_target")))
    doc = "output = M @ input, for arguments that have been checked."
    own = (*[_SHARED] * bool(chain.room), frame.input)
    return chain.opening, frame.function("multiply", doc, own, tuple(body), result=frame.output)


class _Chain:
    """What the arguments alone decide lies in one array, which serves every vector."""

    def __init__(
        self, frame: Frame, scheme: SurfaceScheme, number_format: FloatFormat | None
    ) -> None:
        self.frame, self.format = frame, number_format
        self.quantities = Quantities(frame.problem.reals, number_format)
        self.setup: list[Statement] = []
        self.room = 0
        self.degree = max(
            (s.degree for s in scheme.stages if isinstance(s, Turn | Zoom)), default=0
        )

    def _share(self, call: Call) -> Expr:
        assert isinstance(call.type, Array)
        start, length = self.room, number(call.type.length)
        self.room += length
        self.setup.append(reals(_SHARED.name, 0, True).part(start, length).set(call))
        return _SHARED.part(start, length)

    @property
    def opening(self) -> Block:
        if not self.room:
            return ()
        shared, doc = reals(_SHARED.name, self.room, True), "All that the arguments alone decide."
        locate = self.frame.function("locate", doc, (), tuple(self.setup), result=shared)
        return (shared.declare(locate()),)

    def call(self, stage: SurfaceStage, vector: Var, size: int, name: str) -> Call:
        x, y = reals("x", size), reals("y", stage.size, writable=True)
        match stage:
            case Turn():
                unit = reals("unit" if not self.room else "target_unit", 2, writable=True)
                self.setup.append(unit.declare(polar.direction(stage.degrees, self.quantities)))
                table = self._share(polar.powers(self.degree)(unit[0], unit[1]))
                return polar.turn(
                    stage.degree, "turn" if stage.degree == self.degree else "turn_fewer"
                )(table, vector)
            case Zoom():
                return self._zoom(stage, vector)
            case Mixing():
                doc, body = "By a matrix that no argument changes.", _mixing(stage, name, x, y)
            case Dilation():
                name, doc = "dilate", "Each term times the base to the power of its degree."
                body = self._dilation(stage, x, y)
            case AlongAxis():
                name, doc = f"along_{stage.axis}", f"Converts each series in {stage.axis}."
                body = self._along(stage, x, y)
        return self.frame.function(name, doc, (x,), body, result=y)(vector)

    def _zoom(self, stage: Zoom, vector: Var) -> Call:
        zooming, b = polar.Zooming(stage), self.quantities(stage.b)
        if not stage.shifts:
            return zooming.zoom(self._share(zooming.weights(b)), vector)
        re, im = Var("shift_x", REAL), Var("shift_y", REAL)
        self.setup += map(Declare, (re, im), map(self.quantities, stage.a))
        weights = self._share(zooming.weights(re * re + im * im, b))
        return zooming.zoom(weights, self._share(polar.powers(self.degree)(re, im)), vector)

    def _dilation(self, stage: Dilation, x: Var, y: Var) -> Block:
        base, power = Var("base", REAL), Var("power", REAL)
        each = I.over(terms_below(STEP), terms_below(STEP + 1)).do(y[I].set(x[I] * power))
        return (
            base.declare(self.quantities(stage.base)),
            power.declare(Fraction(1)),
            STEP.over(stage.degree + 1).do(each, power.update("*", base)),
        )

    def _along(self, stage: AlongAxis, x: Var, y: Var) -> Block:
        curves = stage.curves
        series = embedded(stages.multiply(Frame(curves), stage.scheme, self.format), stage.axis)
        rows, columns = curves.shape(curves.largest)
        if stage.axis == "x":
            converted = series(x.part(J * columns, columns))
            return (J.over(stage.lines).do(y.part(J * rows, rows).set(converted)),)
        line, result = reals("line", columns, True), reals("result", rows, True)
        each = (
            line.declare(),
            I.over(columns).do(line[I].set(x[I * stage.lines + J])),
            result.declare(series(line)),
            I.over(rows).do(y[I * stage.lines + J].set(result[I])),
        )
        return (J.over(stage.lines).do(*each),)


def _mixing(stage: Mixing, name: str, x: Var, y: Var) -> Block:
    rows = stage.rows
    if all(row == {k: 1} for k, row in enumerate(rows)):
        return (I.over(len(rows)).do(y[I].set(x[I])),)
    if sum(map(len, rows)) <= _STRAIGHT_ENTRIES:
        return tuple(y[i].set(_straight(row, x)) for i, row in enumerate(rows))
    offsets = list(accumulate(map(len, rows), initial=0))
    index = integer(16 if offsets[-1] < 2**15 else 32)
    entries = [value for row in rows for value in row.values()]
    values = Table.of(f"{name}_entries", "The nonzero entries, row by row.", REAL, entries)
    places = Table.of(f"{name}_places", "Their columns.", index, [j for row in rows for j in row])
    starts = Table.of(f"{name}_starts", "Where each row begins, and the last ends.", index, offsets)
    partial, k = Var("sum", REAL), Var("k", index if index.bytes > 2 else STEP.type)
    each = k.over(starts[I], starts[I + 1]).do(partial.add(values[k] * x[places[k]]))
    return (I.over(len(rows)).do(partial.declare(0), each, y[I].set(partial)),)


def _straight(row: dict[int, Fraction], x: Var) -> Expr:
    """Neighbours of one magnitude share their multiplication."""
    terms = []
    for size, group in groupby(row.items(), lambda cell: abs(cell[1])):
        cells = sorted(group, key=lambda cell: cell[1] < 0)
        sign = 1 if cells[0][1] > 0 else -1
        terms.append(sign * size * total(x[j] if sign * v > 0 else -x[j] for j, v in cells))
    return total(terms) if terms else lift(Fraction())
