"""Lists and ranges of Zernike terms, and the orders of Wyant and of Born and Wolf."""

import re

import pytest
from support import Project, basis, cartesian, pair, slow, zernike

import polybasis
from polybasis import SpecError

LENSLETS = [[x / 4, y / 3] for x in (-3, -1, 1, 3) for y in (-2, 0, 1, 2)]
PUPIL = {"r": [0.5, 1], "cx": [-0.2, 0.2], "t": [-90, 90]}


def in_powers(source, degree=3):
    """Each term as its coefficients of 1, x, y, x^2, xy, y^2, x^3, x^2 y, x y^2 and y^3."""
    return [list(term) for term in zip(*polybasis.matrix(source, cartesian(degree)), strict=True)]


@pytest.mark.parametrize("indexing", ["born_wolf", "codev", "Born-Wolf"])
def test_cosines_come_first_in_code_vs_order(indexing):
    assert in_powers(zernike(indexing, {"from": 2, "to": 10})) == [
        [0, 1, 0, 0, 0, 0, 0, 0, 0, 0],  # r cos
        [0, 0, 1, 0, 0, 0, 0, 0, 0, 0],  # r sin
        [0, 0, 0, 1, 0, -1, 0, 0, 0, 0],  # r^2 cos 2
        [-1, 0, 0, 2, 0, 2, 0, 0, 0, 0],  # 2 r^2 - 1
        [0, 0, 0, 0, 2, 0, 0, 0, 0, 0],  # r^2 sin 2
        [0, 0, 0, 0, 0, 0, 1, 0, -3, 0],  # r^3 cos 3
        [0, -2, 0, 0, 0, 0, 3, 0, 3, 0],  # (3 r^3 - 2 r) cos
        [0, 0, -2, 0, 0, 0, 0, 3, 0, 3],  # (3 r^3 - 2 r) sin
        [0, 0, 0, 0, 0, 0, 0, 3, 0, -1],  # r^3 sin 3
    ]


def test_wyant_counts_the_extended_fringe_terms_from_0():
    assert in_powers(zernike("wyant", [3, 0]), 2) == [[-1, 0, 0, 2, 0, 2], [1, 0, 0, 0, 0, 0]]
    assert in_powers(zernike("wyant", 49), 12) == in_powers(zernike("fringe_extended", 49), 12)
    assert in_powers(zernike("wyant", [48]), 12) == in_powers(zernike("fringe", [37]), 12)


@pytest.mark.parametrize(
    "keys", [{}, {"radius": 2, "center": [1, 0], "rotation": 90}, {"obscuration": 0.5}]
)
def test_a_list_picks_rows_and_columns_of_the_whole(keys):
    whole = polybasis.matrix(zernike("noll", 15, **keys), zernike("ansi", 15))
    picked = zernike("noll", [11, 4, 8], **keys), zernike("ansi", [12, 0, 4, 8])
    assert polybasis.matrix(*picked, fit="least_squares") == [
        [whole[i][j - 1] for j in (11, 4, 8)] for i in (12, 0, 4, 8)
    ]


FROM_4, FEW = zernike("noll", {"from": 4, "to": 11}), zernike("noll", [11, 4, 9])
MODULES = {
    "evaluated": pair(FEW, cartesian(4), evaluate="source"),
    "slopes": pair(
        basis("samples_2d", points=LENSLETS, measure="slopes"), FROM_4, fit="least_squares"
    ),
    "mirror": pair(FEW, basis("samples_2d", points=LENSLETS)),
    "fixed": pair(zernike("fringe", [9, 4]), zernike("wyant", [3, 8]), c={"type": "q15"}),
    "sloped": pair(FEW, zernike("ansi", 10), derivative="x"),
    "moving": pair(
        FEW,
        FROM_4 | {"radius": "r", "center": ["cx", 0], "rotation": "t"},
        arguments=PUPIL,
        drop_higher_terms=True,
        evaluate="target",
    ),
    "scaled": pair(FEW | {"radius": "r"}, cartesian(4), arguments={"r": [1, 2]}),
}


@pytest.mark.parametrize("name", [*list(MODULES)[:2], *map(slow, list(MODULES)[2:])])
def test_a_list_works_wherever_a_count_does(tmp_path, name):
    Project(tmp_path, it=MODULES[name]).verify()


def test_a_module_names_its_terms_and_tells_of_piston_and_tilts(tmp_path):
    project = Project(tmp_path, it=pair(zernike("ansi", 6), FROM_4, drop_higher_terms=True))
    assert "8 Zernike terms, Z4 to Z11 in Noll order" in project.header("it")
    assert project.python("it").TARGET_LABELS[0] == "Z4 (2, 0) defocus"
    with pytest.raises(
        ValueError,
        match=re.escape(
            "two tilts. If this vector leaves them out, give its basis `terms: {from: 3, to: 5}`"
        ),
    ):
        project.python("it").convert([1, 2, 3])
    with pytest.raises(ValueError, match=r"expected 6 coefficients, got 4$"):
        project.python("it").convert([1, 2, 3, 4])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (zernike("noll", [4, 5, 4]), "terms[2]: term 4 is listed twice"),
        (zernike("noll", [0, 1]), "'noll' has no term 0"),
        (zernike("fringe", {"from": 4, "to": 38}), "ends at 37 terms"),
        (zernike("noll", {"from": 9, "to": 4}), "write `{from: 4, to: 9}`"),
        (zernike("noll", {"from": 4}), "its first and its last term"),
        (zernike("noll", []), "how many `terms`"),
        (zernike("noll", [4, -1]), "a whole number"),
        (zernike("ansi", [10**20]), "past the limit of total degree"),
        (zernike("ansi", [2145]), "past the limit of total degree"),
        (zernike("noll", [11]), "add that to the target's `terms`"),
        (basis("hexike", terms=6), "a hexagon or an ellipse, take its own points"),
        (zernike("hexike", 6), "a hexagon or an ellipse"),
        (zernike("noll", 6, radius=[2, 1]), "a hexagon or an ellipse"),
        (zernike("noll", 6, shape="ellipse"), "a hexagon or an ellipse"),
        (basis("elliptical_zernike"), "a hexagon or an ellipse"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(SpecError, match=re.escape(message)):
        polybasis.matrix(source, zernike("noll", [4, 5]))


def test_lists_that_share_no_term_make_no_module(tmp_path):
    with pytest.raises(SpecError, match="every output would be zero"):
        Project(tmp_path, it=pair(zernike("noll", [4]), zernike("noll", [5]), fit="least_squares"))
