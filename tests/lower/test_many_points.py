"""A series at many points: `source_values` and `source_gradients`, and Python on large arrays."""

import ctypes
import random
import re

import numpy
import pytest
from products import widths
from support import (
    SANITIZED_O1,
    WARNINGS,
    Project,
    array,
    basis,
    cartesian,
    need,
    on,
    pair,
    run,
    slow,
    zernike,
)

import polybasis

ONE, MANY = ["source_value", "source_gradient"], ["source_values", "source_gradients"]
SINGLE = {"type": "float"}
SERIES = {
    "clenshaw": pair("chebyshev_t", "monomial", max_degree=15),
    "reinsch": pair(on("chebyshev_t", "0.1", 7), "legendre", degree=30),
    "wavefront": pair(zernike("noll", 11), cartesian(4), c=SINGLE),
    "turned": pair(
        zernike("noll", 6, rotation="t"), zernike("noll", 6), arguments={"t": [-90, 90]}
    ),
    "patch": pair({"x": "bspline", "y": "hermite_spline", "degree": [3, 3]}, cartesian(6)),
    "bezier": pair("bernstein", "monomial", degree=7, c=SINGLE),
    "segment": pair(on("hermite_spline", 0, "T"), "monomial", degree=5, arguments={"T": [1, 60]}),
    "nodes": pair(basis("lagrange", nodes=[0, 1, 3, 4]), "monomial"),
    "radial": pair("zernike", "monomial", max_degree=8, min_degree="any"),
    "powers": pair(cartesian(3), cartesian(4)),
    "strip": pair(
        {"x": "bernstein", "y": on("legendre", "0.1", 3), "degree": [3, 0]}, cartesian(3)
    ),
    "constant": pair("legendre", "monomial", degree=0),
    "plane": pair(zernike("noll", 3), cartesian(1)),
}
NAMES = [*list(SERIES)[:4], *map(slow, list(SERIES)[4:])]


def is_surface(name):
    return name in ("wavefront", "turned", "patch", "powers", "strip", "plane")


def generated(folder, name, *more):
    functions = [*MANY[: 1 + is_surface(name)], "self_test", *more]
    return Project(folder, it=SERIES[name] | {"functions": functions})


@pytest.mark.parametrize("name", NAMES)
def test_every_scheme_keeps_its_bound_in_every_lane(tmp_path, name):
    project = generated(tmp_path, name, "convert")
    assert "source_value(" not in project.text("c/it.h") + project.text("python/it.py")
    assert "Evaluation:" not in project.text("python/it.py")
    for width in (widths()[0], widths()[-1]):
        project.verify(f"{SANITIZED_O1} {width}")
    need("clang")
    run("clang", "-x", "c++", "-fsyntax-only", *WARNINGS.split(), project.output / "c" / "it.c")


@pytest.fixture(scope="module")
def wavefront(tmp_path_factory):
    keys = pair(zernike("noll", 15, radius=2), cartesian(4), functions=[*ONE, *MANY])
    return Project(tmp_path_factory.mktemp("wavefront"), it=keys)


@pytest.mark.parametrize("count", [0, 1, 7, 8, 9, 37])
def test_each_point_gets_the_bits_of_a_call_for_it_alone(wavefront, count):
    library, draw = wavefront.c("it", "-O2", "-march=native", "-ffp-contract=off"), random.Random(1)
    coefficients, x, y = ([draw.uniform(-1, 1) for _ in range(size)] for size in (15, count, count))
    given = array(coefficients), ctypes.c_size_t(count)
    values, by_x, by_y = array([7] * (count + 1)), array([*x, 7]), array([*y, 7])
    assert library.it_source_values(*given, by_x, by_y, values) == 0
    assert library.it_source_gradients(*given, by_x, by_y, by_x, by_y) == 0  # in place
    assert values[count] == by_x[count] == by_y[count] == 7
    for k, point in enumerate(zip(x, y, strict=True)):
        value, gradient = array([0]), array([0, 0])
        library.it_source_value(given[0], *map(ctypes.c_double, point), value)
        library.it_source_gradient(given[0], *map(ctypes.c_double, point), gradient)
        assert [values[k], by_x[k], by_y[k]] == [*value, *gradient]


