"""The ways to evaluate a series in one variable, found from the definition of its basis."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq_poly

from ... import catalog
from ...errors import NoFormulaError
from ...numeric import binary_exponent, to_fraction
from ...reference.members import strand_polynomials
from ...spec.model import IDENTITY, Affine, Basis, Curves, Strand
from ..curves.operator import CurveOperator
from ..maps.dense import Dense
from ..maps.linear_map import Product
from ..maps.permute import Spread
from ..norms import Norms, norms_of
from .runs import Run, runs_of

_COMPARED_DEGREE = 6
_LARGEST_MATRIX = 128
_PLAIN_SIZE = 3
"""The size up to which no form of Clenshaw's recurrence is steadier than the plain one."""


@dataclass(frozen=True)
class Clenshaw:
    """Horner's rule is the case of a recurrence with one term."""

    runs: tuple[Run, ...]
    norms: Norms | None = None


@dataclass(frozen=True)
class Casteljau:
    """The member of degree n and lowest power m is binomial(n, m) rising^m falling^(n - m)."""

    rising: Affine
    falling: Affine


@dataclass(frozen=True)
class Barycentric:
    """Member k is weights[k] times the product of t - node over all other nodes."""

    nodes: tuple[Fraction, ...]
    weights: tuple[Fraction, ...]


@dataclass(frozen=True)
class Scheme:
    space: Curves
    """The basis on both sides, with the windows of its vectors."""
    kernel: Clenshaw | Casteljau | Barycentric
    variable: Affine = IDENTITY
    """The map from the basis's own variable to the kernel's."""
    through: Dense | None = None
    """The table to a basis that has a scheme, if this one has none of its own.

    It takes the members in the basis's own variable, from low to high.
    """

    @property
    def kernel_space(self) -> Curves:
        """The basis and the windows on which the kernel works."""
        if self.through is None:
            return self.space
        assert isinstance(self.through.problem, Curves)
        basis = self.through.problem.target
        return Curves(basis, basis, self.space.largest.n)

    @property
    def basis(self) -> Basis:
        return self.space.source

    @property
    def irrational(self) -> bool:
        return self.basis.is_orthonormal

    @property
    def has_single_powers(self) -> bool:
        if self.through or self.basis.superpose or not isinstance(self.kernel, Clenshaw):
            return False
        return all(run.is_horner for run in self.kernel.runs)


def schemes(space: Curves) -> Iterator[Scheme]:
    """The best first. Raises NoFormulaError, with the reason, if there is none.

    Whether one keeps its accuracy is not judged here.
    """
    try:
        yield from _variants(_own(space))
    except NoFormulaError as error:
        if reason := _no_matrix(space):
            raise NoFormulaError(f"{error}; {reason}") from None
    if not _no_matrix(space):
        for family in catalog.evaluated_through():
            with suppress(NoFormulaError):
                yield _through(space, Strand(family, ascending=family.direction == "ascending"))


def _own(space: Curves) -> Scheme:
    basis = space.source
    if basis.samples:
        return _barycentric(space)
    if basis.is_listed:
        raise NoFormulaError("its members have no recurrence")
    if basis.ascending and basis.strands[0].family.two_indices:
        return Scheme(space, _casteljau(basis))
    return Scheme(space, Clenshaw(runs_of(basis, space.min_degree, space.step), norms_of(basis)))


def _variants(scheme: Scheme) -> Iterator[Scheme]:
    """The scheme and its other forms, cheapest first.

    Members with a high lowest power are large only near the end, so they are expanded about that.
    """
    kernel, strands = scheme.kernel, scheme.basis.strands
    high = scheme.space.min_degree not in range(3)
    if (
        isinstance(kernel, Clenshaw)
        and high
        and len(strands) == 1
        and strands[0].family.two_indices
    ):
        if (interval := strands[0].family.interval) and strands[0].family.parity:
            runs = tuple(run.about(interval[1]) for run in kernel.runs)
            yield replace(scheme, kernel=replace(kernel, runs=runs))
    yield scheme
    size, interval = scheme.space.largest.size, strands[0].family.interval
    if isinstance(kernel, Clenshaw) and len(kernel.runs) == 1 and interval and size > _PLAIN_SIZE:
        if steadier := kernel.runs[0].by_differences(interval, size):
            yield replace(scheme, kernel=replace(kernel, runs=(steadier,)))


