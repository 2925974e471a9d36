"""The sum of one run of a basis's members at a point, by Clenshaw's algorithm."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...code.nodes import ONE, ZERO, Block, Expr, Statement, Value, Var
from ...derive.evaluation.runs import Run
from ...derive.norms import Norms
from ...numeric import Vector
from ..jets import Multiplier, Scalars
from ..quantities import STEP
from ..recurrence.clenshaw import Sums, clenshaw
from ..recurrence.coefficients import CoefficientAt, InPlace
from ..recurrence.on_numbers import AtPoint, DifferencesAtPoint
from ..straight_line import StraightLine
from .axis import Axis


@dataclass(frozen=True)
class RunCode:
    axis: Axis
    run: Run
    norms: Norms | None
    label: str = ""
    """Begins the names of its function and tables, if the series has two runs."""

    @property
    def doc(self) -> str:
        """The run's sum as a formula, without the parts that are 0 or 1."""
        run, t = self.run, self.axis.t.name
        if run.ends:
            first = "" if run.recurrence.constant == 1 else f"{run.recurrence.constant} "
            return (
                f"{first}s[0], where s[k] = d[k] + g[k] s[k + 1] and d[k] = coefficient[k] + "
                "r[k] d[k + 1] + a[k] offset s[k + 1]. This is Reinsch's form of Clenshaw's "
                "recurrence: it keeps the digits of the offset from the nearer end."
            )
        a, b, c = ({*part.first, part.general} for part in run.recurrence.clenshaw)
        factor = t if run.power == 1 else f"{t}^2"
        if run.root:
            factor = f"({factor} - {run.root**2})"
        if a != {1}:
            factor = f"a[k] {factor}"
        if b != {0}:
            factor = f"({factor} + b[k])"
        step = f"s[k] = coefficient[k] + {factor} s[k + 1]"
        if c != {0}:
            step += " + s[k + 2]" if c == {1} else " + c[k] s[k + 2]"
        value = "s[0]" if run.recurrence.constant == 1 else f"{run.recurrence.constant} s[0]"
        if run.lowest != 0:
            value += f" {t}^({run.lowest})" if run.lowest.is_Add else f" {t}^{run.lowest}"
        return f"{value}, where {step}."

    def body(self, jets: Scalars, now: Var) -> Block:
        """Leaves the sum in `now`. The run must have a member."""
        axis, run, vector, numbers = self.axis, self.run, self.axis.vector, self.axis.numbers
        most = (vector.space.largest.size - 1 - run.start) // run.stride
        largest = (vector.room - 1 - run.start) // run.stride
        last, lines = largest, StraightLine(numbers.kind)
        before: Block = ()
        if vector.space.runtime:
            last = Var("last")
            before = (last.declare((vector.size - 1 - run.start) // run.stride),)
        y: Expr = axis.t
        if run.power == 2:
            y = lines.let("y", (axis.t - numbers(run.root)) * (axis.t + numbers(run.root)))

        def derivatives(a: Expr) -> Multiplier:
            if run.power == 1:
                return (a * axis.slope,)
            return 2 * a * axis.slope * axis.t, a * axis.slope * axis.slope

        coefficients = InPlace(f"{axis.name}_{self.label}clenshaw", last, largest, numbers)
        sums: Sums
        if run.ends:
            placing, is_low, offset = axis.variable.from_nearer_end()
            r, g = self._at_nearer_end(is_low, lines)
            before, multiplier = (*before, *placing), (offset, axis.slope)
            sums = DifferencesAtPoint(
                last, most, coefficients, jets, self._term, multiplier, now, r, g
            )
        else:
            c = run.recurrence.clenshaw[2]
            older = jets.state("before") if most > 1 and any((*c.first, c.general)) else None
            sums = AtPoint(last, most, coefficients, jets, self._term, y, derivatives, now, older)
        steps = clenshaw({0: run.recurrence}, sums, self._first_step_differs)
        return (*before, *lines, *steps, *self._times_first_member(jets, now))

    def _at_nearer_end(self, is_low: Var, lines: StraightLine) -> Iterator[CoefficientAt]:
        """Reinsch's r and g: each from two tables, or in one variable if it is constant."""
        numbers, lowest = self.axis.numbers, 1 if self._first_step_differs else 0
        at_ends = zip(*map(self.run.recurrence.reinsch, self.run.ends), strict=True)
        meanings = "r[k] = p[k + 1]/p[k]", "g[k] = -c[k - 1]/r[k - 1]"

        named: dict[Expr, Expr] = {}

        def chosen(pair: Iterable[Value]) -> Expr:
            low, high = map(numbers, pair)
            value = low if low == high else numbers.select(is_low, low, high)
            return named.get(value, value)

        def reader(name: str, meaning: str, values: tuple[Vector, ...]) -> CoefficientAt:
            if all(len(set(line[lowest:])) == 1 for line in values):
                later = chosen(line[-1] for line in values)
                named[later] = lines.short(f"{name}_k", later)
                return lambda k: chosen(line[0 if k == ZERO else -1] for line in values)
            tables = [
                numbers.table(
                    f"{self.axis.name}_{name}_{end}", f"{meaning}, at the {end} end.", line
                )
                for end, line in zip(("low", "high"), values, strict=True)
            ]
            return lambda k: chosen(table[k] for table in tables)

        return map(reader, "rg", meanings, at_ends)

    @property
    def _first_step_differs(self) -> bool:
        halved = self.axis.vector.space.source.half_first and self.run.start == 0
        return halved or any(set(c.first) != {c.general} for c in self.run.recurrence.clenshaw)

    def _term(self, k: Expr) -> Expr:
        """The coefficient of the run's k-th member, with the member's norm divided out."""
        axis, run, vector = self.axis, self.run, self.axis.vector
        member = run.stride * k + run.start
        given = vector(member, later=run.start > 0 or (k == STEP and self._first_step_differs))
        if self.norms is None:
            return given
        weights = [1 / self.norms.value(n) for n in range(vector.space.largest.n + 1)]
        doc = f"One over the norm of the {axis.name}'s member of each degree."
        table = axis.numbers.table(f"{axis.name}_weights", doc, weights)
        return given * axis.numbers(table[vector.m + vector.space.step * member])

    def _times_first_member(self, jets: Scalars, now: Var) -> Iterator[Statement]:
        axis, run = self.axis, self.run
        if run.lowest != 0:
            power = jets.update(lambda at: [at(now).set(at.times((axis.t, axis.slope), now))])
            count = axis.vector.m + run.start
            yield from power if count == ONE else [STEP.over(count).do(*power)]
        if run.recurrence.constant != 1:
            constant = axis.numbers.quantity(run.recurrence.constant)
            yield from jets.update(lambda at: [at(now).set(constant * at(now))])
