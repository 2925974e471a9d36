"""What a fit wants of a file, and what it gets."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..formats.cells import Ratio, ratios

_MISSING = re.compile(r"|[-+]?nan(\(ind\))?", re.IGNORECASE)


class Wanted(NamedTuple):
    variables: tuple[str, ...]
    runs: int
    """How many samples a point has: one value, or two slopes."""
    square: Sequence[tuple[Fraction, Fraction]]
    """The ends along x and along y, for a map that has no axes."""

    @property
    def columns(self) -> str:
        """The columns of a table, in words."""
        return f"{', '.join(self.variables)} and {'two slopes' if self.runs > 1 else 'the value'}"


class Points(NamedTuple):
    x: list[Ratio]
    y: list[Ratio]
    """Zeros, on a curve."""
    samples: list[list[Ratio | None]]
    """The values, or dp/dx and then dp/dy. None is a missing one."""
    weights: list[Ratio] | None = None


def is_missing(cell: str) -> bool:
    return len(cell) < 11 and bool(_MISSING.fullmatch(cell))


def samples_in(cells: Sequence[str], mark: str | None) -> list[Ratio | None]:
    """Each cell's number, or None for a blank or a NaN. Raises SpecError for any other cell."""
    missing = list(map(is_missing, cells))
    numbers = ratios([cell for cell, lacks in zip(cells, missing, strict=True) if not lacks], mark)
    found = zip(*numbers, strict=True)
    return [None if lacks else next(found) for lacks in missing]
