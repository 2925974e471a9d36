"""Functions and tables as they stand in a Python module, with docstrings and annotations."""

import re
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

import black

from ...code.analysis import is_storage, length_of
from ...code.nodes import (
    INT,
    OBJECT,
    ZERO,
    Array,
    Block,
    Call,
    Const,
    Declare,
    Expr,
    Function,
    Index,
    Op,
    Return,
    Statement,
    Table,
    Type,
    Var,
)
from ...code.printer import Printed, Rank
from ...code.python_syntax import WIDTH, PythonSyntax
from ...lower.python_helpers import MAPPED, NUMBER, NUMBERS
from ...text import wrapped
from .idioms import in_idiom
from .roots import square_of

_POWER_OR_SLICE = re.compile(r"\*\*|\[.*:")
_TYPES = {"real": "Fraction", "truth": "bool", "object": "Any"}


class PythonPrinter(PythonSyntax):
    def __init__(
        self, taken: Collection[str] = (), has_sines: bool = False, maps: bool = False
    ) -> None:
        """A sine is a float, so with one the module's real numbers are not all fractions.

        `maps` says that the argument of a sine may be many numbers side by side.
        """
        super().__init__(taken)
        self._maps = maps
        self._types = _TYPES | {"real": "Any"} if has_sines else _TYPES
        self._roots: dict[str, tuple[str, Fraction]] = {}
        """For the literal of each square root: its name, and its square."""

    def type(self, kind: Type) -> str:
        if isinstance(kind, Array):
            return f"list[{self.type(kind.item)}]"
        if re.fullmatch(r"u?int\w*|size_t", kind.name):
            return INT.name
        return self._types.get(kind.name, kind.name)

    def expression(self, value: Expr) -> Printed:
        """A square root has a name, since its digits would not say what it is."""
        match value:
            case Op("*", (Const(Fraction(denominator=1) as whole), Index() as item), kind):
                value = Op("*", (Const(whole.numerator), item), kind)  # the item is no int
            case Call(Function(library="math.h") as function, arguments) if self._maps:
                value = MAPPED(function, *arguments)
        if not isinstance(value, Const) or not value.type.real:
            return super().expression(value)
        size = abs(Fraction(value.value))
        if (square := square_of(size)) is None:
            return super().expression(value)
        literal = PythonSyntax().literal(size, value.type)
        if literal not in self._roots:
            name = f"_SQRT_{square}".replace("/", "_BY_")
            twins = sum(other == square for _, other in self._roots.values())
            self._roots[literal] = f"{name}_V{twins + 1}" if twins else name, square
        name = self._roots[literal][0]
        return (name, Rank.ATOM) if value.value > 0 else (f"-{name}", Rank.SIGN)

    def definitions(self) -> Iterator[str]:
        """The private constants that the functions printed so far have named."""
        if constants := self.new_constants():
            yield "\n".join(f"# {c.doc}\n{self.name(c)} = {c.value}" for c in constants)
        if self._roots:
            roots = sorted(self._roots.items(), key=lambda item: item[1][1])
            lines = [_noted(f"{name} = {text}", f"sqrt({of})") for text, (name, of) in roots]
            yield "\n".join(["# Square roots, each at least as close as a float can be.", *lines])

    def block(self, statements: Block) -> list[str]:
        plain = in_idiom(statements, self.text)
        match plain:
            case (Declare(zeros, None) as new, Return(last)) if last == zeros and is_storage(new):
                plain = (Return(Var(self.storage(zeros.type), zeros.type)),)
        return super().block(plain)

    def _raised(self, message: str) -> str:
        """A long message is split, which black would not do."""
        glued = re.sub(r"\{.*?\}", lambda field: field[0].replace(" ", "\2"), message)
        parts = [part.replace("\2", " ") for part in wrapped(glued, WIDTH - 4 * self.depth - 12)]
        ends = [" "] * (len(parts) - 1) + [""]
        literal = super()._raised
        return " ".join(literal(part + end) for part, end in zip(parts, ends, strict=True))

    def statement(self, statement: Statement) -> Iterator[str]:
        """A list for any kind of number says so. Its zeros are ints, which go with them all."""
        if isinstance(statement, Declare) and is_storage(statement):
            variable, kind = statement.variable, statement.variable.type
            if "Any" in self.type(kind) and isinstance(statement.value, Const | None):
                is_generic = isinstance(kind, Array) and kind.item.name == OBJECT.name
                zeros = self.storage(Array(INT, length_of(variable)) if is_generic else kind)
                return iter([f"{self.text(variable)}: {self.type(kind)} = {zeros}"])
        if isinstance(statement, Declare) and statement.value == ZERO:
            if (
                statement.variable.type.name == OBJECT.name
            ):  # a Fraction would make arrays of objects
                return iter([f"{self.text(statement.variable)}: Any = 0"])
        return super().statement(statement)

    def function(self, function: Function) -> str:
        """The function's definition, formatted as black would."""
        doc = [
            line
            for paragraph in f'"""{function.doc}'.split("\n\n")
            for line in ("", *wrapped(paragraph, WIDTH - 3, "    ", "    "))
        ][1:]
        lines = [f"@lru_cache(maxsize={function.cached})"] if function.cached else []
        for types, result in function.overloads:
            stub = f"{self._signature(function, types, result)} ..."
            lines += "@overload", _formatted(stub)
        result_type = function.result.type if function.result else Type("None")
        lines.append(_formatted(self._signature(function, {}, result_type)))
        lines += [*doc, '    """'] if doc[1:] else [f'{doc[0]}"""']
        return "\n".join([*lines, *map(_formatted, self.body(function))])

    def _signature(self, function: Function, types: Mapping[str, Type], result: Type) -> str:
        parameters = []
        for parameter in function.parameters:
            kind = types.get(parameter.name) or _accepted(parameter, function.public)
            default = "" if parameter.default is None else f" = {parameter.default}"
            parameters.append(f"{self.variable(parameter)}: {self.type(kind)}{default}")
        name = function.name if function.public and not function.hidden else self.name(function)
        return f"def {name}({', '.join(parameters)}) -> {self.type(result)}:"

    def table(self, table: Table, public_name: str = "") -> str:
        """A table, laid out as black would do it. Black itself takes minutes over a large one."""
        item, lines = table.type.item, []
        for label, values in table.lines:
            if label:
                lines += wrapped(label, WIDTH, "    # ", "    # ")
            if isinstance(item, Array):
                lines += wrapped(f"[{self._items(values, item.item)}],", WIDTH, "    ", "     ")
            elif item == OBJECT:
                lines += (line for text in values for line in _string(text))
            else:
                lines += wrapped(f"{self._items(values, item)},", WIDTH, "    ", "    ")
        with_items = [line for line in lines if not line.startswith("    #")]
        one_to_a_line = item == OBJECT or len(with_items) == len(table.items)
        lines = [f"{public_name or self.name(table)} = (", *lines, ")"]
        if not one_to_a_line or len(table.items) == 1:  # black would lay it out otherwise
            lines = ["# fmt: off", *lines, "# fmt: on"]
        return "\n".join([*wrapped(table.doc, WIDTH, "# ", "# "), *lines])

    def _items(self, values: Any, kind: Type) -> str:
        return ", ".join(self.literal(value, kind) for value in values)


