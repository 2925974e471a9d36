"""The fixed matrices between the moving stages of a surface's scheme.

Irrational numbers are rounded where they enter, and everything after that is exact. So a sum that
is truly 0 stays 0, and each entry keeps its relative accuracy.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import groupby

from flint import fmpq_mat

from ...numeric import shortened, to_flint, to_fraction
from ...spec.model import Surface, Surfaces, ZernikeSurface, orders
from ...spec.model.samples import Samples
from ..maps.algorithm import Algorithm, Stage
from ..maps.polar import Mixing, terms_below
from .compose import Cosines, Key, add_cosine, turned
from .operator import Diagonal, SurfaceOperator, cosine
from .sampling import SamplingOperator

_FACTOR_BITS = 64
_COSINE_BITS = 160
"""Sums of these may cancel as far as arguments with a double's digits can make them."""
_ZERO, _HALF = Fraction(0), Fraction(1, 2)


@dataclass(frozen=True)
class Link:
    matrix: fmpq_mat
    approximate: bool = False

    @staticmethod
    def of(
        rows: int, columns: int, cells: Iterable[tuple[int, int, Fraction]], close: bool = False
    ) -> "Link":
        matrix = fmpq_mat(rows, columns)
        for i, j, value in cells:
            matrix[i, j] += to_flint(value)
        return Link(matrix, close)

    def then(self, other: "Link") -> "Link":
        return Link(other.matrix * self.matrix, self.approximate or other.approximate)


Steps = list[Link | Stage]


def polar_orders(degree: int) -> tuple[Key, ...]:
    return orders.orders("ansi", terms_below(degree + 1))


def polar(pupil: ZernikeSurface, degree: int) -> ZernikeSurface:
    """All its terms up to a degree, with its axes along x and y."""
    return replace(pupil, orders=polar_orders(degree), rotation=_ZERO)


def placing(before: Sequence[Key], after: Sequence[Key]) -> Link:
    """The same terms in other places. Those without one are dropped."""
    places = {key: i for i, key in enumerate(after)}
    cells = ((places[key], j, Fraction(1)) for j, key in enumerate(before) if key in places)
    return Link.of(len(after), len(before), cells)


def normalising(surface: Surface, exponent: int) -> Link:
    """To the plain terms, or with the exponent -1 from them."""
    diagonal = Diagonal(surface)
    values = [v if diagonal.is_rational else shortened(v, _FACTOR_BITS) for v in diagonal.values]
    cells = ((k, k, value**exponent) for k, value in enumerate(values))
    return Link.of(surface.size, surface.size, cells, not diagonal.is_rational)


def plain(source: Surface, target: Surface | Samples) -> Link:
    """Between plain terms that are not rotated. What the target lacks is dropped."""
    kind = SamplingOperator if isinstance(target, Samples) else SurfaceOperator
    entries = kind(Surfaces(source, target, drop_higher_terms=True)).entries
    cells = ((i, j, cosines[_ZERO]) for (i, j), cosines in entries.items())
    return Link.of(target.size, source.size, cells)


def turning(degree: int, degrees: Fraction) -> Link:
    """What a `Turn` does, by a fixed angle."""
    places = {order: k for k, order in enumerate(polar_orders(degree))}
    cells, close = [], False
    for order, j in places.items():
        for other, angle in turned(order, degrees):
            reduced: Cosines = {}
            add_cosine(reduced, angle, Fraction(1))
            close = close or any(reduced)
            cells += [
                (places[other], j, weight * shortened(cosine(acute), _COSINE_BITS))
                for acute, weight in reduced.items()
            ]
    return Link.of(len(places), len(places), cells, close)


def to_hartley(degree: int) -> Link:
    """From cos(m theta) and sin(m theta) to the angular parts that a shifting `Zoom` takes."""
    places = {order: k for k, order in enumerate(polar_orders(degree))}
    cells = (
        (places[n, sign * abs(m)], j, -_HALF if m < 0 < sign else _HALF)
        for (n, m), j in places.items()
        for sign in (1, -1)
    )
    return Link.of(len(places), len(places), cells)


def from_hartley(degree: int) -> Link:
    return Link(to_hartley(degree).matrix.inv())


def joined(steps: Steps) -> Algorithm:
    """With each run of fixed matrices multiplied out."""
    return Algorithm(
        tuple(_stages(steps)), any(isinstance(s, Link) and s.approximate for s in steps)
    )


def _stages(steps: Steps) -> Iterator[Stage]:
    for fixed, group in groupby(steps, lambda step: isinstance(step, Link)):
        run = list(group)
        if not fixed:
            yield from (step for step in run if not isinstance(step, Link))
            continue
        matrix = reduce(Link.then, (step for step in run if isinstance(step, Link))).matrix
        rows = [{j: to_fraction(v) for j, v in enumerate(row) if v} for row in matrix.tolist()]
        if rows != [{k: 1} for k in range(matrix.ncols())]:
            yield Mixing(rows)
