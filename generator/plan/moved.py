"""How a module with real arguments comes by its entries, and what it promises of them."""

from dataclasses import dataclass

from ..accuracy.measuring.survey import Survey
from ..derive.arguments.guards import Guard
from ..derive.maps.algorithm import Algorithm, Ceiling


@dataclass(frozen=True)
class NeverOverflows:
    """No values in the ranges come near making an entry overflow, or the numbers are exact."""


@dataclass(frozen=True)
class Ceilings:
    """Each call tests these conditions, under which no entry overflows, and else the columns."""

    conditions: list[Ceiling]


@dataclass(frozen=True)
class Probed:
    """Each call converts one large vector, and if that overflows, the columns."""


Overflow = NeverOverflows | Ceilings | Probed


@dataclass(frozen=True, eq=False)
class FromProduct:
    """Each column is the product of the matrix with a unit vector."""

    algorithm: Algorithm
    guards: list[Guard]
    survey: Survey
    overflow: Overflow

    orders = 3, 2

    @property
    def method(self) -> str:
        return (
            f"{self.algorithm.method}. An entry or a column costs as much as convert, and a row "
            "as much as the matrix, which is one convert for each column."
        )
