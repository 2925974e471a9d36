"""One planner sees every strategy, whether or not a conversion has arguments."""

import pytest
from support import Project, basis, pair, reference

from polybasis.plan import planner
from polybasis.plan.strategies.products import Products
from polybasis.plan.strategy import Accuracy, Request

FAST = {"type": "float", "arithmetic": "fast"}


def test_a_product_of_maps_needs_no_argument(tmp_path, monkeypatch):
    """It is passed over only because its promise is weaker than that of `fast`."""
    keys = pair("shifted_legendre", "bernstein", max_degree=8, method="formula", c=FAST)
    assert "Method: formula; no matrix" in Project(tmp_path, it=keys).header("it")
    monkeypatch.setattr(planner, "STRATEGIES", (Products(), *planner.STRATEGIES))
    assert "Method: formula; no matrix" in Project(tmp_path, it=keys).header("it")

    monkeypatch.setattr(Request, "accuracy", Accuracy.OF_SCALE)
    project = Project(tmp_path, it=keys)
    assert "Method: Clenshaw's algorithm on Bernstein coefficients." in project.header("it")
    assert project.python("it").matrix(8) == reference("shifted_legendre", "bernstein", 8)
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
        whole=pair("monomial", target, max_degree=9, method="table"),
        factor=pair(scaled, target, max_degree=9, arguments={"T": [0.5, 2]}),
    )
    for name, prefix in (("whole", "whole_"), ("factor", "factor_to_target_")):
        source = project.text(f"c/{name}.c")
        assert f"{prefix}{stored}[] =" in source
        assert f"{prefix}{absent}" not in source
    project.verify()
