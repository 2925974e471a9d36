"""Building a C program and running it, on this machine, in an emulator or on a bare Cortex-M."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import SpecError, VerificationError
from ..rendering import render

_SECONDS, _TRIAL_SECONDS = 600, 60
_IS_WINDOWS = os.name == "nt"
_TRIAL = """void board_write(const char *text);

int main(void)
{
    board_write("it runs\\n");
    return 0;
}
"""
_PACKAGES = {
    "arm-none-eabi-gcc": "gcc-arm-none-eabi and libnewlib-arm-none-eabi",
    "qemu-system-arm": "qemu-system-arm",
    "cc": "gcc",
    "aarch64-linux-gnu-gcc": "gcc-aarch64-linux-gnu and libc6-dev-arm64-cross",
    "qemu-aarch64": "qemu-user",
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
    runner: str | None = None
    """A command that runs the program, whose path is put after it."""

    @property
    def is_bare(self) -> bool:
        return self.target != "host"

    def _command(self) -> list[str]:
        default = "arm-none-eabi-gcc" if self.is_bare else os.environ.get("CC") or "cc"
        compiler = _words(self.cc or default, "--cc") or [default]
        flags = _words(self.cflags, "--cflags")
        if self.is_bare:
            # gcc picks its libraries by every such flag on the line, not by the last of each.
            given = {flag.partition("=")[0] for flag in (*compiler, *flags)}
            own = [f"-mcpu={self.target}", "-mthumb", *_FPUS.get(self.target, [])]
            flags = [*(flag for flag in own if flag.partition("=")[0] not in given), *flags]
        return [*compiler, *flags]

    def _launcher(self) -> list[str]:
        if self.runner or not self.is_bare:
            return _words(self.runner or "", "--runner")
        machine = ["-M", _BOARDS[self.target], "-icount", "shift=0", "-nic", "none"]
        quiet = ["-display", "none", "-monitor", "none", "-serial", "none"]
        console = ["-chardev", "stdio,id=out", "-semihosting-config", "enable=on,chardev=out"]
        return ["qemu-system-arm", *machine, *quiet, *console, "-kernel"]

    def require(self) -> None:
        """Refuse tools that cannot build and run the simplest program: no module is to blame."""
        compiler = self._command()[0]
        for tool in [compiler, *self._launcher()[:1]]:
            if shutil.which(tool) is None:
                package = f" (on Debian: {_PACKAGES[tool]})" if tool in _PACKAGES else ""
                raise SpecError(f"'{tool}' was not found; install it{package}")
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "trial.c")
            source.write_text(_TRIAL)
            try:
                program = self.build([source], Path(folder))
            except VerificationError as error:
                library = " (on Debian: libnewlib-arm-none-eabi)" if self.is_bare else ""
                raise SpecError(
                    f"'{compiler}' cannot build a trial program; check --cflags, and that its C "
                    f"library is installed{library}: {error}"
                ) from None
            try:
                if "it runs" not in self.run(program, _TRIAL_SECONDS):
                    raise VerificationError("its output did not arrive")
            except VerificationError as error:
                raise SpecError(
                    f"'{compiler}' built a trial program, but it cannot run here; "
                    f"{self._way_to_run()}: {error}"
                ) from None

    def _way_to_run(self) -> str:
        if self.runner:
            return "check that --runner runs it and passes on its standard output"
        if self.is_bare:
            return f"check that --cflags suit a {self.target}"
        return (
            "give an emulator with --runner, such as qemu-aarch64, or a Cortex-M with --target; on "
            "other devices call NAME_self_test"
        )

    def build(self, sources: Sequence[Path], folder: Path, flags: Sequence[str] = ()) -> Path:
        """The program may call `void board_write(const char *)`."""
        program, board = folder / "program", folder / "board.c"
        board.write_text(render("verify/board.c"))
        libraries = ["-lm"]
        if self.is_bare:
            (folder / "board.ld").write_text(render("verify/board.ld"))
            flags = [*flags, "-nostartfiles", "-T", str(folder / "board.ld"), "-Wl,--gc-sections"]
            # Named one by one, or g++ would ask for a C++ library that nothing here uses.
            libraries += ["-nodefaultlibs", "-Wl,--start-group", "-lc", "-lgcc", "-Wl,--end-group"]
        files = [str(path) for path in (*sources, board)]
        command = [*self._command(), *flags, *files, *libraries, "-o", str(program)]
        _run(command, "it does not compile")
        windows = program.with_suffix(".exe")
        return windows if windows.exists() else program

    def run(self, program: Path, seconds: int = _SECONDS) -> str:
        launcher = self._launcher()
        failure = f"the program failed under {launcher[0]}" if launcher else "the program failed"
        return _run([*launcher, str(program)], failure, seconds, self._environment())

    def _environment(self) -> dict[str, str]:
        """QEMU's user mode must be told where a cross compiler keeps its shared libraries."""
        if self.is_bare or "qemu-" not in (self.runner or ""):
            return dict(os.environ)
        library = _run([*self._command(), "-print-file-name=libc.so.6"], "the compiler failed")
        return {"QEMU_LD_PREFIX": str(Path(library.strip()).parent.parent), **os.environ}


def _words(text: str, option: str) -> list[str]:
    """Split as a shell would. On Windows a backslash parts folders and escapes nothing."""
    if shutil.which(text):  # a path with spaces needs no quotes of its own
        return [text]
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters = True, ""
    words.escape = "" if _IS_WINDOWS else words.escape
    try:
        return list(words)
    except ValueError as error:
        raise SpecError(f"{option}: {error}; check the quotes") from None


def _run(
    command: list[str], failure: str, seconds: int = _SECONDS, env: dict[str, str] | None = None
) -> str:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            env=env,
            errors="replace",
        )
    except subprocess.TimeoutExpired:
        raise VerificationError(f"{failure}: stopped after {seconds} s") from None
    except OSError as error:
        raise VerificationError(f"{failure}: {error.strerror}") from None
    if done.returncode:
        raise VerificationError(
            f"{failure} (status {done.returncode})\n{done.stderr[:3000]}".strip()
        )
    return done.stdout
