"""What a plan may ask of the mathematics, where the matrix depends on real arguments."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Ceiling = tuple[Any, Fraction]
"""A function of the arguments, and a bound on its magnitude."""


class Stage:
    """A factor of the matrix. It takes a vector to the next."""

    floating = False
    """Whether it takes a sine, so that no arithmetic is exact."""
    in_place = False
    """Whether its output may be its input."""

    @property
    def method(self) -> str:
        """For the header. Empty if it only moves numbers."""
        return ""

    @property
    def irrational(self) -> bool:
        """Whether even exact arithmetic gives only close approximations."""
        return self.floating

    @property
    def rows(self) -> Iterable[Iterable[Fraction]]:
        """The numbers that it stores."""
        return ()

    @property
    def quantities(self) -> tuple[Any, ...]:
        """The functions of the arguments that it computes."""
        return ()


@dataclass(frozen=True, eq=False)
class Algorithm:
    """One way to multiply a vector by the matrix."""

    stages: tuple[Stage, ...]
    """In the order in which they act."""
    approximate: bool = False
    """Whether square roots, norms or cosines were rounded on the way to the stages."""

    @property
    def method(self) -> str:
        return ", then ".join(stage.method for stage in self.stages if stage.method) or "a copy"

    @property
    def irrational(self) -> bool:
        return self.approximate or any(stage.irrational for stage in self.stages)

    @property
    def floating(self) -> bool:
        return any(stage.floating for stage in self.stages)

    @property
    def rows(self) -> Iterator[Iterable[Fraction]]:
        return (row for stage in self.stages for row in stage.rows)

    @property
    def quantities(self) -> tuple[Any, ...]:
        return tuple(value for stage in self.stages for value in stage.quantities)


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
