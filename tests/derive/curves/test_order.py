"""Vectors that run from high to low."""

import numpy
import pytest
import sympy
from support import SANITIZED, Project, basis, cartesian, pair, reference, solved

import polybasis
from polybasis import SpecError
from polybasis.derive.formula.exact import Exact
from polybasis.derive.formula.walks import formula_of
from polybasis.derive.sums.derivation import derive
from polybasis.library import conversion_of

DOWN = {"order": "high_to_low"}
PAIRS = {
    "halved": (basis("monomial"), basis("chebyshev_t", half_first=True), {}),
    "mirrored": (basis("shifted_legendre"), basis("bernstein"), {}),
    "reflected": (basis("bernstein"), basis("monomial", variable="x - 1"), {}),
    "parity": (basis("zernike"), basis("chebyshev_t"), {"step": 2, "min_degree": "any"}),
    "norms": (basis("legendre", normalization="orthonormal"), basis("hermite"), {"min_degree": 1}),
}


@pytest.mark.parametrize("sides", ["source", "target", "both"])
@pytest.mark.parametrize("name", PAIRS)
def test_formulas_and_tables_are_the_plain_matrix_reversed(name, sides):
    source, target, keys = PAIRS[name]
    columns, rows = sides != "target", sides != "source"
    source_keys, target_keys = source | (DOWN if columns else {}), target | (DOWN if rows else {})
    curves = conversion_of(source_keys, target_keys, keys | {"max_degree": 5}).problem
    derivation = derive(curves)
    exact = Exact(formula_of(derivation))
    for window in curves.windows():
        plain = reference(source, target, *window)
        expected = [row[:: -1 if columns else 1] for row in plain[:: -1 if rows else 1]]
        assert solved(curves, window) == expected
        assert sum(map(bool, (v for row in plain for v in row))) <= derivation.shape.count(
            window.size
        )
        close = [pytest.approx(row, rel=1e-40, abs=0) for row in expected]
        by_rows, by_columns = (
            [exact.line(walk, window, p) for p in range(window.size)]
            for walk in exact.formula.walks
        )
        assert by_rows == close
        assert [list(row) for row in zip(*by_columns, strict=True)] == close
    n, m, step = window
    table = polybasis.matrix(source_keys, target_keys, n, min_degree=m, step=step)
    assert numpy.array(table, float) == pytest.approx(numpy.array(expected, float), rel=1e-15)


@pytest.mark.exhaustive
def test_modules_take_what_polyfit_writes(tmp_path):
    powers, scaled = (
        basis("monomial", **DOWN),
        basis("legendre", normalization="orthonormal", **DOWN),
    )
    project = Project(
        tmp_path,
        formula=pair(powers, "chebyshev_t", max_degree=9),
        table=pair(powers, "chebyshev_t", max_degree=4, method="table"),
        fast=pair(scaled, powers, max_degree=7, c={"arithmetic": "fast"}),
    )
    expected = list(numpy.polynomial.chebyshev.poly2cheb([4, 3, 2, 1]))
    for name in ("formula", "table"):
        assert project.python(name).convert([1, 2, 3, 4]) == expected
    assert "from high to low" in project.header("formula")
    project.verify(SANITIZED)


def test_explained_entries_count_positions_in_the_vectors():
    source = basis("legendre", normalization="orthonormal", **DOWN)
    found = polybasis.derive(source, "monomial")
    n, _, i, j = found.symbols[:4]
    for row, values in enumerate(reference(source, "monomial", 3)):
        for column, value in enumerate(values):
            at = {n: 3, i: row, j: column}
            held = [case.closed_form.subs(at) for case in found.cases if case.when.subs(at)]
            assert float(sympy.Add(*held)) == pytest.approx(float(value))


@pytest.mark.parametrize(
    "side",
    [cartesian(1, **DOWN), {"x": basis("monomial", **DOWN), "y": "monomial", "degree": [1, 1]}],
)
def test_surfaces_have_no_order(side):
    with pytest.raises(SpecError, match="`order` does not apply"):
        polybasis.matrix(side, cartesian(2))


def test_a_direction_without_effect_points_to_order():
    idle = basis("monomial", direction="descending")
    with pytest.warns(UserWarning, match="direction: .*`order: high_to_low`"):
        assert polybasis.matrix(idle, "legendre", 2) == reference("monomial", "legendre", 2)
    assert not conversion_of(idle, "legendre", {"degree": 2, "acknowledge": "direction"}).warnings
    for meant in (idle | {"superpose": "plus"}, basis("bernstein", direction="descending")):
        assert not conversion_of(meant, "legendre", {"degree": 2}).warnings


def test_commands_give_that_warning(cli):
    sides = "--from", "{family: monomial, direction: descending}", "--to", "legendre"
    assert "order: high_to_low" in cli("matrix", *sides, "--degree", 1).err
