"""Counting the floating-point operations of a tree."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple, TypeVar

from .analysis import nodes
from .interpret import ROUNDED, Interpreted
from .nodes import (
    Assign,
    Block,
    Call,
    Declare,
    Expr,
    For,
    Function,
    If,
    Node,
    Op,
    Slice,
    Table,
    Type,
    Var,
    Variant,
)

_Result = TypeVar("_Result")


class Operations(NamedTuple):
    counts: Counter[str]
    """How often plain code does each of `+`, `*` and `/` on data."""
    varies: bool
    """Whether that is a worst case, since the data decide what is done."""


def operations(
    function: Function, arguments: Mapping[str, int], without: Collection[str] = ()
) -> Operations:
    """The operations of a call, outside the functions `without`.

    Integers are followed from the arguments. Of a choice that they do not settle, the costlier
    side counts, and the body of a `While` counts once.
    """
    counting = _Counting(function, without)
    return Operations(counting.call(function, arguments), counting.varies)


class _Counting:
    def __init__(self, root: Function, without: Collection[str]) -> None:
        whole = Interpreted(root)
        interpreter = whole.interpreter
        self.without, self.scope, self.name = without, whole.integers(), interpreter.variable
        self.code = _by_identity(lambda value: compile(interpreter.text(value), "", "eval"))
        self.steers = _by_identity(lambda loop: _steers(loop.variable.name, loop.body))
        self.always = _by_identity(_always)
        self.varies = False

    def value(self, value: Expr, known: Mapping[str, Any]) -> Any:
        """The value of an integer expression, or None if the known integers do not decide it."""
        try:
            return None if value.type.real else eval(self.code(value), self.scope, known)
        except (NameError, TypeError, ValueError):
            return None

    def call(self, function: Function, known: Mapping[str, Any]) -> Counter[str]:
        if function.name in self.without or not isinstance(function.body, tuple):
            return Counter()
        return self.block(function.body, dict(known))

    def block(self, body: Block, known: dict[str, Any]) -> Counter[str]:
        return sum((self.count(statement, known) for statement in body), Counter())

    def count(self, node: Node, known: dict[str, Any]) -> Counter[str]:
        if isinstance(node, Expr) and (always := self.always(node)) is not None:
            return always
        found: Counter[str] = Counter()
        match node:
            case For(variable, start, stop, body, step):
                self.varies |= node.provided is not None
                positions = range(*(self.value(e, known) or 0 for e in (start, stop, step)))
                if not self.steers(node):
                    once = self.block(body, known | {variable.name: positions.start})
                    return Counter({symbol: n * len(positions) for symbol, n in once.items()})
                return sum((self.block(body, known | {variable.name: p}) for p in positions), found)
            case If(condition, then, otherwise):
                if (holds := self.value(condition, known)) is not None:
                    return self.block(then if holds else otherwise, known)
                sides = self.block(then, known), self.block(otherwise, known)
                self.varies |= sides[0] != sides[1]
                return sides[0] | sides[1]
            case Op("if", (condition, first, second)) if self.value(condition, known) is None:
                sides = self.count(first, known), self.count(second, known)
                self.varies |= sides[0] != sides[1]
                return self.count(condition, known) + (sides[0] | sides[1])
            case Op("if", (condition, first, second)):
                return self.count(first if self.value(condition, known) else second, known)
            case Variant(_, _, plain):
                return self.block(plain, known)
            case Declare(variable, Expr() as value):
                known[self.name(variable)] = self.value(value, known)
            case Assign(target, _, symbol) if symbol and (target.type.real or target.type.fixed):
                found[symbol.replace("-", "+")] += 1
            case Assign(Var() as target):
                known[self.name(target)] = None
            case Op():
                found += _own(node)
            case Call(function, arguments):
                passed = zip(function.parameters, arguments, strict=False)
                found += self.call(
                    function, {self.name(p): self.value(a, known) for p, a in passed}
                )
            case Function() | Table() | Type():
                return found
        return sum((self.count(child, known) for child in node.children), found)


def _by_identity(function: Callable[[Any], _Result]) -> Callable[[Any], _Result]:
    """The function with a cache. A node's hash would walk its whole tree."""
    found: dict[int, tuple[Node, _Result]] = {}

    def cached(node: Node) -> _Result:
        if id(node) not in found:
            found[id(node)] = node, function(node)
        return found[id(node)][1]

    return cached


def _own(operation: Op) -> Counter[str]:
    is_rounded = (operation.type.real or operation.type.fixed) and operation.symbol in ROUNDED
    return Counter({operation.symbol: len(operation.operands) - 1} if is_rounded else {})


def _always(value: Expr) -> Counter[str] | None:
    """The operations of an expression. None if it has a call or a choice, so that they may vary."""
    found: Counter[str] = Counter()
    for node in nodes([value]):
        if isinstance(node, Call) or (isinstance(node, Op) and node.symbol == "if"):
            return None
        if isinstance(node, Op):
            found.update(_own(node))
    return found


def _steers(name: str, body: Block) -> bool:
    """Whether what the body does can depend on the variable, and not only where it does it."""
    steering: list[Expr] = []
    declared: list[tuple[str, Expr]] = []
    for node in nodes(body, special=False):
        match node:
            case For(_, start, stop):
                steering += (start, stop)
            case If(condition) | Op("if", (condition, _, _)):
                steering.append(condition)
            case Declare(variable, Expr() as value):
                declared += ((variable.name, integer) for integer in _integers([value]))
            case Call(_, arguments):
                steering += _integers(arguments)
    names = _names(steering)
    for variable_name, value in reversed(declared):  # a use follows its declaration
        if variable_name in names:
            names |= _names([value])
    return name in names


def _names(values: Collection[Expr]) -> set[str]:
    return {node.name for node in nodes(values) if isinstance(node, Var)}


def _integers(values: Collection[Expr]) -> list[Expr]:
    return [value for value in values if not value.type.real and not isinstance(value, Slice)]
