"""Bounds on the integers and the entries of the rule that steps across both indices.

All numbers share the least common denominator of the entries that were held. Between families
with one index those entries do not depend on n, so computing them all is the proof. A family with
two indices is a product with a second matrix, through the powers of its variable.
"""

import math
from fractions import Fraction

from ...derive.curves.operator import largest_fitting, powers_of
from ...derive.formula.stepping import Stepping, stepping_of
from ...derive.formula.walks import formula_of
from ...derive.sums.derivation import derive
from ...errors import NoFormulaError, SpecError
from ...numeric import FloatFormat
from ...sampling import spread
from ...spec.model import Basis, Curves, Window
from .. import extremes
from .integer_sizes import extent_of, integers_for


def cells(stepping: Stepping) -> int:
    """How many entries are held at a time, with the zeros around each column."""
    return stepping.kept * (stepping.curves.largest.n + 1 + sum(stepping.margins))


def state_bytes(stepping: Stepping, words: int) -> int:
    return (cells(stepping) + 3) * 4 * (words + 5)


def require_room(stepping: Stepping, words: int, room: int) -> None:
    if state_bytes(stepping, words) > room:
        raise NoFormulaError(f"its columns would take over {room >> 10} KiB of stack in C")


def stepping_extent(stepping: Stepping, room: int) -> tuple[int, int]:
    """A multiple of every denominator, and a bound on every entry, at any degree in the range."""
    curves, n = stepping.curves, stepping.curves.largest.n
    source, target = (Basis(b.strands, variable=b.variable) for b in (curves.source, curves.target))
    if not any(strand.family.two_indices for strand in curves.strands):
        denominator, largest = 1, 1
        for column in stepping.columns(n):
            denominator = math.lcm(denominator, *(int(value.q) for value in column))
            largest = max(largest, int(max(map(abs, column)).ceil()))
            require_room(stepping, (denominator * largest).bit_length() // 32, room)
        return denominator, largest
    leaving = source.strands[0].family.two_indices
    powers = powers_of(source if leaving else target)
    first, second = Curves(source, powers, n, True), Curves(powers, target, n, True)
    summed, stepped = (first, second) if leaving else (second, first)
    formula = formula_of(derive(summed))
    (a, b), (c, d) = (
        extent_of(formula, integers_for(formula)),
        stepping_extent(stepping_of(stepped), room),
    )
    doubling = 2 ** len(formula.doublings)
    return a * c * doubling, b * d * (n + 1) * doubling


def check_stepping_range(stepping: Stepping, number_format: FloatFormat) -> bool:
    """Refuses an entry that the type cannot hold. Says whether every entry was seen."""
    curves = stepping.curves
    blocks = curves.min_degree is not None or (curves.step == 1 and not stepping.doublings)
    corners = blocks and not any(strand.family.two_indices for strand in curves.strands)
    seen: dict[Window, list[Fraction | None]] = {}

    def fails(n: int) -> Fraction | None:
        found = []
        for window in curves.windows_at(n)[:1] if corners else spread(curves.windows_at(n), 2):
            known = next((w for w in seen if corners and w.n >= n and w.m == window.m), window)
            if known not in seen:
                columns = list(zip(*stepping.matrix(known), strict=True))
                members = columns[::-1] if curves.source.high_to_low else columns
                seen[known] = [extremes.misfit_among([c], number_format) for c in members]
            found += seen[known][: window.size]
        return next(filter(None, found), None)

    if entry := fails(curves.degrees[-1]):
        raise SpecError(extremes.out_of_range(entry, number_format, largest_fitting(curves, fails)))
    return corners or not curves.runtime
