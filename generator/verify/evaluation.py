"""The calls that hold the functions which evaluate a series to their promise."""

from collections.abc import Iterator
from fractions import Fraction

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


def checks(module: Module) -> Iterator[Check]:
    """The checks of a module's evaluation. In Python, those at low degrees are also exact."""
    for each in module.added(Evaluation):
        probes = [probe for probe in _trial(module, each).probes() if probe.expected]
        yield from (_call(each.series, probe, float) for probe in probes)
        if module.platform is Platform.EXACT and not each.series.irrational:
            low = [probe for probe in probes if probe.window.n <= _EXACT_DEGREE]
            yield from (_call(each.series, probe, Fraction) for probe in low or probes[:1])


def extended(module: Module, vector: Vector) -> Vector:
    """The self-test's input, long enough to be either side's coefficients."""
    size = max((each.series.size for each in module.added(Evaluation)), default=0)
    size = min(size, _LONGEST) if module.problem.runtime else size
    return vector + [Fraction(2 * (5 * k % 31) - 31, 1024) for k in range(len(vector), size)]


def spots(module: Module, vector: Vector) -> Iterator[Check]:
    for each in module.added(Evaluation):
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
    sample = Sample(series.problem, probe.window, {}, dict(probe.values))
    expected = [
        Expected(position, value, bound if kind is float else Fraction(0))
        for position, (value, bound) in enumerate(probe.expected)
    ]
    name, arguments = f"{series.side}_{probe.function}", (probe.vector, *probe.arguments)
    return Check(name, sample, arguments, len(expected), lambda: expected, kind)
