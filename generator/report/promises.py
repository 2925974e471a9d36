"""What a header says of accuracy: the module's promise, and how it was checked."""

from collections.abc import Sequence
from fractions import Fraction

from ..accuracy import coverage
from ..accuracy.measuring.survey import MARGIN
from ..accuracy.promises import PRODUCT_ERROR, OfLargest, OfScale, Quantised, Ulps
from ..accuracy.proofs.in_range import InRange
from ..derive.evaluation.series import Horner, Patch, Polar, Series, WithDerivatives, region_of
from ..languages import Platform
from ..numeric import rough_text, short_text
from ..plan.entries import EntrySource, FromProduct, FromSteps, FromTable, FromWalks, Multiword
from ..plan.module import Evaluation, Module, Plan
from ..spec.model import Problem
from . import method

_IN_RANGE = {
    InRange.CLOSED_FORM: "proved from the closed form",
    InRange.BOUNDED_SUMS: "proved from bounds on the sums' terms and denominators",
    InRange.EVERY_ENTRY: "proved by computing every entry",
    InRange.SEARCHED: "checked by a search, and not proved",
}
_OF_CONVERT = f"Output i of convert is within {PRODUCT_ERROR}"


def accuracy(module: Module) -> str:
    match promise := module.promise:
        case Ulps():
            sentences = _of_ulps(promise), _why_ulps(module), _in_range(module), f"{_OF_CONVERT}."
            return " ".join(filter(None, sentences))
        case OfLargest():
            return _of_largest(promise, _in_range(module))
        case OfScale():
            return _of_scale(promise)
        case Quantised():
            return _of_fixed_point(promise, f"{module.conversion.name.upper()}_SHIFT")
    return "exact. convert() on floats rounds the exact result once."


def _of_ulps(promise: Ulps) -> str:
    if promise.ulps == Fraction(1, 2):
        return "every entry is correctly rounded, ties to even."
    return f"every entry is within {promise.ulps} ulp, and zero exactly where it is zero."


def _why_ulps(module: Module) -> str:
    if module.platform is Platform.EXACT:
        return "They are irrational, so all results are floats."
    entries = module.entries
    if isinstance(entries, FromWalks | FromSteps) and isinstance(entries.arithmetic, Multiword):
        return (
            f"Entries are computed in integers of up to {entries.arithmetic.words} 32-bit words, a "
            "bound that was proved for the whole range, and rounded once, so compiler flags "
            "cannot change them."
        )
    return ""


def _in_range(module: Module) -> str:
    if module.in_range is None:
        return ""
    return f"That none overflows or underflows was {_IN_RANGE[module.in_range]}."


def _of_largest(promise: OfLargest, in_range: str) -> str:
    measured, tolerance = promise.measured, rough_text(promise.tolerance)
    lines, spare = "every row and column", "fused multiply-add"
    if not measured.exhaustive:
        lines = "rows and columns in a search for the worst"
        spare = f"the others and for {spare}"
    bound = _OF_CONVERT
    if promise.reaches_outputs:
        bound += f" + {tolerance} * sum(abs(input[j]) * the largest entry of column j)"
    return (
        f"hardware floating point. An entry is within {tolerance} times the largest of the row "
        "or column asked for (of its column, for entry and matrix). The worst error measured "
        f"is {rough_text(measured.error)}, by simulating {lines}; a factor of "
        f"{measured.margin} or more is left for {spare}. {in_range} {bound}."
    )


def _of_scale(promise: OfScale) -> str:
    tolerance = rough_text(promise.tolerance)
    return (
        "floating point. Let s[j] be the largest of: the entries of column j, the values of "
        f"source member j on its own interval or pupil, and {rough_text(promise.format.floor)} "
        f"for underflow. An entry is within {tolerance} * s[j], and an output of convert "
        f"within {tolerance} * sum(s[j] * abs(input[j])). The worst error measured is "
        f"{rough_text(promise.measured)}, by simulating this code at {promise.points} points of "
        f"the ranges; a factor of {MARGIN} or more is left for the others and for fused "
        "multiply-add, but none for flags that reorder sums."
    )


def _of_fixed_point(promise: Quantised, macro: str) -> str:
    return (
        f"data are {promise.format.name} fractions in [-1, 1). An output or an entry times "
        f"2^{promise.fixed.shift} ({macro}) is the true value. Sums are exact and cannot wrap; "
        "results round to nearest and saturate. For any input an output is within "
        f"{short_text(promise.fixed.error)} units of the last place: half a unit, plus the "
        "rounding errors of the worst row of the table."
    )


def evaluation(found: Sequence[Evaluation]) -> str:
    """How the sides' series are evaluated, and how accurately."""
    sides = [each.series for each in found]
    methods = "; ".join(f"the {side.side} by {method.of_series(side)}" for side in sides)
    regions = {side.side: _region(side) for side in sides}
    where = " and ".join(f"{region} for the {side}" for side, region in regions.items())
    if len(set(regions.values())) == 1:
        where = _region(sides[0])
    return (
        f"{methods}. In floating point a value is within (size + 2)^2 * epsilon * "
        f"sum(abs(coefficient) * sup|member|) {where}, and likewise a derivative, barring overflow "
        "and underflow. The worst error measured is "
        f"{rough_text(max(each.error for each in found))} of that."
    )


def _region(series: Series) -> str:
    """Where the bound on a series' evaluation holds."""
    match series:
        case Polar():
            return "on the pupil"
        case Horner():
            return "on any square about the origin"
        case WithDerivatives() if series.problem.arguments:
            return "on the interval that the arguments give"
        case WithDerivatives():
            return f"on {_interval(series.scheme.space.interval or ())}"
        case Patch() if series.problem.arguments:
            return "on the patch that the arguments give"
    return "on " + " x ".join(map(_interval, region_of(series.surface)))


def _interval(ends: Sequence[Fraction]) -> str:
    return f"[{', '.join(map(short_text, ends))}]"


def checked(plan: Plan, entries: EntrySource) -> str:
    """What `generate` compared with the reference engine."""
    if isinstance(entries, FromTable) and not plan.operator.derived:
        return (
            "the reference engine solved for this table, so the check is that both sides of "
            "each column agree at a rational point. `polybasis verify` runs this very file "
            "against that engine."
        )
    arithmetic, extent = "exact arithmetic", _extent(plan.conversion.problem)
    if isinstance(entries, FromProduct):
        extent = "at the corners of the ranges, near bad values and at scattered points"
        if entries.product.floating:
            arithmetic = "double"
    return (
        f"in {arithmetic} against an independent reference engine, {extent}. "
        "`polybasis verify` runs this very file against it."
    )


def _extent(problem: Problem) -> str:
    largest, low = problem.largest, coverage.small_degree(problem)
    if problem.runtime and largest.n > low:
        return f"at every entry up to n = {low} and a fixed sample up to n = {largest.n}"
    whole = len(coverage.columns(problem, largest)) == problem.shape(largest)[1]
    return "at every entry" if whole else "at a fixed sample of columns"
