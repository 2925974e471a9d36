"""A constant map that is given by the image of each term, for surfaces with thousands of terms."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from typing import Any

from flint import fmpq

from ...spec.model import Window
from ...summation.terms.linear import Linear
from .linear_map import Coordinates, ExactValues, LinearMap, Weight


class Sparse(LinearMap):
    """From a vector over the terms `before` to one over `after`. Any other term is dropped."""

    is_constant = True

    def __init__(
        self,
        before: Sequence[Any],
        after: Sequence[Hashable],
        image: Callable[[Any], Iterable[tuple[Hashable, Weight]]],
        rounded: bool = False,
    ) -> None:
        """`rounded` says that the images' weights stand for irrational numbers."""
        self._before, self._image, self._rounded = before, image, rounded
        self._places = {term: i for i, term in enumerate(after)}
        self._column = cache(self._placed)

    @staticmethod
    def of(origin: LinearMap) -> "Sparse":
        """A constant map of a fixed size, with each column multiplied out when first needed."""
        rows, columns = (range(size.offset) for size in origin.dimensions)
        return Sparse(columns, rows, lambda j: origin.apply({j: fmpq(1)}, ANY_WINDOW, {}).items())

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return Linear.of(len(self._places)), Linear.of(len(self._before))

    @property
    def irrational(self) -> bool:
        return self._rounded

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        total: Coordinates = {}
        for j, weight in vector.items():
            for i, entry in self._column(j):
                total[i] = total[i] + weight * entry if i in total else weight * entry
        return {i: weight for i, weight in total.items() if weight}

    def _placed(self, j: int) -> list[tuple[int, Weight]]:
        image = self._image(self._before[j])
        return [(self._places[term], entry) for term, entry in image if term in self._places]


ANY_WINDOW = Window(0)
"""A window to pass to a map of a fixed size, which does not look at it."""
