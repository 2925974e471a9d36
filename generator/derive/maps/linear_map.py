"""A linear map y = M x, and the product of several.

A conversion is a product of such maps. Those that no run-time argument changes have an exact
`matrix`, and `dense.folded` multiplies neighbouring ones out. The others stand for algorithms,
and `lower/products/factors.py` turns each into a function of the generated module.

A map need not be square, and its dimensions may depend on the module's degree n and lowest power
m. Wherever a method takes a `window`, that is the module's. A map that acts after a change of
degree works out the window at its own degree itself, with `own_window`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat

from ...numeric import Matrix, Symbolic, SymbolicMatrix, Vector, to_flint, to_fraction
from ...spec.model import Curves, Problem, Window
from ...summation.terms.linear import Linear

Weight: TypeAlias = Any
"""Anything that can be added, and multiplied by a rational: flint's `fmpq`, as a rule."""
Coordinates = dict[int, Weight]
"""A vector as its entries by position. Those that are left out are zero."""
ExactValues = Mapping[str, fmpq]
"""A value for each run-time argument, by the name of its symbol."""


class LinearMap(ABC):
    """A constant map overrides `matrix`, or `apply` if it is sparse. An algorithm needs neither."""

    @property
    @abstractmethod
    def dimensions(self) -> tuple[Linear, Linear]:
        """The numbers of rows and of columns, as linear forms in n and m."""

    @property
    def is_constant(self) -> bool:
        """Whether it has a matrix that no run-time argument changes."""
        return False

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        """The functions of the run-time arguments that its code computes."""
        return ()

    @property
    def irrational(self) -> bool:
        """Whether even exact arithmetic gives only close approximations of its entries."""
        return self.floating

    @property
    def floating(self) -> bool:
        """Whether its code takes a sine, so that even Python must compute in floating point."""
        return False

    @property
    def nested(self) -> bool:
        """Whether its matrix at a lower degree is the upper left corner of that at a higher one."""
        return False

    @property
    def stored(self) -> int:
        """An upper bound on the entries that its tables will hold."""
        return 0

    @property
    def stored_rows(self) -> Iterable[Vector]:
        """The rows of the tables that it holds already."""
        return ()

    def folds(self, problem: Problem) -> bool:
        """Whether a module for this problem should multiply it into a neighbour's table."""
        return self.is_constant

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        """M times the vector, exactly, at these values of the arguments."""
        raise NotImplementedError(f"only generated code can apply a {type(self).__name__}")

    def matrix(self, window: Window) -> Matrix:
        """The rows of a constant map. Irrational entries are close approximations."""
        rows, columns = (size_at(size, window) for size in self.dimensions)
        found = [[Fraction(0)] * columns for _ in range(rows)]
        for j in range(columns):
            for i, value in self.apply({j: fmpq(1)}, window, {}).items():
                found[i][j] = to_fraction(value)
        return found

    def symbolic(self, window: Window) -> SymbolicMatrix:
        """Like `matrix`, with irrational entries as SymPy numbers."""
        return self.matrix(window)


@dataclass(frozen=True, eq=False)
class SquareMap(LinearMap):
    size: Linear

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return self.size, self.size


@dataclass(frozen=True, eq=False)
class Product(LinearMap):
    """One map after another."""

    factors: tuple[LinearMap, ...]
    """In the order in which they act on a vector. There is at least one."""
    approximate: bool = False
    """Whether irrational numbers were rounded in factors that have since cancelled."""

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return self.factors[-1].dimensions[0], self.factors[0].dimensions[1]

    @property
    def is_constant(self) -> bool:
        return all(factor.is_constant for factor in self.factors)

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return tuple(value for factor in self.factors for value in factor.quantities)

    @property
    def irrational(self) -> bool:
        return self.approximate or any(factor.irrational for factor in self.factors)

    @property
    def floating(self) -> bool:
        return any(factor.floating for factor in self.factors)

    @property
    def nested(self) -> bool:
        return all(factor.nested for factor in self.factors)

    @property
    def stored(self) -> int:
        return sum(factor.stored for factor in self.factors)

    @property
    def stored_rows(self) -> Iterable[Vector]:
        return (row for factor in self.factors for row in factor.stored_rows)

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        for factor in self.factors:
            vector = factor.apply(vector, window, values)
        return vector

    def matrix(self, window: Window) -> Matrix:
        return reduce(_followed_by, (factor.matrix(window) for factor in self.factors))

    def symbolic(self, window: Window) -> SymbolicMatrix:
        return reduce(_followed_by, (factor.symbolic(window) for factor in self.factors))


def size_form(problem: Problem) -> Linear:
    """The length of the source's vectors: a number, or at a run-time degree a form in n and m."""
    if not problem.runtime:
        return Linear.of(problem.shape(problem.largest)[1])
    lowest = Linear.of("m" if problem.min_degree is None else problem.min_degree)
    return (Linear.of("n") + problem.shift - lowest) / problem.step + 1


def size_at(size: Linear, window: Window) -> int:
    return int(size.value({"n": window.n, "m": window.m})) if size.terms else size.offset


def own_window(curves: Curves, window: Window) -> Window:
    """The window of a factor on these curves, when the module's is `window`."""
    return window._replace(n=window.n + curves.shift) if curves.runtime else curves.largest


def flint_matrix(matrix: Matrix) -> fmpq_mat:
    return fmpq_mat([list(map(to_flint, row)) for row in matrix])


def _followed_by(first: SymbolicMatrix, second: SymbolicMatrix) -> SymbolicMatrix:
    """second @ first. Only a factor that just scales or reorders may meet SymPy numbers."""
    if (picks := _single_entries(second)) is not None:
        return [[value * entry if entry else entry for entry in first[k]] for k, value in picks]
    if (picks := _single_entries(zip(*first, strict=True))) is not None:
        return [[value * row[k] if row[k] else row[k] for k, value in picks] for row in second]
    rows = (flint_matrix(second) * flint_matrix(first)).tolist()
    return [list(map(to_fraction, row)) for row in rows]


def _single_entries(lines: Iterable[Iterable[Symbolic]]) -> list[tuple[int, Symbolic]] | None:
    """The place and value of each line's nonzero entry. None if a line has two."""
    picks = []
    for line in lines:
        found = [(k, value) for k, value in enumerate(line) if value]
        if len(found) > 1:
            return None
        picks.append(found[0] if found else (0, Fraction(0)))
    return picks
