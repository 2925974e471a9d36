"""Gosper's algorithm, and Zeilberger's on top of it.

Everything stays factored until the one polynomial equation

    a(k) x(k + 1) - b(k - 1) x(k) = c(k) * sum(u[t] * P[t](k))

is solved for x and the u[t], by eliminating leading terms without fractions.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq_mpoly

from .terms.linear import Linear, shifted
from .terms.polynomial import Factor, Ring, sort_key
from .terms.term import ONE, ZERO, Term, WorkLimitError, product

_LONGEST_MERGE = 400


@dataclass(frozen=True)
class Effort:
    work: int
    """Products of two monomials that one search may spend."""
    gap: int
    """The largest degree that an integer distance between factors may add to the certificate."""
    generic: bool = False
    """Whether to go on past `gap` as if the distance were no integer, at a higher order."""


THOROUGH = Effort(400_000_000, 400)


@dataclass(frozen=True)
class Telescoper:
    """sum(coefficients[t] * F(s + t*shift, k)) = G(k + 1) - G(k), where G = certificate * F."""

    coefficients: tuple[Term, ...]
    parts: tuple[Term, ...]
    """The terms that add up to the certificate."""

    @cached_property
    def certificate(self) -> Term:
        return _total(list(self.parts))

    @property
    def merged(self) -> tuple[Term, ...]:
        """The parts over one denominator, where poles cancel, unless that would be huge."""
        return self.parts if length(self.parts) > _LONGEST_MERGE else (self.certificate,)

    @property
    def shortest(self) -> tuple[Term, ...]:
        return self.parts if 3 * length(self.parts) < length(self.merged) else self.merged


def length(terms: Sequence[Term]) -> int:
    """The number of monomials in the terms."""
    return sum(len(factor.terms) for term in terms for factor in term.factors)


def gosper(term: Term, k: str, effort: Effort = THOROUGH) -> Term | None:
    """The certificate of a hypergeometric antidifference, or None if there is none."""
    found = _telescope(term, k, [ONE], _Work(effort))
    return found.certificate / found.coefficients[0] if found else None


def zeilberger(
    term: Term, k: str, s: str, orders: range, shift: int = 1, effort: Effort = THOROUGH
) -> Telescoper | None:
    """The first telescoper among these orders."""
    work = _Work(effort)

    def ratio(t: int, drift: int) -> Term:
        return term.ratio(s, t * shift) * term.ratio(k, drift).subs(shifted(s, t * shift))

    # Letting k drift along with s changes only the certificate, and may leave far fewer factors.
    slope = min((0, 1, -1), key=lambda d: sum(map(abs, _in(ratio(1, d), k).factors.values())))
    for order in orders:
        ratios = [ratio(t, t * slope) for t in range(order + 1)]
        if found := _telescope(term, k, ratios, work):
            strays = [
                c * ratio(t, drift) * -slope
                for t, c in enumerate(found.coefficients)
                for drift in range(min(t * slope, 0), max(t * slope, 0))
            ]
            return Telescoper(found.coefficients, (*found.parts, *strays))
    return None


def _total(parts: list[Term]) -> Term:
    """The sum of rational functions."""
    if len(parts := [part for part in parts if part]) < 2:
        return parts[0] if parts else ZERO
    common, ring, total = _over_common_part(parts)
    return common * Term.polynomial(ring, total)


def _over_common_part(parts: Sequence[Term]) -> tuple[Term, Ring, fmpq_mpoly]:
    common = _common_part(parts)
    ring = Ring(sorted(frozenset().union(*(part.names for part in parts))))
    return common, ring, sum((part / common).expanded(ring) for part in parts)


def cancel(terms: Sequence[Term]) -> bool:
    """Whether nonzero terms add up to zero identically, which takes no factoring to see."""
    while terms:
        ratios = [(term / terms[0]).cancelled() for term in terms]
        if _over_common_part([ratio for ratio in ratios if ratio.is_rational])[2] != 0:
            return False
        terms = [term for term, ratio in zip(terms, ratios, strict=True) if not ratio.is_rational]
    return True


def is_identity(term: Term, k: str, s: str, shift: int, found: Telescoper) -> bool:
    """Check the telescoping equation, divided by the term, as one of rational functions."""
    parts = [c * term.ratio(s, t * shift) for t, c in enumerate(found.coefficients)]
    ratio = term.ratio(k)
    for part in found.parts:
        parts += [part, -part.subs(shifted(k, 1)) * ratio]
    left: list[Term] = []
    for part in parts:  # most cancel in pairs, which is far cheaper than expanding them
        if -part in left:
            left.remove(-part)
        else:
            left.append(part)
    return not _total(left)


def gosper_form(ratio: Term, k: str, effort: Effort = THOROUGH) -> tuple[Term, Term, Term]:
    """a, b and c with ratio = a(k)/b(k) * c(k + 1)/c(k), and a(k) coprime to every b(k + h)."""
    a, b, c = ratio.numerator, ratio.denominator, ONE
    pairs = [
        (distance, sort_key(top), sort_key(bottom))
        for top in a.factors
        for bottom in b.factors
        if (distance := _distance(top, bottom, k))
    ]
    for distance, (*_, top), (*_, bottom) in sorted(pairs):
        if count := min(a.factors.get(top, 0), b.factors.get(bottom, 0)):
            if distance > effort.gap:
                if effort.generic:
                    break
                raise WorkLimitError(f"two factors lie {distance} steps apart: too far to bridge")
            lower = Term(factors={bottom: count})
            a, b = a / Term(factors={top: count}), b / lower
            c *= product(lower.subs(shifted(k, h)) for h in range(distance))
    return a, b, c


def _distance(top: Factor, bottom: Factor, k: str) -> int:
    """The h > 0 with top(k) = bottom(k + h), or 0."""
    if k not in top.names or top.names != bottom.names or type(top) is not type(bottom):
        return 0
    if isinstance(top, Linear) and isinstance(bottom, Linear):
        h = (top.offset - bottom.offset) / top.coefficient(k) if top.terms == bottom.terms else 0
    else:
        ring = Ring([k, *sorted(top.names - {k})])
        difference, slope = ring(top) - ring(bottom), ring(bottom).derivative(0)
        quotient = difference.leading_coefficient() / slope.leading_coefficient()
        h = Fraction(int(quotient.p), int(quotient.q))
        if ring.substitute(ring(bottom), {k: Linear.of(k) + h}) != ring(top):
            return 0
    return int(h) if h > 0 and h % 1 == 0 else 0


def _common_part(terms: Sequence[Term]) -> Term:
    """The largest rational function that leaves integer polynomials when divided out."""
    terms = [term for term in terms if term]
    factors = {f: min(t.factors.get(f, 0) for t in terms) for term in terms for f in term.factors}
    constant = Fraction(
        math.gcd(*(term.constant.numerator for term in terms)),
        math.lcm(*(term.constant.denominator for term in terms)),
    )
    return Term(constant, {factor: e for factor, e in factors.items() if e})


def _in(term: Term, k: str) -> Term:
    return Term(factors={f: e for f, e in term.factors.items() if k in f.names})


class _Work:
    def __init__(self, effort: Effort) -> None:
        self.effort, self.left = effort, effort.work

    def times(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        self.left -= len(a) * len(b) + 20
        if self.left < 0:
            raise WorkLimitError("the search for a certificate grew too large and was stopped")
        return a * b


def _telescope(term: Term, k: str, ratios: list[Term], work: _Work) -> Telescoper | None:
    # F(s + t) = H * P[t] * (something free of k), with polynomials P[t].
    own = _in(term.numerator, k)
    if sum(isinstance(factor, Linear) for factor in own.factors) > work.effort.gap:
        # A long run of factors is a quotient of gamma functions, and its length is their gap.
        own = Term(factors={f: e for f, e in own.factors.items() if not isinstance(f, Linear)})
    moving = [_in(ratio, k) * own for ratio in ratios]
    common = _common_part([ONE, *moving])
    h_over_f = common / own
    a, b, c = gosper_form(term.ratio(k) * h_over_f.ratio(k), k, work.effort)
    b = b.subs(shifted(k, -1))
    sides = [c * part / common for part in moving]
    ring = Ring([k, *sorted(frozenset().union(*(t.names for t in (a, b, *sides))) - {k})])
    solution = _Equation(ring, a, b, work).solve(sides)
    if solution is None:
        return None
    x, denominator, multipliers = solution
    coefficients = [
        Term.polynomial(ring, u) * _in(ratio, k) / ratio
        for u, ratio in zip(multipliers, ratios, strict=True)
    ]
    while not coefficients[-1]:
        coefficients.pop()
    scale = _common_part(coefficients) * (1 if coefficients[-1].constant > 0 else -1)
    certificate = (
        b * Term.polynomial(ring, x) * h_over_f / (c * scale * Term.polynomial(ring, denominator))
    )
    return Telescoper(tuple(coefficient / scale for coefficient in coefficients), (certificate,))


class _Equation:
    def __init__(self, ring: Ring, a: Term, b: Term, work: _Work) -> None:
        self.ring, self.work = ring, work
        self.k = ring.generators[ring.names[0]]
        self.a, self.b = self._expanded(a), self._expanded(b)

    def solve(self, sides: list[Term]) -> tuple[fmpq_mpoly, fmpq_mpoly, list[fmpq_mpoly]] | None:
        """x as a numerator and a denominator, and the u[t]."""
        rests = [self._expanded(side) for side in sides]
        powers = range(self._degree_bound(max(map(_degree, rests))) + 1)
        images = [self.work.times(self.a, (self.k + 1) ** p) - self.b * self.k**p for p in powers]
        # Most orders fail, and numbers in place of the other names show that far more cheaply.
        numbers = {p: 1009 + 7919 * p * p for p in range(1, len(self.ring.names))}
        if numbers and len(rests) > 2:
            if self._dependence(*([p.subs(numbers) for p in ps] for ps in (images, rests))) is None:
                return None
        if (multipliers := self._dependence(images, rests)) is None:
            return None
        echelon, one = _Echelon(self.k, self.work), self.ring.constant(1)
        for power, image in zip(powers, images, strict=True):
            echelon.insert([image, self.k**power, 0 * one])
        total = sum(map(self.work.times, multipliers, rests), 0 * one)
        solved = echelon.insert([total, 0 * one, one])
        assert solved, "the multipliers put the total in the span"
        _, x, denominator = solved
        return -x, denominator, multipliers

    def _dependence(
        self, images: list[fmpq_mpoly], rests: list[fmpq_mpoly]
    ) -> list[fmpq_mpoly] | None:
        """Multipliers that take the rests into the span of the images."""
        echelon, constant = _Echelon(self.k, self.work), self.ring.constant
        for image in images:
            echelon.insert([image, *[constant(0)] * len(rests)])
        for t, rest in enumerate(rests):
            if row := echelon.insert([rest, *(constant(int(u == t)) for u in range(len(rests)))]):
                return row[1:]
        return None

    def _expanded(self, term: Term) -> fmpq_mpoly:
        total = self.ring.constant(term.constant)
        for factor, exponent in term.factors.items():
            for _ in range(exponent):
                total = self.work.times(total, self.ring(factor))
        return total

    def _degree_bound(self, right: int) -> int:
        top = max(_degree(self.a), _degree(self.b))
        difference = self.a - self.b
        bound = right - top
        if _degree(difference) < top:
            # The leading terms cancel, and for one degree of x the next ones may too.
            bound += 1
            second = difference // self.k ** (top - 1) if top else difference
            special, rest = divmod(-second, self.a // self.k**top)
            if rest == 0 and special.is_constant():
                degree, effort = special.leading_coefficient(), self.work.effort
                if degree.q == 1 and degree <= bound + effort.gap:
                    bound = max(bound, int(degree.p))
                elif degree.q == 1 and not effort.generic:
                    raise WorkLimitError(f"the certificate could have degree {degree}: too large")
        if bound > THOROUGH.gap:
            raise WorkLimitError(f"the certificate could have degree {bound}: too large to search")
        return bound


class _Echelon:
    """Rows that start with a polynomial in k, each of another degree; the rest is bookkeeping."""

    def __init__(self, k: fmpq_mpoly, work: _Work) -> None:
        self.k, self.times = k, work.times
        self.pivots: dict[int, tuple[fmpq_mpoly, list[fmpq_mpoly]]] = {}

    def insert(self, row: list[fmpq_mpoly]) -> list[fmpq_mpoly] | None:
        """Reduce a row. Return it if its polynomial is then zero; else it becomes a pivot."""
        while row[0] != 0:
            degree = _degree(row[0])
            lead = row[0] // self.k**degree
            if degree not in self.pivots:
                self.pivots[degree] = lead, row
                return None
            pivot_lead, pivot = self.pivots[degree]
            common = lead.gcd(pivot_lead)
            mine, theirs = pivot_lead / common, lead / common
            row = [
                self.times(mine, p) - self.times(theirs, q) for p, q in zip(row, pivot, strict=True)
            ]
            if not mine.is_constant():
                row = _without_content(row)
        return row


def _degree(polynomial: fmpq_mpoly) -> int:
    return int(polynomial.degrees()[0])


def _without_content(row: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    content = row[-1] * 0
    for part in reversed(row):
        content = content.gcd(part)
        if content.is_one():
            return row
    return [part / content for part in row]
