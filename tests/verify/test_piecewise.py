"""`verify` and `generate` catch a built-in polynomial whose code is wrong."""

import pytest
from polynomials import ADC, GAPS, SINGLE, TYPE_T, integers
from support import QUICK, Project, need, slow

from polybasis import VerificationError, catalog
from polybasis.backends.c import piecewise_runner as c_runner
from polybasis.backends.python import piecewise_runner as python_runner
from polybasis.backends.toolchain import Toolchain
from polybasis.derive.evaluation import piecewise as derivation
from polybasis.spec.load import load_spec

POLYNOMIALS = {
    "adc": ADC,
    "type_t": TYPE_T,
    "gaps": GAPS | {"c": SINGLE},
    "all": {"interval": [1, 2**20], "coefficients": [0, 1], "c": integers()},
    "more": {"interval": [0, 2**20], "coefficients": [0, 1], "c": integers()},
}

pytestmark = pytest.mark.xdist_group("piecewise")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("piecewise"), polynomials=POLYNOMIALS)


def polynomial(project, name):
    return next(p for p in load_spec(project.spec, catalog.builtin()).polynomials if p.name == name)


def verdict(project, folder, name, old="", new=""):
    """That on a copy of the C module, in which some text is replaced."""
    need("cc")
    texts = {suffix: project.text(f"c/{name}.{suffix}") for suffix in "ch"}
    assert old in "".join(texts.values())
    for suffix, text in texts.items():
        (folder / f"{name}.{suffix}").write_text(text.replace(old, new))
    return c_runner.check(polynomial(project, name), folder / f"{name}.c", Toolchain(cflags=QUICK))


@pytest.mark.parametrize(
    ("name", "how"),
    [("adc", "every input, 4,096"), ("more", "a search"), slow("all", "every input, 1,048,576")],
)
def test_every_input_is_tried_up_to_2_to_the_20(project, tmp_path, name, how):
    assert how in verdict(project, tmp_path, name)


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("adc", "*value = ", "*value = (x == 1234) + ", r"value\(1234\) gives"),
        ("adc", "0x4000000040000000", "0x4000000000000000", "off by"),
        ("adc", "x > 4095", "x > 4096", r"value\(4096\) was accepted"),
        ("adc", "x < 0", "x < 1", r"value\(0\) was refused"),
        ("adc", "return -1;", "if (value) *value = 0; return -1;", "wrote a value"),
        ("adc", "value == NULL || ", "", "failed"),
        ("adc", "if (value == NULL || ", "if (!value) return 0; if (", "accepted a null pointer"),
        ("adc", "_MAX_ERROR 0.00051", "_ERROR 0.00051", "states no MAX_ERROR"),
        ("type_t", "*value = result;", "*value = result / 0.0f;", "NaN or infinity"),
        ("adc", "MAX_ERROR 0.00051", "MAX_ERROR 0.002", "more than the spec allows"),
        ("type_t", "13.606346f", "13.606349f", "off by"),
        # Only inputs that are rare come this close to the bound.
        ("type_t", "MAX_ERROR 2.7e-06", "MAX_ERROR 1.8e-06", "off by"),
        ("gaps", "!gaps_is_finite(x) || ", "", r"value\(nan\) was accepted"),
        ("gaps", "if (x < (float)0.1f)", "if (x <= (float)0.1f)", "off by 3.8"),
        ("gaps", "x < 2.0f))", "x < 1.9f))", "was accepted"),
    ],
)
def test_a_fault_in_c_is_caught(project, tmp_path, name, old, new, fault):
    with pytest.raises(VerificationError, match=fault):
        verdict(project, tmp_path, name, old, new)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("Fraction(-4)", "Fraction(-5)", "gives"),
        ("total if is_exact else float(total)", "total", "gives"),
        ("zip(_ENDS[::-1], _POWERS[::-1])", "zip(_ENDS, _POWERS)", "gives"),
        ("<= kind(high)", "<= kind(high) + 1", "accepted"),
        ("    -4.0,", "    -4.00000000001,", "off by"),
        ("values.fill(numpy.nan)", "values.fill(0)", "was accepted"),
    ],
)
def test_a_fault_in_python_is_caught(project, old, new, fault):
    source = project.text("python/gaps.py")
    assert old in source
    assert "numbers exact" in python_runner.check_text(polynomial(project, "gaps"), source, True)
    with pytest.raises(VerificationError, match=fault):
        python_runner.check_text(polynomial(project, "gaps"), source.replace(old, new), True)


def test_generate_catches_a_wrong_conversion_even_for_c_alone(tmp_path, monkeypatch):
    right = derivation._times
    monkeypatch.setattr(derivation, "_times", lambda m, vector: right(m, (*vector[:-1], 1)))
    with pytest.raises(VerificationError, match=r"polynomials\.adc: verification failed"):
        Project(tmp_path, polynomials={"adc": ADC | {"languages": ["c"], "c": SINGLE}})
    assert not (tmp_path / "generated").exists()
