"""Every claim in `explain --format json`, checked on matrices from the reference engine."""

import json
import math
import random
from fractions import Fraction
from itertools import product

import pytest
import sympy
from support import MAIN_FAMILIES, basis, jacobi, name_of, reference

import polybasis

n, i, j = sympy.symbols("n i j")
VALUES = {
    "a": Fraction(2, 7),
    "b": Fraction(5, 3),
    "c": Fraction(9, 11),
    "d": Fraction(1, 13),
    "lamda": Fraction(3, 5),
}


def explained(cli, source, target, *options):
    outcome = cli(
        "explain",
        "--from",
        json.dumps(source),
        "--to",
        json.dumps(target),
        "--format",
        "json",
        *options,
    )
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def with_numbers(basis):
    if not isinstance(basis, dict):
        return basis
    return {
        key: str(VALUES.get("lamda" if v == "lambda" else v, v)) if isinstance(v, str) else v
        for key, v in basis.items()
    }


def at(expression, point):
    """The value, with sums taken term by term."""
    if isinstance(expression, sympy.Sum):
        *inner, (index, low, high) = expression.limits
        body = sympy.Sum(expression.function, *inner) if inner else expression.function
        return sum(
            at(body, point | {index: sympy.Integer(k)}) for k in range(low, at(high, point) + 1)
        )
    if expression.has(sympy.Sum):
        return expression.func(*(at(part, point) for part in expression.args))
    return expression.xreplace(point)


class Claims:
    def __init__(self, data, exact=True):
        self.symbols = {name: sympy.Symbol(name) for name in data["symbols"]}
        self.cases = [self.read(case) for case in data["cases"]]
        self.exact, self.recurrences = exact, 0

    def read(self, value, key=""):
        if isinstance(value, dict):
            return {k: self.read(v, k) for k, v in value.items()}
        if isinstance(value, list):
            return [self.read(item) for item in value]
        if not isinstance(value, str) or key == "status":
            return value
        expression = sympy.sympify(sympy.sympify(value, locals=self.symbols))
        assert expression.free_symbols <= set(self.symbols.values())
        return expression

    def equal(self, found, right):
        difference = found - sympy.sympify(right)
        assert difference == 0 if self.exact else abs(sympy.N(difference, 40, chop=True)) < 1e-20

    def check(self, rows, degree, lowest):
        for row, column in product(range(len(rows)), repeat=2):
            values = VALUES | {"n": degree, "m": lowest, "i": row, "j": column}
            point = {sympy.Symbol(name): sympy.Rational(value) for name, value in values.items()}
            holding = [case for case in self.cases if at(case["when"], point)]
            assert len(holding) <= 1
            if not holding:
                assert rows[row][column] == 0
                continue
            self.check_entry(holding[0], point, rows[row][column])
            lines = {
                "along_row": (j, rows[row][column:]),
                "along_column": (i, [r[column] for r in rows[row:]]),
            }
            for key, (moving, ahead) in lines.items():
                if holding[0][key]:
                    self.check_recurrence(holding[0], holding[0][key], point, moving, ahead)

    def check_entry(self, case, point, right):
        self.equal(at(case["sum"], point), right)
        if case["closed_form"] is not None:
            self.equal(at(case["closed_form"], point), right)
        if series := case["hypergeometric"]:
            upper, lower = ([at(p, point) for p in series[key]] for key in ("upper", "lower"))
            terms = (
                math.prod(sympy.rf(p, k) for p in upper)
                / math.prod(sympy.rf(p, k) for p in [*lower, 1])
                * at(series["argument"], point) ** k
                for k in range(at(series["last"], point) + 1)
            )
            self.equal(at(series["prefactor"], point) * sum(terms), right)

    def check_recurrence(self, case, found, point, moving, ahead):
        coefficients, entries = found["coefficients"], ahead[:: found["shift"]]
        if len(entries) < len(coefficients) or not at(found["valid"], point):
            return
        self.recurrences += 1
        left = sum(
            at(c, point) * sympy.Rational(e) for c, e in zip(coefficients, entries, strict=False)
        )
        self.equal(left, at(found["rhs"], point))
        if found["certificate"] is None or point[n] % 2:
            return
        k, summand = case["index"], case["sum"].function
        g = found["certificate"] * summand
        inside = point | {k: sympy.Integer(0)}
        shifted = (
            at(summand, inside | {moving: point[moving] + t * found["shift"]})
            for t in range(len(coefficients))
        )
        difference = sum(at(c, point) * f for c, f in zip(coefficients, shifted, strict=True))
        difference -= at(g, point | {k: sympy.Integer(1)}) - at(g, inside)
        if difference.is_finite:  # the certificate has poles at the ends of the range
            self.equal(difference, 0)


