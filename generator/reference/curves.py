"""Conversions in one variable, by solving for each source member exactly."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly

from ..numeric import Matrix, Vector, to_flint, to_fraction
from ..spec.model import Affine, Curves, Interval, Window
from .engine import COARSE, FINE, Reference
from .families import substitute
from .fits import fitted, fitted_to_values, residual, upper_bounds
from .members import Members, coefficient_matrix


class CurveReference(Reference):
    def __init__(self, curves: Curves) -> None:
        super().__init__()
        self.curves = curves
        sides = curves.source, curves.target
        self._members = {bits: [Members(side, bits) for side in sides] for bits in (FINE, COARSE)}
        self.source, self.target = self._members[FINE]
        self.approximate = any(side.is_orthonormal for side in sides)
        self._cancels = self.approximate and any(side.superpose for side in sides)
        self.source.check_independent(curves)
        self.target.check_independent(curves.at_target_degree)

    def _solve(self, window: Window, positions: Sequence[int], bits: int) -> Matrix:
        wanted = self._held(window, positions, bits)
        return self.expanded(self.curves.target_window(window), wanted, bits)

    def expanded(self, window: Window, wanted: list[fmpq_poly], bits: int = FINE) -> Matrix:
        """The coefficients in the target basis of polynomials in its own variable."""
        target = self._members[bits][1]
        if target.basis.samples:  # the coefficients of cardinal polynomials are the values
            nodes = [to_flint(node) for node in target.basis.strands[0].nodes]
            columns = [[to_fraction(polynomial(x)) for x in nodes] for polynomial in wanted]
            if target.basis.half_first:
                for column in columns:
                    column[0] *= 2
            return [column[::-1] for column in columns] if target.basis.high_to_low else columns
        members = [target.member(window, k) for k in range(window.size)]
        if target.basis.is_listed:
            solution = coefficient_matrix(members, window).solve(coefficient_matrix(wanted, window))
            columns = [list(map(to_fraction, column)) for column in solution.transpose().tolist()]
        else:
            columns = [self._eliminate(polynomial, members, window) for polynomial in wanted]
        return [column[::-1] for column in columns] if target.basis.high_to_low else columns

    def _moved(self, window: Window, positions: Sequence[int], bits: int) -> list[fmpq_poly]:
        """Source members in the target's own variable: they are the fewer to substitute in."""
        source, target = self._members[bits]
        variable = source.basis.variable.after(target.basis.variable.inverse)
        return [substitute(self.taken(source(window, j)), variable) for j in positions]

    def taken(self, polynomial: fmpq_poly) -> fmpq_poly:
        """What is converted of a polynomial: itself, or its derivative or integral by x.

        Both are in the source's own variable.
        """
        curves, variable = self.curves, self.curves.source.variable
        for _ in range(curves.derivative):
            polynomial = polynomial.derivative() * to_flint(variable.slope)
        if curves.integral_from:
            polynomial = polynomial.integral() / to_flint(variable.slope)
            polynomial -= polynomial(to_flint(variable(curves.integral_from.value)))
        return polynomial

    def _held(self, window: Window, positions: Sequence[int], bits: int) -> list[fmpq_poly]:
        """What the target holds of them."""
        curves, smaller = self.curves, self.curves.target_window(window)
        if not curves.fitted_samples or (curves.fit and curves.fit.keep_ends):
            return fitted(curves, smaller, self._moved(window, positions, bits))
        return fitted_to_values(curves, smaller, [self._own_value(window, j) for j in positions])

    def _own_value(self, window: Window, position: int) -> tuple[int, fmpq]:
        """The one node at which a source member is not zero, and its value there."""
        k = self.curves.source.member(position, window.size)
        return k, fmpq(1, 2 if self.curves.source.half_first and k == 0 else 1)

    def _eliminate(self, rest: fmpq_poly, members: list[fmpq_poly], window: Window) -> Vector:
        """Take off descending members from the top power down, ascending ones from the bottom."""
        ascending = [self.curves.target.strand(power).ascending for power in window.powers]
        column = [Fraction(0)] * window.size
        for i in sorted(range(window.size), key=lambda i: i if ascending[i] else -i):
            power = window.powers[i]
            if coefficient := rest[power] / members[i][power]:
                rest = rest - coefficient * members[i]
                column[i] = to_fraction(coefficient)
        assert rest == 0, "a member lies outside the window"
        return column

    def holds_at(self, window: Window, matrix: Matrix, x: Fraction) -> bool:
        """Whether both sides take the same values at this point, the source after any fit."""
        at, own = (to_flint(side.basis.variable(x)) for side in (self.target, self.source))
        if self.curves.fit:
            source = [member(at) for member in self._held(window, range(window.size), FINE)]
        else:
            source = [self.taken(self.source(window, j))(own) for j in range(window.size)]
        window = self.curves.target_window(window)
        target = [self.target(window, i)(at) for i in range(window.size)]
        for j, value in enumerate(source):
            terms = [to_flint(row[j]) * t for row, t in zip(matrix, target, strict=True) if row[j]]
            slack = sum(map(abs, terms), fmpq()) / 2**100 if self.approximate else 0
            if abs(sum(terms, fmpq()) - value) > slack:
                return False
        return True

    def peaks(
        self, window: Window, positions: Sequence[int], on_target: bool = False
    ) -> tuple[Vector, Vector] | None:
        if not (interval := self.curves.target.span if on_target else self.curves.used_interval):
            return None
        larger = self.curves.target_window(window)
        target = _peaks(self.target, larger, range(larger.size), interval)
        if self.curves.fitted_samples:  # what the interpolant does between them plays no part
            return [Fraction(1)] * len(positions), target
        return _peaks(self.source, window, positions, interval, self.taken), target

    def own_peaks(self, window: Window, positions: Sequence[int]) -> Vector:
        if not (span := self.curves.source.span):
            return [Fraction()] * len(positions)
        return _peaks(self.source, window, positions, span, self.taken)

    def losses(self, window: Window) -> Vector | None:
        curves = self.curves
        if curves.fit is None:
            return None
        assert curves.fit_interval
        fits, variable = self._held(window, range(window.size), FINE), curves.target.variable
        if samples := [to_flint(variable(x)) for x in curves.fitted_samples]:
            return [
                residual(fit, samples, *self._own_value(window, j), not curves.fit.keep_ends)
                for j, fit in enumerate(fits)
            ]
        members = self._moved(window, range(window.size), FINE)
        onto = variable.after(Affine.between((Fraction(-1), Fraction(1)), curves.fit_interval))
        return upper_bounds([substitute(p - q, onto) for p, q in zip(members, fits, strict=True)])


