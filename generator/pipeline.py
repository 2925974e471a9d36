"""From a spec to files, and from files to a verdict: the stages in their order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import workers
from .backends.files import Files, emit, wanted
from .backends.toolchain import Toolchain
from .backends.verdicts import Verdict, check_plan, require_tools, verdicts
from .derive.dispatch import operator_of
from .errors import VerificationError
from .lower.module import lower
from .lower.traces import TRACERS
from .output.folder import FileChange, Output
from .plan.module import Plan
from .plan.planner import plan_of
from .plan.strategy import Request
from .reference import Reference, define
from .report.assessment import assess
from .report.header import Header
from .spec.model import Conversion, Spec
from .verify.earlier import as_planned
from .verify.evidence import evidence_for, samples_for


@dataclass(frozen=True)
class Built:
    files: Files
    warnings: list[str]


def planned(conversion: Conversion) -> tuple[Plan, Reference]:
    """The stages up to the plan, and the reference engine to check its modules by."""
    definitions = define(conversion.problem)
    operator = operator_of(conversion.problem, definitions)
    return plan_of(Request(conversion, operator, definitions, TRACERS)), definitions()


def build(conversion: Conversion) -> Built:
    with _naming(conversion):
        plan, reference = planned(conversion)
        evidence = evidence_for(plan, reference)
        header = Header(plan, assess(plan, reference))
        files = emit(plan, lower(plan, evidence), header)
        check_plan(plan, header, files, evidence.samples)
    return Built(wanted(plan, files), header.assessment.warnings)


def judge(folder: Path, toolchain: Toolchain, conversion: Conversion) -> list[Verdict]:
    """The verdicts on a conversion's files in the folder, against a plan that is made anew."""
    with _naming(conversion):
        plan, reference = planned(as_planned(conversion, folder))
        samples = samples_for(plan, reference)
    return list(verdicts(plan, folder, samples, toolchain))


def generate(
    spec: Spec, check: bool, warn: Callable[[str], None], advance: Callable[[], None] = lambda: None
) -> list[FileChange]:
    output = Output(spec.output, spec.path)
    files: Files = {}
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
    require_tools(spec, toolchain)
    for found in workers.each(partial(judge, spec.output, toolchain), spec.conversions):
        yield from found


@contextmanager
def _naming(conversion: Conversion) -> Iterator[None]:
    try:
        yield
    except VerificationError as error:
        raise VerificationError(f"{conversion.place}: verification failed: {error}") from None
