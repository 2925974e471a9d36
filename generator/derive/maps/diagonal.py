"""Maps that multiply each coefficient by a number of its own."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from ...numeric import Matrix, Symbolic, SymbolicMatrix, Vector, shortened, to_flint, to_fraction
from ...spec.model import Curves, Problem, Window
from ...summation.terms.linear import Linear
from ..arguments.symbols import exact_function
from ..norms import Norms
from .linear_map import Coordinates, ExactValues, LinearMap, SquareMap, own_window, size_at

SHORT_BITS = 64
"""An irrational factor that a module stores keeps so many bits: more than its results can show."""


class Diagonal(SquareMap):
    @abstractmethod
    def diagonal(self, window: Window, values: ExactValues) -> Sequence[fmpq]: ...

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        diagonal = self.diagonal(window, values)
        return {k: weight * diagonal[k] for k, weight in vector.items()}

    def matrix(self, window: Window) -> Matrix:
        return _with_diagonal(list(map(to_fraction, self.diagonal(window, {}))))


@dataclass(frozen=True, eq=False)
class Scales(Diagonal):
    """A diagonal of given numbers."""

    numbers: Vector
    rounded: bool = False
    """Whether they stand for irrational ones."""

    is_constant = True

    @property
    def irrational(self) -> bool:
        return self.rounded

    def diagonal(self, window: Window, values: ExactValues) -> Sequence[fmpq]:
        return list(map(to_flint, self.numbers))


@dataclass(frozen=True, eq=False)
class Normalization(Diagonal):
    """To the coefficients of orthonormal members, or with the exponent -1 from them."""

    curves: Curves
    """The problem whose windows it acts on."""
    norms: Norms
    exponent: int
    short: bool = False
    """Whether the factors are rounded to `SHORT_BITS`."""

    is_constant = irrational = True

    @property
    def nested(self) -> bool:
        return not self.norms.counts_from_n

    def folds(self, problem: Problem) -> bool:
        """It never folds, so that the tables beside it keep short, exact fractions."""
        return False

    def diagonal(self, window: Window, values: ExactValues) -> Sequence[fmpq]:
        exact = (self.norms.value(degree) ** self.exponent for degree in self._degrees(window))
        return [to_flint(shortened(v, SHORT_BITS) if self.short else v) for v in exact]

    def symbolic(self, window: Window) -> SymbolicMatrix:
        norms = map(self.norms.expression, self._degrees(window))
        return _with_diagonal([norm**self.exponent for norm in norms])

    def _degrees(self, window: Window) -> list[int]:
        own = own_window(self.curves, window)
        return [self.norms.degree(own.n, power) for power in own.powers]


@dataclass(frozen=True, eq=False)
class Powers(Diagonal):
    """Position k is multiplied by base^(lowest + step*k), where k may repeat with a period."""

    base: Symbolic
    step: int
    from_m: bool
    """Whether the lowest exponent is m. Otherwise it is 0."""
    highest: int
    """The largest exponent at any degree."""
    period: int | None = None

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return (self.base,)

    def exponents(self, m: int, size: int) -> list[int]:
        lowest = m if self.from_m else 0
        return [lowest + self.step * (k % (self.period or size)) for k in range(size)]

    def diagonal(self, window: Window, values: ExactValues) -> Sequence[fmpq]:
        base = exact_function(self.base)(values)
        return [base**e for e in self.exponents(window.m, size_at(self.size, window))]


@dataclass(frozen=True, eq=False)
class Scalar(SquareMap):
    """Every position is multiplied by one function of the arguments."""

    value: Symbolic

    @staticmethod
    def of(size: Linear, value: Symbolic) -> list[LinearMap]:
        """The factor, unless the value is 1."""
        return [] if value == 1 else [Scalar(size, value)]

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return (self.value,)


def _with_diagonal(numbers: list[Symbolic]) -> SymbolicMatrix:
    zero, last = Fraction(0), len(numbers) - 1
    return [[zero] * k + [number] + [zero] * (last - k) for k, number in enumerate(numbers)]
