"""A project that an earlier release stored still opens, verifies and regenerates."""

import json
import shutil
from fractions import Fraction
from types import ModuleType

import pytest
from support import DATA, need, run

# The program was written against the stored headers.
PROGRAM = """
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


@pytest.fixture
def output(tmp_path):
    shutil.copytree(DATA / "stored", tmp_path, dirs_exist_ok=True)
    return tmp_path / "generated"


def loaded(path):
    module = ModuleType(path.stem)
    exec(path.read_text(), module.__dict__)
    return module


def assert_in_working_order(cli, output):
    need("cc")
    outcome = cli("verify", "--cflags", "-O0")
    assert (outcome.status, outcome.out.count("ok  ")) == (0, 5), outcome
    reach, wide, pupil = (loaded(output / "python" / f"{n}.py") for n in ("reach", "wide", "pupil"))
    assert reach.convert([0, 0, 0, 1]) == [1, 3, 10, 37]  # y3 = 1 + 6x + 15x^2 + 15x^3
    assert wide.column(2) == [Fraction(-1, 2), 0, Fraction(3, 8)]  # P2(x/2)
    assert pupil.convert([0, 1, 0, 0]) == [0, 2, 0, 0, 0, 0]  # Noll's Z2 is 2x
    (output.parent / "main.c").write_text(PROGRAM)
    sources = sorted((output / "c").glob("*.c"))
    run("cc", "-DPOLYBASIS_SELF_TEST", f"-I{output / 'c'}", "main.c", *sources, "-o", "main")
    run("./main")


def test_it_opens_and_verifies(cli, output):
    rows = cli("matrix", "reach", "--degree", "2", "--format", "csv").out.split()
    assert rows == ["1,1,1", "1,3/2,5/2", "1,2,7"]
    assert_in_working_order(cli, output)


def test_it_regenerates_whole(cli, output, tmp_path):
    before = json.loads((output / "polybasis-manifest.json").read_text())["specs"]
    assert cli("generate").status == 0
    assert json.loads((output / "polybasis-manifest.json").read_text())["specs"] == before
    regenerated = {path.relative_to(output): path.read_bytes() for path in output.glob("*/*")}
    assert_in_working_order(cli, output)
    shutil.rmtree(output)
    assert cli("generate").status == 0
    assert {p.relative_to(output): p.read_bytes() for p in output.glob("*/*")} == regenerated
