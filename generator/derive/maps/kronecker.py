"""A map in one variable, applied along one axis of a tensor product."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...numeric import Symbolic, Vector
from ...spec.model import Curves
from ...summation.terms.linear import Linear
from .linear_map import LinearMap, Product


@dataclass(frozen=True, eq=False)
class Kronecker(LinearMap):
    """The Kronecker product of a curve's map with the identity on the other axis."""

    axis: str
    """`x` or `y`."""
    curves: Curves
    product: Product
    """The folded map for one series along that axis."""
    count: int
    """How many such series the tensor product has."""

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        rows, columns = self.product.dimensions
        return rows * self.count, columns * self.count

    @property
    def irrational(self) -> bool:
        return self.product.irrational

    @property
    def stored(self) -> int:
        return self.product.stored

    @property
    def stored_rows(self) -> Iterable[Vector]:
        return self.product.stored_rows

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return self.product.quantities
