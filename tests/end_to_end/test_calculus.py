"""Derivatives and integrals, against NumPy, SciPy, SymPy and the reference engine."""

import ctypes
import re
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq
from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial
from scipy.interpolate import BPoly
from support import SANITIZED, Project, array, basis, cartesian, jacobi, on, pair, slow, zernike

import polybasis
from polybasis.derive.maps import calculus
from polybasis.lower.products import calculus as code

NUMPY = {
    "monomial": Polynomial,
    "chebyshev_t": Chebyshev,
    "legendre": Legendre,
    "laguerre": Laguerre,
    "hermite": Hermite,
    "hermite_e": HermiteE,
}
RECORD, SEGMENT = on("chebyshev_t", "t0", "t1"), on("bernstein", 0, "T")
TIMES, DURATION = {"t0": [0, 100], "t1": [101, 1000]}, {"T": [0.1, 100]}
RADIUS = {"r": [1, 2]}
ORTHONORMAL, NODES = basis("legendre", normalization="orthonormal"), [0, 1, 2, 4]


def floats(*arguments, **keys):
    return numpy.array(polybasis.matrix(*arguments, **keys), float)


@pytest.mark.parametrize("family", NUMPY)
@pytest.mark.parametrize("keys", [{"derivative": 1}, {"derivative": 3}, {"integral_from": 2.5}])
def test_a_series_in_its_own_variable_agrees_with_numpy(family, keys):
    side = basis(family, variable="(x - 2)/3")
    matrix = floats(side, side, 8, **keys)
    for j, unit in enumerate(numpy.eye(9)):
        series = NUMPY[family](unit, domain=[-1, 5], window=[-1, 1])
        taken = series.deriv(keys["derivative"]) if "derivative" in keys else series.integ(lbnd=2.5)
        assert numpy.allclose(matrix[:, j], taken.coef, rtol=1e-12, atol=1e-12)


def test_bezier_curves_agree_with_scipy():
    side, curves = on("bernstein", 1, 4), BPoly(numpy.eye(6)[:, None, :], [1, 4])
    assert numpy.allclose(floats(side, side, 5, derivative=2), curves.derivative(2).c[:, 0])
    assert numpy.allclose(floats(side, side, 5, integral_from=1), curves.antiderivative().c[:, 0])


def test_the_target_keeps_a_degree_of_its_own():
    nodes = basis("lagrange", nodes=[-1, 0, 1])
    expected = [[-1.5, 2, -0.5], [-0.5, 0, 0.5], [0.5, -2, 1.5]]  # the three-point differences
    assert floats(nodes, nodes, derivative=1).tolist() == expected
    assert floats("monomial", basis("monomial", degree=1), derivative=1).shape == (2, 3)


def test_simpsons_rule_is_an_integral_at_a_node():
    source, end = basis("lagrange", nodes=[0, 1, 2]), basis("lagrange", nodes=[0, 1, 2, 3])
    weights = polybasis.matrix(source, end, integral_from=0)[2]
    assert weights == [Fraction(1, 3), Fraction(4, 3), Fraction(1, 3)]


def test_zernike_slopes_are_nolls():
    """Tables II and III of Noll, J. Opt. Soc. Am. 66, 207 (1976): those of Z2 to Z8."""
    s2, s3, s6 = map(sympy.sqrt, (2, 3, 6))
    by_x = {(1, 2): 2, (2, 4): 2 * s3, (2, 6): s6, (3, 5): s6, (1, 8): 2 * s2}
    by_x |= {(4, 8): 2 * s6, (5, 7): 2 * s3, (6, 8): 2 * s3}
    by_y = {(1, 3): 2, (3, 4): 2 * s3, (3, 6): -s6, (2, 5): s6, (1, 7): 2 * s2}
    by_y |= {(4, 7): 2 * s6, (6, 7): -2 * s3, (5, 8): 2 * s3}
    for axis, expected in (("x", by_x), ("y", by_y)):
        rows = polybasis.matrix(zernike("noll", 8), zernike("noll", 6), derivative=axis)
        found = {(i, j): v for i, row in enumerate(rows, 1) for j, v in enumerate(row, 1) if v}
        assert found == expected


def test_a_surface_is_differentiated_by_x_and_not_along_its_own_axis():
    pupil = zernike("noll", 3, radius=4, rotation=90, normalization="peak")
    assert polybasis.matrix(pupil, cartesian(0), derivative="x") == [[0, 0, Fraction(-1, 4)]]


def same(side, **keys):
    return pair(side, side, **keys)


