"""The code of a plan's candidates, run in a C type's floating point."""

from collections.abc import Callable

from ..code.simulate import simulated
from ..derive.lines import Line
from ..numeric import FloatFormat
from ..plan.evaluators import Walked
from ..plan.planner import Simulators
from ..spec.model import Window
from . import evaluation
from .moving import simulate_moved
from .walk import Walker


def _line(
    walked: Walked, line: Line, number_format: FloatFormat
) -> Callable[[Window, int], list[float]]:
    """The very code that would be printed for a line, run in the type's floating point."""
    function = Walker(walked).line(line)
    run, names = simulated(function, number_format), [p.name for p in function.parameters[:-1]]
    return lambda window, position: run(*(getattr(window, name) for name in names), position)


SIMULATORS = Simulators(_line, simulate_moved, evaluation.simulate)
