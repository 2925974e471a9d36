"""Closed forms of single sums: by Gosper's algorithm, or from a first-order recurrence."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from .recurrence import Recurrence, find_telescoper, generic_values, prove
from .regroup import collect, combine, sides
from .telescope import Effort, Telescoper, gosper, gosper_form
from .terms.linear import Linear
from .terms.pairing import is_balanced
from .terms.piece import Loop, Piece, Pieces, sample_points
from .terms.region import Region, reach, violated
from .terms.term import ONE, ZERO, Term, WorkLimitError, is_nonzero, product, sign

SINGLE_TERM = "single term"
_LONGEST_EXPANSION = 64
_SHORT = 6
_EFFORT = Effort(20_000_000, gap=4)  # past that, a closed form is longer than its sum


@dataclass(frozen=True)
class Closed:
    """A sum, and the terms that add up to it throughout its region."""

    piece: Piece
    terms: tuple[Term, ...]
    method: str


def antidifference(piece: Piece, effort: Effort = _EFFORT) -> Term | None:
    """Gosper's certificate; None if the summand has no hypergeometric antidifference."""
    return gosper(piece.term, piece.loops[0].index, effort)


def by_gosper(piece: Piece, effort: Effort = _EFFORT) -> list[Closed] | None:
    """Closed forms on regions that partition the piece's."""
    if not piece.loops:
        return [Closed(piece, (piece.term,), SINGLE_TERM)]
    if not any(last.terms for last in piece.loops[0].lasts) and (short := _expanded(piece)):
        return [short]
    return _telescoped(piece, effort) or _in_parts(piece, _by_length(piece), effort)


def _telescoped(piece: Piece, effort: Effort) -> list[Closed] | None:
    try:
        certificate = antidifference(piece, effort)
    except WorkLimitError:
        return None
    if certificate is None:
        return None
    found = prove(piece, piece.loops[0].index, 0, Telescoper((ONE,), (certificate,)))
    if found is None:
        return _in_parts(piece, _with_plain_bound(piece), effort)
    if not piece.region.lies_in(found.region):
        regions = [found.region, *(piece.region - found.region)]
    elif not found.nonzero:
        terms = collect((term.on(piece.region) for term in found.rhs), piece.region)
        return [Closed(piece, tuple(terms), "gosper")]
    elif all(isinstance(pole, Linear) for pole in found.nonzero):
        regions = [piece.region]
        for pole in found.nonzero:
            assert isinstance(pole, Linear)
            regions = [side for region in regions for side in sides(region, pole)]
    else:
        return None
    return _in_parts(piece, [part for region in regions for part in piece.within(region)], effort)


def _in_parts(piece: Piece, parts: Pieces | None, effort: Effort) -> list[Closed] | None:
    if parts is None or any(part == piece for part in parts):
        return None
    closed: list[Closed] = []
    for part in parts:
        if (forms := by_gosper(part, effort)) is None:
            return None
        closed += forms
    return closed


def _by_length(piece: Piece) -> Pieces | None:
    """Split a sum that is short throughout its region by the number of its terms."""
    (loop,), region = piece.loops, piece.region
    if not any(region.implies(_SHORT - last) for last in loop.lasts):
        return None
    if len(loop.lasts) > 1 or not region.is_integer(loop.lasts[0]):
        return _with_plain_bound(piece)
    lines = ((t, region.where_zero(loop.lasts[0] - t)) for t in range(_SHORT + 1))
    return [
        part
        for t, line in lines
        for part in Piece(line, piece.term, (Loop(loop.index, (Linear.of(t),)),)).simplified()
    ]


