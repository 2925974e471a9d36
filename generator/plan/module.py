"""Everything that is decided about a conversion before any code is written."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeVar

from ..accuracy.bounds.bound import Bound
from ..accuracy.promises import Exactly, Promise, Ulps, series_epsilons
from ..accuracy.proofs.in_range import InRange
from ..accuracy.survey import Survey
from ..derive.evaluation.regions import Coordinates
from ..derive.evaluation.series import Series
from ..derive.lines import Line
from ..derive.maps.dense import Dense
from ..derive.numpy_series import Matches
from ..derive.operator import Operator
from ..languages import Platform
from ..numeric import DOUBLE, Format
from ..spec.model import Conversion, Optimize, Problem, Window
from ..spec.model.arguments import Values
from ..spec.model.functions import OF_ENTRIES, OF_MATRIX, at_one_point, on_platform
from ..spec.model.samples import OpenPoints
from .closed_form import ClosedForm
from .entries import EntrySource, FromProduct, FromTable
from .kernels import ByFactors, Kernel, LowTables
from .layouts import Pairing
from .optimize.estimates import Estimate


@dataclass(frozen=True)
class Evaluation:
    """The functions that evaluate one side's series."""

    series: Series
    bounds: dict[str, Bound]
    """For each function that is wanted, as a multiple of the promise of `series_epsilons`."""
    advice: str = ""
    """What would keep the promise, if this does not."""
    counts_degree: bool = True
    """Whether the promise counts the degree. That of earlier releases counted only the size."""

    @property
    def is_kept(self) -> bool:
        return all(bound.overall <= 1 for bound in self.bounds.values())

    def promised_epsilons(self, window: Window) -> int:
        size = self.series.length(window)
        return series_epsilons(window.n if self.counts_degree else 0, size)


@dataclass(frozen=True)
class Prepared:
    pairing: Pairing


@dataclass(frozen=True)
class Arrays:
    """`convert_array`, and the check that a NumPy polynomial is in the basis it is given for."""

    by: Line | None
    """The lines to make the matrix of, unless it comes whole."""
    series: dict[str, Matches]
    """For each side, NumPy's classes that have its members."""


@dataclass(frozen=True)
class Fitting:
    """The fit to points that are given at run time."""

    points: OpenPoints
    evaluation: Evaluation
    """Its series gives each sample's row, by the function that has the one bound here."""
    piston: int | None
    """The term that is set to 0, since slopes do not show a constant."""
    yardstick: list[Coordinates]
    """The points at which each term's usual size is taken, to tell its values from rounding errors.

    Single powers need none.
    """

    @property
    def series(self) -> Series:
        return self.evaluation.series

    @property
    def bound(self) -> Bound:
        (bound,) = self.evaluation.bounds.values()
        return bound

    def epsilons(self, window: Window) -> int:
        """By how many epsilons of its size a term's rounding errors may change it, less folds."""
        evaluated = self.bound.error * self.evaluation.promised_epsilons(window)
        return math.ceil(evaluated) + self.series.length(window)


Addition = Evaluation | Prepared | Arrays | Fitting
"""The plan of functions beyond those of entries, `convert` and `convert_batch`."""
_Added = TypeVar("_Added", bound=Addition)


@dataclass(frozen=True)
class Module:
    """The conversion for the languages of one platform."""

    conversion: Conversion
    platform: Platform
    entries: EntrySource
    kernel: Kernel
    promise: Promise
    constants: dict[str, int] = field(default_factory=dict)
    """What it publishes beside its degree and its sizes."""
    additions: tuple[Addition, ...] = ()
    in_range: InRange | None = None
    """How it is known that computed entries lie in the type's normal range."""
    estimates: dict[Optimize, Estimate] = field(default_factory=dict)
    """What each value of `c.optimize` would give, apart from the additions."""

    def added(self, kind: type[_Added]) -> list[_Added]:
        return [addition for addition in self.additions if isinstance(addition, kind)]

    @property
    def evaluations(self) -> list[Evaluation]:
        """Those that it has functions for, each with the bounds of just those functions."""
        wanted, found = at_one_point(self.functions), []
        for each in self.added(Evaluation):
            side = each.series.side
            if bounds := {name: b for name, b in each.bounds.items() if f"{side}_{name}" in wanted}:
                found.append(replace(each, bounds=bounds))
        return found

    @property
    def fitting(self) -> Fitting | None:
        return next(iter(self.added(Fitting)), None)

    @property
    def functions(self) -> frozenset[str]:
        """The names of its public functions, as the spec has them."""
        return on_platform(self.conversion.functions, self.platform)

    def has(self, *names: str) -> bool:
        """Whether it has any of these public functions."""
        functions = self.functions
        return any(("prepare" if name == "apply" else name) in functions for name in names)

    @property
    def uses_matrix(self) -> bool:
        """Whether it does more than evaluate series."""
        return self.has(*OF_MATRIX)

    @property
    def converts(self) -> bool:
        """Whether it has a function that runs its kernel."""
        return self.has("convert", "convert_batch")

    @property
    def product(self) -> str | None:
        """The first of its functions that multiplies a vector by the matrix, if it has one."""
        return next(filter(self.has, ("convert", "convert_batch", "apply", "convert_array")), None)

    @property
    def top_kernel(self) -> Kernel:
        """The kernel at the largest degree."""
        return self.kernel.otherwise if isinstance(self.kernel, LowTables) else self.kernel

    @property
    def table(self) -> Dense | None:
        """The matrices that it stores, for all degrees or for the lower ones."""
        if isinstance(self.kernel, LowTables):
            return self.kernel.tables.layout.table
        return self.entries.table if isinstance(self.entries, FromTable) else None

    @property
    def reads_entries(self) -> bool:
        """Whether any function takes entries from `entries`. Some kernels do without them."""
        by_itself = (
            isinstance(self.top_kernel, ClosedForm | ByFactors) and not self.problem.arguments
        )
        readers = self.has(*OF_ENTRIES, "prepare", "convert_array")
        return readers or (self.uses_matrix and not by_itself)

    def with_functions(self, functions: frozenset[str]) -> "Module":
        return replace(self, conversion=replace(self.conversion, functions=functions))

    @property
    def problem(self) -> Problem:
        return self.conversion.problem

    @property
    def format(self) -> Format:
        return self.conversion.format

    @property
    def survey(self) -> Survey | None:
        return self.entries.survey if isinstance(self.entries, FromProduct) else None

    @property
    def example(self) -> Values:
        """Good values of the run-time arguments, to show."""
        return self.survey.example if self.survey else {}


@dataclass(frozen=True)
class Plan:
    conversion: Conversion
    operator: Operator
    modules: tuple[Module, ...]
    """The exact one, and then one for machine numbers if a language needs it."""
    no_formula: str = ""
    """Why, where none could be derived or emitted."""

    def module(self, platform: Platform) -> Module:
        return next(module for module in self.modules if module.platform is platform)

    @property
    def uses_matrix(self) -> bool:
        return any(module.uses_matrix for module in self.modules)

    @property
    def survey(self) -> Survey | None:
        """The survey of the run-time arguments, in the narrowest type that they are given in."""
        return self.modules[-1].survey

    @property
    def example(self) -> Values:
        return self.modules[0].example


def exact_module(
    conversion: Conversion, entries: EntrySource, kernel: Kernel, irrational: bool
) -> Module:
    """The module that computes in fractions, from constants that may be close approximations."""
    promise = Ulps(DOUBLE, Fraction(1)) if irrational else Exactly()
    return Module(conversion, Platform.EXACT, entries, kernel, promise)
