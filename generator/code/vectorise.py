"""A function of one point as a function of a register of points, with one in each lane.

Every real that depends on a point becomes a register, and every comparison of one a mask. Each lane
then does the operations of the plain function in the same order, so it keeps the same error bound.
A loop or an `If` must not depend on a point; a choice between two values may.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from .analysis import key, nodes
from .nodes import (
    TRUTH,
    Array,
    Assign,
    Block,
    Call,
    Declare,
    Expr,
    For,
    Function,
    If,
    Index,
    Op,
    Register,
    Return,
    Slice,
    Statement,
    Type,
    Var,
    is_zero,
)


@dataclass(frozen=True)
class Vectoriser:
    vector: Register
    mask: Register
    broadcast: Function
    """Gives a register with one number in every lane."""
    blend: Function
    """Given a mask and two registers, takes each lane from the first where the mask is set."""

    def call(self, call: Call, arguments: tuple[Expr, ...]) -> Call:
        """The call with these arguments, some of which are registers, and so is its result."""
        pairs = zip(call.function.parameters, arguments, strict=True)
        return self._function(call.function, [p for p, a in pairs if self.is_wide(a)])(*arguments)

    def _function(self, plain: Function, given: list[Var]) -> Function:
        """`given` are the parameters that become registers. The name tells the versions apart."""
        assert isinstance(plain.body, tuple) and plain.result
        scope = _Scope(self, depending_on([*given, plain.result], plain.body))
        names = " and ".join(variable.name for variable in given or [plain.result])
        arrays = "".join(f"_of_{p.name}" for p in given if isinstance(p.type, Array))
        return replace(
            plain,
            name=f"{plain.name}_in_lanes{arrays}",
            doc=f"The same as {plain.name}, lane by lane, with registers for {names}.",
            parameters=tuple(map(scope.variable, plain.parameters)),
            body=scope.block(plain.body),
            result=scope.variable(plain.result),
        )

    def widened(self, kind: Type) -> Type:
        if isinstance(kind, Array):
            item = self.widened(kind.item)
            return Array(item, kind.length, kind.capacity, writable=kind.writable)
        return self.mask if kind == TRUTH else self.vector

    def is_wide(self, value: Expr) -> bool:
        return isinstance(_item(value.type), Register)


def depending_on(given: Collection[Var], body: Block) -> set[str]:
    """The names of these variables, and of all whose values the statements derive from them."""
    found, flows = set(map(key, given)), list(_flows(body))
    while new := {target for target, sources in flows if sources & found} - found:
        found |= new
    return found


def _flows(body: Block) -> Iterator[tuple[str, set[str]]]:
    """For each assignment, the variable that it changes and those that it reads."""
    for node in nodes(body):
        match node:
            case Declare(target, Expr() as value) | Assign(target, value):
                while isinstance(target, Index | Slice):
                    target = target.array
                assert isinstance(target, Var)
                read = (n for n in nodes([value]) if isinstance(n, Var) and _is_data(n))
                yield key(target), set(map(key, read))


def _item(kind: Type) -> Type:
    return _item(kind.item) if isinstance(kind, Array) else kind


def _is_data(variable: Var) -> bool:
    """Whether it is no index, which may have the name of a real in another block."""
    return _item(variable.type).real or variable.type == TRUTH


@dataclass(frozen=True)
class _Scope:
    """One function's statements, given the variables that are registers in it."""

    lanes: Vectoriser
    wide: set[str]

    def variable(self, variable: Var) -> Var:
        if key(variable) not in self.wide or not _is_data(variable):
            return variable
        return replace(variable, type=self.lanes.widened(variable.type))

    def block(self, body: Block) -> Block:
        return tuple(map(self._statement, body))

    def _statement(self, statement: Statement) -> Statement:
        match statement:
            case Declare(variable, value):
                variable = self.variable(variable)
                if value is None or is_zero(value):
                    return replace(statement, variable=variable)
                return Declare(variable, self._value(value, self.lanes.is_wide(variable)))
            case Assign(target, value, operator):
                target = self._value(target)
                must_widen = self.lanes.is_wide(target) and not operator
                return Assign(target, self._value(value, must_widen), operator)
            case Return(Expr() as value):
                return Return(self._value(value, must_widen=True))
            case For():
                return statement.do(*self.block(statement.body))
            case If(condition, then, otherwise):
                assert not self.lanes.is_wide(self._value(condition))
                return If(condition, self.block(then), self.block(otherwise))
        return statement

    def _value(self, value: Expr, must_widen: bool = False) -> Expr:
        lanes, is_wide = self.lanes, self.lanes.is_wide
        match value:
            case Var():
                value = self.variable(value)
            case Index(array, position):
                value = self._value(array)[position]
            case Slice(array, start, length, stride):
                value = self._value(array).part(start, length, stride)
            case Call(_, arguments, kind):
                given = tuple(map(self._value, arguments))
                if any(map(is_wide, given)) or (must_widen and isinstance(kind, Array)):
                    value = lanes.call(value, given)
            case Op("if", (condition, *sides)):
                if any(is_wide(self._value(part)) for part in (condition, *sides)):
                    choice = self._value(condition), *(self._value(side, True) for side in sides)
                    by_lane = is_wide(choice[0])
                    value = lanes.blend(*choice) if by_lane else Op("if", choice, lanes.vector)
            case Op(symbol, operands, kind):
                if any(map(is_wide, given := tuple(map(self._value, operands)))):
                    value = Op(symbol, given, lanes.widened(kind))
        return lanes.broadcast(value) if must_widen and not is_wide(value) else value
