"""Whole splines, against SciPy and the reference engine."""

import ctypes
import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy
import pytest
from scipy.interpolate import BPoly, BSpline, PPoly, splrep
from support import SANITIZED, WARNINGS, Project, array, basis, need, on, pair, slow

import polybasis
from polybasis.lower.splines import bezier

ANY, SINGLE = basis("bspline", knots="any"), {"type": "float"}
CLAMPED = [0, 0, 0, 0, 1, 2.5, 2.5, 4, 4, 4, 4]
LISTED, PPOLY = basis("bspline", knots=CLAMPED), basis("monomial", order="high_to_low")
ORTHONORMAL = basis("legendre", normalization="orthonormal")
KNOTS = {
    "clamped": CLAMPED,
    "unclamped": [-3, -1, -0.5, 0, 1, 1.25, 3, 4, 6, 7],
    "a jump": [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2],
    "empty ends": [-2, -1, 0, 0, 0, 1, 2, 2, 3, 4, 5],
}

pytestmark = pytest.mark.xdist_group("splines")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(
        tmp_path_factory.mktemp("splines"),
        bezier=pair(ANY, "bernstein", max_degree=5),
        cubic=pair(ANY, "bernstein", degree=3),
        powers=pair(ANY, PPOLY, max_degree=5),
        velocity=pair(ANY, "bernstein", max_degree=4, derivative=1),
        listed=pair(LISTED, "bernstein", degree=3),
        uniform=pair("bspline", "bernstein", degree=3),
    )


def spline_on(knots, *shape):
    points = numpy.random.default_rng(len(knots)).normal(size=(len(knots) - 4, *shape))
    return BSpline(numpy.array(knots, float), points, 3)


def inside(breaks):
    return numpy.linspace(float(breaks[0]), float(breaks[-1]), 50)[1:-1]


def in_c(project, name, knots, points, *n):
    """The status, the breaks and the segments. What was not written is 7."""
    points = numpy.array(points, float).reshape(len(points), -1)
    (count, dimension), found = points.shape, ctypes.c_size_t(7)
    breaks, output = array([7.0] * (count + 1)), array([7.0] * (6 * count * dimension))
    sizes = map(ctypes.c_size_t, points.shape)
    given = array(knots), array(points.ravel()), ctypes.byref(found), breaks, output
    status = getattr(project.c(name), f"{name}_convert_spline")(*n, *sizes, *given)
    return status, found.value, list(breaks), list(output)


@pytest.mark.parametrize("knots", KNOTS.values(), ids=KNOTS)
def test_segments_are_scipys_curve(project, knots):
    spline = spline_on(knots, 2)
    for name, kind, order in (("bezier", BPoly, 0), ("powers", PPoly, 0), ("velocity", BPoly, 1)):
        breaks, segments = project.python(name).convert_spline(spline)
        x, coefficients = inside(breaks), numpy.array(segments)
        assert numpy.allclose(kind(coefficients.swapaxes(0, 1), breaks)(x), spline(x, order))
        status, count, ends, output = in_c(project, name, knots, spline.c, 3)
        assert (status, ends[: count + 1]) == (0, breaks)
        assert numpy.allclose(output[: coefficients.size], coefficients.ravel(), atol=1e-13)


@pytest.mark.parametrize("knots", KNOTS.values(), ids=KNOTS)
@pytest.mark.parametrize("order", [0, 2])
def test_listed_knots_give_scipys_ppoly(knots, order):
    spline = spline_on(knots)
    source = basis("bspline", knots=spline.t)
    matrix = numpy.array(polybasis.matrix(source, PPOLY, 3, derivative=order), float)
    pieces = PPoly.from_spline(spline).derivative(order)
    spans = [k for k in range(3, len(knots) - 4) if knots[k] < knots[k + 1]]
    assert numpy.allclose(matrix @ spline.c, pieces.c[:, spans].T.ravel())


def test_a_module_with_listed_knots_has_its_segments(project):
    module = project.python("listed")
    assert (3, (0, 1, Fraction(5, 2), 4)) == (module.SEGMENTS, module.BREAKS)
    assert (module.INPUT_SIZE, module.OUTPUT_SIZE) == (7, 12)
    assert "#define LISTED_SEGMENTS 3" in project.text("c/listed.h")


def test_only_a_spline_without_knots_is_one_uniform_segment(project):
    assert "one uniform segment" in project.header("uniform")
    assert "uniform" not in project.header("listed") + project.header("cubic")


