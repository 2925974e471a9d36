"""The error of a row or a column in floating point, relative to its largest entry.

The worst line is found among all where they are few enough, and else by a search.
"""

import heapq
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy

from ...numeric import FloatFormat
from ...spec.model import Curves, Window
from .adjoints import Outcome
from .balls import Enclosed, Floats
from .bound import Bound, Known
from .proof import proved
from .search import Domain
from .subject import Subject
from .tape import Number, Tape, Traced

Site = tuple[Window, int]
"""A row or a column of a window's matrix, by its position."""

TracedLine = Callable[[Tape, Window, list[Traced], int], Sequence[Number]]
"""Runs the walk along a line on a tape, given a window, no arguments and the line's position."""

_EVERY_LINE_UP_TO = 30_000
_SCATTERED = 20_000
_CLIMBED = 12_000
_FEWEST_LINES = 12
_EDGE = 3


class LineBound:
    """The bound for one way to compute the rows, or the columns."""

    def __init__(self, traced: TracedLine, lines: "AllLines", number_format: FloatFormat) -> None:
        self.traced, self.lines, self.format = traced, lines, number_format
        self._subject = cache(self._new_subject)

    def searched(self, enough: Fraction | float) -> Bound:
        known = Known.EVERY_CASE if self.lines.exhaustive else Known.SEARCHED
        worst = self.lines.worst(lambda site: self._subject(site).visit([()])[0], enough)
        return Bound.to_first_order(worst, known)

    def proved(self, found: Bound, allowed: Fraction) -> Bound:
        if not self.lines.exhaustive:
            return found
        subjects = map(self._subject, self.lines.all())
        return proved(subjects, Domain((), self.format, [()]), found, allowed)

    def _new_subject(self, site: Site) -> Subject:
        window, position = site

        def run(tape: Tape, _: list[Traced]) -> Sequence[Number]:
            return self.traced(tape, window, [], position)

        return Subject(run, self.format, window.size, 1, _relative)


def _relative(found: Outcome, _: list[Enclosed]) -> Floats:
    error = found.errors.max() / found.sizes.max()
    return numpy.where(found.overflows | numpy.isnan(error), numpy.inf, error)


class AllLines:
    """The rows or the columns of all windows.

    Budgets count the steps that the lines take, so that the outcome is reproducible.
    """

    def __init__(self, curves: Curves, order: int) -> None:
        self.curves, self.order, self.degrees = curves, order, curves.degrees
        total = 0
        for window in curves.windows():
            if (total := total + window.size * self._cost(window)) > _EVERY_LINE_UP_TO:
                break
        self.exhaustive = total <= _EVERY_LINE_UP_TO

    def worst(self, error: Callable[[Site], float], enough: Fraction | float) -> float:
        """Stops at the first error above `enough`."""
        seen: dict[Site, float] = {}
        for line in self.all() if self.exhaustive else self._searched(seen):
            seen[line] = error(line)
            if seen[line] > enough:
                return seen[line]
        return max(seen.values())

    def _cost(self, window: Window) -> int:
        return int(window.size**self.order)

    def all(self) -> Iterator[Site]:
        """The edges of large windows come first, so that a bad scheme fails early."""
        lines = [(w, p) for w in self.curves.windows() for p in range(w.size)]
        return iter(sorted(lines, key=lambda at: (_EDGE <= at[1] < at[0].size - _EDGE, -at[0].n)))

    def _searched(self, seen: dict[Site, float]) -> Iterator[Site]:
        """The lines of a search: scattered ones, and then the neighbours of the worst so far."""
        yield from self._within(_SCATTERED, self._scattered(), seen)
        yield from self._within(_CLIMBED, self._climbing(seen), seen)

    def _within(
        self, budget: int, lines: Iterator[Site], seen: dict[Site, float]
    ) -> Iterator[Site]:
        for count, line in enumerate(lines, 1):
            if line not in seen:
                yield line
                budget -= self._cost(line[0])
            if (budget := budget - 1) < 0 and count >= _FEWEST_LINES:
                return

    def _scattered(self) -> Iterator[Site]:
        """Errors gather in the long lines, and most in those near an edge or the middle."""
        largest = self.curves.largest
        yield from ((largest, t * (largest.size - 1) // 4) for t in range(5))
        draw = random.Random(0).random  # the one method whose values Python keeps fixed
        while True:
            n = self.degrees[int(max(draw(), draw(), draw()) * len(self.degrees))]
            windows = self.curves.windows_at(n)
            window = windows[int(min(draw(), draw()) * len(windows))]
            last, depth = window.size - 1, int(min(draw(), draw()) * (_EDGE + 1))
            choices = (depth, last - depth, depth, last - depth, last // 2, int(draw() * last))
            if 0 <= (position := choices[int(draw() * len(choices))]) <= last:
                yield window, position

    def _climbing(self, seen: dict[Site, float]) -> Iterator[Site]:
        queue = sorted((-error, line) for line, error in seen.items())
        while queue:
            for line in self._neighbours(*heapq.heappop(queue)[1]):
                if line not in seen:
                    yield line
                    heapq.heappush(queue, (-seen[line], line))

    def _neighbours(self, window: Window, position: int) -> Iterator[Site]:
        """The lines one or two places away, and those at the same place in nearby windows."""
        moves = (1, -1, 2, -2)
        near = [(window, position + move) for move in moves]
        for move in moves:
            others = [window._replace(n=window.n + move)]
            if self.curves.min_degree is None:
                others += [
                    window._replace(m=window.m + move),
                    Window(window.n + move, window.m + move, window.step),
                ]
            for other in others:
                if other.n in self.degrees and other in self.curves.windows_at(other.n):
                    from_last = 2 * position >= window.size
                    near.append(
                        (other, position + other.size - window.size if from_last else position)
                    )
        return (line for line in near if 0 <= line[1] < line[0].size)
