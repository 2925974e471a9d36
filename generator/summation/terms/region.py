"""Sets of integer points cut out by linear inequalities and congruences.

Emptiness is shown by Fourier-Motzkin elimination on the lattice that the congruences leave.
That may fail to notice an empty set but never calls a nonempty one empty, so what `implies`
affirms is proved.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from .linear import Linear, shifted

_Rows = dict[tuple[int, ...], int]  # coefficients -> offset of the tightest such inequality


@lru_cache(maxsize=2**14)
def _tightened(form: Linear) -> Linear:
    common = math.gcd(*(value for _, value in form.terms))
    if common == 0:
        return Linear((), -1 if form.offset < 0 else 0)
    return Linear(tuple((name, v // common) for name, v in form.terms), form.offset // common)


@lru_cache(maxsize=2**14)
def violated(form: Linear) -> Linear:
    """The inequality that holds at just the integer points where `form >= 0` fails."""
    return -form.numerator - 1


@dataclass(frozen=True)
class Conditions:
    """A region as people write it."""

    zero: tuple[Linear, ...] = ()
    nonnegative: tuple[Linear, ...] = ()
    integral: tuple[Linear, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.zero or self.nonnegative or self.integral)

    def hold(self, point: Mapping[str, int]) -> bool:
        for form in self.nonnegative:
            if form.scaled_value(point) < 0:
                return False
        for form in self.integral:
            if form.scaled_value(point) % form.denominator:
                return False
        return not any(form.scaled_value(point) for form in self.zero)


@dataclass(frozen=True)
class Region:
    """Names that stand in no inequality are parameters: generic numbers, not integers."""

    nonnegative: tuple[Linear, ...] = ()
    integral: tuple[Linear, ...] = ()

    def where(self, *nonnegative: Linear, integral: Iterable[Linear] = ()) -> "Region":
        inequalities = dict.fromkeys((*self.nonnegative, *map(_tightened, nonnegative)))
        congruences = dict.fromkeys((*self.integral, *(f.fractional_part for f in integral)))
        inequalities.pop(Linear(), None)
        congruences.pop(Linear(), None)
        return Region(tuple(inequalities), tuple(congruences))

    def where_zero(self, form: Linear) -> "Region":
        return self.where(form, -form)

    def __and__(self, other: "Region") -> "Region":
        return self.where(*other.nonnegative, integral=other.integral)

    def __sub__(self, other: "Region") -> Iterator["Region"]:
        """The points of this region that the other lacks, as disjoint, nonempty regions."""
        rest = self
        for form in other.nonnegative:
            if not rest.implies(form):
                yield rest.where(violated(form))
                rest = rest.where(form)
        for form in other.integral:
            for residue in range(1, form.denominator):
                part = rest.where(integral=[form + Linear((), residue, form.denominator)])
                if not part.is_empty:
                    yield part
            rest = rest.where(integral=[form])

    def subs(self, values: Mapping[str, Linear]) -> "Region":
        inequalities = (form.subs(values) for form in self.nonnegative)
        return Region().where(*inequalities, integral=(f.subs(values) for f in self.integral))

    def contains(self, point: Mapping[str, int]) -> bool:
        return Conditions((), self.nonnegative, self.integral).hold(point)

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(name for form in self.nonnegative for name, _ in form.terms)

    @property
    def is_empty(self) -> bool:
        return _is_empty(self._inequalities, self.integral)

    @cached_property
    def _inequalities(self) -> frozenset[Linear]:
        return frozenset(self.nonnegative)

    def implies(self, form: Linear) -> bool:
        """Whether `form >= 0` throughout."""
        known = self._inequalities
        return form in known or _is_empty(known | {_tightened(violated(form))}, self.integral)

    def implies_zero(self, form: Linear) -> bool:
        return self.implies(form) and self.implies(-form)

    def lies_in(self, other: "Region") -> bool:
        return all(map(self.is_integer, other.integral)) and all(
            map(self.implies, other.nonnegative)
        )

    def is_integer(self, form: Linear) -> bool:
        if not form.names <= self.variables:
            return False
        if form.subs(_lattice(self.integral) or {}).denominator == 1:
            return True
        pinned = self.subs(self.solved).where(integral=self.solved.values())
        return form.subs(self.solved).subs(_lattice(pinned.integral) or {}).denominator == 1

    def avoids_integers(self, form: Linear) -> bool:
        return not form.names <= self.variables or _lattice((*self.integral, form)) is None

    def is_nonzero(self, form: Linear) -> bool:
        return self.avoids_integers(form) or self.where_zero(form).is_empty

    def maximum(self, form: Linear, ceiling: int) -> int:
        """An integer upper bound of the form, given one that may be far too large."""
        low, high = -ceiling - 1, ceiling
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.implies(middle - form) else (middle, high)
        return high

    @cached_property
    def equalities(self) -> tuple[Linear, ...]:
        return tuple(form for form in self.nonnegative if self.implies(-form))

    @cached_property
    def solved(self) -> dict[str, Linear]:
        """The equalities as a substitution, which removes the first names in the alphabet."""
        values: dict[str, Linear] = {}
        for equality in self.equalities:
            if (form := equality.subs(values)).terms:
                step = {form.terms[0][0]: form.solve(form.terms[0][0])}
                values = {name: value.subs(step) for name, value in values.items()} | step
        return values

    def essential(self, context: "Region | None" = None) -> "Region":
        """The region less the constraints that the rest and the context imply, bar simple ones."""
        context = context or Region()
        congruences: list[Linear] = []
        for form in self.integral:
            if form.subs(_lattice((*context.integral, *congruences)) or {}).denominator > 1:
                congruences.append(form)
        kept = sorted(self.nonnegative, key=lambda form: (len(form.terms), form))
        for form in kept[::-1]:
            others = [other for other in kept if other != form]
            if context.where(*others, integral=congruences).implies(form):
                kept = others
        return Region(tuple(kept), tuple(congruences))

    def given(self, context: "Region") -> Conditions:
        """What is left to test where the context is known to hold."""
        whole = context & self
        zero: list[Linear] = []
        for name, value in whole.solved.items():
            form = (Linear.of(name) - value).numerator
            if not context.implies_zero(form):
                zero.append(form)
                context = context.where_zero(form)
        rest = self.subs(whole.solved).essential(context.subs(whole.solved) & context)
        return Conditions(tuple(zero), rest.nonnegative, rest.integral)

    def union(self, other: "Region") -> "Region | None":
        """The two as one region, if they form one."""
        pairs = ((self, other), (other, self))
        hull = Region().where(
            *(form for a, b in pairs for form in a.nonnegative if b.implies(form)),
            integral=(form for a, b in pairs for form in a.integral if b.is_integer(form)),
        )
        if hull.variables == self.variables and all(part.lies_in(other) for part in hull - self):
            return hull.essential()
        return None


def reach(region: Region, name: str, distance: int) -> Region:
    """The points that lie in the region, and still do when `name` grows by the distance."""
    return (region & region.subs(shifted(name, distance))).essential()


@lru_cache(maxsize=4096)
def _lattice(integral: tuple[Linear, ...]) -> dict[str, Linear] | None:
    """A change of variables that makes the forms integers, or None if they cannot all be."""
    values: dict[str, Linear] = {}
    for written in integral:
        form = written.subs(values).fractional_part
        modulus = form.denominator
        if form.offset % math.gcd(modulus, *(value for _, value in form.terms)):
            return None
        for name, value in form.terms:
            if math.gcd(value, modulus) == 1:
                rest = form.numerator - Linear.of(name) * value
                step = {name: Linear.of(name) * modulus - rest * pow(value, -1, modulus)}
                values = step | {key: old.subs(step) for key, old in values.items()}
                break
    return values


@lru_cache(maxsize=2**16)
def _is_empty(nonnegative: frozenset[Linear], integral: tuple[Linear, ...]) -> bool:
    lattice = _lattice(integral)
    if lattice is None:
        return True
    forms = [_on(form, integral) for form in nonnegative]
    names = sorted({name for terms, _ in forms for name in terms})
    rows: _Rows = {}
    for terms, offset in forms:
        if _contradicts(rows, [terms.get(name, 0) for name in names], offset):
            return True
    remaining = list(range(len(names)))
    while remaining:
        column = min(
            remaining, key=lambda c: sum(r[c] > 0 for r in rows) * sum(r[c] < 0 for r in rows)
        )
        remaining.remove(column)
        lower = [(row, offset) for row, offset in rows.items() if row[column] > 0]
        upper = [(row, offset) for row, offset in rows.items() if row[column] < 0]
        rows = {row: offset for row, offset in rows.items() if not row[column]}
        for low, low_offset in lower:
            for high, high_offset in upper:
                a, b = -high[column], low[column]
                combined = [a * x + b * y for x, y in zip(low, high, strict=True)]
                if _contradicts(rows, combined, a * low_offset + b * high_offset):
                    return True
    return False


@lru_cache(maxsize=2**14)
def _on(form: Linear, integral: tuple[Linear, ...]) -> tuple[dict[str, int], int]:
    moved = form.subs(_lattice(integral) or {})
    return dict(moved.terms), moved.offset


def _contradicts(rows: _Rows, coefficients: list[int], offset: int) -> bool:
    """Add an inequality, rounded to the integer points."""
    common = math.gcd(*coefficients)
    if common == 0:
        return offset < 0
    row = tuple(coefficients) if common == 1 else tuple(value // common for value in coefficients)
    rows[row] = min(offset // common, rows.get(row, offset // common))
    return False
