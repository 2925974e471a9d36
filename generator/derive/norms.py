"""Orthonormal factors. They are irrational, so they stay outside the sums, as diagonal factors."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import mpmath
import sympy

from ..errors import NoFormulaError
from ..numeric import Symbolic, approximate, to_flint, to_fraction
from ..spec.evaluate import evaluate
from ..spec.model import Basis, Strand
from .sums.coefficient_functions import parameter_values, to_sympy


@dataclass(frozen=True)
class Norms:
    """What a basis's members were divided by, by the degree of the polynomial they come from."""

    basis: Basis

    def __post_init__(self) -> None:
        for strand in self.basis.strands:
            if _is_orthonormal(strand) and strand.family.norm and "m" in strand.family.norm.names:
                raise NoFormulaError(f"the norm of '{strand.family.name}' has two indices")

    @property
    def counts_from_n(self) -> bool:
        """Whether every member is cut from the polynomial of degree n, or n - 1 by parity."""
        return any(_is_orthonormal(s) and s.ascending for s in self.basis.strands)

    @property
    def alternates(self) -> bool:
        return self.basis.strands[0].family.parity

    def degree(self, n: Symbolic, power: Symbolic) -> Symbolic:
        """The degree whose norm divides the member at this power. It may be a SymPy expression."""
        if not self.counts_from_n:
            return power
        return n - (n - power) % 2 if self.alternates else n

    def value(self, degree: int) -> Fraction:
        strand = self.basis.strand(degree)
        if not _is_orthonormal(strand) or not strand.family.norm:
            return Fraction(1)
        names = {name: to_flint(value.value) for name, value in strand.parameters}
        names["n"] = to_flint(degree if strand.truncations_of is None else strand.truncations_of)
        return approximate(mpmath.sqrt, to_fraction(evaluate(strand.family.norm, names)), bits=256)

    def expression(self, degree: Symbolic) -> Symbolic:
        even, *odd = (_norm(strand)(degree) for strand in self.basis.strands)
        return sympy.Piecewise((even, sympy.Eq(degree % 2, 0)), (odd[0], True)) if odd else even


def norms_of(basis: Basis) -> Norms | None:
    """The norms of an orthonormal basis, or None if there is nothing to divide by."""
    n = sympy.Symbol("n")
    return Norms(basis) if any(_norm(strand)(n) != 1 for strand in basis.strands) else None


def _is_orthonormal(strand: Strand) -> bool:
    return strand.normalization == "orthonormal"


def _norm(strand: Strand) -> Callable[[Symbolic], Symbolic]:
    def at(degree: Symbolic) -> Symbolic:
        if not _is_orthonormal(strand) or not strand.family.norm:
            return sympy.S.One
        n = sympy.S(degree if strand.truncations_of is None else strand.truncations_of)
        return sympy.sqrt(to_sympy(strand.family.norm, parameter_values(strand) | {"n": n}))

    return at
