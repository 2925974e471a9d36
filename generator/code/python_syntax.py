"""Expressions and statements in Python's syntax, for the Python backend and the interpreter.

A real number is an exact fraction unless the caller gave a float.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction

from ..text import wrapped
from .analysis import is_storage, with_result
from .nodes import (
    FLOAT,
    ONE,
    TRUTH,
    ZERO,
    Array,
    Assign,
    Call,
    Cast,
    Comment,
    Const,
    Constant,
    Declare,
    Expr,
    For,
    Function,
    If,
    Member,
    Op,
    Refuse,
    Return,
    Slice,
    Statement,
    Table,
    Type,
    Var,
    Variant,
    While,
)
from .printer import Printed, Printer, Rank, hanging

WIDTH = 88


class PythonSyntax(Printer):
    def __init__(self, taken: Collection[str] = ()) -> None:
        super().__init__(taken)
        self._result: Var | None = None
        self.aliases: dict[str, str] = {}
        """Other names for the globals that a user's argument hides. The module must define them."""

    def _global(self, name: str) -> str:
        return self.aliases.setdefault(name, f"_{name}_") if name in self.taken else name

    def name(self, symbol: Function | Table | Constant) -> str:
        if isinstance(symbol, Table):
            return f"_{symbol.name.upper()}"
        if isinstance(symbol, Constant):
            self.note(symbol)
            is_private = bool(symbol.doc or symbol.definition)
        else:
            is_private = symbol.hidden or not (symbol.public or symbol.library is not None)
        return f"_{symbol.name}" if is_private else self._global(symbol.name)

    def literal(self, value: Fraction | int, kind: Type) -> str:
        if not kind.real:
            return str(value)
        if kind == FLOAT:
            return repr(float(value)).replace("e+", "e")  # as black writes it
        below = f", {value.denominator}" if value.denominator > 1 else ""
        return f"{self._global('Fraction')}({value.numerator}{below})"

    def expression(self, value: Expr) -> Printed:
        match value:
            case Const(number, kind):
                text = self.literal(number, kind)
                return text, Rank.SIGN if text.startswith("-") else Rank.ATOM
            case Function() | Table() | Constant():
                return self.name(value), Rank.ATOM
            case Cast(inner):
                return self.expression(inner)
            case Slice(array, start, length, stride):
                end = f":{self.text(stride)}" if stride != ONE else self.text(start + length)
                return f"{self.text(array, Rank.ATOM)}[{self.text(start)}:{end}]", Rank.ATOM
            case Member(record, name):
                return f"{self.text(record, Rank.ATOM)}.{name}", Rank.ATOM
            case Call(function, arguments):
                return f"{self.name(function)}({self.listed(arguments)})", Rank.ATOM
            case Op("if", (condition, then, otherwise)):
                parts = (self.text(part, Rank.OR) for part in (then, condition, otherwise))
                return "{} if {} else {}".format(*parts), Rank.CHOICE
            case Op("min", operands):
                return f"{self._global('min')}({self.listed(operands)})", Rank.ATOM
            case Op("not", (operand,)):
                return f"not {self.text(operand, Rank.RELATION)}", Rank.NOT
            case Op("**", (base, exponent)):
                return (
                    f"{self.text(base, Rank.ATOM)} ** {self.text(exponent, Rank.ATOM)}",
                    Rank.POWER,
                )
            case Op("/", operands) if all(map(_is_whole, operands)):  # `/` would round
                return f"{self._global('Fraction')}({self.listed(operands)})", Rank.ATOM
        return super().expression(value)

    def body(self, function: Function) -> list[str]:
        """The function's statements, indented, ending with the return of its result."""
        assert isinstance(function.body, tuple)
        self._result = function.result
        return self.block(with_result(function.body, function.result))

    def storage(self, kind: Type) -> str:
        assert isinstance(kind, Array)
        assert kind.length is not None
        if isinstance(kind.item, Array):
            each = f"{self._global('range')}({self.text(kind.length)})"
            return f"[{self.storage(kind.item)} for _ in {each}]"
        return f"[{self.literal(0, kind.item)}] * {self.text(kind.length, Rank.SIGN)}"

    def _in_message(self, part: str | Expr) -> str:
        if isinstance(part, str):
            return part.replace("{", "{{").replace("}", "}}")
        return self.text(part) if isinstance(part, Const) else f"{{{self.text(part)}}}"

    def _raised(self, message: str) -> str:
        if "{" in message.replace("{{", ""):
            return f'f"{message}"'
        return '"{}"'.format(message.replace("{{", "{").replace("}}", "}"))

    def statement(self, statement: Statement) -> Iterator[str]:
        match statement:
            case Declare(variable, None | Const()) if is_storage(statement):
                yield f"{self.text(variable)} = {self.storage(variable.type)}"
            case Declare(variable, Const(number)):
                yield f"{self.text(variable)} = {self.literal(number, variable.type)}"
            case Declare(variable, Expr() as value):
                yield f"{self.text(variable)} = {self.text(value)}"
            case Assign(target, value, operator):
                yield f"{self.text(target)} {operator}= {self.text(value)}"
            case Call():
                yield self.text(statement)
            case If(condition, then, otherwise):
                yield from (f"if {self.text(condition)}:", *self.block(then))
                if len(otherwise) == 1 and isinstance(otherwise[0], If):
                    first, *others = self.statement(otherwise[0])
                    yield from (f"el{first}", *others)
                elif otherwise:
                    yield from ("else:", *self.block(otherwise))
            case For(variable, start, stop, body, step):
                bounds = [start, stop, step]
                if step == ONE:
                    bounds = [stop] if start == ZERO else [start, stop]
                steps = f"{self._global('range')}({self.listed(bounds)})"
                yield f"for {self.text(variable)} in {steps}:"
                if statement.provided is not None:
                    yield from (f"    if {self.text(~statement.provided)}:", "        break")
                yield from self.block(body)
            case While(condition, body):
                yield from (f"while {self.text(condition)}:", *self.block(body))
            case Return(Const(number)) if self._result and self._result.type == TRUTH:
                yield f"return {bool(number)}"
            case Return(value):
                returned = self._result if value is None else value
                yield "return" if returned is None else f"return {self.text(returned)}"
            case Refuse(condition, message):
                text = "".join(map(self._in_message, message))
                yield f"if {self.text(condition)}:"
                yield f"    raise {self._global('ValueError')}({self._raised(text)})"
            case Comment(text):
                for line in text.splitlines():
                    yield from wrapped(line, WIDTH - 4 * self.depth, "# ", "# " + hanging(line))
            case Variant(_, _, plain):
                yield from (line for s in plain for line in self.statement(s))


def _is_whole(value: Expr) -> bool:
    """Whether Python holds it as an int, whatever its type in the tree."""
    if isinstance(value, Op) and value.symbol != "/":
        return all(map(_is_whole, value.operands[1:] if value.symbol == "if" else value.operands))
    return _is_whole(value.value) if isinstance(value, Cast) else not value.type.real
