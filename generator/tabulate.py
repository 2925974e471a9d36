"""Whole matrices: from the derivation where that is quick, else solved for. Both are checked."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import mpmath
import sympy

from . import catalog, limits
from .derive.derivation import derive
from .derive.normalization import Norms, norms_of
from .derive.surfaces import Cosines, SurfaceComposer, terms_of
from .errors import NoFormulaError, VerificationError
from .explain.conventions import labels
from .numeric import NEGLIGIBLE, Matrix, approximate
from .plan.exact import Exact
from .plan.formula import Formula, formula_of
from .plan.table import Table, too_many_entries
from .reference import CurveReference, Reference
from .spec.model import (
    Basis,
    Curves,
    Problem,
    Surface,
    Surfaces,
    TensorSurface,
    Window,
    ZernikeSurface,
)

_DERIVED_WORK = 300_000
_POINT = Fraction(37, 101)
_ZERO = Fraction(0)


def tabulator(problem: Problem, reference: Reference) -> "CurveTables | SurfaceTables":
    if isinstance(problem, Surfaces):
        return SurfaceTables(problem)
    assert isinstance(reference, CurveReference)
    return CurveTables(problem, reference)


class CurveTables:
    def __init__(self, curves: Curves, reference: CurveReference | None = None) -> None:
        self.curves, self.reference = curves, reference or CurveReference(curves)

    @cached_property
    def formula(self) -> Formula | None:
        try:
            return formula_of(derive(self.curves))
        except NoFormulaError:
            return None

    def table(self, windows: Iterable[Window]) -> Table:
        formula, windows = self.formula, list(windows)
        if formula and formula.cheaper.order > 1:
            if sum(w.size ** (formula.cheaper.order + 1) for w in windows) > _DERIVED_WORK:
                formula = None
        blocks = {w: Exact(formula).matrix(w) if formula else self._solved(w) for w in windows}
        for window, matrix in blocks.items():
            if not self.reference.holds_at(window, matrix, _POINT):
                raise VerificationError(
                    f"at n = {window.n}, m = {window.m} the two sides differ at x = {_POINT}"
                )
        irrational = any(map(_is_irrational, (self.curves.source, self.curves.target)))
        return Table(self.curves, blocks, irrational, formula is not None)

    def _solved(self, window: Window) -> Matrix:
        columns = self.reference.columns(window, range(window.size))
        return [list(row) for row in zip(*columns, strict=True)]

    def symbolic(self, window: Window) -> list[list[Any]]:
        """Irrational entries as SymPy numbers: exact, unless the norms cannot be set apart."""
        source, target = _factored(self.curves.source), _factored(self.curves.target)
        if source is None or target is None:
            rows = self.table([window]).blocks[window]
            return [[sympy.Float(sympy.Rational(v), 30) for v in row] for row in rows]
        plain = CurveTables(replace(self.curves, source=source[0], target=target[0]))
        below, above = (
            [n.expression(n.degree(window.n, p)) if n else 1 for p in window.powers]
            for _, n in (source, target)
        )
        return [
            [sympy.Rational(value) * above[i] / below[j] for j, value in enumerate(row)]
            for i, row in enumerate(plain.table([window]).blocks[window])
        ]


def _factored(basis: Basis) -> tuple[Basis, Norms | None] | None:
    """The basis without its orthonormal factors, and those. None if they are not diagonal."""
    try:
        norms = norms_of(basis)
    except NoFormulaError:
        return None
    if norms is None:
        return basis, None
    strands = tuple(
        replace(s, normalization="standard") if s.normalization == "orthonormal" else s
        for s in basis.strands
    )
    return None if basis.superpose else (replace(basis, strands=strands), norms)


def _is_irrational(basis: Basis) -> bool:
    return _factored(basis) != (basis, None)


@cache
def _root(square: Fraction) -> tuple[Fraction, bool]:
    """The square root, and whether it is rational."""
    guess = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return (guess, True) if guess**2 == square else (approximate(mpmath.sqrt, square), False)


@cache
def _cosine(degrees: Fraction) -> Fraction:
    return approximate(mpmath.cospi, degrees / 180)


def _sum_of(cosines: Cosines) -> Fraction:
    terms = [weight * _cosine(angle) for angle, weight in cosines.items()]
    total = sum(terms, _ZERO)
    return total if len(terms) == 1 or abs(total) > NEGLIGIBLE * sum(map(abs, terms)) else _ZERO


class _Factors:
    """The diagonal factors of a surface: square roots for rms terms, norms for orthonormal ones."""

    def __init__(self, surface: Surface) -> None:
        self.plain, self.squares = surface, [1] * surface.size
        self._axes: list[tuple[Norms, int, int]] = []
        if isinstance(surface, ZernikeSurface) and surface.rms:
            self.squares = [(n + 1) * (2 if m else 1) for n, m in surface.orders]
        if isinstance(surface, TensorSurface):
            bases = []
            for axis, basis in enumerate((surface.x, surface.y)):
                if (factored := _factored(basis)) is None:
                    raise basis.place.error("in a surface these members cannot be orthonormal")
                bases.append(factored[0])
                if factored[1]:
                    self._axes.append((factored[1], axis, surface.degrees[axis]))
            self.plain = TensorSurface(bases[0], bases[1], surface.degrees)
        self.has_norms = bool(self._axes)

    def norms(self, symbolic: bool = False) -> list[Any]:
        return [
            math.prod(
                (norms.expression if symbolic else norms.value)(norms.degree(n, term[axis]))
                for norms, axis, n in self._axes
            )
            for term in terms_of(self.plain)
        ]


class SurfaceTables:
    def __init__(self, surfaces: Surfaces) -> None:
        self.surfaces = surfaces
        self._source, self._target = _Factors(surfaces.source), _Factors(surfaces.target)

    @cached_property
    def _entries(self) -> dict[tuple[int, int], Cosines]:
        surfaces = self.surfaces
        plain = replace(surfaces, source=self._source.plain, target=self._target.plain)
        powers = next(f for f in catalog.builtin().families.values() if f.direction == "both")
        composer = SurfaceComposer(
            plain, powers, lambda c: CurveTables(c).table([c.largest]).largest
        )
        rows = {term: i for i, term in enumerate(terms_of(surfaces.target))}
        entries: dict[tuple[int, int], Cosines] = {}
        for j, term in enumerate(terms_of(surfaces.source)):
            for key, cosines in composer.column(term).items():
                if not _sum_of(cosines):
                    continue
                if key in rows:
                    entries[rows[key], j] = cosines
                elif not surfaces.drop_higher_terms:
                    raise surfaces.place.error(self._cannot_hold(j, key))
            if len(entries) > limits.STORED_ENTRIES:
                raise surfaces.place.error(too_many_entries(len(entries), "use fewer terms"))
        return entries

    def _cannot_hold(self, j: int, key: tuple[int, int]) -> str:
        text = (
            f"the target cannot hold the source term {labels(self.surfaces.source)[j]}, which needs"
        )
        if not isinstance(self.surfaces.target, ZernikeSurface):
            return f"{text} x^{key[0]} y^{key[1]}; raise the target's `degree`"
        return (
            f"{text} the Zernike term {key}; raise the target's `terms`, or set "
            "`drop_higher_terms: true` for the least-squares fit"
        )

    def table(self, windows: Iterable[Window]) -> Table:
        source, target = self._source, self._target
        matrix = [[_ZERO] * len(source.squares) for _ in target.squares]
        below, above = source.norms(), target.norms()
        rational = not source.has_norms and not target.has_norms
        for (i, j), cosines in self._entries.items():
            root, is_rational = _root(Fraction(source.squares[j], target.squares[i]))
            matrix[i][j] = _sum_of(cosines) * root * above[i] / below[j]
            rational = rational and is_rational and not any(cosines)
        return Table(self.surfaces, dict.fromkeys(windows, matrix), not rational, True)

    def symbolic(self, window: Window) -> list[list[Any]]:
        source, target = self._source, self._target
        matrix = [[sympy.S.Zero] * len(source.squares) for _ in target.squares]
        below, above = source.norms(symbolic=True), target.norms(symbolic=True)
        for (i, j), cosines in self._entries.items():
            total = sum(
                sympy.Rational(weight) * sympy.cos(sympy.pi * sympy.Rational(angle / 180))
                for angle, weight in cosines.items()
            )
            root = sympy.sqrt(sympy.Rational(source.squares[j], target.squares[i]))
            matrix[i][j] = total * root * above[i] / below[j]
        return matrix