BROAD = [
    ("shifted_legendre", "bernstein", "0", 1),
    ("bernstein", "shifted_chebyshev_t", "0", 1),
    ("legendre", "chebyshev_t", "0", 1),
    ("chebyshev_t", "legendre", "any", 2),
    ("zernike", "chebyshev_t", "any", 2),
    ("shifted_legendre", "bernstein", "any", 1),
    (basis("chebyshev_t", direction="ascending"), "chebyshev_t", "any", 2),
    (basis("laguerre", truncations_of=9), "bernstein", "1", 1),
    ("bernstein", basis("zernike", direction="ascending", superpose="plus"), "any", 1),
    ("hermite", "laguerre", "0", 1),
    ("legendre", "bernstein", "0", 1),
    (basis("chebyshev_u", half_first=True), basis("legendre", half_first=True), "0", 1),
    (
        basis("legendre", normalization="orthonormal"),
        basis("chebyshev_t", normalization="orthonormal"),
        "0",
        1,
    ),
    (jacobi("a", "b", domain=[0, 1]), "bernstein", "0", 1),
    (jacobi("a", "b"), jacobi("c", "d"), "0", 1),
    (basis("gegenbauer", **{"lambda": "lambda"}), basis("gegenbauer", **{"lambda": "a"}), "0", 1),
]
MORE = [
    (a, b, "0", 1) for a, b in random.Random(4).sample(list(product(MAIN_FAMILIES, repeat=2)), 60)
]


@pytest.mark.parametrize(
    ("source", "target", "lowest", "step"),
    [*BROAD, *(pytest.param(*case, marks=pytest.mark.exhaustive) for case in MORE)],
    ids=name_of,
)
def test_every_claim_holds(cli, source, target, lowest, step):
    data = explained(cli, source, target, "--min-degree", lowest, "--step", step)
    claims = Claims(data, exact="orthonormal" not in str(source))
    windows = (
        [(4, 0), (7, 1), (8, 2), (3, 3)]
        if lowest == "any"
        else [(d, int(lowest)) for d in (1, 5, 6)]
    )
    for degree, m in windows:
        claims.check(
            reference(with_numbers(source), with_numbers(target), degree, m, step), degree, m
        )
    single = [
        case
        for case in claims.cases
        if isinstance(case["sum"], sympy.Sum) and len(case["sum"].limits) == 1
    ]
    assert all(case["hypergeometric"] for case in single)
    if (source, target, lowest, step) in BROAD:
        assert all(case["along_row"] and case["along_column"] for case in single)
        assert claims.recurrences or not single


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("zernike", "shifted_legendre"),
        ("legendre", "shifted_chebyshev_t"),
        pytest.param("zernike", "laguerre", marks=pytest.mark.exhaustive),
    ],
)
def test_sums_that_end_at_a_floor_have_proved_recurrences(cli, source, target):
    claims = Claims(explained(cli, source, target))
    claims.check(reference(source, target, 15), 15, 0)
    found = [case[key] for case in claims.cases for key in ("along_row", "along_column")]
    assert {recurrence["status"] for recurrence in found} == {"proved"}


