"""Choosing, by simulation, the directions in which floating point can run the recurrences.

A recurrence is stable where the wanted solution grows, so a line is tried from either end and
from both. Seeds come from closed forms where the sums are long, since those cancel.
"""

import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from ...accuracy.measuring.lines import Measured, Search, Site
from ...accuracy.proofs.integer_sizes import integers_for
from ...derive.formula.exact import Exact
from ...derive.formula.walks import Edge, Formula, Sweep, sum_of, walk_of
from ...derive.lines import Direction, Line
from ...errors import NoFormulaError
from ...numeric import FloatFormat, rough_text
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Piece
from ..entries import Floating, FromWalks
from ..splitting import with_split_coefficients
from ..strategy import InaccurateError, Simulators

_SCHEMES = ((Direction.FORWARD,), tuple(Direction), (Direction.BACKWARD,))


def choose(
    formula: Formula, number_format: FloatFormat, tolerance: Fraction, simulators: Simulators
) -> tuple[FromWalks, Measured]:
    search = Search(formula.curves, max(walk.order for walk in formula.walks))
    exact, margin = Exact(formula), Measured(0, search.exhaustive).margin
    allowed = float(tolerance) / margin

    @cache
    def expected(line: Line, site: Site) -> Sequence[float]:
        return array("d", map(float, exact.line(formula.walk(line), *site)))

    def errors(candidate: Formula, line: Line) -> Callable[[Site], float]:
        simulation = simulators.line(_floating(candidate), line, number_format)

        def error(site: Site) -> float:
            right = expected(line, site)
            try:
                found = simulation(*site)
            except ArithmeticError:
                return math.inf
            if not all(map(math.isfinite, found)):
                return math.inf
            return max(abs(a - b) for a, b in zip(found, right, strict=True)) / max(map(abs, right))

        return error

    chosen, worst = formula, 0.0
    for line in (Line.COLUMN, Line.ROW):
        failed = []
        for candidate in _candidates(chosen, line):
            measure = errors(candidate, line)
            if (error := search.worst(measure, allowed)) <= allowed:
                break
            failed.append((error, measure))
        else:
            best = math.inf
            for _, measure in sorted(failed, key=lambda pair: pair[0]):
                best = min(best, search.worst(measure, best))
            raise InaccurateError(_refusal(line, best, tolerance, margin))
        seeded = line is Line.ROW and candidate.edges != chosen.edges
        chosen, worst = candidate, max(worst, error)
    if seeded:  # the rows' seeds also serve the columns, which must be measured with them
        worst = max(worst, search.worst(errors(chosen, Line.COLUMN), math.inf))
    if worst > allowed:
        raise InaccurateError(_refusal(Line.COLUMN, worst, tolerance, margin))
    return _floating(chosen), Measured(worst, search.exhaustive)


def _floating(formula: Formula) -> FromWalks:
    return FromWalks(formula, Floating(integers_for(formula)))


def _refusal(line: Line, best: float, tolerance: Fraction, margin: int) -> str:
    reached = f"the best error reached is {rough_text(best)}" if best < math.inf else "all overflow"
    return (
        f"no `fast` scheme for a {line.value} meets the tolerance {rough_text(tolerance)} with a "
        f"factor of {margin} to spare: {reached}; use `arithmetic: exact`, a lower degree or a "
        "larger `tolerance`"
    )


def _candidates(formula: Formula, line: Line) -> Iterator[Formula]:
    for directions in _SCHEMES:
        walk, edges = walk_of(formula.derivation, line, directions)
        if walk.order > formula.walk(line).order:  # its seeds would be nested sums
            continue
        seeds = (edge for sweep in walk.sweeps for edge in _edges(formula, line, sweep))
        row, column = (walk, formula.column) if line is Line.ROW else (formula.row, walk)
        added = (edge for edge in (*edges, *seeds) if edge not in formula.edges)
        candidate = with_split_coefficients(
            replace(formula, row=row, column=column, edges=(*formula.edges, *added))
        )
        try:
            integers_for(candidate)
        except NoFormulaError:
            continue
        yield candidate


def _edges(formula: Formula, line: Line, sweep: Sweep) -> Iterator[Edge]:
    """Closed forms for the seeds of a sweep, where the sums are long."""
    derivation, name = formula.derivation, line.along
    for distance in range(sweep.depth):
        forward = sweep.direction is Direction.FORWARD
        position = Linear.of(distance) if forward else derivation.last - distance
        moved = (piece for part in formula.sums for piece in part.piece.subs({name: position}))
        loops = (loop for piece in moved for part in piece.simplified() for loop in part.loops)
        if not any(all(last.terms for last in loop.lasts) for loop in loops):
            continue
        seeds = derivation.universe.where_zero(Linear.of(name) - position)
        if forms := derivation.line(line.across, position):
            pieces = [p for c in forms for t in c.terms for p in Piece.of(c.piece.region, t)]
            context = derivation.universe.subs({name: position})
            sums = tuple(sum_of(piece, context) for piece in pieces)
            yield Edge(seeds.given(derivation.universe), sums)
