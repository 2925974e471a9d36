"""From terms, sums and regions to SymPy expressions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cmp_to_key

import sympy

from ..numeric import Symbolic
from .terms.linear import Linear
from .terms.pairing import readable
from .terms.piece import Loop, Piece
from .terms.polynomial import Factor, Polynomial
from .terms.region import Conditions, Region
from .terms.term import MINUS_ONE, Term

_EVERYWHERE = Region()


def grouped_powers(term: Term) -> list[tuple[Fraction, Linear]]:
    """The numeric powers, with bases joined where their exponents allow: 2^k/5^k is (2/5)^k."""
    groups: dict[Linear, list[tuple[Fraction, Fraction]]] = defaultdict(list)
    powers = []
    for base, exponent in term.powers.items():
        if not isinstance(base, Linear) or base.terms:
            continue
        if base == MINUS_ONE or not exponent.terms:
            powers.append((base.constant, exponent))
        else:
            lead = exponent.coefficient(exponent.terms[0][0])
            groups[exponent / lead].append((base.constant, lead))
    for exponent, members in groups.items():
        unit = min(abs(lead) for _, lead in members)
        if len(members) == 1 or any(lead % unit for _, lead in members):
            powers += [(base, exponent * lead) for base, lead in members]
        else:
            joined = Fraction(1)
            for number, lead in members:
                joined *= number ** int(lead / unit)
            powers.append((joined, exponent * unit))
    return sorted(powers)


def _box(loops: tuple[Loop, ...]) -> tuple[tuple[Loop, ...], list[Linear]]:
    """Loops that cover these, and the forms that are not negative just within these."""
    wide: list[Loop] = []
    bounds = []
    for loop in loops:
        lasts = []
        for last in loop.lasts:
            extremes = {
                outer.index: outer.lasts[0] if last.coefficient(outer.index) > 0 else Linear()
                for outer in wide
            }
            lasts.append(last.subs(extremes))
            if lasts[-1] != last:
                bounds.append(last - Linear.of(loop.index))
        wide.append(Loop(loop.index, tuple(dict.fromkeys(lasts))))
    return tuple(wide), bounds


class Writer:
    def __init__(self, symbols: Mapping[str, Symbolic] = {}) -> None:
        self.symbols = symbols

    def symbol(self, name: str) -> Symbolic:
        return self.symbols[name] if name in self.symbols else sympy.Symbol(name)

    def factor(self, factor: Factor) -> Symbolic:
        if isinstance(factor, Polynomial):
            return self._polynomial(factor)
        terms = (sympy.Rational(c, factor.denominator) * self.symbol(n) for n, c in factor.terms)
        return sympy.Add(*terms, sympy.Rational(factor.offset, factor.denominator))

    def _polynomial(self, polynomial: Polynomial) -> Symbolic:
        used = {pair for monomial, _ in polynomial.terms for pair in monomial}
        powers = {(name, e): self.symbol(name) ** e for name, e in used}
        # Certificates have thousands of monomials. Those in plain symbols need only be put in
        # SymPy's order, which is many times quicker than having it multiply them.
        plain = all(self.symbol(name).is_Symbol for name, _ in used)
        order = cmp_to_key(sympy.Basic.compare)
        ordered = sorted(used, key=lambda pair: order(powers[pair]))
        rank = {pair: position for position, pair in enumerate(ordered)}
        terms = []
        for monomial, c in polynomial.terms:
            factors = [powers[pair] for pair in sorted(monomial, key=rank.__getitem__)]
            terms.append(
                sympy.Mul(*([sympy.Integer(c)] if c != 1 else []), *factors, evaluate=not plain)
            )
        return sympy.Add(*terms)

    def term(self, term: Term, region: Region = _EVERYWHERE) -> Symbolic:
        write, products = self.factor, readable(term, region)
        parts = [write(factor) ** e for factor, e in term.factors.items()]
        parts += [sympy.Rational(base) ** write(e) for base, e in grouped_powers(term)]
        parts += [write(base) ** write(e) for base, e in term.powers.items() if base.names]
        parts += [
            sympy.binomial(write(a), write(b)) ** e for (a, b), e in products.binomials.items()
        ]
        parts += [sympy.factorial(write(a)) ** e for a, e in products.factorials.items()]
        parts += [sympy.rf(write(a), write(b)) ** e for (a, b), e in products.risings.items()]
        parts += [sympy.gamma(write(a)) ** e for a, e in products.gammas.items()]
        return sympy.Mul(sympy.Rational(term.constant), *parts)

    def terms(self, terms: Iterable[Term], region: Region) -> Symbolic:
        return sympy.Add(*(self.term(term, region) for term in terms))

    def last(self, loop: Loop, region: Region) -> Symbolic:
        bounds = [
            self.factor(last) if region.is_integer(last) else sympy.floor(self.factor(last))
            for last in loop.lasts
        ]
        return bounds[0] if len(bounds) == 1 else sympy.Min(*bounds, evaluate=False)

    def piece(self, piece: Piece, scale: Symbolic = 1, boxed: bool = False) -> Symbolic:
        """`boxed` frees each range of the other indices, and moves what that loses to the summand.

        SymPy's `doit` starts with the inner sum, and gives nan if its range is not yet a number.
        """
        support = piece.support
        summand = scale * self.term(piece.term, support)
        loops, bounds = _box(piece.loops) if boxed else (piece.loops, [])
        limits = [(self.symbol(loop.index), 0, self.last(loop, support)) for loop in loops]
        if bounds:
            inside = sympy.And(*(sympy.Ge(*self._sides(form.numerator)) for form in bounds))
            summand = sympy.Piecewise((summand, inside), (0, True))
        return sympy.Sum(summand, *reversed(limits)) if limits else summand

    def conditions(self, conditions: Conditions, nonzero: Iterable[Factor] = ()) -> Symbolic:
        parts = [sympy.Eq(*self._sides(form)) for form in conditions.zero]
        parts += [sympy.Ge(*self._sides(form)) for form in conditions.nonnegative]
        for form in conditions.integral:
            remainder = sympy.Mod(self.factor(Linear(form.terms)), form.denominator)
            parts.append(sympy.Eq(remainder, -form.offset % form.denominator))
        return sympy.And(*parts, *(sympy.Ne(self.factor(factor), 0) for factor in nonzero))

    def _sides(self, form: Linear) -> tuple[Symbolic, Symbolic]:
        left = Linear(tuple((name, c) for name, c in form.terms if c > 0))
        return self.factor(left), self.factor(left - form)
