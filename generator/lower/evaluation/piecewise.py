"""The function `value` of a built-in polynomial: it finds the piece, forms t and sums a series."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial, reduce
from itertools import accumulate, pairwise
from operator import or_

from ...accuracy.proofs.piecewise import IntegerSteps
from ...code.analysis import free, key
from ...code.nodes import (
    FLOAT,
    OBJECT,
    REAL,
    ZERO,
    Array,
    Block,
    Comment,
    Const,
    Constant,
    Expr,
    Fixed,
    Function,
    Refuse,
    Return,
    Table,
    Type,
    Var,
    integer,
    lift,
    select,
    zero_times,
)
from ...code.simplify import closure, without_dead_code
from ...derive.evaluation.piecewise import T_BITS, PieceScheme, coefficients_of
from ...derive.recurrence.three_term import three_term
from ...languages import Platform
from ...numeric import DOUBLE, FLOAT_32, FloatFormat, IntegerFormat
from ...plan.piecewise import PiecewiseModule, ProvedScheme
from .. import python_helpers as helpers
from ..interface.arguments import IS_FINITE
from ..interface.conventions import NULL, same
from ..jets import Scalars
from ..numbers import ANY_NUMBER, Numbers
from ..quantities import as_rounded
from ..recurrence.clenshaw import Sums, clenshaw
from ..recurrence.coefficients import CoefficientAt, InPlace
from ..recurrence.on_numbers import AtPoint, InFixedPoint
from ..straight_line import StraightLine
from .routines import overloads

_INT32 = integer(32)
_FIRST, _LAST, _PIECE = Var("first"), Var("last"), Var("piece")
_CHAIN = 4
"""Up to so many pieces are tried in turn. More are halved."""


def value_function(module: PiecewiseModule) -> Function:
    """The module's one public function."""
    if module.platform is Platform.EXACT:
        return _on_exact_numbers(_ArrayCode(module))
    doc, code = "p(x).", _SeriesCode(module)
    if isinstance(module.format, IntegerFormat):
        doc, code = "p(x), in the units of the input and of the output.", _IntegerCode(module)
    x, value = code.x, Var("value", code.x.type)
    refusal = Refuse(reduce(or_, (same(value, NULL), *code.faults())))
    body = refusal, *code.body(lambda at: x < code.constant(module.pieces[at].ends[0]))
    if key(x) not in free(body):  # a constant, for every integer
        *others, last = body
        assert isinstance(last, Return) and last.value is not None
        body = *others, Return(last.value + zero_times(x))
    return Function("value", doc, (x,), body, value, public=True)


