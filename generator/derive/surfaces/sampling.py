"""From a surface to its values or slopes: its expansion in powers, then those at the points."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq_mat

from ...numeric import to_flint, to_fraction
from ...spec.model import PowerSurface, Surface, Surfaces
from ...spec.model.samples import Samples
from ..operator import Misfit
from .cosines import CosineSum, Key
from .operator import SurfaceOperator


def in_powers(surface: Surface, surfaces: Surfaces) -> tuple[SurfaceOperator, list[Key]]:
    """The operator to plain powers of x and y, and their exponents."""
    powers = PowerSurface(surface.degree, Fraction(1))
    return SurfaceOperator(replace(surfaces, source=surface, target=powers)), powers.exponents


def powers_at(samples: Samples, points: Sequence[Any], exponents: list[Key]) -> list[list[Any]]:
    """What is measured of each power, a row for each sample, in the number type of `points`."""
    degree = max(map(sum, exponents))
    lines = [[_powers(value, degree) for value in point] for point in points]
    return [
        [
            math.perm(a, by_x) * math.perm(b, by_y) * xs[max(a - by_x, 0)] * ys[max(b - by_y, 0)]
            for a, b in exponents
        ]
        for by_x, by_y in samples.derivatives
        for xs, ys in lines
    ]


def _powers(value: Any, degree: int) -> list[Any]:
    found = [1]
    for _ in range(degree):
        found.append(found[-1] * value)
    return found


class SamplingOperator(SurfaceOperator):
    """A surface's values or slopes at points. Each is a sum of cosines, times a term's scale."""

    @cached_property
    def entries(self) -> dict[tuple[int, int], CosineSum]:
        surface, samples = self.surfaces.source, self.surfaces.target
        assert isinstance(samples, Samples) and not isinstance(surface, Samples)
        expansion, exponents = in_powers(surface, self.surfaces)
        # A column for each term and each cosine in it.
        parts: dict[tuple[int, Fraction], dict[int, Fraction]] = defaultdict(dict)
        for (power, j), cosines in expansion.entries.items():
            for angle, weight in cosines.items():
                parts[j, angle][power] = weight
        weights = fmpq_mat(len(exponents), len(parts))
        for column, part in enumerate(parts.values()):
            for power, weight in part.items():
                weights[power, column] = to_flint(weight)
        points = [tuple(map(to_flint, point)) for point in samples.points]
        entries: dict[tuple[int, int], CosineSum] = defaultdict(CosineSum)
        for i, row in enumerate(
            (fmpq_mat(powers_at(samples, points, exponents)) * weights).tolist()
        ):
            for (j, angle), value in zip(parts, row, strict=True):
                if value:
                    entries[i, j][angle] = to_fraction(value)
        return entries

    def remedy(self, misfit: Misfit) -> str:
        rows = self.table.largest
        i = next(i for i, row in enumerate(rows) if misfit([row]))
        return (
            f"it belongs to {self.surfaces.target.labels[i]}; write 0 for a coordinate that is "
            "only a rounding error, or give the source a `radius` that suits the points"
        )
