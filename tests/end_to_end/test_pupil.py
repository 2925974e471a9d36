"""A pupil at run time, against the reference engine at values written into the bases."""

import ctypes
import math
import re
import shutil
from dataclasses import replace
from fractions import Fraction

import numpy
import pytest
from support import SANITIZED, Project, array, basis, cartesian, pair, reference, zernike

import polybasis
from polybasis import catalog, pipeline
from polybasis.backends.toolchain import Toolchain
from polybasis.languages import LANGUAGES
from polybasis.spec.load import load_spec

RADIUS, OFFSET, ANGLE = {"r": ["0.25", 1]}, {"u": [-1, 1]}, {"t": [-1000, 1000]}
FLOAT = {"type": "float"}
SIZE = 10


def ansi(terms=SIZE, **keys):
    return zernike("ansi", terms, **keys)


def peak(terms=SIZE, **keys):
    return ansi(terms, normalization="peak", **keys)


def off_centre(r, u):
    return peak(radius=r, center=[u, "1/4"], flip="x")


MAIN = {
    "shift": pair(peak(), off_centre("r", "u"), arguments=RADIUS | OFFSET, c=FLOAT),
    "scale": pair(ansi(), ansi(radius="r"), arguments=RADIUS, c=FLOAT | {"prepare": True}),
    "turn": pair(ansi(), ansi(rotation="t"), arguments=ANGLE, c=FLOAT),
    "powers": pair(ansi(6, center=["u", 0], obscuration="0.5"), cartesian(2), arguments=OFFSET),
}
pytestmark = pytest.mark.xdist_group("pupil")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("pupil"), **MAIN)


def c_matrix(project, name, *values):
    found = array([0] * SIZE**2, ctypes.c_float)
    function = getattr(project.c(name), f"{name}_matrix")
    assert function(*map(ctypes.c_float, values), found) == 0
    return numpy.array(found).reshape(SIZE, SIZE)


def test_every_file_keeps_its_promise_without_a_warning(project):
    project.verify(SANITIZED)


def test_python_is_exact_between_rational_terms(project):
    expected = reference(peak(), off_centre("2/3", str(Fraction(0.1))))
    assert project.python("shift").matrix(Fraction(2, 3), 0.1) == expected


def test_defocus_on_half_the_radius(project):
    """sqrt(3) (2 (r/2)^2 - 1) is a quarter of the defocus, less 3 sqrt(3)/4."""
    column = project.python("scale").column(0.5, 4)
    assert column == [pytest.approx(-0.75 * math.sqrt(3), rel=1e-15), 0, 0, 0, 0.25, *[0] * 5]


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [("scale", "radius", 0.625), *(("turn", "rotation", t) for t in (25, 90, -180, 990))],
)
def test_a_scaling_or_a_rotation_keeps_its_zeros(project, name, key, value):
    expected = numpy.array(reference(ansi(), ansi(**{key: value})), float)
    for found in (c_matrix(project, name, value), numpy.array(project.python(name).matrix(value))):
        assert ((found != 0) == (expected != 0)).all()
        assert found == pytest.approx(expected, abs=1e-6)


def test_a_scaling_or_a_rotation_costs_less_than_a_dense_product(project):
    for name in ("scale", "turn"):
        header = project.header(name)
        count = re.search(r"convert does (?:at most )?(\d+) multiplications", header)[1]
        assert int(count) < SIZE**2


def test_only_a_rotation_needs_the_maths_library(project):
    for name in MAIN:
        turns = name == "turn"
        assert ("<math.h>" in project.text(f"c/{name}.c")) == turns
        assert ("link with -lm" in project.header(name)) == turns
        assert ("no libm" in project.header(name)) != turns


def test_c_converts_in_place_and_refuses_bad_values(project):
    convert, vector = project.c("shift").shift_convert, list(range(1, SIZE + 1))
    data = array(vector, ctypes.c_float)
    for r, u in ((0.2, 0), (0.5, 1.5), (math.nan, 0)):
        assert convert(ctypes.c_float(r), ctypes.c_float(u), data, data) == -1
    assert convert(ctypes.c_float(0.5), ctypes.c_float(-0.25), data, data) == 0
    expected = numpy.array(reference(peak(), off_centre(0.5, -0.25)), float) @ vector
    assert list(data) == pytest.approx(expected, abs=1e-5)


def test_an_array_takes_one_pupil_for_each_vector(project):
    vectors, angles = numpy.arange(2.0 * SIZE).reshape(2, SIZE), [10, -135]
    found = project.python("turn").convert_array(vectors, numpy.array(angles))
    for result, vector, angle in zip(found, vectors, angles, strict=True):
        expected = numpy.array(reference(ansi(), ansi(rotation=angle)), float) @ vector
        assert result == pytest.approx(expected, abs=1e-13)


