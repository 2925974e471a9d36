"""A surface known by its values or slopes at points."""

from dataclasses import dataclass, field
from fractions import Fraction

from ...numeric import decimal_text
from ..document import Place
from .arguments import Values

Point = tuple[Fraction, Fraction]


def point_text(point: Point) -> str:
    return f"({decimal_text(point[0])}, {decimal_text(point[1])})"


def derivatives_of(slopes: bool) -> tuple[tuple[int, int], ...]:
    """How often a sample is differentiated by x and by y, for each run through the points."""
    return ((1, 0), (0, 1)) if slopes else ((0, 0),)


@dataclass(frozen=True)
class OpenPoints:
    """Samples of a curve or a surface, at points that are given at run time."""

    variables: tuple[str, ...]
    """`x`, or `x` and `y`."""
    slopes: bool
    place: Place = field(compare=False)
    """That of the word `any`."""

    @property
    def runs(self) -> int:
        """How many samples a point has."""
        return len(derivatives_of(self.slopes))


@dataclass(frozen=True)
class Samples:
    points: tuple[Point, ...]
    slopes: bool
    """Every dp/dx and then every dp/dy, in place of the values."""
    place: Place = field(default=Place(), compare=False)
    skipped: str = field(default="", compare=False)
    """The lines of their file that hold other numbers."""

    degree = 0

    def at(self, values: Values, nominal: Values) -> "Samples":
        return self

    @property
    def derivatives(self) -> tuple[tuple[int, int], ...]:
        return derivatives_of(self.slopes)

    @property
    def size(self) -> int:
        return len(self.derivatives) * len(self.points)

    @property
    def labels(self) -> list[str]:
        """A label for each number, with its point in full, so that any change shows in a module."""
        names = ("dp/dx", "dp/dy") if self.slopes else ("p",)
        return [f"{name} at {point_text(point)}" for name in names for point in self.points]
