"""Gosper's algorithm at high precision, to notice relations that the exact one cannot see.

That one takes constants such as sqrt(2) or sin(a) for independent names. What it finds is right
whatever they are, but a relation among them may allow an antidifference that it misses.
"""

import math
from collections.abc import Mapping
from typing import Any

import mpmath
import sympy

from .terms.polynomial import monomials
from .terms.term import Term, WorkLimitError

_DIGITS = 240
_HIGHEST_DEGREE = 60


def has_antidifference(ratio: Term, k: str, constants: Mapping[str, Any]) -> bool:
    """Whether a term with this ratio has a hypergeometric antidifference, for generic symbols."""
    symbols = sorted({s for value in constants.values() for s in value.free_symbols}, key=str)
    point = {s: sympy.sqrt(sympy.prime(p + 30)) / 17 for p, s in enumerate(symbols)}
    with mpmath.workdps(_DIGITS):
        values = {name: _number(value, point) for name, value in constants.items()}
        lead, above, below = _roots(ratio, k, values)
        between = []
        for top in above[:]:
            gaps = [h for bottom in below if (h := _whole(bottom - top)) is not None]
            if gaps:
                above.remove(top)
                below.remove(min(below, key=lambda bottom: abs(bottom - top - min(gaps))))
                between += [top + t + 1 for t in range(min(gaps))]
        return _is_solvable(lead, above, [root + 1 for root in below], between)


def _number(value: Any, point: Mapping[Any, Any]) -> Any:
    calls = sorted(value.atoms(sympy.core.function.AppliedUndef), key=str)
    arbitrary = {call: sympy.log(2 + sum(map(ord, str(call)))) for call in calls}
    real, imaginary = sympy.N(value.xreplace(arbitrary).xreplace(point), _DIGITS).as_real_imag()
    if not (real.is_Number and imaginary.is_Number and real.is_finite and imaginary.is_finite):
        raise WorkLimitError(f"{value} cannot be evaluated, to rule out an antidifference")
    return mpmath.mpc(*(sympy.Float(part, _DIGITS) for part in (real, imaginary)))


def _is_zero(value: Any) -> bool:
    return bool(abs(value) < mpmath.mpf(10) ** (-_DIGITS // 4))


def _whole(value: Any) -> int | None:
    """The natural number that a value is."""
    nearest = int(mpmath.nint(mpmath.re(value)))
    if nearest < 0 or not _is_zero(value - nearest):
        return None
    if nearest > _HIGHEST_DEGREE:
        raise WorkLimitError(f"the certificate could have degree {nearest}: too large")
    return nearest


def _roots(ratio: Term, k: str, values: Mapping[str, Any]) -> tuple[Any, list[Any], list[Any]]:
    """The leading coefficient, the zeros and the poles."""
    lead = mpmath.mpf(ratio.constant.numerator) / ratio.constant.denominator
    above: list[Any] = []
    below: list[Any] = []
    for factor, exponent in ratio.factors.items():
        by_power: dict[int, Any] = {}
        for monomial, c in monomials(factor):
            power, rest = dict(monomial).get(k, 0), (values[n] ** e for n, e in monomial if n != k)
            by_power[power] = by_power.get(power, 0) + math.prod(rest, start=mpmath.mpf(c))
        degree = max((power for power, c in by_power.items() if not _is_zero(c)), default=None)
        if degree is None:
            return mpmath.mpf(0), [], []
        lead *= by_power[degree] ** exponent
        coefficients = [by_power.get(power, 0) for power in range(degree, -1, -1)]
        roots = mpmath.polyroots(coefficients, 4000, extraprec=4000) if degree else []
        (above if exponent > 0 else below).extend(roots * abs(exponent))
    return lead, above, below


def _polynomial(roots: list[Any], lead: Any, size: int) -> Any:
    """The coefficients of the polynomial with these roots, from the constant up."""
    found = [lead, *[0] * (size - 1)]
    for root in roots:
        found = [lower - root * own for lower, own in zip([0, *found], found, strict=False)]
    return mpmath.matrix(found)


def _is_solvable(lead: Any, a: list[Any], b: list[Any], c: list[Any]) -> bool:
    """Whether lead a(k) x(k + 1) - b(k) x(k) = c(k) for a polynomial x; each is given by roots."""
    degree = len(c) - max(len(a), len(b)) + 1
    if len(a) == len(b) and _is_zero(lead - 1):
        degree = max(degree, _whole(sum(a) - sum(b)) or 0)
    size = max(degree + max(len(a), len(b)), len(c)) + 1
    rest, basis = _polynomial(c, 1, size), list[Any]()
    for p in range(degree + 1):
        image = _polynomial([*a, *[-1] * p], lead, size) - _polynomial([*b, *[0] * p], 1, size)
        for unit in basis:
            image -= unit * mpmath.fdot(image, unit, conjugate=True)
        if not _is_zero(length := mpmath.norm(image)):
            basis.append(image / length)
            rest -= basis[-1] * mpmath.fdot(rest, basis[-1], conjugate=True)
    return _is_zero(mpmath.norm(rest))
