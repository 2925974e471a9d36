"""The samples that a plan's modules are judged by."""

from ..plan.module import Plan
from ..plan.moved import Moved
from ..reference import Reference
from .moving import samples_of
from .samples import Sample, samples


def known_of(plan: Plan, reference: Reference) -> list[Sample]:
    """Values of real arguments are numbers of the narrowest type that they are given in."""
    module = plan.modules.get("c") or plan.modules["python"]
    if isinstance(module.evaluator, Moved):
        return samples_of(module.evaluator)
    return samples(module.problem, reference)
