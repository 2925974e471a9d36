"""The functions that evaluate a series in one variable."""

import ctypes
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from scipy import special
from scipy.interpolate import BarycentricInterpolator, BPoly
from support import SANITIZED_O1, WARNINGS, Project, array, basis, jacobi, need, pair, run

from polybasis import SpecError, VerificationError
from polybasis.derive.recurrence.three_term import Coefficient

SINGLE, SOURCE, BOTH = {"c": {"type": "float"}}, {"evaluate": "source"}, {"evaluate": "both"}
DOWN, ORTHONORMAL = {"order": "high_to_low"}, {"normalization": "orthonormal"}
NODES = ["100", "100.3", "102", "105"]
BESSEL = {"recurrence": {"initial": [1, "x + 1"], "next": "(2*k + 1)*x*p(k) + p(k - 1)"}}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(
        tmp_path_factory.mktemp("evaluation"),
        series=pair(
            basis("chebyshev_t", domain=["0.1", 7], half_first=True),
            basis("bernstein", domain=["0.1", 7], **DOWN),
            max_degree=5,
            **BOTH,
        ),
        radial=pair(
            "zernike", "monomial", max_degree=6, min_degree="any", step=2, **BOTH, **SINGLE
        ),
        samples=pair(basis("lagrange", nodes=NODES), basis("bspline", degree=5), **BOTH),
        unit=pair(basis("legendre", **ORTHONORMAL), "monomial", degree=3, **BOTH),
        timed=pair(
            basis("hermite_spline", domain=[0, "T"]),
            basis("legendre", domain=[0, "T"]),
            degree=3,
            arguments={"T": ["0.01", 100]},
            **BOTH,
        ),
    )


pytestmark = pytest.mark.xdist_group("evaluation")


@pytest.mark.parametrize(
    "flags",
    ["-O0", pytest.param(SANITIZED_O1, marks=pytest.mark.exhaustive)],
    ids=["plain", "sanitized"],
)
def test_every_module_keeps_its_promise(project, flags):
    project.verify(flags)
    assert "the source by Clenshaw's recurrence; the target by Horner" in project.header("radial")


def test_exact_inputs_give_exact_derivatives(project):
    x, coefficients = sympy.Symbol("x"), [3, Fraction(1, 3), Decimal("0.5"), -2]
    t = (20 * x - 71) / 69
    series = sum(
        sympy.Rational(str(c)) * sympy.chebyshevt(k, t) for k, c in enumerate(coefficients)
    )
    expected = [(series - sympy.Rational(3, 2)).diff(x, r).subs(x, 9) for r in range(6)]
    found = project.python("series").source_derivatives(coefficients, 9, 5)
    assert found == expected
    assert {type(value) for value in found} == {Fraction}


def test_arrays_keep_their_shape_and_agree_with_scipy(project):
    x, coefficients = numpy.linspace(0.1, 7, 6).reshape(2, 3), [1, -2, 0.5, 4]
    curve = BPoly(numpy.array(coefficients[::-1])[:, None], [0.1, 7])
    for r, found in enumerate(project.python("series").target_derivatives(coefficients, x, 4)):
        assert (found.shape, found.dtype) == (x.shape, float)
        assert found == pytest.approx(curve(x, r), abs=1e-13)
    x = numpy.arange(100, 106)
    expected = BarycentricInterpolator(list(map(float, NODES)), coefficients)(x)
    assert project.python("samples").source_value(coefficients, x) == pytest.approx(expected)
    assert project.python("series").source_value([2], x).tolist() == [1.0] * 6


def test_m_and_arguments_come_last_in_python_and_first_in_c(project):
    expected = 0.5**2 * special.eval_jacobi(2, 0, 2, 2 * 0.5**2 - 1)
    assert project.python("radial").source_value([0, 0, 1], 0.5, 2) == pytest.approx(expected)
    value, single = ctypes.c_float(), ctypes.c_float
    function = project.c("radial", "-O2").radial_source_value
    assert function(6, 2, array([0, 0, 1], single), single(0.5), ctypes.byref(value)) == 0
    assert value.value == pytest.approx(expected)
    timed = project.python("timed")
    assert timed.source_derivatives([1, 2, 3, 4], 0, 1, Fraction(5, 2)) == [1, 2]
    assert timed.source_derivatives([1, 2, 3, 4], 2.5, 1, T=2.5) == pytest.approx([3, 4])


