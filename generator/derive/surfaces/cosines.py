"""Exact sums of cosines, and the rotation of Zernike terms, whose entries they are."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product

import mpmath
from flint import fmpq

from ...numeric import NEGLIGIBLE, approximate, to_fraction
from ..maps.linear_map import Weight
from ..maps.sparse import Sparse

Key = tuple[int, int]
"""(n, m) of a Zernike term, (p, m) of r^p cos or sin(m theta), or (a, b) of x^a y^b."""


class CosineSum(dict[Fraction, Fraction]):
    """Rational multiples of cosines, by their angles in degrees from 0 to below 90.

    The rational part is that of the angle 0.
    """

    @staticmethod
    def of(angle: Fraction) -> "CosineSum":
        found = CosineSum()
        found._add(angle, Fraction(1))
        return found

    def __add__(self, other: "CosineSum") -> "CosineSum":
        total = CosineSum(self)
        for angle, weight in other.items():
            if value := total.pop(angle, 0) + weight:
                total[angle] = value
        return total

    def __mul__(self, other: "CosineSum | fmpq") -> "CosineSum":
        if not isinstance(other, CosineSum):
            factor = to_fraction(other)
            return CosineSum({angle: weight * factor for angle, weight in self.items()})
        total = CosineSum()
        for (a, first), (b, second) in product(self.items(), other.items()):
            for angle in (a + b, a - b):
                total._add(angle, first * second / 2)
        return total

    __rmul__ = __mul__

    @property
    def is_rational(self) -> bool:
        return not any(self.keys())

    def approximate(self) -> Fraction:
        """Its value to `PRECISION` bits, or exactly zero if the terms cancel."""
        terms = [weight * cosine(angle) for angle, weight in self.items()]
        total = sum(terms, Fraction(0))
        cancels = len(terms) > 1 and abs(total) <= NEGLIGIBLE * sum(map(abs, terms))
        return Fraction(0) if cancels else total

    def _add(self, angle: Fraction, weight: Fraction) -> None:
        angle = min(angle % 360, -angle % 360)
        if angle > 90:
            angle, weight = 180 - angle, -weight
        if angle == 60:  # the only other rational cosine, by Niven's theorem
            angle, weight = Fraction(0), weight / 2
        if angle != 90 and (value := self.pop(angle, 0) + weight):
            self[angle] = value


@cache
def cosine(degrees: Fraction) -> Fraction:
    return approximate(mpmath.cospi, degrees / 180)


def rotation(
    before: Sequence[Key],
    after: Sequence[Key],
    degrees: Fraction,
    cos: Callable[[Fraction], Weight],
) -> Sparse:
    """Turns Zernike terms from +x towards +y. `cos` gives a cosine as the kind of number wanted."""

    def image(term: Key) -> Iterator[tuple[Key, Weight]]:
        n, m = term
        parts = (term, m * degrees), ((n, -m), m * degrees - 90)
        return ((key, cos(angle)) for key, angle in parts if angle % 180 != 90)

    angles = {m * degrees - quarter for _, m in before for quarter in (0, 90)}
    return Sparse(before, after, image, not all(CosineSum.of(a).is_rational for a in angles))
