"""Arguments with every other key. `generate` judges the Python, and `verify` the C as well."""

import pytest
from support import WARNINGS, Project, basis, jacobi, on, pair

pytestmark = pytest.mark.exhaustive
T, AB = {"T": ["0.25", 4]}, {"a": [-2, 1], "b": [-1, 2]}
PQ, FLOAT = {"p": ["-0.99", 3], "q": ["-0.99", 3]}, {"type": "float"}
UNIT = {"a": [-1, 1], "b": [-1, 1]}
FAR = {"a": [1000, 1001], "b": [1000, 1001]}


def case(source, target, arguments=T, **keys):
    degree = {} if "max_degree" in keys else {"degree": 5}
    return pair(source, target, **degree | keys, arguments=arguments, acknowledge="conditioning")


CASES = {
    "far_from_zero": case(
        on("chebyshev_t", 1000, 1001), on("chebyshev_t", "a", "b"), FAR, degree=16
    ),
    "far_in_float": case(
        on("legendre", "1000.1", "1000.9"), on("bernstein", "a", "b"), FAR, c=FLOAT
    ),
    "start_and_span": case(
        on("bernstein", 1000, 1004), on("bernstein", "a", "a + T"), T | {"a": [999, 1003]}, c=FLOAT
    ),
    "both_move": case(on("chebyshev_u", "a", "b"), on("legendre", 0, "T"), AB | T),
    "together": case(on("legendre", "a", "b"), on("bernstein", "a", "b"), AB),
    "the_same": case(on("legendre", 0, "T"), on("legendre", 0, "T")),
    "constant": case(on("legendre", 0, "T"), on("bernstein", 0, 1), degree=0),
    "to_powers": case(on("chebyshev_t", "a", "b"), "monomial", AB, max_degree=14),
    "bezier_to_powers": case(on("bernstein", "a", "b"), "monomial", AB, degree=10),
    "bezier_to_legendre": case("bernstein", on("legendre", "a", "b"), AB, max_degree=9),
    "any_degree": case("monomial", on("bernstein", 0, "T"), max_degree=20),
    "nested_table": case(on("chebyshev_t", "-T", "T"), "monomial", max_degree=20),
    "large_table": case("monomial", on("shifted_legendre", 0, "T"), degree=20),
    "reflected": case(basis("bernstein", variable="x/a"), "bernstein", {"a": [-2, 2]}),
    "unbounded": case(basis("hermite", variable="(x - a)/T"), "laguerre", T | {"a": [-1, 1]}),
    "factorials": case("falling_factorial", basis("rising_factorial", variable="x + T")),
    "rational": case("legendre", on("legendre", "1/(T + 1) - 1", "T**2/(T - 1)")),
    "radial": case("zernike", on("zernike", 0, "T"), max_degree=10, min_degree="any", step=2),
    "radial_to_chebyshev": case(
        on("zernike", 0, "T"), "chebyshev_t", degree=10, min_degree=4, step=2
    ),
    "asphere": case(on("zernike", 0, "T"), "monomial", max_degree=8, min_degree="any", step=2),
    "truncated": case(on("legendre", "-T", "T"), "hermite", max_degree=7, min_degree="any"),
    "last_control_points": case(on("bernstein", 0, "T"), "bernstein", max_degree=7, min_degree=2),
    "ascending": case(on("legendre", "-T", "T", direction="ascending"), "chebyshev_t"),
    "superposed": case(
        on("chebyshev_t", "a", "b", superpose="plus", half_first=True), "legendre", AB
    ),
    "reversed": case(
        basis("monomial", order="high_to_low"),
        on("legendre", "a", "b", order="high_to_low"),
        AB,
        max_degree=6,
    ),
    "orthonormal": case(
        on("legendre", "a", "b", normalization="orthonormal"),
        basis("hermite", normalization="orthonormal"),
        AB,
        max_degree=6,
    ),
    "parameters": case(jacobi("p", "q"), jacobi("q", "p + 1"), PQ, max_degree=8),
    "parameters_in_float": case(jacobi("p", "q", domain=[0, "T"]), "bernstein", PQ | T, c=FLOAT),
    "monic": case("bernstein", jacobi("p", 1, normalization="monic"), {"p": [-2, 2]}),
    "through_zero": case(
        "legendre",
        basis("gegenbauer", parameters={"lambda": "p"}),
        {"p": ["-0.4", 2]},
        degree=7,
        min_degree=3,
        step=2,
    ),
    "laguerre": case(basis("laguerre", alpha="T", half_first=True), "laguerre", max_degree=8),
    "hermite_segment": case(on("hermite_spline", 0, "T"), "monomial", c=FLOAT),
    "hermite_to_bezier": case(on("hermite_spline", "a", "b"), on("bernstein", "a", "b"), AB),
    "to_hermite": case("chebyshev_t", on("hermite_spline", "a", "b"), AB),
    "bspline": case("bspline", on("bernstein", "a", "b"), AB, degree=3),
    "nodes": case(basis("lagrange", nodes=[0, 1, 2, 4], variable="x/T"), "legendre", degree=3),
    "listed": case(
        {"polynomials": ["x**2 + 1", "x", "x**2"], "variable": "x - T"}, "bernstein", degree=2
    ),
    "elevated": case("monomial", on("bernstein", 0, "T", degree=7)),
    "fitted": case(
        "chebyshev_t", on("bernstein", "a", "b", degree=3), AB, fit="least_squares", keep_ends=1
    ),
    "economised": case(on("legendre", 0, "T"), basis("monomial", degree=2), fit="chebyshev"),
    "fitted_at_nodes": case(
        basis("lagrange", nodes=[0, 1, 2, 3, 5, 6]),
        on("chebyshev_t", 0, "T", degree=2),
        fit="least_squares",
    ),
    "fitted_to_jacobi": case("legendre", jacobi("p", "q", degree=3), PQ, fit="least_squares"),
    "by_differences": case("legendre", on("legendre", "a", "b"), UNIT, degree=64),
    "forward": case(
        "laguerre", basis("laguerre", variable="(x - a)/T"), T | {"a": [0, 1]}, degree=20
    ),
    "high_degree": case("chebyshev_t", on("bernstein", "a", "b"), AB, degree=40),
}


@pytest.mark.parametrize("name", CASES)
def test_the_promises_hold(tmp_path, name):
    Project(tmp_path, it=CASES[name]).verify(f"-std=c99 -O0 {WARNINGS}")


def test_a_declared_family_moves_too(tmp_path):
    recurrence = {"initial": [1, "x + c"], "next": "(2*k + c)*x*p(k) + p(k - 1)"}
    families = {"bessel": {"parameters": ["c"], "recurrence": recurrence}}
    source = basis("bessel", parameters={"c": "T"}, variable="x/T")
    Project(tmp_path, families, it=case(source, "monomial")).verify()
