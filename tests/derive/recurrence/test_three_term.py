"""Multiplication by x, against the reference engine's polynomials."""

from dataclasses import replace

import pytest
import sympy
from flint import fmpq, fmpq_poly
from support import basis, jacobi, name_of

from polybasis import catalog
from polybasis.derive.recurrence.three_term import three_term
from polybasis.errors import NoFormulaError
from polybasis.library import conversion_of
from polybasis.reference.members import Members
from polybasis.spec.document import Place
from polybasis.spec.model import Window
from polybasis.spec.readers.family import read_families
from polybasis.spec.schema import FamilyKeys

DECLARED = {
    "taylor": {"polynomial": "(x - 2)**n/factorial(n)"},
    "late": {"recurrence": {"initial": ["3", "x", "x**2 - 5"], "next": "(x - k)*p(k) + p(k - 1)"}},
    "four": {"recurrence": {"initial": ["1"], "next": "x*p(k) + p(k - 2)"}},
    "signs": {"recurrence": {"initial": ["1"], "next": "x*p(k) + (-1)**k*p(k - 1)"}},
    "forced": {"recurrence": {"initial": ["1"], "next": "x*p(k) + 1"}},
    "summed": {"polynomial": "x**n + 1"},
}


def side(keys):
    known = catalog.builtin()
    entries = {name: FamilyKeys.model_validate(value) for name, value in DECLARED.items()}
    families = known.families | read_families(entries, Place(), {}, True)
    known = replace(known, families=families)
    return conversion_of(keys, "monomial", {}, known, symbolic=True).problem.source


def assert_multiplies(found, members, values=()):
    p = [fmpq_poly(), *(Members(members)(Window(8), k) for k in range(8))]
    assert p[1] == fmpq(str(found.constant))
    for k in range(7):
        u, v, w = (fmpq(str(part.subs(values))) for part in found.at(k))
        assert p[k + 1].left_shift(1) == u * p[k + 2] + v * p[k + 1] + w * p[k]


@pytest.mark.parametrize(
    "keys",
    [
        *("monomial", "chebyshev_t", "shifted_chebyshev_v", "hermite", "rising_factorial"),
        *("taylor", "late", jacobi("-1/2", "-1/2"), basis("chebyshev_t", normalization="monic")),
    ],
    ids=name_of,
)
def test_the_rule_holds_for_the_defined_polynomials(keys):
    assert_multiplies(three_term(side(keys).strands[0]), side(keys))


@pytest.mark.parametrize("normalization", ["standard", "monic"])
def test_symbols_may_take_the_values_at_which_the_general_rule_is_0_over_0(normalization):
    found = three_term(side(jacobi("a", "b", normalization=normalization)).strands[0])
    for a, b in (("-1/4", "-3/4"), ("1/2", "-1/2"), ("2", "1/3")):
        values = {sympy.Symbol("a"): sympy.Rational(a), sympy.Symbol("b"): sympy.Rational(b)}
        assert_multiplies(found, side(jacobi(a, b, normalization=normalization)), values)


@pytest.mark.parametrize("name", ["bernstein", "four", "signs", "forced", "summed"])
def test_a_definition_without_such_a_rule_is_refused(name):
    with pytest.raises(NoFormulaError, match=name):
        three_term(side(name).strands[0])
