import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial
from support import Project, basis, cartesian, pair, reference, run, zernike

pytestmark = pytest.mark.xdist_group("arrays")
PAIR = ("shifted_legendre", "bernstein")
DIODE = basis("chebyshev_t", domain=["0.909416", "1.122751"])
CONVERSIONS = {
    "formula": pair(*PAIR, max_degree=20),
    "table": pair(*PAIR, degree=5),
    "windows": pair("zernike", "chebyshev_t", max_degree=9, min_degree="any", step=2),
    "surface": pair(zernike("noll", 4), cartesian(2)),
    "moving": pair(
        "monomial",
        basis("bernstein", domain=[0, "T"]),
        degree=2,
        arguments={"T": [0.01, 9]},
        evaluate="source",
    ),
    "powers": pair("monomial", "bernstein", max_degree=30),
    "polyfit": pair(basis("monomial", order="high_to_low"), "bernstein", max_degree=5),
    "diode": pair(DIODE, "legendre", degree=2, acknowledge=["conditioning"]),
    "halved": pair(basis("chebyshev_t", half_first=True), "monomial", degree=2),
    "record": pair(
        basis("chebyshev_t", domain=[0, "T"]), "monomial", degree=2, arguments={"T": [1, 9]}
    ),
    "hermite": pair("hermite_e", "monomial", max_degree=4),
    "laguerre": pair("laguerre", "monomial", degree=2),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    conversions = {name: keys | {"languages": ["python"]} for name, keys in CONVERSIONS.items()}
    return Project(tmp_path_factory.mktemp("arrays"), **conversions)


def assert_within_the_bound(found, rows, vector):
    for value, row in zip(found, rows, strict=True):
        terms = [entry * Fraction(float(x)) for entry, x in zip(row, vector, strict=True)]
        assert abs(Fraction(value) - sum(terms)) <= (len(row) + 2) * sum(map(abs, terms)) / 2**52


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -3])
@pytest.mark.parametrize(
    ("name", "arguments", "matrix"),
    [
        ("formula", (), (*PAIR, 17)),
        ("table", (), (*PAIR, 5)),
        ("windows", (3,), ("zernike", "chebyshev_t", 9, 3, 2)),
        ("surface", (), (zernike("noll", 4), cartesian(2))),
        ("moving", (2.5,), ("monomial", basis("bernstein", domain=[0, 2.5]), 2)),
    ],
)
def test_any_axis_of_any_shape(project, name, arguments, matrix, axis):
    rows = reference(*matrix)
    vectors = np.random.default_rng(0).uniform(-1, 1, (2, 3, len(rows[0])))
    found = project.python(name).convert_array(
        np.moveaxis(vectors, -1, axis), *arguments, axis=axis
    )
    assert found.dtype == np.float64
    for at in np.ndindex(2, 3):
        assert_within_the_bound(np.moveaxis(found, axis, -1)[at], rows, vectors[at])


def test_lists_integers_fractions_and_no_vectors(project):
    convert = project.python("formula").convert_array
    for vector in ([1, 2, 3], np.array([1, 2, 3], np.uint8), [Fraction(1), 2, 3.0]):
        assert convert(vector).tolist() == [2, -5, 6]
    assert convert(np.zeros((0, 4))).shape == (0, 4)


def test_a_duration_for_each_segment(project):
    convert, line = project.python("moving").convert_array, np.array([[0, 1, 0]] * 2)
    assert convert(line, [2, 4]).tolist() == [[0, 1, 2], [0, 2, 4]]
    assert convert(line.T, T=np.array([2.0, 4.0]), axis=0).tolist() == [[0, 0], [1, 2], [2, 4]]
    assert convert(line, np.float32(2)).tolist() == convert(line, np.array(2)).tolist()
    for bad in ([2, 4, 6], [2, 10], [2, np.nan], 10, "2"):
        with pytest.raises(ValueError, match=r"shape|T"):
            convert(line, bad)


@pytest.mark.parametrize(
    "bad",
    [
        [1, np.nan],
        [[1, 2], [np.inf, 0]],
        [1j, 2],
        ["1", "2"],
        [1, None],
        3.0,
        [],
        [0] * 22,
        np.ma.array([1, 2], mask=[0, 1]),
    ],
    ids=str,
)
def test_bad_arrays(project, bad):
    with pytest.raises(ValueError, match=r"must|expected"):
        project.python("formula").convert_array(bad)


