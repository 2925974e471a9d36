"""The calls by which a function that evaluates a series is judged."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ...accuracy.bounds.series import SERIES_HEADROOM
from ...numeric import FloatFormat, Vector
from ...plan.module import Evaluation
from ...sampling import scattered, spread
from ...spec.model import Window
from ...spec.model.arguments import Values

_DENSE = 129


@dataclass(frozen=True)
class Probe:
    function: str
    """The function's name without its side: `value`, `derivatives` or `gradient`."""
    window: Window
    vector: Vector
    arguments: tuple[Fraction | int, ...]
    """The function's arguments after the vector: the point, and any order of derivative."""
    expected: list[tuple[Fraction, Fraction]]
    """Each result, and how far it may be off."""
    values: Mapping[str, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Trial(ABC):
    """The probes of one series, in numbers of one type."""

    evaluation: Evaluation
    format: FloatFormat
    values: Sequence[Values]
    """Those of the arguments. The first are ordinary ones, and the last are near the worst."""

    @abstractmethod
    def probes(self) -> Iterable[Probe]: ...

    @abstractmethod
    def spots(self, vector: Vector) -> Iterable[Probe]:
        """A few for the self-test, each on the beginning of this vector."""

    def fits(self, weight: Fraction) -> bool:
        return weight * SERIES_HEADROOM < self.format.largest

    def expected(
        self, function: str, window: Window, results: Vector, weights: Vector
    ) -> list[tuple[Fraction, Fraction]]:
        """Each result with its bound. Its weight is sum(abs(coefficient) * sup|member|)."""
        bound = self.evaluation.bounds.get(function)
        epsilons = self.evaluation.promised_epsilons(window)
        if bound is None or bound.error == math.inf:  # the module lacks it, or promises nothing
            return []
        # Without a bound, only an error as large as the series itself is a fault.
        relative = Fraction(bound.error) * epsilons * self.format.epsilon if bound.holds else 1
        underflow = epsilons * self.format.floor * self.format.epsilon
        slacks = (relative * weight + underflow if weight else weight for weight in weights)
        return list(zip(results, slacks, strict=False))


def vectors(size: int, number_format: FloatFormat) -> Iterator[Vector]:
    """Single members, whose errors nothing else hides, and then many at once."""
    weights = [
        Fraction(number_format.round((1 + share) * (-1) ** (k * k // 3)))
        for k, (share,) in enumerate(scattered(1, size))
    ]
    chosen = [{k} for k in dict.fromkeys((size - 1, size // 2, max(size - 2, 0), 0))]
    if size > 1:
        chosen.append(set(spread(range(size), size if size <= _DENSE else 9)))
    return ([w if k in kept else Fraction(0) for k, w in enumerate(weights)] for kept in chosen)
