"""The accuracy that a module promises: its header states it, and its tests hold it to it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..numeric import DOUBLE, PRECISION, FixedFormat, FloatFormat, Vector, exact_sum, shortened
from .bounds.bound import Bound
from .fixed_point import FixedPoint

_ZERO = Fraction(0)
PRODUCT_ERROR = "(size + 2) * epsilon * sum(abs(M[i][j] * input[j]))"
"""The bound on the error of an output that is summed in floating point."""
Weighted = list[tuple[Fraction, Fraction]]
"""The scales of columns, each with its input."""


class Promise:
    in_floats = True
    """Whether even exact inputs give rounded results."""

    @property
    def allowance(self) -> tuple[Fraction, str]:
        """An entry's bound as a number and its unit."""
        return _ZERO, ""

    @property
    def of_arrays(self) -> "Promise":
        """What `convert_array` keeps, which rounds the entries and then multiplies in doubles."""
        return Ulps(DOUBLE, Fraction(1))

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        """`largest` is the largest magnitude in the line that the entry came with."""
        return _ZERO

    def rounded(self, value: Fraction) -> Fraction | None:
        """The one number that an entry may be, if the promise names one."""
        return None

    def output_bound(self, terms: Vector, size: int) -> Fraction:
        return _ZERO

    def from_entries(self, used: Weighted) -> Fraction:
        """What the errors of the entries may add to any output, beyond `output_bound`."""
        return _ZERO

    def outputs(
        self,
        columns: Mapping[int, Vector],
        scale: Callable[[int], Fraction],
        vector: Vector,
        rows: int,
    ) -> Iterator[tuple[Fraction, Fraction]]:
        """Each output of `convert`, and how far it may be off."""
        used = [(columns[j], x) for j, x in enumerate(vector) if x]
        from_entries = self.from_entries([(scale(j), x) for j, x in enumerate(vector) if x])
        for i in range(rows):
            terms = [column[i] * x for column, x in used if column[i]]
            if self.in_floats:  # exact sums of long numbers are slow, and no float needs them
                terms = [shortened(t, PRECISION) if _is_long(t) else t for t in terms]
            yield exact_sum(terms), self.output_bound(terms, len(vector)) + from_entries


@dataclass(frozen=True)
class Exactly(Promise):
    in_floats = False


@dataclass(frozen=True)
class _InFloats(Promise):
    format: FloatFormat

    def output_bound(self, terms: Vector, size: int) -> Fraction:
        underflow = len(terms) * Fraction(2) ** (1 - self.format.max_exponent)
        return (size + 2) * self.format.epsilon * sum(map(abs, terms)) + underflow


@dataclass(frozen=True)
class Ulps(_InFloats):
    ulps: Fraction
    """The bound on an entry's error, in units of the last place. One half is correct rounding."""

    @staticmethod
    def of_computed(number_format: FloatFormat, irrational: bool) -> "Ulps":
        """The promise for exact arithmetic that is rounded once, after any irrational factor."""
        return Ulps(number_format, Fraction(1) if irrational else Fraction(1, 2))

    def rounded(self, value: Fraction) -> Fraction | None:
        return Fraction(self.format.round(value)) if self.ulps == Fraction(1, 2) else None

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return self.ulps, "ulp"

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        return self.ulps * self.format.ulp(value) if value else _ZERO


@dataclass(frozen=True)
class WithinBound(Promise):
    """The promise of code that rounds as it goes."""

    format: FloatFormat
    tolerance: Fraction
    """The relative error that the spec allows."""
    bound: Bound

    @property
    def is_kept(self) -> bool:
        return self.bound.overall <= self.tolerance

    @property
    def error(self) -> Fraction:
        """The relative error that the module is held to."""
        error = Fraction(self.bound.error)
        return error if self.bound.holds else max(error, self.tolerance)


@dataclass(frozen=True)
class OfLargest(WithinBound, _InFloats):
    reaches_outputs: bool = True
    """Whether `convert` or `apply` multiplies by these entries, and so has their errors."""
    of_convert: Bound | None = None
    """That on each column, where `convert` has a scheme of its own and uses no entries."""

    @property
    def output_error(self) -> Fraction:
        """The relative error of the columns in any product."""
        return max(self.error, Fraction(self.of_convert.error if self.of_convert else 0))

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return self.error, "of the line's largest entry"

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        return self.error * largest

    def from_entries(self, used: Weighted) -> Fraction:
        if not self.reaches_outputs:
            return _ZERO
        return self.output_error * sum(largest * abs(x) for largest, x in used)


@dataclass(frozen=True)
class OfScale(WithinBound):
    @property
    def allowance(self) -> tuple[Fraction, str]:
        return self.error, "of the column's scale"

    @property
    def of_arrays(self) -> Promise:
        return self

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        return self.error * max(largest, self.format.floor)

    def from_entries(self, used: Weighted) -> Fraction:
        return sum((self.entry_bound(x, scale) * abs(x) for scale, x in used), Fraction())


@dataclass(frozen=True)
class Quantised(Promise):
    format: FixedFormat
    fixed: FixedPoint

    @property
    def unit(self) -> Fraction:
        """The true value of the last place."""
        return self.format.epsilon * (1 << self.fixed.shift)

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return Fraction(1, 2), "LSB"

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        saturates = value / self.unit > self.format.one - 1
        return self.unit if saturates else self.unit / 2

    def output_bound(self, terms: Vector, size: int) -> Fraction:
        return self.fixed.error * self.unit


def _is_long(value: Fraction) -> bool:
    return value.denominator.bit_length() > 2 * PRECISION


def series_epsilons(degree: int, size: int) -> int:
    """The promise for a series: its error, in epsilons of sum(abs(coefficient) * sup|member|).

    A surface has more terms than its degree says, and they count instead.
    """
    return (max(degree + 1, size) + 2) ** 2
