"""Running a generated C file under a test program, which prints a line for each call."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from ...errors import VerificationError
from ..toolchain import Toolchain

WITH_SELF_TEST = ("-DPOLYBASIS_SELF_TEST",)


def printed_lines(
    harness: str, calls: int, source: Path, toolchain: Toolchain, flags: Sequence[str] = ()
) -> list[str]:
    """The lines that the C text `harness` prints: one for each call, and a last one."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "harness.c")
        path.write_text(harness)
        program = toolchain.build([path, source], Path(folder), [*flags, f"-I{source.parent}"])
        lines = toolchain.run(program).splitlines()
    if len(lines) != calls + 1:
        raise VerificationError(f"the program stopped after {len(lines)} of {calls} calls")
    return lines
