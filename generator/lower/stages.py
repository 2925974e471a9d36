"""A curve's scheme as a function for each stage, and one that runs them in turn."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from ..code.tree import (
    INT,
    ONE,
    REAL,
    ZERO,
    Array,
    Block,
    Const,
    Expr,
    For,
    Function,
    Return,
    Statement,
    Table,
    Var,
    integer,
    least,
    lift,
    total,
)
from ..derive import stages
from ..derive.stages import Powers, Reversal, Scheme, Stage, Stored
from ..numeric import FloatFormat, Matrix, binary_exponent
from .frame import Frame, I, J, M, N
from .quantities import STEP, Quantities
from .sums import Sums

_STRAIGHT_ENTRIES = 150
_STRAIGHT_SIZE = 16
_IRRATIONAL_BITS = 64
_STORED = {
    "source": ("from_source", "From the source to a basis that can be moved."),
    "target": ("to_target", "To the target, by a matrix that no argument changes."),
    "source_norms": ("from_orthonormal", "Divides by the norms of the source's members."),
    "target_norms": ("to_orthonormal", "Multiplies by the norms of the target's members."),
}


def multiply(frame: Frame, scheme: Scheme, number_format: FloatFormat | None) -> Function:
    """The format is None for exact arithmetic."""
    quantities = Quantities(frame.problem.reals, number_format, frame.problem.largest.n)
    chain = _Chain(frame, quantities)
    if len(scheme.stages) < 2 and all(isinstance(s, Stored | Reversal) for s in scheme.stages):
        chain.add("copy", "So that the output may be the input.", chain.copied())
    for stage in scheme.stages:
        chain.add(*chain.lowered(stage))
    body: list[Statement] = []
    vector: Expr = frame.input
    for count, function in enumerate(chain.functions[:-1], 1):
        assert function.result
        held = Var(f"stage{count}", function.result.type)
        body.append(held.declare(frame.call(function, vector)))
        vector = held
    body.append(Return(frame.call(chain.functions[-1], vector)))
    doc = "output = M @ input, for arguments that have been checked."
    traits = {"result": frame.output, "inline": all(f.inline for f in chain.functions)}
    return frame.function("multiply", doc, (frame.input,), tuple(body), **traits)


class _Chain:
    """`x` is the next stage's input. A stage that changes the length sets `y` anew."""

    def __init__(self, frame: Frame, quantities: Quantities) -> None:
        self.frame, self.quantities, self.functions = frame, quantities, list[Function]()
        self._resize(frame.columns, frame.most_columns.value)
        self._advance()

    def _resize(self, size: Expr, capacity: int) -> None:
        self.size = size if self.frame.problem.runtime else lift(capacity)
        self.capacity = capacity
        self.y = Var("y", Array(REAL, self.size, capacity))

    def _advance(self) -> None:
        self.x = Var("x", Array(REAL, self.size, self.capacity, writable=False))

    def add(self, name: str, doc: str, body: Block) -> None:
        while name in (function.name for function in self.functions):
            name += "_again"
        # Code without loops is worth copying: its vectors then stay in registers.
        straight = not any(isinstance(statement, For) for statement in body)
        traits = {"result": self.y, "inline": straight}
        self.functions.append(self.frame.function(name, doc, (self.x,), body, **traits))
        self._advance()

    def copied(self) -> Block:
        return (I.over(self.size).do(self.y[I].set(self.x[I])),)

    def lowered(self, stage: Stage) -> tuple[str, str, Block]:
        frame, x, size = self.frame, self.x, self.size
        sums = Sums(frame, self.quantities, x, self.y, size, self.capacity)
        power, problem = frame.m + frame.problem.step * I, frame.problem
        match stage:
            case Stored(purpose=purpose):
                return *_STORED[purpose], tuple(self._stored(stage))
            case Powers():
                return self._powers(stage)
            case Reversal():
                body = I.over(size).do(self.y[I].set(x[size - 1 - I]))
                return "reverse", "The coefficients in the other order.", (body,)
            case stages.Spread():
                self._resize(N + 1, problem.largest.m + problem.step * (self.capacity - 1) + 1)
                if problem.min_degree is None:
                    self._resize(N + 1, problem.degrees[-1] + 1)
                cleared = I.over(self.size).do(self.y[I].set(Fraction()))
                doc = "With a zero for each power that the basis leaves out."
                return "spread", doc, (cleared, I.over(size).do(self.y[power].set(x[I])))
            case stages.Gather():
                self._resize(frame.rows, len(range(problem.largest.m, self.capacity, problem.step)))
                if problem.runtime:
                    self._resize(frame.rows, frame.most_rows.value)
                body = I.over(self.size).do(self.y[I].set(x[power]))
                return "gather", "Without the powers that the basis leaves out.", (body,)
            case stages.Clenshaw():
                return "clenshaw", *sums.clenshaw(stage)
            case stages.BernsteinClenshaw():
                return "clenshaw", *sums.to_bernstein(stage)
            case stages.Subdivision():
                return "subdivide", *sums.subdivision(stage)

    def _powers(self, stage: Powers) -> tuple[str, str, Block]:
        x, y, base, power = self.x, self.y, Var("base", REAL), Var("power", REAL)
        lowest = self.frame.m if stage.from_m else ZERO
        setup = base.declare(self.quantities(stage.base))
        name, doc = "scale", "y[k] = x[k] times a power of the base: the member's own."
        if stage.period:
            name, doc = "scale_derivatives", "Each derivative scales by its own power of the base."
        if isinstance(lowest, Const) and isinstance(self.size, Const):
            exponents = stage.exponents(int(lowest.value), self.capacity)
            if not any(exponents):
                return name, doc, self.copied()
            if max(exponents) <= _STRAIGHT_SIZE >= self.capacity:
                return name, doc, (setup, *_straight_powers(base, exponents, x, y))
        start = [STEP.over(lowest).do(power.update("*", base))] * (lowest != ZERO)
        each: Block = (y[STEP].set(x[STEP] * power),)
        count = self.size
        if stage.period:
            count = lift(stage.period)
            each = (I.over(STEP, self.size, count).do(y[I].set(x[I] * power)),)
        if stage.step:
            each += (power.update("*", base**stage.step),)
        return (
            name,
            doc,
            (setup, power.declare(Fraction(1)), *start, STEP.over(count).do(*each)),
        )

    def _stored(self, stage: Stored) -> Iterator[Statement]:
        table, x, columns = stage.table, self.x, self.size
        blocks = {w: _shortened(m) if table.irrational else m for w, m in table.blocks.items()}
        if not self.frame.problem.runtime:
            self._resize(self.size, len(table.largest))
        if not self.frame.problem.runtime and table.count <= _STRAIGHT_ENTRIES:
            for i, line in enumerate(blocks[table.problem.largest]):
                terms = [value * x[j] for j, value in enumerate(line) if value]
                yield self.y[i].set(total(terms) if terms else lift(Fraction()))
            return
        bands = [_band(row) for block in blocks.values() for row in block]
        name, row = stage.purpose, self._first_row(stage) + I
        doc = "Row by row, from the first entry that is not zero to the last."
        values = Table(
            f"{name}_entries", doc, Array(REAL), [("", band) for _, band in bands if band]
        )
        places = [i for block in blocks.values() for i in range(len(block))]
        if all(
            len(band) == 1 and first == i for (first, band), i in zip(bands, places, strict=True)
        ):
            diagonal = Table.of(f"{name}_diagonal", "The diagonal.", REAL, values.items)
            yield I.over(self.size).do(self.y[I].set(diagonal[row] * x[I]))
            return
        offsets = list(accumulate((len(band) for _, band in bands), initial=0))
        starts = _integers(f"{name}_starts", "Where each row begins, and the last ends.", offsets)
        firsts = _integers(f"{name}_firsts", "The column at which it does.", [f for f, _ in bands])
        first, length, partial = Var("first"), Var("length"), Var("sum", REAL)
        stop = least(length, columns - first) if table.nested else length
        yield I.over(self.size).do(
            first.declare(firsts[row].to(INT)),
            length.declare((starts[row + 1] - starts[row]).to(INT)),
            partial.declare(0),
            J.over(stop).do(partial.add(values[starts[row] + J] * x[first + J])),
            self.y[I].set(partial),
        )

    def _first_row(self, stage: Stored) -> Expr:
        """Of the window's block, among the rows of all blocks."""
        table, width = stage.table, self.frame.problem.degrees[-1] + 1
        if not table.keys:
            return ZERO
        weights = {"n": width if len(table.keys) > 1 else 1, "m": 1}
        rows = accumulate(map(len, table.blocks.values()), initial=0)
        places = (sum(weights[key] * getattr(w, key) for key in table.keys) for w in table.blocks)
        found = dict(zip(places, rows, strict=False))
        listed = [found.get(place, 0) for place in range(max(found) + 1)]
        doc = f"The row at which the matrix for each {' and '.join(table.keys)} begins."
        place = total(weights[key] * {"n": N, "m": M}[key] for key in table.keys)
        return _integers(f"{stage.purpose}_blocks", doc, listed)[place]


