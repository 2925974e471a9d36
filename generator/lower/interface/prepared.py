"""`prepare` and `apply`: the matrix once into a plan, in panels of rows, and products with that.

A panel is two registers high, or two rows in plain code. Its entries lie column after column, so
`apply` reads the plan from front to back. Two sets of sums take the columns in turn.
"""

from collections.abc import Iterator
from functools import cached_property

from ...code.nodes import (
    INT,
    ONE,
    REAL,
    SIZE,
    Array,
    Assign,
    Block,
    Call,
    Comment,
    Constant,
    Expr,
    For,
    Function,
    If,
    Record,
    Refuse,
    Return,
    Statement,
    Type,
    Var,
    Variant,
    integer,
    least,
    select,
    when,
)
from ...numeric import Format
from ...plan.module import Pairing, Prepared
from ..frame import COUNT, LENGTH, Frame, J
from ..lanes import lanes, register, registers
from ..products.bodies import each_of_batch, safe_input
from .conventions import NULL, Convention, Routine, overlap_rule, same

_WIDEST = 64
_COLUMN = integer(16)
_TOP, _AT, _P, _R = Var("top"), Var("at", SIZE), Var("p"), Var("r")
_FIRST, _STOP, _LANE = Var("first"), Var("stop"), Var("lane")


