"""A polynomial that is built into its module, in one piece or in several."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from ...languages import Language, Platform
from ...numeric import DOUBLE, FloatFormat, IntegerFormat
from ..document import Place
from ..irrational import SLACK, Irrational
from .affine import Interval
from .problems import Curves

ValueFormat = FloatFormat | IntegerFormat


@dataclass(frozen=True)
class GivenPiece:
    """One polynomial as the spec gives it, and the interval on which it is used."""

    interval: Interval
    curves: Curves
    """Its basis is the source, and the degree is open until there are coefficients."""
    coefficients: tuple[Fraction, ...] = ()
    file: Path | None = None
    """Where the coefficients are, if the spec does not list them. A later stage reads it."""
    place: Place = field(default=Place(), compare=False)
    """That of the coefficients."""
    interval_place: Place = field(default=Place(), compare=False)

    def ends_in(self, number_format: ValueFormat) -> Interval:
        """Its ends as the type rounds them, or the first and last integer input between them."""
        low, high = self.interval
        if isinstance(number_format, FloatFormat):
            return number_format.nearest(low), number_format.nearest(high)
        first, last = low / number_format.input_scale, high / number_format.input_scale
        return (
            Fraction(math.ceil(first - SLACK * abs(first))),
            Fraction(math.floor(last + SLACK * abs(last))),
        )


@dataclass(frozen=True)
class Piecewise:
    """An entry of the spec's `polynomials`."""

    name: str
    pieces: tuple[GivenPiece, ...]
    """In rising order. They do not overlap."""
    languages: tuple[Language, ...]
    format: ValueFormat
    """That of C."""
    tolerance: Fraction | None
    description: str = ""
    acknowledged: tuple[str, ...] = ()
    irrationals: tuple[Irrational, ...] = ()
    place: Place = field(default=Place(), compare=False)
    tolerance_place: Place = field(default=Place(), compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def format_on(self, platform: Platform) -> ValueFormat:
        """Python has exact numbers, but its arrays hold doubles."""
        return self.format if platform is Platform.MACHINE else DOUBLE

    def accepted(self, number_format: ValueFormat) -> list[Interval]:
        """The inputs that are no bad arguments, as closed ranges with gaps between them."""
        ends = [piece.ends_in(number_format) for piece in self.pieces]
        step = 1 if isinstance(number_format, IntegerFormat) else 0
        ranges = ends[:1]
        for (_, below), (low, high) in pairwise(ends):
            ranges.append((ranges.pop()[0] if low <= below + step else low, high))
        return ranges

    @property
    def is_irrational(self) -> bool:
        """Whether norms make the polynomial's exact coefficients irrational."""
        return any(piece.curves.source.is_orthonormal for piece in self.pieces)
