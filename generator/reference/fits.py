"""Fits from their definitions: normal equations, and Chebyshev terms taken off one by one."""

import math
from fractions import Fraction

from flint import fmpq, fmpq_mat, fmpq_poly

from ..numeric import Vector, to_flint, to_fraction
from ..spec.evaluate import X
from ..spec.model import Curves, Window

_SAMPLED_DEGREE = 64
_SAMPLES_PER_DEGREE = 16


def fitted(curves: Curves, window: Window, polynomials: list[fmpq_poly]) -> list[fmpq_poly]:
    """The fit of each polynomial on the target's window. All are in the target's variable."""
    if curves.fit is None or not polynomials:
        return polynomials
    assert curves.fit_interval
    variable = curves.target.variable
    ends = [to_flint(variable(x)) for x in curves.fit_interval]
    if curves.fit.kind == "chebyshev":
        return _economised(polynomials, window.n, *ends)
    samples = [to_flint(variable(x)) for x in curves.fitted_samples]
    return _least_squares(polynomials, window, ends, curves.fit.keep_ends, samples)


def fitted_to_values(
    curves: Curves, window: Window, values: list[tuple[int, fmpq]]
) -> list[fmpq_poly]:
    """The fits of data that are zero but at one sample, found without forming an interpolant."""
    samples = [to_flint(curves.target.variable(x)) for x in curves.fitted_samples]
    powers = fmpq_mat([[x**power for power in window.powers] for x in samples])
    right = fmpq_mat([[samples[k] ** power * y for k, y in values] for power in window.powers])
    solution = (powers.transpose() * powers).solve(right)
    return [fmpq_poly(column) for column in solution.transpose().tolist()]


def residual(fit: fmpq_poly, samples: list[fmpq], k: int, value: fmpq, free: bool) -> Fraction:
    """The largest difference from such data. `free` says that the fit kept no ends."""
    own = abs(value - fit(samples[k]))
    # Under an orthogonal projection the squares of all the differences add up to own * value.
    if free and 2 * own >= value:
        return to_fraction(own)
    return to_fraction(max(abs((value if t == k else 0) - fit(x)) for t, x in enumerate(samples)))


def upper_bounds(polynomials: list[fmpq_poly]) -> Vector:
    """Bounds on the polynomials on [-1, 1], from their Chebyshev coefficients or by sampling."""
    members = chebyshev(max(p.degree() for p in polynomials), fmpq(-1), fmpq(1))
    bounds = []
    for rest in polynomials:
        terms = {}
        while (top := rest.degree()) >= 0:
            terms[top] = rest[top] / members[top][top]
            rest = rest - members[top] * terms[top]
        total = sum(map(abs, terms.values()), fmpq())
        share = _sampled({k: float(to_fraction(c / total)) for k, c in terms.items()})
        bounds.append(to_fraction(total) * share)
    return bounds


def _sampled(terms: dict[int, float]) -> Fraction:
    """A cosine sum of degree n falls from its peak no faster than cos(n t) does."""
    degree = max(terms, default=0)
    if not 0 < degree <= _SAMPLED_DEGREE:
        return Fraction(1)
    count = _SAMPLES_PER_DEGREE * degree
    angles = (math.pi * t / count for t in range(count + 1))
    peak = max(abs(sum(c * math.cos(k * angle) for k, c in terms.items())) for angle in angles)
    bound = peak / math.cos(math.pi / (2 * _SAMPLES_PER_DEGREE))
    return min(Fraction(math.ceil(bound * 10**6), 10**6), Fraction(1))


def chebyshev(degree: int, a: fmpq, b: fmpq) -> list[fmpq_poly]:
    """The Chebyshev polynomials of the interval [a, b], up to at least this degree."""
    t = (2 * X - a - b) / (b - a)
    members = [fmpq_poly([1]), t]
    while len(members) <= degree:
        members.append(2 * t * members[-1] - members[-2])
    return members


def _economised(polynomials: list[fmpq_poly], degree: int, a: fmpq, b: fmpq) -> list[fmpq_poly]:
    members = chebyshev(max(p.degree() for p in polynomials), a, b)
    found = []
    for rest in polynomials:
        while (top := rest.degree()) > degree:
            rest = rest - members[top] * (rest[top] / members[top][top])
        found.append(rest)
    return found


def _least_squares(
    polynomials: list[fmpq_poly], window: Window, ends: list[fmpq], kept: int, samples: list[fmpq]
) -> list[fmpq_poly]:
    """The end conditions enter by Lagrange's multipliers."""
    powers = [X**power for power in window.powers]
    both = powers + polynomials
    if samples:
        values = fmpq_mat([[p(x) for p in both] for x in samples])
        products = (fmpq_mat([[p(x) for x in samples] for p in powers]) * values).tolist()
    else:
        products = [[_integral(p.left_shift(k), *ends) for p in both] for k in window.powers]
    conditions = _end_conditions(both, ends, kept)
    size, count = window.size, len(conditions)
    left = [row[:size] + [c[k] for c in conditions] for k, row in enumerate(products)]
    left += [row[:size] + [0] * count for row in conditions]
    solution = fmpq_mat(left).solve(fmpq_mat([row[size:] for row in products + conditions]))
    return [
        sum((c * power for c, power in zip(column[:size], powers, strict=True)), fmpq_poly())
        for column in solution.transpose().tolist()
    ]


def _integral(polynomial: fmpq_poly, a: fmpq, b: fmpq) -> fmpq:
    antiderivative = polynomial.integral()
    return antiderivative(b) - antiderivative(a)


def _end_conditions(polynomials: list[fmpq_poly], ends: list[fmpq], kept: int) -> list[list[fmpq]]:
    """A row for each that is independent of the others."""
    rows = []
    for _ in range(kept):
        rows += [[p(end) for p in polynomials] for end in ends]
        polynomials = [p.derivative() for p in polynomials]
    if not rows:
        return []
    reduced, rank = fmpq_mat(rows).rref()
    return list(reduced.tolist()[:rank])
