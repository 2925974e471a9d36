"""The paper's theorems on random bases and windows. Each matrix is also held to the reference."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from support import MAIN_FAMILIES, fractions, product, reference

import polybasis
from polybasis.derive.sums.derivation import derive
from polybasis.library import conversion_of
from polybasis.report.method import shape_name

few = settings(max_examples=12)
mapping = st.sampled_from([f if isinstance(f, dict) else {"family": f} for f in MAIN_FAMILIES])
with_parity = st.sampled_from(
    [{"family": f} for f in ("zernike", "legendre", "chebyshev_t", "hermite")]
)
directions = st.sampled_from(["ascending", "descending"])
windows = st.tuples(st.integers(0, 3), st.integers(2, 5)).map(lambda t: (t[0] + t[1], t[0]))
# Ascending truncations need every coefficient of the polynomial, which these families have.
full = st.sampled_from(
    [{"family": f} for f in ("bernstein", "laguerre", "shifted_legendre", "zernike", "hermite")]
)
bases = st.one_of(
    mapping,
    st.builds(lambda b, d: b | {"direction": d}, full, directions),
    st.builds(lambda b, s: b | {"superpose": s}, with_parity, st.sampled_from(["plus", "minus"])),
)


def matrix(source, target, n, m):
    found = polybasis.matrix(source, target, n, min_degree=m)
    assert found == reference(source, target, n, m)
    return found


def identity(size):
    return [[Fraction(i == j) for j in range(size)] for i in range(size)]


def shape(source, target, m):
    return derive(conversion_of(source, target, {"min_degree": m}, symbolic=True).problem).shape


def distances(rows):
    return {j - i for i, row in enumerate(rows) for j, value in enumerate(row) if value}


@few
@given(bases, bases, windows)
def test_there_and_back_is_the_identity(a, b, window):
    assert product(matrix(b, a, *window), matrix(a, b, *window)) == identity(
        window[0] - window[1] + 1
    )


@few
@given(bases, bases, bases, windows)
def test_conversions_compose(a, b, c, window):
    assert product(matrix(b, c, *window), matrix(a, b, *window)) == matrix(a, c, *window)


@few
@given(full, full, directions, windows)
def test_one_direction_gives_a_triangle(a, b, direction, window):
    a, b = a | {"direction": direction}, b | {"direction": direction}
    found, known = distances(matrix(a, b, *window)), shape(a, b, window[1])
    assert (
        (min(found), known.below) == (0, 0)
        if direction == "descending"
        else (max(found), known.above) == (0, 0)
    )


@few
@given(st.sampled_from(["laguerre", "shifted_legendre"]), directions, windows, st.integers(8, 11))
def test_truncations_of_one_polynomial_have_a_band_inverse(family, direction, window, degree):
    target = {"family": family, "truncations_of": degree, "direction": direction}
    assert distances(matrix("monomial", target, *window)) == {
        0,
        1 if direction == "descending" else -1,
    }
    assert shape_name(shape("monomial", target, window[1])).startswith("banded")


@few
@given(with_parity, with_parity, directions, windows)
def test_two_alternating_bases_give_a_chequer(a, b, direction, window):
    a = a | {"direction": direction}
    assert all(distance % 2 == 0 for distance in distances(matrix(a, b, *window)))
    assert shape(a, b, window[1]).chequered


def test_one_alternating_basis_gives_no_chequer():
    assert any(distance % 2 for distance in distances(matrix("bernstein", "zernike", 5, 0)))
    assert not shape("bernstein", "zernike", 0).chequered


@few
@given(full, full, full, directions, windows, st.integers(0, 1), st.integers(0, 1))
def test_truncation_commutes_with_products_and_inverses(a, b, c, direction, window, first, last):
    a, b, c = (basis | {"direction": direction} for basis in (a, b, c))

    def cut(source, target):
        rows = matrix(source, target, *window)
        return [row[first : len(rows) - last] for row in rows[first : len(rows) - last]]

    assert product(cut(b, c), cut(a, b)) == cut(a, c)
    assert product(cut(b, a), cut(a, b)) == identity(len(cut(a, b)))


@few
@given(with_parity, directions, st.sampled_from(["plus", "minus"]), windows)
def test_alternation_undoes_superposition(basis, direction, sign, window):
    plain = basis | {"direction": direction}
    superposed = matrix(plain | {"superpose": sign}, "monomial", *window)
    kept = [
        [value * ((i + j) % 2 == 0) for j, value in enumerate(row)]
        for i, row in enumerate(superposed)
    ]
    assert kept == matrix(plain, "monomial", *window)


def test_superposition_is_no_functor():
    """The paper's counterexample: superposing the factors is not superposing their product."""

    def superposed(rows):
        listed = [f"{rows[0][j]} + {rows[1][j]}*x + {rows[2][j]}*x^2" for j in range(3)]
        members = [f"{listed[0]} + {listed[1]}", f"{listed[1]} + {listed[2]}", listed[2]]
        return polybasis.matrix({"polynomials": members}, "monomial")

    left, right = (
        fractions([[1, 0, 0], [0, 2, 0], [4, 0, 3]]),
        fractions([[2, 0, 0], [0, 2, 0], [5, 0, 2]]),
    )
    assert product(left, right) == [[2, 0, 0], [0, 4, 0], [23, 0, 6]]
    assert product(superposed(left), superposed(right)) == [[2, 0, 0], [8, 4, 0], [29, 12, 6]]
    assert superposed(product(left, right)) == [[2, 0, 0], [4, 4, 0], [23, 6, 6]]
