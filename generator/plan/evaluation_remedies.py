"""What a user may change in a conversion whose series cannot be evaluated within its bound."""

from collections.abc import Callable
from typing import NamedTuple

from ..derive.alternatives import is_exact, lower_degrees, simpler_bases
from ..numeric import DOUBLE, FloatFormat
from ..spec.model import Problem


class Wanted(NamedTuple):
    """A wish to evaluate the series of one side in one type, which a remedy may change."""

    problem: Problem
    side: str
    format: FloatFormat


def remedies(wanted: Wanted, can_be_met: Callable[[Wanted], bool]) -> str:
    """The changes that were tried and do help, as a sentence. Empty if none does."""
    problem, side, number_format = wanted
    changes = {}
    if number_format != DOUBLE:
        changes["`type: double`"] = wanted._replace(format=DOUBLE)
    if is_exact(problem):
        other = "target" if side == "source" else "source"
        changes[f"`evaluate: {other}`"] = wanted._replace(side=other)
    for advice, simpler in simpler_bases(problem, side):
        changes[advice] = wanted._replace(problem=simpler)
    found = [advice for advice, changed in changes.items() if can_be_met(changed)]
    for advice, lower in lower_degrees(problem):
        if can_be_met(wanted._replace(problem=lower)):
            found.append(advice)
            break
    return f"The promise is kept with {'; or with '.join(found)}" if found else ""
