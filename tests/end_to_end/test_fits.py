"""Modules that fit at run time, against NumPy's least squares and the textbook's terms."""

import ctypes
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from support import (
    SANITIZED_O1,
    WARNINGS,
    Project,
    basis,
    cartesian,
    jacobi,
    need,
    on,
    pair,
    slow,
    zernike,
)
from textbook import design, least_squares, on_disc

import polybasis
from polybasis import SpecError, VerificationError
from polybasis.lower.fits import triangle

POINTS, NODES = basis("samples_2d", points="any"), basis("lagrange", nodes="any")
SLOPES, SINGLE = POINTS | {"measure": "slopes"}, {"type": "float"}
ALL = range(1, 16)
BESSEL = {"recurrence": {"initial": ["1", "x + 1"], "next": "(2*k + 1)*x*p(k) + p(k - 1)"}}
RANDOM = np.random.default_rng(28)

pytestmark = pytest.mark.xdist_group("fits")


def fit(source, target, **keys):
    return pair(source, target, fit="least_squares", **keys)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(
        tmp_path_factory.mktemp("fits"),
        values=fit(POINTS, zernike("noll", 15), c=SINGLE),
        sensor=fit(SLOPES, zernike("noll", 15, radius=2)),
        few=fit(SLOPES, zernike("noll", [11, 4, 7])),
        defocus=fit(POINTS, zernike("noll", [4]), c=SINGLE),
        curve=fit(NODES, on("chebyshev_t", 0, "top"), max_degree=6, arguments={"top": [1, 100]}),
        powers=fit(NODES, "monomial", degree=6, c=SINGLE),
    )


class InC:
    """One fit in a compiled module."""

    def __init__(self, project, name, *leading, flags=()):
        self.library, self.name = project.c(name, *flags), name
        self.kind = np.float32 if "const float *x" in project.text(f"c/{name}.h") else np.float64
        self.state = ctypes.create_string_buffer(4096)
        self.leading = [v if isinstance(v, int) else ctypes.c_double(v) for v in leading]
        self.begin()

    def call(self, function, *arguments):
        return getattr(self.library, f"{self.name}_{function}")(*arguments)

    def begin(self):
        assert self.call("begin", *self.leading, self.state) == 0
        return self

    def add(self, *arrays, weights=None):
        held = [None if a is None else np.array(a, self.kind) for a in (*arrays, weights)]
        pointers = [None if a is None else ctypes.c_void_p(a.ctypes.data) for a in held]
        return self.call("add", self.state, ctypes.c_size_t(len(arrays[0])), *pointers)

    def solve(self, size):
        """The coefficients and the residual, or None."""
        out = np.full(size + 1, 77, self.kind)
        pointers = (ctypes.c_void_p(part.ctypes.data) for part in (out, out[size:]))
        if self.call("solve", self.state, *pointers):
            assert (out == 77).all()
            return None
        return out[:size], out[size]


def assert_close(found, expected, tolerance):
    assert np.allclose(np.r_[found], np.r_[expected], rtol=0, atol=tolerance)


def test_they_keep_their_promises_and_give_no_warning(project):
    assert project.warnings == []
    project.verify(SANITIZED_O1)


def test_a_lost_spot_leaves_a_tilt_as_it_is(project):
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1.3, 1.3, 4)] * 2))
    slopes, tilt = np.r_[[0.25] * 16, [0.0] * 16], [0, 0.25] + [0] * 13
    slopes[[5, 21]] = np.nan
    weights, zeroed = np.r_[[1] * 5, 0, [1] * 10], np.nan_to_num(slopes)
    in_c, in_python = InC(project, "sensor"), project.python("sensor").fit
    for samples, own in ((slopes, None), (zeroed, weights)):
        assert in_c.begin().add(x, y, samples, weights=own) == 0
        for found in (in_c.solve(15), in_python(x, y, samples, own)):
            assert_close(found, (tilt, 0), 1e-14)


