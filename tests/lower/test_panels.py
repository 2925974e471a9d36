"""Packed tables, and the product with one in panels of rows: whole conversions, and factors."""

import ctypes
import math
import re

import pytest
from products import Subject, widths
from support import SANITIZED_O1, WARNINGS, Project, array, basis, jacobi, on, pair, reference, slow

from polybasis import limits

PAIR = ("shifted_legendre", "bernstein")
SPEED, SINGLE = {"c": {"optimize": "speed"}}, {"c": {"type": "float"}}
ANY = {"min_degree": "any"}
# Each with what its C says of the table.
TABLES = {
    "mirrored_rows": (pair(*PAIR, max_degree=15, **SINGLE), "upper half"),
    "mirrored_columns": (pair(*PAIR[::-1], max_degree=24, **SPEED), "left half"),
    "chequered": (pair("legendre", "chebyshev_t", max_degree=17, method="table"), "stored as one"),
    "full": (pair(on("jacobi", 0, 1, alpha=1, beta=2), "bernstein", max_degree=10), "each column."),
}
MORE_TABLES = {
    "upper": (pair(jacobi(1, 2), "chebyshev_t", max_degree=33, **SPEED), "padded"),
    "lower": (pair("bernstein", "monomial", max_degree=33, **SPEED), "padded"),
    "windows": (pair("zernike", "chebyshev_t", max_degree=12, step=2, **ANY), "corner"),
    "every_window": (pair("bernstein", "zernike", max_degree=9, **ANY, **SPEED), "n = 9, m = 4"),
    "from_three": (pair("bernstein", "zernike", max_degree=9, min_degree=3), "n = 9"),
    "turned": (
        pair("chebyshev_t", basis("legendre", order="high_to_low"), max_degree=17, **SPEED),
        "n = 17",
    ),
    "no_formula": (pair("falling_factorial", "bernstein", max_degree=8, method="table"), "n = 8"),
    "constant": (pair(*PAIR, max_degree=0, **SPEED), "upper half"),
}


@pytest.mark.parametrize("name", [*TABLES, *map(slow, MORE_TABLES)])
def test_convert_keeps_its_bound_and_stays_within_its_arrays(tmp_path, name):
    keys, words = (TABLES | MORE_TABLES)[name]
    subject = Subject(tmp_path, name, keys)
    source = " ".join(subject.project.text(f"c/{name}.c").replace("\n *", "").split())
    assert f"{name}_packed[" in source
    assert words in source
    for width in widths() if name in MORE_TABLES else [widths()[0], widths()[-1]]:
        subject.check(f"{SANITIZED_O1} {width}")
    subject.project.verify()


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", TABLES)
def test_other_compilers_and_processors(tmp_path, name):
    subject = Subject(tmp_path, name, TABLES[name][0])
    for width in widths():
        subject.check(f"-O3 -std=c99 {WARNINGS} {width}")
    subject.check(f"-O2 -x c++ {WARNINGS} {widths()[-1]}", "clang")
    subject.check(f"-O2 -static {WARNINGS}", "aarch64-linux-gnu-gcc", ["qemu-aarch64"])


def test_a_mirrored_zero_is_not_negative(tmp_path):
    sides, value = (on("chebyshev_u", 0, 1), "bernstein"), ctypes.c_double(1)
    zeros = [
        (n, i, j)
        for n in range(15)
        for i, row in enumerate(reference(*sides, n))
        for j, entry in enumerate(row)
        if not entry and j % 2 and 2 * i > n
    ]
    assert zeros
    library = Project(tmp_path, it=pair(*sides, max_degree=14, method="table")).c("it")
    assert library.it_entry(*zeros[0], ctypes.byref(value)) == 0
    assert (value.value, math.copysign(1, value.value)) == (0, 1)


@pytest.fixture
def few_entries(monkeypatch):
    monkeypatch.setattr(limits, "STORED_ENTRIES", 1500)
    monkeypatch.setattr("polybasis.plan.strategies.tables._SMALL", 100)


@pytest.mark.parametrize("sides", [PAIR, ("bernstein", "monomial")], ids=["walks", "closed form"])
def test_past_the_limit_the_lower_degrees_have_tables(tmp_path, few_entries, sides):
    subject = Subject(tmp_path, "it", pair(*sides, max_degree=20, **SPEED))
    top = int(
        re.search(r"Up to n = (\d+) it multiplies by a table", subject.project.header("it"))[1]
    )
    assert {top, top + 1} <= {window.n for window, _ in subject.cases}
    subject.check(f"{SANITIZED_O1} {widths()[-1]}")
    subject.project.verify()


def test_verify_reads_the_tables_of_the_lower_degrees(tmp_path, few_entries):
    project = Project(tmp_path, it=pair(*PAIR, max_degree=24, functions=["convert"], **SPEED))
    path = project.output / "c" / "it.c"
    wrong, count = re.subn(r"(/\* n = 14 \*/\s*)1\.0,", r"\g<1>1.001,", path.read_text())
    path.write_text(wrong)
    assert count == 1
    with pytest.raises(AssertionError, match="n = 14"):
        project.verify()


T = {"arguments": {"T": [0.5, 2]}, "acknowledge": ["conditioning"], "languages": ["c"]}
SCALED = basis("monomial", variable="x*T")
PATCH = {"x": "monomial", "y": "monomial", "degree": [20, 1]}
FACTORS = {
    "lower": pair("monomial", on("bernstein", 0, "T"), degree=34, **T),
    "each_degree": pair("monomial", on("bernstein", 0, "T"), max_degree=9, **T),
    "unrolled": pair("monomial", on("bernstein", 0, "T"), degree=20, **T, **SPEED),
    "corner": pair(SCALED, "laguerre", max_degree=18, **T, **SINGLE),
    "along_an_axis": pair(PATCH, PATCH | {"x": on("bernstein", 0, "T")}, **T),
}


@pytest.mark.parametrize("name", ["lower", "each_degree", *map(slow, list(FACTORS)[2:])])
def test_a_table_in_a_product_gets_vector_registers(tmp_path, name):
    project = Project(tmp_path, it=FACTORS[name])
    assert "multiplies by its tables in vector registers" in project.header("it")
    project.verify(f"{SANITIZED_O1} {widths()[-1]}")
    project.verify(f"-O1 -std=c99 {WARNINGS} -DPOLYBASIS_PLAIN")


def test_the_vector_code_of_a_factor_rounds_as_its_plain_code_does(tmp_path):
    """The bound is that of the plain code, so without fused multiply-add the bits must agree."""
    project, found = Project(tmp_path, it=FACTORS["lower"]), []
    for flag in ("-DPOLYBASIS_PLAIN", "-march=native"):
        given, output = array([(-1) ** k / (k + 3) for k in range(35)]), array([0] * 35)
        library = project.c("it", "-O2", "-ffp-contract=off", flag)
        assert library.it_convert(ctypes.c_double(1.3), given, output) == 0
        found.append(list(output))
    assert found[0] == found[1]