def test_overflow_is_an_error_and_large_results_are_not(project):
    convert = project.python("table").convert_array
    with pytest.raises(OverflowError):
        convert([0, 0, 0, 0, 0, 1e308])
    assert convert([1e300, 0, 0, 0, 0, 0]).tolist() == [1e300] * 6


def test_the_module_works_without_numpy(project):
    code = "import formula, sys; formula.convert([1, 2]); print('numpy' in sys.modules)"
    assert run(sys.executable, "-B", "-S", "-c", code, cwd=project.output / "python") == "False\n"


@pytest.mark.parametrize("function", ["convert", "convert_array"])
@pytest.mark.parametrize(
    ("name", "series", "arguments"),
    [
        ("powers", Polynomial([1, 2, 3]), ()),
        ("powers", Polynomial(range(1, 31), domain=[0, 5], window=[0, 5]), ()),
        ("powers", Legendre([1, 2]), ()),  # 1 and x are the same in both
        ("polyfit", np.poly1d([1, 2, 3]), ()),
        ("formula", Legendre([1, 2, 3], domain=[0, 1]), ()),
        ("diode", Chebyshev([1, 2, 3], domain=[0.909416, 1.122751]), ()),
        ("record", Chebyshev([1, 2, 3], domain=[0, 3.3]), (3.3,)),
        ("hermite", HermiteE([1, 2, 3]), ()),
        ("laguerre", Laguerre([1, 2, 3]), ()),
    ],
)
def test_a_series_with_the_sources_members_is_converted(project, name, series, arguments, function):
    convert = getattr(project.python(name), function)
    expected = list(map(float, convert(series.coef.tolist(), *arguments)))
    assert list(map(float, convert(series, *arguments))) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("function", ["convert", "convert_array"])
@pytest.mark.parametrize(
    ("name", "series", "arguments", "difference"),
    [
        ("powers", np.poly1d([1, 2, 3]), (), "order"),
        ("polyfit", Polynomial([1, 2, 3]), (), "order"),
        ("powers", Polynomial([1, 2, 3], domain=[0, 10]), (), r"domain \[0.0, 10.0\]"),
        ("powers", Legendre([1, 2, 3]), (), "members .* Polynomial would be"),
        ("formula", Legendre([1, 2, 3]), (), r"domain \[-1.0, 1.0\], but the basis \[0.0, 1.0\]"),
        ("diode", Chebyshev([1, 2, 3], domain=[0.909416, 1.122752]), (), "domain"),
        ("halved", Chebyshev([1, 2, 3]), (), "members"),
        ("record", Chebyshev([1, 2, 3], domain=[0, 3]), (4,), "domain"),
        ("hermite", Hermite([1, 2, 3]), (), "members"),
        ("windows", Polynomial([1, 2]), (2,), "members"),
        ("surface", Polynomial([1, 2, 3, 4]), (), "members"),
    ],
)
def test_any_other_series_is_refused(project, name, series, arguments, difference, function):
    with pytest.raises(ValueError, match=difference):
        getattr(project.python(name), function)(series, *arguments)


def test_a_series_is_held_to_the_side_that_evaluates_it(tmp_path):
    source = basis("legendre", domain=[0, "T"])
    keys = {"max_degree": 4, "arguments": {"T": [1, 4]}, "evaluate": "both"}
    module = Project(tmp_path, it=pair(source, "chebyshev_t", **keys)).python("it")
    legendre, chebyshev = Legendre([4, 3, 2, 1], domain=[0, 2.5]), Chebyshev([4, 3, 2, 1])
    assert module.source_value(legendre, 2.4, 2.5) == pytest.approx(legendre(2.4), rel=1e-14)
    assert module.target_value(chebyshev, 0.4, 2.5) == pytest.approx(chebyshev(0.4), rel=1e-14)
    with pytest.raises(ValueError, match="members"):
        module.target_value(legendre, 0.4, 2.5)


# x^2 + 2x + 3 on [0, 1] has these control points, and x on [0, T] has 0, T/2, T.
RISING, FALLING, POINTS = [3, 2, 1], np.poly1d([1, 2, 3]), [3, 4, 6]


