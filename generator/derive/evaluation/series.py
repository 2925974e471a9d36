"""One side's series, with a way to evaluate it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from ...errors import NoFormulaError
from ...reference.surface_values import Box
from ...spec.model import (
    Curves,
    PowerSurface,
    Problem,
    Surface,
    TensorSurface,
    ZernikeSurface,
)
from ...spec.model.arguments import Values
from ..surfaces import radial
from .schemes import Scheme, schemes, space_of

_UNIT = (Fraction(-1), Fraction(1))


@dataclass(frozen=True)
class _OfSide(ABC):
    problem: Problem
    side: str

    @property
    @abstractmethod
    def irrational(self) -> bool:
        """Whether even exact inputs give only close approximations."""

    @property
    def weakness(self) -> str:
        """A sentence on why it may miss its bound, where that is known."""
        return ""

    @property
    def size(self) -> int:
        """The length of the longest vector of coefficients."""
        rows, columns = self.problem.shape(self.problem.largest)
        return columns if self.side == "source" else rows


@dataclass(frozen=True)
class WithDerivatives(_OfSide):
    """A series in one variable, evaluated by one of the schemes of its basis."""

    problem: Curves
    scheme: Scheme

    @property
    def irrational(self) -> bool:
        return self.scheme.irrational

    def at(self, values: Values) -> Curves:
        return space_of(self.problem.at(values), self.side)


class WithGradient(_OfSide):
    """A series in x and y, evaluated with its gradient."""

    @property
    def steepest(self) -> list[int]:
        """The positions of terms that err the most, where those are not the last."""
        return []

    def at(self, values: Values) -> tuple[Surface, Box]:
        surface = getattr(self.problem.at(values), self.side)
        return surface, region_of(surface)


@dataclass(frozen=True)
class Polar(WithGradient):
    surface: ZernikeSurface

    @property
    def irrational(self) -> bool:
        return not radial.is_rational(self.surface)

    @property
    def weakness(self) -> str:
        return (
            "So thin an annulus magnifies the rounding of r^2. " if self.surface.obscuration else ""
        )

    @property
    def steepest(self) -> list[int]:
        depths = [n - abs(m) for n, m in self.surface.orders]
        return [depths.index(max(depths))]


@dataclass(frozen=True)
class Horner(WithGradient):
    surface: PowerSurface

    irrational = False


@dataclass(frozen=True)
class Patch(WithGradient):
    surface: TensorSurface
    axes: tuple[Scheme, Scheme]

    @property
    def irrational(self) -> bool:
        return any(axis.irrational for axis in self.axes)


Series = WithDerivatives | Polar | Horner | Patch


def series_of(problem: Problem, side: str) -> Iterator[Series]:
    """The best first. Raises NoFormulaError, with the reason, if there is none."""
    if isinstance(problem, Curves):
        return (WithDerivatives(problem, side, s) for s in schemes(space_of(problem, side)))
    match surface := getattr(problem, side):
        case ZernikeSurface():
            return iter([Polar(problem, side, surface)])
        case PowerSurface():
            return iter([Horner(problem, side, surface)])
        case TensorSurface():
            pairs = product(*map(schemes, _spaces(surface)))
            return (Patch(problem, side, surface, (x, y)) for x, y in pairs)
    raise NoFormulaError("samples say nothing of other points; evaluate the other side")


def _spaces(surface: TensorSurface) -> list[Curves]:
    axes = zip((surface.x, surface.y), surface.degrees, strict=True)
    return [space_of(Curves(basis, basis, degree), "source") for basis, degree in axes]


def region_of(surface: Surface) -> Box:
    if not isinstance(surface, TensorSurface):
        return _UNIT, _UNIT
    x, y = (space.interval or _UNIT for space in _spaces(surface))
    return x, y
