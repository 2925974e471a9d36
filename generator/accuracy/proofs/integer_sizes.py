"""How large the integers in exact C can get, over the whole declared range.

The code keeps its numbers over one denominator, which is the least common multiple of the
denominators of all that it has held. Every entry is a sum of terms, so a common multiple of the
denominators of all terms, and of the partial products on the way to them, bounds it.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from flint import fmpz

from ...derive.formula.terms import Binomial, Factored, Power, Progression, TermValue, Unit
from ...derive.formula.walks import Formula, Sum, core_of
from ...errors import NoFormulaError
from ...summation.terms.linear import Linear
from ...summation.terms.polynomial import Factor, monomials
from ...summation.terms.region import Conditions, Region

_LONGEST_RUN = 2**16


@dataclass(frozen=True)
class Integers:
    """The machine integers that hold indices and coefficients."""

    bits: int
    reach: int
    """An upper bound on every index."""
    room: int = 1
    """A number up to this can take any one factor of a binomial, a run or a power."""

    @property
    def largest(self) -> int:
        return (1 << (self.bits - 1)) - 1

    def bound(self, factor: Factor) -> int:
        """An upper bound on the factor's numerator, and on every partial sum in it."""
        return sum(abs(c) * self.reach ** sum(e for _, e in m) for m, c in monomials(factor))

    def product_bound(self, value: Factored) -> int:
        return abs(value.constant) * math.prod(map(self.bound, value.factors))

    def split(self, value: Factored) -> list[Factored]:
        """The fewest parts, in order, that each fit."""
        if self.product_bound(value) <= self.largest:
            return [value]
        parts = [Factored(-1 if value.constant < 0 else 1)]
        atoms = [Factored(prime) for prime in _primes(value.constant)]
        for atom in [*atoms, *(Factored(1, (factor,)) for factor in value.factors)]:
            joined = Factored(parts[-1].constant * atom.constant, parts[-1].factors + atom.factors)
            if self.product_bound(joined) <= self.largest:
                parts[-1] = joined
            else:
                parts.append(atom)
        return parts


def _primes(number: int) -> list[int]:
    found = fmpz(abs(number)).factor_smooth(32 if abs(number) < 2**256 else 16)
    return sorted(int(prime) for prime, count in found for _ in range(count))


