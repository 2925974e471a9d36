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
from .explain import loss
from .lower.evaluation import simulate as simulate_evaluation
from .lower.module import lower, simulate
from .lower.moving import simulate_moved
from .lower.self_test import testing
from .plan.additions import with_additions
from .plan.choose import choose
from .plan.evaluation import evaluations
from .plan.module import Module, Plan
from .plan.moved import Moved
from .plan.moving import choose_moving
from .reference import Reference, define, reference_for
from .spec.model import Conversion, Problem, Spec
from .verify import conditioning
from .verify.judge import Judge
from .verify.moving import samples_of
from .verify.run_c import check_c
from .verify.run_python import check_python
from .verify.samples import Sample, completed, samples
from .verify.self_test import self_test
from .verify.toolchain import Toolchain
from .verify.warnings import warnings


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
    if conversion.problem.reals:
        definitions()  # refuses what no values can mend
        plan = choose_moving(conversion, operator, simulate_moved)
    else:
        plan = choose(conversion, operator, definitions, simulate)
    plan = plan.evaluating(evaluations(conversion, plan.survey, simulate_evaluation))
    return with_additions(plan), definitions()


def _samples(plan: Plan, reference: Reference) -> list[Sample]:
    module = plan.modules.get("c") or plan.modules["python"]
    if isinstance(module.evaluator, Moved):
        return samples_of(module.evaluator)
    return samples(module.problem, reference)


def _example(plan: Plan, reference: Reference) -> tuple[Problem, Reference]:
    """What a header's figures are taken of: with real arguments, the conversion at one value."""
    if not plan.example:
        return plan.conversion.problem, reference
    problem = plan.conversion.problem.at(plan.example)
    return problem, reference_for(problem)


def build(conversion: Conversion) -> Built:
    """One conversion's files. C shares its derivation with the Python, which is run here."""
    with _naming(conversion):
        plan, reference = planned(conversion)
        known = _samples(plan, reference)
        problem, reference = _example(plan, reference)
        amplification = conditioning.amplification(problem, reference, problem.largest)
        stated = conditioning.statement(amplification, problem, problem.largest)
        facts = Facts(plan, stated, loss.facts(problem, reference))
        programs = {language: lower(module) for language, module in plan.modules.items()}
        python = python_files(facts, programs["python"])
        check_python(plan.modules["python"], python[f"python/{conversion.name}.py"], known)
    files = {f"docs/{conversion.name}.md": facts.page()}
    if "python" in conversion.languages:
        files |= python
    if c := programs.get("c"):
        files |= c_files(facts, c, testing(c, self_test(c.module, known)))
    return Built(files, warnings(plan, problem, reference, amplification))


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
    known, verdicts = _samples(plan, reference), []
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
