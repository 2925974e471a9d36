"""What a fit loses, in words and figures."""

from ..accuracy.over_ranges import OverRanges
from ..numeric import Vector, rough_text, rounded_up
from ..reference import Reference
from ..spec.model import Problem


def facts(problem: Problem, reference: Reference) -> list[tuple[str, str]]:
    """The header's fact `Loss`, unless nothing is lost."""
    losses = reference.losses(problem.largest)
    return [] if losses is None else [("Loss", _listed(losses))]


def facts_over(ranges: OverRanges) -> list[tuple[str, str]]:
    """Like `facts`, for the worst over the ranges of the arguments."""
    if (losses := ranges.losses()) is None:
        return []
    if ranges.has_unbounded_loss():
        return [
            ("Loss", "it grows without bound towards values of the arguments that are bad ones.")
        ]
    searched = "Each is the worst that a search of the ranges found, and is not proved."
    return [("Loss", f"{_listed(losses)} {searched}")]


def _listed(losses: Vector) -> str:
    bounds = ", ".join(rough_text(rounded_up(loss)) for loss in losses)
    return (
        f"where it is fitted, source member j changes by at most the j-th of: {bounds}. For a "
        "whole input, add these up, each times the size of its coefficient."
    )