def test_cosines_of_fixed_rotations_cancel_to_true_zeros(tmp_path):
    source = peak(15, rotation=30)
    moving = pair(source, peak(15, center=["u", 0], rotation=30), arguments=OFFSET)
    module = Project(tmp_path, it=moving | {"languages": ["python"]}).python("it")
    expected = numpy.array(reference(source, peak(15, center=[0.5, 0], rotation=30)), float)
    assert numpy.array(module.matrix(0.5)) == pytest.approx(expected, rel=3e-16, abs=0)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("shift", "+ im * (", "- im * ("),
        ("scale", "- weights[older]", "+ weights[older]"),
        ("turn", "reduced -= 360", "reduced -= 359"),
    ],
)
def test_verify_finds_a_fault(project, tmp_path, name, right, wrong):
    spec = load_spec(project.spec, catalog.builtin())
    only_c = tuple(language for language in LANGUAGES if language.name == "c")
    alone = tuple(replace(c, languages=only_c) for c in spec.conversions if c.name == name)
    path = shutil.copytree(project.output / "c", tmp_path / "c") / f"{name}.c"
    assert right in path.read_text()
    path.write_text(path.read_text().replace(right, wrong))
    verdicts = pipeline.verify(
        replace(spec, output=tmp_path, conversions=alone), Toolchain(cflags="-O0")
    )
    assert [verdict.passed for verdict in verdicts] == [False]


SLOPES = {"family": "samples_2d", "measure": "slopes", "points": [[0, 0], [0.5, 0], [0, 0.5]]}


@pytest.mark.parametrize(
    ("conversion", "reason"),
    [
        (
            pair(SLOPES, ansi(3, radius="r"), fit="least_squares", arguments=RADIUS),
            "fit on a fixed pupil",
        ),
        (pair(ansi(4), ansi(4, rotation="t"), arguments=ANGLE), "cannot hold the source term Z3"),
        (
            pair(zernike("noll", 11), zernike("noll", 10, center=["u", 0]), arguments=OFFSET),
            "cannot hold the source term Z11",
        ),
        (pair(ansi(), ansi(radius="r"), arguments=RADIUS, c={"type": "q31"}), "one scale"),
        (pair(ansi(), ansi(radius="-r"), arguments=RADIUS), "radius must be positive"),
        (pair(ansi(), ansi(obscuration="r/2"), arguments=RADIUS), "'r'"),
    ],
)
def test_what_cannot_be_had_is_refused(tmp_path, conversion, reason):
    with pytest.raises(polybasis.SpecError, match=reason):
        Project(tmp_path, it=conversion)


def test_a_file_gives_a_pupil_for_each_row(project, tmp_path, cli):
    frames = tmp_path / "frames.csv"
    labels = ",".join(f"Z{k}" for k in range(SIZE))
    frames.write_text(f"r,{labels}\n0.5,0,0,0,0,1,0,0,0,0,0\n0.25,0,0,0,0,1,0,0,0,0,0\n")
    printed = cli("convert", "scale", frames, "--spec", project.spec).out
    rows = [line.split(",") for line in printed.splitlines()[1:]]
    assert [(row[0], float(row[5])) for row in rows] == [("0.5", 1 / 4), ("0.25", 1 / 16)]


def test_the_library_takes_values():
    values = {"r": "2/3", "u": "1/8"}
    found = polybasis.matrix(peak(), off_centre("r", "u"), values=values)
    assert found == reference(peak(), off_centre(*values.values()))


def test_explain_keeps_a_moving_patch_open(cli):
    patch = {"x": basis("bernstein", domain=[0, "T"]), "y": "legendre", "degree": [1, 1]}
    assert "[0, T]" in cli("explain", "--from", patch, "--to", cartesian(2)).out


@pytest.mark.exhaustive
def test_66_terms_keep_the_default_tolerance_in_float(tmp_path):
    moving = zernike("noll", 66, radius="r", center=["u", "v"], rotation="t")
    ranges = {"r": ["0.1", 1], "u": ["-0.5", "0.5"], "v": ["-0.5", "0.5"], "t": [-180, 180]}
    it = pair(zernike("noll", 66), moving, arguments=ranges, c=FLOAT, acknowledge="conditioning")
    project = Project(tmp_path, it=it | {"languages": ["c"]})
    project.verify()
    assert "That keeps the tolerance, 1.2e-4." in project.header("it")
    assert not project.warnings
