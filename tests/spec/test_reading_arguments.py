"""The key `arguments`, `--set`, and names that are free in the in-place form."""

import json
from fractions import Fraction

import pytest
from support import basis, cartesian, jacobi, reference, solved, zernike

import polybasis
from polybasis import catalog
from polybasis.library import conversion_of
from polybasis.spec.load import load_spec

SEGMENT = basis("bernstein", domain=[0, "T"])
MOVES = [
    (lambda a, b: (basis("legendre", domain=[a, f"{a} + 2*{b}"]), "monomial"), 3),
    (lambda a, b: ("bernstein", basis("hermite", variable=f"(x - {a})/{b}**2")), 3),
    (lambda a, b: (jacobi(a, f"1/{b}"), jacobi(b, 0, domain=[0, b])), 3),
    (lambda a, b: (zernike("noll", 6, radius=b, center=[0, a], rotation=a), cartesian(2)), None),
    (lambda a, b: (zernike("noll", 6, center=[a, 1]), cartesian(2, radius=b)), None),
    (
        lambda a, b: (
            {"x": basis("bernstein", domain=[a, b]), "y": "legendre", "degree": [1, 1]},
            cartesian(2),
        ),
        None,
    ),
]


@pytest.mark.parametrize(("sides", "degree"), MOVES)
def test_values_give_the_problem_that_has_them_written_out(sides, degree):
    keys = {"degree": degree, "arguments": {"b": [1, 4], "a": [-1, 1]}}
    problem = conversion_of(*sides("a", "b"), keys).problem
    assert [(r.name, r.low, r.high) for r in problem.arguments] == [("b", 1, 4), ("a", -1, 1)]
    fixed = problem.at({"a": Fraction(-1, 3), "b": Fraction(4)})
    assert fixed == problem.at({"b": Fraction(4)}).at({"a": Fraction(-1, 3)})
    assert solved(fixed, fixed.largest) == reference(*sides("(-1/3)", "4"), degree)


def test_the_library_takes_values():
    expected = reference("monomial", basis("bernstein", domain=[0, "1/10"]), 3)
    assert polybasis.matrix("monomial", SEGMENT, 3, values={"T": 0.1}) == expected
    assert polybasis.matrix("monomial", SEGMENT, 3, values={"T": Fraction(1, 10)}) == expected
    with pytest.raises(polybasis.SpecError, match=r"unknown name 'T'.*`values`"):
        polybasis.matrix("monomial", SEGMENT, 3)


def spec(target, *lines):
    keys = ("from: monomial", f"to: {target}", "degree: 2", *lines)
    return "conversions:\n  it:\n" + "".join(f"    {line}\n" for line in keys)


ON_T = "{family: bernstein, domain: [0, T]}"
REFUSED = [
    (spec(ON_T), 4, "arguments: {T: [LOW, HIGH]}"),
    (spec(ON_T, "arguments: {t: [1, 2]}"), 4, "(declared: t)"),
    (spec(ON_T, "arguments: {T: [1, 2], U: [1, 2]}"), 6, "'U' is not used"),
    *(
        (spec(ON_T.replace("T]", f"{end}]"), "arguments: {T: [1, 2]}"), 4, "to.domain[1]")
        for end in ("2T", "(T + 1", "sqr(T)")
    ),
    (spec(ON_T, "arguments: {T: [2, 1]}"), 6, "lower end first: [1, 2]"),
    (spec(ON_T, "arguments: {T: [2, 2]}"), 6, "write 2 for T"),
    (spec(ON_T, "arguments: {T: 2}"), 6, "[0.01, 100]"),
    (spec(ON_T, "arguments: {T: }"), 6, "[0.01, 100]"),
    (spec(ON_T, "arguments: {T: [0, .inf]}"), 6, "must be finite"),
    (spec(ON_T, "arguments: {T: [-2, 0]}"), 4, "No values of -2 <= T <= 0"),
    (spec(ON_T, "arguments: {T: [1, 2]}", "c: {type: q15}"), 7, "float or double"),
    *(
        (spec(ON_T.replace("T]", f"{name}]"), f"arguments: {{{name}: [1, 2]}}"), 6, "rename")
        for name in ("n", "y", "lambda", "double", "typename", "gamma", "input", "count")
    ),
    *(
        (spec(ON_T.replace("T]", f"{end}]"), "arguments: {T: [1, 2]}"), 4, "not rational in T")
        for end in ("T**0.5", "2**T", "gamma(T)")
    ),
    (spec("{family: monomial, variable: T*x**2}", "arguments: {T: [1, 2]}"), 4, "not affine"),
    (spec("{family: lagrange, nodes: [0, 1, T]}", "arguments: {T: [2, 3]}"), 6, "`domain`"),
]


@pytest.mark.parametrize(("text", "line", "words"), REFUSED)
def test_a_bad_declaration_is_refused_with_a_remedy(cli, tmp_path, text, line, words):
    (tmp_path / "polybasis.yaml").write_text(text)
    outcome = cli("generate")
    assert outcome.status == 2
    assert f"polybasis.yaml:{line}:" in outcome.err
    assert words in outcome.err


def test_default_arguments_apply_where_they_are_used(tmp_path):
    path = tmp_path / "polybasis.yaml"
    path.write_text("defaults: {arguments: {U: [0, 1], T: [1, 2]}}\n" + spec(ON_T))
    (conversion,) = load_spec(path, catalog.builtin()).conversions
    assert [argument.name for argument in conversion.problem.arguments] == ["T"]


def test_a_corner_of_the_ranges_is_enough():
    keys = {"degree": 1, "arguments": {"a": [0, 1000], "b": [0, "0.001"]}}
    problem = conversion_of("monomial", basis("bernstein", domain=["a", "b"]), keys).problem
    low, high = problem.target.interval
    assert 0 < low < high < Fraction(1, 1000)


@pytest.mark.parametrize("form", [["it"], ["--from", "monomial", "--to", ON_T, "--degree", 2]])
def test_set_gives_the_commands_a_value(cli, tmp_path, form):
    (tmp_path / "polybasis.yaml").write_text(spec(ON_T, "arguments: {T: [0, 4]}"))
    (tmp_path / "p.txt").write_text("1 2 4")
    rows = json.loads(cli("matrix", *form, "--set", "T=2.5", "--format", "json").out)
    assert rows == [["1", "0", "0"], ["1", "5/4", "0"], ["1", "5/2", "25/4"]]
    assert cli("convert", *form, "p.txt", "--set", "T=1/2").out.split() == ["1.0", "1.5", "3.0"]
    for settings, words in [
        ([], "--set T=VALUE"),
        (["--set", "T=0"], "is empty"),
        (["--set", "T"], "as in T=2.5"),
        (["--set", "T=1,T=2"], "set twice"),
        (["--set", "U=1"], "no argument 'U'"),
        (["--set", "T=nan"], "exact number"),
    ]:
        outcome = cli("matrix", *form, *settings)
        assert (outcome.status, words in outcome.err) == (2, True), outcome.err
    assert "0 <= T <= 4" in cli("matrix", "it", "--set", "T=5").err