def test_python_is_exact_on_exact_input(project):
    """On whole knots the Bezier points are (a + 4b + c)/6, (2b + c)/3, and their mirror images."""
    breaks, segments = project.python("cubic").convert_spline(range(8), [0, 1, Decimal(0), 0])
    assert (breaks, segments) == ([3, 4], [[Fraction(n, 6) for n in (4, 4, 2, 1)]])
    assert {type(value) for value in (*breaks, *segments[0])} == {Fraction}
    breaks, segments = project.python("cubic").convert_spline(range(8), [0, 1.0, 0, 0])
    assert (breaks, segments) == ([3, 4], [[4 / 6, 4 / 6, 2 / 6, 1 / 6]])
    assert {type(value) for value in (*breaks, *segments[0])} == {float}


def test_fitpacks_padding_is_ignored(project):
    x = numpy.linspace(0, 5, 9)
    knots, points, n = splrep(x, numpy.sin(x))
    breaks, segments = project.python("powers").convert_spline(knots, points, n)
    assert numpy.allclose(PPoly(numpy.array(segments).T, breaks)(x), numpy.sin(x))
    integral = BSpline(knots, points, n).antiderivative()  # which is padded with other numbers
    breaks, segments = project.python("powers").convert_spline(integral)
    assert numpy.allclose(PPoly(numpy.array(segments).T, breaks)(x), integral(x))


def test_a_nurbs_circle_is_one_more_dimension(project):
    corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)]
    weights = [1, math.sqrt(0.5), 1, math.sqrt(0.5), 1]
    points = [(w * x, w * y, w) for (x, y), w in zip(corners, weights, strict=True)]
    breaks, segments = project.python("bezier").convert_spline([0, 0, 0, 1, 1, 2, 2, 2], points, 2)
    x, y, w = BPoly(numpy.array(segments).swapaxes(0, 1), breaks)(inside(breaks)).T
    assert numpy.allclose(numpy.hypot(x / w, y / w), 1)


def test_powers_keep_their_digits_in_a_narrow_segment(project):
    knots = [0, 1, 2, 3, 4, 4 + 2.0**-30, 5, 6, 7, 8, 9]
    spline = spline_on(knots)
    _, count, _, output = in_c(project, "powers", knots, spline.c, 3)
    expected = PPoly.from_spline(spline).c[:, 3:-3].T.ravel()
    assert numpy.allclose(output[: 4 * count], expected, rtol=1e-11, atol=0)


BAD = {
    "take 7 points at this degree, not 6": (CLAMPED, [1] * 6, 3),
    "take 7 points at this degree, not 8": (CLAMPED, [1] * 7 + [0], 3),
    "take 7 points at this degree, not 11": (CLAMPED, [1] * 11, 3),
    "fall at knots[5]": ([0, 0, 0, 0, 2, 1, 3, 3, 3, 3], [1] * 6, 3),
    "finite real numbers": ([0, 0, 0, 0, math.nan, 3, 3, 3, 3], [1] * 5, 3),
    "leave no segment": ([0, 1, 2, 3, 3, 4, 5, 6], [1] * 4, 3),
    "one point more than its degree": (range(7), [1] * 3, 3),
    "0 <= n <= 5, but n = 6": (range(14), [1] * 7, 6),
    "as many coordinates": (range(8), [(1, 2)] * 3 + [(1,)], 3),
    "and the degree, or a BSpline": (range(8), [1] * 4, None),
}