CASES = {
    "tail_sums": same(on("chebyshev_t", 0, 3), max_degree=9, derivative=2, c={"prepare": True}),
    "outer_sums": same("legendre", degree=7, derivative=1, c={"type": "float"}),
    "differences": pair(
        on("bernstein", 1, 4, order="high_to_low"),
        on("bernstein", 1, 4),
        max_degree=6,
        derivative=3,
    ),
    "partial_sums": same("bernstein", max_degree=4, integral_from=0, evaluate="target"),
    "banded": same("chebyshev_t", max_degree=9, integral_from="1/3", c={"prepare": True}),
    "fixed_point": pair("bernstein", "monomial", degree=5, derivative=1, c={"type": "q31"}),
    "packed": pair("legendre", "bernstein", max_degree=9, derivative=1, c={"optimize": "speed"}),
    "velocity": same(RECORD, degree=6, derivative=1, arguments=TIMES),
    "anchored": same("chebyshev_t", max_degree=4, integral_from="a", arguments={"a": [-1, 1]}),
    "slopes": pair(zernike("noll", 15, radius=2, rotation=30), cartesian(3), derivative="y"),
}
LONGER = {
    "evaluated": same("chebyshev_t", max_degree=40, derivative=2, evaluate="both"),
    "halved": same(basis("chebyshev_t", half_first=True), max_degree=9, derivative=1),
    "weighted": same(basis("gegenbauer", **{"lambda": "2/3"}), degree=9, derivative=2),
    "stride_one": same("laguerre", max_degree=9, derivative=1),
    "monic": same(basis("legendre", normalization="monic"), max_degree=9, derivative=1),
    "normed": same(ORTHONORMAL, max_degree=9, derivative=1),
    "nodes": same(basis("lagrange", nodes=NODES), derivative=1),
    "fitted": pair(
        "monomial", basis("chebyshev_t", degree=4), degree=4, integral_from=0, fit="least_squares"
    ),
    "distance": same(RECORD, max_degree=8, integral_from="t0", arguments=TIMES, evaluate="both"),
    "jerk": same(SEGMENT, max_degree=7, derivative=2, arguments=DURATION, c={"prepare": True}),
    "to_powers": pair(SEGMENT, "monomial", degree=5, derivative=1, arguments=DURATION),
    "from_powers": pair("monomial", SEGMENT, max_degree=5, derivative=1, arguments=DURATION),
    "by_casteljau": same("bernstein", max_degree=6, integral_from="a", arguments={"a": [0, 1]}),
    "zoomed": pair(
        "chebyshev_t",
        on("chebyshev_t", "a", "b"),
        max_degree=8,
        derivative=1,
        arguments={"a": [-1, 0], "b": [0.1, 1]},
    ),
    "listed": pair(
        on("hermite_spline", 0, "T"), SEGMENT, degree=3, integral_from=1, arguments={"T": [1, 3]}
    ),
    "from_the_targets_end": pair(
        "monomial",
        on("chebyshev_t", "a", "b"),
        max_degree=4,
        integral_from="a",
        arguments={"a": [0, 100], "b": [0, 100]},
    ),
    "from_the_targets_start": pair(
        jacobi("a", 1),
        on("bernstein", "T", "2*T"),
        degree=3,
        integral_from="T",
        arguments={"a": [0, 3], "T": [0.1, 0.5]},
    ),
    "parameters": pair(
        jacobi("a", 1), jacobi("a + 1", 2), max_degree=6, derivative=1, arguments={"a": [0, 3]}
    ),
    "turning": pair(
        zernike("noll", 15, radius="r", rotation="a"),
        zernike("noll", 10, radius="r"),
        derivative="y",
        arguments=RADIUS | {"a": [0, 90]},
    ),
    "annular": pair(
        zernike("noll", 15, radius=2, obscuration=0.3),
        zernike("noll", 10, radius="r", center=["c", 0]),
        derivative="x",
        arguments=RADIUS | {"c": [0, 1]},
    ),
    "sampled": pair(
        zernike("noll", 10, radius="r"),
        basis("samples_2d", points=[[0, 0], [0.5, 0.25]], measure="slopes"),
        derivative="x",
        arguments=RADIUS,
    ),
    "patch": pair(
        {"x": SEGMENT, "y": "bernstein", "degree": [3, 2]},
        {"x": SEGMENT, "y": "bernstein", "degree": [2, 2]},
        derivative="x",
        arguments=DURATION,
    ),
    "powers": pair(cartesian(3, radius="r"), cartesian(2), derivative="y", arguments=RADIUS),
}


@pytest.mark.parametrize("name", [*CASES, *map(slow, LONGER)])
def test_modules_keep_their_promises(tmp_path, name):
    project = Project(tmp_path, subject=(CASES | LONGER)[name])
    assert not project.warnings
    project.verify(SANITIZED)


def operations(project, name):
    counts = re.search(r"([\d,]+) multiplications.*?([\d,]+) additions", project.header(name))
    return sum(int(count.replace(",", "")) for count in counts.groups())


