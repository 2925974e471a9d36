"""The constant factors of a surface's factorings, which fold into tables.

Irrational numbers are rounded where they enter, and everything after that is exact. So a sum that
is truly 0 stays 0, and each entry keeps its relative accuracy.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from ...numeric import shortened, to_flint
from ...spec.model import Surface, Surfaces, ZernikeSurface
from ...spec.model.samples import Samples
from ...summation.terms.linear import Linear
from ..maps.diagonal import SHORT_BITS, Scales
from ..maps.sparse import Sparse
from .compose import polar_orders
from .cosines import CosineSum, Key, cosine, rotation
from .operator import SurfaceOperator, TermScales
from .sampling import SamplingOperator

_COSINE_BITS = 160
"""Sums of these may cancel as far as arguments with a double's digits can make them."""


def polar(pupil: ZernikeSurface, degree: int) -> ZernikeSurface:
    """The pupil with all its terms up to a degree, and with its axes along x and y."""
    return replace(pupil, orders=polar_orders(degree), chosen=(), rotation=Fraction(0))


def placing(before: Sequence[Key], after: Sequence[Key]) -> Sparse:
    """Moves each term to its place in another list. Those without one are dropped."""
    return Sparse(before, after, lambda term: [(term, 1)])


def normalising(surface: Surface, exponent: int) -> Scales:
    """The diagonal from the surface's terms to its plain ones, or with the exponent -1 back."""
    scales = TermScales(surface)
    values = [v if scales.is_rational else shortened(v, SHORT_BITS) for v in scales.values]
    return Scales(Linear.of(surface.size), [v**exponent for v in values], not scales.is_rational)


def plain(source: Surface, target: Surface | Samples, derivative: str | None = None) -> Sparse:
    """The matrix between plain terms that are not rotated. What the target lacks is dropped."""
    kind = SamplingOperator if isinstance(target, Samples) else SurfaceOperator
    columns = defaultdict(list)
    surfaces = Surfaces(source, target, drop_higher_terms=True, derivative=derivative)
    for (i, j), cosines in kind(surfaces).entries.items():
        columns[j].append((i, to_flint(cosines[Fraction(0)])))
    return Sparse(range(source.size), range(target.size), columns.__getitem__)


def turning(degree: int, degrees: Fraction) -> Sparse:
    """The rotation of a polar vector by a fixed angle."""

    def rounded(angle: Fraction) -> fmpq:
        ((acute, weight),) = CosineSum.of(angle).items()
        return to_flint(weight * shortened(cosine(acute), _COSINE_BITS))

    return rotation(polar_orders(degree), polar_orders(degree), degrees, rounded)


def hartley(degree: int, exponent: int) -> Sparse:
    """The map from cos(m theta) and sin(m theta) to the angular parts of a `Zoom` that shifts.

    With the exponent -1 it leads back.
    """
    scale = fmpq(1, 2) if exponent > 0 else fmpq(1)

    def image(term: Key) -> list[tuple[Key, fmpq]]:
        n, m = term
        if m == 0:
            return [(term, fmpq(1))]
        return [(term, scale), ((n, -m), scale if m * exponent > 0 else -scale)]

    return Sparse(polar_orders(degree), polar_orders(degree), image)
