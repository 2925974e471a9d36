"""What every reference offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction

from ..numeric import Matrix, Vector
from ..spec.model import Window

FINE, COARSE = 256, 192
_AGREEMENT = Fraction(1, 2**100)


class Reference(ABC):
    approximate = False
    """Whether irrational factors make the entries close (to 100 bits or more), not exact."""
    _cancels = False

    def __init__(self) -> None:
        self._known: dict[tuple[Window, int], Vector] = {}

    def columns(self, window: Window, positions: Sequence[int]) -> Matrix:
        if missing := [j for j in positions if (window, j) not in self._known]:
            columns = self._solve(window, missing, FINE)
            if self._cancels:  # what is left of a true zero changes with the precision
                others = self._solve(window, missing, COARSE)
                columns = [
                    [
                        a if self.agrees(b, a) else Fraction(0)
                        for a, b in zip(fine, coarse, strict=True)
                    ]
                    for fine, coarse in zip(columns, others, strict=True)
                ]
            self._known |= {(window, j): c for j, c in zip(missing, columns, strict=True)}
        return [self._known[window, j] for j in positions]

    def agrees(self, value: Fraction, expected: Fraction) -> bool:
        if value == expected:
            return True
        return self.approximate and abs(value - expected) <= _AGREEMENT * abs(expected)

    @abstractmethod
    def _solve(self, window: Window, positions: Sequence[int], bits: int) -> Matrix:
        """Columns, with irrational factors approximated to so many bits."""

    @abstractmethod
    def peaks(
        self, window: Window, positions: Sequence[int], on_target: bool = False
    ) -> tuple[Vector, Vector] | None:
        """Sampled suprema of these source members and of all target members.

        They are taken where the polynomial is used, or with `on_target` on the target's own
        interval or pupil. None if that is not finite.
        """

    def own_peaks(self, window: Window, positions: Sequence[int]) -> Vector:
        """The suprema of these source members on their own interval or pupil; 0 without one."""
        found = self.peaks(window, positions)
        return found[0] if found else [Fraction(0)] * len(positions)

    def losses(self, window: Window) -> Vector | None:
        """A bound on each source member's distance from its fit. None if nothing is fitted."""
        return None
