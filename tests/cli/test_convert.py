import csv
import io
import json
import math
import re

import pytest
from ruamel.yaml import YAML
from support import DATA

CASES = YAML(typ="safe").load(DATA / "files.yaml")
SAVED = [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
@pytest.mark.parametrize(
    ("saved", "spelled"), list(zip(SAVED, [str, str.upper, str.lower], strict=True))
)
def test_the_files_that_people_have(cli, tmp_path, case, saved, spelled):
    text = spelled((DATA / "files" / case["file"]).read_text())
    (tmp_path / "c").write_bytes(text.replace("\n", saved[1]).encode(saved[0]))
    outcome = cli("convert", *case["arguments"], "c", "--format", "json")
    if "refused" in case:
        assert (outcome.status, outcome.out) == (2, "")
        assert case["refused"].lower() in outcome.err.lower()
    else:
        assert json.loads(outcome.out) == [
            pytest.approx(v, rel=3e-16, abs=0) for v in case["gives"]
        ]


BEZIER = ("--from", "monomial", "--to", "bernstein")
TIMED = ("--from", "monomial", "--to", "{family: bernstein, domain: [0, T]}")


@pytest.fixture
def convert(cli, tmp_path):
    def run(text, *arguments):
        (tmp_path / "c").write_text(text, encoding="utf-8")
        return cli("convert", *arguments, "c")

    return run


@pytest.mark.parametrize(
    ("text", "options", "out", "said"),
    [
        ("1\n2\n", [], "1.0\n3.0\n", None),
        ("[1, 2]", [], "1.0\n3.0\n", None),
        ("1,5;2", [], "1.5\n3.5\n", None),
        ("1,5 2", [], "1.5\n3.5\n", "took commas as decimal marks"),
        ('"1,234"\n2', [], "1.234\n3.234\n", "took commas as decimal marks"),
        ("x^1,x^0\n2,1", [], "1.0\n3.0\n", "read 1 row by the labels x^0 to x^1"),
        ("Fit\nvalue\n1\n2", [], "1.0\n3.0\n", "skipped 1 line"),
        ("0 1\n1 2", [], "1.0\n3.0\n", "read the values by the index 0 to 1"),
        ("x^1\t x^2\n2\t0", ["--pad"], "0.0\n1.0\n2.0\n", "took x^0 as zero"),
        ("c0;c1;t\n1;2;0,5", [], "t,c0,c1\n0.5,1.0,3.0\n", "carried 't'"),
        ("x0,y0,x1,y1\n1,2,3,4", [], "x0,x1,y0,y1\n1.0,4.0,2.0,6.0\n", "x0 to x1, y0 to y1"),
        ("[[1, 2], [3, 4]]", [], "1.0,3.0\n3.0,7.0\n", "read 2 rows"),
        ("x,y\n1,3\n2,4", ["--vectors", "columns"], "c0,c1\n1.0,3.0\n3.0,7.0\n", "'x', 'y'"),
        ("a 1 2\nb 3 4", ["--vectors", "rows"], "a,1.0,3.0\nb,3.0,7.0\n", "read 2 rows"),
        ("1 2", ["--format", "csv"], "1.0,3.0\n", None),
        ("1 2", ["--format", "json"], "[[1.0, 3.0]]\n", None),
        ("1 1/3", ["--format", "json", "--exact"], '[["1", "4/3"]]\n', None),
    ],
)
def test_what_comes_out_and_what_is_said(convert, text, options, out, said):
    outcome = convert(text, *BEZIER, *options)
    assert outcome.out == out
    assert outcome.err.count("\n") == bool(said)
    assert (said or "") in outcome.err


def test_a_code_page_is_owned_up_to_where_it_shows(cli, tmp_path):
    (tmp_path / "c").write_bytes("unit,c0,c1\nµm,1,2".encode("cp1252"))
    outcome = cli("convert", *BEZIER, "c")
    assert outcome.out == "unit,c0,c1\nµm,1.0,3.0\n"
    assert "Windows-1252" in outcome.err


def test_a_carried_cell_starts_no_formula(convert):
    cells = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "-1/3", "-0.5", "a, b\u2013c"]
    text = "=name,c0,c1\n" + "".join(f'"{cell}",1,2\n' for cell in cells)
    rows = csv.reader(io.StringIO(convert(text, *BEZIER).out))
    escaped = [f"'{cell}" for cell in ["=name", *cells[:5]]]
    assert [row[0] for row in rows] == escaped + cells[5:]


