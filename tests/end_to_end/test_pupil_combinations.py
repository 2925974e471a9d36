"""A moving surface with every other. `generate` judges the Python, and `verify` the C as well."""

import pytest
from support import WARNINGS, Project, basis, cartesian, jacobi, pair, zernike

pytestmark = pytest.mark.exhaustive
RANGES = {"r": ["0.25", 1], "u": ["-0.5", "0.5"], "v": ["-0.5", "0.5"], "t": [-720, 720]}
SHIFTED = {"radius": "r", "center": ["u", "v"]}
ANYWHERE = SHIFTED | {"rotation": "t"}
TURNED = {"radius": "1 - u", "center": ["u", "0.25"], "rotation": "t"}
POINTS = [[0, 0], ["0.3", "0.1"], ["-0.2", "0.25"], ["0.1", "-0.4"]]
FIT, FLOAT = {"fit": "least_squares"}, {"c": {"type": "float"}}


def noll(terms=10, **keys):
    return zernike("noll", terms, **keys)


def peak(terms=10, **keys):
    return zernike("ansi", terms, normalization="peak", **keys)


def patch(x, y=None, degree=(3, 3)):
    return {"x": x, "y": y or x, "degree": list(degree)}


def samples(measure):
    return {"family": "samples_2d", "points": POINTS, "measure": measure}


def case(source, target, names, **keys):
    arguments = {name: RANGES[name] for name in names}
    return pair(source, target, arguments=arguments, acknowledge=["conditioning", "points"], **keys)


CASES = {
    "piston": case(noll(1), noll(1, **ANYWHERE), "ruvt"),
    "tilts": case(peak(3), peak(3, radius="r"), "r"),
    "together": case(noll(**SHIFTED), peak(**SHIFTED), "ruv"),
    "the_same": case(peak(rotation="t"), peak(rotation="t"), "t"),
    "source_moves": case(noll(**ANYWHERE), peak(), "ruvt", **FLOAT),
    "both_turn": case(noll(rotation="t"), noll(center=["u", 0], rotation="30 - t/2"), "ut"),
    "fixed_turns": case(peak(15, rotation=30), peak(15, **SHIFTED, rotation=60), "ruv"),
    "eighth_turn": case(noll(rotation=45, flip="x"), noll(center=["u", "u"], flip="y"), "u"),
    "fixed_shift": case(noll(flip="y"), noll(center=["0.1", 0], rotation="t", flip="x"), "t"),
    "fringe": case(zernike("fringe", 16), noll(28, center=[0, "v"]), "v", **FLOAT),
    "fringe_scaled": case(zernike("fringe", 37), zernike("fringe", 37, radius="r"), "r"),
    "fitted": case(noll(15), noll(7, **TURNED), "ut", **FIT),
    "enlarged": case(noll(6), noll(15, **SHIFTED), "ruv"),
    "annular": case(noll(obscuration="0.3"), noll(obscuration="0.5", **TURNED), "ut", **FLOAT),
    "annular_fit": case(noll(15), noll(6, obscuration="0.5", center=[0, "v"]), "v", **FIT),
    "annular_turn": case(noll(obscuration="0.9"), noll(obscuration="0.9", rotation="t"), "t"),
    "to_powers": case(noll(15, **SHIFTED, rotation=90), cartesian(4), "ruv", **FLOAT),
    "to_small_powers": case(noll(45, center=[1, "v"]), cartesian(8, radius="r/100"), "rv"),
    "from_powers": case(cartesian(4), peak(15, radius="r", center=["20*u", "v"]), "ruv", **FLOAT),
    "powers_scaled": case(cartesian(3, radius="r"), cartesian(4), "r"),
    "powers_to_pupil": case(cartesian(3, radius="r"), noll(obscuration="0.2", rotation=10), "r"),
    "pupil_to_powers": case(peak(radius="r", rotation="t"), cartesian(3, radius=2), "rt"),
    "from_patch": case(patch("chebyshev_t", degree=(3, 2)), noll(6, **TURNED), "ut", **FIT),
    "to_patch": case(noll(6, **SHIFTED), patch("bernstein", "legendre", (2, 4)), "ruv"),
    "to_narrow_patch": case(noll(2, **SHIFTED), patch("legendre", degree=(1, 0)), "ruv"),
    "turned_patch": case(
        patch(basis("legendre", normalization="orthonormal"), degree=(1, 2)),
        noll(rotation="t"),
        "t",
    ),
    "orthonormal_patch": case(
        noll(6, radius="r"), patch(basis("legendre", normalization="orthonormal")), "r"
    ),
    "patch_to_powers": case(patch("bernstein", degree=(2, 1)), cartesian(3, radius="r"), "r"),
    "moving_patch": case(
        patch("bernstein"), patch(basis("bernstein", domain=["u", "r"]), "bernstein"), "ru"
    ),
    "moving_parameter": case(patch(jacobi("u", "v"), "hermite", (2, 1)), noll(), "uv"),
    "values": case(noll(**TURNED), samples("values"), "ut", **FLOAT),
    "slopes": case(peak(**SHIFTED), samples("slopes"), "ruv"),
    "turned_slopes": case(noll(obscuration="0.2", rotation="t"), samples("slopes"), "t"),
    "slopes_of_powers": case(cartesian(3, radius="r"), samples("slopes"), "r"),
    "values_of_patch": case(patch(basis("bernstein", domain=[0, "r"])), samples("values"), "r"),
    "evaluated": case(noll(6), noll(6, **TURNED, flip="x"), "ut", evaluate="both", **FLOAT),
    "evaluated_annulus": case(
        noll(6, obscuration="0.4", radius="r", center=["r", 0]),
        cartesian(2, radius="2*r"),
        "r",
        evaluate="both",
    ),
    "evaluated_patch": case(
        patch(basis("legendre", domain=[0, "r"]), degree=(1, 1)), noll(6), "r", evaluate="source"
    ),
    "pole_in_range": case(noll(6), noll(6, radius="u", center=["1/v", 0]), "uv", **FLOAT),
}


@pytest.mark.parametrize("name", CASES)
def test_the_promises_hold(tmp_path, name):
    Project(tmp_path, it=CASES[name]).verify(f"-std=c99 -O1 {WARNINGS}")


def test_arguments_may_have_the_names_of_locals_and_of_the_maths_library(tmp_path):
    moving = noll(3, radius="pupil", center=["y0", "shift_x"], rotation="sin")
    ranges = {"pupil": [1, 2], "y0": [0, 1], "shift_x": [0, 1], "sin": [0, 900]}
    it = pair(noll(3), moving, arguments=ranges, evaluate="target")
    Project(tmp_path, it=it).verify(f"-std=gnu99 -O1 {WARNINGS}")
