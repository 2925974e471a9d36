"""Recurrences from the families' differential equations, with no sum involved.

Each source member satisfies its equation. Written in the target's members that is a band, and so
a recurrence along a column. The target's equation takes a polynomial to one without a given member;
written in the source's members it is a recurrence along a row.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...errors import NoFormulaError
from ...spec.model import Curves
from ...summation.recurrence import Recurrence
from ...summation.terms.linear import Linear, shifted
from ...summation.terms.polynomial import sort_key
from ...summation.terms.quotient import Quotient, cleared
from ...summation.terms.region import Region, reach
from ...summation.terms.term import Term, WorkLimitError, is_nonzero
from ..lines import Line
from ..structure import reversals
from ..sums.coefficient_functions import M, N
from .bands import Band, ByDegree, ByLowestPower, equation_of, in_terms_of, sides_of


@dataclass(frozen=True)
class DifferentialOperators:
    """The recurrences that the two families' differential equations give.

    They hold for the matrix with no member halved, and its row of degree 0 divided by `first_row`.
    """

    curves: Curves
    first_row: Fraction
    universe: Region
    _known: dict[Line, list[Recurrence]] = field(default_factory=dict, compare=False)

    def recurrences(self, line: Line) -> list[Recurrence]:
        """The general one along the line, then those of positions where that does not hold."""
        if line not in self._known:
            try:
                whole = _of_whole(self.curves, line, self.first_row)
            except (NoFormulaError, WorkLimitError, ZeroDivisionError):
                whole = []
            found = [_in_window(r, self.curves, self.universe) for r in whole]
            self._known[line] = [r for r in found if r and found[0]]
        return self._known[line]


def _of_whole(curves: Curves, line: Line, first_row: Fraction) -> list[Recurrence]:
    """The recurrences along a line of the families' whole matrix, with m = 0 and every power."""
    ring, source, target = sides_of(curves)
    (own, inner), (other, outer) = (source, target) if line is Line.ROW else (target, source)
    # The other side's equation, in this side's variable.
    offset, ratio = in_terms_of(outer, inner)
    argument = Quotient.of(ring, Linear.of("x")) * ratio + offset
    equation, power = [], Quotient.of(ring, 1)
    for coefficient in (written := equation_of(other, ring, line.at)):
        equation.append(coefficient.at("x", argument) / power)
        power *= ratio
    side = (ByLowestPower if own.family.two_indices else ByDegree)(own, ring)
    band = side.before(equation) if line is Line.ROW else side.after(equation)
    centre = Linear.of(line.along)
    if isinstance(side, ByLowestPower):
        inside = Region().where(centre - band.width, N - centre - band.width)
        found = _recurrence(line.along, _around(band, line, centre), inside)
    elif line is Line.COLUMN:
        found = _by_degree(band, line, side.start, len(equation) - 1, first_row, Region())
    else:  # members with two indices span no more than degree n, which the integral must keep to
        inside = Region().where(N - centre - 1) if other.family.two_indices else Region()
        found = _by_degree(band, line, side.start, len(equation) - 1, Fraction(1), inside)
    return [replace(r, equation=tuple(c.term for c in written)) for r in found]


def _by_degree(
    band: Band, line: Line, start: int, order: int, first: Fraction, inside: Region
) -> Iterator[Recurrence]:
    """The general line of a band, carried as far down as the true lines agree with it."""
    name, centre = line.along, Linear.of(line.along)
    general, special = _around(band, line, centre), list[Recurrence]()
    lowest = max(start, int(first != 1)) + band.width
    for position in range(lowest - 1, order - 1, -1):
        own = _around(band, line, Linear.of(position))
        if -position in own:
            own[-position] *= first
        expected = {
            d: c.subs({name: Linear.of(position)}) for d, c in _polynomials(general).items()
        }
        if position == lowest - 1 and _proportional(own, expected):
            lowest -= 1
        elif (
            line is Line.COLUMN and position >= band.width
        ):  # a row's first entries are cheap to sum
            special += _recurrence(name, own, Region().where_zero(centre - position))
    yield from _recurrence(name, general, inside.where(centre - lowest))
    yield from special


def _around(band: Band, line: Line, centre: Linear) -> dict[int, Quotient]:
    """The coefficients of the entries around one, by distance."""
    places = {d: (centre + d, centre) for d in range(-band.width, band.width + 1)}
    found = {d: band(a, b) if line is Line.ROW else band(b, a) for d, (a, b) in places.items()}
    return {d: coefficient for d, coefficient in found.items() if coefficient}


def _polynomials(line: dict[int, Quotient]) -> dict[int, Quotient]:
    values = list(line.values())
    return {
        d: Quotient.of(values[0].ring, c) for d, c in zip(line, cleared(values)[0], strict=True)
    }


def _proportional(line: dict[int, Quotient], other: dict[int, Quotient]) -> bool:
    if not line or line.keys() != {d for d, c in other.items() if c}:
        return False
    first = min(line)
    return not any(line[d] * other[first] - other[d] * line[first] for d in line)


def _recurrence(name: str, line: dict[int, Quotient], region: Region) -> Iterator[Recurrence]:
    """A line of a band as a recurrence, whose index counts from the line's first entry."""
    if len(line) < 2:
        return
    first, last = min(line), max(line)
    shift = 1 if any((d - first) % 2 for d in line) else 2
    zero, move = line[first] * 0, shifted(name, -first)
    spread = [line.get(d, zero).subs(move) for d in range(first, last + 1, shift)]
    coefficients, common = cleared(spread)
    nonzero = tuple(common.numerator.factors)
    yield Recurrence(name, shift, coefficients, region.subs(move), (), nonzero)


def _in_window(whole: Recurrence, curves: Curves, universe: Region) -> Recurrence | None:
    """A window's matrix is a block of the whole one, or every other line of such a block."""
    if whole.shift % curves.step:
        return None
    m = M if curves.min_degree is None else Linear.of(curves.min_degree)
    name, shift, order = whole.name, whole.shift // curves.step, reversals(curves)
    # In a reversed line the recurrence's first entry is its last.
    turn = shifted(name, whole.order * shift if name in order else 0)
    powers = {p: (m + Linear.of(p) * curves.step).subs(order).subs(turn) for p in "ij"}
    region = whole.region.subs(powers) & reach(universe, name, whole.order * shift)
    guards = Term(factors=dict.fromkeys(whole.nonzero, 1)).subs(powers)
    if region.is_empty or not guards:
        return None
    coefficients = tuple(c.subs(powers) for c in whole.coefficients)
    return replace(
        whole,
        shift=shift,
        coefficients=coefficients[::-1] if name in order else coefficients,
        region=region.essential(),
        equation=tuple(c.subs(powers) for c in whole.equation),
        nonzero=tuple(
            sorted((f for f in guards.factors if not is_nonzero(f, region)), key=sort_key)
        ),
    )
