"""What a family declares beside its definition, checked against that."""

from collections.abc import Iterator
from fractions import Fraction

import mpmath
from flint import fmpq, fmpq_poly

from ..errors import SpecError
from ..numeric import to_flint
from ..spec.evaluate import evaluate, exactly
from ..spec.expression import Expression
from ..spec.model import Affine, Basis, Expansion, Family, Problem, Surfaces, TensorSurface
from ..spec.values import located
from .families import FamilyPolynomials, as_polynomial, polynomials, substitute

_DEGREE = 10
_HIGHEST_DEGREE = {False: 64, True: 24}
"""The highest degree that is checked, by whether the family has two indices."""
_AGREEMENT = fmpq(1, 2**100)
_Claim = tuple[str, Expression, dict[str, int], fmpq]


def check_declared(problem: Problem) -> None:
    """Holds the spec's own families to their definitions, at the conversion's parameters."""
    bases: list[tuple[Basis, int]] = []
    if isinstance(problem, Surfaces):
        tensors = (s for s in (problem.source, problem.target) if isinstance(s, TensorSurface))
        bases += [axis for t in tensors for axis in zip((t.x, t.y), t.degrees, strict=True)]
    else:
        bases.append((problem.source, problem.degree or 0))
        bases.append((problem.target, problem.at_target_degree.degree or 0))
    for strand, degree in ((strand, n) for basis, n in bases for strand in basis.strands):
        if strand.family.declared and not any(value.names for _, value in strand.parameters):
            values = tuple(to_flint(value.value) for _, value in strand.parameters)
            check_family(
                strand.family,
                values,
                strand.normalization == "orthonormal",
                strand.truncations_of or degree,
            )


def check_family(
    family: Family, parameters: tuple[fmpq, ...], with_norm: bool, degree: int = _DEGREE
) -> int:
    """How many values agree. Refuses the family with the first that does not."""
    members, count = polynomials(family, parameters), 0
    last = min(max(degree, _DEGREE), _HIGHEST_DEGREE[family.two_indices])
    for n in range(0 if family.nodal or family.is_segment else last + 1):
        try:
            with located(family.place):
                claims = list(_claims(members, n, with_norm))
        except SpecError:
            if n <= degree:
                raise
            break  # a finite family, such as Krawtchouk's, that ends past the conversion's degree
        for key, expression, indices, right in claims:
            names = members.names | {name: fmpq(value) for name, value in indices.items()}
            at = ", ".join(f"{name} = {value}" for name, value in names.items())
            with located(family.place / key, f"at {at}: "):
                value = evaluate(expression, names)
            if abs(value - right) > _AGREEMENT * abs(right):
                raise (family.place / key).error(
                    f"this disagrees with the definition: at {at} it gives {_shown(value)}, but "
                    f"the polynomials have {_shown(right)}; correct it, or leave it out"
                )
        count += len(claims) + _check_operators(members, n)
    return count


def _check_operators(members: FamilyPolynomials, n: int) -> int:
    """How many members satisfy the `equation` and have the `derivative`."""
    family, count = members.family, 0
    if family.equation or family.derivative:
        for m in _lowest_powers(family, n):
            indices = {"n": n, "m": m} if family.two_indices else {"n": n}
            at = ", ".join(f"{name} = {value}" for name, value in (members.names | indices).items())
            names = members.names | {
                "n": fmpq(n),
                "m": fmpq(m),
                "x": as_polynomial(family.argument),
            }
            orders = [members(n, m)]
            for _ in range(2):
                orders.append(orders[-1].derivative() / to_flint(family.argument.slope))
            around = (m - 1, m, m + 1) if family.derivative else ()
            neighbours = [members(n, k) if 0 <= k <= n else 0 for k in around]
            for key, factors, parts, right in (
                ("equation", family.equation, orders, 0),
                ("derivative", family.derivative, neighbours, orders[1]),
            ):
                with located(family.place / key, f"at {at}: "):
                    total = sum(exactly(f, names) * p for f, p in zip(factors, parts, strict=False))
                if factors and total != right:
                    raise (family.place / key).error(
                        f"this disagrees with the definition: at {at} it is off by "
                        f"{str(total - right)[:80]}; correct it, or leave it out"
                    )
                count += bool(factors)
    return count


def _lowest_powers(family: Family, n: int) -> range:
    if not family.two_indices:
        return range(1)
    return range((n % 2 if family.parity else 0), n + 1, (2 if family.parity else 1))


def _shown(value: fmpq) -> str:
    """A long fraction is cut to six digits. It may lie beyond the range of a double."""
    if value.height_bits() < 128:
        return str(value)
    return f"about {mpmath.nstr(mpmath.mpf(int(value.p)) / int(value.q), 6)}"


def _claims(members: FamilyPolynomials, n: int, with_norm: bool) -> Iterator[_Claim]:
    family = members.family
    for m in _lowest_powers(family, n):
        indices = {"n": n, "m": m} if family.two_indices else {"n": n}
        for expansion in family.expansions:
            yield from _of_expansion(members, expansion, indices)
        if with_norm and family.norm:
            yield "norm", family.norm, indices, members.squared_norm(n, m)
        if family.mirrored and family.interval:
            reflection = Affine(Fraction(-1), family.interval[0] + family.interval[1])
            if substitute(members(n, m), reflection) != members(n, n - m):
                raise SpecError(f"p({n}, {m}) reflected is not p({n}, {n - m}); remove `mirrored`")


def _of_expansion(
    members: FamilyPolynomials, expansion: Expansion, indices: dict[str, int]
) -> Iterator[_Claim]:
    n, m = indices["n"], indices.get("m", 0)
    degrees = range(n, m - 1, -expansion.step)
    own = not expansion.variable.offset and expansion is members.family.expansions[0]
    if expansion.to_powers:
        member = substitute(members(n, m), expansion.variable.inverse)
        for k, power in enumerate(degrees):
            key = "to_monomials" if own else "centres"
            yield key, expansion.to_powers, indices | {"k": k}, member[power]
    if expansion.from_powers:
        rest = as_polynomial(expansion.variable) ** n
        for k, degree in enumerate(degrees):
            weight, rest = _take_off(rest, members(degree, m), degree)
            yield (
                "from_monomials" if own else "centres",
                expansion.from_powers,
                indices | {"k": k},
                weight,
            )
    if expansion.from_powers_ascending:
        rest = as_polynomial(expansion.variable) ** m
        for k, lowest in list(enumerate(degrees))[::-1]:
            weight, rest = _take_off(rest, members(n, lowest), lowest)
            yield (
                "from_monomials_ascending",
                expansion.from_powers_ascending,
                indices | {"k": k},
                weight,
            )


def _take_off(rest: fmpq_poly, member: fmpq_poly, power: int) -> tuple[fmpq, fmpq_poly]:
    weight = rest[power] / member[power]
    return weight, rest - weight * member
