"""What a header says of accuracy: the module's promise, and how it was checked."""

from collections.abc import Sequence
from fractions import Fraction

from ..accuracy import coverage
from ..accuracy.bounds.bound import Bound, Known
from ..accuracy.bounds.series import highest_order
from ..accuracy.promises import PRODUCT_ERROR, OfLargest, OfScale, Quantised, Ulps, WithinBound
from ..accuracy.proofs.in_range import InRange
from ..derive.evaluation.regions import Disc
from ..derive.evaluation.series import Horner, Patch, Polar, Series, WithDerivatives, region_of
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, rough_text, rounded_up, short_text
from ..plan.closed_form import ClosedForm
from ..plan.entries import FromProduct, FromSteps, FromTable, FromWalks, Int64, Multiword
from ..plan.module import Evaluation, Module, Plan
from ..spec.model import Problem
from ..spec.model.arguments import written
from ..spec.model.functions import OF_ENTRIES
from ..text import plus
from . import conventions, method

_IN_RANGE = {
    InRange.CLOSED_FORM: "proved from the closed form",
    InRange.BOUNDED_SUMS: "proved from bounds on the sums' terms and denominators",
    InRange.EVERY_ENTRY: "proved by computing every entry",
    InRange.SEARCHED: "checked by a search, and not proved",
}
_FLAGS = "This allows for fused multiply-add, but not for flags that reorder sums."


def accuracy(module: Module) -> str:
    return " ".join(filter(None, (_of_promise(module), _of_arrays(module))))


def _of_arrays(module: Module) -> str:
    """What holds where `convert_array` is given a value of an argument for each vector."""
    entries = module.entries
    if not isinstance(entries, FromProduct) or not module.has("convert_array"):
        return ""
    subject = "With a value of an argument for each vector, convert_array()"
    if (promise := entries.in_floats) is None:
        return f"{subject} is convert(), since no quicker scheme keeps the tolerance."
    bound = f"{subject} is within {rough_text(promise.error)} * sum(s[j] * abs(input[j]))"
    if promise is module.promise:
        return f"{bound}."
    return f"{bound}, in floating point. {_scale(module, promise)} {_known_over_arguments(promise)}"


def _of_promise(module: Module) -> str:
    match promise := module.promise:
        case Ulps() | OfLargest() if (
            isinstance(module.top_kernel, ClosedForm) and not module.reads_entries
        ):
            return f"proved from the closed form. {_of_output(module)}"
        case Ulps() if module.platform is Platform.MACHINE and not module.reads_entries:
            return f"proved by counting the roundings. {_of_output(module)}"
        case Ulps():
            sentences = _of_ulps(promise), _why_ulps(module), _in_range(module), _of_output(module)
            return " ".join(filter(None, sentences))
        case OfLargest():
            return _of_largest(module, promise)
        case OfScale():
            return _of_scale(module, promise)
        case Quantised():
            return _of_fixed_point(promise, f"{module.conversion.name.upper()}_SHIFT")
    if module.converts:
        return f"exact. {module.product}() on floats rounds the exact result once."
    if module.has(*OF_ENTRIES):
        return "exact."
    return f"entries are exact until they are rounded to floats. {_of_output(module)}"


def _products(module: Module) -> str:
    """The functions that multiply by the matrix, as far as a sentence need name them."""
    names = [module.product or "", *(["apply"] if module.has("apply") else [])]
    return " or ".join(dict.fromkeys(names))


def _of_output(module: Module, more: str = "") -> str:
    """The bound on a product. Empty if the module forms none."""
    if not module.product:
        return ""
    number_format = module.format if module.platform is Platform.MACHINE else DOUBLE
    assert isinstance(number_format, FloatFormat)
    return (
        f"Output i of {_products(module)} is within {PRODUCT_ERROR}{more}, where size is the "
        f"length of the input and epsilon is 2^{1 - number_format.precision}."
    )


def _of_ulps(promise: Ulps) -> str:
    if promise.ulps == Fraction(1, 2):
        return "every entry is correctly rounded, ties to even."
    return f"every entry is within {promise.ulps} ulp, and zero exactly where it is zero."


def _why_ulps(module: Module) -> str:
    if module.platform is Platform.EXACT:
        return "They are irrational, so all results are floats."
    entries = module.entries
    if isinstance(entries, FromWalks) and isinstance(entries.arithmetic, Int64):
        return (
            "Entries are computed in 64-bit integers, which a run of the whole range proved wide "
            "enough, and rounded once, so compiler flags cannot change them."
        )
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


def _of_largest(module: Module, promise: OfLargest) -> str:
    error, more, line = rough_text(promise.error), "", "its column"
    if promise.reaches_outputs:
        factor = rough_text(promise.output_error)
        more = f" + {factor} * sum(abs(input[j]) * the largest entry of column j)"
    if module.has("row"):
        line = "its column (of its row, where a row is asked for)"
    sentences = [
        f"hardware floating point. An entry is within {error} times the largest of {line}.",
        _tolerance(promise),
        _known(promise.bound, "every row and column", "the rows and columns were searched"),
        _FLAGS,
        _in_range(module),
        _of_output(module, more),
    ]
    if promise.of_convert:
        sentences.append(_known(promise.of_convert, "that too", "the degrees were searched"))
    return " ".join(filter(None, sentences))


