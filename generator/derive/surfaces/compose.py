"""A conversion in two variables as a product of sparse maps, without its diagonal factors.

There are up to five steps: the source's rotation, its expansion in powers, the move to the target's
centre and radius, the expansion in the target's terms, and the target's rotation. The middle three
are rational. Pupils with one centre meet in polar terms, and all other surfaces in x and y. A
derivative is a further step, on the powers of x and y.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property

from flint import fmpq

from ... import catalog
from ...numeric import Matrix, to_flint
from ...spec.model import (
    Basis,
    Curves,
    PowerSurface,
    Strand,
    Surface,
    Surfaces,
    TensorSurface,
    Window,
    ZernikeSurface,
    orders,
)
from ..maps.linear_map import LinearMap, Product, Weight
from ..maps.polar import terms_below
from ..maps.sparse import Sparse
from . import annular
from .cosines import Key, rotation

_Image = Iterable[tuple[Key, fmpq]]


class SurfaceProduct:
    """The factors between two surfaces' plain terms: no rms, no norms, and no signs of a flip."""

    def __init__(self, surfaces: Surfaces, table: Callable[[Curves], Matrix]) -> None:
        """`table` gives the matrix of a conversion in one variable."""
        self.source, self.target = source, target = surfaces.polynomials
        self._table, self._degree = table, source.degree
        self._lines = cache(self._one_variable)
        pupils = [side for side in (source, target) if isinstance(side, ZernikeSurface)]
        self._axis = surfaces.derivative
        self._concentric = len(pupils) == 2 and source.center == target.center and not self._axis
        self.rotations = source.rotation, -target.rotation
        """The angles before and after the rational factors."""
        if self._concentric:  # about one centre, rotation commutes with the rest
            self.rotations = sum(self.rotations, Fraction(0)), Fraction(0)
        self._polar = polar_orders(self._degree)
        self._cartesian = PowerSurface(self._degree, Fraction(1)).exponents
        self.reached = list(dict.fromkeys([*terms_of(target), *self._powers_of(target)]))
        """The target's terms, and then those that the source may need and the target lacks."""

    def with_rotations(self, rational: LinearMap, cos: Callable[[Fraction], Weight]) -> Product:
        """The whole product, from the source's terms to `reached`."""
        (before, after), factors = self.rotations, [rational]
        if before:
            factors.insert(0, rotation(terms_of(self.source), self._polar, before, cos))
        if after:
            factors.append(rotation(self.reached, self.reached, after, cos))
        return Product(tuple(factors))

    @cached_property
    def rational(self) -> Product:
        """The factors between the two rotations."""
        source, target, polar, cartesian = self.source, self.target, self._polar, self._cartesian
        slope = to_flint(target.radius / source.radius)
        entering = polar if self.rotations[0] else terms_of(source)
        factors = [Sparse(entering, self._powers_of(source), lambda key: self._expanded(key, True))]
        if self._concentric:
            factors.append(Sparse(polar, polar, lambda key: [(key, slope ** key[0])]))
        else:
            if isinstance(source, ZernikeSurface):
                factors.append(Sparse(polar, cartesian, _polar_to_cartesian))
            if self._axis:
                image = _derivative(self._axis, 1 / to_flint(source.radius))
                factors.append(Sparse(cartesian, cartesian, image))
            for axis in (0, 1):
                offset = to_flint((target.center[axis] - source.center[axis]) / source.radius)
                factors.append(Sparse(cartesian, cartesian, _substitution(axis, slope, offset)))
            if isinstance(target, ZernikeSurface):
                factors.append(Sparse(cartesian, polar, _cartesian_to_polar))
        last = Sparse(self._powers_of(target), self.reached, lambda key: self._expanded(key, False))
        return Product((*factors, last))

    def _powers_of(self, surface: Surface) -> Sequence[Key]:
        """The powers in which a side's terms are expanded."""
        return self._polar if isinstance(surface, ZernikeSurface) else self._cartesian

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
        powers = Basis((Strand(catalog.powers()),))
        source, target = (basis, powers) if to_powers else (powers, basis)
        columns = zip(
            *self._table(Curves(source, target, window.n, False, window.m, window.step)),
            strict=True,
        )
        return [[(i, to_flint(v)) for i, v in enumerate(column) if v] for column in columns]


def terms_of(surface: Surface) -> list[Key]:
    return list(surface.orders if isinstance(surface, ZernikeSurface) else surface.exponents)


def polar_orders(degree: int) -> tuple[Key, ...]:
    """Every Zernike term up to a degree, in ANSI's order."""
    return orders.orders("ansi", terms_below(degree + 1))


@cache
def _polar_to_cartesian(key: Key) -> _Image:
    """r^p cos or sin(m theta) is (x^2 + y^2)^h times the real or imaginary part of (x + iy)^m."""
    m, h = abs(key[1]), (key[0] - abs(key[1])) // 2
    counts: Counter[int] = Counter()
    for t in range(1 if key[1] < 0 else 0, m + 1, 2):
        for s in range(h + 1):
            counts[t + 2 * s] += (-1) ** (t // 2) * math.comb(m, t) * math.comb(h, s)
    return [((key[0] - b, b), fmpq(count)) for b, count in counts.items() if count]


@cache
def _cartesian_to_polar(key: Key) -> _Image:
    """x^a y^b in polar terms, by x = (z + conj z)/2 and y = (z - conj z)/(2i)."""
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


def _derivative(axis: str, slope: fmpq) -> Callable[[Key], _Image]:
    def image(key: Key) -> _Image:
        a, b = key
        lower, power = ((a - 1, b), a) if axis == "x" else ((a, b - 1), b)
        return [(lower, power * slope)] if power else []

    return image


def _substitution(axis: int, slope: fmpq, offset: fmpq) -> Callable[[Key], _Image]:
    def image(key: Key) -> _Image:
        power = key[axis]
        for t in range(0 if offset else power, power + 1):
            weight = math.comb(power, t) * slope**t * offset ** (power - t)
            yield (key[0], t) if axis else (t, key[1]), weight

    return image
