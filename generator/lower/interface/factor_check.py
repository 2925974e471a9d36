"""The self-test's check of stored factors: `convert` of a unit vector against `column`.

The two share no code, and `column` is held to the reference engine's values.
"""

from ...accuracy.promises import OfLargest
from ...code.nodes import (
    INT,
    REAL,
    ZERO,
    Array,
    Block,
    Call,
    Constant,
    Expr,
    Function,
    Refuse,
    Return,
    Value,
    Var,
    lift,
    real,
    select,
)
from ...numeric import FloatFormat
from ...plan.closed_form import ClosedForm
from ..frame import LENGTH, I, J, N
from ..program import Program

_EVERY_DEGREE = 64
"""How many degrees are tried from the lowest on. The highest is tried as well."""


def factor_check(program: Program, near: Function) -> Block:
    """The first and the last columns of all degrees meet every number of every sequence."""
    problem = program.module.problem
    has_both = {"convert", "column"} <= program.functions.keys()
    if not isinstance(program.module.top_kernel, ClosedForm) or not problem.runtime or not has_both:
        return ()
    compare, degrees, free = _compare(program, near), problem.degrees, problem.min_degree is None

    def at(n: Expr) -> Block:
        lowest = (n % 2 if problem.step == 2 else ZERO) if free else program.frame.m
        size = (n - lowest) // problem.step + 1
        calls = [compare(j, n=n, m=lowest, size=size) for j in (0, size - 1)]
        if free:
            calls.append(compare(0, n=n, m=n, size=1))
        return tuple(Refuse(call.ne(0)) for call in calls)

    low = degrees[: _EVERY_DEGREE + 1]
    if low == degrees:
        return (N.over(low[0], program.frame.max_degree + 1, low.step).do(*at(N)),)
    last = Constant("TEST_DEGREE", low[-1], doc="The self-test tries every degree up to this.")
    return N.over(low[0], last + 1, low.step).do(*at(N)), *at(lift(degrees[-1]))


def _compare(program: Program, near: Function) -> Function:
    frame, module = program.frame, program.module
    assert isinstance(module.format, FloatFormat)
    x, y = (Var(name, Array(REAL, LENGTH, frame.most_columns)) for name in "xy")
    size, largest = Var("magnitude", REAL), Var("largest", REAL)
    measure = size.declare(select(x[I] < 0, -x[I], x[I]))

    def fails(name: str, *own: Value) -> Refuse:
        arguments = tuple(map(lift, (*frame.window, *own)))
        return Refuse(Call(program.functions[name], arguments, INT).ne(0))

    slack, search = real(LENGTH + 3) * module.format.epsilon * size, []
    if isinstance(module.promise, OfLargest):
        slack += module.promise.tolerance * largest
        keep = (size > largest).then(largest.set(size))
        search = [largest.declare(0), I.over(LENGTH).do(measure, keep)]
    body = (
        x.declare(0),
        y.declare(),
        x[J].set(1),
        fails("convert", x, y),
        fails("column", J, x),
        *search,
        I.over(LENGTH).do(measure, Refuse(~near(y[I], x[I], slack))),
        Return(0),
    )
    doc = "Column j from the stored factors, against the same from the recurrence."
    return frame.function("test_factors", doc, (J,), body, result=Var("status"))