@pytest.mark.parametrize(
    ("source", "target", "text"),
    [
        ("{family: monomial, order: high_to_low}", "bernstein", "t,c0,c1,c2\n7,1.0,2.0,3.0\n"),
        (
            "{family: zernike_2d, indexing: ansi, terms: 3, normalization: peak}",
            "{family: monomial_2d, degree: 1}",
            "t,Z0,Z1,Z2\n7,1.0,2.0,3.0\n",
        ),
    ],
)
def test_the_result_reads_back(convert, source, target, text):
    there = convert(text, "--from", source, "--to", target).out
    assert convert(there, "--from", target, "--to", source).out == text


@pytest.mark.parametrize("text", ["T0,T1\n1,2", "0 1\n1 2"])
def test_a_note_says_that_labels_count_from_the_highest_term(convert, text):
    source = "{family: chebyshev_t, order: high_to_low}"
    outcome = convert(text, "--from", source, "--to", "monomial")
    assert outcome.out == "2.0\n1.0\n"
    assert "the first is the highest term" in outcome.err
    assert "highest" not in convert(text, "--from", "chebyshev_t", "--to", "monomial").err


def test_labels_that_are_degrees_get_no_such_note(convert):
    source = "{family: monomial, order: high_to_low}"
    outcome = convert("c0,c2\n1,2\n3,4", "--from", source, "--to", "monomial", "--step", "2")
    assert outcome.out == "c0,c1\n1.0,2.0\n3.0,4.0\n"
    assert "highest" not in outcome.err


def test_a_power_is_that_power_whatever_the_order_and_the_degrees(convert):
    source, target = (
        "{family: monomial, order: high_to_low, degree: 1}",
        "{family: monomial, degree: 2}",
    )
    outcome = convert("t,x^0,x^1\n7,1,2", "--from", source, "--to", target)
    assert outcome.out == "t,c0,c1,c2\n7,1.0,2.0,0.0\n"


@pytest.mark.parametrize(
    ("last", "message"), [("1,x", "column 'c1': 'x'"), ("1e308,1e308", "a result of about 2.0e308")]
)
def test_a_late_error_names_its_line_and_nothing_is_printed(convert, last, message):
    outcome = convert("c0,c1\n" + "1,2\n" * 3000 + last, *BEZIER)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"error: c:3002: {message}")


def test_the_limit_of_a_file(cli, convert, tmp_path):
    assert convert("# " + "x" * 2**21 + "\n1 2", *BEZIER).out == "1.0\n3.0\n"
    with (tmp_path / "c").open("wb") as file:
        file.truncate(2**26 + 1)
    assert "past the limit of 64 MiB" in cli("convert", *BEZIER, "c").err


def test_progress_shows_on_a_terminal_only(convert, monkeypatch):
    text = "c0,c1\n" + "1,2\n" * 2000
    assert "Converting" not in convert(text, *BEZIER).err
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    outcome = convert(text, *BEZIER)
    assert "Converting" in outcome.err
    assert outcome.out == "c0,c1\n" + "1.0,3.0\n" * 2000


def test_irrational_terms_that_cancel_give_zero(convert):
    # sqrt(3/2) x and sqrt(27/2) P13(x) share a root, and P13 starts with 3003/1024 x.
    source = "{family: legendre, normalization: orthonormal}"
    outcome = convert(
        "c1,c13\n-9009,1024", "--from", source, "--to", "monomial", "--pad", "--count-from", 0
    )
    assert outcome.out.split()[:3] == ["0.0"] * 3
    assert float(outcome.out.split()[3]) == pytest.approx(-90090 * math.sqrt(13.5))

    scaled = "{family: monomial, variable: x/T}"
    options = "--pad", "--count-from", 0, "--format", "json"
    outcome = convert("T,c1,c13\n2,-9009,1024\n", "--from", source, "--to", scaled, *options)
    assert json.loads(outcome.out)[0][:4] == [0, 0, 0, pytest.approx(-720720 * math.sqrt(13.5))]


