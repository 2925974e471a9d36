"""Where the bound on a series' evaluation holds, as functions of the run-time arguments."""

from dataclasses import dataclass

import sympy

from ...numeric import Symbolic
from ...spec.model import Curves, PowerSurface, ZernikeSurface
from ..arguments.symbols import expression, in_symbols
from ..sums.coefficient_functions import with_symbols
from .schemes import space_of

Ends = tuple[Symbolic, Symbolic]


@dataclass(frozen=True)
class Rectangle:
    """An interval, or a patch."""

    ends: tuple[Ends, ...]

    @property
    def dimension(self) -> int:
        return len(self.ends)


@dataclass(frozen=True)
class Disc:
    center: tuple[Symbolic, Symbolic]
    radius: Symbolic
    obscuration: Symbolic
    turns: bool
    """Whether arguments rotate it, so that a tilt's slope along x or y can come to zero."""

    dimension = 2


def interval_of(curves: Curves, side: str) -> Ends:
    interval = space_of(in_symbols(curves), side).interval
    assert interval
    low, high = (sympy.factor(expression(end)) for end in interval)
    return low, high


def square_of(surface: PowerSurface) -> Rectangle:
    """Powers have the same relative errors on every square about the origin."""
    radius = with_symbols(surface.written("radius"))
    return Rectangle(((-radius, radius),) * 2)


def disc_of(surface: ZernikeSurface) -> Disc:
    x, y, radius = (with_symbols(surface.written(k)) for k in ("center_x", "center_y", "radius"))
    turns = bool(surface.written("rotation").names)
    return Disc((x, y), radius, sympy.Rational(surface.obscuration), turns)
