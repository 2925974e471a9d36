"""Exact numbers, close approximations of irrational ones, and rounding to machine types."""

import math
import struct
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias, cast

import mpmath
from flint import fmpq, fmpz

PRECISION = 512
"""Bits to which irrational numbers are approximated."""

NEGLIGIBLE = Fraction(1, 2**384)
"""A sum of approximations that cancels to this share of its terms is zero."""

_LONG_BITS = 256

Symbolic: TypeAlias = Any
"""A SymPy expression. SymPy has no types that are complete enough to check against."""

Vector = list[Fraction]
Matrix = list[Vector]
SymbolicMatrix = list[list[Symbolic]]
"""Its entries are fractions, or SymPy numbers where they are irrational."""


def to_flint(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: Any) -> Fraction:
    """A rational of flint's or of SymPy's as a Fraction."""
    numerator, denominator = int(value.p), int(value.q)
    if denominator.bit_length() < _LONG_BITS:
        return Fraction(numerator, denominator)
    return Fraction(cast(Rational, _InLowestTerms(numerator, denominator)))


@Rational.register
class _InLowestTerms(NamedTuple):
    """Fraction copies any Rational as it is. Its own gcd takes long on long numbers."""

    numerator: int
    denominator: int


def exact_sum(terms: Iterable[Fraction]) -> Fraction:
    """The sum, in flint's numbers, which are far quicker where the denominators are long."""
    return to_fraction(sum(map(to_flint, terms), fmpq()))


def approximate(
    function: Callable[..., Any], *arguments: Fraction, bits: int = PRECISION
) -> Fraction:
    """An mpmath function of exact arguments."""
    with mpmath.workprec(bits):
        value = +function(*(mpmath.mpf(a.numerator) / a.denominator for a in arguments))
        magnitude = int(value.man) * Fraction(2) ** int(value.exp)
        return -magnitude if value < 0 else magnitude


