"""The factorings of a conversion between two surfaces, for arguments that are given at run time.

A pupil's normalisation, flip and rotation come off first and go on last. Between them, two pupils
meet in polar terms, and anything else along each axis. No constant factor depends on where a side
lies.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice

import sympy

from ...errors import NoFormulaError
from ...numeric import Symbolic, to_fraction
from ...spec.expression import Expression
from ...spec.model import (
    IDENTITY,
    Affine,
    Basis,
    Curves,
    PowerSurface,
    Surface,
    Surfaces,
    TensorSurface,
    ZernikeSurface,
)
from ...spec.model.affine import Placement
from ...spec.model.arguments import first_instance
from ...spec.model.samples import Samples
from ...summation.terms.linear import Linear
from ..arguments.guards import factors
from ..curves.factorings import CurveFactorings
from ..curves.intermediates import CENTRED, standard
from ..factorings import Factoring, Factorings
from ..maps.dense import folded
from ..maps.diagonal import Scalar
from ..maps.kronecker import Kronecker
from ..maps.linear_map import LinearMap, Product
from ..maps.polar import Dilation, Rotate, Zoom
from ..sums.coefficient_functions import with_symbols
from .compose import polar_orders, terms_of
from .factors import hartley, normalising, placing, plain, polar, turning
from .operator import SurfaceOperator
from .sampling import SamplingOperator

_ZERO, _ONE = Fraction(0), Fraction(1)
_AXIS_FACTORINGS = 2


@dataclass(frozen=True)
class _Side:
    surface: Surface

    def __getitem__(self, key: str) -> Symbolic:
        return with_symbols(self.surface.written(key))

    @property
    def has_open_axis(self) -> bool:
        surface = self.surface
        axes = (surface.x, surface.y) if isinstance(surface, TensorSurface) else ()
        return any(axis.placement or axis.has_open_parameter for axis in axes)

    def axis(self, name: str, family: str) -> Basis:
        """A tensor product's own, or the family across the pupil."""
        if isinstance(self.surface, TensorSurface):
            return self.surface.x if name == "x" else self.surface.y
        centre, radius = self.surface.written(f"center_{name}"), self.surface.written("radius")
        nominal = centre.value - radius.value, centre.value + radius.value
        basis = standard(family, Affine.between(nominal, CENTRED))
        if not centre.names | radius.names:
            return basis
        low = Expression("+", (centre, Expression("negate", (radius,))))
        return replace(
            basis, placement=Placement((low, Expression("+", (centre, radius))), CENTRED)
        )


