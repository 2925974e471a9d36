"""The arithmetics for machine numbers: multiword integers, and floating point.

Both keep the term in a state `s` and multiply it by quotients of machine integers.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest

from ...accuracy.proofs.integer_sizes import Integers
from ...code.nodes import (
    ONE,
    REAL,
    ZERO,
    Block,
    Call,
    Comment,
    Const,
    Constant,
    Expr,
    Fixed,
    For,
    Function,
    Node,
    Record,
    Return,
    Statement,
    Table,
    Value,
    Var,
    While,
    integer,
    least,
    product,
    real,
    select,
    total,
    when,
)
from ...code.simplify import closure
from ...derive.formula.terms import Binomial, Factored, Progression, TermValue, Unit
from ...derive.formula.walks import Scaled, Step
from ...numeric import binary_exponent
from ..forms import Forms
from ..interface.arguments import MEMCPY
from .arithmetic import VALUE, Arithmetic, InVariables, norms_doc

_RADIX = Const(Fraction(2**32), REAL)
_SET_TERM, _TIMES_RATIO = "term = sign", "term *= above / below"
_ADD_TERM = "entry += term * weight"


class InState(Arithmetic):
    state: Var
    _set_term: Function
    _times_ratio: Function
    _add_term: Function

    def __init__(self, formula: Scaled, integers: Integers) -> None:
        super().__init__(formula, integer(integers.bits))
        self.integers = integers

    def parts(self, value: Factored, forms: Forms) -> list[Expr]:
        """Factors that each fit a machine integer."""
        return list(map(forms.factored, self.integers.split(value)))

    def set_term(self, product: TermValue) -> Block:
        sign: Expr = ONE
        if product.sign:
            sign = select((self.forms.linear(product.sign.exponent) % 2).eq(0), 1, -1)
        units = (self._times_unit(unit, exponent) for unit, exponent in product.units)
        return (
            self._set_term(sign),
            *units,
            *self.times(product.numerator, product.denominator),
        )

    def times(self, above: Factored, below: Factored) -> Block:
        """Multiplies the term by above/below in machine-sized parts, with all divisions last."""
        tops, bottoms = self.parts(above, self.forms), self.parts(below, self.forms)
        pairs = zip_longest(tops, [*[ONE] * (len(tops) - 1), *bottoms], fillvalue=ONE)
        return tuple(self._times_ratio(*pair) for pair in pairs if pair != (ONE, ONE))

    def add_term(self, weight: Factored) -> Statement:
        return self._add_term(self.forms.factored(weight))

    def _times_unit(self, unit: Unit, exponent: int) -> Call:
        linear = self.forms.linear
        if isinstance(unit, Binomial):
            return self._binomial(linear(unit.top), linear(unit.bottom), exponent)
        if isinstance(unit, Progression):
            return self._run(linear(unit.start), linear(unit.stop), unit.stride, exponent)
        return self._power(unit.base, linear(unit.exponent * exponent))

    @cached_property
    def _binomial(self) -> Function:
        top, bottom, t = map(self.forms.variable, ("top", "bottom", "t"))
        doc = "term *= binomial(top, bottom)^exponent, for an exponent of 1 or -1"
        over = t.over(least(bottom, top - bottom))
        return self._gathering("binomial", doc, (top, bottom), over, top - t, t + 1)

    @cached_property
    def _run(self) -> Function:
        start, stop, stride, t = map(self.forms.variable, ("start", "stop", "stride", "factor"))
        doc = "term *= (start (start + stride) ... while below stop)^exponent, for one of 1 or -1"
        return self._gathering("run", doc, (start, stop, stride), t.over(start, stop, stride), t)

    @cached_property
    def _power(self) -> Function:
        base, exponent, t = map(self.forms.variable, ("base", "exponent", "t"))
        over = t.over(select(exponent < 0, -exponent, exponent), 0, -1)
        return self._gathering("power", "term *= base^exponent", (base,), over, base)

    def _gathering(
        self, name: str, doc: str, own: tuple[Var, ...], over: For, top: Expr, bottom: Expr = ONE
    ) -> Function:
        """term *= the product of top/bottom over a loop, with as few multiword steps as can be."""
        above, exponent = self.forms.variable("above"), self.forms.variable("exponent")
        below = ONE if bottom == ONE else self.forms.variable("below")
        gathered = [(v, f) for v, f in ((above, top), (below, bottom)) if isinstance(v, Var)]
        meaning = "A product up to this can take any one more factor without overflow."
        up = exponent > 0
        room = Constant("ROOM", self.integers.room, type=self.forms.type, doc=meaning)
        flush = self._times_ratio(select(up, above, below), select(up, below, above))
        full = (above > room) | (above < -room) if name == "run" else above > room
        restart = (
            Comment("Another factor could overflow, so the product so far goes into the term."),
            flush,
            *(v.set(1) for v, _ in gathered),
        )
        each = (full.then(*restart), *(v.update("*", factor) for v, factor in gathered))
        body = (*(v.declare(1) for v, _ in gathered), over.do(*each), flush)
        return Function(f"times_{name}", doc, (self.state, *own, exponent), body, helper=True)


class Floats(InState, InVariables):
    total_is = "entry"

    def __init__(self, formula: Scaled, integers: Integers) -> None:
        super().__init__(formula, integers)
        members = (*(Var(name, REAL) for name in ("entry", "above", "below")), Var("exponent"))
        doc = "A sum, and its term above/below * 2^(32 exponent), so that no product overflows."
        self.state = s = Var("s", Record("state", fields=members, doc=doc))
        entry, above, below, exponent = (s.member(member.name) for member in members)
        sign, top, bottom, weight = map(self.forms.variable, ("sign", "above", "below", "weight"))
        term, e = Var("term", REAL), Var("e")

        def helper(name: str, doc: str, own: tuple[Var, ...], *body: Statement) -> Function:
            return Function(name, doc, (s, *own), body, helper=True, inline=True)

        def reduced(value: Expr, direction: str) -> While:
            step = value.update("/", _RADIX), exponent.update(direction, 1)
            return While((value > _RADIX) | (value < -_RADIX), step)

        start = above.set(real(sign)), below.set(1), exponent.set(0)
        self._set_term = helper("set_term", _SET_TERM, (sign,), *start)
        self._times_ratio = helper(
            "times_ratio",
            _TIMES_RATIO,
            (top, bottom),
            above.update("*", real(top)),
            below.update("*", real(bottom)),
            reduced(above, "+"),
            reduced(below, "-"),
        )
        self._add_term = helper(
            "add_term",
            _ADD_TERM,
            (weight,),
            term.declare(above / below),
            e.over(exponent, 0, -1).do(term.update("*", _RADIX)),
            e.over(exponent, 0).do(term.update("/", _RADIX)),
            entry.add(term * weight),
        )

    def around_sum(self) -> tuple[Block, Statement]:
        return (self.state.declare(0),), Return(self.state.member("entry"))

    def solve(self, step: Step, forms: Forms) -> Block:
        def rounded(value: Factored) -> Expr:
            magnitude = product(
                map(real, self.parts(-value if value.constant < 0 else value, forms))
            )
            return -magnitude if value.constant < 0 else magnitude

        divisor, terms = rounded(step.divisor), [(rounded(c), self.back(b)) for b, c in step.terms]
        if len(terms) == 1:  # the division then need not wait for the last entry
            return (VALUE.set(terms[0][0] / divisor * terms[0][1]),)
        return (VALUE.set(total(c * earlier for c, earlier in terms) / divisor),)


class Words(InState):
    """Exact multiword arithmetic, with helpers in templates/c/multiword.c.j2 and rounding.c.j2."""

    sum_is, result = "entry += ", None

    def __init__(self, formula: Scaled, integers: Integers, words: int, depth: int) -> None:
        """`depth` entries are held beside the current one."""
        super().__init__(formula, integers)
        kind = self.forms.type
        self._settings = {"words": words, "depth": depth, "int": kind.name, "wide": kind.bytes > 4}
        definition = Fixed("multiword:state", settings=self._settings, early=True)
        record = Record("state", (depth + 3) * (4 * (words + 2) + 12), definition=definition)
        self.state = Var("s", record)
        self.context = (self.state, *self.context)
        digit, trim = self._fixed("multiword:digit"), self._fixed("multiword:trim")
        add = self._fixed("multiword:add", digit, trim)
        divide = self._fixed("multiword:divide", self._fixed("multiword:scale", digit), trim)
        self._reset = self._helper("reset", "Begins a line: all is zero, over a denominator of 1.")
        self._advance = self._helper("advance", "Moves on to the next entry, which begins at 0.")
        self.clear = self._helper("clear", "Begins an entry, at 0.")
        self.put = self._helper("put", "Puts the entry so many places back.", "back")
        self._set_term = self._helper("set_term", _SET_TERM, "sign", add)
        self._times_ratio = self._helper("times_ratio", _TIMES_RATIO, "above below", divide)
        self._add_term = self._helper("add_term", _ADD_TERM, "weight", add)
        earlier = "factor * the entry so many places back"
        self._add_earlier = self._helper("add_earlier", f"entry += {earlier}", "back factor", add)
        self._load_earlier = self._helper("load_earlier", f"term = {earlier}", "back factor", add)
        self._divide_by = self._helper("divide_by", "entry /= divisor", "divisor", divide)

    def _fixed(self, name: str, *needs: Node) -> Fixed:
        return Fixed(name, needs, self._settings)

    def _helper(self, name: str, doc: str, own: str = "", *needs: Node) -> Function:
        parameters = (self.state, *map(self.forms.variable, own.split()))
        return Function(
            name, doc, parameters, self._fixed(f"multiword:{name}", *needs), helper=True
        )

    def around_sum(self) -> tuple[Block, Statement]:
        return (), Return()

    def begin_line(self, depth: int) -> Block:
        return self.state.declare(), self._reset()

    def begin_entry(self) -> Block:
        return (self._advance(),)

    def take(self, direct: Call) -> Block:
        return (direct,)

    def solve(self, step: Step, forms: Forms) -> Block:
        return self.combined(step.terms, step.divisor, forms)

    def combined(
        self, terms: Sequence[tuple[Value, Factored]], divisor: Factored, forms: Forms
    ) -> Block:
        """entry = (entry + the earlier ones times their coefficients) / divisor"""
        calls = []
        for back, coefficient in terms:
            first, *others = self.parts(coefficient, forms)
            calls.append((self._load_earlier if others else self._add_earlier)(back, first))
            calls += (self._times_ratio(part, 1) for part in others[:-1])
            calls += map(self._add_term, others[-1:])
        calls += (self._divide_by(part) for part in self.parts(divisor, forms) if part != ONE)
        return tuple(calls)

    def single(self, direct: Call, n: Expr) -> Block:
        return (*self.begin_line(0), direct, Return(self.finished(n)))

    def finished(self, n: Expr) -> Expr:
        return self._with_factors(n=n) if self.has_factors else self._rounded(ZERO)

    @cached_property
    def _reading(self) -> Var:
        assert isinstance(self.state.type, Record)
        return Var("s", replace(self.state.type, writable=False))

    @cached_property
    def _rounded(self) -> Function:
        own, name, doc = [Var("exponent", integer(32))], "rounded", "entry * 2^exponent"
        if self.formula.irrational:
            own += (Var(factor, integer(64, signed=False)) for factor in ("above", "below"))
            name, doc = "rounded_times", f"{doc} * above / below, both with their top bit set"
        body = self._fixed(f"rounding:{name}", self._fixed("rounding:quotient", MEMCPY))
        return Function(name, f"{doc}, rounded.", (self._reading, *own), body, VALUE, helper=True)

    @cached_property
    def _with_factors(self) -> Function:
        exponent, factors = Var("exponent", integer(32)), {}
        body: list[Statement] = [exponent.declare(0)]
        for condition, twos in self.formula.doublings:
            doubling = exponent.update("+" if twos > 0 else "-", abs(twos))
            body += when(self.forms.conditions(condition), (doubling,))
        for side, values, degree in self.norms():
            powers = [binary_exponent(value) for value in values]
            bits = [int(v * Fraction(2) ** (63 - e)) for v, e in zip(values, powers, strict=True)]
            doc = f"{norms_doc(side)} Each is these bits times 2^(exponent - 63)."
            factors[side] = Table.of(f"{side}_bits", doc, integer(64, signed=False), bits)[degree]
            table = Table.of(f"{side}_exponents", "Their exponents.", integer(32), powers)
            body.append(exponent.update("+" if side == "target" else "-", table[degree]))
        one = Const(2**63, integer(64, signed=False))
        ratio = [factors.get(side, one) for side in ("target", "source")] if factors else []
        body.append(Return(self._rounded(exponent, *ratio)))
        doc = "M[i][j]: the entry times any factor of 2 and any norms, rounded."
        context = (self._reading, *self.context[1:])
        return closure("with_factors", doc, context, (), tuple(body), result=VALUE)
