"""The factors of a conversion between surfaces with real arguments.

A polar vector of degree N has every Zernike term up to that degree, in ANSI's order and with a peak
of 1. A graded vector has the powers of x and y in the order of `monomial_2d`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..spec.model import Curves
from .algorithm import Algorithm
from .ranges import Box, enclosure
from .stages import Scheme


def terms_below(degree: Any) -> Any:
    """Where a degree begins in a polar or a graded vector."""
    return degree * (degree + 1) // 2


@dataclass(frozen=True)
class Mixing:
    """A matrix that no argument changes."""

    rows: list[dict[int, Fraction]]
    """The nonzero entries."""

    @property
    def size(self) -> int:
        return len(self.rows)


@dataclass(frozen=True)
class _Triangular:
    degree: int

    @property
    def size(self) -> int:
        return int(terms_below(self.degree + 1))


@dataclass(frozen=True)
class Turn(_Triangular):
    """Of a polar vector: the surface turns from +x towards +y."""

    degrees: Any


@dataclass(frozen=True)
class Zoom(_Triangular):
    """Of a polar vector: from the terms in w = a + b z to those in z.

    If a is not 0, the terms' angular parts are cos(m theta) - sin(m theta), for either sign of m.
    """

    a: tuple[Any, Any]
    """Its real and its imaginary part."""
    b: Any

    @property
    def shifts(self) -> bool:
        return self.a != (0, 0)


@dataclass(frozen=True)
class Dilation(_Triangular):
    """Of a graded vector: each term times the base to the power of its degree."""

    base: Any


@dataclass(frozen=True)
class AlongAxis:
    """A curve's scheme on each line of a tensor product."""

    axis: str
    curves: Curves
    scheme: Scheme
    lines: int

    @property
    def size(self) -> int:
        return self.lines * self.curves.shape(self.curves.largest)[0]


SurfaceStage = Mixing | Turn | Zoom | Dilation | AlongAxis


@dataclass(frozen=True, eq=False)
class SurfaceScheme(Algorithm):
    stages: tuple[SurfaceStage, ...]
    """In the order in which they act."""
    approximate: bool
    """Whether a fixed matrix holds square roots, norms or cosines."""

    @property
    def _schemes(self) -> list[Scheme]:
        return [stage.scheme for stage in self.stages if isinstance(stage, AlongAxis)]

    @property
    def method(self) -> str:
        return ", then ".join(map(_name, self.stages))

    @property
    def irrational(self) -> bool:
        return self.approximate or self.floating or any(s.irrational for s in self._schemes)

    @property
    def floating(self) -> bool:
        return any(isinstance(stage, Turn) for stage in self.stages)

    @property
    def constants(self) -> Iterator[Fraction]:
        for stage in self.stages:
            if isinstance(stage, Mixing):
                yield from (value for row in stage.rows for value in row.values())
        yield from (value for scheme in self._schemes for value in scheme.constants)

    def is_bounded(self, box: Box) -> bool:
        values = (value for stage in self.stages for value in _quantities(stage))
        return all(enclosure(v, box) for v in values) and all(
            scheme.is_bounded(box) for scheme in self._schemes
        )


def _name(stage: SurfaceStage) -> str:
    match stage:
        case Mixing():
            return "a fixed table"
        case Turn():
            return "a rotation of each pair of terms"
        case Zoom():
            kind = "a shift and a scaling" if stage.shifts else "a scaling"
            return f"{kind} by the recurrence of the complex Zernike terms"
        case Dilation():
            return "a diagonal of powers"
        case AlongAxis():
            return f"along {stage.axis} {stage.scheme.method}"


def _quantities(stage: SurfaceStage) -> tuple[Any, ...]:
    match stage:
        case Turn(degrees=degrees):
            return (degrees,)
        case Zoom(a=a, b=b):
            return *a, b
        case Dilation(base=base):
            return (base,)
    return ()