def _casteljau(basis: Basis) -> Casteljau:
    strand = basis.strands[0]
    refusal = NoFormulaError("its members are ascending, but not the terms of a binomial")
    if strand.family.parity or strand.normalization != "standard" or basis.has_open_parameter:
        raise refusal
    members = strand_polynomials(strand)
    rising, falling = members(1, 1), members(1, 0)
    for n in range(_COMPARED_DEGREE + 1):
        for m in range(n + 1):
            if members(n, m) != math.comb(n, m) * rising**m * falling ** (n - m):
                raise refusal
    return Casteljau(_affine(rising), _affine(falling))


def _affine(line: fmpq_poly) -> Affine:
    return Affine(to_fraction(line[1]), to_fraction(line[0]))


def _barycentric(space: Curves) -> Scheme:
    """The barycentric scheme, with the nodes scaled by a power of two to a span of about 4.

    There the products of differences neither grow nor shrink, and short nodes stay exact.
    """
    nodes = space.source.strands[0].nodes
    low, high = min(nodes), max(nodes)
    unit = Fraction(2) ** binary_exponent((high - low or 1) * Fraction(3, 8))
    variable = Affine(1 / unit, -Fraction(round((low + high) / 2 / unit)))
    moved = tuple(variable(node) for node in nodes)
    products = (math.prod((a - b for b in moved if b != a), start=Fraction(1)) for a in moved)
    return Scheme(space, Barycentric(moved, tuple(1 / p for p in products)), variable)


def _no_matrix(space: Curves) -> str:
    """Why one stored matrix cannot lead to another basis, if it cannot."""
    basis = space.source
    if basis.has_open_parameter:
        return "give its parameters as numbers"
    if space.min_degree is None or (space.runtime and any(s.ascending for s in basis.strands)):
        return "use a fixed `degree` and `min_degree`"
    if space.largest.n >= _LARGEST_MATRIX:
        return f"use a degree below {_LARGEST_MATRIX}"
    return ""


def _through(space: Curves, strand: Strand) -> Scheme:
    assert strand.family.interval
    assert space.interval
    basis, window = space.source, space.largest
    low, high = sorted(basis.variable(end) for end in space.interval)
    variable = Affine.between((low, high), strand.family.interval)
    intermediate, powers = Basis((strand,), variable=variable), Basis((Strand(catalog.powers()),))
    plain = replace(basis, variable=IDENTITY, placement=None, high_to_low=False)
    curves = Curves(plain, powers, window.n, False, window.m, window.step)
    expanded = CurveOperator(curves).table
    if strand.ascending and not all(expanded.largest[-1]):
        raise NoFormulaError("a derivative that is zero would come out as rounding errors")
    onward = CurveOperator(Curves(powers, intermediate, window.n))
    product = Product((expanded, Spread.to_all_powers(curves), onward))
    table = Dense.of(product, replace(curves, target=intermediate))
    return Scheme(space, _own(Curves(intermediate, intermediate, window.n)).kernel, variable, table)


def space_of(curves: Curves, side: str) -> Curves:
    """One side's basis alone, with the interval on which its accuracy is promised."""
    basis: Basis = getattr(curves, side)
    own = sorted(basis.variable.inverse(Fraction(end)) for end in (-1, 1))
    interval = basis.span or curves.used_interval or (own[0], own[1])
    windows = curves.at_target_degree if side == "target" else curves.square
    return replace(windows, source=basis, target=basis, interval=interval)
