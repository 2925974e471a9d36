"""Compiling a generated C module and running it against the reference engine."""

import struct
import tempfile
from fractions import Fraction
from pathlib import Path

from ..errors import VerificationError
from ..numeric import FixedFormat, Format
from ..plan.module import Plan
from ..rendering import render
from .calls import Call, Sample, calls
from .promise import Judge, Promise
from .toolchain import Toolchain

FUNCTIONS = ("entry", "row", "column", "matrix", "convert", "convert_batch")
_HOST_BUDGET, _BARE_BUDGET = 300_000, 20_000
_BARE_OUTPUT_BYTES = 3 * 2**20


def check_c(plan: Plan, source: Path, samples: list[Sample], toolchain: Toolchain) -> Judge:
    conversion, judge = plan.conversion, Judge(Promise.of_c(plan))
    number_format = conversion.format
    planned = calls(
        plan, samples, _BARE_BUDGET if toolchain.is_bare else _HOST_BUDGET, number_format
    )
    if toolchain.is_bare:
        planned = [c for c in planned if c.length * number_format.bits <= 8 * _BARE_OUTPUT_BYTES]
    with tempfile.TemporaryDirectory() as folder:
        harness = Path(folder, "harness.c")
        harness.write_text(_harness(plan, planned))
        flags = ["-DPOLYBASIS_SELF_TEST", f"-I{source.parent}"]
        lines = toolchain.run(toolchain.build([harness, source], Path(folder), flags)).splitlines()
    if len(lines) != len(planned) + 1:
        raise VerificationError(f"the program stopped after {len(lines)} of {len(planned)} calls")
    for call, line in zip(planned, lines, strict=False):
        status, *words = line.split()
        if status != "ok":
            raise VerificationError(f"{call} {status.replace('-', ' ')}")
        judge(call, [_value(word, number_format, judge.promise.shift) for word in words])
    if lines[-1] != "ok":
        raise VerificationError(f"{conversion.name}_self_test fails")
    return judge


def _harness(plan: Plan, planned: list[Call]) -> str:
    number_format = plan.conversion.format
    rows = []
    inputs: list[str] = []
    for call in planned:
        window, indices = call.sample.window, (*call.indices, 0, 0)[:2]
        kind = FUNCTIONS.index(call.function)
        rows.append(
            (kind, window.n, window.m, *indices, len(call.vectors), len(inputs), call.length)
        )
        inputs += [number_format.literal(x) for vector in call.vectors for x in vector]
    return render(
        "verify/harness.c.j2",
        name=plan.conversion.name,
        format=number_format,
        window="".join(f"call->{name}, " for name in plan.conversion.problem.arguments),
        calls=rows,
        inputs=inputs or ["0"],
        longest=max(call.length for call in planned),
    )


def _value(word: str, number_format: Format, shift: int) -> Fraction | float:
    data = bytes.fromhex(word)
    if isinstance(number_format, FixedFormat):
        return Fraction(int.from_bytes(data, signed=True) << shift, number_format.one)
    return float(struct.unpack(">d" if number_format.bits == 64 else ">f", data)[0])
