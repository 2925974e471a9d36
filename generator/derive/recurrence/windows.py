"""The three-term recurrence of a window's members, each divided by its lowest power.

Members whose powers are x^m, x^(m + step) and so on are x^m times polynomials in y = x^step.
"""

from collections.abc import Sequence

import sympy
from flint import fmpq, fmpq_poly

from ...errors import NoFormulaError
from ...numeric import Symbolic, to_fraction
from ...spec.model import Strand
from ..recurrence.three_term import K
from ..sums.coefficient_functions import parameter_values, to_sympy
from .three_term import OF_POWERS, ThreeTerm, ThreeTermStep, three_term

M = sympy.Symbol("m", integer=True)
"""The lowest power, where it is given at run time."""


def of_family(strand: Strand, lowest: Symbolic, step: int) -> ThreeTerm:
    """The recurrence for every k, from the family's formulas. Raises NoFormulaError."""
    derived = _of_two_indices if strand.family.two_indices else _of_one_index
    return derived(strand, lowest, step)


def of_members(members: Sequence[fmpq_poly]) -> ThreeTerm | None:
    """The recurrence of polynomials of the degrees 0, 1 and so on. None if they have none."""
    steps = []
    for k, member in enumerate(members[:-1]):
        rest, parts = member.left_shift(1), [fmpq()] * 3
        for place, degree in enumerate(range(k + 1, max(k - 2, -1), -1)):
            parts[place] = rest[degree] / members[degree][degree]
            rest -= parts[place] * members[degree]
        if rest != 0:
            return None
        steps.append(ThreeTermStep(*map(_rational, parts)))
    return ThreeTerm(_rational(members[0][0]), tuple(steps), finite=True)


def _rational(value: fmpq) -> Symbolic:
    return sympy.Rational(to_fraction(value))


def _of_one_index(strand: Strand, lowest: Symbolic, step: int) -> ThreeTerm:
    """The recurrence of a family with one index. In steps of 2, y is x times x."""
    whole = three_term(strand)
    if not whole.first and whole.general == OF_POWERS:
        return whole
    if lowest not in range(step):
        raise NoFormulaError("its members lack their lowest powers, and so have no recurrence")
    if step == 1:
        return whole

    def single(k: Symbolic) -> ThreeTermStep:
        if k.has(K):
            return whole.general.at(k)
        return whole.at(int(k)) if k >= 0 else OF_POWERS

    def double(k: Symbolic) -> ThreeTermStep:
        before, own, after = (single(lowest + 2 * k + t) for t in (-1, 0, 1))
        return ThreeTermStep(own.u * after.u, own.u * after.w + own.w * before.u, own.w * before.w)

    first = tuple(double(k) for k in range(len(whole.first) // 2 + 1))
    return ThreeTerm(whole.constant / (whole.at(0).u if lowest else 1), first, double(K))


def _of_two_indices(strand: Strand, lowest: Symbolic, step: int) -> ThreeTerm:
    """Assumes that there is a recurrence, and reads it off each member's three top coefficients.

    The comparison with the reference engine shows if there is none.
    """
    family = strand.family
    expression = family.expansions[0].to_powers if family.expansions else None
    if expression is None or any(part.name == "delta" for part in expression.walk()):
        raise NoFormulaError(f"'{family.name}' has no plain `to_monomials` to find a recurrence by")
    # Free of assumptions, so that a binomial does not vanish before it is divided.
    index, order = sympy.Dummy(), sympy.Dummy()

    def coefficient(member: Symbolic, k: int) -> Symbolic:
        names = {"n": order + step * member, "m": order, "k": sympy.Integer(k)}
        return to_sympy(expression, parameter_values(strand) | names)

    def simple(value: Symbolic) -> Symbolic:
        return sympy.factor(sympy.gammasimp(sympy.powsimp(sympy.expand_func(value))))

    lead, monic = coefficient(index, 0), strand.normalization == "monic"
    second, third = (simple(coefficient(index, k) / lead) for k in (1, 2))
    u = sympy.S.One if monic else simple(lead / coefficient(index + 1, 0))
    v = second - second.subs(index, index + 1)
    w = (third - third.subs(index, index + 1) - v * second) / u.subs(index, index - 1)
    general = ThreeTermStep(*map(sympy.factor, (u, v, w)))

    def at(k: Symbolic) -> ThreeTermStep:
        return ThreeTermStep(*(sympy.factor(p.subs(index, k)).subs(order, lowest) for p in general))

    constant = sympy.S.One if monic else simple(coefficient(0, 0)).subs(order, lowest)
    return ThreeTerm(constant, (at(0),), at(K))
