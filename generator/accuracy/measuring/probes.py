"""The calls by which a function that evaluates a series is measured and judged."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ...numeric import FloatFormat, Vector
from ...sampling import scattered, spread
from ...spec.model import Window

_DENSE = 129
_HEADROOM = 16
"""Bits that a result must stay below overflow, since its partial sums may be larger."""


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


class Trial(ABC):
    """The probes of one series."""

    accepted = Fraction(3, 4)
    """The share of the bound that a measured error may reach. The rest is a margin.

    It allows for the points that were not tried, and for fused multiply-add.
    """

    @abstractmethod
    def probes(self, number_format: FloatFormat, thorough: bool = False) -> Iterable[Probe]:
        """The probes, in numbers of the type. `thorough` gives more, to measure a scheme by."""

    @abstractmethod
    def spots(self, number_format: FloatFormat, vector: Vector) -> Iterable[Probe]:
        """A few for the self-test, each on the beginning of this vector."""


def fits(weight: Fraction, number_format: FloatFormat) -> bool:
    return weight < Fraction(2) ** (number_format.max_exponent - _HEADROOM)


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