@pytest.mark.parametrize(
    ("source", "target", "more"),
    [
        ("monomial", "{family: bernstein, domain: [0, T]}", []),
        ("{family: legendre, domain: [a, T]}", "{family: monomial, order: high_to_low}", []),
        ("{family: hermite_spline, domain: [0, T], order: high_to_low}", "chebyshev_t", []),
        (
            "{family: hermite_spline, domain: [1, 3]}",
            "{family: hermite_spline, domain: [a, T]}",
            [],
        ),
        ("{family: monomial, variable: a - x/T}", "{family: bspline, degree: 5}", ["--degree", 3]),
        ("{family: legendre, normalization: orthonormal, domain: [a, T]}", "bernstein", []),
        (
            "{family: legendre, normalization: orthonormal, domain: [-T, T]}",
            "{family: bernstein, domain: [0, T]}",
            [],
        ),
        (
            "{family: monomial, variable: x/T}",
            "{family: legendre, normalization: orthonormal, domain: [0, T]}",
            [],
        ),
        ("zernike", "{family: monomial, variable: x/T}", ["--step", 2, "--min-degree", 1]),
        (
            "{family: monomial, degree: 3}",
            "{family: bernstein, degree: 2, domain: [a, T]}",
            ["--fit", "least_squares", "--keep-ends", 1],
        ),
        (
            "{family: bernstein, degree: 3, domain: [a, T]}",
            "{family: monomial, degree: 2}",
            ["--fit", "chebyshev"],
        ),
        ("{family: laguerre, alpha: T}", "monomial", []),
        (
            "{family: zernike_2d, indexing: noll, terms: 4, radius: T}",
            "{family: monomial_2d, degree: 2}",
            [],
        ),
    ],
)
def test_a_column_supplies_an_argument_as_set_does(convert, source, target, more):
    command = "--from", source, "--to", target, *more, "--format", "json"
    rows = [{"a": "-0.5", "T": "2.5"}, {"a": "0", "T": "1/3"}]
    text = "a,T (s),c0,c1,c2,c3\n" + "".join(f"{r['a']},{r['T']},1,-2,0.3,4\n" for r in rows)
    names = [name for name in "aT" if re.search(rf"\b{name}\b", source + target)]
    expected = [
        json.loads(convert("1 -2 0.3 4", *command, *(f"--set={n}={row[n]}" for n in names)).out)[0]
        for row in rows
    ]
    assert json.loads(convert(text, *command).out) == expected


