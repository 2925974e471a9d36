"""The rule that steps across both indices as code: a few columns are held, and moved along."""

from abc import ABC, abstractmethod
from functools import cached_property

from ...accuracy.proofs.stepping import cells
from ...code.nodes import INT, REAL, Array, Block, Comment, Expr, Function, Return, Var, when
from ...code.simplify import closure
from ...derive.formula.stepping import Stepping, SteppingRule
from ...derive.formula.terms import Factored, TermValue
from ...derive.lines import Direction, Line
from ...plan.entries import FromSteps, Multiword
from ...summation.terms.linear import Linear
from .. import python_helpers as helpers
from ..forms import Forms
from ..frame import Frame, I, J
from ..products.bodies import ConvertBodies, Each, in_one_pass
from .arithmetic import VALUE, Arithmetic, Fractions
from .bodies import EntryBodies
from .machine_arithmetic import Words
from .walks import equation

_STARTS = ("now", "back1", "back2")
_Terms = list[tuple[Expr, Factored]]


class _Cells(ABC):
    """The storage for the columns that stepping holds, in one arithmetic."""

    arithmetic: Arithmetic
    store: Var
    first: int
    """The position of the first cell."""

    @abstractmethod
    def cleared(self) -> Block: ...

    @abstractmethod
    def solved(self, cell: Expr, terms: _Terms, divisor: Factored, forms: Forms) -> Block: ...

    @abstractmethod
    def seeded(self, cell: Expr, value: TermValue) -> Block: ...

    @abstractmethod
    def read(self, cell: Expr) -> Block:
        """Returns M[i][j]."""


class _InList(_Cells):
    def __init__(self, stepping: Stepping, count: Expr) -> None:
        self.arithmetic = self.fractions = Fractions(stepping)
        self.store, self.first = Var("cells", Array(REAL, count)), 0

    def cleared(self) -> Block:
        return (self.store.declare(0),)

    def solved(self, cell: Expr, terms: _Terms, divisor: Factored, forms: Forms) -> Block:
        pairs = (part for at, c in terms for part in (forms.factored(c), self.store[at]))
        return (self.store[cell].set(helpers.SOLVE(forms.factored(divisor), *pairs)),)

    def seeded(self, cell: Expr, value: TermValue) -> Block:
        return (self.store[cell].set(self.fractions.value(value)),)

    def read(self, cell: Expr) -> Block:
        return (Return(self.fractions.finished(Var("n"), self.store[cell])),)


class _InState(_Cells):
    def __init__(self, stepping: Stepping, multiword: Multiword) -> None:
        self.words = Words(stepping, multiword.integers, multiword.words, cells(stepping))
        self.arithmetic, self.store, self.first = self.words, self.words.state, 1

    def cleared(self) -> Block:
        return self.words.begin_line(0)

    def solved(self, cell: Expr, terms: _Terms, divisor: Factored, forms: Forms) -> Block:
        words = self.words
        return words.clear(), *words.combined(terms, divisor, forms), words.put(cell)

    def seeded(self, cell: Expr, value: TermValue) -> Block:
        return *self.words.add_product(value), self.words.put(cell)

    def read(self, cell: Expr) -> Block:
        words, one = self.words, Factored()
        copy = words.combined([(cell, one)], one, words.forms)
        return words.clear(), *copy, Return(words.finished(words.forms.variable("n")))


