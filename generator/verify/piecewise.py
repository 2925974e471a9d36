"""Holding a built-in polynomial's code to its bound: at every input, or at a search's worst.

An input is known by its rank among all numbers of its type, so that a `range` is a run of them.
"""

import math
import random
import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import pairwise

from flint import fmpq, fmpq_poly

from ..errors import VerificationError
from ..numeric import FloatFormat, IntegerFormat, rough_text, to_flint, to_fraction
from ..reference.families import substitute
from ..reference.values import polynomial_of
from ..spec.model import Affine, Piecewise, ValueFormat

Input = int | float
Evaluate = Callable[[list[range]], Sequence[Input | None]]
"""The code's result for each input of some runs. It is None where the code refuses."""

EVERY_INPUT = 2**20
"""Up to so many inputs are all tried."""
_CELLS, _FEWEST_CELLS = 512, 16
"""A search cuts the pieces into so many cells in all, and each piece into at least so many."""
_IN_A_CELL, _MAGNITUDES = 32, 48
"""The inputs that it tries in a cell, and across the magnitudes of a piece."""
_LEADERS, _AROUND = 8, 1024
"""Each later round takes so many of the worst inputs, and tries so many around each."""
_NARROWING = (2**-9, 2**-13, 0)
"""The share of the inputs' range that each later round covers around the worst so far."""


