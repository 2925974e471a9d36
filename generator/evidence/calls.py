"""The calls that a module is checked with, each with what the reference engine expects of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import cycle, product
from typing import NamedTuple

from ..derive.exact import Exact
from ..derive.formula import Formula, formula_of
from ..languages import Platform
from ..numeric import FixedFormat, Vector
from ..plan.evaluators import Floating, Stepped, Walked
from ..plan.module import Module
from ..plan.moved import Moved
from ..plan.prepared import Prepared
from ..plan.promise import OfLargest, Promise, Quantised
from ..sampling import spread
from ..summation.piece import index_points
from .moving import is_large, refused
from .samples import Sample

_TERMS_IN_AN_ENTRY = 5000
_FEW = 4
_REFUSING = "convert", "column", "convert_batch", "entry", "row", "matrix"
Argument = int | Fraction | Vector | tuple[Vector, ...]
"""A tuple is a batch of vectors."""


class Expected(NamedTuple):
    position: int
    value: Fraction
    bound: Fraction


@dataclass(frozen=True)
class Call:
    function: str
    sample: Sample
    arguments: tuple[Argument, ...]
    """The function's own, in the order of C."""
    length: int
    """Of the result, flattened."""
    expected: Callable[[], Iterable[Expected]]
    kind: type | None = None
    """Of the numbers that Python is given and must return, where not that of the entries."""

    @property
    def takes_vectors(self) -> bool:
        """If not, its results are entries."""
        return bool(self.arguments) and isinstance(self.arguments[0], list | tuple)

    def __str__(self) -> str:
        numbers = (str(a) for a in self.arguments if isinstance(a, int | Fraction))
        return f"{self.function}({', '.join(numbers)}) at {self.sample}"


def calls(module: Module, samples: Sequence[Sample], budget: int) -> list[Call]:
    """Calls past about `budget` steps are left out, but every sample keeps an entry."""
    found = [call for sample in samples for call in _of_matrix(module, sample, budget)]
    if any(isinstance(addition, Prepared) for addition in module.additions):
        whole = {id(call.sample) for call in found if call.function == "matrix"}
        found += (_applied(module.promise, s) for s in samples if id(s) in whole)
    return found


def _applied(promise: Promise, sample: Sample) -> Call:
    """With a plan that is prepared for the sample's arguments."""
    vectors = _probes(promise, sample)
    expected = partial(outputs_of, promise, sample, vectors)
    return Call("apply", sample, (tuple(vectors),), sample.shape[0] * len(vectors), expected)


def refusals(module: Module) -> list[Call]:
    """Calls that must fail and write nothing. Each sample has another function in turn."""
    found = []
    for sample, function in zip(refused(module), cycle(_REFUSING), strict=False):
        (rows, size), ones = sample.shape, [Fraction(1)] * sample.shape[1]
        own: dict[str, tuple[tuple[Argument, ...], int]] = {
            "convert": ((ones,), rows),
            "column": ((0,), rows),
            "convert_batch": (((ones,),), rows),
            "entry": ((0, 0), 1),
            "row": ((0,), size),
            "matrix": ((), rows * size),
        }
        found.append(Call(function, sample, *own[function], expected=tuple))
    return found


def orders(module: Module) -> tuple[int, int]:
    """A row and a column take O(size^order) steps. Reading a table does not count."""
    if isinstance(module.evaluator, Stepped):
        return 2, 2
    if isinstance(module.evaluator, Walked):
        return module.evaluator.formula.row.order, module.evaluator.formula.column.order
    return (3, 2) if isinstance(module.evaluator, Moved) else (0, 0)


