"""A function that holds every public one to values from the reference engine, on the device."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from ...code.analysis import size_of
from ...code.nodes import (
    INT,
    REAL,
    TRUTH,
    Array,
    Assign,
    Block,
    Call,
    Comment,
    Const,
    Expr,
    Fixed,
    Function,
    Refuse,
    Return,
    Statement,
    Table,
    Value,
    Var,
    fixed_point,
    integer,
    lift,
    when,
)
from ...numeric import FixedFormat
from ...verify.self_test import MATRIX_ENTRIES, Number, SelfTest
from ..frame import I, J
from ..program import Program
from .conventions import NULL
from .factor_check import factor_check

_STACKED_PLAN = 4096
_FIRST, _STATUS = Var("first"), Var("status")
_WORD = integer(32, signed=False)
_MIX = Function(
    "test_mix",
    "A checksum with the bits of one more value in it.",
    (Var("sum", _WORD), Var("value", REAL)),
    Fixed("self_test:test_mix"),
    Var("mixed", _WORD),
    helper=True,
)


class _Tester:
    def __init__(self, program: Program, test: SelfTest) -> None:
        self.program, self.test = program, test
        self.frame = frame = program.frame
        number_format, self.wide, self.one = program.module.format, frame.number, 1
        if isinstance(number_format, FixedFormat):
            self.wide, self.one = fixed_point(2 * number_format.bits), number_format.one
        self.rows, self.columns = (max(p.shape[k] for p in test.products) for k in (0, 1))
        lines: list[tuple[str, Sequence[Number]]] = [("x", test.input)]
        lines += (("", [o[k] for o in p.outputs]) for p in test.products for k in (0, 1))
        doc = "The input x. Then for each case, M @ x from the reference engine, and its slack."
        self.data = Table("test_data", doc, Array(self.wide), lines)
        self.given = self.data[J] if self.wide.real else self.data[J].to(frame.number)
        self.sums = Var("sums", Array(self.wide, self.rows))
        value, expected, slack = (Var(name, self.wide) for name in ("value", "expected", "slack"))
        error = Var("error", self.wide)
        body = (error.declare(value - expected), Return((error <= slack) & (-error <= slack)))
        doc = "abs(value - expected) <= slack, which no NaN is."
        self.near = Function("is_near", doc, (value, expected, slack), body, Var("near", TRUTH))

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
        rows, columns, readers = frame.rows, frame.columns, self.test.readers

        def add(entry: Expr) -> Assign:
            return self.sums[I].add(self.widened(entry) * vectors[columns + J])

        def take(first: Value) -> Block:
            value = self.widened(out[first + I]) * Const(self.one, self.wide)
            return I.over(rows).do(self.sums[I].set(value)), compare

        x = vectors.part(columns, columns)
        yield from (self.must_succeed("convert", x, out), *take(0))
        yield from (self.must_succeed("convert_batch", 2, vectors, out), *take(rows))
        yield I.over(rows).do(Refuse(~self.near(self.widened(out[I]), 0, 0)))
        if plan := self.program.functions.get("prepare", Function("")).result:
            large = size_of(plan.type, self.program.module.format.bits // 8) > _STACKED_PLAN
            yield from (plan.declare(static=large), self.must_succeed("prepare", plan))
            yield from (Refuse(self.call("apply", plan, 2, vectors, out).ne(0)), *take(rows))
        if "entry" in readers:
            yield I.over(rows).do(
                J.over(columns).do(self.must_succeed("entry", I, J, out), add(out[0]))
            )
            yield compare
        if "row" in readers:
            yield from (
                I.over(rows).do(self.must_succeed("row", I, out), J.over(columns).do(add(out[J]))),
                compare,
            )
        if "column" in readers:
            yield J.over(columns).do(
                self.must_succeed("column", J, out), I.over(rows).do(add(out[I]))
            )
            yield compare
        if "matrix" in readers:
            fits = (
                [rows <= int(MATRIX_ENTRIES**0.5)]
                if self.rows * self.columns > MATRIX_ENTRIES
                else []
            )
            every = I.over(rows).do(J.over(columns).do(add(out[I * columns + J])))
            yield from when(fits, (self.must_succeed("matrix", out), every, compare))
        else:
            yield from (
                Comment(
                    "M is too large for the stack, so matrix is only tested on a null pointer."
                ),
                self.must_refuse("matrix", NULL),
            )
        yield Comment("Positions outside the matrix must be refused.")
        outside = (("entry", rows, 0), ("entry", 0, columns), ("row", -1), ("column", columns))
        yield Refuse(reduce(or_, (self.must_refuse(*call, out).condition for call in outside)))

    def product(self) -> Function:
        frame, rows, columns = self.frame, self.rows, self.columns
        whole = min(rows * columns, MATRIX_ENTRIES) if "matrix" in self.test.readers else 0
        vectors = Var("vectors", Array(frame.number, 2 * columns))
        out = Var("out", Array(frame.number, max(2 * rows, columns, whole)))
        body = (
            *(array.declare(0) for array in (vectors, out, self.sums)),
            J.over(frame.columns).do(vectors[frame.columns + J].set(self.given)),
            *self.through_each_function(vectors, out),
            Return(0),
        )
        doc = "Forms M @ x from the results of each public function."
        return frame.function("test_product", doc, (_FIRST,), body, result=_STATUS)

    def checksum(self) -> Function:
        frame, out = self.frame, Var("out", Array(self.frame.number, 1))
        total, expected = Var("sum", _WORD), Var("expected", _WORD)
        each = self.must_succeed("entry", I, J, out), total.set(_MIX(total, out[0]))
        body = (
            *(variable.declare(0) for variable in (out, total)),
            I.over(frame.rows).do(J.over(frame.columns).do(*each)),
            Return(total.ne(expected)),
        )
        doc = "Holds every entry to its last bit: in M @ x a large one can hide a small one."
        return frame.function("test_bits", doc, (expected,), body, result=_STATUS)

    def products(self) -> Iterator[Statement]:
        product, first, failures = self.product(), len(self.test.input), []
        checksum = self.checksum()
        for case in self.test.products:
            size = case.shape[:1] if self.frame.window else ()
            failures.append(product(*case.arguments, *size, first).ne(0))
            if case.checksum is not None:
                expected = Const(case.checksum, _WORD)
                failures.append(checksum(*case.arguments, *size, expected).ne(0))
            first += 2 * len(case.outputs)
        yield Refuse(reduce(or_, failures))

    def single_calls(self) -> Iterator[Statement]:
        single_calls, number = self.test.single_calls, self.frame.number
        x = Var("x", Array(number, len(self.test.input)))
        out = Var("out", Array(number, max((single.length for single in single_calls), default=0)))
        if any(argument is None for single in single_calls for argument in single.arguments):
            yield from (x.declare(), J.over(len(self.test.input)).do(x[J].set(self.given)))
        if single_calls:
            yield out.declare(0)
        for single in single_calls:
            call = self.call(
                single.function, *(x if a is None else a for a in single.arguments), out
            )
            wrong: Expr = call.ne(0)
            for position, value, slack in single.results:
                wrong |= ~self.near(out[position], value, slack)
            yield Refuse(wrong)

    def refusals(self) -> Iterator[Statement]:
        out = Var("unused", Array(self.frame.number, 1))
        if self.test.refused:
            yield Comment(
                "Arguments that are out of range, or that give no basis, must be refused."
            )
            yield out.declare()
        yield from (Refuse(self.call("entry", *bad, 0, 0, out).eq(0)) for bad in self.test.refused)


def testing(program: Program, test: SelfTest) -> Function:
    tester = _Tester(program, test)
    doc = "Compares results on this device with values from the reference engine."
    factors = factor_check(program, tester.near)
    body = (*tester.products(), *tester.single_calls(), *factors, *tester.refusals())
    return Function("self_test", doc, (), body, public=True)
