"""Values and slopes at points, and the fit to them."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import arb, ctx, fmpq
from support import SANITIZED, Project, cartesian, pair, zernike

import polybasis
from polybasis.derive.surfaces import reconstructor, sampling
from polybasis.errors import VerificationError
from polybasis.library import conversion_of
from polybasis.numeric import DOUBLE, FORMATS
from polybasis.reference import reference_for

GRID = [[x / 4, y / 4] for y in range(-3, 4) for x in range(-3, 4) if x * x + y * y <= 13]
SCATTERED = [[round(math.sin(7 * k) * 0.7, 3), round(math.cos(3 * k) * 0.7, 3)] for k in range(20)]
RING = [[math.cos(k * math.pi / 8), math.sin(k * math.pi / 8)] for k in range(16)]
X, Y = sympy.symbols("x y")
R2 = X**2 + Y**2
FRINGE = [1, X, Y, 2 * R2 - 1, X**2 - Y**2, 2 * X * Y, (3 * R2 - 2) * X, (3 * R2 - 2) * Y]


def samples(points, measure="values"):
    return {"family": "samples_2d", "points": points, "measure": measure}


def fitted(points, target, measure="values", **keys):
    return pair(samples(points, measure), target, fit="least_squares", **keys)


def design(terms, points, measure):
    runs = [terms] if measure == "values" else [[sympy.diff(t, v) for t in terms] for v in (X, Y)]
    places = [{X: sympy.Rational(str(x)), Y: sympy.Rational(str(y))} for x, y in points]
    return sympy.Matrix([[sympy.S(t).subs(at) for t in run] for run in runs for at in places])


@pytest.mark.parametrize("measure", ["values", "slopes"])
def test_samples_of_rational_terms_are_exact(measure):
    source = zernike("fringe", 8, radius=2, center=[0.5, 0])
    moved = {X: (X - sympy.S.Half) / 2, Y: Y / 2}
    terms = [sympy.S(t).subs(moved, simultaneous=True) for t in FRINGE]
    rows = polybasis.matrix(source, samples(SCATTERED[:5], measure))
    assert type(rows[0][0]) is Fraction
    assert rows == design(terms, SCATTERED[:5], measure).tolist()


def test_slopes_are_by_the_points_own_axes():
    rows = polybasis.matrix(zernike("noll", 3, rotation=30, radius=4), samples([[1, 0]], "slopes"))
    half = sympy.S.Half
    assert rows == [[0, sympy.sqrt(3) / 4, -half / 2], [0, half / 2, sympy.sqrt(3) / 4]]


@pytest.mark.parametrize(("measure", "points"), [("values", SCATTERED), ("slopes", GRID)])
def test_a_reconstructor_is_the_exact_one_rounded(tmp_path, measure, points):
    skipped = measure == "slopes"
    matrix = design(FRINGE[skipped:], points, measure)
    exact = [[0] * matrix.rows] * skipped + ((matrix.T * matrix).inv() * matrix.T).tolist()
    project = Project(tmp_path, it=fitted(points, zernike("fringe", 8), measure))
    found = project.python("it").matrix()
    assert found == [[float(Fraction(str(value))) for value in row] for row in exact]
    assert {type(value) for row in found for value in row} == {float}


def test_sampling_and_fitting_undo_each_other(tmp_path):
    pupil = zernike("ansi", 10, obscuration=0.1, rotation=20, flip="x", center=[0.01, 0], radius=2)
    patch = {"x": "bernstein", "y": {"family": "legendre", "normalization": "orthonormal"}}
    patch |= {"degree": [2, 1]}
    slopes = samples(SCATTERED, "slopes")
    project = Project(
        tmp_path,
        forth=pair(pupil, slopes, c={"type": "float"}),
        back=fitted(SCATTERED, pupil, "slopes", c={"type": "float"}),
        patch_forth=pair(patch, slopes),
        patch_back=fitted(SCATTERED, patch, "slopes"),
        fixed=fitted(GRID, cartesian(2), c={"type": "q15"}),
    )
    project.verify(SANITIZED)
    forth, back, patch_forth, patch_back = (
        np.array(project.python(name).matrix())
        for name in ("forth", "back", "patch_forth", "patch_back")
    )
    assert back @ forth == pytest.approx(np.diag([0] + [1] * 9), abs=1e-12)
    assert not patch_back[0].any()
    assert patch_forth @ patch_back @ patch_forth == pytest.approx(patch_forth, abs=1e-12)


@pytest.mark.parametrize("count", [8, 9, 20])
def test_the_stated_loss_bounds_the_residuals(count):
    points = SCATTERED[:count]
    problem = conversion_of(samples(points), zernike("fringe", 8), {"fit": "least_squares"}).problem
    losses = np.array(reference_for(problem).losses(problem.largest), dtype=float)
    matrix = np.array(design(FRINGE, points, "values"), dtype=float)
    worst = abs(np.eye(count) - matrix @ np.linalg.pinv(matrix)).max(axis=0)
    assert all(worst <= losses + 1e-9) and all(losses <= 2 * worst)


def test_the_header_states_each_terms_noise_gain(tmp_path):
    project = Project(tmp_path, it=fitted(GRID, zernike("fringe", 8), "slopes"))
    matrix = np.array(design(FRINGE[1:], GRID, "slopes"), dtype=float)
    expected = np.sqrt(np.diag(np.linalg.inv(matrix.T @ matrix)))
    stated = dict(re.findall(r"Z(\d): ([\d.]*\d)", project.header("it")))
    assert stated == {str(k): f"{gain:.2g}" for k, gain in enumerate(expected, 2)}
    assert "the term Z1 (0, 0) piston is always 0" in project.header("it")
    assert project.warnings == []


def test_points_that_barely_tell_terms_apart_give_a_warning(tmp_path):
    rounded = [[round(value, 6) for value in point] for point in RING]
    (warning,) = Project(tmp_path, it=fitted(rounded, zernike("noll", 4))).warnings
    assert re.search(r"noise: .* Z[14] .* gains \d.\de[56] times", warning)


@pytest.mark.parametrize(
    ("surface", "message"),
    [
        (zernike("noll", 3), None),
        (cartesian(1, radius=0.1), None),
        (zernike("noll", 3, center=[0.1, 0]), r"1 of 3 .* outside the pupil, first \(-1, 0\)"),
        (zernike("noll", 3, obscuration=0.2), r"in its obscuration, first \(0, 0.1\)"),
        ({"x": "bernstein", "y": "legendre", "degree": [1, 0]}, r"the patch, first \(-1, 0\)"),
    ],
)
def test_points_outside_give_a_warning(tmp_path, surface, message):
    points = [[0.70711, 0.70711], [-1, 0], [0, 0.1]]
    forth, only = pair(surface, samples(points)), {"languages": ["python"]}
    back, quiet = fitted(points, surface), forth | {"acknowledge": ["points"]}
    found = Project(tmp_path, forth=forth | only, back=back | only, quiet=quiet | only).warnings
    assert len(found) == (2 if message else 0)
    assert all(re.search(f"points: .*{message}", text) for text in found)


def test_a_mean_of_fixed_point_samples_has_room_for_full_scale(tmp_path):
    mean = fitted(GRID[:3], zernike("noll", 1), c={"type": "q15"})
    assert "#define IT_SHIFT 1" in Project(tmp_path, it=mean).text("c/it.h")


@pytest.mark.parametrize("number_format", [DOUBLE, FORMATS["float"]], ids=lambda f: f.name)
@pytest.mark.parametrize("beyond", [-1, 0, 1])
def test_a_ball_beside_a_tie_rounds_as_its_value_does(number_format, beyond):
    value = -(1 + number_format.epsilon / 2 + Fraction(beyond, 3**500))
    with ctx.workprec(1536):
        ball = arb(fmpq(value.numerator, value.denominator)) / 3 * 3
        chosen = reconstructor.representative(ball)
    assert number_format.round(chosen) == -(1 + number_format.epsilon * (beyond > 0))


@pytest.mark.parametrize(
    ("points", "measure", "message"),
    [
        ([[0, 1], [1, 0], [0, -1], [-1, 0], [0.6, 0.8], [-0.8, 0.6]], "values", r"Z4 \(2, 0\)"),
        (RING, "values", r"Z4 \(2, 0\) defocus apart"),
        ([[k / 8, k / 16] for k in range(8)], "values", r"Z3 \(1, -1\) tilt y"),
        ([[0.5, 0], [0, 0.5]], "slopes", "Z5 .* 4 slopes cannot fix 5 terms"),
        ([[0, 0]], "values", "Z2 "),
    ],
)
def test_points_that_confuse_terms_are_refused(tmp_path, points, measure, message):
    with pytest.raises(polybasis.SpecError, match=f"from.points: .*{message}"):
        Project(tmp_path, it=fitted(points, zernike("noll", 6), measure))


def test_ill_scaled_powers_are_not_taken_for_confused_ones():
    points = [[1000 + x, 1000 + y] for x, y in GRID]
    rows = polybasis.matrix(samples(points), cartesian(4, radius=1e-6), fit="least_squares")
    assert float(sum(rows[0])) == pytest.approx(1)


@pytest.mark.parametrize(
    ("conversion", "message"),
    [
        (pair(samples(GRID), zernike("noll", 3)), "add `fit: least_squares`"),
        (fitted(GRID, samples(GRID)), "in one conversion"),
        (fitted(GRID, zernike("noll", 1), "slopes"), "do not show a constant"),
        (pair(cartesian(1), samples(GRID), fit="least_squares"), "are exact"),
        (pair(cartesian(0), samples(GRID, "slopes")), "do not show a constant"),
        (pair(cartesian(1), samples([])), "give the `points`"),
        (pair(cartesian(1), samples([[0, 0], [1]])), r"points\[1\]: write a point as \[x, y\]"),
        (pair(cartesian(1), samples([[0, "a"]])), r"points\[0\]"),
        (pair(cartesian(1), samples(GRID) | {"radius": 2}), "does not apply to samples"),
        (pair(cartesian(60), samples(GRID * 4)), "2\\^18"),
        (pair(cartesian(1), samples("nowhere.csv")), "nowhere.csv: cannot be read"),
        (pair(cartesian(3), samples([[1, 1e-17]]), c={"type": "float"}), r"p at \(1, 0.0+1\)"),
    ],
)
def test_refusals(tmp_path, conversion, message):
    with pytest.raises(polybasis.SpecError, match=message):
        Project(tmp_path, it=conversion)


def test_a_file_of_points_lies_beside_the_spec_and_check_notices_any_change(tmp_path):
    (tmp_path / "data").mkdir()
    path = tmp_path / "data" / "points.csv"
    path.write_text("x;y\r\n0;0\r\n1;3\r\n2,5;0\r\n", "utf-16")
    project = Project(tmp_path, it=pair(zernike("noll", 3, radius=4), samples("data/points.csv")))
    assert project.python("it").convert([1, 2, 0]) == [1, 2, 3.5]
    assert polybasis.generate(project.spec, check=True) == []
    path.write_text("0 0\n1 3\n2.500000000000000000000001 0\n")
    assert project.output / "c" / "it.h" in polybasis.generate(project.spec, check=True)
    path.write_text("0 0\n1 3\n2 o.5\n4 4\n")
    with pytest.raises(polybasis.SpecError, match=r"to\.points: .*points\.csv:3: "):
        polybasis.generate(project.spec)


@pytest.mark.parametrize("module", [sampling, reconstructor])
def test_a_wrong_derivation_is_caught(tmp_path, monkeypatch, module):
    right = sampling.powers_at
    monkeypatch.setattr(module, "powers_at", lambda *given: right(*given)[::-1])
    forth = pair(zernike("noll", 6), samples(SCATTERED))
    with pytest.raises(VerificationError):
        Project(tmp_path, it=forth if module is sampling else fitted(SCATTERED, zernike("noll", 6)))
