"""The matrix between two bases in one variable, as a product of constant maps."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache

import sympy

from ... import catalog, limits
from ...errors import NoFormulaError, SpecError, VerificationError
from ...numeric import Matrix, SymbolicMatrix
from ...reference import CurveReference, Definitions
from ...spec.expression import Expression
from ...spec.model import Basis, Curves, Strand, Window
from ...summation.terms.linear import Linear
from ..formula.stepping import Stepping, stepping_of
from ..formula.walks import Formula, formula_of
from ..maps.calculus import Differences, InBasis
from ..maps.change import ChangeOfBasis
from ..maps.dense import stored_windows
from ..maps.diagonal import Normalization
from ..maps.linear_map import LinearMap, Product, own_window, size_form
from ..maps.permute import Reversal, Spread
from ..maps.projection import Projection, Regression
from ..maps.substitution import Substitution
from ..norms import Norms, norms_of
from ..operator import Misfit, Operator
from ..structure import Shape
from ..sums.derivation import Derivation, derive
from .calculus import after_calculus, in_basis, on_powers

_POINT = Fraction(37, 101)


class CurveOperator(Operator):
    def __init__(self, curves: Curves, definitions: Definitions | None = None) -> None:
        self.problem = self.curves = curves
        self._definitions = definitions

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return size_form(self.curves.at_target_degree), size_form(self.curves)

    @property
    def nested(self) -> bool:
        return self.curves.nested

    @cached_property
    def irrational(self) -> bool:
        sides = self.curves.source, self.curves.target
        return any(without_norms(basis) != (basis, None) for basis in sides)

    @property
    def derived(self) -> bool:
        if self._plain is None:
            return False
        return self.curves.target_degree is not None or self._change.formula is not None

    @cached_property
    def _reference(self) -> CurveReference:
        reference = self._definitions() if self._definitions else CurveReference(self.curves)
        assert isinstance(reference, CurveReference)
        return reference

    @cached_property
    def formula(self) -> Formula:
        return formula_of(derive(self.curves))

    @cached_property
    def derivation(self) -> Derivation | None:
        try:
            return derive(self.curves)
        except NoFormulaError:
            return None

    @cached_property
    def stepping(self) -> Stepping | None:
        try:
            return None if self.derivation else stepping_of(self.curves)
        except NoFormulaError:
            return None

    @cached_property
    def stored(self) -> int:
        """Counting stops once it is past the limit on a table's size."""
        curves, count = self.curves, 0
        if curves.target_degree is not None:
            return self._stored_rectangles
        one_way = len({strand.ascending for strand in curves.strands}) == 1
        shape = Shape(below=0 if one_way and not curves.is_listed else None)
        for window in stored_windows(curves, curves.nested):
            count += (self.derivation.shape if self.derivation else shape).count(window.size)
            if count > limits.STORED_ENTRIES:
                break
        return count

    @property
    def _stored_rectangles(self) -> int:
        curves = self.curves
        shapes = map(curves.shape, stored_windows(curves, curves.nested))
        if self.in_basis and isinstance(self.in_basis[0], Differences):
            return sum(rows * (curves.derivative + 1) for rows, _ in shapes)
        descends = not (curves.is_listed or curves.fit or any(s.ascending for s in curves.strands))
        if curves.rise and (self.in_basis or descends):  # a triangle, and one more row
            return sum(min(shape) * (min(shape) + 5) // 2 for shape in shapes)
        return sum(map(math.prod, shapes))

    @cached_property
    def in_basis(self) -> list[InBasis]:
        """The algorithms for a derivative or integral that stays in its plain basis, if any."""
        return in_basis(self._plain, _first_derivative) if self._plain else []

    @cached_property
    def in_linear_time(self) -> Product | None:
        if not self.in_basis or self.irrational:
            return None
        assert isinstance(self._product, Product)
        return self._product

    def matrix(self, window: Window) -> Matrix:
        """The product of the factors, checked by evaluating both sides at one point."""
        matrix, window = self._product.matrix(window), own_window(self.curves, window)
        if not self._reference.holds_at(window, matrix, _POINT):
            raise VerificationError(
                f"at n = {window.n}, m = {window.m} the two sides differ at x = {_POINT}"
            )
        return matrix

    def symbolic(self, window: Window) -> SymbolicMatrix:
        if self._plain is None:
            rows = self.table.matrix(window)
            return [[sympy.Float(sympy.Rational(v), 30) for v in row] for row in rows]
        return [list(map(sympy.S, row)) for row in self._product.symbolic(window)]

    @cached_property
    def _plain(self) -> Curves | None:
        """The curves without reversals and orthonormal factors. None if those are not diagonal."""
        source, target = (without_norms(side) for side in (self.curves.source, self.curves.target))
        if source is None or target is None:
            return None
        sides = [replace(basis, high_to_low=False) for basis, _ in (source, target)]
        return replace(self.curves, source=sides[0], target=sides[1])

    @cached_property
    def _change(self) -> ChangeOfBasis:
        plain = self._plain or self.curves
        return ChangeOfBasis(plain, self._reference if plain == self.curves else None)

    @cached_property
    def _product(self) -> LinearMap:
        curves, plain = self.curves, self._plain
        if plain is None:
            return self._change
        core: Sequence[LinearMap] = [self._change]
        if curves.target_degree is not None:
            core = self.in_basis or [_to_another_degree(plain)]
        before = outer_factors(curves.source, curves, -1)
        after = outer_factors(curves.target, curves.at_target_degree, 1)
        return Product((*before, *core, *after))

    def remedy(self, misfit: Misfit) -> str:
        def fails(n: int) -> Fraction | None:
            windows = self.curves.windows_at(n)
            try:
                return misfit(c for w in windows for c in self._reference.columns(w, range(w.size)))
            except SpecError:  # the members are dependent at this lower degree
                return None

        if self.curves.target_degree is not None:
            return "use lower degrees, or scale the variable"
        return "use other members" if self.curves.is_listed else largest_fitting(self.curves, fails)


def outer_factors(
    basis: Basis, curves: Curves, exponent: int, short: bool = False
) -> list[LinearMap]:
    """The factors from the plain members to the vector as it is passed; with the exponent -1, back.

    Plain members run from low to high, and are not divided by their norms.
    """
    size, factors = size_form(curves), list[LinearMap]()
    if norms := norms_of(basis):
        factors.append(Normalization(size, curves, norms, exponent, short))
    if basis.high_to_low:
        factors.append(Reversal(size))
    return factors[::exponent]


def powers_of(basis: Basis) -> Basis:
    """The basis of the powers of this basis's own variable."""
    return Basis((Strand(catalog.powers()),), variable=basis.variable)


def _to_another_degree(curves: Curves) -> Product:
    """The rational factors, which lead through the powers of each side's own variable."""
    source = replace(curves.square, target=powers_of(curves.source))
    target = replace(curves.at_target_degree, source=powers_of(curves.target))
    if curves.fitted_samples and curves.fit and not curves.fit.keep_ends:
        return Product((Regression(curves), ChangeOfBasis(target)))
    nominal = replace(curves, source=powers_of(curves.source), target=powers_of(curves.target))
    if start := curves.integral_from:
        nominal = replace(nominal, integral_from=Expression("number", value=start.value))
    rest = after_calculus(curves)
    resized = Projection(rest) if curves.fit else Spread.padding(size_form(target), size_form(rest))
    middle = *on_powers(nominal), Substitution.between(after_calculus(nominal)), resized
    return Product((ChangeOfBasis(source), *middle, ChangeOfBasis(target)))


@lru_cache(maxsize=4)
def _first_derivative(basis: Basis, degree: int) -> Matrix:
    curves = Curves(basis, basis, degree, target_degree=degree - 1, derivative=1)
    return _to_another_degree(curves).matrix(curves.largest)


def largest_fitting(curves: Curves, fails: Callable[[int], Fraction | None]) -> str:
    """The remedy, for a conversion that fails at its own degree. Entries spread as it grows."""
    m = curves.min_degree
    degrees = range(m or 0, curves.largest.n + 1, 1 if m is None else curves.step)
    high = 16
    while high < len(degrees) and fails(degrees[high]) is None:
        high *= 2
    count = bisect_left(degrees[:high], True, key=lambda n: fails(n) is not None)
    if not count:
        return "no degree fits; use `languages: [python]`"
    return f"the largest degree that fits is {degrees[count - 1]}; use that"


def without_norms(basis: Basis) -> tuple[Basis, Norms | None] | None:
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
