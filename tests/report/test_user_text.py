"""Whatever a user writes stays text, in every file."""

import ast
import re

import pytest
from support import WARNINGS, Project, basis, need, pair, run

TEXTS = {
    "a spliced end of comment": "*\\\n/ int stray; /\\\n*",
    "a splice by trigraph": "*??/\n/ int stray; ??/",
    "other line ends": "a *\\\r/ b\x0c\x85\u2028 stray \x00\x1b\u202e \ud83d",
    "quotes": '"""; stray = 1 # """" \\N \\"',
    "markup": "\n# stray\n<script> --> [a](b) $x$ {{ 7 }}",
}


def project(folder, text):
    folder.mkdir()
    families = {"own": {"title": text, "like": "legendre", "argument": "x"}}
    source = basis("own", variable="x\n*\n2")
    return Project(folder, families, it=pair(source, "own", degree=2, description=text))


def code(project):
    """Without comments and the docstring."""
    source = run("cc", "-std=c99", *WARNINGS.split(), "-E", "-P", project.output / "c" / "it.c")
    return source, list(map(ast.dump, ast.parse(project.text("python/it.py")).body[1:]))


@pytest.mark.parametrize("name", TEXTS)
def test_a_title_or_description_changes_no_code(tmp_path, name):
    need("cc")
    hostile = project(tmp_path / "hostile", TEXTS[name])
    assert code(hostile) == code(project(tmp_path / "plain", "plain"))
    for path in hostile.output.glob("*/*"):
        text = path.read_bytes().decode()
        assert "stray" in text
        assert text.replace("\n", "").isprintable()
    assert not re.search(r"^# stray|(?<!\\)<script", hostile.text("docs/it.md"), re.MULTILINE)