def test_only_an_irrational_side_gives_floats_for_exact_inputs(project):
    module = project.python("unit")
    assert module.target_value([0, 0, 0, 1], Fraction(1, 3)) == Fraction(1, 27)
    assert module.source_value([0, 0, 0, 1], 1) == pytest.approx(3.5**0.5, rel=1e-15)
    assert type(module.source_value([0, 0, 0, 1], 1)) is float
    assert type(module.target_value([0, 0, 0, 1.0], Fraction(1, 3))) is float


@pytest.mark.parametrize(
    "arguments",
    [
        ([1, 2], float("nan"), 1),
        ([1, float("inf")], 1, 1),
        ([1, 2], "1", 1),
        ([1, 2], numpy.array([1j]), 1),
        ([1, 2], 1, -1),
        ([1, 2], 1, 1.5),
        ([], 1, 1),
        ([1] * 7, 1, 1),
    ],
)
def test_python_refuses_bad_arguments(project, arguments):
    with pytest.raises(ValueError, match=r"must|expected"):
        project.python("series").source_derivatives(*arguments)


def test_python_reports_overflow(project):
    with pytest.raises(OverflowError):
        project.python("series").source_value([1, 2, 3], 1e200)


def test_c_refuses_bad_arguments_and_writes_nothing(project):
    function, x = project.c("series", "-O2").series_source_derivatives, ctypes.c_double(1)
    given, out = array([1, 2, 3]), array([7, 7, 7])
    for n, vector, order, result in (
        (6, given, 1, out),
        (-1, given, 1, out),
        (2, given, -1, out),
        (2, None, 1, out),
        (2, given, 1, None),
        (2, out, 1, out),
    ):
        assert function(n, vector, x, order, result) != 0
    assert list(out) == [7, 7, 7]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("- before + 2.0 * t * total", "+ before + 2.0 * t * total"),
        ("(double)left *", "(double)n *"),
        ("values[r] = 0.0;", "values[r] = 1.0;"),
    ],
)
def test_the_self_test_finds_a_corrupted_scheme(project, tmp_path, old, new):
    need("cc")
    source = project.text("c/series.c")
    assert old in source
    main = "int main(void) { return series_self_test() == 0; }\n"
    (tmp_path / "broken.c").write_text(source.replace(old, new) + main)
    flags = "-DPOLYBASIS_SELF_TEST", f"-I{project.output / 'c'}"
    run("cc", *flags, tmp_path / "broken.c", "-o", tmp_path / "broken")
    run(tmp_path / "broken")


def test_a_wrong_recurrence_is_not_generated(tmp_path, monkeypatch):
    values = Coefficient.values
    slightly = 1 + Fraction(1, 2**70)
    monkeypatch.setattr(Coefficient, "values", lambda *a: [v * slightly for v in values(*a)])
    with pytest.raises(VerificationError, match="source_value"):
        Project(tmp_path, it=pair("legendre", "monomial", degree=4, **SOURCE))


@pytest.mark.parametrize(
    ("source", "keys", "message"),
    [
        ("legendre", {"degree": 3, "c": {"type": "q15"}}, "use the type float or double"),
        ("legendre", {"max_degree": 4, "min_degree": "any"}, "lack their lowest.*fixed `degree`"),
        (basis("zernike", direction="ascending"), {"max_degree": 4}, "ascending.*fixed `degree`"),
        (
            basis("legendre", domain=["0.1*k", "0.1*k + 1e-6"]),
            {"degree": 1, "arguments": {"k": [1000, 2000]}, **SINGLE},
            "in float every scheme overflows or keeps no digit",
        ),
    ],
)
def test_refusals_give_the_reason(tmp_path, source, keys, message):
    with pytest.raises(SpecError, match=message):
        target = source if "arguments" in keys else "monomial"
        Project(tmp_path, it=pair(source, target, **keys, **SOURCE))


