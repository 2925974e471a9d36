"""An estimate of the flash that functions take on a Cortex-M4, when compiled for size."""

from collections import Counter
from collections.abc import Collection, Iterator

from .analysis import nodes, symbols, table_bytes
from .nodes import Assign, Call, Const, Fixed, For, Function, If, Index, Node, Op, Refuse, While

_BYTES = {
    "helper": 86,
    "loop": 26,
    "branch": 4.5,
    "argument": 2,
    "int": 3,
    "int64": 10,
    "float": 3,
    "float literal": 7,
    "float item": 2,
    "double": 13.5,
    "double literal": 11.5,
    "double item": 1,
}
"""The bytes for each part, fitted to what arm-none-eabi-gcc 12.2 makes of generated modules at -Os.
The compiler's own routines, as for doubles, are not counted."""


def flash_bytes(roots: Collection[Function], real_bytes: int) -> int:
    """The tables and the code of all that the functions reach, in the build without vector code."""
    code = sum(_BYTES[part] * count for part, count in parts_of(roots, real_bytes).items())
    return table_bytes(roots, real_bytes) + round(code)


def parts_of(roots: Collection[Function], real_bytes: int) -> Counter[str]:
    """How many there are of each kind of part that takes flash."""
    real = "float" if real_bytes == 4 else "double"
    counts: Counter[str] = Counter()
    for symbol in symbols(roots, special=False):
        if isinstance(symbol, Fixed) and not symbol.early:
            counts["helper"] += 1
        elif isinstance(symbol, Function) and isinstance(symbol.body, tuple):
            body = list(nodes(symbol.body, special=False))
            counts.update(part for node in body for part in _parts(node, real))
            # A function loads each of these once, however often it uses it.
            literals = {abs(n.value) for n in body if isinstance(n, Const) and n.type.real}
            items = {n for n in body if isinstance(n, Index) and isinstance(n.position, Const)}
            counts.update({f"{real} literal": len(literals), f"{real} item": len(items)})
    return counts


def _parts(node: Node, real: str) -> Iterator[str]:
    match node:
        case Op("if" | "min" | "and" | "or") | If() | Refuse():
            yield "branch"
        case Op(_, operands, kind):
            name = real if kind.real else "int64" if kind.bytes == 8 else "int"
            yield from [name] * (len(operands) - 1)
        case Assign(target, _, operator) if operator:
            yield real if target.type.real else "int"
        case For() | While():
            yield "loop"
        case Call(_, arguments):
            yield from ["argument"] * len(arguments)
