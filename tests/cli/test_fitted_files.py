"""`convert` on files of points and on maps, on CODE V's files, and with a list of terms."""

import io
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support import basis, cartesian, on, zernike
from textbook import design, least_squares, on_disc

from polybasis.cli import fits

POINTS, NODES = basis("samples_2d", points="any"), basis("lagrange", nodes="any")
SLOPES, PLANE = POINTS | {"measure": "slopes"}, cartesian(1)


@pytest.fixture
def convert(cli):
    def run(source, target, text, *options):
        Path("data").write_text(text)
        sides = "--from", json.dumps(source), "--to", json.dumps(target)
        fitted = ("--fit", "least_squares") if source["family"] != "zernike_2d" else ()
        return cli("convert", *sides, *fitted, *options, "data")

    return run


def numbers(outcome):
    assert outcome.status == 0, outcome.err
    return list(map(float, outcome.out.split()))


def saved(rows, **options):
    np.savetxt(text := io.StringIO(), rows, **options)
    return text.getvalue()


# Each holds 1 + 2x + 3y.
PLANES = {
    "bare": "0 0 1\n1 0 3\n0 1 4\n",
    "headed": "opd (um),Y [mm],X [mm]\n1,0,0\n3,0,1\n4,1,0\n",
    "other headings": "u,v,height\n0,0,1\n1,0,3\n0,1,4\n",
    "y first": "ypos,xpos,height\n0,0,1\n0,1,3\n1,0,4\n",
    "y first, in pixels": "y_px,x_px,z\n0,0,1\n0,1,3\n1,0,4\n",
    "the value first": "Z,Xpos,Y index\n1,0,0\n3,1,0\n4,0,1\n",
    "pandas' index": ",x,y,z\n0,0,0,1\n1,1,0,3\n2,0,1,4\n",
    "pandas' index and labels": ",0,1,2\n0,0,0,1\n1,1,0,3\n2,0,1,4\n3,1,1,6\n",
    "a comment with units": "# y [mm] x [mm] z [um]\n0 0 1\n0 1 3\n1 0 4\n",
    "a comment with weights": "# x y z weight\n0 0 1 1\n1 0 3 1\n0 1 4 1\n1 1 9 0\n",
    "x down the column": "x\\y,0,1\n0,1,4\n1,3,6\n",
    "quoted commas": '"","","","",""\n"-1,0","0,0","1,0","2,0",""\n"-4","-3","-2","-1","0"\n',
    "closing commas": "2,3,4,5,6,\n-1,0,1,2,3,\n-4,-3,-2,-1,0,\n",
    "blank edges": ",3,4,5,\n,0,1,2,\n,-3,-2,-1,\n",
    "NaN and commas": "# OPD map\nnan,nan,4,nan,nan\n-1,0,1,2,3\nnan,nan,-2,nan,nan\n",
    "a sheet's title": "Wavefront,,,,\n2,3,4,5,6\n-4,-3,-2,-1,0\n",
    "a blank row under a title": "Wavefront,,,\n,,,\n,0,1,2\n0,1,3,5\n1,4,6,8\n",
    "blank rows under a square": "2,3,4,5,6\n,,,,\n,,,,\n,,,,\n-4,-3,-2,-1,0\n,,,,\n,,,,\n",
    "a grid with commas": "GRD 2 2 SUR SSZ 1\n2,6,-4,0\n",
    "w is the value": "x,y,w\n0,0,1\n1,0,3\n0,1,4\n",
    "weights": "x,y,weight,z\n0,0,2,1\n1,0,0.5,3\n0,1,1,4\n1,1,0,99\n",
    "missing": "x,y,z\n5,5,\n0,0,1\n2,2,NaN\n1,0,3\n0,1,4\n7,7,\n",
    "decimal commas": "x;y;z\n0;0;1\n0,5;0;2\n0;0,5;2,5\n",
    "a comment for a header": "# y x z\n0 0 1\n0 1 3\n1 0 4\n",
    "axes": ",0,1\n0,1,3\n1,4,\n",
    "falling axes, with a title": "Run 7 of today\ny\\x\t2\t1\t0\n1\t8\t6\t4\n0\tnan\t3\t1\n",
    "axes beside a NaN": "nan 0 1 2 3\n0 1 3 5 7\n1 4 6 8 nan\n",
    "no axes": "2,3,4,5,6\n-1,0,1,2,3\n-4,-3,-2,-1,0\n",
    "a row of blanks": ",,,,\n,0,1,2,\n-4,-3,-2,-1,0\n",
    "a mask": "nan nan 4 nan nan\n-1 0 1 2 3\nnan nan -2 nan nan\n",
    "an array": "[[2, 3, 4, 5, 6], [-1, null, NaN, 2, 3], [-4, -3, -2, -1, 0]]",
    "a grid": "! made up\nTitle 1\nGRD 3 2 WFR WVL 1 SSZ 10 NDA -999\n  20  40\n-999 -40 -20   0\n",
    "touching fields": "GRD 2 2 SUR SSZ 1000 NDA -32768 NNB\n  2000-32768 -4000     0\n",
}


