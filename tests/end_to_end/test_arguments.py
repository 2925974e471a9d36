"""Modules with real arguments, against the reference engine at values written into the bases."""

import ctypes
import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest
from support import SANITIZED, WARNINGS, Project, array, basis, jacobi, on, pair, reference

import polybasis
from polybasis import catalog, pipeline
from polybasis.backends.toolchain import Toolchain
from polybasis.spec.load import load_spec

DURATION = {"T": [0.01, 100]}
ENDS = {"a": [-1, 1], "b": [-1, 1]}
FLOAT = {"type": "float"}


MAIN = {
    "segment": pair("monomial", on("bernstein", 0, "T"), degree=7, arguments=DURATION, c=FLOAT),
    "zoom": pair("chebyshev_t", on("chebyshev_t", "a", "b"), max_degree=6, arguments=ENDS),
    "split": pair("bernstein", on("bernstein", "a", "b"), degree=3, arguments=ENDS, c=FLOAT),
    "unzoom": pair(on("legendre", "a", "b"), "bernstein", degree=6, arguments=ENDS, c=FLOAT),
    "weights": pair(jacobi("p", "q"), "legendre", degree=4, arguments={"p": [-1, 2], "q": [-1, 2]}),
    "steep": pair(on("bernstein", 0, "T"), "monomial", degree=4, arguments={"T": [0, 1]}, c=FLOAT),
    "shifted": pair(
        "monomial", basis("monomial", variable="x - c"), degree=2, arguments={"c": ["0.3", 1]}
    ),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("arguments"), **MAIN)


pytestmark = pytest.mark.xdist_group("arguments")


def test_every_file_keeps_its_promise_without_a_warning(project):
    project.verify(f"-std=c99 -O0 {WARNINGS}")


@pytest.mark.exhaustive
def test_no_file_reads_or_writes_out_of_bounds(project):
    project.verify(SANITIZED)


def test_python_takes_each_value_exactly(project):
    segment, zoom = project.python("segment"), project.python("zoom")
    for value in (0.1, Fraction(1, 3), Decimal("2.5"), 100):
        target = on("bernstein", 0, str(Fraction(value)))
        assert segment.matrix(value) == reference("monomial", target, 7)
    rows = reference("chebyshev_t", on("chebyshev_t", "-1/4", "1/2"), 2)
    assert zoom.matrix(2, -0.25, 0.5) == rows
    assert zoom.row(2, -0.25, 0.5, 1) == rows[1]
    assert zoom.entry(2, b=0.5, a=-0.25, i=0, j=2) == rows[0][2]
    exact = [row[0] + Fraction(0.1) * row[2] for row in rows]
    assert zoom.convert([1, 0, 0.1], a=-0.25, b=0.5) == list(map(float, exact))
    assert zoom.convert_batch([[1, 0, Fraction(0.1)]], -0.25, 0.5) == [exact]


@pytest.mark.parametrize("q", [Fraction(-1, 2), Fraction(-3, 4), Fraction(-1)])
def test_jacobi_parameters_may_add_up_to_minus_one(project, q):
    expected = reference(jacobi(str(-1 - q), str(q)), "legendre", 4)
    assert project.python("weights").matrix(-1 - q, q) == expected
    found = array([0] * 25)
    assert (
        careless(project, "weights").weights_matrix(*map(ctypes.c_double, (-1 - q, q)), found) == 0
    )
    assert list(found) == pytest.approx([float(v) for row in expected for v in row], abs=1e-14)


@cache
def careless(project, name):
    """Compiled so that no comparison can be trusted to notice a NaN."""
    return project.c(name, "-O1", "-ffinite-math-only")


BAD = [
    ("segment", (0.001,), "between 1/100 and 100"),
    ("segment", (math.nan,), "T must be a finite"),
    ("segment", (math.inf,), "T must be a finite"),
    ("split", (0.5, 0.5), r"\[a, b\] is empty"),
    ("split", (0.5, 0.25), r"\[a, b\] is empty"),
    ("split", (0, math.nan), "b must be a finite"),
    ("weights", (-1, -1), "dependent"),
    ("steep", (0,), "is empty"),
    ("steep", (1e-12,), None),
    ("unzoom", (0, 1e-9), None),
]


@pytest.mark.parametrize(("name", "values", "words"), BAD)
def test_a_bad_value_is_refused_and_nothing_is_written(project, name, values, words):
    module, library = project.python(name), careless(project, name)
    size = module.INPUT_SIZE
    if words:
        for call in (module.matrix, lambda *v: module.convert([1] * size, *v)):
            with pytest.raises(ValueError, match=words):
                call(*values)
    else:  # only a float overflows
        assert max(abs(entry) for row in module.matrix(*values) for entry in row) > 2**128
    kind = ctypes.c_float if "c" in MAIN[name] else ctypes.c_double
    zeros, output = array([0] * size, kind), array([7] * size * size, kind)
    own = {"entry": (0, 0), "row": (0,), "column": (0,), "matrix": (), "convert": (zeros,)}
    for function, rest in (own | {"convert_batch": (ctypes.c_size_t(1), zeros)}).items():
        assert getattr(library, f"{name}_{function}")(*map(kind, values), *rest, output) != 0
    assert set(output) == {7}


