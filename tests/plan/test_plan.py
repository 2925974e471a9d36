import ctypes
import math
import re
from fractions import Fraction
from itertools import product

import pytest
from support import SANITIZED, Project, array, jacobi, name_of, pair, reference

from polybasis import SpecError
from polybasis.accuracy.proofs.integer_sizes import integers_for, words_for
from polybasis.derive.formula.walks import formula_of
from polybasis.derive.sums.derivation import derive
from polybasis.library import conversion_of

PARAMETERS = ["-1/2", 0, "0.75", 3]
QUICK = [("-1/2", "-1/2"), (3, "-1/2")]
FAST = [
    ("legendre", "chebyshev_t"),
    ("chebyshev_t", "legendre"),
    *((jacobi(a, b, domain=[0, 1]), "bernstein") for a, b in QUICK),
    *(
        pytest.param(
            jacobi(a, b), {"family": "bernstein", "domain": [-1, 1]}, marks=pytest.mark.exhaustive
        )
        for a, b in product(PARAMETERS, repeat=2)
    ),
    *(
        pytest.param(f"shifted_chebyshev_{k}", "bernstein", marks=pytest.mark.exhaustive)
        for k in "tuvw"
    ),
    pytest.param("bernstein", "shifted_legendre", marks=pytest.mark.exhaustive),
]


@pytest.mark.parametrize(("source", "target"), FAST, ids=name_of)
def test_fast_meets_the_default_tolerance_at_degree_64(tmp_path, source, target):
    project = Project(
        tmp_path, it=pair(source, target, max_degree=64, languages=["c"], c={"arithmetic": "fast"})
    )
    assert "That keeps the tolerance" in project.header("it")
    rows, library = (
        reference(source, target, 64),
        project.c("it", "-O3", "-march=native", "-ffp-contract=fast"),
    )
    for function, lines in ((library.it_row, rows), (library.it_column, zip(*rows, strict=True))):
        for position, right in enumerate(lines):
            found = array([math.nan] * 65)
            assert function(64, position, found) == 0
            error = max(abs(Fraction(a) - b) for a, b in zip(found, right, strict=True))
            assert error <= Fraction(1000, 2**52) * max(map(abs, right))


def test_the_stated_bound_is_near_what_the_c_does(tmp_path):
    keys = {
        "max_degree": 20,
        "functions": ["row", "column"],
        "c": {"arithmetic": "fast", "type": "float"},
    }
    project = Project(tmp_path, it=pair(jacobi("1/3", 2, domain=[0, 1]), "bernstein", **keys))
    library, worst = project.c("it", "-ffp-contract=off"), 0
    for n in range(21):
        rows = reference(jacobi("1/3", 2, domain=[0, 1]), "bernstein", n)
        for function, lines in (
            (library.it_row, rows),
            (library.it_column, zip(*rows, strict=True)),
        ):
            for position, right in enumerate(lines):
                found = array([0] * (n + 1), ctypes.c_float)
                function(n, position, found)
                error = max(abs(a - b) for a, b in zip(found, right, strict=True))
                worst = max(worst, error / max(map(abs, right)))
    stated = float(re.search(r"An entry is within (\S+) ", project.header("it"))[1])
    assert worst <= stated <= 20 * worst
    assert "proved for every row and column" in project.header("it")


@pytest.mark.exhaustive
def test_the_search_finds_errors_that_hide_at_a_middling_lowest_power(tmp_path):
    keys = {"max_degree": 40, "min_degree": "any", "c": {"arithmetic": "fast", "tolerance": "1e-9"}}
    project = Project(tmp_path, it=pair("bernstein", "zernike", **keys))
    found, right = array([0] * 31), reference("bernstein", "zernike", 40, 10)[1]
    assert project.c("it", "-ffp-contract=off").it_row(40, 10, 1, found) == 0
    error = max(abs(Fraction(a) - b) for a, b in zip(found, right, strict=True))
    stated = re.search(r"within (\S+) times.*rows and columns were searched", project.header("it"))
    assert 1e-13 < error / max(map(abs, right)) <= float(stated[1])


def test_a_loose_tolerance_that_no_floats_are_sure_to_keep_gets_exact_arithmetic(tmp_path):
    source = {"family": "legendre", "domain": [-0.25, 1.125]}
    keys = pair(source, "bernstein", max_degree=10, method="formula")
    single = {"type": "float", "arithmetic": "fast"}
    with pytest.raises(SpecError, match=r"no `fast` scheme for a .* keeps a digit"):
        Project(tmp_path, it=keys | {"c": single})
    project = Project(tmp_path, it=keys | {"c": single | {"tolerance": 0.9}})
    assert "every entry is correctly rounded" in project.header("it")


def test_fast_warns_with_the_best_bound_reached(tmp_path):
    keys = {"max_degree": 24, "c": {"arithmetic": "fast", "tolerance": "1e-17"}}
    (warning,) = Project(tmp_path, it=pair("shifted_legendre", "bernstein", **keys)).warnings
    assert re.search(r"accuracy: .*off by \d\.\de-1[45].*`arithmetic: exact`", warning)


