"""Built-in polynomials, from a spec to values in C and in Python."""

import math
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from polynomials import (
    ADC,
    GAPS,
    SINE,
    SINGLE,
    TYPE_K,
    TYPE_T,
    exact,
    in_c,
    integers,
    max_error,
    slow_series,
)
from support import ROOT, SANITIZED, WARNINGS, Project, basis, need, on, run

Q30, Q31 = f"1/{2**30}", f"1/{2**31}"
WHOLE = [-(2**31), 2**31 - 1]
STAIRS = [{"interval": [k, k + 1], "coefficients": [10 * k, 1]} for k in range(11)]
FLOATING = {
    "type_t": TYPE_T,
    "type_k": TYPE_K,
    "gaps": GAPS | {"c": SINGLE},
    "sine": SINE | {"tolerance": "1e-4", "c": SINGLE},
    "series": slow_series(30, "0.1", "0.7"),
}
INTEGER = {
    "adc": ADC,
    "steps": GAPS | {"c": integers("0.03", "0.001")},
    "odd": SINE | {"c": integers("1/4096", "1/32768")},
    "wide": SINE | {"c": integers(Q30, Q31)},
    "wavy": slow_series(20) | {"c": integers("0.001", "1e-5")},
}
RARE = {
    "stairs": {"pieces": STAIRS, "c": SINGLE},
    "mixed": {"pieces": [slow_series(16, -2, 0), {"interval": [0, 1], "coefficients": [1, 2]}]},
    "identity": {"interval": WHOLE, "coefficients": [0, 1], "c": integers()},
    "constant": {"interval": WHOLE, "coefficients": [7], "c": integers()},
    "fine": SINE | {"c": integers("0.001", f"1/{2**29}")},
    "zero": {"interval": [0, 1], "coefficients": [0]},
    "narrow": {"interval": [1000, 1001], "coefficients": [1e6, -2000, 1], "c": SINGLE},
    "wide_wavy": slow_series(40) | {"c": integers("1e-6", "1e-9")},
}

pytestmark = pytest.mark.xdist_group("polynomials")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("polynomials"), polynomials=FLOATING | INTEGER)


@pytest.fixture(scope="module")
def rare(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("rare"), polynomials=RARE)


def test_the_modules_are_of_every_kind(project):
    assert project.warnings == []
    assert "Clenshaw's" in project.header("series") and "Clenshaw's" in project.header("wavy")
    assert "Horner's rule in x^2, times x" in project.header("sine")
    assert "Horner's rule in t^2, times t" in project.header("odd")
    assert "sums of 64 bits" in project.header("wide")
    assert "sums of 32 bits" in project.header("adc") and "sums of 32" in project.header("wavy")


def test_the_values_are_those_of_nists_tables(project):
    type_t, type_k = (in_c(project, name, "float") for name in ("type_t", "type_k"))
    published = {-270: -6.258, -200: -5.603, 0: 0.0, 100: 4.279, 400: 20.872}
    assert {t: round(type_t(t), 3) for t in published} == published
    published = {-270: -6.458, -200: -5.891, 1000: 41.276, 1372: 54.886}
    assert {t: round(type_k(t), 3) for t in published} == published


@pytest.mark.parametrize(("name", "largest"), [("type_t", 20.872), ("type_k", 54.886)])
def test_a_thermocouple_is_proved_within_16_epsilons(project, name, largest):
    keys, bound = FLOATING[name], max_error(project, name)
    assert bound <= 16 * 2**-23 * largest
    value, points = in_c(project, name, "float"), numpy.linspace(-270, 400, 999, dtype="f").tolist()
    assert bound / 8 < max(abs(Fraction(value(x)) - exact(keys, x)) for x in points) <= bound


def test_integers_are_within_one_unit_at_every_count(project):
    value, unit = in_c(project, "adc", "int32"), Fraction(1, 1000)
    worst = max(abs(value(x) * unit - exact(ADC, x)) for x in range(4096))
    assert worst <= max_error(project, "adc") < unit
    assert [value(x) for x in (-1, 4096, *WHOLE)] == [None] * 4


def test_an_output_may_take_all_31_bits(project):
    value = in_c(project, "wide", "int32")
    for x in range(-3 * 2**29, 3 * 2**29 + 1, 3 * 2**22):
        assert abs(value(x) - 2**31 * exact(SINE, Fraction(x, 2**30))) < 1