class Panels:
    def __init__(self, frame: Frame, prepared: Prepared, number_format: Format) -> None:
        self.frame, self.pairing, self.lanes = frame, prepared.pairing, lanes(_WIDEST)
        rows, columns = frame.most_rows.value, frame.most_columns.value
        most = 8 * _WIDEST // number_format.bits
        self.blocks = 1 if rows <= most else 2
        self.shared = self.pairing in (Pairing.PARITY, Pairing.COLUMNS)
        padded = rows + -rows % (self.blocks * most)
        doc = "The entries that a plan has room for. Its rows are padded to fill the widest panel."
        room = Constant("PLAN_ENTRIES", padded * columns, doc=doc)
        members = (
            Var("entries", Array(REAL, room)),
            *(Var(name, Array(_COLUMN, (frame.most_rows + 1) // 2)) for name in ("first", "stop")),
            *(Var(name, _COLUMN) for name in ("size", "height")),
        )
        doc = "M for one set of arguments. It holds no pointers, and its fields are private."
        self.plan = Var("plan", Record("plan", fields=members, doc=doc, public=True))
        self.ready = Var(
            "plan", Record("plan", fields=members, doc=doc, public=True, writable=False)
        )
        self.kept = (frame.rows + 1) // 2 if self.pairing is Pairing.ROWS else frame.rows
        body = (Variant(self.lanes, (Return(self.blocks * self.lanes),), (Return(2),)),)
        self.height = Function(
            "height", "The number of rows in a panel.", (), body, Var("rows"), inline=True
        )

    def _each_panel(self, height: Expr, *body: Statement) -> For:
        return _P.over((self.kept + height - 1) // height).do(_TOP.declare(_P * height), *body)

    def _pack(self) -> Function:
        frame, plan, height = self.frame, self.plan, Var("height")
        entries, columns = plan.member("entries"), frame.columns
        row = Array(REAL, frame.most_columns)
        special, panel = (Var("panel", Array(row, h)) for h in (self.blocks * self.lanes, 2))
        read = select(_TOP + _R < frame.rows, entries[frame.start_of(_TOP + _R) + J], 0)
        copy: Block = (panel[_R][J].set(read),)
        kept: Expr = panel[_R][J]
        if self.pairing is Pairing.COLUMNS:
            before: Block = ()
            after, stored = before, J.over((columns + 1) // 2)
        else:
            first = _FIRST.set(least(_FIRST, J - J % 2))
            copy += (kept.ne(0).then(first, _STOP.set(select(J < _STOP, _STOP, J + 1))),)
            before = _FIRST.declare(columns), _STOP.declare(0)
            after = tuple(plan.member(v.name)[_P].set(v.to(_COLUMN)) for v in (_FIRST, _STOP))
            stored = J.over(_FIRST, _STOP, 2 if self.shared else 1)
        if self.pairing is Pairing.PARITY:
            kept = select(J + _R % 2 < _STOP, panel[_R][J + _R % 2], 0)
        write = _R.over(height).do(entries[_AT].set(kept), _AT.add(1))
        each = (
            *before,
            _R.over(height).do(J.over(columns).do(*copy)),
            *after,
            stored.do(write),
        )
        body = (
            height.declare(self.height()),
            Variant(self.lanes, (special.declare(0),), (panel.declare(0),)),
            _AT.declare(0),
            self._each_panel(height, *each),
            plan.member("size").set(columns.to(_COLUMN)),
            plan.member("height").set(height.to(_COLUMN)),
        )
        doc = (
            "Rearranges M in place, from rows into panels of `height` rows. A panel is stored "
            "column by column, without the columns of zeros at its ends. Its rows are copied out "
            "first, and it takes no more room than they did, so it cannot overwrite a later row."
        )
        return frame.function("pack", doc, (plan,), body)

    def _product(self, kind: Type, width: Expr, blocks: int, x: Var) -> Block:
        plan, columns = self.ready, self.frame.columns
        entry = Var("entry", Array(kind, writable=False))
        even, odd = (Var(name, Array(kind, blocks)) for name in ("even", "odd"))

        def add(sums: Var, j: Expr, offset: int = 0) -> Iterator[Assign]:
            return (sums[b].add(entry[offset + b] * x[j]) for b in range(blocks))

        def lone(count: Expr, j: Expr) -> If:
            return (count % 2).ne(0).then(*add(even, j), entry.add(blocks))

        other = columns - 1 - J if self.pairing is Pairing.COLUMNS else J + 1
        offset = 0 if self.shared else blocks
        pair = (*add(even, J), *add(odd, other, offset), entry.add(offset + blocks))
        if self.pairing is Pairing.COLUMNS:
            sums: Block = J.over(columns // 2).do(*pair), lone(columns, columns // 2)
        else:
            pairs = J.over(plan.member("first")[_P], _STOP - 1, 2).do(*pair)
            sums = _STOP.declare(plan.member("stop")[_P]), pairs, lone(_STOP, _STOP - 1)
        entries, store = (
            plan.member("entries"),
            self._store_row if kind == REAL else self._store_register,
        )
        stores = (s for b in range(blocks) for s in store(even[b], odd[b], b))
        cleared = even.declare(0), odd.declare(0)
        return (
            entry.declare(entries if kind == REAL else entries.to(entry.type)),
            self._each_panel(blocks * width, *cleared, *sums, *stores),
        )

    def _outputs(self, even: Expr, odd: Expr) -> tuple[Expr, Expr]:
        """The outputs of an even and an odd row, from the sums of even and of odd columns."""
        if self.pairing is Pairing.PARITY:
            return even, odd
        return even + odd, even - odd if self.pairing is Pairing.COLUMNS else even + odd

    def _written(self, i: Expr, value: Expr, mirrored: Expr) -> Block:
        output, rows = self.frame.output, self.frame.rows
        reflected = [output[rows - 1 - i].set(mirrored)] if self.pairing is Pairing.ROWS else []
        return (output[i].set(value), *reflected)

    def _store_row(self, even: Expr, odd: Expr, row: int) -> Block:
        written = self._written(_TOP + row, self._outputs(even, odd)[row], even - odd)
        return when([_TOP + row < self.frame.rows], written) if row else written

    def _store_register(self, even: Expr, odd: Expr, block: int) -> Block:
        top = _TOP + block * self.lanes
        store = self.frame.output.set(self._store(top, even, odd))
        return when([top < self.frame.rows], (store,)) if block else (store,)

    @cached_property
    def _store(self) -> Function:
        frame, width, vector = self.frame, self.lanes, register(self.lanes)
        even, odd, result, other = (Var(n, vector) for n in ("even", "odd", "result", "other"))
        on_even, on_odd = self._outputs(even, odd)
        body: list[Statement] = [result.declare(on_even)]
        whole: list[Statement] = [registers(frame.output.part(_TOP, width), vector)[0].set(result)]
        if self.shared:
            blend = _LANE.over(1, width, 2, unroll=8).do(result[_LANE].set(other[_LANE]))
            body += other.declare(on_odd), blend
        if self.pairing is Pairing.ROWS:
            mirrored = frame.output[frame.rows - 1 - _TOP - _LANE].set(other[_LANE])
            body.append(other.declare(even - odd))
            whole.append(_LANE.over(width, unroll=16).do(mirrored))
        single = (_TOP + _LANE < frame.rows).then(
            *self._written(_TOP + _LANE, result[_LANE], other[_LANE])
        )
        rest = _LANE.over(width, unroll=16).do(single)
        body.append((_TOP + width <= frame.rows).then(*whole).otherwise(rest))
        doc = "The outputs from `top` on, from the two sums. Rows past the last were padding."
        own = (_TOP, even, odd)
        return frame.function("store", doc, own, tuple(body), result=frame.output, inline=True)

    def _apply(self) -> Function:
        frame, plan, (x, copy) = self.frame, self.ready, safe_input(self.frame)
        special = self._product(register(self.lanes), self.lanes, self.blocks, x)
        body = (*copy, Variant(self.lanes, special, self._product(REAL, ONE, 2, x)))
        doc = f"output = M @ input, panel by panel. {self.pairing.value}"
        own, result = (plan, frame.input), frame.output
        product = frame.function("by_panels", doc, own, body, result=result, inline=True)
        vectors = (plan, frame.input, frame.output)
        checks: list[Statement] = [Refuse(same(v, NULL)) for v in vectors]
        if not frame.in_place:
            checks.append(Refuse(same(frame.input, frame.output)))
        checks += (
            Comment("A plan that is zeroed, or was prepared by another build, has another height."),
            Refuse(plan.member("height").to(INT).ne(self.height())),
            *([LENGTH.declare(plan.member("size"))] if frame.window else []),
        )
        doc = (
            "output = M @ input with the plan's M, for `count` vectors that lie back to back. "
            f"{overlap_rule(frame)} A plan may be shared between threads."
        )
        body = (*checks, each_of_batch(frame, product))
        return Function("apply", doc, (plan, COUNT, frame.input), body, result, public=True)

    def functions(self, convention: Convention, matrix: Function) -> list[Function]:
        filled = Call(matrix, (*matrix.parameters, self.plan.member("entries")), INT)
        body = (Refuse(filled.ne(0)), self._pack()())
        doc = "Computes M once, for any number of calls of apply."
        return [convention.function(Routine("prepare", doc, (), self.plan, body)), self._apply()]