def _with_plain_bound(piece: Piece) -> Pieces | None:
    """Split a sum so that its bound loses a minimum or a floor."""
    (loop,), region = piece.loops, piece.region
    if len(loop.lasts) > 1:
        gap = loop.lasts[0] - loop.lasts[1]
        return [*piece.within(region.where(gap)), *piece.within(region.where(violated(gap)))]
    (last,) = loop.lasts
    if region.is_integer(last):
        return None
    floors = (last - Fraction(residue, last.denominator) for residue in range(last.denominator))
    return [
        part
        for floor in floors
        for part in Piece(
            region.where(integral=[floor]), piece.term, (Loop(loop.index, (floor,)),)
        ).simplified()
    ]


def summed(function: Pieces) -> Pieces:
    """The same function, without those single sums that telescope."""
    result: Pieces = []
    for piece in function:
        if len(piece.loops) == 1 and (forms := by_gosper(piece)) is not None:
            result += [p for c in forms for t in c.terms for p in Piece.of(c.piece.region, t)]
        else:
            result.append(piece)
    return combine(result)


def by_recurrence(piece: Piece, recurrence: Recurrence) -> Closed | None:
    """Solve a proved first-order recurrence from an edge where the sum has one term."""
    if recurrence.order != 1 or recurrence.rhs or recurrence.nonzero or not recurrence.proved:
        return None
    if not reach(piece.region, recurrence.name, recurrence.shift).lies_in(recurrence.region):
        return None
    for edge in piece.region.nonnegative:
        # The recurrence determines the sum only if the coefficient to divide by is never zero.
        divisor = recurrence.coefficients[1 if edge.coefficient(recurrence.name) > 0 else 0]
        if divisor and all(is_nonzero(factor, recurrence.region) for factor in divisor.factors):
            if (term := _from_edge(piece, recurrence, edge)) is not None:
                return Closed(piece, (term,) if term else (), "recurrence")
    return None


def by_parity(piece: Piece, recurrence: Recurrence) -> list[Closed] | None:
    """A recurrence that skips its middle entry is of first order on every other one."""
    name, region = recurrence.name, piece.region
    if recurrence.order != 2 or recurrence.coefficients[1]:
        return None
    double = replace(
        recurrence, shift=2 * recurrence.shift, coefficients=recurrence.coefficients[::2]
    )
    for edge in (form for form in region.nonnegative if abs(form.coefficient(name)) == 1):
        distances = [edge - gap * recurrence.shift for gap in (0, 1)]
        halves = [region.where(d, integral=[d / double.shift]) for d in distances]
        forms = [by_recurrence(part, double) for half in halves for part in piece.within(half)]
        if region.is_integer(edge / recurrence.shift) and all(forms):
            return [form for form in forms if form]
    return None


def _from_edge(piece: Piece, recurrence: Recurrence, edge: Linear) -> Term | None:
    name, shift, region = recurrence.name, recurrence.shift, piece.region
    direction = edge.coefficient(name)
    if abs(direction) != 1 or not all(recurrence.coefficients):
        return None
    steps, start = edge / shift, edge.solve(name)
    if not region.is_integer(steps) or not region.lies_in(region.subs({name: start})):
        return None
    base = [part for moved in piece.subs({name: start}) for part in moved.simplified()]
    if len(base) != 1:
        return None
    short = _expanded(base[0]) if base[0].loops else None
    forms = [short] if short else by_gosper(base[0])
    if not forms or len(forms) > 1 or len(forms[0].terms) > 1:
        return None
    if not forms[0].terms:
        return ZERO
    # From step t to step t + 1 away from the edge, the sum changes by `ratio`.
    t = Linear.of("#t")
    low, high = recurrence.coefficients
    if direction > 0:
        ratio = (-low / high).subs({name: start + t * shift})
    else:
        ratio = (-high / low).subs({name: start - (t + 1) * shift})
    a, b, c = gosper_form(ratio, "#t")
    above, below = _product(a, steps, region), _product(b, steps, region)
    if above is None or below is None or not (first := c.subs({"#t": Linear()})):
        return None
    term = (forms[0].terms[0] * above / below * c.subs({"#t": steps}) / first).tidy()
    if not term.is_regular(region):
        return None
    return term.on(region)


