"""The factors that take a curve's derivative or integral."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import sympy

from ...numeric import Matrix, Symbolic
from ...spec.model import IDENTITY, Basis, Curves
from ..arguments.symbols import X, expression, variable_of
from ..maps.calculus import Anchor, Differences, InBasis, OnPowers, PartialSums, TailSums
from ..maps.linear_map import size_form
from ..sums.coefficient_functions import with_symbols
from .intermediates import Intermediate, is_bernstein

_SHORTEST_SUMS = 4
"""Below this degree, no two rows of a derivative's matrix share a sum."""


def after_calculus(curves: Curves) -> Curves:
    """What is left of a conversion once its derivative or integral has been taken."""
    if not curves.rise:
        return curves
    rest = curves.raised(curves.rise)
    if curves.target_degree == rest.degree:
        return rest
    return replace(rest, target_degree=curves.target_degree, fit=curves.fit)


def on_powers(curves: Curves) -> list[OnPowers]:
    """The factor on the powers of the source's own variable, if the curves need one."""
    if not curves.rise:
        return []
    y, start = variable_of(curves.source), sympy.S.Zero
    if curves.integral_from:
        start = sympy.factor(y.subs(X, with_symbols(curves.integral_from)))
    return [OnPowers(size_form(curves), curves.rise, sympy.factor(y.diff(X)), start)]


def in_basis(curves: Curves, first_derivative: Callable[[Basis, int], Matrix]) -> list[InBasis]:
    """Factors that take O(size) steps, if the target is the source's basis and that has any.

    `first_derivative` gives the matrix of one derivative within a basis, at a degree. A matrix that
    is banded needs no such factors, since only its band is stored.
    """
    basis, size, order = curves.source, size_form(curves), curves.derivative
    stays = curves.rise and curves.target == basis and not after_calculus(curves).target_degree
    if not stays or curves.fit or basis.is_listed or basis.is_truncated:
        return []
    slope = basis.variable.slope
    if is_bernstein(basis, curves) and is_bernstein(basis, curves.at_target_degree):
        low, high = basis.strands[0].family.interval or (Fraction(0), Fraction(1))
        slope /= high - low
        if curves.integral_from:
            from_end = basis.variable(curves.integral_from.value) == low
            return [PartialSums(size, 1 / slope)] if from_end else []
        return [Differences(size - k, Fraction(1) if k else slope**order) for k in range(order)]
    if not order or basis.ascending or curves.largest.n < _SHORTEST_SUMS:
        return []
    own = replace(basis, variable=IDENTITY, placement=None)
    if (found := TailSums.of(first_derivative(own, curves.largest.n))) is None:
        return []
    scales = (Fraction(1) if k else slope**order for k in range(order))
    return [replace(found, size=size - k, scale=scale) for k, scale in enumerate(scales)]


def anchor(basis: Intermediate, x: Symbolic, curves: Curves) -> Anchor:
    """The factor that makes the curves' integral, in an intermediate basis, zero at this x."""
    size, (low, high) = size_form(curves) + 1, basis.ends
    if basis.is_bernstein:
        shares = (x - low) / (high - low), (high - x) / (high - low)
        return Anchor(size, None, tuple(map(sympy.factor, shares)))
    assert basis.on_all_powers
    slope, offset = map(expression, basis.basis.variable)
    return Anchor(size, basis.on_all_powers[0], (sympy.factor(slope * basis.side.at(x) + offset),))
