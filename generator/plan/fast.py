"""Choosing, by simulation, the directions in which floating point can run the recurrences.

A recurrence is stable where the wanted solution grows, so a line is tried from either end and
from both. Seeds come from closed forms where the sums are long, since those cancel.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from ..errors import NoFormulaError, SpecError
from ..numeric import FloatFormat, rough_text
from ..spec.model import Curves, Window
from ..summation.linear import Linear
from ..summation.piece import Piece
from .bounds import integers_for
from .exact import Exact
from .formula import Edge, Formula, Sweep, Walk, sum_of, walk_of
from .samples import spread
from .simulation import Simulation

MARGIN = 2
"""Fused multiply-add and reassociation round otherwise than the simulation does."""
_SCHEMES = ((False,), (False, True), (True,))
_EVERY_LINE_UP_TO = 150_000
_SAMPLED_ENTRIES = 100_000


@dataclass(frozen=True)
class Fast:
    formula: Formula
    error: float
    """The worst that was measured, relative to the largest entry of its line."""
    exhaustive: bool
    """Whether every line in the declared range was simulated."""


def choose(formula: Formula, number_format: FloatFormat, tolerance: Fraction) -> Fast:
    exhaustive, lines = _lines(formula.curves, max(walk.order for walk in formula.walks))
    exact = Exact(formula)

    @cache
    def expected(name: str, window: Window, position: int) -> list[float]:
        walk = formula.row if name == "j" else formula.column
        return [float(value) for value in exact.line(walk, window, position)]

    def error_of(candidate: Formula, walk: Walk, enough: float) -> float:
        simulation, worst = Simulation(candidate, number_format, integers_for(candidate)), 0.0
        for window, position in lines:
            right = expected(walk.name, window, position)
            try:
                found = simulation.line(walk, window, position)
            except OverflowError:
                return math.inf
            if not all(map(math.isfinite, found)):
                return math.inf
            scale = max(map(abs, right))
            worst = max(worst, max(abs(a - b) for a, b in zip(found, right, strict=True)) / scale)
            if worst > enough:
                break
        return worst

    chosen, worst = formula, 0.0
    for name, line in (("i", "column"), ("j", "row")):
        candidates = list(_candidates(chosen, name))
        allowed = float(tolerance) / MARGIN
        errors = (error_of(candidate, walk, allowed) for candidate, walk in candidates)
        error, index = next(((e, k) for k, e in enumerate(errors) if e <= allowed), (None, 0))
        if error is None:
            best = min(error_of(candidate, walk, math.inf) for candidate, walk in candidates)
            raise SpecError(_refusal(line, best, tolerance))
        chosen, worst = candidates[index][0], max(worst, error)
    if chosen.edges:  # the rows' seeds also serve the columns, which must be measured with them
        worst = max(worst, error_of(chosen, chosen.column, math.inf))
    if worst > tolerance / MARGIN:
        raise SpecError(_refusal("column", worst, tolerance))
    return Fast(chosen, worst, exhaustive)


def _refusal(line: str, best: float, tolerance: Fraction) -> str:
    reached = f"the best error reached is {rough_text(best)}" if best < math.inf else "all overflow"
    return (
        f"no `fast` scheme for a {line} meets the tolerance {rough_text(tolerance)} with a factor "
        f"of {MARGIN} to spare: {reached}; use `arithmetic: exact`, a lower degree or a larger "
        "`tolerance`"
    )


def _lines(curves: Curves, order: int) -> tuple[bool, list[tuple[Window, int]]]:
    """The largest windows come first, so that a bad scheme fails early."""
    degrees = curves.degrees
    lowest = 1 if curves.min_degree is not None else degrees[-1] / 4 + 1
    if sum((n + 1) ** (order + 1) for n in degrees) * lowest <= _EVERY_LINE_UP_TO:
        return True, [(w, p) for w in list(curves.windows())[::-1] for p in range(w.size)[::-1]]
    chosen = sorted({*degrees[-2:], *spread(degrees, 6)}, reverse=True)
    windows = [w for n in chosen for w in spread(curves.windows_at(n), 3)]
    share = _SAMPLED_ENTRIES // len(windows)
    return False, [
        (window, position)
        for window in windows
        for position in spread(range(window.size), max(share // window.size**order, 4))[::-1]
    ]


def _candidates(formula: Formula, name: str) -> Iterator[tuple[Formula, Walk]]:
    for ends in _SCHEMES:
        walk = walk_of(formula.derivation, name, ends)
        edges = (
            *formula.edges,
            *(e for sweep in walk.sweeps for e in _edges(formula, name, sweep)),
        )
        row, column = (walk, formula.column) if name == "j" else (formula.row, walk)
        candidate = replace(formula, row=row, column=column, edges=edges)
        try:
            integers_for(candidate)
        except NoFormulaError:
            continue
        yield candidate, walk


def _edges(formula: Formula, name: str, sweep: Sweep) -> Iterator[Edge]:
    """Closed forms for the seeds of a sweep, where the sums are long."""
    derivation = formula.derivation
    for distance in range(sweep.depth):
        position = derivation.last - distance if sweep.backward else Linear.of(distance)
        moved = (piece for part in formula.sums for piece in part.piece.subs({name: position}))
        loops = (loop for piece in moved for part in piece.simplified() for loop in part.loops)
        if not any(all(last.terms for last in loop.lasts) for loop in loops):
            continue
        line = derivation.universe.where_zero(Linear.of(name) - position)
        if forms := derivation.line(name, position):
            pieces = [p for c in forms for t in c.terms for p in Piece.of(c.piece.region, t)]
            context = derivation.universe.subs({name: position})
            sums = tuple(sum_of(piece, context) for piece in pieces)
            yield Edge(line.given(derivation.universe), sums)