FAR = {"domain": ["1000.1", "1001.3"]}
KINDS = {
    "constant": (basis("legendre"), {"degree": 0}),
    "point": (basis("bernstein", domain=[2, 3]), {"degree": 0}),
    "one_node": (basis("lagrange", nodes=[3]), {}),
    "line": (basis("zernike"), {"degree": 1}),
    "far": (basis("chebyshev_t", **FAR), {"max_degree": 24, **SINGLE}),
    "backward": (basis("chebyshev_u", variable="(1 - x)/0.3"), {"degree": 9}),
    "jacobi": (jacobi("-1/2", "5/2", normalization="monic", **DOWN), {"max_degree": 20}),
    "laguerre": (basis("laguerre", alpha="1/2", **ORTHONORMAL), {"max_degree": 12}),
    "odd": (basis("hermite"), {"max_degree": 15, "min_degree": 1, "step": 2}),
    "even": (basis("chebyshev_t", half_first=True), {"degree": 16, "step": 2}),
    "alternating": (basis("zernike", **ORTHONORMAL), {"max_degree": 14, "min_degree": "any"}),
    "superposed": (basis("legendre", superpose="minus", half_first=True), {"max_degree": 9}),
    "mixed": ({"even": basis("legendre", variable="2*x"), "odd": "chebyshev_u"}, {"max_degree": 8}),
    "bezier": (basis("bernstein", half_first=True), {"max_degree": 40, "min_degree": "any"}),
    "long_bezier": (basis("bernstein"), {"degree": 70, "min_degree": 2, **SINGLE}),
    "descending": (basis("bernstein", direction="descending"), {"max_degree": 8, "min_degree": 2}),
    "truncated": (basis("legendre", **DOWN), {"max_degree": 9, "min_degree": 2}),
    "ascending": (basis("zernike", direction="ascending", superpose="plus"), {"degree": 7}),
    "listed": ({"polynomials": ["1", "x - 1", "legendre(2)"], "variable": "x/3"}, {}),
    "factorial": (basis("falling_factorial"), {"max_degree": 10, "interval": [0, 10]}),
    "declared": (basis("bessel"), {"max_degree": 8}),
    "nodes": (basis("lagrange", nodes=[f"{k * k}/7" for k in range(14)], **DOWN), SINGLE),
    "quintic": (basis("hermite_spline", **FAR), {"degree": 5, **SINGLE}),
    "catmull": (basis("catmull_rom"), {}),
    "record": (
        basis("chebyshev_t", domain=["t", "t + h"]),
        {"max_degree": 15, "arguments": {"t": [0, "1e6"], "h": [1, 32]}},
    ),
    "ends": (
        basis("legendre", domain=["a", "b"]),
        {"degree": 7, "arguments": {"a": [-5, 5], "b": [-5, 5]}, **SINGLE},
    ),
    "centred": (
        basis("monomial", variable="(x - c)/k"),
        {"degree": 5, "arguments": {"c": [0, 100], "k": [1, 9]}},
    ),
    "parameters": (
        jacobi("a", "b"),
        {"max_degree": 8, "arguments": {"a": ["-0.9", 3], "b": ["-0.9", 3]}},
    ),
}


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", KINDS)
def test_every_kind_of_basis(tmp_path, name):
    source, keys = KINDS[name]
    target = source if "arguments" in keys or source.keys() & {"domain", "nodes"} else "monomial"
    if "arguments" in keys:
        target = basis(
            "chebyshev_t", **{k: source[k] for k in ("domain", "variable") if k in source}
        )
    project = Project(tmp_path, {"bessel": BESSEL}, it=pair(source, target, **keys, **SOURCE))
    project.verify(f"-std=c99 -O2 {WARNINGS}")