@pytest.mark.parametrize("text", PLANES.values(), ids=PLANES)
def test_layouts(convert, text):
    outcome = convert(POINTS, PLANE, text)
    assert numbers(outcome) == [1, 2, 3]
    assert "the residual is 0 rms" in outcome.err


def test_columns_are_picked_and_the_others_reported(convert):
    text = "id,a,b,before,after\n1,0,0,9,1\n2,1,0,9,3\n3,0,1,9,4\n"
    outcome = convert(POINTS, PLANE, text, "--column", "2-3", "--column", "after")
    assert numbers(outcome) == [1, 2, 3]
    assert "left out columns 'id' and 'before'" in outcome.err
    named = text.replace("a,b,", "x,y,")
    assert numbers(convert(POINTS, PLANE, named, "--column", "after")) == [1, 2, 3]
    swapped = "y,x,z,q\n0,0,1,9\n0,1,3,9\n1,0,4,9\n"
    assert numbers(convert(POINTS, PLANE, swapped, "--column", "1-3")) == [1, 2, 3]


def test_headings_put_fixed_points_in_order(convert):
    Path("points").write_text("y_mm,x_mm\n0,0\n0,1\n1,0\n")
    assert numbers(convert(basis("samples_2d", points="points"), PLANE, "1\n3\n4\n")) == [1, 2, 3]


def test_headings_of_a_curve(convert):
    for text in ("y_mV,x_mm\n1,0\n5,2\n", "counts,weight\n0,1\n2,5\n"):
        assert numbers(convert(NODES, "monomial", text, "--degree", "1")) == [1, 2]


def test_slopes(convert):
    for text in (
        "0 0 2 3\n1 1 2 nan\n",
        "sy,sx,x,y\n3,2,0,0\n,2,1,1\n",
        "x_px,y_px,dy_px,dx_px\n0,0,3,2\n1,1,,2\n",
        "x_slope,x_mm,y_slope,y_mm\n2,0,3,0\n2,1,,1\n",
    ):
        outcome = convert(SLOPES, PLANE, text)
        assert numbers(outcome) == [0, 2, 3]
        assert "used 2 of 2 points (1 with one slope only)" in outcome.err


def test_a_curve_is_rounded_once(convert):
    """The line nearest to (0, 0), (1, 1) and (3, 1) is (2 + 2x)/7. Its errors are 2, 3, 1 /7."""
    outcome = convert(NODES, "monomial", "x,y\n0,0\n1,1\n3,1\n", "--degree", "1")
    assert numbers(outcome) == [2 / 7, 2 / 7]
    assert f"the residual is {(14 / 49 / 3) ** 0.5:.6g} rms" in outcome.err
    moving = on("legendre", 0, "top", degree=1)
    outcome = convert(NODES, moving, "0,0\n1,1\n3,1\n", "--set", "top=2", "--format", "json")
    assert json.loads(outcome.out) == [[4 / 7, 2 / 7]]
    assert "1 of them outside the target's interval" in outcome.err


def test_a_weighted_cloud_on_a_moved_pupil(convert):
    (u, v), random = on_disc(5000), np.random.default_rng(1)
    samples, weights = random.normal(size=5000), random.random(5000)
    u[:7] += 2
    text = saved(np.c_[3 - 2 * v, 2 * u, samples, weights], header="x y z weight", comments="")
    outcome = convert(POINTS, zernike("noll", 15, radius=2, center=[3, 0], rotation=90), text)
    expected, residual = least_squares(design(range(1, 16), u, v), samples, weights)
    assert np.allclose(numbers(outcome), expected, rtol=0, atol=1e-12)
    assert (
        f"5000 of 5000 points, 7 of them outside the pupil; the residual is {residual:.6g}"
        in outcome.err
    )


def test_a_map_lies_on_the_square_around_the_pupil_with_its_first_row_on_top(convert):
    x, y = np.meshgrid(np.linspace(-1, 1, 21), np.linspace(1, -1, 15))
    values = np.where(x * x + y * y < 0.99, np.exp(x + y / 2), np.nan)
    outcome = convert(POINTS, zernike("noll", [2, 3, 7], radius=3, center=[1, 0]), saved(values))
    expected, _ = least_squares(design([2, 3, 7], x, y), values)
    assert np.allclose(numbers(outcome), expected, rtol=0, atol=1e-14)
    assert "x in [-2, 4] and y in [-3, 3], with the first row at the top" in outcome.err


