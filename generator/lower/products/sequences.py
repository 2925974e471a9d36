"""The sequences of a closed form as tables, and how code reads them: singly, or by lanes."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ...code.nodes import (
    REAL,
    SIZE,
    Array,
    Constant,
    Expr,
    Fixed,
    Function,
    Table,
    Type,
    Value,
    Var,
    lift,
    select,
)
from ...derive.formula.sequences import Sequence, T
from ...numeric import Format, to_fraction
from ...plan.closed_form import ClosedForm
from ...plan.layouts import most_lanes
from ...plan.passes import AreaPass, Pass
from ...summation.notation import plain
from ...summation.terms.linear import Linear
from ...summation.terms.region import Region
from ...summation.writing import Writer
from ..forms import Forms
from ..lanes import LANES, LOAD, LOAD_BACKWARD, MASK, SPARE, VECTOR

FORMS = Forms(Type("ptrdiff_t"))
"""Positions as wide as an address spare a 64-bit processor a quarter of the time at degree 7."""
_REACHED = Function(
    "reached",
    "1 in each lane for which place + step * lane >= 0, and 0 in the others.",
    (FORMS.variable("place"), Var("step")),
    Fixed("vector:reached", (MASK,)),
    Var("mask", VECTOR),
    inline=True,
)


@dataclass(frozen=True)
class Factor:
    """A sequence, as the loops of one pass read it."""

    name: str
    sequence: Sequence
    place: Linear
    """Where an entry's number lies in the table, or without one in the sequence."""
    reach: range
    """The places of the sequence at which the loops read it."""
    table: Table | None

    @property
    def role(self) -> str:
        return _role(self.place)

    def at(self, values: Mapping[str, Linear]) -> Expr:
        place, sequence = FORMS.linear(self.place.subs(values)), self.sequence
        if self.table is not None:
            return self.table[place]
        first, rest = (to_fraction(sequence.values[t]) for t in (0, -1))
        value = lift(rest) if first == rest else select(place.eq(0), first, rest)
        if self.reach.start < 0:
            value = select(place < 0, Fraction(), value)
        if self.reach.stop > sequence.length:
            value = select(place >= sequence.length, Fraction(), value)
        return value

    def in_lanes(self, place: Linear, direction: int, further: Value) -> Expr:
        """The numbers from `further` places past this one on, which go up or down by the lane."""
        first = FORMS.linear(place) + direction * lift(further)
        if self.table is None:
            return _REACHED(first, direction)
        return (LOAD if direction > 0 else LOAD_BACKWARD)(self.table.part(first, LANES))


def factors_of(closed_form: ClosedForm, number_format: Format) -> list[list[Factor]]:
    """For each pass, the factors of its entries. Sequences that are equal share a table."""
    uses: dict[tuple[Fraction, ...], list[_Use]] = defaultdict(list)
    names: Counter[str] = Counter()
    passes: list[list[_Use]] = []
    for each in closed_form.passes:
        passes.append([])
        for sequence in each.part.sequences:
            use = _Use(_numbered(_role(sequence.index), names), sequence, each)
            passes[-1].append(use)
            if use.has_table:
                uses[use.values].append(use)
    tables = {}
    for values, group in uses.items():
        name = _numbered("shared_sequence", names) if group[1:] else f"by_{group[0].name}"
        tables[values] = _table(name, group, number_format)

    def factor(use: _Use) -> Factor:
        place, table = use.sequence.index, None
        if use.has_table:
            table, places = tables[use.values]
            place = (place - places[0]) * places.step
        return Factor(use.name, use.sequence, place, use.reach, table)

    return [list(map(factor, own)) for own in passes]


@dataclass(frozen=True)
class _Use:
    """One sequence of one pass."""

    name: str
    sequence: Sequence
    each: Pass

    @property
    def has_table(self) -> bool:
        return bool(self.sequence.index.terms) and not self.sequence.is_flat

    @property
    def values(self) -> tuple[Fraction, ...]:
        return tuple(map(to_fraction, self.sequence.values))

    @property
    def reach(self) -> range:
        if isinstance(self.each, AreaPass):
            return self.each.reach(self.sequence.index)
        return range(self.sequence.length)

    @property
    def change(self) -> Fraction:
        """How far its place moves from a row to the next."""
        step = self.each.step if isinstance(self.each, AreaPass) else 0
        return self.sequence.index.coefficient("i") * step

    @property
    def overrun(self) -> int:
        """How far lanes read past the last row's place, in pairs of registers and with a sign."""
        if not isinstance(self.each, AreaPass) or not self.each.fits_registers:
            return 0
        pairs = math.ceil(abs(self.change) * self.each.halves)
        return pairs if self.change > 0 else -pairs


def _numbered(name: str, taken: Counter[str]) -> str:
    taken[name] += 1
    return f"{name}{taken[name]}" if taken[name] > 1 else name


def _role(index: Linear) -> str:
    i, j = index.coefficient("i"), index.coefficient("j")
    if i and j:
        return "diagonal" if i * j < 0 else "antidiagonal"
    return "row" if i else "column" if j else "degree"


def _table(name: str, uses: list[_Use], number_format: Format) -> tuple[Table, range]:
    """A sequence's table, and the places that it holds.

    They follow the rows, so that a register's lanes lie together. Lanes past the last row read
    zeros: spare ones after the end, and some before the beginning if a use goes the other way.
    """
    values = uses[0].values
    step = -1 if max(r.change for r in uses) <= 0 and any(r.change for r in uses) else 1
    after, before = (max(0, *(way * r.overrun for r in uses)) for way in (step, -step))
    low, stop = min(r.reach.start for r in uses), max(r.reach.stop for r in uses)
    places = range(low - before * 2 * most_lanes(number_format), stop)[::step]
    numbers = [values[t] if 0 <= t < len(values) else Fraction(0) for t in places]
    capacity = None
    if after:
        doc = f"The numbers in {name}, before any spare zeros."
        capacity = (
            Constant(f"{name.upper()}_SIZE", len(numbers), type=SIZE, doc=doc) + after * SPARE
        )
    doc = _described([use.sequence for use in uses], places, low)
    return Table(name, doc, Array(REAL, capacity, writable=False), [("", numbers)]), places


def _described(sequences: list[Sequence], places: range, low: int) -> str:
    """The table's comment, in which t counts from the place `low`."""
    first, writer = sequences[0], Writer()
    term = writer.term(first.term.subs({"t": T + low}), Region().where(T + low))
    value = ", ".join([plain(term), *(extra.meaning for extra in first.extras)])
    indices = sorted(plain(writer.factor(each.index - low)) for each in sequences)
    forms = " and ".join(f"t = {index}" for index in indices)
    zeros = " It is zero where M has no such entry." if len(places) > first.length else ""
    return f"For {forms}, from {places[0] - low} to {places[-1] - low}: {value}.{zeros}"
