import ctypes
import math
import re
import subprocess

import pytest
from support import (
    ROOT,
    SANITIZED_O1,
    WARNINGS,
    Project,
    array,
    jacobi,
    need,
    pair,
    reference,
    run,
    slow,
)

PAIR = ("shifted_legendre", "bernstein")
SHIPPED = sorted((ROOT / "generated" / "c").glob("*.c"))
ORTHONORMAL = {"family": "chebyshev_t", "normalization": "orthonormal"}
M4 = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"
AVR = "avr-gcc -std=gnu99 -mmcu=atmega2560 -DPOLYBASIS_ROM=__flash"


def single(keys, **c):
    return keys | {"languages": ["c"], "c": {"type": "float"} | c}


# Between them these take every branch of the templates. None needs a double.
VARIANTS = {
    "exact": single(pair(*PAIR, max_degree=20)),
    "exact_sum": single(
        pair("bernstein", "zernike", max_degree=6, min_degree="any", method="formula")
    ),
    "wide": single(
        pair(jacobi("0.123456", "0.654321"), "legendre", max_degree=6, method="formula")
    ),
    "normed": single(pair("legendre", ORTHONORMAL, max_degree=12)),
    "fixed_formula": single(pair(*PAIR, degree=6, method="formula")),
    "diagonal": single(pair("monomial", "monomial", max_degree=3)),
    "fast": single(
        pair(*PAIR, max_degree=16, method="formula"), arithmetic="fast", optimize="size"
    ),
    "packed": single(pair(*PAIR, max_degree=9)),
    "padded": single(pair("legendre", "chebyshev_t", max_degree=9), optimize="speed"),
    "points": single(pair(*PAIR, degree=7, functions=["convert", "source_values", "self_test"])),
    "fast_normed": single(
        pair("legendre", ORTHONORMAL, degree=8, method="formula"), arithmetic="fast"
    ),
    "lone": single(pair(*PAIR, degree=0)),
    "a_long_name" + "_indeed" * 12: single(pair(*PAIR, degree=9)),
    "straight": single(pair(*PAIR, degree=6)),
    "looped": single(pair(*PAIR, degree=34)),
    "chequer": single(pair("chebyshev_t", "legendre", degree=36)),
    "lower": single(pair("bernstein", "monomial", degree=26)),
    "corner": single(
        pair("falling_factorial", "monomial", max_degree=28, method="table"), optimize="size"
    ),
    "blocks": single(
        pair("zernike", "monomial", max_degree=6, min_degree="any", step=2, method="table"),
        optimize="size",
    ),
    "q15": single(pair(*PAIR, degree=4), type="q15"),
    "q31": single(
        pair("monomial", {"family": "monomial", "variable": "2*x"}, degree=7), type="q31"
    ),
}


@pytest.fixture(scope="module")
def variants(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("variants"), **VARIANTS)


def sources(project):
    return sorted((project.output / "c").glob("*.c"))


def together(folder, paths, before="", after=""):
    """All the modules in one translation unit."""
    unit = folder / "together.c"
    unit.write_text(before + "".join(f'#include "{path}"\n' for path in paths) + after)
    return unit


pytestmark = pytest.mark.xdist_group("variants")


@pytest.mark.parametrize(
    "flags",
    [SANITIZED_O1, slow("-O3 -march=native -ffast-math"), slow("-O2 -DPOLYBASIS_PLAIN")],
)
def test_vector_and_plain_code_keep_the_promises(variants, flags):
    variants.verify(flags)


@pytest.mark.exhaustive
@pytest.mark.parametrize("target", ["cortex-m0", "cortex-m4"])
def test_on_a_cortex_m(variants, target):
    need("arm-none-eabi-gcc", "qemu-system-arm")
    variants.verify("-Os", target=target)


