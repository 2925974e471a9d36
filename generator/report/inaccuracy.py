"""The warning for code in floating point whose bound misses what the spec was promised."""

from collections.abc import Iterator

from ..accuracy.promises import OfLargest, WithinBound
from ..languages import Platform
from ..numeric import DOUBLE, rough_text
from ..plan.module import Module, Plan
from .promises import near


def warnings(plan: Plan) -> dict[str, str]:
    """The warning `accuracy`, on the first module that it is due for."""
    for module in reversed(plan.modules):
        if plan.conversion.is_for(module.platform):
            if faults := [*_of_matrix(module), *_of_series(module)]:
                text = f"{'. And '.join(faults)}. To accept that, set `acknowledge: [accuracy]`"
                return {"accuracy": text}
    return {}


def _of_matrix(module: Module) -> Iterator[str]:
    promise = module.promise
    if not isinstance(promise, WithinBound) or promise.is_kept or not module.reads_entries:
        return
    bound, where = promise.bound, near(module.problem, promise.bound)
    remedies = ["`arithmetic: exact`" if isinstance(promise, OfLargest) else "narrower ranges"]
    if promise.format != DOUBLE:
        remedies.append("`type: double`")
    best = f"no digit is sure{where}, and the header says so"
    if bound.holds:
        best = f"the best can be off by {rough_text(bound.error)}{where}, which the header states"
        if module.platform is Platform.MACHINE:
            remedies.append(f"`c: {{tolerance: {rough_text(bound.error)}}}`")
    yield (
        f"no scheme is sure to keep the tolerance {rough_text(promise.tolerance)}; {best}. Use "
        f"{', '.join(remedies)} or a lower degree"
    )


def _of_series(module: Module) -> Iterator[str]:
    of_fit = [module.fitting.evaluation] if module.fitting else []
    for each in module.evaluations or of_fit:
        if each.is_kept:
            continue
        name, bound = max(each.bounds.items(), key=lambda pair: pair[1].rank)
        fault = "has no bound"
        if bound.holds:
            fault = f"can be off by {rough_text(bound.error)} times the usual bound"
        advice = f". {each.advice}" if each.advice else ""
        yield (
            f"in the best scheme, {each.series.side}_{name} {fault}{near(module.problem, bound)}, "
            f"which the header states{advice}"
        )
