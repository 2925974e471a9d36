"""The very code that a strategy's offer would get, run in a C type's floating point."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ..accuracy.measuring.probes import Probe
from ..accuracy.measuring.survey import Multiplication
from ..code.nodes import Block, Function, Return, Var
from ..code.simulate import simulated
from ..derive.evaluation.series import Series
from ..derive.lines import Line
from ..derive.maps.linear_map import Product
from ..numeric import FloatFormat
from ..plan.entries import FromWalks
from ..plan.strategy import Simulators
from ..spec.model import Problem, Window
from ..spec.model.arguments import Values
from .entries.walks import WalkCode
from .evaluation.routines import evaluation_routines
from .frame import LENGTH, Frame, M, N
from .numbers import Numbers
from .products.factors import multiply


def _runner(
    frame: Frame, number_format: FloatFormat, own: Sequence[Var], body: Block, result: Var | None
) -> Callable[..., list[float]]:
    """A Python function that runs the body, given the arguments' values, a window and `own`."""
    whole = Function("whole", "", (N, M, LENGTH, *frame.arguments, *own), body, result)
    run = simulated(whole, number_format)

    def at(values: Values, window: Window, *others: object) -> list[float]:
        given = (float(values[argument.name]) for argument in frame.arguments)
        found = run(window.n, window.m, window.size, *given, *others)
        return found if isinstance(found, list) else [found]

    return at


def _line(
    walked: FromWalks, line: Line, number_format: FloatFormat
) -> Callable[[Window, int], list[float]]:
    frame = Frame(walked.formula.curves)
    function = WalkCode(walked, frame).line(line)
    own, body = function.parameters[-1:], (Return(function()),)
    return partial(_runner(frame, number_format, own, body, function.result), {})


def _product(problem: Problem, product: Product, number_format: FloatFormat) -> Multiplication:
    frame = Frame(problem)
    setup, function = multiply(frame, product, number_format)
    return _runner(frame, number_format, (frame.input,), (*setup, Return(function())), frame.output)


def _series(series: Series, number_format: FloatFormat) -> Callable[[Probe], Sequence[float]]:
    frame = Frame(series.problem)
    runners = {
        each.name: _runner(frame, number_format, each.parameters, each.body, each.result)
        for each in evaluation_routines(frame, Numbers(series.problem, number_format), series)
    }

    def run(probe: Probe) -> list[float]:
        own = (float(a) if isinstance(a, Fraction) else a for a in probe.arguments)
        runner = runners[f"{series.side}_{probe.function}"]
        return runner(probe.values, probe.window, list(map(float, probe.vector)), *own)

    return run


SIMULATORS = Simulators(_line, _product, _series)
