"""The tree as Python, in which a real number is exact unless the caller gave a float."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Any

from ..text import wrapped
from .analysis import is_storage, with_result
from .nodes import (
    FLOAT,
    INT,
    OBJECT,
    ONE,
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


class PythonPrinter(Printer):
    def __init__(self, taken: Collection[str] = ()) -> None:
        super().__init__(taken)
        self._result: Var | None = None
        self.aliases: dict[str, str] = {}
        """For the global names that an argument hides. The module must define them."""

    def _global(self, name: str) -> str:
        return self.aliases.setdefault(name, f"_{name}_") if name in self.taken else name

    def name(self, symbol: Function | Table | Constant) -> str:
        if isinstance(symbol, Function) and (symbol.public or symbol.library is not None):
            return self._global(symbol.name)
        if isinstance(symbol, Constant):
            return self._global(symbol.name)
        return f"_{symbol.name.upper() if isinstance(symbol, Table) else symbol.name}"

    def type(self, kind: Type) -> str:
        if isinstance(kind, Array):
            return f"list[{self.type(kind.item)}]" if kind.writable else "Iterable"
        if kind.name.startswith(("int", "uint", "size_t")):
            return INT.name
        return {"real": "Fraction", "truth": "bool"}.get(kind.name, kind.name)

    def literal(self, value: Fraction | int, kind: Type) -> str:
        if not kind.real:
            return str(value)
        if kind == FLOAT:
            return repr(float(value))
        below = f", {value.denominator}" * (value.denominator > 1)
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

    def storage(self, kind: Type) -> str:
        assert isinstance(kind, Array)
        assert kind.length is not None
        if isinstance(kind.item, Array):
            each = f"{self._global('range')}({self.text(kind.length)})"
            return f"[{self.storage(kind.item)} for _ in {each}]"
        return f"[{self.literal(0, kind.item)}] * {self.text(kind.length, Rank.SIGN)}"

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
                bounds = (start, stop, step) if step != ONE else (start, stop)[start == ZERO :]
                steps = f"{self._global('range')}({self.listed(bounds)})"
                yield f"for {self.text(variable)} in {steps}:"
                if statement.provided is not None:
                    yield from (f"    if {self.text(~statement.provided)}:", "        break")
                yield from self.block(body)
            case While(condition, body):
                yield from (f"while {self.text(condition)}:", *self.block(body))
            case Return(value):
                returned = self._result if value is None else value
                yield "return" if returned is None else f"return {self.text(returned)}"
            case Refuse(condition, message):
                text = "".join(p if isinstance(p, str) else f"{{{self.text(p)}}}" for p in message)
                yield f"if {self.text(condition)}:"
                yield f'    raise {self._global("ValueError")}({"f" * ("{" in text)}"{text}")'
            case Comment(text):
                for line in text.splitlines():
                    yield from wrapped(line, WIDTH - 4 * self.depth, "# ", "# " + hanging(line))
            case Variant(_, _, plain):
                yield from (line for s in plain for line in self.statement(s))

    def function(self, function: Function) -> str:
        """For black to lay out."""
        assert isinstance(function.body, tuple)
        result = self._result = function.result
        parameters = ", ".join(self._annotated(p, function.public) for p in function.parameters)
        returned = "None" if result is None else self.type(result.type)
        doc = [
            line
            for paragraph in f'"""{function.doc}'.split("\n\n")
            for line in ("", *wrapped(paragraph, WIDTH - 3, "    ", "    "))
        ][1:]
        lines = [f"@lru_cache(maxsize={function.cached})"] * bool(function.cached)
        name = function.name if function.public else self.name(function)
        lines.append(f"def {name}({parameters}) -> {returned}:")
        lines += [*doc, '    """'] if doc[1:] else [f'{doc[0]}"""']
        return "\n".join([*lines, *self.block(with_result(function.body, result))])

    def _annotated(self, parameter: Var, public: bool) -> str:
        kind = "" if parameter.type == OBJECT else f": {self.type(parameter.type)}"
        kind += " | float" * bool(kind and public and parameter.given)
        default = "" if parameter.default is None else f" = {parameter.default}"
        return f"{self.variable(parameter)}{kind}{default}"

    def table(self, table: Table) -> str:
        """As black would lay it out, which takes it minutes on a large table."""
        item, lines = table.type.item, []
        for label, values in table.lines:
            lines += [f"    # {label}"] * bool(label)
            if isinstance(item, Array):
                lines += wrapped(f"[{self._items(values, item.item)}],", WIDTH, "    ", "     ")
            elif item == OBJECT:
                lines += (line for text in values for line in _string(text))
            else:
                lines += wrapped(f"{self._items(values, item)},", WIDTH, "    ", "    ")
        lines = [f"{self.name(table)} = (", *lines, ")"]
        if item != OBJECT:
            lines = ["# fmt: off", *lines, "# fmt: on"]
        return "\n".join([*wrapped(table.doc, WIDTH, "# ", "# "), *lines])

    def _items(self, values: Any, kind: Type) -> str:
        return ", ".join(self.literal(value, kind) for value in values)


def _string(text: str) -> list[str]:
    *parts, last = wrapped(text, WIDTH - 7) or [""]
    return [*(f'    "{part} "' for part in parts), f'    "{last}",']


def _is_whole(value: Expr) -> bool:
    """Whether Python holds it as an int, whatever its type in the tree."""
    if isinstance(value, Op) and value.symbol != "/":
        return all(map(_is_whole, value.operands[value.symbol == "if" :]))
    return _is_whole(value.value) if isinstance(value, Cast) else not value.type.real
