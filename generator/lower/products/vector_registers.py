"""output = M @ input in vector registers, from a table of padded columns."""

from ...code.nodes import (
    INT,
    ZERO,
    Array,
    Assign,
    Block,
    Comment,
    Constant,
    Expr,
    For,
    If,
    Register,
    Var,
    Variant,
    least,
    lift,
    when,
)
from ...plan.kernels import InRegisters
from ...plan.layouts import ByColumns
from ..frame import I, J
from ..lanes import lanes, register, registers
from ..stored_matrix import StoredMatrix
from .bodies import safe_input

_B, _BLOCKS, _LANE = Var("b"), Var("blocks"), Var("lane")
_STRIP, _STRIPS, _FIRST, _HEIGHT, _WAY, _WAYS = map(
    Var, ("strip", "strips", "first", "height", "way", "ways")
)
_SUMS = 8
"""Eight independent sums keep two multiply-add units busy, and fit any processor's registers."""


def in_registers(stored: StoredMatrix, kernel: InRegisters, plain: Block) -> Block:
    frame, layout, width = stored.frame, kernel.layout, lanes(kernel.layout.register)
    vector, rows, shape = register(width), frame.rows, layout.shape
    if layout.is_large:
        return (Variant(width, _in_strips(stored, vector, width), plain),)
    kind = Array(vector, _BLOCKS)
    sums, column = (
        Var("sums", Array(kind, 2) if kernel.mirrored else kind),
        Var("column", Array(vector, writable=False)),
    )
    add = (sums[J % 2] if kernel.mirrored else sums)[_B].add(column[_B] * frame.input[J])
    nonzero = []
    if shape.below == 0:
        nonzero = [_B * width <= J]
    elif shape.above == 0:
        nonzero = [(_B + 1) * width > J]
    text = "Adds up whole columns"
    if kernel.mirrored:
        text = (
            "Adds up the upper halves of the columns, even and odd ones apart. The lower half "
            "follows from M[n - i][j] = (-1)^j M[i][j]"
        )
    if nonzero:
        text += ", without the blocks of zeros"
    special = (
        Comment(f"{text}. Unrolled, the loops keep the sums in registers."),
        _BLOCKS.declare(
            (((rows + 1) // 2 if kernel.mirrored else rows) + width - 1) // width, static=True
        ),
        sums.declare(0),
        J.over(frame.columns, unroll=layout.columns).do(
            column.declare(registers(stored.columns[J], vector, writable=False)),
            _B.over(_BLOCKS, unroll=32).do(*when(nonzero, (add,))),
        ),
        *(_both_halves if kernel.mirrored else _stored)(stored, sums, vector, width),
    )
    return (Variant(width, special, plain),)


def _stored(stored: StoredMatrix, sums: Var, vector: Register, width: Constant) -> Block:
    output, rows = stored.frame.output, stored.frame.rows
    whole = _B.over(rows // width, unroll=32).do(registers(output, vector)[_B].set(sums[_B]))
    rest = output[I].set(sums[_BLOCKS - 1][I % width])
    assert isinstance(stored.layout, ByColumns) and stored.format
    if stored.layout.rows * stored.format.bits % (8 * stored.layout.register) == 0:
        return (whole,)
    return whole, I.over(rows - rows % width, rows, unroll=16).do(rest)


def _both_halves(stored: StoredMatrix, sums: Var, vector: Register, width: Constant) -> Block:
    output, rows = stored.frame.output, stored.frame.rows
    difference, turned = Var("difference", vector), Var("reversed", vector)
    lower = output.part(rows - (_B + 1) * width, width)
    each = (
        difference.declare(sums[0][_B] - sums[1][_B]),
        turned.declare(difference),
        _LANE.over(width, unroll=16).do(turned[_LANE].set(difference[width - 1 - _LANE])),
        registers(output, vector)[_B].set(sums[0][_B] + sums[1][_B]),
        registers(lower, vector)[0].set(turned),
    )
    return (_B.over(_BLOCKS, unroll=32).do(*each),)


def _in_strips(stored: StoredMatrix, vector: Register, width: Constant) -> Block:
    """The product with a table that is too large to unroll, a strip of rows at a time."""
    frame, (x, copy) = stored.frame, safe_input(stored.frame)
    rows, columns, output = frame.rows, frame.columns, frame.output
    sums = Var("sums", Array(Array(vector, _HEIGHT), _WAYS))

    def each_block(*body: Assign | If) -> For:
        return _B.over(_HEIGHT, unroll=_SUMS).do(*body)

    def add(way: Expr, j: Expr) -> For:
        column = registers(stored.columns[j], vector, writable=False)
        return each_block(sums[way][_B].add(column[_FIRST + _B] * x[j]))

    count = _BLOCKS.to(INT)  # C++20 deprecates arithmetic between two enumerations
    block, whole = _FIRST + _B, columns - columns % _WAYS
    store = registers(output, vector)[block].set(sums[0][_B])
    ragged = _LANE.over(rows % width).do(output[block * width + _LANE].set(sums[0][_B][_LANE]))
    each_strip = (
        _FIRST.declare(least(_STRIP * _HEIGHT, count - _HEIGHT)),
        sums.declare(0),
        J.over(0, whole, _WAYS).do(_WAY.over(_WAYS, unroll=_SUMS).do(add(_WAY, J + _WAY))),
        J.over(whole, columns).do(add(ZERO, J)),
        _WAY.over(1, _WAYS, unroll=_SUMS).do(each_block(sums[0][_B].add(sums[_WAY][_B]))),
        each_block((block < rows // width).then(store).otherwise(ragged)),
    )
    return (
        *copy,
        Comment(
            "Adds up the columns, a strip of rows at a time, so that the sums stay in registers. "
            "A low strip takes several columns at once. The last strip may overlap the one before."
        ),
        _BLOCKS.declare((rows + width - 1) // width, static=True),
        _STRIPS.declare((_BLOCKS + _SUMS - 1) // _SUMS, static=True),
        _HEIGHT.declare((count + _STRIPS - 1) // _STRIPS, static=True),
        _WAYS.declare(lift(_SUMS) // _HEIGHT, static=True),
        _STRIP.over(_STRIPS).do(*each_strip),
    )
