"""output = M @ input from a closed form whose factors are stored as sequences."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...code.analysis import free
from ...code.nodes import (
    ONE,
    REAL,
    SIZE,
    Array,
    Block,
    Comment,
    Const,
    Constant,
    Expr,
    Fixed,
    For,
    Function,
    Return,
    Statement,
    Table,
    Type,
    Value,
    Var,
    Variant,
    product,
    when,
)
from ...derive.formula.sequences import Sequence, T
from ...numeric import to_fraction
from ...plan.closed_form import ClosedForm
from ...plan.passes import AreaPass, LinePass
from ...summation.notation import plain
from ...summation.terms.linear import Linear
from ...summation.terms.region import Region
from ...summation.writing import Writer
from ..forms import Forms
from ..frame import Frame
from ..stored_matrix import lanes
from .vector_registers import register, registers

_FORMS = Forms(Type("ptrdiff_t"))
"""Positions as wide as an address spare a 64-bit processor a quarter of the time at degree 7."""
_I, _J, _K = map(_FORMS.variable, "ijk")
_B, _R = Var("b"), Var("r")
_LANES = lanes(64)
_VECTOR = register(_LANES)
_SPARE = Constant("SPARE", 0, Fixed("vector:spare", (_LANES,), early=True), SIZE)
_REGISTERS = 2
"""Two sums at a time hide the latency of an addition; more only slow the small sizes."""

_FIRST = Var("first", Array(REAL, writable=False))
_LOAD = Function(
    "load",
    "The numbers from this one on, one a lane.",
    (_FIRST,),
    (Return(registers(_FIRST, _VECTOR, writable=False)[0]),),
    Var("numbers", _VECTOR),
    inline=True,
)


@dataclass(frozen=True)
class _Stored:
    """A sequence as a table, or as a number if it has one place."""

    name: str
    numbers: Table | Const
    place: Linear

    def at(self, values: dict[str, Linear]) -> Expr:
        if isinstance(self.numbers, Const):
            return self.numbers
        return self.numbers[_FORMS.linear(self.place.subs(values))]


def from_factors(frame: Frame, closed_form: ClosedForm, x: Var) -> Block:
    names: Counter[str] = Counter()
    first = closed_form.passes[0]
    fills = isinstance(first, AreaPass) and first.is_whole
    body: list[Statement] = [_I.over(frame.rows).do(frame.output[_I].set(0))] if not fills else []
    for each in closed_form.passes:
        factors = [_stored(sequence, each, names) for sequence in each.part.sequences]
        if isinstance(each, LinePass):
            body += _along_line(frame, each, factors, x)
        else:
            rows = _Rows(frame, each, factors, x, "" if fills and each is first else "+")
            body += when(_FORMS.conditions(each.when), rows.block())
    return tuple(body)


def _role(index: Linear) -> str:
    i, j = index.coefficient("i"), index.coefficient("j")
    if i and j:
        return "diagonal" if i * j < 0 else "antidiagonal"
    return "row" if i else "column" if j else "degree"


def _stored(sequence: Sequence, each: LinePass | AreaPass, names: Counter[str]) -> _Stored:
    """A sequence as a table, in the rows' order, so that a register's lanes lie together."""
    index, values = sequence.index, list(map(to_fraction, sequence.values))
    if not index.terms:
        return _Stored("", Const(values[0], REAL), index)
    places, change = range(sequence.length), Fraction(0)
    if isinstance(each, AreaPass):
        places, change = each.reach(index), index.coefficient("i") * each.step
    places = places[::-1] if change < 0 else places
    place = (index - places[0]) * places.step
    numbers = [values[t] if 0 <= t < len(values) else Fraction(0) for t in places]
    names[role := _role(index)] += 1
    name, capacity = f"{role}{names[role] if names[role] > 1 else ''}", None
    if change and isinstance(each, AreaPass) and each.fits_registers:
        doc = f"The numbers in by_{name}, before any spare zeros."
        length = Constant(f"BY_{name.upper()}_SIZE", len(numbers), type=SIZE, doc=doc)
        capacity = length + math.ceil(abs(change)) * _SPARE
    doc = _described(sequence, places)
    table = Table(f"by_{name}", doc, Array(REAL, capacity, writable=False), [("", numbers)])
    return _Stored(name, table, place)


def _described(sequence: Sequence, places: range) -> str:
    low, writer = min(places), Writer()
    term = writer.term(sequence.term.subs({"t": T + low}), Region().where(T + low))
    value = ", ".join([plain(term), *(extra.meaning for extra in sequence.extras)])
    span = f"from 0 to {len(places) - 1}" if places.step > 0 else f"from {len(places) - 1} to 0"
    zeros = " It is zero where M has no such entry." if len(places) > sequence.length else ""
    return f"For t = {plain(writer.factor(sequence.index - low))}, {span}: {value}.{zeros}"


def _along_line(frame: Frame, each: LinePass, factors: list[_Stored], x: Var) -> Block:
    row, column = map(_FORMS.linear, (each.row, each.column))
    term = product([*(factor.at({}) for factor in factors), x[column]])
    add = when(_FORMS.conditions(each.when), (frame.output[row].add(term),))
    return (Var(each.line.along).over(frame.rows).do(*add),) if each.line else add


@dataclass(frozen=True)
class _Rows:
    frame: Frame
    each: AreaPass
    factors: list[_Stored]
    x: Var
    operator: str
    """How a row's sum reaches the output."""

    def block(self) -> Block:
        note = Comment(
            "M[i][j] is the product of the sequences. It is formed before it meets the input, so "
            "that their scaling cannot make an input overflow or underflow."
        )
        if not self.each.fits_registers:
            return note, self._plain()
        return note, Variant(_LANES, tuple(self._in_registers()), (self._plain(),))

    def _of(self, *roles: str) -> list[_Stored]:
        return [factor for role in roles for factor in self.factors if _role(factor.place) == role]

    def _of_row(self, ahead: Linear) -> list[Expr]:
        return [factor.at({"i": Linear.of("i") + ahead}) for factor in self._of("degree", "row")]

    def _over_rows(self, count: Expr, *body: Statement) -> For:
        """The loop over the rows, which takes `count` of them at a time."""
        first, step = _FORMS.linear(self.each.first), self.each.step
        return _I.over(first, self.frame.rows if step > 0 else -ONE, step * count).do(*body)

    def _over_columns(self, *body: Statement) -> For:
        return _K.over(_FORMS.linear(self.each.columns)).do(*body)

    def _term(self, total: Expr, row: list[Expr], mixed: Callable[[_Stored], Expr]) -> Block:
        """total += M[i][j] * input[j]"""
        factors = [(f.name, mixed(f)) for f in self._of("diagonal", "antidiagonal")]
        factors += ((f.name, f.at({})) for f in self._of("column"))
        named = [Var(name, value.type).declare(value) for name, value in factors]
        term = product([*row, *(each.variable for each in named), self.x[_J]])
        return (*named, total.add(term))

    def _plain(self) -> For:
        total, row, column = Var("total", REAL), Var("row", REAL), self.each.column
        own = self._of_row(Linear())
        add = self._term(total, [row] if own else [], lambda factor: factor.at({"j": column}))
        return self._over_rows(
            ONE,
            row.declare(product(own)),
            total.declare(0),
            self._over_columns(_J.declare(_FORMS.linear(column)), *add),
            self.frame.output[_I].update(self.operator, total),
        )

    def _in_registers(self) -> Iterator[Statement]:
        each, frame, count = self.each, self.frame, _REGISTERS * _LANES
        rows = Var("rows", Array(Array(REAL, _LANES), _REGISTERS))
        sums = Var("sums", Array(_VECTOR, _REGISTERS))
        ahead, paired = Linear.of("r") * each.step, each.spacing != each.step
        b, lane = (_R % 2, _R // 2) if paired else (_R // _LANES, _R % _LANES)
        own = self._of_row(ahead)
        gather = rows.declare(), _R.over(count, unroll=32).do(rows[b][lane].set(product(own)))
        left = _FORMS.linear(each.rows_left)
        store = frame.output[_FORMS.linear(Linear.of("i") + ahead)].update(
            self.operator, sums[b][lane]
        )
        yield Comment(
            "A lane for each row"
            + (", with even and odd rows in registers of their own" if paired else "")
            + ". Where a row has no entry in a column, its lane reads a zero."
        )
        yield self._over_rows(
            count,
            *(gather if own else ()),
            sums.declare(0),
            *self._add([_LOAD(rows[_B])] if own else [], sums[_B], paired),
            _R.over(count, unroll=32).do(*when([_R < left], (store,))),
        )

    def _add(self, rows: list[Expr], total: Expr, paired: bool) -> Block:
        """The terms of all columns, for each register."""
        each, b, k = self.each, Linear.of("b"), Linear.of("k")
        row = {"i": Linear.of("i") + b * (each.step if paired else 0)}
        column = each.column.subs(row)
        before: list[Statement] = []
        moves: list[Statement] = []

        def load(factor: _Stored, place: Linear, further: Value = 0) -> Expr:
            return _LOAD(factor.numbers.part(_FORMS.linear(place) + further, _LANES))

        def loaded(factor: _Stored) -> Expr:
            place = factor.place.subs(row | {"j": column})
            if not paired:
                return load(factor, place, _B * _LANES)
            in_step = place.coefficient("b") == place.coefficient("k") == 1
            if not in_step or not each.rows.implies(each.columns - 1):
                return load(factor, place)
            pair = Var(f"{factor.name}_pair", Array(_VECTOR, _REGISTERS))
            note = Comment(
                "The numbers that the odd rows used for the last column serve the even rows now."
            )
            before.extend((pair.declare(), pair[1].set(load(factor, place - b - k))))
            moves.extend((note, pair[0].set(pair[1])))
            moves.append(pair[1].set(load(factor, place - b + 1)))
            return pair[_B]

        *factors, add = self._term(total, rows, loaded)
        j, own = _J.declare(_FORMS.linear(column)), {"b", "j"} if paired else {"b"}
        shared = [factor for factor in factors if not free([factor]) & own]
        apart = (*(factor for factor in factors if factor not in shared), add)
        if not paired:
            return (self._over_columns(j, *shared, _B.over(_REGISTERS, unroll=2).do(*apart)),)
        exists = _B.eq(0) | (_J < self.frame.columns if each.stride > 0 else _J >= 0)
        both = _B.over(_REGISTERS, unroll=2).do(j, *when([exists], apart))
        return *before, self._over_columns(*shared, *moves, both)
