"""Values and gradients of surfaces."""

import ctypes
import math
from fractions import Fraction

import numpy as np
import pytest
from support import SANITIZED_O1, WARNINGS, Project, array, cartesian, examples, pair, zernike

import polybasis
from polybasis import catalog, pipeline
from polybasis.backends.toolchain import Toolchain
from polybasis.derive.surfaces import radial
from polybasis.spec.load import load_spec
from polybasis.spec.model.orders import orders

SINGLE = {"type": "float"}
ONE_POINT = {"family": "samples_2d", "points": [[0, 0]]}


def patch(x, y, degree):
    return {"x": x, "y": y, "degree": degree}


def evaluated(surface, **keys):
    return pair(surface, ONE_POINT, evaluate="source", acknowledge=["points"], **keys)


def module_of(folder, surface):
    return Project(folder, it=evaluated(surface, languages=["python"])).python("it")


def noll_terms(count, z):
    """From the textbook's sum, in polar coordinates."""
    for n, m in orders("noll", count):
        h = (n - abs(m)) // 2
        weights = [
            (-1) ** k * math.comb(n - k, k) * math.comb(n - 2 * k, h - k) for k in range(h + 1)
        ]
        along = sum(w * abs(z) ** (n - 2 * k) for k, w in enumerate(weights))
        around = np.cos(m * np.angle(z)) if m >= 0 else np.sin(-m * np.angle(z))
        yield math.sqrt((2 if m else 1) * (n + 1)) * along * around


def test_a_wavefront_on_arrays_and_in_c_is_the_textbooks(tmp_path):
    pupil = zernike("noll", 37, radius=3, center=[0.1, -1], rotation=20, flip="y")
    project, weights = Project(tmp_path, it=evaluated(pupil)), np.sin(np.arange(37.0))

    def wavefront(x, y):
        own = (x + 1j * y - (0.1 - 1j)) / 3 * np.exp(-1j * math.radians(20))
        return sum(w * t for w, t in zip(weights, noll_terms(37, own.conj()), strict=True))

    x, y, h = np.array([[0.1], [1.7], [-2]]), np.array([-1, 0.5]), 1e-5
    module = project.python("it")
    assert module.source_value(weights, x, y) == pytest.approx(wavefront(x, y), abs=1e-11)
    by_x, by_y = module.source_gradient(weights, x, y)
    assert by_x == pytest.approx((wavefront(x + h, y) - wavefront(x - h, y)) / (2 * h), abs=1e-6)
    assert by_y == pytest.approx((wavefront(x, y + h) - wavefront(x, y - h)) / (2 * h), abs=1e-6)

    library, found = project.c("it", "-O2"), array([0, 0])
    centre = ctypes.c_double(0.1), ctypes.c_double(-1)
    assert library.it_source_gradient(array(weights), *centre, found) == 0
    assert list(found) == pytest.approx([by_x[0, 0], by_y[0, 0]], abs=1e-13)
    assert library.it_source_value(None, *centre, found) != 0
    assert "math.h" not in project.text("c/it.c")


def test_published_annular_values(tmp_path):
    published = examples("annular.yaml")
    module = module_of(tmp_path, zernike("noll", 22, obscuration=0.5))
    x, y = np.array(published["points"], dtype=float).T
    for term in published["terms"]:
        found = module.source_value(np.eye(22)[int(term["noll"]) - 1], x, y)
        assert found == pytest.approx(list(map(float, term["values"])), abs=1e-13)


def test_rational_terms_are_exact_also_at_the_origin(tmp_path):
    module, third = module_of(tmp_path, zernike("fringe", 9, radius=2)), Fraction(1, 3)
    coma, spherical = [0] * 6 + [1, 0, 0], [0] * 8 + [1]
    assert module.source_gradient(coma, 0, 0) == [-1, 0]  # of (3 r^2 - 2) u, with u = x/2
    assert module.source_value(spherical, 2 * third, 0) == 6 * third**4 - 6 * third**2 + 1
    assert type(module.source_value(spherical, 0.5, 0)) is float
    with pytest.raises(ValueError, match="expected 9 coefficients"):
        module.source_value([1, 2], 0, 0)


