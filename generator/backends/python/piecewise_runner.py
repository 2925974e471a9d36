"""Running a built-in polynomial's Python against the reference engine."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy

from ...errors import VerificationError
from ...numeric import DOUBLE, to_flint, to_fraction, typed_text
from ...reference.values import polynomial_of
from ...spec.model import Piecewise
from ...verify.piecewise import PiecewiseJudge, number_of, stated_bound
from ..toolchain import Toolchain
from .runner import load


def check(piecewise: Piecewise, source: Path, _: Toolchain) -> str:
    return check_text(piecewise, source.read_text("utf-8-sig", errors="replace"))


def check_text(piecewise: Piecewise, source: str, quick: bool = False) -> str:
    value = partial(_called, load(piecewise.name, source))
    _check_numbers(piecewise, value)

    def on_array(runs: list[range]) -> list[float | None]:
        results = value(numpy.array([number_of(rank, DOUBLE) for run in runs for rank in run]))
        if not isinstance(results, numpy.ndarray) or results.shape != (sum(map(len, runs)),):
            raise VerificationError("value gives no array of the same shape for an array")
        return [None if math.isnan(result) else result for result in results.tolist()]

    judge = PiecewiseJudge(piecewise, DOUBLE, stated_bound(piecewise, DOUBLE, source))
    numbers = "numbers within 1 ulp" if piecewise.is_irrational else "numbers exact"
    return f"{numbers}; on arrays, {judge(on_array, quick)}"


def _called(module: Any, x: Any) -> Any:
    """The module's value, or None if it refuses x."""
    try:
        return module.value(x)
    except ValueError:
        return None
    except Exception as error:
        raise VerificationError(f"value raised {error!r}") from None


def _check_numbers(piecewise: Piecewise, value: Callable[[Any], Any]) -> None:
    """Tries each piece at more points than its degree, which leaves no other polynomial."""
    lows = {piece.interval[0] for piece in piecewise.pieces}
    highs = {piece.interval[1] for piece in piecewise.pieces}
    for piece in piecewise.pieces:
        (low, high), exact = piece.interval, polynomial_of(piece)
        count = piece.curves.largest.n + 2
        points: list[Fraction | float] = [low + (high - low) * k / count for k in range(count)]
        points += [] if high in lows else [high]
        points += [x for x in map(float, points[1:3]) if float(low) < x < float(high)]
        expected = [to_fraction(exact(to_flint(Fraction(x)))) for x in points]
        largest = max(map(abs, expected))
        for x, right in zip(points, expected, strict=True):
            found = value(x)
            if piecewise.is_irrational:
                slack = DOUBLE.epsilon * (abs(right) + DOUBLE.epsilon * largest)
                agrees = type(found) is float and abs(Fraction(found) - right) <= slack
            else:
                agrees = type(found) is type(x) and found == type(x)(right)
            if not agrees:
                raise VerificationError(
                    f"value({typed_text(Fraction(x))}) gives {found!r}, where the reference engine "
                    f"has {float(right)!r}"
                )
    near = Fraction(1, 2**4000)
    outside = [*(x - near for x in lows - highs), *(x + near for x in highs - lows)]
    if any(value(x) is not None for x in (*outside, math.nan, math.inf)):
        raise VerificationError("value accepted an x that lies in no interval")
