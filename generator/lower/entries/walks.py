"""A formula as code: the sum for one entry, and the walk along a line, in any arithmetic."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from ...code.nodes import (
    REAL,
    ZERO,
    Array,
    Block,
    Comment,
    Expr,
    For,
    Function,
    Return,
    Statement,
    Var,
    least,
    select,
    when,
)
from ...code.python_syntax import PythonSyntax
from ...code.simplify import closure
from ...derive.formula.terms import Factored
from ...derive.formula.walks import Step, Sum, Sweep
from ...derive.lines import Direction, Line
from ...plan.entries import Floating, FromWalks, Int64, Multiword
from ...summation.notation import plain
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Loop
from ...summation.writing import Writer
from ..forms import Forms
from ..frame import Frame, I, J
from .arithmetic import Arithmetic, Fractions
from .bodies import EntryBodies, matrix_by
from .int64 import Numerators
from .machine_arithmetic import Floats, Words

_SHORT_EQUATION = 74


class WalkCode:
    def __init__(self, walked: FromWalks, frame: Frame) -> None:
        self.frame, self.whole_by = frame, walked.whole_by
        self.formula = formula = walked.formula
        match walked.arithmetic:
            case Multiword(integers, words):
                self.arithmetic: Arithmetic = Words(formula, integers, words, formula.depth)
            case Int64(denominator, largest):
                self.arithmetic = Numerators(formula, denominator, largest)
            case Floating(integers):
                self.arithmetic = Floats(formula, integers)
            case _:
                self.arithmetic = Fractions(formula)
        self.forms = self.arithmetic.forms
        self.last = self.forms.linear(formula.derivation.last)

    @cached_property
    def direct(self) -> Function:
        formula, (opening, closing) = self.formula, self.arithmetic.around_sum()
        edges = [
            statement
            for edge in formula.edges
            for statement in when(
                self.forms.conditions(edge.when), (*self._sums(edge.sums), closing)
            )
        ]
        doc = f"{self.arithmetic.sum_is}M[i][j] from its own sum{self.arithmetic.before}."
        if edges:
            doc += " Some lines have shorter sums."
        body = (*opening, *edges, *self._sums(formula.sums), closing)
        context = self.arithmetic.context
        return closure("direct_sum", doc, context, (), body, result=self.arithmetic.result)

    def _sums(self, parts: Iterable[Sum]) -> Block:
        branches: dict[tuple[Expr, ...], list[Statement]] = {}
        for part in parts:
            branch = branches.setdefault(tuple(self.forms.conditions(part.when)), [])
            if part.inner or not isinstance(self.arithmetic, Fractions):  # else the code is that
                written = plain(Writer().piece(part.piece))
                branch.append(Comment(f"{self.arithmetic.total_is} += {written}"))
            branch += self._terms(part)
        return tuple(s for guard, body in branches.items() for s in when(guard, tuple(body)))

    def _terms(self, part: Sum) -> Block:
        arithmetic = self.arithmetic
        if part.inner is None:
            return arithmetic.add_product(part.first)
        first, ratio = arithmetic.set_term(part.first), arithmetic.times(*part.ratio)
        following = ((self.forms.variable(part.inner.index) > 0).then(*ratio),) if ratio else ()
        inner = self._over(part.inner, (*following, arithmetic.add_term(part.weight)))
        body: Block = (*first, inner)
        for level in part.outer[::-1]:
            body = (self._over(level, body),)
        return body

    def _over(self, level: Loop, body: Block) -> For:
        stops = (self._count(last) for last in sorted(level.lasts))
        return self.forms.variable(level.index).over(least(*stops)).do(*body)

    def _count(self, last: Linear) -> Expr:
        """Adding 1 before dividing keeps the quotient from being negative where it matters."""
        if last.denominator > 1:
            return self.forms.linear(last + 1)
        return self.forms.linear(last) + 1

    def line(self, line: Line) -> Function:
        walk, arithmetic = self.formula.walk(line), self.arithmetic
        fills_matrix = line is self.whole_by and bool(self.frame.functions & {"matrix", "prepare"})
        strided = line is Line.COLUMN and fills_matrix
        values = Var(line.value, Array(REAL, self.last + 1, strided=strided))
        body: list[Statement] = [*arithmetic.begin_line(walk.depth)]
        body += (self._sweep(sweep, line, values) for sweep in walk.sweeps)
        if walk.mirrored:
            i, j = map(self.forms.variable, "ij")
            opposite, note = -values[i], ""
            if not isinstance(arithmetic, Fractions):
                opposite, note = 0 - values[i], " Subtracting from 0 gives no negative zero."
            upper = select((j % 2).eq(0), values[i], opposite)
            body += (
                Comment(f"M[n - i][j] = (-1)^j M[i][j].{note}"),
                i.over((self.last + 1) // 2).do(values[self.last - i].set(upper)),
            )
        index = line.along
        doc = f"{line.value}[{index}] = M[i][j] for every {index}"
        doc += ", by recurrence where one applies." if walk.depth else "."
        context = [v for v in arithmetic.context if v.name != line.at]
        at = self.forms.variable(line.at)
        return closure(f"{line.value}_walk", doc, context, (at,), tuple(body), result=values)

    def _sweep(self, sweep: Sweep, line: Line, values: Var) -> For:
        arithmetic, index = self.arithmetic, self.forms.variable(line.along)
        forms, tested = self.forms.naming(f for step in sweep.steps for f in step.nonzero)
        forms, shared = forms.sharing(step.factors for step in sweep.steps)
        choice = arithmetic.take(self.direct())
        for step in sweep.steps[::-1]:
            own, named = forms.naming(step.factors)
            equation = Comment(_equation(step, line, sweep.direction, own))
            solved = (*named, equation, *arithmetic.solve(step, own))
            choice = when(forms.conditions(step.when, step.nonzero), solved, choice)
        body = (
            *arithmetic.begin_entry(),
            *tested,
            *shared,
            *choice,
            *arithmetic.end_entry(sweep.depth),
            values[index].set(arithmetic.finished(self.forms.variable("n"))),
        )
        if sweep.direction is Direction.FORWARD:
            return index.over((self.last // 2 if sweep.half else self.last) + 1).do(*body)
        return index.over(self.last, self.last // 2 if sweep.half else ZERO - 1, -1).do(*body)

    @cached_property
    def entries(self) -> EntryBodies:
        frame, cheaper = self.frame, self.whole_by
        lines = {line: self.line(line) for line in Line}
        entry = self.arithmetic.single(frame.call(self.direct), frame.n)
        if isinstance(self.arithmetic, Floats):
            column = frame.line(Line.COLUMN)
            entry = (
                Comment("A direct sum may lose its digits, so the entry is taken from its column."),
                column.declare(frame.call(lines[Line.COLUMN])),
                Return(column[I]),
            )
        row, whole = (Return(frame.call(lines[line])) for line in Line)
        return EntryBodies(
            entry, (row,), (whole,), matrix_by(frame, cheaper, lines[cheaper]), lines
        )


def _equation(step: Step, line: Line, direction: Direction, forms: Forms) -> str:
    def place(back: int) -> tuple[Expr, Expr]:
        position = Var(line.along) - back * direction.value
        return (I, position) if line is Line.ROW else (position, J)

    return equation(step.divisor, [(place(back), c) for back, c in step.terms], forms)


def equation(
    divisor: Factored, terms: Sequence[tuple[tuple[Expr, Expr], Factored]], forms: Forms
) -> str:
    """divisor M[i][j] = the sum of other entries times their coefficients."""

    def times_entry(value: Factored, place: tuple[Expr, Expr]) -> str:
        entry = "M[{}][{}]".format(*map(_written, place))
        return entry if value == Factored() else _written(forms.factored(value, [Var(entry)]))

    right = []
    for at, (place, c) in enumerate(terms):
        sign = ("- " if c.constant < 0 else "+ ") if at else ("-" if c.constant < 0 else "")
        right.append(sign + times_entry(-c if c.constant < 0 else c, place))
    parts = [f"{times_entry(divisor, (I, J))} =", *(right or ["0"])]
    return (" " if len(" ".join(parts)) <= _SHORT_EQUATION else "\n    ").join(parts)


def _written(value: Expr) -> str:
    """An integer expression as it is written on paper, such as 2n^2."""
    text = re.sub(r" \* (?=[pM])", " ", PythonSyntax().text(value))
    return text.replace(" ** ", "^").replace(" * ", "")
