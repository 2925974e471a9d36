"""A user's compiler and flags get a true verdict, or a message that blames no module."""

import ctypes
import os
import platform
import shutil

import pytest
from support import ROOT, WARNINGS, Project, array, basis, need, pair, run, zernike

from polybasis import SpecError
from polybasis.backends import toolchain
from polybasis.backends.toolchain import Toolchain

AARCH64 = "aarch64-linux-gnu-gcc"
MEMORY_FUNCTIONS = "#define memcpy __builtin_memcpy\n#define memset __builtin_memset\n"
SMALL = {
    "table": pair("legendre", "bernstein", degree=3, languages="c", c={"type": "float"}),
    "formula": pair("shifted_legendre", "bernstein", max_degree=4, method="formula", languages="c"),
}
VECTORISED = {
    f"{name}_{kind}": keys | {"languages": "c", "c": {"type": kind}}
    for kind in ("float", "double")
    for name, keys in {
        "folded": pair("shifted_legendre", "bernstein", degree=15),
        "triangle": pair("bernstein", "monomial", degree=14),
        "pupil": pair(zernike("noll", 15), zernike("noll", 15, center=[0.1, 0.2])),
    }.items()
}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("small"), **SMALL)


@pytest.fixture(scope="module")
def vectorised(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("vectorised"), **VECTORISED)


def uses_vectors(project, name, *compiler):
    return "vector_size" in run(*compiler, "-E", project.output / "c" / f"{name}.c")


@pytest.mark.parametrize(
    ("cc", "cflags"),
    [
        ("gcc", "-O1 -mfloat-abi=softfp -funwind-tables"),
        ("gcc -mfloat-abi=soft", "-O1 -fstack-protector-all"),
        ("g++", f"-O0 {WARNINGS}"),
        pytest.param("gcc", "-O2 -flto --specs=nano.specs", marks=pytest.mark.exhaustive),
    ],
)
def test_a_firmware_build_s_flags(cli, small, cc, cflags):
    need("arm-none-eabi-gcc", "qemu-system-arm")
    options = ["--target", "cortex-m4", "--cc", f"arm-none-eabi-{cc}", "--cflags", cflags]
    outcome = cli("verify", small.spec, *options)
    assert (outcome.status, outcome.out.count("ok  ")) == (0, len(SMALL)), outcome


def test_neon_under_a_runner(cli, vectorised):
    need(AARCH64, "qemu-aarch64")
    assert all(uses_vectors(vectorised, name, AARCH64) for name in VECTORISED)
    options = ["--cc", AARCH64, "--cflags", f"-O1 -std=c99 {WARNINGS}", "--runner", "qemu-aarch64"]
    outcome = cli("verify", vectorised.spec, *options)
    assert (outcome.status, outcome.out.count("ok  ")) == (0, len(VECTORISED)), outcome


