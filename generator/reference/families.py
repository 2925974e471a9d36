"""A family's polynomials and their norms, from its definition alone."""

import math
from functools import lru_cache

from flint import fmpq, fmpq_poly

from ..errors import SpecError
from ..numeric import to_flint
from ..spec.evaluate import Value, X, evaluate, exactly, whole
from ..spec.model import IDENTITY, Affine, Family

Parameters = tuple[fmpq, ...]


def as_polynomial(variable: Affine) -> fmpq_poly:
    return fmpq_poly([to_flint(variable.offset), to_flint(variable.slope)])


def substitute(polynomial: fmpq_poly, variable: Affine) -> fmpq_poly:
    return polynomial if variable == IDENTITY else polynomial(as_polynomial(variable))


def truncate(polynomial: fmpq_poly, upper: int, lower: int) -> fmpq_poly:
    if lower == 0 and upper >= polynomial.degree():
        return polynomial
    return polynomial.truncate(upper + 1).right_shift(lower).left_shift(lower)


def _derivative(polynomial: Value, order: Value) -> fmpq_poly:
    count, polynomial = whole(order, "the order of a derivative"), fmpq_poly(polynomial)
    if count < 0:
        raise SpecError("the order of a derivative must not be negative")
    kept = enumerate(polynomial.numer().coeffs()[count:], count)
    return fmpq_poly(
        [c * math.perm(power, count) if c else 0 for power, c in kept], polynomial.denom()
    )


def _compose(outer: Value, inner: Value) -> fmpq_poly:
    outer, inner = fmpq_poly(outer), fmpq_poly(inner)
    if outer.degree() * inner.degree() > 2**13:
        raise SpecError("the composition's degree is past the limit; use lower powers")
    return outer(inner)


class FamilyPolynomials:
    def __init__(self, family: Family, parameters: Parameters) -> None:
        self.family = family
        self.names = dict(zip(family.parameters, parameters, strict=True))
        self._sequence: list[fmpq_poly] = []
        self._monic_norms: list[fmpq] = []
        self._defined = lru_cache(maxsize=4096)(self._from_expression)

    def __call__(self, n: int, m: int = 0) -> fmpq_poly:
        """p(n), or p(n, m) with two indices."""
        if self.family.polynomial:
            return self._defined(n, m if self.family.two_indices else 0)
        while len(self._sequence) <= n:
            self._sequence.append(self._next())
        return self._sequence[n]

    def _from_expression(self, n: int, m: int) -> fmpq_poly:
        assert self.family.polynomial
        names = self.names | {"x": X, "n": fmpq(n), "m": fmpq(m)}
        calls = {"derivative": _derivative, "compose": _compose}
        value = fmpq_poly(exactly(self.family.polynomial, names, calls))
        return self._checked(substitute(value, self.family.argument), n, m)

    def _next(self) -> fmpq_poly:
        n, family = len(self._sequence), self.family
        assert family.successor
        expression = family.initial[n] if n < len(family.initial) else family.successor
        names = self.names | {"x": as_polynomial(family.argument), "k": fmpq(n - 1)}
        try:
            value = fmpq_poly(exactly(expression, names, {"p": self._earlier}))
        except SpecError as error:
            raise SpecError(f"{self._name(n)} is undefined: {error}; {self._remedy}") from None
        return self._checked(value, n, 0)

    def _earlier(self, index: Value) -> fmpq_poly:
        n = whole(index, "the index of p")
        if n >= len(self._sequence):
            raise SpecError(f"p({n}) is not known yet")
        return self._sequence[n] if n >= 0 else fmpq_poly()

    def _checked(self, value: fmpq_poly, n: int, m: int) -> fmpq_poly:
        name = self._name(n, m)
        if value.degree() != n:
            found = "is zero" if value == 0 else f"has degree {value.degree()}"
            raise SpecError(
                f"{name} {found}, so the family is degenerate: its members are dependent from "
                f"n = {n} on; {self._remedy}"
            )
        if self.family.declared:
            powers = [power for power, c in enumerate(value.numer().coeffs()) if c]
            if self.family.parity and any((n - power) % 2 for power in powers):
                raise SpecError(f"{name} has even and odd powers; set `parity: false`")
            if self.family.two_indices and powers[0] != m:
                raise SpecError(f"the lowest power of {name} is not {m}; correct the definition")
            if self.family.direction == "both" and len(powers) > 1:
                raise SpecError(f"{name} is no single power; remove `direction: both`")
        return value

    def _name(self, n: int, m: int = 0) -> str:
        indices = f"{n}, {m}" if self.family.two_indices else str(n)
        values = ", ".join(f"{name} = {value}" for name, value in self.names.items())
        return f"{self.family.name}({indices})" + (f" with {values}" if values else "")

    @property
    def _remedy(self) -> str:
        return "choose other parameters" if self.names else "correct the definition"

    def squared_norm(self, n: int, m: int = 0) -> fmpq:
        """A member's squared norm: by integration for a polynomial weight, else by recurrence."""
        family = self.family
        if family.weight and family.interval:
            integral = (evaluate(family.weight, self.names | {"x": X}) * self(n, m) ** 2).integral()
            low, high = (integral(to_flint(end)) for end in family.interval)
            return self._positive(high - low, n, m)
        while len(self._monic_norms) <= n:
            self._monic_norms.append(
                self._positive(self._next_monic_norm(), len(self._monic_norms))
            )
        return self._monic_norms[n] * self(n)[n] ** 2

    def _positive(self, norm: fmpq, n: int, m: int = 0) -> fmpq:
        if norm <= 0:
            raise SpecError(
                f"{self._name(n, m)} has no positive norm, so it cannot be orthonormal: the weight "
                f"must be positive and have a finite integral; {self._remedy}"
            )
        return norm

    def _next_monic_norm(self) -> fmpq:
        k = len(self._monic_norms)
        if k == 0:  # the weight's mass is the one thing that the polynomials do not determine
            assert self.family.norm
            try:
                return evaluate(self.family.norm, self.names | {"n": fmpq(0)}) / self(0)[0] ** 2
            except SpecError:  # the mass is infinite
                return fmpq(0)
        # Monic p(k+1) = (x - b) p(k) - c p(k-1), and c is the ratio of successive norms.
        (r, s), (r_next, s_next) = (
            [self(d)[d - t] / self(d)[d] if t <= d else 0 for t in (1, 2)] for d in (k, k + 1)
        )
        return self._monic_norms[-1] * (s - (r - r_next) * r - s_next)


def polynomials(family: Family, parameters: Parameters) -> FamilyPolynomials:
    return _shared(family, tuple(map(str, parameters)))


@lru_cache(maxsize=6)
def _shared(family: Family, parameters: tuple[str, ...]) -> FamilyPolynomials:
    return FamilyPolynomials(family, tuple(map(fmpq, parameters)))