@pytest.mark.parametrize("bound", ["degree", slow("max_degree")])
@pytest.mark.parametrize("family", ["chebyshev_t", "bernstein"])
@pytest.mark.parametrize("keys", [{"derivative": 1}, {"derivative": 2}, {"integral_from": 0}])
def test_convert_takes_linear_time(tmp_path, bound, family, keys):
    conversion = same(family, functions=["convert"], **{bound: 48}, **keys)
    assert operations(Project(tmp_path, subject=conversion), "subject") <= 7 * 48


@pytest.mark.parametrize(("order", "method"), [(2, "takes O(size) steps"), (6, "table, from")])
def test_steps_that_would_round_too_often_give_way_to_the_table(tmp_path, order, method):
    """Each step rounds 3 times, and at n = k the promise allows for 2k + 6 roundings."""
    keys = same(basis("gegenbauer", **{"lambda": "2/3"}), max_degree=8, derivative=order)
    assert method in Project(tmp_path, subject=keys).header("subject")


def test_the_degree_is_the_sources_and_must_reach_the_order(tmp_path):
    keys = same("monomial", max_degree=5, derivative=2, evaluate="target")
    project = Project(tmp_path, bent=keys)
    python, c = project.python("bent"), project.c("bent")
    assert python.convert([9, 9, 1, 1]) == [2, 6]
    assert python.target_value([2, 6], 10) == 62
    assert python.convert_array([[9, 9, 1, 1]]).tolist() == [[2, 6]]
    with pytest.raises(ValueError, match="2 <= n <= 5, but n = 1"):
        python.convert([1, 1])
    output = array([7.0] * 3)
    assert c.bent_convert(1, array([1, 1]), output) == -1
    assert list(output) == [7, 7, 7]
    assert c.bent_convert(3, array([9, 9, 1, 1]), output) == 0
    assert list(output) == [2, 6, 7]


def test_a_bezier_curve_far_from_the_origin_keeps_its_velocity(tmp_path):
    keys = same(SEGMENT, degree=3, derivative=1, arguments=DURATION, functions=["convert"])
    function, output = Project(tmp_path, far=keys).c("far").far_convert, array([0.0] * 3)
    points = array([1e15, 1e15 + 1, 1e15 + 3, 1e15 + 6])
    assert function(ctypes.c_double(7), points, output) == 0
    assert list(output) == pytest.approx([3 / 7, 6 / 7, 9 / 7], rel=1e-15)


def test_a_wrong_factor_is_not_written(tmp_path, monkeypatch):
    apply = calculus.OnPowers.apply
    monkeypatch.setattr(calculus.OnPowers, "apply", lambda *given: apply(*given) | {0: fmpq()})
    with pytest.raises(polybasis.VerificationError):
        Project(tmp_path, subject=pair("legendre", "monomial", degree=3, integral_from=1))


def test_wrong_code_for_a_factor_is_not_written(tmp_path, monkeypatch):
    weight = code._of_index
    monkeypatch.setattr(code, "_of_index", lambda values, name: weight(values, name) + 1)
    with pytest.raises(polybasis.VerificationError):
        Project(tmp_path, subject=CASES["outer_sums"])


SAMPLES = basis("samples_2d", points=[[0, 0], [1, 0], [0, 1]])
REFUSED = {
    "write `min_degree: 0`": same("monomial", degree=4, min_degree=1, derivative=1),
    "write `step: 1`": same("legendre", degree=4, step=2, integral_from=0),
    "exclude each other": same("monomial", degree=4, derivative=1, integral_from=0),
    "is zero; lower the order": same("monomial", max_degree=2, derivative=3),
    "for a curve give the order": same("monomial", degree=2, derivative="x"),
    "write an order such as 1": same("monomial", degree=2, derivative=-1),
    "write `derivative: x`": same(cartesian(2), derivative=1),
    "this is for curves": same(cartesian(2), integral_from=0),
    "constant along y": same({"x": "legendre", "y": "legendre", "degree": [2, 0]}, derivative="y"),
    "samples have no derivative": pair(SAMPLES, cartesian(1), fit="least_squares", derivative="x"),
    "cannot hold an integral of degree 4": same(basis("monomial", degree=3), integral_from=0),
    "fit the values in one conversion": pair(
        basis("lagrange", nodes=NODES),
        basis("monomial", degree=1),
        derivative=1,
        fit="least_squares",
    ),
    "every output would be zero": pair(zernike("noll", 2), cartesian(0), derivative="y"),
    "would be zero, whatever": pair(
        cartesian(1, radius="r"), SAMPLES | {"measure": "slopes"}, derivative="x", arguments=RADIUS
    ),
    "unknown name 'a'": same("monomial", degree=2, integral_from="a"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_have_a_remedy(tmp_path, message):
    with pytest.raises(polybasis.SpecError, match=re.escape(message)):
        Project(tmp_path, subject=REFUSED[message])
    assert not (tmp_path / "generated").exists()
