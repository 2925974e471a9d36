"""Values from the reference engine that a C module carries, to test itself on the device."""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from ..accuracy.promises import Quantised, Ulps
from ..derive.formula.walks import Formula
from ..numeric import FloatFormat, Vector
from ..plan.entries import FromSteps, FromTable, FromWalks
from ..plan.module import Module
from ..sampling import spread
from ..spec.model.functions import OF_ENTRIES, OF_VECTORS
from . import evaluation
from .arguments import refused
from .checks import Check, checks, probe_vector, row_of
from .fits import FitCase, FitTrial
from .samples import Sample, completed

Number = Fraction | int
MATRIX_ENTRIES = 512
"""Past this size the result of `matrix` is too large for the stack."""
_LONGEST = 9
"""Vectors this long are short enough for any stack, and reach most recurrences."""
_SINGLE_CALL_BUDGET, _READER_BUDGET = 5000, 300_000


@dataclass(frozen=True)
class ProductCase:
    """M @ input for one set of arguments. Every way to the matrix must lead to it."""

    arguments: tuple[Number, ...]
    shape: tuple[int, int]
    outputs: list[tuple[Number, Number]]
    """Each value and its slack. In fixed point they count in the units of a sum of products."""
    checksum: int | None = None
    """A checksum of the entries' bits, row by row, if they are stored."""


@dataclass(frozen=True)
class SingleCall:
    """A call by itself. An argument that is None stands for the test's input.

    A function for many points is given its one point many times.
    """

    function: str
    arguments: tuple[Number | None, ...]
    length: int
    results: list[tuple[int, Number, Number]]
    """Positions, each with its value and its slack."""


@dataclass(frozen=True)
class SelfTest:
    input: list[Number] | Vector
    """A shorter vector is the beginning of this."""
    products: list[ProductCase]
    readers: tuple[str, ...]
    """Those of `entry`, `row`, `column` and `matrix` that are quick enough for all entries."""
    single_calls: list[SingleCall]
    refused: Sequence[tuple[Number, ...]] = ()
    """Values of the module's arguments that are bad ones."""
    fit: FitCase | None = None


def self_test(module: Module, samples: list[Sample]) -> SelfTest:
    chosen = _chosen(module, completed(module, samples))
    longest = max(chosen, key=lambda sample: sample.shape[1])
    vector, (rows, size) = evaluation.extended(module, probe_vector(longest, 0)), longest.shape
    given: list[Number] = list(vector)
    if isinstance(promise := module.promise, Quantised):
        vector = [x * 2 ** size.bit_length() for x in vector]
        given = list(map(promise.format.round, vector))
    tested = chosen if module.uses_matrix else []
    products = [_product(module, sample, vector[: sample.shape[1]]) for sample in tested]
    single_calls = list(_single_calls(module, samples, vector))
    bad = [sample.leading_arguments for sample in spread(refused(module), 6)]
    fit = FitTrial(module).for_self_test() if module.fitting else None
    return SelfTest(given, products, _readers(module, rows, size), single_calls, bad, fit)


def _readers(module: Module, rows: int, size: int) -> tuple[str, ...]:
    """The functions through which the test reads every entry: the quick ones, if any will do."""
    row, column = module.entries.orders
    costs = {"entry": max(row, column) + 1 if row else 0, "row": row, "column": column}
    quick = [name for name, order in costs.items() if size ** (order + 1) <= _READER_BUDGET]
    if module.problem.runtime or rows * size <= MATRIX_ENTRIES:
        quick.append("matrix")
    if module.has(*quick, *OF_VECTORS):
        return tuple(filter(module.has, quick))
    return tuple(filter(module.has, OF_ENTRIES))


def _chosen(module: Module, samples: list[Sample]) -> list[Sample]:
    """The samples to test: a fair size for each parity of n and m, and enough to reach all code."""
    entries, problem = module.entries, module.problem
    if not problem.runtime:
        return spread(samples, 5)
    whole = [sample for sample in samples if sample.complete and sample.small]
    whole.sort(key=lambda s: (s.shape[1] > _LONGEST, -s.shape[1], s.window.m))
    parities = {(s.window.n % 2, s.window.m % 2, s.window.m > 1): s for s in whole[::-1]}
    chosen = [*parities.values(), min(whole, key=lambda sample: sample.shape)]
    if problem.arguments:
        chosen += spread([sample for sample in whole if sample.window == problem.largest], 4)
    if isinstance(entries, FromWalks):
        formula = entries.formula
        wanted = {*map(id, formula.all_steps), *map(id, formula.sums)}
        for sample in [*chosen, *whole]:
            if wanted and (reached := wanted.intersection(_reached(formula, sample))):
                wanted -= reached
                chosen.append(sample)
    elif isinstance(entries, FromTable):
        chosen += (sample for sample in samples if sample.window in entries.table.blocks)
    return sorted(
        {s.leading_arguments: s for s in chosen}.values(),
        key=lambda sample: sample.leading_arguments,
    )


