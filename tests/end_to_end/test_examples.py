"""Published figures, through generated code in both languages."""

import math
import sys

import pytest
from support import Project, array, examples, fractions

PAPER = examples("paper_examples.yaml")
JOBS = examples("user_jobs.yaml")
EXACT = [case for case in (*PAPER, *JOBS) if "warns" not in case]


@pytest.mark.parametrize("case", EXACT, ids=lambda case: case["name"])
def test_example(tmp_path, case):
    keys = case["conversion"] | {"c": {"type": "double"}}
    project = Project(tmp_path, it=keys)
    module, library = project.python("it"), project.c("it")
    if "matrix" in case:
        expected = fractions(case["matrix"])
        assert module.matrix() == expected
        found = array([math.nan] * len(expected) ** 2)
        assert library.it_matrix(found) == 0
        assert list(found) == [float(value) for row in expected for value in row]
        return
    given, expected = fractions(case["input"]), fractions(case["output"])
    assert module.convert(given) == expected
    found = array([math.nan] * len(given))
    assert library.it_convert(array(list(map(float, given))), found) == 0
    for value, right, row in zip(found, expected, module.matrix(), strict=True):
        size = sum(abs(entry * x) for entry, x in zip(row, given, strict=True))
        assert abs(value - right) <= (len(given) + 3) * sys.float_info.epsilon * size


def test_raw_volts_warn_and_the_scaled_variable_does_not(tmp_path):
    scaled, raw = (job["conversion"] for job in JOBS[-2:])
    assert Project(tmp_path, it=scaled).warnings == []
    (warning,) = Project(tmp_path, it=raw).warnings
    assert "conditioning" in warning
    assert "digits are lost" in warning
    assert "from degree 4 on" in warning  # about 19^n times T's own growth, against 0.01/2^-23
    assert "`variable: (x - 1.0160835)/0.1066675`" in warning  # the domain's middle and half width
    assert Project(tmp_path, it=raw | {"acknowledge": ["conditioning"]}).warnings == []
