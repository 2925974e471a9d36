"""The tree as C99 that is also C++."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any, ClassVar

from ...code.analysis import is_storage, key, nodes
from ...code.nodes import (
    ONE,
    REAL,
    TRUTH,
    Array,
    Assign,
    Block,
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
    Index,
    Member,
    Op,
    Record,
    Refuse,
    Register,
    Return,
    Slice,
    Statement,
    Table,
    Type,
    Var,
    Variant,
    While,
    chain,
    integer,
    known,
    negated,
    select,
)
from ...code.printer import Printed, Printer, Rank
from ...numeric import Format, IntegerFormat
from .essential_types import in_type, is_unsigned, with_cast_values_named, with_typed_operands
from .wrapping import comment

# Names that a header or the compiler may define. Vendors' macros cannot be listed, but are in
# capitals: B0 and PI in Arduino.h, SP and PA0 on an AVR. Of single letters only I is known as one.
_RESERVED = re.compile(
    r"[A-Z][A-Z0-9_]+|I|\w+_t|Serial\d?|memcpy|(sin|cos|fmod|sqrt)f?|linux|unix|i386"
    r"|complex|imaginary|noreturn|errno|std(in|out|err)|math_errhandling"
)
_STRIDE = Var("stride", integer(32))


class CPrinter(Printer):
    spellings: ClassVar = {"and": "&&", "or": "||", "//": "/"}

    def __init__(
        self, prefix: str, number_format: Format | IntegerFormat, taken: Collection[str] = ()
    ) -> None:
        super().__init__([name for name in taken if not _RESERVED.fullmatch(name)])
        self.prefix, self.format = prefix, number_format
        self._function, self._assigned = Function(""), set[str]()

    def name(self, symbol: Function | Table | Record | Register | Constant) -> str:
        if isinstance(symbol, Constant):
            self.note(symbol)
            return f"{self.prefix.upper()}_{symbol.name}"
        if isinstance(symbol, Function) and symbol.library is not None:
            return symbol.name
        return f"{self.prefix}_{symbol.name}"

    def variable(self, variable: Var) -> str:
        """A parameter's name binds no caller, so one that a header may define gives way too."""
        name = super().variable(variable)
        ours = name.lower().startswith(f"{self.prefix.lower()}_")
        if variable.given and (ours or _RESERVED.fullmatch(name)):
            name += "_given"
            while name in self.taken:
                name += "_"
        return name

    def type(self, kind: Type) -> str:
        if isinstance(kind, Array):
            return f"{'const ' if not kind.writable else ''}{self.type(kind.item)} *"
        if isinstance(kind, Record | Register):
            return self.name(kind)
        return {REAL: self.format.c_type, TRUTH: "bool"}.get(kind, kind.name)

    def literal(self, value: Any, kind: Type) -> str:
        if kind.real:
            return self.format.literal(Fraction(value)) if value else "0"
        bits = 8 * kind.bytes
        if value == -(2 ** (bits - 1)):
            return f"INT{bits}_MIN"
        return f"0x{value:016X}u" if kind.name == "uint64_t" else str(value)

    def _typed_literal(self, number: Any, kind: Type) -> str:
        """A number in code, where it shows its type. A table says that once for all its items."""
        if kind.real:
            return self.format.literal(Fraction(number))
        if kind == TRUTH:
            return "true" if number else "false"
        if kind.name == "int64_t" and 2**31 <= abs(int(number)) < 2**63:
            return f"INT64_C({number})"
        text = self.literal(number, kind)
        return f"{text}u" if is_unsigned(kind) and text.isdigit() else text

    def _as(self, kind: Type, value: Expr) -> str:
        return self.text(in_type(value, kind))

    def definition(self, constant: Constant) -> str:
        value = f"INT64_C({constant.value})" if constant.type.bytes == 8 else constant.value
        suffix = "u" if is_unsigned(constant.type) else ""
        return "\n".join([*comment(constant.doc), f"#define {self.name(constant)} {value}{suffix}"])

    def expression(self, value: Expr) -> Printed:
        if isinstance(value, Op):
            value = with_typed_operands(value)
        match value:
            case Const(number, kind):
                return self._typed_literal(number, kind), Rank.SIGN if number < 0 else Rank.ATOM
            case Function() | Table() | Constant():
                return self.name(value), Rank.ATOM
            case Cast(inner, kind):
                return f"({self.type(kind)}){self.text(inner, Rank.SIGN)}", Rank.SIGN
            case Index(Expr(type=Array(strided=True)) as array, position):
                return super().expression(array[position * _STRIDE])
            case Slice(array, start):
                return f"&{self.text(array[start])}", Rank.SIGN
            case Member(record, name):
                arrow = "->" if self._is_parameter(record) else "."
                return f"{self.text(record, Rank.ATOM)}{arrow}{name}", Rank.ATOM
            case Call():
                return self._call(value), Rank.ATOM
            case Op("if", (condition, then, otherwise)):
                parts = (self.text(part, Rank.OR) for part in (condition, then, otherwise))
                return "{} ? {} : {}".format(*parts), Rank.CHOICE
            case Op("min", operands):
                return self.expression(reduce(lambda a, b: select(a < b, a, b), operands))
            case Op("not", (operand,)):
                return f"!{self.text(operand, Rank.SIGN)}", Rank.SIGN
            case Op("**" | "*"):
                factors = (f for factor in chain("*", value) for f in _written_out(factor))
                return super().expression(Op("*", tuple(factors), value.type))
        return super().expression(value)

    def _is_parameter(self, value: Expr) -> bool:
        return isinstance(value, Var) and key(value) in map(key, _parameters(self._function))

    def _call(self, call: Call, into: Expr | None = None) -> str:
        kinds = [parameter.type for parameter in call.function.parameters]
        typed = (*map(in_type, call.arguments, kinds), *call.arguments[len(kinds) :])
        arguments = [
            ("&" if isinstance(a.type, Record) and not self._is_parameter(a) else "") + self.text(a)
            for a in (*typed, *([] if into is None else [into]))
        ]
        if isinstance(call.type, Array) and call.type.strided:
            arguments.append(self.text(into.stride if isinstance(into, Slice) else ONE))
        return f"{self.name(call.function)}({', '.join(arguments)})"

    def _storage(self, name: str, kind: Type, qualifier: str = "") -> str:
        while isinstance(kind, Array):
            name += f"[{'' if kind.capacity is None else self.text(kind.capacity)}]"
            kind = kind.item
        return f"{qualifier}{self.type(kind)} {name}"

    def _zero(self, kind: Type) -> str:
        if isinstance(kind, Record):
            return f"{{{', '.join(self._zero(member.type) for member in kind.fields)}}}"
        if isinstance(kind, Array):  # MISRA C lets only a plain {0} stand for several items
            is_pair = isinstance(kind.item, Array) and kind.capacity and known(kind.capacity) == 2
            return f"{{{', '.join([self._zero(kind.item)] * (2 if is_pair else 1))}}}"
        return "{0}" if isinstance(kind, Register) else "0"

    def _declare(self, statement: Declare) -> Iterator[str]:
        variable, value = statement.variable, statement.value
        name, kind = self.variable(variable), variable.type
        if is_storage(statement):
            cleared = f" = {self._zero(kind)}" if isinstance(value, Const) else ""
            qualifier = "static " if statement.static else ""
            yield f"{self._storage(name, kind, qualifier)}{cleared};"
            if isinstance(value, Call):
                yield f"{self._call(value, variable)};"
        elif value is None:
            yield f"{self.type(kind)} {name};"
        elif isinstance(kind, Array):
            const = "const " if key(variable) not in self._assigned else ""
            yield f"{self.type(kind)}{const}{name} = {self.text(value)};"
        elif statement.static:
            yield f"enum {{ {name} = {self.text(value)} }};"
        else:
            cleared = "{0}" if isinstance(kind, Register) and isinstance(value, Const) else ""
            const = "const " if key(variable) not in self._assigned else ""
            yield f"{const}{self.type(kind)} {name} = {cleared or self._as(kind, value)};"

    def _assign(self, target: Expr, value: Expr, operator: str = "") -> str:
        if isinstance(value, Call) and isinstance(value.type, Array):
            return f"{self._call(value, target)};"
        if operator == "+" and isinstance(target.type, Array):
            return f"{self.text(target)} = &{self.text(target[value])};"
        if operator in ("+", "-") and value == ONE and not target.type.real:
            return f"{self.text(target)}{operator * 2};"
        spelled = self.spellings.get(operator, operator)
        return f"{self.text(target)} {spelled}= {self._as(target.type, value)};"

    def _loop(self, loop: For) -> str:
        k, down = loop.variable, negated(loop.step)
        bounds = []
        for stop in chain("min", loop.stop):
            last = stop + 1 if down else stop - 1
            inclusive = chain("+", stop)[-1] == (-ONE if down else ONE) and stop != ONE
            relation = (">" if down else "<") + ("=" if inclusive else "")
            bounds.append(self.text(k.compared(relation, last if inclusive else stop)))
        bounds += [] if loop.provided is None else [self.text(loop.provided, Rank.AND)]
        step = self._assign(k, loop.step if down is None else down, "-" if down else "+")
        first = f"{self.type(k.type)} {self.variable(k)} = {self._as(k.type, loop.start)}"
        return f"for ({first}; {' && '.join(bounds)}; {step[:-1]}) {{"

    def _return(self, value: Expr | None) -> Iterator[str]:
        result, status = self._function.result, self._function.public
        if value is None or result is None:
            yield "return 0;" if status else "return;"
        elif isinstance(result.type, Array):
            yield self._assign(result, value)
            yield from self._return(None)
        elif status:
            yield from (f"*{self.variable(result)} = {self._as(result.type, value)};", "return 0;")
        else:
            yield f"return {self._as(result.type, value)};"

    def block(self, statements: Block) -> list[str]:
        """Refusals in a row become one, unless they call a function."""
        joined: list[Statement] = []
        for refuses, group in groupby(statements, _is_check):
            run = list(group)
            conditions = [s.condition for s in run if isinstance(s, Refuse)]
            joined += [Refuse(reduce(or_, conditions))] if refuses else run
        return super().block(tuple(joined))

    def _choice(self, choice: If) -> Iterator[str]:
        """A chain of `else if` always ends in an `else`, to show that no case was forgotten."""
        yield from (f"if ({self.text(choice.condition)}) {{", *self.block(choice.body))
        match choice.alternative:
            case (If() as following,):
                rest = following.alternative or (Comment("There is nothing to do."),)
                first, *others = self._choice(following.otherwise(*rest))
                yield from (f"}} else {first}", *others)
            case ():
                yield "}"
            case otherwise:
                yield from ("} else {", *self.block(otherwise), "}")

    def statement(self, statement: Statement) -> Iterator[str]:
        match statement:
            case Declare():
                yield from self._declare(statement)
            case Assign(target, value, operator):
                yield self._assign(target, value, operator)
            case Call():
                yield f"{self._call(statement)};"
            case If():
                yield from self._choice(statement)
            case For():
                if statement.unroll:
                    yield f"#pragma GCC unroll {statement.unroll}"
                yield from (self._loop(statement), *self.block(statement.body), "}")
            case While(condition, body):
                yield from (f"while ({self.text(condition)}) {{", *self.block(body), "}")
            case Return(value):
                yield from self._return(value)
            case Refuse(condition):
                yield from (f"if ({self.text(condition)}) {{", "    return -1;", "}")
            case Comment(text):
                yield from comment(text, 4 * self.depth)
            case Variant(constant, special, plain):
                sides = (
                    [line for s in side for line in self.statement(s)] for side in (special, plain)
                )
                yield from (f"#ifdef {self.name(constant)}", *next(sides))
                yield from ("#else", *next(sides), "#endif") if plain else ("#endif",)

    def _parameter(self, variable: Var, is_result: bool) -> str:
        name, kind = self.variable(variable), variable.type
        if isinstance(kind, Array):
            return f"{self.type(kind)}{name}"
        if isinstance(kind, Record):
            return f"{'const ' if not kind.writable else ''}{self.type(kind)} *{name}"
        return f"{self.type(kind)} {'*' if is_result else ''}{name}"

    def signature(self, function: Function) -> str:
        parameters, result = _parameters(function), function.result
        passed = result if len(parameters) > len(function.parameters) else None
        returned = self.type(result.type) if result and not passed else "void"
        kind = f"static {'inline ' if function.inline else ''}{returned}"
        if function.public:
            kind = "static int" if function.hidden else "int"
        listed = ", ".join(self._parameter(p, p is passed) for p in parameters)
        return f"{kind} {self.name(function)}({listed or 'void'})"

    def prototype(self, function: Function) -> str:
        return "\n".join([*comment(function.doc), f"{self.signature(function)};"])

    def function(self, function: Function) -> str:
        """A public function's comment is in the header."""
        body = function.body
        assert isinstance(body, tuple)
        self._function, body = function, with_cast_values_named(body)
        self._assigned = {_root(n.target) for n in nodes(body) if isinstance(n, Assign)}
        lines = self.block(body)
        if function.public and not isinstance(body[-1], Return):
            lines.append("    return 0;")
        elif lines[-1] == "    return;":
            lines.pop()
        heading = [] if function.public and not function.hidden else comment(function.doc)
        return "\n".join([*heading, self.signature(function), "{", *lines, "}"])

    def record(self, record: Record) -> str:
        members = [f"    {self._storage(m.name, m.type)};" for m in record.fields]
        closing = f"}} {self.name(record)};"
        return "\n".join([*comment(record.doc), "typedef struct {", *members, closing])

    def table(self, table: Table) -> str:
        item, lines = table.type.item, comment(table.doc)
        lines += [self.name(table.alignment)] if table.alignment else []
        qualifier = "static const POLYBASIS_ROM "
        lines.append(f"{self._storage(self.name(table), table.type, qualifier)} = {{")
        for label, values in table.lines:
            kinds = [item.item if isinstance(item, Array) else item] * len(values)
            if isinstance(item, Record):
                kinds = [member.type for member in item.fields]
            text = ", ".join(map(self.literal, values, kinds))
            lines += (f"    {line}" for line in comment(label, 4))
            lines.append(f"    {{{text}}}," if isinstance(item, Array | Record) else f"    {text},")
        return "\n".join([*lines, "};"])


def _parameters(function: Function) -> tuple[Var, ...]:
    """The function's parameters in C, which include its result where that is passed by pointer."""
    result = function.result
    if result is None or not (function.public or isinstance(result.type, Array)):
        return function.parameters
    strided = isinstance(result.type, Array) and result.type.strided
    return (*function.parameters, result, _STRIDE) if strided else (*function.parameters, result)


def _root(target: Expr) -> str:
    """The variable that an assignment changes. One through a pointer changes none."""
    if isinstance(target, Index) and isinstance(target.array.type, Register):
        return _root(target.array)
    return key(target) if isinstance(target, Var) else ""


def _written_out(factor: Expr) -> list[Expr]:
    match factor:
        case Op("**", (base, Const(exponent))):
            return [base] * int(exponent)
    return [factor]


def _is_check(statement: Statement) -> bool:
    return isinstance(statement, Refuse) and not any(
        isinstance(node, Call) for node in nodes([statement.condition])
    )
