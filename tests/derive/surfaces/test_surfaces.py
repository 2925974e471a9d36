import math
from fractions import Fraction

import pytest
import sympy
from support import SANITIZED, Project, cartesian, pair, reference, zernike

import polybasis
from polybasis.spec.model.orders import orders

NOLL = [
    (0, 0),
    (1, 1),
    (1, -1),
    (2, 0),
    (2, -2),
    (2, 2),
    (3, -1),
    (3, 1),
    (3, -3),
    (3, 3),
    (4, 0),
    (4, 2),
    (4, -2),
    (4, 4),
    (4, -4),
]


def test_orders_follow_the_published_rules():
    assert list(orders("noll", 15)) == NOLL
    assert [(n * (n + 2) + m) // 2 for n, m in orders("ansi", 66)] == list(range(66))
    fringe = [
        (1 + (n + abs(m)) // 2) ** 2 - 2 * abs(m) + (m < 0)
        for n, m in orders("fringe_extended", 64)
    ]
    assert fringe == list(range(1, 65))
    assert orders("fringe", 37) == (*orders("fringe_extended", 36), (12, 0))
    assert orders("fringe_extended", 37)[-1] == (6, 6)


def patch(family, degree, **keys):
    side = {"family": family, **keys}
    return {"x": side, "y": side, "degree": degree}


def terms_at(surface, x, y):
    """A surface's terms at a point, from the textbook formulas."""
    if "x" in surface:
        sides = zip((x, y), surface["degree"], strict=True)
        xs, ys = (
            [math.comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)] for t, n in sides
        )
        return [a * b for b in ys for a in xs]
    (cx, cy), radius = surface.get("center", (0, 0)), surface.get("radius", 1)
    x, y = (x - cx) / radius, (y - cy) / radius
    if "degree" in surface:
        return [x ** (t - b) * y**b for t in range(surface["degree"] + 1) for b in range(t + 1)]
    r, angle = math.hypot(x, y), math.atan2(y, x) - math.radians(surface.get("rotation", 0))
    values = []
    for n, m in orders(surface["indexing"], surface["terms"]):
        h = (n - abs(m)) // 2
        radial = sum(
            (-1) ** k * math.comb(n - k, k) * math.comb(n - 2 * k, h - k) * r ** (n - 2 * k)
            for k in range(h + 1)
        )
        rms = (
            surface.get("normalization", "peak" if "fringe" in surface["indexing"] else "rms")
            == "rms"
        )
        factor = math.sqrt((2 if m else 1) * (n + 1)) if rms else 1
        values.append(factor * radial * (math.cos(m * angle) if m >= 0 else math.sin(-m * angle)))
    return values


PAIRS = {
    "to Cartesian": (zernike("noll", 22), cartesian(6, radius=2)),
    "from Cartesian": (cartesian(4), zernike("ansi", 15, radius=1.5, rotation=20)),
    "Fringe to Noll": (zernike("fringe", 37), zernike("noll", 79)),
    "renormalised": (
        zernike("ansi", 10, normalization="peak"),
        zernike("fringe_extended", 16, normalization="rms"),
    ),
    "turned": (zernike("noll", 14, rotation=10), zernike("noll", 15, rotation=55)),
    "moved": (
        zernike("noll", 11, center=[0.1, 0], rotation=30),
        zernike("ansi", 15, radius=0.5, center=[0, -0.2], rotation=-75),
    ),
    "from a patch": (
        patch("bernstein", [2, 3]),
        zernike("noll", 21, center=[0.5, 0.5], radius=0.5),
    ),
    "to a patch": (zernike("fringe", 9, rotation=45), patch("bernstein", [4, 4])),
}


@pytest.mark.parametrize("name", PAIRS)
def test_both_sides_are_the_same_surface(tmp_path, name):
    source, target = PAIRS[name]
    project = Project(tmp_path, it=pair(source, target))
    module = project.python("it")
    coefficients = [math.sin(3 * k + 1) for k in range(module.INPUT_SIZE)]
    converted = module.convert(coefficients)
    for point in ((0.3, -0.4), (-0.7, 0.1), (0.05, 0.6)):
        before = math.fsum(
            c * t for c, t in zip(coefficients, terms_at(source, *point), strict=True)
        )
        after = math.fsum(c * t for c, t in zip(converted, terms_at(target, *point), strict=True))
        assert after == pytest.approx(before, abs=1e-10)
    project.verify(SANITIZED)


def test_freeforms_convert_also_when_orthonormal(tmp_path):
    Project(
        tmp_path,
        chebyshev=pair(patch("chebyshev_t", [3, 2]), zernike("noll", 21), c={"type": "float"}),
        legendre=pair(zernike("noll", 10), patch("legendre", [3, 3], normalization="orthonormal")),
        nodes=pair(patch("lagrange", [1, 1], nodes=[-1, 1]), cartesian(2), c={"type": "q15"}),
    ).verify(SANITIZED)


def test_irrational_entries_are_exact_in_the_library_and_correctly_rounded_in_modules(tmp_path):
    exact = polybasis.matrix(zernike("noll", 4), cartesian(2))
    assert [row[3] for row in exact] == [
        -sympy.sqrt(3),
        0,
        0,
        2 * sympy.sqrt(3),
        0,
        2 * sympy.sqrt(3),
    ]
    turned = pair(zernike("noll", 6, rotation=45), zernike("noll", 6))
    rows = Project(tmp_path, it=turned).python("it").matrix()
    assert rows[1][1] == math.sqrt(0.5)
    assert (rows[4][4], rows[5][5], rows[4][5], rows[5][4]) == (
        0,
        0,
        1,
        -1,
    )  # astigmatism turns by 90


def test_reindexing_is_a_scaled_permutation(tmp_path):
    project = Project(tmp_path, it=pair(zernike("ansi", 231), zernike("noll", 231)))
    assert "with 231 nonzero entries" in project.header("it")
    assert "convert does 0 multiplications and 0 additions" in project.header("it")
    assert project.python("it").convert(range(231))[:6] == [0, 2, 1, 4, 3, 5]
    assert type(project.python("it").entry(0, 0)) is Fraction


def test_labels_give_index_order_and_name(tmp_path):
    project = Project(tmp_path, it=pair(zernike("ansi", 5), zernike("noll", 11)))
    module = project.python("it")
    assert module.SOURCE_LABELS[4] == "Z4 (2, 0) defocus"
    assert module.TARGET_LABELS[10] == "Z11 (4, 0) primary spherical"
    assert "10 Z11 (4, 0) primary spherical" in project.header("it")


def test_a_term_that_does_not_fit_is_named_or_fitted(tmp_path):
    with pytest.raises(
        polybasis.SpecError, match=r"cannot hold the source term x\^2, .*drop_higher_terms"
    ):
        polybasis.matrix(cartesian(2), zernike("noll", 3))
    with pytest.raises(polybasis.SpecError, match=r"source term Z4 \(2, 0\) defocus"):
        polybasis.matrix(zernike("noll", 4), patch("bernstein", [1, 2]))
    fit = Project(tmp_path, it=pair(cartesian(2), zernike("fringe", 3), drop_higher_terms=True))
    assert fit.python("it").column(3) == [Fraction(1, 4), 0, 0]  # the mean of x^2 on the disc
    assert fit.python("it").matrix() == reference(cartesian(2), zernike("fringe", 6))[:3]