@pytest.mark.parametrize(
    "pair", [("shifted_legendre", "zernike"), ("zernike", "shifted_chebyshev_v")]
)
def test_certificates_too_long_to_merge_still_prove_recurrences(pair):
    cases = polybasis.derive(*pair, min_degree="any").cases
    rows, found = reference(*pair, 17, 2), 0
    for case, row, column in product(cases, range(16), range(16)):
        point = dict(
            zip(sympy.symbols("n m i j"), sympy.sympify([17, 2, row, column]), strict=True)
        )
        lines = (
            (case.along_row, rows[row][column:]),
            (case.along_column, [r[column] for r in rows[row:]]),
        )
        for known, ahead in lines if at(case.when, point) else ():
            entries = ahead[:: known.shift]
            if len(entries) >= len(known.coefficients) and at(known.valid, point):
                terms = zip(known.coefficients, entries, strict=False)
                assert (known.status, sum(at(c, point) * e for c, e in terms)) == ("proved", 0)
                found += 1
    assert found > 50


SAME_INTERVAL = [
    "bernstein",
    "shifted_legendre",
    *(f"shifted_chebyshev_{kind}" for kind in "tuvw"),
    jacobi("1/3", 2, domain=[0, 1]),
    basis("gegenbauer", domain=[0, 1], **{"lambda": "2/3"}),
]


@pytest.mark.parametrize("source", SAME_INTERVAL, ids=name_of)
def test_same_interval_pairs_have_proved_recurrences_both_ways(source):
    for target in SAME_INTERVAL:
        for case in polybasis.derive(source, target).cases:
            assert (case.along_row.status, case.along_column.status) == ("proved", "proved"), target


def proportional(found, published):
    return len({sympy.cancel(a / b) for a, b in zip(found, published, strict=True)}) == 1


def test_the_papers_series_and_corrected_recurrences_come_out():
    (case,) = polybasis.derive("shifted_legendre", "bernstein").cases
    series = case.hypergeometric
    assert case.when is sympy.true
    assert (series.prefactor, set(series.upper), set(series.lower)) == (
        (-1) ** j,
        {-j, j + 1, -i},
        {1, -n},
    )
    assert (series.argument, set(series.last.args)) == (1, {i, j})
    row = [(j + 1) * (j + n + 2), -(2 * j + 3) * (2 * i - n), -(j + 2) * (j + 1 - n)]
    column = [
        (i + 1) * (n - i),
        2 * i**2 + 4 * i + 2 + j**2 + j - 3 * n - 2 * i * n,
        (i + 2) * (n - i - 1),
    ]
    assert proportional(case.along_row.coefficients, row)
    assert proportional(case.along_column.coefficients, column)


def test_jacobi_to_jacobi_with_four_symbols_is_a_3f2():
    (case,) = polybasis.derive(jacobi("a", "b"), jacobi("c", "d")).cases
    assert (len(case.hypergeometric.upper), len(case.hypergeometric.lower), case.closed_form) == (
        3,
        2,
        None,
    )


@pytest.mark.parametrize(
    ("source", "target", "keys"),
    [
        ("legendre", "chebyshev_t", {}),
        ("chebyshev_t", "legendre", {}),
        (basis("gegenbauer", **{"lambda": "a"}), basis("gegenbauer", **{"lambda": "b"}), {}),
        (basis("laguerre", alpha="a"), basis("laguerre", alpha="b"), {}),
        ("hermite", "hermite_e", {}),
        (jacobi("a", "b"), jacobi("c", "b"), {}),
        (jacobi("a", "b"), jacobi("a", "d"), {}),
        (basis("chebyshev_t", direction="ascending"), "chebyshev_t", {"step": 2}),
    ],
    ids=name_of,
)
def test_closed_forms_are_found(cli, source, target, keys):
    claims = Claims(explained(cli, source, target, "--step", keys.get("step", 1)))
    assert all(
        case["closed_form"] is not None and not case["closed_form"].has(sympy.Sum)
        for case in claims.cases
    )
    claims.check(reference(with_numbers(source), with_numbers(target), 6, **keys), 6, 0)


def test_without_a_formula_everything_is_null(cli):
    (case,) = explained(cli, "falling_factorial", "monomial")["cases"]
    assert case.pop("when") == "True"
    assert set(case.values()) == {None}


