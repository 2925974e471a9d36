"""Whether a conversion's files keep their promises."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from ..errors import VerificationError
from ..evidence.samples import Sample, completed
from ..languages import PYTHON
from ..plan.module import Plan
from .run_python import check_text
from .toolchain import Toolchain


@dataclass(frozen=True)
class Verdict:
    path: Path
    passed: bool
    text: str


def check_plan(plan: Plan, files: Mapping[str, str], samples: list[Sample]) -> None:
    """Runs the Python, which needs no tools and shares its derivation with the other modules."""
    (path,) = PYTHON.paths(plan.conversion.name)
    check_text(plan.module(PYTHON.platform), files[path], samples)


def verdicts(
    plan: Plan, folder: Path, samples: list[Sample], toolchain: Toolchain
) -> Iterator[Verdict]:
    for language in plan.conversion.languages:
        module, path = plan.module(language.platform), language.paths(plan.conversion.name)[0]
        runner, source = import_module(f".run_{language.name}", __package__), folder / path
        try:
            if not source.is_file():
                raise VerificationError("the file is missing; run `polybasis generate`")
            judge = runner.check(module, source, completed(module.evaluator, samples), toolchain)
            yield Verdict(source, True, str(judge))
        except VerificationError as error:
            yield Verdict(source, False, str(error))