def _of_scale(module: Module, promise: OfScale) -> str:
    if not promise.bound.holds:
        return f"floating point. {_no_bound(module.problem, promise.bound)}"
    error, bounds = rough_text(promise.error), []
    if module.has(*OF_ENTRIES):
        bounds.append(f"An entry is within {error} * s[j].")
    if module.product:
        bounds.append(
            f"An output of {_products(module)} is within {error} * sum(s[j] * abs(input[j]))."
        )
    sentences = [
        f"floating point. {_scale(module, promise)}",
        *bounds,
        _tolerance(promise),
        _known_over_arguments(promise),
        _FLAGS,
    ]
    if isinstance(module.entries, FromProduct) and module.entries.product.floating:
        sentences.append("The library's sine is taken to be within 1 ulp.")
    return " ".join(sentences)


def _scale(module: Module, promise: OfScale) -> str:
    member = conventions.taken(module.problem, "source member j")
    return (
        f"Let s[j] be the largest of: the entries of column j, the values of {member} on "
        f"its own interval or pupil, and {rough_text(promise.format.floor)} for underflow."
    )


def _known_over_arguments(promise: OfScale) -> str:
    return _known(promise.bound, "all values of the arguments", "the arguments were searched")


def _tolerance(promise: WithinBound) -> str:
    verb = "keeps" if promise.is_kept else "misses"
    return f"That {verb} the tolerance, {rough_text(promise.tolerance)}."


def _known(bound: Bound, everything: str, searched: str) -> str:
    """How a bound is known to hold."""
    match bound.known:
        case Known.PROVED:
            return f"The bound is proved for {everything}."
        case Known.EVERY_CASE:
            return f"The roundings are bounded to first order, in {everything}."
    return f"The roundings are bounded to first order, and {searched} for the worst."


def _no_bound(problem: Problem, bound: Bound) -> str:
    return f"There is no bound on the error: no digit is sure{near(problem, bound)}."


def near(problem: Problem, bound: Bound) -> str:
    """Where the error can be largest, to follow a statement. Empty without arguments."""
    values = {a.name: Fraction(v) for a, v in zip(problem.arguments, bound.place, strict=False)}
    return f" near {written(values, rough=True)}" if values else ""


def _of_fixed_point(promise: Quantised, macro: str) -> str:
    return (
        f"data are {promise.format.name} fractions in [-1, 1). An output or an entry times "
        f"2^{promise.fixed.shift} ({macro}) is the true value. Sums are exact and cannot wrap; "
        "results round to nearest and saturate. For any input an output is within "
        f"{short_text(promise.fixed.error)} units of the last place: half a unit, plus the "
        "rounding errors of the worst row of the table."
    )


def evaluation(module: Module) -> str:
    """How the sides' series are evaluated, and how accurately."""
    found = module.evaluations
    methods = "; ".join(f"the {e.series.side} by {method.of_series(e.series)}" for e in found)
    weight = "Let W be sum(abs(coefficient) * sup|member|)"
    if any(isinstance(e.series.region, Disc) and e.series.region.turns for e in found):
        slopes = "for a slope, the same with each member's steeper slope"
    else:
        slopes = "for a derivative, the same with the members' derivatives"
    if any(each.bounds.keys() != {"value"} for each in found):
        weight += f", and {slopes}"
    bounds = " ".join(_of_series(each, len(found) > 1) for each in found)
    return (
        f"{methods}. {weight}. {bounds} That is in floating point, with or without "
        "fused multiply-add, and barring overflow and underflow."
    )


def _of_series(evaluation: Evaluation, name_side: bool) -> str:
    series, sentences = evaluation.series, []
    owner = f" of the {series.side}" if name_side else ""
    searched = "the arguments and points" if series.problem.arguments else "the points"
    for name, bound in evaluation.bounds.items():
        noun = "value" if name == "value" else "derivative"
        if not bound.holds:
            sentences.append(f"a {noun}{owner} has no bound{near(series.problem, bound)}")
            continue
        known = f"roundings bounded to first order, {searched} searched"
        if noun == "derivative" and isinstance(series, WithDerivatives):
            largest = series.sampled_windows[0]
            if (order := highest_order(series, largest)) < largest.n:
                known += f", up to order {order}"
        known = "proved" if bound.known is Known.PROVED else known
        sentences.append(f"a {noun}{owner} is within {series_error(evaluation, bound)} ({known})")
        owner = ""
    region = _region(series)
    return f"{region[0].upper()}{region[1:]}, {', and '.join(sentences)}."


def series_error(evaluation: Evaluation, bound: Bound) -> str:
    """A series' bound as a formula in W."""
    if evaluation.series.problem.runtime:
        degree = plus("n", 3 + evaluation.series.shift)
        return f"{rough_text(bound.error)} * ({degree})^2 * epsilon * W"
    epsilons = evaluation.promised_epsilons(evaluation.series.windows[0])
    return f"{rough_text(rounded_up(Fraction(bound.error) * epsilons))} * epsilon * W"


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


def checked(plan: Plan, module: Module) -> str:
    """What `generate` compared with the reference engine."""
    entries = module.entries
    if module.fitting:
        return (
            "against an independent reference engine's exact least squares, with weights, lost "
            "samples and half the region. `polybasis verify` runs this very file against it."
        )
    if not module.uses_matrix:
        return (
            "against an independent reference engine, at points near the worst and scattered ones. "
            "`polybasis verify` runs this very file against it."
        )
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