C, sign = sympy.binomial(n, i), (-1) ** (n + i)
APPENDIX = {
    ("--column", "0"): 1,
    ("--column", "1"): 2 * i / n - 1,
    ("--column", "2"): (n**2 - (6 * i + 1) * n + 6 * i**2) / (n * (n - 1)),
    ("--column", "3"): (2 * i - n) * (n**2 - (10 * i + 3) * n + 10 * i**2 + 2) / sympy.ff(n, 3),
    ("--column", "4"): (
        n**4
        - (20 * i + 6) * n**3
        + (90 * i**2 + 30 * i + 11) * n**2
        - (140 * i**3 + 30 * i**2 + 50 * i + 6) * n
        + 70 * i**4
        + 50 * i**2
    )
    / sympy.ff(n, 4),
    ("--column", "n"): sign * C,
    ("--column", "n-1"): sign * C * (2 * i - n) / n,
    ("--column", "n-2"): sign
    * C
    * (n**3 - (4 * i + 1) * n**2 + 2 * i * (2 * i + 1) * n - 2 * i**2)
    / (n**2 * (n - 1)),
    ("--column", "n-3"): -sign
    * C
    * (n - 2 * i)
    * (n**3 - (4 * i + 3) * n**2 + (2 * i + 1) * (2 * i + 2) * n - 6 * i**2)
    / (n * sympy.ff(n, 3)),
    ("--row", "0"): (-1) ** j,
    ("--row", "1"): (-1) ** j * (1 - j * (j + 1) / n),
    ("--row", "2"): (-1) ** j * (1 - 2 * j * (j + 1) / n + sympy.rf(j - 1, 4) / (2 * n * (n - 1))),
    ("--row", "3"): (-1) ** j
    * (
        1
        - 3 * j * (j + 1) / n
        + 3 * sympy.rf(j - 1, 4) / (2 * n * (n - 1))
        - sympy.rf(j - 2, 6) / (6 * sympy.ff(n, 3))
    ),
}


@pytest.mark.parametrize("line", APPENDIX, ids=" ".join)
def test_the_lines_of_the_papers_appendix(cli, line):
    formula = sympy.sympify(explained(cli, "shifted_legendre", "bernstein", *line)["formula"])
    for degree, position in product((9, 10, 11, 12, 13, 14, 15), range(10)):
        point = {n: sympy.Integer(degree), i: sympy.Integer(position), j: sympy.Integer(position)}
        assert formula.xreplace(point) == sympy.sympify(APPENDIX[line]).xreplace(point)


@pytest.mark.parametrize(
    ("source", "target", "option", "position"),
    [
        ("shifted_chebyshev_u", "bernstein", "--column", "n"),
        ("shifted_legendre", "bernstein", "--row", "n-2"),
        ("bernstein", "shifted_chebyshev_t", "--column", "1"),
        ("legendre", "chebyshev_t", "--row", "0"),
        ("legendre", "chebyshev_t", "--column", "n-1"),
    ],
)
def test_a_line_holds_wherever_it_is_said_to(cli, source, target, option, position):
    line = {
        key: sympy.sympify(sympy.sympify(text))
        for key, text in explained(cli, source, target, option, position).items()
    }
    degrees = [degree for degree in range(8) if line["valid"].subs(n, degree)]
    assert degrees[-5:] == [3, 4, 5, 6, 7]
    for degree in degrees:
        rows, index = reference(source, target, degree), sympy.sympify(position).subs(n, degree)
        right = rows[index] if option == "--row" else [row[index] for row in rows]
        assert [line["formula"].subs({n: degree, i: p, j: p}) for p in range(degree + 1)] == right


def test_columns_are_lagrange_interpolants_and_rows_mirror(cli):
    rows = reference("shifted_legendre", "bernstein", 9)
    for column in range(5):
        formula = sympy.sympify(
            explained(cli, "shifted_legendre", "bernstein", "--column", column)["formula"]
        )
        interpolant = sympy.interpolate(
            [(p, sympy.Rational(rows[p][column])) for p in range(10)], i
        )
        assert sympy.expand(formula.subs(n, 9) - interpolant) == 0
    assert all(rows[9 - p][q] == (-1) ** q * rows[p][q] for p, q in product(range(10), repeat=2))
    assert (
        "M[n - i][j] = (-1)^j M[i][j]"
        in cli("explain", "--from", "shifted_legendre", "--to", "bernstein").out
    )
