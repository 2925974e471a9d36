"""output = M @ input, in each of the ways that a plan can ask for."""

from collections.abc import Iterator

from ..code.tree import (
    INT,
    OBJECT,
    SIZE,
    ZERO,
    Assign,
    Block,
    Comment,
    Expr,
    Fixed,
    For,
    Function,
    Return,
    Statement,
    Type,
    Value,
    Var,
    fixed_point,
    select,
    total,
)
from ..derive.lines import Line
from ..numeric import FixedFormat, Vector
from ..plan.evaluators import Dense
from ..plan.kernels import OverIntegers, Straight
from . import python_helpers as helpers
from .frame import COUNT, LENGTH, Frame, I, J
from .interface import Products
from .tables import Data

_V = Var("v", SIZE)
_EQUATION = "output[i] = sum(M[i][j] * input[j])"


def _nth(vectors: Var, length: Expr) -> Expr:
    return vectors.part(_V * length, length)


def each_vector(frame: Frame, body: Block, inline: bool = False) -> Products:
    """From statements that multiply one vector."""
    given, result = frame.input, frame.output
    multiply = frame.function("multiply", _EQUATION, (given,), body, result=result, inline=inline)
    return by_function(frame, multiply)


def by_function(frame: Frame, multiply: Function) -> Products:
    return Products((Return(frame.call(multiply)),), (each_of_batch(frame, multiply),))


def each_of_batch(frame: Frame, multiply: Function) -> For:
    nth = frame.call(multiply, _nth(frame.input, frame.columns))
    return _V.over(COUNT).do(_nth(frame.output, frame.rows).set(nth))


def safe_input(frame: Frame) -> tuple[Var, Block]:
    if not frame.in_place:
        return frame.input, ()
    x = frame.line(Line.ROW, "x")
    copy = J.over(frame.columns).do(x[J].set(frame.input[J]))
    return x, (Comment("A copy, since the output may be the input."), x.declare(), copy)


def by_lines(frame: Frame, line: Line, function: Function) -> Products:
    values, along = frame.line(line), Var(line.along)

    def add(x: Var, y: Var) -> For:
        so_far = select(J.eq(0), 0, y[I])
        return along.over(frame.count(line.across)).do(y[I].set(so_far + values[along] * x[J]))

    def over_lines(*body: Statement) -> Block:
        fill = values.set(frame.call(function))
        return values.declare(), Var(line.at).over(frame.count(line)).do(fill, *body)

    if not frame.window:
        x, copy = safe_input(frame)
        return each_vector(frame, (*copy, *over_lines(add(x, frame.output))))
    x, y = Var("x", frame.input.type), Var("y", frame.output.type)
    views = x.declare(_nth(frame.input, frame.columns)), y.declare(_nth(frame.output, frame.rows))
    body = over_lines(_V.over(COUNT).do(*views, add(x, y)))
    doc = f"{_EQUATION}, for each vector. A {line.value} is computed once for all of them."
    multiply = frame.function("multiply", doc, (COUNT, frame.input), body, result=frame.output)
    return Products((Return(multiply(1, frame.input)),), (Return(multiply()),))


def straight(frame: Frame, kernel: Straight) -> Block:
    matrix, output, last = kernel.matrix, frame.output, len(kernel.matrix) - 1
    inputs = [Var(f"x{j}", frame.number) for j in range(len(matrix[0]))]
    even, odd = Var("even", frame.number), Var("odd", frame.number)

    def dot(row: Vector, first: int = 0, step: int = 1) -> Expr:
        return total(row[j] * inputs[j] for j in range(first, len(row), step) if row[j])

    def assignments() -> Iterator[Assign]:
        for i, row in enumerate(matrix[: last // 2 + 1] if kernel.mirrored else matrix):
            if kernel.mirrored and 2 * i < last and any(row[::2]) and any(row[1::2]):
                yield from (even.set(dot(row, 0, 2)), odd.set(dot(row, 1, 2)))
                yield from (output[i].set(even + odd), output[last - i].set(even - odd))
            else:
                rows = sorted({i, last - i}) if kernel.mirrored else [i]
                yield from (output[k].set(dot(matrix[k])) for k in rows)

    body: list[Statement] = [
        x.declare(frame.input[j]) for j, x in enumerate(inputs) if any(row[j] for row in matrix)
    ]
    sums = list(assignments())
    if any(statement.target == even for statement in sums):
        shared = Comment("Rows i and n - i share their terms: M[n - i][j] = (-1)^j M[i][j].")
        body += shared, even.declare(), odd.declare()
    return (*body, *sums)


def loops(data: Data) -> Block:
    frame, stored, number_format = data.frame, data.stored, data.format
    (x, copy), kind = safe_input(frame), frame.number
    if isinstance(number_format, FixedFormat):
        kind = fixed_point(2 * number_format.bits)
    partial = Var("sum", kind)

    def add(entry: Expr, j: Expr) -> Block:
        return (partial.add((entry if kind.real else entry.to(kind)) * x[j]),)

    row: Block = ()
    if isinstance(stored, Dense):
        shape = stored.shape
        first = I if shape.below == 0 else I % 2 if shape.chequered else ZERO
        stop = I + 1 if shape.above == 0 else frame.columns
        terms = J.over(first, stop, 1 + shape.chequered).do(*add(data.columns[J][I], J))
    else:
        (values, indices, _), t, at = data.compressed, Var("t", SIZE), data.row(I)
        if at != I:
            row, at = (Var("row", at.type).declare(at),), Var("row", at.type)
        corner = indices[t].to(INT) < LENGTH if data.table.nested else None
        terms = data.over_row(at, t, add(values[t], indices[t]), corner)
    result: Value = partial if kind.real else _saturated(frame, kind)(partial)
    each = (*row, partial.declare(0), terms, frame.output[I].set(result))
    return (*copy, I.over(frame.rows).do(*each))


def _saturated(frame: Frame, wide: Type) -> Function:
    doc = "A sum of products, rounded to nearest and saturated."
    body, result = Fixed("rounding:saturated"), Var("value", frame.number)
    return Function("saturated", doc, (Var("sum", wide),), body, result, helper=True)


def rows_by(frame: Frame, line: Line, function: Function) -> Expr:
    lines = helpers.LINES(function, frame.count(line), *frame.call(function).arguments[:-1])
    return lines if line is Line.ROW else helpers.TRANSPOSED(lines)


def over_integers(frame: Frame, kernel: OverIntegers, exact: Expr, floats: bool) -> Products:
    """From the rows of M, for a language with integers of any length."""
    fresh = helpers.OVER_DENOMINATORS(exact)
    remembered = frame.function(
        "integer_rows",
        "The rows of M, each over its own denominator.",
        (),
        (Return(helpers.TUPLE(fresh)),),
        result=Var("rows", Type("tuple")),
        cached=16 if frame.window or frame.reals else 1,
    )
    rows: Expr = remembered()
    if kernel.cached_size is not None and frame.most_columns.value > kernel.cached_size:
        rows = select(LENGTH <= kernel.cached_size, rows, fresh) if frame.window else fresh
    named = Var("rows", OBJECT)
    product = helpers.ROUNDED_PRODUCT if floats else helpers.PRODUCT
    return Products((named.declare(rows), Return(product(named, frame.input))))