@pytest.mark.parametrize("flags", [[], ["-O2", "-ffinite-math-only"]])
def test_ends_gaps_and_nan_in_float(project, flags):
    value, single = in_c(project, "gaps", "float", *flags), numpy.float32

    def beside(x, way):
        return numpy.nextafter(single(x), single(way))

    assert value(-0.3) == pytest.approx(0.4)  # which as a float is below -0.3
    assert value(0.1) == pytest.approx(5.03) and value(beside(0.1, 0)) == pytest.approx(1.2)
    assert value(0.7) == pytest.approx(6.47) and value(2) == value(3) == -4
    outside = beside(-0.3, -1), beside(0.7, 1), 1.5, beside(2, 0), beside(3, 4), math.nan, math.inf
    assert [value(x) for x in outside] == [None] * 7
    assert "rises by 3.8 at x = 0.1" in project.header("gaps")


def test_an_integer_input_counts_where_its_x_lies(project):
    value = in_c(project, "steps", "int32")  # x is 0.03 times the input
    found = {x: value(x) for x in (-11, -10, 3, 4, 23, 24, 66, 67, 100, 101)}
    assert list(found.values()) == [None, 400, 1180, 5043, 6428, None, None, -4000, -4000, None]


def test_python_is_exact_on_numbers_whatever_is_dropped(project):
    for name, x in (("type_t", -123), ("sine", Fraction(2, 7)), ("series", Decimal("0.3"))):
        value, right = project.python(name).value, exact(FLOATING[name], x)
        assert (value(x), type(value(x))) == (right, Fraction)
        assert value(float(x)) == float(exact(FLOATING[name], float(x)))
    assert project.python("adc").value(1000) == Fraction("9.5")


def test_python_refuses_what_lies_in_no_interval(project):
    value = project.python("gaps").value
    assert value(Fraction(1, 10)) == Fraction("5.03") and value(0.1) == pytest.approx(5.03)
    assert value(numpy.float32(-0.3)) == value(numpy.array(-0.3, "f")) == pytest.approx(0.4)
    for x in (1, Fraction(-31, 100), 3.0000001, math.nan, math.inf, "0.5", [0.5], None, 1j):
        with pytest.raises(ValueError, match=r"no interval|real numbers"):
            value(x)


def test_an_array_gives_doubles_and_nan(project):
    module = project.python("gaps")
    given = numpy.array([[0.0, 0.1, 1.0], [math.nan, 3.0, -math.inf]])
    expected = [[1, 5.03, math.nan], [math.nan, -4, math.nan]]
    numpy.testing.assert_allclose(module.value(given), expected, rtol=0, atol=2e-15)
    assert given[0, 1] == 0.1
    assert module.value(numpy.array([0, 2])).tolist() == [1.0, -4.0]
    assert module.value(numpy.float32([-0.3]))[0] == pytest.approx(0.4)
    masked = module.value(numpy.ma.array([0.0, 2.0], mask=[True, False]))
    assert masked.tolist() == [None, -4.0]
    with pytest.raises(ValueError, match="integers or floats"):
        module.value(numpy.array([1j]))


@pytest.mark.parametrize("name", ["series", "sine"])
def test_an_array_is_within_the_bound_for_double(project, name):
    module, points = project.python(name), numpy.linspace(0.11, 0.7, 99)
    pairs = zip(points.tolist(), module.value(points).tolist(), strict=True)
    worst = max(abs(Fraction(found) - exact(FLOATING[name], x)) for x, found in pairs)
    assert worst <= module.MAX_ERROR < 1e-13


def test_a_tolerance_lowers_the_degree_as_far_as_it_can(tmp_path):
    """The Chebyshev term k of this series is 4^-k, so dropping from k on costs 4^(1 - k)/3."""
    keys = {"coefficients": [f"1/{4**k}" for k in range(13)], "basis": on("chebyshev_t", 2, 5)}
    tolerances = {"a": "0.0014", "b": "0.0012", "c": "0.5", "d": None}
    project = Project(
        tmp_path, polynomials={name: keys | {"tolerance": t} for name, t in tolerances.items()}
    )
    degrees = [re.findall(r"lowered to degree (\d+)", project.header(name)) for name in "abcd"]
    assert degrees == [["4"], ["5"], ["0"], []]
    error = abs(Fraction(in_c(project, "a", "double")(5)) - exact(keys, 5))
    assert Fraction("0.0013") < error <= max_error(project, "a") <= Fraction("0.0014")
    assert float(max_error(project, "a")) == project.python("a").MAX_ERROR


