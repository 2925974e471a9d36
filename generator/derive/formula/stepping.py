"""Each column from those before it, by the rule that steps across both indices.

The source's members are related by multiplication by x, and so are their coefficients in the
target (Salzer's rule). That needs only the definitions. Here i and j count the whole families'
members, of which a window's matrix is a block.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import sympy
from flint import fmpq

from ...errors import NoFormulaError
from ...numeric import Matrix, to_fraction
from ...spec.model import Curves, Strand, Window
from ...summation.terms.linear import Linear, shifted
from ...summation.terms.polynomial import Factor, Ring
from ...summation.terms.quotient import Quotient, cleared
from ...summation.terms.region import Conditions, Region
from ...summation.terms.term import WorkLimitError, is_nonzero
from ..lines import Direction
from ..norms import Norms, norms_of
from ..recurrence.bands import in_terms_of, quotient_of, sides_of, times_x
from ..recurrence.three_term import three_term
from ..structure import reversals
from ..sums.coefficient_functions import I, J, N, parameter_values, to_sympy
from ..sums.compose import universe_of
from .exact import OuterFactors
from .terms import Factored
from .walks import Scaled

_Pencil = dict[int, tuple[Quotient, Quotient]]
"""For each distance between members, the multiplier of 1 and that of the side's own variable."""
_Cases = list[tuple[Region, _Pencil]]


@dataclass(frozen=True)
class SteppingRule:
    """divisor * M[i][j] = sum(coefficient * M[i + down][j - back])."""

    when: Conditions
    terms: tuple[tuple[int, int, Factored], ...]
    """Each is `down`, `back` and the coefficient. Entries outside the matrix are zero."""
    divisor: Factored

    @property
    def factors(self) -> list[Factor]:
        """The factors of all its coefficients."""
        return [f for c in (self.divisor, *(c for *_, c in self.terms)) for f in c.factors]


@dataclass(frozen=True)
class Stepping(Scaled):
    problem: Curves
    first: Linear
    """The column of the constant. Columns before 0 lead up to the first member."""
    top: Linear
    """The last row of column j that may not be zero."""
    direction: Direction
    """The order in which a column's entries are computed."""
    rules: tuple[SteppingRule, ...]
    seed: tuple[Factored, Factored]
    """M[0][first], as a quotient. Entries that neither it nor a rule gives are zero."""
    doublings: tuple[tuple[Conditions, int], ...]
    source_norms: Norms | None
    target_norms: Norms | None

    @property
    def curves(self) -> Curves:
        return self.problem

    @property
    def kept(self) -> int:
        """How many columns are needed at a time. An entry may take the place of its last use."""
        terms = [(back, down) for rule in self.rules for down, back, _ in rule.terms]
        oldest = max(back for back, _ in terms)
        read_elsewhere = any(back == oldest and down for back, down in terms)
        return oldest + 1 if read_elsewhere else oldest

    @property
    def region(self) -> Region:
        """The positions of the entries that may not be zero."""
        members = Region().where(self.top - I).subs(reversals(self.curves))
        return universe_of(self.curves) & members if self.top == J else universe_of(self.curves)

    @property
    def margins(self) -> tuple[int, int]:
        """How many rows of zeros the rules read above the matrix, and below it."""
        downs = [0, *(down for rule in self.rules for down, _, _ in rule.terms)]
        return -min(downs), max(downs)

    def columns(self, n: int) -> Iterator[list[fmpq]]:
        """The columns from `first` on, without the halvings and norms that stay out of the rule."""
        point, zero = {"n": n}, fmpq()
        held = [[zero] * (n + 4)] * 2  # so that the rows -1, n + 1 and n + 2 are zero
        for j in range(self.first.scaled_value(point), n + 1):
            point["j"], held = j, [[zero] * (n + 4), *held[:2]]
            for i in range(self.top.scaled_value(point) + 1)[:: self.direction.value]:
                point["i"] = i
                if rule := next((rule for rule in self.rules if rule.when.hold(point)), None):
                    total = sum(held[b][i + d] * c.value(point) for d, b, c in rule.terms)
                    held[0][i] = fmpq(total) / rule.divisor.value(point)
                elif i == 0 and j == self.first.scaled_value(point):
                    held[0][i] = fmpq(*(part.value(point) for part in self.seed))
            yield held[0][: n + 1]

    def matrix(self, window: Window) -> Matrix:
        whole, factors = list(self.columns(window.n))[-window.n - 1 :], OuterFactors(self)
        point = {"n": window.n, "m": window.m}

        def entry(at: dict[str, int]) -> Fraction:
            i, j = (int(self.power(name).value(at)) for name in "ij")
            return factors.applied(to_fraction(whole[j][i]), window, at)

        positions = range(window.size)
        return [[entry(point | {"i": i, "j": j}) for j in positions] for i in positions]


