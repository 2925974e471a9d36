"""Statements as Python's programmers, and its linters, would have them."""

from collections.abc import Callable

from ...code.nodes import (
    TRUTH,
    ZERO,
    Assign,
    Block,
    Comment,
    Const,
    Declare,
    Expr,
    For,
    If,
    Op,
    Return,
    Statement,
    Var,
)

_SHORT_CHOICE = 100


def in_idiom(statements: Block, text: Callable[[Expr], str]) -> Block:
    """The block with its short choices as expressions, and without a name for what it returns."""
    block = tuple(part for statement in statements for part in _chosen(statement, text))
    match block:
        case (
            *before,
            Assign(Var() as last, value, "") | Declare(last, Expr() as value),
            Return(result),
        ) if result == last and not isinstance(value, Const):
            return (*before, Return(value))
        case (
            *before,
            For(k, start, stop, (If(test, (Return(Const(1)),), ()),)),
            Return(Const(0)),
        ) if start == ZERO:
            search = f"any({text(test)} for {text(k)} in range({text(stop)}))"
            return (*before, Return(Var(search, TRUTH)))
    return block


def _chosen(statement: Statement, text: Callable[[Expr], str]) -> Block:
    """A choice between two values for one variable as one assignment, if that is short."""
    match statement:
        case If(test, (*notes, Assign(Var() as target, then, "")), (Assign(other, otherwise, ""),)):
            value = Op("if", (test, then, otherwise), target.type)
            is_plain = other == target and all(isinstance(note, Comment) for note in notes)
            if is_plain and len(text(value)) < _SHORT_CHOICE:
                return (*notes, target.set(value))
    return (statement,)