def _accepted(parameter: Var, public: bool) -> Type:
    """A parameter's type. A caller may pass any kind of number, and any sequence of them."""
    if public and isinstance(parameter.type, Array):
        return NUMBERS
    return NUMBER if public and parameter.type.name == "real" else parameter.type


def _noted(line: str, note: str) -> str:
    """The line with a comment: after it, if there is room."""
    joined = f"{line}  # {note}"
    return joined if len(joined) <= WIDTH else f"# {note}\n{_formatted(line)}"


@lru_cache(maxsize=4096)
def _formatted(line: str) -> str:
    """One line of code as black lays it out.

    Black is slow, so it sees only the lines that it may change: long ones, powers and slices.
    """
    code = line.lstrip()
    if code.startswith("#") or (len(line) <= WIDTH and not _POWER_OR_SLICE.search(line)):
        return line
    # Black takes only whole programs, so dummy blocks give the line its depth and are cut off.
    indent = line.removesuffix(code)
    before = [f"{indent[:end]}if True:" for end in range(0, len(indent), 4)]
    if code.startswith("elif "):
        before += f"{indent}if True:", f"{indent}    pass"
    after = [f"{indent}    pass"] if code.endswith(":") else []
    lines = black.format_str("\n".join([*before, line, *after]), mode=black.Mode()).splitlines()
    return "\n".join(lines[len(before) : len(lines) - len(after)])


def _string(text: str) -> list[str]:
    """A text whose words are all that counts, so that it may take several lines."""
    if len(text) <= WIDTH - 7:
        return [f'    "{text}",']
    *lines, last = wrapped(text, WIDTH - 4, '    """', "    ")
    return [*lines, f'{last}""",']