@pytest.mark.parametrize(
    ("name", "numbers", "radius"), [("sensor", ALL, 2), ("few", (11, 4, 7), 1)]
)
def test_slopes_with_weights_and_single_losses(project, name, numbers, radius):
    (x, y), weights = on_disc(150), RANDOM.uniform(0, 3, 150)
    samples = np.where(RANDOM.random(300) < 0.2, np.nan, RANDOM.normal(size=300))
    expected = least_squares(design(numbers, x, y, slopes=True) / radius, samples, weights)
    x, y, in_c = radius * x, radius * y, InC(project, name)
    for part in (slice(1), slice(1, 80), slice(80, 80), slice(80, None)):
        assert (
            in_c.add(
                x[part], y[part], samples.reshape(2, -1)[:, part].ravel(), weights=weights[part]
            )
            == 0
        )
    assert_close(in_c.solve(len(numbers)), expected, 1e-13)
    for kind in (np.array, np.ndarray.tolist):
        found = project.python(name).fit(*map(kind, (x, y, samples, weights)))
        assert_close(found, expected, 1e-13)
        assert 1 not in numbers or repr(float(found[0][0])) == "0.0"


def test_half_a_pupil_in_float_keeps_digits_that_normal_equations_lose(project):
    x, y = (axis.astype(np.float32).astype(float) for axis in on_disc(2000, turn=0.5))
    samples = np.sin(2 * x + y).astype(np.float32)
    rows, in_c = design(ALL, x, y), InC(project, "values")
    expected, _ = least_squares(rows, samples)
    assert in_c.add(x, y, samples) == 0
    assert abs(in_c.solve(15)[0] - expected).max() < 5e-5
    rows = rows.astype(np.float32)
    assert abs(np.linalg.solve(rows.T @ rows, rows.T @ samples) - expected).max() > 5e-4


def test_a_curve_at_a_run_time_degree_on_a_moving_interval(project):
    x, samples, weights = RANDOM.uniform(-1, 41, 30), RANDOM.normal(size=30), RANDOM.random(30)
    for n in (0, 3, 6):
        expected = np.polynomial.Chebyshev.fit(x, samples, n, [0, 40], w=np.sqrt(weights)).coef
        in_c = InC(project, "curve", n, 40.0)
        assert in_c.add(x, samples, weights=weights) == 0
        assert_close(in_c.solve(n + 1)[0], expected, 1e-13)
        assert_close(
            project.python("curve").fit(x, samples, n, top=40, weights=weights)[0], expected, 1e-13
        )


@pytest.mark.parametrize("unit", [4096.0, 2.0**-12])
def test_powers_whose_squares_leave_the_range_of_float(project, unit):
    t, in_c = np.linspace(-1, 1, 33), InC(project, "powers")
    assert in_c.add(unit * t, 1 + t**6) == 0
    assert_close(in_c.solve(7)[0] * unit ** np.arange(7), [1, 0, 0, 0, 0, 0, 1], 1e-4)


ANGLES = RANDOM.uniform(0, 7, 500)
VOID = {
    "a ring": ("values", 0.8 * np.cos(ANGLES), 0.8 * np.sin(ANGLES), "Z4 "),
    "a line": ("values", ANGLES / 9, 0.3 * ANGLES / 9 - 0.1, "Z3 "),
    "14 points, often": ("values", *(np.resize(a, 500) for a in on_disc(14)), "Z15 "),
    "a term's own zeros": ("defocus", 0.5**0.5 * np.cos(ANGLES), 0.5**0.5 * np.sin(ANGLES), "Z4 "),
    "no point": ("values", np.empty(0), np.empty(0), None),
}


@pytest.mark.parametrize(("name", "x", "y", "term"), VOID.values(), ids=VOID)
def test_points_that_cannot_tell_the_terms_apart(project, name, x, y, term):
    samples, in_c = 1 + x, InC(project, name)
    assert in_c.add(x, y, samples) == 0
    assert in_c.solve(15) is None
    for kind in (np.array, np.ndarray.tolist):
        with pytest.raises(
            ValueError, match=f"cannot tell the term {term}" if term else "no sample"
        ):
            project.python(name).fit(kind(x), kind(y), kind(samples))
    assert in_c.add(*on_disc(40), np.ones(40)) == 0
    assert in_c.solve(15) is not None


def test_an_overflow_gives_no_result(project):
    (x, y), in_c = on_disc(40), InC(project, "values")
    for point, weight in ((1e20, 1), (1.1e9, 1e3), (0.5, 3e38)):
        assert in_c.begin().add(x, y, x) == 0
        assert in_c.add([point] * 9, [0] * 9, [1] * 9, weights=[weight] * 9) == 0
        assert in_c.solve(15) is None
    with pytest.raises(OverflowError):
        project.python("values").fit([*x, 1e200], [*y, 0], [*x, 1])