def exact_text(value: Fraction) -> str:
    """`p/q` at any length; `str` refuses integers of more than 4300 digits."""
    numerator = str(fmpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{fmpz(value.denominator)}"


def short_text(value: Fraction) -> str:
    """A decimal if the value is one, as the user probably typed it; else `p/q`."""
    for places in range(1, 19):
        if value.denominator > 1 and 10**places % value.denominator == 0:
            whole, rest = divmod(abs(value) * 10**places, 10**places)
            return f"{'-' if value < 0 else ''}{whole}.{int(rest):0{places}d}"
    return exact_text(value)


def typed_text(value: Fraction) -> str:
    """Like `short_text`, but a long number that is a double is written as that double prints."""
    text = short_text(value)
    is_double = len(text) > 20 and DOUBLE.is_normal(value) and float(value) == value
    return repr(float(value)) if is_double else text


def interval_text(ends: Iterable[Fraction]) -> str:
    return f"[{', '.join(map(typed_text, ends))}]"


def decimal_text(value: Fraction) -> str:
    """Like `short_text`, for decimals of any length: 6.123233995736766e-17."""
    places = value.denominator.bit_length()
    digits, rest = divmod(value.numerator * 10**places, value.denominator)
    if rest or 10**18 % value.denominator == 0:
        return short_text(value)
    text = str(fmpz(abs(digits)))
    mantissa = f"{text[0]}.{text[1:]}".rstrip("0").rstrip(".")
    return f"{'-' if digits < 0 else ''}{mantissa}e{len(text) - 1 - places}"


def rough_text(value: Fraction | float) -> str:
    """Two significant digits, also beyond the range of a double."""
    value = Fraction(value)
    if not value or Fraction(1, 100) <= abs(value) < 1000:
        return f"{float(f'{float(value):.2g}'):g}"
    logarithm = log10(value)
    mantissa, carry = f"{10 ** (logarithm % 1):.1e}".split("e")
    return f"{'-' if value < 0 else ''}{mantissa}e{math.floor(logarithm) + int(carry)}"


def rounded_up(value: Fraction) -> Fraction:
    """A bound, rounded up to the two digits that `rough_text` shows."""
    if not value:
        return value
    unit = Fraction(10) ** (math.floor(log10(value)) - 2)
    while value >= 100 * unit:  # so that the last bit of the logarithm decides nothing
        unit *= 10
    return math.ceil(value / unit) * unit


def log10(value: Fraction) -> float:
    return math.log10(abs(value.numerator)) - math.log10(value.denominator)


def binary_exponent(value: Fraction) -> int:
    """The e with 2^e <= |value| < 2^(e+1)."""
    top, bottom = abs(value.numerator), value.denominator
    e = top.bit_length() - bottom.bit_length()
    is_below = top < bottom << e if e >= 0 else top << -e < bottom
    return e - 1 if is_below else e


def shortened(value: Fraction, bits: int) -> Fraction:
    """The value rounded to this many bits after its first."""
    unit = Fraction(2) ** (binary_exponent(value) - bits) if value else 1
    return round(value / unit) * Fraction(unit)


@dataclass(frozen=True)
class FloatFormat:
    """An IEEE 754 binary format."""

    name: str
    bits: int
    precision: int
    max_exponent: int

    @cached_property
    def epsilon(self) -> Fraction:
        return Fraction(1, 1 << (self.precision - 1))

    @cached_property
    def largest(self) -> Fraction:
        return (2 - self.epsilon) * (1 << self.max_exponent)

    @cached_property
    def floor(self) -> Fraction:
        """Below this, underflow takes digits from the small terms of a sum."""
        return Fraction(2) ** (1 - self.max_exponent) / self.epsilon

    def ulp(self, value: Fraction) -> Fraction:
        exponent = max(binary_exponent(value), 1 - self.max_exponent)
        return Fraction(2) ** exponent * self.epsilon

    def nearest(self, value: Fraction) -> Fraction:
        """The value rounded to the format's precision, even if it is too large for the format."""
        return round(value / self.ulp(value)) * self.ulp(value) if value else value

    def round(self, value: Fraction) -> float:
        """The nearest number of the format, ties to even: one rounding, not two."""
        if self.bits == 64 or not value:
            return float(value)
        last = max(binary_exponent(value), 1 - self.max_exponent) + 1 - self.precision
        top, bottom = value.numerator << max(-last, 0), value.denominator << max(last, 0)
        units, rest = divmod(top, bottom)
        rounds_up = 2 * rest + units % 2 > bottom
        return math.ldexp(units + 1 if rounds_up else units, last)

    @property
    def c_type(self) -> str:
        return self.name

    def literal(self, value: Fraction) -> str:
        """The shortest C literal that reads back as the rounded value."""
        rounded = self.round(value)
        if self.bits == 64:
            return repr(rounded)
        if float(f"{rounded:.9g}") == rounded:  # a short decimal stays whole
            return f"{rounded!r}f"
        reach = max(abs(rounded), 2.0 ** (1 - self.max_exponent)) * 2.0 ** (1 - self.precision)
        texts = (f"{rounded:.{digits}g}" for digits in range(1, 10))
        near = (text for text in texts if abs(float(text) - rounded) <= reach)
        return repr(float(next(t for t in near if self.round(Fraction(t)) == rounded))) + "f"

    def to_bytes(self, value: float) -> bytes:
        """The bits of the nearest number of the format, from the sign on."""
        return struct.pack(">d" if self.bits == 64 else ">f", value)

    def from_bytes(self, data: bytes) -> float:
        return float(struct.unpack(">d" if self.bits == 64 else ">f", data)[0])

    def is_normal(self, value: Fraction) -> bool:
        """Whether a nonzero value lies in the normal range."""
        exponent = binary_exponent(value)
        if exponent == self.max_exponent:
            return abs(value) <= self.largest
        return 1 - self.max_exponent <= exponent < self.max_exponent


@dataclass(frozen=True)
class FixedFormat:
    """Signed integers read as fractions in [-1, 1)."""

    name: str
    bits: int

    @property
    def one(self) -> int:
        return 1 << (self.bits - 1)

    @property
    def epsilon(self) -> Fraction:
        return Fraction(1, self.one)

    def round(self, value: Fraction) -> int:
        return max(-self.one, min(self.one - 1, round(value * self.one)))

    @property
    def c_type(self) -> str:
        return f"int{self.bits}_t"

    def literal(self, value: Fraction) -> str:
        rounded = self.round(value)
        return f"INT{self.bits}_MIN" if rounded == -self.one else str(rounded)


@dataclass(frozen=True)
class IntegerFormat:
    """Signed integers that count units: of x as an input, and of the value as an output."""

    input_scale: Fraction
    output_scale: Fraction

    name = "int32"
    bits = 32
    c_type = "int32_t"
    limits = -(2**31), 2**31 - 1

    def literal(self, value: Fraction) -> str:
        return "INT32_MIN" if value == self.limits[0] else str(value)

    def from_bytes(self, data: bytes) -> int:
        return int.from_bytes(data, signed=True)


Format = FloatFormat | FixedFormat
DOUBLE = FloatFormat("double", 64, 53, 1023)
FLOAT_32 = FloatFormat("float", 32, 24, 127)
FORMATS: dict[str, Format] = {
    "double": DOUBLE,
    "float": FLOAT_32,
    "q31": FixedFormat("q31", 32),
    "q15": FixedFormat("q15", 16),
}
