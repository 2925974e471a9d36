"""Factoring closed forms, and the proofs of range and error, against the reference engine."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from support import basis, jacobi, name_of, solved

from polybasis.accuracy.proofs.denominators import common_denominator
from polybasis.accuracy.proofs.in_range import InRange, examine
from polybasis.derive.formula.sequences import declared, pieces_of
from polybasis.derive.formula.walks import formula_of
from polybasis.derive.sums.derivation import derive
from polybasis.errors import NoFormulaError
from polybasis.library import conversion_of
from polybasis.numeric import DOUBLE, FORMATS, to_fraction
from polybasis.plan.closed_form import closed_form_of, is_accurate
from polybasis.summation.terms.term import Term

FLOAT = FORMATS["float"]
ANY = {"min_degree": "any"}
HALVES = {"min_degree": "any", "step": 2}
CLOSED = [
    ("chebyshev_t", "legendre", {}),
    ("chebyshev_t", "chebyshev_u", {}),
    ("chebyshev_v", "chebyshev_w", {}),
    ("legendre", basis("chebyshev_t", half_first=True), ANY),
    ("bernstein", "monomial", ANY),
    ("monomial", "zernike", {}),
    ("monomial", basis("zernike", direction="ascending"), HALVES),
    ("hermite", "hermite_e", {"min_degree": 3}),
    (basis("legendre", superpose="plus"), "monomial", {}),
    ("monomial", basis("monomial", variable="(x - 25)/10"), {}),
    (jacobi("1/3", 2, normalization="orthonormal"), jacobi("1/2", 2), ANY),
    (basis("legendre", normalization="orthonormal", direction="ascending"), "monomial", {}),
]


def formula(source, target, n, **keys):
    return formula_of(derive(conversion_of(source, target, {"max_degree": n, **keys}).problem))


def entries(found):
    return (v for w in found.curves.windows() for row in solved(found.curves, w) for v in row if v)


@pytest.mark.parametrize(("source", "target", "keys"), CLOSED, ids=name_of)
def test_the_sequences_multiply_to_the_entries(source, target, keys):
    found = formula(source, target, 9, **keys)
    parts = [each.part for each in closed_form_of(found, FLOAT).passes]
    for window in found.curves.windows():
        matrix = solved(found.curves, window)
        for i, j in product(range(window.size), repeat=2):
            point = {"n": window.n, "m": window.m, "i": i, "j": j}
            values = [
                to_fraction(math.prod(s.values[int(s.index.value(point))] for s in part.sequences))
                for part in parts
                if part.region.contains(point)
            ]
            assert len(values) <= 1
            assert abs(sum(values) - matrix[i][j]) <= abs(matrix[i][j]) * Fraction(1, 2**200)


def test_factorials_far_past_the_range_are_scaled_into_it():
    (only,) = closed_form_of(formula("bernstein", "monomial", 500), DOUBLE).passes
    values = [to_fraction(v) for sequence in only.part.sequences for v in sequence.values]
    assert not DOUBLE.is_normal(Fraction(math.factorial(500)))
    assert all(map(DOUBLE.is_normal, values))


@pytest.mark.parametrize(
    ("source", "target", "n", "reason"),
    [
        ("shifted_legendre", "bernstein", 9, "they are sums"),
        ("monomial", "bernstein", 120, "cannot be kept in the range of float"),
    ],
)
def test_what_has_no_factoring_says_why(source, target, n, reason):
    with pytest.raises(NoFormulaError, match=reason):
        closed_form_of(formula(source, target, n), FLOAT)


def test_the_proof_of_the_error_refuses_a_product_with_too_many_roundings():
    found = formula("bernstein", "monomial", 9)
    part = closed_form_of(found, DOUBLE).passes[0].part
    assert is_accurate(part, found.curves, DOUBLE)
    near_a_tie = Term(1 + Fraction(29, 10 * 2**53))
    rough = tuple(sequence.times(near_a_tie) for sequence in part.sequences)
    assert not is_accurate(replace(part, sequences=rough), found.curves, DOUBLE)


@pytest.mark.parametrize(
    ("source", "target", "keys", "fits"),
    [
        (basis("bernstein", domain=[0, 100]), "monomial", {}, 18),
        ("monomial", basis("bernstein", domain=[0, "1/64"]), ANY, 21),
        (basis("zernike", domain=[0, "1/10"]), "monomial", HALVES, 30),
        ("hermite", basis("monomial", variable="x/8"), {}, 31),
    ],
    ids=name_of,
)
def test_the_proof_of_the_range_is_sharp(source, target, keys, fits):
    within, beyond = (formula(source, target, n, **keys) for n in (fits, fits + 1))
    assert all(map(FLOAT.is_normal, entries(within)))
    assert examine(within, FLOAT) == InRange.CLOSED_FORM
    assert examine(beyond, FLOAT) in {v for v in entries(beyond) if not FLOAT.is_normal(v)}


def test_a_misfit_is_found_among_billions_of_entries():
    """The largest entry from Bernstein to monomials is the central trinomial n!/(a! b! c!)."""

    def largest(n):
        return math.factorial(n) // math.prod(math.factorial((n + k) // 3) for k in range(3))

    assert largest(652) < 2**1024 < largest(653)
    assert abs(examine(formula("bernstein", "monomial", 653, **ANY), DOUBLE)) > 2**1024


@pytest.mark.parametrize(
    ("source", "target", "keys"),
    [
        ("shifted_legendre", "bernstein", {}),
        ("bernstein", "shifted_legendre", {}),
        ("shifted_chebyshev_t", "bernstein", {}),
        ("zernike", "chebyshev_t", HALVES),
        ("chebyshev_v", "legendre", {}),
    ],
    ids=name_of,
)
def test_sums_share_the_proved_denominator(source, target, keys):
    found = formula(source, target, 13, **keys)
    each = (common_denominator(p.term, declared(p.support, found)) for p in pieces_of(found))
    common = 2 * math.lcm(*each)  # a first row may be halved
    assert all(common % entry.denominator == 0 for entry in entries(found))
    assert examine(found, FLOAT) is InRange.BOUNDED_SUMS


@pytest.mark.parametrize("source", ["shifted_legendre", "bernstein"])
def test_sums_that_leave_the_range_are_not_proved_to_fit(source):
    """binomial(140, 70) is past 2^136. It is an entry one way, and divides one the other way."""
    target = ({"shifted_legendre", "bernstein"} - {source}).pop()
    assert not isinstance(examine(formula(source, target, 140), FLOAT), InRange)
