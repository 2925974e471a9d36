"""Recurrences for a total of several sums: add them under one sign, or combine their own."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from .recurrence import Recurrence, homogeneous, sum_recurrence, term_recurrence
from .terms.linear import Linear, shifted
from .terms.piece import Loop, Piece, Pieces
from .terms.polynomial import Factor, Ring, sort_key
from .terms.quotient import Quotient, cleared
from .terms.region import Region, violated
from .terms.term import Term, WorkLimitError, add, is_nonzero

_HIGHEST_ORDER = 6


def added(function: Pieces) -> Pieces:
    """Pieces on one region, with similar single sums written as one."""
    for a, b in combinations(function, 2):
        if len(a.loops) == len(b.loops) == 1 and (both := _one_sum(a, b)) is not None:
            return added([*both, *(p for p in function if p is not a and p is not b)])
    return function


def _one_sum(a: Piece, b: Piece) -> Pieces | None:
    """Two sums as one, each first extended to the longer range over terms that are zero."""
    (first,), (second,) = a.loops, b.loops
    lasts = tuple(
        max(last, other, key=lambda form: form.constant)
        for last in first.lasts
        for other in second.lasts
        if not (last - other).terms
    )
    if not lasts or first.index != second.index:
        return None
    wide = replace(a, loops=(Loop(first.index, lasts),))
    support, k = wide.support, Linear.of(first.index)
    for piece in (a, b):
        beyond = (support.where(violated(last - k)) for last in piece.loops[0].lasts)
        if not piece.term.is_regular(support) or not all(map(piece.term.vanishes, beyond)):
            return None
    for total in (add(a.term, b.term), add(b.term, a.term)):
        if total is None:
            break
        total = total.tidy()
        if total.is_regular(support) and (Term(gammas=total.gammas) ** -1).is_regular(support):
            return [replace(wide, term=total)] if total else []
    return None


def total_recurrence(function: Pieces, name: str) -> Recurrence | None:
    """The recurrence of the total of pieces on one region, whose similar sums are already added."""
    if not function or any(len(piece.loops) > 1 for piece in function):
        return None
    if len(function) == 1:
        own = piece_recurrence(function[0], name)
        return replace(own, certificate=(), sums=((function[0], own),)) if own else None
    sums, known = [], []
    for piece in function:
        own = piece_recurrence(piece, name)
        if not own or not own.proved or not (usable := homogeneous(own)):
            return None
        sums.append((piece, own))
        known.append(usable)
    try:
        found = combined(known)
    except WorkLimitError:
        return None
    return replace(found, sums=tuple(sums)) if found else None


def piece_recurrence(piece: Piece, name: str) -> Recurrence | None:
    return (sum_recurrence if piece.loops else term_recurrence)(piece, name)


def combined(known: Sequence[Recurrence]) -> Recurrence | None:
    """The shortest common left multiple of proved recurrences without right-hand sides.

    It is a combination of shifted copies of each, so it holds where they all do and no
    multiplier has a pole.
    """
    name, shift = known[0].name, math.lcm(*(r.shift for r in known))
    if not 0 < sum(r.order for r in known) <= _HIGHEST_ORDER:
        return None
    ring = Ring(sorted({name}.union(*(c.names for r in known for c in r.coefficients))))
    one = Quotient.of(ring, 1)
    rows: list[list[Quotient]] = []
    while (multipliers := _dependence(rows)) is None:
        operator = {len(rows) * shift: one}
        rows.append([c for r in known for c in _divided(operator, r, ring)[1]])
    coefficients, _ = cleared(multipliers)
    operator = {t * shift: Quotient.of(ring, c) for t, c in enumerate(coefficients)}
    region, nonzero = Region(), set[Factor]()
    for own in known:
        copies, rest = _divided(operator, own, ring)
        if any(rest):
            return None
        for distance, multiplier in copies.items():
            move = shifted(name, distance)
            region &= own.region.subs(move)
            guards = Term(factors=dict.fromkeys(own.nonzero, 1)).subs(move)
            nonzero |= {*guards.factors, *multiplier.denominator.factors}
    if region.is_empty or len(coefficients) < 2:
        return None
    region = region.essential()
    kept = sorted((f for f in nonzero if not is_nonzero(f, region)), key=sort_key)
    return Recurrence(name, shift, coefficients, region, (), tuple(kept))


def _divided(
    operator: dict[int, Quotient], by: Recurrence, ring: Ring
) -> tuple[dict[int, Quotient], list[Quotient]]:
    """The multipliers of the recurrence's copies, by distance, and the remainder."""
    zero, span = Quotient.of(ring, 0), by.order * by.shift
    rest, copies = dict(operator), {}
    own = [Quotient.of(ring, c) for c in by.coefficients]
    for distance in range(max(operator) - span, -1, -1):
        if top := rest.get(distance + span, zero):
            moved = [c.subs(shifted(by.name, distance)) for c in own]
            copies[distance] = top / moved[-1]
            for t, c in enumerate(moved):
                at = distance + t * by.shift
                rest[at] = rest.get(at, zero) - copies[distance] * c
    return copies, [rest.get(distance, zero) for distance in range(span)]


def _dependence(rows: list[list[Quotient]]) -> list[Quotient] | None:
    """Multipliers that add the rows up to zero."""
    pivots: list[tuple[int, list[Quotient]]] = []
    for position, written in enumerate(rows):
        tally = [Quotient.of(written[0].ring, int(t == position)) for t in range(len(rows))]
        row = [*written, *tally]
        for column, pivot in pivots:
            factor = row[column] / pivot[column]
            row = [a - factor * b for a, b in zip(row, pivot, strict=True)]
        if not any(row[: len(written)]):
            return row[len(written) :]
        pivots.append((next(c for c, value in enumerate(row) if value), row))
    return None
