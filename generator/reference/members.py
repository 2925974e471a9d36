"""The members of a basis on a window, in the basis's own variable."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache

import mpmath
from flint import fmpq, fmpq_mat, fmpq_poly

from .. import limits
from ..errors import SpecError
from ..numeric import PRECISION, approximate, to_flint, to_fraction
from ..spec.evaluate import Value, X, exactly, whole
from ..spec.model import Affine, Basis, Curves, Family, Strand, Window
from ..spec.values import located
from .families import FamilyPolynomials, polynomials, substitute, truncate
from .segments import segment_members

_CHECKED_TWO_INDEX_DEGREE = 16


def strand_polynomials(strand: Strand) -> FamilyPolynomials:
    return polynomials(strand.family, tuple(to_flint(v.value) for _, v in strand.parameters))


def coefficient_matrix(members: list[fmpq_poly], window: Window) -> fmpq_mat:
    entries = [member[power] for power in window.powers for member in members]
    return fmpq_mat(window.size, len(members), entries)


class Members:
    def __init__(self, basis: Basis, bits: int = PRECISION) -> None:
        self.basis, self.bits = basis, bits
        self._families = [strand_polynomials(strand) for strand in basis.strands]
        self._listed = cache(self._all_listed)

    def __call__(self, window: Window, position: int) -> fmpq_poly:
        return self.member(window, self.basis.member(position, window.size))

    def member(self, window: Window, k: int) -> fmpq_poly:
        """Member k, counted from low to high, whatever the order of the vector."""
        basis = self.basis
        with located(basis.place):
            member = self._listed(window.n)[k] if basis.is_listed else self._alternating(window, k)
            neighbour = k + 1 if basis.ascending else k - 1
            if basis.superpose and 0 <= neighbour < window.size:
                member = member + basis.superpose * self._alternating(window, neighbour)
        return member / 2 if basis.half_first and k == 0 else member

    def _indices(self, window: Window, power: int) -> tuple[int, int]:
        """The degree and lowest power of the polynomial that a member is cut from."""
        strand = self.basis.strand(power)
        parity = strand.family.parity
        if strand.truncations_of is not None:
            return strand.truncations_of, 0
        if strand.ascending and strand.family.direction != "both":
            return window.n - ((window.n - power) % 2 if parity else 0), power
        return power, window.m + ((power - window.m) % 2 if parity else 0)

    def _alternating(self, window: Window, k: int) -> fmpq_poly:
        power = window.powers[k]
        strand, family = self.basis.strand(power), self._families[power % len(self._families)]
        n, m = self._indices(window, power)
        member = family(n, m)
        if strand.normalization == "monic":
            member = member / member[n]
        elif strand.normalization == "orthonormal":
            norm = to_fraction(family.squared_norm(n, m))
            member = member / to_flint(approximate(mpmath.sqrt, norm, bits=self.bits))
        upper, lower = (window.n, power) if strand.ascending else (power, window.m)
        return substitute(truncate(member, upper, lower), Affine(strand.scale))

    def _all_listed(self, degree: int) -> list[fmpq_poly]:
        if self.basis.strands and self.basis.strands[0].family.is_segment:
            return segment_members(self.basis.strands[0], degree, self.basis.variable.slope)
        if not self.basis.polynomials:
            nodes = [to_flint(node) for node in self.basis.strands[0].nodes]
            product = math.prod(X - node for node in nodes)
            others = [product // (X - node) for node in nodes]
            return [other / other(node) for other, node in zip(others, nodes, strict=True)]
        calls = {family.name: _caller(family) for family in self.basis.callable_families}
        members = []
        for index, expression in enumerate(self.basis.polynomials):
            try:
                value = exactly(expression, {"x": X}, calls | {"truncate": _truncate})
            except SpecError as error:
                raise SpecError(f"polynomials[{index}]: {error}") from None
            members.append(fmpq_poly(value))
        return members

    def check_independent(self, curves: Curves) -> None:
        """Refuse a basis that fails on any declared window, naming the first."""
        if self.basis.polynomials:
            self._check_listed(curves.largest)
        elif self.basis.strands[0].family.is_segment:
            self._check_segment(curves.largest)
        elif not self.basis.is_listed:
            with located(self.basis.place):
                self._check_triangular(curves)
                self._check_norms(curves.largest)

    def _check_norms(self, window: Window) -> None:
        """A weight that is not integrable shows in a norm that is not positive."""
        for strand, family in zip(self.basis.strands, self._families, strict=True):
            if strand.normalization == "orthonormal":
                n = max(window.n, strand.truncations_of or 0, 1)
                family.squared_norm(n, n)

    def _check_segment(self, window: Window) -> None:
        members = [self.member(window, k) for k in range(window.size)]
        within = all(member.degree() <= window.n for member in members)
        if not within or coefficient_matrix(members, window).rank() < window.size:
            strand = self.basis.strands[0]
            fault = "are not independent" if within else "have a higher degree than that"
            remedy = "choose other parameters" if strand.parameters else "correct the definition"
            raise self.basis.place.error(
                f"at degree {window.n} the members of '{strand.family.name}' {fault}; {remedy}"
            )

    def _check_listed(self, window: Window) -> None:
        place = self.basis.place / "polynomials"
        members = [self.member(window, k) for k in range(window.size)]
        for k, member in enumerate(members):
            for power, coefficient in enumerate(member.coeffs()):
                if coefficient and power not in window.powers:
                    raise (place / k).error(
                        f"x^{power} lies outside the powers {window.m} to {window.n} in steps of "
                        f"{window.step}; change the member, or cut it with truncate()"
                    )
        reduced, rank = coefficient_matrix(members, window).rref()
        if rank < window.size:
            k = next(k for k in range(window.size) if reduced[k, k] == 0)
            raise (place / k).error(
                "this member is zero or depends on those before it, so they are not independent; "
                "replace it"
            )

    def _check_triangular(self, curves: Curves) -> None:
        """Member k must keep its own power; all else of it lies to one side of that."""
        strands = self.basis.strands
        varies = any(s.is_truncated and s.truncations_of is None for s in strands)
        two_indices = any(strand.family.two_indices for strand in strands)
        seen: set[int] = set()
        for n in curves.degrees:
            if two_indices and n > _CHECKED_TWO_INDEX_DEGREE and not varies:
                continue  # every member has a polynomial of its own, which is checked when built
            window = Window(n, n % curves.step, curves.step)
            if curves.min_degree is not None:
                window = window._replace(m=curves.min_degree)
            for power in window.powers:
                if varies or two_indices or power not in seen:
                    seen.add(power)
                    self._check_power(window, power)

    def _check_power(self, window: Window, power: int) -> None:
        n, m = self._indices(window, power)
        if self._families[power % len(self._families)](n, m)[power] == 0:
            raise SpecError(
                f"the truncations of {self.basis.strand(power).family.name}({n}) are not "
                f"independent at n = {window.n}, m = {window.m}: it has no term in x^{power}; "
                "choose another polynomial, window or step"
            )


def _index(value: Value) -> int:
    index = whole(value, "an index")
    if not 0 <= index <= limits.DEGREE:
        raise SpecError(f"an index must lie between 0 and the limit of degree {limits.DEGREE}")
    return index


def _truncate(polynomial: Value, upper: Value, lower: Value) -> fmpq_poly:
    return truncate(fmpq_poly(polynomial), _index(upper), _index(lower))


def _caller(family: Family) -> Callable[..., fmpq_poly]:
    def call(*arguments: Value) -> fmpq_poly:
        count = 2 if family.two_indices else 1
        n, m = _index(arguments[0]), _index(arguments[1]) if family.two_indices else 0
        if m > n or (family.two_indices and family.parity and (n - m) % 2):
            raise SpecError(f"{family.name}({n}, {m}) does not exist; check the second index")
        values: dict[str, Fraction | fmpq] = {k: exactly(v, {}) for k, v in family.defaults}
        values |= dict(zip(family.parameters, arguments[count:], strict=False))
        if not all(isinstance(values.get(name), fmpq) for name in family.parameters):
            raise SpecError(f"{family.name}() needs a number for each of its parameters")
        return polynomials(family, tuple(values[name] for name in family.parameters))(n, m)

    return call
