"""The operator between two surfaces: rational entries between diagonal, irrational factors."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property

import mpmath
import sympy
from flint import arb

from ... import limits
from ...numeric import Matrix, Symbolic, SymbolicMatrix, approximate, to_flint
from ...spec.model import Surface, Surfaces, TensorSurface, Window, ZernikeSurface
from ...spec.model.samples import Samples
from ..curves.operator import CurveOperator, without_norms
from ..maps.dense import too_many_entries
from ..maps.linear_map import Weight
from ..maps.sparse import ANY_WINDOW, Sparse
from ..norms import Norms
from ..operator import Misfit, Operator
from . import annular
from .compose import SurfaceProduct, terms_of
from .cosines import CosineSum
from .count import least_entries

_ZERO = Fraction(0)


@cache
def _root(square: Fraction) -> tuple[Fraction, bool]:
    """The square root, and whether it is rational."""
    guess = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return (guess, True) if guess**2 == square else (approximate(mpmath.sqrt, square), False)


def squared_factor(surface: ZernikeSurface, n: int, m: int) -> Fraction:
    """The square of a term's normalisation."""
    if surface.obscuration:
        return annular.squared_factor(surface.obscuration, n, m)
    return Fraction((n + 1) * (2 if m else 1) if surface.rms else 1)


def flip_sign(surface: ZernikeSurface, m: int) -> int:
    """Flipping y takes theta to -theta, and flipping x takes it to pi - theta."""
    if not surface.flip:
        return 1
    sign = -1 if m < 0 else 1
    return -sign if surface.flip == "x" and m % 2 else sign


class TermScales:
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
        """The ratio of each term to its plain one."""
        return [_root(s)[0] / norm for s, norm in zip(self.squares, self.norms(), strict=True)]

    def norms(self, symbolic: bool = False) -> list[Symbolic]:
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
        self.problem = self.surfaces = surfaces
        self._source, self._target = TermScales(surfaces.source), TermScales(surfaces.target)

    @property
    def stored(self) -> int:
        self.require_entries()
        return len(self.entries)

    def require_entries(self) -> None:
        """Refuses a conversion whose module would give nothing but zeros."""
        if not self.entries:
            place = self.surfaces.place
            raise (place / "derivative" if self.surfaces.derivative else place).error(
                "every output would be zero, whatever the input; give the source more terms"
            )

    @cached_property
    def irrational(self) -> bool:
        source, target = self._source, self._target
        if source.has_norms or target.has_norms:
            return True
        return not all(
            cosines.is_rational and _root(source.squares[j] / target.squares[i])[1]
            for (i, j), cosines in self.entries.items()
        )

    @cached_property
    def entries(self) -> dict[tuple[int, int], CosineSum]:
        """The nonzero entries between the plain terms, by row and column."""
        surfaces = self.surfaces
        plain = replace(surfaces, source=self._source.plain, target=self._target.plain)
        if (count := least_entries(plain)) > limits.STORED_ENTRIES:
            raise surfaces.place.error(too_many_entries(count, "use fewer terms"))
        factors = SurfaceProduct(plain, lambda curves: CurveOperator(curves).table.largest)
        product = factors.with_rotations(Sparse.of(factors.rational), CosineSum.of)
        entries: dict[tuple[int, int], CosineSum] = {}
        for j in range(surfaces.source.size):
            for i, cosines in product.apply({j: CosineSum.of(_ZERO)}, ANY_WINDOW, {}).items():
                if not cosines.is_rational and not cosines.approximate():
                    continue
                if i < surfaces.target.size:
                    entries[i, j] = cosines
                elif not surfaces.drop_higher_terms:
                    raise surfaces.place.error(self._cannot_hold(j, factors.reached[i]))
            if len(entries) > limits.STORED_ENTRIES:
                raise surfaces.place.error(too_many_entries(len(entries), "use fewer terms"))
        return entries

    def _cannot_hold(self, j: int, key: tuple[int, int]) -> str:
        text = (
            f"the target cannot hold the source term {self.surfaces.source.labels[j]}, which needs"
        )
        if not isinstance(self.surfaces.target, ZernikeSurface):
            return f"{text} x^{key[0]} y^{key[1]}; raise the target's `degree`"
        remedy = "add that to" if self.surfaces.target.chosen else "raise"
        return (
            f"{text} the Zernike term {key}; {remedy} the target's `terms`, or set "
            "`drop_higher_terms: true` for the least-squares fit"
        )

    def matrix(self, window: Window) -> Matrix:
        def entry(cosines: CosineSum, square: Fraction, norm: Fraction) -> Fraction:
            return cosines.approximate() * _root(square)[0] * norm

        return self._scaled(entry, _ZERO)

    def symbolic(self, window: Window) -> SymbolicMatrix:
        def entry(cosines: CosineSum, square: Fraction, norm: Symbolic) -> Symbolic:
            total = sum(
                sympy.Rational(weight) * sympy.cos(sympy.pi * sympy.Rational(angle / 180))
                for angle, weight in cosines.items()
            )
            return total * sympy.sqrt(sympy.Rational(square)) * norm

        return self._scaled(entry, sympy.S.Zero, symbolic=True)

    def balls(self) -> list[list[arb]]:
        """The entries as balls, at flint's working precision."""
        ball = cache(lambda degrees: arb.cos_pi_fmpq(to_flint(degrees / 180)))

        def entry(cosines: CosineSum, square: Fraction, norm: Fraction) -> arb:
            total = sum(to_flint(weight) * ball(angle) for angle, weight in cosines.items())
            return total * arb(to_flint(square)).sqrt() * to_flint(norm)

        return self._scaled(entry, arb())

    def _scaled(
        self,
        entry: Callable[[CosineSum, Fraction, Symbolic], Weight],
        zero: Weight,
        symbolic: bool = False,
    ) -> list[list[Weight]]:
        """The matrix of `entry(cosines, square, norm)`, which is cosines * sqrt(square) * norm."""
        source, target = self._source, self._target
        matrix = [[zero] * len(source.squares) for _ in target.squares]
        below, above = source.norms(symbolic), target.norms(symbolic)
        for (i, j), cosines in self.entries.items():
            square = source.squares[j] / target.squares[i]
            matrix[i][j] = entry(cosines, square, Fraction(1) * above[i] / below[j])
        return matrix

    def remedy(self, misfit: Misfit) -> str:
        source = self.surfaces.polynomials[0]
        columns = zip(*self.table.largest, strict=True)
        j = next(j for j, column in enumerate(columns) if misfit([list(column)]))
        a, b = terms_of(source)[j]
        degree = a if isinstance(source, ZernikeSurface) else a + b
        return (
            f"it belongs to the source term {source.labels[j]}, so the largest degree that fits "
            f"is {degree - 1}; use that"
        )
