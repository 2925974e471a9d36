"""Running a tree as Python, with its real numbers in an arithmetic that the caller supplies."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, Protocol

from .analysis import symbols
from .nodes import (
    REAL,
    TRUTH,
    Assign,
    Cast,
    Constant,
    Expr,
    Function,
    Op,
    Record,
    Refuse,
    Statement,
    Table,
    Type,
    Var,
    negated,
)
from .printer import Printed, Rank
from .python_syntax import PythonSyntax

ROUNDED = {"+": "add", "*": "multiply", "/": "divide"}
_RELATIONS = "==", "!=", "<", "<=", ">", ">="


class RealArithmetic(Protocol):
    """The operations on reals, in the order in which C does them. Integers are Python's own."""

    def constant(self, value: Fraction) -> Any: ...
    def converted(self, value: Any) -> Any: ...
    def negative(self, a: Any) -> Any: ...
    def add(self, a: Any, b: Any) -> Any: ...
    def subtract(self, a: Any, b: Any) -> Any: ...
    def multiply(self, a: Any, b: Any) -> Any: ...
    def divide(self, a: Any, b: Any) -> Any: ...
    def compare(self, relation: str, a: Any, b: Any) -> Any: ...
    def select(self, condition: Any, then: Any, otherwise: Any) -> Any: ...


class Interpreter(PythonSyntax):
    """Translates to Python, which runs many times faster than a walk over the tree would."""

    def __init__(self) -> None:
        super().__init__()
        self.constants: dict[Fraction, str] = {}

    def variable(self, variable: Var) -> str:
        return f"given_{variable.name}" if variable.given else variable.name

    def literal(self, value: Fraction | int, kind: Type) -> str:
        if not kind.real:
            return str(value)
        return self.constants.setdefault(Fraction(value), f"_constant_{len(self.constants)}")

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
                return f"_real.converted({self.text(inner)})", Rank.ATOM
            case Op("**", (base, Expr() as exponent), kind) if kind.real:
                return self.expression(Op("*", (base,) * int(self.text(exponent)), kind))
            case Op("-", (operand,), kind) if kind.real:
                return f"_real.negative({self.text(operand)})", Rank.ATOM
            case Op(symbol, (first, *others), kind) if kind.real and symbol in ROUNDED:
                return self._in_turn(symbol, first, others), Rank.ATOM
            case Op(relation, (a, b)) if relation in _RELATIONS and (a.type.real or b.type.real):
                return f"_real.compare({relation!r}, {self.listed((a, b))})", Rank.ATOM
            case Op("if", (Op(_, (a, _), truth), _, _) as operands, kind) if (
                kind.real and truth == TRUTH and a.type.real
            ):
                return f"_real.select({self.listed(operands)})", Rank.ATOM
        return super().expression(value)

    def _in_turn(self, symbol: str, first: Expr, others: list[Expr]) -> str:
        """A long sum is a sequence of assignments, since Python limits the nesting of calls."""
        steps: list[str] = []
        for other in others:
            name, positive = ROUNDED[symbol], negated(other)
            if symbol == "+" and positive is not None:
                name, other = "subtract", positive
            left = "_so_far" if steps else self.text(first)
            steps.append(f"_real.{name}({left}, {self.text(other)})")
        if len(steps) == 1:
            return steps[0]
        return f"({', '.join(f'_so_far := {step}' for step in steps)})[-1]"

    def statement(self, statement: Statement) -> Iterator[str]:
        if isinstance(statement, Assign) and statement.operator and statement.target.type.real:
            target, value, symbol = statement.target, statement.value, statement.operator
            operands = (target, -value) if symbol == "-" else (target, value)
            statement = Assign(target, Op(symbol.replace("-", "+"), operands, REAL))
        if isinstance(statement, Refuse):
            statement = Refuse(statement.condition)
        return super().statement(statement)

    def function(self, function: Function) -> str:
        parameters = ", ".join(map(self.variable, function.parameters))
        return "\n".join([f"def {self.name(function)}({parameters}):", *self.body(function)])


class Interpreted:
    """A function and all that it reaches, as plain C without vector code would run them."""

    def __init__(self, function: Function) -> None:
        self.interpreter = interpreter = Interpreter()
        self._name, self._symbols = interpreter.name(function), symbols([function], special=False)
        own = (s for s in self._symbols if isinstance(s, Function) and s.library is None)
        texts = (interpreter.function(f) for f in own if isinstance(f.body, tuple))
        self._code = compile("\n".join(texts), function.name, "exec")

    def on(
        self, arithmetic: RealArithmetic, supplied: Mapping[str, Callable[..., Any]]
    ) -> Callable[..., Any]:
        """The function, to be called as in Python. A refusal is a ValueError.

        `supplied` has, by name, the functions that the tree takes from a library or a template.
        """

        def values(item: Any) -> Any:
            if isinstance(item, list | tuple):
                return list(map(values, item))
            return arithmetic.constant(item) if isinstance(item, Fraction) else item

        scope: dict[str, Any] = {"_real": arithmetic, "SimpleNamespace": SimpleNamespace}
        scope |= {name: values(value) for value, name in self.interpreter.constants.items()}
        for symbol in self._symbols:
            if isinstance(symbol, Table):
                scope[self.interpreter.name(symbol)] = values(symbol.items)
            elif isinstance(symbol, Function) and symbol.name in supplied:
                scope[self.interpreter.name(symbol)] = supplied[symbol.name]
        exec(self._code, scope)
        return scope[self._name]  # type: ignore[no-any-return]

    def integers(self) -> dict[str, Any]:
        """The tables and functions by name. Whatever meets a real raises NameError."""
        tables = (symbol for symbol in self._symbols if isinstance(symbol, Table))
        scope: dict[str, Any] = {self.interpreter.name(table): table.items for table in tables}
        exec(self._code, scope)
        return scope
