"""The members of a spline segment, which all have the basis's degree."""

import math
from fractions import Fraction

from flint import fmpq, fmpq_mat, fmpq_poly

from ..errors import SpecError
from ..numeric import to_flint
from ..spec.evaluate import Value, X, exactly, whole
from ..spec.expression import Expression
from ..spec.model import Strand


def segment_members(strand: Strand, degree: int, slope: Fraction) -> list[fmpq_poly]:
    """A segment's members in the family's own variable, whose derivative by x is `slope`."""
    family = strand.family
    names = {name: to_flint(value.value) for name, value in strand.parameters} | {"x": X}
    if family.derivatives_at:
        return _interpolating(family.derivatives_at, degree + 1, slope)
    if family.triangle:
        members = [fmpq_poly([1])]
        for n in range(1, degree + 1):
            members = _next_row(family.triangle, names | {"n": fmpq(n)}, members)
        return members
    return [fmpq_poly(exactly(member, names)) for member in family.members]


def _next_row(rule: Expression, names: dict[str, Value], row: list[fmpq_poly]) -> list[fmpq_poly]:
    def earlier(index: Value) -> fmpq_poly:
        k = whole(index, "the index of p")
        return row[k] if 0 <= k < len(row) else fmpq_poly()

    try:
        return [
            fmpq_poly(exactly(rule, names | {"k": fmpq(k)}, {"p": earlier}))
            for k in range(len(row) + 1)
        ]
    except SpecError as error:
        raise SpecError(f"`triangle` is undefined at n = {len(row)}: {error}") from None


def _interpolating(points: tuple[Fraction, ...], size: int, slope: Fraction) -> list[fmpq_poly]:
    """Hermite's members: each has one of the derivatives at the points 1, and all others 0."""
    derivatives = [
        [
            to_flint(math.perm(power, order) * point ** max(power - order, 0) * slope**order)
            for power in range(size)
        ]
        for point in points
        for order in range(size // len(points))
    ]
    return [fmpq_poly(column) for column in fmpq_mat(derivatives).inv().transpose().tolist()]
