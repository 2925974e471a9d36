"""Compiling the C of a fit at run time, and running it against the reference engine."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ...errors import VerificationError
from ...numeric import FloatFormat
from ...plan.module import Module
from ...rendering import render
from ...verify.arguments import refused
from ...verify.fits import PIECES, FitCase, FitTrial, verdict
from ..toolchain import Toolchain
from .harness import WITH_SELF_TEST, printed_lines


def check(module: Module, source: Path, toolchain: Toolchain) -> str:
    trial = FitTrial(module)
    cases = trial.cases()
    bad = [replace(cases[0], name="bad arguments", sample=s, expected=()) for s in refused(module)]
    harness = _harness(module, [*cases, *bad], trial.format)
    *lines, last = printed_lines(harness, len(cases) + len(bad), source, toolchain, WITH_SELF_TEST)
    worst = Fraction()
    for case, line in zip(cases, lines, strict=False):
        status, *words = line.split()
        if status not in ("ok", "was-refused"):
            raise VerificationError(f"{case}: {status.replace('-', ' ')}")
        results = [trial.format.from_bytes(bytes.fromhex(word)) for word in words]
        worst = max(worst, case.judge(results if status == "ok" else None))
    for case, line in zip(bad, lines[len(cases) :], strict=True):
        if line != "begin-refused-its-arguments":
            raise VerificationError(f"{case} was begun")
    if last != "ok":
        raise VerificationError(f"{module.conversion.name}_self_test fails")
    return verdict(cases, worst)


def _harness(module: Module, cases: list[FitCase], number_format: FloatFormat) -> str:
    """The numbers are given by their bits, since C has no literal for a NaN."""
    numbers, rows = list[Fraction | float](), []
    for case in cases:
        (n, m, _), (terms, _) = case.sample.window, case.sample.shape
        rows.append((n, m, int(case.weights is not None), terms, len(case.axes[0]), len(numbers)))
        numbers += (*case.sample.values.values(), *(c for axis in case.axes for c in axis))
        numbers += (*case.samples, *(case.weights or ()))
    return render(
        "verify/fit.c.j2",
        name=module.conversion.name,
        format=number_format,
        points=module.problem.open_points,
        window=module.problem.window_names,
        arguments=len(module.problem.arguments),
        self_test=module.has("self_test"),
        pieces=PIECES,
        calls=rows,
        numbers=[number_format.to_bytes(float(x)).hex() for x in numbers],
        room=max(len(case.axes[0]) for case in cases),
    )
