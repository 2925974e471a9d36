import json
import shutil

import pytest
from support import ROOT, WARNINGS, Project, need, pair, run

TABLE = pair("legendre", "chebyshev_t", degree=4)
FORMULA = pair("shifted_legendre", "bernstein", max_degree=40)


def test_verify_prints_the_worst_error_of_each_file(cli, tmp_path):
    need("cc")
    Project(tmp_path, it=FORMULA)
    outcome = cli("verify")
    assert outcome.status == 0
    assert "generated/python/it.py: exact" in outcome.out
    assert "generated/c/it.c: worst error 0.5" in outcome.out


@pytest.mark.parametrize(
    ("keys", "file", "old", "new"),
    [
        (TABLE, "python/it.py", "0, 35]", "0, 36]"),
        (TABLE, "python/it.py", "def row(", "def rows("),
        (TABLE, "python/it.py", "from decimal", "form decimal"),
        (TABLE, "c/it.c", "0.546875}", "0.5468750000000001}"),
        (TABLE, "c/it.c", "0.546875 * x4", "0.546876 * x4"),
        (
            TABLE,
            "c/it.c",
            "j < IT_INPUT_SIZE; j++) {\n        row",
            "j <= IT_INPUT_SIZE; j++) {\n        row",
        ),
        (TABLE, "c/it.h", "#define IT_DEGREE", "#defin IT_DEGREE"),
        (
            FORMULA,
            "python/it.py",
            "if j >= 2:",
            "if j >= 2 and j != 30:\n            back1 += j == 29\n        if j >= 2:",
        ),
        (FORMULA, "c/it.c", "(2 * j - 1) * (2 * i - n)", "(2 * j - 1) * (2 * i - n) + (n == 40)"),
        (FORMULA, "c/it.c", "(high << 28) + low,", "(high << 28) + low + 9,"),
    ],
)
def test_a_module_that_was_tampered_with_fails(cli, tmp_path, keys, file, old, new):
    need("cc")
    path = Project(tmp_path, it=keys | {"languages": [file.split("/")[0]]}).output / file
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    outcome = cli("verify", "--cflags", "-O0")
    assert outcome.status == 1
    assert outcome.out.startswith("FAILED")


def test_a_missing_file_fails(cli, tmp_path):
    (Project(tmp_path, it=TABLE | {"languages": ["python"]}).output / "python" / "it.py").unlink()
    outcome = cli("verify")
    assert (outcome.status, "missing" in outcome.out) == (1, True)


def test_a_missing_tool_names_its_package(cli, tmp_path, monkeypatch):
    (tmp_path / "polybasis.yaml").write_text(json.dumps({"conversions": {"it": TABLE}}))
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("verify", "--target", "cortex-m4")
    assert (outcome.status, "gcc-arm-none-eabi" in outcome.err) == (2, True)


def test_a_costly_formula_is_still_checked_at_single_entries(tmp_path):
    target = {"family": "hermite_e", "variable": "x/2 + 1/3"}
    keys = pair("chebyshev_t", target, degree=20, method="formula", c={"arithmetic": "fast"})
    project = Project(tmp_path, it=keys)
    assert "it_entry(13, 20, out)" in project.text("c/it.c")
    project.verify(f"-std=c99 {WARNINGS}")


def test_the_self_test_notices_a_wrong_table(tmp_path):
    project = Project(tmp_path, it=TABLE)
    assert project.c("it", "-DPOLYBASIS_SELF_TEST").it_self_test() == 0
    path = project.output / "c" / "it.c"
    path.write_text(path.read_text().replace("0.3125", "0.3126"))
    assert project.c("it", "-DPOLYBASIS_SELF_TEST").it_self_test() != 0


@pytest.mark.exhaustive
@pytest.mark.parametrize("target", ["host", "cortex-m0", "cortex-m4"])
def test_the_shipped_modules(cli, target):
    need("cc", *["arm-none-eabi-gcc", "qemu-system-arm"] * (target != "host"))
    outcome = cli("verify", ROOT / "polybasis.yaml", "--target", target)
    assert outcome.status == 0, outcome.out
    assert outcome.out.count("ok  ") == 2 * len(list((ROOT / "generated" / "docs").iterdir()))


def test_the_firmware_example_runs(tmp_path):
    need("make", "arm-none-eabi-gcc", "qemu-system-arm")
    run("make", "-C", ROOT / "examples" / "firmware", "run", f"BUILD={tmp_path}")
    assert shutil.which("firmware.elf", path=tmp_path)
