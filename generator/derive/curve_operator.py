"""The operator between two bases in one variable: derived where that is quick, else solved for."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from .. import limits
from ..errors import NoFormulaError, SpecError, VerificationError
from ..numeric import Matrix
from ..reference import CurveReference, Definitions
from ..spec.model import Basis, Curves, Window
from .derivation import Derivation, derive
from .exact import Exact
from .formula import Formula, formula_of
from .normalization import Norms, norms_of
from .operator import Misfit, Operator
from .structure import Shape
from .table import Table, stored_windows

_DERIVED_WORK = 300_000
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
    def stored(self) -> int:
        curves, count = self.curves, 0
        one_way = len({strand.ascending for strand in curves.strands}) == 1
        shape = Shape(below=0 if one_way and not curves.is_listed else None)
        for window in stored_windows(curves):
            count += (self.derivation.shape if self.derivation else shape).count(window.size)
            if count > limits.STORED_ENTRIES:
                break
        return count

    def table(self, windows: Iterable[Window]) -> Table:
        reference, windows = self._reference, list(windows)
        formula = self._if_quick(windows)
        blocks = {w: Exact(formula).matrix(w) if formula else self._solved(w) for w in windows}
        for window, matrix in blocks.items():
            if not reference.holds_at(window, matrix, _POINT):
                raise VerificationError(
                    f"at n = {window.n}, m = {window.m} the two sides differ at x = {_POINT}"
                )
        irrational = any(map(_is_irrational, (self.curves.source, self.curves.target)))
        return Table(self.curves, blocks, irrational, formula is not None)

    def _if_quick(self, windows: list[Window]) -> Formula | None:
        try:
            order = self.formula.cheaper.order
        except NoFormulaError:
            return None
        quick = order == 1 or sum(w.size ** (order + 1) for w in windows) <= _DERIVED_WORK
        return self.formula if quick else None

    def _solved(self, window: Window) -> Matrix:
        columns = self._reference.columns(window, range(window.size))
        return [list(row) for row in zip(*columns, strict=True)]

    def symbolic(self, window: Window) -> list[list[Any]]:
        source, target = without_norms(self.curves.source), without_norms(self.curves.target)
        if source is None or target is None:
            rows = self.table([window]).blocks[window]
            return [[sympy.Float(sympy.Rational(v), 30) for v in row] for row in rows]
        plain = CurveOperator(replace(self.curves, source=source[0], target=target[0]))
        below, above = (
            [n.expression(n.degree(window.n, p)) if n else 1 for p in window.powers]
            for _, n in (source, target)
        )
        return [
            [sympy.Rational(value) * above[i] / below[j] for j, value in enumerate(row)]
            for i, row in enumerate(plain.table([window]).blocks[window])
        ]

    def remedy(self, misfit: Misfit) -> str:
        def fails(n: int) -> Fraction | None:
            windows = self.curves.windows_at(n)
            try:
                return misfit(c for w in windows for c in self._reference.columns(w, range(w.size)))
            except SpecError:  # the members are dependent at this lower degree
                return None

        return "use other members" if self.curves.is_listed else largest_fitting(self.curves, fails)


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
