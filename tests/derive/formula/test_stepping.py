"""Families with only a three-term recurrence, whose code steps across both indices."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
import sympy
from support import SANITIZED, Project, basis, jacobi, pair, reference
from sympy.functions.combinatorial.numbers import stirling

from polybasis import SpecError, VerificationError
from polybasis.derive.curves import operator as curve_operator

FALLING = "falling_factorial"
FAMILIES = {
    "bessel": {"recurrence": {"initial": [1, "x + 1"], "next": "(2*k + 1)*x*p(k) + p(k - 1)"}},
    "charlier": {
        "parameters": ["a"],
        "recurrence": {"initial": [1], "next": "((k + a - x)*p(k) - k*p(k - 1))/a"},
        "norm": "factorial(n)/a**n",
    },
    "krawtchouk": {"recurrence": {"initial": [1], "next": "((6 - 2*x)*p(k) - k*p(k - 1))/(6 - k)"}},
}
CHARLIER = basis("charlier", parameters={"a": "2/3"})
HALVED = basis("chebyshev_t", domain=[2, 5], half_first=True, order="high_to_low")
CONVERSIONS = {
    "declared": pair("bessel", CHARLIER, max_degree=14),
    "to bernstein": pair("bessel", basis("bernstein", domain=[1, 3]), max_degree=12),
    "from bernstein": pair("bernstein", FALLING, max_degree=12, min_degree="any"),
    "halved and reversed": pair(HALVED, "rising_factorial", max_degree=12, c={"type": "float"}),
    "to halved": pair(FALLING, HALVED, max_degree=12),
    "fixed degree": pair(FALLING, jacobi("-1/4", "-3/4"), degree=9, min_degree=2, method="formula"),
    "orthonormal": pair(CHARLIER | {"normalization": "orthonormal"}, "monomial", max_degree=12),
    "finite": pair("monomial", "krawtchouk", max_degree=6),
    "wide": pair(FALLING, basis("legendre", domain=[0.909416, 1.122751]), max_degree=12),
}
TRIANGULAR = ("declared", "fixed degree", "orthonormal", "finite", "wide")
QUICK = ("declared", "to bernstein")


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=() if n in QUICK else pytest.mark.exhaustive) for n in CONVERSIONS],
)
def test_both_languages_keep_their_promises(tmp_path, name):
    project = Project(tmp_path, FAMILIES, it=CONVERSIONS[name] | {"method": "formula"})
    assert "Method: formula; no matrix is stored. Each column follows" in project.header("it")
    assert ("Shape: upper triangular." in project.header("it")) == (name in TRIANGULAR)
    project.verify(SANITIZED)


def test_stirling_numbers_past_the_limit_on_tables(tmp_path):
    keys = pair(
        "monomial", FALLING, max_degree=800, languages=["python"], acknowledge=["conditioning"]
    )
    module = Project(tmp_path, it=keys).python("it")
    assert module.matrix(9) == [[stirling(j, i) for j in range(10)] for i in range(10)]
    assert module.entry(800, 3, 200) == Fraction(3**200 - 3 * 2**200 + 3, 6)


@pytest.mark.exhaustive
def test_the_words_hold_up_to_the_last_degree_that_fits(tmp_path):
    fits = max(n for n in range(50) if max(stirling(n, k, kind=1) for k in range(n + 1)) < 2**128)
    keys = pair(FALLING, "monomial", c={"type": "float"})
    with pytest.raises(SpecError, match=f"the largest degree that fits is {fits};"):
        Project(tmp_path, it=keys | {"max_degree": 50})
    Project(tmp_path, it=keys | {"max_degree": fits, "method": "formula"}).verify(SANITIZED)


@pytest.mark.parametrize(
    ("keys", "method"),
    [
        ({"degree": 8}, "table"),
        ({"max_degree": 8, "c": {"arithmetic": "fast"}}, "table"),
        ({"max_degree": 100}, "table. There is no formula, because .* over 16 KiB of stack"),
    ],
)
def test_auto_keeps_a_table_where_that_is_better(tmp_path, keys, method):
    project = Project(tmp_path, it=pair(FALLING, "monomial", **keys))
    assert re.search(f"Method: {method}", project.header("it"))


def test_a_wrong_move_fails_verification(tmp_path, monkeypatch):
    right = curve_operator.stepping_of

    def wrong(curves):
        *others, last = (stepping := right(curves)).rules
        return replace(stepping, rules=(*others, replace(last, terms=last.terms[1:])))

    monkeypatch.setattr(curve_operator, "stepping_of", wrong)
    with pytest.raises(VerificationError, match="where the reference engine has"):
        Project(tmp_path, it=pair(FALLING, "legendre", max_degree=6))


def test_explain_states_the_rule(cli):
    sides = "--from", FALLING, "--to", "{family: chebyshev_t, domain: [0, b]}"
    across = json.loads(cli("explain", *sides, "--format", "json").out)["across"]
    rows = reference(FALLING, basis("chebyshev_t", domain=[0, 3]), 7)
    for i, j in product(range(7), range(1, 7)):
        point = {"i": i, "j": j, "b": 3}
        (rule,) = (r for r in across["rules"] if sympy.sympify(r["when"]).subs(point))
        entries = [rows[i + a][j + b] if i + a >= 0 else 0 for a, b in rule["offsets"]]
        terms = zip(sympy.sympify(rule["coefficients"]), entries, strict=True)
        assert sum(c.subs(point) * entry for c, entry in terms) == 0
    for style in ("text", "markdown", "latex"):
        assert "Across both indices" in cli("explain", *sides, "--format", style).out
