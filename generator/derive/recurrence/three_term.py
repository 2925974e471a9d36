"""The three-term recurrence of a sequence of polynomials, and how a family's definition gives it.

    y p[k] = u[k] p[k + 1] + v[k] p[k] + w[k] p[k - 1]

`windows.py` finds the same for members that are not a family's whole polynomials.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_poly

from ...errors import NoFormulaError
from ...numeric import Symbolic, to_flint, to_fraction
from ...spec.expression import Expression
from ...spec.model import Family, Strand
from ..sums.coefficient_functions import parameter_values, to_sympy

K = sympy.Symbol("k", integer=True)  # and so not a parameter of that name
_X = sympy.Dummy("x")


class ThreeTermStep(NamedTuple):
    """The coefficients u, v and w at one k, as rational functions in lowest terms."""

    u: Symbolic
    v: Symbolic
    w: Symbolic

    def at(self, k: Symbolic) -> "ThreeTermStep":
        """This step with a value in place of `K`."""
        return ThreeTermStep(*(sympy.factor(part.subs(K, k)) for part in self))


OF_POWERS = ThreeTermStep(sympy.S.One, sympy.S.Zero, sympy.S.Zero)
"""The step of the powers of y."""


@dataclass(frozen=True)
class Coefficient:
    """One coefficient of a recurrence, as a function of k."""

    first: tuple[Symbolic, ...]
    """Its values for k = 0, 1 and so on. There is at least one."""
    general: Symbolic
    """Its formula in `K`, for every later k."""
    count: int | None = None
    """How many values it has, if the members end. Any later one is arbitrary."""

    @property
    def is_numeric(self) -> bool:
        """Whether it depends on k alone, so that a table can hold it."""
        return all(value.free_symbols <= {K} for value in (*self.first, self.general))

    @property
    def is_general_after_first(self) -> bool:
        """Whether the general formula gives every value from k = 1 on."""
        later = enumerate(self.first[1:], 1)
        return all(value == _factored(self.general.subs(K, k)) for k, value in later)

    def values(self, count: int) -> list[Fraction]:
        """The values of a numeric coefficient for k < count."""
        found = [to_fraction(value) for value in self.first[:count]]
        top, bottom = (
            fmpq_poly([to_flint(to_fraction(c)) for c in sympy.Poly(side, K).all_coeffs()[::-1]])
            for side in sympy.fraction(sympy.together(self.general))
        )
        # A finite family ends in a pole, in a step that multiplies only zeros.
        later = (top(k) / bottom(k) if bottom(k) else fmpq() for k in range(len(found), count))
        return found + list(map(to_fraction, later))


@dataclass(frozen=True)
class ThreeTerm:
    """The recurrence of the polynomials p[0], p[1] and so on, in a variable y."""

    constant: Symbolic
    """p[0]."""
    first: tuple[ThreeTermStep, ...]
    """The steps for k = 0, 1 and so on, as far as the general one is wrong or may be 0/0."""
    general: ThreeTermStep = OF_POWERS
    """The step in `K`, from k = len(first) on."""
    finite: bool = False
    """Whether `first` has all the steps that exist, so that `general` is arbitrary."""

    def at(self, k: int) -> ThreeTermStep:
        step = self.first[k] if k < len(self.first) else self.general.at(k)
        return step if k else step._replace(w=sympy.S.Zero)

    def in_variable(self, scale: Symbolic, origin: Symbolic) -> "ThreeTerm":
        """The recurrence of the same polynomials in z, where y = scale * (z + origin)."""

        def changed(step: ThreeTermStep) -> ThreeTermStep:
            u, v, w = (part / scale for part in step)
            return ThreeTermStep(u, v - origin, w)

        return replace(self, first=tuple(map(changed, self.first)), general=changed(self.general))

    def coefficient(self, part: Callable[[ThreeTermStep], Symbolic], ahead: int = 0) -> Coefficient:
        """The function of k that `part` gives of step k + ahead."""
        count = max(len(self.first) - ahead, 0)
        first = [_factored(part(self.at(k + ahead))) for k in range(max(count, 1))]
        general = _factored(part(self.general).subs(K, K + ahead))
        return Coefficient(tuple(first), general, count if self.finite else None)

    def ratios_at(self, y: Symbolic, count: int) -> list[Symbolic] | None:
        """p[k + 1](y)/p[k](y) for k < count. None if one of those members is zero there."""
        ratios: list[Symbolic] = []
        for u, v, w in map(self.at, range(count)):
            ratios.append((y - v - (w / ratios[-1] if ratios else 0)) / u)
            if ratios[-1] == 0:
                return None
        return ratios

    def reinsch(self, ratios: Sequence[Symbolic]) -> tuple[list[Fraction], list[Fraction]]:
        """The r and g of Reinsch's form of Clenshaw's recurrence, from the ratios at an end e.

        With d[k] = s[k] - g[k] s[k + 1], it is d[k] = x[k] + a[k] (y - e) s[k + 1] + r[k] d[k + 1].
        """
        r, c = list(map(to_fraction, ratios)), self.clenshaw[2].values(len(ratios) - 1)
        return r, [Fraction(), *(-above / below for above, below in zip(c, r, strict=False))]

    @cached_property
    def clenshaw(self) -> tuple[Coefficient, Coefficient, Coefficient]:
        """The a, b and c of Clenshaw's s[k] = x[k] + (a[k] y + b[k]) s[k + 1] + c[k] s[k + 2].

        Then sum(x[k] p[k]) is s[0] p[0], and p[k + 1] = (a[k] y + b[k]) p[k] + c[k - 1] p[k - 1].
        """
        return (
            self.coefficient(lambda step: 1 / step.u),
            self.coefficient(lambda step: -step.v / step.u),
            self.coefficient(lambda step: -step.w / step.u, ahead=1),
        )


def _factored(value: Symbolic) -> Symbolic:
    return value if value.is_Rational else sympy.factor(value)


@lru_cache(maxsize=256)
def three_term(strand: Strand) -> ThreeTerm:
    """The recurrence of a family's whole polynomials, standard or monic, less any norms.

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


def _of_recurrence(family: Family, names: dict[str, Symbolic]) -> ThreeTerm:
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
        first.append(ThreeTermStep(*parts))
    return ThreeTerm(
        members[1], tuple(first), ThreeTermStep(*map(sympy.factor, (1 / a, -b / a, -c / a)))
    )


def _of_powers(family: Family, names: dict[str, Symbolic]) -> ThreeTerm:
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
    rule = ThreeTermStep(sympy.factor(1 / a), sympy.factor(-ratio.subs(_X, 0) / a), sympy.S.Zero)
    return ThreeTerm(constant, (), rule)


def _monic(found: ThreeTerm) -> ThreeTerm:
    def scaled(rule: ThreeTermStep, earlier: Symbolic) -> ThreeTermStep:
        return ThreeTermStep(sympy.S.One, rule.v, sympy.factor(rule.w * earlier))

    count = len(found.first) + 1
    first = tuple(scaled(found.at(k), found.at(k - 1).u if k else 0) for k in range(count))
    return ThreeTerm(sympy.S.One, first, scaled(found.general, found.general.u.subs(K, K - 1)))


def _shortest(found: ThreeTerm) -> ThreeTerm:
    """The recurrence without its last special steps, where the general one gives them as well."""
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
