"""Least squares by Householder reflections, a block of rows at a time, for any terms.

The rows so far are kept as the upper triangle R of their QR factorisation. It has a column for each
term and a last one for the samples, and is packed by columns. Its diagonal is never negative.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...accuracy.fits import LEAST_EPSILONS, PLAIN_BLOCK, WIDE_BLOCK
from ...code.nodes import (
    FLOAT,
    REAL,
    Array,
    Block,
    Comment,
    Const,
    Constant,
    Expr,
    Fixed,
    Function,
    Return,
    Type,
    Var,
    Variant,
    select,
    total,
)
from ...languages import Platform
from ...numeric import FloatFormat
from .. import python_helpers as helpers
from ..frame import I, J
from ..lanes import LANE, LANES, LOAD, VECTOR, registers

BLOCK = Constant(
    "BLOCK",
    PLAIN_BLOCK,
    Fixed("vector:block", (LANES,), {"plain": PLAIN_BLOCK, "wide": WIDE_BLOCK}, early=True),
)
SUMS = 4
"""The registers in which a dot product is summed. The rows of a block fill a multiple of them."""
TERMS, ROWS = Var("terms"), Var("rows")
_K, _P = Var("k"), Var("p")


def start_of(column: Expr) -> Expr:
    """Where a column begins in the packed triangle."""
    return column * (column + 1) // 2


def magnitude(value: Expr) -> Expr:
    return select(value < 0, -value, value)


@dataclass(frozen=True)
class Triangle:
    """The functions on R, in one platform's floating point."""

    platform: Platform
    format: FloatFormat
    capacity: Constant
    """The largest number of terms."""

    @property
    def kind(self) -> Type:
        return REAL if self.platform is Platform.MACHINE else FLOAT

    def numbers(self, names: str) -> list[Var]:
        return [Var(name, self.kind) for name in names.split()]

    def array(self, name: str, writable: bool = True) -> Var:
        """One that has a number for each term, unless it is only passed."""
        return Var(name, Array(self.kind, TERMS, self.capacity, writable=writable))

    def constant(self, value: Fraction) -> Expr:
        return Const(value, self.kind)

    @cached_property
    def sqrt(self) -> Function:
        if self.platform is not Platform.MACHINE:
            return helpers.library("sqrt", FLOAT)
        name = "sqrt" if self.format.bits == 64 else "sqrtf"
        return Function(name, result=Var("root", REAL), library="math.h")

    def _larger(self, first: Expr, second: Expr) -> Expr:
        if self.platform is Platform.MACHINE:
            return select(first < second, second, first)
        return helpers.library("max", FLOAT)(first, second)

    @property
    def block(self) -> Var:
        """Some rows, column by column."""
        if self.platform is Platform.MACHINE:
            return Var("block", Array(REAL, (self.capacity + 1) * BLOCK))
        return Var("block", Array(Array(FLOAT)))

    def column(self, j: Expr) -> Expr:
        is_flat = self.platform is Platform.MACHINE
        return self.block.part(j * BLOCK, BLOCK) if is_flat else self.block[j]

    def _in_lanes(self, special: Block, plain: Block) -> Block:
        return (Variant(LANES, special, plain),) if self.platform is Platform.MACHINE else plain

    @cached_property
    def _dot(self) -> Function:
        a, b = (self.array(name, writable=False) for name in "ab")
        (result,), sums = self.numbers("total"), [Var(f"sum{k}", VECTOR) for k in range(SUMS)]
        places = [_P + k * LANES if k else _P for k in range(SUMS)]
        steps = (
            s.add(LOAD(a.part(at, LANES)) * LOAD(b.part(at, LANES)))
            for s, at in zip(sums, places, strict=True)
        )
        whole = Var("whole", VECTOR)
        special = (
            *(s.declare(0) for s in sums),
            _P.over(0, ROWS, SUMS * LANES).do(*steps),
            whole.declare(total(sums)),
            LANE.over(LANES).do(result.add(whole[LANE])),
        )
        plain = (_P.over(ROWS).do(result.add(a[_P] * b[_P])),)
        body = (result.declare(0), *self._in_lanes(special, plain), Return(result))
        return Function("dot", "sum(a[p] b[p])", (ROWS, a, b), body, result, inline=True)

    @cached_property
    def _subtract(self) -> Function:
        (factor,), a, b = self.numbers("factor"), self.array("a", writable=False), self.array("b")
        wide = registers(b.part(_P, LANES), VECTOR)[0].update("-", factor * LOAD(a.part(_P, LANES)))
        special = (_P.over(0, ROWS, LANES, unroll=SUMS).do(wide),)
        body = self._in_lanes(special, (_P.over(ROWS).do(b[_P].update("-", factor * a[_P])),))
        return Function("subtract", "b -= factor a", (ROWS, factor, a, b), body, inline=True)

    @cached_property
    def _norm(self) -> Function:
        first, unit, share, squares = self.numbers("first unit share squares")
        others, size = self.array("others", writable=False), Var("magnitude", self.kind)
        widen = size.declare(magnitude(others[_P])), unit.set(self._larger(unit, size))
        body = (
            unit.declare(self._larger(first, self._least)),
            _P.over(ROWS).do(*widen),
            share.declare(first / unit),
            squares.declare(share * share),
            _P.over(ROWS).do(share.set(others[_P] / unit), squares.add(share * share)),
            Return(unit * self.sqrt(squares)),
        )
        doc = (
            "sqrt(first^2 + sum(others[p]^2)), for a first that is not negative. It is scaled, so "
            "that no square overflows or underflows."
        )
        return Function("norm", doc, (first, ROWS, others), body, Var("norm", self.kind))

    @property
    def _least(self) -> Expr:
        """A power of ten near the least normal number. Anything smaller is taken for 0."""
        return self.constant(Fraction(1, 10 ** ((self.format.max_exponent - 1) * 3 // 10)))

    @cached_property
    def fold(self) -> Function:
        triangle, pivot, column = map(self.array, ("triangle", "pivot", "column"))
        old, new, norm, squares = self.numbers("old updated norm squares")
        corner, inverse, half, shrink = self.numbers("corner inverse half shrink")
        diagonal, entry = triangle[start_of(_K) + _K], triangle[start_of(J) + _K]
        reach = Fraction(10) ** (self.format.max_exponent // 5)
        out_of_range = (squares < self.constant(1 / reach)) | (squares > self.constant(reach))
        each = (
            column.declare(self.column(J)),
            old.declare(entry),
            new.declare(old + (self._dot(pivot, column) - shrink * old)),
            self._subtract(half * (old + new), pivot, column),
            entry.set(new),
        )
        reflect = (
            inverse.declare(1 / norm),
            _P.over(ROWS).do(pivot[_P].update("*", inverse)),
            half.declare(1 / (1 + corner * inverse)),
            Comment(
                "This is 1 - corner/norm, without cancellation. With it each entry of R gets a "
                "small step added, and so is rounded only once however many rows came before."
            ),
            shrink.declare(half * self._dot(pivot, pivot)),
            J.over(_K + 1, TERMS + 1).do(*each),
        )
        step = (
            pivot.declare(self.column(_K)),
            corner.declare(diagonal),
            squares.declare(corner * corner + self._dot(pivot, pivot)),
            norm.declare(self.sqrt(squares)),
            out_of_range.then(norm.set(self._norm(corner, ROWS, pivot))),
            diagonal.set(norm),
            (norm > self._least).then(*reflect),
        )
        doc = (
            "Makes R the triangle of itself with the block's rows below it. Reflection k takes "
            "column k of the block into R[k][k], which is triangle[k(k + 1)/2 + k]."
        )
        return Function(
            "fold", doc, (TERMS, ROWS, self.block, triangle), (_K.over(TERMS + 1).do(*step),)
        )

    @cached_property
    def nearest(self) -> Function:
        triangle, shares = self.array("triangle", writable=False), self.array("shares")
        (share,) = self.numbers("share")
        step = (
            share.declare(shares[J] / triangle[start_of(J) + J]),
            shares[J].set(share),
            I.over(J).do(shares[I].update("-", share * triangle[start_of(J) + I])),
        )
        body = (
            I.over(TERMS).do(shares[I].set(triangle[start_of(TERMS) + I])),
            J.over(TERMS - 1, -1, -1).do(*step),
        )
        doc = (
            "The combination of the first `terms` columns that comes nearest to the next one, by "
            "back substitution. The next one's diagonal entry is the distance."
        )
        return Function("nearest", doc, (TERMS, triangle), body, shares)

    @cached_property
    def told_apart(self) -> Function:
        triangle, usual = (self.array(name, writable=False) for name in ("triangle", "usual"))
        weight, folds, limit, root = self.numbers("weight folds limit root")
        distance, norm, least, whole = self.numbers("distance norm least whole")
        sizes, shares = map(self.array, ("sizes", "shares"))
        step = (
            distance.declare(triangle[start_of(_K) + _K]),
            norm.declare(self._norm(distance, _K, triangle.part(start_of(_K), _K))),
            least.declare(root * usual[_K]),
            sizes[_K].set(self._larger(norm, least)),
            shares.declare(self.nearest(_K, triangle)),
            whole.declare(sizes[_K]),
            I.over(_K).do(whole.add(magnitude(shares[I]) * sizes[I])),
            ((distance <= limit * whole) | (distance <= self._least)).then(Return(_K)),
        )
        body = (
            limit.declare((LEAST_EPSILONS + self.sqrt(folds)) * self.constant(self.format.epsilon)),
            root.declare(self.sqrt(weight)),
            sizes.declare(0),
            _K.over(TERMS).do(*step),
            Return(TERMS),
        )
        doc = (
            "How many terms the points tell apart, from the first on. The next one differs from a "
            "combination of them by no more than the rounding errors in that combination."
        )
        own = TERMS, triangle, usual, weight, folds
        return Function("told_apart", doc, own, body, Var("count"))
