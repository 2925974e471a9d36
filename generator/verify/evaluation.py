"""The calls that hold the functions which evaluate a series to their promise."""

from collections.abc import Iterator
from fractions import Fraction

from ..accuracy.measuring.probes import Probe
from ..derive.evaluation.series import Series
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, Vector
from ..plan.module import Evaluation, Module
from .checks import Check, Expected
from .samples import Sample

_EXACT_DEGREE, _LONGEST = 12, 65


def checks(module: Module) -> Iterator[Check]:
    """The checks of a module's evaluation. In Python, those at low degrees are also exact."""
    for each in module.added(Evaluation):
        probes = list(each.trial.probes(_format(module)))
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
        yield from (_call(each.series, p, float) for p in each.trial.spots(_format(module), vector))


def _format(module: Module) -> FloatFormat:
    number_format = module.format if module.platform is Platform.MACHINE else DOUBLE
    assert isinstance(number_format, FloatFormat)
    return number_format


def _call(series: Series, probe: Probe, kind: type) -> Check:
    sample = Sample(series.problem, probe.window, {}, dict(probe.values))
    expected = [
        Expected(position, value, bound if kind is float else Fraction(0))
        for position, (value, bound) in enumerate(probe.expected)
    ]
    name, arguments = f"{series.side}_{probe.function}", (probe.vector, *probe.arguments)
    return Check(name, sample, arguments, len(expected), lambda: expected, kind)
