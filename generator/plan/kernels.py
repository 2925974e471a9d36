"""The ways in which `convert` multiplies by the matrix."""

from collections import Counter
from dataclasses import dataclass

from ..derive.formula.walks import Formula
from ..derive.lines import Line
from ..derive.structure import Mirror, mirror_of_values
from ..errors import NoFormulaError
from ..numeric import FloatFormat, Format, Matrix
from ..summation.terms.term import WorkLimitError
from ..text import counted
from .closed_form import ClosedForm, closed_form_of
from .entries import ByColumns, ByRows

_STRAIGHT_TERMS = 300
_FOLDED_BITS = 1024
"""The mirror pays in vector code once half a column fills the widest register."""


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


@dataclass(frozen=True)
class Loops:
    """A sum for each row of the table."""

    stored: ByColumns | ByRows


@dataclass(frozen=True)
class InRegisters:
    """Whole columns in vector registers, on the processors that have them."""

    stored: ByColumns
    folded: bool
    plain: Unrolled | Loops


@dataclass(frozen=True)
class ByFactors:
    """The evaluator's own algorithm, which never forms the matrix."""


Kernel = (
    ByFactors | OverIntegers | ByLines | InOnePass | ClosedForm | Unrolled | Loops | InRegisters
)


def over_formula(formula: Formula, line: Line, number_format: FloatFormat) -> Kernel:
    try:
        return closed_form_of(formula, number_format)
    except (NoFormulaError, WorkLimitError) as error:
        return ByLines(line, formula, str(error))


def over_table(stored: ByColumns | ByRows, number_format: Format) -> Kernel:
    table, plain = stored.table, Loops(stored)
    if not isinstance(number_format, FloatFormat) or table.problem.runtime:
        return plain
    mirrored = mirror_of_values(stored.matrix) is Mirror.ROWS
    scalar = Unrolled(stored.matrix, mirrored) if table.count <= _STRAIGHT_TERMS else plain
    if not isinstance(stored, ByColumns) or not stored.register:
        return scalar
    full = stored.shape.below != 0 and stored.shape.above != 0
    large = stored.rows * number_format.bits >= _FOLDED_BITS
    return InRegisters(stored, mirrored and full and large, scalar)


def cost(kernel: Kernel, counts: Counter[str], where: str) -> str:
    """For the header, around the counts from the code."""
    divisions = f", {counted(counts['/'], 'division')}" * bool(counts["/"])
    text = f"convert does {counted(counts['*'], 'multiplication')}{divisions}"
    return f"{text} and {counted(counts['+'], 'addition')}{where}. {_remark(kernel)}".rstrip()


def _remark(kernel: Kernel) -> str:
    wide = "With SSE2, AVX or 64-bit NEON it {}; define POLYBASIS_PLAIN to keep to plain C99."
    match kernel:
        case InRegisters():
            how = (
                "adds whole columns in vector registers instead, from a table padded to their width"
            )
            return wide.format(how)
        case ClosedForm():
            text = "It forms each entry in floating point, from stored factors of the closed form. "
            how = "takes several rows at a time in vector registers"
            return text + wide.format(how) * kernel.fits_registers
        case InOnePass():
            return "It also computes every entry, in O(size^2) steps."
        case ByLines(line, formula, because):
            walk, size = formula.walk(line), formula.curves.largest.size
            count = (
                size * ((size + 1) // 2) if walk.mirrored else formula.derivation.shape.count(size)
            )
            return (
                f"It also computes up to {count:,} nonzero entries, "
                f"in O(size^{walk.order + 1}) steps."
                + " convert_batch does so once for all its vectors." * formula.curves.runtime
                + f" It cannot form them from stored factors, because {because}." * bool(because)
            )
    return ""
