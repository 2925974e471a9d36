"""Regeneration that suits code review."""

import json
import os
import signal
import subprocess
import sys

import pytest
from support import Project, pair, run, zernike

import polybasis
from polybasis.output import folder as output

ONE, TWO = pair("legendre", "monomial", degree=2), pair("bernstein", "monomial", degree=2)
MANIFEST = "polybasis-manifest.json"


def snapshot(folder):
    return {str(p.relative_to(folder)): p.is_file() and p.read_bytes() for p in folder.rglob("*")}


def names(paths):
    return sorted(path.name for path in paths)


@pytest.mark.exhaustive
def test_the_same_bytes_in_any_folder_under_any_hash_seed(tmp_path):
    conversions = {
        "title": pair(
            "bernstein", {"family": "zernike", "superpose": "plus"}, max_degree=5, min_degree="any"
        ),
        "fast": pair(
            "shifted_chebyshev_v",
            "bernstein",
            max_degree=9,
            method="formula",
            c={"arithmetic": "fast"},
        ),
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
    module.write_text(module.read_text().replace("[0, 0, 3]", "[0, 0, 5]"))
    before = snapshot(tmp_path)
    outcome = cli("generate", "--check")
    assert outcome.status == 1
    assert "-    [0, 0, 5],\n+    [0, 0, 3],\n" in outcome.out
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


def test_a_manifest_with_files_of_an_unknown_language_is_left_alone(tmp_path):
    folder = Project(tmp_path, one=ONE).output
    (folder / MANIFEST).write_text((folder / MANIFEST).read_text().replace("c/one.c", "go/one.go"))
    before = snapshot(folder)
    with pytest.raises(polybasis.SpecError, match=r"lists go/one\.go, .* upgrade polybasis"):
        Project(tmp_path, one=ONE)
    assert snapshot(folder) == before


def test_one_bad_conversion_leaves_the_output_as_it_was(tmp_path):
    folder = Project(tmp_path, one=ONE).output
    before = snapshot(folder)
    with pytest.raises(polybasis.SpecError, match="degenerate"):
        Project(
            tmp_path, one=TWO, two=pair({"family": "gegenbauer", "lambda": 0}, "monomial", degree=2)
        )
    assert snapshot(folder) == before


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("moves", [0, 2, 3])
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


def write_spec(path, output="generated", **conversions):
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"output": output, "conversions": conversions}))
    return path


def listed(folder):
    return json.loads((folder / MANIFEST).read_text())["specs"]


@pytest.mark.parametrize("new", ["work/bases.yaml", "checkout/polybasis.yaml"])
def test_a_renamed_spec_or_checkout_keeps_its_files(tmp_path, new):
    folder = tmp_path / "vendor"
    spec = write_spec(tmp_path / "work" / "polybasis.yaml", str(folder), one=ONE)
    polybasis.generate(spec)
    spec.unlink()
    spec = write_spec(tmp_path / new, str(folder), one=TWO, two=ONE)
    with pytest.warns(UserWarning, match="new name of the spec ../work/polybasis.yaml"):
        assert len(polybasis.generate(spec)) == 9
    assert list(listed(folder)) == [f"../{new}"]
    assert polybasis.generate(spec) == []


def test_a_spec_that_is_gone_loses_no_other_conversion(tmp_path):
    project = Project(tmp_path, one=ONE, two=TWO)
    project.spec.unlink()
    first = write_spec(tmp_path / "first.yaml", one=ONE)
    with pytest.warns(UserWarning, match="It also wrote c/two.c"):
        assert names(polybasis.generate(first)) == [MANIFEST]
    for path in project.output.glob("*/two.*"):
        path.unlink()
    polybasis.generate(first)
    assert list(listed(project.output)) == ["../first.yaml"]


