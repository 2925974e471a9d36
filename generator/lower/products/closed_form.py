"""output = M @ input from a closed form whose factors are stored as sequences."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ...code.analysis import free
from ...code.nodes import (
    ONE,
    REAL,
    ZERO,
    Array,
    Assign,
    Block,
    Comment,
    Const,
    Expr,
    For,
    Statement,
    Var,
    Variant,
    least,
    product,
    when,
)
from ...numeric import Format
from ...plan.closed_form import ClosedForm
from ...plan.passes import AreaPass, LinePass, is_weight
from ...summation.terms.linear import Linear
from ..frame import Frame
from ..lanes import LANES, LOAD, VECTOR
from .sequences import FORMS, Factor, factors_of

_I, _J, _K = map(FORMS.variable, "ijk")
_B, _R, _HALF = Var("b"), Var("r"), Var("half")
_REGISTERS = 2
"""The sums of a strip of rows, or of each half of one."""


def from_factors(frame: Frame, closed_form: ClosedForm, number_format: Format, x: Var) -> Block:
    first = closed_form.passes[0]
    fills = isinstance(first, AreaPass) and first.is_whole
    body: list[Statement] = [_I.over(frame.rows).do(frame.output[_I].set(0))] if not fills else []
    each_pass = zip(closed_form.passes, factors_of(closed_form, number_format), strict=True)
    for each, factors in each_pass:
        if isinstance(each, LinePass):
            body += _along_line(frame, each, factors, x)
        else:
            rows = _Rows(frame, each, factors, x, "" if fills and each is first else "+")
            body += when(FORMS.conditions(each.when), rows.block())
    return tuple(body)


def _along_line(frame: Frame, each: LinePass, factors: list[Factor], x: Var) -> Block:
    row, column = map(FORMS.linear, (each.row, each.column))
    term = product([*(factor.at({}) for factor in factors), x[column]])
    add = when(FORMS.conditions(each.when), (frame.output[row].add(term),))
    return (Var(each.line.along).over(frame.rows).do(*add),) if each.line else add


@dataclass(frozen=True)
class _Rows:
    frame: Frame
    each: AreaPass
    factors: list[Factor]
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
        return note, Variant(LANES, tuple(self._in_registers()), (self._plain(),))

    @property
    def _paired(self) -> bool:
        """Whether even and odd rows have their entries in different columns."""
        return self.each.spacing != self.each.step

    def _of(self, *roles: str) -> list[Factor]:
        return [factor for role in roles for factor in self.factors if factor.role == role]

    def _of_row(self, ahead: Linear, weights: bool = False) -> list[Expr]:
        """The factors that a whole row shares: those of its entries, or the weights of its sum."""
        own = (f for f in self._of("degree", "row") if is_weight(f.sequence) == weights)
        return [factor.at({"i": Linear.of("i") + ahead}) for factor in own]

    def _stored(self, ahead: Linear, total: Expr) -> Assign:
        output = self.frame.output[FORMS.linear(Linear.of("i") + ahead)]
        return output.update(self.operator, product([*self._of_row(ahead, weights=True), total]))

    def _over_rows(self, count: Expr, *body: Statement) -> For:
        """The loop over the rows, which takes `count` of them at a time."""
        first, step = FORMS.linear(self.each.first), self.each.step
        return _I.over(first, self.frame.rows if step > 0 else -ONE, step * count).do(*body)

    def _term(self, total: Expr, row: list[Expr], mixed: Callable[[Factor], Expr]) -> Block:
        """total += M[i][j] * input[j]"""
        factors = [(f.name, mixed(f)) for f in self._of("diagonal", "antidiagonal")]
        factors += ((f.name, f.at({})) for f in self._of("column"))
        numbers = [value for _, value in factors if isinstance(value, Const)]
        named = [Var(name, v.type).declare(v) for name, v in factors if not isinstance(v, Const)]
        term = product([*row, *numbers, *(each.variable for each in named), self.x[_J]])
        return (*named, total.add(term))

    def _plain(self) -> For:
        total, row, column = Var("total", REAL), Var("row", REAL), self.each.column
        own = self._of_row(Linear())
        add = self._term(total, [row] if own else [], lambda factor: factor.at({"j": column}))
        return self._over_rows(
            ONE,
            row.declare(product(own)),
            total.declare(0),
            _K.over(FORMS.linear(self.each.columns)).do(_J.declare(FORMS.linear(column)), *add),
            self._stored(Linear(), total),
        )

    def _in_registers(self) -> Iterator[Statement]:
        each, in_half = self.each, _REGISTERS * LANES
        count, ahead = each.halves * _REGISTERS * LANES, Linear.of("r") * each.step
        rows = Var("rows", Array(Array(REAL, LANES), _REGISTERS))
        sums = Var("sums", Array(VECTOR, each.halves * _REGISTERS))
        b, lane = (_R % 2, _R // 2) if self._paired else (_R // LANES, _R % LANES)
        if self._paired and each.halves > 1:
            b, lane = _REGISTERS * (_R // in_half) + b, lane % LANES
        own = self._of_row(ahead)
        gather = rows.declare(), _R.over(count, unroll=32).do(rows[b][lane].set(product(own)))
        left, store = FORMS.linear(each.rows_left), self._stored(ahead, sums[b][lane])
        each_row = _R.over(count, unroll=32 * each.halves)
        stores: Statement = each_row.do(*when([_R < left], (store,)))
        if each.halves > 1:  # without a test for each row, the compiler stores whole registers
            stores = (left >= count).then(each_row.do(store)).otherwise(stores)
        yield Comment(
            "A lane for each row"
            + (", with even and odd rows in registers of their own" if self._paired else "")
            + ". Where a row has no entry in a column, its lane reads a zero."
        )
        yield self._over_rows(
            count,
            *(gather if own else ()),
            sums.declare(0),
            *self._all_columns([LOAD(rows[_B])] if own else [], sums),
            *(self._last_column(sums) if self._has_last_column else ()),
            stores,
        )

    @property
    def _has_last_column(self) -> bool:
        """Whether a column that only the even rows have is taken after the loop, and not in it."""
        return self._paired and self.each.halves > 1

    @property
    def _looped_columns(self) -> Expr:
        odd = {"i": Linear.of("i") + self.each.step} if self._has_last_column else {}
        return FORMS.linear(self.each.columns.subs(odd))

    def _last_column(self, sums: Var) -> Block:
        each = self.each

        def loaded(factor: Factor) -> Expr:
            place = factor.place.subs({"j": each.column})
            return factor.in_lanes(place, self._direction(factor), _HALF * LANES)

        add = _HALF.over(2, unroll=2).do(*self._term(sums[_REGISTERS * _HALF], [], loaded))
        body = _K.declare(self._looped_columns), _J.declare(FORMS.linear(each.column)), add
        has_more = FORMS.linear(each.columns) > self._looped_columns
        return Comment("The even rows may have one column more."), has_more.then(*body)

    def _direction(self, factor: Factor) -> int:
        """Whether its place rises or falls from a lane to the next."""
        return int(factor.place.coefficient("i") * self.each.spacing)

    def _all_columns(self, rows: list[Expr], sums: Var) -> Block:
        """The terms of a strip. Its second half, if it has one, begins in a later column."""
        columns = self._looped_columns
        before, column = self._one_column(rows, sums, ZERO, 0)
        delay = self.each.delay * LANES
        early = _K.over(least(delay, columns)).do(*column)
        if self.each.halves == 1:
            others = [factor for factor in self.factors if not self._only_marks_start(factor)]
            if len(others) == len(self.factors):
                return *before, _K.over(columns).do(*column)
            _, later = replace(self, factors=others)._one_column(rows, sums, ZERO, 0)
            note = Comment("From here on every row has an entry.")
            return *before, early, note, _K.over(delay, columns).do(*later)
        later, _ = self._one_column(rows, sums, ONE, self.each.delay)
        _, either = self._one_column(rows, sums, _HALF, self.each.delay)
        both = _K.over(delay, columns).do(_HALF.over(2, unroll=2).do(*either))
        return (
            *before,
            Comment("The second half of the rows has no entries in the first columns."),
            early,
            *(when([columns > delay], (*later, both)) if later else (both,)),
        )

    def _only_marks_start(self, factor: Factor) -> bool:
        """Whether it is 1 in every lane, once the last row of a strip has begun."""
        if factor.table is not None or not factor.place.names >= {"i", "j"}:
            return False
        rises = factor.place.coefficient("j") * self.each.stride > 0
        return rises and factor.reach.start >= 0 and self.each.delay > 0

    def _one_column(
        self, rows: list[Expr], sums: Var, half: Expr, first: int
    ) -> tuple[Block, Block]:
        """What a half of the strip does before k = first * LANES, and then for each k."""
        each, b, paired = self.each, Linear.of("b"), self._paired
        row = {"i": Linear.of("i") + b * (each.step if paired else 0)}
        column, low = each.column.subs(row), _REGISTERS * half
        further = half * LANES if paired else (low + _B) * LANES
        before: list[Statement] = []
        moves: list[Statement] = []

        def loaded(factor: Factor) -> Expr:
            place = factor.place.subs(row | {"j": column})
            direction = self._direction(factor)
            in_step = place.coefficient("b") == place.coefficient("k") == direction
            if not paired or not in_step or not each.rows.implies(each.columns - 1):
                return factor.in_lanes(place, direction, further)
            pair = Var(f"{factor.name}_pair", sums.type)
            start = place.subs({"b": Linear(), "k": Linear()})
            if half == ZERO:
                before.append(pair.declare())
            before.append(
                pair[low + 1].set(factor.in_lanes(start, direction, (half + first) * LANES))
            )
            note = "The numbers that the odd rows used for the last column serve the even rows now."
            following = factor.in_lanes(place.subs({"b": Linear.of(1)}), direction, further)
            moves.extend((Comment(note), pair[low].set(pair[low + 1])))
            moves.append(pair[low + 1].set(following))
            return pair[low + _B]

        *factors, add = self._term(sums[low + _B], rows, loaded)
        j, own = _J.declare(FORMS.linear(column)), {"b", "j"} if paired else {"b"}
        shared = [factor for factor in factors if not free([factor]) & own]
        apart: Block = (*(factor for factor in factors if factor not in shared), add)
        both = _B.over(_REGISTERS, unroll=2)
        if not paired:
            return (), (j, *shared, both.do(*apart))
        if not self._has_last_column:
            exists = _B.eq(0) | (_J < self.frame.columns if each.stride > 0 else _J >= 0)
            apart = when([exists], apart)
        return tuple(before), (*shared, *moves, both.do(j, *apart))
