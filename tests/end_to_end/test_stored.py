"""Projects that earlier releases stored still open, verify and regenerate."""

import json
import shutil
from fractions import Fraction
from types import ModuleType

import pytest
from support import DATA, need, run

# The programs were written against the stored headers.
FIRST_PROGRAM = """
#include "reach.h"
#include "wide.h"

int main(void)
{
    const double y2[3] = {0, 0, 1};
    double curve[REACH_OUTPUT_SIZE];
    int16_t fixed[WIDE_INPUT_SIZE] = {0, 0, 16384};
    if (reach_convert(2, y2, curve) || wide_convert(fixed, fixed)) {
        return 1;
    }
    return !(curve[0] == 1 && curve[1] == 2.5 && curve[2] == 7 && REACH_MAX_DEGREE == 16 &&
             WIDE_SHIFT == 1 && fixed[0] == -4096 && fixed[1] == 0 && fixed[2] == 3072) ||
           reach_self_test() || wide_self_test();
}
"""
SECOND_PROGRAM = """
#include "lower.h"
#include "move.h"
#include "plane.h"

int main(void)
{
    const float square[MOVE_INPUT_SIZE] = {0, 0, 1};
    const double raised[LOWER_INPUT_SIZE] = {3, 5, 4, 0}; /* 0, 6, 3 as a cubic, reversed */
    float points[MOVE_OUTPUT_SIZE], value;
    double quadratic[LOWER_OUTPUT_SIZE];
    move_plan plan;
    if (move_prepare(2.0f, &plan) || move_apply(&plan, 1, square, points) ||
        move_target_value(2.0f, points, 1.0f, &value) || lower_convert(raised, quadratic)) {
        return 1;
    }
    return !(points[1] == 0 && points[2] == 4 && value == 1 && quadratic[1] == 6 &&
             quadratic[2] == 3 && PLANE_INPUT_SIZE == 5) ||
           move_self_test() || lower_self_test() || plane_self_test();
}
"""


def first_modules_work(load):
    assert load("reach").convert([0, 0, 0, 1]) == [1, 3, 10, 37]  # y3 = 1 + 6x + 15x^2 + 15x^3
    assert load("wide").column(2) == [Fraction(-1, 2), 0, Fraction(3, 8)]  # P2(x/2)
    assert load("pupil").convert([0, 1, 0, 0]) == [0, 2, 0, 0, 0, 0]  # Noll's Z2 is 2x


def second_modules_work(load):
    assert load("stirling").column(3, 3) == [0, 2, -3, 1]  # x(x - 1)(x - 2)
    assert load("move").convert([0, 0, 1], T=3) == [0, 0, 9]
    assert load("move").target_value([0, 0, 9], 2, T=3) == 4
    assert load("plane").convert([1, 3, 1, -1, 1]) == pytest.approx([1, 1, 0])  # 1 + 2x


# By commit: how many files are verified, a matrix and its rows, the Python and the C.
RELEASES = {
    "c25e6f8": (5, "reach", ["1,1,1", "1,3/2,5/2", "1,2,7"], first_modules_work, FIRST_PROGRAM),
    "319046e": (6, "stirling", ["1,0,0", "0,1,-1", "0,0,1"], second_modules_work, SECOND_PROGRAM),
}


@pytest.fixture(params=RELEASES)
def release(request, tmp_path):
    shutil.copytree(DATA / "stored" / request.param, tmp_path, dirs_exist_ok=True)
    return RELEASES[request.param]


def assert_in_working_order(cli, output, release):
    def load(name):
        module = ModuleType(name)
        exec((output / "python" / f"{name}.py").read_text(), module.__dict__)
        return module

    need("cc")
    count, name, rows, modules_work, program = release
    assert cli("matrix", name, "--degree", "2", "--format", "csv").out.split() == rows
    outcome = cli("verify", "--cflags", "-O0")
    assert (outcome.status, outcome.out.count("ok  ")) == (0, count), outcome
    modules_work(load)
    (output.parent / "main.c").write_text(program)
    sources = sorted((output / "c").glob("*.c"))
    run("cc", "-DPOLYBASIS_SELF_TEST", f"-I{output / 'c'}", "main.c", *sources, "-o", "main")
    run("./main")


def test_it_opens_and_verifies(cli, release, tmp_path):
    assert_in_working_order(cli, tmp_path / "generated", release)


def test_it_regenerates_whole(cli, release, tmp_path):
    output = tmp_path / "generated"
    before = json.loads((output / "polybasis-manifest.json").read_text())["specs"]
    assert cli("generate").status == 0
    assert json.loads((output / "polybasis-manifest.json").read_text())["specs"] == before
    regenerated = {path.relative_to(output): path.read_bytes() for path in output.glob("*/*")}
    assert_in_working_order(cli, output, release)
    shutil.rmtree(output)
    assert cli("generate").status == 0
    assert {p.relative_to(output): p.read_bytes() for p in output.glob("*/*")} == regenerated
