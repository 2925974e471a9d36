"""A proved bound on the error of one piece of a built-in polynomial, in floats or in integers.

Horner's rule and Clenshaw's recurrence are linear in the coefficients. So whatever step k rounds
away, d[k], acts exactly as if it had been added to coefficient k, and the result is off by

    sum(d[k] * member[k](t))

with no terms of higher order. To bound d[k] takes only the sizes of the values in step k. Each is
a known polynomial in t, plus what the earlier steps have added to it.

`bounds/` follows any code in balls, but those grow with each step of Clenshaw's recurrence, and
hold no integers. This holds at every degree, for the order of operations in `lower/recurrence/`.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq_poly

from ...derive.curves.intermediates import CENTRED
from ...derive.evaluation.piecewise import T_BITS, PieceScheme
from ...numeric import FloatFormat, binary_exponent, to_flint, to_fraction
from ...reference.families import substitute
from ...reference.fits import upper_bounds
from ...spec.evaluate import X
from ...spec.model import Affine, Interval

_ZERO = Fraction()
_HULL_BITS = 12


@dataclass(frozen=True)
class FloatSteps:
    """The roundings of a floating-point type. A fused multiply-add only leaves one out."""

    format: FloatFormat

    of_result = _ZERO
    """The last sum is the result."""

    @property
    def largest(self) -> Fraction:
        return self.format.largest

    def stored(self, value: Fraction) -> Fraction:
        return self.format.nearest(value)

    def of_sum(self, size: Fraction) -> Fraction:
        """The most that rounding takes from a sum of up to this size."""
        return self.format.ulp(size) / 2 if size else _ZERO

    def of_product(self, size: Fraction, factor: int = 1) -> Fraction:
        """Likewise for a product, of which `factor` is an exact part."""
        return self.of_sum(size)

    def of_square(self, size: Fraction) -> Fraction:
        return self.of_sum(size)

    def of_variable(self, scheme: PieceScheme, ends: Interval) -> Fraction:
        """The most by which t is off."""
        reach = max(abs(end - scheme.centre) for end in ends)
        error = _ZERO if self._is_exact(scheme.centre, ends, reach) else self.of_sum(reach)
        if scheme.scale != Fraction(2) ** binary_exponent(scheme.scale):
            return scheme.scale * error + self.of_product(scheme.scale * (reach + error))
        underflow = self.format.floor * self.format.epsilon**2 / 2
        return scheme.scale * error + (underflow if scheme.scale < 1 else 0)

    def _is_exact(self, centre: Fraction, ends: Interval, reach: Fraction) -> bool:
        """Whether x - centre has room for the last bit of both, as in Sterbenz's lemma."""
        if not centre or ends[0] * ends[1] <= 0:
            return not centre
        last_bit = self.format.ulp(min(abs(centre), *map(abs, ends)))
        return reach <= 2 * last_bit / self.format.epsilon


@dataclass(frozen=True)
class IntegerSteps:
    """The roundings of sums in fixed point, in units of the output. Only products round."""

    bits: int
    fraction_bits: int

    @property
    def unit(self) -> Fraction:
        return Fraction(1, 2**self.fraction_bits)

    @property
    def largest(self) -> Fraction:
        """A wide sum leaves a bit free, since its product is formed in two parts."""
        return ((1 << min(self.bits - 1, 62)) - 1) * self.unit

    def stored(self, value: Fraction) -> Fraction:
        return round(value / self.unit) * self.unit

    def of_sum(self, size: Fraction) -> Fraction:
        return _ZERO

    def of_product(self, size: Fraction, factor: int = 1) -> Fraction:
        return factor * self.unit / 2 if size else _ZERO

    def of_square(self, size: Fraction) -> Fraction:
        return Fraction(1, 2 ** (T_BITS + 1))

    def of_variable(self, scheme: PieceScheme, ends: Interval) -> Fraction:
        return _ZERO

    @property
    def of_result(self) -> Fraction:
        """The rounding to a whole output."""
        return Fraction(1, 2) if self.fraction_bits else _ZERO


StepRounding = FloatSteps | IntegerSteps


class BoundedStep(NamedTuple):
    """Step k, which forms the sum s[k]."""

    size: Fraction
    """A bound on all its values, as the code computes them."""
    rounding: Fraction
    """A bound on d[k]."""
    gain: Fraction
    """A bound on member k, which is what d[k] counts for in the result."""


@dataclass(frozen=True)
class ErrorBudget:
    """Bounds on each part of a piece's error, which add up to a bound on the whole."""

    dropped: Fraction
    constants: Fraction
    variable: Fraction
    operations: Fraction
    result: Fraction
    steps: list[BoundedStep] = field(repr=False)
    peak: Fraction
    """A bound on every value on the way. The others hold only if the type has room for it."""

    @property
    def total(self) -> Fraction:
        return self.dropped + self.constants + self.variable + self.operations + self.result


