"""Vector registers, on the processors that have them: their type, and loads and stores."""

from ..code.nodes import REAL, SIZE, Array, Constant, Expr, Fixed, Function, Register, Return, Var
from ..code.vectorise import Vectoriser
from ..plan.layouts import WIDEST

LANE = Var("lane")


def lanes(register: int) -> Constant:
    """How many numbers a vector register holds, on the processors where it is defined."""
    return Constant("LANES", 1, Fixed("vector:lanes", settings={"widest": register}, early=True))


def register(width: Constant) -> Register:
    return Register("vector", real=True, definition=Fixed("vector:type", (width,), early=True))


def registers(memory: Expr, kind: Register, writable: bool = True) -> Expr:
    """The same memory as an array of registers. It need not be aligned."""
    return memory.to(Array(kind, writable=writable))


LANES = lanes(WIDEST)
VECTOR = register(LANES)
MASK = Register("mask", definition=Fixed("vector:mask", (VECTOR,), early=True))
SPARE = Constant("SPARE", 0, Fixed("vector:spare", (LANES,), early=True), SIZE)
ALIGNED = Constant("ALIGNED", 0, Fixed("vector:aligned", (LANES,), early=True))

_FIRST = Var("first", Array(REAL, writable=False))
_NUMBERS = Var("numbers", VECTOR)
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
    Fixed("vector:load_backward", (LOAD, MASK)),
    _NUMBERS,
    inline=True,
)


def _vectoriser() -> Vectoriser:
    value, zeros = Var("value", REAL), Var("zeros", VECTOR)
    body = zeros.declare(0), Return(value - zeros)
    doc = "The value in every lane. Subtracting zero changes no number, not even -0."
    broadcast = Function("broadcast", doc, (value,), body, _NUMBERS, inline=True)
    own = Var("condition", MASK), Var("then", VECTOR), Var("otherwise", VECTOR)
    doc = "condition ? then : otherwise, in each lane."
    blend = Function("blend", doc, own, Fixed("vector:blend"), _NUMBERS, inline=True)
    return Vectoriser(VECTOR, MASK, broadcast, blend)


VECTORISER = _vectoriser()
