"""Vector registers, on the processors that have them: their type, and loads and stores."""

from ..code.nodes import REAL, SIZE, Array, Constant, Expr, Fixed, Function, Register, Return, Var
from ..numeric import Format

WIDEST = 64
"""The bytes of the widest register."""
LANE = Var("lane")


def lanes(register: int) -> Constant:
    """How many numbers a vector register holds, on the processors where it is defined."""
    return Constant("LANES", 1, Fixed("vector:lanes", settings={"widest": register}, early=True))


def most_lanes(number_format: Format) -> int:
    return 8 * WIDEST // number_format.bits


def register(width: Constant) -> Register:
    return Register("vector", real=True, definition=Fixed("vector:type", (width,), early=True))


def registers(memory: Expr, kind: Register, writable: bool = True) -> Expr:
    """The same memory as an array of registers. It need not be aligned."""
    return memory.to(Array(kind, writable=writable))


LANES = lanes(WIDEST)
VECTOR = register(LANES)
SPARE = Constant("SPARE", 0, Fixed("vector:spare", (LANES,), early=True), SIZE)

_FIRST = Var("first", Array(REAL, writable=False))
_NUMBERS, _FORWARD = Var("numbers", VECTOR), Var("forward", VECTOR)
LOAD = Function(
    "load",
    "The numbers from this one on, one a lane.",
    (_FIRST,),
    (Return(registers(_FIRST, VECTOR, writable=False)[0]),),
    _NUMBERS,
    inline=True,
)
LOAD_BACKWARD = Function(
    "load_backward",
    "The numbers from this one back, one a lane.",
    (_FIRST,),
    (
        _FORWARD.declare(LOAD(_FIRST.part(1 - LANES, LANES))),
        _NUMBERS.declare(_FORWARD),
        LANE.over(LANES, unroll=16).do(_NUMBERS[LANE].set(_FORWARD[LANES - 1 - LANE])),
        Return(_NUMBERS),
    ),
    _NUMBERS,
    inline=True,
)
