"""Steps whose coefficients are too large for a machine integer, as sums of smaller ones."""

from collections.abc import Iterator
from dataclasses import replace

from ..accuracy.proofs.integer_sizes import Integers
from ..derive.formula.terms import Factored
from ..derive.formula.walks import Formula, Step, Walk
from ..summation.terms.linear import Linear
from ..summation.terms.polynomial import Monomial, Polynomial, monomials

_DIGIT = 2**24
_Terms = list[tuple[Monomial, int]]


def with_split_coefficients(formula: Formula) -> Formula:
    """The formula with each step's coefficients split to fit 64 bits. A divisor cannot be split."""
    integers = Integers(64, formula.curves.largest.n + 1)

    def step(own: Step) -> Step:
        parts = ((back, part) for back, c in own.terms for part in summands(c, integers))
        return replace(own, terms=tuple(parts))

    def walk(own: Walk) -> Walk:
        sweeps = (replace(sweep, steps=tuple(map(step, sweep.steps))) for sweep in own.sweeps)
        return replace(own, sweeps=tuple(sweeps))

    return replace(formula, row=walk(formula.row), column=walk(formula.column))


def summands(value: Factored, integers: Integers) -> Iterator[Factored]:
    """Products that add up to the value, in which every factor fits."""
    for position, factor in enumerate(value.factors):
        if integers.bound(factor) > integers.largest:
            others = value.factors[:position] + value.factors[position + 1 :]
            for scale, terms in _halves(list(monomials(factor)), integers):
                own = _factored(terms)
                factors = (*others, *scale.factors, *own.factors)
                constant = value.constant * scale.constant * own.constant
                yield from summands(Factored(constant, factors), integers)
            return
    yield value


def _halves(terms: _Terms, integers: Integers) -> list[tuple[Factored, _Terms]]:
    """A polynomial as low + scale * high, split by its coefficients' digits or by degree."""
    size = max(abs(c) for _, c in terms)
    powers = [(e, name) for monomial, _ in terms for name, e in monomial]
    if size > max(_DIGIT, integers.reach ** max(sum(e for _, e in m) for m, _ in terms)):
        base = 1 << (size.bit_length() // 2)
        low, high = [(m, c % base) for m, c in terms], [(m, c // base) for m, c in terms]
        scale = Factored(base)
    else:
        degree, name = max(powers)
        half, low, high = (degree + 1) // 2, [], []
        for monomial, c in terms:
            if dict(monomial).get(name, 0) < half:
                low.append((monomial, c))
            else:
                lowered = ((n, e - half if n == name else e) for n, e in monomial)
                high.append((tuple((n, e) for n, e in lowered if e), c))
        scale = Factored(1, (Linear.of(name),) * half)
    parts = ((scale, high), (Factored(), low))
    return [(own, kept) for own, part in parts if (kept := [(m, c) for m, c in part if c])]


def _factored(terms: _Terms) -> Factored:
    if not any(monomial for monomial, _ in terms):
        return Factored(terms[0][1])
    return Factored(1, (Polynomial(tuple(terms)),))
