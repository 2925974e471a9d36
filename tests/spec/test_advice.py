"""Doing what a message says leads to the right result. Each test reads the remedy from it."""

import ctypes
import json
import re
from fractions import Fraction

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from scipy.interpolate import BPoly, PPoly
from support import Project, array, basis, cartesian, pair, slow, zernike

import polybasis
from polybasis import SpecError
from polybasis.spec.document import read_yaml

FLOAT = {"type": "float"}


def keys_in(message, **values):
    """Each `key: value` of a message, with numbers in place of the given names."""
    found = {}
    for text in re.findall(r"`([^`]+: [^`]+)`", message):
        for name, value in values.items():
            text = re.sub(rf"\b{name}\b", str(value), text)
        found |= read_yaml(text, "advice")[0]
    return found


def refusal(function, *arguments, **keys):
    with pytest.raises(SpecError) as caught:
        function(*arguments, **keys)
    return str(caught.value)


def converted(source, target, vector, *degree):
    rows = polybasis.matrix(source, target, *degree)
    return [sum(entry * x for entry, x in zip(row, vector, strict=True)) for row in rows]


@pytest.mark.parametrize("kind", [PPoly, BPoly])
def test_a_segment_of_scipys(kind):
    message = refusal(polybasis.matrix, kind.__name__, "monomial", 2)
    source = basis(re.search(r"did you mean '(\w+)'\?", message)[1], **keys_in(message, a=2, b=5))
    powers = Polynomial(list(map(float, converted(source, "monomial", [1, -2, 4], 2))))
    points = np.array([2, 3, 4.5])
    assert powers(points) == pytest.approx(kind([[1], [-2], [4]], [2, 5])(points))


@pytest.mark.parametrize("name", ["chebyshev_2d", "Chebyshev2D", "chebyshev_t_2d"])
def test_a_family_in_two_variables_is_sent_to_a_tensor_product(name):
    message = refusal(polybasis.matrix, name, cartesian(3))
    assert "chebyshev_u" not in message
    powers = converted(keys_in(message, nx=2, ny=1), cartesian(3), [1, 2, 3, 4, 5, 6])
    assert sum(powers[k] * 2**i for k, i in ((0, 0), (1, 1), (3, 2))) == chebyshev.chebval2d(
        2, 0, [[1, 4], [2, 5], [3, 6]]
    )


def test_a_parameter_is_sent_to_parameters(tmp_path):
    message = refusal(polybasis.matrix, basis("catmull_rom", tension="1/4"), "monomial")
    source = basis("catmull_rom", **keys_in(message))
    assert converted(source, "monomial", [0, 1, 8, 9])[:2] == [1, Fraction(8 - 0, 4)]
    own = {"mine": {"polynomial": "(x + shift)**n", "parameters": ["shift"]}}
    keys = pair(basis("mine", shift=2), "monomial", degree=1)
    keys["from"] = basis("mine", **keys_in(refusal(Project, tmp_path, own, it=keys)))
    assert Project(tmp_path, own, it=keys).python("it").column(1) == [2, 1]


@pytest.mark.parametrize(
    ("source", "keys"),
    [
        (cartesian(2), "family, degree, radius"),
        ({"x": "legendre", "y": "legendre", "degree": [1, 1]}, "x, y, degree"),
        (
            zernike("noll", 4),
            "family, indexing, terms, normalization, radius, center, rotation, flip, obscuration",
        ),
    ],
)
def test_an_unknown_key_of_a_surface_gets_that_surfaces_keys(source, keys):
    message = refusal(polybasis.matrix, source | {"wavelength": 1}, cartesian(2))
    assert message.endswith(f"choose from {keys}")


def test_code_vs_standard_order(cli, tmp_path):
    """Its terms 2 and 4 are r cos(theta) and r^2 cos(2 theta), which are x and x^2 - y^2."""
    message = refusal(polybasis.matrix, zernike("standard", 6), cartesian(2))
    advice = message.partition("CODE V")[2]
    source = zernike(re.search(r"it is '(\w+)'", advice)[1], 6)
    (tmp_path / "c").write_text("0 5 0 7 0 0")
    outcome = cli("convert", "--from", json.dumps(source), "--to", json.dumps(cartesian(2)), "c")
    assert list(map(float, outcome.out.split())) == [0, 5, 0, 7, 0, -7]


