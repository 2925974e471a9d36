"""Conversions in two variables, from the members as polynomials in x and y."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial

import mpmath
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from ..numeric import Matrix, Vector, approximate, to_flint, to_fraction
from ..spec.model import (
    Affine,
    Basis,
    Curves,
    Family,
    PowerSurface,
    Problem,
    Surface,
    Surfaces,
    TensorSurface,
    Window,
    ZernikeSurface,
)
from . import annulus
from .engine import FINE, Reference
from .families import polynomials, substitute
from .fits import upper_bounds
from .members import Members

Power = tuple[int, int]
"""The exponents of x and y."""

_RING = fmpq_mpoly_ctx.get(("x", "y"), "lex")
_X, _Y = _RING.gens()
PLANE = PowerSurface(0, Fraction(1))
"""A surface whose own coordinates are x and y."""
_Pair = tuple[fmpq_mpoly, fmpq_mpoly]


@cache
def _harmonic(m: int) -> _Pair:
    """r^m cos(m theta) and r^m sin(m theta)."""
    if m == 0:
        return _RING.constant(1), _RING.constant(0)
    cosine, sine = _harmonic(m - 1)
    return _X * cosine - _Y * sine, _X * sine + _Y * cosine


@lru_cache(maxsize=4096)
def _zernike(family: Family, obscuration: Fraction, n: int, m: int) -> fmpq_mpoly:
    if obscuration:
        radial = annulus.orthogonal(obscuration, n, abs(m))[0]
    else:
        radial = polynomials(family, ())(n, abs(m))
    total = _RING.constant(0)
    for power in range(n, abs(m) - 1, -2):
        total = total * (_X**2 + _Y**2) + radial[power]
    return total * _harmonic(abs(m))[1 if m < 0 else 0]


def _along(basis: Basis, degree: int, variable: fmpq_mpoly, bits: int) -> list[fmpq_mpoly]:
    members = Members(basis, bits)
    members.check_independent(Curves(basis, basis, degree))
    return [_in_variable(members, Window(degree), k, variable) for k in range(degree + 1)]


def _in_variable(members: Members, window: Window, k: int, variable: fmpq_mpoly) -> fmpq_mpoly:
    member = substitute(members(window, k), members.basis.variable)
    return sum((c * variable**power for power, c in enumerate(member.coeffs())), _RING.constant(0))


def members_in_plane(problem: Problem, bits: int) -> list[fmpq_mpoly]:
    """The target's members as polynomials in x and y, without any rms factor."""
    if isinstance(problem, Curves):
        members, window = Members(problem.target, bits), problem.largest
        return [_in_variable(members, window, k, _X) for k in range(window.size)]
    surface = problem.polynomials[-1]
    own = coordinates(surface, PLANE, bits)
    return [member.compose(*own) for member in members_of(surface, bits)]


def members_of(surface: Surface, bits: int) -> list[fmpq_mpoly]:
    """A surface's terms as polynomials in its own coordinates, without any rms factor."""
    if isinstance(surface, ZernikeSurface):
        return [_zernike(surface.radial, surface.obscuration, n, m) for n, m in surface.orders]
    if isinstance(surface, PowerSurface):
        return [_X**a * _Y**b for a, b in surface.exponents]
    xs = _along(surface.x, surface.degrees[0], _X, bits)
    return [x * y for y in _along(surface.y, surface.degrees[1], _Y, bits) for x in xs]


def factors_of(surface: Surface) -> Vector:
    if not isinstance(surface, ZernikeSurface) or not surface.rms:
        return [Fraction(1)] * surface.size

    def radial_mean(n: int, m: int) -> Fraction:
        if surface.obscuration:
            return to_fraction(annulus.orthogonal(surface.obscuration, n, abs(m))[1])
        return Fraction(1, n + 1)

    return [_root((2 if m else 1) / radial_mean(n, m)) for n, m in surface.orders]


@lru_cache(maxsize=4096)
def _root(square: Fraction) -> Fraction:
    return approximate(mpmath.sqrt, square)


def _flipped(point: _Pair, surface: Surface) -> _Pair:
    axis = surface.flip if isinstance(surface, ZernikeSurface) else None
    return -point[0] if axis == "x" else point[0], -point[1] if axis == "y" else point[1]


def _turn(point: _Pair, degrees: Fraction, bits: int) -> _Pair:
    cosine, sine = (
        to_flint(approximate(f, degrees % 360 / 180, bits=bits))
        for f in (mpmath.cospi, mpmath.sinpi)
    )
    return cosine * point[0] - sine * point[1], sine * point[0] + cosine * point[1]


