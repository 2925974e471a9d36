"""Everything that is decided about a module before it is printed."""

from dataclasses import dataclass

from ..derive.derivation import Derivation
from ..derive.formula import Formula
from ..derive.table import Table
from ..spec.model import Conversion
from .bounds import Integers
from .fast import Fast
from .fixed_point import FixedPoint


@dataclass(frozen=True)
class Plan:
    conversion: Conversion
    evaluator: Formula | Table
    derivation: Derivation | None = None
    no_formula: str = ""
    """Why there is no formula, where none could be derived or emitted."""
    integers: Integers | None = None
    """For a formula in C."""
    words: int = 0
    """The length of a multiword integer, for `exact` C."""
    fast: Fast | None = None
    fixed: FixedPoint | None = None

    @property
    def irrational(self) -> bool:
        return self.evaluator.irrational
