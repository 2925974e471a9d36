"""The derivation's integer forms and conditions as expressions."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ..code.nodes import Block, Const, Expr, Type, Var, product, total
from ..derive.formula.terms import Factored
from ..summation.terms.linear import Linear
from ..summation.terms.polynomial import Factor, Polynomial, monomials
from ..summation.terms.region import Conditions


class Forms:
    def __init__(self, kind: Type) -> None:
        self.type = kind
        self._names: dict[Factor, Var] = {}

    def variable(self, name: str) -> Var:
        return Var(name, self.type)

    def naming(self, factors: Iterable[Factor]) -> tuple["Forms", Block]:
        """Forms in which the nonlinear ones among these have names, and their declarations."""
        named, declared = Forms(self.type), []
        named._names = dict(self._names)
        for factor in factors:
            if isinstance(factor, Polynomial) and factor not in named._names:
                named._names[factor] = self.variable(f"p{len(named._names) + 1}")
                declared.append(named._names[factor].declare(self.factor(factor)))
        return named, tuple(declared)

    def sharing(self, branches: Iterable[Iterable[Factor]]) -> tuple["Forms", Block]:
        """Like `naming`, for the factors that several branches share, to be declared first."""
        counts = Counter(factor for branch in branches for factor in dict.fromkeys(branch))
        return self.naming(factor for factor, count in counts.items() if count > 1)

    def factor(self, factor: Factor) -> Expr:
        """A positive term leads, if there is one."""
        if factor in self._names:
            return self._names[factor]
        terms = list(monomials(factor))
        if lead := next((term for term in terms if term[1] > 0), None):
            terms.insert(0, terms.pop(terms.index(lead)))
        return total(
            product([c, *(self.variable(name) ** e for name, e in monomial)])
            for monomial, c in terms
        )

    def linear(self, form: Linear) -> Expr:
        if not form.terms:
            return Const(form.offset // form.denominator)
        return self.factor(form.numerator) // form.denominator

    def factored(self, value: Factored, times: Sequence[Expr] = ()) -> Expr:
        powers = (self.factor(factor) ** count for factor, count in Counter(value.factors).items())
        return product([value.constant, *powers, *times])

    def conditions(self, when: Conditions, nonzero: Sequence[Factor] = ()) -> list[Expr]:
        parts = [self._compared(form, "==") for form in when.zero]
        parts += [self._compared(form, ">=") for form in when.nonnegative]
        for form in when.integral:
            remainder = self.linear(Linear(form.terms)) % form.denominator
            parts.append(remainder.eq(-form.offset % form.denominator))
        return parts + [
            self._compared(factor, "!=")
            if isinstance(factor, Linear)
            else self.factor(factor).ne(0)
            for factor in nonzero
        ]

    def _compared(self, form: Linear, relation: str) -> Expr:
        """The comparison of a form with zero, written with no minus sign on either side."""
        form = form.numerator
        left = Linear(tuple((name, c) for name, c in form.terms if c > 0))
        if not left.terms:
            mirrored = {">=": "<="}.get(relation, relation)
            return self.linear(-Linear(form.terms)).compared(mirrored, form.offset)
        if relation == ">=" and form.offset == -1:
            return self.linear(left) > self.linear(left - form - 1)
        return self.linear(left).compared(relation, self.linear(left - form))
