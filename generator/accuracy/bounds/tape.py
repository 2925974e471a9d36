"""Floating-point arithmetic that records each operation, and what its rounding can be at most.

Code runs on a `Tape` in place of its C type. The values are those of exact arithmetic, as nearly
as doubles give them. If the arguments are balls, the values are balls too, which hold both the
exact value and whatever the C type may compute. `adjoints.py` turns the record into a bound.

An array holds many runs at once. Its last axis is the point, which is one value of each argument.
The one before that is the column, for code that is given each unit vector in turn.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy

from ...numeric import FloatFormat
from . import balls
from .balls import Ball, Enclosed, Floats

_SINE_ERROR = 2.0
"""The error of the C library's sine, in roundings: it is taken to be within one ulp."""


class Traced:
    """A number that the code computed or was given. A constant without error is a plain float."""

    __slots__ = (
        "edges",
        "gains",
        "is_product",
        "may_underflow",
        "of_input",
        "rounding",
        "uses",
        "value",
    )

    def __init__(
        self,
        value: Enclosed,
        edges: "tuple[Edge, ...]" = (),
        rounding: Floats = None,
        of_input: bool = False,
    ) -> None:
        self.value = value
        self.edges = edges
        """The operands that have errors, each with the derivative of this value by it."""
        self.rounding = rounding
        """A bound on its own rounding, in units of epsilon/2. None if it is exact."""
        self.of_input = of_input
        """Whether it is linear in the input, of which a unit vector is only one case."""
        self.is_product = False
        """Whether a sum may be fused with it."""
        self.may_underflow = False
        self.uses = 0
        self.gains: dict[Any, Enclosed] | None = None
        """Kept for the reverse pass."""


class Literal(Traced):
    """A constant that the type must round. It is on no tape, so it serves any number of runs."""

    __slots__ = ()


Edge = tuple[Traced, Enclosed]
Number = Traced | float


class UndecidedError(Exception):
    """The points disagree on a branch, so each side must be run by itself."""

    def __init__(self, may_hold: Floats, may_fail: Floats) -> None:
        self.sides = {True: may_hold, False: may_fail}


class Condition:
    """A comparison of numbers, which may come out otherwise at each point."""

    def __init__(self, tape: "Tape", may_hold: Floats, may_fail: Floats) -> None:
        self.tape, self.may_hold, self.may_fail = tape, may_hold, may_fail

    def __bool__(self) -> bool:
        return self._holds

    @cached_property
    def _holds(self) -> bool:
        """Which way this run goes. Code may ask again, and gets the same answer."""
        tape = self.tape
        if len(tape.decisions) == tape.decided:
            holds, fails = bool(numpy.any(self.may_hold)), bool(numpy.any(self.may_fail))
            if holds and fails:
                raise UndecidedError(self.may_hold, self.may_fail)
            tape.decisions.append(holds)
        tape.decided += 1
        return tape.decisions[tape.decided - 1]


