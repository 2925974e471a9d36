"""How a module with real arguments comes by its entries, and what it promises of them."""

from dataclasses import dataclass

from ..derive.algorithm import Algorithm, Ceiling
from ..derive.guards import Guard
from .measuring import Survey


@dataclass(frozen=True)
class Overflow:
    """Some values in the ranges may make an entry overflow, so each call must find out."""

    ceilings: list[Ceiling]
    """Conditions under which none does. Without any, a vector is converted to see."""


@dataclass(frozen=True, eq=False)
class Moved:
    """Each column is the product of the matrix with a unit vector."""

    algorithm: Algorithm
    guards: list[Guard]
    survey: Survey
    overflow: Overflow | None = None

    orders = 3, 2

    @property
    def method(self) -> str:
        return (
            f"{self.algorithm.method}. An entry or a column costs as much as convert, and a row "
            "as much as the matrix, which is one convert for each column."
        )
