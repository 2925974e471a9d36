"""Keeping each operation within one kind of number, as MISRA C's essential types ask.

The tree may write 2 * x for a float or a size x. C would convert the 2, so it is printed in the
type of x. And a computed integer gets a name before it is cast, so that it shows in which type it
was computed.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import count
from typing import Any

from ...code.analysis import Symbol
from ...code.nodes import (
    REAL,
    SIZE,
    TRUTH,
    Array,
    Block,
    Cast,
    Const,
    Constant,
    Expr,
    For,
    Node,
    Op,
    Statement,
    Type,
    Var,
    While,
    negated,
)

_TYPED_OPERANDS = {"+", "*", "/", "//", "%", "if", "min", "==", "!=", "<", "<=", ">", ">="}
_BLOCKS = {"body", "alternative", "special", "plain"}
"""The fields of statements that hold statements."""


def is_unsigned(kind: Type) -> bool:
    return kind == SIZE or kind.name.startswith("uint")


def in_type(value: Expr, kind: Type) -> Expr:
    """A plain number as one of a real, an unsigned or a boolean type. Other values stay."""
    if isinstance(value, Const) and not value.type.real and not isinstance(kind, Array):
        if kind.real:
            return Const(value.value, REAL)
        if is_unsigned(kind) or kind == TRUTH:
            return Const(value.value, kind)
    if isinstance(value, Op) and value.symbol == "if" and kind.real and not value.type.real:
        return with_typed_operands(replace(value, type=REAL))
    if isinstance(value, Constant) and kind == SIZE and value.type != SIZE:
        return Cast(value, SIZE)
    return value


def with_typed_operands(operation: Op) -> Op:
    """The operation with its plain numbers in the type of its other operands."""
    first = 1 if operation.symbol == "if" else 0
    kinds = [operation.type, *(operand.type for operand in operation.operands[first:])]
    kind = next((k for k in kinds if k.real or is_unsigned(k)), None)
    if kind is None or operation.symbol not in _TYPED_OPERANDS:
        return operation
    typed = (in_type(operand, kind) for operand in operation.operands[first:])
    return replace(operation, operands=(*operation.operands[:first], *typed))


def with_cast_values_named(body: Block) -> Block:
    """The statements, with a variable for each computed integer that is cast to another kind."""
    numbers = count(1)

    def block(statements: Block) -> Iterator[Statement]:
        for statement in statements:
            named: dict[Expr, Var] = {}
            changed = rebuilt(statement, named)
            yield from (variable.declare(value) for value, variable in named.items())
            yield changed

    def rebuilt(item: Any, named: dict[Expr, Var]) -> Any:
        if type(item) is tuple:
            return tuple(rebuilt(each, named) for each in item)
        if not isinstance(item, Node) or isinstance(item, Symbol | Type | Var | Const | Constant):
            return item
        if isinstance(item, Cast) and _needs_name(item):
            if item.value not in named:
                named[item.value] = Var(f"k{next(numbers)}", item.value.type)
            return Cast(named[item.value], item.type)
        new = copy(item)
        for field, value in vars(item).items():
            if field in _BLOCKS:
                vars(new)[field] = tuple(block(value))
            elif not isinstance(item, For | While):  # whose conditions are evaluated again
                vars(new)[field] = rebuilt(value, named)
        return new

    return tuple(block(body))


def _needs_name(cast: Cast) -> bool:
    value = negated(cast.value) or cast.value
    is_composite = isinstance(value, Op) and not value.type.real
    return is_composite and (cast.type.real or is_unsigned(cast.type) != is_unsigned(value.type))