def test_a_bad_array_is_refused_and_nothing_is_written(wavefront):
    library, two = wavefront.c("it"), ctypes.c_size_t(2)
    coefficients, x, first, second = array([1] * 15), array([0, 1]), array([7, 7]), array([7, 7])
    good = [coefficients, two, x, x, first, second]
    changes = [(0, None), (2, None), (3, None), (4, None), (5, None), (5, first), (4, coefficients)]
    for place, value in changes:
        assert library.it_source_gradients(*good[:place], value, *good[place + 1 :]) == -1
    assert library.it_source_values(coefficients, two, x, x, coefficients) == -1
    assert [*first, *second, *coefficients] == [7] * 4 + [1] * 15


def test_a_table_to_another_basis_is_applied_once_for_all_points(tmp_path):
    source = generated(tmp_path, "segment").text("c/it.c")
    body = source[source.index("int it_source_values(") :]
    assert body.index("it_source_converted(") < body.index("for (")


@pytest.mark.parametrize("wrong", ["it_load(&y[p])", "y[p], gradient"])
def test_verify_and_the_self_test_notice_a_wrong_point(tmp_path, wrong):
    project = generated(tmp_path, "wavefront")
    path = project.output / "c" / "it.c"
    source = re.sub(r",\s+", ", ", path.read_text())
    assert wrong in source
    path.write_text(source.replace(wrong, wrong.replace("y[", "x[")))
    assert project.c("it", "-DPOLYBASIS_SELF_TEST").it_self_test() != 0
    with pytest.raises(AssertionError, match="where the reference engine has"):
        project.verify()


def test_generate_checks_a_scheme_that_only_c_has(tmp_path, monkeypatch):
    from polybasis.lower.evaluation import zernike as lowered

    monkeypatch.setattr(lowered, "total", lambda terms: sum(terms, start=lowered.lift(1)))
    with pytest.raises(polybasis.VerificationError, match="source_value"):
        generated(tmp_path, "wavefront")


def test_a_curve_has_no_gradients(tmp_path):
    with pytest.raises(polybasis.SpecError, match="write `source_derivatives`"):
        Project(tmp_path, it=SERIES["clenshaw"] | {"functions": ["source_gradients"]})


@pytest.mark.parametrize("name", NAMES)
def test_python_gives_a_large_array_the_bits_that_it_gives_small_ones(tmp_path, name):
    keys = SERIES[name] | {"evaluate": "source", "languages": ["python"]}
    module, draw = Project(tmp_path, it=keys).python("it"), numpy.random.default_rng(0)
    coefficients = draw.normal(size=module.INPUT_SIZE)
    others = [30] if "arguments" in keys else [0] if name == "radial" else []
    x, y = draw.uniform(0.1, 1, (20, 1001)), draw.uniform(0.1, 1, 1001)
    x[3, 5] = numpy.nan
    calls = (
        [(module.source_value, [y]), (module.source_gradient, [y])]
        if is_surface(name)
        else [
            (module.source_value, []),
            (module.source_derivatives, [2]),
        ]
    )
    for function, rest in calls:
        whole = numpy.array(function(coefficients, x, *rest, *others))
        rows = [function(coefficients, row, *rest, *others) for row in x]
        assert numpy.array(rows).dtype == float
        numpy.testing.assert_array_equal(whole, numpy.moveaxis(rows, 0, -2))
        assert numpy.isnan(whole).sum() == whole.size // x.size


def test_a_large_array_keeps_its_mask_and_is_taken_in_blocks(wavefront):
    module, x = wavefront.python("it"), numpy.linspace(-1, 1, 20_000)
    masked = module.source_value([0, 1] + [0] * 13, numpy.ma.masked_less(x, 0), 0)
    assert list(masked.mask) == list(x < 0)
    blocks, module._in_blocks = module._in_blocks, lambda *given: calls.append(1) or blocks(*given)
    calls = []
    numpy.testing.assert_allclose(module.source_value([0, 1] + [0] * 13, x, 0), x)  # 2 x/radius
    assert calls == [1]


def test_a_large_array_broadcast_against_an_empty_one_gives_an_empty_result(wavefront):
    x, y = numpy.zeros((20_000, 1)), numpy.zeros(0)
    assert wavefront.python("it").source_value([1] * 15, x, y).shape == (20_000, 0)
