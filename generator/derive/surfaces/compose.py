"""Conversions in two variables, composed from radial, angular and one-variable factors.

A column passes through up to five stages: the source's rotation, its expansion in powers, the
move to the target's centre and radius, the target's inverse expansion, and the target's rotation.
The middle three are rational. Pupils with one centre meet in polar terms, all else in x and y.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from flint import fmpq

from ...numeric import Matrix, to_flint, to_fraction
from ...spec.model import (
    Basis,
    Curves,
    Family,
    PowerSurface,
    Strand,
    Surface,
    Surfaces,
    TensorSurface,
    Window,
    ZernikeSurface,
)
from . import annular

Key = tuple[int, int]
"""(n, m) of a Zernike term, (p, m) of r^p cos or sin(m theta), or (a, b) of x^a y^b."""
Sparse = dict[Key, fmpq]
Cosines = dict[Fraction, Fraction]
"""A sum of cosines: each angle, in degrees from 0 to below 90, with its multiplier."""
_Image = Iterable[tuple[Key, fmpq]]
_Argument = TypeVar("_Argument", bound=Hashable)


def _mapped(vector: Mapping[_Argument, fmpq], image: Callable[[_Argument], _Image]) -> Sparse:
    total: Sparse = defaultdict(fmpq)
    for key, weight in vector.items():
        for other, value in image(key):
            total[other] += weight * value
    return {key: value for key, value in total.items() if value}


@cache
def _polar_to_cartesian(key: Key) -> _Image:
    """(x^2 + y^2)^h times the real or imaginary part of (x + iy)^m."""
    m, h = abs(key[1]), (key[0] - abs(key[1])) // 2
    angular = {t: fmpq((-1) ** (t // 2) * math.comb(m, t)) for t in range(key[1] < 0, m + 1, 2)}

    def times_radius(t: int) -> _Image:
        return (((key[0] - t - 2 * s, t + 2 * s), fmpq(math.comb(h, s))) for s in range(h + 1))

    return list(_mapped(angular, times_radius).items())


@cache
def _cartesian_to_polar(key: Key) -> _Image:
    """By x = (z + conj z)/2 and y = (z - conj z)/(2i)."""
    a, b = key
    image = []
    for t in range((a + b) // 2 + 1):
        count = sum((-1) ** s * math.comb(b, s) * math.comb(a, t - s) for s in range(min(b, t) + 1))
        if m := a + b - 2 * t:
            count *= 2
        if count:
            image.append(
                ((a + b, -m if b % 2 else m), fmpq((-1) ** (b // 2) * count, 2 ** (a + b)))
            )
    return image


def turned(order: Key, degrees: Fraction) -> list[tuple[Key, Fraction]]:
    """A term whose angle is less by so many degrees, as terms times the cosines of angles."""
    n, m = order
    parts = [(order, m * degrees), ((n, -m), m * degrees - 90)]
    return [(key, angle) for key, angle in parts if angle % 180 != 90]


def add_cosine(total: Cosines, angle: Fraction, weight: Fraction) -> None:
    angle = min(angle % 360, -angle % 360)
    if angle > 90:
        angle, weight = 180 - angle, -weight
    if angle == 60:  # the only other rational cosine, by Niven's theorem
        angle, weight = Fraction(0), weight / 2
    if angle != 90 and (value := total.pop(angle, 0) + weight):
        total[angle] = value


def terms_of(surface: Surface) -> list[Key]:
    return list(surface.orders if isinstance(surface, ZernikeSurface) else surface.exponents)


class SurfaceComposer:
    """Entries without the diagonal factors: rms, orthonormal, and the signs of a flip."""

    def __init__(
        self, surfaces: Surfaces, powers: Family, table: Callable[[Curves], Matrix]
    ) -> None:
        """`powers` is the family of plain powers; `table` converts in one variable."""
        self.source, self.target = surfaces.polynomials
        self._powers, self._table = Basis((Strand(powers),)), table
        self._degree = self.source.degree
        self._lines = cache(self._one_variable)
        self._unturned = cache(self._rational_column)

    def column(self, term: Key) -> dict[Key, Cosines]:
        """Also with the terms that the target lacks."""
        before, after = self.rotations
        if not before and not after:
            return {key: {Fraction(0): to_fraction(v)} for key, v in self._unturned(term).items()}
        column: dict[Key, Cosines] = defaultdict(dict)
        for part, first in turned(term, before):
            for key, value in self._unturned(part).items():
                for final, second in turned(key, -after):
                    for angle in (first + second, first - second):
                        add_cosine(column[final], angle, to_fraction(value) / 2)
        return {key: cosines for key, cosines in column.items() if cosines}

    @property
    def rotations(self) -> tuple[Fraction, Fraction]:
        """Before and after the rational stages."""
        before, after = self.source.rotation, self.target.rotation
        # About one centre, rotation commutes with the rest.
        return (before - after, Fraction(0)) if self._concentric else (before, after)

    @property
    def _concentric(self) -> bool:
        pupils = [s for s in (self.source, self.target) if isinstance(s, ZernikeSurface)]
        return len(pupils) == 2 and pupils[0].center == pupils[1].center

    def _rational_column(self, term: Key) -> Sparse:
        return self.unturned({term: fmpq(1)})

    def unturned(self, series: Mapping[Key, Any]) -> Sparse:
        """The rational stages. A weight may be anything that rationals can scale and add."""
        source, target = self.source, self.target
        slope = to_flint(target.radius / source.radius)
        vector = _mapped(series, lambda key: self._expanded(key, True))
        if self._concentric:
            vector = {key: value * slope ** key[0] for key, value in vector.items()}
        else:
            if isinstance(source, ZernikeSurface):
                vector = _mapped(vector, _polar_to_cartesian)
            for axis in (0, 1):
                offset = to_flint((target.center[axis] - source.center[axis]) / source.radius)
                vector = _mapped(vector, _substitution(axis, slope, offset))
            if isinstance(target, ZernikeSurface):
                vector = _mapped(vector, _cartesian_to_polar)
        return _mapped(vector, lambda key: self._expanded(key, False))

    def _expanded(self, key: Key, to_powers: bool) -> _Image:
        """A source term in powers, or a power in the target's terms."""
        surface, (a, b) = self.source if to_powers else self.target, key
        if isinstance(surface, ZernikeSurface):
            m = abs(b)
            return (((m + 2 * i, b), v) for i, v in self._lines(to_powers, m)[(a - m) // 2])
        if isinstance(surface, PowerSurface) or a > surface.degrees[0] or b > surface.degrees[1]:
            return [(key, fmpq(1))]
        xs, ys = self._lines(to_powers, 0)[a], self._lines(to_powers, 1)[b]
        return (((i, k), x * y) for i, x in xs for k, y in ys)

    def _one_variable(self, to_powers: bool, which: int) -> list[list[tuple[int, fmpq]]]:
        """The nonzero entries of each column, for the radial order or the axis `which`."""
        surface = self.source if to_powers else self.target
        if isinstance(surface, ZernikeSurface):
            top = self._degree - (self._degree - which) % 2
            if surface.obscuration:
                matrix = annular.in_powers(surface.obscuration, which, (top - which) // 2 + 1)
                lines = (matrix if to_powers else matrix.inv()).transpose().tolist()
                return [[(i, v) for i, v in enumerate(line) if v] for line in lines]
            basis, window = Basis((Strand(surface.radial),)), Window(top, which, 2)
        else:
            assert isinstance(surface, TensorSurface)
            basis, window = (surface.x, surface.y)[which], Window(surface.degrees[which])
        source, target = (basis, self._powers) if to_powers else (self._powers, basis)
        columns = zip(
            *self._table(Curves(source, target, window.n, False, window.m, window.step)),
            strict=True,
        )
        return [[(i, to_flint(v)) for i, v in enumerate(column) if v] for column in columns]


def _substitution(axis: int, slope: fmpq, offset: fmpq) -> Callable[[Key], _Image]:
    def image(key: Key) -> _Image:
        power = key[axis]
        for t in range(0 if offset else power, power + 1):
            weight = math.comb(power, t) * slope**t * offset ** (power - t)
            yield (key[0], t) if axis else (t, key[1]), weight

    return image
