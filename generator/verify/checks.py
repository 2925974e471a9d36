"""The calls that a module is checked with, each with what the reference engine expects of it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import product, starmap
from typing import NamedTuple

from ..accuracy.promises import OfLargest, Promise, Quantised
from ..derive.formula.exact import Exact
from ..derive.formula.walks import Formula, formula_of
from ..languages import Platform
from ..numeric import FixedFormat, Vector
from ..plan.entries import Floating, FromProduct, FromSteps, FromWalks
from ..plan.module import Module
from ..sampling import spread
from ..spec.model import is_in_place
from ..spec.model.functions import OF_ENTRIES
from ..summation.terms.piece import index_points
from .arguments import is_large, refused
from .samples import Sample

_TERMS_IN_AN_ENTRY = 5000
_FEW = 4

Argument = int | Fraction | Vector | tuple[Vector, ...]
"""A tuple is a batch of vectors."""


class Expected(NamedTuple):
    position: int
    value: Fraction
    bound: Fraction


@dataclass(frozen=True)
class Check:
    function: str
    sample: Sample
    arguments: tuple[Argument, ...]
    """The function's own, in the order of C."""
    length: int
    """The number of results, in a flat list."""
    expected: Callable[[], Iterable[Expected]]
    kind: type | None = None
    """The type of the numbers that Python is given and must return, if not that of the entries."""
    in_place: bool = False
    """Whether the array for the result is also the one that holds the last argument."""
    not_finite: dict[str, float] = field(default_factory=dict)
    """The run-time arguments that are NaN or infinite, in place of the sample's values."""

    @property
    def leading(self) -> tuple[int | Fraction | float, ...]:
        """The module's arguments, which come before the function's own."""
        sample = self.sample
        given: dict[str, Fraction | float] = {**sample.values, **self.not_finite}
        return (*sample.window[: len(sample.problem.window_names)], *given.values())

    @property
    def gives_entries(self) -> bool:
        """Whether the results are entries, which may be promised to be correctly rounded."""
        return self.function in OF_ENTRIES

    @property
    def takes_vectors(self) -> bool:
        return bool(self.arguments) and isinstance(self.arguments[0], list | tuple)

    def __str__(self) -> str:
        numbers = (str(a) for a in self.arguments if isinstance(a, int | Fraction))
        where = " in place" if self.in_place else ""
        but = "".join(f", but {name} = {value}" for name, value in self.not_finite.items())
        return f"{self.function}({', '.join(numbers)}){where} at {self.sample}{but}"


class _Checks:
    """Makes the check of each public function on one sample."""

    def __init__(self, module: Module, sample: Sample) -> None:
        self.module, self.promise, self.sample = module, module.promise, sample
        self.rows, self.size = sample.shape

    def entry(self, i: int, j: int) -> Check:
        return Check("entry", self.sample, (i, j), 1, lambda: [self._expected(0, i, j)])

    def row(self, i: int) -> Check:
        return Check(
            "row", self.sample, (i,), self.size, lambda: row_of(self.module, self.sample, i)
        )

    def column(self, j: int) -> Check:
        def expected() -> Iterator[Expected]:
            return (self._expected(i, i, j) for i in range(self.rows))

        return Check("column", self.sample, (j,), self.rows, expected)

    def matrix(self) -> Check:
        def expected() -> Iterator[Expected]:
            cells = product(self.sample.columns, range(self.rows))
            return (self._expected(i * self.size + j, i, j) for j, i in cells)

        return Check("matrix", self.sample, (), self.rows * self.size, expected)

    def convert(self, vector: Vector) -> Check:
        return replace(self.batch([vector], "convert"), arguments=(vector,))

    def batch(self, vectors: list[Vector], function: str = "convert_batch") -> Check:
        expected = partial(outputs_of, self.promise, self.sample, vectors)
        return Check(function, self.sample, (tuple(vectors),), self.rows * len(vectors), expected)

    def _expected(self, position: int, i: int, j: int) -> Expected:
        value = self.sample.columns[j][i]
        return Expected(position, value, self.promise.entry_bound(value, self.sample.scale(j)))


def checks(module: Module, samples: Sequence[Sample], budget: int) -> list[Check]:
    """The checks of the functions that use the matrix, as far as the module has them.

    Calls past about `budget` steps are left out, but every sample keeps an entry.
    """
    chosen = _of_product if isinstance(module.entries, FromProduct) else _of_matrix
    found: list[Check] = []
    for sample in samples if module.uses_matrix else ():
        make = _Checks(module, sample)
        own = list(chosen(make, budget))
        if any(call.function in ("convert_batch", "matrix") for call in own):
            own += _of_other_products(make)
        found += (call for call in own if module.has(call.function))
    return found


def _of_other_products(make: _Checks) -> Iterator[Check]:
    """`apply` and `convert_array`, and products in place of the entries that no function gives."""
    module, sample, vectors = make.module, make.sample, _probes(make.promise, make.sample)
    if not module.has("column", "matrix"):  # in a product, a large entry can hide a small one
        size = sample.shape[1]
        for j in spread(sorted(sample.columns), size if sample.small else 3):
            vectors.append([Fraction(-1 if k == j else 0) for k in range(size)])  # 1 is no q15
            yield make.convert(vectors[-1])
        if not module.has("convert"):
            yield make.batch(vectors)
    yield make.batch(vectors, "apply")
    if module.has("convert_array"):
        expected = partial(outputs_of, module.promise.of_arrays, sample, vectors)
        yield replace(make.batch(vectors, "convert_array"), expected=expected)


