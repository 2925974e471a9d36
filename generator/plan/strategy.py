"""What the planner hands to a strategy, and what a strategy offers in return."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import islice

from ..accuracy.bounds.lines import TracedLine
from ..accuracy.bounds.products import TracedProduct
from ..accuracy.bounds.series import TracedSeries
from ..accuracy.promises import WithinBound
from ..derive.arguments.guards import Guard
from ..derive.evaluation.series import Series
from ..derive.lines import Line
from ..derive.operator import Operator
from ..derive.structure import Mirror, Shape, shape_of
from ..errors import NoFormulaError, SpecError
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat
from ..reference import Definitions
from ..spec.model import Conversion, Problem
from .entries import FromTable, FromWalks
from .kernels import ByFactors
from .layouts import Pairing, triangle_of
from .module import Module
from .optimize.estimates import Estimate, Footprint
from .optimize.timing import estimate_of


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
    """Functions that run the very code which a plan would get on a tape, or that measure it.

    Making code is a later stage's work, so they are handed in.
    """

    line: Callable[[FromWalks, Line], TracedLine]
    product: Callable[[Problem, ByFactors, list[Guard], FloatFormat], TracedProduct]
    series: Callable[[Series, list[Guard], FloatFormat, Platform], TracedSeries]
    footprint: Callable[[Module], Footprint]


@dataclass(frozen=True, eq=False)
class Way:
    """One way to build the module for machine numbers, for `c.optimize` to choose from."""

    estimate: Estimate
    build: Callable[[], Module | None]
    """Gives None if the module turns out not to keep the promise."""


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

    @cached_property
    def shape(self) -> Shape:
        """Where the matrices of all windows are zero, as far as that is known."""
        operator = self.operator
        if self.conversion.problem.arguments:
            return Shape()
        if operator.derivation:
            return operator.derivation.shape
        if operator.stepping:
            return shape_of([operator.stepping.region], operator.stepping.curves)
        return triangle_of(operator.table)

    @property
    def pairing(self) -> Pairing:
        """The pairing of columns that the derivation has shown to hold."""
        if (derivation := self.operator.derivation) is None:
            return Pairing.PLAIN
        if derivation.shape.chequered:
            return Pairing.PARITY
        mirrors = {Mirror.ROWS: Pairing.ROWS, Mirror.COLUMNS: Pairing.COLUMNS, None: Pairing.PLAIN}
        return mirrors.get(derivation.mirror, Pairing.PLAIN)

    @property
    def nonzero(self) -> int:
        """At most how many entries of the largest square matrix are not zero."""
        problem = self.conversion.problem
        return self.shape.count(problem.shape(problem.largest)[1])

    def way(self, module: Module) -> Way:
        """The way to a module that is built already."""
        estimate = estimate_of(module, self.tracers.footprint(module), self.nonzero)
        return Way(estimate, lambda: module)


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

    def ways(self, request: Request, usual: Module) -> Iterator[Way]:
        """What it could give in place of `usual`, the first offer's module for machine numbers.

        As a rule that is its own first offer, if it keeps the promise and `method` allows it.
        """
        if request.conversion.method == "table" or not isinstance(usual.entries, FromTable):
            return
        with suppress(NoFormulaError, SpecError):
            for offer in islice(self.offers(request), 1):
                module = offer.build()[-1]
                if not isinstance(module.promise, WithinBound) or module.promise.is_kept:
                    yield request.way(module)