RING = saved(np.c_[np.cos(np.arange(40)) * 0.7, np.sin(np.arange(40)) * 0.7, np.arange(40)])
REFUSED = {
    "x,y,z,weight\n0,0,1,1\n1,0,1,-2\n": "data:3: this weight is negative",
    "x,y,z,weight\n0,0,1,1\n1,0,1,nan\n": "data:3: column 'weight': 'nan' is not a number",
    "0 0 1\n1 inf 1\n0 1 1\n": "data:2: 'inf' is not a number",
    "x,y,z\n0,0,1\n,1,1\n1,1,1\n": "data:3: column 'x': a field is empty",
    "0 0 1\n1 0 1.5x\n0 1 1\n": "data:2: '1.5x' is not a number",
    "0 0 1\n1 0\n0 1 1\n": "data:2: this row has fewer cells",
    "0 0 1 1\n1 0 1 1\n0 1 1 1\n": "found 4 columns of numbers, but the fit takes x, y and the "
    "value",
    "1,2,3,4,5\n1,2,3,4\n1,2,3,4,5\n": "data:2: this row has 4 cells, but line 1 has 5",
    "1,2,3,4\n1,2,3,4,5\n1,2,3,4,5\n1,2,3,4,5\n1,2,3,4,5\n": "data:",
    "1,2,3,4,5\n1,2,#NV,4,5\n": "data:2: '#NV' is not a number",
    ",0,1,2\n0,1,1,1\n,1,1,1\n": "data:3: the map's axis lacks a number",
    ",0,2,1\n0,1,1,1\n1,1,1,1\n": "data:1: the map's axis neither rises nor falls",
    "1 2 3 4 5\n" * 41: "may be a table or a map",
    "1 2 3 4 5 6 7 8 9\n" * 3: "may be a table or a map",
    "x,y,W,intensity\n0,0,1,90\n1,0,2,80\n0,1,1,70\n": "found 4 columns",
    "# x y z weight snr\n0 0 0 1 5\n1 0 1 1 6\n0 1 0 1 7\n": "found 4 columns",
    "x y z a b\nmm mm um\n0 0 0 1 5\n1 0 1 1 6\n0 1 0 1 7\n": "found 5 columns",
    "0,1,2\n0.0,0.0,1.0\n1.0,0.0,3.0\n": "data:1: this row may be data, or labels",
    "0,1,2,3,4\n0.0,0.0,1.0,,\n1.0,0.0,3.0,,2.0\n": "or give --lines 2-3",
    "SUR GRD 2 2 SSZ 10\n1 2 3\n": "data:1: SSZ scales",
    "GRD 2 2 SUR SSZ 1\n1 2 3\n": "data:2: found 3 numbers, but line 1 announces 4",
    "GRD 2 2 SUR SSZ 1\n1 2\n3 x\n": "data:3: 'x' is not a number",
    "GRD 2 2 SUR WVL 1\n1 2 3 4\n": "no SSZ",
    "GRD 2 2 SUR SSZ 1 XSC 2\n1 2 3 4\n": "XSC stretches",
    "GRD 2 2 SUR SSZ 1 ROT 2\n1 2 3 4\n": "'ROT' is unknown",
    "ZFR 1 SUR SSZ 1\n1\n": "convert from `zernike_2d`",
    "0 0 1\n1 0 1\n0 1 1\n": "3 values cannot fix 4 terms",
    "0 0 nan\n1 0 nan\n": "0 values cannot fix 4 terms",
    RING: "cannot tell the term Z4 (2, 0) defocus apart",
}


@pytest.mark.parametrize(("text", "message"), REFUSED.items(), ids=range(len(REFUSED)))
def test_refusals(convert, text, message):
    outcome = convert(POINTS, zernike("noll", 4), text)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_poor_points_are_warned_of(convert):
    rounded = saved(np.loadtxt(io.StringIO(RING)), fmt="%.6f")
    assert "warning: noise: " in convert(POINTS, zernike("noll", 4), rounded).err
    far = "".join(f"{1000 + k},{k % 3}\n" for k in range(9))
    assert "warning: conditioning: " in convert(NODES, "monomial", far, "--degree", "4").err


