"""The accuracy that a module promises, and whether a result keeps it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..derive.table import Table
from ..errors import VerificationError
from ..numeric import DOUBLE, FixedFormat, FloatFormat, Format, Vector, rough_text
from ..plan.module import Plan
from .calls import Call, Sample

Result = Sequence[Fraction | float]
_ZERO = Fraction(0)
_APPROXIMATION = 1 + Fraction(1, 2**40)
"""Slack for expected values that are close and not exact."""


@dataclass(frozen=True)
class Promise:
    format: Format | None = None
    """None for exact results."""
    allowed: Fraction = _ZERO
    """An entry's error, in the unit below."""
    unit: str = "ulp"
    relative: bool = False
    """Whether the unit is the largest entry of the line, and not the last place."""
    shift: int = 0
    output_error: Fraction = _ZERO
    """In fixed point, in units of the last place."""

    @staticmethod
    def of_python(plan: Plan) -> "Promise":
        return Promise(DOUBLE, Fraction(4)) if plan.irrational else Promise()

    @staticmethod
    def of_c(plan: Plan) -> "Promise":
        number_format, tolerance = plan.conversion.format, plan.conversion.tolerance
        if plan.fixed:
            return Promise(
                number_format, Fraction(1, 2), "LSB", False, plan.fixed.shift, plan.fixed.error
            )
        if isinstance(plan.evaluator, Table):
            return Promise(number_format, Fraction(1, 2))
        if tolerance is not None:
            return Promise(number_format, tolerance, "of the line's largest entry", True)
        return Promise(number_format, Fraction(4 if plan.irrational else 1))

    def entry_unit(self, value: Fraction, largest: Fraction) -> Fraction:
        if isinstance(self.format, FixedFormat):
            saturates = value / (1 << self.shift) > 1 - self.format.epsilon
            return self.format.epsilon * (1 << (self.shift + saturates))
        if self.relative:
            return largest
        return self.format.ulp(value) if self.format and value else _ZERO

    def outputs(self, sample: Sample, vector: Vector) -> Iterator[tuple[Fraction, Fraction]]:
        """Each output of `convert`, and how far it may be off."""
        used = [(sample.columns[j], x) for j, x in enumerate(vector) if x]
        spill = _ZERO
        if self.relative:
            spill = self.allowed * sum(max(map(abs, column)) * abs(x) for column, x in used)
        for i in range(sample.shape[0]):
            terms = [column[i] * x for column, x in used if column[i]]
            bound = _ZERO
            if isinstance(self.format, FixedFormat):
                bound = self.output_error * self.format.epsilon * 2**self.shift
            elif isinstance(self.format, FloatFormat):
                underflow = len(terms) * Fraction(2) ** (1 - self.format.max_exponent)
                rounding = (len(vector) + 2) * self.format.epsilon * sum(map(abs, terms))
                bound = rounding + spill + underflow
            yield sum(terms, _ZERO), bound


@dataclass
class Judge:
    promise: Promise
    worst_entry: Fraction = _ZERO
    """In the promise's unit."""
    worst_output: Fraction = _ZERO
    """As a share of the bound."""
    count: int = 0

    def __call__(self, call: Call, result: Result) -> None:
        if len(result) != call.length:
            raise VerificationError(f"{call} returned {len(result)} numbers, not {call.length}")
        if any(isinstance(value, float) and not math.isfinite(value) for value in result):
            raise VerificationError(f"{call} returned NaN or infinity")
        promise = self.promise
        if call.vectors:
            outputs = (pair for v in call.vectors for pair in promise.outputs(call.sample, v))
            for position, (value, bound) in enumerate(outputs):
                share = self._error(call, result, position, value, bound, Fraction(1))
                self.worst_output = max(self.worst_output, share)
            return
        for position, value, largest in self._entries(call, result):
            if result[position] == value:
                self.count += 1
                continue
            unit = promise.entry_unit(value, largest)
            error = self._error(call, result, position, value, unit, promise.allowed)
            self.worst_entry = max(self.worst_entry, error)

    def _entries(self, call: Call, result: Result) -> Iterator[tuple[int, Fraction, Fraction]]:
        """Positions in the result, their right values, and the largest entry of their line."""
        sample = call.sample
        if call.function == "row":
            known = {j: column[call.indices[0]] for j, column in sample.columns.items()}
            line = known.values() if sample.complete else [Fraction(v) for v in result]
            largest = max(abs(value) for value in line) if self.promise.relative else _ZERO
            yield from ((j, value, largest) for j, value in known.items())
            return
        for j in call.indices[-1:] or sample.columns:
            column = sample.columns[j]
            largest = max(map(abs, column)) if self.promise.relative else _ZERO
            if call.function == "entry":
                yield 0, column[call.indices[0]], largest
            else:
                start, stride = (j, sample.shape[1]) if call.function == "matrix" else (0, 1)
                yield from ((start + i * stride, value, largest) for i, value in enumerate(column))

    def _error(
        self,
        call: Call,
        result: Result,
        position: int,
        value: Fraction,
        unit: Fraction,
        allowed: Fraction,
    ) -> Fraction:
        self.count += 1
        found = Fraction(result[position])
        error = abs(found - value)
        if error > unit * allowed * _APPROXIMATION:
            raise VerificationError(
                f"{call} gives {_shown(found)} at position {position}, where the reference engine "
                f"has {_shown(value)}: off by {rough_text(error)}"
            )
        return error and error / unit

    def __str__(self) -> str:
        if self.promise.format is None:
            return f"exact ({self.count:,} values)"
        return (
            f"worst error {rough_text(self.worst_entry)} {self.promise.unit}, in convert "
            f"{rough_text(self.worst_output)} of its bound ({self.count:,} values)"
        )


def _shown(value: Fraction) -> str:
    if max(abs(value.numerator), value.denominator) < 10**12:
        return str(value)
    return repr(float(value)) if DOUBLE.is_normal(value) else rough_text(value)
