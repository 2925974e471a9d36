"""Where a module is compared with the reference: all of it at small degrees, a sample above."""

from ..sampling import spread
from ..spec.model import Problem, Window

_SMALL_SPAN = 12
_WHOLE_TABLE = 65
_WHOLE_IRREGULAR = 300


def small_degree(problem: Problem) -> int:
    """The degree up to which every function is compared at every entry of every window."""
    return (problem.min_degree or 0) + _SMALL_SPAN


def windows(problem: Problem) -> list[Window]:
    if not problem.runtime:
        return [problem.largest]
    low = small_degree(problem)
    small = [w for n in problem.degrees if n <= low for w in problem.windows_at(n)]
    degrees = [n for n in problem.degrees if n > low]
    chosen = {*degrees[:2], *(n for n in (31, 32, 65, 201) if n in degrees), *degrees[-1:]}
    if degrees and degrees[-1] <= 256:
        chosen |= set(degrees[-2:])
    return small + [w for n in sorted(chosen) for w in spread(problem.windows_at(n), 4)]


def is_small(problem: Problem, window: Window) -> bool:
    return max(problem.shape(window)) <= _SMALL_SPAN + 1 and window.n <= small_degree(problem)


def columns(problem: Problem, window: Window) -> list[int]:
    """The columns of a window's matrix that are compared with the reference engine."""
    size = problem.shape(window)[1]
    most, count = (_WHOLE_TABLE, 4) if problem.regular else (_WHOLE_IRREGULAR, 16)
    if size <= (_SMALL_SPAN + 1 if problem.runtime else most):
        return list(range(size))
    return sorted({*spread(range(size), count), 1, size - 2})