@pytest.mark.parametrize("measure", ["values", "slopes"])
def test_many_fixed_points_give_the_digits_of_the_matrix(convert, monkeypatch, measure):
    Path("points").write_text(saved(np.transpose(on_disc(520)), fmt="%.6f"))
    text = saved(np.random.default_rng(2).normal(size=520 * (1 + (measure == "slopes"))))
    sides = basis("samples_2d", points="points", measure=measure), zernike("noll", 8, rotation=20)
    with monkeypatch.context() as patch:
        patch.setattr("polybasis.cli.convert.Converter", None)
        quick = convert(*sides, text)
    monkeypatch.setattr(fits, "_SAMPLES_A_VECTOR", 10**6)
    assert numbers(quick) == numbers(convert(*sides, text))


def test_fixed_points_past_the_limit_of_a_table(convert, cli):
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.arange(-67, 67)] * 2))
    Path("points").write_text(saved(np.c_[x, y], fmt="%d"))
    source, target = basis("samples_2d", points="points"), cartesian(4)
    assert (
        numbers(convert(source, target, saved(x * y - 3, fmt="%d"))) == [-3, 0, 0, 0, 1] + [0] * 10
    )
    outcome = cli("matrix", "--from", source, "--to", target, "--fit", "least_squares")
    assert "past the limit of 2^18" in outcome.err and "`points: any`" in outcome.err


ZRN = "! from the lab\nMirror 2\nZRN 6 SUR WVL 0.6328 SSZ 100\n 0 50 0\n 25 0 -10\n"


def test_code_vs_terms(convert):
    """Terms 2, 4 and 6 are x, x^2 - y^2 and 2xy."""
    outcome = convert(zernike("codev", 6), cartesian(2), ZRN)
    assert numbers(outcome) == [0, 0.5, 0, 0.25, -0.2, -0.25]
    assert (
        "divided by SSZ = 100, which gives waves" in outcome.err
        and "line 2 'Mirror 2'" in outcome.err
    )
    for source in (zernike("fringe", 6), zernike("wyant", 6)):
        outcome = convert(source, cartesian(2), "ZFR 4 WFR SSZ 4\n0 0 0 1\n", "--pad")
        assert numbers(outcome) == [-0.25, 0, 0, 0.5, 0, 0.5]


@pytest.mark.parametrize(
    ("source", "text", "message"),
    [
        (
            zernike("ansi", 6, normalization="peak"),
            ZRN,
            "is in ANSI order; convert from `zernike_2d` with `indexing: born_wolf`",
        ),
        (zernike("fringe", 6), ZRN, "is in Fringe order"),
        (zernike("codev", 6, normalization="rms"), ZRN, "is normalised to rms"),
        (zernike("codev", {"from": 4, "to": 6}), ZRN, "has no Z1, Z2, Z3"),
        (zernike("wyant", 40), "ZFR 37 SUR SSZ 1\n" + "0 " * 37, "is in Wyant order"),
        (zernike("noll", 4), "GRD 2 2 SUR SSZ 1\n1 2 3 4\n", "points: any"),
        (zernike("noll", 6), "1 2 3", "includes piston and the two tilts"),
        (zernike("noll", 6), "Z4 1\nZ5 2\nZ6 3\n", "`terms: {from: 4, to: 6}`"),
        (zernike("noll", [4, 5, 11]), "Z1 1\nZ2 2\nZ3 3\n", "its terms are Z4, Z5, Z11"),
        (zernike("noll", [2, 1]), "c1 1\nc2 2\n", "own numbers, or their positions"),
    ],
)
def test_terms_that_are_not_the_sources(convert, source, text, message):
    outcome = convert(source, cartesian(12), text)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize(
    "text",
    [
        "3 1 2",
        "Z4 1\nZ5 2\nZ11 3\n",
        "4 1\n5 2\n11 3\n",
        "term,value\n5,2\n4,1\n11,3\n",
        "n,m,value\n2,0,1\n4,0,3\n2,-2,2\n",
        "c1 1\nc0 3\nc2 2\n",
    ],
)
def test_labels_of_a_list_of_terms(convert, text):
    assert numbers(convert(zernike("noll", [11, 4, 5]), zernike("noll", [4, 5, 11]), text)) == [
        1,
        2,
        3,
    ]


def test_a_header_with_the_numbers_of_a_list(convert):
    outcome = convert(zernike("noll", [6, 4, 5]), zernike("noll", [4, 5, 6]), "c4,c5,c6\n1,2,3\n")
    assert numbers(outcome) == [1, 2, 3]


def test_the_output_has_the_terms_own_numbers(convert):
    outcome = convert(
        zernike("noll", [4, 11]), zernike("ansi", [12, 4]), "Z4,Z11\n1,2\n3,4\n", "--exact"
    )
    header, first, _ = outcome.out.split()
    assert (header, list(map(Fraction, first.split(",")))) == ("Z12,Z4", [2, 1])
