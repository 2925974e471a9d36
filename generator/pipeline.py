"""From a spec to files, and from files to a verdict: the stages in their order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import workers
from .backends.files import Files, emit, emit_piecewise, emit_spline, wanted
from .backends.toolchain import Toolchain
from .backends.verdicts import (
    Verdict,
    check_piecewise,
    check_plan,
    check_spline,
    piecewise_verdicts,
    require_tools,
    spline_verdicts,
    verdicts,
)
from .datafiles.vectors.pieces import with_files_read
from .derive.dispatch import operator_of
from .derive.evaluation.piecewise import in_powers
from .errors import VerificationError
from .languages import Platform
from .lower.evaluation.piecewise import value_function
from .lower.module import lower
from .lower.splines.interface import convert_spline
from .lower.splines.self_test import testing
from .lower.traces import TRACERS
from .output.folder import FileChange, Output
from .plan.module import Plan
from .plan.piecewise import piecewise_modules
from .plan.planner import plan_of
from .plan.spline import spline_modules
from .plan.strategy import Request
from .reference import Reference, define
from .report.assessment import assess
from .report.header import Header
from .spec.model import Conversion, Job, Piecewise, Spec
from .verify.earlier import as_planned
from .verify.evidence import evidence_for, samples_for
from .verify.splines import self_test_cases


@dataclass(frozen=True)
class Built:
    files: Files
    warnings: list[str]


def planned(conversion: Conversion) -> tuple[Plan, Reference]:
    """The stages up to the plan, and the reference engine to check its modules by."""
    definitions = define(conversion.problem)
    operator = operator_of(conversion.problem, definitions)
    return plan_of(Request(conversion, operator, definitions, TRACERS)), definitions()


def build(job: Job) -> Built:
    with _naming(job):
        if isinstance(job, Piecewise):
            return _build_piecewise(job)
        return _build_spline(job) if job.open_spline else _build_conversion(job)


def _build_conversion(conversion: Conversion) -> Built:
    plan, reference = planned(conversion)
    evidence = evidence_for(plan, reference)
    header = Header(plan, assess(plan, reference))
    files = emit(plan, lower(plan, evidence), header)
    check_plan(plan, header, files, evidence.samples)
    return Built(wanted(conversion, files), header.assessment.warnings)


def _build_piecewise(piecewise: Piecewise) -> Built:
    piecewise = with_files_read(piecewise)
    modules = piecewise_modules(piecewise, list(map(in_powers, piecewise.pieces)))
    files = emit_piecewise(modules, {on: value_function(each) for on, each in modules.items()})
    check_piecewise(piecewise, files)
    return Built(wanted(piecewise, files), list(piecewise.warnings))


def _build_spline(conversion: Conversion) -> Built:
    modules = spline_modules(conversion)
    functions = {on: [convert_spline(module)] for on, module in modules.items()}
    for on, module in modules.items():
        if module.has_self_test:
            functions[on].append(testing(module, functions[on][0], self_test_cases(module)))
    files = emit_spline(modules, functions)
    check_spline(modules[Platform.EXACT], files)
    return Built(wanted(conversion, files), list(conversion.warnings))


def judge(folder: Path, toolchain: Toolchain, job: Job) -> list[Verdict]:
    """The verdicts on a job's files in the folder. A conversion is planned anew for that."""
    if isinstance(job, Piecewise):
        return list(piecewise_verdicts(with_files_read(job), folder, toolchain))
    if job.open_spline:
        return list(spline_verdicts(spline_modules(job), folder, toolchain))
    with _naming(job):
        plan, reference = planned(as_planned(job, folder))
        samples = samples_for(plan, reference)
    return list(verdicts(plan, folder, samples, toolchain))


def generate(
    spec: Spec, check: bool, warn: Callable[[str], None], advance: Callable[[], None] = lambda: None
) -> list[FileChange]:
    output = Output(spec.output, spec.path)
    files: Files = {}
    for built in workers.each(build, spec.jobs):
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
    for found in workers.each(partial(judge, spec.output, toolchain), spec.jobs):
        yield from found


@contextmanager
def _naming(job: Job) -> Iterator[None]:
    try:
        yield
    except VerificationError as error:
        raise VerificationError(f"{job.place}: verification failed: {error}") from None