def _product(polynomial: Term, count: Linear, region: Region) -> Term | None:
    """The product over #t from 0 to count - 1."""
    parts = [Term(polynomial.constant).raised(count)]
    for factor, exponent in polynomial.factors.items():
        if "#t" not in factor.names and not factor.names & region.variables:
            parts.append(Term(factors={factor: exponent}).raised(count))
            continue
        if not isinstance(factor, Linear) or not (slope := factor.coefficient("#t")):
            return None
        start = factor.subs({"#t": Linear()}) / slope
        if region.avoids_integers(start):  # either form is right; keep the arguments positive
            moving = Linear(tuple(term for term in start.terms if term[0] in region.variables))
            falls = bool(moving.terms) and region.implies(-moving)
        elif not (falls := region.implies(-start)) and not region.where(-start).is_empty:
            return None
        if falls:
            part = sign(count) * Term.gamma(1 - start) * Term.gamma(1 - start - count, -1)
        else:
            part = Term.gamma(start + count) / Term.gamma(start)
        parts.append((Term.of(slope).raised(count) * part) ** exponent)
    return product(parts)


def fewest_gammas(term: Term, region: Region) -> Term:
    """Apply the duplication formula wherever both its halves then cancel."""

    def count(candidate: Term) -> int:
        return sum(abs(e) for argument, e in candidate.gammas.items() if argument.terms)

    for argument in sorted(term.gammas):
        if argument.terms:
            half = Fraction(1, 2)
            halves = Term.gamma(argument / 2) * Term.gamma(argument / 2 + half)
            unit = halves * Term.of(2).raised(argument - 1) / Term.gamma(argument)
            unit /= Term.gamma(Linear.of(half))
            other = (term * unit ** (1 if term.gammas[argument] > 0 else -1)).tidy()
            if (
                count(other) < count(term) - 1
                and is_balanced(other, region)
                and other.is_regular(region)
            ):
                return fewest_gammas(other, region)
    return term


def line_form(piece: Piece, name: str) -> list[Closed] | None:
    """Closed forms of a sum on one line of a matrix, along which `name` runs."""
    if not piece.loops:
        return by_gosper(piece)
    if len(piece.loops) > 1:
        return None
    if closed := _expanded(piece) or _by_checked_recurrence(piece, name):
        return [closed]
    return by_gosper(piece)


def _expanded(piece: Piece) -> Closed | None:
    """A sum with a constant bound, term by term."""
    (loop,) = piece.loops
    count = min((last.constant // 1 + 1 for last in loop.lasts if not last.terms), default=0)
    k = Linear.of(loop.index)
    region = piece.region.where(k, count - 1 - k)
    if not 0 < count <= _LONGEST_EXPANSION or not piece.term.is_regular(region):
        return None
    if not all(piece.term.vanishes(region.where(violated(last - k))) for last in loop.lasts):
        return None
    terms = (piece.term.subs({loop.index: Linear.of(t)}).on(piece.region) for t in range(count))
    return Closed(piece, tuple(collect(terms, piece.region)), "expansion")


def _by_checked_recurrence(piece: Piece, name: str) -> Closed | None:
    """A closed form from a line's recurrence. That may divide by a zero entry, so it is tested."""
    if not (search := find_telescoper(piece, name, range(1, 2))) or len(search[1].coefficients) < 2:
        return None
    recurrence = Recurrence(name, search[0], search[1].coefficients, piece.region)
    values = generic_values(piece)
    numeric = replace(piece, term=piece.term.subs(values))
    for edge in piece.region.nonnegative:
        if term := _from_edge(piece, recurrence, edge):
            closed, points = term.subs(values), _test_points(piece.region)
            if points and all(closed.value(point) == numeric.value(point) for point in points):
                return Closed(piece, (term,), "checked recurrence")
    return None


def _test_points(region: Region) -> list[dict[str, int]]:
    reach = 7 + max(abs(form.offset) for form in region.nonnegative)
    return list(islice(sample_points(region, reach), 400))
