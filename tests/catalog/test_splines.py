"""Spline segments, against their published matrices and their defining properties."""

from fractions import Fraction

import numpy
import pytest
from scipy.interpolate import BPoly, BSpline
from support import SANITIZED, Project, basis, fractions, pair

import polybasis
from polybasis import SpecError


def test_catmull_rom_has_the_published_matrix():
    doubled = [[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]
    expected = [[Fraction(value, 2) for value in row] for row in doubled]
    assert polybasis.matrix("catmull_rom", "monomial") == expected


@pytest.mark.parametrize("n", [0, 1, 3, 6])
def test_a_bspline_segment_is_scipys(n):
    x = numpy.linspace(2, 6, 9)
    found = polybasis.matrix(basis("bspline", domain=[2, 6]), "monomial", n)
    values = numpy.vander(x, n + 1, increasing=True) @ numpy.array(found, float)
    knots = 2 + 4.0 * numpy.arange(-n, n + 2)
    assert values == pytest.approx(BSpline(knots, numpy.identity(n + 1), n)(x), abs=1e-12)


@pytest.mark.parametrize("n", [1, 3, 7])
def test_hermite_derivatives_are_by_x_whatever_the_domain(n):
    data = numpy.arange(1.0, n + 2) ** 2
    sides = (basis(name, domain=[1, 4]) for name in ("hermite_spline", "bernstein"))
    expected = BPoly.from_derivatives([1, 4], data.reshape(2, -1)).c[:, 0]
    assert numpy.array(polybasis.matrix(*sides, n), float) @ data == pytest.approx(expected)


def test_a_reversed_variable_starts_at_the_other_end():
    found = polybasis.matrix("monomial", basis("hermite_spline", variable="1 - x/2"), 3)
    assert found == [[1, 2, 4, 8], [0, 1, 4, 12], [1, 0, 0, 0], [0, 1, 0, 0]]


def test_patches_are_products_of_segments():
    patch = {"x": "hermite_spline", "y": "bspline", "degree": [3, 2]}
    along_x, along_y = (polybasis.matrix(patch[a], "bernstein", n) for a, n in (("x", 3), ("y", 2)))
    found = polybasis.matrix(patch, patch | {"x": "bernstein", "y": "bernstein"})
    assert found == numpy.kron(along_y, along_x).tolist()


def test_declared_families_have_the_same_keys(tmp_path):
    families = {
        "casteljau": {"triangle": "x*p(k - 1) + (1 - x)*p(k)", "interval": [0, 1]},
        "jet": {"derivatives_at": [2]},
        "ramps": {"members": ["1 - a*x", "a*x"], "parameters": ["a"], "defaults": {"a": "1/3"}},
    }
    project = Project(
        tmp_path,
        families,
        same=pair("casteljau", "bernstein", degree=4),
        jet=pair("monomial", "jet", degree=2),
        ramps=pair("ramps", "monomial"),
        raised=pair("catmull_rom", basis("hermite_spline", degree=5), c={"type": "q31"}),
    )
    assert project.python("same").matrix() == numpy.identity(5).tolist()
    assert project.python("jet").matrix() == [[1, 2, 4], [0, 1, 4], [0, 0, 2]]
    assert project.python("ramps").matrix() == fractions([[1, 0], ["-1/3", "1/3"]])
    project.verify(SANITIZED)


@pytest.mark.parametrize(
    ("side", "keys", "message"),
    [
        ("bspline", {"max_degree": 3}, "needs a fixed degree"),
        ("hermite_spline", {"degree": 4}, "no degree 4; use 1, 3, 5"),
        ("catmull_rom", {"degree": 5}, "has degree 3, not 5"),
        ("bspline", {"degree": 3, "min_degree": 1}, "remove `min_degree`"),
        (basis("bspline", normalization="monic"), {"degree": 3}, "does not apply"),
        (basis("catmull_rom", parameters={"tension": 0}), {}, "not independent"),
        ("tall", {}, "higher degree"),
        ("pole", {"degree": 2}, "`triangle` is undefined at n = 2"),
    ],
)
def test_refusals(tmp_path, side, keys, message):
    families = {
        "tall": {"members": ["1", "x**2"]},
        "pole": {"triangle": "(x*p(k - 1) + p(k))/(n - 2)"},
    }
    with pytest.raises(SpecError, match=message):
        Project(tmp_path, families, it=pair(side, "monomial", **keys))


def test_an_axis_has_the_degrees_of_its_segment():
    patch = {"x": "hermite_spline", "y": "bspline", "degree": [2, 2]}
    with pytest.raises(SpecError, match="no degree 2"):
        polybasis.matrix(patch, patch)
