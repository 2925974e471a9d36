"""From a spec to files, and from files to a verdict: the stages in their order."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from .derive.operators import operator_of
from .emit.c import c_module
from .emit.facts import NOTICE, Facts
from .emit.output import Change, Output
from .emit.python import python_module
from .errors import VerificationError
from .explain import report
from .plan.choose import choose
from .plan.module import Plan
from .reference import Reference, define
from .spec.model import Conversion, Spec
from .spec.values import located
from .verify import conditioning
from .verify.calls import completed, samples
from .verify.run_c import check_c
from .verify.run_python import check_python
from .verify.self_test import self_test
from .verify.toolchain import Toolchain

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Built:
    files: dict[str, str]
    """By their path in the output folder."""
    warnings: list[str]


def _planned(conversion: Conversion) -> tuple[Plan, Reference]:
    definitions = define(conversion.problem)
    operator = operator_of(conversion.problem, definitions)
    return choose(conversion, operator, definitions), definitions()


@contextmanager
def _naming(conversion: Conversion) -> Iterator[None]:
    try:
        yield
    except VerificationError as error:
        raise VerificationError(f"{conversion.place}: verification failed: {error}") from None


def build(conversion: Conversion) -> Built:
    """One conversion's files. C shares its plan with the Python, which is run here."""
    name, problem = conversion.name, conversion.problem
    with _naming(conversion):
        plan, reference = _planned(conversion)
        known = samples(plan, reference)
        amplification = conditioning.amplification(problem, reference, problem.largest)
        facts = Facts(plan, conditioning.statement(amplification, problem, problem.largest))
        with located(conversion.place):
            python = python_module(facts)
        check_python(plan, python, known)
    files = {f"docs/{name}.md": _page(facts)}
    if "python" in conversion.languages:
        files[f"python/{name}.py"] = python
    if "c" in conversion.languages:
        files[f"c/{name}.h"], files[f"c/{name}.c"] = c_module(facts, self_test(plan, known))
    found: dict[str, Callable[[], str | None]] = {
        "conditioning": lambda: conditioning.warning(
            problem, reference, amplification, conversion.format
        ),
        "resolution": lambda: _resolution_warning(plan),
    }
    warnings = [
        f"{conversion.place}: {kind}: {text}"
        for kind, find in found.items()
        if kind not in conversion.acknowledged and (text := find())
    ]
    return Built(files, warnings)


def _resolution_warning(plan: Plan) -> str | None:
    if not plan.fixed or not plan.fixed.dead:
        return None
    return (
        f"scaled by 2^-{plan.fixed.shift}, output {', '.join(map(str, plan.fixed.dead))} can "
        f"never be nonzero in {plan.conversion.format.name}. Use a wider type, a lower degree or a "
        "scaled `variable`; or set `acknowledge: [resolution]`"
    )


def _page(facts: Facts) -> str:
    plan = facts.plan
    known = [("Shape", facts.shape), ("Amplification", facts.amplification)]
    blocks = report.blocks(plan.conversion, known, plan.derivation, plan.no_formula, "markdown")
    return report.document(blocks, "markdown", NOTICE)


def generate(
    spec: Spec, check: bool, warn: Callable[[str], None], advance: Callable[[], None] = lambda: None
) -> list[Change]:
    output = Output(spec.output, spec.path)
    files: dict[str, str] = {}
    for built in _each(build, spec.conversions):
        files |= built.files
        for warning in built.warnings:
            warn(warning)
        advance()
    changes = output.changes(files)
    if changes and not check:
        output.apply(changes)
    return changes


@dataclass(frozen=True)
class Verdict:
    path: Path
    passed: bool
    text: str


def verify(spec: Spec, toolchain: Toolchain) -> Iterator[Verdict]:
    if any("c" in conversion.languages for conversion in spec.conversions):
        toolchain.require()
    for verdicts in _each(partial(_verdicts, spec.output, toolchain), spec.conversions):
        yield from verdicts


def _verdicts(folder: Path, toolchain: Toolchain, conversion: Conversion) -> list[Verdict]:
    with _naming(conversion):
        plan, reference = _planned(conversion)
    known = completed(plan, samples(plan, reference))
    verdicts = []
    for language in conversion.languages:
        path = folder / language / f"{conversion.name}.{'c' if language == 'c' else 'py'}"
        try:
            if not path.is_file():
                raise VerificationError("the file is missing; run `polybasis generate`")
            if language == "c":
                judge = check_c(plan, path, known, toolchain)
            else:
                judge = check_python(plan, path.read_text("utf-8-sig", errors="replace"), known)
            verdicts.append(Verdict(path, True, str(judge)))
        except VerificationError as error:
            verdicts.append(Verdict(path, False, str(error)))
    return verdicts


def _each(
    work: Callable[[Conversion], Outcome], conversions: Sequence[Conversion]
) -> Iterator[Outcome]:
    """In parallel where processes can fork: spawning would run the caller's script again."""
    forks = sys.platform == "linux" and not multiprocessing.current_process().daemon
    workers = min(len(os.sched_getaffinity(0)), len(conversions)) if forks else 1
    if workers < 2:
        yield from map(work, conversions)
        return
    context = multiprocessing.get_context("fork")
    before = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, context, _leave_signals_to_parent) as pool:
        try:
            yield from pool.map(work, conversions)
        except BaseException:
            for worker in set(multiprocessing.active_children()) - before:
                worker.kill()  # a refusal or an interrupt should not wait for the other conversions
            raise


def _leave_signals_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
