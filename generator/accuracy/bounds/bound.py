"""A bound on some code's error over the whole range of its variables, and how it is known."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction

from ...numeric import rounded_up
from .ridges import Place
from .search import margin


class Known(Enum):
    """How well a bound is known, from the best to the worst."""

    PROVED = auto()
    """For every value of the variables, with the terms of second order."""
    EVERY_CASE = auto()
    """To first order, in each of finitely many cases."""
    SEARCHED = auto()
    """To first order, at the worst place that a search found."""
    NOT_EVERYWHERE = auto()
    """No digit is sure at some place, so there is no bound. The figure is that of others."""


@dataclass(frozen=True)
class Bound:
    error: Fraction | float
    """Rounded up to two digits. It is infinite if no digit is sure at most places."""
    known: Known
    place: Place = ()
    """Where the error can be largest."""
    sure: tuple[Place, ...] = ()
    """If there is no bound, some places at which the figure holds all the same."""

    @property
    def holds(self) -> bool:
        return self.known is not Known.NOT_EVERYWHERE

    @property
    def overall(self) -> Fraction | float:
        return self.error if self.holds else math.inf

    @property
    def rank(self) -> tuple[Fraction | float, ...]:
        """The lower, the better."""
        return self.overall, self.error

    @staticmethod
    def of_all(bounds: Iterable["Bound"]) -> "Bound":
        """The largest of them, which is known as well as the least known."""
        bounds = list(bounds)
        known = max((bound.known for bound in bounds), key=lambda each: each.value)
        return replace(max(bounds, key=lambda bound: bound.rank), known=known)

    @staticmethod
    def to_first_order(error: float, known: Known, place: Place = ()) -> "Bound":
        if error == math.inf:
            return Bound(error, Known.NOT_EVERYWHERE, place)
        return Bound(rounded_up(Fraction(error * margin(len(place)))), known, place)