@pytest.mark.parametrize(
    ("keys", "x", "expected"),
    [
        ({"basis": basis("monomial", order="high_to_low"), "interval": [0, 9]}, 2, 11),
        ({"basis": on("bernstein", 2, 4)}, 3, 2),
        ({"basis": basis("lagrange", nodes=[0, 1, 3])}, 2, Fraction(8, 3)),
        ({"basis": basis("chebyshev_t", half_first=True)}, 0, Fraction(-5, 2)),
        ({"basis": "zernike", "min_degree": 2, "step": 2}, 1, 6),
        ({"basis": {"polynomials": ["1", "x - 1", "x^2 + 1"]}, "interval": [0, 2]}, 2, 18),
    ],
)
def test_any_basis(tmp_path, keys, x, expected):
    project = Project(tmp_path, polynomials={"it": keys | {"coefficients": [1, 2, 3]}})
    assert project.python("it").value(x) == expected


def test_irrational_norms_give_floats(tmp_path):
    keys = {"coefficients": [0, 1], "basis": basis("legendre", normalization="orthonormal")}
    assert Project(tmp_path, polynomials={"it": keys}).python("it").value(1) == math.sqrt(1.5)


def test_sums_are_wide_where_32_bits_would_overflow_or_lose_a_unit(rare):
    value = in_c(rare, "identity", "int32")
    assert [value(x) for x in (*WHOLE, -1, 5)] == [*WHOLE, -1, 5]
    assert "sums of 64 bits" in rare.header("fine") and max_error(rare, "fine") < 2**-29


