"""The nodes of the tree.

Python's operators build expressions, and methods build statements:
`j.over(n).do(y[i].add(2 * x[j]))` is `for j in range(n): y[i] += 2 * x[j]`.

Constants fold as the nodes are built: `0 * x` is 0, `x + 0` and `1 * x` are `x`, and a choice on
a comparison of two numbers is the side that holds. So a caller writes the general formula.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from operator import add, eq, floordiv, ge, gt, le, lt, mul, ne
from typing import Any

_RELATIONS = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
_ON_INTEGERS = {"+": add, "*": mul, "//": floordiv}


class Node:
    @property
    def children(self) -> Iterator["Node"]:
        for value in vars(self).values():
            if isinstance(value, Node):
                yield value
            elif isinstance(value, tuple):
                yield from [item for item in value if isinstance(item, Node)]


@dataclass(frozen=True, eq=False)
class Fixed(Node):
    """Code that a language keeps in a template: `FILE:BLOCK` is a block of FILE in its folder."""

    name: str
    needs: tuple[Node, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    early: bool = False
    """Whether it must stand before the functions, as a type or a macro does."""


@dataclass(frozen=True)
class Type(Node):
    name: str
    bytes: int = 4
    real: bool = False
    fixed: bool = False
    """An integer that is data in fixed point, and no index."""


@dataclass(frozen=True)
class Record(Type):
    """Passed by reference. Its fields are listed, or a template defines it."""

    fields: tuple["Var", ...] = ()
    definition: Fixed | None = None
    doc: str = ""
    writable: bool = True
    public: bool = False


@dataclass(frozen=True)
class Register(Type):
    """As many reals as a vector register holds."""

    definition: Fixed | None = None


@dataclass(frozen=True, init=False)
class Array(Type):
    item: Type = field(default=Type(""))
    length: "Expr | None" = None
    capacity: "Expr | None" = None
    """What is set aside in a language that cannot wait for the length. Constant."""
    writable: bool = True
    strided: bool = False
    """Whether the caller chooses the distance between the items."""

    def __init__(
        self,
        item: Type,
        length: "Value | None" = None,
        capacity: "Value | None" = None,
        *,
        writable: bool = True,
        strided: bool = False,
    ) -> None:
        sizes = (length, length if capacity is None else capacity)
        length, capacity = (size if size is None else lift(size) for size in sizes)
        super().__init__("array")
        vars(self).update(
            item=item, length=length, capacity=capacity, writable=writable, strided=strided
        )

    @property
    def children(self) -> Iterator[Node]:
        """Handing an array on is no use of the variables in its length."""
        return iter([self.item, *_constants(self.capacity)])


INT, SIZE, TRUTH = Type("int"), Type("size_t"), Type("truth")
REAL = Type("real", real=True)
"""The module's own kind of number: a C type, or exact in Python."""
FLOAT = Type("float", real=True)
"""Python's, for a constant that is not exact."""
OBJECT = Type("object")
"""What only a language's own helpers look into."""