def budget_of(
    polynomial: fmpq_poly, scheme: PieceScheme, ends: Interval, rounding: StepRounding
) -> ErrorBudget:
    """How far the scheme's code can be from the polynomial, for any input between the ends."""
    exact_t = scheme.variable(ends[0]), scheme.variable(ends[1])
    t_error = rounding.of_variable(scheme, ends)
    if scheme.is_chebyshev:  # its scale is such that not even a rounded t leaves this
        computed_t = CENTRED
        assert CENTRED[0] <= exact_t[0] and exact_t[1] <= CENTRED[1]
    else:
        computed_t = _hull(exact_t[0] - t_error, exact_t[1] + t_error)
    reach = max(map(abs, computed_t))
    factor = reach if scheme.is_odd else 1

    stored = list(map(rounding.stored, scheme.coefficients))
    sums = _sums(stored, scheme.is_chebyshev)
    ideal = _in_t(scheme, _sums(list(scheme.coefficients), scheme.is_chebyshev)[0])
    real = _in_t(scheme, sums[0])
    variable = t_error * supremum(real.derivative(), computed_t)
    summed_on = computed_t
    if scheme.in_squares:
        square_error = rounding.of_square(reach**2)
        summed_on = _hull(_ZERO, reach**2 + square_error)
        variable += factor * square_error * supremum(sums[0].derivative(), summed_on)

    steps = _steps(stored, sums, scheme.is_chebyshev, summed_on, rounding)
    operations = factor * sum((step.rounding * step.gain for step in steps), _ZERO)
    sizes = [*map(abs, stored), *(step.size for step in steps)]
    if scheme.is_odd:
        operations += (last := rounding.of_product(reach * steps[0].size))
        sizes.append(reach * steps[0].size + last)
    return ErrorBudget(
        dropped=supremum(polynomial - substitute(ideal, scheme.variable), ends),
        constants=supremum(ideal - real, exact_t),
        variable=variable,
        operations=operations,
        result=rounding.of_result,
        steps=steps,
        peak=max(*sizes, *summed_on) if scheme.in_squares else max(sizes),
    )


def _weights(k: int, is_chebyshev: bool) -> tuple[int, int]:
    """The a and b of s[k] = c[k] - b s[k + 2] + a t s[k + 1]."""
    return (2 if k else 1, 1) if is_chebyshev else (1, 0)


def _sums(coefficients: list[Fraction], is_chebyshev: bool) -> list[fmpq_poly]:
    """Each s[k] in exact arithmetic, and two zeros after the last. s[0] is the series."""
    sums = [fmpq_poly()] * (len(coefficients) + 2)
    for k in reversed(range(len(coefficients))):
        a, b = _weights(k, is_chebyshev)
        sums[k] = to_flint(coefficients[k]) - b * sums[k + 2] + a * X * sums[k + 1]
    return sums


def _in_t(scheme: PieceScheme, series: fmpq_poly) -> fmpq_poly:
    if not scheme.in_squares:
        return series
    return series(X**2) * X if scheme.is_odd else series(X**2)


def _steps(
    coefficients: list[Fraction],
    sums: list[fmpq_poly],
    is_chebyshev: bool,
    interval: Interval,
    rounding: StepRounding,
) -> list[BoundedStep]:
    """The steps by k. The last only loads a coefficient."""
    last, reach = len(coefficients) - 1, max(map(abs, interval))
    lost = [_ZERO] * (last + 1)

    def drift(k: int) -> Fraction:
        """How far the computed s[k] can be from the exact one, by the roundings so far.

        d[k + m] reaches it times t^m, or times Chebyshev's U[m](t), which is at most m + 1.
        """
        gains = (m + 1 if is_chebyshev else reach**m for m in range(len(lost[k:])))
        return sum((d * gain for d, gain in zip(lost[k:], gains, strict=True)), _ZERO)

    sizes = {last: abs(coefficients[last])}
    for k in reversed(range(last)):
        a, b = _weights(k, is_chebyshev)
        product = supremum(a * X * sums[k + 1], interval) + a * reach * drift(k + 1)
        lost[k] = rounding.of_product(product, a)
        first = to_flint(coefficients[k]) - b * sums[k + 2]
        difference = supremum(first, interval) + b * drift(k + 2)
        if b and coefficients[k] and k + 2 <= last:
            lost[k] += rounding.of_sum(difference)
        total = supremum(sums[k], interval) + drift(k)
        if difference:
            lost[k] += rounding.of_sum(total)
        sizes[k] = max(product, difference, total) + lost[k]
    return [
        BoundedStep(sizes[k], lost[k], Fraction(1) if is_chebyshev else reach**k)
        for k in range(last + 1)
    ]


def _hull(low: Fraction, high: Fraction) -> Interval:
    """An interval a little wider, with short ends, on which polynomials are quick to bound."""
    unit = Fraction(2) ** (binary_exponent(high - low) - _HULL_BITS)
    return math.floor(low / unit) * unit, math.ceil(high / unit) * unit


def supremum(polynomial: fmpq_poly, interval: Interval) -> Fraction:
    """An upper bound of its magnitude there, which up to degree 64 is within 0.5%."""
    return upper_bounds([substitute(polynomial, Affine.between(CENTRED, interval))])[0]


def extremes(polynomial: fmpq_poly, interval: Interval) -> Interval:
    """Its least and its greatest value there, from enclosures of its derivative's roots."""
    own = substitute(polynomial, Affine.between(CENTRED, interval))
    values = [to_fraction(own(end)) for end in (-1, 1)]
    with ctx.workprec(64 + 4 * max(own.degree(), 0)):
        roots = own.derivative().complex_roots() if own.degree() > 1 else []
        for root, _ in roots:
            if root.imag.contains(0) and root.real.overlaps(arb(0, 1)):
                ball = arb_poly(own)(root.real)
                values += (to_fraction(end.fmpq()) for end in (ball.lower(), ball.upper()))
    return min(values), max(values)
