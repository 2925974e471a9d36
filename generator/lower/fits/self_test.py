"""The self-test's check of a fit: one set of samples, and what must be refused."""

from collections.abc import Sequence
from fractions import Fraction

from ...code.analysis import size_of
from ...code.nodes import (
    INT,
    REAL,
    Array,
    Block,
    Call,
    Comment,
    Constant,
    Function,
    Refuse,
    Return,
    Table,
    Value,
    Var,
    lift,
)
from ...numeric import FloatFormat
from ...verify.evaluation import MANY_POINTS
from ...verify.self_test import SelfTest, with_slack
from ..frame import J
from ..program import Program

_STACKED_FIT = 4096
_P, _AT = Var("p"), Var("at")
_BATCH = Constant("TEST_BATCH", MANY_POINTS, doc="The self-test adds so many points at a time.")


def fit_check(program: Program, test: SelfTest, near: Function) -> Block:
    fitting, number_format, case = program.module.fitting, program.module.format, test.fit
    if fitting is None or case is None:
        return ()
    fit = program.functions["begin"].result
    assert fit and isinstance(number_format, FloatFormat)

    def call(name: str, *arguments: Value) -> Call:
        return Call(program.functions[name], tuple(map(lift, arguments)), INT)

    found, residual = (
        Var("found", Array(REAL, program.frame.most_rows)),
        Var("residual", Array(REAL, 1)),
    )
    solve = call("solve", fit, found, residual)
    body: Block = (
        fit.declare(static=size_of(fit.type, number_format.bits // 8) > _STACKED_FIT),
        found.declare(0),
        residual.declare(0),
        *(Refuse(call("begin", *bad, fit).eq(0)) for bad in test.refused),
        Refuse(call("begin", *case.sample.leading_arguments, fit).ne(0)),
        Comment("Without samples there is no fit."),
        Refuse(solve.eq(0)),
    )
    if case.expected and case.weights:
        count, runs = len(case.weights), fitting.points.runs
        columns = [
            *case.axes,
            *(case.samples[k * count : (k + 1) * count] for k in range(runs)),
            case.weights,
        ]
        rows: list[tuple[str, Sequence[Fraction | float]]] = [
            ("", [v for row in zip(*columns, strict=True) for v in row])
        ]
        names = ", ".join([*fitting.points.variables, "both slopes" if runs > 1 else "the value"])
        data = Table("test_samples", f"For each point: {names} and the weight.", Array(REAL), rows)
        axes = [Var(name, Array(REAL, _BATCH)) for name in fitting.points.variables]
        samples, weights = (
            Var("samples", Array(REAL, runs * _BATCH)),
            Var("weights", Array(REAL, _BATCH)),
        )
        places = [
            *(a[_P] for a in axes),
            *(samples[k * _BATCH + _P] for k in range(runs)),
            weights[_P],
        ]
        add = call("add", fit, _BATCH, *axes, samples, weights)
        copy = (*(place.set(data[_AT + k]) for k, place in enumerate(places)), _AT.add(len(places)))
        pairs = [with_slack(number_format, *pair) for pair in case.expected]
        doc = "Each coefficient and then the residual, from the reference engine, with its slack."
        results = Table.of("test_results", doc, REAL, [v for pair in pairs for v in pair])
        terms = Constant("TEST_TERMS", len(pairs) - 1, doc="The terms of the self-test's fit.")
        batches = Constant(
            "TEST_BATCHES", count // MANY_POINTS, doc="How often the self-test adds points."
        )
        body += (
            *(array.declare(0) for array in (*axes, samples, weights)),
            _AT.declare(0),
            J.over(batches).do(_P.over(_BATCH).do(*copy), Refuse(add.ne(0))),
            Comment("A negative weight must be refused, and must change nothing."),
            weights[_BATCH - 1].set(-1),
            Refuse(add.eq(0)),
            Refuse(solve.ne(0)),
            J.over(terms).do(Refuse(~near(found[J], results[2 * J], results[2 * J + 1]))),
            Refuse(~near(residual[0], results[2 * terms], results[2 * terms + 1])),
        )
    doc = "Fits the terms to samples, and compares with the reference engine's least squares."
    return (Refuse(Function("test_fit", doc, (), (*body, Return(0)), Var("status"))().ne(0)),)
