import json
from fractions import Fraction

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ruamel.yaml import YAML
from support import ROOT

from polybasis import SpecError, catalog
from polybasis.spec.evaluate import parse_checked, rational
from polybasis.spec.load import load_spec

CLEAN = """\
conversions:
  it:
    description: Größe in µm
    from: {family: shifted_legendre, variable: -0.1*x + 1/3}
    to: bernstein
    degree: 3
"""
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "tabs after colons": CLEAN.replace(": ", ":\t").encode(),
    "tabs before comments": CLEAN.replace("\n", "\t# note\n\t# more\n").encode(),
    "tabs at the ends of lines": CLEAN.replace("\n", "\t\n").encode(),
    "tabs alone on lines": CLEAN.replace("\n", "\n\t\n  \t\n").encode(),
    "tabs in a flow": CLEAN.replace(", variable", ",\n    \tvariable").encode(),
    "a tab after a dash": (CLEAN + "    languages:\n    -\tc\n    -\tpython\n").encode(),
    "a block of text": CLEAN.replace("description:", "description: >-\t\n     ").encode(),
    "an anchor of YAML 1.2": CLEAN.replace("to:", "to: &a.b").encode(),
    "quoted number": CLEAN.replace("degree: 3", 'degree: "3"').encode(),
    "spelling": CLEAN.replace("bernstein", "Bernstein").replace("shifted_l", "shifted-l").encode(),
}


def loaded(tmp_path, data):
    (tmp_path / "spec.yaml").write_bytes(data)
    return load_spec(tmp_path / "spec.yaml", catalog.builtin()).conversions


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(tmp_path, name):
    (conversion,) = loaded(tmp_path, SAVED[name])
    assert conversion.description == "Größe in µm"
    assert conversion.problem.source.variable == (Fraction(-1, 10), Fraction(1, 3))
    assert (conversion,) == loaded(tmp_path, CLEAN.encode())


def test_defaults(tmp_path):
    text = """
    defaults: {max_degree: 9, min_degree: any, c: {type: float, arithmetic: fast}, to: monomial}
    conversions:
      inherits: {from: legendre}
      fixed: {from: legendre, degree: 2, c: {type: double}}
      surface: {from: {family: monomial_2d, degree: 1}, to: {family: monomial_2d, degree: 2}}
    """
    inherits, fixed, surface = loaded(tmp_path, text.encode())
    assert (inherits.problem.window_names, inherits.format.name) == (("n", "m"), "float")
    assert (fixed.problem.window_names, fixed.problem.degree, fixed.format.name) == (
        (),
        2,
        "double",
    )
    assert fixed.tolerance == Fraction(1000, 2**52)
    assert surface.format.name == "float"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", "1/10"),
        ("2.5e-3", "1/400"),
        ("-2^2", "-4"),
        ("2**3**2", "512"),
        ("2^-1", "1/2"),
        ("1/2/3", "1/6"),
        ("binomial(-1/2, 2) + pochhammer(3, 2) + delta(1, 1)", "107/8"),
        ("1/factorial(-1)", "0"),
    ],
)
def test_expressions(text, value):
    assert rational(parse_checked(text, set())) == Fraction(value)


def joined(children):
    def combine(left, sign, right):
        value = {"+": left[1] + right[1], "-": left[1] - right[1], "*": left[1] * right[1]}[sign]
        return f"({left[0]}) {sign} ({right[0]})", value

    return st.builds(combine, children, st.sampled_from("+-*"), children)


@given(
    st.recursive(
        st.fractions(-9, 9, max_denominator=9).map(lambda v: (str(v), v)), joined, max_leaves=8
    )
)
def test_arithmetic_is_exact(tree):
    assert rational(parse_checked(tree[0], set())) == tree[1]


TOKENS = [*"0129.e-+*/^(), x_", "**", "factorial(", "gamma(", "binomial(", "pochhammer(", "delta("]


@given(st.one_of(st.text(max_size=20), st.lists(st.sampled_from(TOKENS), max_size=14).map("".join)))
def test_any_text_is_a_number_or_a_refusal(text):
    try:
        assert isinstance(rational(parse_checked(text, set())), Fraction)
    except SpecError as error:
        assert str(error)


def test_the_json_schema_accepts_specs_and_finds_typos(cli):
    schema = json.loads(cli("schema").out)
    jsonschema.Draft202012Validator.check_schema(schema)
    jsonschema.validate(YAML(typ="safe").load(ROOT / "polybasis.yaml"), schema)
    for wrong in ({"degre": 3}, {"c": {"type": "half"}}, {"from": {"famly": "legendre"}}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({"conversions": {"it": wrong}}, schema)
