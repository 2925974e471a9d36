"""Differential operators as banded matrices in a family's members.

Column c of a band holds the coefficients of the operator's image of member c. A position is a
linear form: a symbolic one gets the general formula, and a number the true value.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, reduce

import sympy

from ...errors import NoFormulaError
from ...numeric import Symbolic
from ...spec.model import Basis, Curves, Strand
from ...summation.terms.linear import Linear
from ...summation.terms.polynomial import Ring
from ...summation.terms.quotient import Quotient
from ..arguments.symbols import variable_of
from ..sums.coefficient_functions import K, N, parameter_values, to_sympy
from .three_term import three_term

Equation = Sequence[Quotient]
"""The coefficients of p, p' and so on, as polynomials in x."""
_LATEST_START = 12


def quotient_of(expression: Symbolic, ring: Ring) -> Quotient:
    def read(part: Symbolic) -> Quotient:
        if part.is_Rational:
            return Quotient.of(ring, int(part.p)) / int(part.q)
        if part.is_Symbol:
            return Quotient.of(ring, Linear.of(part.name))
        if part.is_Add or part.is_Mul:
            return reduce(
                Quotient.__add__ if part.is_Add else Quotient.__mul__, map(read, part.args)
            )
        if part.is_Pow and part.exp.is_Integer and abs(part.exp) <= 64:
            power = reduce(Quotient.__mul__, [read(part.base)] * abs(int(part.exp)))
            return power if part.exp > 0 else Quotient.of(ring, 1) / power
        raise NoFormulaError(f"{part} is no rational function")

    return read(expression)


def sides_of(curves: Curves) -> tuple[Ring, tuple[Strand, Quotient], tuple[Strand, Quotient]]:
    """Each side's family and own variable, if the matrix is a block of the families' whole one."""
    bases = curves.source, curves.target
    source, target = map(_whole_family, bases)
    if curves.min_degree != 0 and target.family.two_indices > source.family.two_indices:
        raise NoFormulaError("truncated members have no rule in a target with two indices")
    variables = [variable_of(basis) for basis in bases]
    values = [*variables, *(v for s in (source, target) for v in parameter_values(s).values())]
    ring = Ring(sorted({*"ijkmnx", *(s.name for value in values for s in value.free_symbols)}))
    inner, outer = (quotient_of(variable, ring) for variable in variables)
    return ring, (source, inner), (target, outer)


def _whole_family(basis: Basis) -> Strand:
    if len(basis.strands) != 1 or basis.superpose or basis.strands[0].is_truncated:
        raise NoFormulaError("the members are not the whole polynomials of one family")
    (strand,) = basis.strands
    if strand.family.two_indices and (strand.family.parity or not strand.ascending):
        raise NoFormulaError(f"the members of '{strand.family.name}' differ in both indices")
    return strand


def in_terms_of(variable: Quotient, other: Quotient) -> tuple[Quotient, Quotient]:
    """The offset and the slope of one affine function of x as a function of another."""
    (start, speed), (offset, slope) = other.coefficients("x"), variable.coefficients("x")
    return offset - start * slope / speed, slope / speed


def equation_of(strand: Strand, ring: Ring, index: str) -> Equation:
    """The family's differential equation in its own variable.

    It is that of the member whose degree, or with two indices whose lowest power, is `index`.
    """
    family = strand.family
    if not family.equation:
        raise NoFormulaError(f"'{family.name}' has no `equation`")
    slope, offset = map(sympy.Rational, family.argument)
    names = parameter_values(strand) | {"x": slope * sympy.Symbol("x") + offset}
    names["m" if family.two_indices else "n"] = sympy.Symbol(index)
    found = [
        quotient_of(to_sympy(c, names) / slope**b, ring) for b, c in enumerate(family.equation)
    ]
    if any("x" in c.denominator.names for c in found) or not any(found[1:]):
        raise NoFormulaError(f"the `equation` of '{family.name}' is no differential one")
    return found if found[-1] else found[:-1]


