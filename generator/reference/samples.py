"""Values and slopes at points, and the fit to them, from the members in their own coordinates.

The derivation moves the polynomials to the points' coordinates. Here the points move instead.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import mpmath
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from .. import limits
from ..errors import VerificationError
from ..numeric import Matrix, Vector, approximate, to_flint, to_fraction
from ..spec.model import PowerSurface, Surface, Surfaces, Window, ZernikeSurface
from ..spec.model.samples import Samples
from .engine import FINE, Reference
from .surfaces import (
    PLANE,
    SurfaceReference,
    coefficients,
    coordinates,
    differentiated,
    factors_of,
    members_of,
    own_peaks,
)

_PRECISIONS = (1280, 2560, 8192, 32768)
_ZERO_BITS = 1100


def _measured(
    surface: Surface, samples: Samples, axis: str | None, matrix: Callable[[Any], Any], bits: int
) -> Any:
    """A row for each sample and a column for each member, without any rms factor."""
    own, exponents = (
        coordinates(surface, PLANE, bits),
        PowerSurface(surface.degree, Fraction(1)).exponents,
    )
    points = [[w(to_flint(x), to_flint(y)) for w in own] for x, y in samples.points]
    degrees = range(surface.degree + 1)
    lines = [
        [[w**k if k else 1 for k in degrees] for w in point] for point in matrix(points).tolist()
    ]
    powers = matrix([[us[a] * vs[b] for a, b in exponents] for us, vs in lines])
    members = differentiated(surface, members_of(surface, FINE), axis, bits)
    runs = [members]
    if samples.slopes:
        runs = [differentiated(surface, members, by, bits) for by in "xy"]
    blocks = (powers * matrix(coefficients(run, exponents).tolist()) for run in runs)
    return matrix([row for block in blocks for row in block.tolist()])


def _is_sharp(balls: Sequence[arb]) -> bool:
    narrow = arb(2) ** -_ZERO_BITS
    return all(b.rad() < narrow if b.contains(0) else b.rel_accuracy_bits() > FINE for b in balls)


def value_of_ball(number: fmpq | arb) -> Fraction:
    if isinstance(number, fmpq):
        return to_fraction(number)
    if number.contains(0):
        return Fraction(0)
    with ctx.workprec(FINE):
        mantissa, exponent = map(int, (+number).mid().man_exp())
    return mantissa * Fraction(2) ** exponent


def sharpened(compute: Callable[[int], arb_mat], *lower: int) -> list[list[arb]]:
    """The balls at the first precision at which each has many digits, or is as good as 0.

    The `lower` precisions are tried first. They are too low to show a 0.
    """
    for bits in (*lower, *_PRECISIONS):
        with ctx.workprec(bits):
            found = compute(2 * bits)  # so that the rounding of a cosine lies within the balls
            if _is_sharp(found.entries()):
                return list(found.tolist())
    raise VerificationError("the reference engine cannot resolve the terms at these points")


def check_table_size(surfaces: Surfaces) -> None:
    rows, columns = surfaces.shape(surfaces.largest)
    if rows * columns > limits.STORED_ENTRIES:
        fits = ", or `points: any`" if surfaces.samples is surfaces.source else ""
        raise surfaces.place.error(
            f"a table of {rows:,} by {columns:,} entries is past the limit of 2^18 = "
            f"{limits.STORED_ENTRIES:,} stored entries; use fewer points or terms{fits}"
        )


def unseen_by_slopes(surface: Surface) -> list[int]:
    """The first term that has a part in a constant, if the surface can be one. A fit makes it 0."""
    constant = SurfaceReference(Surfaces(PLANE, surface)).columns(Window(0), [0])[0]
    return [i for i, weight in enumerate(constant) if weight][:1]


class SampleReference(Reference):
    def __init__(self, surfaces: Surfaces) -> None:
        super().__init__()
        check_table_size(surfaces)
        source, target = surfaces.source, surfaces.target
        samples, surface = (source, target) if isinstance(source, Samples) else (target, source)
        assert isinstance(samples, Samples) and not isinstance(surface, Samples)
        self._samples, self._surface, self._fits = samples, surface, samples is source
        self._axis = surfaces.derivative
        self.approximate = self._fits or SurfaceReference(Surfaces(PLANE, surface)).approximate

    @cached_property
    def _design(self) -> list[list[Any]]:
        """The members' values or slopes at the points, with a row for each member."""
        surface = self._surface
        measured = partial(_measured, surface, self._samples, self._axis)
        if isinstance(surface, ZernikeSurface) and surface.rotation % 90:
            return sharpened(lambda bits: measured(arb_mat, bits).transpose())
        return list(measured(fmpq_mat, FINE).transpose().tolist())

    def _solve(self, window: Window, positions: Sequence[int], bits: int) -> Matrix:
        factors = factors_of(self._surface)
        if not self._fits:
            return [[value_of_ball(v) * factors[j] for v in self._design[j]] for j in positions]
        return [
            [value_of_ball(v) / factor for v, factor in zip(self._fit[j], factors, strict=True)]
            for j in positions
        ]

    @cached_property
    def _fit(self) -> list[list[arb]]:
        """The least-squares fit of each unit sample, with a row for each sample."""
        return sharpened(self._least_squares)

    def _least_squares(self, bits: int) -> arb_mat:
        design = _measured(self._surface, self._samples, None, arb_mat, bits)
        gram = design.transpose() * design
        if self._samples.slopes:  # one more equation: the first term with a part in 1 is zero
            for first in unseen_by_slopes(self._surface):
                gram[first, first] += 1
        return gram.solve(design.transpose(), nonstop=True).transpose()

    def losses(self, window: Window) -> Vector | None:
        """The losses at the samples. A fit is a projection, whose diagonal bounds the rest."""
        if not self._fits:
            return None
        found = []
        with ctx.workprec(FINE):
            for j, weights in enumerate(self._fit):
                kept = sum(w * row[j] for w, row in zip(weights, self._design, strict=True))
                lost = value_of_ball(1 - kept)
                found.append(
                    max(lost, approximate(mpmath.sqrt, lost * value_of_ball(kept), bits=64))
                )
        return found

    def own_peaks(self, window: Window, positions: Sequence[int]) -> Vector:
        if self._fits:
            return [Fraction(1)] * len(positions)
        return own_peaks(self._surface, positions, self._axis)

    def peaks(
        self, window: Window, positions: Sequence[int], on_target: bool = False
    ) -> tuple[Vector, Vector] | None:
        """The suprema over the points, where a sample is 1 at its own point and 0 at the rest."""
        if not self._fits:  # no point feels the rounding of another's value, so the gain is 1
            sums = [
                sum(map(abs, column), Fraction(0)) for column in self.columns(window, positions)
            ]
            return sums, [Fraction(1)] * self._samples.size
        factors = factors_of(self._surface)
        peaks = [max(abs(value_of_ball(v)) for v in row) for row in self._design]
        return [Fraction(1)] * len(positions), [p * f for p, f in zip(peaks, factors, strict=True)]