class _SeriesCode:
    """The pieces' series in one table, and the code that sums them in floating point."""

    kind: Type = REAL
    """The type of x and of t."""

    def __init__(self, module: PiecewiseModule) -> None:
        self.module, self.chosen = module, [piece.chosen for piece in module.pieces]
        self.x, self.total = Var("x", self.kind), Var("total", self._sum_kind)
        self._starts = [0, *accumulate(proved.scheme.last + 1 for proved in self.chosen)]
        self._numbers = Numbers(module.pieces[0].given.curves, DOUBLE, self._sum_kind)

    @property
    def _sum_kind(self) -> Type:
        return self.kind

    def constant(self, value: Fraction) -> Expr:
        assert isinstance(self.module.format, FloatFormat)
        return as_rounded(value, self.module.format)

    def faults(self) -> Iterator[Expr]:
        """The conditions under which x is a bad argument."""
        x, ranges = self.x, self.module.piecewise.accepted(self.module.format)
        if isinstance(self.module.format, FloatFormat):
            yield ~IS_FINITE(x)
        if not self._is_limit(lowest := ranges[0][0]):
            yield x < self.constant(lowest)
        if not self._is_limit(highest := ranges[-1][1]):
            yield x > self.constant(highest)
        for (_, below), (above, _) in pairwise(ranges):
            yield (x > self.constant(below)) & (x < self.constant(above))

    def _is_limit(self, end: Fraction) -> bool:
        """Whether no input lies beyond it, so that a compiler would warn of the comparison."""
        return False

    def body(self, is_below: Callable[[int], Expr]) -> Block:
        """The statements that return the value. `is_below` says that x is before that piece."""
        if len(self.chosen) > 1:
            choice = self._choice(range(len(self.chosen)), is_below)
            return without_dead_code((self._result.declare(), *choice, Return(self._result)))
        (proved,), lines = self.chosen, StraightLine(self.kind)
        t, y = self._variables(proved.scheme, lines)
        terms = Constant("TERMS", proved.scheme.last + 1, doc="The terms of the series.")
        last = terms - 1 if proved.scheme.last else ZERO
        steps = self._steps([proved.scheme], lambda k: self._table[k], last, y)
        rule = [Comment(f"{_rule(proved.scheme)}.")] if proved.scheme.last else []
        end = *self._on_finishing(proved), Return(self._finished(proved, self.total, t))
        return without_dead_code((*lines, *rule, *steps, *end))

    @property
    def _result(self) -> Var:
        return Var("result", self.kind)

    def _choice(self, pieces: range, is_below: Callable[[int], Expr]) -> Block:
        if len(pieces) == 1:
            return self._of_piece(pieces[0])
        cut = 1 if len(pieces) <= _CHAIN else len(pieces) // 2
        below, above = (self._choice(part, is_below) for part in (pieces[:cut], pieces[cut:]))
        return (is_below(pieces[cut]).then(*below).otherwise(*above),)

    def _of_piece(self, at: int) -> Block:
        proved, lines = self.chosen[at], StraightLine(self.kind)
        t, y = self._variables(proved.scheme, lines)
        kernel = self._kernels[proved.scheme.is_chebyshev]
        total = kernel(first=self._starts[at], last=proved.scheme.last, t=y)
        finished = self._finished(proved, total, t)
        return (*lines, *self._on_finishing(proved), self._result.set(finished))

    def _variables(self, scheme: PieceScheme, lines: StraightLine) -> tuple[Expr, Expr]:
        """t, and what the series is in: t itself, or its square."""
        difference = self.x - self.constant(scheme.centre) if scheme.centre else self.x
        factor = self._factor(scheme)
        t = lines.short("t", difference if factor == 1 else difference * self.constant(factor))
        return t, lines.let("square", self._square(t)) if scheme.in_squares else t

    def _factor(self, scheme: PieceScheme) -> Fraction:
        """What the code multiplies x - centre by to get t."""
        return scheme.scale

    def _square(self, t: Expr) -> Expr:
        return t * t

    def _finished(self, proved: ProvedScheme, total: Expr, t: Expr) -> Expr:
        """The value, given the sum of the series."""
        return t * total if proved.scheme.is_odd else total

    def _on_finishing(self, proved: ProvedScheme) -> Block:
        """A comment on the step from the sum to the result, if it needs one."""
        return ()

    @cached_property
    def _kernels(self) -> dict[bool, Function]:
        """Horner's rule and Clenshaw's recurrence, as far as some piece needs them."""
        found, t = {}, Var("t", self.kind)
        for is_chebyshev in {proved.scheme.is_chebyshev for proved in self.chosen}:
            schemes = [p.scheme for p in self.chosen if p.scheme.is_chebyshev == is_chebyshev]
            steps = self._steps(schemes, lambda k: self._table[_FIRST + k], _LAST, t)
            name, member = ("clenshaw", "T[k](t)") if is_chebyshev else ("horner", "t^k")
            doc = f"{_rule(schemes[0])} for the sum of series[first + k] {member}, up to k = last."
            body = (*steps, Return(self.total))
            found[is_chebyshev] = closure(
                name, doc, (_FIRST, _LAST, t), (), body, result=self.total
            )
        return found

    def _steps(self, schemes: list[PieceScheme], term: CoefficientAt, last: Expr, y: Expr) -> Block:
        """The statements that leave the sum of any of these series in `total`."""
        most, is_chebyshev = max(scheme.last for scheme in schemes), schemes[0].is_chebyshev
        coefficients = InPlace("series", last, lift(most), self._numbers)
        before = Var("before", self._sum_kind) if is_chebyshev else None
        sums = self._sums_in(y)(last, most, coefficients, term=term, now=self.total, before=before)
        return clenshaw({0: three_term(schemes[0].strand)}, sums, first_apart=is_chebyshev)

    def _sums_in(self, y: Expr) -> Callable[..., Sums]:
        """Makes the running sums of a series in y, given the fields that all kinds of sums have."""
        return partial(AtPoint, jets=Scalars(self._numbers), y=y, derivatives=lambda _: ())

    @cached_property
    def _table(self) -> Table:
        lines = [(self._label(at), self._items(proved)) for at, proved in enumerate(self.chosen)]
        kind = Array(self._item_kind, writable=False)
        if len(lines) == 1:
            return Table("series", f"The {lines[0][0]}.", kind, [("", lines[0][1])])
        labelled = [
            (f"From {start} on, for piece {at + 1}: the {label}.", items)
            for at, (start, (label, items)) in enumerate(zip(self._starts, lines, strict=False))
        ]
        return Table("series", "The series of all pieces.", kind, list(labelled))

    @property
    def _item_kind(self) -> Type:
        return self._sum_kind

    def _label(self, at: int) -> str:
        scheme = self.chosen[at].scheme
        t = "x" if not scheme.centre and self._factor(scheme) == 1 and self.kind.real else "t"
        powers = range(scheme.degree + 1)
        if scheme.in_squares:
            powers = powers[scheme.degree % 2 :: 2]
        members = [f"T[{k}](t)" if scheme.is_chebyshev else f"{t}^{k}" for k in powers]
        shown = members if len(members) <= 3 else [*members[:2], "...", members[-1]]
        return f"coefficient{'s' if members[1:] else ''} of {', '.join(shown)}"

    def _items(self, proved: ProvedScheme) -> list[Fraction] | list[int]:
        return list(map(proved.rounding.stored, proved.scheme.coefficients))


