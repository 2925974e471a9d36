"""The keys of `polynomials`: defaults, files, warnings and refusals."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

LINE, UNIT = "coefficients: [1, 2]", "interval: [0, 1]"


def spec(*lines, before=""):
    """The keys stand from line 3 on, unless something comes before."""
    return f"{before}polynomials:\n  it:\n" + "".join(f"    {line}\n" for line in lines)


def generated(cli, text):
    Path("polybasis.yaml").write_text(text)
    outcome = cli("generate")
    assert outcome.status == 0, outcome.err
    scope = {}
    exec(Path("generated/python/it.py").read_text(), scope)
    return scope["value"], outcome.err


def pieces(*intervals):
    return spec(LINE, "pieces:", *(f"  - interval: {interval}" for interval in intervals))


REFUSALS = [
    (pieces([0, 2], [1, 3]), 6, r"\[1, 3\] overlaps the piece before it, \[0, 2\]; give each"),
    (pieces([2, 3], [0, 1]), 6, "list the pieces in rising order"),
    (pieces([0, 1], [1, 1]), 6, "is empty; give two different ends"),
    (spec(LINE), 2, r"add `interval: \[a, b\]`"),
    (spec(UNIT), 2, "give the `coefficients`"),
    (spec(UNIT, "coefficients: lost.txt"), 4, "lost.txt: cannot be read: .*check the path"),
    (spec(UNIT, r'coefficients: "a\0b"'), 4, "no file can have this name"),
    (spec(UNIT, "coefficients: [1, [2]]"), 4, "write one number here"),
    (spec(UNIT, "coefficients: [1.5", "  -2.5]"), 4, "may be several numbers; put a comma"),
    (spec(UNIT, f"coefficients: {[1] * 102}"), 4, "limit of 100"),
    (spec(LINE, "basis: catmull_rom"), 3, "make degree 1, but the basis has degree 3"),
    (spec(LINE, "basis: {family: monomial_2d, degree: 1}"), 4, "name a basis in one variable"),
    (spec(LINE, "interval: [0, 1e39]", "c: {type: float}"), 4, "float cannot hold the input"),
    (spec(LINE, "interval: [1, 1.00000001]", "c: {type: float}"), 4, "fewer than two inputs"),
    (spec(LINE, "interval: [0.1, 0.9]", "c: {type: int32}"), 4, "lower `c.input_scale`"),
    (spec(UNIT, "coefficients: [1, 1e39]", "c: {type: float}"), 4, "use `c.type: double`"),
    (spec(UNIT, "coefficients: [1e-50]", "c: {type: float}"), 4, "float cannot hold"),
    (spec(UNIT, "coefficients: [0, 2147483648]", "c: {type: int32}"), 4, "int32 cannot hold"),
    (spec(LINE, UNIT, "tolerance: 1e-9", "c: {type: float}"), 5, "or use `c.type: double`"),
    (spec(LINE, UNIT, "tolerance: 0.1", "c: {type: int32}"), 5, "or lower `c.output_scale`"),
    (spec(LINE, UNIT, "tolerance: 1e-30", "c: {type: int32}"), 5, "set `tolerance: 0.51`$"),
    (spec(LINE, UNIT, "tolerance: 0"), 5, "above 0"),
    (spec(LINE, UNIT, "c: {output_scale: 2}"), 5, "add `type: int32`"),
    (spec(LINE, UNIT, "c: {type: int32, input_scale: -1}"), 5, "above 0"),
    (spec(LINE, UNIT, "c: {type: q15}"), 5, "did you mean 'int32'"),
    (spec(LINE, UNIT, "c: {tolerance: 0.1}"), 5, "belongs directly under the polynomial's name"),
    (spec(LINE, UNIT, "domain: [0, 1]"), 5, "belongs inside `basis`"),
    (spec(LINE, UNIT, before="defaults: {c: {type: q15}}\n"), 1, "q15 is for conversions"),
    (
        spec(LINE, UNIT, before="conversions: {it: {from: zernike, to: monomial, degree: 1}}\n"),
        3,
        "a conversion is named 'it' too",
    ),
    (
        "conversions: {a: {from: legendre, to: monomial, degree: 1, evaluate: source}}\n"
        "polynomials: {a_source: {coefficients: [1], interval: [0, 1]}}",
        2,
        "would both define a_source_value",
    ),
    ("conversions: {}\ndefaults: {tolerance: 0.1}", 2, "belongs under a conversion's `c`"),
    (
        spec(UNIT, "coefficients: [1, 1, 1, 1, 1, 1]", "basis:", "  family: monomial")
        + "      variable: x/(1 + 1e-900)",
        4,
        "Python's limit on a literal",
    ),
]


@pytest.mark.parametrize(("text", "line", "remedy"), REFUSALS, ids=[r[2][:30] for r in REFUSALS])
def test_refusal(cli, text, line, remedy):
    Path("polybasis.yaml").write_text(text)
    outcome = cli("generate")
    assert outcome.status == 2 and not Path("generated").exists()
    assert re.match(rf"error: polybasis\.yaml:{line}: .*{remedy}", outcome.err)


@pytest.mark.parametrize(
    ("lines", "bad", "line", "figure"),
    [
        (("tolerance: {}", "c: {{type: float}}"), "1e-9", 5, r"set `tolerance: (\S+)`"),
        (("tolerance: {}", "c: {{type: int32}}"), "0.1", 5, r"set `tolerance: (\S+)`"),
        (("c: {{type: int32, output_scale: {}}}",), "1e-9", 3, r"output_scale` to (\S+) or more"),
        (("c: {{type: int32, input_scale: {}}}",), "1e-9", 4, r"input_scale` to (\S+) or more"),
    ],
)
def test_the_figure_in_a_refusal_can_be_had(cli, lines, bad, line, figure):
    def text(number):
        return spec(
            "coefficients: [1/3, 1/7]", "interval: [0, 50]", *(t.format(number) for t in lines)
        )

    Path("polybasis.yaml").write_text(text(bad))
    message = cli("generate").err
    assert message.startswith(f"error: polybasis.yaml:{line}: ")
    possible = Fraction(re.search(figure, message)[1])
    Path("polybasis.yaml").write_text(text(possible * Fraction(9, 10)))
    assert cli("generate").status == 2
    generated(cli, text(possible))


def test_an_output_may_reach_the_types_very_end(cli):
    """The peak of 4x(1 - x) lies within the interval, where only a root of the slope shows it."""
    scaled = "c: {type: int32, input_scale: 0.001}"
    generated(cli, spec(UNIT, scaled, "coefficients: [0, 4*2147483647, -4*2147483647]"))
    Path("polybasis.yaml").write_text(
        spec(UNIT, scaled, "coefficients: [1, 4*2147483647, -4*2147483647]")
    )
    assert "int32 cannot hold" in cli("generate").err


def test_defaults_and_keys_beside_pieces(cli):
    defaults = (
        "defaults: {c: {type: float, tolerance: 1e-3}, tolerance: 0.01, max_degree: 3, "
        "functions: [convert], basis: {family: monomial, order: high_to_low}}\n"
        "conversions: {other: {from: legendre, to: monomial}}\n"
    )
    own = "  - {interval: [1, 2], coefficients: [3, 4], basis: monomial}"
    value, _ = generated(cli, spec(LINE, "pieces:", f"  - {UNIT}", own, before=defaults))
    assert (value(0), value(2)) == (2, 11)
    header = Path("generated/c/it.h").read_text()
    assert "int it_value(float x, float *value);" in header and "tolerance, 0.01" in header
    assert "other_convert(int n, const float" in Path("generated/c/other.h").read_text()


def test_check_notices_any_change_to_a_file(cli):
    Path("c.txt").write_text("# from the datasheet\n0.5\n-1.25e-3\n")
    Path("polybasis.yaml").write_text(
        spec(UNIT, "coefficients: c.txt", "languages: c", "c: {type: float}")
    )
    assert (cli("generate").err, cli("generate", "--check").status) == ("", 0)
    Path("c.txt").write_text("0.50000000000000000001\n-1.25e-3\n")  # the same in any C type
    assert cli("generate", "--check").status == 1


def test_a_file_is_relative_to_the_spec_and_read_as_convert_reads_it(cli):
    Path("sub").mkdir()
    Path("sub/c.csv").write_text("Run 17\n\nterm;value\nc1;2,5\nc0;-1\n")
    Path("sub/spec.yaml").write_text(spec(UNIT, "coefficients: c.csv"))
    outcome = cli("generate", "sub/spec.yaml")
    assert re.match(r"warning: sub/spec.yaml:4: .*coefficients: .*'Run 17'", outcome.err)
    assert "[Fraction(-1), Fraction(5, 2)]" in Path("sub/generated/python/it.py").read_text()
    Path("sub/spec.yaml").write_text(spec(UNIT, "coefficients: c.csv", "acknowledge: coefficients"))
    assert "warning" not in cli("generate", "sub/spec.yaml").err
    Path("sub/c.csv").write_text("c0,c1\n1,2\n3,4\n")
    assert "found 2 vectors; keep one" in cli("generate", "sub/spec.yaml").err


def test_an_interval_outside_the_basis_warns(cli):
    keys = LINE, "basis: chebyshev_t", "interval: [0, 20]"
    value, said = generated(cli, spec(*keys))
    assert value(20) == 41
    assert re.match(r"warning: polybasis.yaml:5: .*extrapolation: .*`domain`", said)
    assert "warning" not in generated(cli, spec(*keys, "acknowledge: [extrapolation]"))[1]
    assert "warning" not in generated(cli, spec(*keys[:2], "interval: [0, 1]"))[1]


def test_a_polynomial_has_no_matrix(cli):
    generated(cli, spec(LINE, UNIT))
    assert "generated/docs/it.md" in cli("matrix", "it").err