def _frame(surface: Surface) -> tuple[fmpq, fmpq, fmpq, Fraction]:
    """Radius, centre and rotation."""
    radius = fmpq(1) if isinstance(surface, TensorSurface) else to_flint(surface.radius)
    if isinstance(surface, ZernikeSurface):
        return radius, to_flint(surface.center[0]), to_flint(surface.center[1]), surface.rotation
    return radius, fmpq(0), fmpq(0), Fraction(0)


def coordinates(own: Surface, other: Surface, bits: int) -> _Pair:
    """One surface's coordinates in terms of the other's."""
    radius, x, y, rotation = _frame(own)
    other_radius, other_x, other_y, other_rotation = _frame(other)
    turned = _turn(_flipped((_X, _Y), other), other_rotation - rotation, bits)
    moved = _turn((other_x - x, other_y - y), -rotation, bits)
    u, v = ((other_radius * a + b) / radius for a, b in zip(turned, moved, strict=True))
    return _flipped((u, v), own)


def differentiated(
    surface: Surface, members: list[fmpq_mpoly], axis: str | None, bits: int
) -> list[fmpq_mpoly]:
    """The derivatives by x or y of polynomials in a surface's own coordinates, if asked for."""
    if axis is None:
        return members
    u, v = (own.derivative(axis) for own in coordinates(surface, PLANE, bits))
    return [member.derivative(0) * u + member.derivative(1) * v for member in members]


def coefficients(members: Sequence[fmpq_mpoly], exponents: list[tuple[int, int]]) -> fmpq_mat:
    rows = {exponent: row for row, exponent in enumerate(exponents)}
    matrix = fmpq_mat(len(exponents), len(members))
    for j, member in enumerate(members):
        for (a, b), coefficient in member.terms():
            if (row := rows.get((int(a), int(b)))) is not None:
                matrix[row, j] = coefficient
    return matrix


@cache
def _degree_block(
    family: Family, obscuration: Fraction, n: int
) -> tuple[list[fmpq_mpoly], list[tuple[int, int]], fmpq_mat]:
    """The Zernike terms of one degree, and the inverse of their leading coefficients."""
    members = [_zernike(family, obscuration, n, m) for m in range(-n, n + 1, 2)]
    exponents = [(n - b, b) for b in range(n + 1)]
    return members, exponents, coefficients(members, exponents).inv()


