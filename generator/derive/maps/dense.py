"""Constant maps multiplied out into stored matrices, and the folding of a product into such."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

from flint import fmpq_mat

from ... import limits
from ...numeric import Matrix, Vector
from ...spec.model import Problem, Window
from ...summation.terms.linear import Linear
from .linear_map import Coordinates, ExactValues, LinearMap, Product, flint_matrix, size_at
from .permute import Identity, Permute


@dataclass(frozen=True, eq=False)
class Dense(LinearMap):
    """A constant map as its entries, with a block for each window that needs its own."""

    origin: LinearMap
    problem: Problem
    """The module's, whose windows these are."""
    blocks: dict[Window, Matrix]

    is_constant = True

    @staticmethod
    def of(origin: LinearMap, problem: Problem) -> "Dense":
        windows = stored_windows(problem, origin.nested)
        return Dense(origin, problem, {window: origin.matrix(window) for window in windows})

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return self.origin.dimensions

    @property
    def irrational(self) -> bool:
        return self.origin.irrational

    @property
    def nested(self) -> bool:
        return self.problem.runtime and self.origin.nested

    @property
    def keys(self) -> tuple[str, ...]:
        """Those of `n` and `m` that select a block."""
        names = self.problem.window_names
        return names[1:] if self.nested else names

    @cached_property
    def stored(self) -> int:
        """The number of entries that are not zero."""
        return sum(bool(value) for row in self.stored_rows for value in row)

    @property
    def stored_rows(self) -> Iterable[Vector]:
        return (row for block in self.blocks.values() for row in block)

    @cached_property
    def largest(self) -> Matrix:
        return self.matrix(self.problem.largest)

    @property
    def is_identity(self) -> bool:
        return all(
            len(row) == len(block) and row[i] == 1 and sum(map(bool, row)) == 1
            for block in self.blocks.values()
            for i, row in enumerate(block)
        )

    def matrix(self, window: Window) -> Matrix:
        if not self.problem.runtime:
            return self.blocks[self.problem.largest]
        if not self.nested:
            return self.blocks[window]
        rows, columns = (size_at(size, window) for size in self.dimensions)
        block = next(matrix for stored, matrix in self.blocks.items() if stored.m == window.m)
        return [row[:columns] for row in block[:rows]]

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        matrix = self._in_flint(window)
        column = [vector.get(j, 0) for j in range(matrix.ncols())]
        return dict(enumerate((matrix * fmpq_mat(len(column), 1, column)).entries()))

    @cached_property
    def _in_flint(self) -> Callable[[Window], fmpq_mat]:
        return cache(lambda window: flint_matrix(self.matrix(window)))


def folded(product: Product, problem: Problem) -> Product:
    """The same map, with each run of constant factors multiplied out into one table.

    A permutation by itself stays as it is, since a loop needs no table. A table that turns out to
    be the identity is dropped.
    """
    runs: list[list[LinearMap]] = []
    for factor in product.factors:
        if runs and factor.folds(problem) and runs[-1][-1].folds(problem):
            runs[-1].append(factor)
        else:
            runs.append([factor])
    factors = []
    for first, *others in runs:
        if not others and (isinstance(first, Permute) or not first.is_constant):
            factors.append(first)
            continue
        table = Dense.of(Product((first, *others)) if others else first, problem)
        if not table.is_identity:
            factors.append(table)
    return Product(tuple(factors) or (Identity(product.dimensions[0]),), product.irrational)


def stored_windows(problem: Problem, nested: bool) -> list[Window]:
    """The windows that need a block: all, or of a nested map the largest for each m."""
    if nested:
        top = (w for n in problem.degrees[-2:] for w in problem.windows_at(n))
        return sorted({w.m: w for w in top}.values(), key=lambda window: window.m)
    return list(problem.windows())


def too_many_entries(count: int, remedy: str) -> str:
    return (
        f"a table of {count:,} or more entries is past the limit of 2^18 = "
        f"{limits.STORED_ENTRIES:,} stored entries; {remedy}"
    )
