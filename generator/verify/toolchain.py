"""Building a C program and running it, on this machine or on a bare Cortex-M under QEMU."""

import os
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import SpecError, VerificationError
from ..rendering import render

_SECONDS = 600
_PACKAGES = {
    "arm-none-eabi-gcc": "gcc-arm-none-eabi and libnewlib-arm-none-eabi",
    "qemu-system-arm": "qemu-system-arm",
    "cc": "gcc",
}
# QEMU's Cortex-M0 board has 16 KB of RAM. The M0's instructions are a subset of the M3's, so its
# code runs on that larger board, with unaligned access trapped as on the real core.
_BOARDS = {"cortex-m0": "mps2-an385", "cortex-m4": "mps2-an386"}
_FPUS = {"cortex-m4": ["-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]}


@dataclass(frozen=True)
class Toolchain:
    target: str = "host"
    cc: str | None = None
    cflags: str = "-O2"

    @property
    def is_bare(self) -> bool:
        return self.target != "host"

    def _command(self) -> list[str]:
        default = "arm-none-eabi-gcc" if self.is_bare else os.environ.get("CC") or "cc"
        try:
            compiler, flags = shlex.split(self.cc or default), shlex.split(self.cflags)
        except ValueError as error:
            raise SpecError(f"--cc or --cflags: {error}; check the quotes") from None
        if self.is_bare:
            flags = [f"-mcpu={self.target}", "-mthumb", *_FPUS.get(self.target, []), *flags]
        return [*(compiler or [default]), *flags]

    def require(self) -> None:
        """Refuse to start without the tools."""
        compiler = self._command()[0]
        for tool in [compiler, *["qemu-system-arm"] * self.is_bare]:
            if shutil.which(tool) is None:
                package = f" (on Debian: {_PACKAGES[tool]})" if tool in _PACKAGES else ""
                raise SpecError(f"'{tool}' was not found; install it{package}")
        if self.is_bare:
            library = _run([compiler, "-print-file-name=libc.a"], "the compiler failed").strip()
            if not Path(library).is_absolute():
                raise SpecError("the C library for Arm is missing; install libnewlib-arm-none-eabi")

    def build(self, sources: Sequence[Path], folder: Path, flags: Sequence[str] = ()) -> Path:
        """The program may call `void board_write(const char *)`."""
        program, board = folder / "program", folder / "board.c"
        board.write_text(render("verify/board.c"))
        if self.is_bare:
            (folder / "board.ld").write_text(render("verify/board.ld"))
            flags = [*flags, "-nostartfiles", "-T", str(folder / "board.ld"), "-Wl,--gc-sections"]
        files = [str(path) for path in (*sources, board)]
        _run([*self._command(), *flags, *files, "-o", str(program)], "it does not compile")
        return program

    def run(self, program: Path) -> str:
        if not self.is_bare:
            return _run([str(program)], "the program failed")
        machine = ["-M", _BOARDS[self.target], "-icount", "shift=0", "-nic", "none"]
        quiet = ["-display", "none", "-monitor", "none", "-serial", "none"]
        console = ["-chardev", "stdio,id=out", "-semihosting-config", "enable=on,chardev=out"]
        command = ["qemu-system-arm", *machine, *quiet, *console, "-kernel", str(program)]
        return _run(command, "the program failed under QEMU")


def _run(command: list[str], failure: str) -> str:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
            errors="replace",
        )
    except subprocess.TimeoutExpired:
        raise VerificationError(f"{failure}: stopped after {_SECONDS} s") from None
    if done.returncode:
        raise VerificationError(
            f"{failure} (status {done.returncode})\n{done.stderr[:3000]}".strip()
        )
    return done.stdout
