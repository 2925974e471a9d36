"""Clenshaw's algorithm on polynomials, which takes a series to another basis and variable.

The source's variable y is an affine function of the target's variable z. Each sum is a polynomial
in z, held as its coefficients in the target basis. The output may be the input.
"""

from fractions import Fraction
from operator import attrgetter

from ...code.nodes import (
    ONE,
    REAL,
    ZERO,
    Array,
    Block,
    Comment,
    Const,
    Expr,
    For,
    Table,
    Var,
    is_zero,
    select,
)
from ...derive.maps.variable import BernsteinClenshaw, Recurrences, Reinsch, Salzer, VectorClenshaw
from ...numeric import Symbolic
from ..frame import I
from ..products.operands import Operands
from ..quantities import STEP
from ..straight_line import StraightLine
from .clenshaw import SUM, Sums, clenshaw, clenshaw_coefficients
from .coefficients import InArrays

_TIMES_Z = "z q[k] = u[k] q[k + 1] + v[k] q[k] + w[k] q[k - 1]"
_SERIES = "sum(x[k] p[k](y)), with y = slope z + offset, as coefficients of the target's q[i](z)"


class _OnVectors(Sums):
    def __init__(self, operands: Operands, unit: Symbolic) -> None:
        """`unit` is the source's first member as a multiple of the target's."""
        self.x, self.y, self.size = operands.x, operands.y, operands.size
        self.last, self.most = operands.size - 1, operands.capacity - 1
        self.room, self.is_fixed = operands.room, operands.is_fixed
        self.quantities = operands.quantities
        self.coefficients = InArrays("source", self.last, self.room - 1, self.quantities)
        self.constants = StraightLine()
        self.unit = self.constants.short("unit", self.quantities(unit))

    def _vector(self, name: str, extra: int = 0) -> Var:
        return Var(name, Array(REAL, self.size + extra, self.room + extra))

    def _output(self, vector: Expr, first: int = 0) -> For:
        return I.over(self.size).do(self.y[I].set(vector[I + first]))


class _InMembers(_OnVectors):
    """Sums in a target whose members have a three-term recurrence, which multiplies by z."""

    def __init__(self, factor: VectorClenshaw, operands: Operands) -> None:
        super().__init__(operands, _constant(factor.source) / _constant(factor.target))
        self.factor = factor
        self.slope = self.constants.short("slope", self.quantities(factor.slope))
        self.offset = self.constants.short("offset", self.quantities(*factor.offset))
        self.target = InArrays("target", self.last, self.room - 1, self.quantities)
        self.u, self.v, self.w = (
            self.target.reader(
                name,
                f"{name}[k] in {_TIMES_Z}",
                {m: each.coefficient(attrgetter(name)) for m, each in factor.target.items()},
                lowest=1 if name == "w" else 0,
            )
            for name in "uvw"
        )
        self.pair = Var("pair", Array(Array(REAL, self.size, self.room), 2))
        self.newest, self.older = (Var(name, Array(REAL)) for name in ("last", "next"))
        self.result: Expr = self.pair[0]

    def _combine(
        self, older: Var, keep: Expr, a: Expr, shift: Expr, newest: Var, count: Expr
    ) -> Block:
        """older = keep older + (a slope z + shift) newest, where `newest` has `count` numbers."""
        lines = StraightLine()
        scale, shift = lines.short("scale", a * self.slope), lines.short("shift", shift)
        keep = lines.short("carry", keep)
        own = older[I].set((shift + scale * self.v(I)) * newest[I] + keep * older[I])
        loops = [I.over(count).do(own)]
        for first, away, entry in ((ZERO, 1, self.u(I)), (ONE, -1, self.w(I))):
            if not is_zero(entry):
                loops.append(
                    I.over(first, count).do(older[I + away].add(scale * entry * newest[I]))
                )
        return (*lines, *loops)

    def start(self) -> Block:
        parity = self.most % 2 if self.is_fixed else self.last % 2
        return (
            Comment("The two sums take turns: s[k] overwrites s[k + 2]."),
            self.pair.declare(0),
            self.pair[parity][0].set(self.unit * self.x[self.last]),
        )

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        return (
            self.newest.declare(self.pair[(k + 1) % 2]),
            self.older.declare(self.pair[k % 2]),
            *self._combine(self.older, c, a, a * self.offset + b, self.newest, self.last - k),
            self.older[0].add(self.unit * self.x[k]),
        )

    def code(self) -> tuple[str, Block]:
        body = (*self.constants, *self.target.setup, *clenshaw(self.factor.source, self))
        return f"{_SERIES}, by Clenshaw's {SUM}.", (*body, self._output(self.result))


class _Differences(_InMembers):
    """Reinsch's form, which carries d[k] = s[k] - g[k] s[k + 1] beside s[k]."""

    def __init__(self, factor: Reinsch, operands: Operands) -> None:
        super().__init__(factor, operands)
        self.s, self.d, self.end = self._vector("s"), self._vector("d"), Var("end")
        self.result = self.s
        at_ends = (factor.source[0].reinsch(end.ratios[: self.most]) for end in factor.ends)
        ratios, rests = zip(*at_ends, strict=True)
        kind = Array(Array(REAL, self.room - 1, writable=False), 2)
        self.r, self.g = (
            Table(f"source_{name}", f"{doc}, at each end.", kind, [("", line) for line in lines])
            for name, doc, lines in (
                ("r", "r[k] = p[k + 1]/p[k]", ratios),
                ("g", "g[k] = -c[k - 1]/r[k - 1]", rests),
            )
        )
        self.low, self.high = (
            self.constants.short(name, self.quantities(*end.offset))
            for name, end in zip(("from_low", "from_high"), factor.ends, strict=True)
        )
        self.nearer = Var("nearer", REAL)

    def start(self) -> Block:
        return (
            self.end.declare(select(self.low + self.high > 0, 1, 0)),
            self.nearer.declare(select(self.end.eq(1), self.high, self.low)),
            *(vector.declare(0) for vector in (self.s, self.d)),
            *(vector[0].set(self.unit * self.x[self.last]) for vector in (self.s, self.d)),
        )

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        """The tables r and g stand for b and c."""
        s, d, r, g = self.s, self.d, self.r[self.end][k], self.g[self.end][k]
        return (
            *self._combine(d, r, a, a * self.nearer, s, self.last - k),
            d[0].add(self.unit * self.x[k]),
            I.over(self.size - k).do(s[I].set(d[I] + g * s[I])),
        )

    def code(self) -> tuple[str, Block]:
        doc, body = super().code()
        doc += (
            " With e the nearer end of the source's interval, Reinsch's d[k] = s[k] - g[k] s[k + 1]"
            " keeps the digits of y - e: d[k] = x[k] + a[k] (y - e) s[k + 1] + r[k] d[k + 1]."
        )
        return doc, body


