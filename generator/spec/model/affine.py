"""A basis's own variable, as an affine map of x."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from ...errors import SpecError
from ...numeric import short_text, to_fraction
from ..evaluate import X, exactly
from ..expression import Expression
from .arguments import BadValueError, Values, bind, value_of

Interval = tuple[Fraction, Fraction]


class Affine(NamedTuple):
    """The map from x to slope*x + offset."""

    slope: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def __call__(self, x: Fraction) -> Fraction:
        return self.slope * x + self.offset

    def after(self, inner: "Affine") -> "Affine":
        return Affine(self.slope * inner.slope, self(inner.offset))

    @property
    def inverse(self) -> "Affine":
        return Affine(1 / self.slope, -self.offset / self.slope)

    @property
    def root(self) -> Fraction:
        return self.inverse.offset

    @staticmethod
    def between(source: Interval, target: Interval) -> "Affine":
        slope = (target[1] - target[0]) / (source[1] - source[0])
        return Affine(slope, target[0] - slope * source[0])


IDENTITY = Affine()


@dataclass(frozen=True)
class Placement:
    """A `domain` or `variable` in which arguments stand."""

    expressions: tuple[Expression, ...]
    """The two ends, or the variable."""
    own: Interval | None = None
    """The family's interval, onto which the ends are mapped. None for a variable."""

    @property
    def names(self) -> set[str]:
        return {name for expression in self.expressions for name in expression.names} - {"x"}

    def bound(self, values: Values) -> "Placement | None":
        """The placement with these values put in, or None if no argument is left in it."""
        rest = replace(self, expressions=tuple(bind(e, values) for e in self.expressions))
        return rest if rest.names else None

    def variable(self, values: Values) -> Affine:
        if self.own:
            low, high = (value_of(end, values) for end in self.expressions)
            if low >= high:
                ends = ", ".join(end.text for end in self.expressions)
                raise BadValueError(
                    f"the interval [{ends}] is empty, as [{short_text(low)}, {short_text(high)}]; "
                    "its first end must be the lower"
                )
            return Affine.between((low, high), self.own)
        (expression,) = self.expressions
        try:
            line = fmpq_poly(exactly(bind(expression, values), {"x": X}))
        except SpecError as error:
            raise BadValueError(f"'{expression.text[:80]}' has no value: {error}") from None
        if line.degree() != 1:
            raise BadValueError(
                f"'{expression.text[:80]}' is not affine in x; it must be a*x + b with a not zero"
            )
        return Affine(to_fraction(line[1]), to_fraction(line[0]))
