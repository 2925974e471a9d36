import pytest
import sympy
from sympy import Rational, binomial, factorial, gamma, rf

import polybasis
from polybasis.summation import telescope

n, k, a, b, c, z = sympy.symbols("n k a b c z")
half = Rational(1, 2)
POINTS = [
    {
        n: 17 + t,
        k: 2 + t,
        a: Rational(2, 7),
        b: Rational(5, 3),
        c: Rational(9, 11),
        z: Rational(-3, 5),
    }
    for t in range(4)
]


def is_zero(expression):
    return all(abs(sympy.N(expression.subs(point), 60, chop=True)) < 1e-25 for point in POINTS)


@pytest.mark.parametrize(
    "term",
    [
        k,
        k * factorial(k),
        z**k * k**2,
        1 / (k * (k + 1)),
        (-1) ** k * binomial(n, k),
        binomial(2 * k, k) / 4**k,
        rf(a, k) / rf(b, k),
        gamma(k + Rational(1, 3)) / gamma(k + half),
        (k**2 + k - 1) / factorial(k + 2),
        (2 * k + 1) / ((k**2 + 1) * (k**2 + 2 * k + 2)),
        sympy.sqrt(2) ** k * sympy.sin(a),
        (-1) ** k * binomial(n, k) * (2 ** (n + 1) * k - 2**n * (2 * k - 1)),
        1 / ((k + 2**n) * (2 * k + 2 ** (n + 1) + 2)),
        1 / ((k + 4**n) * (k + 2 ** (2 * n) + 1)),
        1 / ((k + factorial(n + 1)) * (k + (n + 1) * factorial(n) + 1)),
        binomial(n, k) * (k * sympy.exp(a + 1) - n * sympy.E * sympy.exp(a) / 2),
        2 ** (n + k) * k + 2**n * 2**k,
        (k + sympy.sqrt(1 - z)) * (1 - z) ** (k / 2 + a),
        (k + (-2) ** -a) * sympy.exp(k + 1),
    ],
    ids=str,
)
def test_gosper_finds_the_antidifference(term):
    g = polybasis.gosper(term, k) * term
    assert is_zero((g.subs(k, k + 1) - g) / term - 1)


# Each summand is divided by its sum: the binomial theorem, Vandermonde, Dixon and Saalschuetz.
@pytest.mark.parametrize(
    "summand",
    [
        binomial(n, k) / 2**n,
        binomial(n, k) * z**k / (1 + z) ** n,
        k * binomial(n, k) / (n * 2 ** (n - 1)),
        binomial(n, k) ** 2 / binomial(2 * n, n),
        binomial(a, k) * binomial(n, k) / binomial(n + a, n),
        rf(-n, k) * rf(a, k) * rf(c, n) / (rf(c, k) * factorial(k) * rf(c - a, n)),
        (-1) ** (k + n) * binomial(2 * n, k) ** 3 * factorial(n) ** 3 / factorial(3 * n),
        (rf(-n, k) * rf(a, k) * rf(b, k) * rf(c, n) * rf(c - a - b, n))
        / (rf(c, k) * rf(1 + a + b - c - n, k) * factorial(k) * rf(c - a, n) * rf(c - b, n)),
    ],
    ids=str,
)
def test_gosper_sums_the_difference_of_a_wz_pair(summand):
    term = summand.subs(n, n + 1) - summand
    g = polybasis.gosper(term, k) * term
    assert is_zero((g.subs(k, k + 1) - g) / term - 1)


ROOT = sympy.sqrt(2)


@pytest.mark.parametrize(
    "term",
    [
        1 / ((k + sympy.sin(a) ** 2) * (k + 2 - sympy.cos(a) ** 2)),
        1 / ((k + ROOT) * (ROOT * k + 2 + ROOT)),
        ROOT**k * (k - 1 - ROOT) / (k * (k + 1)),
        (-1) ** k * binomial(n, k) * (k**2 + 1) / ((k + sympy.I) * (k - sympy.I)),
    ],
    ids=str,
)
def test_gosper_does_not_deny_what_a_relation_among_constants_allows(term):
    with pytest.raises(polybasis.SpecError, match="an antidifference exists"):
        polybasis.gosper(term, k)


