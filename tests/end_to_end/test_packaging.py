"""Installed outside the checkout, the command finds its catalog and templates."""

import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import ROOT, need, run

SOURCES = ("generator", "templates", "pyproject.toml", "README.md", "LICENSE")


@pytest.fixture
def source(tmp_path):
    """A copy, so that building leaves nothing in the checkout."""
    (folder := tmp_path / "source").mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", source)  # by way of the sdist
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    need("git")
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Source"]):
        run("git", *identity, *words, cwd=source)
    return f"git+{source.as_uri()}"


def folder_with_extra(source):
    return f"{source}[plot]"


@pytest.mark.parametrize("requirement", [wheel, git_url, folder_with_extra])
def test_an_installed_copy_generates(tmp_path, source, requirement):
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    # Dependencies and pip come from this environment. A path in a .pth file does not bring the
    # editable install along, since that is itself a .pth file.
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python, command = home / "bin" / "python", home / "bin" / "polybasis"
    options = (
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
        "--no-compile",
    )
    run(python, "-m", "pip", "install", *options, requirement(source))
    shutil.rmtree(source)

    (work := tmp_path / "work").mkdir()
    found = run(python, "-c", "import polybasis; print(polybasis.__file__)", cwd=work)
    assert Path(found.strip()).is_relative_to(packages)
    assert (packages / "polybasis" / "py.typed").is_file()
    for name in ("generator", "templates"):
        installed = packages / "polybasis" / name.replace("generator", "")
        files = (p for p in (ROOT / name).rglob("*.*") if p.suffix != ".pyc")
        assert [p for p in files if not (installed / p.relative_to(ROOT / name)).exists()] == []
    run(command, "init", cwd=work)
    run(command, "generate", cwd=work)
    made = (work / "generated" / "c" / "bezier_to_power.c").read_text()
    shipped = (ROOT / "generated" / "c" / "cubic_bezier_to_power.c").read_text()
    assert made.lower().split() == shipped.lower().replace("cubic_", "").split()