def test_arrays_of_any_shape_and_masks(project):
    across, down = np.linspace(-2, 2, 40), np.linspace(2, -2, 50)[:, None]
    (x, y), sensor = np.broadcast_arrays(across, down), project.python("sensor").fit
    outside, slopes = x * x + y * y > 4, RANDOM.normal(size=(2, 50, 40))
    lost = np.where(outside, np.nan, slopes)
    expected = least_squares(design(ALL, x / 2, y / 2, slopes=True) / 2, lost)
    masked = [np.ma.array(np.where(outside, np.inf, each), mask=outside) for each in slopes]
    for given in (
        (x, y, lost),
        (across, down, lost.ravel()),
        (x, y, np.concatenate(lost)),
        (x, y, masked),
        (x.tolist(), y.tolist(), masked),
        (x, y, [list(each) for each in masked]),
        (x, y, lost.reshape(2, -1)),
        (list(np.ma.array(x, mask=outside).ravel()), y.ravel().tolist(), slopes.ravel().tolist()),
        (np.ma.masked_invalid(np.where(outside, np.nan, x)), y, slopes),
        (x, y, slopes, ~outside),
        (x, y, slopes, np.ma.array(np.ones_like(x), mask=outside)),
    ):
        assert_close(sensor(*given), expected, 1e-13)
    for given in ((x, y, lost[0]), (x, y, lost.transpose(1, 2, 0)), (x, y, lost, outside.T)):
        with pytest.raises(ValueError, match="must have the shape"):
            sensor(*given)


def test_lists_of_any_numbers_need_no_numpy(project):
    program = (
        "import sys; sys.modules['numpy'] = None; from fractions import Fraction; import curve; "
        "print(*curve.fit([0, Fraction(5), 10.0, 3], [1, 2, 3, float('nan')], 1, 10)[0])"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", program], cwd=project.output / "python"
    )
    assert_close(list(map(float, printed.split())), [2, 1], 1e-15)
    curve = project.python("curve").fit
    assert_close(
        curve(range(3), (Decimal(2), np.ma.masked, np.float32(4)), 1, 2), ([3, 1], 0), 1e-15
    )
    for bad in (["1", 2], [None, 2], [1j, 2], "12", [[1], [2]]):
        with pytest.raises(ValueError, match=r"real numbers|a sequence"):
            curve([0, 1], bad, 1, Fraction(1))


def test_the_header_and_the_interface(project):
    header = project.header("curve")
    assert "It fails if the rms of the rest is at most (8 + sqrt(folds)) * epsilon" in header
    assert "it is checked, and not proved" in header and "link with -lm" in header
    assert re.findall(r"int curve_\w+\(.*?\);", header.partition("typedef")[2]) == [
        "int curve_begin(int n, double top, curve_fit *fit);",
        "int curve_add(curve_fit *fit, size_t count, const double *x, const double *samples, "
        "const double *weights);",
        "int curve_solve(const curve_fit *fit, double *coefficients, double *residual);",
        "int curve_self_test(void);",
    ]
    assert "INPUT_SIZE" not in header and "alloc" not in project.text("c/curve.c")


