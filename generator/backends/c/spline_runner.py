"""Compiling the C of a spline with run-time knots, and running it against the reference engine."""

import math
from fractions import Fraction
from pathlib import Path

from ...errors import VerificationError
from ...numeric import rough_text
from ...plan.spline import SplineModule
from ...rendering import render
from ...verify.splines import SplineCall, cases, refusals
from ..toolchain import Toolchain
from .harness import WITH_SELF_TEST, printed_lines


def check(module: SplineModule, source: Path, toolchain: Toolchain) -> str:
    good, bad = list(cases(module)), refusals(module)
    calls = [*(case.call for case in good), *bad.values()]
    lines = printed_lines(_harness(module, calls), len(calls), source, toolchain, WITH_SELF_TEST)
    worst = Fraction()
    for case, line in zip(good, lines, strict=False):
        status, *words = line.split()
        if status != "ok":
            raise VerificationError(f"{case} {status.replace('-', ' ')}")
        numbers = [module.format.from_bytes(bytes.fromhex(word)) for word in words]
        count = len(case.breaks)
        worst = max(worst, case.judge(numbers[:count], numbers[count:], case.bounds))
    for fault, line in zip(bad, lines[len(good) :], strict=False):
        if line != "was-refused":
            raise VerificationError(f"convert_spline accepted {fault}, or wrote a result for it")
    if lines[-1] != "ok":
        raise VerificationError(f"{module.conversion.name}_self_test fails")
    return f"{len(good)} splines; the worst error is {rough_text(worst)} of its bound"


def _harness(module: SplineModule, calls: list[SplineCall]) -> str:
    """The numbers are given by their bits, since C has no literal for a NaN."""
    number_format, numbers, rows = module.format, list[Fraction | float](), []
    for call in calls:
        size = module.spline.target_window(module.spline.largest._replace(n=call.n)).size
        rows.append((call.n, call.points, call.dimension, max(size, 0), len(numbers)))
        numbers += (*call.knots, *call.input)
    return render(
        "verify/spline.c.j2",
        name=module.conversion.name,
        format=number_format,
        runtime=module.spline.runtime,
        self_test=module.has_self_test,
        calls=rows,
        numbers=[number_format.to_bytes(float(x)).hex() for x in numbers],
        room=max(max(math.prod(row[1:4]), row[1]) for row in rows) + 2,
    )
