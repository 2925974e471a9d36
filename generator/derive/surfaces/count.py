"""Counting a surface's nonzero entries without computing them, so that a refusal comes quickly.

An entry that is nonzero modulo a prime is nonzero. The residues of many columns pass through the
factors at once, as the coefficients of one polynomial.
"""

import math
from fractions import Fraction
from itertools import count

import sympy
from flint import nmod_poly

from ... import limits
from ...numeric import Matrix
from ...reference import CurveReference
from ...spec.model import Curves, Surfaces
from ..maps.sparse import ANY_WINDOW
from .compose import SurfaceProduct

_COLUMNS = 1100
"""A triangular matrix passes the limit within the first so many."""
_LEAST_PRIME, _FINEST_TURN = 2**40, 2**52


class _Residues:
    """A prime field with a root of unity for one part of a turn, and so with all its cosines."""

    def __init__(self, parts: int) -> None:
        candidates = (k * parts + 1 for k in count(_LEAST_PRIME // parts + 1))
        self.prime: int = next(filter(sympy.isprime, candidates))
        generator = int(sympy.primitive_root(self.prime))
        self._parts, self._root = parts, pow(generator, (self.prime - 1) // parts, self.prime)

    def twice_cosine(self, degrees: Fraction) -> int:
        power = int(degrees * self._parts / 360)
        return sum(pow(self._root, sign * power, self.prime) for sign in (1, -1))


def _solved(curves: Curves) -> Matrix:
    """The reference engine's matrix, which is quicker than a derivation for each radial order."""
    window = curves.largest
    columns = CurveReference(curves).columns(window, range(window.size))
    return [list(row) for row in zip(*columns, strict=True)]


def least_entries(surfaces: Surfaces) -> int:
    """A lower bound on the nonzero entries, which all but surely passes the limit if they do."""
    factors, limit = SurfaceProduct(surfaces, _solved), limits.STORED_ENTRIES
    rows, columns = surfaces.target.size, surfaces.source.size
    parts = 360 * math.lcm(*(angle.denominator for angle in factors.rotations))
    if columns * rows <= limit or parts > _FINEST_TURN:
        return 0
    field, found = _Residues(parts), 0
    one = nmod_poly([1], field.prime)
    product = factors.with_rotations(factors.rational, field.twice_cosine)
    for start in range(0, columns, _COLUMNS):
        units = {j: one.left_shift(j - start) for j in range(columns)[start : start + _COLUMNS]}
        try:
            image = product.apply(units, ANY_WINDOW, {})
        except ZeroDivisionError:  # the prime divides a denominator
            break
        found += sum(sum(map(bool, row.coeffs())) for i, row in image.items() if i < rows)
        if found > limit:
            break
    return found
