"""The commands on whole splines, derivatives and integrals."""

import json

import numpy
import pytest
from scipy.interpolate import BSpline, PPoly

KNOTS = [0, 0, 0, 0, 1, 2.5, 4, 4, 4, 4]
SPLINE = ("--from", f"{{family: bspline, knots: {KNOTS}}}")
POLYGON = ("--from", "{family: bspline, knots: [0, 0, 1, 3, 3]}", "--to", "bernstein")
TIMED = "{family: bernstein, domain: [0, T]}"


@pytest.fixture
def convert(cli, tmp_path):
    def run(text, *arguments):
        (tmp_path / "c").write_text(text)
        return cli("convert", *arguments, "c")

    return run


@pytest.mark.parametrize("order", [0, 1])
def test_a_segment_is_a_line_after_its_ends(convert, order):
    points, target = [0, 10, 30, 70, 80, 100], "{family: monomial, order: high_to_low}"
    outcome = convert(str(points), *SPLINE, "--to", target, "--derivative", order)
    pieces = PPoly.from_spline(BSpline(KNOTS, points, 3)).derivative(order)
    expected = numpy.c_[KNOTS[3:6], KNOTS[4:7], pieces.c[:, 3:6].T]
    assert numpy.allclose(numpy.loadtxt(outcome.out.splitlines()), expected)
    assert "took the degree to be 3, since there are 10 knots and 6 control points" in outcome.err


@pytest.mark.parametrize(
    ("text", "options", "out"),
    [
        ("5 6 7", ["--exact"], "0 1 5 6\n1 3 6 7\n"),
        ("5 6 7", ["--format", "csv"], "5.0,6.0,6.0,7.0\n"),
        (
            "x,y\n5,0\n6,1/2\n7,1\n",
            ["--exact", "--vectors", "columns"],
            "0 1 5 6\n1 3 6 7\n\n0 1 0 1/2\n1 3 1/2 1\n",
        ),
        ("name,c0,c1,c2\nrim,5,6,7\n", ["--exact"], "rim,0,1,5,6\nrim,1,3,6,7\n"),
    ],
)
def test_the_segments_of_a_polygon_are_its_sides(convert, text, options, out):
    assert convert(text, *POLYGON, *options).out == out


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("1 2 3 4 5", [*SPLINE, "--degree", 3], "found 5 coefficients, but the conversion takes 6"),
        ("1 2 3 4 5", [*SPLINE, "--degree", 3], "check the degree and the knots"),
        ("1 2 3 4 5 6 0 0 0 0", SPLINE, "leave out any zeros that only pad the points"),
        ("1 2", ["--from", "{family: bspline, knots: any}"], "call the generated `convert_spline`"),
        ("1 2", ["--from", "{family: bspline, knots: [0, 0, 1e400, 1e400]}"], "use --exact"),
        ("1 2", ["--from", "monomial", "--derivative", 2], "is zero; lower the order"),
        ("1 2", ["--from", "monomial", "--derivative", 1, "--min-degree", 1], "`min_degree: 0`"),
    ],
)
def test_what_cannot_be_converted_is_refused(convert, text, options, said):
    outcome = convert(text, *options, "--to", "bernstein")
    assert (outcome.status, outcome.out) == (2, "")
    assert said in outcome.err


def test_the_degree_comes_from_the_file_for_a_target_of_a_fixed_degree(convert):
    assert convert("5 6 7", *POLYGON[:3], "hermite_spline", "--exact").out == "0 1 5 6\n1 3 6 7\n"


def test_each_row_is_differentiated_over_its_own_duration(convert):
    """These are the control points of 2t + 2t^2, where t is x/T."""
    rows, options = "T,c0,c1,c2\n2,0,1,4\n4,0,1,4\n", ["--from", TIMED, "--exact"]
    velocity = convert(rows, *options, "--to", TIMED, "--derivative", 1)
    assert velocity.out == "T,c0,c1\n2,1,3\n4,1/2,3/2\n"
    area = convert(rows, *options, "--to", "monomial", "--integral-from", "T/2")
    assert area.out.splitlines()[1:] == ["2,-2/3,0,1/2,1/6", "4,-4/3,0,1/4,1/24"]


def test_a_segment_takes_its_degree_from_the_file_past_a_cubic(convert):
    """The move from rest at 0 to rest at 1 is 10x^3 - 15x^4 + 6x^5."""
    options = "--from", "hermite_spline", "--to", "monomial", "--derivative", 4, "--exact"
    assert convert("0 0 0 1 0 0", *options).out == "-360\n720\n"


def test_matrix_and_explain_take_the_options(cli):
    powers = "--from", "monomial", "--to", "monomial"
    options = "--degree", 1, "--integral-from", "a", "--set", "a=2", "--format", "json"
    assert json.loads(cli("matrix", *powers, *options).out) == [
        ["-2", "-2"],
        ["1", "0"],
        ["0", "1/2"],
    ]
    assert "in the second derivative of source" in cli("explain", *powers, "--derivative", 2).out
    assert "3 segments of 4" in cli("explain", *SPLINE, "--to", "bernstein", "--degree", 3).out
    assert "give `degree`" in cli("explain", *SPLINE, "--to", "bernstein").err
