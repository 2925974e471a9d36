"""For each piece of a built-in polynomial, the cheapest scheme whose proved error is allowed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flint import fmpq_poly

from .. import limits
from ..accuracy.proofs.piecewise import (
    ErrorBudget,
    FloatSteps,
    IntegerSteps,
    StepRounding,
    budget_of,
    extremes,
    supremum,
)
from ..derive.evaluation.piecewise import (
    T_BITS,
    PieceScheme,
    economised,
    float_schemes,
    has_parity,
    integer_schemes,
)
from ..errors import SpecError
from ..languages import Platform
from ..numeric import (
    DOUBLE,
    FloatFormat,
    IntegerFormat,
    binary_exponent,
    log10,
    rough_text,
    rounded_up,
    to_flint,
    typed_text,
)
from ..reference.families import substitute
from ..spec.model import Affine, GivenPiece, Interval, Piecewise, ValueFormat

_MARGIN = 1 + Fraction(1, 2**9)
"""Covers rounding twice, as with x87's excess precision, and the roundings of the bound itself."""
_EPSILONS, _OF_BEST = 8, Fraction(5, 4)
"""Without a tolerance, floating point may be off by so many epsilons of the largest value. Where no
scheme keeps that, it may be so many times as far off as the best."""
_NEGLIGIBLE = Fraction(1, 64)
"""Once less than this share of the tolerance is dropped, a higher degree is no help."""
_LEAST_ERROR = DOUBLE.floor * DOUBLE.epsilon
"""The least normal double. A literal below that could be read as less than it says."""
_ONE = Fraction(1)


@dataclass(frozen=True)
class ProvedScheme:
    scheme: PieceScheme
    rounding: StepRounding
    budget: ErrorBudget
    """In units of the output."""
    error: Fraction
    """The whole of it in the value's own units, rounded up to two digits."""


@dataclass(frozen=True)
class PlannedPiece:
    given: GivenPiece
    polynomial: fmpq_poly
    """Exact, in x."""
    ends: Interval
    """Its lowest and its highest input."""
    largest: Fraction
    """A close bound on its magnitude, in units of the output."""
    chosen: ProvedScheme
    passed_over: list[ProvedScheme]
    """The cheaper schemes, whose error is too large."""


@dataclass(frozen=True)
class PiecewiseModule:
    piecewise: Piecewise
    platform: Platform
    pieces: list[PlannedPiece]

    @property
    def format(self) -> ValueFormat:
        return self.piecewise.format_on(self.platform)

    @property
    def max_error(self) -> Fraction:
        return max(piece.chosen.error for piece in self.pieces)

    @property
    def example(self) -> Fraction:
        """A round input within the last piece."""
        low, high = self.pieces[-1].ends
        unit = Fraction(10) ** math.floor(log10((high - low) / 2))
        if isinstance(self.format, IntegerFormat):
            unit = max(unit, _ONE)
        return round((low + high) / 2 / unit) * unit


def piecewise_modules(
    piecewise: Piecewise, polynomials: list[fmpq_poly]
) -> dict[Platform, PiecewiseModule]:
    """`polynomials` are the pieces in powers of x.

    Python's arrays run the scheme that C has in double. Beside C in another type they drop nothing,
    so that they can serve as its reference.
    """
    for piece, polynomial in zip(piecewise.pieces, polynomials, strict=True):
        if any(max(abs(c.p), c.q) >= 10**limits.LITERAL_DIGITS for c in polynomial.coeffs()):
            raise piece.place.error(
                f"in powers of x, a coefficient has over {limits.LITERAL_DIGITS} digits, which is "
                "Python's limit on a literal; give the numbers and the basis fewer digits"
            )
    if all(language.platform is Platform.EXACT for language in piecewise.languages):
        return {Platform.EXACT: _module(piecewise, polynomials, Platform.EXACT)}
    in_c = _module(piecewise, polynomials, Platform.MACHINE)
    in_python = replace(in_c, platform=Platform.EXACT)
    if piecewise.format != DOUBLE:
        in_python = _module(replace(piecewise, tolerance=None), polynomials, Platform.EXACT)
        if in_python.max_error > (piecewise.tolerance or math.inf):  # where only dropping keeps it
            in_python = _module(piecewise, polynomials, Platform.EXACT)
    return {Platform.MACHINE: in_c, Platform.EXACT: in_python}


