"""What a user should hear of a conversion that is right, and may still be of no use."""

from fractions import Fraction

from ..plan import sampled
from ..plan.module import Plan
from ..reference import Reference
from ..spec.model import Problem
from . import conditioning


def warnings(
    plan: Plan, problem: Problem, reference: Reference, amplification: Fraction | None
) -> list[str]:
    conversion, found = plan.conversion, plan.warnings | sampled.warnings(plan)
    if "conditioning" not in conversion.acknowledged:  # finding its remedy takes time
        text = conditioning.warning(problem, reference, amplification, conversion.format)
        found = {"conditioning": plan.at_example(text) if text else ""} | found
    return [
        *conversion.warnings,
        *(
            f"{conversion.place}: {kind}: {text}"
            for kind, text in found.items()
            if text and kind not in conversion.acknowledged
        ),
    ]