def test_one_row_with_an_argument_keeps_it(convert):
    assert convert("a,t,b\n1,2,3", *TIMED).out == "t,c0,c1\n2,1.0,7.0\n"
    assert convert("t,c0,c1\n9,1,3", *TIMED, "--set", "T=2").out == "t,c0,c1\n9,1.0,7.0\n"


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("T,c0,c1\n1,1,2\n0,1,2", TIMED, r"c:3: .*interval \[0, T\] is empty"),
        ("T,c0,c1\n1,1,2\n11,1,2", ["timed"], "c:3: T = 11 lies outside the range"),
        ("T,c0,c1\n1,1,2", [*TIMED, "--set", "T=2"], "both --set and column 'T'"),
        ("1 2", TIMED, "T has no value; give --set T=VALUE, or a column headed T"),
    ],
)
def test_a_bad_argument_is_named(convert, tmp_path, text, arguments, message):
    (tmp_path / "polybasis.yaml").write_text(
        "conversions:\n  timed: {from: monomial, to: {family: bernstein, domain: [0, T]},"
        " degree: 1, arguments: {T: [1, 10]}}"
    )
    outcome = convert(text, *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(message, outcome.err)


def test_bad_conditioning_is_warned_of_as_generate_does(cli, convert, tmp_path):
    spec = "conversions:\n  r: {from: zernike, to: monomial, degree: 60, step: 2%s}"
    (tmp_path / "polybasis.yaml").write_text(spec % "")
    radial, in_place = "0\n" * 30 + "1\n", ("--from", "zernike", "--to", "monomial", "--step", 2)
    (warning,) = cli("generate").err.splitlines()
    assert convert(radial, "r").err.startswith(warning)
    assert convert(radial, *in_place).err.startswith("warning: conditioning: ")
    assert convert("0 0 1", *in_place).err == ""
    exact = convert(radial, "r", "--exact")
    assert (exact.err, sum(map(int, exact.out.split()))) == ("", 1)
    (tmp_path / "polybasis.yaml").write_text(spec % ", acknowledge: [conditioning]")
    assert convert(radial, "r").err == ""


def test_conditioning_is_judged_at_the_rows_arguments(convert):
    command = "--from", "{family: chebyshev_t, domain: [a, a + 1]}", "--to", "monomial"
    text = "a,c0,c1,c2,c3\n0,1,1,1,1\n{},1,1,1,1\n1,1,1,1,1"
    assert "conditioning" not in convert(text.format(2), *command).err
    assert "conditioning: at a = 1000000, " in convert(text.format("1e6"), *command).err


@pytest.mark.parametrize(
    ("stated", "own", "message"),
    [
        ("0.3333", "1/3", None),
        ("0,5000", "0.5", None),
        ("0.5000", "0.4", "set `obscuration: 0.5`"),
        ("0.5", "0.51", "set `obscuration: 0.5`"),
        ("0.5000", "0", "set `obscuration: 0.5`"),
        ("", "0.5", "no line gives the obscuration"),
        (None, "0.5", "for a full disc"),
    ],
)
def test_an_annular_listing_needs_its_own_obscuration(convert, stated, own, message):
    text = (DATA / "files" / "annular_defocus.txt").read_text()
    text = text.replace("Annular", "Standard") if stated is None else text.replace("0.5000", stated)
    basis = f"{{family: zernike_2d, indexing: noll, terms: 4, obscuration: {own}}}"
    outcome = convert(text, "--from", basis, "--to", basis)
    assert outcome.out == ("" if message else "0.0\n0.0\n0.0\n1.0\n")
    assert (message or "Annular terms") in outcome.err


def test_the_advice_to_drop_higher_terms_can_be_followed(convert):
    sides = [f"{{family: zernike_2d, indexing: noll, terms: {terms}}}" for terms in (4, 3)]
    command = "--from", sides[0], "--to", sides[1]
    assert re.search("drop.higher.terms", convert("1 2 3 4", *command).err)
    assert convert("1 2 3 4", *command, "--drop-higher-terms").out == "1.0\n2.0\n3.0\n"


@pytest.mark.parametrize("degree", [[], ["--degree", 3]])
def test_the_ends_of_a_hermite_segment_are_one_vector(convert, degree):
    command = "--from", "hermite_spline", "--to", "monomial", *degree, "--format", "json"
    text = "p0,v0,p1,v1\n0,0,1,0\n"
    assert json.loads(convert(text, *command).out) == [[0, 0, 3, -2]]
    assert "--vectors rows" in convert(text + "0,1,1,1", *command).err
    outcome = convert(text + "0,1,1,1", *command, "--vectors", "rows")
    assert json.loads(outcome.out) == [[0, 0, 3, -2], [0, 1, 0, 0]]


def test_the_file_gives_a_spline_segment_its_degree(convert):
    assert convert("0 1 2", "--from", "bspline", "--to", "monomial").out == "0.5\n1.0\n0.0\n"
    assert convert("0 1 2", "--from", "hermite_spline", "--to", "monomial").status == 2
    quadratic = "{family: monomial, degree: 2}"
    assert convert("0 1 2 3", "--from", quadratic, "--to", "hermite_spline").status == 2
