"""The very code that an offer would get, run on a tape so that its roundings can be bounded."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from ..accuracy.bounds.lines import TracedLine
from ..accuracy.bounds.products import TracedProduct
from ..accuracy.bounds.series import TracedSeries
from ..accuracy.bounds.tape import Number, Tape, Traced
from ..code.interpret import Interpreted
from ..code.nodes import Block, Function, Return, Var
from ..derive.arguments.guards import Guard
from ..derive.evaluation.series import Series
from ..derive.lines import Line
from ..languages import Platform
from ..numeric import FloatFormat
from ..plan.entries import FromWalks
from ..plan.kernels import ByFactors
from ..plan.strategy import Tracers
from ..spec.model import Problem, Window
from .entries.walks import WalkCode
from .evaluation.routines import series_routines
from .footprint import footprint
from .frame import LENGTH, Frame, M, N
from .interface.arguments import guarded
from .numbers import Generic, Numbers
from .products.factors import multiply


def _supplied(tape: Tape) -> dict[str, Callable[..., Number]]:
    """The functions of <math.h>, and the helpers in templates/python/evaluation.py.j2."""
    return {
        **dict.fromkeys(("sin", "sinf"), tape.sin),
        **dict.fromkeys(("fmod", "fmodf"), tape.fmod),
        "like": lambda _, value: tape.rounded_once(value),
        "minus": tape.minus_exact,
        "where": lambda condition, then, otherwise: then if condition else otherwise,
    }


def _traced(
    frame: Frame, own: Sequence[Var], body: Block, result: Var | None
) -> Callable[..., Sequence[Number]]:
    """A function that runs the body, given a tape, a window, the arguments and `own`."""
    whole = Interpreted(Function("whole", "", (N, M, LENGTH, *frame.arguments, *own), body, result))
    on = cache(lambda tape: whole.on(tape, _supplied(tape)))

    def run(tape: Tape, window: Window, arguments: list[Traced], *others: Any) -> Sequence[Number]:
        found = on(tape)(window.n, window.m, window.size, *arguments, *others)
        return found if isinstance(found, list) else [found]

    return run


def _line(walked: FromWalks, line: Line) -> TracedLine:
    frame = Frame(walked.formula.curves)
    function = WalkCode(walked, frame).line(line)
    return _traced(frame, function.parameters[-1:], (Return(function()),), function.result)


def _product(
    problem: Problem, kernel: ByFactors, guards: list[Guard], number_format: FloatFormat
) -> TracedProduct:
    frame = Frame(problem)
    setup, function = multiply(frame, kernel, number_format)
    body = (*guarded(frame, guards, number_format), *setup, Return(function()))
    return _traced(frame, (frame.input,), body, frame.output)


def _series(
    series: Series, guards: list[Guard], number_format: FloatFormat, platform: Platform
) -> TracedSeries:
    frame, in_python = Frame(series.problem), platform is Platform.EXACT
    numbers = Generic(series.problem) if in_python else Numbers(series.problem, number_format)
    checks = tuple(guarded(frame, guards, number_format))
    functions = {
        each.name: partial(_traced, frame, each.parameters, (*checks, *each.body), each.result)
        for each in series_routines(frame, numbers, series)
    }
    traced = cache(lambda name: functions[f"{series.side}_{name}"]())

    def run(
        tape: Tape, name: str, window: Window, arguments: list[Traced], own: list[Any]
    ) -> Sequence[Number]:
        coefficients, *others = own
        if in_python:  # they may be given as fractions
            coefficients = list(map(tape.rounded_once, coefficients))
        return traced(name)(tape, series.module_window(window), arguments, coefficients, *others)

    return run


TRACERS = Tracers(_line, _product, _series, footprint)
