"""One side's series with a way to evaluate it, and what a header says of that."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from ...errors import NoFormulaError
from ...numeric import short_text
from ...reference.surface_values import Box
from ...spec.model import (
    Curves,
    Interval,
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
    @abstractmethod
    def method(self) -> str:
        """It completes "the source by"."""

    @property
    @abstractmethod
    def region(self) -> str:
        """Where the promise holds, such as "on [0, 1]"."""

    @property
    def weakness(self) -> str:
        """A sentence on why it may miss its bound, where that is known."""
        return ""

    @property
    def size(self) -> int:
        """Of the longest vector."""
        return self.problem.shape(self.problem.largest)[self.side == "source"]


@dataclass(frozen=True)
class WithDerivatives(_OfSide):
    """In x alone, by one of the schemes of its basis."""

    problem: Curves
    scheme: Scheme

    @property
    def irrational(self) -> bool:
        return self.scheme.irrational

    @property
    def method(self) -> str:
        return self.scheme.method

    @property
    def region(self) -> str:
        if self.problem.arguments:
            return "on the interval that the arguments give"
        return f"on {_written(self.scheme.space.interval or _UNIT)}"

    def at(self, values: Values) -> Curves:
        return space_of(self.problem.at(values), self.side)


class WithGradient(_OfSide):
    """In x and y."""

    @property
    def steepest(self) -> list[int]:
        """The positions of terms that err the most, where those are not the last."""
        return []

    def at(self, values: Values) -> tuple[Surface, Box]:
        surface = getattr(self.problem.at(values), self.side)
        return surface, _box(surface)


@dataclass(frozen=True)
class Polar(WithGradient):
    surface: ZernikeSurface

    method, region = "a recurrence in r^2 and the powers of x + iy", "on the pupil"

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

    irrational, method, region = False, "Horner's rule", "on any square about the origin"


@dataclass(frozen=True)
class Patch(WithGradient):
    surface: TensorSurface
    axes: tuple[Scheme, Scheme]

    @property
    def irrational(self) -> bool:
        return any(axis.irrational for axis in self.axes)

    @property
    def method(self) -> str:
        x, y = (axis.method for axis in self.axes)
        return f"{x} along each axis" if x == y else f"{x} along x and {y} along y"

    @property
    def region(self) -> str:
        if self.problem.arguments:
            return "on the patch that the arguments give"
        return "on " + " x ".join(map(_written, _box(self.surface)))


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


def _written(interval: Interval) -> str:
    return f"[{', '.join(map(short_text, interval))}]"


def _spaces(surface: TensorSurface) -> list[Curves]:
    axes = zip((surface.x, surface.y), surface.degrees, strict=True)
    return [space_of(Curves(basis, basis, degree), "source") for basis, degree in axes]


def _box(surface: Surface) -> Box:
    if not isinstance(surface, TensorSurface):
        return _UNIT, _UNIT
    x, y = (space.interval or _UNIT for space in _spaces(surface))
    return x, y
