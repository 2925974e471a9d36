"""Where a module gets its entries: from walks, from steps, from a table or from a product of maps.

Each source has `orders`: a row and a column take O(size^order) steps.
"""

from dataclasses import dataclass

from ..accuracy.overflow import Overflow
from ..accuracy.promises import OfScale
from ..accuracy.proofs.integer_sizes import Integers
from ..accuracy.survey import Survey
from ..derive.formula.stepping import Stepping
from ..derive.formula.walks import Formula
from ..derive.lines import Line
from ..derive.maps.dense import Dense
from ..derive.maps.linear_map import Product
from .layouts import MatrixLayout


@dataclass(frozen=True)
class Rational:
    """The arithmetic of a language that has exact fractions."""


@dataclass(frozen=True)
class Multiword:
    """Exact arithmetic in arrays of 32-bit words."""

    integers: Integers
    words: int
    """The number of words that hold any numerator, and the denominator."""


@dataclass(frozen=True)
class Int64:
    """Exact arithmetic in 64-bit integers, each the numerator of a fraction."""

    denominator: int
    """That of every term and every entry, at every degree."""
    largest: int
    """A bound on their magnitudes."""


@dataclass(frozen=True)
class Floating:
    """Hardware floating point, with coefficients in machine integers."""

    integers: Integers


@dataclass(frozen=True)
class FromWalks:
    """Sums give single entries, and recurrences give the rest of a row or a column."""

    formula: Formula
    arithmetic: Rational | Int64 | Multiword | Floating

    @property
    def whole_by(self) -> Line:
        """The lines from which the matrix is made. In floating point the promise is by columns."""
        return Line.COLUMN if isinstance(self.arithmetic, Floating) else self.formula.cheaper.line

    @property
    def orders(self) -> tuple[int, int]:
        return self.formula.row.order, self.formula.column.order


@dataclass(frozen=True)
class FromSteps:
    """Each column follows from those before it."""

    stepping: Stepping
    arithmetic: Rational | Multiword

    orders = 2, 2


@dataclass(frozen=True, eq=False)
class FromTable:
    layout: MatrixLayout

    orders = 0, 0

    @property
    def table(self) -> Dense:
        return self.layout.table


@dataclass(frozen=True, eq=False)
class FromProduct:
    """Each column is a product of maps, applied to a unit vector."""

    product: Product
    """The product, with its constant factors folded."""
    survey: Survey
    overflow: Overflow
    in_floats: OfScale | None = None
    """For exact code, the promise that it keeps when it is run on floats, if it keeps one."""

    orders = 3, 2


EntrySource = FromWalks | FromSteps | FromTable | FromProduct
