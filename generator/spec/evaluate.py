"""What an expression means: an exact number, or a polynomial in x.

An irrational constant becomes a close rational that depends only on its fractional part, so
quotients such as gamma(7/3)/gamma(1/3) still come out exact.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath
from flint import fmpq, fmpq_poly

from .. import limits
from ..errors import SpecError
from ..numeric import NEGLIGIBLE, approximate, to_flint, to_fraction
from .expression import FUNCTIONS, Expression, parse, too_many_digits

Value = Any
"""An fmpq, or an fmpq_poly of positive degree."""
Calls = Mapping[str, Callable[..., Value]]

X = fmpq_poly([0, 1])
_NO_CALLS: Calls = {}
_CONSTANT_BITS = math.ceil(limits.CONSTANT_DIGITS * math.log2(10))
_VALUE_BITS = 2**18  # several times what any family reaches at the largest degree
_POLYNOMIAL_BITS = 2**28


class PoleError(SpecError):
    """A factorial of a negative integer. Its reciprocal is zero."""


def parse_checked(
    text: str, names: set[str] | None, functions: Mapping[str, range] = FUNCTIONS
) -> Expression:
    """Parse, and refuse constant parts that are too large to work with."""
    expression = parse(text, names, functions)
    _check_constants(expression)
    return expression


def evaluate(expression: Expression, names: Mapping[str, Value], calls: Calls = _NO_CALLS) -> Value:
    return _Evaluator(names, calls, _VALUE_BITS).value(expression)


def rational(expression: Expression) -> Fraction:
    """The value of a constant that must be exact."""
    return to_fraction(exactly(expression, {}))


def constant(expression: Expression) -> tuple[fmpq, bool]:
    """The value of a constant, and whether it is exact and not merely close."""
    evaluator = _Evaluator({}, _NO_CALLS, _VALUE_BITS)
    return evaluator.value(expression), not evaluator.approximated


def exactly(expression: Expression, names: Mapping[str, Value], calls: Calls = _NO_CALLS) -> Value:
    """The expression's value, as `evaluate` gives it. An irrational constant is refused."""
    evaluator = _Evaluator(names, calls, _VALUE_BITS)
    value = evaluator.value(expression)
    if evaluator.approximated:
        raise SpecError(f"'{expression.text[:80]}' is not rational; write a decimal or a fraction")
    return value


def whole(value: Value, what: str) -> int:
    if not isinstance(value, fmpq) or value.q != 1:
        raise SpecError(f"{what} must be an integer, not {str(value)[:40]}")
    return int(value.p)


def _check_constants(expression: Expression) -> None:
    parts = list(expression.walk())
    if any(p.kind == "name" or (p.kind == "call" and p.name not in FUNCTIONS) for p in parts):
        for operand in expression.operands:
            _check_constants(operand)
    else:
        _Evaluator({}, {}, _CONSTANT_BITS).value(expression)


def _height(value: Value) -> int:
    if isinstance(value, fmpq):
        return int(value.height_bits())
    return int(max(value.numer().height_bits(), value.denom().bit_length()))


def _degree(value: Value) -> int:
    return 0 if isinstance(value, fmpq) else int(value.degree())


@lru_cache(maxsize=256)
def _approximation(function: Callable[..., Any], *arguments: Fraction) -> fmpq:
    return to_flint(approximate(function, *arguments))


