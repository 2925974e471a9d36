"""The accuracy that a module promises: its header states it, and its tests hold it to it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..numeric import DOUBLE, FixedFormat, FloatFormat, Vector, rough_text, short_text
from .measuring.lines import Measured
from .measuring.survey import MARGIN

_ZERO = Fraction(0)
PRODUCT_ERROR = "(size + 2) * epsilon * sum(abs(M[i][j] * input[j]))"
"""Of an output in floating point."""
Weighted = list[tuple[Fraction, Fraction]]
"""The scales of columns, each with its input."""


class Promise(ABC):
    in_floats = True
    """Whether even exact inputs give rounded results."""

    @property
    @abstractmethod
    def statement(self) -> str:
        """For the header."""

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

    def spill(self, used: Weighted) -> Fraction:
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
        spill = self.spill([(scale(j), x) for j, x in enumerate(vector) if x])
        for i in range(rows):
            terms = [column[i] * x for column, x in used if column[i]]
            yield sum(terms, _ZERO), self.output_bound(terms, len(vector)) + spill


@dataclass(frozen=True)
class Exactly(Promise):
    in_floats = False

    @property
    def statement(self) -> str:
        return "exact. convert() on floats rounds the exact result once."


@dataclass(frozen=True)
class _InFloats(Promise):
    format: FloatFormat
    in_range: str = field(default="", kw_only=True)
    """How it is known that the entries lie in the type's normal range."""

    def output_bound(self, terms: Vector, size: int) -> Fraction:
        underflow = len(terms) * Fraction(2) ** (1 - self.format.max_exponent)
        return (size + 2) * self.format.epsilon * sum(map(abs, terms)) + underflow

    @property
    def _of_convert(self) -> str:
        return f"Output i of convert is within {PRODUCT_ERROR}"


@dataclass(frozen=True)
class Ulps(_InFloats):
    ulps: Fraction
    """One half means correctly rounded."""
    because: str = ""

    @property
    def statement(self) -> str:
        entries = f"within {self.ulps} ulp, and zero exactly where it is zero"
        if self.ulps == Fraction(1, 2):
            entries = "correctly rounded, ties to even"
        return f"every entry is {entries}. {self.because} {self.in_range} {self._of_convert}."

    def rounded(self, value: Fraction) -> Fraction | None:
        return Fraction(self.format.round(value)) if self.ulps == Fraction(1, 2) else None

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return self.ulps, "ulp"

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        return value and self.ulps * self.format.ulp(value)


@dataclass(frozen=True)
class OfLargest(_InFloats):
    tolerance: Fraction
    measured: Measured
    spills: bool = True
    """Whether `convert` uses these entries too."""

    @property
    def statement(self) -> str:
        lines, spare = "every row and column", "fused multiply-add"
        if not self.measured.exhaustive:
            lines = "rows and columns in a search for the worst"
            spare = f"the others and for {spare}"
        tolerance = rough_text(self.tolerance)
        spill = f" + {tolerance} * sum(abs(input[j]) * the largest entry of column j)" * self.spills
        return (
            f"hardware floating point. An entry is within {tolerance} times the largest of the row "
            "or column asked for (of its column, for entry and matrix). The worst error measured "
            f"is {rough_text(self.measured.error)}, by simulating {lines}; a factor of "
            f"{self.measured.margin} or more is left for {spare}. {self.in_range} "
            f"{self._of_convert}{spill}."
        )

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return self.tolerance, "of the line's largest entry"

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        return self.tolerance * largest

    def spill(self, used: Weighted) -> Fraction:
        if not self.spills:
            return _ZERO
        return self.tolerance * sum(largest * abs(x) for largest, x in used)


@dataclass(frozen=True)
class OfScale(Promise):
    format: FloatFormat
    tolerance: Fraction
    measured: Fraction
    points: int

    @property
    def statement(self) -> str:
        tolerance = rough_text(self.tolerance)
        return (
            "floating point. Let s[j] be the largest of: the entries of column j, the values of "
            f"source member j on its own interval or pupil, and {rough_text(self.format.floor)} "
            f"for underflow. An entry is within {tolerance} * s[j], and an output of convert "
            f"within {tolerance} * sum(s[j] * abs(input[j])). The worst error measured is "
            f"{rough_text(self.measured)}, by simulating this code at {self.points} points of the "
            f"ranges; a factor of {MARGIN} or more is left for the others and for fused "
            "multiply-add, but none for flags that reorder sums."
        )

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return self.tolerance, "of the column's scale"

    @property
    def of_arrays(self) -> Promise:
        return self

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        return self.tolerance * max(largest, self.format.floor)

    def spill(self, used: Weighted) -> Fraction:
        return sum((self.entry_bound(x, scale) * abs(x) for scale, x in used), Fraction())


@dataclass(frozen=True)
class Quantised(Promise):
    format: FixedFormat
    shift: int
    macro: str
    error: Fraction
    """Of an output, in units of the last place."""

    @property
    def statement(self) -> str:
        return (
            f"data are {self.format.name} fractions in [-1, 1). An output or an entry times "
            f"2^{self.shift} ({self.macro}) is the true value. Sums are exact and cannot wrap; "
            "results round to nearest and saturate. For any input an output is within "
            f"{short_text(self.error)} units of the last place: half a unit, plus the rounding "
            "errors of the worst row of the table."
        )

    @property
    def unit(self) -> Fraction:
        """The true value of the last place."""
        return self.format.epsilon * (1 << self.shift)

    @property
    def allowance(self) -> tuple[Fraction, str]:
        return Fraction(1, 2), "LSB"

    def entry_bound(self, value: Fraction, largest: Fraction) -> Fraction:
        saturates = value / self.unit > self.format.one - 1
        return self.unit if saturates else self.unit / 2

    def output_bound(self, terms: Vector, size: int) -> Fraction:
        return self.error * self.unit


def in_fractions(irrational: bool) -> Promise:
    """Of a module that computes exactly, from constants that may be close approximations."""
    floats = Ulps(DOUBLE, Fraction(1), "They are irrational, so all results are floats.")
    return floats if irrational else Exactly()


class OfSeries:
    """Of the functions that evaluate a series in floating point."""

    @staticmethod
    def statement(where: str) -> str:
        return (
            "In floating point a value is within (size + 2)^2 * epsilon * sum(abs(coefficient) * "
            f"sup|member|) {where}, and likewise a derivative, barring overflow and underflow."
        )

    @staticmethod
    def bound(size: int, weight: Fraction, number_format: FloatFormat) -> Fraction:
        """The weight is that sum."""
        underflow = Fraction(2) ** (1 - number_format.max_exponent) if weight else 0
        return (size + 2) ** 2 * (number_format.epsilon * weight + underflow)
