"""Products of linear maps fold and apply to what the reference engine gives."""

from fractions import Fraction

import pytest
from flint import fmpq
from support import basis, solved

from polybasis.derive.curves.factorings import through_powers
from polybasis.derive.curves.operator import CurveOperator
from polybasis.derive.dispatch import factorings_of
from polybasis.derive.maps.dense import Dense, folded
from polybasis.derive.maps.linear_map import Product, size_form
from polybasis.derive.maps.permute import Gather, Identity, Reversal, Spread
from polybasis.library import conversion_of
from polybasis.numeric import to_fraction

ON_T = {"domain": [0, "T"]}
RANGE = {"arguments": {"T": [1, 3]}}


def problem(source, target, **keys):
    return conversion_of(source, target, keys).problem


def kinds(product):
    return [type(factor).__name__ for factor in product.factors]


@pytest.mark.parametrize("keys", [{"degree": 5}, {"max_degree": 5}], ids=["fixed", "run time"])
def test_neighbouring_tables_fold_into_the_matrix_of_the_whole(keys):
    first, second = problem("legendre", "hermite", **keys), problem("hermite", "bernstein", **keys)
    whole = problem("legendre", "bernstein", **keys)
    (table,) = folded(Product((CurveOperator(first), CurveOperator(second))), whole).factors
    for window in whole.windows():
        assert table.matrix(window) == solved(whole, window)


def test_a_product_of_nested_maps_is_stored_once_for_all_degrees():
    first, second = (problem("legendre", to, max_degree=6) for to in ("monomial", "bernstein"))
    assert len(Dense.of(Product((CurveOperator(first),) * 2), first).blocks) == 1
    assert len(Dense.of(Product((CurveOperator(first), CurveOperator(second))), first).blocks) == 7


def test_there_and_back_folds_to_nothing():
    there, back = (
        problem("legendre", "bernstein", degree=4),
        problem("bernstein", "legendre", degree=4),
    )
    (factor,) = folded(Product((CurveOperator(there), CurveOperator(back))), there).factors
    assert isinstance(factor, Identity)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [({"degree": 4}, ["Dense", "Powers"]), ({"max_degree": 4}, ["Reversal", "Dense", "Powers"])],
)
def test_a_reversal_joins_a_table_only_at_a_fixed_degree(keys, expected):
    source, target = basis("legendre", order="high_to_low"), basis("monomial", variable="x/T")
    curves = problem(source, target, **keys, **RANGE)
    assert kinds(folded(next(iter(factorings_of(curves))).product, curves)) == expected


def test_norms_stay_apart_from_the_rational_table():
    source = basis("legendre", normalization="orthonormal")
    curves = problem(source, basis("monomial", variable="x/T"), degree=4, **RANGE)
    norms, table, _ = folded(next(iter(factorings_of(curves))).product, curves).factors
    assert (norms.irrational, table.irrational) == (True, False)


def test_maps_may_be_rectangular_at_a_run_time_degree():
    curves = problem("monomial", "zernike", max_degree=7, min_degree="any", step=2)
    spread, gather = Spread.to_all_powers(curves), Gather(curves)
    for window in curves.windows():
        placed = [
            [Fraction(row == power) for power in window.powers] for row in range(window.n + 1)
        ]
        assert spread.matrix(window) == placed
        assert Dense.of(spread, curves).matrix(window) == placed
        turned = Product((Reversal(size_form(curves)), spread, gather)).matrix(window)
        assert turned == [placed[power] for power in reversed(window.powers)]


@pytest.mark.parametrize(
    ("source", "target", "keys"),
    [
        ("legendre", basis("bernstein", **ON_T), {"degree": 4}),
        (basis("hermite_spline", order="high_to_low", **ON_T), "monomial", {"degree": 5}),
        (basis("laguerre", variable="T*x - 1"), basis("hermite_spline", **ON_T), {"degree": 3}),
        ("zernike", basis("monomial", variable="x/T"), {"degree": 7, "min_degree": 3, "step": 2}),
        (basis("monomial", degree=5), basis("bernstein", degree=2, **ON_T), {"fit": "chebyshev"}),
    ],
)
def test_one_product_serves_every_value_of_the_arguments(source, target, keys):
    curves = problem(source, target, **keys, **RANGE)
    product, window = folded(through_powers(curves), curves), curves.largest
    for value in (fmpq(1), fmpq(7, 3)):
        expected = solved(curves.at({"T": to_fraction(value)}), window)
        for j, column in enumerate(zip(*expected, strict=True)):
            found = product.apply({j: fmpq(1)}, window, {"T": value})
            assert [to_fraction(found.get(i, fmpq())) for i in range(len(column))] == list(column)
