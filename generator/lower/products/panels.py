"""y = M x in panels of rows, at a length that need not be known before run time.

A panel is a few vector registers high, or two rows in plain code. Its sums stay in registers while
the columns go by. The entries are those of a packed table, or of a plan that `prepare` has filled.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ...code.analysis import length_of
from ...code.nodes import (
    ONE,
    REAL,
    SIZE,
    ZERO,
    Array,
    Assign,
    Block,
    Comment,
    Expr,
    For,
    Function,
    If,
    Statement,
    Var,
    Variant,
    least,
    when,
)
from ...plan.layouts import Pairing
from ..frame import Frame, J
from ..lanes import LANE, LANES, LOAD, VECTOR, registers
from ..packed_matrix import PackedMatrix
from ..straight_line import StraightLine

TOP, AT, PANEL = Var("top"), Var("at", SIZE), Var("p")
STOP = Var("stop")
_PLAIN_ROWS = 2


@dataclass(frozen=True)
class Columns:
    """Where the entries of the panel that begins in row `TOP` lie."""

    numbers: Expr
    stride: Expr
    """The distance between its stored columns."""
    first: Expr
    stop: Expr
    """It has only zeros before the column `first`, which is even, and from this one on."""
    start: Expr | None = None
    """The place of its first entry. None if it follows the panel before it."""


def each_panel(kept: Expr, height: Expr, *body: Statement) -> For:
    return PANEL.over((kept + height - 1) // height).do(TOP.declare(PANEL * height), *body)


def kept_rows(pairing: Pairing, rows: Expr) -> Expr:
    return (rows + 1) // 2 if pairing is Pairing.ROWS else rows


@dataclass(frozen=True)
class PanelProduct:
    frame: Frame
    pairing: Pairing
    x: Var
    y: Var
    columns: Callable[[Expr], Columns]
    """Given the height of a panel."""
    name: str = ""
    """That of the factor, if it is one of a product."""

    def in_registers(self, blocks: int) -> Block:
        return self._product(True, blocks)

    def plain(self) -> Block:
        return self._product(False, _PLAIN_ROWS)

    @property
    def _kept(self) -> Expr:
        return kept_rows(self.pairing, length_of(self.y))

    def _product(self, wide: bool, blocks: int) -> Block:
        pairing, count, width = self.pairing, length_of(self.x), LANES if wide else ONE
        columns, kind = self.columns(blocks * width), Array(VECTOR if wide else REAL, blocks)
        even, odd = Var("sums" if pairing is Pairing.NONE else "even", kind), Var("odd", kind)

        def term(b: int, sums: Var, j: Expr, further: Expr) -> Assign:
            numbers, place = columns.numbers, AT + further + b * width
            entry = LOAD(numbers.part(place, LANES)) if wide else numbers[place]
            return sums[b].add(entry * self.x[j])

        def add(*taken: tuple[Var, Expr, Expr]) -> Block:
            """The terms of some columns: each has its sums, its j, and its distance from `AT`."""
            first, second = (
                tuple(term(b, *each) for each in taken for b in half if is_needed(b, each[0]))
                for half in (range(blocks)[:2], range(2, blocks))
            )
            return *first, *(when([TOP + 2 * width < self._kept], second) if second else ())

        def is_needed(b: int, sums: Var) -> bool:
            return wide or pairing is not Pairing.PARITY or (sums is odd) == b % 2

        def lone(stop: Expr, j: Expr) -> If:
            following = [AT.add(columns.stride)] if columns.start is None else []
            return (stop % 2).ne(0).then(*add((even, j, ZERO)), *following)

        other = count - 1 - J if pairing is Pairing.COLUMNS else J + 1
        further = ZERO if pairing.shares_columns else columns.stride
        step = columns.stride if pairing.shares_columns else 2 * columns.stride
        pair = (*add((even, J, ZERO), (odd, other, further)), AT.add(step))
        stop = columns.stop if columns.stop == count else STOP
        sums: Block
        if pairing is Pairing.NONE:
            sums = (J.over(columns.first, stop).do(*add((even, J, ZERO)), AT.add(columns.stride)),)
        elif pairing is Pairing.COLUMNS:
            sums = J.over(count // 2).do(*pair), lone(count, count // 2)
        else:
            sums = J.over(columns.first, stop - 1, 2).do(*pair), lone(stop, stop - 1)
        store = self._store_register if wide else self._store_row
        stores = (s for b in range(blocks) for s in store(even[b], odd[b], b))
        each = even.declare(0), odd.declare(0), STOP.declare(columns.stop), *sums, *stores
        if columns.start is None:
            return AT.declare(0), each_panel(self._kept, blocks * width, *each)
        return (TOP.over(0, self._kept, blocks * width).do(AT.declare(columns.start), *each),)

    def _outputs(self, even: Expr, odd: Expr) -> tuple[Expr, Expr]:
        """The outputs of an even and an odd row, from the sums of even and of odd columns."""
        if self.pairing is Pairing.NONE:
            return even, even
        if self.pairing is Pairing.PARITY:
            return even, odd
        return even + odd, even - odd if self.pairing is Pairing.COLUMNS else even + odd

    def _written(self, i: Expr, value: Expr, mirrored: Expr) -> Block:
        last = length_of(self.y) - 1
        reflected = [self.y[last - i].set(mirrored)] if self.pairing is Pairing.ROWS else []
        return (self.y[i].set(value), *reflected)

    def _store_row(self, even: Expr, odd: Expr, row: int) -> Block:
        written = self._written(TOP + row, self._outputs(even, odd)[row], even - odd)
        return when([TOP + row < self._kept], written) if row else written

    def _store_register(self, even: Expr, odd: Expr, block: int) -> Block:
        top, sums = TOP + block * LANES, (even,) if self.pairing is Pairing.NONE else (even, odd)
        store = self.y.set(self.frame.call(self._store, top, *sums))
        return when([top < self._kept], (store,)) if block else (store,)

    @cached_property
    def _store(self) -> Function:
        y, pairing = self.y, self.pairing
        even, odd, result, other = (Var(n, VECTOR) for n in ("even", "odd", "result", "other"))
        own: tuple[Var, ...] = (TOP, result)
        body: list[Statement] = []
        doc = "The outputs from `top` on. Lanes past the last row are dropped."
        if pairing is not Pairing.NONE:
            on_even, on_odd = self._outputs(even, odd)
            own, body = (TOP, even, odd), [result.declare(on_even)]
            if pairing.shares_columns:
                blend = LANE.over(1, LANES, 2, unroll=8).do(result[LANE].set(other[LANE]))
                body += other.declare(on_odd), blend
        whole: list[Statement] = [registers(y.part(TOP, LANES), VECTOR)[0].set(result)]
        if pairing is Pairing.ROWS:
            mirrored = y[length_of(y) - 1 - TOP - LANE].set(other[LANE])
            body.append(other.declare(even - odd))
            whole.append(LANE.over(LANES, unroll=16).do(mirrored))
        single = (TOP + LANE < self._kept).then(
            *self._written(TOP + LANE, result[LANE], other[LANE])
        )
        rest = LANE.over(LANES, unroll=16).do(single)
        body.append((TOP + LANES <= self._kept).then(*whole).otherwise(rest))
        name = f"{self.name}_store" if self.name else "store"
        doc = f"For {self.name}: {doc}" if self.name else doc
        return self.frame.function(name, doc, own, tuple(body), result=y, inline=True)


def over_packed(packed: PackedMatrix, x: Var, y: Var, plain: Block = ()) -> Block:
    """y = M x from a packed table. `plain` may be other code for processors without registers."""
    pairing, shape, count = packed.pairing, packed.packing.shape, length_of(x)
    names = StraightLine(SIZE)
    start, stride = names.let("start", packed.start), names.let("stride", packed.stride)

    def columns(height: Expr) -> Columns:
        first = TOP if shape.below == 0 else ZERO
        stop = least(TOP + height, count) if shape.above == 0 else count
        stored = first // 2 if pairing is Pairing.PARITY else first
        skipped = ZERO if first == ZERO else stored * stride
        return Columns(packed.numbers, stride, first, stop, start + skipped + TOP.to(SIZE))

    product = PanelProduct(packed.frame, pairing, x, y, columns, packed.name)
    opening = (
        Comment(f"A panel of rows at a time. {pairing.value}"),
        *names,
    )
    special = product.in_registers(packed.blocks)
    if plain:
        return (Variant(LANES, (*opening, *special), plain),)
    return *opening, Variant(LANES, special, product.plain())
