"""Recurrences for several sums and for nested ones, on matrices from the reference engine."""

import json
from itertools import product

import pytest
import sympy
from support import MAIN_FAMILIES, SANITIZED, Project, basis, jacobi, name_of, pair, reference

import polybasis
from polybasis import SpecError, VerificationError
from polybasis.derive.formula import exact
from polybasis.derive.formula.walks import formula_of
from polybasis.derive.lines import Line
from polybasis.derive.recurrence import differential
from polybasis.derive.sums import derivation
from polybasis.library import conversion_of
from polybasis.plan.strategies import walks
from polybasis.spec.model import Window
from polybasis.summation import several

n, m, i, j, x = sympy.symbols("n m i j x")
TITLE = basis("zernike", direction="ascending", superpose="plus")
CHEBYSHEV, BERNSTEIN = basis("chebyshev_t", domain=[2, 5]), basis("bernstein", domain=[3, 7])
WIDE = jacobi("0.37", "1.91", domain=[0.909416, 1.122751])
"""Its steps have coefficients past 64 bits."""


def gegenbauer(value, **keys):
    return basis("gegenbauer", **{"lambda": value}, **keys)


def formula(source, target, **keys):
    return formula_of(derivation.derive(conversion_of(source, target, keys, symbolic=True).problem))


def assert_walks_are_right(found, source, target, degree, lowest=0):
    rows, values = reference(source, target, degree, lowest), exact.Exact(found)
    window = Window(degree, lowest)
    assert [values.line(found.row, window, p) for p in range(len(rows))] == rows
    columns = [tuple(values.line(found.column, window, p)) for p in range(len(rows))]
    assert columns == list(zip(*rows, strict=True))


def uses(cases, rows, lowest=0, **values):
    """Checks each stated recurrence at every entry, and counts where one applied."""
    count, size = 0, len(rows)
    for case, row, column in product(cases, range(size), range(size)):
        known = {"n": lowest + size - 1, "m": lowest, "i": row, "j": column, **values}
        point = {sympy.Symbol(name): sympy.S(value) for name, value in known.items()}
        lines = rows[row][column:], [r[column] for r in rows[row:]]
        for found, ahead in zip((case.along_row, case.along_column), lines, strict=True):
            entries = ahead[:: found.shift] if found and case.when.xreplace(point) else []
            if entries and len(entries) >= len(found.coefficients) and found.valid.xreplace(point):
                terms = zip(found.coefficients, entries, strict=False)
                assert sum(c.xreplace(point) * e for c, e in terms) == found.rhs.xreplace(point)
                count += len(found.coefficients) > 1
    return count


def open_lines(cases):
    return [r for c in cases if c.closed_form is None for r in (c.along_row, c.along_column)]


