"""A term as a product of sequences, each in one linear form of the indices.

Legendre to Chebyshev is M[i][j] = a[i] b[(j - i)/2] c[(i + j)/2]. Such a product takes O(size)
numbers to store, and its extremes can be bounded sequence by sequence.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from flint import fmpq

from ...errors import NoFormulaError
from ...numeric import to_flint
from ...summation.terms.lattice import combination
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Piece
from ...summation.terms.polynomial import Factor, primitive
from ...summation.terms.region import Region
from ...summation.terms.term import MINUS_ONE, ONE, Term, rising_value
from ..norms import Norms
from ..sums.coefficient_functions import N
from .walks import Formula

T = Linear.of("t")
"""The index of a place in a sequence."""

_FAR = 2**24
_LONGEST = 2**14


@dataclass(frozen=True)
class ExtraFactor:
    """A factor that is no hypergeometric term, as a function of a form's value."""

    form: Linear
    value: Callable[[int], Fraction]
    meaning: str


@dataclass(frozen=True)
class Sequence:
    index: Linear
    """An integer from 0 to length - 1, throughout the region."""
    length: int
    term: Term = ONE
    """The sequence's value, as a term in `t`."""
    extras: tuple[ExtraFactor, ...] = ()
    """Further factors, whose forms are in `t`."""
    is_flat: bool = False
    """Whether it is known to be constant but for its first place, and so gets no table."""

    def times(self, term: Term) -> "Sequence":
        return replace(self, term=self.term * term)

    @cached_property
    def values(self) -> list[fmpq]:
        """The value at each place. It is zero at a pole, which no entry meets."""
        return [self._value({"t": t}) for t in range(self.length)]

    @cached_property
    def logarithms(self) -> list[float | None]:
        """The base-2 logarithm of each value's magnitude, or None for a zero."""
        return [math.log2(abs(int(v.p))) - math.log2(int(v.q)) if v else None for v in self.values]

    def _value(self, point: dict[str, int]) -> fmpq:
        try:
            value = to_flint(replace(self.term, gammas={}).value(point))
            for argument, exponent in self.term.gammas.items():
                value *= _gamma(argument.value(point), exponent)
        except ZeroDivisionError:
            return fmpq()
        if value:
            for extra in self.extras:
                value *= to_flint(extra.value(int(extra.form.value(point))))
        return value


@dataclass(frozen=True)
class SequenceProduct:
    """A region in which an entry, or the term of a sum, is the product of these sequences."""

    region: Region
    sequences: tuple[Sequence, ...]


def is_closed(formula: Formula) -> bool:
    """Whether each entry is a single term."""
    cases = (case.simplest for case in formula.derivation.cases)
    return all(len(pieces) <= 1 and not any(p.loops for p in pieces) for pieces in cases)


def pieces_of(formula: Formula) -> list[Piece]:
    """The pieces of a formula that occur in the declared range of degrees."""
    pieces = (piece for case in formula.derivation.cases for piece in case.simplest)
    return [piece for piece in pieces if not declared(piece.support, formula).is_empty]


def declared(region: Region, formula: Formula) -> Region:
    degrees = formula.curves.degrees
    return region.where(degrees[-1] - N, N - degrees[0])


def factored(piece: Piece, formula: Formula, edges: Iterable[Linear] = ()) -> SequenceProduct:
    """A piece's term, with weights and norms. Raises NoFormulaError with the reason.

    Each of the edges gets a sequence, if only of ones, which ends where the region does.
    """
    region = declared(piece.support, formula)
    term = piece.term.subs(region.solved)
    sequences: dict[Linear, Sequence] = {}

    def place(form: Linear) -> tuple[Linear, dict[str, Linear]]:
        """The key of the form's sequence, and the substitution that puts the form in `t`."""
        if (key := _key(form)) not in sequences:
            sequences[key] = _ones(key, region)
        name = key.terms[0][0]
        return key, {name: (sequences[key].index - T).solve(name)}

    def include(form: Linear, factor: Term) -> None:
        key, in_t = place(form)
        sequences[key] = sequences[key].times(factor.subs(in_t))

    constant = Term(term.constant, gammas={a: e for a, e in term.gammas.items() if not a.terms})
    for argument, exponent in term.gammas.items():
        if argument.terms:
            start = argument.subs(place(argument)[1]).constant
            first = Term.gamma(Linear.of(start), exponent) if start > 0 or start % 1 else ONE
            include(argument, Term(gammas={argument: exponent}) / first)
            constant *= first
    for factor, exponent in term.factors.items():
        include(_variable(factor), Term(factors={factor: exponent}))
    for extra in _extras(formula, region):
        if not (form := extra.form.subs(region.solved)).terms:
            constant *= extra.value(int(form.constant))
            continue
        key, in_t = place(form)
        extras = (*sequences[key].extras, replace(extra, form=form.subs(in_t)))
        sequences[key] = replace(sequences[key], extras=extras)
    for edge in edges:
        place(edge)
    for base, power in term.powers.items():
        if not isinstance(base, Linear) or base.terms:
            raise NoFormulaError("a power has a base that varies")
        shares = _shares(power, [s.index for s in sequences.values()], base)
        if shares is None and not power.terms:
            raise NoFormulaError("a power has an exponent that is no whole number")
        if shares is None or (power.terms and _key(power) in sequences):
            include(power, Term(powers={base: power}))
            continue
        for (key, sequence), share in zip(list(sequences.items()), shares, strict=True):
            sequences[key] = sequence.times(Term.of(base).raised(T * share))
            power -= sequence.index * share
        constant *= Term.of(base).raised(Linear.of(power.constant))
    return SequenceProduct(region, with_constant([*sequences.values()], constant))