def _rule(scheme: PieceScheme) -> str:
    return "Clenshaw's recurrence" if scheme.is_chebyshev else "Horner's rule"


class _IntegerCode(_SeriesCode):
    """t has `T_BITS` bits after the point, and each piece's sums as many as they have room for."""

    kind = _INT32

    @property
    def _sum_kind(self) -> Type:
        return integer(_integer_steps(self.chosen[0]).bits)

    @cached_property
    def _times(self) -> Function:
        kind = self._sum_kind
        body = Fixed(f"fixed_point:times_{8 * kind.bytes}")
        doc = f"a * t / 2^{T_BITS}, rounded to nearest: t stands for a number between -1 and 1."
        parameters = Var("a", kind), Var("t", _INT32)
        return Function("times", doc, parameters, body, Var("product", kind))

    def constant(self, value: Fraction) -> Expr:
        return Const(int(value), _INT32)

    def _is_limit(self, end: Fraction) -> bool:
        return end in IntegerFormat.limits

    def _factor(self, scheme: PieceScheme) -> Fraction:
        return Fraction(scheme.scale * 2**T_BITS)

    def _square(self, t: Expr) -> Expr:
        return self._narrowed(self._times(t, t))

    def _narrowed(self, value: Expr) -> Expr:
        return value if value.type == _INT32 else value.to(_INT32)

    def _finished(self, proved: ProvedScheme, total: Expr, t: Expr) -> Expr:
        if proved.scheme.is_odd:
            total = self._times(total, t)
        if bits := _integer_steps(proved).fraction_bits:
            total = self._times(total, Const(2 ** (T_BITS - bits), _INT32))
        return self._narrowed(total)

    def _on_finishing(self, proved: ProvedScheme) -> Block:
        bits = _integer_steps(proved).fraction_bits
        text = f"A product with 2^{T_BITS - bits} rounds away the {bits} bits after the point."
        return (Comment(text),) if bits else ()

    def _sums_in(self, y: Expr) -> Callable[..., Sums]:
        return partial(InFixedPoint, times_y=lambda total: self._times(total, y))

    def _label(self, at: int) -> str:
        bits = _integer_steps(self.chosen[at]).fraction_bits
        return f"{super()._label(at)}, in units of the output times 2^-{bits}"

    def _items(self, proved: ProvedScheme) -> list[int]:
        return [round(c / _integer_steps(proved).unit) for c in proved.scheme.coefficients]


def _integer_steps(proved: ProvedScheme) -> IntegerSteps:
    assert isinstance(proved.rounding, IntegerSteps)
    return proved.rounding


class _ArrayCode(_SeriesCode):
    """The same operations as C does in doubles, on NumPy's arrays."""

    kind = ANY_NUMBER

    @property
    def _item_kind(self) -> Type:
        return FLOAT

    def constant(self, value: Fraction) -> Expr:
        return Const(value, FLOAT)


def _on_exact_numbers(code: _ArrayCode) -> Function:
    """A number meets the exact coefficients, and an array the series."""
    module, x, result = code.module, code.x, Var("result", OBJECT)
    pieces, is_irrational = module.pieces, module.piecewise.is_irrational
    doc = "p(x) for an array of doubles, all within one piece."
    body = code.body(lambda at: _PIECE < at)
    in_doubles = closure("in_doubles", doc, (_PIECE,), (x,), body, result=result)
    rows = Array(Array(REAL))
    ends = Table("ends", "Each piece's ends.", rows, [("", p.given.interval) for p in pieces])
    lines = [("", coefficients_of(piece.polynomial)) for piece in pieces]
    powers = Table("powers", "Each piece's coefficients of x^0, x^1, ...", rows, list(lines))
    at_number = helpers.helper(
        "at_number", ends, powers, helpers.RATIO, file="piecewise", floats=is_irrational
    )
    every_end = [end for piece in pieces for end in piece.given.interval]
    rounds_ends = any(FLOAT_32.nearest(end) != end for end in every_end)
    on_array = helpers.helper(
        "on_array",
        in_doubles,
        file="piecewise",
        several=len(pieces) > 1,
        rounds_ends=rounds_ends and max(map(abs, every_end)) <= FLOAT_32.largest,
    )
    is_array = helpers.GETATTR(x, Var('"ndim"', OBJECT), 0)
    kinds = "The result is a float" if is_irrational else "An exact x gives a fraction"
    return Function(
        "value",
        f"p(x).\n\n{kinds}. x may be a NumPy array.",
        (Var("x", OBJECT),),
        (Return(select(is_array, on_array(x), at_number(x))),),
        result,
        public=True,
        overloads=tuple(overloads([x], several=False, irrational=is_irrational)),
    )
