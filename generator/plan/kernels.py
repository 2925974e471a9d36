"""The ways in which `convert` multiplies by the matrix."""

from dataclasses import dataclass

from ..derive.formula.walks import Formula
from ..derive.lines import Line
from ..derive.maps.dense import Dense
from ..derive.structure import Mirror, mirror_of_values
from ..errors import NoFormulaError
from ..numeric import FloatFormat, Format, Matrix
from ..summation.terms.term import WorkLimitError
from .closed_form import ClosedForm, closed_form_of
from .layouts import ByColumns, ByRows, MatrixLayout

_UNROLLED_TERMS = 300
_UNROLLED_IN_A_FACTOR = 200
"""Fewer, since a product may have several tables."""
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
class ByFactors:
    """The factors of a product in turn, so that the matrix is never formed."""


Kernel = (
    ByFactors | OverIntegers | ByLines | InOnePass | ClosedForm | Unrolled | Loops | InRegisters
)


def over_formula(formula: Formula, line: Line, number_format: FloatFormat) -> Kernel:
    try:
        return closed_form_of(formula, number_format)
    except (NoFormulaError, WorkLimitError) as error:
        return ByLines(line, formula, str(error))


def over_table(layout: ByColumns | ByRows, number_format: Format) -> Kernel:
    """The kernel for a whole conversion's stored matrix."""
    if not isinstance(number_format, FloatFormat):
        return Loops(layout)
    plain = _plain(layout, _UNROLLED_TERMS, grouped=False)
    if not isinstance(layout, ByColumns) or not layout.register:
        return plain
    full = layout.shape.below != 0 and layout.shape.above != 0
    large = layout.rows * number_format.bits >= _MIRRORED_BITS
    return InRegisters(layout, full and large and _is_mirrored(layout), plain)


def over_factor(table: Dense) -> Unrolled | Loops:
    """The kernel for a constant factor of a product."""
    return _plain(ByRows(table), _UNROLLED_IN_A_FACTOR, grouped=True)


def _plain(layout: ByColumns | ByRows, most_terms: int, grouped: bool) -> Unrolled | Loops:
    if layout.table.problem.runtime or layout.table.stored > most_terms:
        return Loops(layout)
    return Unrolled(layout.matrix, _is_mirrored(layout), grouped)


def _is_mirrored(layout: MatrixLayout) -> bool:
    return mirror_of_values(layout.matrix) is Mirror.ROWS
