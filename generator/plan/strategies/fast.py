"""Choosing, by their error bounds, the directions in which floating point runs the recurrences.

A recurrence is stable where the wanted solution grows, so a line is tried from either end and
from both. Seeds come from closed forms where the sums are long, since those cancel.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ...accuracy.bounds.bound import Bound
from ...accuracy.bounds.lines import AllLines, LineBound
from ...accuracy.proofs.integer_sizes import integers_for
from ...derive.formula.walks import Edge, Formula, Sweep, sum_of, walk_of
from ...derive.lines import Direction, Line
from ...errors import NoFormulaError
from ...numeric import FloatFormat
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Piece
from ..choice import Choice, choose
from ..entries import Floating, FromWalks
from ..splitting import with_split_coefficients
from ..strategy import InaccurateError, Tracers

_SCHEMES = ((Direction.FORWARD,), tuple(Direction), (Direction.BACKWARD,))


def in_floating_point(
    formula: Formula, number_format: FloatFormat, tolerance: Fraction, tracers: Tracers
) -> tuple[FromWalks, Bound]:
    """The walks that keep the tolerance, or else come nearest, and their bound."""
    lines = AllLines(formula.curves, max(walk.order for walk in formula.walks))

    def bounded(line: Line, candidate: Formula) -> list[LineBound]:
        return [LineBound(tracers.line(_floating(candidate), line), lines, number_format)]

    def best(line: Line, candidates: Iterable[Formula]) -> Choice[Formula]:
        choice = choose(candidates, partial(bounded, line), tolerance)
        if choice is None or choice.worst == math.inf:
            raise InaccurateError(
                f"no `fast` scheme for a {line.value} keeps a digit that is sure in "
                f"{number_format.name}; use `arithmetic: exact` or a lower degree"
            )
        return choice

    column = best(Line.COLUMN, _candidates(formula, Line.COLUMN))
    row = best(Line.ROW, _candidates(column.scheme, Line.ROW))
    if row.scheme.edges != column.scheme.edges:  # the rows' seeds also serve the columns
        column = best(Line.COLUMN, [row.scheme])
    found = Bound.of_all([*column.bounds, *row.bounds])
    # A proof of the line that errs less need only come up to the other's bound.
    proofs = (line.functions[0].proved(found, tolerance) for line in (column, row))
    return _floating(row.scheme), Bound.of_all(proofs)


def _floating(formula: Formula) -> FromWalks:
    return FromWalks(formula, Floating(integers_for(formula)))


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
