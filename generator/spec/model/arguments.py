"""Run-time arguments: their names and ranges, and the expressions that they stand in."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, product
from typing import TypeVar

from ...errors import SpecError, suggest
from ...numeric import DOUBLE, FloatFormat, short_text, to_fraction, typed_text
from ...sampling import scattered
from ..evaluate import exactly
from ..expression import Expression

Values = Mapping[str, Fraction]
Built = TypeVar("Built")

_SCATTERED_TRIALS = 48
_CORNER_TRIALS = 64
_UNBOUNDED = Fraction(0), Fraction(3)
"""The range in which an argument without bounds is tried."""


class BadValueError(SpecError):
    """These values of the arguments give no basis, though others may."""


@dataclass(frozen=True)
class Argument:
    """A real number that is given at run time. A free name of the in-place form has no bounds."""

    name: str
    low: Fraction | None = None
    high: Fraction | None = None

    @property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """The two ends of the range. Every argument of a generated module has them."""
        assert self.low is not None and self.high is not None
        return self.low, self.high

    def __str__(self) -> str:
        if self.low is None:
            return self.name
        low, high = map(short_text, self.bounds)
        return f"{low} <= {self.name} <= {high}"


def accepted(argument: Argument, number_format: FloatFormat) -> Argument:
    """The range that a module accepts, which has the ends as its type or a double rounds them."""
    ends = [*argument.bounds]
    ends += (Fraction(kind.round(e)) for e in argument.bounds for kind in (number_format, DOUBLE))
    return replace(argument, low=min(ends), high=max(ends))


def written(values: Values, rough: bool = False) -> str:
    """A value that came from a float is written as one, and if `rough` with few digits."""
    texts = {name: typed_text(value) for name, value in values.items()}
    for name, value in values.items():
        if rough and len(texts[name]) > 8:
            texts[name] = f"{float(value):.7g}"
    return ", ".join(f"{name} = {text}" for name, text in texts.items())


def remaining(arguments: Sequence[Argument], values: Values) -> tuple[Argument, ...]:
    """The arguments that the values leave open. Refuses a name or a value that is not allowed."""
    known = {argument.name: argument for argument in arguments}
    for name, value in values.items():
        if name not in known:
            raise SpecError(f"there is no argument '{name[:40]}'; {suggest(name, known)}")
        if known[name].low is not None:
            low, high = known[name].bounds
            if not low <= value <= high:
                raise BadValueError(
                    f"{written({name: value})} lies outside the range {known[name]}; give a "
                    "value within it, or widen it under `arguments`"
                )
    return tuple(argument for argument in arguments if argument.name not in values)


def first_instance(arguments: Sequence[Argument], build: Callable[[Values], Built]) -> Built:
    """What the first acceptable values of these arguments give."""
    refusals = []
    for nominal in trials(arguments):
        try:
            return build(nominal)
        except BadValueError as error:
            refusals.append(error)
    if not arguments:
        raise refusals[0]
    names = ", ".join(map(str, arguments))
    raise SpecError(f"{refusals[0]}. No values of {names} were found that do better")


def trials(arguments: Sequence[Argument]) -> Iterator[dict[str, Fraction]]:
    """Values at which nothing special happens: within the ranges, and then near their corners."""
    count = len(arguments)
    spread = list(scattered(count, _SCATTERED_TRIALS if count else 1))
    corners = islice(product((0, 1), repeat=count), _CORNER_TRIALS if count else 0)
    near = (
        [abs(end - share / 10**digits) for end, share in zip(corner, spread[0], strict=True)]
        for corner, digits in product(corners, (3, 12))
    )
    ranges = [_UNBOUNDED if a.low is None else a.bounds for a in arguments]
    for shares in (*spread, *near):
        yield {
            argument.name: low + (high - low) * share
            for argument, (low, high), share in zip(arguments, ranges, shares, strict=True)
        }


def bind(expression: Expression, values: Values) -> Expression:
    """The expression with these numbers in place of their names."""

    def bound(node: Expression) -> Expression:
        if node.kind == "name" and node.name in values:
            return Expression("number", value=values[node.name])
        return replace(node, operands=tuple(map(bound, node.operands)))

    def shown(match: re.Match[str]) -> str:
        if match[0] not in values:
            return match[0]
        text = short_text(values[match[0]])
        return f"({text})" if match[0] != match.string and set(text) & set("-/") else text

    return replace(bound(expression), text=re.sub(r"(?<![\w.])[A-Za-z]\w*", shown, expression.text))


def value_of(expression: Expression, values: Values) -> Fraction:
    try:
        return to_fraction(exactly(bind(expression, values), {}))
    except SpecError as error:
        raise BadValueError(f"'{expression.text[:80]}' has no value: {error}") from None


def settled(expression: Expression, values: Values, nominal: Values) -> Expression:
    """The expression with the values put in. Its `value` is that at the others' nominal ones."""
    rest = bind(expression, values)
    value = value_of(rest, nominal)
    if rest.names:
        return replace(rest, value=value)
    return Expression("number", value=value, text=rest.text)


def check_rational(expression: Expression, names: set[str]) -> None:
    """Refuse these names where generated code would need more than + - * and /."""
    for part in expression.walk():
        if found := sorted(part.names & names):
            exponent = part.operands[1] if part.kind == "**" else None
            if part.kind == "call" or (
                exponent and (exponent.names or value_of(exponent, {}).denominator != 1)
            ):
                raise SpecError(
                    f"'{expression.text[:80]}' is not rational in {found[0]}; use only + - * / "
                    "and whole powers, or make the whole expression an argument"
                )


def divisors(expression: Expression) -> Iterator[Expression]:
    """The parts that must not be zero."""
    for part in expression.walk():
        negative = part.kind == "**" and not part.operands[1].names
        if part.kind == "invert" or (negative and value_of(part.operands[1], {}) < 0):
            yield part.operands[0]