def _grid(interval: Interval, count: int) -> Vector:
    """Points that crowd towards the ends, as extrema do. Short fractions keep evaluation cheap."""
    low, high = interval
    shares = [math.sin(math.pi * t / (2 * count)) ** 2 for t in range(count + 1)]
    return [low + (high - low) * Fraction(round(1024 * share), 1024) for share in shares]


def sampled_peaks(polynomials: list[fmpq_poly], interval: Interval) -> Vector:
    points = list(map(to_flint, _grid(interval, 32)))
    return [to_fraction(max(abs(polynomial(x)) for x in points)) for polynomial in polynomials]


def _peaks(
    side: Members,
    window: Window,
    positions: Sequence[int],
    interval: Interval,
    taken: Callable[[fmpq_poly], fmpq_poly] = lambda member: member,
) -> Vector:
    (low, high), basis = interval, side.basis
    count = 32 if window.n <= 32 else 8 if window.n <= 256 else 1
    points = [to_flint(basis.variable(x)) for x in _grid(interval, count)]
    found = []
    for position in positions:
        # A Bernstein member is a narrow bump here, which a coarse grid would miss.
        k = basis.member(position, window.size)
        own = low + (high - low) * Fraction(window.powers[k], max(window.n, 1))
        values = map(taken(side.member(window, k)), [*points, to_flint(basis.variable(own))])
        found.append(to_fraction(max(map(abs, values))))
    return found
