from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpq
from support import SANITIZED, Project, name_of, pair, reference, solved

from polybasis import SpecError, VerificationError, catalog
from polybasis.derive.sums import derivation
from polybasis.reference.declared import check_family
from polybasis.spec.expression import parse
from polybasis.spec.load import load_spec
from polybasis.spec.model import Window

x, third = sympy.Symbol("x"), sympy.Rational(1, 3)
PARAMETERS = {
    0: [()],
    1: [("2/3",), ("3",), ("-1/4",)],
    2: [("1/3", "2"), ("-1/2", "-1/2"), ("1/2", "-1/2"), ("0", "0"), ("-1/4", "-3/4")],
}


@pytest.mark.parametrize("family", catalog.builtin().families.values(), ids=lambda f: f.name)
def test_every_function_agrees_with_its_family(family):
    for values in PARAMETERS[len(family.parameters)]:
        assert (
            check_family(family, tuple(map(fmpq, values)), with_norm=True)
            >= 66 * len(family.expansions) // 2
        )


def half_angle(n, a, b):
    """DLMF 18.7.5 and 18.7.6 give V and W as multiples of these, with value 1 or 2n + 1 at 1."""
    p = sympy.jacobi_poly(n, sympy.Rational(a, 2), sympy.Rational(b, 2), x)
    return p / p.subs(x, 1) * (1 if a < 0 else 2 * n + 1)


STANDARD = [
    ("legendre", lambda n: sympy.legendre(n, x)),
    ("shifted_legendre", lambda n: sympy.legendre(n, 2 * x - 1)),
    ("chebyshev_t", lambda n: sympy.chebyshevt(n, x)),
    ("chebyshev_u", lambda n: sympy.chebyshevu(n, x)),
    ("chebyshev_v", lambda n: half_angle(n, -1, 1)),
    ("chebyshev_w", lambda n: half_angle(n, 1, -1)),
    ("shifted_chebyshev_t", lambda n: sympy.chebyshevt(n, 2 * x - 1)),
    ("shifted_chebyshev_u", lambda n: sympy.chebyshevu(n, 2 * x - 1)),
    ("shifted_chebyshev_v", lambda n: half_angle(n, -1, 1).subs(x, 2 * x - 1)),
    ("shifted_chebyshev_w", lambda n: half_angle(n, 1, -1).subs(x, 2 * x - 1)),
    ("hermite", lambda n: sympy.hermite(n, x)),
    ("hermite_e", lambda n: sympy.hermite_prob(n, x)),
    ("falling_factorial", lambda n: sympy.ff(x, n)),
    ("rising_factorial", lambda n: sympy.rf(x, n)),
    ({"family": "laguerre", "alpha": "1/3"}, lambda n: sympy.assoc_laguerre(n, third, x)),
    ({"family": "gegenbauer", "lambda": "1/3"}, lambda n: sympy.gegenbauer(n, third, x)),
    ({"family": "jacobi", "alpha": "1/3", "beta": 2}, lambda n: sympy.jacobi(n, third, 2, x)),
]


@pytest.mark.parametrize(("basis", "member"), STANDARD, ids=[name_of(b) for b, _ in STANDARD])
def test_definitions_have_the_standard_normalisation(basis, member):
    columns = zip(*reference(basis, "monomial", 6), strict=True)
    for n, column in enumerate(columns):
        assert (
            sympy.expand(sum(sympy.Rational(c) * x**k for k, c in enumerate(column)) - member(n))
            == 0
        )


@pytest.mark.parametrize(
    ("basis", "weight", "ends"),
    [
        ({"family": "legendre"}, lambda t: 1, [-1, 1]),
        ({"family": "chebyshev_t"}, lambda t: (1 - t * t) ** -0.5, [-1, 1]),
        ({"family": "chebyshev_v"}, lambda t: ((1 + t) / (1 - t)) ** 0.5, [-1, 1]),
        ({"family": "shifted_chebyshev_u"}, lambda t: (t - t * t) ** 0.5, [0, 1]),
        (
            {"family": "jacobi", "alpha": 0.5, "beta": 2},
            lambda t: (1 - t) ** 0.5 * (1 + t) ** 2,
            [-1, 1],
        ),
        ({"family": "gegenbauer", "lambda": 2}, lambda t: (1 - t * t) ** 1.5, [-1, 1]),
        ({"family": "laguerre", "alpha": 0.5}, lambda t: t**0.5 * mpmath.exp(-t), [0, mpmath.inf]),
        ({"family": "hermite"}, lambda t: mpmath.exp(-t * t), [-mpmath.inf, mpmath.inf]),
        ({"family": "hermite_e"}, lambda t: mpmath.exp(-t * t / 2), [-mpmath.inf, mpmath.inf]),
        ({"family": "zernike"}, lambda t: t, [0, 1]),
    ],
    ids=lambda value: name_of(value) if isinstance(value, dict) else "",
)
def test_orthonormal_members_have_norm_one(basis, weight, ends):
    for column in zip(
        *reference(basis | {"normalization": "orthonormal"}, "monomial", 3), strict=True
    ):
        member = [float(c) for c in column[::-1]]
        norm = mpmath.quad(
            lambda t, member=member: weight(t) * mpmath.polyval(member, t) ** 2, ends
        )
        assert norm == pytest.approx(1, abs=1e-7)


