"""Conversions in one variable, by solving for each source member exactly."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly

from ..numeric import Matrix, Vector, to_flint, to_fraction
from ..spec.model import Curves, Window
from .engine import COARSE, FINE, Reference
from .families import substitute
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
        self.target.check_independent(curves)

    def _solve(self, window: Window, positions: Sequence[int], bits: int) -> Matrix:
        source, target = self._members[bits]
        # In the target's own variable only the few source members need substituting.
        variable = source.basis.variable.after(target.basis.variable.inverse)
        wanted = [substitute(source(window, j), variable) for j in positions]
        members = [target(window, i) for i in range(window.size)]
        if not target.basis.fixed_size:
            return [self._eliminate(polynomial, members, window) for polynomial in wanted]
        solution = coefficient_matrix(members, window).solve(coefficient_matrix(wanted, window))
        return [list(map(to_fraction, column)) for column in solution.transpose().tolist()]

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
        """Whether both sides of the conversion take the same values at this point."""
        source, target = (
            [side(window, k)(to_flint(side.basis.variable(x))) for k in range(window.size)]
            for side in (self.source, self.target)
        )
        for j, value in enumerate(source):
            terms = [to_flint(row[j]) * t for row, t in zip(matrix, target, strict=True) if row[j]]
            slack = sum(map(abs, terms), fmpq()) / 2**100 if self.approximate else 0
            if abs(sum(terms, fmpq()) - value) > slack:
                return False
        return True

    def peaks(self, window: Window, positions: Sequence[int]) -> tuple[Vector, Vector] | None:
        if not self.curves.source.interval:
            return None
        low, high = self.curves.source.interval
        count = 32 if window.n <= 32 else 8 if window.n <= 256 else 1
        # Crowded towards the ends, as extrema are. Short fractions keep evaluation cheap.
        shares = [math.sin(math.pi * t / (2 * count)) ** 2 for t in range(count + 1)]
        grid = [low + (high - low) * Fraction(round(1024 * share), 1024) for share in shares]

        def side_peaks(side: Members, wanted: Sequence[int]) -> Vector:
            points = [to_flint(side.basis.variable(x)) for x in grid]
            found = []
            for k in wanted:
                # A Bernstein member is a narrow bump here, which a coarse grid would miss.
                own = low + (high - low) * Fraction(window.powers[k], max(window.n, 1))
                member = side(window, k)
                values = map(member, [*points, to_flint(side.basis.variable(own))])
                found.append(to_fraction(max(map(abs, values))))
            return found

        return side_peaks(self.source, positions), side_peaks(self.target, range(window.size))
