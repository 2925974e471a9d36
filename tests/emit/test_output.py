"""Regeneration that suits code review."""

import json
import os
import sys

import pytest
from support import Project, pair, run, zernike

import polybasis
from polybasis.emit import output

ONE, TWO = pair("legendre", "monomial", degree=2), pair("bernstein", "monomial", degree=2)
MANIFEST = "polybasis-manifest.json"


def snapshot(folder):
    return {str(p.relative_to(folder)): p.is_file() and p.read_bytes() for p in folder.rglob("*")}


def names(paths):
    return sorted(path.name for path in paths)


def test_the_same_bytes_in_any_folder_under_any_hash_seed(tmp_path):
    conversions = {
        "title": pair(
            "bernstein", {"family": "zernike", "superpose": "plus"}, max_degree=5, min_degree="any"
        ),
        "fast": pair("shifted_chebyshev_v", "bernstein", max_degree=9, c={"arithmetic": "fast"}),
        "pupil": pair(zernike("noll", 6), zernike("ansi", 6, rotation=10)),
    }
    outputs = []
    for seed in ("1", "2"):
        folder = tmp_path / f"place {seed}"
        folder.mkdir()
        (folder / "polybasis.yaml").write_text(json.dumps({"conversions": conversions}))
        run(
            sys.executable,
            "-m",
            "polybasis",
            "generate",
            folder / "polybasis.yaml",
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        outputs.append(snapshot(folder / "generated"))
    assert outputs[0] == outputs[1]
    versioned = [
        name for name, data in outputs[0].items() if data and polybasis.__version__.encode() in data
    ]
    assert versioned == [MANIFEST]
    assert list(json.loads(outputs[0][MANIFEST])["specs"]) == ["../polybasis.yaml"]


def test_only_what_changed_is_touched(tmp_path, monkeypatch):
    assert len(Project(tmp_path, one=ONE, two=TWO).changed) == 9
    assert Project(tmp_path, one=ONE, two=TWO).changed == []
    edited = TWO | {"degree": 3}
    assert names(Project(tmp_path, one=ONE, two=edited).changed) == [
        "two.c",
        "two.h",
        "two.md",
        "two.py",
    ]
    monkeypatch.setattr(output, "__version__", "99.0")
    assert names(Project(tmp_path, one=ONE, two=edited).changed) == [MANIFEST]


def test_check_prints_a_diff_and_writes_nothing(cli, tmp_path):
    module = Project(tmp_path, one=ONE).output / "python" / "one.py"
    assert cli("generate", "--check").status == 0
    module.write_text(module.read_text().replace("3/2", "5/2"))
    before = snapshot(tmp_path)
    outcome = cli("generate", "--check")
    assert outcome.status == 1
    assert '-    "0 0 5/2",\n+    "0 0 3/2",\n' in outcome.out
    assert polybasis.generate(tmp_path / "polybasis.yaml", check=True) == [module]
    assert snapshot(tmp_path) == before


def test_stale_files_go_and_foreign_ones_stay(tmp_path):
    folder = Project(tmp_path, one=ONE, two=TWO).output
    (folder / "c" / "mine.c").write_text("mine")
    (folder / "c" / "two.c").write_text("rewritten by hand")
    Project(tmp_path, one=ONE | {"languages": ["python"]})
    assert names(p for p in folder.rglob("*") if p.is_file()) == [
        "mine.c",
        "one.md",
        "one.py",
        MANIFEST,
        "two.c",
    ]


def test_a_file_that_polybasis_did_not_write_is_never_overwritten(tmp_path):
    (tmp_path / "generated" / "c").mkdir(parents=True)
    (tmp_path / "generated" / "c" / "one.h").write_text("mine")
    with pytest.raises(polybasis.SpecError, match="did not write"):
        Project(tmp_path, one=ONE)
    assert snapshot(tmp_path / "generated") == {"c": False, "c/one.h": b"mine"}


def test_two_specs_share_a_folder_but_no_file(tmp_path):
    folder = Project(tmp_path, one=ONE).output
    other = tmp_path / "other.yaml"
    other.write_text(json.dumps({"conversions": {"two": TWO}}))
    polybasis.generate(other)
    assert Project(tmp_path, one=ONE).changed == []
    before = snapshot(folder)
    other.write_text(json.dumps({"conversions": {"one": TWO}}))
    with pytest.raises(polybasis.SpecError, match=r"generated for the spec \.\./polybasis\.yaml"):
        polybasis.generate(other)
    assert snapshot(folder) == before


def test_a_manifest_cannot_point_outside_the_folder(tmp_path):
    manifest = Project(tmp_path, one=ONE).output / MANIFEST
    manifest.write_text(manifest.read_text().replace("c/one.c", "../polybasis.yaml"))
    with pytest.raises(polybasis.SpecError, match="damaged"):
        Project(tmp_path, one=ONE)


def test_one_bad_conversion_leaves_the_output_as_it_was(tmp_path):
    folder = Project(tmp_path, one=ONE).output
    before = snapshot(folder)
    with pytest.raises(polybasis.SpecError, match="degenerate"):
        Project(
            tmp_path, one=TWO, two=pair({"family": "gegenbauer", "lambda": 0}, "monomial", degree=2)
        )
    assert snapshot(folder) == before


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("moves", [0, 3, 4])
@pytest.mark.parametrize(
    ("fault", "seen"),
    [(KeyboardInterrupt, KeyboardInterrupt), (PermissionError, polybasis.SpecError)],
)
def test_an_interrupt_or_a_full_disk_is_rolled_back(
    tmp_path, monkeypatch, fresh, moves, fault, seen
):
    if not fresh:
        Project(tmp_path, one=ONE)
    before, replace, done = snapshot(tmp_path / "generated"), os.replace, []

    def failing(source, target):
        done.append(source)
        if len(done) == moves + 1:
            raise fault
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(seen):
        Project(tmp_path, one=TWO)
    assert snapshot(tmp_path / "generated") == before
    assert (tmp_path / "generated").exists() != fresh


def test_an_output_that_cannot_be_a_folder(cli, tmp_path):
    (tmp_path / "generated").write_text("a file")
    (tmp_path / "polybasis.yaml").write_text(json.dumps({"conversions": {"one": ONE}}))
    outcome = cli("generate")
    assert outcome.status == 2
    assert "choose another `output`" in outcome.err
