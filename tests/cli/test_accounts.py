"""Every number in a file is used, carried or reported, or the file is refused."""

import json
import re

import pytest
from numpy.polynomial import Chebyshev, Polynomial
from ruamel.yaml import YAML
from support import DATA

SAME = ("--from", "monomial", "--to", "monomial")


@pytest.fixture
def convert(cli, tmp_path):
    def run(text, *arguments):
        (tmp_path / "c").write_text(text, encoding="utf-8")
        arguments = arguments if "--from" in arguments else (*SAME, *arguments)
        return cli("convert", *arguments, "c", "--format", "json")

    return run


@pytest.mark.parametrize(
    "case", YAML(typ="safe").load(DATA / "misread.yaml"), ids=lambda case: case["name"]
)
def test_what_is_easily_misread(convert, case):
    outcome = convert(case["text"], *case["arguments"])
    if "refused" in case or (case.get("or_refused") and outcome.status):
        assert (outcome.status, outcome.out) == (2, "")
        assert re.match(r"error: c:\d+: ", outcome.err)
        assert case.get("refused", "") in outcome.err
    else:
        assert outcome.status == 0
        assert case.get("says", "") in outcome.err
        assert "gives" not in case or json.loads(outcome.out) == case["gives"]


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("Fit 4\n\n# at 20 C\n1\n2", [], "skipped 1 line: line 3 '# at 20 C'"),
        ("times 1000\n1\n2", [], "line 1 'times 1000'"),
        ("value\n1\n2", [], "skipped the heading on line 1 'value'"),
        ("1 # or 7\n2", [], "skipped part of 1 line: line 1 '# or 7'"),
        ("1\n# 7\n2", [], "line 2 '# 7'"),
        ("*****\n1\n2", [], "line 1 '*****'"),
        ("Run 7:\n```\n1\n2\n```", [], "line 1 'Run 7:'"),
        ("times 10: 1, 2", [], "line 1 'times 10:'"),
        ("Coefficients/10 c0 c1\n1 2", [], "line 1 'Coefficients/10 c0 c1'"),
        ("c = [1, 2]\nrms = 0.25", [], "line 2 'rms = 0.25'"),
        ("d = {.gain = 7, .c = {1, 2}, .n = 5};", [], r".gain = 7, .c = , .n = 5"),
        ("c = [1, /* 7, */ 2]", [], "'/* 7, */'"),
        ("a = [7, 8]\nc = [1, 2]", ["--column", "c"], "line 1 'a = [7, 8]'"),
        ('{"scale": 7,\n"c": [1, 2]}', [], """line 1 '"scale": 7'"""),
        ("Fit 7\np =\n\n1 2", [], "line 1 'Fit 7'"),
        ("value,note\n1,see 7\n2,", [], "left out column 'note' (with 'see 7')"),
        ("c0 (1e-3),c1 (1e-3)\n1,2", [], "did not apply '(1e-3)' in the labels"),
        ("k (1e-3),value\n0,1\n1,2", [], "did not apply 'k (1e-3)'"),
        ("R = [0, 7]\nc = 1, 2", [], "R = [0"),
        ("c = [1, 2] (order 1)\nc = np.array(c)\nc.sum()", [], "line 1 '(order 1)'"),
        ("name,v\n2nd,1\n1st,2", [], "left out column 'name' (with '2nd')"),
        ("c1 1\nc2 2", [], "took c1 as the source's member 0"),
        ("c1,c2\n1,2", [], "took c1 as the source's member 0"),
        ("7\n1\n2\n8", ["--lines", "2-3"], "skipped all but lines 2-3"),
        ("7 8\n1 2\n", ["--lines", "2-9"], "skipped all but lines 2-2"),
        ("4-5,b,c,d,e\n1,7,7,7,7\n2,7,7,7,7", ["--column", "4-5"], "read column '4-5'"),
    ],
)
def test_what_is_not_used_is_said(convert, text, options, said):
    outcome = convert(text, *options)
    assert json.loads(outcome.out) == [[1, 2]]
    assert said in outcome.err


def test_a_blank_line_that_may_be_a_lost_number_is_said(convert):
    assert "passed over blank line 2" in convert("1\n\n2\n3").err
    assert convert("1\n\n2\n\n3").err == ""


