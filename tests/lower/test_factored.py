"""`convert` from the stored factors of a closed form, in plain C and in vector registers."""

import re
from fractions import Fraction
from itertools import combinations, product

import pytest
from products import Subject, widths
from support import SANITIZED_O1, WARNINGS, Project, array, basis, jacobi, need, pair, run, solved

from polybasis import catalog
from polybasis.numeric import DOUBLE
from polybasis.spec.load import load_spec
from polybasis.spec.model import Window

FLOAT = {"c": {"type": "float"}}
ANY = {"min_degree": "any"}
BACKWARD = {"order": "high_to_low"}
SHAPES = {
    "chequered": pair("chebyshev_t", "legendre", max_degree=36, **FLOAT),
    "lower": pair("bernstein", "monomial", max_degree=35, **ANY),
    "rows_apart": pair("monomial", "zernike", max_degree=37),
    "banded": pair("chebyshev_t", "chebyshev_u", max_degree=9),
    "turned": pair(basis("legendre", **BACKWARD), "chebyshev_t", max_degree=20),
    "shared": pair("legendre", "chebyshev_t", max_degree=72),
    "masked": pair(basis("gegenbauer", **{"lambda": "3/2"}), "legendre", max_degree=40, **FLOAT),
}
MORE_SHAPES = {
    "upper": pair(
        jacobi("1/3", 2, normalization="orthonormal"), jacobi("1/2", 2), max_degree=21, **ANY
    ),
    "two_parts": pair(basis("legendre", superpose="plus"), "monomial", max_degree=34, **FLOAT),
    "ones": pair("chebyshev_v", "chebyshev_w", max_degree=33),
    "halves": pair("chebyshev_t", "monomial", max_degree=70, step=2, **ANY),
    "ascending": pair(
        "monomial", basis("zernike", direction="ascending"), max_degree=40, step=2, **ANY
    ),
    "alternating": pair(basis("legendre", direction="ascending"), "monomial", max_degree=35),
    "truncated": pair("hermite", "hermite_e", max_degree=36, min_degree=3),
    "both_turned": pair(basis("zernike", **BACKWARD), basis("monomial", **BACKWARD), max_degree=35),
    "target_turned": pair("monomial", basis("bernstein", **BACKWARD), max_degree=34, **FLOAT),
    "turned_halves": pair(basis("zernike", **BACKWARD), "monomial", max_degree=37, step=2, **ANY),
    "shared_in_float": pair("legendre", "chebyshev_t", max_degree=136, **FLOAT),
    "shared_by_rows": pair("monomial", "shifted_chebyshev_t", max_degree=72),
    "shared_apart": pair("monomial", "zernike", max_degree=40, step=2, **ANY),
    "shared_turned": pair("legendre", basis("chebyshev_t", **BACKWARD), max_degree=72),
    "weighted_ones": pair("chebyshev_u", "chebyshev_t", max_degree=72),
    "flat_norms": pair(
        "legendre", basis("chebyshev_t", normalization="orthonormal"), max_degree=40
    ),
    "constant": pair("legendre", "chebyshev_t", max_degree=0),
    "linear": pair("bernstein", "monomial", max_degree=1),
    "hardware": pair("legendre", "chebyshev_t", max_degree=20, c={"arithmetic": "fast"}),
}


@pytest.mark.parametrize("name", SHAPES)
def test_convert_keeps_its_bound_within_the_callers_arrays(tmp_path, name):
    subject = Subject(tmp_path, name, SHAPES[name])
    assert "from stored factors of the closed form" in subject.project.header(name)
    subject.check(f"-std=c99 -O2 {WARNINGS} -DPOLYBASIS_PLAIN")
    subject.check(f"{SANITIZED_O1} {widths()[-1]}")


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", SHAPES | MORE_SHAPES)
def test_every_shape_at_every_width(tmp_path, name):
    subject = Subject(tmp_path, name, (SHAPES | MORE_SHAPES)[name])
    assert "from stored factors of the closed form" in subject.project.header(name)
    for width in widths():
        subject.check(f"{SANITIZED_O1} {width}")
    subject.check(f"-O3 -ffast-math {WARNINGS} {widths()[-1]}")
    if name in SHAPES:
        subject.check(f"-O2 -x c++ {WARNINGS} {widths()[-1]}", "clang")
        subject.check(f"-O2 -static {WARNINGS}", "aarch64-linux-gnu-gcc", ["qemu-aarch64"])
    subject.project.verify(f"-std=c99 -O1 {WARNINGS}")


@pytest.fixture(scope="module")
def scaled(tmp_path_factory):
    """Its factors reach 2^170, and its entries lie between 2^-200 and 1."""
    keys = pair("monomial", "bernstein", max_degree=200, languages=["c"])
    return Project(
        tmp_path_factory.mktemp("scaled"), scaled=keys | {"acknowledge": ["conditioning"]}
    )


