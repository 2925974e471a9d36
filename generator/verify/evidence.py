"""All the evidence for a plan."""

from dataclasses import dataclass

from ..accuracy.bounds.bound import Bound
from ..accuracy.promises import WithinBound
from ..languages import Platform
from ..plan.module import Plan
from ..reference import Reference
from .arguments import samples_of
from .samples import Sample, samples
from .self_test import SelfTest, self_test


@dataclass(frozen=True)
class Evidence:
    samples: list[Sample]
    self_tests: dict[Platform, SelfTest]
    """The self-test of each module that may run where `verify` does not reach."""


def evidence_for(plan: Plan, reference: Reference) -> Evidence:
    found = samples_for(plan, reference)
    remote = (module for module in plan.modules if module.has("self_test"))
    return Evidence(found, {m.platform: self_test(m, found) for m in remote})


def samples_for(plan: Plan, reference: Reference) -> list[Sample]:
    if plan.survey is None:
        return samples(plan.conversion.problem, reference)
    bounds = [m.promise.bound for m in plan.modules if isinstance(m.promise, WithinBound)]
    return samples_of(plan.survey, Bound.of_all(bounds) if bounds else None)