def test_the_advice_for_a_copied_spec_works(tmp_path):
    manifest = Project(tmp_path, one=ONE).output / MANIFEST
    copy = write_spec(tmp_path / "copy.yaml", one=TWO)
    with pytest.raises(polybasis.SpecError, match=r'change "\.\./polybasis.yaml" to "\.\./copy'):
        polybasis.generate(copy)
    manifest.write_text(manifest.read_text().replace("../polybasis.yaml", "../copy.yaml"))
    assert len(polybasis.generate(copy)) == 4


def test_a_generated_file_that_is_not_listed_is_not_called_foreign(tmp_path):
    (Project(tmp_path, one=ONE).output / MANIFEST).unlink()
    with pytest.raises(polybasis.SpecError, match=r"was generated, but .* does not list it"):
        Project(tmp_path, one=TWO)
    assert names(Project(tmp_path, one=ONE).changed) == [MANIFEST]


def test_a_change_of_case_on_a_disk_that_ignores_it(tmp_path):
    """A hard link stands for a file's other spelling."""
    old = write_spec(tmp_path / "Spec.yaml", One=ONE)
    polybasis.generate(old)
    folder, new = tmp_path / "generated", tmp_path / "spec.yaml"
    for path in [old, *folder.glob("*/One.*")]:
        if not (lower := path.with_name(path.name.lower())).exists():
            os.link(path, lower)
    with pytest.warns(UserWarning, match="new name"):
        polybasis.generate(write_spec(new, one=ONE))
    assert names(folder.glob("*/*")) == ["one.c", "one.h", "one.md", "one.py"]
    assert "one_convert" in (folder / "c" / "one.h").read_text()
    assert list(listed(folder)) == ["../spec.yaml"]


def test_an_output_on_another_drive(tmp_path, monkeypatch):
    def across_drives(path, start):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", across_drives)
        project = Project(tmp_path, one=ONE)
        assert polybasis.generate(project.spec) == []
    assert list(listed(project.output)) == [project.spec.resolve().as_posix()]


@pytest.mark.parametrize("output", ["loop", "loop/inner", "dangling", "x" * 300, "\ud83d"], ids=len)
def test_an_output_that_leads_nowhere(cli, tmp_path, output):
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "dangling").symlink_to("missing/folder")
    write_spec(tmp_path / "polybasis.yaml", output, one=ONE)
    outcome = cli("generate")
    assert (outcome.status, "output" in outcome.err) == (2, True)


SIGNALLED = """
import os, sys
from pathlib import Path
from polybasis.output.transaction import write_all

def replace_and_signal(source, target, replace=os.replace):
    replace(source, target)
    os.kill(os.getpid(), int(sys.argv[1]))

os.replace = replace_and_signal
write_all({"a": "new", "b": "new", "c": None}, Path())
"""


@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM", "SIGINT", "SIGKILL"])
def test_a_signal_during_the_write_leaves_no_file_missing(tmp_path, name):
    for file in "abc":
        (tmp_path / file).write_text("old")
    number = getattr(signal, name)
    command = [sys.executable, "-c", SIGNALLED, str(int(number))]

    def heed():  # nohup and background jobs ignore some
        for ignored in (signal.SIGHUP, signal.SIGINT):
            signal.signal(ignored, signal.SIG_DFL)

    done = subprocess.run(command, cwd=tmp_path, capture_output=True, preexec_fn=heed)
    assert done.returncode == -number
    if name == "SIGKILL":
        assert [(tmp_path / file).read_text() for file in "ab"] == ["new", "old"]
    else:
        assert snapshot(tmp_path) == {"a": b"new", "b": b"new"}


def test_files_are_staged_with_the_rights_of_their_folder(tmp_path, monkeypatch):
    """On Windows a file keeps those of the folder that it was made in."""
    modes, replace = set(), os.replace

    def watching(source, target):
        modes.add(source.parent.stat().st_mode)
        replace(source, target)

    monkeypatch.setattr(os, "replace", watching)
    folder = Project(tmp_path, one=ONE).output
    assert modes == {folder.stat().st_mode}
