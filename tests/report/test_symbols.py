"""`explain` keeps an argument as a symbol, and what it prints holds at any value."""

import json
from fractions import Fraction
from itertools import product

import pytest
import sympy
from support import basis, jacobi, reference

N = 3
VALUES = {"a": Fraction(-2, 3), "k": Fraction(7, 5)}
PAIRS = [
    lambda a, k: ("monomial", basis("bernstein", domain=[0, k])),
    lambda a, k: (basis("chebyshev_t", domain=[a, k]), "monomial"),
    lambda a, k: ("bernstein", basis("bernstein", domain=[a, k])),
    lambda a, k: (basis("hermite", variable=f"(x - {a})/{k}"), basis("laguerre", alpha=k)),
    lambda a, k: (jacobi(k, 0, domain=[a, 1]), "legendre"),
]


@pytest.mark.parametrize("sides", PAIRS)
def test_the_formulas_hold_at_values_of_the_symbols(cli, sides):
    source, target = map(json.dumps, sides("a", "k"))
    found = json.loads(cli("explain", "--from", source, "--to", target, "--format", "json").out)
    assert "k" in found["symbols"]
    names = {name: sympy.Symbol(name) for name in found["symbols"]}
    at = {sympy.Symbol(name): value for name, value in (VALUES | {"n": N, "m": 0}).items()}
    cases = [
        [sympy.S(sympy.sympify(c[key], names)).subs(at) for key in ("when", "sum")]
        for c in found["cases"]
    ]
    expected = reference(*sides(*(f"({value})" for value in VALUES.values())), N)
    for i, j in product(range(N + 1), repeat=2):
        here = {names["i"]: i, names["j"]: j}
        held = (summed(formula.subs(here)) for when, formula in cases if when.subs(here))
        assert sum(held) == expected[i][j]


def summed(value):
    """Term by term, from the outermost sum inwards."""
    if isinstance(value, sympy.Sum):
        *inner, (index, low, high) = value.limits
        body = sympy.Sum(value.function, *inner) if inner else value.function
        return sum(summed(body.subs(index, t)) for t in range(low, high + 1))
    return value.func(*map(summed, value.args)) if value.has(sympy.Sum) else value


@pytest.mark.parametrize(
    ("source", "target", "words"),
    [
        ("monomial", "{family: bernstein, domain: [0, T]}", ["on [0, T]", "b[n, k](x/T)"]),
        ("{family: legendre, domain: [v, w]}", "monomial", ["on [v, w]", "(2*x - v - w)/("]),
        ("{family: hermite_spline, degree: 3, domain: [1, T]}", "monomial", ["at x = T"]),
        ("{family: legendre, degree: 3}", "{family: bernstein, domain: [0, T]}", ["on [0, T]"]),
        (
            "{family: zernike_2d, indexing: noll, terms: 3, radius: R, center: [c,0], rotation: t}",
            "{family: monomial_2d, degree: 1, radius: 2*R}",
            ["radius R at (c, 0), turned by t degrees", "x/(2*R)"],
        ),
    ],
)
def test_the_prose_names_the_arguments(cli, source, target, words):
    text = " ".join(cli("explain", "--from", source, "--to", target).out.split())
    assert [word for word in words if word not in text] == []