@pytest.mark.parametrize("sign", ["plus", pytest.param("minus", marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("back", [False, True])
def test_the_title_result_has_proved_recurrences_of_order_two(sign, back):
    sides = ("bernstein", TITLE | {"superpose": sign})[:: -1 if back else 1]
    cases = polybasis.derive(*sides, min_degree="any").cases
    assert [(len(r.coefficients), r.status) for r in open_lines(cases)] == [(3, "proved")] * 4
    assert all(
        uses(cases, reference(*sides, *window), window[1]) > 15 for window in [(8, 0), (11, 3)]
    )


def test_the_title_results_row_recurrence_is_the_expected_one():
    a, b = m + i, m + j
    odd = [
        (a - b) * (n - b) * (a + b + 1) * (a + b + 2),
        (b + 1) * (a + b + 2) * (a**2 - 3 * b**2 + 2 * b * n - 3 * b + n - 1),
        -2 * (b + 1) * (b + 2) * (a + b + 1) * (n - b - 1),
    ]
    point = {n: 9, m: 1, i: 5, j: 0}
    (case,) = (
        c
        for c in polybasis.derive("bernstein", TITLE, min_degree="any").cases
        if c.when.subs(point)
    )
    ratios = {sympy.cancel(p / q) for p, q in zip(case.along_row.coefficients, odd, strict=True)}
    assert len(ratios) == 1


def test_the_added_sum_is_the_entry_and_its_certificate_telescopes():
    case = polybasis.derive("bernstein", TITLE).cases[-1]
    (part,), k = case.along_row.sums, case.index
    point = next(p for row in (8, 9) if case.when.subs(p := {n: 12, i: row, j: 1}))
    assert part.sum.subs(point).doit() == reference("bernstein", TITLE, 12)[point[i]][1]
    term = part.sum.function
    left = sum(c * term.subs(j, j + t) for t, c in enumerate(part.coefficients))
    g = part.certificate * term
    assert (left - g.subs(k, k + 1) + g).subs(point | {k: 1}) == 0


@pytest.mark.exhaustive
def test_sums_that_cannot_be_added_have_their_recurrences_combined(monkeypatch):
    monkeypatch.setattr(several, "_one_sum", lambda a, b: None)
    monkeypatch.setattr(derivation, "_derive", derivation._derive.__wrapped__)
    cases = polybasis.derive("bernstein", TITLE).cases
    assert {(len(r.sums), r.status) for r in open_lines(cases)} == {(2, "proved")}
    assert uses(cases, reference("bernstein", TITLE, 11)) > 20
    assert_walks_are_right(formula("bernstein", TITLE), "bernstein", TITLE, 13)


NESTED = [
    (CHEBYSHEV, "chebyshev_t", 4),
    (CHEBYSHEV, "bernstein", 4),
    (BERNSTEIN, "bernstein", 2),
    (BERNSTEIN, jacobi("-1/2", "-1/2"), 4),
    (jacobi("-1/4", "-3/4", domain=[2, 3]), gegenbauer("-1/2"), 4),
    (basis("laguerre", variable="x - 4", normalization="monic"), "hermite", 3),
    (CHEBYSHEV | {"half_first": True}, basis("chebyshev_t", order="high_to_low"), 4),
    (BERNSTEIN | {"order": "high_to_low"}, basis("legendre", half_first=True), 4),
]


@pytest.mark.parametrize(("source", "target", "order"), NESTED, ids=name_of)
def test_nested_sums_get_recurrences_from_the_operators(source, target, order):
    cases = polybasis.derive(source, target).cases
    found = {(len(r.coefficients) - 1, r.status) for r in open_lines(cases) if r and r.equation}
    assert found == {(order, "proved")}
    assert uses(cases, reference(source, target, 8)) > 20
    assert_walks_are_right(formula(source, target), source, target, 11)


def test_a_window_is_a_block_of_the_whole_matrix():
    sides = jacobi("1/3", 2, variable="3*x"), "chebyshev_v"
    found = formula(*sides, min_degree="any")
    assert [walk.order for walk in found.walks] == [1, 1]
    assert_walks_are_right(found, *sides, 13, 3)


def test_parameters_and_intervals_stay_symbols():
    def sides(a, b, p, q):
        return jacobi(p, q, domain=[a, b]), basis("bernstein", domain=[0, 1])

    values = {"a": "-2/3", "b": "5", "p": "2/7", "q": "3"}
    cases = polybasis.derive(*sides(*values)).cases
    assert uses(cases, reference(*sides(*values.values()), 6), **values) > 20
    member = sympy.jacobi(3, *sympy.symbols("p q"), x)
    equation = enumerate(cases[-1].along_column.equation)
    assert sympy.expand(sum(c.subs(j, 3) * member.diff(x, order) for order, c in equation)) == 0


@pytest.mark.parametrize(
    ("source", "target"), [("bernstein", TITLE), *(sides[:2] for sides in NESTED[:4])], ids=name_of
)
def test_a_line_takes_as_many_steps_as_the_header_says(monkeypatch, source, target):
    found, counts, index_points = formula(source, target), [], exact.index_points

    def counted(loops, point):
        counts.extend(points := list(index_points(loops, point)))
        return points

    monkeypatch.setattr(exact, "index_points", counted)
    for walk, position in product(found.walks, (0, 1, 20, 39, 40)):
        counts.clear()
        exact.Exact(found).line(walk, Window(40), position)
        assert walk.order == 1
        assert len(counts) <= 16  # each is a single sum


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (CHEBYSHEV, "chebyshev_t"),
        (BERNSTEIN, "bernstein"),
        pytest.param(WIDE, "legendre", marks=pytest.mark.exhaustive),
    ],
    ids=name_of,
)
def test_generated_code_walks_by_them(tmp_path, source, target):
    project = Project(tmp_path, it=pair(source, target, max_degree=12, method="formula"))
    assert "Rows and columns come by recurrence" in project.header("it")
    project.verify(SANITIZED)


@pytest.mark.exhaustive
def test_a_recurrence_too_long_to_read_is_left_to_the_json(cli):
    sides = "--from", "bernstein", "--to", "{family: zernike, superpose: plus}"
    text = " ".join(cli("explain", *sides, "--min-degree", "any").out.split())
    assert "of order 3, and too long to read" in text


def test_a_wrong_operator_fails_verification(tmp_path, monkeypatch):
    right = differential.equation_of
    monkeypatch.setattr(differential, "equation_of", lambda *a: [right(*a)[0] * 2, *right(*a)[1:]])
    monkeypatch.setattr(derivation, "_derive", derivation._derive.__wrapped__)
    with pytest.raises(VerificationError, match="where the reference engine has"):
        Project(tmp_path, it=pair(CHEBYSHEV, "legendre", max_degree=9, method="formula"))


def test_what_cannot_use_them_keeps_the_code_that_it_had(tmp_path):
    fast = {"arithmetic": "fast", "tolerance": 1e-15}
    project = Project(tmp_path, it=pair(CHEBYSHEV, "legendre", max_degree=40, c=fast))
    assert "Method: table" in project.header("it")


@pytest.mark.exhaustive
def test_a_step_past_64_bits_leaves_the_sums(tmp_path, monkeypatch):
    monkeypatch.setattr(walks, "with_split_coefficients", lambda formula: formula)
    project = Project(tmp_path, it=pair(WIDE, "legendre", max_degree=12, method="formula"))
    assert "entry by entry, in O(size^3) steps" in project.header("it")


@pytest.mark.exhaustive
def test_fast_is_refused_where_the_rule_is_unstable(tmp_path):
    keys = {"method": "formula", "c": {"arithmetic": "fast"}}
    source = basis("legendre", domain=[-0.25, 1.125])
    with pytest.raises(SpecError, match="no `fast` scheme"):
        Project(tmp_path, it=pair(source, "bernstein", max_degree=32, **keys))
    project = Project(tmp_path, it=pair("bernstein", TITLE, max_degree=16, **keys))
    assert "Rows and columns come by recurrence" in project.header("it")
    project.verify()


BESSEL = {
    "recurrence": {"initial": [1, "x + 1"], "next": "(2*k + 1)*x*p(k) + p(k - 1)"},
    "to_monomials": "factorial(2*n - k)/(factorial(k)*factorial(n - k)*2**(n - k))",
    "equation": ["x**2", "2*x + 2", "-n*(n + 1)"],  # DLMF 18.34.7
}


def test_a_declared_family_may_give_its_equation(tmp_path, cli):
    conversions = {
        "it": pair("bessel", CHEBYSHEV, max_degree=12, method="formula"),
        "back": pair(CHEBYSHEV, "bessel", degree=8),
    }
    project = Project(tmp_path, {"bessel": BESSEL}, **conversions)
    assert "Rows and columns come by recurrence" in project.header("it")
    project.verify()
    (case,) = json.loads(cli("explain", "back", "--spec", project.spec, "--format", "json").out)[
        "cases"
    ]
    row, point = project.python("back").row(1), {i: 1, j: 2}
    terms = zip(sympy.sympify(case["along_row"]["coefficients"]), row[2:], strict=False)
    assert (case["sum"], sum(c.subs(point) * entry for c, entry in terms)) == (None, 0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"equation": ["x**2", "2*x + 2", "-2*n"]}, r"equation: .* at n = 2 it is off by"),
        ({"equation": ["x**2", "-n"]}, "list what multiplies p'', p' and p"),
        ({"equation": ["n*x**2", "2*x", "-n"]}, "unknown name 'n'"),
        ({"derivative": [1, 2, 3]}, "needs `indices: 2`"),
    ],
)
def test_a_wrong_equation_is_refused(tmp_path, keys, message):
    with pytest.raises(SpecError, match=message):
        Project(tmp_path, {"bessel": BESSEL | keys}, it=pair("bessel", "monomial", degree=3))


