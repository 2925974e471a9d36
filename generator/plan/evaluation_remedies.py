"""What a user may change in a conversion whose series cannot be evaluated within its bound."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..numeric import DOUBLE, FloatFormat
from ..spec.model import IDENTITY, Curves, Problem

_FEWEST_TERMS = 4
"""A shorter series than this is no remedy."""


class Request(NamedTuple):
    """To evaluate the series of one side, in one type."""

    problem: Problem
    side: str
    format: FloatFormat


def remedies(request: Request, can_be_met: Callable[[Request], bool]) -> str:
    """The changes that were tried and do help, as a sentence."""
    found = [text for text, changed in _changes(request) if can_be_met(changed)]
    lower = (text for text, changed in _lower_degrees(request) if can_be_met(changed))
    if text := next(lower, None):
        found.append(text)
    if not found:
        return "Remove `evaluate`; the conversion does not need it"
    return f"It can be with {'; or with '.join(found)}"


def _changes(request: Request) -> Iterator[tuple[str, Request]]:
    problem, side, number_format = request
    if number_format != DOUBLE:
        yield "`type: double`", request._replace(format=DOUBLE)
    is_fitted = problem.fit if isinstance(problem, Curves) else problem.drop_higher_terms
    if not is_fitted:  # both sides are then the same polynomial
        other = "target" if side == "source" else "source"
        yield f"`evaluate: {other}`", request._replace(side=other)
    if not isinstance(problem, Curves):
        return
    if problem.min_degree is None:
        fixed = replace(problem, min_degree=0)
        yield "a fixed `min_degree`, such as 0", request._replace(problem=fixed)
    if (basis := getattr(problem, side)).variable != IDENTITY:
        plain = replace(basis, variable=IDENTITY, placement=None)
        text = "a second conversion without the `domain` or `variable`, to which you pass x mapped"
        alone = replace(problem, source=plain, target=plain, interval=None)
        yield text, request._replace(problem=alone)


def _lower_degrees(request: Request) -> Iterator[tuple[str, Request]]:
    """Each about a quarter below the last. Parity is kept, as a step or a spline may need."""
    problem = request.problem
    if not isinstance(problem, Curves) or problem.target_degree is not None:
        return
    if problem.source.fixed_size or problem.target.fixed_size:
        return
    n, m, step = problem.largest
    key = "max_degree" if problem.runtime else "degree"
    while (n := n - 2 * ((n - m) // 8 + 1)) >= m + step * (_FEWEST_TERMS - 1):
        yield f"`{key}: {n}`", request._replace(problem=replace(problem, degree=n))
