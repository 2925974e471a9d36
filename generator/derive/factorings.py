"""The ways to write a conversion as a product that generated code can apply to a vector."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from ..numeric import Symbolic
from .maps.linear_map import Product


@dataclass(frozen=True)
class Factoring:
    product: Product
    """The factors, not yet folded, so that no table is filled unless the plan tries them."""
    method: str = "auto"
    """The spec's `method` that it answers to: `formula` if it stores no matrix, `table` if it only
    scales a stored one, and else just `auto`."""


class Factorings(ABC):
    """The factorings of one problem. Raises NoFormulaError, with a remedy, if there are none."""

    limit_met = ""
    """Why a factoring has been left out, with a remedy, if one has."""

    @property
    @abstractmethod
    def landmarks(self) -> list[Symbolic]:
        """Functions of the arguments near whose zeros accuracy is most in doubt."""

    @abstractmethod
    def __iter__(self) -> Iterator[Factoring]:
        """The factorings, cheapest first."""