def test_a_runner_does_not_hide_a_wrong_module(cli, tmp_path):
    need(AARCH64, "qemu-aarch64")
    path = Project(tmp_path, it=SMALL["table"]).output / "c" / "it.c"
    path.write_text(path.read_text().replace("0.333333", "0.333334"))
    assert cli("verify", "--cc", AARCH64, "--runner", "qemu-aarch64").status == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--cc", "avr-gcc"], "built a trial program, but it cannot run here; give an emulator"),
        (["--cc", "cc", "--runner", "false"], "check that --runner runs it"),
        (["--cc", "cc", "--runner", "true"], "its output did not arrive"),
        (["--cc", "cc", "--runner", "no-such-emulator -x"], "'no-such-emulator' was not found"),
        (["--cc", "cc", "--runner", "'qemu"], "--runner: No closing quotation"),
        (["--cc", "cc", "--cflags", "--no-such-flag"], "cannot build a trial program"),
    ],
)
def test_tools_that_cannot_do_the_job(cli, small, options, message):
    need(options[1])
    outcome = cli("verify", small.spec, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_windows_paths_keep_their_backslashes(monkeypatch):
    monkeypatch.setattr(toolchain, "_IS_WINDOWS", True)
    for cc in (r"C:\tools\gcc.exe", r'"C:\tools\gcc.exe" -I"C:\my headers\"'):
        with pytest.raises(SpecError, match=r"'C:\\tools\\gcc\.exe' was not found"):
            Toolchain(cc=cc).require()


def test_a_compiler_in_a_folder_with_spaces(cli, small, tmp_path):
    need("cc")
    compiler = tmp_path / "Program Files" / "cc"
    compiler.parent.mkdir()
    os.symlink(shutil.which("cc"), compiler)
    assert cli("verify", small.spec, "--cc", compiler, "--cflags", "-O0").status == 0


@pytest.mark.skipif(platform.machine() != "x86_64", reason="needs a compiler for x86")
@pytest.mark.parametrize("math", ["387", "sse"])
def test_32_bit_x86_in_strict_c99(vectorised, math):
    """There a scalar is a long double unless SSE computes it. It needs no 32-bit library."""
    need("gcc")
    compiler = ["gcc", "-m32", "-msse2", f"-mfpmath={math}", "-std=c99", "-ffreestanding"]
    (vectorised.folder / "string.h").write_text(MEMORY_FUNCTIONS)
    compiler.append(f"-I{vectorised.folder}")
    for name in VECTORISED:
        assert uses_vectors(vectorised, name, *compiler) == (math == "sse")
        run(*compiler, *WARNINGS.split(), "-fsyntax-only", vectorised.output / "c" / f"{name}.c")


FAR = basis("chebyshev_t", domain=["1000.1", "1000.3"])
IN_FLOAT = {"languages": "c", "c": {"type": "float"}}
WITH_ARGUMENTS = {
    "pupil": pair(
        zernike("ansi", 6, radius=3.5),
        zernike("ansi", 6, radius="r", center=["cx", 0]),
        arguments={"r": [1, 3.5], "cx": [-1, 1]},
        **IN_FLOAT,
    ),
    "segment": pair(
        "monomial",
        basis("bernstein", domain=[0, "T"]),
        degree=1,
        arguments={"T": ["0.01", "100.3"]},
        **IN_FLOAT,
    ),
    "far": pair(
        FAR | {"domain": ["1000.1", "b"]},
        FAR,
        degree=4,
        evaluate="target",
        arguments={"b": ["1000.2", "1000.4"]},
        **IN_FLOAT,
    ),
}


@pytest.fixture(scope="module")
def with_arguments(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("with_arguments"), **WITH_ARGUMENTS)


@pytest.mark.parametrize(("old", "status"), [("", 0), ("volatile ", 1)])
def test_a_nan_is_refused_under_fast_math_and_verify_would_notice(cli, tmp_path, old, status):
    need("clang-19")
    source = Project(tmp_path, it=WITH_ARGUMENTS["pupil"]).output / "c" / "it.c"
    source.write_text(source.read_text().replace(old, ""))
    outcome = cli("verify", "--cc", "clang-19", "--cflags", "-O2 -ffast-math")
    assert (outcome.status, "= nan accepted" in outcome.out) == (status, bool(status))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="needs an x87")
def test_ends_and_origins_are_rounded_despite_excess_precision(with_arguments):
    flags = ["-std=c99", "-mfpmath=387"]
    with_arguments.verify(" ".join(["-O2", *flags]))
    convert = with_arguments.c("segment", "-O2", *flags).segment_convert
    for end in map(ctypes.c_float, (0.01, 100.3)):
        line = array([0, 1], ctypes.c_float)
        assert (convert(end, line, line), list(line)) == (0, [0, end.value])


@pytest.mark.parametrize("name", ["I", "B0", "complex", "errno"])
def test_an_argument_may_have_the_name_of_a_macro(tmp_path, name):
    need("cc")
    keys = pair("monomial", basis("bernstein", domain=[0, name]), degree=1, **IN_FLOAT)
    source = Project(tmp_path, it=keys | {"arguments": {name: [1, 2]}}).output / "c" / "it.c"
    headers = ["-include", "complex.h", "-include", "errno.h", "-DB0=0"]
    assert run("cc", *headers, *WARNINGS.split(), "-fsyntax-only", source) == ""


def test_no_module_needs_an_integer_of_exactly_8_bits(tmp_path):
    need("gcc")
    (tmp_path / "c2000.h").write_text("#include <stdint.h>\n#pragma GCC poison int8_t uint8_t\n")
    sources = (ROOT / "generated" / "c").glob("*.c")
    flags = ["-include", tmp_path / "c2000.h", "-DPOLYBASIS_SELF_TEST", "-fsyntax-only"]
    assert run("gcc", *flags, *sources) == ""


@pytest.mark.exhaustive
@pytest.mark.skipif("NEWEST_GCC" not in os.environ, reason="NEWEST_GCC names no compiler")
@pytest.mark.parametrize("flags", ["-O2", "-O3 -march=znver1", "-O3 -march=x86-64-v4"])
def test_no_warnings_from_the_newest_gcc(tmp_path, flags):
    """Its false alarms depend on the vectors that it picks, so the processors are named."""
    sources = (ROOT / "generated" / "c").glob("*.c")
    options = f"{flags} {WARNINGS} -DPOLYBASIS_SELF_TEST -c".split()
    assert run(os.environ["NEWEST_GCC"], *options, *sources, cwd=tmp_path) == ""