def pair_for(rule):
    """Two bases that only this rule composes, with a sum of more than one term."""
    step = rule.step
    source = {"family": "zernike" if step == 2 else "bernstein", "direction": rule.source}
    target = {
        "family": "zernike" if step == 2 else "bernstein",
        "direction": rule.target,
        "variable": "x/2",
    }
    return pair(source, target, max_degree=12, min_degree="any", step=step, method="formula")


@pytest.mark.parametrize("rule", catalog.rules(), ids=lambda rule: rule.name)
def test_each_rule_on_every_window_in_both_languages(tmp_path, rule):
    project = Project(tmp_path, it=pair_for(rule))
    assert f"**Rule:** {rule.name}, through" in project.text("docs/it.md")
    project.verify(SANITIZED)


@pytest.mark.parametrize("rule", catalog.rules(), ids=lambda rule: rule.name)
def test_an_altered_rule_fails_verification(tmp_path, monkeypatch, rule):
    short = tuple(parse(f"{last.text} - 1", None) for last in rule.last)
    altered = [replace(r, last=short) if r == rule else r for r in catalog.rules()]
    monkeypatch.setattr(catalog, "rules", lambda: altered)
    monkeypatch.setattr(derivation, "_derive", derivation._derive.__wrapped__)
    with pytest.raises(VerificationError, match="where the reference engine has"):
        Project(tmp_path, it=pair_for(rule) | {"languages": ["python"]})
    assert not (tmp_path / "generated").exists()


BESSEL = {
    "recurrence": {"initial": [1, "x + 1"], "next": "(2*k + 1)*x*p(k) + p(k - 1)"},
    "to_monomials": "factorial(2*n - k)/(factorial(k)*factorial(n - k)*2**(n - k))",
}


def test_a_declared_family_gets_formulas_where_it_has_functions(tmp_path):
    project = Project(
        tmp_path,
        {"bessel": BESSEL},
        there=pair("bessel", "laguerre", max_degree=14, method="formula"),
        powers=pair("bessel", "monomial", max_degree=4),
        back=pair("monomial", "bessel", max_degree=14, method="formula"),
    )
    assert project.python("powers").column(4, 4) == [1, 10, 45, 105, 105]  # DLMF 18.34
    assert "Method: formula" in project.header("there")
    assert "Each column follows from those before it" in project.header("back")
    project.verify()


def test_a_declared_family_takes_parameters_and_shadows_a_built_in_one(tmp_path):
    shifted = {
        "parameters": ["a"],
        "recurrence": {"initial": [1], "next": "(x + a)*p(k)"},
        "to_monomials": "binomial(n, k)*a**k",
        "from_monomials": "binomial(n, k)*(-a)**k",
    }
    source = {"family": "hermite", "parameters": {"a": "2/3"}}
    project = Project(
        tmp_path, {"hermite": shifted}, it=pair(source, "monomial", max_degree=5, method="formula")
    )
    assert project.python("it").column(2, 2) == [Fraction(4, 9), Fraction(4, 3), 1]
    problem = load_spec(project.spec, catalog.builtin()).conversions[0].problem
    assert project.python("it").matrix(5) == solved(problem, Window(5))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"to_monomials": "binomial(n, k)"},
            r"to_monomials: .* at n = 2, k = 0 it gives 1, but the polynomials have 3",
        ),
        (
            {"from_monomials": "delta(k, 0)"},
            r"from_monomials: .* at n = 1, k = 1 it gives 0, but the polynomials have -1",
        ),
        ({"to_monomials": "3*(10**40)**10"}, r"it gives about 3\.0e\+400, but"),
        ({"to_monomials": "3/(10**40)**10"}, r"it gives about 3\.0e-400, but"),
        ({"parity": True}, "has even and odd powers"),
    ],
)
def test_a_wrong_function_is_refused_with_the_first_counterexample(tmp_path, keys, message):
    with pytest.raises(SpecError, match=message):
        Project(tmp_path, {"bessel": BESSEL | keys}, it=pair("bessel", "monomial", degree=3))


def test_a_function_is_checked_as_far_as_the_conversion_goes(tmp_path):
    late = BESSEL | {"to_monomials": BESSEL["to_monomials"] + "*(1 + delta(n, 29))"}
    with pytest.raises(SpecError, match="at n = 29, k = 0"):
        Project(tmp_path, {"bessel": late}, it=pair("bessel", "monomial", max_degree=40))


def test_a_finite_family_converts_up_to_its_last_member(tmp_path):
    # Krawtchouk's polynomials with p = 1/2 and N = 3, whose recurrence ends in a division by zero.
    recurrence = {"initial": [1], "next": "((3 - 2*x)*p(k) - k*p(k - 1))/(3 - k)"}
    families = {"krawtchouk": {"recurrence": recurrence}}
    values = {"family": "lagrange", "nodes": [0, 1, 2, 3]}
    project = Project(tmp_path, families, it=pair("krawtchouk", values))
    assert project.python("it").column(3) == [1, -1, 1, -1]