def test_the_ends_of_a_range_are_accepted_as_floats_round_them(project):
    assert Fraction(0.3) < Fraction(3, 10)
    module = project.python("shifted")
    assert module.entry(0.3, 0, 1) == Fraction(0.3)
    for value in (math.nextafter(0.3, 0), Fraction(3, 10) - Fraction(1, 10**30), "1", None):
        with pytest.raises(ValueError, match="c must"):
            module.convert_batch([], value)
    vector = array([1] * 8, ctypes.c_float)
    assert careless(project, "segment").segment_convert(ctypes.c_float(0.01), vector, vector) == 0
    assert vector[7] == pytest.approx(sum(0.01**k for k in range(8)))


def test_the_header_states_the_ranges_the_scheme_and_the_error(project):
    header = project.header("segment")
    for words in ("on [0, T]", "0.01 <= T <= 100", "a diagonal of powers, then a fixed table"):
        assert words in header
    assert 0 < float(re.search(r"An entry is within (\S+) ", header)[1]) < 1e-6


CORRUPTIONS = [
    ("c/zoom.c", r"b - a <= 0", "b - a < -1", "accepted"),
    ("c/segment.c", r"T > 100\.0f", "T > 101.0f", "accepted"),
    ("c/steep.c", r"!steep_fits\(T\)", "0 * steep_fits(T)", "accepted"),
    ("c/split.c", r"move = a / b", "move = a / b * 1.001f", "off by"),
    ("c/split.c", r"move = a / b", "move = a / b * 1.00001f", "off by"),  # within the tolerance
    ("python/weights.py", r"scale =", "scale = 2 *", "off by"),
    ("python/zoom.py", r"b - a <= 0", "False", "accepted"),
]


@pytest.mark.exhaustive
@pytest.mark.parametrize(("file", "old", "new", "words"), CORRUPTIONS)
def test_verify_finds_corrupted_code(tmp_path, file, old, new, words):
    language, name = file.partition(".")[0].split("/")
    project = Project(tmp_path, **{name: MAIN[name] | {"languages": [language]}})
    text, count = re.subn(old, new, project.text(file))
    assert count
    (project.output / file).write_text(text)
    (verdict,) = pipeline.verify(
        load_spec(project.spec, catalog.builtin()), Toolchain(cflags="-O0")
    )
    assert not verdict.passed
    assert words in verdict.text


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", ["k", "len", "Fraction", "NULL", "DBL_MAX", "INTMAX_MAX"])
def test_generated_names_give_way(tmp_path, name):
    keys = pair(on("legendre", 0, name), "bernstein", max_degree=2, arguments={name: [0, 2]})
    project = Project(tmp_path, it=keys)
    expected = reference(on("legendre", 0, "1/2"), "bernstein", 1)
    assert project.python("it").convert([0, 1], **{name: 0.5}) == [row[1] for row in expected]
    assert (
        project.c(
            "it", "-O0", "-Wall", "-Wshadow", "-Werror", "-DPOLYBASIS_SELF_TEST"
        ).it_self_test()
        == 0
    )


SHAPE = {"t": ["1/2", 2]}
REFUSED = [
    (pair(on("legendre", 0, "t"), "legendre", degree=257), "limit of degree 256"),
    (pair("monomial", jacobi("t", 0, normalization="orthonormal")), "no rational function"),
    (pair(jacobi("t", 0, direction="ascending"), "monomial"), "follow no recurrence"),
    (pair(on("legendre", 0, "t"), "legendre", method="table"), "none can be stored"),
    (pair(on("bernstein", 0, "t"), "legendre", method="formula"), "a fixed table must"),
    (
        pair(
            on("legendre", 0, "t"),
            on("legendre", "-t", 3, degree=1),
            fit="chebyshev",
            interval=[0, 1],
        ),
        "its interval must move with a side",
    ),
    (
        pair(on("legendre", 0, "t"), "legendre", arguments={"t": [1, "1e39"]}, c=FLOAT),
        "cannot hold",
    ),
]


@pytest.mark.parametrize(("keys", "words"), REFUSED)
def test_what_cannot_be_had_is_refused_with_the_reason(tmp_path, keys, words):
    with pytest.raises(polybasis.SpecError, match=words):
        Project(tmp_path, it={"degree": 3, "arguments": SHAPE} | keys)


def test_vectors_of_one_or_two_numbers_need_no_table_and_leave_nothing_unused(tmp_path):
    scaled, duration = basis("zernike", variable="x/T"), {"arguments": {"T": [1, 2]}}
    project = Project(
        tmp_path,
        constant=pair("legendre", on("legendre", 0, "T"), max_degree=0, **duration),
        even=pair("zernike", scaled, max_degree=1, step=2, evaluate="both", **duration),
        any_m=pair("zernike", scaled, max_degree=2, step=2, min_degree="any", **duration),
    )
    project.verify(f"-std=c99 -O0 {WARNINGS}")
    assert "static const" not in project.text("c/any_m.c").partition("POLYBASIS_SELF_TEST")[0]