@pytest.mark.parametrize(
    "term",
    [
        binomial(n, k),
        1 / k,
        factorial(k),
        binomial(a, k) * binomial(b, n - k),
        binomial(n + 1, k) / 2**n - binomial(n, k) / 2**n,
        ROOT**k * (k - ROOT) / (k * (k + 1)),
        sympy.I**k / factorial(k),
        1 / ((k + sympy.sin(a) ** 2) * (k + sympy.cos(a) ** 2)),
        binomial(2**n, k) * sympy.Function("f")(a) ** k,
    ],
    ids=str,
)
def test_gosper_reports_that_there_is_none(term):
    assert polybasis.gosper(term, k) is None


@pytest.mark.parametrize(
    ("term", "order"),
    [
        (binomial(n, k), 1),
        (binomial(n, k) ** 2, 1),
        (binomial(n, k) ** 3, 2),
        (binomial(n, k) ** 5, 3),
        ((-1) ** k * binomial(2 * n, k) ** 3, 1),
        (binomial(n, k) / (k + 1), 1),
        (binomial(n - k, k), 2),
        (binomial(n, k) * z**k, 1),
        (rf(-n, k) * rf(a, k) / (rf(c, k) * factorial(k)), 1),
        (rf(-n, k) * rf(a, k) * rf(b, k) / (rf(c, k) * rf(1 + a + b - c - n, k) * factorial(k)), 1),
        (binomial(n, k) * gamma(n + k + Rational(1, 3)) / gamma(k + half), 2),
        (binomial(n, 2 * k) * binomial(2 * k, k) / 4**k, 1),
    ],
    ids=str,
)
def test_zeilberger_finds_the_known_order(term, order):
    found = polybasis.zeilberger(term, k, n)
    assert len(found.coefficients) == order + 1
    assert not any(coefficient.has(k) for coefficient in found.coefficients)
    g = found.certificate * term
    left = sum(
        coefficient * term.subs(n, n + t) for t, coefficient in enumerate(found.coefficients)
    )
    assert is_zero((left - g.subs(k, k + 1) + g) / term)


def test_aperys_recurrence_comes_out():
    found = polybasis.zeilberger(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, k, n).coefficients
    published = [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]
    assert [sympy.expand(p - q) for p, q in zip(found, published, strict=True)] == [0, 0, 0]


def test_max_order_bounds_the_search():
    assert polybasis.zeilberger(binomial(n, k) ** 3, k, n, max_order=1) is None


def test_symbols_keep_their_assumptions():
    p, q = sympy.symbols("n k", integer=True, positive=True)
    assert polybasis.zeilberger(binomial(p, q), q, p).certificate.free_symbols == {p, q}


@pytest.mark.parametrize(
    "term",
    [
        sympy.sin(k),
        k**k,
        factorial(k**2),
        2**k + 3**k,
        1 / (n**2 + k**2),
        n**k,
        0.5**k,
        "k",
        sympy.S.Zero,
        gamma(k / 2),
    ],
    ids=str,
)
def test_other_terms_are_refused(term):
    with pytest.raises(polybasis.SpecError, match=r"hypergeometric|SymPy|exact"):
        polybasis.zeilberger(term, k, n)


def test_a_huge_search_stops_by_counting(monkeypatch):
    with pytest.raises(polybasis.SpecError, match="limit on work"):
        polybasis.gosper(1 / (k * (k + 10**6)), k)
    monkeypatch.setattr(telescope.zeilberger, "__defaults__", (1, telescope.Effort(2000, 400)))
    with pytest.raises(polybasis.SpecError, match="limit on work"):
        polybasis.zeilberger(binomial(n, k) ** 6, k, n)
