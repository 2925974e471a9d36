"""Where a matrix is zero, and how it mirrors."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from ..numeric import Matrix
from ..spec.model import Basis, Curves
from ..summation.terms.linear import Linear
from ..summation.terms.region import Region
from .sums.coefficient_functions import I, J, M, N

_WIDEST_BAND = 8


@dataclass(frozen=True)
class Shape:
    """Nonzero entries have -below <= j - i <= above; None is no bound."""

    below: int | None = None
    above: int | None = None
    chequered: bool = False
    """Whether the matrix is zero wherever i + j is odd."""
    mirror_image: "Shape | None" = None
    """If just one vector is reversed, the shape that the matrix would have without that."""

    def count(self, size: int) -> int:
        """An upper bound on the nonzero entries of a matrix of this size."""
        if self.mirror_image:
            return self.mirror_image.count(size)
        below = size - 1 if self.below is None else min(self.below, size - 1)
        above = size - 1 if self.above is None else min(self.above, size - 1)
        return sum(
            size - abs(d) for d in range(-below, above + 1) if not (self.chequered and d % 2)
        )


class Mirror(Enum):
    ROWS = "M[n - i][j] = (-1)^j M[i][j]"
    COLUMNS = "M[i][n - j] = (-1)^i M[i][j]"
    BOTH = "M[n - i][n - j] = M[i][j]"


def reversals(curves: Curves) -> dict[str, Linear]:
    """The substitution that leads from members to positions in the vectors, and back."""
    last = (N - (M if curves.min_degree is None else curves.min_degree)) / curves.step
    sides = (("i", curves.target), ("j", curves.source))
    return {name: last - Linear.of(name) for name, basis in sides if basis.high_to_low}


def shape_of(regions: Sequence[Region], curves: Curves) -> Shape:
    if len(order := reversals(curves)) != 1:
        return _bands(regions)
    image = _bands([region.subs(order) for region in regions])
    return image if image == Shape() else Shape(mirror_image=image)


def _bands(regions: Sequence[Region]) -> Shape:
    def width(sign: int) -> int | None:
        bounds = range(_WIDEST_BAND + 1)
        return next(
            (w for w in bounds if all(r.implies(w - (J - I) * sign) for r in regions)), None
        )

    def even(region: Region) -> bool:
        return region.where(integral=[(I + J + 1) / 2]).is_empty

    return Shape(width(-1), width(1), all(map(even, regions)))


def shape_of_values(matrix: Matrix) -> Shape:
    distances = {j - i for i, row in enumerate(matrix) for j, value in enumerate(row) if value}
    below, above = max(-min(distances, default=0), 0), max(max(distances, default=0), 0)
    return Shape(
        below if below == 0 or 2 * below < len(matrix) - 1 else None,
        above if above == 0 or 2 * above < len(matrix[0]) - 1 else None,
        len(distances) > 1 and not any(distance % 2 for distance in distances),
    )


def mirror_of(curves: Curves) -> Mirror | None:
    """Reflect x about the common midpoint: each side then either changes signs or reverses."""
    if curves.min_degree != 0 or curves.step != 1:
        return None
    source, target = _reflection(curves.source), _reflection(curves.target)
    if source is None or target is None or source[0] != target[0]:
        return None
    kinds = {(False, True): Mirror.ROWS, (True, False): Mirror.COLUMNS, (True, True): Mirror.BOTH}
    return kinds.get((source[1], target[1]))


def mirror_of_values(matrix: Matrix) -> Mirror | None:
    rows, columns = len(matrix) - 1, len(matrix[0]) - 1
    entries = [(i, j, value) for i, row in enumerate(matrix) for j, value in enumerate(row)]
    if rows != columns or rows == 0:
        return None
    if all(matrix[rows - i][j] == (-v if j % 2 else v) for i, j, v in entries):
        return Mirror.ROWS
    if all(matrix[i][columns - j] == (-v if i % 2 else v) for i, j, v in entries):
        return Mirror.COLUMNS
    return None


def _reflection(basis: Basis) -> tuple[object, bool] | None:
    """The point of symmetry, and whether reflecting there reverses the order of the members."""
    (strand, *others), family = basis.strands, basis.strands[0].family
    if others or basis.superpose or basis.half_first or strand.is_truncated:
        return None
    if (
        family.mirrored
        and strand.ascending
        and strand.normalization == "standard"
        and basis.interval
    ):
        return sum(basis.interval) / 2, True
    if basis.high_to_low or (strand.ascending and family.two_indices):
        return None
    even = [e.variable.after(basis.variable).root for e in family.expansions if e.step == 2]
    return (even[0], False) if even else None
