"""Clenshaw's recurrence, of which Horner's rule is a case, for a value or with derivatives."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...code.nodes import ONE, ZERO, Block, Const, Expr, Index, Statement, Var, lift, total, when
from ...derive.evaluation.runs import Run, Step
from ...derive.norms import Norms
from ...derive.recurrence.three_term import K
from ..quantities import STEP
from .axis import Axis
from .jets import Multiplier, Order, Plain

_LAST = Var("last")


@dataclass(frozen=True)
class RunOf:
    axis: Axis
    run: Run
    norms: Norms | None
    label: str = ""
    """What tells it from another run of the same series."""

    @property
    def doc(self) -> str:
        a, b, c = (self._shown(part) for part in Step._fields)
        t = self.axis.t.name
        y = t if self.run.power == 1 else f"{t}^2"
        y = f"({y} - {self.run.root**2})" if self.run.root else y
        factor = f"({a}{y} + {b.strip()})" if b != "0" else f"{a}{y}"
        earlier = f" + {c}B[k + 2]" * (c != "0")
        power = f" {t}^{self.run.lowest}".replace("m + 1", "(m + 1)") * (self.run.lowest != 0)
        constant = f"{self.run.constant} " * (self.run.constant != 1)
        return f"{constant}B[0]{power}, where B[k] = coefficient[k] + {factor} B[k + 1]{earlier}."

    def _shown(self, part: str) -> str:
        values = {getattr(step, part) for step in (*self.run.early, self.run.general)}
        return "0" if values == {0} else "" if values == {1} and part != "b" else f"{part}[k] "

    def _coefficient(self, k: Expr, later: bool = False) -> Expr:
        axis, run, vector = self.axis, self.run, self.axis.vector
        member = run.stride * k + run.start
        given = vector(member, later or run.start > 0)
        if self.norms is None:
            return given
        weights = [1 / self.norms.value(n) for n in range(vector.space.largest.n + 1)]
        doc = f"One over the norm of the {axis.name}'s member of each degree."
        table = axis.numbers.table(f"{axis.name}_weights", doc, weights)
        return given * axis.numbers(table[vector.m + vector.space.step * member])

    def _general(self, part: str) -> Expr:
        """For k from 1 on: a number, a table, or a formula if arguments stand in it."""
        axis, run = self.axis, self.run
        value = getattr(run.general, part)
        varies = value.has(K) or any(getattr(step, part) != value for step in run.early[1:])
        if not varies or value.free_symbols - {K}:
            return axis.numbers.quantity(value)
        count = max(self._most, 2)
        doc = f"{part}[k] in the {axis.name}'s recurrence; in general, {value}."
        name = f"{axis.name}_{self.label}clenshaw_{part}"
        return axis.numbers(axis.numbers.table(name, doc, run.values(part, count))[STEP])

    @property
    def _most(self) -> int:
        """The largest k."""
        return (self.axis.vector.space.largest.size - 1 - self.run.start) // self.run.stride

    @property
    def _is_uniform(self) -> bool:
        """Whether the step for k = 0 is like the others."""
        halved = self.axis.vector.space.source.half_first and self.run.start == 0
        return self.run.early == (self.run.general,) and not halved

    def _step(self, sums: Plain, k: Expr, parts: Step, states: list[Var]) -> Iterator[Statement]:
        axis, kind = self.axis, self.axis.numbers.kind
        named: list[Expr] = []
        for name, part in zip(Step._fields, parts, strict=True):
            short = isinstance(part, Const | Var) or (isinstance(part, Index) and not sums.repeats)
            named.append(part if short else Var(name, kind))
            yield from [Var(name, kind).declare(part)] * (not short)
        a, b, c = named
        y = axis.t if self.run.power == 1 else Var("y", kind)
        factor = a * y + b
        if sums.repeats and not isinstance(factor, Var):
            yield Var("factor", kind).declare(factor)
            factor = Var("factor", kind)
        multiplier: Multiplier = (factor, a * axis.slope)
        if self.run.power == 2:
            multiplier = (factor, 2 * a * axis.slope * axis.t, a * axis.slope * axis.slope)
        now, *before = states
        coefficient = self._coefficient(k, k == STEP and not self._is_uniform)

        def statements(at: Order) -> Iterator[Statement]:
            # The newest sum comes last, so that the rest need not wait for it.
            older = [c * at(state) for state in before]
            value = total([at.constant(coefficient), *older, at.times(multiplier, now)])
            if before and k != ZERO:
                yield Var("newest", kind).declare(value)
                yield at(before[0]).set(at(now))
                value = Var("newest", kind)
            yield at(now).set(value)

        yield from sums.update(statements)

    def body(self, sums: Plain, now: Var) -> Block:
        """Leaves the sum in `now`. The run must have a member."""
        axis, run, vector = self.axis, self.run, self.axis.vector
        last: Expr = lift(self._most)
        body: list[Statement] = []
        if vector.space.runtime:
            last = (vector.size - 1 - run.start) // run.stride
            body, last = [_LAST.declare(last)], _LAST
        two = self._most > 1 and any(step.c != 0 for step in (*run.early, run.general))
        states = [now, *[sums.state("before")] * two]
        body += sums.start((now, self._coefficient(last)), *((state, ZERO) for state in states[1:]))
        if self._most > 0 and run.power == 2:
            root = axis.numbers(run.root)
            body.append(Var("y", axis.numbers.kind).declare((axis.t - root) * (axis.t + root)))
        uniform = self._is_uniform
        if self._most > (not uniform):
            general = Step(*(self._general(p) if two or p != "c" else ZERO for p in Step._fields))
            steps = tuple(self._step(sums, STEP, general, states))
            body.append(STEP.over(last - 1, -uniform, -1).do(*steps))
        if self._most > 0 and not uniform:
            a, b, c = map(axis.numbers.quantity, run.early[0])
            steps = tuple(self._step(sums, ZERO, Step(a, b, c if two else ZERO), states))
            body += when([last > 0] * vector.space.runtime, steps)
        return (*body, *self._first_member(sums, now))

    def _first_member(self, sums: Plain, now: Var) -> Iterator[Statement]:
        axis, run = self.axis, self.run
        if run.lowest != 0:
            power = sums.update(lambda at: [at(now).set(at.times((axis.t, axis.slope), now))])
            count = axis.vector.m + run.start
            yield from power if count == ONE else [STEP.over(count).do(*power)]
        if run.constant != 1:
            constant = axis.numbers.quantity(run.constant)
            yield from sums.update(lambda at: [at(now).set(constant * at(now))])
