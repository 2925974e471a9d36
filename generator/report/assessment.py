"""What a user should know of a conversion that is right, and may still be of no use."""

from dataclasses import dataclass

from ..accuracy.amplification import amplification
from ..accuracy.fixed_point import FEWEST_BITS
from ..accuracy.promises import Quantised
from ..derive.alternatives import scaled_powers
from ..plan.module import Plan
from ..reference import Reference, reference_for
from ..spec.model.arguments import written
from . import conditioning, loss, noise


@dataclass(frozen=True)
class Assessment:
    amplification: str
    losses: list[tuple[str, str]]
    warnings: list[str]


def assess(plan: Plan, reference: Reference) -> Assessment:
    """The amplification, losses and warnings. With arguments, they are those of an example."""
    conversion, problem = plan.conversion, plan.conversion.problem
    found = _resolution(plan) | noise.warnings(problem, plan.operator)
    if plan.example:
        problem = problem.at(plan.example)
        reference = reference_for(problem)
    gain = amplification(problem, reference, problem.largest)
    if "conditioning" not in conversion.acknowledged:  # finding its remedy takes time
        text = conditioning.warning(problem, reference, gain, conversion.format, conversion.problem)
        found = {"conditioning": _at_example(plan, text) if text else ""} | found
    warnings = [
        f"{conversion.place}: {kind}: {text}"
        for kind, text in found.items()
        if text and kind not in conversion.acknowledged
    ]
    stated = conditioning.statement(gain, problem, problem.largest)
    losses = [(label, _at_example(plan, text)) for label, text in loss.facts(problem, reference)]
    return Assessment(_at_example(plan, stated), losses, [*conversion.warnings, *warnings])


def _at_example(plan: Plan, figure: str) -> str:
    """A figure that holds at the example values of the arguments, if there are any."""
    return f"at {written(plan.example)}: {figure}" if plan.example else figure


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
