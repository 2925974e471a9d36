"""A conversion as a linear operator: all that a plan may ask of the mathematics."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ..numeric import Vector
from ..spec.model import Window
from .formula.stepping import Stepping
from .formula.walks import Formula
from .maps.dense import Dense
from .sums.derivation import Derivation

Misfit = Callable[[Iterable[Vector]], Fraction | None]
"""Finds, among lines, an entry that a number type cannot hold."""


class Operator(ABC):
    @property
    @abstractmethod
    def formula(self) -> Formula:
        """Sums and recurrences for the entries. Raises NoFormulaError with the reason."""

    @property
    def derivation(self) -> Derivation | None:
        return None

    @property
    def stepping(self) -> Stepping | None:
        """The rule across both indices, where there is no derivation."""
        return None

    @property
    @abstractmethod
    def stored(self) -> int:
        """At most how many entries a table needs. Counting stops once past the limit."""

    @abstractmethod
    def table(self, windows: Iterable[Window]) -> Dense:
        """The entries on these windows."""

    @abstractmethod
    def symbolic(self, window: Window) -> list[list[Any]]:
        """Irrational entries as SymPy numbers: exact where they can be."""

    @abstractmethod
    def remedy(self, misfit: Misfit) -> str:
        """How to make a conversion with such an entry small enough."""