PUPIL = {"r": [1, 3], "cx": [-1, 1], "t": [-180, 180]}
PATCH = {"x": on("bernstein", -1, 1), "y": "chebyshev_t", "degree": [3, 2]}
TARGETS = {
    "annular": fit(
        SLOPES, zernike("noll", 11, obscuration="0.6", rotation=30, flip="x", center=[1, 2])
    ),
    "declared": fit(NODES, "bessel", degree=4, evaluate="target"),
    "patch": fit(SLOPES, PATCH),
    "plane": fit(SLOPES, cartesian(3, radius=3), c=SINGLE),
    "moving": fit(
        SLOPES,
        zernike("ansi", 10, radius="r", center=["cx", 0], rotation="t"),
        arguments=PUPIL,
        functions=["solve", "target_values", "self_test"],
        c=SINGLE,
    ),
    "piston": fit(POINTS, zernike("noll", 1)),
    "tilt": fit(SLOPES, zernike("noll", [3])),
    "fringe": fit(POINTS, zernike("fringe", {"from": 4, "to": 37})),
    "flat": fit(SLOPES, {"x": "legendre", "y": "monomial", "degree": [0, 2]}),
    "wide": fit(POINTS, PATCH | {"x": on("bernstein", 0, "w")}, arguments={"w": [1, 5]}),
    "tabled": fit(
        SLOPES,
        {
            "x": on("hermite_spline", 0, 2),
            "y": basis("lagrange", nodes=[0, 1, 3]),
            "degree": [3, 2],
        },
    ),
    "reversed": fit(NODES, basis("monomial", order="high_to_low"), max_degree=5, c=SINGLE),
    "radial": fit(NODES, "zernike", max_degree=10, min_degree="any", step=2),
    "bezier": fit(NODES, "bernstein", max_degree=12),
    "weighted": fit(NODES, jacobi("a", 1), degree=4, arguments={"a": [0, 3]}),
    "listed": fit(NODES, {"polynomials": ["1", "x", "x^3 + x^2", "x^3"]}, interval=[0, 4]),
    "counts": fit(NODES, on("chebyshev_t", 0, 4095, half_first=True, degree=20), c=SINGLE),
    "superposed": fit(NODES, basis("zernike", direction="ascending", superpose="plus"), degree=5),
    "named": fit(
        NODES,
        on("legendre", "fit", "weights"),
        degree=3,
        arguments={"fit": [0, 1], "weights": [2, 3]},
    ),
}


@pytest.mark.parametrize("name", [*list(TARGETS)[:4], *map(slow, list(TARGETS)[4:])])
def test_any_target_that_can_be_evaluated(tmp_path, name):
    project = Project(tmp_path, {"bessel": BESSEL}, it=TARGETS[name])
    assert project.warnings == []
    project.verify(f"-O1 -march=native {WARNINGS}")


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "options",
    [
        {"cflags": "-O3 -march=native -ffast-math"},
        {"cflags": f"-O2 -DPOLYBASIS_PLAIN {WARNINGS}", "cc": "clang"},
        {"cflags": f"-O2 -x c++ {WARNINGS}", "cc": "g++"},
        {"cflags": f"-Os {WARNINGS}", "cc": "arm-none-eabi-gcc", "target": "cortex-m4"},
        {"cflags": "-O2", "cc": "aarch64-linux-gnu-gcc", "runner": "qemu-aarch64"},
    ],
    ids=["fast-math", "plain", "c++", "cortex-m4", "neon"],
)
def test_other_compilers(project, options):
    need("qemu-system-arm", "qemu-aarch64")
    project.verify(**options)


def test_a_target_that_no_points_fix_is_warned_of(tmp_path):
    (warning,) = Project(tmp_path, it=fit(NODES, "monomial", degree=20, c=SINGLE)).warnings
    assert "conditioning: even at points all over" in warning


CORRUPTIONS = {
    "a weight is not rooted": (
        "sqrt(weight);\n                held",
        "weight;\n                held",
    ),
    "the residual": ("fit->weight += summed", "fit->weight = summed"),
    "a reflection": ("- shrink * old", "+ shrink * old"),
    "a term": ("row[10] = dq2 * dr2", "row[10] = dq2 * dr2 * 1.000001"),
    "the other slope": ("(size_t)axis * count", "0"),
    "a lost sample": (" && it_is_finite(samples[next])", ""),
    "a negative weight": (" || weights[p] < 0.0", ""),
    "a point": ("!it_is_finite(y[p])", "0"),
    "an infinite sample": ("p < count * 2u", "p < count"),
    "the rank": ("distance <= limit * whole", "0"),
    "underflow": ("squares < 1e-204", "0"),
    "piston": ("fit->triangle[0] = 1.0;", ""),
    "a null pointer": (" || residual == NULL", ""),
    "a fit that is not begun": ("fit->terms != IT_OUTPUT_SIZE", "0"),
    "a failed add writes": (
        "    if (it_check_samples(",
        "    fit->folds++;\n    if (it_check_samples(",
    ),
    "a failed solve writes": ("    const int told", "    *residual = 0;\n    const int told"),
    "a result too many": ("    *residual = rms;", "    *residual = coefficients[11] = rms;"),
}
IN_PYTHON = {
    "lists": ("root = sqrt(weights[p])", "root = weights[p]"),
    "arrays": ("numpy.sqrt(weights)", "weights"),
    "the rank": ("if k < terms:", "if k < 0:"),
    "a negative weight": ("(weights >= 0)", "(weights >= -9)"),
    "an infinite sample": (" or any(map(isinf, samples))", ""),
}