def _reached(formula: Formula, sample: Sample) -> Iterator[int]:
    """The identities of the steps and sums that the window's entries use."""
    window, last = sample.window, sample.shape[1] - 1
    for walk in formula.walks:
        for sweep, at in product(walk.sweeps, range(last + 1)):
            for position in sweep.positions(last):
                point = {"n": window.n, "m": window.m, walk.line.at: at, walk.line.along: position}
                yield from [id(step) for step in sweep.steps if step.applies(point)][:1]
                yield from (id(part) for part in formula.sums if part.when.hold(point))


def _product(module: Module, sample: Sample, vector: Vector) -> ProductCase:
    """The slack also allows for the entries' own errors, since the test multiplies them itself."""
    promise, outputs = module.promise, []
    for i, (value, bound) in enumerate(sample.outputs(promise, vector)):
        if not isinstance(promise, Ulps | Quantised):
            bound += sum(slack * abs(vector[j]) for j, _, slack in row_of(module, sample, i))
        outputs.append(_stored(module, value, bound))
    return ProductCase(sample.leading_arguments, sample.shape, outputs, _checksum(module, sample))


def _checksum(module: Module, sample: Sample) -> int | None:
    """The checksum of a stored matrix's bits, as templates/c/self_test.c.j2 forms it."""
    is_read = isinstance(module.entries, FromTable) and module.has("entry")
    if not is_read or not isinstance(module.format, FloatFormat):
        return None
    total, layout = 0, "<f" if module.format.bits == 32 else "<d"
    for i, j in product(*map(range, sample.shape)):
        bits = struct.pack(layout, module.format.round(sample.columns[j][i]))
        for (part,) in struct.iter_unpack("<H", bits):
            total = (total ^ part) * 16777619 % 2**32
            total ^= total >> 15
    return total


def _stored(module: Module, value: Fraction, bound: Fraction) -> tuple[Number, Number]:
    """The value is itself rounded, which takes more slack."""
    if isinstance(promise := module.promise, Quantised):
        unit = promise.unit * promise.format.epsilon
        return round(value / unit), bound // unit + 1
    assert isinstance(module.format, FloatFormat)
    return with_slack(module.format, value, bound)


def with_slack(
    number_format: FloatFormat, value: Fraction, bound: Fraction
) -> tuple[Fraction, Fraction]:
    """A value, and how far a result may be from its literal."""
    slack = bound + number_format.ulp(value) if value else bound
    if not slack or not number_format.is_normal(slack):
        return value, slack
    step = number_format.ulp(slack) / number_format.epsilon / 4  # two digits make a short literal
    return value, Fraction(f"{float(slack + step):.1e}")


def _single_calls(module: Module, samples: list[Sample], vector: Vector) -> Iterator[SingleCall]:
    """Long numbers arise only at a high degree, where single results must do."""
    if isinstance(module.entries, FromWalks | FromSteps):
        top = [s for s in samples if s.window.n == samples[-1].window.n]
        if not top[0].small:
            for sample in top[:2]:
                found = checks(module, [sample], _SINGLE_CALL_BUDGET)
                for function in ("entry", "row", "column"):
                    own = (check for check in found if check.function == function)
                    calls = [call for check in own if (call := _single_call(module, check))]
                    yield from spread(calls[1:-1] or calls, 2)
    for check in evaluation.spots(module, vector):
        if call := _single_call(module, check, vector):
            names = filter(module.has, (call.function, f"{call.function}s"))
            yield from (replace(call, function=name) for name in names)


def _single_call(module: Module, call: Check, vector: Vector | None = None) -> SingleCall | None:
    """A check as a call in the self-test. None if it shows nothing, or needs another vector."""
    arguments: list[Number | None] = list(call.sample.leading_arguments)
    for argument in call.arguments:
        if not isinstance(argument, int | Fraction) and argument != (vector or [])[: len(argument)]:
            return None
        arguments.append(argument if isinstance(argument, int | Fraction) else None)
    results = [(at, *_stored(module, v, bound)) for at, v, bound in call.expected()]
    if call.gives_entries:  # a correctly rounded entry needs no slack
        rounded = module.promise.rounded
        results = [(at, v, 0 if rounded(Fraction(v)) else slack) for at, v, slack in results if v]
    picked = results[len(results) // 2 :][:1] if call.gives_entries else results
    return SingleCall(call.function, tuple(arguments), call.length, picked) if picked else None
