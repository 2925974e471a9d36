"""The ways in which `convert` multiplies by the matrix."""

from dataclasses import dataclass

from .. import limits
from ..derive.formula.walks import Formula
from ..derive.lines import Line
from ..derive.maps.dense import Dense
from ..derive.maps.kronecker import Kronecker
from ..derive.maps.linear_map import Product
from ..derive.structure import Mirror, mirror_of_values
from ..errors import NoFormulaError
from ..numeric import FloatFormat, Format, Matrix
from ..spec.model import Optimize
from ..summation.terms.term import WorkLimitError
from .closed_form import ClosedForm, closed_form_of
from .layouts import (
    VECTOR_ROWS,
    ByColumns,
    ByRows,
    MatrixLayout,
    Packed,
    Packing,
    Pairing,
    triangle_of,
)

_UNROLLED_TERMS = 300
_UNROLLED_IN_A_FACTOR = 200
"""Fewer, since a product may have several tables."""
UNROLLED_FOR_SPEED = 1200
_UNROLLED_FOR_SIZE = 16
"""More terms than these take more flash than a loop and its table."""
CACHED_SIZE = 129
"""Python remembers a computed matrix up to this size."""
_MIRRORED_BITS = 1024
"""The least bits in a column for vector code to use a mirror symmetry of the rows: half a column
then fills the widest register."""


@dataclass(frozen=True)
class OverIntegers:
    """Exactly, over common denominators."""

    line: Line
    cached_size: int | None = None
    """Larger matrices are not remembered."""


@dataclass(frozen=True)
class ByLines:
    """Each line is computed, used and forgotten."""

    line: Line
    formula: Formula
    because: str = ""
    """Why the entries are not formed from stored factors."""

    @property
    def computed(self) -> int:
        """At most how many nonzero entries it computes at the largest degree."""
        size = self.formula.curves.largest.size
        if self.formula.walk(self.line).mirrored:
            return size * ((size + 1) // 2)
        return self.formula.derivation.shape.count(size)


@dataclass(frozen=True)
class InOnePass:
    """Each column is used as the steps go by."""


@dataclass(frozen=True)
class Unrolled:
    """Written out term by term, which is quickest on a small core."""

    matrix: Matrix
    mirrored: bool
    """Whether rows i and n - i share their terms."""
    grouped: bool = False
    """Whether neighbours of one magnitude share their multiplication. Their sum may overflow
    where the result does not, so this is only for code whose errors are analysed."""


@dataclass(frozen=True)
class Loops:
    """A sum for each row of the table."""

    layout: ByColumns | ByRows


@dataclass(frozen=True)
class InRegisters:
    """Whole columns in vector registers, on the processors that have them."""

    layout: ByColumns
    mirrored: bool
    """Whether M[n - i][j] = (-1)^j M[i][j] is used, so that only the upper half is multiplied."""
    plain: Unrolled | Loops


@dataclass(frozen=True)
class InPanels:
    """A few rows at a time, in vector registers where there are any, and for any length."""

    layout: Packed
    plain: Unrolled | Loops | None = None
    """Other code for processors without registers, which adds the terms in the same order."""


@dataclass(frozen=True)
class LowTables:
    """Tables up to some degree, and another kernel above it."""

    tables: InPanels
    otherwise: "Kernel"


@dataclass(frozen=True)
class ByFactors:
    """The factors of a product in turn, so that the matrix is never formed."""

    product: Product
    optimize: Optimize | None = None
    """What the kernels of its tables are chosen for. With None they are plain code."""

    @property
    def tables(self) -> list[Unrolled | Loops | InPanels]:
        """The kernels of its constant factors, along either axis of a patch too."""
        found = []
        for factor in self.product.factors:
            if isinstance(factor, Kronecker):
                found += ByFactors(factor.product, self.optimize).tables
            elif isinstance(factor, Dense):
                found.append(over_factor(factor, self.optimize))
        return found


Kernel = (
    ByFactors
    | OverIntegers
    | ByLines
    | InOnePass
    | ClosedForm
    | Unrolled
    | Loops
    | InRegisters
    | InPanels
    | LowTables
)


def over_formula(formula: Formula, line: Line, number_format: FloatFormat) -> Kernel:
    try:
        return closed_form_of(formula, number_format)
    except (NoFormulaError, WorkLimitError) as error:
        return ByLines(line, formula, str(error))


def over_table(
    layout: ByColumns | ByRows, number_format: Format, most_terms: int = _UNROLLED_TERMS
) -> Kernel:
    """The kernel for a whole conversion's stored matrix."""
    if not isinstance(number_format, FloatFormat):
        return Loops(layout)
    plain = _plain(layout, most_terms, grouped=False)
    if not isinstance(layout, ByColumns) or not layout.register:
        return plain
    full = layout.shape.below != 0 and layout.shape.above != 0
    large = layout.rows * number_format.bits >= _MIRRORED_BITS
    return InRegisters(layout, full and large and _is_mirrored(layout), plain)


def over_factor(table: Dense, optimize: Optimize | None) -> Unrolled | Loops | InPanels:
    """The kernel for a constant factor of a product.

    The product's error is bounded for its plain code, so vector code must round just as that does.
    Unrolled code that groups its terms is as quick without.
    """
    most = _UNROLLED_FOR_SIZE if optimize is Optimize.SIZE else _UNROLLED_IN_A_FACTOR
    plain = _plain(layout := ByRows(table), most, grouped=True)
    if isinstance(plain, Unrolled) or optimize in (None, Optimize.SIZE):
        return plain
    if optimize is Optimize.SPEED and not table.problem.runtime:
        plain = Unrolled(layout.matrix, False) if table.stored <= UNROLLED_FOR_SPEED else plain
    entries = sum(map(len, table.stored_rows))
    if layout.rows < VECTOR_ROWS or entries > min(4 * table.stored, limits.STORED_ENTRIES):
        return plain
    return InPanels(Packed(table, packing=Packing(Pairing.NONE, triangle_of(table))), plain)


def _plain(layout: ByColumns | ByRows, most_terms: int, grouped: bool) -> Unrolled | Loops:
    if layout.table.problem.runtime or layout.table.stored > most_terms:
        return Loops(layout)
    return Unrolled(layout.matrix, _is_mirrored(layout), grouped)


def _is_mirrored(layout: MatrixLayout) -> bool:
    return mirror_of_values(layout.matrix) is Mirror.ROWS