class SteppingCode:
    def __init__(self, stepped: FromSteps, frame: Frame) -> None:
        self.stepping, self.frame = stepped.stepping, frame
        self.cells: _Cells
        if isinstance(stepped.arithmetic, Multiword):
            self.cells = _InState(self.stepping, stepped.arithmetic)
        else:
            self.cells = _InList(self.stepping, self._height(Var("n")) * self.stepping.kept)
        self.forms = self.cells.arithmetic.forms
        self.context = (self.cells.store, *map(self.forms.variable, "nm"))

    def _height(self, n: Expr) -> Expr:
        return n + (1 + sum(self.stepping.margins))

    def _start(self, column: Linear) -> Expr:
        """The cell of its row 0. The columns take turns."""
        stepping, n = self.stepping, self.forms.variable("n")
        turn = self.forms.linear(column - stepping.first) % stepping.kept
        return turn * self._height(n) + (self.cells.first + stepping.margins[0])

    @cached_property
    def _next_column(self) -> Function:
        stepping, forms, (i, j) = self.stepping, self.forms, map(self.forms.variable, "ij")
        backs = sorted(
            {0, *(back % stepping.kept for rule in stepping.rules for _, back, _ in rule.terms)}
        )
        starts = {back: forms.variable(_STARTS[back]) for back in backs}
        seed = [i.eq(0), j.eq(forms.linear(stepping.first))]
        choice = when(seed, self.cells.seeded(starts[0] + i, TermValue(*stepping.seed)))
        common, shared = forms.sharing(rule.factors for rule in stepping.rules)
        for rule in stepping.rules[::-1]:
            own, named = common.naming(rule.factors)
            terms = [(starts[back % stepping.kept] + i + down, c) for down, back, c in rule.terms]
            solved = self.cells.solved(starts[0] + i, terms, rule.divisor, own)
            comment = Comment(_equation(rule, own))
            choice = when(forms.conditions(rule.when), (*named, comment, *solved), choice)
        top = forms.linear(stepping.top)
        rows = i.over(top, -1, -1) if stepping.direction is Direction.BACKWARD else i.over(top + 1)
        body = (
            Comment("The cell at which each held column begins. A new one overwrites the oldest."),
            *(
                start.declare(self._start(Linear.of("j") + -back % stepping.kept))
                for back, start in starts.items()
            ),
            rows.do(*shared, *choice),
        )
        doc = "Column j from those before it. Here i and j are the members' own indices."
        if stepping.first.terms:
            doc += " The columns from -n to 0 lead up to the first member, a factor at a time."
        return closure("next_step", doc, self.context, (j,), body)

    @cached_property
    def _held(self) -> Function:
        stepping, forms = self.stepping, self.forms
        cell = self._start(stepping.power("j")) + forms.linear(stepping.power("i"))
        own = tuple(map(forms.variable, "ij"))
        doc = "M[i][j], while column j is held."
        return closure("held", doc, self.context, own, self.cells.read(cell), result=VALUE)

    def _steps(self, last: Linear, each: Block = ()) -> Block:
        """Steps through the columns up to the member with the index `last`.

        `each` runs after every column that lies in the window, with `j` set to its position.
        """
        stepping, curves, t = self.stepping, self.stepping.curves, Var("t")
        n, m, plain = Var("n"), self.frame.m, Forms(INT)
        inside = [t >= m] if stepping.first != Linear() or curves.min_degree != 0 else []
        if curves.step > 1:
            inside.append(((t - m) % curves.step).eq(0))
        position = (n - t if curves.source.high_to_low else t - m) // curves.step
        if each and not inside and position == t:
            t = J
        elif each:
            each = when(inside, (J.declare(position), *each))
        body = (self._next_column(t), *each)
        steps = t.over(plain.linear(stepping.first), plain.linear(last) + 1).do(*body)
        return (*self.cells.cleared(), steps)

    def _returned(
        self, name: str, doc: str, own: tuple[Var, ...], result: Var, body: Block
    ) -> Block:
        function = self.frame.function(f"{name}_by_steps", doc, own, body, result=result)
        return (Return(self.frame.call(function)),)

    @cached_property
    def entries(self) -> EntryBodies:
        frame, value, own, last = self.frame, self._held(), self.stepping.power("j"), Linear.of("n")
        size = (Var("n") - frame.m) // self.stepping.curves.step + 1
        row, column = (Var(line.value, Array(REAL, size)) for line in Line)
        down, cells = (I.over(frame.rows).do(to.set(value)) for to in (column[I], frame.cell))
        return EntryBodies(
            self._returned("entry", "M[i][j]", (I, J), VALUE, (*self._steps(own), Return(value))),
            self._returned(
                "row",
                "row[j] = M[i][j] for every j.",
                (I,),
                row,
                self._steps(last, (row[J].set(value),)),
            ),
            self._returned(
                "column",
                "column[i] = M[i][j] for every i.",
                (J,),
                column,
                (*self._steps(own), down),
            ),
            self._returned(
                "matrix",
                "matrix[i * size + j] = M[i][j]",
                (),
                frame.matrix,
                self._steps(last, (cells,)),
            ),
            walks=(self._next_column, self._held),
        )

    @property
    def products(self) -> ConvertBodies:
        """The bodies of `convert`, which use each column as the steps go by."""
        frame, entry = self.frame, Var("entry", REAL)

        def body(each: Each) -> Block:
            zeros = each(lambda _, y: I.over(frame.rows).do(y[I].set(0)))
            add = entry.declare(self._held()), each(lambda x, y: y[I].add(entry * x[J]))
            return zeros, *self._steps(Linear.of("n"), (I.over(frame.rows).do(*add),))

        return in_one_pass(frame, Line.COLUMN, body)


def _equation(rule: SteppingRule, forms: Forms) -> str:
    terms = [((I + down, J - back), c) for down, back, c in rule.terms]
    return equation(rule.divisor, terms, forms)
