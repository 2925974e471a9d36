"""Where the bound on a series' evaluation holds, as functions of the run-time arguments."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import sympy

from ...numeric import Symbolic, to_fraction
from ...sampling import scattered
from ...spec.model import Curves, PowerSurface, ZernikeSurface
from ..arguments.symbols import expression, in_symbols
from ..sums.coefficient_functions import symbol, with_symbols
from .schemes import space_of

Ends = tuple[Symbolic, Symbolic]
_STEPS = 1000


class Coordinates(NamedTuple):
    """One coordinate of some points: origin + scale * share, for each share."""

    origin: Symbolic
    scale: Symbolic
    shares: list[Fraction]

    def at(self, values: Mapping[str, Fraction], share: Fraction | int) -> Fraction:
        """The coordinate for this share, with these values of the arguments."""
        known = {symbol(name): sympy.Rational(value) for name, value in values.items()}
        return to_fraction(sympy.S(self.origin + self.scale * sympy.Rational(share)).subs(known))


def _short(share: float) -> Fraction:
    """With so few digits that no platform's sine changes them."""
    return Fraction(round(_STEPS * share), _STEPS)


@dataclass(frozen=True)
class Rectangle:
    """An interval, or a patch."""

    ends: tuple[Ends, ...]

    @property
    def dimension(self) -> int:
        return len(self.ends)

    def points(self, count: int) -> list[Coordinates]:
        """Scattered points, which crowd towards the edges as a polynomial's zeros do."""
        shares = zip(*scattered(self.dimension, count), strict=True)
        return [
            Coordinates(low, high - low, [_short(math.sin(math.pi * t / 2) ** 2) for t in line])
            for (low, high), line in zip(self.ends, shares, strict=True)
        ]


@dataclass(frozen=True)
class Disc:
    center: tuple[Symbolic, Symbolic]
    radius: Symbolic
    obscuration: Symbolic
    turns: bool
    """Whether arguments rotate it, so that a tilt's slope along x or y can come to zero."""

    dimension = 2

    def points(self, count: int) -> list[Coordinates]:
        """Scattered points, which crowd towards the rim."""
        inner = float(self.obscuration) ** 2
        polar = [
            (math.sqrt(inner + (1 - inner) * math.sin(math.pi * outward / 2)), 2 * math.pi * turn)
            for outward, turn in scattered(2, count)
        ]
        return [
            Coordinates(middle, self.radius, [_short(r * part(angle)) for r, angle in polar])
            for middle, part in zip(self.center, (math.cos, math.sin), strict=True)
        ]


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
