"""What a plan may ask of the mathematics, where the matrix depends on real arguments."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .ranges import Box

Ceiling = tuple[Any, Fraction]
"""A function of the arguments, and a bound on its magnitude."""


class Algorithm(ABC):
    """One way to multiply a vector by the matrix."""

    @property
    @abstractmethod
    def method(self) -> str:
        """For the header."""

    @property
    @abstractmethod
    def irrational(self) -> bool:
        """Whether even exact arithmetic gives only close approximations."""

    @property
    def floating(self) -> bool:
        """Whether Python too must compute in floating point, and so promises what C does."""
        return False

    @property
    @abstractmethod
    def constants(self) -> Iterator[Fraction]:
        """The numbers that it stores, which the type must hold."""

    @abstractmethod
    def is_bounded(self, box: Box) -> bool:
        """Whether nothing that it divides by comes near zero."""

    def ceilings(self, largest: Fraction) -> list[Ceiling] | None:
        """Conditions that keep every entry below `largest`. None if there are no cheap ones."""
        return None


@dataclass(frozen=True)
class Candidate:
    """An algorithm whose tables have not been filled yet."""

    build: Callable[[], Algorithm]
    stored: int = 0
    """At most how many entries they have."""
    method: str = "auto"
    """`formula` if it stores no matrix, `table` if it only scales a stored one."""


class Algorithms(ABC):
    """Raises NoFormulaError, with the reason and a remedy, where there are none."""

    @property
    @abstractmethod
    def landmarks(self) -> list[Any]:
        """Functions of the arguments near whose zeros accuracy must be measured."""

    @abstractmethod
    def candidates(self) -> Iterator[Candidate]:
        """The cheapest first."""