def for_each_vector(module: Module, calls: Sequence[Check]) -> list[Check]:
    """The checks of `convert_array` again, for its way with a float argument for each vector."""
    if not isinstance(module.entries, FromProduct) or (promise := module.entries.in_floats) is None:
        return []
    found = []
    for call in calls:
        sample, (vectors,) = call.sample, call.arguments
        if isinstance(vectors, tuple) and all(float(v) == v for v in sample.values.values()):
            found.append(
                replace(call, expected=partial(outputs_of, promise, sample, list(vectors)))
            )
    return found


def in_place(module: Module, planned: Sequence[Check]) -> Iterator[Check]:
    """Some of the products again, where the output may be the input."""
    if is_in_place(module.problem):
        for function in ("convert", "convert_batch", "apply"):
            found = [call for call in planned if call.function == function]
            yield from (replace(call, in_place=True) for call in spread(found, _FEW))


def refusals(module: Module) -> list[Check]:
    """Calls that must fail and write nothing. Each sample has another function in turn."""
    cases: list[tuple[Sample, dict[str, float]]] = [(sample, {}) for sample in refused(module)]
    good = Sample(module.problem, module.problem.largest, {}, dict(module.example))
    for name, value in product(good.values, (math.nan, math.inf, -math.inf)):
        cases.append((good, {name: value}))
    found: list[Check] = []
    for sample, not_finite in cases:
        make, ones = _Checks(module, sample), [Fraction(1)] * sample.shape[1]
        batches = (make.batch([ones], name) for name in ("convert_batch", "convert_array", "apply"))
        every = make.convert(ones), make.column(0), *batches, make.entry(0, 0), make.row(0)
        own = [call for call in (*every, make.matrix()) if module.has(call.function)]
        if own := own or list(_at_a_point(module, sample)):
            found.append(replace(own[len(found) % len(own)], not_finite=not_finite))
    return found


def _at_a_point(module: Module, sample: Sample) -> Iterator[Check]:
    """A call of each function that evaluates a series, with no result to expect."""
    for each in module.evaluations:
        series, zero = each.series, Fraction()
        ones, is_curve = [Fraction(1)] * series.size, "derivatives" in series.functions
        for name in each.bounds:
            last: tuple[Argument, ...] = (1,) if name == "derivatives" else ()
            own = (ones, zero, *last) if is_curve else (ones, zero, zero)
            if module.has(function := f"{series.side}_{name}"):
                yield Check(function, sample, own, 2, list)
            if module.has(f"{function}s"):
                points: tuple[Argument, ...] = ([zero],), *([] if is_curve else [[zero]])
                yield Check(f"{function}s", sample, (ones, *points), 2, list)


def _of_product(make: _Checks, budget: int) -> Iterator[Check]:
    """The checks of a product of maps. Only the first sample need try every function."""
    module, sample = make.module, make.sample
    (rows, size), first = sample.shape, sample.is_first or not module.has("convert")
    vector, *others = _probes(module.promise, sample)
    slow = module.platform is Platform.EXACT and is_large(module.problem, sample.window)
    if slow and not sample.is_first:
        return
    yield make.convert(vector)
    if slow and sample.window != module.problem.largest:
        return
    if size**3 <= (budget if first else budget // 20):
        yield make.matrix()
    yield from map(make.column, spread(sorted(sample.columns), 3)[0 if first else 1 :])
    if first:
        yield from map(make.entry, (0, rows - 1, rows // 2), sorted(sample.columns)[::-1])
        yield from map(make.row, spread(range(rows), 2) if size**3 <= budget else ())
        yield make.batch(others)


def _of_matrix(make: _Checks, budget: int) -> Iterator[Check]:
    sample, entries = make.sample, make.module.entries
    (rows, size), small, (row_order, column_order) = sample.shape, sample.small, entries.orders
    some_rows = spread(range(rows), rows if small else 4)
    some_columns = spread(sorted(sample.columns), size if small else 6)
    cells, whole = list(product(some_rows, some_columns)), size ** (min(entries.orders) + 1)
    if isinstance(entries, FromWalks) and not small:
        if isinstance(entries.arithmetic, Floating) and size**column_order > budget:
            cells = [(i, j) for i, j in cells if j == some_columns[-1]]  # each costs a column
        cells = [c for c in cells if _is_short(entries.formula, sample, *c)] or cells[-1:]
    if isinstance(entries, FromSteps):  # any call may step through the whole matrix
        whole = size**2
        if rows > _FEW:
            cells, some_rows, some_columns = spread(cells, 3), some_rows[1:2], some_columns[-1:]
        if whole > budget:
            early = [(i, j) for i, j in product(some_rows, sample.columns) if j**2 <= budget]
            cells = early[-1:] or cells[:1]
    yield from starmap(make.entry, cells)
    yield from map(make.row, some_rows if small or size**row_order <= budget else ())
    yield from map(make.column, some_columns if small or size**column_order <= budget else ())
    if small or whole <= budget:
        first, *others = _probes(make.promise, sample)
        yield from (make.matrix(), make.convert(first), make.batch(others))


def row_of(module: Module, sample: Sample, i: int) -> Iterator[Expected]:
    promise, entries = module.promise, module.entries
    known = {j: column[i] for j, column in sample.columns.items()}
    if not isinstance(promise, OfLargest):
        return (Expected(j, v, promise.entry_bound(v, sample.scale(j))) for j, v in known.items())
    if not sample.complete:  # the bound needs the whole row, and never takes it from the result
        assert isinstance(entries, FromWalks)
        formula = formula_of(entries.formula.derivation)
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
        Fraction(2 * ((7 * j + 11 * seed + j * j) % 31) - 31, scale)
        if j in sample.columns
        else Fraction(0)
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
        if part.when.hold(point):
            for outer in index_points(part.outer, point):
                count += part.inner.count(outer) if part.inner else 1
                if count > _TERMS_IN_AN_ENTRY:
                    return False
    return True
