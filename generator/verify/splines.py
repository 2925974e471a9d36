"""The splines that a module with run-time knots is tried on, with the reference's results."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, cycle, islice
from operator import mul
from typing import NamedTuple

from ..errors import VerificationError
from ..numeric import Vector
from ..plan.spline import SplineModule
from ..reference.splines import SplineReference
from ..sampling import scattered, spread

_EVERY_SHAPE = 7
"""Up to this degree every kind of knot vector is tried. Long knots would be slow above it."""
_FEW_SHAPES = 2
"""At any degree, an unclamped one with a double knot and a clamped one."""
TEST_POINTS, TEST_DIMENSION, TEST_SEGMENTS = 3, 2, 2
"""A spline of the self-test has so many points more than its degree, and this shape."""


class SplineCall(NamedTuple):
    """The arguments of one call of `convert_spline`."""

    n: int
    knots: Sequence[Fraction | float]
    input: Vector
    dimension: int

    @property
    def points(self) -> int:
        return len(self.knots) - self.n - 1


@dataclass(frozen=True)
class SplineCase:
    """A call, with the results that the reference engine gives for it."""

    name: str
    call: SplineCall
    breaks: Vector
    outputs: Vector
    bounds: Vector
    """How far each output may be off in floating point."""

    def __str__(self) -> str:
        return f"convert_spline on {self.name} at n = {self.call.n}"

    def judge(
        self,
        breaks: Sequence[Fraction | float],
        outputs: Sequence[Fraction | float],
        bounds: Vector,
    ) -> Fraction:
        """Raises for a wrong result. Gives the largest share of its bound that an error has."""
        if list(breaks) != self.breaks or len(outputs) != len(self.outputs):
            raise VerificationError(f"{self} gives other segments than the reference engine")
        worst = Fraction()
        for at, (found, right, bound) in enumerate(zip(outputs, self.outputs, bounds, strict=True)):
            if found != right:
                if not math.isfinite(found) or abs(Fraction(found) - right) > bound:
                    raise VerificationError(
                        f"{self}: output {at} is {float(found)!r}, where the reference engine has "
                        f"{float(right)!r}"
                    )
                worst = max(worst, abs(Fraction(found) - right) / bound)
        return worst


def cases(module: SplineModule) -> Iterator[SplineCase]:
    """Each kind of knot vector at the low degrees, and a few at others: at all, with a table."""
    degrees = module.spline.degrees
    for n in (
        degrees if module.table else sorted({*degrees[: _EVERY_SHAPE + 1], *spread(degrees, 4)})
    ):
        shapes = _shapes(n)
        chosen = shapes.items() if n <= _EVERY_SHAPE else list(shapes.items())[:_FEW_SHAPES]
        for (name, (start, gaps)), dimension in zip(chosen, cycle((2, 1, 3))):
            if case := _case(module, name, n, start, gaps, dimension, short=n > _EVERY_SHAPE):
                yield case


def self_test_cases(module: SplineModule) -> list[SplineCase]:
    """A spline with a double knot, at a low degree and the highest, and at each with a table."""
    degrees, found = module.spline.degrees, []
    for n in degrees if module.table else sorted({module.example_degree, degrees[-1]}):
        start, gaps = _shapes(n)["a double knot"]
        found.append(_case(module, "a double knot", n, start, gaps, TEST_DIMENSION, short=True))
    return [case for case in found if case]


def refusals(module: SplineModule) -> dict[str, SplineCall]:
    """Calls that must be refused, by what is wrong with them."""
    degrees, n = module.spline.degrees, module.example_degree

    def uniform(degree: int, points: int) -> SplineCall:
        knots = list(map(Fraction, range(points + degree + 1)))
        return SplineCall(degree, knots, [Fraction(1)] * points, 1)

    good = uniform(n, n + 2)
    first, *middle, last = good.knots
    found = {
        "a first knot that falls": good._replace(knots=[first + 2, *middle, last]),
        "a last knot that falls": good._replace(knots=[first, *middle, last - 2]),
        "a knot that is NaN": good._replace(knots=[first, math.nan, *middle[1:], last]),
        "a knot that is infinite": good._replace(knots=[first, *middle, math.inf]),
        "a knot that is minus infinite": good._replace(knots=[-math.inf, *middle, last]),
        "knots that leave no segment": good._replace(knots=[first] * len(good.knots)),
        "too few points": uniform(n, n),
        "points of no dimension": good._replace(dimension=0, input=[]),
    }
    if module.spline.runtime:
        found["a degree that is too low"] = uniform(degrees[0] - 1, n + 2)
        found["a degree that is too high"] = uniform(degrees[-1] + 1, degrees[-1] + 3)
    return found


def _shapes(n: int) -> dict[str, tuple[Fraction, Vector]]:
    """Knot vectors, each as its first knot and the gaps from one knot to the next."""
    uneven = [Fraction(1, 4) + share for (share,) in scattered(1, 2 * n + 8)]
    before, after, zero = uneven[:n], uneven[n : 2 * n], [Fraction()]
    a, b, c, d = uneven[-4:]
    return {
        "a double knot": (Fraction(-3, 7), [*before, a, *zero, b, *after]),
        "clamped knots": (Fraction(0), [*zero * n, a, b, c, d, *zero * n]),
        "unclamped knots": (Fraction(-9, 7), [*before, a, b, c, *after]),
        "a jump": (Fraction(1, 3), [*zero * n, a, *zero * (n + 1), b, *zero * n]),
        "one segment": (Fraction(2), [*zero * n, c, *zero * n]),
        "empty spans at the ends": (Fraction(1), [*before, *zero, a, *zero, *after]),
        "a narrow segment": (Fraction(-1, 9), [*before, a, b / 1024, c, *after]),
        "knots far from zero": (Fraction(10_000, 3), [*before, a, b, *after]),
    }


def _case(
    module: SplineModule,
    name: str,
    n: int,
    start: Fraction,
    gaps: Vector,
    dimension: int,
    short: bool = False,
) -> SplineCase | None:
    """None if a result may overflow. With `short`, the inputs have few digits."""
    number_format, bound = module.format, module.bound

    def held(value: Fraction) -> Fraction:
        return Fraction(round(8 * value), 8) if short else Fraction(number_format.round(value))

    knots = tuple(map(held, accumulate(gaps, initial=start)))
    count = (len(knots) - n - 1) * dimension
    signs = islice(cycle((1, -1, -1, 1, 1, 1, -1)), count)
    given = [held(sign * (1 + x)) for sign, (x,) in zip(signs, scattered(1, count), strict=True)]
    spline = module.spline.only(module.spline.windows_at(n)[0])
    spline = replace(spline, source=replace(spline.source, knots=knots))
    reference, outputs, bounds = SplineReference(spline), [], []
    for span in spline.spans:
        axes = [given[d::dimension][span - n : span + 1] for d in range(dimension)]
        for row, power in zip(reference.block(span), module.powers(n), strict=True):
            gain = bound.gain(n, knots[span + 1] - knots[span], spline.derivative, power)
            if 4 * gain * (bound.epsilons(n) + 1) > number_format.largest:
                return None
            for points in axes:
                outputs.append(sum(map(mul, row, points), Fraction()))
                scale = gain * max(map(abs, points))
                bounds.append(bound.epsilons(n) * number_format.epsilon * scale)
    return SplineCase(name, SplineCall(n, knots, given, dimension), spline.breaks, outputs, bounds)
