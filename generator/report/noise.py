"""What there is to say of samples: where they lie, and how much noise a fit passes on."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from ..numeric import DOUBLE, rough_text
from ..spec.model import Basis, Problem, Surface, Surfaces, TensorSurface, ZernikeSurface
from ..spec.model.samples import Samples, point_text

if TYPE_CHECKING:  # it loads SymPy, which the command `convert` does without
    from ..derive.operator import Operator

_RIM = 1e-4
"""Points on the rim that were written to four decimals miss it by up to this share."""
_NOISY = 1000


def _gains(problem: Problem, operator: "Operator") -> list[Fraction]:
    """The rms error of each output, if each input has an independent error of rms 1."""
    table = operator.table
    return [Fraction(math.hypot(*map(float, row))) for row in table.largest]


def facts(problem: Problem, operator: "Operator") -> list[tuple[str, str]]:
    if not isinstance(problem.source, Samples) or problem.arguments:
        return []
    labels = problem.labels["target"]
    names = [label.split(" (")[0] for label in labels]
    found = _gains(problem, operator)
    listed = ", ".join(
        f"{name}: {rough_text(g)}" for name, g in zip(names, found, strict=True) if g
    )
    stated = [
        (
            "Noise gain",
            f"independent errors of rms 1 in the inputs give each term this rms error. {listed}.",
        )
    ]
    if problem.source.slopes and Fraction(0) in found:
        zero = labels[found.index(Fraction(0))]
        stated.append(("Piston", f"slopes do not show a constant, so the term {zero} is always 0."))
    return stated


def warnings(problem: Problem, operator: "Operator") -> dict[str, str]:
    """The warnings on the points, by kind. A pupil that arguments move gets none."""
    if problem.arguments:
        return {}
    found = {"points": _points_warning(problem)}
    if isinstance(samples := problem.source, Samples):
        found["noise"] = noise_warning(problem.target, samples.slopes, _gains(problem, operator))
    return {kind: text for kind, text in found.items() if text}


def noise_warning(target: object, slopes: bool, gains: Sequence[Fraction]) -> str | None:
    """Zernike terms are all of about one size, so a large gain says that the points are poor."""
    if not isinstance(target, ZernikeSurface):
        return None
    if (worst := max(gains)) < _NOISY * (target.radius if slopes else 1):
        return None
    return (
        f"the points barely tell the terms apart: {target.labels[gains.index(worst)]} gains "
        f"{rough_text(worst)} times the noise of a sample. Spread the points over the pupil, check "
        "its `radius`, or fit fewer terms; or set `acknowledge: [noise]`"
    )


def outside(side: Surface | Basis, points: Iterable[Sequence[float]]) -> list[int]:
    """The positions of the points that lie off a side's pupil, patch or interval."""
    if isinstance(side, ZernikeSurface):
        centre, radius = tuple(map(float, side.center)), float(side.radius)
        inner, outer = radius * (float(side.obscuration) - _RIM), radius * (1 + _RIM)
        return [k for k, p in enumerate(points) if not inner <= math.dist(p, centre) <= outer]
    axes = [side.x, side.y] if isinstance(side, TensorSurface) else [side]
    spans = [
        (axis, float(sum(ends) / 2), (1 + _RIM) * float(ends[1] - ends[0]) / 2)
        for axis, basis in enumerate(axes)
        if isinstance(basis, Basis) and (ends := basis.interval)
    ]
    return [
        k
        for k, point in enumerate(points)
        if any(abs(point[axis] - middle) > reach for axis, middle, reach in spans)
    ]


def region_name(side: Surface | Basis) -> str:
    """What completes "outside"."""
    if isinstance(side, ZernikeSurface):
        return "the pupil or in its obscuration" if side.obscuration else "the pupil"
    return "the target's interval" if isinstance(side, Basis) else "the patch"


def _points_warning(problem: Problem) -> str | None:
    if not isinstance(problem, Surfaces) or not (samples := problem.samples):
        return None
    (surface,) = problem.polynomials
    points = (
        [float(max(min(c, DOUBLE.largest), -DOUBLE.largest)) for c in p] for p in samples.points
    )
    if not (off := outside(surface, points)):
        return None
    keys = "each axis's `domain`"
    if isinstance(surface, ZernikeSurface):
        keys = "the pupil's `radius` and `center`"
    return (
        f"{len(off)} of {len(samples.points)} points {'lies' if len(off) == 1 else 'lie'} outside "
        f"{region_name(surface)}, first {point_text(samples.points[off[0]])}, and the terms grow "
        f"quickly there. Check the points' units and {keys}; or set `acknowledge: [points]`"
    )
