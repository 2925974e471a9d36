"""A spec, its conversions and polynomials, and the families that they may name."""

from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from pathlib import Path

from ...languages import Language, Platform
from ...numeric import DOUBLE, Format
from ..document import Place
from ..irrational import Irrational
from .bases import Family
from .functions import SIDES, USUAL, Listed, at_one_point
from .piecewise import Piecewise
from .problems import Curves, Problem


class Optimize(Enum):
    """What decides among the ways to build a module for machine numbers."""

    SIZE = "size"
    BALANCED = "balanced"
    SPEED = "speed"


@dataclass(frozen=True)
class Conversion:
    name: str
    problem: Problem
    languages: tuple[Language, ...]
    method: str = "auto"
    format: Format = DOUBLE
    tolerance: Fraction | None = None
    """The tolerance of C code in floating point, as with `fast` or with arguments. Else None."""
    description: str = ""
    acknowledged: tuple[str, ...] = ()
    place: Place = field(default=Place(), compare=False)
    functions: frozenset[str] = USUAL
    """The public functions of its modules, in the languages that have them."""
    listed: Listed = Listed.NOWHERE
    optimize: Optimize | None = None
    """With None, the module is the planner's first offer."""
    irrationals: tuple[Irrational, ...] = ()
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """What reading the keys gave, less what is acknowledged."""

    @property
    def evaluate(self) -> tuple[str, ...]:
        """The sides, `source` and `target`, whose series the modules evaluate."""
        return tuple(side for side in SIDES if any(f.startswith(side) for f in self.evaluated))

    @property
    def evaluated(self) -> frozenset[str]:
        """Its functions at one point, with the one whose scheme gives a fit its rows."""
        found, points = at_one_point(self.functions), self.problem.open_points
        if points and "fit" in found:
            return found | {"target_gradient" if points.slopes else "target_value"}
        return found

    @property
    def open_spline(self) -> Curves | None:
        """Its problem, if that is a spline whose knots are given at run time."""
        problem = self.problem
        return problem if isinstance(problem, Curves) and problem.has_open_knots else None

    @property
    def prepare(self) -> bool:
        return "prepare" in self.functions

    def is_for(self, platform: Platform) -> bool:
        return any(language.platform is platform for language in self.languages)


Job = Conversion | Piecewise
"""What one module is generated for."""


@dataclass(frozen=True)
class Spec:
    path: Path
    output: Path
    conversions: tuple[Conversion, ...]
    families: tuple[Family, ...]
    """The families that the spec declares."""
    polynomials: tuple[Piecewise, ...] = ()

    @property
    def jobs(self) -> tuple[Job, ...]:
        return (*self.conversions, *self.polynomials)


@dataclass(frozen=True)
class Catalog:
    families: dict[str, Family]
    surfaces: dict[str, Family | str]
    """Each surface family's radial polynomials, or its kind: `powers` or `samples`."""