@pytest.mark.parametrize("message", BAD)
def test_python_refuses_with_a_remedy(project, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        project.python("bezier").convert_spline(*BAD[message])


def test_a_fixed_degree_refuses_a_spline_of_another(project):
    with pytest.raises(ValueError, match="the degree must be 3, but the spline's is 2"):
        project.python("cubic").convert_spline(BSpline(numpy.arange(7.0), numpy.ones(4), 2))


@pytest.mark.parametrize(
    "knots",
    [
        [0, 0, 0, 0, 1, 2, 2, 2, 1.5],
        [0, 0, 0, 0, math.nan, 2, 2, 2, 2],
        [-1e308, 0, 0, 0, 1, 2, 2, 2, 1e308],
        [0, 0, 0, 1, 1, 1, 2, 2, 2],
    ],
)
def test_c_writes_nothing_for_bad_knots(project, knots):
    status, count, breaks, output = in_c(project, "cubic", knots, [1.0] * 5)
    assert (status, {count, *breaks, *output}) == (-1, {7})


@pytest.mark.parametrize("written", ["breaks", "output"])
@pytest.mark.parametrize("other", ["knots", "input", "breaks", "output"])
def test_c_refuses_results_in_another_of_its_arrays(project, written, other):
    arrays = {name: array(range(8)) for name in ("knots", "input", "breaks", "output")}
    arrays[written] = arrays[other]
    knots, points, breaks, output = arrays.values()
    sizes, count = map(ctypes.c_size_t, (4, 1)), ctypes.c_size_t()
    convert = project.c("cubic").cubic_convert_spline
    status = convert(*sizes, knots, points, ctypes.byref(count), breaks, output)
    assert (status, count.value) == ((0, 1) if written == other else (-1, 0))


def test_c_refuses_a_count_of_knots_that_wraps_around(project):
    """The last knot's index would be 2, and `knots[points]` the number before the array."""
    numbers, count = array([9.0, *range(8)]), ctypes.c_size_t(7)
    knots, sizes = ctypes.byref(numbers, 8), map(ctypes.c_size_t, (-1, 1))
    given = knots, array([0.0] * 4), ctypes.byref(count), array([0.0] * 2), array([0.0] * 4)
    assert (project.c("cubic").cubic_convert_spline(*sizes, *given), count.value) == (-1, 7)


def test_hermite_segments_have_scipys_values_and_slopes(tmp_path):
    spline = spline_on(KNOTS["unclamped"])
    module = Project(tmp_path, subject=pair(ANY, "hermite_spline", degree=3)).python("subject")
    breaks, segments = module.convert_spline(spline)
    expected = [[spline(a), spline(a, 1), spline(b), spline(b, 1)] for a, b in pairwise(breaks)]
    assert numpy.allclose(segments, expected)


CASES = {
    "single": pair(ANY, "bernstein", max_degree=4, derivative=2, c=SINGLE),
    "table": pair(ANY, "chebyshev_t", max_degree=3, derivative=1),
    "hermite": pair(ANY, "hermite_spline", degree=3),
    "constant": pair(ANY, "monomial", degree=0),
    "listed_powers": pair(LISTED, PPOLY, degree=3, derivative=1),
    "listed_q15": pair(LISTED, "bernstein", degree=3, c={"type": "q15"}),
}
LONGER = {
    "lines": pair(ANY, "bernstein", max_degree=1),
    "flat": pair(ANY, "bernstein", degree=2, derivative=2),
    "highest": pair(ANY, "bernstein", max_degree=64, c=SINGLE),
    "high_powers": pair(ANY, "monomial", max_degree=40, derivative=2, c=SINGLE),
    "raised": pair(ANY, basis("bernstein", degree=3), degree=2),
    "padded": pair(ANY, basis("monomial", degree=4), degree=2),
    "fitted": pair(ANY, basis("monomial", degree=2), degree=4, fit="least_squares"),
    "long_table": pair(ANY, "chebyshev_t", degree=16),
    "normed": pair(ANY, ORTHONORMAL, degree=3),
    "listed_hermite": pair(LISTED, "hermite_spline", degree=3),
    "listed_normed": pair(LISTED, ORTHONORMAL, degree=2),
    "listed_fit": pair(
        LISTED, basis("bernstein", degree=2), degree=3, fit="least_squares", keep_ends=1
    ),
    "listed_long": pair(basis("bspline", knots=[k * k for k in range(200)]), "bernstein", degree=3),
}


@pytest.mark.parametrize("name", [*CASES, *map(slow, LONGER)])
def test_modules_keep_their_promises(tmp_path, name):
    Project(tmp_path, subject=(CASES | LONGER)[name]).verify(SANITIZED)


@pytest.mark.parametrize(
    "options",
    [
        {"cflags": SANITIZED},
        slow({"cflags": f"-O3 -march=native -ffp-contract=fast {WARNINGS}"}),
        slow({"cflags": "-O3 -ffast-math"}),
        slow({"cflags": f"-O2 {WARNINGS}", "cc": "clang"}),
        slow({"cflags": "-Os", "target": "cortex-m4"}),
    ],
)
def test_the_c_holds_under_any_flags(project, options):
    need(*(["arm-none-eabi-gcc", "qemu-system-arm"] if "target" in options else []))
    project.verify(**options)


@pytest.mark.exhaustive
@pytest.mark.parametrize("level", ["-O2", "-O3"])
def test_gcc_finds_nothing_unset_in_the_smallest_arrays(tmp_path, level):
    smallest = {
        f"{target}{top}": pair(ANY, target, max_degree=top, derivative=top // 4, languages=["c"])
        for target in ("monomial", "legendre")
        for top in range(5)
    }
    Project(tmp_path, **smallest).verify(f"{level} {WARNINGS}")


def test_the_header_states_the_bound_that_verify_holds(project):
    assert "within 30 * epsilon * P," in project.header("cubic")
    assert "within 10n * epsilon * P * (2n/h)," in project.header("velocity")
    assert "power r is within 10n * epsilon * P * (2n/h)^r / r!," in project.header("powers")


CORRUPTIONS = {
    "a weight": ("t[n + i - r + 1]", "t[n + 2]"),
    "a last digit": ("= input[at]", "= (1 + 2e-14) * input[at]"),
    "the dimension": ("&input[first * dimension]", "&input[first]"),
    "an empty span": ("(size_t)n] < knots[first", "(size_t)n] <= knots[first"),
    "a break": ("breaks[0] = knots[(size_t)n]", "breaks[0] = knots[0]"),
    "falling knots": (" || knots[k] < knots[k - 1u]", ""),
    "the last knot": ("k <= last", "k < last"),
    "a NaN": ("!subject_is_finite(knots[k]) || ", ""),
    "no segment": ("knots[points] <= knots[n]", "knots[points] < knots[n]"),
    "a null pointer": (" || segments == NULL", ""),
    "the degree": (" || n > SUBJECT_MAX_DEGREE", ""),
    "a write too early": ("    if (subject_check(", "    breaks[0] = 0;\n    if (subject_check("),
    "the self-test": ("-0.375, 0.97", "-0.375, 0.96"),
}


@pytest.fixture(scope="module")
def subject(tmp_path_factory):
    keys = pair(ANY, "bernstein", max_degree=3, languages=["c"])
    return Project(tmp_path_factory.mktemp("corrupted"), subject=keys)


@pytest.mark.parametrize("name", CORRUPTIONS)
def test_verify_finds_corrupted_c(subject, name):
    path, (old, new) = subject.output / "c" / "subject.c", CORRUPTIONS[name]
    text = path.read_text()
    assert text.count(old) == 1
    path.write_text(text.replace(old, new))
    try:
        with pytest.raises(AssertionError, match=r"subject\.c: (?!it does not compile)"):
            subject.verify()
    finally:
        path.write_text(text)


def test_wrong_code_is_not_written(tmp_path, monkeypatch):
    monkeypatch.setattr(bezier, "REST", bezier.REST + Fraction(1, 10**30))
    with pytest.raises(polybasis.VerificationError, match="where the reference engine has"):
        Project(tmp_path, subject=pair(ANY, "bernstein", degree=3))


def with_knots(knots, target="bernstein", **keys):
    return pair(basis("bspline", knots=knots), target, **{"degree": 3} | keys)


REFUSED = {
    "knots[5]: the knots fall from 2 to 1; list": with_knots([0, 0, 0, 0, 2, 1, 3, 3, 3, 3]),
    "at least 8 knots": with_knots([0, 1, 2, 3]),
    "there is no segment; check": with_knots([0, 1, 2, 3, 3, 4, 5, 6]),
    "or `any` for run time": with_knots("some"),
    "move `knots` there": pair("bernstein", LISTED, degree=3),
    "write `family: bspline`": pair(basis("bernstein", knots="any"), "bernstein", degree=3),
    "no interval to map": with_knots("any", "hermite"),
    "no interval to map onto": with_knots(CLAMPED, basis("lagrange", nodes=[0, 1, 2, 3])),
    "on each segment of the spline in turn": with_knots("any", on("bernstein", 0, 2)),
    "`domain` does not apply to a whole": pair(ANY | {"domain": [0, 2]}, "bernstein", degree=3),
    "give `degree`, or write `knots: any`": pair(LISTED, "bernstein", max_degree=3),
    "integrate its segments": with_knots("any", integral_from=0),
    "a segment has every power": with_knots("any", min_degree=1),
    "list the `knots`, or use float": with_knots("any", c={"type": "q31"}),
    "use `convert_spline`": with_knots("any", functions=["convert"]),
    "write `knots: any` in a `bspline`": with_knots(CLAMPED, functions=["convert_spline"]),
    "a whole spline is no series": with_knots(CLAMPED, evaluate="target"),
    "takes no arguments": with_knots(
        "any", basis("gegenbauer", **{"lambda": "a"}), arguments={"a": [1, 2]}
    ),
    "past the limit of degree 64": with_knots("any", degree=65),
    "past the limit of 2^22": with_knots(list(range(1100))),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_have_a_remedy(tmp_path, message):
    with pytest.raises(polybasis.SpecError, match=re.escape(message)):
        Project(tmp_path, subject=REFUSED[message])
    assert not (tmp_path / "generated").exists()
