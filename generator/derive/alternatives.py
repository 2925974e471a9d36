"""Changes to a problem that a message may advise. Later stages try whether they help."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..numeric import short_text
from ..spec.model import IDENTITY, Curves, Problem, TensorSurface, ZernikeSurface

_FEWEST_TERMS = 4
"""A shorter series than this is no remedy."""


class Alternative(NamedTuple):
    advice: str
    problem: Problem


def is_exact(problem: Problem) -> bool:
    """Whether the output is the very polynomial that the input is, and not a fit to it."""
    return not (problem.fit if isinstance(problem, Curves) else problem.drop_higher_terms)


def simpler_bases(problem: Problem, side: str) -> Iterator[Alternative]:
    """The problem without a run-time lowest power, and without the side's map of the variable."""
    if not isinstance(problem, Curves):
        return
    if problem.min_degree is None:
        yield Alternative("a fixed `min_degree`, such as 0", replace(problem, min_degree=0))
    if (basis := getattr(problem, side)).variable != IDENTITY:
        plain = replace(basis, variable=IDENTITY, placement=None)
        yield Alternative(
            "a second conversion without the `domain` or `variable`, to which you pass x mapped",
            replace(problem, source=plain, target=plain, interval=None),
        )


def lower_degrees(problem: Problem) -> Iterator[Alternative]:
    """The problem at ever lower degrees, each about a quarter below the last.

    The degree keeps its parity, as a step or a spline may need.
    """
    if not isinstance(problem, Curves) or problem.target_degree is not None:
        return
    if problem.source.fixed_size or problem.target.fixed_size:
        return
    n, m, step = problem.largest
    key = "max_degree" if problem.runtime else "degree"
    while (n := n - 2 * ((n - m) // 8 + 1)) >= m + step * (_FEWEST_TERMS - 1):
        yield Alternative(f"`{key}: {n}`", replace(problem, degree=n))


def is_placed(problem: Problem) -> bool:
    """Whether the target has a `domain` or `variable` that changes it."""
    return isinstance(problem, Curves) and problem.target.variable != IDENTITY


def on_target_interval(problem: Problem, declared: Problem) -> Alternative | None:
    """Used only where its target was put. It is the `declared` one at values of the arguments."""
    if not isinstance(problem, Curves) or not isinstance(declared, Curves) or problem.interval:
        return None
    moves = declared.target.placement
    if not problem.target.span or not (moves or is_placed(problem)):
        return None
    ends = ", ".join(map(short_text, problem.target.span))
    advice = "`acknowledge: [conditioning]`" if moves else f"`interval: [{ends}]`"
    return Alternative(advice, replace(problem, interval=problem.target.span))


def has_moving_target(problem: Problem) -> bool:
    """Whether each side has an interval or a pupil, and arguments may move them apart."""
    source, target = problem.source, problem.target
    if isinstance(problem, Curves):
        both = problem.source.span and problem.target.span and not problem.interval
        return bool(both and (problem.source.placement or problem.target.placement))
    return all(isinstance(side, ZernikeSurface | TensorSurface) for side in (source, target))


def has_fixed_intervals(problem: Problem) -> bool:
    """Whether no argument moves the target, nor the interval on which the polynomial is used."""
    if not isinstance(problem, Curves) or problem.target.placement:
        return False
    return bool(problem.interval or not problem.source.placement)


def scaled_powers(problem: Problem) -> str | None:
    """The advice for a side without an interval, whose variable is far from 1 in size."""
    if not isinstance(problem, Curves) or not (interval := problem.used_interval):
        return None
    for side, basis in (("source", problem.source), ("target", problem.target)):
        reach = max(abs(basis.variable(end)) for end in interval)
        if not basis.span and not Fraction(1, 2) <= reach <= 2:
            far = short_text(max(map(abs, interval)))
            divisor = f"({far})" if "/" in far else far
            return f"`variable: x/{divisor}` in the {side}, with its coefficients scaled to match"
    return None
