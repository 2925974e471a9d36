"""What a user should know of a conversion that is right, and may still be of no use."""

from dataclasses import dataclass
from fractions import Fraction

from ..accuracy.amplification import amplification, condition
from ..accuracy.fixed_point import FEWEST_BITS
from ..accuracy.over_ranges import OverRanges, Worst
from ..accuracy.promises import Quantised
from ..derive.alternatives import has_moving_target, scaled_powers
from ..plan.module import Plan
from ..reference import Reference, reference_for
from ..spec.model import Conversion, Problem
from ..spec.model.arguments import written
from ..verify.fits import FitTrial
from . import conditioning, fits, inaccuracy, loss, noise


@dataclass(frozen=True)
class Assessment:
    amplification: str
    losses: list[tuple[str, str]]
    warnings: list[str]
    fit_condition: Fraction | None = None
    """That of a fit at run time to points that are well spread, unless it has no digit."""


def assess(plan: Plan, reference: Reference) -> Assessment:
    """The amplification, losses and warnings. With arguments, they are the worst in the ranges."""
    conversion, problem = plan.conversion, plan.conversion.problem
    if problem.open_points:
        return _of_fit(plan)
    if plan.survey and problem.arguments:
        ranges = OverRanges(plan.survey)
        stated, judged = _over_ranges(plan, ranges)
        losses = loss.facts_over(ranges)
    else:
        gain = amplification(problem, reference, problem.largest)
        stated = conditioning.statement(gain, problem, problem.largest, condition(problem))
        losses, judged = loss.facts(problem, reference), Worst(gain, {}) if gain else None
    found, converts = inaccuracy.warnings(plan), plan.uses_matrix
    if converts:
        found |= _resolution(plan) | noise.warnings(problem, plan.operator)
    if converts and judged and "conditioning" not in conversion.acknowledged:  # its remedy is slow
        found = {"conditioning": _conditioning(plan, reference, judged)} | found
    return Assessment(stated, losses, _warnings(conversion, found))


def _of_fit(plan: Plan) -> Assessment:
    module, found, figure = plan.modules[-1], inaccuracy.warnings(plan), None
    if module.fitting:
        trial = FitTrial(module)
        figure = trial.usual_condition()
        found["conditioning"] = fits.warning(trial, figure)
    return Assessment("", [], _warnings(plan.conversion, found), figure)


def _warnings(conversion: Conversion, found: dict[str, str]) -> list[str]:
    """Those of reading the spec, and these by their kind, less what is acknowledged."""
    own = (
        f"{conversion.place}: {kind}: {text}"
        for kind, text in found.items()
        if text and kind not in conversion.acknowledged
    )
    return [*conversion.warnings, *own]


def _over_ranges(plan: Plan, ranges: OverRanges) -> tuple[str, Worst | None]:
    """The header's text on the amplification, and the figure that the warning goes by."""
    problem, window = plan.conversion.problem, plan.conversion.problem.largest

    def gain(fixed: Problem, reference: Reference, on_target: bool = False) -> Fraction | None:
        return amplification(fixed, reference, window, on_target)

    worst = judged = ranges.worst(gain)
    own = None
    if worst and has_moving_target(problem):
        own = ranges.worst(lambda fixed, reference: gain(fixed, reference, on_target=True))
    if own and not own.unbounded and own.value <= conditioning.limit(plan.conversion.format):
        # A target that can shrink is sure to magnify somewhere, but only outside itself.
        example = problem.at(plan.example)
        judged = Worst(gain(example, reference_for(example)) or Fraction(), plan.example)
    inputs = ranges.worst(lambda fixed, _: (found := condition(fixed)) and found.value)
    example_condition = condition(problem.at(plan.example))
    stated = conditioning.statement_over(worst, own, inputs, example_condition, problem)
    return stated, judged


def _conditioning(plan: Plan, reference: Reference, judged: Worst) -> str:
    declared = problem = plan.conversion.problem
    if judged.value <= conditioning.limit(plan.conversion.format):
        return ""
    if judged.values:
        problem = declared.at(judged.values)
        reference = reference_for(problem)
    text = conditioning.warning(problem, reference, judged.value, plan.conversion.format, declared)
    return f"at {written(judged.values, rough=True)}: {text}" if judged.values else text or ""


def _resolution(plan: Plan) -> dict[str, str]:
    """The warning, by its kind, for a fixed-point table that loses an input or an output."""
    if not isinstance(promise := plan.modules[-1].promise, Quantised):
        return {}
    fixed, faults = promise.fixed, []
    if fixed.dead:
        faults.append(f"output {', '.join(map(str, fixed.dead))} can never be nonzero")
    if fixed.faint:
        inputs = ", ".join(map(str, fixed.faint))
        faults.append(f"under {FEWEST_BITS} bits are left of input {inputs} at full scale")
    if not faults:
        return {}
    remedy = "a lower degree or a wider type" if promise.format.bits < 32 else "a lower degree"
    text = (
        f"scaled by 2^-{fixed.shift}, {' and '.join(faults)} in {promise.format.name}. Use "
        f"{scaled_powers(plan.conversion.problem) or remedy}; or set `acknowledge: [resolution]`"
    )
    return {"resolution": text}
