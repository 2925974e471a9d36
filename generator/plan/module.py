"""Everything that is decided about a conversion before any code is written."""

from dataclasses import dataclass, field
from typing import TypeVar

from ..accuracy.measuring.survey import Survey
from ..accuracy.promises import Promise
from ..derive.lines import Line
from ..derive.numpy_series import Matches
from ..derive.operator import Operator
from ..languages import Platform
from ..numeric import Format
from ..spec.model import Conversion, Problem
from ..spec.model.arguments import Values, written
from .entries import EntrySource
from .evaluation import Evaluation
from .kernels import Kernel
from .moved import FromProduct
from .prepared import Prepared


@dataclass(frozen=True)
class Arrays:
    """`convert_array`, and the care for NumPy's polynomial objects."""

    by: Line | None
    """The lines to make the matrix of, unless it comes whole."""
    series: dict[str, Matches]
    """By side."""


Addition = Evaluation | Prepared | Arrays
"""Functions beyond the six that every module has."""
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

    def added(self, kind: type[_Added]) -> list[_Added]:
        return [addition for addition in self.additions if isinstance(addition, kind)]

    @property
    def problem(self) -> Problem:
        return self.conversion.problem

    @property
    def format(self) -> Format:
        return self.conversion.format

    @property
    def example(self) -> Values:
        """Good values of the real arguments, to show."""
        return self.entries.survey.example if isinstance(self.entries, FromProduct) else {}


@dataclass(frozen=True)
class Plan:
    conversion: Conversion
    operator: Operator
    modules: tuple[Module, ...]
    """The exact one, and then one for machine numbers if a language needs it."""
    no_formula: str = ""
    """Why, where none could be derived or emitted."""
    warnings: dict[str, str] = field(default_factory=dict)
    """By their kind."""

    def module(self, platform: Platform) -> Module:
        return next(module for module in self.modules if module.platform is platform)

    @property
    def survey(self) -> Survey | None:
        """Of the real arguments, in the narrowest type that they are given in."""
        entries = self.modules[-1].entries
        return entries.survey if isinstance(entries, FromProduct) else None

    @property
    def example(self) -> Values:
        return self.modules[0].example

    def at_example(self, figure: str) -> str:
        """A statement that holds at those values."""
        return f"at {written(self.example)}: {figure}" if self.example else figure
