"""Counting a surface's nonzero entries without computing them, so that a refusal comes quickly.

An entry that is nonzero modulo a prime is nonzero. The residues of many columns pass through the
composer's stages at once, as the coefficients of one polynomial.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import count
from typing import Any

import sympy
from flint import nmod_poly

from ... import limits
from ...numeric import Matrix
from ...reference import CurveReference
from ...spec.model import Curves, Family, Surfaces
from .compose import Key, SurfaceComposer, terms_of, turned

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

    def rotated(self, series: Mapping[Key, Any], degrees: Fraction) -> Mapping[Key, Any]:
        if not degrees:
            return series
        total: dict[Key, Any] = defaultdict(int)
        for term, weight in series.items():
            for key, angle in turned(term, degrees):
                total[key] += weight * self.twice_cosine(angle)
        return total


def _solved(curves: Curves) -> Matrix:
    """Quicker than a derivation for each radial order."""
    window = curves.largest
    columns = CurveReference(curves).columns(window, range(window.size))
    return [list(row) for row in zip(*columns, strict=True)]


def least_entries(surfaces: Surfaces, powers: Family) -> int:
    """A lower bound on the nonzero entries, which all but surely passes the limit if they do."""
    composer, limit = SurfaceComposer(surfaces, powers, _solved), limits.STORED_ENTRIES
    columns, rows = terms_of(composer.source), terms_of(composer.target)
    before, after = composer.rotations
    parts = 360 * math.lcm(before.denominator, after.denominator)
    if len(columns) * len(rows) <= limit or parts > _FINEST_TURN:
        return 0
    field, found = _Residues(parts), 0
    one = nmod_poly([1], field.prime)
    for start in range(0, len(columns), _COLUMNS):
        units = {term: one.left_shift(j) for j, term in enumerate(columns[start:][:_COLUMNS])}
        try:
            image = field.rotated(composer.unturned(field.rotated(units, before)), -after)
        except ZeroDivisionError:  # the prime divides a denominator
            break
        found += sum(sum(map(bool, image[key].coeffs())) for key in image.keys() & rows)
        if found > limit:
            break
    return found
