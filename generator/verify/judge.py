"""Whether results keep a module's promise, and how close they come to breaking it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ..accuracy.promises import Promise
from ..errors import VerificationError
from ..numeric import DOUBLE, rough_text
from .checks import Check

_APPROXIMATION = 1 + Fraction(1, 2**40)
"""Slack for expected values that are close and not exact."""


@dataclass
class Judge:
    promise: Promise
    worst: dict[str, Fraction] = field(default_factory=dict)
    """The worst error as a share of its bound, for entries and for each other function."""
    count: int = 0

    def __call__(self, call: Check, result: Sequence[Fraction | float]) -> None:
        if len(result) != call.length:
            raise VerificationError(f"{call} returned {len(result)} numbers, not {call.length}")
        if any(isinstance(value, float) and not math.isfinite(value) for value in result):
            raise VerificationError(f"{call} returned NaN or infinity")
        kind = "" if call.gives_entries else call.function.removesuffix("_batch")
        worst = self.worst.get(kind, Fraction(0))
        for position, value, bound in call.expected():
            self.count += 1
            if result[position] == value:
                continue
            found = Fraction(result[position])
            only = None if kind else self.promise.rounded(value)
            if (error := abs(found - value)) > bound * _APPROXIMATION or only not in (None, found):
                raise VerificationError(
                    f"{call} gives {_shown(found)} at position {position}, where the reference "
                    f"engine has {_shown(value)}: off by {rough_text(error)}"
                )
            worst = max(worst, error / bound)
        self.worst[kind] = worst

    def __str__(self) -> str:
        allowed, unit = self.promise.allowance
        exact = not self.promise.in_floats
        error = rough_text(self.worst.get("", 0) * allowed)
        parts = ["exact" if exact else f"worst error {error} {unit}"]
        parts += (
            f"in {k} {rough_text(share)} of its bound"
            for k, share in self.worst.items()
            if k and (share or not exact)
        )
        return f"{', '.join(parts)} ({self.count:,} values)"


def _shown(value: Fraction) -> str:
    if max(abs(value.numerator), value.denominator) < 10**12:
        return str(value)
    return repr(float(value)) if DOUBLE.is_normal(value) else rough_text(value)
