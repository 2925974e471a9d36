"""One side's series, with a way to evaluate it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

from ...errors import NoFormulaError
from ...reference.surface_values import Box
from ...sampling import spread
from ...spec.model import (
    Curves,
    PowerSurface,
    Problem,
    Surface,
    TensorSurface,
    Window,
    ZernikeSurface,
)
from ...spec.model.arguments import Values, first_instance
from ..surfaces import radial
from ..surfaces.reconstructor import piston_of
from .regions import Disc, Rectangle, disc_of, interval_of, square_of
from .schemes import Scheme, schemes, space_of

_UNIT = (Fraction(-1), Fraction(1))
_SHORTEST = 4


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
    def region(self) -> Rectangle | Disc:
        """Where its accuracy is promised."""

    @property
    def has_single_powers(self) -> bool:
        """Whether each member is one power, whose rounding errors are small beside its value."""
        return False

    @property
    def piston(self) -> int | None:
        """The term that a fit to slopes sets to 0, if there is one."""
        return None

    @property
    def weakness(self) -> str:
        """A sentence on why it may miss its bound, where that is known."""
        return ""

    @property
    def shift(self) -> int:
        """By how much its degree exceeds the n that a module takes at run time."""
        return self.problem.rise if self.side == "target" and self.problem.runtime else 0

    def module_window(self, window: Window) -> Window:
        """The module's window, at which the series has this one."""
        return window._replace(n=window.n - self.shift)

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

    functions = "value", "derivatives"

    @property
    def has_single_powers(self) -> bool:
        return self.scheme.has_single_powers

    @cached_property
    def region(self) -> Rectangle:
        return Rectangle((interval_of(self.problem, self.side),))

    @property
    def windows(self) -> list[Window]:
        return list(self.scheme.space.windows())

    @cached_property
    def sampled_windows(self) -> list[Window]:
        """The longest vector first, then both parities, and the shortest, which skip loops."""
        space = self.scheme.space
        degrees = space.degrees
        chosen = {*degrees[:_SHORTEST], *(n for n in (8, 31, 64) if n in degrees), *degrees[-2:]}
        found = [w for n in sorted(chosen, reverse=True) for w in spread(space.windows_at(n), 3)]
        return list(dict.fromkeys([*found, *space.windows_at(degrees[-1])[-_SHORTEST - 1 :]]))

    def length(self, window: Window) -> int:
        return window.size

    def at(self, values: Values) -> Curves:
        return space_of(self.problem.at(values), self.side)


class WithGradient(_OfSide):
    """A series in x and y, evaluated with its gradient."""

    functions = "value", "gradient"

    @property
    def windows(self) -> list[Window]:
        return [Window(getattr(self.problem, self.side).degree)]

    sampled_windows = windows

    def length(self, window: Window) -> int:
        return self.size

    @property
    def piston(self) -> int | None:
        problem = first_instance(self.problem.arguments, self.problem.at)
        return piston_of(getattr(problem, self.side))

    @property
    def steepest(self) -> int:
        """The position of the term that errs the most."""
        return self.size - 1

    def at(self, values: Values) -> tuple[Surface, Box]:
        surface = getattr(self.problem.at(values), self.side)
        return surface, region_of(surface)


@dataclass(frozen=True)
class Polar(WithGradient):
    surface: ZernikeSurface

    @property
    def irrational(self) -> bool:
        return not radial.is_rational(self.surface)

    @cached_property
    def region(self) -> Disc:
        return disc_of(self.surface)

    @property
    def weakness(self) -> str:
        return (
            "So thin an annulus magnifies the rounding of r^2. " if self.surface.obscuration else ""
        )

    @property
    def steepest(self) -> int:
        depths = [n - abs(m) for n, m in self.surface.orders]
        return depths.index(max(depths))


@dataclass(frozen=True)
class Horner(WithGradient):
    surface: PowerSurface

    irrational = False
    has_single_powers = True

    @cached_property
    def region(self) -> Rectangle:
        return square_of(self.surface)


@dataclass(frozen=True)
class Patch(WithGradient):
    surface: TensorSurface
    axes: tuple[Scheme, Scheme]

    @property
    def irrational(self) -> bool:
        return any(axis.irrational for axis in self.axes)

    @property
    def has_single_powers(self) -> bool:
        return all(axis.has_single_powers for axis in self.axes)

    @cached_property
    def region(self) -> Rectangle:
        return Rectangle(tuple(interval_of(axis, "source") for axis in _axes(self.surface)))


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


def _axes(surface: TensorSurface) -> list[Curves]:
    axes = zip((surface.x, surface.y), surface.degrees, strict=True)
    return [Curves(basis, basis, degree) for basis, degree in axes]


def _spaces(surface: TensorSurface) -> list[Curves]:
    return [space_of(axis, "source") for axis in _axes(surface)]


def region_of(surface: Surface) -> Box:
    if not isinstance(surface, TensorSurface):
        return _UNIT, _UNIT
    x, y = (space.interval or _UNIT for space in _spaces(surface))
    return x, y
