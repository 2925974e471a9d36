"""What there is to say of samples: where they lie, and how much noise a fit passes on."""

import math
from fractions import Fraction

from ..derive.operator import Operator
from ..numeric import rough_text
from ..spec.model import Problem, Surface, Surfaces, TensorSurface, ZernikeSurface
from ..spec.model.samples import Point, Samples, point_text

_RIM = Fraction(1, 10**4)
"""Points on the rim that were written to four decimals miss it by up to this share."""
_NOISY = 1000


def _gains(problem: Problem, operator: Operator) -> list[Fraction]:
    """The rms error of each output, if each input has an independent error of rms 1."""
    table = operator.table
    return [Fraction(math.hypot(*map(float, row))) for row in table.largest]


def facts(problem: Problem, operator: Operator) -> list[tuple[str, str]]:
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
    if problem.source.slopes:
        zero = labels[found.index(Fraction(0))]
        stated.append(("Piston", f"slopes do not show a constant, so the term {zero} is always 0."))
    return stated


def warnings(problem: Problem, operator: Operator) -> dict[str, str]:
    """The warnings on the points, by kind. A pupil that arguments move gets none."""
    if problem.arguments:
        return {}
    found = {"points": _points_warning(problem), "noise": _noise_warning(problem, operator)}
    return {kind: text for kind, text in found.items() if text}


def _noise_warning(problem: Problem, operator: Operator) -> str | None:
    """Zernike terms are all of about one size, so a large gain says that the points are poor."""
    samples, target = problem.source, problem.target
    if not isinstance(samples, Samples) or not isinstance(target, ZernikeSurface):
        return None
    found = _gains(problem, operator)
    if (worst := max(found)) < _NOISY * (target.radius if samples.slopes else 1):
        return None
    return (
        f"the points barely tell the terms apart: {target.labels[found.index(worst)]} gains "
        f"{rough_text(worst)} times the noise of a sample. Spread the points over the pupil, check "
        "its `radius`, or fit fewer terms; or set `acknowledge: [noise]`"
    )


def _is_inside(point: Point, surface: Surface) -> bool:
    if isinstance(surface, ZernikeSurface):
        square = sum((p - c) ** 2 for p, c in zip(point, surface.center, strict=True))
        inner, outer = max(surface.obscuration - _RIM, Fraction(0)), 1 + _RIM
        return inner**2 <= square / surface.radius**2 <= outer**2
    ends = (surface.x.interval, surface.y.interval) if isinstance(surface, TensorSurface) else ()
    return all(
        abs(2 * p - span[0] - span[1]) <= (1 + _RIM) * (span[1] - span[0])
        for p, span in zip(point, ends, strict=False)
        if span
    )


def _points_warning(problem: Problem) -> str | None:
    if not isinstance(problem, Surfaces) or not (samples := problem.samples):
        return None
    (surface,) = problem.polynomials
    outside = [point for point in samples.points if not _is_inside(point, surface)]
    if not outside:
        return None
    where, keys = "the patch", "each axis's `domain`"
    if isinstance(surface, ZernikeSurface):
        where = "the pupil or in its obscuration" if surface.obscuration else "the pupil"
        keys = "the pupil's `radius` and `center`"
    return (
        f"{len(outside)} of {len(samples.points)} points {'lies' if len(outside) == 1 else 'lie'} "
        f"outside {where}, first {point_text(outside[0])}, and the terms grow quickly there. Check "
        f"the points' units and {keys}; or set `acknowledge: [points]`"
    )
