"""Whether a module's files keep their promises."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import VerificationError
from ..languages import PYTHON, Language, Platform
from ..lower.module import program_of
from ..plan.module import Plan
from ..plan.spline import SplineModule
from ..report.header import Header
from ..spec.model import Job, Piecewise, Spec
from ..spec.model.functions import OF_SERIES, USUAL, at_one_point
from ..verify.samples import Sample, completed
from .files import backend
from .python import fit_runner, piecewise_runner, spline_runner
from .python.layout import texts
from .python.runner import check_text
from .toolchain import Toolchain


@dataclass(frozen=True)
class Verdict:
    path: Path
    passed: bool
    text: str


def check_plan(plan: Plan, header: Header, files: Mapping[str, str], samples: list[Sample]) -> None:
    """Runs the Python, which needs no tools and shares its derivation with the other modules.

    C may use parts of the derivation, or schemes, that the Python's own functions do not reach.
    So where the spec leaves some out, a module that has them all is run as well.
    """
    (path,), module = PYTHON.paths(plan.conversion.name), plan.module(PYTHON.platform)
    check_text(module, files[path], samples, quick=True)
    if module.fitting:
        fit_runner.check_text(module, files[path], quick=True)
    only_in_c = at_one_point(plan.conversion.functions).intersection(OF_SERIES) - module.functions
    whole = module.with_functions((USUAL if plan.uses_matrix else frozenset()) | only_in_c)
    if not whole.functions <= module.functions:
        (text,) = texts(header, program_of(whole))
        check_text(whole, text, samples, quick=True)


def check_piecewise(piecewise: Piecewise, files: Mapping[str, str]) -> None:
    """Runs the Python, whose exact polynomials are those that C's bound is proved against."""
    (path,) = PYTHON.paths(piecewise.name)
    piecewise_runner.check_text(piecewise, files[path], quick=True)


def check_spline(module: SplineModule, files: Mapping[str, str]) -> None:
    """Runs the Python, which is printed from the same tree as the C."""
    (path,) = PYTHON.paths(module.conversion.name)
    spline_runner.check_text(module, files[path])


def require_tools(spec: Spec, toolchain: Toolchain) -> None:
    for language in dict.fromkeys(each for job in spec.jobs for each in job.languages):
        backend(language, "runner").require(toolchain)


def verdicts(
    plan: Plan, folder: Path, samples: list[Sample], toolchain: Toolchain
) -> Iterator[Verdict]:
    def check(language: Language, source: Path) -> object:
        module = plan.module(language.platform)
        runner = backend(language, "runner")
        judged = runner.check(module, source, completed(module, samples), toolchain)
        if not module.fitting:
            return judged
        fits = backend(language, "fit_runner").check(module, source, toolchain)
        return f"{fits}; {judged}" if judged.count else fits

    return _verdicts(plan.conversion, folder, check)


def piecewise_verdicts(
    piecewise: Piecewise, folder: Path, toolchain: Toolchain
) -> Iterator[Verdict]:
    def check(language: Language, source: Path) -> object:
        return backend(language, "piecewise_runner").check(piecewise, source, toolchain)

    return _verdicts(piecewise, folder, check)


def spline_verdicts(
    modules: Mapping[Platform, SplineModule], folder: Path, toolchain: Toolchain
) -> Iterator[Verdict]:
    def check(language: Language, source: Path) -> object:
        return backend(language, "spline_runner").check(
            modules[language.platform], source, toolchain
        )

    return _verdicts(modules[PYTHON.platform].conversion, folder, check)


def _verdicts(
    job: Job, folder: Path, check: Callable[[Language, Path], object]
) -> Iterator[Verdict]:
    """`check` raises for a file that fails, and else gives what is to be said of it."""
    for language in job.languages:
        source = folder / language.paths(job.name)[0]
        try:
            if not source.is_file():
                raise VerificationError("the file is missing; run `polybasis generate`")
            yield Verdict(source, True, str(check(language, source)))
        except VerificationError as error:
            yield Verdict(source, False, str(error))
