"""Rows are converted in batches, which must show neither in a result nor in an error."""

import csv
import io
import random
import sys
from fractions import Fraction
from math import comb

import pytest
from support import run

BEZIER = ("--from", "monomial", "--to", "bernstein")
TIMED = ("--from", "monomial", "--to", "{family: bernstein, domain: [0, T]}")


@pytest.fixture
def convert(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("polybasis.cli.convert._BATCH", 24)

    def converted(rows, *arguments):
        with (tmp_path / "c").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return cli("convert", *arguments, "c")

    return converted


def table(outcome):
    assert outcome.status == 0, outcome.err
    return list(csv.reader(io.StringIO(outcome.out)))[1:]


def bezier(cells, low=0, high=1):
    """The control points on an interval, from the coefficients of the powers."""
    c, n, low, high = list(map(Fraction, cells)), len(cells) - 1, Fraction(low), Fraction(high)
    moved = [
        (high - low) ** j * sum(comb(k, j) * low ** (k - j) * c[k] for k in range(j, n + 1))
        for j in range(n + 1)
    ]
    return [
        sum(Fraction(comb(i, j), comb(n, j)) * moved[j] for j in range(i + 1)) for i in range(n + 1)
    ]


def written(numbers, exact):
    return [str(number) if exact else repr(float(number)) for number in numbers]


@pytest.mark.parametrize("exact", [[], ["--exact"]])
@pytest.mark.parametrize(("low", "high"), [("0", "1"), ("0", "T"), ("a", "T")])
def test_each_result_is_the_exact_one_rounded_once(convert, low, high, exact):
    draw = random.Random(1)

    def cell():
        rare = [f"{draw.randint(-9, 9)}/{draw.randint(1, 99)}", f"{draw.gauss():.5e}", "-0.0", "7"]
        return draw.choice([repr(draw.gauss())] * 12 + rare)

    ends = [{"a": f"-{k}/7", "T": f"{k % 5}.25"} for k in range(20)]
    rows = [[*end.values(), *(cell() for _ in range(8))] for end in ends]
    header = ["a", "T", *(f"{name}^{k}" for name in "xy" for k in range(4))]
    target = f"{{family: bernstein, domain: [{low}, {high}]}}"
    found = table(convert([header, *rows], "--from", "monomial", "--to", target, *exact))
    for own, row, end in zip(found, rows, ends, strict=True):
        interval = end.get(low, low), end.get(high, high)
        assert own[2:] == written(bezier(row[2:6], *interval) + bezier(row[6:], *interval), exact)


def test_a_scale_meets_the_powers_that_the_window_holds(convert):
    bases = "--from", "monomial", "--to", "{family: monomial, variable: x/T}"
    rows = [["T", "x^3", "x^5"], ["-1.5", 1, 2], [2, 1, 2]]
    found = table(convert(rows, *bases, "--step", 2, "--min-degree", 3, "--exact"))
    assert found == [["-1.5", "-27/8", "-243/16"], ["2", "8", "64"]]


def test_rows_that_share_a_matrix_keep_their_places(convert):
    rows = [[alpha, k, 1] for k, alpha in enumerate([2, 5, 2, 3, 5, 2])]
    bases = "--from", "{family: laguerre, alpha: T}", "--to", "monomial"
    found = table(convert([["T", "c0", "c1"], *rows], *bases, "--exact"))
    assert found == [[str(alpha), str(k + 1 + alpha), "-1"] for alpha, k, _ in rows]


@pytest.mark.parametrize("size", [64, 65])
def test_a_solved_matrix_and_a_derived_one_are_both_exact(convert, size):
    cells = [f"{k}/7" for k in range(size)]
    assert convert([cells], *BEZIER, "--exact").out.split() == written(bezier(cells), True)


FAULTS = {
    "column 'c0': 'x'": [1, "x", 1],
    "column 'c1': 'y'": [1, 1, "y"],
    "column 'T': 'z'": ["z", 1, 1],
    "too large for a float": [1, "1e308", "1e308"],
    "empty": [0, 1, 1],
}


@pytest.mark.parametrize("first", FAULTS)
@pytest.mark.parametrize("second", FAULTS)
def test_the_first_fault_of_a_batch_is_the_one_named(convert, first, second):
    good = [[1, 2, 3]] * 14
    outcome = convert([["T", "c0", "c1"], *good, FAULTS[first], FAULTS[second], *good], *TIMED)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: c:16: ")
    assert first in outcome.err


def test_a_carried_cell_is_quoted_where_it_must_be(convert):
    names = ["a,b", '"a" b', "a\nb", "plain"]
    outcome = convert([["name", "c0", "c1"], *([name, 1, 2] for name in names)], *BEZIER)
    assert table(outcome) == [[name, "1.0", "3.0"] for name in names]


def test_a_classical_pair_loads_no_heavy_library(tmp_path):
    (tmp_path / "c").write_text("1 2")
    code = (
        "import sys, typer; loaded = set(sys.modules); "  # an old typer loads rich itself
        "from polybasis.cli.main import app; app(standalone_mode=False); "
        "print({'sympy', 'numpy', 'black', 'jinja2', 'rich'} & set(sys.modules) - loaded)"
    )
    printed = run(sys.executable, "-c", code, "convert", *BEZIER, tmp_path / "c")
    assert printed.split() == ["1.0", "3.0", "set()"]
