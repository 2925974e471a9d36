"""The operator between two bases in one variable: a formula, or a chain of factors."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from ... import catalog, limits
from ...errors import NoFormulaError, SpecError, VerificationError
from ...reference import CurveReference, Definitions
from ...spec.model import Basis, Curves, Strand, Window
from ..formula.stepping import Stepping, stepping_of
from ..formula.walks import Formula, formula_of
from ..maps.change import ChangeOfBasis
from ..maps.dense import Dense, stored_windows
from ..maps.factors import AtDegree, Chain, Factor, Normalization, Reversal
from ..maps.projection import Elevation, Projection, Regression, Substitution
from ..norms import Norms, norms_of
from ..operator import Misfit, Operator
from ..structure import Shape
from ..sums.derivation import Derivation, derive

_POINT = Fraction(37, 101)


class CurveOperator(Operator):
    def __init__(self, curves: Curves, definitions: Definitions | None = None) -> None:
        self.curves, self._definitions = curves, definitions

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
        curves, count = self.curves, 0
        if curves.target_degree is not None:
            return math.prod(curves.shape(curves.largest))
        one_way = len({strand.ascending for strand in curves.strands}) == 1
        shape = Shape(below=0 if one_way and not curves.is_listed else None)
        for window in stored_windows(curves):
            count += (self.derivation.shape if self.derivation else shape).count(window.size)
            if count > limits.STORED_ENTRIES:
                break
        return count

    def table(self, windows: Iterable[Window]) -> Dense:
        reference, windows = self._reference, list(windows)
        chain, derived = self._chain(windows)
        blocks = {window: chain.matrix(window) for window in windows}
        for window, matrix in blocks.items():
            if not reference.holds_at(window, matrix, _POINT):
                raise VerificationError(
                    f"at n = {window.n}, m = {window.m} the two sides differ at x = {_POINT}"
                )
        irrational = any(map(_is_irrational, (self.curves.source, self.curves.target)))
        return Dense(self.curves, blocks, irrational, derived)

    def symbolic(self, window: Window) -> list[list[Any]]:
        if self._plain is None:
            rows = self.table([window]).blocks[window]
            return [[sympy.Float(sympy.Rational(v), 30) for v in row] for row in rows]
        return [list(map(sympy.S, row)) for row in self._chain([window])[0].symbolic(window)]

    @cached_property
    def _plain(self) -> Curves | None:
        """Without reversals and orthonormal factors. None if those are not diagonal."""
        source, target = (without_norms(side) for side in (self.curves.source, self.curves.target))
        if source is None or target is None:
            return None
        sides = [replace(basis, high_to_low=False) for basis, _ in (source, target)]
        return replace(self.curves, source=sides[0], target=sides[1])

    def _chain(self, windows: list[Window]) -> tuple[Factor, bool]:
        """The factors, and whether they are derived and not the reference's own solution."""
        curves, plain = self.curves, self._plain
        if plain is None:
            return ChangeOfBasis(curves, windows, self._reference), False
        after = _outer_factors(curves.target, 1)
        if curves.target_degree is None:
            change = ChangeOfBasis(plain, windows, self._reference if plain == curves else None)
            core: Factor = change
            derived = change.formula is not None
        else:
            core, derived = _resizing(plain), True
            after = [AtDegree(factor, curves.target_degree) for factor in after]
        return Chain((*reversed(_outer_factors(curves.source, -1)), core, *after)), derived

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


def _outer_factors(basis: Basis, exponent: int) -> list[Factor]:
    """From the plain members to the vector as it is passed."""
    norms = norms_of(basis)
    scaling: list[Factor] = [Normalization(norms, exponent)] if norms else []
    return scaling + [Reversal()] * basis.high_to_low


def powers_of(basis: Basis) -> Basis:
    """Those of its own variable."""
    return Basis((Strand(catalog.powers()),), variable=basis.variable)


def _resizing(curves: Curves) -> Factor:
    """Through the powers of each side's own variable."""
    assert curves.target_degree is not None
    source = replace(curves, target_degree=None, fit=None)
    source = replace(source, target=powers_of(curves.source))
    target = replace(curves.at_target_degree, source=powers_of(curves.target))
    last = AtDegree(ChangeOfBasis(target, [target.largest]), curves.target_degree)
    if curves.fitted_samples and curves.fit and not curves.fit.keep_ends:
        return Chain((Regression(curves), last))
    resized = Projection(curves) if curves.fit else Elevation(curves.target_degree)
    return Chain((ChangeOfBasis(source, [source.largest]), Substitution(curves), resized, last))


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


def _is_irrational(basis: Basis) -> bool:
    return without_norms(basis) != (basis, None)
