"""`convert` from a closed form in floating point, and the proof that it keeps the promise.

Each entry is formed first, as a product of correctly rounded constants, and only then meets the
input. No product of the constants leaves the normal range, so an input overflows or underflows
only where it would with the whole matrix stored.

With u = epsilon/2, a constant is off by at most u and a multiplication adds u, so F factors and the
input cost 2F u. A row has at most `size` terms, whose sum adds (size - 1) u in any order. The
promise allows (2 size + 4) u, which is enough from size = 2F - 4 on, with one u left for the terms
of higher order. Each entry of a smaller matrix is checked with its constants' true errors.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..derive.formula.balancing import balanced, spread
from ..derive.formula.sequences import SequenceProduct, declared, factored, is_closed, pieces_of
from ..derive.formula.sharing import with_fewer_tables
from ..derive.formula.walks import Formula
from ..errors import NoFormulaError
from ..numeric import FloatFormat, binary_exponent, to_fraction
from ..spec.model import Curves, Window
from .passes import AreaPass, LinePass, Pass, edges_of, pass_over

_HIGHER_ORDER = 1e-3
"""A bound on the error terms of higher order in the smallest matrices, in units of u."""


@dataclass(frozen=True)
class ClosedForm:
    passes: tuple[Pass, ...]
    """The loops, which together visit each nonzero entry once. Those over areas come first."""

    @property
    def fits_registers(self) -> bool:
        return any(isinstance(each, AreaPass) and each.fits_registers for each in self.passes)


def closed_form_of(formula: Formula, number_format: FloatFormat) -> ClosedForm:
    """The kernel for a closed form. Raises NoFormulaError where none keeps the promise."""
    if not is_closed(formula):
        raise NoFormulaError("they are sums")
    universe = declared(formula.derivation.universe, formula)
    passes = []
    for piece in pieces_of(formula):
        edges = edges_of(declared(piece.region, formula), universe)
        apart = balanced(factored(piece, formula, edges))
        parts = with_fewer_tables(apart, universe), apart
        if not (part := next((p for p in parts if _stays_normal(p, number_format)), None)):
            raise NoFormulaError(f"these cannot be kept in the range of {number_format.name}")
        if not is_accurate(part, formula.curves, number_format):
            raise NoFormulaError("there are too many for the bound on the error")
        passes.append(pass_over(part, universe, formula.derivation.last))
    return ClosedForm(tuple(sorted(passes, key=lambda each: isinstance(each, LinePass))))


def _stays_normal(part: SequenceProduct, number_format: FloatFormat) -> bool:
    """Whether every partial product is normal: in any order, and in a register's idle lanes too."""
    low, high = spread(part)
    return 1.01 - number_format.max_exponent < low and high < number_format.max_exponent + 0.99


def is_accurate(part: SequenceProduct, curves: Curves, number_format: FloatFormat) -> bool:
    @cache
    def cost(k: int, t: int) -> float:
        """The error that one factor brings, in units of u. A power of two brings none."""
        value = abs(to_fraction(part.sequences[k].values[t]))
        if not value or value == Fraction(2) ** binary_exponent(value):
            return 0
        error = abs(Fraction(number_format.round(value)) / value - 1)
        return 1 + float(2 * error / number_format.epsilon)

    for window in _smaller(curves, 2 * len(part.sequences) - 4):
        for i, j in itertools.product(range(window.size), repeat=2):
            if part.region.contains(point := {"n": window.n, "m": window.m, "i": i, "j": j}):
                places = (int(sequence.index.value(point)) for sequence in part.sequences)
                if (
                    sum(itertools.starmap(cost, enumerate(places)))
                    > window.size + 5 - _HIGHER_ORDER
                ):
                    return False
    return True


def _smaller(curves: Curves, size: int) -> Iterator[Window]:
    for n, last in itertools.product(curves.degrees, range(size - 1)):
        if (m := n - last * curves.step) >= 0 and curves.min_degree in (None, m):
            yield Window(n, m, curves.step)