class SurfaceReference(Reference):
    def __init__(self, surfaces: Surfaces) -> None:
        super().__init__()
        self.source, self.target = sides = surfaces.polynomials
        pupils = [side for side in sides if isinstance(side, ZernikeSurface)]
        tensors = [side for side in sides if isinstance(side, TensorSurface)]
        self._cancels = any(pupil.rotation % 90 for pupil in pupils) or any(
            side.x.is_orthonormal or side.y.is_orthonormal for side in tensors
        )
        self.approximate = self._cancels or any(pupil.rms for pupil in pupils)
        self._axis, self._members = surfaces.derivative, cache(self._both_members)
        self._coordinates = cache(partial(coordinates, self.source, self.target))
        self._expansion, self._fits = cache(self._in_zernike), surfaces.drop_higher_terms
        if tensors:
            self._members(FINE)  # refuses dependent members now

    def _both_members(self, bits: int) -> list[list[fmpq_mpoly]]:
        """What is converted of each source member, and the target's members."""
        source = differentiated(self.source, members_of(self.source, bits), self._axis, bits)
        return [source, members_of(self.target, bits)]

    def _solve(self, window: Window, positions: Sequence[int], bits: int) -> Matrix:
        if isinstance(self.target, ZernikeSurface):
            expansions = (self._expansion(j, bits) for j in positions)
            solutions = [[e.get(order, 0) for order in self.target.orders] for e in expansions]
        else:
            exponents = self.target.exponents
            solved = coefficients([self._moved(j, bits) for j in positions], exponents)
            if isinstance(self.target, TensorSurface):
                solved = coefficients(self._members(bits)[1], exponents).solve(solved)
            solutions = solved.transpose().tolist()
        above, below = factors_of(self.source), factors_of(self.target)
        zero = Fraction(0)
        return [
            [to_fraction(v) * above[j] / below[i] if v else zero for i, v in enumerate(solution)]
            for j, solution in zip(positions, solutions, strict=True)
        ]

    def _moved(self, position: int, bits: int) -> fmpq_mpoly:
        """A source member in the target's coordinates."""
        return self._members(bits)[0][position].compose(*self._coordinates(bits))

    def _in_zernike(self, position: int, bits: int) -> dict[tuple[int, int], fmpq]:
        """Expand fully, from the top degree down. Leaving out the surplus is then the best fit."""
        target, rest = self.target, self._moved(position, bits)
        assert isinstance(target, ZernikeSurface)
        found: dict[tuple[int, int], fmpq] = {}
        while rest != 0:
            n = int(rest.total_degree())
            members, exponents, inverse = _degree_block(target.radial, target.obscuration, n)
            weights = (inverse * coefficients([rest], exponents)).entries()
            for m, member, weight in zip(range(-n, n + 1, 2), members, weights, strict=True):
                if weight:
                    found[n, m], rest = weight, rest - weight * member
        return found

    def losses(self, window: Window) -> Vector | None:
        """The sum of the peaks of the terms that are left out."""
        target = self.target
        if not self._fits or not isinstance(target, ZernikeSurface):
            return None
        kept, found = set(target.orders), []
        for j, factor in enumerate(factors_of(self.source)):
            sizes = {
                (n, m): abs(weight) * radial_peak(target.obscuration, n, abs(m))
                for (n, m), weight in self._expansion(j, FINE).items()
            }
            lost = sum((size for order, size in sizes.items() if order not in kept), fmpq())
            is_residue = self._cancels and lost * 2 ** (FINE // 2) < sum(sizes.values())
            found.append(Fraction(0) if is_residue else factor * to_fraction(lost))
        return found

    def own_peaks(self, window: Window, positions: Sequence[int]) -> Vector:
        return own_peaks(self.source, positions, self._axis)

    def peaks(
        self, window: Window, positions: Sequence[int], on_target: bool = False
    ) -> tuple[Vector, Vector] | None:
        """The suprema on the source's pupil or patch or, if it has none, on the target's."""
        sides = (self.source, self.target)
        homes = sides[1:] if on_target else sides
        if not (home := next((side for side in homes if _sample_points(side)), None)):
            return None
        found: list[Vector] = []
        for side, members in zip(sides, self._members(FINE), strict=True):
            x, y = coordinates(side, home, 24)
            points = _sample_points(home)
            if side is not home:
                points = [(x(*point), y(*point)) for point in points]
            factors = factors_of(side)
            found.append(
                [
                    factors[j] * to_fraction(max(abs(members[j](*point)) for point in points))
                    for j in (range(side.size) if found else positions)
                ]
            )
        return found[0], found[1]


def own_peaks(surface: Surface, positions: Sequence[int], axis: str | None) -> Vector:
    """Lower bounds of these members' largest values, or slopes, on their own pupil or patch."""
    if isinstance(surface, PowerSurface):
        return [Fraction(0)] * len(positions)
    factors, found = factors_of(surface), []
    if isinstance(surface, TensorSurface) or axis:
        points = _sample_points(surface)
        members = differentiated(surface, members_of(surface, FINE), axis, 24)
        values = (max((abs(members[j](*p)) for p in points), default=fmpq()) for j in positions)
        return [factors[j] * to_fraction(v) for j, v in zip(positions, values, strict=True)]
    for j in positions:  # on the x axis, at the two rims
        n, m = surface.orders[j]
        member = _zernike(surface.radial, surface.obscuration, n, abs(m))
        rims = (abs(member(r, fmpq())) for r in (fmpq(1), to_flint(surface.obscuration)))
        found.append(factors[j] * to_fraction(max(rims)))
    return found


@cache
def radial_peak(obscuration: Fraction, n: int, m: int) -> fmpq:
    """A bound on a term's size on its pupil, without the rms factor."""
    if not obscuration:
        return fmpq(1)
    across = Affine.between((Fraction(-1), Fraction(1)), (obscuration, Fraction(1)))
    return to_flint(upper_bounds([substitute(annulus.orthogonal(obscuration, n, m)[0], across)])[0])


def _sample_points(surface: Surface) -> list[tuple[fmpq, fmpq]]:
    if isinstance(surface, ZernikeSurface):
        # The golden angle keeps the points off the nodal lines of every order.
        angles = [t * math.pi * (3 - math.sqrt(5)) for t in range(24)]
        circle = [[fmpq(round(4096 * f(a)), 4096) for f in (math.cos, math.sin)] for a in angles]
        radii = (1, to_flint(2 + surface.obscuration) / 3)
        return [(r * x, r * y) for x, y in circle for r in radii]
    if isinstance(surface, PowerSurface) or not surface.x.interval or not surface.y.interval:
        return []
    xs, ys = (
        [to_flint(low + (high - low) * Fraction(t, 8)) for t in range(9)]
        for low, high in (surface.x.interval, surface.y.interval)
    )
    return [(x, y) for x in xs for y in ys]