class _Forward(_InMembers):
    """Salzer's form, which runs the recurrence forward and adds up the members."""

    def code(self) -> tuple[str, Block]:
        a, b, c = clenshaw_coefficients(self.factor.source, self.coefficients)
        pair, newest, older, result = self.pair, self.newest, self.older, self._vector("total")
        carry = c(STEP - 1)
        if not isinstance(carry, Const):
            carry = select(STEP > 0, carry, Fraction())
        each = (
            newest.declare(pair[STEP % 2]),
            older.declare(pair[(STEP + 1) % 2]),
            *self._combine(
                older, carry, a(STEP), a(STEP) * self.offset + b(STEP), newest, STEP + 1
            ),
            I.over(STEP + 2).do(result[I].add(self.x[STEP + 1] * older[I])),
        )
        doc = f"{_SERIES}, by Salzer's p[k + 1] = (a[k] y + b[k]) p[k] + c[k - 1] p[k - 1]."
        return doc, (
            *self.constants,
            *self.target.setup,
            *self.coefficients.setup,
            Comment("The two members take turns: p[k + 1] overwrites p[k - 1]."),
            *(vector.declare(0) for vector in (pair, result)),
            pair[0][0].set(self.unit),
            result[0].set(self.unit * self.x[0]),
            STEP.over(self.last).do(*each),
            self._output(result),
        )


class _InBernstein(_OnVectors):
    """Sums in the Bernstein basis, whose degree rises by one at each step."""

    def __init__(self, factor: BernsteinClenshaw, operands: Operands) -> None:
        super().__init__(operands, _constant(factor.source))
        self.factor, self.has_arguments = factor, bool(operands.frame.arguments)
        self.ends = [
            self.constants.short(name, self.quantities(*end))
            for name, end in zip(("y_start", "y_end"), factor.ends, strict=True)
        ]
        self.newest, self.older = self._vector("last", 1), self._vector("older", 1)

    def start(self) -> Block:
        return (
            Comment(
                "last[i + 1] is coefficient i of s[k + 1]. The zero before it spares the loop a "
                "special case."
            ),
            self.newest.declare(0),
            self.older.declare(0),
            self.newest[1].set(self.unit * self.x[self.last]),
        )

    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        newest, older, degree = self.newest, self.older, Var("degree")
        factors, each = StraightLine(), StraightLine()
        at_start = factors.short("at_start", a * self.ends[0] + b)
        at_end = factors.short("at_end", a * self.ends[1] + b)
        carry, share = factors.short("carry", c), I / degree
        if (
            not self.has_arguments
        ):  # the code is then chosen for its speed, and a product is quicker
            share = I * factors.short("reciprocal", 1 / degree)
        share = each.short("share", share)
        own = each.short("own", at_start * newest[I + 1] + carry * older[I + 1])
        lower = each.short("lower", at_end * newest[I] + carry * older[I])
        raised: Block = ()
        if not is_zero(c):
            raised = (
                Comment("s[k + 1] at the degree of s[k], for the next step."),
                older[I + 1].set(newest[I + 1] + share * (newest[I] - newest[I + 1])),
            )
        stored = newest[I + 1].set(self.unit * self.x[k] + (own + share * (lower - own)))
        loop = I.over(degree, -1, -1).do(*each, *raised, stored)
        return degree.declare(self.last - k), *factors, loop

    def code(self) -> tuple[str, Block]:
        doc = (
            "sum(x[k] p[k](y)) as Bernstein coefficients on the interval from y_start to y_end, by "
            f"Clenshaw's {SUM}. The degree of the sums rises by one at each step."
        )
        body = (*self.constants, *clenshaw(self.factor.source, self))
        return doc, (*body, self._output(self.newest, first=1))


def on_vectors(factor: VectorClenshaw | BernsteinClenshaw, operands: Operands) -> tuple[str, Block]:
    """The comment and the statements of a factor that runs the source's recurrence."""
    sums: _InMembers | _InBernstein
    match factor:
        case Reinsch():
            sums = _Differences(factor, operands)
        case Salzer():
            sums = _Forward(factor, operands)
        case VectorClenshaw():
            sums = _InMembers(factor, operands)
        case BernsteinClenshaw():
            sums = _InBernstein(factor, operands)
    if sums.most == 0:
        # `last` is 0. At a run-time degree, naming it gives the function the length of its result.
        scaled = operands.y[sums.last].set(sums.unit * operands.x[sums.last])
        return "At degree 0 the polynomial is a constant.", (*sums.constants, scaled)
    return sums.code()


def _constant(recurrences: Recurrences) -> Symbolic:
    """The first member, which is the same for every m."""
    return next(iter(recurrences.values())).constant
