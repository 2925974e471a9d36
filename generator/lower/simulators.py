"""The very code that a plan's candidates would get, run in a C type's floating point."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ..code.simulate import simulated
from ..code.tree import Block, Function, Return, Var
from ..derive.algorithm import Algorithm
from ..derive.lines import Line
from ..derive.series import Series
from ..numeric import FloatFormat
from ..plan.evaluators import Walked
from ..plan.measuring import Run
from ..plan.planner import Simulators
from ..plan.probes import Probe
from ..spec.arguments import Values
from ..spec.model import Problem, Window
from . import evaluation
from .chain import multiply
from .frame import LENGTH, Frame, M, N
from .numbers import Numbers
from .walk import Walker


def _runner(
    frame: Frame, number_format: FloatFormat, own: Sequence[Var], body: Block, result: Var | None
) -> Callable[..., list[float]]:
    """It takes the real arguments, a window, and then those of its own."""
    whole = Function("whole", "", (N, M, LENGTH, *frame.reals, *own), body, result)
    run = simulated(whole, number_format)

    def at(values: Values, window: Window, *others: object) -> list[float]:
        reals = (float(values[argument.name]) for argument in frame.reals)
        found = run(window.n, window.m, window.size, *reals, *others)
        return found if isinstance(found, list) else [found]

    return at


def _line(
    walked: Walked, line: Line, number_format: FloatFormat
) -> Callable[[Window, int], list[float]]:
    frame = Frame(walked.formula.curves)
    function = Walker(walked, frame).line(line)
    own, body = function.parameters[-1:], (Return(function()),)
    return partial(_runner(frame, number_format, own, body, function.result), {})


def _product(problem: Problem, algorithm: Algorithm, number_format: FloatFormat) -> Run:
    frame = Frame(problem)
    setup, product = multiply(frame, algorithm, number_format)
    return _runner(frame, number_format, (frame.input,), (*setup, Return(product())), frame.output)


def _series(series: Series, number_format: FloatFormat) -> Callable[[Probe], Sequence[float]]:
    frame = Frame(series.problem)
    runners = {
        each.name: _runner(frame, number_format, each.parameters, each.body, each.result)
        for each in evaluation.routines(frame, Numbers(series.problem, number_format), series)
    }

    def run(probe: Probe) -> list[float]:
        own = (float(a) if isinstance(a, Fraction) else a for a in probe.arguments)
        runner = runners[f"{series.side}_{probe.function}"]
        return runner(probe.reals, probe.window, list(map(float, probe.vector)), *own)

    return run


SIMULATORS = Simulators(_line, _product, _series)
