"""Everything that is decided about a conversion before any code is written."""

from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction
from typing import TypeVar

from ..accuracy.bounds.bound import Bound
from ..accuracy.promises import Exactly, Promise, Ulps, series_epsilons
from ..accuracy.proofs.in_range import InRange
from ..accuracy.survey import Survey
from ..derive.evaluation.series import Series
from ..derive.lines import Line
from ..derive.numpy_series import Matches
from ..derive.operator import Operator
from ..languages import Platform
from ..numeric import DOUBLE, Format
from ..spec.model import Conversion, Problem, Window
from ..spec.model.arguments import Values
from ..spec.model.functions import OF_ENTRIES, OF_MATRIX, on_platform
from .closed_form import ClosedForm
from .entries import EntrySource, FromProduct
from .kernels import Kernel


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


class Pairing(Enum):
    """How `apply` takes the columns, two at a time. Zeros at their ends it finds by itself."""

    PLAIN = "It takes the even and the odd columns apart, which halves the wait for each sum."
    PARITY = "M[i][j] is zero where i + j is odd, so two columns are stored as one."
    ROWS = "M[n - i][j] = (-1)^j M[i][j], so only the upper half is stored."
    COLUMNS = "M[i][n - j] = (-1)^i M[i][j], so only the left half is stored."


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


Addition = Evaluation | Prepared | Arrays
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

    def added(self, kind: type[_Added]) -> list[_Added]:
        return [addition for addition in self.additions if isinstance(addition, kind)]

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
    def product(self) -> str | None:
        """The first of its functions that multiplies a vector by the matrix, if it has one."""
        return next(filter(self.has, ("convert", "convert_batch", "apply", "convert_array")), None)

    @property
    def reads_entries(self) -> bool:
        """Whether any function takes entries from `entries`. A closed form has its own."""
        by_itself = isinstance(self.kernel, ClosedForm)
        return self.has(*OF_ENTRIES, "prepare") or (self.uses_matrix and not by_itself)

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
