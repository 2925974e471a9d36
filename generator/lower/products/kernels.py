"""output = M @ input, in each of the ways that a plan can ask for."""

from dataclasses import replace

from ...code.nodes import (
    OBJECT,
    Block,
    Constant,
    Expr,
    For,
    Function,
    Return,
    Type,
    Var,
    select,
)
from ...derive.lines import Line
from ...languages import Platform
from ...numeric import FloatFormat
from ...plan.closed_form import ClosedForm
from ...plan.kernels import (
    ByFactors,
    ByLines,
    InOnePass,
    InPanels,
    InRegisters,
    Loops,
    LowTables,
    OverIntegers,
    Unrolled,
)
from ...plan.layouts import AsIntegers
from ...plan.module import Module
from .. import python_helpers as helpers
from ..entries.bodies import EntryBodies
from ..entries.products import ProductCode
from ..entries.sources import EntryCode
from ..entries.stepping import SteppingCode
from ..entries.tables import PackedCode, TableCode
from ..entries.walks import WalkCode
from ..frame import LENGTH, Frame, I, J, N
from ..packed_matrix import PackedMatrix
from ..stored_matrix import StoredMatrix
from .bodies import (
    EQUATION,
    ConvertBodies,
    Each,
    by_function,
    each_vector,
    exactly,
    in_one_pass,
    safe_input,
)
from .closed_form import from_factors
from .constant_matrix import by_loops, unrolled
from .factors import multiply
from .panels import over_packed
from .vector_registers import in_registers


def products_of(module: Module, frame: Frame, source: EntryCode) -> ConvertBodies:
    """The bodies of `convert`. Each case is a kernel and the source of entries that it can read."""
    match module.kernel, source:
        case ByFactors(), ProductCode():
            return source.products
        case ByFactors() as factors, _ if module.platform is Platform.EXACT:
            return exactly(frame, multiply(frame, factors, None)[1], floats=False)
        case ByFactors() as factors, _:
            assert isinstance(module.format, FloatFormat)
            return by_function(frame, multiply(frame, factors, module.format)[1])
        case LowTables(tables, otherwise), _:
            above = products_of(replace(module, kernel=otherwise), frame, source)
            return _with_low_tables(PackedMatrix(frame, tables.layout, module.format), above)
        case InPanels(), PackedCode(packed=packed):
            x, copy = safe_input(frame)
            return each_vector(frame, (*copy, *over_packed(packed, x, frame.output)), inline=True)
        case InOnePass(), SteppingCode():
            return source.products
        case OverIntegers(), TableCode(stored=StoredMatrix(layout=AsIntegers())):
            return ConvertBodies((Return(source.integer_product(frame.input)),))
        case OverIntegers() as exact, _:
            return _over_integers(frame, exact, source.entries, module.promise.in_floats)
        case ByLines(line), WalkCode():
            return _by_lines(frame, line, source.entries.lines[line])
        case ClosedForm() as closed_form, _:
            x, copy = safe_input(frame)
            body = from_factors(frame, closed_form, module.format, x)
            return each_vector(frame, (*copy, *body), inline=True)
        case Unrolled() | Loops() as plain, TableCode():
            return each_vector(
                frame, _plain(source.stored, plain), inline=isinstance(plain, Unrolled)
            )
        case InRegisters() as wide, TableCode():
            body = in_registers(source.stored, wide, _plain(source.stored, wide.plain))
            return each_vector(frame, body, inline=True)
    raise TypeError(f"no code for {type(module.kernel).__name__} on {type(source).__name__}")


def _with_low_tables(packed: PackedMatrix, above: ConvertBodies) -> ConvertBodies:
    frame, doc = packed.frame, "The largest degree that has a table."
    is_stored = N <= Constant("STORED_DEGREE", packed.table.problem.degrees[-1], doc=doc)
    body, doc = over_packed(packed, frame.input, frame.output), f"{EQUATION}, from the table."
    function = frame.function(
        "from_table", doc, (frame.input,), body, result=frame.output, inline=True
    )
    below = by_function(frame, function)
    return ConvertBodies(
        (is_stored.then(*below.single), *above.single),
        (is_stored.then(*below.batch, Return()), *above.batch),
    )


def _by_lines(frame: Frame, line: Line, function: Function) -> ConvertBodies:
    values, along = frame.line(line), Var(line.along)

    def add(x: Var, y: Var) -> For:
        so_far = select(J.eq(0), 0, y[I])
        return along.over(frame.count(line.across)).do(y[I].set(so_far + values[along] * x[J]))

    def over_lines(each: Each) -> Block:
        fill = values.set(frame.call(function))
        return values.declare(), Var(line.at).over(frame.count(line)).do(fill, each(add))

    return in_one_pass(frame, line, over_lines)


def _plain(stored: StoredMatrix, kernel: Unrolled | Loops) -> Block:
    """The product in plain code. It reads the input first, where the output may be the input."""
    frame = stored.frame
    if isinstance(kernel, Loops):
        x, copy = safe_input(frame)
        return (*copy, *by_loops(stored, x, frame.output))
    inputs = [Var(f"x{j}", frame.number) for j in range(stored.layout.columns)]
    loads = (x.declare(frame.input[j]) for j, x in enumerate(inputs))
    return (*loads, *unrolled(kernel, inputs, frame.output))


def _over_integers(
    frame: Frame, kernel: OverIntegers, entries: EntryBodies, floats: bool
) -> ConvertBodies:
    """The exact product with the rows of M, for a language with integers of any length."""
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
        result=Var("rows", Type("tuple[_Row, ...]")),
        cached=16 if frame.window or frame.arguments else 1,
    )
    rows: Expr = remembered()
    if kernel.cached_size is not None and frame.most_columns.value > kernel.cached_size:
        doc = "The largest size at which a matrix is remembered."
        is_small = LENGTH <= Constant("CACHED_SIZE", kernel.cached_size, doc=doc)
        rows = select(is_small, rows, fresh) if frame.window else fresh
    named = Var("rows", OBJECT)
    product = helpers.helper("product", helpers.RATIO, floats=floats)
    return ConvertBodies((named.declare(rows), Return(product(named, frame.input))))
