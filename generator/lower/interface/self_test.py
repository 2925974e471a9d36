"""A function that holds every public one to values from the reference engine, on the device."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import or_

from ...code.analysis import free, number, size_of
from ...code.nodes import (
    INT,
    ONE,
    REAL,
    TRUTH,
    Array,
    Assign,
    Block,
    Call,
    Comment,
    Const,
    Constant,
    Expr,
    Fixed,
    Function,
    Record,
    Refuse,
    Return,
    Statement,
    Table,
    Type,
    Value,
    Var,
    fixed_point,
    integer,
    lift,
    when,
)
from ...numeric import FixedFormat
from ...spec.model.functions import AT_MANY_POINTS, OF_SERIES
from ...verify.evaluation import MANY_POINTS
from ...verify.self_test import MATRIX_ENTRIES, Number, SelfTest, SingleCall
from ..fits.self_test import fit_check
from ..frame import Frame, I, J
from ..program import Program
from .arguments import MEMCPY
from .conventions import NULL
from .factor_check import factor_check

_STACKED_PLAN = 4096
_BY_SIZE_OF_RESULT = (
    "entry",
    *OF_SERIES,
    "row",
    "column",
    "convert",
    "convert_batch",
    "prepare",
    "matrix",
)
_FIRST, _STATUS = Var("first"), Var("status")
_WORD = integer(32, signed=False)
_MIX = Function(
    "test_mix",
    "A checksum with the bits of one more value in it.",
    (Var("sum", _WORD), Var("value", REAL)),
    Fixed("self_test:test_mix", (MEMCPY,)),
    Var("mixed", _WORD),
    helper=True,
)


def _size(name: str, value: int, held: str) -> Constant:
    return Constant(name, value, doc=f"Room in the self-test for {held}.")


def is_near(kind: Type) -> Function:
    value, expected, slack, error = (Var(n, kind) for n in ("value", "expected", "slack", "error"))
    body = (error.declare(value - expected), Return((error <= slack) & (-error <= slack)))
    doc = "abs(value - expected) <= slack, which no NaN is."
    return Function("is_near", doc, (value, expected, slack), body, Var("near", TRUTH))


class _Tester:
    def __init__(self, program: Program, test: SelfTest) -> None:
        self.program, self.test = program, test
        self.frame = frame = program.frame
        number_format, self.wide, self.one = program.module.format, frame.number, 1
        if isinstance(number_format, FixedFormat):
            self.wide, self.one = fixed_point(2 * number_format.bits), number_format.one
        shapes = [case.shape for case in test.products]
        self.rows, self.columns = max(shapes, default=(0, 0))
        self.longest: tuple[Expr, Expr] = frame.rows, frame.columns
        """The same as constants."""
        if frame.window:
            size = _size("TEST_SIZE", self.columns, "the longest x in M @ x")
            self.longest = size + frame.problem.rise, size
        lines: list[tuple[str, Sequence[Number]]] = [("x", test.input)]
        lines += (("", [o[k] for o in p.outputs]) for p in test.products for k in (0, 1))
        doc = "The input x. Then for each case, M @ x from the reference engine, and its slack."
        self.data = Table("test_data", doc if shapes else "The input x.", Array(self.wide), lines)
        self.given = self.data[J] if self.wide.real else self.data[J].to(frame.number)
        self.sums = Var("sums", Array(self.wide, self.longest[0]))
        self.near = is_near(self.wide)

    def call(self, name: str, *arguments: Value) -> Call:
        return Call(self.program.functions[name], tuple(map(lift, arguments)), INT)

    def must_succeed(self, name: str, *own: Value) -> Refuse:
        return Refuse(self.call(name, *self.frame.window, *self.frame.arguments, *own).ne(0))

    def must_refuse(self, name: str, *own: Value) -> Refuse:
        return Refuse(self.call(name, *self.frame.window, *self.frame.arguments, *own).eq(0))

    def widened(self, value: Expr) -> Expr:
        return value if self.wide.real else value.to(self.wide)

    def compare(self) -> Function:
        near = self.near(
            self.sums[I], self.data[_FIRST + I], self.data[_FIRST + self.frame.rows + I]
        )
        each = I.over(self.frame.rows).do(Refuse(~near), self.sums[I].set(0))
        doc = "Compares the sums with the values from test_data[first] on, and clears them."
        own = (_FIRST, self.sums)
        return self.frame.function("test_sums", doc, own, (each, Return(0)), result=_STATUS)

    def through_each_function(self, vectors: Var, out: Var) -> Iterator[Statement]:
        """Forms M @ x with each public function, and compares. `vectors` holds zeros and then x."""
        frame, compare = self.frame, Refuse(self.compare()().ne(0))
        rows, columns, functions = frame.rows, frame.columns, self.program.functions

        def take(first: Value) -> Block:
            value = self.widened(out[first + I]) * Const(self.one, self.wide)
            return I.over(rows).do(self.sums[I].set(value)), compare

        if "convert" in functions:
            yield from (self.must_succeed("convert", vectors.part(columns, columns), out), *take(0))
        if "convert_batch" in functions:
            yield from (self.must_succeed("convert_batch", 2, vectors, out), *take(rows))
            yield I.over(rows).do(Refuse(~self.near(self.widened(out[I]), 0, 0)))
        if plan := functions.get("prepare", Function("")).result:
            large = size_of(plan.type, self.program.module.format.bits // 8) > _STACKED_PLAN
            yield from (plan.declare(static=large), self.must_succeed("prepare", plan))
            yield from (Refuse(self.call("apply", plan, 2, vectors, out).ne(0)), *take(rows))
        yield from self.through_entries(vectors, out, compare)

    def through_entries(self, vectors: Var, out: Var, compare: Refuse) -> Iterator[Statement]:
        rows, columns, readers = self.frame.rows, self.frame.columns, self.test.readers

        def add(entry: Expr) -> Assign:
            return self.sums[I].add(self.widened(entry) * self.widened(vectors[columns + J]))

        if "entry" in readers:
            each = self.must_succeed("entry", I, J, out), add(out[0])
            yield from (I.over(rows).do(J.over(columns).do(*each)), compare)
        if "row" in readers:
            row = self.must_succeed("row", I, out), J.over(columns).do(add(out[J]))
            yield from (I.over(rows).do(*row), compare)
        if "column" in readers:
            column = self.must_succeed("column", J, out), I.over(rows).do(add(out[I]))
            yield from (J.over(columns).do(*column), compare)
        if "matrix" in readers:
            longer = rows if self.rows >= self.columns else columns
            is_large = self.rows * self.columns > self.whole
            fits = [longer <= math.isqrt(self.whole)] if is_large else []
            every = I.over(rows).do(J.over(columns).do(add(out[self.frame.position])))
            yield from when(fits, (self.must_succeed("matrix", out), every, compare))
        elif "matrix" in self.program.functions:
            yield Comment("M is too large for the stack, so matrix is only given a null pointer.")
            yield self.must_refuse("matrix", NULL)
        outside = (("entry", rows, 0), ("entry", 0, columns), ("row", -1), ("column", columns))
        if calls := [call for call in outside if call[0] in self.program.functions]:
            yield Comment("Positions outside the matrix must be refused.")
            yield Refuse(reduce(or_, (self.must_refuse(*call, out).condition for call in calls)))

    @property
    def whole(self) -> int:
        """How many entries the test takes from `matrix`."""
        entries = self.rows * self.columns if "matrix" in self.test.readers else 0
        return min(entries, MATRIX_ENTRIES) if self.frame.window else entries

    def product(self) -> Function:
        frame, room = self.frame, max(2 * self.rows, self.columns, self.whole)
        vectors = Var("vectors", Array(frame.number, 2 * self.longest[1]))
        out = Var("out", Array(frame.number, _size("TEST_ROOM", room, "any result in M @ x")))
        body = (
            vectors.declare(0),
            out.declare(0, static=self.whole > MATRIX_ENTRIES),
            self.sums.declare(0),
            J.over(frame.columns).do(vectors[frame.columns + J].set(self.given)),
            *self.through_each_function(vectors, out),
            Return(0),
        )
        doc = "Forms M @ x from the results of each public function."
        return frame.function("test_product", doc, (_FIRST,), body, result=_STATUS)

    @cached_property
    def checksum(self) -> Function:
        frame, out = self.frame, Var("out", Array(self.frame.number, 1))
        total, expected = Var("sum", _WORD), Var("expected", _WORD)
        each = self.must_succeed("entry", I, J, out), total.set(_MIX(total, out[0]))
        body = (
            *(variable.declare(0) for variable in (out, total)),
            I.over(frame.rows).do(J.over(frame.columns).do(*each)),
            Refuse(total.ne(expected)),
            Return(0),
        )
        doc = "Holds every entry to its last bit: in M @ x a large one can hide a small one."
        return frame.function("test_bits", doc, (expected,), body, result=_STATUS)

    def products(self) -> Iterator[Statement]:
        if not self.test.products:
            return
        product, first, failures = self.product(), len(self.test.input), []
        for case in self.test.products:
            size = case.shape[1:] if self.frame.window else ()
            failures.append(product(*case.arguments, *size, first).ne(0))
            if case.checksum is not None:
                expected = Const(case.checksum, _WORD)
                failures.append(self.checksum(*case.arguments, *size, expected).ne(0))
            first += 2 * len(case.outputs)
        yield Refuse(reduce(or_, failures))

    def single_calls(self) -> Iterator[Statement]:
        single_calls, kind = self.test.single_calls, self.frame.number
        length = _size("TEST_INPUTS", len(self.test.input), "the coefficients of a series")
        many = [single for single in single_calls if single.function in AT_MANY_POINTS]
        room = max((s.length * (MANY_POINTS if s in many else 1) for s in single_calls), default=0)
        x = Var("x", Array(kind, length))
        out = Var("out", Array(kind, _size("TEST_RESULTS", room, "the result of a single call")))
        if any(argument is None for single in single_calls for argument in single.arguments):
            yield from (x.declare(), J.over(length).do(x[J].set(self.given)))
        if single_calls:
            yield out.declare(0)
        yield from self.at_many_points(many, x, out)
        for single in (single for single in single_calls if single not in many):
            call = self.call(
                single.function, *(x if a is None else a for a in single.arguments), out
            )
            wrong: Expr = call.ne(0)
            for position, value, slack in single.results:
                wrong |= ~self.near(out[position], value, slack)
            yield Refuse(wrong)

    def at_many_points(self, calls: list[SingleCall], x: Var, out: Var) -> Iterator[Statement]:
        count = _size("TEST_POINTS", MANY_POINTS, "more points than a vector register has lanes")
        axes = [Var(f"points_{name}", Array(REAL, count)) for name in "xy"]
        for single in calls:
            at = single.arguments.index(None)
            leading = [value for value in single.arguments[:at] if value is not None]
            point = [value for value in single.arguments[at:] if value is not None]
            if single is calls[0]:
                yield from (axis.declare() for axis in axes[: len(point)])
            outputs = [out.part(k * count, count) if k else out for k in range(single.length)]
            call = self.call(single.function, *leading, x, count, *axes[: len(point)], *outputs)
            wrong = (~self.near(out[k * count + J], v, slack) for k, v, slack in single.results)
            yield J.over(count).do(*(a[J].set(v) for a, v in zip(axes, point, strict=False)))
            yield from (Refuse(call.ne(0)), J.over(count).do(Refuse(reduce(or_, wrong))))

    def refusals(self) -> Iterator[Statement]:
        """Bad arguments, given to the function that has the smallest result."""
        if not self.test.refused:
            return
        functions, frame = self.program.functions, self.frame
        names = [name for name in _BY_SIZE_OF_RESULT if name in functions]
        if self.program.module.uses_matrix:  # only these refuse values that make an entry overflow
            names = [name for name in names if name not in OF_SERIES]
        if not names:  # a fit has its own test of that
            return
        function = functions[names[0]]
        assert function.result
        unused = Var("unused", _room_for(function.result, frame))
        zeros = Var("zeros", Array(frame.number, _longer(frame)))
        own = function.parameters[len(frame.window) + len(frame.arguments) :]
        given: list[Value] = [zeros if isinstance(p.type, Array) else 0 for p in own]
        yield Comment("Arguments that are out of range, or that give no basis, must be refused.")
        yield unused.declare(static=function.name in ("matrix", "prepare"))
        if any(isinstance(p.type, Array) for p in own):
            yield zeros.declare(0)
        if function.name.endswith("_gradients"):  # which has a second array for results
            given[-1] = also_unused = Var("also_unused", unused.type)
            yield also_unused.declare()
        for bad in self.test.refused:
            yield Refuse(self.call(function.name, *bad, *given, unused).eq(0))


def _longer(frame: Frame) -> Constant:
    """The length of the longer side. A fit has only the target's."""
    if frame.problem.open_points:
        return frame.most_rows
    return max(frame.most_columns, frame.most_rows, key=number)


def _room_for(result: Var, frame: Frame) -> Type:
    """The type of a variable that can take a function's result, with no derivative asked for."""
    if isinstance(result.type, Record):
        return result.type
    if result == frame.matrix:
        return Array(frame.number, frame.most_rows * frame.most_columns)
    if isinstance(result.type, Array) and not free([result.type.capacity or ONE]):
        return Array(frame.number, result.type.capacity)
    return Array(frame.number, 1)


def testing(program: Program, test: SelfTest) -> Function:
    tester = _Tester(program, test)
    doc = "Compares results on this device with values from the reference engine."
    factors = factor_check(program, tester.near)
    body = (*tester.products(), *tester.single_calls(), *factors, *tester.refusals())
    body += fit_check(program, test, tester.near)
    return Function("self_test", doc, (), body, public=True)
