import pytest
from support import examples, fractions, solved

from polybasis.library import conversion_of

MATRICES = [case for case in examples("paper_examples.yaml") if "matrix" in case]


@pytest.mark.parametrize("case", MATRICES, ids=lambda case: case["name"])
def test_the_reference_engine_gives_the_printed_matrices(case):
    keys = dict(case["conversion"])
    problem = conversion_of(keys.pop("from"), keys.pop("to"), keys).problem
    assert solved(problem, problem.largest) == fractions(case["matrix"])
