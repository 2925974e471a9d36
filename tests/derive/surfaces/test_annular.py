"""Annular terms and flipped pupils."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import Project, cartesian, examples, pair, zernike

import polybasis
from polybasis.derive.surfaces import annular
from polybasis.errors import VerificationError
from polybasis.library import conversion_of
from polybasis.reference import reference_for
from polybasis.spec.model.orders import orders

PUBLISHED = examples("annular.yaml")


def floats(source, target):
    return np.array(polybasis.matrix(source, target), dtype=float)


def terms_at(surface, degree, x, y):
    """A row for each point."""
    powers = [x ** (t - b) * y**b for t in range(degree + 1) for b in range(t + 1)]
    return np.array(powers).T @ floats(surface, cartesian(degree))


def quadrature(obscuration):
    """Points and weights that give the mean on the annulus, exactly up to degree 24."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    radii = np.sqrt(obscuration**2 + (1 - obscuration**2) * (nodes + 1) / 2)
    z = np.outer(radii, np.exp(2j * np.pi * np.arange(32) / 32)).ravel()
    return z.real, z.imag, np.repeat(weights / 64, 32)


@pytest.mark.parametrize("term", PUBLISHED["terms"], ids=lambda term: term["noll"])
def test_published_values(term):
    x, y = np.array(PUBLISHED["points"], dtype=float).T
    found = terms_at(zernike("noll", 22, obscuration=term["obscuration"]), 6, x, y)
    expected = list(map(float, term["values"]))
    assert found[:, int(term["noll"]) - 1] == pytest.approx(expected, abs=1e-12)


def test_entries_are_exact_up_to_one_square_root():
    """Mahajan's defocus and coma."""
    e = sympy.Rational(3, 10)
    rows = polybasis.matrix(zernike("noll", 8, obscuration=0.3), cartesian(3))
    assert rows[0][3] == -sympy.sqrt(3) * (1 + e**2) / (1 - e**2)
    norm = (1 - e**2) * sympy.sqrt((1 + e**2) * (1 + 4 * e**2 + e**4))
    assert rows[6][7] == sympy.sqrt(8) * 3 * (1 + e**2) / norm


@pytest.mark.parametrize("indexing", ["noll", "ansi", "fringe", "fringe_extended"])
def test_terms_are_orthonormal_on_the_annulus(indexing):
    x, y, weights = quadrature(0.4)
    terms = terms_at(zernike(indexing, 25, obscuration=0.4), 8, x, y)
    assert (terms.T * weights) @ terms == pytest.approx(np.eye(25), abs=1e-11)


def test_a_fit_is_made_on_the_annulus(tmp_path):
    source, target = zernike("noll", 22), zernike("noll", 11, obscuration=0.6)
    module = Project(tmp_path, it=pair(source, target, drop_higher_terms=True)).python("it")
    x, y, weights = quadrature(0.6)
    projection = (terms_at(target, 4, x, y).T * weights) @ terms_at(source, 6, x, y)
    assert np.array(module.matrix()) == pytest.approx(projection, abs=1e-12)


def test_the_stated_loss_bounds_the_difference_on_the_annulus():
    source, target = zernike("noll", 15, rotation=10), zernike("noll", 6, obscuration=0.6)
    problem = conversion_of(source, target, {"fit": "least_squares"}).problem
    losses = np.array(reference_for(problem).losses(problem.largest), dtype=float)
    z = np.outer(np.linspace(0.6, 1, 41), np.exp(2j * np.pi * np.arange(360) / 360)).ravel()
    fit = np.array(polybasis.matrix(source, target, fit="least_squares"), dtype=float)
    difference = terms_at(source, 4, z.real, z.imag) - terms_at(target, 2, z.real, z.imag) @ fit
    worst = abs(difference).max(axis=0)
    assert not losses[:6].any()
    assert all(worst[6:] <= losses[6:] * (1 + 1e-9)) and all(losses[6:] < 1.5 * worst[6:])


def test_powers_take_their_amplification_on_the_targets_pupil(tmp_path):
    far = zernike("noll", 15, center=[1000, 0])
    header = Project(tmp_path, it=pair(cartesian(4), far)).header("it")
    assert "Amplification: about 1." in header


def test_no_obscuration_is_the_disc():
    assert polybasis.matrix(zernike("fringe", 9, obscuration=0), zernike("fringe", 9)) == [
        [Fraction(i == j) for j in range(9)] for i in range(9)
    ]


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize("obscuration", [0, 0.25])
def test_a_flip_reverses_the_pupils_own_axis_after_its_rotation(axis, obscuration):
    own = zernike("ansi", 15, obscuration=obscuration)
    placed = own | {"radius": 2, "center": [0.5, -1], "rotation": 25, "flip": axis}
    z = np.array([0.3 - 0.4j, -1.2 + 0.1j, 1.5 - 2j])
    w = (z - (0.5 - 1j)) / 2 * np.exp(-1j * math.radians(25))
    u, v = (-w.real, w.imag) if axis == "x" else (w.real, -w.imag)
    assert terms_at(placed, 4, z.real, z.imag) == pytest.approx(terms_at(own, 4, u, v), abs=1e-11)


def test_a_flip_alone_changes_signs_exactly():
    rows = polybasis.matrix(zernike("noll", 10), zernike("noll", 10, flip="y"))
    assert [row[i] for i, row in enumerate(rows)] == [
        Fraction(-1 if m < 0 else 1) for _, m in orders("noll", 10)
    ]


def test_modules_agree_with_the_reference_engine(tmp_path):
    ring = zernike("noll", 15, obscuration=0.61)
    patch = {"x": "bernstein", "y": "chebyshev_t", "degree": [2, 2]}
    project = Project(
        tmp_path,
        disc=pair(ring, zernike("fringe", 25, flip="x"), c={"type": "float"}),
        other=pair(
            ring | {"flip": "y", "rotation": 30},
            zernike("ansi", 15, obscuration="1/3", center=[0.1, 0.2], rotation=-10, flip="x"),
        ),
        patch=pair(patch, ring | {"flip": "x"}),
    )
    project.verify()
    assert "15 annular Zernike terms" in project.header("disc")
    assert "without the central 0.61 of that radius" in project.header("disc")
    assert "30 degrees, then with its own y axis reversed" in project.header("other")


def test_a_wrong_derivation_is_caught(tmp_path, monkeypatch):
    right = annular.in_powers
    monkeypatch.setattr(annular, "in_powers", lambda e, m, count: right(e, max(m - 1, 0), count))
    with pytest.raises(VerificationError):
        Project(tmp_path, it=pair(zernike("noll", 8, obscuration=0.5), cartesian(3)))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"obscuration": 1}, "from 0 to below 1"),
        ({"obscuration": -0.1}, "from 0 to below 1"),
        ({"obscuration": 0.5, "normalization": "peak"}, "mean square of 1"),
        ({"flip": "z"}, "x, y"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(polybasis.SpecError, match=message):
        polybasis.matrix(zernike("fringe", 4, **keys), cartesian(2))
