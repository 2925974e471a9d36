"""Choosing, by simulation, the directions in which floating point can run the recurrences.

A recurrence is stable where the wanted solution grows, so a line is tried from either end and
from both. Seeds come from closed forms where the sums are long, since those cancel.
"""

import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from ..derive.exact import Exact
from ..derive.formula import Direction, Edge, Formula, Sweep, Walk, sum_of, walk_of
from ..derive.formula import Line as Kind
from ..errors import NoFormulaError, SpecError
from ..numeric import FloatFormat, rough_text
from ..summation.linear import Linear
from ..summation.piece import Piece
from .bounds import integers_for
from .search import Line, Search
from .simulation import Simulation

_SCHEMES = ((Direction.FORWARD,), tuple(Direction), (Direction.BACKWARD,))


@dataclass(frozen=True)
class Fast:
    formula: Formula
    error: float
    """The worst that was measured, relative to the largest entry of its line."""
    exhaustive: bool
    """Whether every line in the declared range was simulated."""

    @property
    def margin(self) -> int:
        return _margin(self.exhaustive)


def _margin(exhaustive: bool) -> int:
    """Fused multiply-add rounds otherwise than the simulation, and a search may miss the worst."""
    return 2 if exhaustive else 4


def choose(formula: Formula, number_format: FloatFormat, tolerance: Fraction) -> Fast:
    search = Search(formula.curves, max(walk.order for walk in formula.walks))
    exact, margin = Exact(formula), _margin(search.exhaustive)
    allowed = float(tolerance) / margin

    @cache
    def expected(name: str, line: Line) -> Sequence[float]:
        walk = formula.row if name == "j" else formula.column
        return array("d", map(float, exact.line(walk, *line)))

    def errors(candidate: Formula, walk: Walk) -> Callable[[Line], float]:
        simulation = Simulation(candidate, number_format, integers_for(candidate))

        def error(line: Line) -> float:
            right = expected(walk.name, line)
            try:
                found = simulation.line(walk, *line)
            except OverflowError:
                return math.inf
            if not all(map(math.isfinite, found)):
                return math.inf
            return max(abs(a - b) for a, b in zip(found, right, strict=True)) / max(map(abs, right))

        return error

    chosen, worst = formula, 0.0
    for name, line in (("i", "column"), ("j", "row")):
        failed = []
        for candidate, walk in _candidates(chosen, name):
            measure = errors(candidate, walk)
            if (error := search.worst(measure, allowed)) <= allowed:
                break
            failed.append((error, measure))
        else:
            best = math.inf
            for _, measure in sorted(failed, key=lambda pair: pair[0]):
                best = min(best, search.worst(measure, best))
            raise SpecError(_refusal(line, best, tolerance, margin))
        seeded = name == "j" and candidate.edges != chosen.edges
        chosen, worst = candidate, max(worst, error)
    if seeded:  # the rows' seeds also serve the columns, which must be measured with them
        worst = max(worst, search.worst(errors(chosen, chosen.column), math.inf))
    if worst > allowed:
        raise SpecError(_refusal("column", worst, tolerance, margin))
    return Fast(chosen, worst, search.exhaustive)


def _refusal(line: str, best: float, tolerance: Fraction, margin: int) -> str:
    reached = f"the best error reached is {rough_text(best)}" if best < math.inf else "all overflow"
    return (
        f"no `fast` scheme for a {line} meets the tolerance {rough_text(tolerance)} with a factor "
        f"of {margin} to spare: {reached}; use `arithmetic: exact`, a lower degree or a larger "
        "`tolerance`"
    )


def _candidates(formula: Formula, name: str) -> Iterator[tuple[Formula, Walk]]:
    for ends in _SCHEMES:
        walk = walk_of(formula.derivation, Kind.ROW if name == "j" else Kind.COLUMN, ends)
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
