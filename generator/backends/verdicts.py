"""Whether a conversion's files keep their promises."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ..errors import VerificationError
from ..languages import PYTHON, Language
from ..lower.module import program_of
from ..plan.module import Plan
from ..report.header import Header
from ..spec.model import Spec
from ..spec.model.functions import OF_SERIES, USUAL, at_one_point
from ..verify.samples import Sample, completed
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
    only_in_c = at_one_point(plan.conversion.functions).intersection(OF_SERIES) - module.functions
    whole = module.with_functions((USUAL if plan.uses_matrix else frozenset()) | only_in_c)
    if not whole.functions <= module.functions:
        (text,) = texts(header, program_of(whole))
        check_text(whole, text, samples, quick=True)


def _runner(language: Language) -> ModuleType:
    return import_module(f".{language.name}.runner", __package__)


def require_tools(spec: Spec, toolchain: Toolchain) -> None:
    for language in dict.fromkeys(each for c in spec.conversions for each in c.languages):
        _runner(language).require(toolchain)


def verdicts(
    plan: Plan, folder: Path, samples: list[Sample], toolchain: Toolchain
) -> Iterator[Verdict]:
    for language in plan.conversion.languages:
        module, path = plan.module(language.platform), language.paths(plan.conversion.name)[0]
        runner, source = _runner(language), folder / path
        try:
            if not source.is_file():
                raise VerificationError("the file is missing; run `polybasis generate`")
            judge = runner.check(module, source, completed(module, samples), toolchain)
            yield Verdict(source, True, str(judge))
        except VerificationError as error:
            yield Verdict(source, False, str(error))