def _straight_powers(base: Var, exponents: list[int], x: Var, y: Var) -> Iterator[Statement]:
    """Each power is the product of two that are about half as high, which rounds least."""
    known: dict[int, Expr] = {0: ONE, 1: base}

    def declare(exponent: int) -> Iterator[Statement]:
        if exponent not in known:
            halves = exponent // 2, exponent - exponent // 2
            yield from (statement for half in halves for statement in declare(half))
            known[exponent] = variable = Var(f"base{exponent}", REAL)
            yield variable.declare(known[halves[0]] * known[halves[1]])

    yield from (statement for exponent in exponents for statement in declare(exponent))
    yield from (y[k].set(x[k] * known[exponent]) for k, exponent in enumerate(exponents))


def _band(row: list[Fraction]) -> tuple[int, list[Fraction]]:
    used = [j for j, value in enumerate(row) if value]
    return (used[0], row[used[0] : used[-1] + 1]) if used else (0, [])


def _integers(name: str, doc: str, values: list[int]) -> Table:
    return Table.of(name, doc, integer(16 if max(values) < 2**15 else 32), values)


def _shortened(matrix: Matrix) -> Matrix:
    """Of close approximations, to the bits that results in floating point can show."""

    def rounded(value: Fraction) -> Fraction:
        unit = Fraction(2) ** (binary_exponent(value) - _IRRATIONAL_BITS)
        return round(value / unit) * unit

    return [[value and rounded(value) for value in row] for row in matrix]
