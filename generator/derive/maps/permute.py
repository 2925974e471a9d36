"""Maps that only move numbers to other positions, drop some, or put zeros between them."""

from dataclasses import dataclass

from ...spec.model import Curves, Problem, Window
from ...summation.terms.linear import Linear
from .linear_map import Coordinates, ExactValues, LinearMap, size_at, size_form

_I = Linear.of("i")


@dataclass(frozen=True, eq=False)
class Permute(LinearMap):
    """Position i of the shorter vector is position `place` of the longer one."""

    rows: Linear
    columns: Linear
    place: Linear
    """A form in i, n and m."""

    is_constant = True

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return self.rows, self.columns

    def folds(self, problem: Problem) -> bool:
        """Whether the degree is fixed.

        At a run-time degree, one nested table serves every n. With a permutation folded into it,
        it would need a block for each n.
        """
        return not problem.runtime

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        """y[i] = x[place]"""
        places = self._places(window, size_at(self.rows, window))
        return {i: vector[place] for i, place in enumerate(places) if place in vector}

    def _places(self, window: Window, count: int) -> range:
        first = int(self.place.value({"n": window.n, "m": window.m, "i": 0}))
        stride = int(self.place.coefficient("i"))
        return range(first, first + stride * count, stride)


class Identity(Permute):
    def __init__(self, size: Linear) -> None:
        super().__init__(size, size, _I)


class Reversal(Permute):
    def __init__(self, size: Linear) -> None:
        super().__init__(size, size, size - 1 - _I)


class Gather(Permute):
    """Keeps, of all powers up to n, those of the curves' window."""

    def __init__(self, curves: Curves) -> None:
        every, place = _among_all_powers(curves)
        super().__init__(size_form(curves), every, place)


class Spread(Permute):
    """Into a longer vector, which is zero elsewhere."""

    @staticmethod
    def to_all_powers(curves: Curves) -> "Spread":
        """The map from the powers of the curves' window to all powers up to n."""
        every, place = _among_all_powers(curves)
        return Spread(every, size_form(curves), place)

    @staticmethod
    def padding(rows: Linear, columns: Linear) -> "Spread":
        """The map that appends zeros, as for the powers of a higher degree."""
        return Spread(rows, columns, _I)

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        """y[place] = x[i]"""
        places = self._places(window, size_at(self.columns, window))
        return {places[i]: weight for i, weight in vector.items()}


def _among_all_powers(curves: Curves) -> tuple[Linear, Linear]:
    """The number of powers from 0 to n, and the power at position i of a window."""
    n = Linear.of("n" if curves.runtime else curves.largest.n)
    m = Linear.of("m" if curves.min_degree is None else curves.min_degree)
    return n + 1, m + _I * curves.step
