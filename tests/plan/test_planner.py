"""One planner sees every strategy, whether or not a conversion has arguments."""

import re

import pytest
from support import Project, basis, pair

FAST = {"type": "float", "arithmetic": "fast"}


def test_a_product_of_maps_needs_no_argument(tmp_path):
    """Its error is held against each column, so it serves `convert` and not `row`."""
    keys = pair("shifted_legendre", "bernstein", max_degree=12, method="formula", c=FAST)
    project = Project(tmp_path, it=keys)
    assert "convert runs Clenshaw's algorithm on Bernstein coefficients." in project.header("it")
    assert "Rows and columns come by recurrence" in project.header("it")
    entry, output = map(
        float, re.findall(r"([\d.e-]+) (?:times the|\* sum\(abs\(input)", project.header("it"))
    )
    assert entry < output
    project.verify()


@pytest.mark.parametrize(
    ("target", "stored", "absent"),
    [
        ("laguerre", "first_columns", "indices"),  # a full triangle
        ("chebyshev_t", "indices", "first_columns"),  # every other entry is zero
    ],
)
def test_a_table_and_a_factor_have_the_same_layouts(tmp_path, target, stored, absent):
    scaled = basis("monomial", variable="x*T")
    project = Project(
        tmp_path,
        whole=pair("monomial", target, max_degree=9, method="table", functions=["row"]),
        factor=pair(scaled, target, max_degree=9, arguments={"T": [0.5, 2]}),
    )
    for name, prefix in (("whole", "whole_"), ("factor", "factor_to_target_")):
        source = project.text(f"c/{name}.c")
        assert f"{prefix}{stored}[] =" in source
        assert f"{prefix}{absent}" not in source
    project.verify()
