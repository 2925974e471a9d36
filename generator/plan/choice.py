"""Of several schemes in floating point, the first whose bound keeps a promise, or else the best."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, Protocol, TypeVar

from ..accuracy.bounds.bound import Bound

Candidate = TypeVar("Candidate")
ANY = sys.float_info.max
"""For `enough`: a search goes on to its end, unless it finds that there is no bound."""


class Bounded(Protocol):
    """One function of a scheme."""

    def searched(self, enough: Fraction | float) -> Bound:
        """Its bound. Once that is past `enough`, the search may stop with too low a figure."""

    def proved(self, found: Bound, allowed: Fraction) -> Bound:
        """A proved bound in place of that of the search, if one can be had."""


@dataclass(frozen=True)
class Choice(Generic[Candidate]):
    """A scheme, its functions, and the bound that a search found for each."""

    scheme: Candidate
    functions: Sequence[Bounded]
    bounds: list[Bound]

    @property
    def worst(self) -> Fraction | float:
        return max(bound.overall for bound in self.bounds)

    @property
    def rank(self) -> list[tuple[Fraction | float, ...]]:
        return sorted((bound.rank for bound in self.bounds), reverse=True)

    def proved(self, allowed: Fraction) -> list[Bound]:
        pairs = zip(self.functions, self.bounds, strict=True)
        return [function.proved(bound, allowed) for function, bound in pairs]


def choose(
    schemes: Iterable[Candidate],
    functions_of: Callable[[Candidate], Sequence[Bounded]],
    allowed: Fraction,
) -> Choice[Candidate] | None:
    """The schemes come cheapest first. None if there are none."""

    def judged(
        scheme: Candidate, functions: Sequence[Bounded], enough: Fraction | float
    ) -> Choice[Candidate]:
        return Choice(scheme, functions, [function.searched(enough) for function in functions])

    missed = []
    for scheme in schemes:
        if (choice := judged(scheme, functions_of(scheme), allowed)).worst <= allowed:
            return choice
        missed.append(choice)
    best = None
    for choice in sorted(missed, key=lambda each: each.rank):
        choice = judged(choice.scheme, choice.functions, min(best.worst if best else math.inf, ANY))
        if best is None or choice.rank < best.rank:
            best = choice
    return best
