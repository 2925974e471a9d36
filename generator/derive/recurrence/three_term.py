"""Multiplication by a family's own variable: x p(k) = u p(k + 1) + v p(k) + w p(k - 1).

It is read from the definition, so a declared family has it too.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from ...errors import NoFormulaError
from ...spec.expression import Expression
from ...spec.model import Family, Strand
from ..sums.coefficient_functions import parameter_values, to_sympy

K = sympy.Symbol("k", integer=True)  # and so not a parameter of that name
_X = sympy.Dummy("x")


class Rule(NamedTuple):
    """Rational functions in lowest terms, as SymPy expressions."""

    u: Any
    v: Any
    w: Any

    def at(self, k: Any) -> "Rule":
        return Rule(*(sympy.factor(part.subs(K, k)) for part in self))


@dataclass(frozen=True)
class ThreeTerm:
    constant: Any
    """p(0)."""
    first: tuple[Rule, ...]
    """For k = 0, 1 and so on, where the general rule is wrong or may be 0/0."""
    general: Rule
    """In `K`, from k = len(first) on."""

    def at(self, k: int) -> Rule:
        rule = self.first[k] if k < len(self.first) else self.general.at(k)
        return rule if k else rule._replace(w=sympy.S.Zero)


@lru_cache(maxsize=64)
def three_term(strand: Strand) -> ThreeTerm:
    """Of the whole polynomials, standard or monic; orthonormal factors are left out.

    Parameters may be symbols. Raises NoFormulaError if the definition gives no such rule.
    """
    family, names = strand.family, parameter_values(strand)
    slope, offset = map(sympy.Rational, family.argument)
    names["x"] = slope * _X + offset
    if family.successor:
        found = _of_recurrence(family, names)
    elif family.polynomial and not family.two_indices:
        found = _of_powers(family, names)
    else:
        raise NoFormulaError(f"'{family.name}' is not defined by a recurrence in its degree")
    rules = (*found.first, found.general)
    if not all(
        part.is_rational_function() and part.is_finite is not False for r in rules for part in r
    ):
        raise NoFormulaError(f"the recurrence of '{family.name}' is not rational in k")
    return _shortest(_monic(found) if strand.normalization == "monic" else found)


def _of_recurrence(family: Family, names: dict[str, Any]) -> ThreeTerm:
    assert family.successor
    refusal = NoFormulaError(f"the recurrence of '{family.name}' does not have three terms")
    names = names | {"k": K, "p(k)": sympy.Dummy(), "p(k - 1)": sympy.Dummy()}
    own, before = names["p(k)"], names["p(k - 1)"]

    def named(node: Expression) -> Expression:
        if node.kind != "call" or node.name != "p":
            return Expression(node.kind, tuple(map(named, node.operands)), node.name, node.value)
        back = sympy.expand(K - to_sympy(node.operands[0], names))
        if back not in (0, 1):
            raise refusal
        return Expression("name", name="p(k - 1)" if back else "p(k)")

    following = to_sympy(named(family.successor), names)
    a = sympy.cancel(following.diff(own).diff(_X))
    b, c = (sympy.cancel(following.diff(p).subs(_X, 0)) for p in (own, before))
    rest = sympy.cancel(following - (a * _X + b) * own - c * before)
    if a == 0 or rest != 0 or any(part.has(_X, own, before) for part in (a, b, c)):
        raise refusal
    members = [sympy.S.Zero, *(sympy.expand(to_sympy(p, names)) for p in family.initial)]
    first = []
    for k in range(len(family.initial) - 1):
        rest, parts = _X * members[k + 1], []
        for degree in (k + 1, k, k - 1):
            member = members[degree + 1]
            lead = member.coeff(_X, degree)
            parts.append(sympy.factor(sympy.expand(rest).coeff(_X, degree) / lead if lead else 0))
            rest -= parts[-1] * member
        if sympy.cancel(rest) != 0:
            raise refusal
        first.append(Rule(*parts))
    return ThreeTerm(members[1], tuple(first), Rule(*map(sympy.factor, (1 / a, -b / a, -c / a))))


def _of_powers(family: Family, names: dict[str, Any]) -> ThreeTerm:
    """Members such as x^n/n!, whose quotient is affine in x."""
    assert family.polynomial
    refusal = NoFormulaError(f"'{family.name}' has no `recurrence`, and is no product of factors")
    if any(part.name in ("derivative", "compose", "delta") for part in family.polynomial.walk()):
        raise refusal
    constant, own, following = (
        to_sympy(family.polynomial, names | {"n": n}) for n in (sympy.S.Zero, K, K + 1)
    )
    ratio = sympy.cancel(sympy.gammasimp(sympy.powsimp(sympy.expand_func(following / own))))
    a = sympy.cancel(ratio.diff(_X))
    if a == 0 or a.has(_X) or constant.has(_X):
        raise refusal
    rule = Rule(sympy.factor(1 / a), sympy.factor(-ratio.subs(_X, 0) / a), sympy.S.Zero)
    return ThreeTerm(constant, (), rule)


def _monic(found: ThreeTerm) -> ThreeTerm:
    def scaled(rule: Rule, earlier: Any) -> Rule:
        return Rule(sympy.S.One, rule.v, sympy.factor(rule.w * earlier))

    count = len(found.first) + 1
    first = tuple(scaled(found.at(k), found.at(k - 1).u if k else 0) for k in range(count))
    return ThreeTerm(sympy.S.One, first, scaled(found.general, found.general.u.subs(K, K - 1)))


def _shortest(found: ThreeTerm) -> ThreeTerm:
    """Without the last special rules, if the general one gives them with no further poles."""
    first = list(found.first)
    while first:
        k = len(first) - 1
        for name, own, general in zip("uvw", first[k], found.general, strict=True):
            divisor = sympy.denom(general).subs(K, k)
            regular = divisor != 0 and sympy.cancel(divisor / sympy.denom(own)).is_number
            unused = name == "w" and k == 0
            if not regular or not (unused or sympy.cancel(general.subs(K, k) - own) == 0):
                return ThreeTerm(found.constant, tuple(first), found.general)
        first.pop()
    return ThreeTerm(found.constant, (), found.general)