class Tape:
    """The arithmetic that `code/interpret.py` asks for."""

    def __init__(self, number_format: FloatFormat, in_balls: bool = False) -> None:
        self.format, self.in_balls = number_format, in_balls
        self.unit = float(number_format.epsilon / 2)
        self._digits = 2.0**number_format.precision
        self.begin([])

    def begin(self, decisions: list[bool], records: bool = True) -> None:
        """Starts a run, whose first branches go these ways. It may be for the values alone."""
        self.records = records
        self.record: list[Traced] = []
        self.decisions, self.decided = decisions, 0

    def constant(self, value: Fraction | int) -> Number:
        value = Fraction(value)
        if abs(value) > self.format.largest:
            return math.inf
        nearest = self.format.round(value)
        if nearest == value:
            return nearest
        error = float(abs(Fraction(nearest) - value) / Fraction(self.unit))
        near = float(value)
        return Literal(Ball(near).widened(2 * self.unit) if self.in_balls else near, (), error)

    def converted(self, value: Number | int) -> Number:
        """A cast to the type, which may have to round an integer."""
        if type(value) is not int:
            return value
        return float(value) if abs(value) <= self._digits else self.constant(value)

    def given(self, value: Enclosed, of_input: bool = False) -> Traced:
        """An argument or an input, which has no error."""
        return Traced(Ball.of(value) if self.in_balls else value, of_input=of_input)

    def rounded_once(self, exact: Number) -> Number:
        """A value that Python computes in fractions, and only then rounds."""
        if not isinstance(exact, Traced) or type(exact) is Literal:
            return exact
        return self._result(exact.value, (), exact.of_input)

    def minus_exact(self, x: Traced, origin: Number) -> Number:
        """x - origin, where Python splits an exact origin into two floats."""
        value = self._value(origin)
        result = self._result(x.value - value, ((x, 1),), False)
        result.rounding = 2 * result.rounding + 2 * self.unit * abs(value)
        return result

    def negative(self, a: Number) -> Number:
        if not isinstance(a, Traced):
            return -a
        if type(a) is Literal:
            return Literal(-a.value, (), a.rounding)
        result = self._result(-a.value, ((a, -1),), a.of_input, rounds=False)
        result.is_product = a.is_product
        return result

    def subtract(self, a: Number, b: Number) -> Number:
        return self.add(a, b, -1)

    def add(self, a: Number, b: Number, sign: int = 1) -> Number:
        if not isinstance(b, Traced):
            if not b:
                return a
            if not isinstance(a, Traced):
                return self._folded(operator.add, a, sign * b)
        elif not isinstance(a, Traced) and not a:
            return b if sign > 0 else self.negative(b)
        x, y = self._value(a), self._value(b)
        of_input = _of_input(a) or _of_input(b)
        result = self._result(x + y if sign > 0 else x - y, ((a, 1), (b, sign)), of_input)
        if self.records and not of_input and not _is_product(a) and not _is_product(b):
            rounds = (result.rounding > self._exact_up_to(a)) | (
                result.rounding > self._exact_up_to(b)
            )
            result.rounding = result.rounding * rounds
        return result

    def _exact_up_to(self, term: Number) -> Floats:
        """A sum no larger than this has room for the term's last bit.

        If that holds for both terms, the sum is exact. Sterbenz's lemma is a special case.
        """
        if isinstance(term, Traced):
            return balls.least(term.value)
        above, below = term.as_integer_ratio()
        return (above & -above) / below * self._digits

    def multiply(self, a: Number, b: Number) -> Number:
        if not isinstance(a, Traced):
            if not isinstance(b, Traced):
                return self._folded(operator.mul, a, b)
            a, b = b, a
        if not isinstance(b, Traced):
            if b == 0 or b == 1:
                return a if b else 0.0
            if _is_power_of_two(b):
                return self._result(a.value * b, ((a, b),), a.of_input, rounds=False)
        x, y = a.value, self._value(b)
        result = self._result(x * y, ((a, y), (b, x)), a.of_input or _of_input(b))
        result.is_product = result.may_underflow = True
        return result

    def divide(self, a: Number, b: Number) -> Number:
        if not isinstance(b, Traced):
            if _is_power_of_two(b):
                return self.multiply(a, 1 / b)
            if not isinstance(a, Traced):
                return self._folded(operator.truediv, a, b)
        x, y = self._value(a), self._value(b)
        quotient, inverse = x / y, 1 / y
        edges = [(a, inverse)]
        if isinstance(b, Traced):
            edges.append((b, -quotient * inverse))
        result = self._result(quotient, tuple(edges), _of_input(a))
        result.may_underflow = True
        return result

    def sin(self, angle: Number) -> Number:
        value = self._value(angle)
        result = self._result(balls.sine(value), ((angle, balls.cosine(value)),), False)
        if self.in_balls:
            result.value = result.value.widened(_SINE_ERROR * self.unit)
        result.rounding = _SINE_ERROR * result.rounding
        return result

    def fmod(self, a: Number, divisor: float) -> Number:
        return self._result(balls.remainder(self._value(a), divisor), ((a, 1),), False, False)

    def compare(self, relation: str, a: Number, b: Number) -> "Condition | bool":
        if relation == "!=" and _of_input(a):  # code only skips zeros, which changes no result
            return True
        low, high = balls.ends(self._value(a) - self._value(b))
        if relation in (">", ">="):
            low, high = -high, -low
        if relation in ("<", ">"):
            may_hold, may_fail = low < 0, high >= 0
        elif relation in ("<=", ">="):
            may_hold, may_fail = low <= 0, high > 0
        else:
            zero, other = (low <= 0) & (high >= 0), (low < 0) | (high > 0)
            may_hold, may_fail = (zero, other) if relation == "==" else (other, zero)
        if type(may_hold) is bool and may_hold != may_fail:
            return may_hold
        lost = numpy.logical_not(may_hold | may_fail)  # a NaN must not drop out unseen
        return Condition(self, may_hold | lost, may_fail | lost)

    def select(self, condition: "Condition | bool", then: Number, otherwise: Number) -> Number:
        """A choice between two values, which needs no run for each."""
        if not isinstance(condition, Condition):
            return then if condition else otherwise

        def chosen(first: Number, second: Number) -> Enclosed:
            values = self._value(first), self._value(second)
            return balls.either(condition.may_hold, condition.may_fail, *values)

        edges = (then, chosen(1.0, 0.0)), (otherwise, chosen(0.0, 1.0))
        return self._result(chosen(then, otherwise), edges, _of_input(then), rounds=False)

    def _value(self, number: Number) -> Enclosed:
        if isinstance(number, Traced):
            return number.value
        return Ball(number) if self.in_balls else number

    def _folded(self, operation: Callable[[Any, Any], Any], a: float, b: float) -> Number:
        """An operation on two exact constants, which is often exact itself."""
        value = operation(a, b)
        if math.isfinite(value):
            above, below = value.as_integer_ratio()
            fits = not above or abs(above) // (above & -above) < self._digits
            if fits and _is_result(operation, a, b, above, below):
                return float(value)
        return self._result(Ball(value).widened(2.0**-53) if self.in_balls else value, (), False)

    def _result(
        self,
        value: Enclosed,
        operands: tuple[tuple[Number, Enclosed], ...],
        of_input: bool,
        rounds: bool = True,
    ) -> Traced:
        if not self.records:
            widened = rounds and self.in_balls
            return Traced(value.widened(self.unit) if widened else value, (), 0.0, of_input)
        edges: list[Any] = []
        for edge in operands:
            operand = edge[0]
            if isinstance(operand, Traced) and (operand.rounding is not None or operand.edges):
                operand.uses += 1
                edges.append(edge)
        result = Traced(value, tuple(edges), abs(value) if rounds else None, of_input)
        if rounds and self.in_balls:
            result.value = value.widened(self.unit)
        self.record.append(result)
        return result


def _is_result(
    operation: Callable[[Any, Any], Any], a: float, b: float, above: int, below: int
) -> bool:
    """Whether above/below is the exact result. Fractions would say so too, but slowly."""
    (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
    if operation is operator.add:
        return (p * s + r * q) * below == above * q * s
    if operation is operator.truediv:
        r, s = s, r
    return p * r * below == above * q * s


def _of_input(number: Number) -> bool:
    return isinstance(number, Traced) and number.of_input


def _is_product(number: Number) -> bool:
    return isinstance(number, Traced) and number.is_product


def _is_power_of_two(value: float) -> bool:
    return abs(math.frexp(value)[0]) == 0.5
