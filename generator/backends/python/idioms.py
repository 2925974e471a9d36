"""Statements as Python's programmers, and its linters, would have them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from ...code.analysis import free, key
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
    Index,
    Op,
    Return,
    Statement,
    Var,
)

_SHORT_CHOICE = 100
_Text = Callable[[Expr], str]


def in_idiom(statements: Block, text: _Text) -> Block:
    """The statements, rewritten to do the same in plainer Python. `text` prints an expression."""
    kept = (*statements[:1], *(b for a, b in pairwise(statements) if not _clears_again(a, b)))
    return _with_plain_end(tuple(part for each in kept for part in _plain(each, text)), text)


def _clears_again(first: Statement, second: Statement) -> bool:
    """Whether the second statement puts zeros into a new list, which has them already."""
    match first, second:
        case (Declare(new, None), For(body=(Assign(Index(cleared), Const(0), ""),))):
            return cleared == new
    return False


def _plain(statement: Statement, text: _Text) -> Block:
    """A short choice between two values as one assignment, and a loop with no idle variable."""
    match statement:
        case If(test, (*notes, Assign(Var() as target, then, "")), (Assign(other, otherwise, ""),)):
            value = Op("if", (test, then, otherwise), target.type)
            is_plain = other == target and all(isinstance(note, Comment) for note in notes)
            if is_plain and len(text(value)) < _SHORT_CHOICE:
                return (*notes, target.set(value))
        case For(variable, body=body, provided=None) if key(variable) not in free(body):
            return (replace(statement, variable=Var("_")),)
    return (statement,)


def _with_plain_end(block: Block, text: _Text) -> Block:
    """The block without a name for what it returns, and with `any` for a search."""
    match block[-2:]:
        case (Assign(last, value, "") | Declare(last, value), Return(Var() as result)):
            if last == result and value is not None and not isinstance(value, Const):
                return _with_plain_end((*block[:-2], Return(value)), text)
        case (For(k, start, stop, (If(test, (Return(Const(1)),), ()),)), Return(Const(0))):
            if start == ZERO:
                search = f"any({text(test)} for {text(k)} in range({text(stop)}))"
                return (*block[:-2], Return(Var(search, TRUTH)))
    return block
