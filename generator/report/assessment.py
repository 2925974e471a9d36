"""What a user should know of a conversion that is right, and may still be of no use."""

from dataclasses import dataclass

from ..accuracy.amplification import amplification
from ..plan.module import Plan
from ..reference import Reference, reference_for
from . import conditioning, loss, noise


@dataclass(frozen=True)
class Assessment:
    amplification: str
    losses: list[tuple[str, str]]
    warnings: list[str]


def assess(plan: Plan, reference: Reference) -> Assessment:
    """With real arguments, the figures are those at one set of values."""
    conversion, problem = plan.conversion, plan.conversion.problem
    found = plan.warnings | noise.warnings(problem, plan.operator)
    if plan.example:
        problem = problem.at(plan.example)
        reference = reference_for(problem)
    gain = amplification(problem, reference, problem.largest)
    if "conditioning" not in conversion.acknowledged:  # finding its remedy takes time
        text = conditioning.warning(problem, reference, gain, conversion.format, conversion.problem)
        found = {"conditioning": plan.at_example(text) if text else ""} | found
    warnings = [
        f"{conversion.place}: {kind}: {text}"
        for kind, text in found.items()
        if text and kind not in conversion.acknowledged
    ]
    stated = conditioning.statement(gain, problem, problem.largest)
    return Assessment(stated, loss.facts(problem, reference), [*conversion.warnings, *warnings])