def _module(
    piecewise: Piecewise, polynomials: list[fmpq_poly], platform: Platform
) -> PiecewiseModule:
    number_format = piecewise.format_on(platform)
    choosers = [
        _PieceChooser(piecewise, number_format, given, polynomial)
        for given, polynomial in zip(piecewise.pieces, polynomials, strict=True)
    ]
    for chooser in choosers:
        chooser.check_inputs()
    # One table holds all pieces, so if any needs integer sums of 64 bits, all get them.
    for bits in (32, 64) if isinstance(number_format, IntegerFormat) else (number_format.bits,):
        pieces = [piece for chooser in choosers if (piece := chooser.choose(bits))]
        if len(pieces) == len(choosers):
            return PiecewiseModule(piecewise, platform, pieces)
    best = max(chooser.best(bits) for chooser in choosers)
    raise _refusal(piecewise, number_format, best, max(chooser.largest for chooser in choosers))


def operations(scheme: PieceScheme) -> tuple[int, int]:
    """The multiplications and the additions of one value."""
    products = scheme.last + sum((scheme.scale != 1, scheme.in_squares, scheme.is_odd))
    sums = scheme.last * (2 if scheme.is_chebyshev else 1) + (1 if scheme.centre else 0)
    return products, sums


@dataclass
class _PieceChooser:
    """Chooses the scheme of one piece, working in the units of the input and of the output."""

    piecewise: Piecewise
    format: ValueFormat
    given: GivenPiece
    exact: fmpq_poly

    @cached_property
    def _units(self) -> tuple[Fraction, Fraction]:
        if isinstance(self.format, IntegerFormat):
            return self.format.input_scale, self.format.output_scale
        return _ONE, _ONE

    @cached_property
    def _ends(self) -> Interval:
        return self.given.ends_in(self.format)

    @cached_property
    def _polynomial(self) -> fmpq_poly:
        return substitute(self.exact, Affine(self._units[0])) / to_flint(self._units[1])

    @cached_property
    def largest(self) -> Fraction:
        return supremum(self._polynomial, self._ends)

    def check_inputs(self) -> None:
        """Refuses an interval that the type cannot hold, or cannot resolve."""
        place, (low, high), name = self.given.interval_place, self._ends, self.format.name
        if isinstance(self.format, IntegerFormat):
            least = rounded_up(max(map(abs, self.given.interval)) / self.format.limits[1])
            fits = self.format.limits[0] <= low and high <= self.format.limits[1]
            too_wide = f"raise `c.input_scale` to {rough_text(least)} or more"
            too_narrow = "lower `c.input_scale`"
        else:
            fits = max(abs(low), abs(high)) <= self.format.largest
            too_wide = "scale x down"
            too_narrow = "measure x from a nearer origin"
        if not fits:
            reach = rough_text(max(abs(low), abs(high)))
            raise place.error(f"{name} cannot hold the input {reach}; {too_wide}")
        if low >= high:
            raise place.error(f"{name} has fewer than two inputs here; widen it, or {too_narrow}")
        if isinstance(self.format, FloatFormat):
            self._check_floats(self.format)
        else:
            self._check_integers(self.format, _ONE / 2)

    def _check_floats(self, number_format: FloatFormat) -> None:
        if self.largest and not number_format.is_normal(self.largest):
            wider = "use `c.type: double`, or " if DOUBLE.is_normal(self.largest) else ""
            raise self.given.place.error(
                f"the largest value is {rough_text(self.largest)}, which {number_format.name} "
                f"cannot hold; {wider}scale the coefficients"
            )

    def _check_integers(self, number_format: IntegerFormat, error: Fraction) -> None:
        """Refuses a piece whose output, off by up to `error` units, could leave the type."""
        least, most = number_format.limits
        if self.largest + error < most:
            return
        low, high = extremes(self._polynomial, self._ends)
        if math.ceil(low - error) < least or math.floor(high + error) > most:
            reach, unit = max(low, high, key=abs), number_format.output_scale
            enough = rounded_up((abs(reach) + error + 1) * unit / most)
            raise self.given.place.error(
                f"the value reaches {rough_text(reach * unit)}, which is {rough_text(reach)} units "
                f"of {typed_text(unit)}, and int32 cannot hold that; raise `c.output_scale` to "
                f"{rough_text(enough)} or more"
            )

    def choose(self, bits: int) -> PlannedPiece | None:
        """The piece with sums of so many bits. None if no scheme keeps the error allowed."""
        passed_over: list[ProvedScheme] = []
        for proved in self._proved(self._approximations, bits):
            if self._is_allowed(proved):
                return self._planned(proved, passed_over)
            passed_over.append(proved)
        if (
            passed_over
            and self.piecewise.tolerance is None
            and isinstance(self.format, FloatFormat)
        ):
            close = _OF_BEST * min(proved.error for proved in passed_over)
            at = next(k for k, proved in enumerate(passed_over) if proved.error <= close)
            return self._planned(passed_over[at], passed_over[:at])
        return None

    def _planned(self, chosen: ProvedScheme, passed_over: list[ProvedScheme]) -> PlannedPiece:
        if isinstance(self.format, IntegerFormat):
            self._check_integers(self.format, chosen.budget.total)
        return PlannedPiece(self.given, self.exact, self._ends, self.largest, chosen, passed_over)

    def best(self, bits: int) -> Fraction:
        """The least error that can be proved of the whole polynomial."""
        errors = [proved.error for proved in self._proved([self._polynomial], bits)]
        if not errors:
            raise self.given.place.error(
                f"the values fit {self.format.name}, but no scheme keeps its sums within range; "
                "scale the coefficients down, or split the interval into `pieces`"
            )
        return min(errors)

    def _is_allowed(self, proved: ProvedScheme) -> bool:
        if self.piecewise.tolerance is not None:
            return proved.error <= self.piecewise.tolerance
        if isinstance(self.format, IntegerFormat):
            return proved.error < self.format.output_scale
        return proved.error <= _EPSILONS * self.format.epsilon * self.largest

    @cached_property
    def _approximations(self) -> list[fmpq_poly]:
        """The polynomial, and with a tolerance its shortest Chebyshev sums that are within it."""
        tolerance = self.piecewise.tolerance
        return [self._polynomial, *(self._shorter(tolerance / self._units[1]) if tolerance else ())]

    def _shorter(self, allowed: Fraction) -> Iterator[fmpq_poly]:
        whole, intervals, reach = self._polynomial, [self._ends], max(map(abs, self._ends))
        # Only sums on a symmetric interval stay even or odd.
        if has_parity(whole) and self._ends != (-reach, reach):
            intervals.append((-reach, reach))
        for interval in intervals:
            for shorter in economised(whole, interval):
                dropped = supremum(whole - shorter, self._ends)
                if 0 < dropped <= allowed:
                    yield shorter
                if dropped <= _NEGLIGIBLE * allowed:
                    break

    def _proved(self, polynomials: Iterable[fmpq_poly], bits: int) -> Iterator[ProvedScheme]:
        """The schemes of these polynomials that cannot overflow, cheapest first."""
        schemes = dict.fromkeys(s for each in polynomials for s in self._schemes(each))
        for scheme in sorted(schemes, key=self._cost):
            rounding = self._rounding(scheme, bits)
            budget = budget_of(self._polynomial, scheme, self._ends, rounding)
            if budget.peak <= rounding.largest:
                error = budget.total * _MARGIN * self._units[1]
                error = rounded_up(max(error, _LEAST_ERROR)) if error else error
                yield ProvedScheme(scheme, rounding, budget, error)

    def _cost(self, scheme: PieceScheme) -> tuple[int, ...]:
        """An FPU takes any operation alike, while in integers it is the products that count."""
        counts = operations(scheme)
        return counts if isinstance(self.format, IntegerFormat) else (sum(counts),)

    def _rounding(self, scheme: PieceScheme, bits: int) -> StepRounding:
        """For integers, as many bits after the point as leave room for the largest sum."""
        if isinstance(self.format, FloatFormat):
            return FloatSteps(self.format)
        finest = IntegerSteps(bits, T_BITS)
        peak = _MARGIN * budget_of(self._polynomial, scheme, self._ends, finest).peak
        spare = binary_exponent(finest.largest / peak) if peak else 0
        return IntegerSteps(bits, max(T_BITS + min(spare, 0), 0))

    def _schemes(self, polynomial: fmpq_poly) -> Iterator[PieceScheme]:
        if isinstance(self.format, FloatFormat):
            return float_schemes(polynomial, self._ends, self.format)
        return integer_schemes(polynomial, self._ends)


def _refusal(
    piecewise: Piecewise, number_format: ValueFormat, best: Fraction, largest: Fraction
) -> SpecError:
    """`best` is the least error that was proved, and `largest` the largest output."""
    figure = rough_text(best)
    if piecewise.tolerance is None:
        return piecewise.place.error(
            f"the least error that can be proved is {figure}, which is not below one unit of the "
            f"output; set `tolerance: {figure}`, or raise `c.output_scale`"
        )
    other = ""
    if isinstance(number_format, IntegerFormat):
        largest *= number_format.output_scale
        if largest < piecewise.tolerance * number_format.limits[1]:  # a smaller unit has room
            other = ", or lower `c.output_scale` to the tolerance"
    if not other and number_format != DOUBLE and piecewise.tolerance > DOUBLE.epsilon * largest:
        other = ", or use `c.type: double`"
    return piecewise.tolerance_place.error(
        f"this cannot be met in {number_format.name}, where the least error that can be proved is "
        f"{figure}; set `tolerance: {figure}`{other}"
    )