@pytest.mark.parametrize(
    ("source", "target", "n"),
    [
        ("shifted_legendre", "bernstein", 90),
        ("legendre", "chebyshev_t", 90),
        (jacobi("0.37", "-0.21"), "chebyshev_t", 40),
        ({"family": "hermite", "variable": "x/7"}, "laguerre", 30),
    ],
    ids=name_of,
)
def test_the_word_count_holds_every_line_over_one_denominator(source, target, n):
    formula = formula_of(derive(conversion_of(source, target, {"max_degree": n}).problem))
    bits, rows = 32 * words_for(formula, integers_for(formula)), reference(source, target, n)
    for line in (*rows, *zip(*rows, strict=True)):
        common = math.lcm(*(value.denominator for value in line))
        assert common * max(1, *map(abs, line)) < 2**bits


@pytest.mark.parametrize("flags", [SANITIZED, "-O3 -ffast-math -march=native"])
@pytest.mark.parametrize(
    "keys",
    [
        pair("shifted_legendre", "bernstein", max_degree=256),
        pair("monomial", "bernstein", max_degree=129, c={"type": "float"}),
        pair({"family": "laguerre", "alpha": "1/3"}, "monomial", max_degree=170),
    ],
    ids=["double", "float to its smallest", "double to its smallest"],
)
def test_exact_holds_one_ulp_at_the_edge_of_the_range(tmp_path, keys, flags):
    Project(tmp_path, it=keys | {"languages": ["c"]}).verify(flags)


@pytest.mark.parametrize(
    "keys", [{"max_degree": 200}, {"degree": 60}, {"degree": 60, "method": "formula"}]
)
def test_an_entry_out_of_range_names_the_largest_degree_that_fits(tmp_path, keys):
    # The smallest entry is 1/n!, and 33! < 2^126 < 34!.
    with pytest.raises(
        SpecError, match="normal range of float; the largest degree that fits is 33"
    ):
        Project(tmp_path, it=pair("laguerre", "monomial", c={"type": "float"}, **keys))


def test_a_table_without_a_formula_names_it_too(tmp_path):
    fits = max(
        n
        for n in range(30, 40)
        if max(map(max, reference("rising_factorial", "monomial", n))) < 2**128
    )
    with pytest.raises(SpecError, match=f"the largest degree that fits is {fits};"):
        Project(tmp_path, it=pair("rising_factorial", "monomial", degree=50, c={"type": "float"}))


@pytest.mark.parametrize(("kind", "c_type"), [("q15", ctypes.c_int16), ("q31", ctypes.c_int32)])
@pytest.mark.parametrize(
    ("source", "target", "n"),
    [
        ("bernstein", "monomial", 5),
        ("legendre", "chebyshev_t", 6),
        ("monomial", "monomial", 2),
        ("monomial", "bernstein", 4),
    ],
)
def test_fixed_point_at_every_corner_of_the_input(tmp_path, kind, c_type, source, target, n):
    project = Project(tmp_path, it=pair(source, target, degree=n, c={"type": kind}))
    rows, one, library = reference(source, target, n), 2 ** int(kind[1:]), project.c("it")
    shift = next(s for s in range(99) if all(sum(map(abs, row)) < 2**s for row in rows))
    bound = Fraction(re.search(r"within (\S+) units", project.header("it"))[1])
    assert f"#define IT_SHIFT {shift}\n" in project.text("c/it.h")
    assert bound <= n + 1
    for corner in product((-one, one - 1), repeat=n + 1):
        found = array(corner, c_type)
        assert library.it_convert(found, found) == 0
        for value, row in zip(found, rows, strict=True):
            assert (
                abs(value - sum(e * x for e, x in zip(row, corner, strict=True)) / 2**shift)
                <= bound
            )
    project.verify(SANITIZED)


def test_fixed_point_saturates(tmp_path):
    almost_one = {"polynomials": ["-0.99999999"]}
    found = array([-(2**15)], ctypes.c_int16)
    Project(tmp_path, it=pair(almost_one, "monomial", c={"type": "q15"})).c("it").it_convert(
        found, found
    )
    assert found[0] == 2**15 - 1


def test_an_output_that_is_always_zero_warns(tmp_path):
    keys = pair("bernstein", "monomial", degree=14, c={"type": "q15"}, acknowledge=["conditioning"])
    (warning,) = Project(tmp_path, it=keys).warnings
    assert re.search("resolution: .* output 0.* can never be nonzero", warning)


@pytest.mark.parametrize(
    ("keys", "method"),
    [
        ({"degree": 20}, "table"),
        ({"max_degree": 20}, "formula"),
        ({"degree": 400}, "formula"),
        ({"max_degree": 20, "method": "table"}, "table"),
    ],
)
def test_the_choice_of_method(tmp_path, keys, method):
    assert f"Method: {method}" in Project(
        tmp_path, it=pair("legendre", "chebyshev_t", **keys)
    ).header("it")


def test_a_modest_table_for_every_degree_is_preferred_to_nested_sums(tmp_path):
    source = {"family": "chebyshev_t", "domain": [2, 5]}
    keys = pair(source, "legendre", max_degree=8, acknowledge=["conditioning"])
    project = Project(tmp_path, chosen=keys, asked=keys | {"method": "formula"})
    assert "Method: table" in project.header("chosen")
    assert "Rows and columns come by recurrence" in project.header("asked")
