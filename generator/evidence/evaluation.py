"""The calls that hold the functions which evaluate a series to their promise."""

from collections.abc import Iterator
from fractions import Fraction

from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, Vector
from ..plan.module import Module
from ..plan.probes import Probe
from ..plan.series import Evaluation
from .calls import Call, Expected
from .samples import Sample

_EXACT_DEGREE, _LONGEST = 12, 65


def calls(module: Module) -> Iterator[Call]:
    """In Python, those at low degrees are also made with exact numbers."""
    for evaluation in (evaluated.evaluation for evaluated in module.evaluations):
        probes = list(evaluation.probes(_format(module)))
        yield from (_call(evaluation, probe, float) for probe in probes)
        if module.platform is Platform.EXACT and not evaluation.irrational:
            low = [probe for probe in probes if probe.window.n <= _EXACT_DEGREE]
            yield from (_call(evaluation, probe, Fraction) for probe in low or probes[:1])


def extended(module: Module, vector: Vector) -> Vector:
    """The self-test's input, long enough to be either side's coefficients."""
    size = max((evaluated.evaluation.size for evaluated in module.evaluations), default=0)
    size = min(size, _LONGEST) if module.problem.runtime else size
    return vector + [Fraction(2 * (5 * k % 31) - 31, 1024) for k in range(len(vector), size)]


def spots(module: Module, vector: Vector) -> Iterator[Call]:
    for evaluation in (evaluated.evaluation for evaluated in module.evaluations):
        yield from (_call(evaluation, p, float) for p in evaluation.spots(_format(module), vector))


def _format(module: Module) -> FloatFormat:
    number_format = module.format if module.platform is Platform.MACHINE else DOUBLE
    assert isinstance(number_format, FloatFormat)
    return number_format


def _call(evaluation: Evaluation, probe: Probe, kind: type) -> Call:
    sample = Sample(evaluation.problem, probe.window, {}, dict(probe.reals))
    expected = [
        Expected(position, value, bound * (kind is float))
        for position, (value, bound) in enumerate(probe.expected)
    ]
    name, arguments = f"{evaluation.side}_{probe.function}", (probe.vector, *probe.arguments)
    return Call(name, sample, arguments, len(expected), lambda: expected, kind)
