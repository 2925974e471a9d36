"""The line with the worst error: among all where they are few enough, else by a search."""

import heapq
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...spec.model import Curves, Window

Site = tuple[Window, int]
"""A row or a column of a window's matrix, by its position."""

_EVERY_LINE_UP_TO = 250_000
_SCATTERED = 150_000
_CLIMBED = 100_000
_FEWEST_LINES = 12
_EDGE = 3


class Search:
    """Budgets count the steps that the lines take, so that the outcome is reproducible."""

    def __init__(self, curves: Curves, order: int) -> None:
        self.curves, self.order, self.degrees = curves, order, curves.degrees
        total = 0
        for window in curves.windows():
            if (total := total + window.size * self._cost(window)) > _EVERY_LINE_UP_TO:
                break
        self.exhaustive = total <= _EVERY_LINE_UP_TO

    def worst(self, error: Callable[[Site], float], enough: float) -> float:
        """Stops at the first error above `enough`."""
        seen: dict[Site, float] = {}
        for line in self._all() if self.exhaustive else self._searched(seen):
            seen[line] = error(line)
            if seen[line] > enough:
                return seen[line]
        return max(seen.values())

    def _cost(self, window: Window) -> int:
        return int(window.size**self.order)

    def _all(self) -> Iterator[Site]:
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


@dataclass(frozen=True)
class Measured:
    error: float
    """The worst, relative to the largest entry of its line."""
    exhaustive: bool
    """Whether every line in the declared range was simulated."""

    @property
    def margin(self) -> int:
        """Fused multiply-add rounds otherwise than the simulation; a search may miss the worst."""
        return 2 if self.exhaustive else 4