@pytest.fixture(scope="module")
def untested(tmp_path_factory):
    """It has no self-test, so that `verify` gets no help."""
    sensor = fit(SLOPES, zernike("noll", 11), functions=["fit"])
    return Project(tmp_path_factory.mktemp("untested"), it=sensor)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        *(slow("c/it.c", *change, id=name) for name, change in CORRUPTIONS.items()),
        *(
            pytest.param("python/it.py", *change, id=f"py-{name}")
            for name, change in IN_PYTHON.items()
        ),
    ],
)
def test_verify_catches_corrupted_code(untested, file, old, new):
    text = untested.text(file)
    assert old in text
    try:
        (untested.output / file).write_text(text.replace(old, new))
        with pytest.raises(AssertionError, match=r"it\.\w+: the (fit to|program failed)"):
            untested.verify()
    finally:
        (untested.output / file).write_text(text)


@pytest.mark.parametrize("name", ["a reflection", "the other slope", "a negative weight"])
def test_the_self_test_catches_corrupted_code(project, tmp_path, name):
    path, text = project.output / "c" / "sensor.c", project.text("c/sensor.c")
    assert project.c("sensor", "-DPOLYBASIS_SELF_TEST").sensor_self_test() == 0
    try:
        path.write_text(text.replace(*CORRUPTIONS[name]))
        assert project.c("sensor", "-DPOLYBASIS_SELF_TEST").sensor_self_test() == -1
    finally:
        path.write_text(text)


def test_generate_catches_a_fault_in_the_generator(tmp_path):
    fault = mock.patch.object(triangle, "start_of", lambda column: column * (column - 1) // 2)
    with fault, pytest.raises(VerificationError, match="the fit to"):
        Project(tmp_path, it=fit(NODES, "legendre", degree=3, languages=["c"]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (pair(POINTS, zernike("noll", 6)), "add `fit: least_squares`"),
        (fit(zernike("noll", 6), POINTS), "only a source can take its points at run time"),
        (pair("legendre", NODES, degree=2), "only the source of a fit"),
        (fit(POINTS, "legendre", degree=2), "one side is a surface"),
        (fit(NODES, zernike("noll", 6)), "one side is a surface"),
        (fit(POINTS, basis("samples_2d", points=[[0, 0]])), "what lies between them"),
        (fit(NODES, "legendre"), "no degree is given"),
        (fit(NODES, basis("legendre", degree=2), degree=3), "another `degree`"),
        (fit(NODES | {"variable": "2*x"}, "legendre", degree=2), "does not apply"),
        (fit(NODES, "legendre", degree=2, derivative=1), "does not go with points at run time"),
        (fit(NODES, "legendre", degree=2, keep_ends=1), "does not go with points at run time"),
        (fit(NODES, "legendre", degree=2, c={"type": "q15"}), "list the points"),
        (fit(NODES, "legendre", degree=256), "past the limit of 256"),
        (fit(NODES, "legendre", degree=2, functions=["convert"]), "make no matrix; use `fit`"),
        (fit(NODES, "legendre", degree=2, evaluate="source"), "evaluate the other side"),
        (pair("legendre", "legendre", degree=2, functions=["fit"]), "write `points: any`"),
        (fit(SLOPES, zernike("noll", 1)), "slopes do not show a constant"),
        (
            fit(NODES, basis("legendre", direction="ascending"), max_degree=3),
            "needs the target's values",
        ),
    ],
)
def test_refusals(tmp_path, keys, message):
    with pytest.raises(SpecError, match=re.escape(message)):
        Project(tmp_path, it=keys)


def test_there_is_no_matrix_but_an_explanation(cli):
    with pytest.raises(SpecError, match="make no matrix"):
        polybasis.matrix(NODES, "legendre", 2, fit="least_squares")
    outcome = cli("explain", "--from", NODES, "--to", "legendre", "--fit", "least_squares")
    assert "Householder" in outcome.out and "M[i][j]" not in outcome.out


def test_a_file_that_is_named_any_still_holds_fixed_points(tmp_path):
    (tmp_path / "any").write_text("0,0\n1,0\n0,1\n")
    module = Project(tmp_path, it=fit(POINTS, cartesian(1))).python("it")
    assert module.convert([1, 3, 4]) == [1, 2, 3]
