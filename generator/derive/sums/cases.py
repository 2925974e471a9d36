"""A composed matrix as disjoint cases, each with its closed form and recurrences."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ...summation.closed import (
    SINGLE_TERM,
    Closed,
    by_gosper,
    by_parity,
    by_recurrence,
    fewest_gammas,
)
from ...summation.recurrence import Recurrence, homogeneous, sum_recurrence, term_recurrence
from ...summation.regroup import collect, disjoint_regions, merge, sides
from ...summation.several import added, piece_recurrence, total_recurrence
from ...summation.telescope import Effort
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Piece, Pieces, restrict
from ...summation.terms.region import Region, reach
from ...summation.terms.term import ONE, Term
from ..lines import Line

_DEEPEST_EDGE = 3
_ORDER_OF_OPERATORS = 4
_PATIENT = Effort(20_000_000, gap=16)


@dataclass
class Case:
    region: Region
    pieces: Pieces
    """The composed sums, which add up to the entry."""
    closed: tuple[Term, ...] | None = None
    method: str = ""
    """How the closed form was found."""
    _recurrences: dict[Line, Recurrence | None] = field(default_factory=dict)
    _edges: dict[Line, list[Recurrence]] = field(default_factory=dict)

    @property
    def single_sum(self) -> Piece | None:
        return self.pieces[0] if [len(piece.loops) for piece in self.pieces] == [1] else None

    @cached_property
    def simplest(self) -> Pieces:
        """What to evaluate: the closed form if there is one."""
        if self.closed is None:
            return self.pieces
        return [piece for term in self.closed for piece in Piece.of(self.region, term)]

    @cached_property
    def fewest(self) -> Pieces:
        """The same sums, with similar ones added."""
        return added(self.pieces)

    @cached_property
    def resolved(self) -> "list[Case]":
        """The case in parts whose closed forms are worth showing, though too long to evaluate."""
        if self.closed is not None or self.single_sum is None:
            return [self]
        forms = by_gosper(self.single_sum, _PATIENT)
        return [_closed(form) for form in forms if form.terms] if forms else [self]

    def recurrence(self, line: Line) -> Recurrence | None:
        if line not in self._recurrences:
            self._recurrences[line] = self._find_recurrence(line)
        return self._recurrences[line]

    def usable(self, line: Line) -> list[Recurrence]:
        """The recurrences that generated code may use: proved ones, with no right-hand side."""
        if self.closed is not None and len(self.simplest) == 1:
            known = [term_recurrence(self.simplest[0], line.along)]
        else:
            known = [self.recurrence(line), *self.edge_recurrences(line)]
        usable = [homogeneous(r) if r and r.proved and r.order else None for r in known]
        return [r for r in usable if r] if usable[0] else []

    def is_served(self, line: Line) -> bool:
        """Whether its own recurrence is as good as one from the operators, or none is needed."""
        if self.closed is not None:
            thin = all(reach(self.region, line.along, distance).is_empty for distance in (1, 2))
            if thin or len(self.simplest) == 1:
                return True
        own = self.recurrence(line)
        plain = homogeneous(own) if own and own.proved and own.order else None
        return plain is not None and plain.order <= _ORDER_OF_OPERATORS

    def edge_recurrences(self, line: Line) -> list[Recurrence]:
        """The recurrences of the whole lines that the proof of the case's own had to leave out."""
        if line not in self._edges:
            self._edges[line] = list(self._find_edge_recurrences(line))
        return self._edges[line]

    def _find_edge_recurrences(self, line: Line) -> Iterator[Recurrence]:
        found = self.recurrence(line)
        summed = self.single_sum or self.closed is None
        if found and summed:
            for form in found.region.nonnegative:
                if line.along not in form.names:
                    for depth in range(1, _DEEPEST_EDGE + 1):
                        edge = restrict(self.fewest, self.region.where_zero(form + depth))
                        if not self.single_sum:
                            own = total_recurrence(added(edge), line.along)
                        else:
                            own = piece_recurrence(edge[0], line.along) if edge else None
                        if own:
                            yield own

    def _addable(self, line: Line) -> Pieces:
        """A pole in a corner may keep similar sums apart. Then an outer line is left out."""
        if len(self.fewest) > 1:
            for edge in self.region.nonnegative:
                if edge.names & {"i", "j"} and line.along not in edge.names:
                    if len(rest := added(restrict(self.fewest, Region().where(edge - 1)))) == 1:
                        return rest
        return self.fewest

    def _find_recurrence(self, line: Line) -> Recurrence | None:
        if self.closed is None and len(self.pieces) > 1:
            return total_recurrence(self._addable(line), line.along)
        found = sum_recurrence(self.single_sum, line.along) if self.single_sum else None
        if self.closed is None or (found and found.proved and found.order == 1):
            return found
        if len(self.closed) == 1 and (
            ratio := term_recurrence(Piece(self.region, self.closed[0]), line.along)
        ):
            return found if found and found.proved else ratio
        # Where the case is too thin for a step, the closed form is the recurrence, of order 0.
        return (
            found
            if found and found.proved
            else Recurrence(line.along, 1, (ONE,), self.region, self.closed)
        )


def cases_of(function: Pieces) -> list[Case]:
    cases: list[Case] = []
    for region in disjoint_regions(function):
        pieces = restrict(function, region)
        if len(pieces) == 1 and len(pieces[0].loops) <= 1:
            cases += _of_single(pieces[0])
        elif pieces:
            cases.append(_of_several(region, pieces))
    for case in cases:
        if case.closed is not None:
            case.closed = tuple(fewest_gammas(term, case.region) for term in case.closed)
    kept = [case for case in cases if case.closed is None or case.simplest]
    plain = [case for case in kept if case.method == SINGLE_TERM]
    joined = merge([piece for case in plain for piece in case.simplest])
    kept = [case for case in kept if case not in plain]
    kept += [Case(piece.region, [piece], (piece.term,), SINGLE_TERM) for piece in joined]
    return sorted(kept, key=lambda case: -len(case.region.solved))


def _closed(form: Closed) -> Case:
    return Case(form.piece.region, [form.piece], form.terms, form.method)


def _of_single(piece: Piece, may_split: bool = True) -> list[Case]:
    if (forms := by_gosper(piece)) is not None:
        return list(map(_closed, forms))
    case = Case(piece.region, [piece])
    first_order = [r for line in Line if (r := case.recurrence(line)) and r.order == 1]
    for recurrence in first_order:
        if closed := by_recurrence(piece, recurrence):
            case.closed, case.method = closed.terms, closed.method
            return [case]
    if may_split:
        for known in map(case.recurrence, Line):
            if known and (forms := by_parity(piece, known)):
                return list(map(_closed, forms))
    # The recurrence may fail on just one line, such as the diagonal: set that apart.
    for pole in (f for r in first_order if may_split for f in r.nonzero if isinstance(f, Linear)):
        parts = [p for side in sides(piece.region, pole) for p in piece.within(side)]
        cases = [case for part in parts for case in _of_single(part, False)]
        if all(case.closed is not None for case in cases):
            return cases
    return [case]


def _of_several(region: Region, pieces: Pieces) -> Case:
    forms: list[Closed] = []
    for piece in pieces:
        parts = _of_single(piece) if len(piece.loops) <= 1 else []
        if len(parts) != 1 or parts[0].closed is None:
            return Case(region, pieces)
        forms.append(Closed(piece, parts[0].closed, parts[0].method))
    terms = collect((term for form in forms for term in form.terms), region)
    return Case(region, pieces, tuple(terms), "each sum")
