"""`prepare` and `apply`: the matrix once into a plan, in panels of rows, and products with that.

A panel's entries lie column after column, so `apply` reads the plan from front to back.
"""

from ...code.nodes import (
    INT,
    REAL,
    Array,
    Block,
    Call,
    Comment,
    Constant,
    Expr,
    Function,
    Record,
    Refuse,
    Return,
    Statement,
    Var,
    Variant,
    integer,
    least,
    select,
)
from ...numeric import Format
from ...plan.layouts import Pairing, most_lanes
from ...plan.module import Prepared
from ..frame import COUNT, LENGTH, Frame, J
from ..lanes import LANES
from ..products.bodies import each_of_batch, safe_input
from ..products.panels import AT, PANEL, STOP, TOP, Columns, PanelProduct, each_panel, kept_rows
from .conventions import NULL, Convention, Routine, overlap_rule, same

_COLUMN = integer(16)
_R, _FIRST = Var("r"), Var("first")


class PreparedCode:
    def __init__(self, frame: Frame, prepared: Prepared, number_format: Format) -> None:
        self.frame, self.pairing = frame, prepared.pairing
        rows, columns = frame.most_rows.value, frame.most_columns.value
        most = most_lanes(number_format)
        self.blocks = 1 if rows <= most else 2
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
        body = (Variant(LANES, (Return(self.blocks * LANES),), (Return(2),)),)
        self.height = Function(
            "height", "The number of rows in a panel.", (), body, Var("rows"), inline=True
        )

    def _pack(self) -> Function:
        frame, plan, height = self.frame, self.plan, Var("height")
        entries, columns = plan.member("entries"), frame.columns
        row = Array(REAL, frame.most_columns)
        special, panel = (Var("panel", Array(row, h)) for h in (self.blocks * LANES, 2))
        read = select(TOP + _R < frame.rows, entries[frame.start_of(TOP + _R) + J], 0)
        copy: Block = (panel[_R][J].set(read),)
        kept: Expr = panel[_R][J]
        if self.pairing is Pairing.COLUMNS:
            before: Block = ()
            after, stored = before, J.over((columns + 1) // 2)
        else:
            first = _FIRST.set(least(_FIRST, J - J % 2))
            copy += (kept.ne(0).then(first, STOP.set(select(J < STOP, STOP, J + 1))),)
            before = _FIRST.declare(columns), STOP.declare(0)
            after = tuple(plan.member(v.name)[PANEL].set(v.to(_COLUMN)) for v in (_FIRST, STOP))
            stored = J.over(_FIRST, STOP, 2 if self.pairing.shares_columns else 1)
        if self.pairing is Pairing.PARITY:
            kept = select(J + _R % 2 < STOP, panel[_R][J + _R % 2], 0)
        write = _R.over(height).do(entries[AT].set(kept), AT.add(1))
        each = (
            *before,
            _R.over(height).do(J.over(columns).do(*copy)),
            *after,
            stored.do(write),
        )
        body = (
            height.declare(self.height()),
            Variant(LANES, (special.declare(0),), (panel.declare(0),)),
            AT.declare(0),
            each_panel(kept_rows(self.pairing, frame.rows), height, *each),
            plan.member("size").set(columns.to(_COLUMN)),
            plan.member("height").set(height.to(_COLUMN)),
        )
        doc = (
            "Rearranges M in place, from rows into panels of `height` rows. A panel is stored "
            "column by column, without the columns of zeros at its ends. Its rows are copied out "
            "first, and it takes no more room than they did, so it cannot overwrite a later row."
        )
        return frame.function("pack", doc, (plan,), body)

    def _apply(self) -> Function:
        frame, plan, (x, copy) = self.frame, self.ready, safe_input(self.frame)
        entries, first, stop = map(plan.member, ("entries", "first", "stop"))

        def columns(height: Expr) -> Columns:
            return Columns(entries, height, first[PANEL], stop[PANEL])

        panels = PanelProduct(frame, self.pairing, x, frame.output, columns)
        body = (*copy, Variant(LANES, panels.in_registers(self.blocks), panels.plain()))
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
