"""From a spec to files, and from files to a verdict: the stages in their order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import workers
from .derive.operators import operator_of
from .emit.c import c_files
from .emit.facts import Facts
from .emit.output import Change, Output
from .emit.python import python_files
from .errors import VerificationError
from .lower.module import lower
from .lower.self_test import testing
from .lower.simulators import SIMULATORS
from .plan.module import Module, Plan
from .plan.planner import plan_of
from .reference import Reference, define
from .spec.model import Conversion, Spec
from .verify.assessment import assess
from .verify.judge import Judge
from .verify.known import known_of
from .verify.run_c import check_c
from .verify.run_python import check_python
from .verify.samples import Sample, completed
from .verify.self_test import self_test
from .verify.toolchain import Toolchain


@dataclass(frozen=True)
class Built:
    files: dict[str, str]
    """By their path in the output folder."""
    warnings: list[str]


@dataclass(frozen=True)
class Verdict:
    path: Path
    passed: bool
    text: str


def planned(conversion: Conversion) -> tuple[Plan, Reference]:
    definitions = define(conversion.problem)
    operator = operator_of(conversion.problem, definitions)
    return plan_of(conversion, operator, definitions, SIMULATORS), definitions()


def build(conversion: Conversion) -> Built:
    """One conversion's files. C shares its derivation with the Python, which is run here."""
    with _naming(conversion):
        plan, reference = planned(conversion)
        known = known_of(plan, reference)
        assessed = assess(plan, reference)
        facts = Facts(plan, assessed.amplification, assessed.losses)
        programs = {language: lower(module) for language, module in plan.modules.items()}
        python = python_files(facts, programs["python"])
        check_python(plan.modules["python"], python[f"python/{conversion.name}.py"], known)
    files = {f"docs/{conversion.name}.md": facts.page()}
    if "python" in conversion.languages:
        files |= python
    if c := programs.get("c"):
        files |= c_files(facts, c, testing(c, self_test(c.module, known)))
    return Built(files, assessed.warnings)


def generate(
    spec: Spec, check: bool, warn: Callable[[str], None], advance: Callable[[], None] = lambda: None
) -> list[Change]:
    output = Output(spec.output, spec.path)
    files: dict[str, str] = {}
    for built in workers.each(build, spec.conversions):
        files |= built.files
        for warning in built.warnings:
            warn(warning)
        advance()
    changes = output.changes(files)
    for warning in output.warnings:
        warn(warning)
    if changes and not check:
        output.apply(changes)
    return changes


def verify(spec: Spec, toolchain: Toolchain) -> Iterator[Verdict]:
    if any("c" in conversion.languages for conversion in spec.conversions):
        toolchain.require()
    for verdicts in workers.each(partial(_verdicts, spec.output, toolchain), spec.conversions):
        yield from verdicts


def _verdicts(folder: Path, toolchain: Toolchain, conversion: Conversion) -> list[Verdict]:
    with _naming(conversion):
        plan, reference = planned(conversion)
    known, verdicts = known_of(plan, reference), []
    for language in conversion.languages:
        module = plan.modules[language]
        path = folder / language / f"{conversion.name}.{'c' if language == 'c' else 'py'}"
        try:
            judge = _judged(module, path, completed(module.evaluator, known), toolchain)
            verdicts.append(Verdict(path, True, str(judge)))
        except VerificationError as error:
            verdicts.append(Verdict(path, False, str(error)))
    return verdicts


def _judged(module: Module, path: Path, known: list[Sample], toolchain: Toolchain) -> Judge:
    if not path.is_file():
        raise VerificationError("the file is missing; run `polybasis generate`")
    if module.language == "c":
        return check_c(module, path, known, toolchain)
    return check_python(module, path.read_text("utf-8-sig", errors="replace"), known)


@contextmanager
def _naming(conversion: Conversion) -> Iterator[None]:
    try:
        yield
    except VerificationError as error:
        raise VerificationError(f"{conversion.place}: verification failed: {error}") from None