# As in Arduino.h, <math.h> comes before the macros.
ARDUINO = """
#include <math.h>
#define F(text) (text)
#define B0 0
#define B1 1
#define PI 3.14159
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define abs(x) ((x) > 0 ? (x) : -(x))
#define round(x) ((long)(x))
#define bit(b) (1UL << (b))
#define word(w) (w)
#define INPUT 0
#define OUTPUT 1
"""


@pytest.mark.parametrize(
    "compiler",
    [
        slow("gcc -std=c99 -O2"),
        slow("gcc -std=c99 -O3 -march=native"),
        "gcc -std=c99 -O0 -DPOLYBASIS_PLAIN",
        slow("clang -std=c99 -O2"),
        slow("clang-19 -std=c99 -O2"),
        "clang -x c++ -std=c++11 -O0",
        slow("g++ -x c++ -std=c++11 -O2"),
        slow(f"arm-none-eabi-gcc -std=c99 -Os {M4}"),
        f"{AVR} -Os -fno-ipa-icf",  # two of the modules have equal test data
    ],
)
def test_no_warnings_in_one_unit_after_arduinos_macros(variants, tmp_path, compiler):
    need(compiler.split()[0])
    shipped = [p for p in SHIPPED if "avr" not in compiler or "double" not in p.read_text()]
    unit = together(tmp_path, [*sources(variants), *shipped], ARDUINO)
    run(
        *compiler.split(),
        *WARNINGS.split(),
        "-DPOLYBASIS_SELF_TEST",
        "-c",
        unit,
        "-o",
        tmp_path / "unit.o",
    )
    assert (tmp_path / "unit.o").stat().st_size


def test_no_helper_is_unused(variants):
    need("clang")  # unlike gcc it reports inline functions too, though only of the main file
    assert (
        run("clang", "-std=c99", *WARNINGS.split(), "-fsyntax-only", *sources(variants), *SHIPPED)
        == ""
    )


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "defines", [["-DPOLYBASIS_PLAIN"], ["-D__GNUC__=12", "-D__AVX__"]], ids=["plain", "vector"]
)
def test_cppcheck(variants, defines):
    need("cppcheck")
    checks = [
        "--enable=warning,style,performance,portability",
        "--error-exitcode=1",
        "--std=c99",
        "-q",
    ]
    known = ["-DDBL_MANT_DIG=53", "-DFLT_MANT_DIG=24", "-DPOLYBASIS_SELF_TEST", *defines]
    assert run("cppcheck", *checks, *known, *sources(variants), *SHIPPED) == ""


def test_no_heap_libm_state_recursion_or_double(variants, tmp_path):
    need("arm-none-eabi-gcc")
    for path in [*sources(variants), *SHIPPED]:
        flags = ["-O0", "-fstack-usage", "-fcallgraph-info", "-DPOLYBASIS_SELF_TEST", *M4.split()]
        run("arm-none-eabi-gcc", *flags, "-c", path, "-o", tmp_path / "it.o")
        symbols = [
            line.split()[-2:] for line in run("arm-none-eabi-nm", tmp_path / "it.o").splitlines()
        ]
        assert {kind for kind, _ in symbols} <= set("TtrU")
        assert all(name.startswith(f"{path.stem}_") for kind, name in symbols if kind == "T")
        used = {name for kind, name in symbols if kind == "U"}
        allowed = ["memcpy", "memset"] + ["sqrtf"] * (f"{path.stem}_solve(" in path.read_text())
        assert all(name.startswith("__aeabi_") or name in allowed for name in used)
        if "DBL_MANT_DIG" not in path.with_suffix(".h").read_text():
            assert not [name for name in used if re.match(r"__aeabi_(d|\w+2d)", name)]
        assert "dynamic" not in (tmp_path / "it.su").read_text()
        calls = re.findall(
            r'sourcename: "(.*?)" targetname: "(.*?)"', (tmp_path / "it.ci").read_text()
        )
        assert all(caller != callee for caller, callee in calls)


