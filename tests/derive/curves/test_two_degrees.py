"""Elevation and fits."""

from fractions import Fraction
from math import comb

import numpy
import pytest
import sympy
from support import SANITIZED, Project, basis, fractions, pair, product, solved, zernike

import polybasis
from polybasis import SpecError, VerificationError
from polybasis.derive.maps import projection as resize
from polybasis.library import conversion_of, exact_matrix
from polybasis.reference import reference_for

SQUARES = {"fit": "least_squares"}
NODES = ["-1", "0", "1/2", "2", "3", "9/2", "5"]


def bezier(degree, **keys):
    return basis("bernstein", degree=degree, **keys)


def powers(degree, **keys):
    return basis("monomial", degree=degree, **keys)


def test_elevation_has_the_textbook_weights():
    expected = [
        [Fraction(comb(3, j) * comb(2, i - j), comb(5, i)) if j <= i else 0 for j in range(4)]
        for i in range(6)
    ]
    assert polybasis.matrix(bezier(3), bezier(5)) == expected
    assert polybasis.matrix("bernstein", bezier(5), 3) == expected


def test_a_larger_lagrange_target_gives_the_values_at_its_nodes():
    found = polybasis.matrix(powers(2), basis("lagrange", nodes=NODES))
    assert found == [[1, x, x * x] for x in fractions(NODES)]


def test_keeping_the_ends_of_a_cubic_gives_the_midpoint_rule_of_font_tools():
    expected = fractions([["1", 0, 0, 0], ["-1/4", "3/4", "3/4", "-1/4"], [0, 0, 0, "1"]])
    assert polybasis.matrix(bezier(3), bezier(2), keep_ends=1, **SQUARES) == expected


def test_economisation_drops_chebyshev_terms():
    # x^4 = (3 T0 + 4 T2 + T4)/8 and x^3 = (3 T1 + T3)/4.
    found = polybasis.matrix(powers(4), powers(2), fit="chebyshev", interval=[-1, 1])
    assert found == fractions([[1, 0, 0, 0, "-1/8"], [0, 1, 0, "3/4", 0], [0, 0, 1, 0, 1]])


def test_samples_are_fitted_as_numpy_fits_them():
    values = [3, 1, 4, 1, 5, 9, 2]
    source, target = basis("lagrange", nodes=NODES), powers(2, order="high_to_low")
    found = numpy.array(polybasis.matrix(source, target, **SQUARES), float) @ values
    assert found == pytest.approx(numpy.polyfit(list(map(float, fractions(NODES))), values, 2))


def test_the_error_of_least_squares_is_orthogonal_to_what_may_vary():
    x = sympy.Symbol("x")
    found = polybasis.matrix(powers(7), powers(5), keep_ends=2, interval=[1, 3], **SQUARES)
    error = sympy.Poly(x**7 - sum(row[7] * x**i for i, row in enumerate(found)))
    ends = sympy.Poly((x - 1) ** 2 * (x - 3) ** 2)
    assert error.rem(ends).is_zero
    for k in range(2):
        integral = (error * ends * x**k).integrate()
        assert integral(3) == integral(1)