def _of_moved(module: Module, sample: Sample, budget: int, first: bool) -> Iterator[Call]:
    """All functions share one algorithm, so only the first sample need try each of them."""
    (rows, size), promise = sample.shape, module.promise
    vector, *others = _probes(promise, sample)
    slow = module.platform is Platform.EXACT and is_large(module.problem, sample.window)
    if slow and not first:
        return
    yield Call("convert", sample, (vector,), rows, partial(outputs_of, promise, sample, [vector]))
    if slow and sample.window != module.problem.largest:
        return
    if size**3 <= (budget if first else budget // 20):
        yield Call("matrix", sample, (), rows * size, partial(_matrix, promise, sample))
    for j in spread(sorted(sample.columns), 3)[1 - first :]:
        yield Call("column", sample, (j,), rows, partial(_column, promise, sample, j))
    if first:
        for i, j in zip((0, rows - 1, rows // 2), sorted(sample.columns)[::-1], strict=False):
            yield Call("entry", sample, (i, j), 1, partial(_entry, promise, sample, i, j))
        for i in spread(range(rows), 2) if size**3 <= budget else ():
            yield Call("row", sample, (i,), size, partial(row_of, module, sample, i))
        batch = partial(outputs_of, promise, sample, others)
        yield Call("convert_batch", sample, (tuple(others),), rows * len(others), batch)


def _of_matrix(module: Module, sample: Sample, budget: int) -> Iterator[Call]:
    if isinstance(module.evaluator, Moved):
        yield from _of_moved(module, sample, budget, sample.leading)
        return
    (rows, size), small, promise = sample.shape, sample.small, module.promise
    some_rows = spread(range(rows), rows if small else 4)
    some_columns = spread(sorted(sample.columns), size if small else 6)
    row_order, column_order = orders(module)
    cells, walked = list(product(some_rows, some_columns)), module.evaluator
    if isinstance(walked, Walked) and not small:
        if isinstance(walked.arithmetic, Floating) and size**column_order > budget:
            cells = [(i, j) for i, j in cells if j == some_columns[-1]]  # each costs a column
        cells = [c for c in cells if _is_short(walked.formula, sample, *c)] or cells[-1:]
    whole = size ** (min(row_order, column_order) + 1)
    if isinstance(walked, Stepped):  # any call may step through the whole matrix
        whole = size**2
        if rows > _FEW:
            cells, some_rows, some_columns = spread(cells, 3), some_rows[1:2], some_columns[-1:]
        if whole > budget:
            cells = [(i, j) for i, j in product(some_rows, sample.columns) if j**2 <= budget][
                -1:
            ] or cells[:1]
    for i, j in cells:
        yield Call("entry", sample, (i, j), 1, partial(_entry, promise, sample, i, j))
    for i in some_rows if small or size**row_order <= budget else ():
        yield Call("row", sample, (i,), size, partial(row_of, module, sample, i))
    for j in some_columns if small or size**column_order <= budget else ():
        yield Call("column", sample, (j,), rows, partial(_column, promise, sample, j))
    if small or whole <= budget:
        yield Call("matrix", sample, (), rows * size, partial(_matrix, promise, sample))
        first, *others = vectors = _probes(promise, sample)
        yield Call("convert", sample, (first,), rows, partial(outputs_of, promise, sample, [first]))
        batch = partial(outputs_of, promise, sample, others)
        yield Call("convert_batch", sample, (tuple(others),), rows * (len(vectors) - 1), batch)


def _entry(promise: Promise, sample: Sample, i: int, j: int) -> Iterator[Expected]:
    value = sample.columns[j][i]
    yield Expected(0, value, promise.entry_bound(value, sample.scale(j)))


def _column(promise: Promise, sample: Sample, j: int) -> Iterator[Expected]:
    for i, value in enumerate(sample.columns[j]):
        yield Expected(i, value, promise.entry_bound(value, sample.scale(j)))


def _matrix(promise: Promise, sample: Sample) -> Iterator[Expected]:
    for j in sample.columns:
        for i, value, bound in _column(promise, sample, j):
            yield Expected(i * sample.shape[1] + j, value, bound)


def row_of(module: Module, sample: Sample, i: int) -> Iterator[Expected]:
    promise, walked = module.promise, module.evaluator
    known = {j: column[i] for j, column in sample.columns.items()}
    if not isinstance(promise, OfLargest):
        return (Expected(j, v, promise.entry_bound(v, sample.scale(j))) for j, v in known.items())
    if not sample.complete:  # the bound needs the whole row, and never takes it from the result
        assert isinstance(walked, Walked)
        formula = formula_of(walked.formula.derivation)
        known = dict(enumerate(Exact(formula).line(formula.row, sample.window, i))) | known
    largest = max(map(abs, known.values()))
    return (Expected(j, v, promise.entry_bound(v, largest)) for j, v in known.items())


def outputs_of(promise: Promise, sample: Sample, vectors: list[Vector]) -> Iterator[Expected]:
    pairs = (p for v in vectors for p in sample.outputs(promise, v))
    return (Expected(position, *pair) for position, pair in enumerate(pairs))


def probe_vector(sample: Sample, seed: int) -> Vector:
    """Short binary fractions, small enough that no sum overflows. Zero off the sample."""
    size = sample.shape[1]
    scale = 32 << size.bit_length()
    return [
        Fraction(2 * ((7 * j + 11 * seed + j * j) % 31) - 31, scale) * (j in sample.columns)
        for j in range(size)
    ]


def _probes(promise: Promise, sample: Sample) -> list[Vector]:
    vectors = [probe_vector(sample, seed) for seed in range(3)]
    if not isinstance(promise, Quantised):
        return vectors
    vectors += _extreme_vectors(sample, promise.format)
    return [[promise.format.round(x) * promise.format.epsilon for x in v] for v in vectors]


def _extreme_vectors(sample: Sample, number_format: FixedFormat) -> Iterator[Vector]:
    """Full scale, with the signs that drive one output furthest either way."""
    top = 1 - number_format.epsilon
    columns = [sample.columns[j] for j in range(sample.shape[1])]
    for i, sign in product(spread(range(sample.shape[0]), 32), (1, -1)):
        yield [top if column[i] * sign > 0 else Fraction(-1) for column in columns]


def _is_short(formula: Formula, sample: Sample, i: int, j: int) -> bool:
    point, count = {"n": sample.window.n, "m": sample.window.m, "i": i, "j": j}, 0
    for part in formula.sums:
        for outer in index_points(part.outer, point) if part.when.hold(point) else ():
            count += part.inner.count(outer) if part.inner else 1
            if count > _TERMS_IN_AN_ENTRY:
                return False
    return True
