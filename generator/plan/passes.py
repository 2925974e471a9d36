"""The loops in which `convert` visits the entries of one part of a closed form."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from ..derive.formula.sequences import Sequence, SequenceProduct
from ..derive.lines import Line
from ..derive.sums.coefficient_functions import I, J, K
from ..errors import NoFormulaError
from ..summation.terms.linear import Linear
from ..summation.terms.region import Conditions, Region

_POSITIONS = frozenset("ij")
_FAR = 2**24
"""More than any index: where the search for a form's maximum stops."""


@dataclass(frozen=True)
class LinePass:
    """A part within one row, column or diagonal. One loop or none visits it."""

    part: SequenceProduct
    line: Line | None
    """The loop runs along this. None for a single entry."""
    when: Conditions
    row: Linear
    column: Linear


@dataclass(frozen=True)
class AreaPass:
    """Rows from `first` on, and in each the columns `column` for k = 0, 1, ... to the edge.

    No row begins before the one before it. Where the loops overrun the part, a sequence is past
    its end, and counts as zero.
    """

    part: SequenceProduct
    when: Conditions
    """The conditions on n and m under which the part has entries."""
    first: Linear
    step: int
    column: Linear
    last: Linear
    """The largest i and j."""
    rows: Region
    """The rows that the outer loop meets. The last may have no columns."""
    visited: Region

    @property
    def is_whole(self) -> bool:
        """Whether it meets every row of every matrix."""
        return self.step in (1, -1) and self.first in (Linear(), self.last) and not self.when

    @property
    def rows_left(self) -> Linear:
        """A form whose whole part counts the rows from i on."""
        return _count(I, self.step, self.last)

    @property
    def columns(self) -> Linear:
        """A form whose whole part counts the columns of row i."""
        return _count(self.column.subs({"k": Linear()}), self.stride, self.last)

    @property
    def stride(self) -> int:
        return int(self.column.coefficient("k"))

    @property
    def spacing(self) -> int:
        """The distance from a row to the next one that has entries in the same columns."""
        shared = all(f.coefficient("i") * self.step % 1 == 0 for f in self.part.region.integral)
        return self.step if shared else 2 * self.step

    @property
    def fits_registers(self) -> bool:
        """Whether vector code can take several rows at once.

        Rows `spacing` apart must then read neighbouring places of each sequence in both i and j.
        """
        mixed = [s.index for s in self.part.sequences if s.index.names >= _POSITIONS]
        return bool(mixed) and all(abs(f.coefficient("i") * self.spacing) == 1 for f in mixed)

    @property
    def delay(self) -> int:
        """How many columns later a row begins than the one that is two rows before it."""
        return int(2 * self.step * self.column.coefficient("i") / self.stride)

    @property
    def halves(self) -> int:
        """How many pairs of registers take a strip of rows.

        One pair hides the latency of an addition if each entry is multiplied by its row's factor.
        Without that it takes two, and the second must begin later, or it slows the small sizes.
        """
        of_rows = (s for s in self.part.sequences if "j" not in s.index.names)
        return 2 if self.delay in (1, 2) and all(map(is_weight, of_rows)) else 1

    def reach(self, index: Linear) -> range:
        """The places at which the loops read a sequence."""
        where = self.visited if "j" in index.names else self.rows
        return range(-where.maximum(-index, _FAR), where.maximum(index, _FAR) + 1)


Pass = LinePass | AreaPass


def is_weight(sequence: Sequence) -> bool:
    """Whether a row's factor is so small a power of two that it may multiply the finished sum."""
    return sequence.is_flat and all(abs(value) in (1, 2) for value in sequence.values)


def _count(start: Linear, step: int, last: Linear) -> Linear:
    return (last - start if step > 0 else start) / abs(step) + 1


def is_one_line(region: Region) -> bool:
    return bool(_POSITIONS & region.solved.keys())


def edges_of(region: Region, universe: Region) -> list[Linear]:
    """The inequalities in i and j that bound a region within `universe`, the whole matrix.

    The loops of an `AreaPass` may run past these edges, so a sequence must be zero beyond each.
    """
    forms = () if is_one_line(region) else region.given(universe).nonnegative
    return [form for form in forms if form.names & _POSITIONS]


def pass_over(part: SequenceProduct, universe: Region, last: Linear) -> Pass:
    """The loops that visit a part's entries. Raises NoFormulaError if none fit."""
    windows = universe.subs({"i": Linear(), "j": Linear()})
    if is_one_line(part.region):
        return _line_pass(part, windows, last)
    if found := next(_area_passes(part, universe, windows, last), None):
        return found
    raise NoFormulaError("the nonzero entries lie in no regular rows")


def _line_pass(part: SequenceProduct, windows: Region, last: Linear) -> LinePass:
    fixed = {name: value for name, value in part.region.solved.items() if name in _POSITIONS}
    line = next((each for each in (Line.COLUMN, Line.ROW) if each.along not in fixed), None)
    context = windows.where(at := Linear.of(line.along), last - at) if line else windows
    when = part.region.subs(fixed).where(integral=fixed.values()).given(context)
    return LinePass(part, line, when, I.subs(fixed), J.subs(fixed))


def _area_passes(
    part: SequenceProduct, universe: Region, windows: Region, last: Linear
) -> Iterator[AreaPass]:
    """Starts at a diagonal come first, and then the longer steps: they visit fewer zeros."""
    region, given = part.region, part.region.given(universe)
    when = Conditions(
        *(
            tuple(form for form in forms if not form.names & _POSITIONS)
            for forms in (given.zero, given.nonnegative, given.integral)
        )
    )
    windows = windows.where(
        *when.nonnegative, *when.zero, *(-form for form in when.zero), integral=when.integral
    )
    diagonals = [f for f in given.nonnegative if "i" in f.names and abs(f.coefficient("j")) == 1]
    for bound, stride, step, gap, skip, end in product(
        [*diagonals, J, last - J], (2, 1), (2, 1), (0, 1), (0, 1), (I, last - I)
    ):
        across, down = int(bound.coefficient("j")), int(end.coefficient("i"))
        start = (bound - gap).solve("j")
        r, k = (end - skip) / step, (bound - gap) / stride
        rows = windows.where(I, last - I, r, integral=[r])
        visited = (rows & universe).where(k, integral=[k])
        if (
            start.coefficient("i") * down * across >= 0
            and rows.implies(start if across > 0 else last - start)
            and region.lies_in(visited)
            and all(map(visited.is_integer, region.integral))
            and all(visited.is_integer(sequence.index) for sequence in part.sequences)
        ):
            first, column = (end - skip).solve("i"), start + K * (across * stride)
            yield AreaPass(part, when, first, down * step, column, last, rows, visited)
