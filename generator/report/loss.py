"""What a fit loses, in words and figures."""

import math
from fractions import Fraction

from ..numeric import log10, rough_text
from ..reference import Reference
from ..spec.model import Problem


def facts(problem: Problem, reference: Reference) -> list[tuple[str, str]]:
    """The header's fact `Loss`, unless nothing is lost."""
    if (losses := reference.losses(problem.largest)) is None:
        return []
    bounds = ", ".join(rough_text(_rounded_up(loss)) for loss in losses)
    text = (
        f"where it is fitted, source member j changes by at most the j-th of: {bounds}. For a "
        "whole input, add these up, each times the size of its coefficient."
    )
    return [("Loss", text)]


def _rounded_up(value: Fraction) -> Fraction:
    """The value, rounded up to the two digits that are shown."""
    if not value:
        return value
    unit = Fraction(10) ** (math.floor(log10(value)) - 1)
    return math.ceil(value / unit) * unit
