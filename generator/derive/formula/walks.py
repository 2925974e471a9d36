"""A derivation as instructions: direct sums for single entries, recurrences to walk a line."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from ...errors import NoFormulaError
from ...numeric import binary_exponent
from ...spec.model import Curves
from ...summation.recurrence import Recurrence
from ...summation.telescope import length
from ...summation.terms.linear import Linear, shifted
from ...summation.terms.piece import Loop, Piece
from ...summation.terms.polynomial import Factor, factor_value, sort_key
from ...summation.terms.region import Conditions, Region
from ...summation.terms.term import NotHypergeometricError, Term, is_nonzero
from ..lines import Direction, Line
from ..norms import Norms, norms_of
from ..structure import Mirror, reversals
from ..sums.derivation import Derivation
from .seeds import seeds_of
from .terms import Factored, Point, TermValue, quotient

_ONE = Factored()
_LONGEST_SPARE = 600
"""The most monomials in a recurrence that is kept although its line takes sums anyway."""


@dataclass(frozen=True)
class Sum:
    """One piece of an entry. Within the innermost loop each term follows from the one before."""

    when: Conditions
    piece: Piece
    first: TermValue
    """The term without `weight`, at the start of the innermost loop."""
    ratio: tuple[Factored, Factored] = (_ONE, _ONE)
    """The ratio of the term at the innermost index to the one before it, as top and bottom."""
    weight: Factored = _ONE
    """The factors that may be zero, and so cannot be carried along in the ratio."""

    @property
    def outer(self) -> tuple[Loop, ...]:
        return self.piece.loops[:-1]

    @property
    def inner(self) -> Loop | None:
        return self.piece.loops[-1] if self.piece.loops else None


@dataclass(frozen=True)
class Step:
    """divisor * entry = sum(coefficient * the entry so many positions back)."""

    when: Conditions
    nonzero: tuple[Factor, ...]
    terms: tuple[tuple[int, Factored], ...]
    divisor: Factored

    @property
    def factors(self) -> list[Factor]:
        """The factors of all its coefficients."""
        return [f for c in (self.divisor, *(c for *_, c in self.terms)) for f in c.factors]

    def applies(self, point: Point) -> bool:
        return self.when.hold(point) and all(factor_value(f, point) for f in self.nonzero)


@dataclass(frozen=True)
class Sweep:
    """A pass over a line from one of its ends. Entries that no step reaches are summed."""

    steps: tuple[Step, ...]
    direction: Direction = Direction.FORWARD
    half: bool = False

    def positions(self, last: int) -> range:
        if self.direction is Direction.BACKWARD:
            return range(last, last // 2 if self.half else -1, -1)
        return range((last // 2 if self.half else last) + 1)

    @property
    def depth(self) -> int:
        """How many earlier entries the steps need."""
        return max((back for step in self.steps for back, _ in step.terms), default=0)


@dataclass(frozen=True)
class Walk:
    """How to compute a row or a column."""

    line: Line
    sweeps: tuple[Sweep, ...]
    order: int
    """The line takes O(size^order) operations."""
    mirrored: bool = False
    """The second half is the first, reflected."""

    @property
    def depth(self) -> int:
        return max(sweep.depth for sweep in self.sweeps)


@dataclass(frozen=True)
class Edge:
    """Shorter forms that take the place of the sums on some lines."""

    when: Conditions
    sums: tuple[Sum, ...]


class Scaled(ABC):
    """Entries from which some factors are kept out, to be applied last."""

    doublings: tuple[tuple[Conditions, int], ...]
    """Powers of two on the entries that meet a condition."""
    source_norms: Norms | None
    target_norms: Norms | None

    @property
    @abstractmethod
    def curves(self) -> Curves: ...

    def power(self, name: str) -> Linear:
        """The power of x that the position `i` or `j` belongs to."""
        m = Linear.of("m" if self.curves.min_degree is None else self.curves.min_degree)
        return (m + Linear.of(name) * self.curves.step).subs(reversals(self.curves))

    @property
    def irrational(self) -> bool:
        return bool(self.source_norms or self.target_norms)


@dataclass(frozen=True)
class Formula(Scaled):
    derivation: Derivation
    sums: tuple[Sum, ...]
    row: Walk
    column: Walk
    doublings: tuple[tuple[Conditions, int], ...]
    source_norms: Norms | None
    target_norms: Norms | None
    edges: tuple[Edge, ...] = ()

    @property
    def curves(self) -> Curves:
        return self.derivation.curves

    @property
    def cheaper(self) -> Walk:
        """The direction in which the whole matrix costs less."""
        return self.row if self.row.order < self.column.order else self.column

    @property
    def walks(self) -> tuple[Walk, Walk]:
        return self.row, self.column

    @property
    def depth(self) -> int:
        return max(walk.depth for walk in self.walks)

    def walk(self, line: Line) -> Walk:
        return self.row if line is Line.ROW else self.column

    @property
    def all_sums(self) -> list[Sum]:
        return [*(part for edge in self.edges for part in edge.sums), *self.sums]

    @property
    def all_steps(self) -> list[Step]:
        return [step for walk in self.walks for sweep in walk.sweeps for step in sweep.steps]


def formula_of(derivation: Derivation) -> Formula:
    """The direct sums of a derivation, and its cheapest walk along a row and along a column."""
    curves, universe = derivation.curves, derivation.universe
    sums, row, column, edges = _instructions(
        derivation.general or derivation, derivation.single_sums_only
    )
    weights = derivation.composition.weights
    doublings = tuple((w.region.given(universe), binary_exponent(w.factor)) for w in weights)
    norms = norms_of(curves.source), norms_of(curves.target)
    return Formula(derivation, sums, row, column, doublings, *norms, edges)


@lru_cache(maxsize=256)
def _instructions(
    general: Derivation, single_sums_only: bool
) -> tuple[tuple[Sum, ...], Walk, Walk, tuple[Edge, ...]]:
    """The parts of a formula that are the same at every degree."""
    derivation = replace(general, single_sums_only=single_sums_only)
    (row, row_edges), (column, column_edges) = (_cheapest(derivation, line) for line in Line)
    sums = tuple(sum_of(piece, derivation.universe) for piece in derivation.function)
    return sums, row, column, (*row_edges, *column_edges)


def core_of(piece: Piece) -> Term:
    """The term without those factors that may vanish as the innermost index runs."""
    term, support = piece.term, piece.support
    kept = {
        factor: e
        for factor, e in term.factors.items()
        if e < 0 or piece.loops[-1].index not in factor.names or is_nonzero(factor, support)
    }
    return replace(term, factors=kept)


def sum_of(piece: Piece, context: Region) -> Sum:
    when = piece.region.given(context)
    if not piece.loops:
        return Sum(when, piece, TermValue.of(piece.term, piece.region))
    k, core, support = piece.loops[-1].index, core_of(piece), piece.support
    outer = replace(piece, loops=piece.loops[:-1]).support
    try:
        ratio = core.ratio(k).subs(shifted(k, -1))
    except NotHypergeometricError as error:
        raise NoFormulaError(f"a term cannot be summed step by step: {error}") from None
    return Sum(
        when,
        piece,
        TermValue.of(core.subs({k: Linear()}).on(outer), outer),
        quotient(ratio, support.where(Linear.of(k) - 1)),
        Factored.of(piece.term / core, support),
    )


def walk_of(
    derivation: Derivation, line: Line, directions: tuple[Direction, ...]
) -> tuple[Walk, tuple[Edge, ...]]:
    """A sweep in each of the directions, and what its seeds need. Two sweeps meet in the middle."""
    universe = derivation.universe
    forward = directions == (Direction.FORWARD,)
    mirrored = line is Line.COLUMN and derivation.mirror is Mirror.ROWS and forward
    spanning = derivation.spanning(line)
    own = [] if spanning else [(case, derivation.usable(case, line)) for case in derivation.cases]
    known = spanning or [recurrence for _, usable in own for recurrence in usable]
    wide = [case for case, r in own if not r and not {"i", "j"} & case.region.solved.keys()]
    if wide:  # the line takes sums anyway, so pages of coefficients would buy little
        known = [r for r in known if length(r.coefficients) <= _LONGEST_SPARE]
    within = derivation.hull if spanning else universe
    sweeps, seeds = [], []
    for direction in directions:
        steps = [step for r in known for step in _step(r, direction, within, universe)]
        sweeps.append(Sweep(tuple(s for s, _ in steps), direction, mirrored or len(directions) > 1))
        if spanning:
            reached = [(region, step.nonzero) for step, region in steps]
            seeds += seeds_of(derivation.function, universe, line.along, reached)
    orders = [max(len(piece.loops), 1) + 1 for case in wide for piece in case.simplest]
    edges = tuple(
        Edge(part.region.given(universe), tuple(sum_of(p, part.region) for p in part.pieces))
        for part in seeds
        if part.unrolled
    )
    order = max([*orders, *(part.order for part in seeds)], default=1)
    return Walk(line, tuple(sweeps), order, mirrored), edges


def _cheapest(derivation: Derivation, line: Line) -> tuple[Walk, tuple[Edge, ...]]:
    """The walk of the lowest order. Its direction matters only where the seeds are nested sums."""
    if not derivation.spanning(line):
        return walk_of(derivation, line, (Direction.FORWARD,))
    walks = [walk_of(derivation, line, (direction,)) for direction in Direction]
    walks.append(walk_of(replace(derivation, single_sums_only=True), line, (Direction.FORWARD,)))
    return min(walks, key=lambda pair: pair[0].order)


def _step(
    recurrence: Recurrence, direction: Direction, within: Region, universe: Region
) -> Iterator[tuple[Step, Region]]:
    """The recurrence solved for its last entry, or backward for its first, and where that is."""
    order, shift = recurrence.order, recurrence.shift
    move = shifted(recurrence.name, -order * shift if direction is Direction.FORWARD else 0)
    region = recurrence.region.subs(move) & within
    *others, lead = (c.subs(move) for c in recurrence.coefficients[:: direction.value])
    if not lead or region.is_empty:
        return
    guards = Term(factors=dict.fromkeys(recurrence.nonzero, 1)).subs(move).factors | lead.factors
    divisor = Factored.of(lead, region)
    sign = -1 if divisor.constant > 0 else 1
    terms = [
        ((order - t) * shift, Factored.of(c * sign, region)) for t, c in enumerate(others) if c
    ]
    step = Step(
        region.given(universe),
        tuple(sorted((f for f in guards if not is_nonzero(f, region)), key=sort_key)),
        tuple(terms[::-1]),
        -divisor if sign > 0 else divisor,
    )
    yield step, region