@pytest.mark.parametrize(
    ("domain", "more", "ends"),
    [([0.3, 0.7], {}, ()), (["a", "b"], {"arguments": {"a": [-1, 1], "b": [-1, 1]}}, (0.3, 0.7))],
)
def test_a_zoom_stays_a_zoom(tmp_path, domain, more, ends):
    keys = pair("chebyshev_t", basis("chebyshev_t", domain=domain), degree=12, c=FLOAT, **more)
    (warning,) = Project(tmp_path, it=keys).warnings
    project = Project(tmp_path, it=keys | keys_in(warning))
    assert project.warnings == []
    expected = Chebyshev([1.0] * 13).convert(domain=[0.3, 0.7]).coef
    assert project.python("it").convert([1.0] * 13, *ends) == pytest.approx(expected, abs=1e-12)


def test_a_scaled_variable_takes_the_place_of_the_one_that_is_there(tmp_path):
    source = basis("chebyshev_t", domain=[100, 101])
    keys = pair(source, basis("monomial", variable="x/2"), degree=5, c=FLOAT)
    (warning,) = Project(tmp_path, it=keys).warnings
    assert "in place of" in warning
    keys["to"]["variable"] = keys_in(warning)["variable"]
    assert Project(tmp_path, it=keys).warnings == []


def test_an_interval_that_moves_is_sent_to_a_domain(tmp_path):
    """The line nearest to x^2 on [0, T] is T x - T^2/6."""
    keys = pair(basis("monomial", degree=2), basis("bernstein", degree=1), fit="least_squares")
    keys["to"] |= keys_in(refusal(Project, tmp_path, it=keys | {"interval": [0, "T"]}))
    module = Project(tmp_path, it=keys | {"arguments": {"T": [1, 9]}}).python("it")
    assert module.convert([0, 0, 1], 6) == [-6, 30]


def test_a_shift_that_leaves_an_input_no_bits(tmp_path):
    keys = pair("monomial", basis("chebyshev_t", domain=[0, 4095]), degree=4, c={"type": "q31"})
    (warning,) = Project(tmp_path, it=keys).warnings
    assert re.search(r"resolution: scaled by 2\^-47, under 4 bits are left of input 0, 1", warning)
    keys["from"] = basis("monomial", variable=keys_in(warning)["variable"])
    project = Project(tmp_path, it=keys)
    assert project.warnings == []
    data = array([0, 2**30, 0, 0, 0], ctypes.c_int32)
    assert project.c("it").it_convert(data, data) == 0
    shift = int(re.search(r"IT_SHIFT (\d+)", project.text("c/it.h"))[1])
    assert [value << shift for value in data] == [2**29, 2**29, 0, 0, 0]  # (1 + T1)/2 is x/4095


LOOSE = basis("chebyshev_t", domain=["0.1*k", "0.1*k + 0.1"])


@pytest.mark.parametrize(
    ("keys", "offered"),
    [
        (pair(zernike("noll", 4, obscuration=0.98), cartesian(2)), {"evaluate"}),
        (pair(LOOSE, LOOSE, degree=2, arguments={"k": [0, 1000]}), set()),
        slow(pair("bspline", "bernstein", degree=30, c=FLOAT), {"type", "evaluate", "degree"}),
    ],
    ids=["annulus", "origin", "degree"],
)
def test_a_warning_on_evaluation_offers_only_what_helps(tmp_path, keys, offered):
    keys = keys | {"evaluate": "source", "acknowledge": ["conditioning"]}
    (warning,) = Project(tmp_path, it=keys).warnings
    message = warning.partition("To accept that")[0]
    assert keys_in(message).keys() == offered
    changes = [{"c": {k: v}} if k == "type" else {k: v} for k, v in keys_in(message).items()]
    if "a fixed `min_degree`, such as 0" in message:
        changes.append({"min_degree": 0})
    if "without the `domain`" in message:
        plain = keys["from"]["family"]
        changes.append({"from": plain, "to": plain, "arguments": {}})
    assert changes
    for change in changes:
        project = Project(tmp_path, it=keys | change)
        assert ("_value(" in project.text("c/it.h"), project.warnings) == (True, [])


def test_truncated_members_are_owned_up_to(cli, tmp_path):
    def convert(vector, source, target, lowest):
        (tmp_path / "c").write_text(" ".join(map(str, vector)))
        window = "--min-degree", lowest, "--step", 2
        outcome = cli("convert", "--from", source, "--to", target, *window, "c")
        return list(map(float, outcome.out.split())), outcome.err

    _, said = convert([4, 16], "monomial", "chebyshev_t", 3)
    zeros, lowest = re.search(r"not the .*add (\d+) zero.*--min-degree (\d+)", said).groups()
    series, said = convert([0] * int(zeros) + [4, 16], "monomial", "chebyshev_t", lowest)
    assert (series, said) == (list(chebyshev.poly2cheb([0, 0, 0, 4, 0, 16])[1::2]), "")
    assert "the source's members lack" in convert([1, 1], "chebyshev_t", "monomial", 3)[1]
    assert convert([1, 1], "zernike", "monomial", 3)[1] == ""
