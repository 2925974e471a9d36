import ctypes
import re

import pytest
from support import SANITIZED_O1, WARNINGS, Project, array, jacobi, need, pair, reference, run

pytestmark = pytest.mark.xdist_group("prepared")
PAIR = ("shifted_legendre", "bernstein")


def prepared(keys, **c):
    return keys | {"languages": ["c"], "c": {"prepare": True} | c}


CONVERSIONS = {
    "rows": prepared(pair(*PAIR, max_degree=34)),
    "columns": prepared(pair(*PAIR[::-1], max_degree=34), type="float"),
    "parity": prepared(pair("legendre", "chebyshev_t", max_degree=34)),
    "lower": prepared(pair("bernstein", "monomial", max_degree=20), arithmetic="fast"),
    "upper": prepared(pair(jacobi(1, 2), "legendre", max_degree=20, method="table")),
    "windows": prepared(
        pair("zernike", "monomial", max_degree=12, min_degree="any", step=2), type="float"
    ),
    "moving": prepared(
        pair("monomial", {"family": "bernstein", "domain": [0, "T"]}, degree=5)
        | {"arguments": {"T": [0.5, 4]}}
    ),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("prepared"), **CONVERSIONS)


@pytest.mark.parametrize(
    "flags",
    [
        f"{SANITIZED_O1} -march=native",
        pytest.param(SANITIZED_O1, marks=pytest.mark.exhaustive),
        f"-O2 -std=c99 {WARNINGS} -DPOLYBASIS_PLAIN",
    ],
    ids=["widest", "default", "plain"],
)
def test_apply_keeps_the_promise_of_convert(project, flags):
    project.verify(flags)


def test_each_structure_is_used(project):
    found = {name: " ".join(project.text(f"c/{name}.c").split()) for name in CONVERSIONS}
    assert "only the upper half" in found["rows"].replace(" * ", " ")
    assert "only the left half" in found["columns"].replace(" * ", " ")
    assert "stored as one" in found["parity"].replace(" * ", " ")


def plan_of(project, name):
    stated = re.search(r"A plan takes ([\d,]+) bytes", project.header(name))[1]
    return ctypes.create_string_buffer(int(stated.replace(",", "")))


def test_the_header_states_the_size_of_a_plan(project, tmp_path):
    need("cc")
    checks = "".join(
        f'#include "{name}.h"\n'
        f'_Static_assert(sizeof({name}_plan) == {len(plan_of(project, name))}, "");\n'
        for name in CONVERSIONS
    )
    (tmp_path / "it.c").write_text(checks)
    assert run("cc", "-fsyntax-only", f"-I{project.output / 'c'}", tmp_path / "it.c") == ""


def test_a_copy_of_a_plan_works_and_a_bad_plan_is_refused(project):
    library, plan, one = project.c("rows", "-O2"), plan_of(project, "rows"), ctypes.c_size_t(1)
    given, found = array([0, 0, 0, 1, 0]), array([7] * 5)
    assert library.rows_apply(plan, one, given, found) != 0  # zeroed
    assert library.rows_prepare(35, plan) != 0
    assert library.rows_prepare(4, None) != 0
    assert not any(plan.raw)
    assert library.rows_prepare(4, plan) == 0
    assert library.rows_apply(plan, one, given, given) != 0
    assert library.rows_apply(None, one, given, found) != 0
    assert project.c("rows", "-O2", "-DPOLYBASIS_PLAIN").rows_apply(plan, one, given, found) != 0
    assert list(found) == [7] * 5
    copy = ctypes.create_string_buffer(plan.raw)
    ctypes.memset(plan, 0, len(plan))
    assert library.rows_apply(copy, one, given, found) == 0
    assert list(found) == [row[3] for row in reference(*PAIR, 4)]


def test_a_fixed_size_applies_in_place(project):
    library, plan = project.c("moving", "-O2"), plan_of(project, "moving")
    data = array([0, 1, 0, 0, 0, 0])
    assert library.moving_prepare(ctypes.c_double(2.5), plan) == 0
    assert library.moving_apply(plan, ctypes.c_size_t(1), data, data) == 0
    assert list(data) == pytest.approx([0, 0.5, 1, 1.5, 2, 2.5], rel=1e-14)


def test_a_wrong_apply_fails_verify_and_the_self_test(cli, tmp_path):
    project = Project(tmp_path, it=prepared(pair(*PAIR, max_degree=9, method="formula")))
    path = project.output / "c" / "it.c"
    path.write_text(path.read_text().replace("even - odd", "even + odd"))
    assert project.c("it", "-O2", "-DPOLYBASIS_SELF_TEST").it_self_test() != 0
    assert "apply() at n" in cli("verify").out


def test_only_a_slow_convert_points_to_prepare(tmp_path):
    project = Project(
        tmp_path,
        slow=pair(*PAIR, max_degree=20),
        stored=pair(*PAIR, max_degree=8),
        quick=pair("legendre", "chebyshev_t", max_degree=8),
        scaled=CONVERSIONS["moving"] | {"c": {}},
        fixed=prepared(pair(*PAIR, degree=8)),
    )
    names = "slow", "stored", "quick", "scaled", "fixed"
    assert [name for name in names if "prepare" in project.header(name)] == ["slow"]
