"""A common denominator of all terms of a sum, which keeps a nonzero sum away from zero.

A prime's exponent in x! is the sum of floor(x/q) over its powers q. In a quotient of factorials
whose arguments cancel, such as a product of binomials, what each q contributes depends only on the
remainders, and is at least some -d. The denominator then divides lcm(1, ..., x)^d (Landau).
"""

import itertools
import math

from ...summation.terms.lattice import combination, relations
from ...summation.terms.linear import Linear
from ...summation.terms.region import Region
from ...summation.terms.term import Term, base_value

_FAR = 2**14
_MOST_CASES = 3000
_Q = Linear.of("q")


def common_denominator(term: Term, region: Region) -> int | None:
    """A multiple of the denominators of the term's values in a bounded region.

    None if the term is no quotient of factorials.
    """
    term = term.subs(region.solved)
    multiple = term.constant.denominator
    for base, exponent in term.powers.items():
        multiple *= abs(int(base_value(base))) ** max(region.maximum(-exponent, _FAR), 0)
    factorials = {argument - 1: e for argument, e in term.gammas.items()}
    for factor, count in term.denominator.factors.items():
        if not isinstance(factor, Linear):
            return None
        size = factor if region.implies(factor) else -factor
        if not region.implies(size):
            return None
        factorials[size] = factorials.get(size, 0) - count
        factorials[size - 1] = factorials.get(size - 1, 0) + count
    excess = sum((x * e for x, e in factorials.items()), Linear())
    if excess.terms:  # dividing by an integer can only add to the denominator
        excess += max(region.maximum(-excess, _FAR), 0)
        factorials[excess] = factorials.get(excess, 0) - 1
    if not all(map(region.is_integer, factorials)) or (depth := _depth(factorials)) is None:
        return None
    largest = max((region.maximum(x, _FAR) for x, e in factorials.items() if e < 0), default=0)
    return int(multiple * math.lcm(*range(1, largest + 1)) ** depth) if largest < _FAR else None


def _depth(factorials: dict[Linear, int]) -> int | None:
    """The most that sum(e * floor(x/q)) can be below zero.

    Each relation among the x holds for their remainders but for a multiple of q, its carry.
    """
    forms = list(factorials)
    remainders = [Linear.of(f"r{k}") for k in range(len(forms))]
    bounded = Region().where(_Q - 2, *remainders, *(_Q - 1 - r for r in remainders))

    def gap(relation: list[int]) -> Linear:
        """q times the relation's sum of floor(x/q)."""
        parts = zip(relation, forms, remainders, strict=True)
        return sum(((x - r) * c for c, x, r in parts), Linear())

    gaps = [gap(relation) for relation in relations(forms)] if forms else []
    weights = combination(gaps, gap(list(factorials.values()))) or []
    carries = [_carries(each) for each in gaps]
    if math.prod(map(len, carries)) > _MOST_CASES:
        return None
    cases = (
        (sum(w * c for w, c in zip(weights, case, strict=True)), case)
        for case in itertools.product(*carries)
    )
    for total, case in sorted(pair for pair in cases if pair[0] < 0):
        region = bounded
        for each, carry in zip(gaps, case, strict=True):
            region = region.where_zero(each - _Q * carry)
        if not region.is_empty:
            return -total
    return 0


def _carries(gap: Linear) -> range:
    """The whole values of gap/q. Each extreme is monotonic in q, from q = 2 to its limit."""
    below, above = (sum(c for _, c in gap.terms if c * sign > 0) for sign in (-1, 1))
    low = min(below + 1, math.ceil((gap.constant + below) / 2))
    return range(low, max(above - 1, math.floor((gap.constant + above) / 2)) + 1)