def integers_for(formula: Formula) -> Integers:
    """The narrower of int32_t and int64_t in which nothing overflows."""
    n = formula.curves.largest.n
    reach = max(n, 1)
    for part in formula.all_sums:
        support = _declared(part.piece.support, formula)
        for loop in part.piece.loops:
            reach = max(reach, support.maximum(Linear.of(loop.index), 64 * (n + 8)))
    for bits in (32, 64):
        integers = Integers(bits, reach + 1)
        units = (unit for part in formula.all_sums for unit, _ in part.first.units)
        factor = max((_largest_factor(unit, integers) for unit in units), default=1)
        if max(factor, *_sizes(formula, integers)) <= integers.largest:
            return replace(integers, room=integers.largest // factor)
    raise NoFormulaError("its coefficients do not fit 64-bit integers in C")


def _largest_factor(unit: Unit, integers: Integers) -> int:
    """A bound on the factors that make up a unit, and on its arguments."""
    if isinstance(unit, Progression):
        return max(integers.bound(unit.start), integers.bound(unit.stop)) + unit.stride
    if isinstance(unit, Power):
        return max(unit.base, integers.bound(unit.exponent))
    return max(integers.bound(unit.top), integers.bound(unit.bottom))


def _sizes(formula: Formula, integers: Integers) -> Iterator[int]:
    def forms(conditions: Conditions) -> list[Factor]:
        return [*conditions.zero, *conditions.nonnegative, *conditions.integral]

    splittable: list[Factored] = []
    plain: list[Factor] = []
    for step in formula.all_steps:
        splittable += [step.divisor, *(c for _, c in step.terms)]
        plain += [*forms(step.when), *step.nonzero]
    for part in formula.all_sums:
        splittable += [part.first.numerator, part.first.denominator, *part.ratio]
        plain += [*forms(part.when), *(last for loop in part.piece.loops for last in loop.lasts)]
        yield integers.product_bound(part.weight)
    yield from map(integers.bound, plain)
    yield from (integers.product_bound(p) for value in splittable for p in integers.split(value))


def words_for(formula: Formula, integers: Integers) -> int:
    """32-bit words that hold any numerator and the denominator."""
    ratios = (integers.product_bound(part.ratio[0]) for part in formula.all_sums)
    steps = (sum(integers.product_bound(c) for _, c in step.terms) for step in formula.all_steps)
    headroom = max([integers.largest, *ratios, *steps])
    return (math.prod(extent_of(formula, integers)) * headroom).bit_length() // 32 + 1


def extent_of(formula: Formula, integers: Integers) -> tuple[int, int]:
    """A multiple of every denominator, and a bound on every entry and partial sum."""
    denominator, largest = 1, 1
    for part in formula.all_sums:
        for product, region in _products(part):
            above, below = _Extent(_declared(region, formula), integers).of(product)
            denominator = math.lcm(denominator, below)
            terms = (integers.reach + 1) ** len(part.piece.loops) * len(formula.all_sums)
            largest = max(largest, above * integers.product_bound(part.weight) * terms)
    return denominator, largest


def _products(part: Sum) -> Iterator[tuple[TermValue, Region]]:
    yield part.first, replace(part.piece, loops=part.outer).support
    if part.inner:
        yield TermValue.of(core_of(part.piece), part.piece.support), part.piece.support


def _declared(region: Region, formula: Formula) -> Region:
    return region.where(formula.curves.largest.n - Linear.of("n"), Linear.of("n"))


@dataclass(frozen=True)
class _Extent:
    region: Region
    integers: Integers

    def of(self, product: TermValue) -> tuple[int, int]:
        """A bound on every partial product, and a multiple of all their denominators."""
        if self.region.is_empty:
            return 1, 1
        above, below = self.integers.product_bound(product.numerator), product.denominator.constant
        for factor in product.denominator.factors:
            if not isinstance(factor, Linear):
                raise NoFormulaError("a nonlinear denominator leaves the word count in C unbounded")
            below *= math.lcm(*self._values(factor, factor, 0))
        for unit, exponent in product.units:
            if exponent > 0:
                above *= self._largest(unit)
            else:
                below *= self._multiple(unit)
            if isinstance(unit, Power) and unit.signed:
                below *= self._largest(Power(unit.base, -unit.exponent))
        return above, below

    def _most(self, form: Linear) -> int:
        return self.region.maximum(form, self.integers.bound(form))

    def _values(self, low: Linear, high: Linear, stride: int) -> list[int]:
        """The nonzero magnitudes of `low` plus any multiple of the stride, up to `high`."""
        spacing, residue = math.gcd(stride, *(c for _, c in low.terms)), low.offset
        if low.denominator > 1:
            spacing = 1
        first = -self._most(-low)
        values: Iterable[int] = range(
            first + (residue - first) % spacing, self._most(high) + 1, spacing
        )
        if (self._most(high) - first) // spacing > _LONGEST_RUN:
            raise NoFormulaError("a factor in the formula ranges too widely to bound for C")
        return [abs(value) for value in values if value]

    def _largest(self, unit: Unit) -> int:
        if isinstance(unit, Binomial):
            return int(2 ** max(self._most(unit.top), 0))
        if isinstance(unit, Power):
            return int(unit.base ** max(self._most(unit.exponent), 0))
        count = max(self._most((unit.stop - unit.start) / unit.stride), 0)
        values = self._values(unit.start, unit.stop - unit.stride, unit.stride)
        return math.prod(sorted(values, reverse=True)[:count])

    def _multiple(self, unit: Unit) -> int:
        if isinstance(unit, Binomial):  # Kummer: binomial(n, k) divides lcm(1, ..., n)
            return math.lcm(*range(1, self._most(unit.top) + 1))
        if isinstance(unit, Power):
            return self._largest(unit)
        return math.prod(self._values(unit.start, unit.stop - unit.stride, unit.stride))
