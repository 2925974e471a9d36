"""Compiling a built-in polynomial's C, and running it on the inputs that its judge asks for."""

from functools import partial
from pathlib import Path

from ...errors import VerificationError
from ...rendering import render
from ...spec.model import Piecewise
from ...verify.piecewise import Input, PiecewiseJudge, stated_bound
from ..toolchain import Toolchain
from .harness import printed_lines


def check(piecewise: Piecewise, source: Path, toolchain: Toolchain) -> str:
    try:
        header = source.with_suffix(".h").read_text(errors="replace")
    except OSError:
        raise VerificationError("its header is missing; run `polybasis generate`") from None
    number_format = piecewise.format
    judge = PiecewiseJudge(piecewise, number_format, stated_bound(piecewise, number_format, header))
    return judge(partial(_results, piecewise, source, toolchain, judge.ranges[0].start))


def _results(
    piecewise: Piecewise, source: Path, toolchain: Toolchain, good: int, runs: list[range]
) -> list[Input | None]:
    """`good` is the rank of an input that is accepted, which is tried with a null pointer."""
    name, number_format = piecewise.name, piecewise.format
    harness = render("verify/piecewise.c.j2", name=name, format=number_format, runs=runs, good=good)
    lines = printed_lines(harness, sum(map(len, runs)), source, toolchain)
    if "misbehaved" in lines:
        raise VerificationError("for a bad argument it wrote a value, or did not return -1")
    if lines.pop() != "ok":
        raise VerificationError("it accepted a null pointer")
    return [
        None if line == "refused" else number_format.from_bytes(bytes.fromhex(line))
        for line in lines
    ]