def with_constant(sequences: list[Sequence], constant: Term) -> tuple[Sequence, ...]:
    """The sequences with the constant multiplied into one that needs rounding anyway."""
    if not sequences:
        return (Sequence(Linear(), 1, constant),)
    chosen = max(sequences, key=lambda s: (len(s.term.gammas), s.length, s.index))
    return tuple(s.times(constant) if s is chosen else s for s in sequences)


def _key(form: Linear) -> Linear:
    """A key that is the same for all forms that are affine functions of each other."""
    return primitive(Linear(form.terms))[1]


def _variable(factor: Factor) -> Linear:
    if isinstance(factor, Linear):
        return factor
    if len(factor.names) > 1:
        raise NoFormulaError("a factor is no function of one linear form")
    return Linear.of(min(factor.names))


def _ones(form: Linear, region: Region) -> Sequence:
    """A sequence of ones over the form's values, counted from the end that n does not move."""
    unbounded = Region(tuple(f for f in region.nonnegative if f.terms != (-N).terms))
    if unbounded.maximum(form, _FAR) < unbounded.maximum(-form, _FAR):
        form = -form
    low, high = -region.maximum(-form, _FAR), region.maximum(form, _FAR)
    spacing, low = next(
        (spacing, start)
        for spacing in (4, 2, 1)
        for start in range(low, low + spacing)
        if region.is_integer((form - start) / spacing)
    )
    if (length := (high - low) // spacing + 1) > _LONGEST:
        raise NoFormulaError("a factor ranges too widely to be stored")
    return Sequence((form - low) / spacing, length)


def _shares(power: Linear, indices: list[Linear], base: Linear) -> list[int] | None:
    """Integers that make the power's exponent of the indices, up to a whole number."""
    even = [Linear.of(name) * 2 for name in "ijmn"] if base == MINUS_ONE else []
    forms = [*indices, *even]
    if (shares := combination(forms, power)) is None:
        return None
    rest = power - sum((form * share for form, share in zip(forms, shares, strict=True)), Linear())
    return shares[: len(indices)] if rest.denominator == 1 else None


def _extras(formula: Formula, region: Region) -> Iterator[ExtraFactor]:
    for weight in formula.derivation.composition.weights:
        form = weight.region.nonnegative[0]
        assert weight.region == Region().where_zero(form)
        if not region.is_nonzero(form):
            yield _weight(form, weight.factor)
    if norms := formula.target_norms:
        degree = _degree(norms, formula.power("i"), region)
        yield ExtraFactor(degree, norms.value, "times the target's norm")
    if divisors := formula.source_norms:
        degree = _degree(divisors, formula.power("j"), region)
        yield ExtraFactor(degree, lambda d: 1 / divisors.value(d), "over the source's norm")


def _weight(form: Linear, factor: Fraction) -> ExtraFactor:
    meaning = f"times {factor} for the first member"
    return ExtraFactor(form, lambda value: Fraction(1) if value else factor, meaning)


def _degree(norms: Norms, power: Linear, region: Region) -> Linear:
    if not norms.counts_from_n:
        return power
    for gap in (0, 1):
        if not norms.alternates or region.is_integer((N - power - gap) / 2):
            return N - gap
    raise NoFormulaError("a norm alternates within one case of the entries")


def _gamma(argument: Fraction, exponent: int) -> fmpq:
    """A power of gamma(argument) without its irrational part, which cancels in the whole term."""
    if argument.denominator == 1 and argument <= 0:
        return fmpq() ** -exponent
    start = argument % 1 or Fraction(1)
    if argument < start:
        return to_flint(rising_value(start, int(argument - start))) ** exponent
    risings = _risings(start)
    while len(risings) <= argument - start:
        risings.append(risings[-1] * to_flint(start + len(risings) - 1))
    return risings[int(argument - start)] ** exponent


@lru_cache(maxsize=8)
def _risings(start: Fraction) -> list[fmpq]:
    """The rising factorials so far, which `_gamma` extends."""
    return [fmpq(1)]