def test_powers_and_patches_are_exact(tmp_path):
    x, y = Fraction(1, 3), Fraction(2, 7)
    powers = module_of(tmp_path, cartesian(3, radius=5))
    term = [int(label == "x^2 y") for label in powers.SOURCE_LABELS]
    assert powers.source_value(term, x, y) == x * x * y / 125
    assert powers.source_gradient(term, x, y) == [2 * x * y / 125, x * x / 125]
    mixed = module_of(tmp_path, patch("bernstein", "chebyshev_t", [3, 2]))
    term = [int(label == "X[1] Y[2]") for label in mixed.SOURCE_LABELS]
    bump, slope = 3 * x * (1 - x) ** 2, 3 * (1 - x) * (1 - 3 * x)
    assert mixed.source_value(term, x, y) == bump * (2 * y * y - 1)
    assert mixed.source_gradient(term, x, y) == [slope * (2 * y * y - 1), bump * 4 * y]


LAGRANGE = {"family": "lagrange", "nodes": [100, 101, 103]}
ORTHONORMAL = {"family": "legendre", "normalization": "orthonormal", "domain": [2, 5]}
THIN = zernike("noll", 4, obscuration=0.93, radius=3, rotation=20, center=[0.1, 0])
QUICK = {
    "piston": evaluated(zernike("noll", 1)),
    "annulus": evaluated(zernike("ansi", 21, obscuration=0.61, rotation=90, flip="x"), c=SINGLE),
    "both": pair(cartesian(2), patch(LAGRANGE, ORTHONORMAL, [2, 2]), evaluate="both"),
}
SLOW = {
    "tilt": evaluated(zernike("noll", 2, radius=0.3), c=SINGLE),
    "far": evaluated(zernike("noll", 4, center=[1000.1, -77.7], radius=0.7), c=SINGLE),
    "thin": evaluated(THIN, c=SINGLE),
    "fringe": evaluated(zernike("fringe", 37), c=SINGLE),
    "many": evaluated(zernike("noll", 136, obscuration=0.2, rotation=33)),
    "flat": evaluated(cartesian(0)),
    "ruled": evaluated(patch("bernstein", "legendre", [3, 0]), c=SINGLE),
    "constant": evaluated(patch("monomial", "bernstein", [0, 0])),
    "splines": evaluated(patch("bspline", "hermite_spline", [3, 3]), c=SINGLE),
    "splined": evaluated(patch("catmull_rom", "catmull_rom", [3, 3])),
}


@pytest.mark.parametrize(
    ("conversions", "flags"),
    [
        (QUICK, f"-std=c99 -O2 {WARNINGS}"),
        pytest.param(QUICK | SLOW, SANITIZED_O1, marks=pytest.mark.exhaustive),
    ],
    ids=["some", "all"],
)
def test_modules_keep_the_bound(tmp_path, conversions, flags):
    Project(tmp_path, **conversions).verify(flags)


def test_a_wrong_constant_fails_verify_and_the_self_test(tmp_path):
    project = Project(tmp_path, it=evaluated(zernike("noll", 11), languages=["c"]))
    path, right = project.output / "c" / "it.c", project.text("c/it.c")
    assert project.c("it", "-O2", "-DPOLYBASIS_SELF_TEST").it_self_test() == 0
    for function in ("int it_source_value", "int it_source_gradient"):
        before, after = right.split(function)
        path.write_text(before + function + after.replace("8.48528137", "8.48528138", 1))
        assert project.c("it", "-O2", "-DPOLYBASIS_SELF_TEST").it_self_test() != 0
        (verdict,) = pipeline.verify(load_spec(project.spec, catalog.builtin()), Toolchain())
        assert not verdict.passed and function[7:] in verdict.text


def test_a_wrong_recurrence_is_not_generated(tmp_path, monkeypatch):
    right = radial.recurrence
    monkeypatch.setattr(radial, "recurrence", lambda surface, m, count: right(surface, 0, count))
    with pytest.raises(polybasis.VerificationError, match="source_value"):
        module_of(tmp_path, zernike("noll", 8))


@pytest.mark.parametrize(
    ("conversion", "message"),
    [
        (pair(cartesian(1), ONE_POINT, evaluate="target"), "samples say nothing"),
        (evaluated(zernike("noll", 4, obscuration="0.99999999"), c=SINGLE), "So thin an annulus"),
        (evaluated(cartesian(1), c={"type": "q15"}), "q15|fixed"),
    ],
)
def test_refusals(tmp_path, conversion, message):
    with pytest.raises(polybasis.SpecError, match=message):
        Project(tmp_path, it=conversion)
