"""output = M @ input in vector registers, from a table of padded columns."""

from ..code.tree import (
    INT,
    ONE,
    ZERO,
    Array,
    Assign,
    Block,
    Cast,
    Comment,
    Constant,
    Declare,
    Expr,
    Fixed,
    For,
    If,
    Register,
    Var,
    Variant,
    least,
    lift,
    loop,
    when,
)
from ..plan.evaluators import Dense
from ..plan.kernels import Vectors
from .frame import I, J
from .kernels import safe_input
from .tables import Data, lanes

_B, _BLOCKS, _LANE = Var("b"), Var("blocks"), Var("lane")
_STRIP, _STRIPS, _FIRST, _HEIGHT, _WAY, _WAYS = map(
    Var, ("strip", "strips", "first", "height", "way", "ways")
)
_SUMS = 8
"""So many independent sums keep two multiply-add units busy, and fit any processor's registers."""


def register(width: Constant) -> Register:
    return Register("vector", real=True, definition=Fixed("vector:type", (width,), early=True))


def registers(memory: Expr, kind: Register, writable: bool = True) -> Expr:
    """The same memory as an array of registers. It need not be aligned."""
    return Cast(memory, Array(kind, writable=writable))


def vectors(data: Data, kernel: Vectors, plain: Block) -> Block:
    frame, stored, width = data.frame, kernel.stored, lanes(kernel.stored.register)
    vector, rows, shape = register(width), frame.rows, stored.shape
    if stored.is_large:
        return (Variant(width, _in_strips(data, vector, width), plain),)
    kind = Array(vector, _BLOCKS)
    sums, column = (
        Var("sums", Array(kind, 2) if kernel.folded else kind),
        Var("column", Array(vector, writable=False)),
    )
    add = Assign((sums[J % 2] if kernel.folded else sums)[_B], column[_B] * frame.input[J], "+")
    nonzero = [_B * width <= J] if shape.below == 0 else [(_B + 1) * width > J] * (shape.above == 0)
    text = "Adds up whole columns"
    if kernel.folded:
        text = (
            "Adds up the upper halves of the columns, even and odd ones apart. The lower half "
            "follows from M[n - i][j] = (-1)^j M[i][j]"
        )
    text += ", without the blocks of zeros" * bool(nonzero)
    special = (
        Comment(f"{text}. Unrolled, the loops keep the sums in registers."),
        Declare(_BLOCKS, (((rows + 1) // 2 if kernel.folded else rows) + width - 1) // width, True),
        Declare(sums, ZERO),
        loop(
            J,
            frame.columns,
            Declare(column, registers(data.columns[J], vector, writable=False)),
            loop(_B, _BLOCKS, *when(nonzero, (add,)), unroll=32),
            unroll=stored.columns,
        ),
        *(_unfolded if kernel.folded else _stored)(data, sums, vector, width),
    )
    return (Variant(width, special, plain),)


def _stored(data: Data, sums: Var, vector: Register, width: Constant) -> Block:
    output, rows = data.frame.output, data.frame.rows
    whole = loop(_B, rows // width, Assign(registers(output, vector)[_B], sums[_B]), unroll=32)
    rest = Assign(output[I], sums[_BLOCKS - 1][I % width])
    assert isinstance(data.stored, Dense)
    if data.stored.rows * data.format.bits % (8 * data.stored.register) == 0:
        return (whole,)
    return whole, For(I, rows - rows % width, rows, (rest,), unroll=16)


def _unfolded(data: Data, sums: Var, vector: Register, width: Constant) -> Block:
    output, rows = data.frame.output, data.frame.rows
    difference, turned = Var("difference", vector), Var("reversed", vector)
    lower = output.part(rows - (_B + 1) * width, width)
    each = (
        Declare(difference, sums[0][_B] - sums[1][_B]),
        Declare(turned, difference),
        loop(_LANE, width, Assign(turned[_LANE], difference[width - 1 - _LANE]), unroll=16),
        Assign(registers(output, vector)[_B], sums[0][_B] + sums[1][_B]),
        Assign(registers(lower, vector)[0], turned),
    )
    return (loop(_B, _BLOCKS, *each, unroll=32),)


def _in_strips(data: Data, vector: Register, width: Constant) -> Block:
    """For a table too large to be unrolled."""
    frame, (x, copy) = data.frame, safe_input(data.frame)
    rows, columns, output = frame.rows, frame.columns, frame.output
    sums = Var("sums", Array(Array(vector, _HEIGHT), _WAYS))

    def each_block(*body: Assign | If) -> For:
        return loop(_B, _HEIGHT, *body, unroll=_SUMS)

    def add(way: Expr, j: Expr) -> For:
        column = registers(data.columns[j], vector, writable=False)
        return each_block(Assign(sums[way][_B], column[_FIRST + _B] * x[j], "+"))

    count = Cast(_BLOCKS, INT)  # C++20 deprecates arithmetic between two enumerations
    block, whole = _FIRST + _B, columns - columns % _WAYS
    store = Assign(registers(output, vector)[block], sums[0][_B])
    ragged = loop(_LANE, rows % width, Assign(output[block * width + _LANE], sums[0][_B][_LANE]))
    each_strip = (
        Declare(_FIRST, least(_STRIP * _HEIGHT, count - _HEIGHT)),
        Declare(sums, ZERO),
        For(J, ZERO, whole, (loop(_WAY, _WAYS, add(_WAY, J + _WAY), unroll=_SUMS),), _WAYS),
        For(J, whole, columns, (add(ZERO, J),)),
        For(
            _WAY, ONE, _WAYS, (each_block(Assign(sums[0][_B], sums[_WAY][_B], "+")),), unroll=_SUMS
        ),
        each_block(If(block < rows // width, (store,), (ragged,))),
    )
    return (
        *copy,
        Comment(
            "Adds up the columns, a strip of rows at a time, so that the sums stay in registers. "
            "A low strip takes several columns at once. The last strip may overlap the one before."
        ),
        Declare(_BLOCKS, (rows + width - 1) // width, True),
        Declare(_STRIPS, (_BLOCKS + _SUMS - 1) // _SUMS, True),
        Declare(_HEIGHT, (count + _STRIPS - 1) // _STRIPS, True),
        Declare(_WAYS, lift(_SUMS) // _HEIGHT, True),
        loop(_STRIP, _STRIPS, *each_strip),
    )