class _Evaluator:
    def __init__(self, names: Mapping[str, Value], calls: Calls, bits: int) -> None:
        self.names, self.calls, self.bits = names, calls, bits
        self.approximated = False

    def afford(self, bits: float, degree: int = 0) -> None:
        if degree > 2 * limits.DEGREE:
            raise SpecError(f"past the limit of degree {limits.DEGREE}; use a lower power")
        if bits > self.bits or bits * degree > _POLYNOMIAL_BITS:
            raise too_many_digits()

    def value(self, node: Expression) -> Value:
        result = self.unchecked(node)
        if not isinstance(result, fmpq) and result.degree() < 1:
            result = result[0]
        if isinstance(result, fmpq):
            self.afford(result.height_bits())
        return result

    def unchecked(self, node: Expression) -> Value:
        if node.kind == "number":
            return to_flint(node.value)
        if node.kind == "name":
            known = node.name in self.names
            return self.names[node.name] if known else self.irrational(mpmath.acos, Fraction(-1))
        if node.kind == "*":
            return self.product(node.operands)
        if node.kind == "invert":
            return self.product((node,))
        values = [self.value(operand) for operand in node.operands]
        if node.kind == "+":
            return self.sum(values)
        if node.kind == "negate":
            return -values[0]
        if node.kind == "**":
            return self.power(*values)
        if node.name in self.calls:
            return self.calls[node.name](*values)
        if not all(
            isinstance(value, fmpq)
            for value in (values[1:] if node.name == "pochhammer" else values)
        ):
            if node.name != "binomial" or not isinstance(values[1], fmpq):
                raise SpecError(f"{node.name}() of x is no polynomial; give it a number")
        return getattr(self, node.name)(*values)

    def sum(self, terms: list[Value]) -> Value:
        """What is left where approximations cancel, as in sqrt(2)^2 - 2, is zero."""
        total = sum(terms[1:], terms[0])
        if self.approximated and all(isinstance(term, fmpq) for term in terms):
            if abs(total) < to_flint(NEGLIGIBLE) * max(map(abs, terms)):
                return fmpq(0)
        return total

    def product(self, factors: tuple[Expression, ...]) -> Value:
        result = fmpq(1)
        for factor in factors:
            if factor.kind != "invert":
                result = self.times(result, self.value(factor))
                continue
            try:
                divisor = self.value(factor.operands[0])
            except PoleError:
                result = fmpq(0)
                continue
            if divisor == 0:
                raise SpecError("division by zero")
            if isinstance(divisor, fmpq):
                result /= divisor
            else:
                result, rest = divmod(fmpq_poly(result), divisor)
                if rest != 0:
                    raise SpecError("the quotient is no polynomial; divide by numbers only")
        return result

    def times(self, a: Value, b: Value) -> Value:
        self.afford(_height(a) + _height(b) - 2, _degree(a) + _degree(b))
        if _degree(a) > 1 and _degree(b) > 1 and a.truncate(_degree(a)) == 0:
            return (b * a[_degree(a)]).left_shift(_degree(a))  # far cheaper than a full product
        return a * b

    def power(self, base: Value, exponent: Value) -> Value:
        if not isinstance(exponent, fmpq):
            raise SpecError("x stands in an exponent; that is no polynomial")
        count = int(exponent.floor())
        if not isinstance(base, fmpq):
            if exponent != count or count < 0:
                raise SpecError("a power of x needs a whole exponent of 0 or more")
            self.afford(0, count * _degree(base))
            self.afford(count * _height(base), count * _degree(base))
            return X.left_shift(count - 1) if base == X and count else base**count
        if base == 0 and count < 0:
            raise SpecError("division by zero")
        if base in (0, 1) or (base == -1 and exponent == count):
            return base ** (count % 2 + 2) if exponent != 0 else fmpq(1)
        self.afford(abs(count) * max(_height(base) - 1, 1))
        if exponent == count:
            return base**count
        if base < 0:
            raise SpecError("a root of a negative number is not real")
        root = self.irrational(mpmath.power, to_fraction(base), to_fraction(exponent - count))
        return base**count * root

    def sqrt(self, value: fmpq) -> fmpq:
        if value < 0:
            raise SpecError("a root of a negative number is not real")
        root = fmpq(value.p.isqrt(), value.q.isqrt())
        return root if root**2 == value else self.irrational(mpmath.sqrt, to_fraction(value))

    def irrational(self, function: Callable[..., Any], *arguments: Fraction) -> fmpq:
        self.approximated = True
        return _approximation(function, *arguments)

    def pochhammer(self, start: Value, count: fmpq) -> Value:
        if count.q != 1 and isinstance(start, fmpq):
            return self.gamma(start + count) / self.gamma(start)
        steps = whole(count, "the count of a pochhammer")
        self.afford(abs(steps), abs(steps) * _degree(start))
        self.afford(abs(steps) * max(_height(start), steps.bit_length()) // 2)
        if steps >= 0:
            return math.prod((start + t for t in range(steps)), start=fmpq(1))
        below = self.pochhammer(start + steps, -count)
        if below == 0 or not isinstance(below, fmpq):
            raise PoleError(f"pochhammer({start}, {count}) is infinite")
        return 1 / below

    def gamma(self, value: fmpq) -> fmpq:
        if value.q == 1:
            return self.factorial(value - 1)
        part = value - value.floor()
        return self.irrational(mpmath.gamma, to_fraction(part)) * self.pochhammer(
            part, value - part
        )

    def factorial(self, value: fmpq) -> fmpq:
        if value.q != 1:
            return self.gamma(value + 1)
        if value < 0:
            raise PoleError(f"factorial({value}) is infinite")
        self.afford(int(value.p))
        return fmpq(math.factorial(int(value.p)))

    def binomial(self, top: Value, bottom: fmpq) -> Value:
        if bottom.q != 1 and isinstance(top, fmpq):
            return self.pochhammer(top - bottom + 1, bottom) / self.factorial(bottom)
        count = whole(bottom, "the lower argument of a binomial")
        if count < 0:
            return fmpq(0)
        if isinstance(top, fmpq) and top.q == 1 and 0 <= top <= self.bits:
            return fmpq(math.comb(int(top.p), count))
        return self.pochhammer(top - count + 1, bottom) / self.factorial(bottom)

    def delta(self, a: fmpq, b: fmpq) -> fmpq:
        return fmpq(int(a == b))
