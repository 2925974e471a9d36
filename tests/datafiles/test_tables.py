from fractions import Fraction

import pytest
from support import Project, basis, cartesian, pair

from polybasis import SpecError
from polybasis.datafiles.formats import read_pairs

POINTS = {
    "spaces": "0 0.5\n1 -0.25\n",
    "commas": "0,0.5\n1,-0.25\n",
    "header": "Sensor 4, fitted in May\n\nx,y\nmm,mm\n0,0.5\n1,-0.25\n",
    "named": "lenslet,Y (mm),X (mm)\n1,0.5,0\n2,-0.25,1\n",
    "semicolons": "x;y;note\n0;0,5;top\n1;-0,25;\n",
    "Markdown": "| x | y |\n|---|---|\n| 0 | 0.5 |\n| 1 | -0.25 |\n",
    "JSON": "[[0, 0.5], [1, -0.25]]",
    "objects": '[{"x": 0, "y": 0.5}, {"x": 1, "y": -0.25}]',
    "C": "const float p[2][2] = {{0, .5f}, {1, -.25f}};",
    "NumPy": "array([[ 0.  ,  0.5 ],\n       [ 1.  , -0.25]], dtype=float32)",
    "MATLAB": "p = [0 0.5; 1 -0.25];",
}


@pytest.mark.parametrize("name", POINTS)
def test_pairs(tmp_path, name):
    (tmp_path / "p").write_text(POINTS[name])
    assert read_pairs(tmp_path / "p") == [(0, Fraction(1, 2)), (1, Fraction(-1, 4))]


@pytest.mark.parametrize(
    ("text", "message"),
    [("1 2 3\n4 5 6", ":1: found 3 column"), ("1 2\n3 nan\n5 6", ":2: 'nan'")],
)
def test_what_is_not_pairs(tmp_path, text, message):
    (tmp_path / "p").write_text(text)
    with pytest.raises(SpecError, match=message):
        read_pairs(tmp_path / "p")


def test_a_number_that_is_skipped_in_a_file_of_points_is_warned_of(tmp_path):
    keys = pair(cartesian(1), basis("samples_2d", points="p"), languages="python")
    (tmp_path / "p").write_text("# in units of 1e-3\n0 0.5\n1 -0.25\n")
    (warning,) = Project(tmp_path, it=keys).warnings
    assert "line 1 '# in units of 1e-3'" in warning
    assert Project(tmp_path, it=keys | {"acknowledge": "points"}).warnings == []
    (tmp_path / "p").write_text("# lenslets\n0 0.5\n1 -0.25\n")
    assert Project(tmp_path, it=keys).warnings == []