def stepping_of(curves: Curves) -> Stepping:
    """The rule for these curves. Raises NoFormulaError, with the reason, if they have none."""
    if curves.is_listed or not curves.is_change_of_basis:
        raise NoFormulaError("the members are not those of two families at one degree")
    try:
        return _derived(curves)
    except (ZeroDivisionError, WorkLimitError):
        raise NoFormulaError("the three-term rule cannot be solved for an entry") from None


def _derived(curves: Curves) -> Stepping:
    ring, (source, own), (target, other) = sides_of(curves)
    if source.family.two_indices and target.family.two_indices:
        raise NoFormulaError("neither side has a three-term recurrence")
    first = -N if source.family.two_indices else Linear()
    top = N if source.family.two_indices or target.family.two_indices else J
    context = Region().where(N, I, top - I, J - first, N - J)
    declared = context if curves.degree is None else context.where(curves.largest.n - N)
    offset, slope = in_terms_of(own, other)
    rules: list[SteppingRule] = []
    for (columns, relation), (rows, coordinates) in product(
        _relations(source, ring), _coordinates(target, ring)
    ):
        equation = {
            (down, back): (p + q * offset) * a + q * slope * b
            for back, (p, q) in relation.items()
            for down, (a, b) in coordinates.items()
        }
        pivot = -1 if relation[0][1] else 0  # where x multiplies column j, its lowest row is new
        rules += _solved(equation, pivot, rows & columns, context, declared)
    if target.family.two_indices:  # 1 is the sum of the members times the binomial coefficients
        growth = Quotient.of(ring, N - I + 1) / Quotient.of(ring, I)
        equation = {(0, 0): _Ratio(target, ring).at(I - 1), (-1, 0): -growth}
        rules += _solved(equation, 0, Region().where(I - 1, -J), context, declared)
    seed = (_constant(source, ring) / _constant(target, ring)).term
    halved = (("i", curves.target, 1), ("j", curves.source, -1))
    return Stepping(
        curves,
        first,
        top,
        Direction.BACKWARD if source.family.two_indices else Direction.FORWARD,
        tuple(rules),
        (Factored.of(seed.numerator, context), Factored.of(seed.denominator, context)),
        tuple(
            (Conditions(zero=(Linear.of(name).subs(reversals(curves)).numerator,)), exponent)
            for name, basis, exponent in halved
            if basis.half_first
        ),
        norms_of(curves.source),
        norms_of(curves.target),
    )


def _solved(
    equation: dict[tuple[int, int], Quotient],
    pivot: int,
    where: Region,
    context: Region,
    declared: Region,
) -> Iterator[SteppingRule]:
    """The equation of row i, for the entry of column j that lies `pivot` below it."""
    move = shifted("i", -pivot)
    region = where.subs(move) & context
    if region.is_empty:
        return
    lead = equation[pivot, 0]
    others = {
        (down - pivot, back): -c / lead
        for (down, back), c in sorted(equation.items(), key=lambda item: item[0][::-1])
        if c and (down, back) != (pivot, 0)
    }
    *coefficients, divisor = (c.subs(move) for c in cleared([*others.values(), lead / lead])[0])
    for factor in divisor.factors:
        lone = not isinstance(factor, Linear) and len(factor.names) == 1  # it has no rational root
        if not lone and not is_nonzero(factor, region & declared):
            raise NoFormulaError("the three-term rule divides by zero within the declared range")
    below = Factored.of(divisor, region)
    sign = 1 if below.constant > 0 else -1
    terms = [
        (*at, Factored.of(c * sign, region)) for at, c in zip(others, coefficients, strict=True)
    ]
    yield SteppingRule(region.given(context), tuple(terms), below if sign > 0 else -below)