class SurfaceFactorings(Factorings):
    def __init__(self, surfaces: Surfaces) -> None:
        source, target = surfaces.source, surfaces.target
        if isinstance(source, Samples):
            raise NoFormulaError(
                "a fit to samples is a fixed table, solved for one pupil; write `points: any`, or "
                "fit on a fixed pupil, and move that in a second conversion"
            )
        if isinstance(target, Samples):
            SamplingOperator(first_instance(surfaces.arguments, surfaces.at)).require_entries()
        self._last: list[LinearMap] = []
        if isinstance(target, Samples):
            samples, target = target, _around(target, source)
            self._last = [plain(target, samples)]
        else:
            check_held(surfaces)
        self.arguments, self.degree = surfaces.arguments, source.degree
        self.derivative = surfaces.derivative
        self.source, self.target = _Side(source), _Side(target)
        self.b = sympy.factor(self.target["radius"] / self.source["radius"])
        x, y = (
            sympy.factor((self.target[key] - self.source[key]) / self.source["radius"])
            for key in ("center_x", "center_y")
        )
        self.a = x, y

    @property
    def _sides(self) -> tuple[Surface, Surface]:
        return self.source.surface, self.target.surface

    @property
    def _pupils(self) -> list[ZernikeSurface]:
        return [side for side in self._sides if isinstance(side, ZernikeSurface)]

    @cached_property
    def landmarks(self) -> list[Symbolic]:
        if any(
            s["rotation"].is_Rational and s["rotation"] % 90 for s in (self.source, self.target)
        ):
            return []  # beside rounded cosines, the reference takes an entry of 1e-300 for 0
        found = [factor for value in (*self.a, self.b - 1) for factor in factors(value)]
        if self.source.has_open_axis or self.target.has_open_axis:
            found += (value for axis in self._axes for value in axis.landmarks)
        return list(dict.fromkeys(found))

    def __iter__(self) -> Iterator[Factoring]:
        source, target = self._sides
        tensors = any(isinstance(side, TensorSurface) for side in self._sides)
        rigid = not self.source.has_open_axis and not self.target.has_open_axis
        if rigid and all(value.is_Rational for value in (*self.a, self.b)):
            yield self._factoring(self._by_table(), "table")
        elif len(self._pupils) == 2:
            yield self._factoring(self._by_zoom(), "formula")
        elif not tensors and self.a == (0, 0):
            yield self._factoring(self._by_dilation(), "table")
        else:
            for pair in islice(zip(*self._axes, strict=False), _AXIS_FACTORINGS if tensors else 1):
                yield self._factoring(self._by_axes(pair))
            if isinstance(source, ZernikeSurface) and isinstance(target, PowerSurface):
                # Far smaller powers than the pupil's own cancel less on a disc of their own.
                yield self._factoring(self._by_zoom())

    def _factoring(self, found: list[LinearMap], method: str = "auto") -> Factoring:
        return Factoring(Product((*found, *self._last)), method)

    def _turn(self, name: str, degree: int) -> list[LinearMap]:
        before, after = self.source["rotation"], self.target["rotation"]
        if len(self._pupils) == 2 and self.a == (0, 0) and not self.derivative:
            before, after = before - after, sympy.S.Zero  # rotation commutes with the rest
        angle = sympy.factor(before if name == "source" else -after)
        if angle.is_Rational:
            return [turning(degree, to_fraction(angle))] if angle else []
        return [Rotate(degree, angle)]

    def _enter(self, *radial: LinearMap) -> list[LinearMap]:
        """The factors from the source's terms to its plain, unrotated ones, with any derivative.

        The `radial` factors commute with a rotation, and so can join the first table.
        """
        source, degree = self.source.surface, self.degree
        found: list[LinearMap] = [normalising(source, 1)]
        if isinstance(source, ZernikeSurface):
            found.append(placing(source.orders, polar_orders(degree)))
        turn = self._turn("source", degree) if isinstance(source, ZernikeSurface) else []
        if not self.derivative:
            return [*found, *radial, *turn]
        own = source if isinstance(source, TensorSurface) else _unit(source, degree)
        by_radius = Scalar.of(Linear.of(own.size), 1 / self.source["radius"])
        return [*found, *turn, *by_radius, plain(own, own, self.derivative), *radial]

    def _leave(self, degree: int, *radial: LinearMap) -> list[LinearMap]:
        target, found = self.target.surface, list[LinearMap]()
        if isinstance(target, ZernikeSurface):
            kept = placing(polar_orders(degree), target.orders)
            found += [*self._turn("target", degree), *radial, kept]
        return [*found, normalising(target, -1)]

    @property
    def _kept(self) -> int:
        """The highest degree that reaches the target."""
        return min(self.degree, self.target.surface.degree)

    def _by_table(self) -> list[LinearMap]:
        source, target = self._sides
        table = plain(_with_all_terms(source, self.degree), _with_all_terms(target, self._kept))
        return [*self._enter(), table, *self._leave(self._kept)]

    def _by_zoom(self) -> list[LinearMap]:
        degree, (source, target) = self.degree, (_unit(side, self.degree) for side in self._sides)
        assert isinstance(source, ZernikeSurface)
        disc, zoom = replace(source, obscuration=_ZERO), Zoom(degree, self.a, self.b)
        before, after = [plain(source, disc)], [plain(disc, target)]
        if zoom.shifts:
            before, after = [*before, hartley(degree, 1)], [hartley(degree, -1), *after]
        if isinstance(target, ZernikeSurface):
            return [*self._enter(*before), zoom, *self._leave(degree, *after)]
        return [*self._enter(*before), zoom, *after]

    def _by_dilation(self) -> list[LinearMap]:
        (source, target), powers = self._sides, PowerSurface(self.degree, _ONE)
        return [
            *self._enter(),
            plain(_unit(source, self.degree), powers),
            Dilation(self.degree, self.b),
            plain(powers, _unit(target, self._kept)),
            *self._leave(self._kept),
        ]

    @property
    def _family(self) -> str:
        """The family of the axes that stand in for a side that is no tensor product."""
        powers = any(isinstance(side, PowerSurface) for side in self._sides)
        return "monomial" if powers else "chebyshev_t"

    @cached_property
    def _axes(self) -> list[CurveFactorings]:
        source, target = self._sides
        degrees = source.degrees if isinstance(source, TensorSurface) else (self.degree,) * 2
        ends = target.degrees if isinstance(target, TensorSurface) else degrees
        found = []
        for name, degree, end in zip("xy", degrees, ends, strict=True):
            bases = (side.axis(name, self._family) for side in (self.source, self.target))
            curves = Curves(next(bases), next(bases), min(degree, end), arguments=self.arguments)
            if name == self.derivative and isinstance(source, TensorSurface):
                curves = replace(curves, degree=degree, target_degree=end, derivative=1)
            elif end > degree:
                curves = replace(curves, target_degree=end)
            found.append(CurveFactorings(curves))
        return found

    def _by_axes(self, pair: tuple[Factoring, ...]) -> list[LinearMap]:
        (source, target), (x, y) = self._sides, (axis.curves for axis in self._axes)
        axis = standard(self._family, IDENTITY)
        grid = TensorSurface(axis, axis, (x.largest.n, y.largest.n))
        found: list[LinearMap] = []
        if not isinstance(source, TensorSurface):
            whole = replace(grid, degrees=(self.degree,) * 2)
            found += [*self._enter(), plain(_unit(source, self.degree), whole)]
            found.append(placing(terms_of(whole), terms_of(grid)))
        lines = y.largest.size, x.shape(x.largest)[0]
        for name, curves, factoring, count in zip("xy", (x, y), pair, lines, strict=True):
            found.append(Kronecker(name, curves, folded(factoring.product, curves), count))
        if not isinstance(target, TensorSurface):
            found += [plain(grid, _unit(target, self._kept)), *self._leave(self._kept)]
        return found


