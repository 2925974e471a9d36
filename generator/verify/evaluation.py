"""The calls that hold the functions which evaluate a series to their promise."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import cycle, islice

from ..accuracy.bounds.bound import Bound
from ..derive.evaluation.series import Series, WithDerivatives
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, Vector
from ..plan.module import Evaluation, Module
from .arguments import values_for
from .checks import Check, Expected
from .probes.on_interval import OnInterval
from .probes.on_region import OnRegion
from .probes.probe import Probe, Trial
from .samples import Sample

_EXACT_DEGREE, _LONGEST = 12, 65
MANY_POINTS = 19
"""More than the widest register holds, and no multiple of any register's lanes."""


def checks(module: Module) -> Iterator[Check]:
    """The checks of a module's evaluation. In Python, those at low degrees are also exact."""
    for each in module.evaluations:
        probes = [probe for probe in _trial(module, each).probes() if probe.expected]
        singles = [_call(each.series, probe, float) for probe in probes]
        yield from (call for call in singles if module.has(call.function))
        yield from at_many_points(module, singles)
        if module.platform is Platform.EXACT and not each.series.irrational:
            low = [probe for probe in probes if probe.window.n <= _EXACT_DEGREE]
            yield from (_call(each.series, probe, Fraction) for probe in low or probes[:1])


def at_many_points(module: Module, singles: Iterable[Check]) -> Iterator[Check]:
    """The same checks by the functions that take many points, as far as the module has those.

    The points of one series come round again until they fill the widest register, and some more.
    """
    series: dict[tuple[object, ...], list[Check]] = defaultdict(list)
    for call in singles:
        if module.has(f"{call.function}s") and isinstance(vector := call.arguments[0], list):
            series[call.function, call.leading, *vector].append(call)
    for calls in series.values():
        yield _at_once(list(islice(cycle(calls), max(len(calls), MANY_POINTS))))


def _at_once(calls: list[Check]) -> Check:
    """Its results are all the values, or else all dp/dx and then all dp/dy."""
    first, count = calls[0], len(calls)
    x, *y = (list(axis) for axis in zip(*map(_point, calls), strict=True))
    expected = [
        result._replace(position=result.position * count + at)
        for at, call in enumerate(calls)
        for result in call.expected()
    ]
    arguments = first.arguments[0], tuple([value] for value in x), *y
    name = f"{first.function}s"
    return Check(name, first.sample, arguments, first.length * count, lambda: expected, float)


def _point(call: Check) -> Vector:
    return [value for value in call.arguments[1:] if isinstance(value, Fraction)]


def extended(module: Module, vector: Vector) -> Vector:
    """The self-test's input, long enough to be either side's coefficients."""
    size = max((each.series.size for each in module.evaluations), default=0)
    size = min(size, _LONGEST) if module.problem.runtime else size
    return vector + [Fraction(2 * (5 * k % 31) - 31, 1024) for k in range(len(vector), size)]


def spots(module: Module, vector: Vector) -> Iterator[Check]:
    for each in module.evaluations:
        probes = _trial(module, each).spots(vector)
        yield from (_call(each.series, probe, float) for probe in probes if probe.expected)


def _trial(module: Module, evaluation: Evaluation) -> Trial:
    number_format = module.format if module.platform is Platform.MACHINE else DOUBLE
    assert isinstance(number_format, FloatFormat)
    values = (
        values_for(module.survey, Bound.of_all(evaluation.bounds.values()))
        if module.survey
        else [{}]
    )
    if isinstance(series := evaluation.series, WithDerivatives):
        return OnInterval(evaluation, number_format, values, series)
    return OnRegion(evaluation, number_format, values, series)


def _call(series: Series, probe: Probe, kind: type) -> Check:
    sample = Sample(series.problem, series.module_window(probe.window), {}, dict(probe.values))
    expected = [
        Expected(position, value, bound if kind is float else Fraction(0))
        for position, (value, bound) in enumerate(probe.expected)
    ]
    name, arguments = f"{series.side}_{probe.function}", (probe.vector, *probe.arguments)
    return Check(name, sample, arguments, len(expected), lambda: expected, kind)
