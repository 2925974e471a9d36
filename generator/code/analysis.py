"""What a tree uses: variables, other symbols, and memory."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any

from .nodes import (
    REAL,
    Array,
    Block,
    Call,
    Const,
    Declare,
    Expr,
    Fixed,
    For,
    Function,
    Node,
    Record,
    Return,
    Table,
    Type,
    Var,
    Variant,
    known,
)

Symbol = Function | Table | Record | Fixed
"""What stands at the top level of a module."""


def nodes(roots: Iterable[Node], special: bool | None = None) -> Iterator[Node]:
    """Every node within the roots, without entering the functions and tables that they name.

    `special` picks one side of each `Variant`.
    """
    stack = list(roots)[::-1]
    while stack:
        yield (node := stack.pop())
        if type(node) is Type:
            continue
        if isinstance(node, Variant) and special is not None:
            stack += (node.constant, *(node.special if special else node.plain))[::-1]
        elif not isinstance(node, Symbol):
            stack += list(node.children)[::-1]


def free(roots: Iterable[Node]) -> set[str]:
    """The names of the variables that are used and not declared."""
    found = list(nodes(roots))
    bound = {key(node.variable) for node in found if isinstance(node, Declare | For)}
    return {key(node) for node in found if isinstance(node, Var)} - bound


def key(variable: Var) -> str:
    """A user's name is never the same variable as one of ours."""
    return f"given {variable.name}" if variable.given else variable.name


def symbols(roots: Iterable[Symbol], special: bool | None = None) -> list[Symbol]:
    """The roots and all that they reach, each after what it needs.

    The same symbol may have been built twice. If two differ, one would stand in for the other.
    """
    seen: set[int] = set()
    found: dict[tuple[type, str], Symbol] = {}

    def visit(symbol: Symbol) -> None:
        if id(symbol) not in seen:
            seen.add(id(symbol))
            for named in _named_by(symbol, special):
                visit(named)
            first = found.setdefault((type(symbol), symbol.name), symbol)
            if first is not symbol and not _alike(_contents(first), _contents(symbol)):
                raise TypeError(f"two different symbols are named {symbol.name}")

    for root in roots:
        visit(root)
    return list(found.values())


@lru_cache(maxsize=512)
def _named_by(symbol: Symbol, special: bool | None) -> list[Symbol]:
    """The symbols that this one names itself. A module's layout asks many times."""
    found = (node for node in nodes(symbol.children, special) if isinstance(node, Symbol))
    return list({id(node): node for node in found}.values())


def _contents(node: Node) -> dict[str, Any]:
    return {name: value for name, value in vars(node).items() if name != "writable"}


def _alike(a: Any, b: Any) -> bool:
    """Symbols within count by their names, since each has been held to its own name already."""
    if a is b or type(a) is not type(b):
        return a is b or (not isinstance(a, Node) and bool(a == b))
    if isinstance(a, Symbol):
        return bool(a.name == b.name)
    if isinstance(a, Node):
        return _alike(vars(a), vars(b))
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(_alike(a[name], b[name]) for name in a)
    if isinstance(a, tuple | list):
        return len(a) == len(b) and all(map(_alike, a, b))
    return bool(a == b)


def number(value: Expr | None) -> int:
    """The value of an integer expression that has no variables."""
    found = None if value is None else known(value, per_processor=True)
    if found is None:
        raise TypeError(f"{value} is not constant")
    return int(found)


def size_of(kind: Type, real_bytes: int) -> int:
    """The bytes that a type takes on a 32-bit processor, without padding."""
    if isinstance(kind, Array):
        return number(kind.capacity) * size_of(kind.item, real_bytes)
    if isinstance(kind, Record) and kind.fields:
        return sum(size_of(member.type, real_bytes) for member in kind.fields)
    return real_bytes if kind == REAL else kind.bytes


def table_bytes(roots: Iterable[Function], real_bytes: int) -> int:
    """The bytes of the tables that the functions reach, in the build without vector code."""
    tables = (s for s in symbols(roots, special=False) if isinstance(s, Table))
    return sum(len(t.items) * size_of(t.type.item, real_bytes) for t in tables)


def stack_bytes(function: Function, real_bytes: int) -> int:
    """The arrays and records on the stack along the deepest chain of calls, in plain code."""

    @cache
    def depth(called: Function) -> int:
        own = deepest = 0
        for node in nodes(called.children, special=False):
            if isinstance(node, Declare) and is_storage(node) and not node.static:
                own += size_of(node.variable.type, real_bytes)
            elif isinstance(node, Call):
                deepest = max(deepest, depth(node.function))
        return own + deepest

    return depth(function)


def is_storage(statement: Declare) -> bool:
    """Whether it sets an array or a record aside, and does not merely name one."""
    value = statement.value
    if not isinstance(statement.variable.type, Array | Record):
        return False
    return value is None or isinstance(value, Const | Call)


def with_result(body: Block, result: Var | None) -> Block:
    """A result that the body fills is made before its first use, and returned at the end."""
    uses = [at for at, s in enumerate(body) if result and key(result) in free([s])]
    if result is None or not uses or key(result) not in free(body):
        return body
    last = () if isinstance(body[-1], Return) else (Return(result),)
    return (*body[: uses[0]], Declare(result), *body[uses[0] :], *last)


def length_of(array: Expr) -> Expr:
    assert isinstance(array.type, Array) and array.type.length is not None
    return array.type.length


def capacity_of(array: Expr) -> Expr:
    """The array's length at the largest degree, as a constant."""
    assert isinstance(array.type, Array) and array.type.capacity is not None
    return array.type.capacity
