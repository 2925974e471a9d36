"""Bases in two variables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

from ..expression import Expression
from . import orders
from .arguments import BadValueError, Values, settled
from .bases import Basis, Family


@dataclass(frozen=True)
class Placed:
    """A surface whose `radius`, `center` and `rotation` are nominal if arguments stand in them."""

    open_keys: tuple[tuple[str, Expression], ...] = field(default=(), kw_only=True)
    """The expressions for those of radius, center_x, center_y and rotation that hold arguments."""

    radius, center, rotation = Fraction(1), (Fraction(0), Fraction(0)), Fraction(0)

    @property
    def mirror(self) -> tuple[int, int]:
        """The sign of each axis of its own frame."""
        return 1, 1

    def written(self, key: str) -> Expression:
        """The expression for one of those four keys, with its nominal value."""
        (x, y), open_keys = self.center, dict(self.open_keys)
        numbers = {"radius": self.radius, "center_x": x, "center_y": y, "rotation": self.rotation}
        return open_keys.get(key) or Expression("number", value=numbers[key])

    def at(self, values: Values, nominal: Values) -> Self:
        now = {key: settled(expression, values, nominal) for key, expression in self.open_keys}
        changes: dict[str, Any] = {key: expression.value for key, expression in now.items()}
        if changes.get("radius", 1) <= 0:
            raise BadValueError(f"the radius {now['radius'].text} is not positive")
        if isinstance(self, ZernikeSurface):
            x, y = self.center
            changes["center"] = changes.pop("center_x", x), changes.pop("center_y", y)
        return replace(self, open_keys=tuple((k, e) for k, e in now.items() if e.names), **changes)


@dataclass(frozen=True)
class ZernikeSurface(Placed):
    radial: Family
    indexing: str
    orders: tuple[tuple[int, int], ...]
    rms: bool
    radius: Fraction
    center: tuple[Fraction, Fraction]
    rotation: Fraction
    obscuration: Fraction = Fraction(0)
    """Inner over outer radius. Above 0 the terms are annular."""
    flip: str | None = None
    """The axis of the pupil's own frame that is reversed, after the rotation."""
    chosen: tuple[int, ...] = ()
    """The terms' numbers in the indexing, unless they are simply its first ones."""

    @property
    def numbers(self) -> Sequence[int]:
        """Each term's number in the indexing."""
        first = orders.first_index(self.indexing)
        return self.chosen or range(first, first + self.size)

    @property
    def mirror(self) -> tuple[int, int]:
        return -1 if self.flip == "x" else 1, -1 if self.flip == "y" else 1

    @property
    def size(self) -> int:
        return len(self.orders)

    @property
    def degree(self) -> int:
        return max(n for n, _ in self.orders)

    @property
    def labels(self) -> list[str]:
        numbered = zip(self.numbers, self.orders, strict=True)
        return [f"Z{index} ({n}, {m}) {orders.common_name(n, m)}" for index, (n, m) in numbered]


@dataclass(frozen=True)
class PowerSurface(Placed):
    degree: int
    radius: Fraction

    @property
    def exponents(self) -> list[tuple[int, int]]:
        return [(total - b, b) for total in range(self.degree + 1) for b in range(total + 1)]

    @property
    def size(self) -> int:
        return len(self.exponents)

    @property
    def labels(self) -> list[str]:
        return [
            " ".join(v if e == 1 else f"{v}^{e}" for v, e in zip("xy", exponents, strict=True) if e)
            or "1"
            for exponents in self.exponents
        ]


@dataclass(frozen=True)
class TensorSurface(Placed):
    x: Basis
    y: Basis
    degrees: tuple[int, int]

    def at(self, values: Values, nominal: Values) -> "TensorSurface":
        return replace(self, x=self.x.at(values, nominal), y=self.y.at(values, nominal))

    @property
    def exponents(self) -> list[tuple[int, int]]:
        return [(a, b) for b in range(self.degrees[1] + 1) for a in range(self.degrees[0] + 1)]

    @property
    def size(self) -> int:
        return len(self.exponents)

    @property
    def degree(self) -> int:
        return sum(self.degrees)

    @property
    def labels(self) -> list[str]:
        return [f"X[{a}] Y[{b}]" for a, b in self.exponents]


Surface = ZernikeSurface | PowerSurface | TensorSurface
PISTON_AND_TILTS = 3


def holds_constants(surface: Surface) -> bool:
    """Only a list of Zernike terms can lack them."""
    return not isinstance(surface, ZernikeSurface) or (0, 0) in surface.orders


def advice_if_three_short(side: object) -> str:
    """What to tell of a vector that lacks three terms. Empty unless a count of them was given."""
    if not isinstance(side, ZernikeSurface) or side.chosen or side.size <= PISTON_AND_TILTS:
        return ""
    first, last = side.numbers[PISTON_AND_TILTS], side.numbers[-1]
    return (
        "a count of terms includes piston and the two tilts. If this vector leaves them out, give "
        f"its basis `terms: {{from: {first}, to: {last}}}`"
    )
