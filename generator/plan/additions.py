"""The functions that only some modules have: fits, those on arrays in Python, and prepared ones."""

from dataclasses import replace

from ..accuracy.promises import OfLargest
from ..derive.numpy_series import matches
from ..languages import Platform
from ..spec.model.functions import OF_FITS
from ..spec.model.samples import OpenPoints
from .entries import FromTable, FromWalks
from .kernels import OverIntegers
from .module import Arrays, Evaluation, Fitting, Module, Prepared
from .strategy import Request

_YARDSTICK = 8
"""So many points give a term's usual size."""


def with_additions(module: Module, request: Request) -> Module:
    if (points := module.problem.open_points) and module.has(*OF_FITS):
        module = replace(module, additions=(*module.additions, _fitting(module, points)))
    conversion, kernel, promise = module.conversion, module.kernel, module.promise
    if module.platform is Platform.EXACT:
        by_lines = isinstance(module.entries, FromWalks | FromTable)
        by = kernel.line if by_lines and isinstance(kernel, OverIntegers) else None
        series = {side: matches(module.problem, side) for side in {"source", *conversion.evaluate}}
        return replace(module, additions=(*module.additions, Arrays(by, series)))
    if not conversion.prepare:
        return module
    if isinstance(promise, OfLargest):  # apply uses computed entries, even if convert does not
        promise = replace(promise, reaches_outputs=True)
    prepared = Prepared(request.pairing)
    return replace(module, promise=promise, additions=(*module.additions, prepared))


def _fitting(module: Module, points: OpenPoints) -> Fitting:
    (evaluation,), name = module.added(Evaluation), "gradient" if points.slopes else "value"
    series = evaluation.series
    return Fitting(
        points,
        replace(evaluation, bounds={name: evaluation.bounds[name]}),
        series.piston if points.slopes else None,
        [] if series.has_single_powers else series.region.points(_YARDSTICK),
    )