def test_self_tests_pass_with_16_bit_int_and_tables_in_flash(variants, tmp_path):
    need("avr-gcc", "simavr")
    tests = "".join(
        f"    put({path.stem}_self_test() == 0 ? '+' : '!');\n" for path in sources(variants)
    )
    main = (
        "#include <avr/interrupt.h>\n#include <avr/sleep.h>\n"
        "static void put(char c) { while (!(UCSR0A & 1 << UDRE0)) {} UDR0 = c; }\n"
        f"int main(void) {{\n    UCSR0B = 1 << TXEN0;\n{tests}"
        "    put('\\n');\n    cli();\n    sleep_mode();\n}\n"
    )
    image = tmp_path / "it.elf"
    run(
        *AVR.split(),
        "-Os",
        "-DPOLYBASIS_SELF_TEST",
        together(tmp_path, sources(variants), after=main),
        "-o",
        image,
    )
    assert run("avr-size", image).splitlines()[1].split()[1:3] == ["0", "0"]  # no data in RAM
    done = subprocess.run(
        ["simavr", "-m", "atmega2560", "-f", "16000000", image],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert "+" * len(VARIANTS) in done.stdout + done.stderr


def test_a_double_module_stops_where_double_is_narrow():
    need("avr-gcc")
    path = ROOT / "generated" / "c" / "legendre_to_bernstein.c"
    done = subprocess.run([*AVR.split(), "-fsyntax-only", path], capture_output=True, text=True)
    assert done.returncode != 0
    assert "needs a 64-bit double" in done.stderr


def test_bad_arguments_write_nothing(variants):
    buffer, given = array([7] * 500, ctypes.c_float), array([1] * 500, ctypes.c_float)
    calls = {
        "exact": [
            ("entry", -1, 0, 0, buffer),
            ("entry", 21, 0, 0, buffer),
            ("entry", 3, 4, 0, buffer),
            ("entry", 3, 0, -1, buffer),
            ("entry", 3, 0, 0, None),
            ("row", 2**31 - 1, 0, buffer),
            ("column", 3, 4, buffer),
            ("matrix", -(2**31), buffer),
            ("convert", 3, buffer, buffer),
            ("convert", 3, None, buffer),
            ("convert", 3, given, None),
            ("convert_batch", 21, ctypes.c_size_t(1), given, buffer),
        ],
        "blocks": [
            ("matrix", 5, 2, buffer),
            ("matrix", 2, 4, buffer),
            ("matrix", 2, -2, buffer),
            ("row", 4, 2, 2, buffer),
        ],
        "straight": [
            ("entry", 7, 0, buffer),
            ("column", -1, buffer),
            ("matrix", None),
            ("convert", None, buffer),
        ],
    }
    for name, listed in calls.items():
        library = variants.c(name, "-O2")
        assert [
            call for call in listed if getattr(library, f"{name}_{call[0]}")(*call[1:]) == 0
        ] == []
    assert variants.c("exact", "-O2").exact_convert_batch(3, ctypes.c_size_t(0), given, buffer) == 0
    assert set(buffer) == {7}


@pytest.mark.parametrize(
    "flags", [["-march=native"], ["-DPOLYBASIS_PLAIN"]], ids=["vector", "plain"]
)
@pytest.mark.parametrize(("name", "n"), [("straight", 6), ("looped", 34), ("fixed_formula", 6)])
def test_a_fixed_size_converts_in_place(variants, name, n, flags):
    data = array([j == 2 for j in range(n + 1)] + [j == n for j in range(n + 1)], ctypes.c_float)
    assert (
        getattr(variants.c(name, "-O2", *flags), f"{name}_convert_batch")(
            ctypes.c_size_t(2), data, data
        )
        == 0
    )
    rows = reference(*PAIR, n)
    assert list(data) == pytest.approx(
        [row[2] for row in rows] + [row[n] for row in rows], rel=2e-7
    )


def test_zeros_are_exactly_zero_and_never_negative(variants):
    found = array([math.nan] * 21 * 21, ctypes.c_float)
    variants.c("exact", "-O2").exact_matrix(20, found)
    zeros = [
        k for k, right in enumerate(v for row in reference(*PAIR, 20) for v in row) if right == 0
    ]
    assert len(zeros) >= 10
    assert [k for k, value in enumerate(found) if repr(value) == "0.0"] == zeros


@pytest.mark.parametrize("name", ["straight", "looped", "corner", "blocks", "q15", "normed"])
def test_the_header_states_the_bytes_of_tables(variants, tmp_path, name):
    need("arm-none-eabi-gcc")
    run(
        "arm-none-eabi-gcc",
        "-O0",
        "-c",
        variants.output / "c" / f"{name}.c",
        "-o",
        tmp_path / "it.o",
    )
    symbols = [
        line.split() for line in run("arm-none-eabi-nm", "-S", tmp_path / "it.o").splitlines()
    ]
    size = sum(int(s[1], 16) for s in symbols if s[-2] == "r" and not s[-1].endswith("_room"))
    assert f"Memory: {size:,} bytes of tables" in variants.header(name)


def test_the_header_states_the_stack_and_the_operations(variants, tmp_path):
    need("arm-none-eabi-gcc")
    run(
        "arm-none-eabi-gcc",
        "-O0",
        "-fstack-usage",
        "-c",
        variants.output / "c" / "exact.c",
        "-o",
        tmp_path / "it.o",
    )
    frames = {
        line.split()[0].split(":")[-1]: int(line.split()[1])
        for line in (tmp_path / "it.su").read_text().splitlines()
    }
    stated = int(re.search(r"Stack arrays: (\d+) bytes in convert", variants.header("exact"))[1])
    assert stated <= frames["exact_multiply"] + frames["exact_column_walk"] <= stated + 128
    code = variants.text("c/straight.c")
    body = code[code.index("even = ") :].split("#endif")[0]
    counts = body.count(" * "), len(re.findall(r"\s[-+] ", body))
    assert "convert does {} multiplications and {} additions".format(*counts) in variants.header(
        "straight"
    )


def repeated_polynomials(source):
    """Long runs of integer arithmetic that stand more than once in a function."""
    code = re.sub(r"(?s)/\*.*?\*/", "", source)
    for body in re.findall(r"(?ms)^\{$.*?^\}$", code):
        runs = re.findall(r"(?:\b(?:\d+|[ijkmn]) [-+*] ){12,}", " ".join(body.split()))
        yield from (run for run in set(runs) if runs.count(run) > 1)


def test_each_shipped_comment_has_its_text_and_fits_the_line():
    lines = [line for path in SHIPPED for line in path.read_text().splitlines()]
    comments = {line for line in lines if line.lstrip().startswith(("/*", "* "))}
    assert comments
    assert [line for line in comments if len(line) > 100 or line.startswith("/* None")] == []


def test_no_shipped_function_prints_a_polynomial_twice():
    assert [p.name for p in SHIPPED if list(repeated_polynomials(p.read_text()))] == []


@pytest.mark.exhaustive
def test_a_polynomial_that_two_steps_share_is_named_before_both(tmp_path):
    keys = pair(
        "bernstein", "zernike", max_degree=6, min_degree="any", languages=["c"], method="formula"
    )
    project = Project(tmp_path, it=keys)
    assert "const int64_t p4 = " in project.text("c/it.c")
    assert list(repeated_polynomials(project.text("c/it.c"))) == []
    project.verify("-O0")


def test_a_description_stays_text(tmp_path):
    text = 'end */ int x; /* ??/\n"""; import os # \\N \u202e'
    text += " <script> [a](b) $x$ {{ 7 }}\n#error no \\"
    project = Project(tmp_path, it=pair(*PAIR, degree=2, description=text))
    project.verify(f"-std=c99 {WARNINGS}")
    assert '"""; import os # \\N <script>' in project.python("it").__doc__
    assert r"\<script> [a]\(b) \$x\$ {{ 7 }}" in project.text("docs/it.md")
