"""A product of sequences, rewritten so that few of them need a table.

A flat sequence, which is constant but for its first place, needs none. Sequences that are multiples
of each other, perhaps a few places apart, share one once their ratio has gone into another factor.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ...numeric import to_fraction
from ...summation.terms.linear import Linear
from ...summation.terms.region import Region
from ...summation.terms.term import Term
from .sequences import Sequence, SequenceProduct, with_constant

_SHIFTS = 0, 1, 2


class _Member(NamedTuple):
    """A sequence whose place t is `ratio` times place t + shift of its group's first."""

    position: int
    shift: int = 0
    ratio: Fraction = Fraction(1)


def with_fewer_tables(part: SequenceProduct, universe: Region) -> SequenceProduct:
    """The same product, with flat sequences marked and multiples made equal.

    `universe` is the whole matrix, over which loops may read the sequences.
    """
    sequences, constant = list(part.sequences), Fraction(1)
    for k, sequence in enumerate(sequences):
        if _is_flat(sequence, universe):
            unit = min((to_fraction(v) for v in sequence.values if v), key=abs, default=Fraction(1))
            sequences[k] = replace(sequence.times(Term(1 / unit)), is_flat=True)
            constant *= unit
    groups = _groups(sequences, universe)
    for group in groups:
        length = max(sequences[member.position].length + member.shift for member in group)
        shared = replace(sequences[group[0].position], length=length)
        for position, shift, ratio in group:
            sequences[position] = replace(shared, index=sequences[position].index + shift)
            constant *= ratio
    alone = [first.position for first, *others in groups if not others]
    return replace(part, sequences=_times(sequences, constant, sorted(alone)))


def _is_flat(sequence: Sequence, universe: Region) -> bool:
    """Several rows at once read a sequence in both i and j, and can only tell where it begins."""
    first, *rest = sequence.values
    if sequence.index.names >= {"i", "j"}:
        return _may_go_on(sequence, universe) and all(value == first for value in rest)
    return all(value == rest[0] for value in rest)


def _may_go_on(sequence: Sequence, universe: Region) -> bool:
    """Past its end a sequence counts as zero, which matters only if the matrix reaches there."""
    return universe.where(sequence.index - sequence.length).is_empty


def _groups(sequences: list[Sequence], universe: Region) -> list[list[_Member]]:
    """The sequences that need a table, by the table. One that begins at 1 gives it its numbers."""
    groups: list[list[_Member]] = []
    stored = (k for k, sequence in enumerate(sequences) if not sequence.is_flat)
    for k in sorted(stored, key=lambda k: (sequences[k].values[0] != 1, sequences[k].length)):
        for group in groups:
            if match := next(_matches(sequences[k], sequences[group[0].position], universe), None):
                group.append(_Member(k, *match))
                break
        else:
            groups.append([_Member(k)])
    return groups


def _matches(
    sequence: Sequence, other: Sequence, universe: Region
) -> Iterator[tuple[int, Fraction]]:
    """Each shift and ratio by which the other sequence, if it goes on, gives this one."""
    if not _may_go_on(sequence, universe) or not _may_go_on(other, universe):
        return
    needed = sequence.length + _SHIFTS[-1]
    # An extra factor, such as a norm, need not exist past the declared degrees.
    longer = replace(other, length=other.length if other.extras else needed).values
    is_read_before_start = not universe.where(-sequence.index - 1).is_empty
    for shift in _SHIFTS[:1] if is_read_before_start else _SHIFTS:
        pairs = list(zip(sequence.values, longer[shift:], strict=False))
        ratio = next((own / theirs for own, theirs in pairs if theirs), None)
        if (
            len(pairs) == sequence.length
            and ratio
            and all(own == ratio * theirs for own, theirs in pairs)
        ):
            yield shift, to_fraction(ratio)


def _times(sequences: list[Sequence], constant: Fraction, alone: list[int]) -> tuple[Sequence, ...]:
    """The constant goes where it costs least: into an unshared table, or else a row's factor."""
    if constant == 1:
        return tuple(sequences)
    of_rows = [k for k, s in enumerate(sequences) if s.is_flat and "j" not in s.index.names]
    if not (places := alone or of_rows):
        return *sequences, Sequence(Linear(), 1, Term(constant), is_flat=True)
    changed = with_constant([sequences[k] for k in places], Term(constant))
    by_place = dict(zip(places, changed, strict=True))
    return tuple(by_place.get(k, sequence) for k, sequence in enumerate(sequences))
