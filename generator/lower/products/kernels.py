"""output = M @ input, in each of the ways that a plan can ask for."""

from collections.abc import Iterator

from ...code.nodes import (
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
from ...derive.lines import Line
from ...numeric import FixedFormat, Vector
from ...plan.closed_form import ClosedForm
from ...plan.entries import ByColumns
from ...plan.kernels import (
    ByFactors,
    ByLines,
    InOnePass,
    InRegisters,
    Loops,
    OverIntegers,
    Unrolled,
)
from ...plan.module import Module
from .. import python_helpers as helpers
from ..entries.bodies import EntryBodies
from ..entries.products import ProductCode
from ..entries.sources import EntryCode
from ..entries.stepping import SteppingCode
from ..entries.tables import TableCode
from ..entries.walks import WalkCode
from ..frame import LENGTH, Frame, I, J
from .bodies import ConvertBodies, Each, each_vector, in_one_pass, safe_input
from .closed_form import factored
from .vector_registers import vectors


def products_of(module: Module, frame: Frame, source: EntryCode) -> ConvertBodies:
    """A kernel takes its entries from the sources that it is listed with."""
    match module.kernel, source:
        case ByFactors(), ProductCode():
            return source.products
        case InOnePass(), SteppingCode():
            return source.products
        case OverIntegers() as exact, _:
            return _over_integers(frame, exact, source.entries, module.promise.in_floats)
        case ByLines(line), WalkCode():
            return _by_lines(frame, line, source.entries.lines[line])
        case ClosedForm() as factoring, _:
            x, copy = safe_input(frame)
            return each_vector(frame, (*copy, *factored(frame, factoring, x)), inline=True)
        case Unrolled() | Loops() as plain, TableCode():
            return each_vector(frame, _plain(source, plain), inline=isinstance(plain, Unrolled))
        case InRegisters() as wide, TableCode():
            body = vectors(source, wide, _plain(source, wide.plain))
            return each_vector(frame, body, inline=True)
    raise TypeError(f"no code for {type(module.kernel).__name__} on {type(source).__name__}")


def _by_lines(frame: Frame, line: Line, function: Function) -> ConvertBodies:
    values, along = frame.line(line), Var(line.along)

    def add(x: Var, y: Var) -> For:
        so_far = select(J.eq(0), 0, y[I])
        return along.over(frame.count(line.across)).do(y[I].set(so_far + values[along] * x[J]))

    def over_lines(each: Each) -> Block:
        fill = values.set(frame.call(function))
        return values.declare(), Var(line.at).over(frame.count(line)).do(fill, each(add))

    return in_one_pass(frame, line, over_lines)


def _plain(data: TableCode, kernel: Unrolled | Loops) -> Block:
    return _straight(data.frame, kernel) if isinstance(kernel, Unrolled) else _loops(data)


def _straight(frame: Frame, kernel: Unrolled) -> Block:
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


def _loops(data: TableCode) -> Block:
    frame, stored, number_format = data.frame, data.stored, data.format
    (x, copy), kind = safe_input(frame), frame.number
    if isinstance(number_format, FixedFormat):
        kind = fixed_point(2 * number_format.bits)
    partial = Var("sum", kind)

    def add(entry: Expr, j: Expr) -> Block:
        return (partial.add((entry if kind.real else entry.to(kind)) * x[j]),)

    row: Block = ()
    if isinstance(stored, ByColumns):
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


def _over_integers(
    frame: Frame, kernel: OverIntegers, entries: EntryBodies, floats: bool
) -> ConvertBodies:
    """From the rows of M, for a language with integers of any length."""
    if function := entries.lines.get(line := kernel.line):
        exact = helpers.LINES(function, frame.count(line), *frame.call(function).arguments[:-1])
        exact = exact if line is Line.ROW else helpers.TRANSPOSED(exact)
    else:
        (whole,) = entries.matrix
        assert isinstance(whole, Return) and whole.value
        exact = helpers.IN_ROWS(whole.value, frame.columns)
    fresh = helpers.OVER_DENOMINATORS(exact)
    remembered = frame.function(
        "integer_rows",
        "The rows of M, each over its own denominator.",
        (),
        (Return(helpers.TUPLE(fresh)),),
        result=Var("rows", Type("tuple")),
        cached=16 if frame.window or frame.arguments else 1,
    )
    rows: Expr = remembered()
    if kernel.cached_size is not None and frame.most_columns.value > kernel.cached_size:
        rows = select(LENGTH <= kernel.cached_size, rows, fresh) if frame.window else fresh
    named = Var("rows", OBJECT)
    product = helpers.ROUNDED_PRODUCT if floats else helpers.PRODUCT
    return ConvertBodies((named.declare(rows), Return(product(named, frame.input))))