def test_many_skipped_lines_are_listed_one_to_a_line(convert):
    titles = "".join(f"# run {k}\n# of the same\n" for k in range(150))
    first, *lines = convert(f"{titles}1\n2").err.splitlines()
    assert first == "note: c: skipped 300 lines, of which these hold numbers:"
    assert (lines[1], lines[-2], lines[-1]) == (
        "  line 3 '# run 1'",
        "  50 more, and",
        "  line 299 '# run 149'",
    )


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        # Around an array
        ("c = np.array([1, 2]) * scale", [], r":1: '\* scale' could change"),
        ("c = np.flip(np.array([1, 2]))", [], ":1: .*flip"),
        ("c *= [1, 2]", [], r":1: 'c \*='"),
        ("c = 2 * \\\n  [1, 2]", [], ":1: 'c = 2"),
        ("c = [1, 2]\nprint(c)\nc[1] = 7", [], r":3: 'c\[1\] = 7'"),
        ("c = [1, 2]\nc.reverse()", [], ":2: 'c.reverse"),
        ("A = [1 2; 3 4]';", [], ":1: .* could change"),
        ("np.poly1d([1, 2], True)", [], ":1: ', True"),
        ("[1 // 2,\n3 // 4,\n5]", [], ":1: '1//2'"),
        ("[50%, 30%,\n20\n]", [], ":1: '50%'"),
        ("[1,\n#BRAK,\n2]", [], ":2: '#BRAK'"),
        ("[x1, 2]\n[3, 4]", [], "is not a number"),
        ("[1, 2]\n?\n[3, 4]", [], r":2: '\?' stands among the data"),
        ("span = [0, 1]\nc0 = 5\nc1 = 6", [], ":1: "),
        ("p =\n\n1.0e+02 *\n\n0.1 x 0.3", [], ":5: '0.1 x 0.3'"),
        ("Polynomial([1, 2], domain=[0, 0])", [], "the domain is not two"),
        ("Polynomial([1, 2])\npoly1d([1, 2])", [], "differ in class"),
        ("c = [1, 2]; c = fliplr(c);", [], ":1: 'c = fliplr"),
        ("self.c: list[float] = [1, 2]\nself.c[1] = 7", [], ":2: 'self.c"),
        ("np.array([1.5, 2]).astype(int)", [], "astype"),
        ("[1, 2] x 1e-3", [], "'x 1e-3' could change"),
        ("Range: [0, 100]\nslope = 5", [], ":1: "),
        ("A = [1 2 3\n4 5 6];", [], "each line may be a row"),
        ("std::array<double, 3> c = {1, 2};", [], "declared with 3"),
        ("p =\nColumns 1 through 2\n1 2\nColumn 4\n4", [], ":5: these are not columns 4"),
        # Among the rows
        ("c0 = 1 * pi\nc1 = 2 * pi", [], "may be a factor"),
        ("sign,v\n-,1\n+,2", ["--column", "v"], "holds signs"),
        ("coef = 1,\n2,\n3", [], ":1: "),
        ("x^1,x^0\n1,2\n3,4", ["--column", "1-2", "--vectors", "rows"], "do not count upward"),
        ("1\n#BRAK\n2", [], ":2: '#BRAK' may be a comment"),
        ("1\n2\n#####", [], ":3: '#####' may be a comment"),
        ("id,c0,c1\nA,1,2\n#B,3,4", [], ":3: '#B,3,4' may be a comment"),
        ("1 2 Err:502\n", [], "'Err:502'"),
        ("0,1\n1,2\nsum,3", ["--column", "2"], ":3: 'sum' is a caption"),
        (",1\n,2\nSum,3", [], ":3: 'Sum' is a caption"),
        ("1 2 3\n4 6\n7 8 9", ["--column", "2"], ":2: this row has no cell for column 3"),
        ("power,v\n2,3\n1x,2\n0,1", ["--column", "2"], ":3: column 'power': '1x'"),
        ("1.5 x 10^-3\n2 x 10^-2", [], ":1: .* may be a factor"),
        # In labels
        ("c0 (1e-3),c1 (1e-6)\n1,2", [], "has a factor that other labels lack"),
        ("x^0,x^1,x^-1\n1,2,3", [], r"'x\^-1' looks like a damaged label"),
        ("c0,c1,#REF!\n1,2,3", [], "'#REF!' looks like a damaged label"),
        ("a3,a2,a1\n1,2,3", [], "do not count upward"),
        ("a3 #a2 a1 a0\n1 2 3 4", [], ":1: these labels do not fit"),
        ("2nd order,3\n1st order,2\n0th order,1", [], "may say which terms"),
        # The options
        ("1\n2\n", ["--lines", "3-4"], ":2: the file ends before line 3"),
        ("1\n2", ["--lines", "2-1"], "--lines: give the first and the last"),
        ("1 2\n3 4", ["--column", "2-3"], "a range from 1 to 2"),
        ("1 2\n3", ["--vectors", "wrapped", "--degree", 1], ":2: 3 numbers are no whole number"),
        ("1 2\nx 3", ["--vectors", "wrapped"], ":2: 'x'"),
        ("1 2\n3 4", ["--vectors", "wrapped", "--column", "1"], "not columns"),
    ],
)
def test_what_could_change_the_data_is_refused(convert, text, options, message):
    outcome = convert(text, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(message, outcome.err)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Z 2 0 .5 : p\n", ":4: '.5 : p' follows the value"),
        ("7 8\nZ 2 0.5 : p\n", ":4: '7 8' stands"),
    ],
)
def test_a_listing_holds_only_its_terms(convert, text, message):
    basis = "{family: zernike_2d, indexing: noll, terms: 2}"
    listing = f"Zernike Standard Coefficient\n\nZ 1 0.25 : 1\n{text}"
    assert message in convert(listing, "--from", basis, "--to", basis).err


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n4",
        "Fit 3\n1,2,\n3,4",
        "[1, 2, 3]\n[4]",
        "A = [1 2\n3 4];",
        "Fit: 1 2 3\n4",
    ],
)
def test_wrapped_vectors_follow_each_other_at_a_known_size(convert, text):
    assert json.loads(convert(text, "--vectors", "wrapped", "--degree", 1).out) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("kind", [Polynomial, Chebyshev])
def test_the_source_that_a_printed_series_is_sent_to_is_its_own(convert, kind):
    series = kind([1.0, -2.0, 3.0], domain=[2, 10])
    source = re.search("convert from `(.*)`", convert(repr(series)).err)[1]
    (found,) = json.loads(convert(repr(series), "--from", source, "--to", "monomial").out)
    assert found == pytest.approx(series.convert(kind=Polynomial).coef, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "order", "vectors"),
    [
        ("Polynomial([1, 2])", "high_to_low", [[1, 2]]),
        ("poly1d([2, 1])\npoly1d([4, 3])", "low_to_high", [[1, 2], [3, 4]]),
        ("poly1d([2, 1])\npoly1d([4, 3])", "high_to_low", [[1, 2], [3, 4]]),
    ],
)
def test_a_series_keeps_its_own_order(convert, text, order, vectors):
    source = f"{{family: monomial, order: {order}}}"
    assert json.loads(convert(text, "--from", source, "--to", "monomial").out) == vectors
