"""`pi` and `sqrt` are read as the nearest double, unless a name of the user's goes before."""

import math
from fractions import Fraction
from pathlib import Path

import pytest
from support import Project, basis, on, pair

import polybasis
from polybasis import SpecError

ON_PI = "{family: bernstein, domain: [0, pi]}"


def end_of(source, **keys):
    """The b of a Bernstein basis on [0, b], whose last member is x/b."""
    return 1 / polybasis.matrix(source, "monomial", 1, **keys)[1][1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pi", math.pi),
        ("pi/3", 1.0471975511965979),  # math.pi/3 is the double below
        ("sqrt(2)", math.sqrt(2)),
        ("sqrt(2)*sqrt(2)", 2),
        ("sqrt(1/9)", Fraction(1, 3)),
    ],
)
def test_a_constant_is_rounded_once_and_only_if_it_is_irrational(text, expected):
    assert end_of(on("bernstein", 0, text)) == expected
    assert polybasis.matrix("monomial", basis("lagrange", nodes=[0, text]), 1)[1][1] == expected


def test_a_variable_divides_by_the_double():
    assert end_of(basis("bernstein", variable="x/pi")) == math.pi


def test_what_cancels_is_zero():
    assert end_of(on("bernstein", "sqrt(2)*sqrt(2) - 2", 1)) == 1


def test_two_roundings_of_one_end_agree(tmp_path):
    degrees = {"type": "int32", "input_scale": "pi/180"}
    thirds = basis("chebyshev_t", variable="3*x/pi")
    polynomials = {
        "angle": {"coefficients": [0, 1], "interval": ["-pi", "pi/2"], "c": degrees},
        "own": {"coefficients": [0, 1], "interval": ["-pi/3", "pi/3"], "basis": thirds},
    }
    project = Project(tmp_path, polynomials=polynomials)
    assert "-180 <= input <= 90." in project.header("angle")
    assert project.warnings == []


def test_the_headers_and_the_page_say_so(tmp_path):
    project = Project(
        tmp_path,
        {"turn": {"like": "legendre", "interval": [0, "2*pi"]}},
        {"sine": {"coefficients": [0, 1], "interval": [0, "pi/2"]}},
        moving=pair(on("bernstein", 0, "pi*T"), "monomial", degree=1, arguments={"T": [1, 2]}),
        fitted=pair("turn", "monomial", degree=1, interval=[0, "sqrt(2)"]),
    )
    said = "irrational constants are read as the nearest double: "
    assert f"{said}1.5707963267948966 for pi/2" in project.header("sine")
    assert f"{said}3.141592653589793 in pi*T" in project.header("moving")
    assert f"{said}6.283185307179586 for 2*pi; 1.4142135623730951" in project.header("fitted")
    assert said in project.text("docs/fitted.md")
    assert project.python("moving").entry(2, 1, 1) == 1 / (2 * Fraction(math.pi))


@pytest.mark.parametrize("name", ["pi", "sqrt"])
def test_an_argument_keeps_its_name(tmp_path, name):
    source = on("bernstein", 0, name)
    project = Project(tmp_path, it=pair(source, "monomial", degree=1, arguments={name: [1, 5]}))
    assert project.python("it").entry(4, 1, 1) == Fraction(1, 4)
    assert "nearest double" not in project.header("it")
    assert end_of(source, values={name: 3}) == 3


def test_in_place_pi_is_the_constant_unless_it_gets_a_value(cli):
    sides = "--from", ON_PI, "--to", "monomial"
    Path("bare.txt").write_text("0 1\n")
    Path("own.csv").write_text("pi,c0,c1\n2,0,1\n")
    outcome = cli("convert", *sides, "bare.txt")
    assert outcome.out.split() == ["0.0", repr(1 / math.pi)] and "nearest double" in outcome.err
    assert cli("convert", *sides, "own.csv").out.endswith("2,0.0,0.5\n")
    assert cli("convert", *sides, "--set", "pi=4", "bare.txt").out.split() == ["0.0", "0.25"]
    assert str(1 / Fraction(math.pi)) in cli("matrix", *sides, "--degree", 1).out
    assert "on [0, pi]" in cli("explain", *sides).out


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        (on("bernstein", 0, "sqrt(-2)"), "not real"),
        (on("bernstein", 0, "pi*1e400"), "a double cannot hold it"),
        (basis("bernstein", variable="sqrt(x)"), "no polynomial"),
        (basis("gegenbauer", parameters={"lambda": "pi"}), "unknown name 'pi'"),
    ],
)
def test_refusals(source, fault):
    with pytest.raises(SpecError, match=fault):
        polybasis.matrix(source, "monomial", 1)
