"""The operator between two surfaces: rational entries between diagonal, irrational factors."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import mpmath
import sympy
from flint import arb

from ... import catalog, limits
from ...errors import NoFormulaError
from ...numeric import NEGLIGIBLE, approximate, to_flint
from ...spec.model import Surface, Surfaces, TensorSurface, Window, ZernikeSurface
from ...spec.model.samples import Samples
from ..curves.operator import CurveOperator, without_norms
from ..formula.walks import Formula
from ..maps.dense import Dense, too_many_entries
from ..norms import Norms
from ..operator import Misfit, Operator
from . import annular
from .compose import Cosines, SurfaceComposer, terms_of
from .count import least_entries

_ZERO = Fraction(0)


@cache
def _root(square: Fraction) -> tuple[Fraction, bool]:
    """The square root, and whether it is rational."""
    guess = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return (guess, True) if guess**2 == square else (approximate(mpmath.sqrt, square), False)


@cache
def cosine(degrees: Fraction) -> Fraction:
    return approximate(mpmath.cospi, degrees / 180)


def _sum_of(cosines: Cosines) -> Fraction:
    terms = [weight * cosine(angle) for angle, weight in cosines.items()]
    total = sum(terms, _ZERO)
    return total if len(terms) == 1 or abs(total) > NEGLIGIBLE * sum(map(abs, terms)) else _ZERO


def squared_factor(surface: ZernikeSurface, n: int, m: int) -> Fraction:
    """The square of a term's normalisation."""
    if surface.obscuration:
        return annular.squared_factor(surface.obscuration, n, m)
    return Fraction((n + 1) * (2 if m else 1) if surface.rms else 1)


def flip_sign(surface: ZernikeSurface, m: int) -> int:
    """Flipping y takes theta to -theta, and flipping x takes it to pi - theta."""
    return -1 if surface.flip and ((m < 0) + m * (surface.flip == "x")) % 2 else 1


class Diagonal:
    """The diagonal factors of a surface: square roots, signs, and norms of orthonormal members."""

    def __init__(self, surface: Surface | Samples) -> None:
        self.plain, self.squares = surface, [Fraction(1)] * surface.size
        self._signs = [1] * surface.size
        self._axes: list[tuple[Norms, int, int]] = []
        if isinstance(surface, ZernikeSurface):
            self.squares = [squared_factor(surface, n, m) for n, m in surface.orders]
            self._signs = [flip_sign(surface, m) for _, m in surface.orders]
        if isinstance(surface, TensorSurface):
            bases = []
            for axis, basis in enumerate((surface.x, surface.y)):
                if (factored := without_norms(basis)) is None:
                    raise basis.place.error("in a surface these members cannot be orthonormal")
                bases.append(factored[0])
                if factored[1]:
                    self._axes.append((factored[1], axis, surface.degrees[axis]))
            self.plain = TensorSurface(bases[0], bases[1], surface.degrees)
        self.has_norms = bool(self._axes)

    @cached_property
    def is_rational(self) -> bool:
        return not self.has_norms and all(_root(square)[1] for square in self.squares)

    @property
    def values(self) -> list[Fraction]:
        """Each term over its plain one."""
        return [_root(s)[0] / norm for s, norm in zip(self.squares, self.norms(), strict=True)]

    def norms(self, symbolic: bool = False) -> list[Any]:
        """What each plain term is divided by, apart from the square root."""
        if not isinstance(self.plain, TensorSurface):
            return self._signs
        return [
            math.prod(
                (norms.expression if symbolic else norms.value)(norms.degree(n, term[axis]))
                for norms, axis, n in self._axes
            )
            for term in terms_of(self.plain)
        ]


class SurfaceOperator(Operator):
    def __init__(self, surfaces: Surfaces) -> None:
        self.surfaces = surfaces
        self._source, self._target = Diagonal(surfaces.source), Diagonal(surfaces.target)

    @property
    def formula(self) -> Formula:
        raise NoFormulaError("surfaces are tables")

    @property
    def stored(self) -> int:
        return len(self.entries)

    @cached_property
    def entries(self) -> dict[tuple[int, int], Cosines]:
        """Of the plain terms, without their diagonal factors."""
        surfaces = self.surfaces
        plain = replace(surfaces, source=self._source.plain, target=self._target.plain)
        powers = next(f for f in catalog.builtin().families.values() if f.direction == "both")
        if (count := least_entries(plain, powers)) > limits.STORED_ENTRIES:
            raise surfaces.place.error(too_many_entries(count, "use fewer terms"))
        composer = SurfaceComposer(
            plain, powers, lambda c: CurveOperator(c).table([c.largest]).largest
        )
        rows = {term: i for i, term in enumerate(terms_of(composer.target))}
        entries: dict[tuple[int, int], Cosines] = {}
        for j, term in enumerate(terms_of(composer.source)):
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
            f"the target cannot hold the source term {self.surfaces.source.labels[j]}, which needs"
        )
        if not isinstance(self.surfaces.target, ZernikeSurface):
            return f"{text} x^{key[0]} y^{key[1]}; raise the target's `degree`"
        return (
            f"{text} the Zernike term {key}; raise the target's `terms`, or set "
            "`drop_higher_terms: true` for the least-squares fit"
        )

    def table(self, windows: Iterable[Window]) -> Dense:
        source, target = self._source, self._target
        matrix = [[_ZERO] * len(source.squares) for _ in target.squares]
        below, above = source.norms(), target.norms()
        rational = not source.has_norms and not target.has_norms
        for (i, j), cosines in self.entries.items():
            root, is_rational = _root(source.squares[j] / target.squares[i])
            matrix[i][j] = _sum_of(cosines) * root * above[i] / below[j]
            rational = rational and is_rational and not any(cosines)
        return Dense(self.surfaces, dict.fromkeys(windows, matrix), not rational, True)

    def symbolic(self, window: Window) -> list[list[Any]]:
        source, target = self._source, self._target
        matrix = [[sympy.S.Zero] * len(source.squares) for _ in target.squares]
        below, above = source.norms(symbolic=True), target.norms(symbolic=True)
        for (i, j), cosines in self.entries.items():
            total = sum(
                sympy.Rational(weight) * sympy.cos(sympy.pi * sympy.Rational(angle / 180))
                for angle, weight in cosines.items()
            )
            root = sympy.sqrt(sympy.Rational(source.squares[j] / target.squares[i]))
            matrix[i][j] = total * root * above[i] / below[j]
        return matrix

    def balls(self) -> list[list[arb]]:
        """The entries at flint's working precision."""
        source, target = self._source, self._target
        matrix = [[arb()] * len(source.squares) for _ in target.squares]
        below, above = source.norms(), target.norms()
        ball = cache(lambda degrees: arb.cos_pi_fmpq(to_flint(degrees / 180)))
        for (i, j), cosines in self.entries.items():
            total = sum(to_flint(weight) * ball(angle) for angle, weight in cosines.items())
            root = arb(to_flint(source.squares[j] / target.squares[i])).sqrt()
            matrix[i][j] = total * root * to_flint(above[i]) / to_flint(below[j])
        return matrix

    def remedy(self, misfit: Misfit) -> str:
        source = self.surfaces.polynomials[0]
        columns = zip(*self.table(self.surfaces.windows()).largest, strict=True)
        j = next(j for j, column in enumerate(columns) if misfit([list(column)]))
        a, b = terms_of(source)[j]
        degree = a if isinstance(source, ZernikeSurface) else a + b
        return (
            f"it belongs to the source term {source.labels[j]}, so the largest degree that fits "
            f"is {degree - 1}; use that"
        )
