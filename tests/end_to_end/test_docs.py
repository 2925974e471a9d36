"""Every command and snippet in the manual runs, and prints what the page shows."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, need, run, slow

from polybasis import catalog
from polybasis.spec import schema

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FILE_NAME = re.compile(r"(?:#|/\*) (\w+(?:\.\w+)?)(?: \*/)?\n")
TOOLS = {
    "cc ": ["cc"],
    "make ": ["make", "cc"],
    "cmake ": ["cmake", "make", "cc"],
    "cppcheck ": ["cppcheck"],
    "verify": ["cc"],
    "--runner": ["aarch64-linux-gnu-gcc", "qemu-aarch64"],
    "--target": ["arm-none-eabi-gcc", "qemu-system-arm"],
}
INSTALL = 'pip install ".[plot]"'  # which test_packaging.py does


def transcript(text, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        need(*(tool for word, tools in TOOLS.items() if word in command for tool in tools))
        done = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env={"PATH": path, "HOME": str(folder), "PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        pattern = ".*".join(map(re.escape, shown.strip().split("...")))
        assert re.fullmatch(pattern, done.stdout.strip(), re.DOTALL), f"{command}\n{done.stdout}"


def in_the_checkout(text):
    """These targets would run this very test, or take minutes, so Make only plans them."""
    need("make")
    for line in text.splitlines():
        if (words := shlex.split(line, comments=True)) != shlex.split(INSTALL):
            assert words[0] == "make"
            plan = run(*words, "--dry-run", cwd=ROOT)
            for names in re.findall(r"for name in (.*?);", plan):
                assert all((ROOT / "benchmarks" / f"{name}.py").is_file() for name in names.split())


QUICK = ("README", "modules")


@pytest.mark.parametrize(
    "page",
    [page if page.stem in QUICK else slow(page) for page in PAGES],
    ids=lambda page: page.name,
)
def test_snippets(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "path_importer_cache", {})  # it remembers relative folders
    for language, text in BLOCK.findall(page.read_text()):
        if language == "console":
            transcript(text, tmp_path)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
            outcome = doctest.DocTestRunner().run(test)
            assert outcome.attempted and not outcome.failed
        elif language == "sh":
            in_the_checkout(text)
        elif name := FILE_NAME.match(text):
            (tmp_path / name[1]).write_text(text)
        else:
            assert language in ("math", "text"), f"this block is never run:\n{text}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_key_family_and_page_is_in_the_manual():
    text = "".join(page.read_text() for page in PAGES)
    models = [
        m for m in vars(schema).values() if isinstance(m, type) and issubclass(m, schema.Keys)
    ]
    keys = [field.alias or name for model in models for name, field in model.model_fields.items()]
    families = [name for name in catalog.builtin().families if "shifted_chebyshev" not in name]
    assert [w for w in (*keys, *families) if not re.search(rf"[`.]{w}[`:]|\n{w}:", text)] == []
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])
