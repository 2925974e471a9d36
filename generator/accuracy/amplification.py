"""How much a conversion magnifies rounding errors."""

import math
from fractions import Fraction

from .. import catalog
from ..numeric import log10
from ..reference import Reference
from ..reference.condition import Magnified, source_condition
from ..sampling import spread
from ..spec.model import Basis, Problem, Strand, Window

_COLUMNS = 17


def amplification(
    problem: Problem, reference: Reference, window: Window, on_target: bool = False
) -> Fraction | None:
    """An estimate from sampled points and columns. None if there is no finite interval.

    It is taken where the polynomial is used, or with `on_target` on the target's own interval.
    """
    rows, size = problem.shape(window)
    height = rows // max(len(problem.breaks) - 1, 1)  # a spline's segments do not add up
    positions = sorted(
        {*spread(range(size), _COLUMNS if size <= 4 * _COLUMNS else 4), max(size - 2, 0)}
    )
    if (peaks := reference.peaks(window, positions, on_target)) is None:
        return None
    # In logarithms, since entries and peaks may lie far outside the range of a float.
    target, gains = [log10(peak) if peak else 0.0 for peak in peaks[1]], []
    for column, own in zip(reference.columns(window, positions), peaks[0], strict=True):
        for first in range(0, rows, height):
            segment = range(first, first + height)
            terms = [log10(column[i]) + target[i] for i in segment if column[i] and peaks[1][i]]
            if own and terms:
                top = max(terms)
                gains.append(top + math.log10(sum(10 ** (t - top) for t in terms)) - log10(own))
    # Rounded, so that the last bit of a platform's logarithm cannot reach the header.
    digits, share = divmod(round(max(gains, default=0.0), 6), 1)
    return Fraction(10) ** int(digits) * Fraction(10**share)


def condition(problem: Problem) -> Magnified | None:
    """How much the source basis magnifies the rounding of the input, before any conversion."""
    return source_condition(problem, Basis((Strand(catalog.powers()),)))
