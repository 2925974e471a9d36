"""Curves whose arguments only move a variable, as a duration does.

Two fixed matrices lead to the powers of the source's variable and from those of the target's. Only
the substitution between them changes from row to row, so nothing is derived again.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from .. import catalog
from ..datafiles.formats.cells import Ratio
from ..errors import SpecError
from ..library import exact_matrix
from ..numeric import to_flint
from ..spec.evaluate import X, exactly
from ..spec.model import Basis, Conversion, Curves, Strand
from ..spec.model.affine import IDENTITY
from .product import Product, over_one, written

Line = tuple[fmpq, fmpq]
"""A slope and an offset."""


class Moving:
    def __init__(self, conversion: Conversion, curves: Curves, exact: bool) -> None:
        self.curves, self.exact = curves, exact
        self._powers = curves.largest.powers
        self._ranges = {
            real.name: tuple(map(to_flint, real.bounds))
            for real in curves.arguments
            if real.low is not None
        }
        self._source, self._target = _variable(curves.source), _variable(curves.target)
        source, target = (
            replace(side, variable=IDENTITY, placement=None)
            for side in (curves.source, curves.target)
        )
        plain = Basis((Strand(catalog.builtin().families["monomial"]),))
        fixed = replace(curves, arguments=(), interval=None)
        halves = (
            replace(fixed, source=source, target=plain, target_degree=None, fit=None),
            replace(fixed, source=plain, target=target),
        )
        self._to_powers, self._from_powers = (
            Product(exact_matrix(replace(conversion, problem=half)), False) for half in halves
        )

    @staticmethod
    def serves(curves: Curves, exact: bool) -> bool:
        """A fit must be one of polynomials, on the target's own interval."""
        sides = curves.source, curves.target
        if any(side.has_open_parameter or (exact and side.is_orthonormal) for side in sides):
            return False
        is_own = curves.target.span and not curves.interval and not curves.source.samples
        return not curves.fit or bool(is_own)

    def __call__(
        self, vectors: list[list[Ratio]], values: dict[str, Ratio]
    ) -> list[list[str]] | None:
        """None if the values need a closer look, as bad ones do."""
        known = {name: fmpq(*value) for name, value in values.items()}
        if not all(low <= known[name] <= high for name, (low, high) in self._ranges.items()):
            return None
        try:
            (slope, offset), (own_slope, own_offset) = self._source(known), self._target(known)
        except SpecError:
            return None
        if not (slope and own_slope):
            return None
        # The source's variable is (a z + c)/d in the target's, z.
        inner = slope / own_slope
        (a, c), d = over_one([_ratio(inner), _ratio(offset - inner * own_offset)])
        if c and not self.curves.largest.is_whole:
            return None
        n, results = self._powers[-1], []
        factors = [(1 if c else a**power) * d ** (n - power) for power in self._powers]
        for vector in vectors:
            vector = _by_x(vector, self.curves.source, slope, -1)
            tops, bottom = over_one(vector)
            if not self._to_powers.is_identity:
                tops, bottom = over_one(self._to_powers.times(tops, bottom))
            tops = [top * factor for top, factor in zip(tops, factors, strict=True)]
            if c:
                shifted = fmpz_poly(tops)(fmpz_poly([c, a]))
                tops = [int(shifted[power]) for power in self._powers]
            result = self._from_powers.times(tops, bottom * d**n)
            results.append(written(_by_x(result, self.curves.target, own_slope, 1), self.exact))
        return results


def _ratio(value: fmpq) -> Ratio:
    return int(value.p), int(value.q)


def _variable(basis: Basis) -> Callable[[dict[str, Any]], Line]:
    """The side's variable at given values. The slope is 0 where there is none."""
    placement = basis.placement
    if not placement:
        fixed = to_flint(basis.variable.slope), to_flint(basis.variable.offset)
        return lambda _: fixed
    start, stop = map(to_flint, placement.own or (0, 0))

    def variable(values: dict[str, Any]) -> Line:
        if not placement.own:
            line = fmpq_poly(exactly(placement.expressions[0], values | {"x": X}))
            return line[1] * (line.degree() == 1), line[0]
        low, high = (exactly(end, values) for end in placement.expressions)
        slope = (stop - start) / (high - low) if low < high else fmpq()
        return slope, start - slope * low

    return variable


def _by_x(vector: Sequence[Ratio], basis: Basis, slope: fmpq, sign: int) -> list[Ratio]:
    """Derivatives by the side's own variable as those by x, or with the sign -1 back."""
    if not (basis.strands and (points := basis.strands[0].family.derivatives_at)):
        return list(vector)
    (a, b), size = _ratio(slope**sign), len(vector)
    orders = (basis.member(position, size) % (size // len(points)) for position in range(size))
    return [(top * a**k, bottom * b**k) for (top, bottom), k in zip(vector, orders, strict=True)]