def _relations(source: Strand, ring: Ring) -> _Cases:
    """Multiples of the members j, j - 1 and j - 2 that add up to zero."""
    zero = Quotient.of(ring, 0)
    if source.family.two_indices:
        ratio, one = _Ratio(source, ring), zero + 1
        falling = one, -one / ratio.end
        rising = zero, -ratio.at(J - 1) / ratio.end
        lead_up = Region().where(-J, J + N - 1), {0: (-one, zero), 1: falling}
        return [lead_up, (Region().where(J - 1), {0: falling, 1: rising})]
    x = times_x(source, ring)

    def at(j: Linear) -> _Pencil:
        members = (back for back in range(3) if j.terms or j.offset >= back)
        return {back: (-x(j - back, j - 1), zero + 1 if back == 1 else zero) for back in members}

    return _by_position(at, "j", 1, len(three_term(source).first) + 1)


def _coordinates(target: Strand, ring: Ring) -> _Cases:
    """The weights with which the coefficients of f and g around i cancel, if f + x g = 0."""
    zero = Quotient.of(ring, 0)
    if target.family.two_indices:
        ratio = _Ratio(target, ring)
        before = (zero + 1) / ratio.at(I - 1)
        return [(Region().where(I), {0: (zero + 1, zero), -1: (before, before * ratio.end)})]
    x = times_x(target, ring)

    def at(i: Linear) -> _Pencil:
        members = (down for down in (-1, 0, 1) if i.terms or i.offset + down >= 0)
        return {down: (zero + 1 if down == 0 else zero, x(i, i + down)) for down in members}

    return _by_position(at, "i", 0, len(three_term(target).first) + 1)


def _by_position(at: Callable[[Linear], _Pencil], name: str, lowest: int, start: int) -> _Cases:
    """The general rule holds from `start` on, and further down for as long as it agrees."""
    index = Linear.of(name)
    general = at(index)

    def agrees(position: Linear) -> bool:
        try:
            found = {d: [c.subs({name: position}) for c in pair] for d, pair in general.items()}
        except ZeroDivisionError:
            return False
        own = at(position).items()
        return not any(a - b for d, pair in own for a, b in zip(pair, found[d], strict=True))

    while start > lowest and agrees(Linear.of(start - 1)):
        start -= 1
    special = ((Region().where_zero(index - p), at(Linear.of(p))) for p in range(lowest, start))
    return [*special, (Region().where(index - start), general)]


def _constant(strand: Strand, ring: Ring) -> Quotient:
    return quotient_of(
        sympy.S.One if strand.family.two_indices else three_term(strand).constant, ring
    )


class _Ratio:
    """p(n, m + 1) = at(m) x/(end - x) p(n, m), and p(n, 0) is (1 - x/end)^n."""

    def __init__(self, strand: Strand, ring: Ring) -> None:
        family, (m, x) = strand.family, sympy.symbols("m x")
        refusal = NoFormulaError(f"the members of '{family.name}' have no simple ratio")
        assert family.polynomial
        calls = {part.name for part in family.polynomial.walk() if part.kind == "call"}
        if calls & {"derivative", "compose", "delta"} or strand.normalization != "standard":
            raise refusal
        member = to_sympy(family.polynomial, parameter_values(strand))
        ratio = sympy.gammasimp(sympy.powsimp(member.subs(m, m + 1) / member))
        inverse = quotient_of(sympy.cancel(x / ratio), ring)
        line = inverse.coefficients("x")
        if "x" in inverse.denominator.names or len(line) != 2:
            raise refusal
        self.end, self._ratio = -line[0] / line[1], Quotient.of(ring, -1) / line[1]
        if self.end.term.names & {"n", "m"} or sympy.simplify(member.subs(m, 0).subs(x, 0)) != 1:
            raise refusal

    def at(self, m: Linear) -> Quotient:
        return self._ratio.subs({"m": m})
