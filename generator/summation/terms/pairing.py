"""A term without gamma functions: binomials, factorials and rising factorials.

Gamma at a fraction is irrational, but a quotient of two that lie an integer apart is not.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, product

from .linear import Linear
from .region import Region
from .term import Term


@dataclass
class Factorials:
    """A term's gamma functions as products. Each field maps their arguments to an exponent."""

    binomials: Counter[tuple[Linear, Linear]] = field(default_factory=Counter)
    factorials: Counter[Linear] = field(default_factory=Counter)
    risings: Counter[tuple[Linear, Linear]] = field(default_factory=Counter)
    """The rising factorials, by their start and count."""
    gammas: Counter[Linear] = field(default_factory=Counter)
    """The gamma functions that have no partner."""


def _classes(term: Term, region: Region) -> list[tuple[list[Linear], list[Linear]]]:
    """The arguments above and below the line, by their remainder; the integers come first."""
    leaders = [Linear()]
    classes: list[tuple[list[Linear], list[Linear]]] = [([], [])]
    for argument, exponent in sorted(term.gammas.items()):
        if not any(region.is_integer(argument - leader) for leader in leaders):
            leaders.append(argument)
            classes.append(([], []))
        position = next(
            p for p, leader in enumerate(leaders) if region.is_integer(argument - leader)
        )
        classes[position][1 if exponent < 0 else 0].extend([argument] * abs(exponent))
    return classes


def is_balanced(term: Term, region: Region) -> bool:
    """Whether the term's values are rational in its parameters."""
    paired = all(len(above) == len(below) for above, below in _classes(term, region)[1:])
    return paired and all(map(region.is_integer, term.powers.values()))


def readable(term: Term, region: Region) -> Factorials:
    """The form that people would write."""
    found = Factorials()
    (above, below), *fractional = _classes(term, region)
    for tops, bottoms, exponent in ((above, below, 1), (below, above, -1)):
        for top in sorted(tops, key=lambda argument: len(argument.terms)):
            for a, b in combinations(bottoms, 2):
                if a + b - 1 == top and (
                    exponent > 0 or region.implies(a - 1) & region.implies(b - 1)
                ):
                    found.binomials[top - 1, min(a, b, key=_complexity) - 1] += exponent
                    tops.remove(top)
                    bottoms.remove(a)
                    bottoms.remove(b)
                    break
    tops, bottoms = [a - 1 for a in above], [a - 1 for a in below]
    balanced = sum(tops, Linear()) == sum(bottoms, Linear()) and len(tops + bottoms) <= 6
    if balanced and (more := _binomials(tops, bottoms, region, len(tops + bottoms) - 2)):
        for top, bottom, exponent in more:
            found.binomials[top, min(bottom, top - bottom, key=_complexity)] += exponent
    else:
        found.factorials.update(tops)
        found.factorials.subtract(bottoms)
    for above, below in fractional:
        while above and below:
            top, bottom = min(
                ((a, b) for a in above for b in below),
                key=lambda pair: _complexity(pair[0] - pair[1]),
            )
            above.remove(top)
            below.remove(bottom)
            if region.implies(bottom - top):
                found.risings[top, bottom - top] -= 1
            else:
                found.risings[bottom, top - bottom] += 1
        found.gammas.update(above)
        found.gammas.subtract(below)
    return found


def _binomials(
    tops: list[Linear], bottoms: list[Linear], region: Region, most: int
) -> list[tuple[Linear, Linear, int]] | None:
    """A quotient of factorials as at most so many binomials, by a!/b! = binomial(a, b)*(a - b)!."""
    above, below = Counter(tops) - Counter(bottoms), Counter(bottoms) - Counter(tops)
    if not above and not below:
        return []
    if most > 0:
        for larger, smaller, exponent in ((above, below, 1), (below, above, -1)):
            for a, b in product(larger, smaller):
                if (a - b).terms and region.implies(a - b) and region.implies(b):
                    own = [*(larger - Counter([a])).elements(), a - b]
                    other = list((smaller - Counter([b])).elements())
                    sides = (own, other) if exponent > 0 else (other, own)
                    if (rest := _binomials(*sides, region, most - 1)) is not None:
                        return [(a, b, exponent), *rest]
    return None


def _complexity(form: Linear) -> tuple[int, int, Linear]:
    return len(form.terms), abs(form.offset), form
