"""The expression language of specs, parsed by hand so that no text is ever executed."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from .. import limits
from ..errors import SpecError, suggest
from ..text import plain_signs

FUNCTIONS: dict[str, range] = {
    "factorial": range(1, 2),
    "gamma": range(1, 2),
    "binomial": range(2, 3),
    "pochhammer": range(2, 3),
    "delta": range(2, 3),
}
"""The functions that every expression may call, and how many arguments each takes."""

_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<name>[A-Za-z][A-Za-z0-9_]*)|(?P<sign>\*\*|[-+*/^(),]))",
    re.ASCII,
)


@dataclass(frozen=True)
class Expression:
    """A `number`, a `name`, or `+`, `*`, `negate`, `invert`, `**` or a `call` with operands."""

    kind: str
    operands: tuple["Expression", ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)
    text: str = field(default="", compare=False)

    def walk(self) -> Iterator["Expression"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    @property
    def names(self) -> set[str]:
        return {part.name for part in self.walk() if part.kind == "name"}


def parse(
    text: str, names: set[str] | None, functions: Mapping[str, range] = FUNCTIONS
) -> Expression:
    """Parse text that may use these names (any, if None) and functions."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise SpecError(
            f"past the limit of {limits.EXPRESSION_LENGTH} characters in an expression; shorten it"
        )
    parser = _Parser(plain_signs(text).strip(), names, functions)
    tree = parser.sum(0)
    if parser.token:
        raise parser.unexpected("an operator such as '*'")
    return Expression(tree.kind, tree.operands, tree.name, tree.value, " ".join(text.split()))


def too_many_digits() -> SpecError:
    return SpecError(
        f"past the limit of {limits.CONSTANT_DIGITS} digits in a constant; use a smaller one"
    )


def decimal(text: str) -> Fraction:
    """The exact value of a decimal literal, refused before it is built if it is huge."""
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 6 or (
        sum(map(str.isdigit, digits)) + abs(int(exponent or 0)) > limits.CONSTANT_DIGITS
    ):
        raise too_many_digits()
    return Fraction(text)


class _Parser:
    def __init__(self, text: str, names: set[str] | None, functions: Mapping[str, range]) -> None:
        self.text, self.names, self.functions = text, names, functions
        self.position = 0
        self.kind = self.token = ""
        self.advance()

    def advance(self) -> str:
        taken = self.token
        match = _TOKEN.match(self.text, self.position)
        if match and match.lastgroup:
            self.kind, self.token = match.lastgroup, match[match.lastgroup]
            self.position = match.end()
        else:
            self.kind, self.token = "", self.text[self.position :].lstrip()[:1]
        return taken

    def unexpected(self, wanted: str) -> SpecError:
        found = repr(self.token) if self.token else "the end"
        return SpecError(f"in {self.text[:80]!r}: found {found} where {wanted} belongs")

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.unexpected(f"'{token}'")
        self.advance()

    def sum(self, depth: int) -> Expression:
        terms = [self.product(depth)]
        while self.token in ("+", "-"):
            sign, term = self.advance(), self.product(depth)
            terms.append(term if sign == "+" else Expression("negate", (term,)))
        return terms[0] if len(terms) == 1 else Expression("+", tuple(terms))

    def product(self, depth: int) -> Expression:
        factors = [self.power(depth)]
        while self.token in ("*", "/"):
            sign, factor = self.advance(), self.power(depth)
            factors.append(factor if sign == "*" else Expression("invert", (factor,)))
        return factors[0] if len(factors) == 1 else Expression("*", tuple(factors))

    def power(self, depth: int) -> Expression:
        if depth > limits.NESTING:
            raise SpecError(
                f"past the limit of {limits.NESTING} levels in an expression; flatten it"
            )
        if self.token in ("+", "-"):
            sign, operand = self.advance(), self.power(depth + 1)
            return operand if sign == "+" else Expression("negate", (operand,))
        base = self.atom(depth)
        if self.token not in ("**", "^"):
            return base
        self.advance()
        return Expression("**", (base, self.power(depth + 1)))

    def atom(self, depth: int) -> Expression:
        if self.kind == "number":
            return Expression("number", value=decimal(self.advance()))
        if self.token == "(":
            self.advance()
            inner = self.sum(depth + 1)
            self.expect(")")
            return inner
        if self.kind != "name":
            raise self.unexpected("a number, a name or '('")
        name = self.advance()
        if self.token == "(":
            return self.call(name, depth)
        if self.names is not None and name not in self.names:
            remedy = "write an exact number"
            if self.names - {"pi"} or name.lower() in self.names:
                remedy = suggest(name, sorted(self.names))
            raise SpecError(f"unknown name '{name}'; {remedy}")
        return Expression("name", name=name)

    def call(self, name: str, depth: int) -> Expression:
        if name not in self.functions:
            raise SpecError(f"unknown function '{name}'; {suggest(name, self.functions)}")
        arguments: list[Expression] = []
        while not arguments or self.token == ",":
            self.advance()
            arguments.append(self.sum(depth + 1))
        self.expect(")")
        counts = self.functions[name]
        if len(arguments) not in counts:
            wanted = " or ".join(map(str, counts))
            raise SpecError(f"{name}() takes {wanted} argument(s), not {len(arguments)}")
        return Expression("call", tuple(arguments), name)
