"""What a header says of a fit to points that are given at run time."""

from fractions import Fraction

from ..accuracy.fits import LEAST_EPSILONS, PLAIN_BLOCK
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, rough_text
from ..plan.module import Fitting, Module
from ..verify.fits import FitTrial
from . import method


def facts(module: Module, condition: Fraction | None) -> list[tuple[str, str]]:
    """`condition` is that of points all over the region, if they give a fit."""
    if (fitting := module.fitting) is None:
        return []
    in_c = module.platform is Platform.MACHINE
    number_format = module.format if in_c else DOUBLE
    assert isinstance(number_format, FloatFormat)
    folds = (
        f"each call of add makes one fold for each {PLAIN_BLOCK} samples or fewer"
        if in_c
        else "there is a fold for each block of samples"
    )
    found = [
        (
            "Method",
            f"each sample's row comes from {method.of_series(fitting.series)}. Householder "
            f"reflections fold the rows into a triangular factor, in blocks: {folds}.",
        ),
        ("Rank", _refusal(fitting, "solve" if in_c else "fit", number_format)),
        ("Accuracy", _accuracy(module, fitting, condition)),
    ]
    if fitting.piston is not None:
        label = module.problem.labels["target"][fitting.piston]
        found.append(("Piston", f"slopes do not show a constant, so the term {label} is always 0."))
    return found


def _refusal(fitting: Fitting, function: str, number_format: FloatFormat) -> str:
    measured = "slopes" if fitting.points.slopes else "values"
    size = f"the weighted rms of its {measured} at the points"
    if fitting.yardstick:
        size += ", or their mean magnitude at some fixed points of its region if that is more"
    return (
        f"let a term's size be {size}. {function} takes from each term in turn the combination of "
        "those before it that comes nearest. It fails if the rms of the rest is at most "
        f"({LEAST_EPSILONS} + sqrt(folds)) * epsilon * sum(abs(share) * size), over that term and "
        f"the combination. Epsilon is 2^{1 - number_format.precision}."
    )


def _accuracy(module: Module, fitting: Fitting, condition: Fraction | None) -> str:
    problem = module.problem
    if not fitting.bound.holds:
        return "there is no bound, since at some values of the arguments the terms have none."
    where = f" at n = {problem.largest.n}" if problem.runtime else ""
    epsilons = fitting.epsilons(fitting.series.sampled_windows[0])
    usual = f"about {rough_text(condition)}" if condition else "too large to find"
    example = ", at the arguments of the example below" if problem.arguments else ""
    return (
        "let K be the condition, sum(size * gain), where a term's gain is its largest coefficient "
        f"for samples of rms 1. For points all over the region K is {usual}{where}{example}; a "
        "mask makes it larger. With S = sum(abs(coefficient) * size) and d = "
        f"({epsilons} + folds) * epsilon, sum(abs(error) * size) is "
        "within 2dK(S + K * residual), and the residual within 2d(S + residual). That is to first "
        "order and barring overflow and underflow; it is checked, and not proved."
    )


def warning(trial: FitTrial, condition: Fraction | None) -> str:
    """For a target that even the best points do not fix in the module's type."""
    if condition and trial.is_sure(condition):
        return ""
    figure = f"the condition {rough_text(condition)}" if condition else "no digit"
    wider = ", `type: double`" if trial.format != DOUBLE else ""
    return (
        f"even at points all over the target's region the fit has {figure}, so in "
        f"{trial.format.name} it may refuse any points, and cannot be checked at its largest size. "
        f"Use an orthogonal target on the points' own interval or pupil{wider} or fewer terms; or "
        "set `acknowledge: [conditioning]`"
    )
