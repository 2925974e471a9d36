"""Dead code: a declaration that nothing reads is dropped, so a caller may declare what it likes.

Anything with an effect must therefore be a statement of its own, and not a declaration's value.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from .analysis import free, key
from .nodes import Block, Comment, Declare, Expr, For, Function, If, Statement, Var, Variant, While


def closure(
    name: str, doc: str, context: Sequence[Var], own: Sequence[Var], body: Block, **traits: Any
) -> Function:
    """A function whose parameters are those of `context` that its live code uses, then `own`."""
    body = without_dead_code(body)
    used = free(body)
    return Function(name, doc, (*(v for v in context if key(v) in used), *own), body, **traits)


def without_dead_code(body: Block, *results: Expr) -> Block:
    """The statements, less the declarations that neither they nor the results read.

    A comment goes with the last statement under it. A name may be declared again with a new value,
    which becomes an assignment.
    """
    return _live_statements(body, free(results))


def _live_statements(body: Block, read_later: Iterable[str] = ()) -> Block:
    live = set(read_later)
    kept: list[Statement] = []
    for statement in reversed(body):
        match statement:
            case Comment() if not kept or isinstance(kept[-1], Comment):
                continue
            case Declare(variable) if key(variable) not in live:
                continue
            case Declare(variable, value):
                live.discard(key(variable))
                live |= free([] if value is None else [value])
            case _:
                statement = _with_live_blocks(statement, live)
                live |= free([statement])
        kept.append(statement)
    return tuple(_declared_once(reversed(kept)))


def _with_live_blocks(statement: Statement, read_later: set[str]) -> Statement:
    """A loop or a choice without dead code in it."""
    match statement:
        case For() | While():
            return replace(statement, body=_live_statements(statement.body))
        case If(condition, then, otherwise):
            return If(condition, _live_statements(then), _live_statements(otherwise))
        case Variant():  # its blocks are no scopes, so later statements may read what they declare
            special, plain = (
                _live_statements(block, read_later)
                for block in (statement.special, statement.plain)
            )
            return replace(statement, special=special, plain=plain)
    return statement


def _declared_once(statements: Iterable[Statement]) -> Iterator[Statement]:
    declared: set[str] = set()
    for statement in statements:
        match statement:
            case Declare(variable, Expr() as value) if key(variable) in declared:
                statement = variable.set(value)
            case Declare(variable):
                declared.add(key(variable))
        yield statement