def test_a_data_frame_is_its_rows_whatever_its_labels(project):
    module = project.python("powers")
    for labels in (None, ["coef", "b", "c"]):
        frame = pd.DataFrame([RISING, RISING], columns=labels)
        assert module.convert_array(frame).tolist() == module.convert_batch(frame) == [POINTS] * 2
        assert module.convert(frame.iloc[0]) == POINTS
        with pytest.raises(ValueError, match="real number"):
            module.convert(frame.iloc[:1])


@pytest.mark.parametrize("nested", [lambda p: [p], lambda p: ([RISING[::-1], p],)])
def test_a_polynomial_within_a_list_is_held_to_the_basis(project, nested):
    assert project.python("polyfit").convert_array(nested(FALLING)).ravel()[-3:].tolist() == POINTS
    for name, arguments in (("powers", ()), ("record", (2,)), ("moving", (2,))):
        with pytest.raises(ValueError, match="members"):
            project.python(name).convert_array(nested(FALLING), *arguments)


def test_polynomials_within_a_list_may_each_have_their_duration(tmp_path):
    keys = CONVERSIONS["moving"] | {"from": basis("monomial", order="high_to_low")}
    convert = Project(tmp_path, it=keys).python("it").convert_array
    assert convert([np.poly1d([1, 0, 0])] * 2, [2, 4]).tolist() == [[0, 0, 4], [0, 0, 16]]


@pytest.mark.filterwarnings("ignore:.*converting a masked element")
@pytest.mark.parametrize(
    "call",
    [
        lambda it: it.convert_array([np.ma.array([0, 1, 0], mask=[0, 1, 0])], 2),
        lambda it: it.convert_array([[0, np.ma.array(1.0, mask=True), 0]], 2),
        lambda it: it.convert_array([[0, 1, 0]] * 2, np.ma.array([2, 4], mask=[0, 1])),
        lambda it: it.convert_array([[[0, 1, 0]]], [np.ma.array([2], mask=[1])]),
        lambda it: it.convert(np.ma.array([0, 1, 0], mask=[0, 1, 0]), 2),
        lambda it: it.convert([0, 1, 0], np.ma.array(2.0, mask=True)),
        lambda it: it.row(2, np.ma.array(1, mask=True)),
        lambda it: it.source_value([0, 1, 0], np.ma.masked, 2),
        lambda it: it.source_value([0, 1, 0], np.ma.array(0.5, mask=True), 2),
    ],
)
def test_a_masked_number_is_never_used(project, call):
    with pytest.raises(ValueError, match=r"mask|must be"):
        call(project.python("moving"))


@pytest.mark.parametrize("time", [np.timedelta64(2, "s"), np.timedelta64(2, "ns")], ids=str)
@pytest.mark.parametrize(
    "call",
    [
        lambda it, time: it.convert([0, 1, 0], time),
        lambda it, time: it.convert([0, time, 0], 2),
        lambda it, time: it.convert_array([0, 1, 0], time),
        lambda it, time: it.convert_array([[0, 1, 0]], np.array([time])),
        lambda it, time: it.convert_array([Fraction(0), time, 0], 2),
        lambda it, time: it.source_value([0, 1, 0], time, 2),
        lambda it, time: it.source_value([0, 1, 0], np.array([time]), 2),
    ],
)
def test_a_time_is_no_number(project, call, time):
    with pytest.raises(ValueError, match="number"):
        call(project.python("moving"), time)


@pytest.mark.parametrize("value", [np.float32(0.01), np.array(0.01, np.float32), np.array(2.0)])
def test_an_argument_may_be_one_of_numpys_numbers(project, value):
    module, line = project.python("moving"), [0.0, 1.0, 0.0]
    expected = [0, float(value) / 2, float(value)]
    assert module.convert(line, value) == module.convert_batch([line], value)[0] == expected
    assert module.convert_array(line, value).tolist() == expected
    assert module.convert_array([line], np.array([value])).tolist() == [expected]
    with pytest.raises(ValueError, match="must lie between"):
        module.convert(line, np.nextafter(np.float32(0.01), np.float32(0)))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_points_are_taken_one_by_one_and_keep_their_mask(project):
    value = project.python("moving").source_value
    assert value(RISING, np.matrix([[0, 1], [2, 3]]), 2).tolist() == [[3, 6], [11, 18]]
    assert value(RISING, np.ma.array([1, 2], mask=[0, 1]), 2).tolist() == [6, None]
    assert value(RISING, np.array(2.0), 2) == 11