ORTHONORMAL = {"normalization": "orthonormal"}
JOBS = {
    "moved": (basis("chebyshev_u", degree=6, domain=[1, 4]), bezier(3, domain=[0, 2]), SQUARES),
    "backward": (
        powers(5),
        basis("legendre", degree=3, variable="1 - x"),
        SQUARES | {"keep_ends": 2},
    ),
    "economised": (
        basis("lagrange", nodes=NODES),
        bezier(2, half_first=True),
        {"fit": "chebyshev"},
    ),
    "pinned samples": (
        basis("lagrange", nodes=NODES, variable="2*x", order="high_to_low"),
        powers(4),
        SQUARES | {"keep_ends": 1},
    ),
    "samples": (
        basis("lagrange", nodes=NODES, variable="2*x", order="high_to_low", half_first=True),
        basis("lagrange", nodes=[0, 1, 3], order="high_to_low", half_first=True),
        SQUARES,
    ),
    "odd": (
        powers(9),
        basis("chebyshev_t", degree=5),
        {"fit": "chebyshev", "step": 2, "min_degree": 1},
    ),
    "even ends": (powers(8), basis("legendre", degree=4), SQUARES | {"step": 2, "keep_ends": 3}),
    "radial": (
        basis("zernike", degree=10),
        basis("zernike", degree=8),
        SQUARES | {"step": 2, "min_degree": 2, "keep_ends": 3},
    ),
    "truncated": (bezier(7), bezier(4), SQUARES | {"min_degree": 2, "keep_ends": 2}),
    "norms": (
        basis("hermite", degree=5, **ORTHONORMAL),
        basis("legendre", degree=3, order="high_to_low", **ORTHONORMAL),
        SQUARES,
    ),
    "raised norms": (
        bezier(2),
        basis("zernike", degree=5, direction="ascending", **ORTHONORMAL),
        {},
    ),
    "constant": (bezier(3), powers(0), SQUARES),
}


@pytest.mark.parametrize("name", JOBS)
def test_the_chain_of_factors_agrees_with_the_definitions(name):
    conversion = conversion_of(*JOBS[name])
    expected = solved(conversion.problem, conversion.problem.largest)
    found = exact_matrix(conversion)
    if "norms" in name:
        found = [[Fraction(str(sympy.N(value, 40))) for value in row] for row in found]
        expected = [pytest.approx(row, rel=1e-30, abs=0) for row in expected]
    assert found == expected


def test_a_fit_undoes_elevation():
    down = polybasis.matrix(bezier(9), bezier(4), keep_ends=1, **SQUARES)
    identity = numpy.identity(5, int).tolist()
    assert product(down, polybasis.matrix(bezier(4), bezier(9))) == identity


def test_a_wrong_projection_is_caught(monkeypatch):
    moments = resize.Projection._moments
    monkeypatch.setattr(resize.Projection, "_moments", lambda s, count: moments(s, count + 1)[1:])
    with pytest.raises(VerificationError):
        polybasis.matrix(bezier(3), bezier(2), **SQUARES)


@pytest.mark.parametrize("name", ["moved", "backward", "radial"])
def test_the_stated_loss_bounds_the_difference_closely(name):
    source, target, keys = JOBS[name]
    curves = conversion_of(source, target, keys).problem
    window = {key: keys[key] for key in ("step", "min_degree") if key in keys}
    wide = powers(curves.degree)
    exact, back = (polybasis.matrix(side, wide, **window) for side in (source, target))
    errors = numpy.array(exact) - numpy.array(product(back, solved(curves, curves.largest)))
    x = numpy.linspace(*map(float, curves.fit_interval), 2001)
    peaks = abs(x[:, None] ** numpy.array(curves.largest.powers) @ errors.astype(float)).max(0)
    for peak, bound in zip(peaks, reference_for(curves).losses(curves.largest), strict=True):
        assert peak * (1 - 1e-9) <= bound <= peak * 1.01


@pytest.mark.parametrize("kept", [0, 1])
def test_the_loss_of_samples_is_the_largest_residual(kept):
    source, keys = basis("lagrange", nodes=NODES, half_first=True), SQUARES | {"keep_ends": kept}
    curves = conversion_of(source, powers(3), keys).problem
    values = numpy.vander(fractions(NODES), 4, increasing=True) @ solved(curves, curves.largest)
    residuals = numpy.diag([Fraction(1, 2)] + [1] * 6) - values
    assert reference_for(curves).losses(curves.largest) == abs(residuals).max(0).tolist()


def test_explain_states_the_loss(cli):
    # x^2 less its fit on [0, 1] is x^2 - x + 1/6.
    sides = "--from", "monomial", "--to", "{family: bernstein, degree: 1}", "--degree", 2
    assert "of: 0, 0, 0.17." in " ".join(
        cli("explain", *sides, "--fit", "least_squares").out.split()
    )


