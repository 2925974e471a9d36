"""Which of NumPy's polynomial objects have the same members as a basis, and up to which size."""

from dataclasses import dataclass

import sympy
from flint import fmpq_poly

from .. import catalog
from ..numeric import Symbolic, to_fraction
from ..reference.families import FamilyPolynomials, polynomials, substitute
from ..reference.members import Members
from ..spec.evaluate import exactly
from ..spec.model import IDENTITY, Affine, Basis, Curves, Problem, Window
from .arguments.symbols import X, variable_of

_COMPARED = 24
"""Two bases whose members agree up to this degree are taken to be one."""


@dataclass(frozen=True)
class NumpyClass:
    most: int
    """Longer series have other members."""
    argument: Affine
    """The argument of the class's polynomials, as a map of the basis's own variable."""


@dataclass(frozen=True)
class Matches:
    series: dict[str, NumpyClass]
    """The classes with the basis's members, by name."""
    variable: tuple[Symbolic, ...] = ()
    """The slope and offset of the basis's own variable, if arguments stand in it. Else it is x."""


def matches(problem: Problem, side: str) -> Matches:
    if (
        not isinstance(problem, Curves)
        or problem.min_degree
        or problem.step > 1
        or problem.is_spline
    ):
        return Matches({})
    basis: Basis = getattr(problem, side)
    if any(value.names for strand in basis.strands for _, value in strand.parameters):
        return Matches({})
    windows = [Window(n) for n in problem.degrees]
    found = _series_of(
        basis, windows if side == "source" else list(map(problem.target_window, windows))
    )
    if basis.placement is None:
        return Matches(
            {k: NumpyClass(s.most, s.argument.after(basis.variable)) for k, s in found.items()}
        )
    line = variable_of(basis)
    return Matches(found, (sympy.cancel(line.diff(X)), sympy.cancel(line.subs(X, 0))))


def _series_of(basis: Basis, windows: list[Window]) -> dict[str, NumpyClass]:
    """The windows span the powers from 0, and rise in degree."""
    members, found = Members(basis), {}
    compared = [w for w in windows if w.n <= _COMPARED] + windows[-1:]
    for kind, (family, reverse) in catalog.numpy_series().items():
        theirs = polynomials(family, tuple(exactly(value, {}) for _, value in family.defaults))
        for window in compared:
            if (argument := _argument(members, window, theirs, reverse)) is None:
                break
            found[kind] = NumpyClass(window.size, argument)
    return found


def _argument(
    members: Members, window: Window, theirs: FamilyPolynomials, reverse: bool
) -> Affine | None:
    """The argument at which the class's members are the basis's, if there is one."""
    argument = IDENTITY
    for k in range(min(window.n, _COMPARED) + 1):
        ours = members(window, window.n - k if reverse else k)
        if k == ours.degree() == 1:
            argument = _affine(theirs(1)).inverse.after(_affine(ours))
        if ours != substitute(theirs(k), argument):
            return None
    return argument


def _affine(line: fmpq_poly) -> Affine:
    return Affine(to_fraction(line[1]), to_fraction(line[0]))