def integer(bits: int, signed: bool = True) -> Type:
    return Type(f"{'' if signed else 'u'}int{bits}_t", bits // 8)


def fixed_point(bits: int) -> Type:
    return Type(f"int{bits}_t", bits // 8, fixed=True)


class Statement(Node):
    pass


Block = tuple[Statement, ...]


class Expr(Node):
    type: Type
    __iter__ = None  # else indexing would make it endless

    def __add__(self, other: "Value") -> "Expr":
        left, right = _alike(self, other)
        if isinstance(right, Const) and not right.type.real:
            if isinstance(left, Const):
                return lift(left.value + right.value)
            terms = chain("+", left)
            if isinstance(terms[-1], Const) and not left.type.real:
                return total(terms[:-1]) + (terms[-1] + right)
        if is_zero(left) or is_zero(right):
            return right if is_zero(left) else left
        return Op("+", (*chain("+", left), right), _wider(left, right))

    def __mul__(self, other: "Value") -> "Expr":
        left, right = _alike(self, other)
        if isinstance(left, Const) and isinstance(right, Const):
            return Const(left.value * right.value, _wider(left, right))
        if is_zero(left) or is_zero(right):
            return left if is_zero(left) else right
        if (positive := negated(left)) is not None:
            return -(positive * right)
        if any(isinstance(e, Const) and e.value == 1 for e in (left, right)):
            return right if isinstance(left, Const) else left
        return Op("*", (*chain("*", left), right), _wider(left, right))

    def __truediv__(self, other: "Value") -> "Expr":
        if isinstance(divisor := lift(other), Const):
            if divisor.value == 1:
                return real(self)
            if isinstance(self, Const):
                return lift(Fraction(self.value) / divisor.value)
        if is_zero(self):
            return self
        if (positive := negated(self)) is not None:
            return -(positive / other)
        return _binary("/", real(self), real(other))

    def __floordiv__(self, other: "Value") -> "Expr":
        """Languages round differently, so the quotient must be exact or not negative."""
        return self if lift(other) == ONE else _binary("//", self, other)

    def __mod__(self, other: "Value") -> "Expr":
        return _binary("%", self, other)

    def __rshift__(self, other: "Value") -> "Expr":
        return Op(">>", (self, lift(other)), self.type)

    def __pow__(self, other: "Value") -> "Expr":
        """A power. For C, the exponent must be a number."""
        return self if lift(other) == ONE else Op("**", (self, lift(other)), self.type)

    def __neg__(self) -> "Expr":
        if isinstance(self, Const):
            return Const(-self.value, self.type)
        positive = negated(self)
        return Op("-", (self,), self.type) if positive is None else positive

    def __sub__(self, other: "Value") -> "Expr":
        return self + -_alike(self, other)[1]

    def __radd__(self, other: "Value") -> "Expr":
        return lift(other) + self

    def __rsub__(self, other: "Value") -> "Expr":
        """`0 - x` stays as it is, since it gives no negative zero."""
        left, right = _alike(other, self)
        return Op("+", (left, -right), _wider(left, right))

    def __rmul__(self, other: "Value") -> "Expr":
        return lift(other) * self

    def __rtruediv__(self, other: "Value") -> "Expr":
        return lift(other) / self

    def compared(self, relation: str, other: "Value") -> "Expr":
        return Op(relation, _alike(self, other), TRUTH)

    def eq(self, other: "Value") -> "Expr":
        return self.compared("==", other)

    def ne(self, other: "Value") -> "Expr":
        return self.compared("!=", other)

    def __lt__(self, other: "Value") -> "Expr":
        return self.compared("<", other)

    def __le__(self, other: "Value") -> "Expr":
        return self.compared("<=", other)

    def __gt__(self, other: "Value") -> "Expr":
        return self.compared(">", other)

    def __ge__(self, other: "Value") -> "Expr":
        return self.compared(">=", other)

    def __and__(self, other: "Expr") -> "Expr":
        return Op("and", (*chain("and", self), *chain("and", other)), TRUTH)

    def __or__(self, other: "Expr") -> "Expr":
        return Op("or", (*chain("or", self), *chain("or", other)), TRUTH)

    def __invert__(self) -> "Expr":
        return Op("not", (self,), TRUTH)

    def __getitem__(self, position: "Value") -> "Index":
        return Index(self, lift(position), self.type.item if isinstance(self.type, Array) else REAL)

    def part(self, start: "Value", length: "Value", stride: "Value" = 1) -> "Slice":
        return Slice(self, lift(start), lift(length), lift(stride), self.type)

    def member(self, name: str) -> "Member":
        assert isinstance(self.type, Record)
        return Member(self, name, next(f.type for f in self.type.fields if f.name == name))

    def to(self, kind: Type) -> "Cast":
        return Cast(self, kind)

    def set(self, value: "Value") -> "Assign":
        return Assign(self, lift(value))

    def update(self, operator: str, value: "Value") -> "Assign":
        return Assign(self, lift(value), operator)

    def add(self, value: "Value") -> "Assign":
        return self.update("+", value)

    def then(self, *body: Statement) -> "If":
        return If(self, body)


Value = Expr | int | Fraction


@dataclass(frozen=True)
class Const(Expr):
    value: int | Fraction
    type: Type = INT


@dataclass(frozen=True)
class Var(Expr):
    name: str
    type: Type = INT
    given: bool = False
    """Named by the user, so that other names give way to it."""
    default: int | str | None = None
    """The default value of a parameter, in a language that has defaults."""

    def declare(self, value: Value | None = None, static: bool = False) -> "Declare":
        return Declare(self, None if value is None else lift(value), static)

    def over(self, *bounds: Value, unroll: int = 0, provided: Expr | None = None) -> "For":
        """The bounds are those of `range`. `do` gives the loop its body."""
        start, stop, step = map(lift, (*bounds, 1)[:3] if bounds[1:] else (0, *bounds, 1))
        return For(self, start, stop, (), step, unroll, provided)


@dataclass(frozen=True)
class Constant(Expr):
    """A number with a name in the whole module. A template may define it per processor."""

    name: str
    value: int
    definition: Fixed | None = None
    type: Type = INT
    doc: str = ""
    """What it counts, if it is private. A module defines such a one where it is used."""


@dataclass(frozen=True)
class Op(Expr):
    """`+`, `*`, `and`, `or` and `min` take any number of operands, from left to right.

    `-` only negates, and `if` picks its second or third operand by the first.
    """

    symbol: str
    operands: tuple[Expr, ...]
    type: Type


@dataclass(frozen=True)
class Cast(Expr):
    """A conversion to a type. A cast to an array of registers is a view of the same memory."""

    value: Expr
    type: Type


@dataclass(frozen=True)
class Index(Expr):
    array: Expr
    position: Expr
    type: Type


@dataclass(frozen=True)
class Slice(Expr):
    """A part of an array, to be read, or to be filled by a call. Python reads a copy."""

    array: Expr
    start: Expr
    length: Expr
    stride: Expr
    type: Type


@dataclass(frozen=True)
class Member(Expr):
    record: Expr
    name: str
    type: Type


@dataclass(frozen=True)
class Call(Expr, Statement):
    function: "Function"
    arguments: tuple[Expr, ...]
    type: Type


@dataclass(frozen=True, eq=False)
class Table(Expr):
    """Constant data, in labelled lines. A line is one item if the items are arrays or records."""

    name: str
    doc: str
    type: Array
    lines: list[tuple[str, Sequence[Any]]]
    alignment: Constant | None = None

    @staticmethod
    def of(name: str, doc: str, item: Type, values: Sequence[Any]) -> "Table":
        return Table(name, doc, Array(item, writable=False), [("", values)])

    @property
    def items(self) -> list[Any]:
        if isinstance(self.type.item, Array | Record):
            return [values for _, values in self.lines]
        return [value for _, values in self.lines for value in values]


@dataclass(frozen=True, eq=False)
class Function(Expr):
    """A `result` that is an array is filled: C takes a pointer for it, and Python returns a list.

    A public function in C gives any result through a pointer, and returns a status.
    """

    name: str
    doc: str = ""
    """The function's comment, which states its equation where it has one."""
    parameters: tuple[Var, ...] = ()
    body: Block | Fixed = ()
    result: Var | None = None
    public: bool = False
    hidden: bool = False
    """Whether it is public only in its conventions, since just the module itself calls it."""
    helper: bool = False
    """Machinery, which is printed after the mathematics."""
    inline: bool = False
    cached: int = 0
    """How many results a language with a heap may remember."""
    overloads: tuple[tuple[Mapping[str, Type], Type], ...] = ()
    """Where the result's type follows those of some parameters: these by name, and the result's."""
    library: str | None = None
    """The module or header that provides it, or "" if it is built in. None if it is our own."""
    type: Type = OBJECT

    def __call__(self, *last: Value, **named: Value) -> Call:
        """The arguments are the last ones. The others are the caller's variables of those names."""
        leading = self.parameters[: max(len(self.parameters) - len(last), 0)]
        passed = [p if p.given else named.get(p.name, p) for p in leading]
        kind = self.result.type if self.result else OBJECT
        return Call(self, tuple(map(lift, (*passed, *last))), kind)


@dataclass(frozen=True)
class Declare(Statement):
    """A new variable. An array or a record is cleared by the value 0, and aliases any other."""

    variable: Var
    value: Expr | None = None
    static: bool = False
    """A number that the compiler must know, or storage that is too large for the stack."""


@dataclass(frozen=True)
class Assign(Statement):
    target: Expr
    value: Expr
    operator: str = ""
    """The operator of a compound assignment: `+` makes it `+=`."""


@dataclass(frozen=True)
class If(Statement):
    condition: Expr
    body: Block
    alternative: Block = ()

    def otherwise(self, *body: Statement) -> "If":
        return replace(self, alternative=body)


@dataclass(frozen=True)
class For(Statement):
    """A loop over `range(start, stop, step)` that also ends once `provided` fails."""

    variable: Var
    start: Expr
    stop: Expr
    body: Block
    step: Expr
    unroll: int
    provided: Expr | None

    def do(self, *body: Statement) -> "For":
        return replace(self, body=body)


@dataclass(frozen=True)
class While(Statement):
    condition: Expr
    body: Block


@dataclass(frozen=True, init=False)
class Return(Statement):
    """The value is the whole result. A function that has filled its result needs none."""

    value: Expr | None

    def __init__(self, value: Value | None = None) -> None:
        vars(self)["value"] = None if value is None else lift(value)


@dataclass(frozen=True)
class Refuse(Statement):
    """If the condition holds, C returns -1 and Python raises a ValueError with the message."""

    condition: Expr
    message: tuple[str | Expr, ...] = ()


@dataclass(frozen=True)
class Comment(Statement):
    text: str


@dataclass(frozen=True)
class Variant(Statement):
    """Two versions of a block: for processors on which the constant is defined, and for others."""

    constant: Constant
    special: Block
    plain: Block


ZERO: Const = Const(0)
ONE: Const = Const(1)


def lift(value: Value) -> Expr:
    if isinstance(value, Expr):
        return value
    return Const(value, REAL if isinstance(value, Fraction) else INT)


def real(value: Value) -> Expr:
    """A literal needs no conversion, unless a float cannot hold it."""
    value = lift(value)
    small = isinstance(value, Const) and -(2**24) <= value.value <= 2**24
    return value if value.type.real or small else Cast(value, REAL)


def is_zero(value: Expr) -> bool:
    return isinstance(value, Const) and not value.value


def zero_times(value: Expr) -> Expr:
    """`0 * value`, not folded. It uses a parameter that a compiler would warn is unused."""
    return Op("*", (ZERO, value), value.type)


def negated(value: Expr) -> Expr | None:
    """What stands after the minus sign, if the value begins with one."""
    if isinstance(value, Const) and value.value < 0:
        return -value
    return value.operands[0] if isinstance(value, Op) and value.symbol == "-" else None


def total(terms: Iterable[Value]) -> Expr:
    return sum(map(lift, terms), start=lift(0))


def product(factors: Iterable[Value]) -> Expr:
    result: Expr = ONE
    for factor in factors:
        result *= factor
    return result


def select(condition: Expr, then: Value, otherwise: Value) -> Expr:
    """`then` if the condition holds, and else `otherwise`."""
    pair = _alike(then, otherwise)
    if (holds := _decided(condition)) is not None:
        return pair[0] if holds else pair[1]
    return Op("if", (condition, *pair), _wider(*pair))


def least(first: Expr, *others: Expr) -> Expr:
    return Op("min", (first, *others), first.type) if others else first


def when(conditions: Sequence[Expr], then: Block, otherwise: Block = ()) -> Block:
    """`then` if all the conditions hold, and else `otherwise`."""
    if any(_decided(condition) is False for condition in conditions):
        return otherwise
    undecided = tuple(condition for condition in conditions if _decided(condition) is None)
    if not undecided:
        return then
    condition = Op("and", undecided, TRUTH) if undecided[1:] else undecided[0]
    match otherwise:
        case (If(other, same, rest),) if same == then:
            return (If(condition | other, then, rest),)
    return (If(condition, then, otherwise),)


def _decided(condition: Expr) -> bool | None:
    """The outcome of a comparison of two numbers. None for any other condition."""
    match condition:
        case Op(relation, (first, second)) if relation in _RELATIONS:
            left, right = known(first), known(second)
            if left is not None and right is not None:
                return bool(_RELATIONS[relation](left, right))
    return None


def known(value: Expr, per_processor: bool = False) -> int | Fraction | None:
    """The value of a number, or of arithmetic on constant integers. Otherwise None.

    A constant that a template defines for each processor counts only with `per_processor`.
    """
    match value:
        case Const():
            return value.value
        case Constant() if per_processor or value.definition is None:
            return value.value
        case Op("-", (operand,), kind) if not kind.real:
            positive = known(operand, per_processor)
            return None if positive is None else -positive
        case Op(symbol, operands, kind) if symbol in _ON_INTEGERS and not kind.real:
            found = (known(operand, per_processor) for operand in operands)
            parts = [part for part in found if part is not None]
            return reduce(_ON_INTEGERS[symbol], parts) if len(parts) == len(operands) else None
    return None


def chain(symbol: str, value: Expr) -> tuple[Expr, ...]:
    return value.operands if isinstance(value, Op) and value.symbol == symbol else (value,)


def _constants(value: Expr | None) -> list[Constant]:
    if isinstance(value, Op):
        return [constant for operand in value.operands for constant in _constants(operand)]
    return [value] if isinstance(value, Constant) else []


def _binary(symbol: str, left: Value, right: Value) -> Expr:
    pair = _alike(left, right)
    return Op(symbol, pair, _wider(*pair))


def _alike(left: Value, right: Value) -> tuple[Expr, Expr]:
    """The two operands, with explicit casts for the conversions that C would warn of."""
    a, b = lift(left), lift(right)
    if a.type.real or b.type.real:
        return real(a), real(b)
    if SIZE in (a.type, b.type):
        a, b = (
            e if e.type == SIZE or isinstance(e, Const | Constant) else Cast(e, SIZE)
            for e in (a, b)
        )
    return a, b


def _wider(a: Expr, b: Expr) -> Type:
    def rank(e: Expr) -> tuple[bool, ...]:
        return isinstance(e.type, Register), e.type.real, e.type == SIZE, not isinstance(e, Const)

    return max(a, b, key=rank).type
