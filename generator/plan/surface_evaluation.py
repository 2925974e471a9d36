"""How a series in two variables is evaluated, and the calls that hold it to its promise."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

from ..derive import radial
from ..derive.evaluation import Scheme, schemes, space_of
from ..errors import NoFormulaError
from ..numeric import FloatFormat, Vector, short_text
from ..reference.surface_values import Box, SurfaceValues
from ..sampling import spread
from ..spec.arguments import Values
from ..spec.model import Curves, Problem, Surface, TensorSurface, ZernikeSurface
from ..spec.samples import Samples
from . import probes
from .probes import Probe
from .series import Evaluation, method_of

_UNIT = (Fraction(-1), Fraction(1))
_MEASURED_WORK, _JUDGED_POINTS, _MOST_POINTS = 1200, 4, 96
"""Few terms have the tightest bound, and so are measured at the most points."""
_JUDGED_VALUES, _EACH_TERM = 3, 129


@dataclass(frozen=True)
class OfSurface(Evaluation):
    surface: Surface
    schemes: tuple[Scheme, ...] = ()
    """Those of a tensor product's two axes."""

    @property
    def irrational(self) -> bool:
        if isinstance(self.surface, ZernikeSurface):
            return not radial.is_rational(self.surface)
        return any(scheme.irrational for scheme in self.schemes)

    @property
    def method(self) -> str:
        if isinstance(self.surface, ZernikeSurface):
            return "a recurrence in r^2 and the powers of x + iy"
        if not self.schemes:
            return "Horner's rule"
        x, y = map(method_of, self.schemes)
        return f"{x} along each axis" if x == y else f"{x} along x and {y} along y"

    @property
    def region(self) -> str:
        if isinstance(self.surface, ZernikeSurface):
            return "on the pupil"
        if not self.schemes:
            return "on any square about the origin"
        if self.problem.reals:
            return "on the patch that the arguments give"
        return "on " + " x ".join(f"[{', '.join(map(short_text, s))}]" for s in _box(self.surface))

    @property
    def remedy(self) -> str:
        if isinstance(self.surface, ZernikeSurface) and self.surface.obscuration:
            return "So thin an annulus magnifies the rounding of r^2. Use a smaller `obscuration`"
        return "Use a lower degree, a wider type, or a `radius` or `domain` that suits the points"

    @cached_property
    def _references(self) -> dict[int, SurfaceValues]:
        return {}

    def _reference(self, index: int) -> SurfaceValues:
        """At one of the values of the arguments."""
        if index not in self._references:
            surface = getattr(self.problem.at(self.values[index]), self.side)
            self._references[index] = SurfaceValues(surface, _box(surface))
        return self._references[index]

    def _probes(
        self, index: int, vector: Vector, count: int, number_format: FloatFormat
    ) -> Iterator[Probe]:
        reference, window, reals = self._reference(index), self.problem.largest, self.values[index]
        sizes = reference.sizes(vector)
        if not all(probes.fits(size, number_format) for size in sizes):
            return
        bounds = [probes.bound(len(vector), size, number_format) for size in sizes]
        points = [
            (Fraction(number_format.round(x)), Fraction(number_format.round(y)))
            for x, y in reference.points(count)
        ]
        for point, results in zip(points, reference.at(vector, points), strict=True):
            expected = list(zip(results, bounds, strict=True))
            yield Probe("value", window, vector, point, expected[:1], reals)
            yield Probe("gradient", window, vector, point, expected[1:], reals)

    def probes(self, number_format: FloatFormat, thorough: bool = False) -> Iterator[Probe]:
        size = self.size
        vectors = [*probes.vectors(size, number_format)]
        if size > _EACH_TERM:
            vectors.append([Fraction((7 * k * k + k) % 31 - 15 or 16, 16) for k in range(size)])
        singles = [[Fraction(k == j) for k in range(size)] for j in range(size)]
        if isinstance(self.surface, ZernikeSurface):  # the steepest term
            depths = [n - abs(m) for n, m in self.surface.orders]
            vectors.insert(0, singles[depths.index(max(depths))])
        count = min(max(_MEASURED_WORK // size, _JUDGED_POINTS), _MOST_POINTS)
        indices = range(len(self.values))
        for index in indices if thorough else spread(indices, _JUDGED_VALUES):
            closely = thorough and index < 2
            for vector in vectors if closely else (vectors[0], vectors[-1]):
                points = count if closely else _JUDGED_POINTS
                yield from self._probes(index, vector, points, number_format)
        for vector in singles if size <= _EACH_TERM else ():  # so that no constant goes unread
            yield from self._probes(0, vector, 1, number_format)

    def spots(self, number_format: FloatFormat, vector: Vector) -> Iterator[Probe]:
        return self._probes(0, vector[: self.size], 2, number_format)


def _spaces(surface: TensorSurface) -> list[Curves]:
    axes = zip((surface.x, surface.y), surface.degrees, strict=True)
    return [space_of(Curves(basis, basis, degree), "source") for basis, degree in axes]


def _box(surface: Surface) -> Box:
    if not isinstance(surface, TensorSurface):
        return _UNIT, _UNIT
    x, y = (space.interval or _UNIT for space in _spaces(surface))
    return x, y


def candidates(problem: Problem, side: str, values: list[Values]) -> Iterator[OfSurface]:
    surface: Surface | Samples = getattr(problem, side)
    if isinstance(surface, Samples):
        raise NoFormulaError("samples say nothing of other points; evaluate the other side")
    if isinstance(surface, TensorSurface):
        for pair in product(*map(schemes, _spaces(surface))):
            yield OfSurface(problem, side, values, surface, pair)
    else:
        yield OfSurface(problem, side, values, surface)