def test_many_pieces_are_found_by_halving(rare):
    value = in_c(rare, "stairs", "float")
    assert [value(k / 2) for k in range(22)] == [10 * (k // 2) + k / 2 for k in range(22)]
    assert re.findall(r"x < (\d+)", rare.text("c/stairs.c"))[:2] == ["0", "5"]


def test_the_stated_cost_covers_every_piece(tmp_path):
    """Horner's rule on 20 terms has the most products, and Clenshaw's on 17 the most additions."""
    falling = {"interval": [0, 1], "coefficients": [f"1/{4**k}" for k in range(20)]}
    keys = {"pieces": [slow_series(16, -2, 0), falling]}
    header = Project(tmp_path, polynomials={"it": keys}).header("it")
    assert "at most 19 multiplications and 33 additions" in header


def code_of(text):
    return [line for line in re.sub(r"(?s)/\*.*?\*/", "", text).splitlines() if line.strip()]


def test_one_piece_is_a_table_and_about_20_lines(project):
    for name in ("adc", "sine", "odd"):
        table, functions = "\n".join(code_of(project.text(f"c/{name}.c"))).split("};")
        assert "static const" in table
        assert len(functions.strip().splitlines()) <= 22


def test_the_page_shows_the_series_and_how_the_error_adds_up(project):
    page, source = project.text("docs/adc.md"), project.text("c/adc.c")
    stored = re.findall(r"(?m)^\| \d \| \S+ \| (-?\d+) \|", page)
    assert len(stored) == 5 and ", ".join(stored) in source
    *parts, total = map(Fraction, re.findall(r"(?m)^\| [A-Z][^|]* \| ([\d.e-]+) \|$", page))
    assert len(parts) == 5 and total == max_error(project, "adc")
    assert abs(sum(parts) - total) < total / 10
    assert re.search(
        r"\| Horner's rule in x \| 14 .*\n\| Horner's rule in t", project.text("docs/type_t.md")
    )


def test_integers_need_no_floating_point_and_no_division(project, tmp_path):
    need("arm-none-eabi-gcc")
    for name in INTEGER:
        flags = "-O0", "-mcpu=cortex-m0", "-mthumb", *WARNINGS.split(), "-c"
        run("arm-none-eabi-gcc", *flags, project.output / f"c/{name}.c", "-o", tmp_path / "it.o")
        assert set(run("arm-none-eabi-nm", "-uj", tmp_path / "it.o").split()) <= {"__aeabi_lmul"}


@pytest.mark.parametrize(("name", "bits"), [("adc", 31), ("wide", 62)])
def test_a_product_is_rounded_to_nearest_at_the_extremes(project, tmp_path, name, bits):
    need("cc")
    sums = [s * a for a in (0, 1, 2**30, 2**31 - 1, 2**31, 3 * 2**31, 2**bits - 1) for s in (1, -1)]
    pairs = [(a, t) for a in sums if abs(a) < 2**bits for t in (*WHOLE, -1, 1, 2**30, 12345)]
    calls = "".join(f'printf("%lld ", (long long){name}_times({a}LL, {t}LL));' for a, t in pairs)
    main = tmp_path / "main.c"
    source = project.output / f"c/{name}.c"
    main.write_text(f'#include <stdio.h>\n#include "{source}"\nint main(void) {{ {calls} }}\n')
    run("cc", "-fsanitize=undefined", "-fno-sanitize-recover=all", main, "-o", tmp_path / "main")
    expected = [math.floor(Fraction(a * t, 2**31) + Fraction(1, 2)) for a, t in pairs]
    assert list(map(int, run(tmp_path / "main").split())) == expected


def test_an_avr_gives_the_values(project, tmp_path):
    """With a 16-bit int, and the tables in flash. Each value must be a neighbour of the exact."""
    need("avr-gcc", "simavr")
    checks = []
    for name, keys in INTEGER.items():
        given, unit = (Fraction(keys["c"].get(key, 1)) for key in ("input_scale", "output_scale"))
        for x in map(Fraction, ("0.06", "0.45", "0.69") if name != "adc" else (0, 777, 4095)):
            count = round(x / given)
            low = math.floor(exact(keys, count * given) / unit)
            checks.append(f"{name}_value({count}L, &v) == 0 && v >= {low}L && v <= {low + 1}L")
    main = tmp_path / "main.c"
    main.write_text(
        "".join(f'#include "{project.output}/c/{name}.c"\n' for name in INTEGER)
        + "#include <avr/interrupt.h>\n#include <avr/sleep.h>\n"
        + "static void put(char c) { loop_until_bit_is_set(UCSR0A, UDRE0); UDR0 = (uint8_t)c; }\n"
        + "int main(void) { int32_t v; UCSR0B = 1 << TXEN0;\n"
        + "".join(f"put({check} ? '+' : '!');\n" for check in checks)
        + "put('\\n'); cli(); sleep_cpu(); }\n"
    )
    flags = "-std=gnu99", "-mmcu=atmega328p", "-DPOLYBASIS_ROM=__flash", "-Os", *WARNINGS.split()
    run("avr-gcc", *flags, main, "-o", tmp_path / "it.elf")
    command = ["simavr", "-m", "atmega328p", "-f", "16000000", tmp_path / "it.elf"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert "+" * len(checks) in done.stdout + done.stderr


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (SANITIZED, {}),
        ("-O2 -march=native -ffp-contract=fast", {}),
        ("-std=c++11 -x c++ -O2", {"cc": "clang"}),
        ("-Os", {"target": "cortex-m0"}),
        ("-O2", {"target": "cortex-m4"}),
    ],
)
def test_verify_passes_every_kind(project, rare, flags, options):
    if "target" in options:
        need("arm-none-eabi-gcc", "qemu-system-arm")
    project.verify(flags, **options)
    rare.verify(flags, **options)


@pytest.mark.exhaustive
def test_reviewers_tools_pass_every_kind(project, rare):
    need("cppcheck")
    for each in (project, rare):
        modules = each.output / "python"
        assert "Success" in run(sys.executable, "-m", "mypy", "--strict", ".", cwd=modules)
        ruff = (
            "ruff",
            "check",
            "--no-cache",
            "--config",
            ROOT / "pyproject.toml",
            "--target-version",
        )
        run(sys.executable, "-m", *ruff, "py39", *modules.glob("*.py"))
        run(sys.executable, "-m", "black", "--check", "-q", modules)
        options = "-q", "--addon=misra", "--std=c99", "--enable=style", "--template={id}"
        done = subprocess.run(
            ["cppcheck", *options, "."], cwd=each.output / "c", capture_output=True, text=True
        )
        rules = set(re.findall(r"misra-c2012-(\S+)", done.stderr))
        idle = {"2.2"} if each is rare else set()  # a constant uses x only as 0 * x
        assert {"15.5"} <= rules <= {"2.5", "8.7", "8.9", "12.1", "15.5"} | idle