@pytest.mark.parametrize("size", [1e308, 1e-240])
def test_the_scaling_makes_no_input_overflow_or_underflow(scaled, size):
    convert, output = scaled.c("scaled", "-O2").scaled_convert, array([0] * 201)
    (conversion,) = load_spec(scaled.spec, catalog.builtin()).conversions
    matrix = solved(conversion.problem, Window(200))
    for j in (0, 60, 100, 200):
        assert convert(200, array([size * (k == j) for k in range(201)]), output) == 0
        for found, row in zip(output, matrix, strict=True):
            expected = row[j] * Fraction(size)
            assert abs(Fraction(found) - expected) <= 4 * DOUBLE.epsilon * expected


def test_a_program_that_only_converts_links_no_multiword_code(scaled):
    need("cc", "nm")
    main, program = scaled.folder / "main.c", scaled.folder / "main"
    flags = ["-O0", "-ffunction-sections", "-Wl,--gc-sections", f"-I{scaled.output / 'c'}"]
    for call, linked in (("convert(1, x, x + 2)", False), ("row(1, 1, x)", True)):
        main.write_text(f'#include "scaled.h"\ndouble x[4];\nint main(void) {{ scaled_{call}; }}\n')
        run("cc", *flags, main, scaled.output / "c" / "scaled.c", "-o", program)
        assert ("scaled_leading" in run("nm", program)) == linked


def test_the_self_test_notices_a_wrong_factor_of_a_high_degree(tmp_path):
    project = Project(tmp_path, it=pair("bernstein", "monomial", max_degree=24, languages=["c"]))
    assert project.c("it", "-O0", "-DPOLYBASIS_SELF_TEST").it_self_test() == 0
    for table, place in product(("by_degree", "shared_sequence", "by_diagonal"), (3, 21)):
        source = project.text("c/it.c")
        wrong = re.sub(rf"(it_{table}\[[^=;]*= {{([^,]*,){{{place}}})", r"\1 1.001 *", source)
        assert wrong != source
        (project.output / "c" / "it.c").write_text(wrong)
        assert project.c("it", "-O0", "-DPOLYBASIS_SELF_TEST").it_self_test() != 0
        (project.output / "c" / "it.c").write_text(source)


def test_the_header_counts_a_term_for_each_nonzero_entry(scaled):
    assert f"{201 * 202 // 2:,} additions at n = 200" in scaled.header("scaled")


def test_factors_out_of_range_fall_back_and_say_so(tmp_path):
    project = Project(tmp_path, wide=pair("monomial", "bernstein", max_degree=120, **FLOAT))
    assert "because these cannot be kept in the range of float" in project.header("wide")
    project.verify("-O2")


def test_a_formula_at_a_fixed_degree_converts_in_place(tmp_path):
    project = Project(tmp_path, fixed=pair("bernstein", "monomial", degree=3, method="formula"))
    vector = array([1, 2, 4, 3])
    assert project.c("fixed", "-O2").fixed_convert(vector, vector) == 0
    assert list(vector) == [1, 3, 3, -4]


def stored_sequences(source):
    """Each table's nonzero numbers, from its first place on, over the first of them."""
    for low, high, text in re.findall(
        r"(?s)For t = .*?from (-?\d+)[\s*]+to[\s*]+(-?\d+):.*?= \{(.*?)\}", source
    ):
        numbers = [float(word) for word in text.replace(",", " ").split() if float(word)]
        numbers = numbers[:: 1 if int(low) < int(high) else -1]
        yield [number / numbers[0] for number in numbers]


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        (pair("legendre", "chebyshev_t"), 1),  # M[i][j] = 2 L((j - i)/2) L((j + i)/2)
        (pair("monomial", "bernstein"), 2),  # t! and 1/t!
        (pair("monomial", "zernike", step=2, **ANY), 3),  # t!, 1/t! and t + 1
        (pair("chebyshev_u", "chebyshev_t"), 0),
        (pair(basis("gegenbauer", **{"lambda": "3/2"}), "legendre"), 1),  # 2i + 1
    ],
)
def test_no_sequence_is_flat_or_stored_twice(tmp_path, keys, count):
    keys = keys | {"max_degree": 30, "functions": ["convert"], "languages": ["c"]}
    found = list(stored_sequences(Project(tmp_path, it=keys).text("c/it.c")))
    assert len(found) == count
    assert all(len(set(numbers[1:])) > 1 for numbers in found)
    assert not any(a[:9] == pytest.approx(b[:9]) for a, b in combinations(found, 2))
