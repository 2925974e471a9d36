"""What the planner hands to a strategy, and what a strategy offers in return."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from ..accuracy.bounds.lines import TracedLine
from ..accuracy.bounds.products import TracedProduct
from ..accuracy.bounds.series import TracedSeries
from ..derive.arguments.guards import Guard
from ..derive.evaluation.series import Series
from ..derive.lines import Line
from ..derive.maps.linear_map import Product
from ..derive.operator import Operator
from ..errors import SpecError
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat
from ..reference import Definitions
from ..spec.model import Conversion, Problem
from .entries import FromWalks
from .module import Module


class Accuracy(IntEnum):
    """What an entry's error is held against, from the weakest promise to the strongest."""

    OF_SCALE = 1
    """The scale of its column, which counts the size of the source's member."""
    OF_LINE = 2
    """The largest entry of its row or column."""
    OF_ENTRY = 3
    """The entry itself, to its last bit."""


@dataclass(frozen=True)
class Tracers:
    """Functions that run the very code which a plan would get, on a tape of its roundings.

    Making code is a later stage's work, so they are handed in.
    """

    line: Callable[[FromWalks, Line], TracedLine]
    product: Callable[[Problem, Product, list[Guard], FloatFormat], TracedProduct]
    series: Callable[[Series, list[Guard], FloatFormat, Platform], TracedSeries]


@dataclass(frozen=True)
class Request:
    conversion: Conversion
    operator: Operator
    definitions: Definitions
    """Returns the reference engine, or refuses a basis whose members are linearly dependent. That
    is slow at a high degree, so a strategy calls it only once it builds."""
    tracers: Tracers

    @property
    def accuracy(self) -> Accuracy:
        """The weakest promise that the spec allows."""
        if self.conversion.problem.arguments:
            return Accuracy.OF_SCALE
        return Accuracy.OF_ENTRY if self.conversion.tolerance is None else Accuracy.OF_LINE

    def range_of(self, irrational: bool) -> FloatFormat | None:
        """The floating-point type that every entry must fit, if there is one."""
        conversion = self.conversion
        if conversion.is_for(Platform.MACHINE) and isinstance(conversion.format, FloatFormat):
            return conversion.format
        return DOUBLE if irrational and conversion.is_for(Platform.EXACT) else None


@dataclass(frozen=True)
class Cost:
    """What an offer takes in time and in memory, as far as is known before it is built."""

    line_order: int = 0
    """The cheaper of a row and a column takes O(size^line_order) steps."""
    matrix_order: int = 2
    """The whole matrix takes O(size^matrix_order) steps."""
    stored: int = 0
    """At most how many entries of matrices lie in flash."""
    long_code: bool = False
    """Whether it has nested sums, whose recurrences run to pages."""
    stack: int = 0
    """The most bytes of stack that it may take for its state."""


@dataclass(frozen=True)
class Offer:
    method: str
    """The value of the spec's `method` that asks for it."""
    cost: Cost
    build: Callable[[], tuple[Module, ...]]
    """Gives the exact module, and one for machine numbers if a language needs it. It raises
    NoFormulaError or InaccurateError to let the planner go on, and SpecError to refuse."""


class InaccurateError(SpecError):
    """An offer's floating-point code keeps no digit that is sure."""


class Strategy(ABC):
    """One way to build a module. `plan/planner.py` lists them all."""

    @abstractmethod
    def accuracy(self, request: Request) -> Accuracy | None:
        """What its modules would promise. None if it does not apply to the request."""

    @abstractmethod
    def offers(self, request: Request) -> Iterator[Offer]:
        """Its variants, cheapest first. Raises NoFormulaError, with the reason, if it has none."""
