"""Generated formulas against the reference engine, across families and modifiers."""

import random
from itertools import product

import pytest
from support import MAIN_FAMILIES, SANITIZED, Project, basis, jacobi, name_of, pair, reference
from sympy.functions.combinatorial.numbers import stirling

from polybasis import VerificationError, catalog
from polybasis.reference import CurveReference

PAIRS = list(product(MAIN_FAMILIES, repeat=2))
SAMPLE = random.Random(2026).sample(PAIRS, 10)


@pytest.mark.parametrize(
    ("source", "target"),
    [pytest.param(*p, marks=() if p in SAMPLE else pytest.mark.exhaustive) for p in PAIRS],
    ids=name_of,
)
def test_pair_at_a_run_time_degree(tmp_path, source, target):
    project = Project(tmp_path, it=pair(source, target, max_degree=9, method="formula"))
    assert project.python("it").matrix(9) == reference(source, target, 9)
    project.verify("-O0")


def test_the_pairs_cover_every_family_that_has_formulas():
    covered = {side if isinstance(side, str) else side["family"] for side in MAIN_FAMILIES}
    assert covered == {name for name, f in catalog.builtin().families.items() if f.expansions}


SUPERPOSED = basis("zernike", direction="ascending", superpose="plus")
ANY = {"min_degree": "any"}
MODIFIED = {
    "title result": ("bernstein", SUPERPOSED, ANY),
    "title result, back": (SUPERPOSED, "bernstein", ANY),
    "to alternating": ("bernstein", "zernike", ANY),
    "from alternating": (basis("zernike", direction="ascending"), "bernstein", ANY),
    "superposed with minus": (
        basis("chebyshev_u", superpose="minus"),
        basis("hermite", superpose="plus"),
        {},
    ),
    "two families": (
        {"even": "legendre", "odd": "hermite"},
        {"even": "chebyshev_t", "odd": "monomial"},
        ANY,
    ),
    "truncated both ways": (
        basis("chebyshev_v", direction="ascending"),
        "laguerre",
        {"min_degree": 2},
    ),
    "band inverse": ("bernstein", basis("laguerre", truncations_of=10, direction="ascending"), ANY),
    "truncations as source": (basis("laguerre", truncations_of=9), "monomial", {"min_degree": 1}),
    "alpha + beta = -1": (jacobi("-1/2", "-1/2"), jacobi("-1/4", "-3/4"), {}),
    "alpha + beta = 0": (jacobi("1/2", "-1/2", domain=[0, 1]), "bernstein", {}),
    "shared centre": (basis("chebyshev_t", domain=[2, 5]), basis("bernstein", domain=[2, 5]), {}),
    "binomial shift": (
        basis("legendre", domain=[1, 2.5]),
        basis("hermite", variable="(x - 25)/10"),
        {},
    ),
    "reversed": (basis("bernstein", variable="1 - x"), "shifted_legendre", {}),
    "scaled window": (basis("zernike", domain=[0, 12.5]), "monomial", {"min_degree": 3, "step": 2}),
    "monic": (
        basis("legendre", normalization="monic"),
        basis("chebyshev_t", normalization="monic"),
        {},
    ),
    "halved": (basis("chebyshev_t", half_first=True), basis("legendre", half_first=True), ANY),
    "orthonormal": (
        basis("hermite", normalization="orthonormal"),
        basis("chebyshev_t", normalization="orthonormal"),
        {},
    ),
    "orthonormal, ascending": (
        basis("zernike", normalization="orthonormal", direction="ascending"),
        "monomial",
        ANY,
    ),
    "64-bit coefficients": (jacobi("0.1234567", "2.7654321"), "legendre", {}),
}


@pytest.mark.parametrize("name", MODIFIED)
@pytest.mark.exhaustive
def test_modifiers_get_formulas(tmp_path, name):
    source, target, keys = MODIFIED[name]
    project = Project(tmp_path, it=pair(source, target, max_degree=9, method="formula", **keys))
    assert "Method: formula" in project.header("it")
    project.verify(SANITIZED)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        (
            pair("falling_factorial", "zernike", max_degree=14),
            "'falling_factorial' has no coefficient function",
        ),
        (
            pair("zernike", "rising_factorial", max_degree=7, min_degree="any"),
            "has no coefficient function",
        ),
        (
            pair("falling_factorial", "bernstein", max_degree=6, min_degree="any"),
            "has no coefficient function",
        ),
        (
            pair("falling_factorial", "bernstein", max_degree=14, min_degree=2),
            "has no coefficient function",
        ),
        (pair(basis("lagrange", nodes=[0, 0.5, "2/3", -1]), "legendre"), "a basis on given nodes"),
        (
            pair({"polynomials": ["1 + x", "x - x^2", "legendre(2)"]}, "bernstein"),
            "listed polynomials",
        ),
        (
            pair(
                basis("legendre", superpose="plus", normalization="orthonormal"),
                "hermite",
                max_degree=5,
            ),
            "square roots",
        ),
    ],
)
def test_auto_falls_back_to_tables_and_says_why(tmp_path, keys, reason):
    project = Project(tmp_path, it=keys)
    assert "Method: table. There is no formula, because" in project.header("it")
    assert reason in project.header("it")
    project.verify(SANITIZED)


SOLVED = pair("monomial", "falling_factorial", degree=9)


def test_a_solved_table_is_right_and_claims_no_independent_check(tmp_path):
    project = Project(tmp_path, solved=SOLVED, derived=pair("monomial", "legendre", degree=9))
    assert project.python("solved").matrix() == [
        [stirling(j, i) for j in range(10)] for i in range(10)
    ]
    assert "independent reference engine" not in project.header("solved")
    assert "independent reference engine" in project.header("derived")


def test_a_wrong_solution_of_the_reference_engine_is_caught(tmp_path, monkeypatch):
    eliminate = CurveReference._eliminate
    monkeypatch.setattr(CurveReference, "_eliminate", lambda *given: eliminate(*given)[::-1])
    with pytest.raises(VerificationError, match="the two sides differ"):
        Project(tmp_path, it=SOLVED)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("legendre", jacobi(20, 0)),
        ("legendre", jacobi(40, 40)),
        ("laguerre", basis("laguerre", alpha=100)),
        ("chebyshev_t", basis("gegenbauer", **{"lambda": 30})),
    ],
    ids=name_of,
)
@pytest.mark.exhaustive
def test_parameters_an_integer_far_apart_get_short_recurrences(tmp_path, source, target):
    project = Project(tmp_path, it=pair(source, target, max_degree=45, method="formula"))
    assert "Rows and columns come by recurrence" in project.header("it")
    assert project.python("it").matrix(45) == reference(source, target, 45)
    project.verify("-O0")