@dataclass(frozen=True)
class Band:
    width: int
    """The number of diagonals on each side of the main one."""
    formula: Callable[[Linear, Linear], Quotient]
    zero: Quotient

    def __call__(self, row: Linear, column: Linear) -> Quotient:
        exists = all(position.terms or position.offset >= 0 for position in (row, column))
        inside = exists and abs((row - column).offset) <= self.width
        return self.formula(row, column) if inside else self.zero

    def __add__(self, other: "Band") -> "Band":
        return Band(max(self.width, other.width), lambda r, c: self(r, c) + other(r, c), self.zero)

    def __mul__(self, factor: Quotient | int) -> "Band":
        if not factor:
            return Band(0, lambda r, c: self.zero, self.zero)
        return Band(self.width, lambda r, c: self(r, c) * factor, self.zero)

    def __sub__(self, other: "Band") -> "Band":
        return self + other * -1

    def __matmul__(self, other: "Band") -> "Band":
        def entry(row: Linear, column: Linear) -> Quotient:
            between = (row + d for d in range(-self.width, self.width + 1))
            near = (k for k in between if abs((k - column).offset) <= other.width)
            return sum((self(row, k) * other(k, column) for k in near), self.zero)

        return Band(self.width + other.width, cache(entry), self.zero)

    def __pow__(self, exponent: int) -> "Band":
        return reduce(Band.__matmul__, [self] * exponent, identity(self.zero))


def identity(zero: Quotient) -> Band:
    return Band(0, lambda r, c: zero + 1, zero)


def times_x(strand: Strand, ring: Ring) -> Band:
    """Multiplication by the family's own variable."""
    rule = three_term(strand)
    general = [quotient_of(part, ring) for part in rule.general]

    def entry(row: Linear, column: Linear) -> Quotient:
        part = 1 - (row - column).offset
        if column.terms:
            return general[part].subs({"k": column})
        return quotient_of(rule.at(column.offset)[part], ring)

    return Band(1, cache(entry), Quotient.of(ring, 0))


class ByDegree:
    """A family with one index. Differentiating fills a triangle, but integrating is tridiagonal."""

    def __init__(self, strand: Strand, ring: Ring) -> None:
        self.ring, self.zero = ring, Quotient.of(ring, 0)
        self.own = [*equation_of(strand, ring, "k"), self.zero][:3]
        self.x = times_x(strand, ring)
        general = (self.x(K + d, K) for d in (-1, 0, 1))
        self.integral = Band(1, cache(self._integral), self.zero)
        divisors = [*(c.denominator for c in (*general, *self.own)), self._gap("k").term]
        factors = (f for divisor in divisors for f in divisor.factors)
        roots = [
            f.solve("k").constant for f in factors if isinstance(f, Linear) and f.names == {"k"}
        ]
        self.start = max(
            [len(three_term(strand).first), *(int(r) + 1 for r in roots if r % 1 == 0)]
        )
        """The general formulas hold from this column on."""
        if self.start > _LATEST_START or not all(divisors):
            raise NoFormulaError(f"the operators of '{strand.family.name}' have poles")
        for k in range(self.start):  # raises unless these columns too lie within the band
            self.integral(Linear.of(k), Linear.of(k))

    def _gap(self, k: Linear | str) -> Quotient:
        c0, c1, c2 = self.own
        gap = c2.derivative("x").derivative("x") - c1.derivative("x") + c0
        return gap.subs({"k": Linear.of(k)})

    def _integral(self, row: Linear, column: Linear) -> Quotient:
        """The equation, integrated: c2 p' + (c1 - c2') p + gap * integral(p) is a constant.

        And 2 c2 p' + c1 p is the commutator of the equation's operator with x.
        """
        if not (gap := self._gap(column)):
            return self._integrated(column.offset)[(row - column).offset]
        c0, c1, c2 = self.own
        constant, slope = (c1 / 2 - c2.derivative("x")).coefficients("x", 2)
        commutator = (c0.subs({"k": column}) - c0.subs({"k": row})) / 2
        diagonal = constant if row == column else self.zero
        return -(self.x(row, column) * (commutator + slope) + diagonal) / gap

    def _integrated(self, k: int) -> dict[int, Quotient]:
        """The integral of member k in its neighbours, by distance, found from the polynomials."""
        members = [self.zero + 1]
        for degree in map(Linear.of, range(k + 1)):
            rest = members[-1] * (Quotient.of(self.ring, Linear.of("x")) - self.x(degree, degree))
            rest -= members[degree.offset - 1] * self.x(degree - 1, degree)
            members.append(rest / self.x(degree + 1, degree))
        rest, found = members[k].integral("x"), dict.fromkeys((1, 0, -1), self.zero)
        for d in (d for d in found if k + d > 0):
            lead = members[k + d].coefficients("x")[-1]
            found[d] = rest.coefficients("x", k + 2)[k + d] / lead
            rest -= members[k + d] * found[d]
        if rest.derivative("x"):
            raise NoFormulaError(f"the integral of member {k} has more than three terms")
        return found

    def _polynomial(self, polynomial: Quotient) -> Band:
        terms = (self.x**a * c for a, c in enumerate(polynomial.coefficients("x")))
        return sum(terms, identity(self.zero) * 0)

    def before(self, equation: Equation) -> Band:
        """The equation's operator, applied to a member that was integrated as often as it needs."""
        order = len(equation) - 1
        terms: list[Band] = [
            self._polynomial(c) @ self.integral ** (order - b) for b, c in enumerate(equation)
        ]
        return reduce(Band.__add__, terms)

    def after(self, equation: Equation) -> Band:
        """The equation's operator, then integrated by parts. Rows below its order do not hold."""
        order, terms = len(equation) - 1, list[Band]()
        for b, c in enumerate(equation):
            for s in range(b + 1):
                part = self.integral ** (order - b + s) @ self._polynomial(c)
                terms.append(part * ((-1) ** s * math.comb(b, s)))
                c = c.derivative("x")
        return reduce(Band.__add__, terms)