def test_a_fitted_surface_says_that_it_loses_information(tmp_path):
    samples = basis("samples_2d", points=[[0, 0], [1, 0]])
    project = Project(
        tmp_path,
        cut=pair(zernike("noll", 3), zernike("noll", 1), **SQUARES),
        mean=pair(samples, zernike("noll", 1), **SQUARES),
    )
    assert "loses information" in project.header("cut")
    assert "loses information" in project.header("mean")
    assert "2 multiplications and 1 addition." in project.header("mean")


def test_modules_of_two_degrees(tmp_path):
    project = Project(
        tmp_path,
        up=pair(bezier(2), bezier(3), c={"type": "q15"}),
        down=pair(bezier(3), bezier(2), keep_ends=1, c={"type": "float"}, **SQUARES),
        wide=pair(bezier(20), basis("legendre", degree=11), **SQUARES),
    )
    assert project.python("down").convert(project.python("up").convert([1, 5, 2])) == [1, 5, 2]
    assert "loses information" in project.header("down")
    # The end members miss by t (1 - t) (1 - 2 t)/2, which peaks at 0.0481; the others by thrice.
    assert "of: 0.049, 0.15, 0.15, 0.049." in project.header("down")
    assert "loses information" not in project.header("up")
    project.verify(SANITIZED)


@pytest.mark.parametrize(
    ("source", "target", "keys", "message"),
    [
        (bezier(3), bezier(2), {}, "cannot hold a source of degree 3.*`fit: least_squares`"),
        (powers(3), powers(2), SQUARES, "add `interval"),
        (bezier(5), bezier(2), SQUARES | {"keep_ends": 2}, "4 conditions on 3 coefficients"),
        (bezier(5), bezier(2), {"fit": "chebyshev", "keep_ends": 1}, "goes with `fit: least_sq"),
        (bezier(5), bezier(3), {"fit": "chebyshev", "min_degree": 1}, "powers that the target"),
        (bezier(3), "monomial", {"max_degree": 5}, "fixed `degree` of its own"),
        (bezier(3), bezier(2), SQUARES | {"interval": [1, 1]}, "is empty"),
        (bezier([2, 3]), "monomial", {}, "write one number"),
        (powers(4), powers(7), {"step": 2}, "both be even"),
        (bezier(2), bezier(3000), {}, "limit of degree"),
        ("monomial", basis("lagrange", nodes=NODES), {"degree": 2}, "a `degree` of its own"),
        (zernike("noll", 6), zernike("noll", 3), {"fit": "chebyshev"}, "is for curves"),
    ],
)
def test_refusals(source, target, keys, message):
    with pytest.raises(SpecError, match=message):
        conversion_of(source, target, keys)


def test_the_commands_fit_in_place(cli):
    sides = "--from", "monomial", "--to", "{family: monomial, degree: 0}", "--degree", 1
    done = cli("matrix", *sides, "--fit", "least_squares", "--interval", "0,3", "--format", "csv")
    assert done.out.split() == ["1,3/2"]
    sides = "--from", "bernstein", "--to", "{family: bernstein, degree: 1}", "--degree", 2
    done = cli("matrix", *sides, "--fit", "least_squares", "--keep-ends", 1, "--format", "csv")
    assert done.out.split() == ["1,0,0", "0,0,1"]


def test_nodes_far_from_zero_give_the_conditioning_warning(tmp_path):
    nodes = basis("lagrange", nodes=list(range(100, 106)))
    single = {"c": {"type": "float"}}
    project = Project(
        tmp_path,
        nodes=pair(nodes, "monomial", **single),
        fitted=pair(basis("lagrange", nodes=list(range(100, 140))), powers(5), **SQUARES, **single),
        given=pair(powers(5, variable="x - 100"), "monomial", interval=[99, 101], **single),
        other=pair("monomial", basis("legendre", domain=[100, 105]), degree=5, **single),
        near=pair(basis("lagrange", nodes=[0, 1, 2]), "monomial", **single),
    )
    warned = [w.split("conversions.")[1].split(":")[0] for w in project.warnings]
    assert warned == ["nodes", "fitted", "given"]
    assert "`variable: (2*x - 205)/5`" in project.warnings[0]
    assert "Amplification: about 1." in project.header("other")