def check_held(surfaces: Surfaces) -> None:
    """Refuses a term that the target cannot hold, and a matrix that is all zeros.

    Both are judged at values of the arguments where nothing special happens.
    """
    operator = SurfaceOperator(first_instance(surfaces.arguments, surfaces.at))
    _ = operator.entries
    operator.require_entries()


def _with_all_terms(surface: Surface, degree: int) -> Surface:
    return polar(surface, degree) if isinstance(surface, ZernikeSurface) else surface


def _unit(surface: Surface, degree: int) -> Surface:
    """The surface with all terms up to the degree, in its own coordinates."""
    if isinstance(surface, ZernikeSurface):
        return replace(polar(surface, degree), radius=_ONE, center=(_ZERO, _ZERO))
    assert isinstance(surface, PowerSurface)
    return replace(surface, radius=_ONE)


def _around(samples: Samples, source: Surface) -> Surface:
    """A fixed surface that holds the source, and is well conditioned where the points are."""
    spans = [(min(values), max(values)) for values in zip(*samples.points, strict=True)]
    if isinstance(source, PowerSurface):
        reach = max(abs(end) for span in spans for end in span)
        return PowerSurface(source.degree, reach or _ONE)
    if isinstance(source, TensorSurface):
        x, y = (
            standard("chebyshev_t", Affine.between((low, high + (low == high)), CENTRED))
            for low, high in spans
        )
        return TensorSurface(x, y, source.degrees)
    own = replace(polar(source, source.degree), rms=False, flip=None, open_keys=())
    own = replace(own, obscuration=_ZERO)
    if all(key == "rotation" for key, _ in source.open_keys):
        return own
    cx, cy = ((low + high) / 2 for low, high in spans)
    width = max(high - low for low, high in spans) or _ONE
    farthest = max((x - cx) ** 2 + (y - cy) ** 2 for x, y in samples.points) / width**2
    radius = width * Fraction(max(math.ceil(32 * math.sqrt(farthest)), 1), 32)
    return replace(own, radius=radius, center=(cx, cy))
