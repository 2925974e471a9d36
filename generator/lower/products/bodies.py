"""`convert` and `convert_batch`, from the statements of a kernel."""

from collections.abc import Callable
from dataclasses import dataclass

from ...code.nodes import SIZE, Block, Comment, Expr, For, Function, Return, Statement, Var
from ...derive.lines import Line
from .. import python_helpers as helpers
from ..frame import COUNT, Frame, J

_V = Var("v", SIZE)
EQUATION = "output[i] = sum(M[i][j] * input[j])"


Each = Callable[[Callable[[Var, Var], Statement]], Statement]
"""Makes a statement on an input and its output for every vector."""


@dataclass(frozen=True)
class ConvertBodies:
    """The bodies of `convert` and, where the language has no general way, of `convert_batch`."""

    single: Block
    batch: Block = ()


def _nth(vectors: Var, length: Expr) -> Expr:
    return vectors.part(_V * length, length)


def each_vector(frame: Frame, body: Block, inline: bool = False) -> ConvertBodies:
    """The bodies of `convert` and `convert_batch`, from statements that multiply one vector."""
    given, result = frame.input, frame.output
    multiply = frame.function("multiply", EQUATION, (given,), body, result=result, inline=inline)
    return by_function(frame, multiply)


def by_function(frame: Frame, multiply: Function) -> ConvertBodies:
    return ConvertBodies((Return(frame.call(multiply)),), (each_of_batch(frame, multiply),))


def exactly(frame: Frame, multiply: Function, floats: bool) -> ConvertBodies:
    """The body of `convert` in a language with fractions. With `floats` it always rounds."""
    through = helpers.helper("through", helpers.RATIO, floats=floats)
    leading = frame.call(multiply).arguments[:-1]
    return ConvertBodies((Return(through(multiply, frame.input, *leading)),))


def each_of_batch(frame: Frame, multiply: Function) -> For:
    nth = frame.call(multiply, _nth(frame.input, frame.columns))
    return _V.over(COUNT).do(_nth(frame.output, frame.rows).set(nth))


def safe_input(frame: Frame) -> tuple[Var, Block]:
    if not frame.in_place:
        return frame.input, ()
    x = frame.line(Line.ROW, "x")
    copy = J.over(frame.columns).do(x[J].set(frame.input[J]))
    return x, (Comment("A copy, since the output may be the input."), x.declare(), copy)


def in_one_pass(frame: Frame, line: Line, body: Callable[[Each], Block]) -> ConvertBodies:
    """The bodies for a kernel that computes the entries, and does so once for all vectors."""
    if not frame.window or "convert_batch" not in frame.functions:
        x, copy = safe_input(frame)
        return each_vector(frame, (*copy, *body(lambda use: use(x, frame.output))))
    x, y = Var("x", frame.input.type), Var("y", frame.output.type)
    views = x.declare(_nth(frame.input, frame.columns)), y.declare(_nth(frame.output, frame.rows))

    def each(use: Callable[[Var, Var], Statement]) -> Statement:
        return _V.over(COUNT).do(*views, use(x, y))

    doc = f"{EQUATION}, for each vector. A {line.value} is computed once for all of them."
    multiply = frame.function(
        "multiply", doc, (COUNT, frame.input), body(each), result=frame.output
    )
    return ConvertBodies((Return(multiply(1, frame.input)),), (Return(multiply()),))
