"""Running a tree in a C type's floating point, operation by operation."""

import math
import struct
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

from ..numeric import FloatFormat
from .analysis import symbols
from .nodes import (
    REAL,
    Assign,
    Cast,
    Constant,
    Expr,
    Function,
    Op,
    Record,
    Statement,
    Table,
    Type,
    Var,
)
from .printer import Printed, Rank
from .python_syntax import PythonSyntax

_PACKING = struct.Struct("f")
ROUNDED = ("+", "*", "/")


def _single(value: float) -> float:
    try:
        return _PACKING.unpack(_PACKING.pack(value))[0]  # type: ignore[no-any-return]
    except OverflowError:
        return math.copysign(math.inf, value)


class Interpreter(PythonSyntax):
    """Translates to Python, which runs many times faster than a walk over the tree would."""

    def __init__(self, number_format: FloatFormat) -> None:
        super().__init__()
        self.format, self.narrow = number_format, number_format.bits < 64

    def variable(self, variable: Var) -> str:
        return f"given_{variable.name}" if variable.given else variable.name

    def literal(self, value: Fraction | int, kind: Type) -> str:
        return repr(self.format.round(Fraction(value))) if kind.real else str(value)

    def storage(self, kind: Type) -> str:
        if isinstance(kind, Record):
            members = (f"{m.name}={self.literal(0, m.type)}" for m in kind.fields)
            return f"SimpleNamespace({', '.join(members)})"
        return super().storage(kind)

    def expression(self, value: Expr) -> Printed:
        match value:
            case Constant():
                return str(value.value), Rank.SIGN
            case Cast(inner, kind) if kind.real:
                return f"{'single' if self.narrow else 'float'}({self.text(inner)})", Rank.ATOM
            case Op("**", (base, Expr() as exponent), kind) if kind.real:
                return self.expression(Op("*", (base,) * int(self.text(exponent)), kind))
            case Op(symbol, (first, *others), kind) if kind.real and symbol in ROUNDED:
                text = self.text(first, Rank.SIGN)
                for other in others:
                    text = f"{text} {symbol} {self.text(other, Rank.SIGN)}"
                    text = f"single({text})" if self.narrow else text
                return text, Rank.ATOM if self.narrow else Rank.SUM
        return super().expression(value)

    def statement(self, statement: Statement) -> Iterator[str]:
        if isinstance(statement, Assign) and statement.operator and statement.target.type.real:
            target, value, symbol = statement.target, statement.value, statement.operator
            operands = (target, -value) if symbol == "-" else (target, value)
            statement = Assign(target, Op(symbol.replace("-", "+"), operands, REAL))
        return super().statement(statement)

    def function(self, function: Function) -> str:
        parameters = ", ".join(map(self.variable, function.parameters))
        return "\n".join([f"def {self.name(function)}({parameters}):", *self.body(function)])

    def scope(self, function: Function) -> dict[str, Any]:
        scope: dict[str, Any] = {"single": _single, "SimpleNamespace": SimpleNamespace}
        for symbol in symbols([function], special=False):
            if isinstance(symbol, Table):
                scope[self.name(symbol)] = self._values(symbol.items)
            elif isinstance(symbol, Function) and symbol.library:  # from <math.h>
                exact = getattr(math, symbol.name, None) or getattr(math, symbol.name[:-1], None)
                scope[symbol.name] = (lambda *x, f=exact: _single(f(*x))) if self.narrow else exact
        return scope

    def _values(self, item: Any) -> Any:
        if isinstance(item, list | tuple):
            return list(map(self._values, item))
        return self.format.round(item) if isinstance(item, Fraction) else item


def simulated(function: Function, number_format: FloatFormat) -> Callable[..., Any]:
    """The function as plain C without fused operations would run it, called as in Python.

    A division by zero raises, and a refusal is a ValueError.
    """
    interpreter = Interpreter(number_format)
    scope = interpreter.scope(function)
    found = (s for s in symbols([function], special=False) if isinstance(s, Function))
    source = "\n".join(interpreter.function(f) for f in found if f.library is None)
    exec(source, scope)
    return scope[interpreter.name(function)]  # type: ignore[no-any-return]