class ByLowestPower:
    """The members of one degree n, on which d/dx, x d/dx and x^2 d/dx - n x are tridiagonal."""

    def __init__(self, strand: Strand, ring: Ring) -> None:
        family, zero = strand.family, Quotient.of(ring, 0)
        if not family.derivative or strand.normalization != "standard":
            raise NoFormulaError(f"'{family.name}' has no `derivative`")
        parts = [
            quotient_of(to_sympy(c, parameter_values(strand)), ring) for c in family.derivative
        ]
        c0, c1 = equation_of(strand, ring, "m")
        (f0, f1), (e0, e1, e2) = c0.coefficients("x", 2)[:2], c1.coefficients("x", 3)[:3]
        divisors = (e2.term, *(c.denominator for c in (*parts, c0)))
        if not e2 or any(divisor.names & {"n", "m"} for divisor in divisors):
            raise NoFormulaError(f"the operators of '{family.name}' have poles")
        self.n, one = Quotient.of(ring, N), identity(zero)
        d = Band(1, lambda r, c: parts[1 + (r - c).offset].subs({"m": c}), zero)
        own = Band(0, lambda r, c: -f0.subs({"m": c}), zero)  # c1 d/dx + f1 x
        xd = (d @ own - own @ d - d * e1 - one * f1) * ((zero + 1) / e2 / 2)
        raising = (own - xd * e1 - d * e0) * ((zero + 1) / e2)
        self.bands = {(0, 0): one, (0, 1): d, (1, 1): xd, (2, 1): raising}
        self.bands |= {(0, 2): d @ d, (1, 2): xd @ d, (2, 2): xd @ xd - xd}

    def before(self, equation: Equation) -> Band:
        terms = {
            (a, b): c
            for b, part in enumerate(equation)
            for a, c in enumerate(part.coefficients("x"))
        }
        zero = self.n * 0
        if terms.pop((1, 0), zero) + self.n * terms.get((2, 1), zero) or terms.keys() - self.bands:
            raise NoFormulaError("the equation's operator raises the degree")
        return reduce(Band.__add__, (self.bands[key] * c for key, c in terms.items()))

    after = before
