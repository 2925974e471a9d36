"""The value and the derivatives of a series in one variable, by the scheme of its basis."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property

from ...code.analysis import free, key, number
from ...code.nodes import (
    ONE,
    ZERO,
    Block,
    Comment,
    Expr,
    Function,
    Return,
    Statement,
    Var,
    least,
    lift,
    real,
    when,
    zero_times,
)
from ...code.simplify import without_dead_code
from ...derive.evaluation.schemes import Barycentric, Casteljau, Clenshaw
from ...spec.model import Affine
from ..frame import I
from ..jets import TOP, Jets, Order, R, Scalars
from ..quantities import STEP
from ..straight_line import StraightLine
from .axis import Axis
from .runs import RunCode

ORDER = Var("order")
_Body = Callable[[Scalars, Var], Block]
"""Leaves a sum in the variable."""


class OneVariable:
    def __init__(self, axis: Axis) -> None:
        self.axis, self.numbers, self.kernel = axis, axis.numbers, axis.scheme.kernel
        self.capacity = axis.vector.highest + 1
        self.sum = Var("total", self.numbers.kind)
        self.sums = self.numbers.vector("sums", TOP + 1, self.capacity)

    def value(self, coefficients: Expr, x: Expr) -> tuple[Block, Expr]:
        """What must be done first, and the value."""
        body, coefficients = self._converted(coefficients, x)
        return body, self.axis.frame.call(self._value, coefficients, x)

    def derivatives(self, coefficients: Expr, x: Expr, top: Expr) -> tuple[Block, Expr]:
        """Like `value`, for the array of p(x), p'(x) and so on up to `top`, at most the degree."""
        body, coefficients = self._converted(coefficients, x)
        return body, self.axis.frame.call(self._derivatives, coefficients, x, top)

    def _converted(self, coefficients: Expr, x: Expr) -> tuple[Block, Expr]:
        if (conversion := self.axis.conversion) is None or conversion.result is None:
            return (), coefficients
        own = (coefficients, x) if self.numbers.x in conversion.parameters else (coefficients,)
        call = self.axis.frame.call(conversion, *own)
        return (conversion.result.declare(call),), conversion.result

    def _using_x(self, body: Block, value: Expr) -> Block:
        """A constant has no use for x, and compilers warn of that."""
        used = {key(self.axis.t), key(self.numbers.x)} & free(without_dead_code(body, value))
        return body if used else (*body, value.set(value + zero_times(self.numbers.x)))

    def _plain(self, name: str, doc: str, body: _Body) -> Function:
        statements = (
            *self._using_x(body(Scalars(self.numbers), self.sum), self.sum),
            Return(self.sum),
        )
        return self.axis.function(
            f"{name}sum", doc, (), statements, Var("value", self.numbers.kind)
        )

    def _jets(self, name: str, formula: str, body: _Body) -> Function:
        statements = body(Jets(self.numbers, self.capacity, self.sums), self.sums)
        statements = self._using_x(statements, self.sums[0])
        doc = f"sums[r] = derivative r of the {name.replace('_', ' ')}sum, for r up to `top`."
        doc += f" They follow by Leibniz's rule from {formula}"
        return self.axis.function(f"{name}sums", doc, (TOP,), statements, self.sums)

    @cached_property
    def _value(self) -> Function:
        if not isinstance(self.kernel, Casteljau):
            return self._by_sums(self._plain, Scalars(self.numbers), self.sum)
        binomials_fit = 2 * number(self.capacity) <= self.numbers.format.max_exponent
        if binomials_fit:
            rising, falling = (line.name for line in self._lines()[:2])
            doc = f"sum(coefficient[k] binomial(n, k) {rising}^k {falling}^(n - k)), nested."
            return self._plain("", doc, self._nested)
        body = (Return(self._triangle(self.axis.vector.array, self.numbers.x, 0)),)
        return self.axis.function("sum", "p(x), by de Casteljau's algorithm.", (), body, self.sum)

    @cached_property
    def _derivatives(self) -> Function:
        if not isinstance(self.kernel, Casteljau):
            return self._by_sums(
                self._jets, Jets(self.numbers, self.capacity, self.sums), self.sums
            )
        each = self._triangle(self.axis.vector.array, self.numbers.x, R)
        body = (R.over(TOP + 1).do(self.sums[R].set(each)),)
        doc = "sums[r] = derivative r of p at x, for r up to `top`."
        return self.axis.function("sums", doc, (TOP,), body, self.sums)

    def _by_sums(
        self, make: Callable[[str, str, _Body], Function], sums: Scalars, total: Var
    ) -> Function:
        axis, kernel = self.axis, self.kernel
        if isinstance(kernel, Barycentric):
            doc = "sum(coefficient[k] weight[k] product(t - node[l], l != k))."
            return make("", doc, self._barycentric)
        assert isinstance(kernel, Clenshaw)
        runs = kernel.runs[: axis.vector.space.largest.size]
        if len(runs) == 1:
            run = RunCode(axis, runs[0], kernel.norms)
            return make("", run.doc, run.body)
        parts = [
            RunCode(axis, r, kernel.norms, n) for r, n in zip(runs, ("even_", "odd_"), strict=True)
        ]
        own = (axis.vector.array, self.numbers.x, *([TOP] if sums.repeats else []))
        even, odd = (make(part.label, part.doc, part.body)(*own) for part in parts)
        other = sums.state("odd")
        added = sums.update(lambda at: [at(total).set(at(total) + at(other))])
        body = (
            total.set(even) if sums.repeats else total.declare(even),
            *when([axis.vector.size > 1], (other.declare(odd), *added)),
            Return(None if sums.repeats else total),
        )
        doc = "even sum + odd sum, since the members of each parity have their own recurrence."
        if sums.repeats:
            doc = f"the derivatives up to `top` of {doc}"
        result = total if sums.repeats else Var("value", total.type)
        return axis.function("sums" if sums.repeats else "sum", doc, own[2:], body, result)

    def _barycentric(self, sums: Scalars, total: Var) -> Block:
        axis, numbers, kernel = self.axis, self.numbers, self.kernel
        assert isinstance(kernel, Barycentric)
        nodes = numbers.table(f"{axis.name}_nodes", f"In the variable {axis.t.name}.", kernel.nodes)
        doc = "One over the product of each node's distances from the others."
        weights = numbers.table(f"{axis.name}_weights", doc, kernel.weights)
        earlier = sums.state("product")
        difference, weight = Var("difference", numbers.kind), Var("weight", numbers.kind)

        def statements(at: Order) -> Iterator[Statement]:
            factor = (difference, axis.slope)
            yield at(total).set(at.times(factor, total) + weight * at(earlier))
            yield at(earlier).set(at.times(factor, earlier))

        each = (
            difference.declare(axis.t - numbers(nodes[STEP])),
            weight.declare(axis.vector(STEP) * numbers(weights[STEP])),
            *sums.update(statements),
        )
        return *sums.start((total, ZERO), (earlier, ONE)), STEP.over(axis.vector.size).do(*each)

    def _lines(self) -> tuple[Var, Var, Block]:
        assert isinstance(self.kernel, Casteljau)
        lines = StraightLine(self.numbers.kind)

        def at(line: Affine) -> Expr:
            return self.numbers(line.offset) + self.numbers(line.slope) * self.axis.t

        rising = lines.short("rising", at(self.kernel.rising))
        falling = lines.short("falling", at(self.kernel.falling))
        assert isinstance(rising, Var) and isinstance(falling, Var)
        return rising, falling, tuple(lines)

    def _nested(self, sums: Scalars, total: Var) -> Block:
        """A Bernstein sum by nesting, in O(n) steps. It is exact at the ends if binomials are."""
        vector, numbers = self.axis.vector, self.numbers
        n, m = vector.n, vector.m
        if vector.space.largest.n == 0:
            return sums.start((total, vector(0)))
        rising, falling, lines = self._lines()
        power, first, weighted = sums.state("power"), vector(0), vector(STEP - m, later=True)
        if vector.space.runtime:
            raised = power.set(power * rising * real(n - STEP + 1) / real(STEP))
        else:
            raised, (degree, lowest, _) = power.set(power * rising), vector.space.largest
            binomials = [Fraction(math.comb(degree, k)) for k in range(degree + 1)]
            table = numbers.table(f"{self.axis.name}_binomials", "binomial(n, k).", binomials)
            first, weighted = numbers(binomials[lowest]) * first, numbers(table[STEP]) * weighted
        skipped = [STEP.over(1, m + 1).do(raised)] if m != ZERO else []
        step = total.set(total * falling + weighted * power)
        return (
            *lines,
            *sums.start((power, ONE)),
            *skipped,
            *sums.start((total, first * power if skipped else first)),
            STEP.over(m + 1, n + 1).do(raised, step),
        )

    @cached_property
    def _triangle(self) -> Function:
        axis, numbers, vector, kernel = self.axis, self.numbers, self.axis.vector, self.kernel
        assert isinstance(kernel, Casteljau)
        n, m = vector.n, vector.m
        rising, falling, lines = self._lines()
        row = numbers.vector("row", n + 1, self.capacity)
        count, due, left = Var("count"), Var("due"), Var("left")
        difference = (
            numbers(kernel.rising.slope) * row[I + 1] + numbers(kernel.falling.slope) * row[I]
        )
        scale = Var("scale", numbers.kind)
        differences = (
            scale.declare(real(left) * axis.slope),
            I.over(count).do(row[I].set(scale * difference)),
            left.update("-", 1),
            due.update("-", n),
        )
        means = (I.over(count).do(row[I].set(falling * row[I] + rising * row[I + 1])),)
        step = due.add(ORDER), (due >= n).then(*differences).otherwise(*means)
        body = (
            *lines,
            row.declare(),
            *([I.over(m).do(row[I].set(0))] if m != ZERO else []),
            I.over(m, n + 1).do(row[I].set(vector(I - m))),
            Comment(
                "Each step takes either weighted means of neighbours, or their differences. The "
                "differences are spread evenly among the steps, since in a row they lose digits."
            ),
            due.declare(n - 1),
            left.declare(n),
            count.over(n, 0, -1).do(*step),
            Return(row[0]),
        )
        doc = "derivative `order` of p at x, by de Casteljau's algorithm."
        return self.axis.function("triangle", doc, (ORDER,), body, Var("value", numbers.kind))

    def padded(self, coefficients: Expr, x: Expr, values: Var) -> Block:
        """Fills `values` up to `ORDER`, which may be past the degree."""
        degree = lift(self.axis.given.n)
        body, derivatives = self.derivatives(coefficients, x, TOP)
        zeros = R.over(ORDER, TOP, -1).do(values[R].set(0))
        return (
            TOP.declare(least(ORDER, degree)),
            *body,
            *(() if self.numbers.starts_at_zero else (zeros,)),
            values.part(0, TOP + 1).set(derivatives),
        )