def test_a_wrong_derivative_is_refused(tmp_path):
    scaled = {
        "indices": 2,
        "polynomial": "x**m*(1 - x)**(n - m)",
        "derivative": ["m", "2*m - n", "n - m"],
    }
    with pytest.raises(SpecError, match=r"derivative: .* at n = 1, m = 0 it is off by"):
        Project(tmp_path, {"scaled": scaled}, it=pair("scaled", "monomial", degree=3))


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (gegenbauer("-1/2"), "chebyshev_t"),
        ("legendre", gegenbauer("-3/2")),
        (basis("laguerre", alpha=-2), basis("laguerre", alpha=1)),
        (basis("laguerre", alpha=-3), basis("laguerre", alpha=-1)),
        ("legendre", jacobi(6, 2)),
        (jacobi(40, 40), "legendre"),
    ],
    ids=name_of,
)
def test_closed_forms_at_special_parameters(source, target):
    cases, rows = polybasis.derive(source, target).cases, reference(source, target, 10)
    for row, column in product(range(11), repeat=2):
        point = {n: sympy.S(10), i: sympy.S(row), j: sympy.S(column)}
        found = sum(c.closed_form.xreplace(point) for c in cases if c.when.xreplace(point))
        assert found == rows[row][column]


@pytest.mark.parametrize(
    "sides", [(jacobi(1, 2), "hermite"), (BERNSTEIN, "bernstein")], ids=name_of
)
def test_doit_evaluates_a_nested_sum(sides):
    (case,), rows = polybasis.derive(*sides).cases, reference(*sides, 4)
    for entry in (case.sum, sympy.sympify(str(case.sum))):
        for row, column in ((0, 4), (1, 3), (2, 2)):
            assert entry.subs({n: 4, i: row, j: column}).doit() == rows[row][column]


def is_served(source, target):
    """Whether every case is closed or has proved recurrences both ways, and code walks by them."""
    found = formula(source, target)
    cases, spanning = found.derivation.cases, found.derivation.spanning
    for case, line in product((case for case in cases if case.closed is None), Line):
        own = spanning(line) or [case.recurrence(line)]
        if not (own[0] and own[0].proved):
            return False
        assert own[0].order <= 4 or "zernike" in (name_of(source) + name_of(target))
    assert_walks_are_right(found, source, target, 9)
    return all(walk.order == 1 for walk in found.walks)


@pytest.mark.exhaustive
@pytest.mark.parametrize("moved", [False, True], ids=["own intervals", "unrelated intervals"])
def test_the_pairs_with_proved_recurrences_both_ways(moved):
    """The manual gives these counts."""
    left = []
    for source, target in product(MAIN_FAMILIES, repeat=2):
        keys = source if isinstance(source, dict) else basis(source)
        if not is_served(keys | {"variable": "(x - 11)/3"} if moved else source, target):
            left.append((source, target))
    assert all("zernike" in sides for sides in left)
    assert 324 - len(left) == (291 if moved else 318)
