"""Which calls a module is checked with: every entry at small degrees, a fixed sample above."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from ..derive.formula import Formula
from ..derive.table import Table
from ..numeric import FixedFormat, Format, Vector
from ..plan.module import Plan
from ..reference import Reference
from ..sampling import spread
from ..spec.model import Curves, Problem, Window
from ..summation.piece import index_points

SMALL_DEGREE = 12
"""Up to here every entry of every window is compared, by every function."""
_WHOLE_TABLE = 65
_WHOLE_SURFACE = 300
_TERMS_IN_AN_ENTRY = 5000


@dataclass(frozen=True)
class Sample:
    """Columns of one window's matrix, from the reference engine."""

    window: Window
    shape: tuple[int, int]
    columns: dict[int, Vector]

    @property
    def complete(self) -> bool:
        return len(self.columns) == self.shape[1]


@dataclass(frozen=True)
class Call:
    function: str
    sample: Sample
    indices: tuple[int, ...] = ()
    vectors: tuple[Vector, ...] = ()

    @property
    def length(self) -> int:
        """Of the result, flattened."""
        rows, columns = self.sample.shape
        lengths = {"entry": 1, "row": columns, "column": rows, "matrix": rows * columns}
        return lengths.get(self.function, rows * len(self.vectors))

    def __str__(self) -> str:
        window, indices = self.sample.window, ", ".join(map(str, self.indices))
        return f"{self.function}({indices}) at n = {window.n}, m = {window.m}"


def _windows(problem: Problem) -> list[Window]:
    if not isinstance(problem, Curves) or not problem.runtime:
        return [problem.largest]
    small = [w for n in problem.degrees if n <= SMALL_DEGREE for w in problem.windows_at(n)]
    degrees = [n for n in problem.degrees if n > SMALL_DEGREE]
    chosen = {*degrees[:2], *(n for n in (31, 32, 65, 201) if n in degrees), *degrees[-1:]}
    if degrees and degrees[-1] <= 256:
        chosen |= set(degrees[-2:])
    return small + [w for n in sorted(chosen) for w in spread(problem.windows_at(n), 4)]


def is_whole(problem: Problem, window: Window) -> bool:
    """Whether every column of this window is compared."""
    most = _WHOLE_TABLE if isinstance(problem, Curves) else _WHOLE_SURFACE
    return problem.shape(window)[1] <= (SMALL_DEGREE + 1 if problem.runtime else most)


def samples(plan: Plan, reference: Reference) -> list[Sample]:
    problem, found = plan.conversion.problem, []
    for window in _windows(problem):
        rows, size = problem.shape(window)
        positions = list(range(size))
        if not is_whole(problem, window):
            positions = sorted(
                {*spread(positions, 4 if isinstance(problem, Curves) else 16), 1, size - 2}
            )
        columns = dict(zip(positions, reference.columns(window, positions), strict=True))
        found.append(Sample(window, (rows, size), columns))
    return found


def completed(plan: Plan, found: list[Sample]) -> list[Sample]:
    """With every column and window of a table, so that no stored number goes unread.

    What the reference engine did not supply is the table as it was checked when it was planned.
    """
    table = plan.evaluator
    if not isinstance(table, Table):
        return found
    known = {sample.window: sample.columns for sample in found}
    return [
        Sample(
            window,
            table.problem.shape(window),
            dict(enumerate(map(list, zip(*table.matrix(window), strict=True))))
            | known.get(window, {}),
        )
        for window in dict.fromkeys([*known, *table.blocks])
    ]


def probe_vector(sample: Sample, seed: int) -> Vector:
    """Short binary fractions, small enough that no sum overflows. Zero off the sample."""
    size = sample.shape[1]
    scale = 32 << size.bit_length()
    return [
        Fraction(2 * ((7 * j + 11 * seed + j * j) % 31) - 31, scale) * (j in sample.columns)
        for j in range(size)
    ]


def _extreme_vectors(sample: Sample, number_format: FixedFormat) -> Iterator[Vector]:
    """Full scale, with the signs that drive one output furthest either way."""
    top = 1 - number_format.epsilon
    columns = [sample.columns[j] for j in range(sample.shape[1])]
    for i, sign in product(spread(range(sample.shape[0]), 32), (1, -1)):
        yield [top if column[i] * sign > 0 else Fraction(-1) for column in columns]


def calls(plan: Plan, found: list[Sample], budget: int, number_format: Format | None) -> list[Call]:
    """Calls past about `budget` steps are left out, but every sample keeps an entry."""
    return [call for sample in found for call in _calls(plan, sample, budget, number_format)]


def _calls(plan: Plan, sample: Sample, budget: int, number_format: Format | None) -> Iterator[Call]:
    formula = plan.evaluator if isinstance(plan.evaluator, Formula) else None
    rows, size = sample.shape
    small = max(rows, size) <= SMALL_DEGREE + 1 and sample.window.n <= SMALL_DEGREE
    some_rows = spread(range(rows), rows if small else 4)
    some_columns = spread(sorted(sample.columns), size if small else 6)
    row_order, column_order = (walk.order for walk in formula.walks) if formula else (0, 0)
    cells = list(product(some_rows, some_columns))
    if plan.fast and not small and size**column_order > budget:  # each entry costs a column
        cells = [(i, j) for i, j in cells if j == some_columns[-1]]
    if formula and not small:
        short = [c for c in cells if _terms(formula, sample.window, *c) <= _TERMS_IN_AN_ENTRY]
        cells = short or cells[-1:]
    yield from (Call("entry", sample, cell) for cell in cells)
    if small or size**row_order <= budget:
        yield from (Call("row", sample, (i,)) for i in some_rows)
    if small or size**column_order <= budget:
        yield from (Call("column", sample, (j,)) for j in some_columns)
    if not formula or small or size ** (formula.cheaper.order + 1) <= budget:
        yield Call("matrix", sample)
        vectors = [probe_vector(sample, seed) for seed in range(3)]
        if isinstance(number_format, FixedFormat):
            vectors += _extreme_vectors(sample, number_format)
            vectors = [
                [Fraction(number_format.round(x), number_format.one) for x in v] for v in vectors
            ]
        yield Call("convert", sample, vectors=(vectors[0],))
        yield Call("convert_batch", sample, vectors=tuple(vectors[1:]))


def _terms(formula: Formula, window: Window, i: int, j: int) -> int:
    point, count = {"n": window.n, "m": window.m, "i": i, "j": j}, 0
    for part in formula.sums:
        for outer in index_points(part.outer, point) if part.when.hold(point) else ():
            count += part.inner.count(outer) if part.inner else 1
            if count > _TERMS_IN_AN_ENTRY:
                return count
    return count
