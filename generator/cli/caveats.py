"""What the commands say of a conversion that is right, but perhaps not the one that was meant."""

from collections.abc import Iterator

from ..reference.members import Members
from ..spec.irrational import described
from ..spec.model import Basis, Conversion, Curves, Problem, Window
from ..text import counted
from .terminal import note


def caveats(problem: Problem, degree_from_file: bool) -> Iterator[str]:
    if not isinstance(problem, Curves):
        return
    window = problem.largest
    if degree_from_file and (knots := problem.source.knots):
        points = counted(problem.shape(window)[1], "control point")
        yield f"took the degree to be {window.n}, since there are {len(knots)} knots and {points}"
    elif degree_from_file and any(strand.family.triangle for strand in problem.source.strands):
        yield (
            f"took the {window.size} numbers as one uniform segment of degree {window.n}, and not "
            "as a whole spline; if they are one, give the source its `knots`"
        )
    lowest = window.m % window.step
    zeros = counted((window.m - lowest) // window.step, "zero")
    if _is_truncated(problem.source, window):
        yield (
            f"the source's members lack their powers below {window.m}; if the input is the "
            f"family's own series, add {zeros} for its lowest terms and give --min-degree {lowest}"
        )
    if _is_truncated(problem.target, problem.target_window(window)):
        yield (
            f"the target's members lack their powers below {window.m}, so the result is not the "
            f"family's own series; for that, take the source to monomial, add {zeros} for the "
            f"lowest powers, and convert that with --min-degree {lowest}"
        )


def note_irrationals(conversion: Conversion) -> None:
    if conversion.irrationals:
        note(f"note: {described(conversion.irrationals)}")


def _is_truncated(basis: Basis, window: Window) -> bool:
    """Whether `min_degree` cuts powers from members that are otherwise the family's own."""
    if window.m < window.step or any(s.is_truncated or s.family.two_indices for s in basis.strands):
        return False
    if basis.is_listed or basis.superpose:
        return False
    members, whole = Members(basis), window._replace(m=window.m % window.step)
    left_out = whole.size - window.size
    highest = range(window.size)[-2:]  # one of each parity
    return any(members.member(window, k) != members.member(whole, k + left_out) for k in highest)
