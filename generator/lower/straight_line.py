"""Straight-line code that names its intermediate values."""

from collections.abc import Iterator

from ..code.nodes import REAL, Comment, Const, Expr, Statement, Type, Var, is_zero


class StraightLine:
    """Statements that are collected one by one."""

    def __init__(self, kind: Type = REAL) -> None:
        self._kind = kind
        self._statements: list[Statement] = []

    def __iter__(self) -> Iterator[Statement]:
        return iter(self._statements)

    def say(self, text: str) -> None:
        self._statements.append(Comment(text))

    def do(self, statement: Statement) -> None:
        self._statements.append(statement)

    def let(self, name: str, value: Expr) -> Expr:
        """Declares a variable with the value, unless that is zero and will fold away.

        A name may be used again: in Python, each may hold a large array.
        """
        variable = Var(name, self._kind)
        if is_zero(value) or value == variable:
            return value
        self._statements.append(variable.declare(value))
        return variable

    def short(self, name: str, value: Expr) -> Expr:
        """Like `let`, but a number or a variable is short enough as it is."""
        return value if isinstance(value, Const | Var) else self.let(name, value)