def number_of(rank: int, number_format: ValueFormat) -> Input:
    """Rank 0 is zero, and in floating point -1 is minus zero."""
    if isinstance(number_format, IntegerFormat):
        return rank
    bits = rank if rank >= 0 else (1 << (number_format.bits - 1)) | (-1 - rank)
    return number_format.from_bytes(bits.to_bytes(number_format.bits // 8))


def rank_of(value: Fraction | Input, number_format: ValueFormat) -> int:
    """The rank of the type's number that is nearest to the value."""
    if isinstance(number_format, IntegerFormat):
        return round(value)
    rank = int.from_bytes(number_format.to_bytes(float(abs(value))))
    return rank if value >= 0 else -1 - rank


def stated_bound(piecewise: Piecewise, number_format: ValueFormat, text: str) -> Fraction:
    """The `MAX_ERROR` in a module's text, which must itself be within what the spec allows."""
    found = re.search(r"(?m)^(?:#define \w+_MAX_ERROR|MAX_ERROR =) (\d[\d.]*(?:e[-+]?\d+)?)$", text)
    if not found:
        raise VerificationError("it states no MAX_ERROR; run `polybasis generate`")
    bound, allowed = Fraction(found[1]), piecewise.tolerance
    if allowed is None and isinstance(number_format, IntegerFormat):
        allowed = number_format.output_scale
    if allowed is not None and bound > allowed:
        raise VerificationError(
            f"its MAX_ERROR of {found[1]} is more than the spec allows; run `polybasis generate`"
        )
    return bound


class PiecewiseJudge:
    """Compares results with the reference engine's polynomials, exactly."""

    def __init__(self, piecewise: Piecewise, number_format: ValueFormat, bound: Fraction) -> None:
        self.format, self.bound, self._unit = number_format, bound, Fraction(1)
        self._polynomials: list[fmpq_poly] = list(map(polynomial_of, piecewise.pieces))
        if isinstance(number_format, IntegerFormat):
            self._unit, variable = number_format.output_scale, Affine(number_format.input_scale)
            unit = to_flint(self._unit)
            self._polynomials = [substitute(p, variable) / unit for p in self._polynomials]
        self._ends = [piece.ends_in(number_format) for piece in piecewise.pieces]
        self._lows, self._highs = ([float(ends[k]) for ends in self._ends] for k in (0, 1))
        self.ranges = [
            range(rank_of(low, number_format), rank_of(high, number_format) + 1)
            for low, high in piecewise.accepted(number_format)
        ]
        self._errors: dict[int, float] = {}
        """The error at each rank that was tried, in units of the output."""

    def __call__(self, evaluate: Evaluate, quick: bool = False) -> str:
        """The verdict's text. A quick one tries only the ends and a few inputs between them."""
        is_whole = not quick and sum(run.stop - run.start for run in self.ranges) <= EVERY_INPUT
        inside = self.ranges if is_whole else self._scattered(quick)
        self._judge(evaluate, [*self._at_ends(), *inside])
        for share in () if is_whole or quick else _NARROWING:
            self._judge(evaluate, list(self._around_worst(share)))
        worst = Fraction(max(self._errors.values(), default=0)) * self._unit
        how = "every input" if is_whole else "a search"
        return (
            f"worst error {rough_text(worst)}, within its bound of {rough_text(self.bound)} "
            f"({how}, {len(self._errors):,} values)"
        )

    def _at_ends(self) -> Iterator[range]:
        """The ends and their neighbours, the type's extremes, and what is no number at all."""
        number_format = self.format
        ranks = [rank_of(end, number_format) for ends in self._ends for end in ends]
        if isinstance(number_format, IntegerFormat):
            least, most = number_format.limits
            ranks += least, most
        else:
            infinity, normal = rank_of(math.inf, number_format), 1 << (number_format.precision - 1)
            quiet = infinity + normal // 2
            least, most = -2 - quiet, quiet + 1
            ranks += (r for rank in (infinity, quiet, normal) for r in (rank, -1 - rank))
        return (range(max(rank - 2, least), min(rank + 2, most) + 1) for rank in ranks)

    def _scattered(self, quick: bool) -> Iterator[range]:
        """Inputs in equal cells of each piece, and some of every magnitude."""
        cells = _FEWEST_CELLS if quick else max(_CELLS // len(self._ends), _FEWEST_CELLS)
        chance = random.Random(0)
        for low, high in self._ends:
            cuts = [rank_of(low + (high - low) * k / cells, self.format) for k in range(cells + 1)]
            for first, last in pairwise(cuts):
                if first < 0 <= last and isinstance(self.format, FloatFormat):
                    continue  # nearly all of these are tiny
                yield _spread(first, last, 2 if quick else _IN_A_CELL, chance)
            yield _spread(cuts[0], cuts[-1], 4 if quick else _MAGNITUDES, chance)

    def _around_worst(self, share: float) -> Iterator[range]:
        """Errors are erratic, but their envelope is smooth, so more lie beside the worst."""
        chance = random.Random(len(self._errors))
        for rank in nlargest(_LEADERS, self._errors, key=self._errors.__getitem__):
            x = number_of(rank, self.format)
            piece = bisect_right(self._lows, x) - 1
            low, high = self._lows[piece], self._highs[piece]
            reach = high * share - low * share
            if isinstance(self.format, FloatFormat):  # or nearly all would be tiny
                reach = min(reach, abs(x) / 2)
            first, last = (
                rank_of(at, self.format) for at in (max(x - reach, low), min(x + reach, high))
            )
            own = next(run for run in self.ranges if rank in run or rank == -1 == run.start - 1)
            first = max(min(first, rank - _AROUND // 2), own.start)
            last = min(max(last, rank + _AROUND // 2), own.stop - 1)
            yield _spread(first, last, _AROUND, chance)

    def _judge(self, evaluate: Evaluate, runs: list[range]) -> None:
        allowed, ranks = to_flint(self.bound / self._unit), (rank for run in runs for rank in run)
        for rank, result in zip(ranks, evaluate(runs), strict=True):
            x = number_of(rank, self.format)
            if self._may_be_zero(x):
                continue
            piece = bisect_right(self._lows, x) - 1
            is_good = piece >= 0 and x <= self._highs[piece]
            if is_good == (result is None):
                raise VerificationError(f"value({x!r}) was {'refused' if is_good else 'accepted'}")
            if result is None:
                continue
            if not math.isfinite(result):
                raise VerificationError(f"value({x!r}) returned NaN or infinity")
            expected = self._polynomials[piece](fmpq(*x.as_integer_ratio()))
            error = abs(fmpq(*result.as_integer_ratio()) - expected)
            if error > allowed:
                raise VerificationError(
                    f"value({x!r}) gives {result!r}, where the reference engine has "
                    f"{float(to_fraction(expected))!r}: off by "
                    f"{rough_text(to_fraction(error) * self._unit)}, which is more than "
                    f"{rough_text(self.bound)}"
                )
            self._errors[rank] = int(error.p) / int(error.q)

    def _may_be_zero(self, x: Input) -> bool:
        """A processor may take a subnormal x for zero, and so for an end of a piece."""
        if isinstance(self.format, IntegerFormat):
            return False
        is_subnormal = 0 < abs(x) < 2.0 ** (1 - self.format.max_exponent)
        return is_subnormal and (0 in self._lows or 0 in self._highs)


def _spread(first: int, last: int, count: int, chance: random.Random) -> range:
    """About so many ranks from the first to the last, at an odd stride, so that all bits vary."""
    stride = (last - first) // count | 1
    return range(first + chance.randrange(min(stride, last - first + 1)), last + 1, stride)
