"""The algorithms that move a series: Clenshaw's, on two kinds of vector, and de Casteljau's."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from operator import attrgetter, truediv
from typing import Any

import sympy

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
    If,
    Statement,
    Table,
    Var,
    is_zero,
    lift,
    select,
)
from ...derive.maps.stages import (
    BernsteinClenshaw,
    Recurrence,
    Reinsch,
    Salzer,
    Subdivide,
    VectorClenshaw,
)
from ...derive.recurrence.three_term import Rule
from ...numeric import to_fraction
from ..frame import I
from ..products.operands import Operands
from ..quantities import STEP
from .coefficients import Coefficients

_NOTHING = lift(Fraction(0))
_SUM = "s[k] = x[k] + (A[k] y + B[k]) s[k + 1] - C[k + 1] s[k + 2]"
_MULTIPLICATION = "z q[i] = u[i] q[i + 1] + v[i] q[i] + w[i] q[i - 1]"
_DIFFERENCES = (
    "With e the nearer end, Reinsch's d[k] = s[k] - g[k] s[k + 1] loses nothing of y - e: "
    "d[k] = x[k] + A[k] (y - e) s[k + 1] + r[k] d[k + 1]."
)
_FORWARD = (
    "sum(x[k] p[k](y)) with y = slope z + offset, on vectors of coefficients of the q[i](z). Each "
    "p[k] comes from the two before it, as in Salzer's method."
)
_PARTS: dict[str, Callable[[Rule], Any]] = {
    "A": lambda rule: 1 / rule.u,
    "B": lambda rule: -rule.v / rule.u,
    "C": lambda rule: rule.w / rule.u,
}
_RULE = "p[k + 1] = (A[k] y + B[k]) p[k] - C[k] p[k - 1]"


class Sums:
    """Statements that fill `y` from `x`, which may be the same array."""

    def __init__(self, link: Operands) -> None:
        self.frame, self.quantities, self.x, self.y = link.frame, link.quantities, link.x, link.y
        self.size, self.capacity = link.size, link.capacity
        self.top = self.size - 1
        self.coefficients = Coefficients(self.frame, self.quantities, self.top, self.capacity - 1)
        self.declared: list[Statement] = []

    def _named(self, name: str, value: Expr) -> Expr:
        if isinstance(value, Const | Var):
            return value
        self.declared.append((variable := Var(name, REAL)).declare(value))
        return variable

    def _taken(self) -> Block:
        """The declarations since the last call."""
        found, self.declared = tuple(self.declared), []
        return found

    def _source(self, source: Recurrence, name: str, k: Expr = STEP) -> Expr:
        """A[k], B[k] or C[k]."""
        series, doc = source.series(_PARTS[name]), f"{name}[k] in {_RULE}."
        found = self.coefficients(f"source_{name.lower()}", doc, series, first=name == "C")
        return found(k) if found else _NOTHING

    def _carried(self, source: Recurrence) -> Expr:
        """C[k + 1]. In the first step it meets only zeros, and need not exist."""
        value = self._source(source, "C", STEP + 1)
        return value if isinstance(value, Const) else select(self.top > STEP + 1, value, _NOTHING)

    def _step(
        self,
        target: Recurrence,
        scale: Expr,
        shift: Expr,
        last: Var,
        held: Var,
        keep: Expr,
        count: Expr,
    ) -> Block:
        """held = keep held + (scale z + shift) last, where `last` has so many coefficients."""
        u, v, w = (
            self.coefficients(
                f"target_{name}",
                f"{name}[i] in {_MULTIPLICATION}.",
                target.series(attrgetter(name)),
                first=name == "w",
            )
            for name in "uvw"
        )
        level = shift + scale * (v(I) if v else _NOTHING)
        own = held[I].set(level * last[I] + keep * held[I])
        loops = [I.over(count).do(own)]
        for first, away, entry in ((ZERO, 1, u), (ONE, -1, w)):
            if entry:
                added = held[I + away].add(scale * entry(I) * last[I])
                loops.append(I.over(first, count).do(added))
        return tuple(loops)

    def constant(self, value: Any) -> tuple[str, Block]:
        """Of degree 0, where there is nothing to sum."""
        return "A constant stays one.", (self.y[0].set(self.quantities(value) * self.x[0]),)

    def clenshaw(self, stage: VectorClenshaw) -> tuple[str, Block]:
        if self.capacity == 1:
            return self.constant(stage.source.constant / stage.target.constant)
        slope = self._named("slope", self.quantities(stage.slope))
        unit = self._named("unit", self.quantities(stage.source.constant / stage.target.constant))
        doc = (
            "Clenshaw's algorithm for sum(x[k] p[k](y)) with y = slope z + offset, on vectors of "
            f"coefficients of the q[i](z): {_SUM}."
        )
        if isinstance(stage, Reinsch):
            return f"{doc} {_DIFFERENCES}", self._by_differences(stage, slope, unit)
        offset = self._named("offset", self.quantities(*stage.offset))
        before, a = self._taken(), self._source(stage.source, "A")
        sums = Var("pair", Array(Array(REAL, self.size, self.capacity), 2))
        last, held = (Var(name, Array(REAL)) for name in ("last", "next"))
        scale = self._named("scale", a * slope)
        shift = self._named("shift", a * offset + self._source(stage.source, "B"))
        if isinstance(stage, Salzer):
            carry = self._named("carry", self._source(stage.source, "C"))
            step = self._step(stage.target, scale, shift, last, held, -carry, STEP + 1)
            return _FORWARD, (*before, *self._forward(sums, last, held, step, unit))
        carry = self._named("carry", self._carried(stage.source))
        each = (
            *self._taken(),
            last.declare(sums[(STEP + 1) % 2]),
            held.declare(sums[STEP % 2]),
            *self._step(stage.target, scale, shift, last, held, -carry, self.top - STEP),
            held[0].add(unit * self.x[STEP]),
        )
        parity = self.top % 2 if self.frame.problem.runtime else (self.capacity - 1) % 2
        return doc, (
            *before,
            *self.coefficients.setup,
            Comment("s[k] takes the place of s[k + 2]."),
            sums.declare(0),
            sums[parity][0].set(unit * self.x[self.top]),
            STEP.over(self.top - 1, -1, -1).do(*each),
            I.over(self.size).do(self.y[I].set(sums[0][I])),
        )

    def _forward(self, members: Var, last: Var, held: Var, step: Block, unit: Expr) -> Block:
        result = Var("total", Array(REAL, self.size, self.capacity))
        each = (
            *self._taken(),
            last.declare(members[STEP % 2]),
            held.declare(members[(STEP + 1) % 2]),
            *step,
            I.over(STEP + 2).do(result[I].add(self.x[STEP + 1] * held[I])),
        )
        return (
            *self.coefficients.setup,
            Comment("p[k + 1] takes the place of p[k - 1]."),
            *(vector.declare(0) for vector in (members, result)),
            members[0][0].set(unit),
            result[0].set(unit * self.x[0]),
            STEP.over(self.top).do(*each),
            I.over(self.size).do(self.y[I].set(result[I])),
        )

    def _by_differences(self, stage: Reinsch, slope: Expr, unit: Expr) -> Block:
        assert isinstance(stage.source.rules, dict)
        count, end = self.capacity - 1, Var("end")
        c = [to_fraction(_PARTS["C"](rule)) for rule in stage.source.rules[0][:count]]
        ratios = [list(map(to_fraction, each.ratios[:count])) for each in stage.ends]
        rests = [[Fraction(), *map(truediv, c[1:], line)] for line in ratios]
        r, g = (
            Table(
                f"source_{name}",
                f"{doc}, at each end.",
                Array(Array(REAL, count, writable=False), 2),
                [("", line) for line in lines],
            )
            for name, doc, lines in (
                ("r", "r[k] = p[k + 1]/p[k]", ratios),
                ("g", "g[k] = C[k]/r[k - 1]", rests),
            )
        )
        low, high = (
            self._named(name, self.quantities(*each.offset))
            for name, each in zip(("from_low", "from_high"), stage.ends, strict=True)
        )
        self.declared.append(end.declare(select(low + high > 0, 1, 0)))
        near = self._named("nearer", select(end.eq(1), high, low))
        before, a = self._taken(), self._source(stage.source, "A")
        s, d = (Var(name, Array(REAL, self.size, self.capacity)) for name in "sd")
        scale, shift = self._named("scale", a * slope), self._named("shift", a * near)
        each = (
            *self._taken(),
            *self._step(stage.target, scale, shift, s, d, r[end][STEP], self.top - STEP),
            d[0].add(unit * self.x[STEP]),
            I.over(self.size - STEP).do(s[I].set(d[I] + g[end][STEP] * s[I])),
        )
        return (
            *before,
            *self.coefficients.setup,
            *(vector.declare(0) for vector in (s, d)),
            *(vector[0].set(unit * self.x[self.top]) for vector in (s, d)),
            STEP.over(self.top - 1, -1, -1).do(*each),
            I.over(self.size).do(self.y[I].set(s[I])),
        )

    def to_bernstein(self, stage: BernsteinClenshaw) -> tuple[str, Block]:
        if self.capacity == 1:
            return self.constant(stage.source.constant)
        a, b = (self._source(stage.source, name) for name in "AB")
        carried = self._carried(stage.source)
        ends = [
            self._named(name, self.quantities(*end))
            for name, end in zip(("y_start", "y_end"), stage.ends, strict=True)
        ]
        unit = self._named("unit", self.quantities(stage.source.constant))
        before = (*self._taken(), *self.coefficients.setup)
        padded = Array(REAL, self.size + 1, self.capacity + 1)
        last, older, degree = Var("last", padded), Var("older", padded), Var("degree")
        at_start, at_end = (
            self._named(name, a * end + b)
            for name, end in zip(("at_start", "at_end"), ends, strict=True)
        )
        carry, two = self._named("carry", carried), not is_zero(carried)
        factors = self._taken()
        share = self._named("share", I / degree)
        own, lower = (
            self._named(name, factor * last[at] - carry * older[at])
            for name, factor, at in (("own", at_start, I + 1), ("lower", at_end, I))
        )
        raised = older[I + 1].set(last[I + 1] + share * (last[I] - last[I + 1]))
        each = (
            *self._taken(),
            *[raised] * two,
            last[I + 1].set(unit * self.x[STEP] + (own + share * (lower - own))),
        )
        step = (degree.declare(self.top - STEP), *factors, I.over(degree, -1, -1).do(*each))
        doc = (
            "Clenshaw's algorithm for sum(x[k] p[k](y)), on Bernstein coefficients whose degree "
            f"rises by one a step: {_SUM}."
        )
        kept = "s[k + 1], and s[k + 2] at the same degree," if two else "s[k + 1]"
        return doc, (
            *before,
            Comment(f"{kept} after a zero."),
            *(vector.declare(0) for vector in (last, older)[: 1 + two]),
            last[1].set(unit * self.x[self.top]),
            STEP.over(self.top - 1, -1, -1).do(*step),
            I.over(self.size).do(self.y[I].set(last[I + 1])),
        )

    def subdivision(self, stage: Subdivide) -> tuple[str, Block]:
        doc = "De Casteljau's algorithm: Bernstein coefficients on [0, 1] to those on [a, b]."
        if self.capacity == 1:
            return self.constant(sympy.S.One)
        copy = I.over(self.size).do(self.y[I].set(self.x[I]))
        return doc, (copy, *self._cuts(stage))

    def _cuts(self, stage: Subdivide) -> Iterator[Statement]:
        def named(*names: str) -> list[Expr]:
            return [self._named(name, self.quantities(getattr(stage, name))) for name in names]

        if stage.a == 0 or stage.after_b == 0:
            left = stage.a == 0
            weights = named("after_b", "b") if left else named("after_a", "a")
            yield from (*self._taken(), self._cut(left, *weights))
            return
        a, b, after_a, after_b, width = named("a", "b", "after_a", "after_b", "width")
        yield from self._taken()
        yield Comment("The longer of [0, b] and [a, 1] first, so that no divisor is below 1/2.")
        branches = []
        for left, first, second in (
            (True, (after_b, b), (width / b, a / b)),
            (False, (after_a, a), (after_b / after_a, width / after_a)),
        ):
            weights = [self._named(*pair) for pair in zip(("stay", "move"), second, strict=True)]
            branches.append(
                (self._cut(left, *first), *self._taken(), self._cut(not left, *weights))
            )
        yield If(b >= after_a, *branches)

    def _cut(self, keeps_left: bool, stay: Expr, move: Expr) -> For:
        """At the point that lies the share `move` of the way along."""
        y = self.y
        if keeps_left:
            inner = I.over(self.top, STEP, -1).do(y[I].set(stay * y[I - 1] + move * y[I]))
        else:
            inner = I.over(self.top - STEP).do(y[I].set(stay * y[I] + move * y[I + 1]))
        return STEP.over(self.top).do(inner)
