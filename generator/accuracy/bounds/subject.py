"""The code whose error is to be bounded: its error at points and over boxes, and what those cost.

Work is counted in operations and not in seconds, so that every machine does the same.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy

from ...numeric import FloatFormat
from .adjoints import Outcome, Run, outcome
from .balls import Ball, Enclosed, Floats
from .ridges import Place
from .search import Heights
from .tape import Tape

_STEP_WORK, _POINT_WORK = 6000, 100_000
"""What it costs to record an operation, and to choose a point. An entry of an array costs 1."""
_IN_BALLS = 6
"""How many times more it all costs in balls."""
_HELD_ENTRIES, _LEAST_BATCH = 2 * 10**7, 4

_tape = cache(Tape)
"""Code rounds its constants once for each tape, so all share one."""


@dataclass(eq=False)
class Subject:
    """One function at one degree, in one type."""

    run: Run
    format: FloatFormat
    outputs: int
    columns: int
    relative: Callable[[Outcome, list[Enclosed]], Floats]
    """Given what the code did and the variables, the worst relative error at each point."""
    unit: float = 1.0
    """Errors are given as multiples of this relative error."""
    underflow: bool = True
    """Whether they allow for underflow."""
    scale_runs: int = 0
    """How often `relative` runs the code again for each point, to find the scale."""
    scale_work: int = 0
    """Any other work of `relative` for each point."""
    heights: Heights = field(default_factory=dict, init=False)
    """The errors at the places that were visited."""
    _steps: tuple[int, int] | None = field(default=None, init=False)

    def visit(self, places: Iterable[Place]) -> list[float]:
        """The error at each place. It is infinite where no digit is sure."""
        places = list(places)
        if new := [place for place in dict.fromkeys(places) if place not in self.heights]:
            points = numpy.array(new, float)
            found = self._in_batches(len(new), lambda part: list(points[part].T), False)
            # The values that the first order was taken from are off by about as much again.
            errors = (e / (1 - e) / self.unit if e < 1 / 2 else math.inf for e in found.tolist())
            self.heights.update(zip(new, map(_short, errors), strict=True))
        return [self.heights[place] for place in places]

    def over(self, boxes: Floats) -> Floats:
        """A proved bound on the error in each box. The axes are box, variable and end."""

        def in_balls(part: slice) -> list[Enclosed]:
            return [Ball.between(*ends) for ends in boxes[part].transpose(1, 2, 0)]

        found = self._in_batches(len(boxes), in_balls, True)
        return numpy.where(found < 1, found / self.unit, math.inf)

    def sizes(self, variables: Sequence[Enclosed]) -> Floats:
        """Lower bounds of the results' magnitudes, by output, column and point."""
        tape = _tape(self.format, isinstance(variables[0], Ball))
        shape = self.outputs, self.columns, numpy.size(abs(variables[0]))
        return outcome(self.run, tape, variables, shape, errors=False).sizes

    def _in_batches(
        self, count: int, variables: Callable[[slice], list[Enclosed]], in_balls: bool
    ) -> Floats:
        found: list[float] = []
        while len(found) < count:
            size = min(self.batch(in_balls), count - len(found))
            given = variables(slice(len(found), len(found) + size))
            tape, shape = _tape(self.format, in_balls), (self.outputs, self.columns, size)
            result = outcome(self.run, tape, given, shape, underflow=self.underflow)
            self._steps = max((result.steps, result.wide_steps), self._steps or (1, 0))
            with numpy.errstate(all="ignore"):
                found += numpy.where(result.accepted, self.relative(result, given), 0).tolist()
        return numpy.array(found)

    @property
    def steps(self) -> tuple[int, int]:
        """The steps and wide steps of a run. Before the first, those of a few dense products."""
        return self._steps or (4 * max(self.outputs, self.columns) * self.outputs, 0)

    def batch(self, in_balls: bool = False) -> int:
        """How many points to take at a time, so that their tape fits in memory."""
        held = self.steps[0] * max(self.outputs, self.columns) * (3 if in_balls else 1)
        return max(_HELD_ENTRIES // held, _LEAST_BATCH)

    def work(self, count: int, in_balls: bool = False) -> int:
        """What it costs to take so many points or boxes at once."""
        recording = self.steps[0] * _STEP_WORK * (_IN_BALLS if in_balls else 1)
        return recording + count * self._point_work(in_balls)

    def affordable(self, work: int) -> int:
        """How many points this work pays for."""
        return work // self._point_work(False)

    def _point_work(self, in_balls: bool) -> int:
        (steps, wide_steps), pairs = self.steps, self.outputs * self.columns
        runs = self.scale_runs // 4 if in_balls else self.scale_runs  # boxes share their sides
        work = steps * (4 * self.outputs + (4 + runs) * self.columns) + 3 * wide_steps * pairs
        if in_balls:  # they have no matrix product
            return _IN_BALLS * (work + steps * pairs // 4)
        return work + steps * pairs // 16 + self.scale_work + _POINT_WORK


def _short(value: float) -> float:
    """The value rounded up to 16 bits.

    The last bits of a sine or a matrix product differ between machines, and must decide nothing.
    """
    if value == math.inf:
        return value
    mantissa, exponent = math.frexp(value)
    return math.ldexp(math.ceil(mantissa * 2**16 * (1 + 2**-30)), exponent - 16)
