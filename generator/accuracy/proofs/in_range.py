"""Proofs that every nonzero entry of a formula lies in a floating-point type's normal range."""

import math
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction

from ...derive.formula.exact import Exact
from ...derive.formula.sequences import SequenceProduct, declared, factored, is_closed, pieces_of
from ...derive.formula.walks import Formula
from ...errors import NoFormulaError
from ...numeric import FloatFormat, to_fraction
from ...spec.model import Curves, Window
from ...summation.terms.piece import Piece
from ...summation.terms.polynomial import Factor, Polynomial, monomials
from ...summation.terms.term import ONE, WorkLimitError
from .denominators import common_denominator
from .magnitudes import suspects

_EVERY_ENTRY_UP_TO = 60_000
_FAR = 2**24


class InRange(Enum):
    """How it is known that all entries fit. All but the last are proofs."""

    CLOSED_FORM = auto()
    BOUNDED_SUMS = auto()
    EVERY_ENTRY = auto()
    SEARCHED = auto()


Finding = InRange | Fraction | None
"""A proof, an entry that does not fit, or None where the question stays open."""


def examine(formula: Formula, number_format: FloatFormat) -> Finding:
    with suppress(NoFormulaError, WorkLimitError):
        if is_closed(formula):
            return _of_closed_form(formula, number_format)
    with suppress(NoFormulaError, WorkLimitError):
        if _sums_fit(formula, number_format):
            return InRange.BOUNDED_SUMS
    return _of_every_entry(formula, number_format)


def _of_closed_form(formula: Formula, number_format: FloatFormat) -> Finding:
    most = number_format.max_exponent
    for part in [factored(piece, formula) for piece in pieces_of(formula)]:
        for sign, limit in ((1, most + math.log2(2 - number_format.epsilon)), (-1, most - 1)):
            for point in suspects(part, sign, limit):
                factors = (s.values[int(s.index.value(point))] for s in part.sequences)
                entry = to_fraction(math.prod(factors))
                if entry and not number_format.is_normal(entry):
                    return entry
    return InRange.CLOSED_FORM


def _sums_fit(formula: Formula, number_format: FloatFormat) -> bool:
    """A sum is at most its terms' count times the largest, and at least 1/denominator or zero."""
    pieces, most, denominator = pieces_of(formula), number_format.max_exponent, 1
    for piece in pieces:
        if (own := common_denominator(piece.term, declared(piece.support, formula))) is None:
            return False
        denominator = math.lcm(denominator, own)
    for piece in pieces:
        outside = factored(Piece(piece.region, ONE), formula)  # the weights and the norms
        if not _stays(outside, -1, most - 1 - math.log2(denominator)):
            return False
        plain, multiple = _without_polynomials(piece, formula)
        if not _stays(factored(plain, formula), 1, most - math.log2(multiple * len(pieces))):
            return False
    return True


def _stays(part: SequenceProduct, sign: int, limit: float) -> bool:
    return next(suspects(part, sign, limit), None) is None


def _without_polynomials(piece: Piece, formula: Formula) -> tuple[Piece, int]:
    """The piece without its nonlinear factors, and a bound on those times the count of terms."""
    support, factors = declared(piece.support, formula), piece.term.factors
    counts = [min(support.maximum(last, _FAR) for last in loop.lasts) + 1 for loop in piece.loops]
    reach, multiple = max([formula.curves.degrees[-1], 1, *counts]), math.prod(counts)
    for factor, exponent in factors.items():
        if isinstance(factor, Polynomial) and exponent > 0:
            sizes = (abs(c) * reach ** sum(e for _, e in m) for m, c in monomials(factor))
            multiple *= sum(sizes) ** exponent
    linear: dict[Factor, int] = {f: e for f, e in factors.items() if not isinstance(f, Polynomial)}
    return replace(piece, term=replace(piece.term, factors=linear)), multiple


def _of_every_entry(formula: Formula, number_format: FloatFormat) -> Finding:
    windows, work = [], 0
    for window in _distinct(formula.curves):
        windows.append(window)
        if (work := work + window.size ** (formula.cheaper.order + 1)) > _EVERY_ENTRY_UP_TO:
            return None
    exact = Exact(formula)
    for entry in (entry for window in windows for row in exact.matrix(window) for entry in row):
        if entry and not number_format.is_normal(entry):
            return entry
    return InRange.EVERY_ENTRY


def _distinct(curves: Curves) -> list[Window]:
    """Windows that hold every entry."""
    degrees = curves.degrees[-curves.step :] if curves.nested else curves.degrees
    return [window for n in degrees for window in curves.windows_at(n)]
