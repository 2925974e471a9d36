"""What docs/architecture.md says of the code is true."""

import ast
import ctypes
import re
from collections import Counter
from itertools import pairwise

import grimp
import pytest
from support import ROOT, Project, array, pair

from polybasis.code import nodes as tree
from polybasis.lower import module
from polybasis.lower.interface import routines as public
from polybasis.spec.model.functions import USUAL

PAGE = (ROOT / "docs/architecture.md").read_text()
DIAGRAM, *EXAMPLES = re.findall(r"(?s)```text\n(.*?)```", PAGE)
ARROWS = {arrow for line in DIAGRAM.splitlines() for arrow in pairwise(re.findall(r"\w+", line))}
STAGES = {stage for arrow in ARROWS for stage in arrow}


def closure(arrows):
    longer = {(a, d) for a, b in arrows for c, d in arrows if b == c}
    return arrows if longer <= arrows else closure(arrows | longer)


def nodes(*stages):
    for path in (path for stage in stages for path in (ROOT / "generator" / stage).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            yield f"{path.parent.name}/{path.name}", node


def test_the_diagram_is_that_of_the_imports():
    graph = grimp.build_graph("polybasis", cache_dir=None)
    for name in (
        "polybasis.datafiles.vectors",
        *graph.find_descendants("polybasis.datafiles.vectors"),
    ):
        graph.remove_module(name)  # it serves the command line, and `formats` beside it the spec
    for package in graph.find_children("polybasis"):
        graph.squash_module(package)
    found = {
        (earlier, later)
        for earlier in STAGES
        for later in STAGES - {earlier}
        if graph.chain_exists(f"polybasis.{later}", f"polybasis.{earlier}")
    }
    assert found == closure(ARROWS)


def test_no_stage_after_the_derivation_asks_whether_it_has_a_curve_or_a_surface():
    later = [
        stage for earlier, stage in closure(ARROWS) if earlier == "derive" and stage != "report"
    ]
    asked = [
        (file, ast.unparse(node.cls if isinstance(node, ast.MatchClass) else node.args[1]))
        for file, node in nodes(*later)
        if isinstance(node, ast.MatchClass)
        or (isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance")
    ]
    assert len(asked) > 50
    assert [each for each in asked if re.search("Curves|Surface|Samples", each[1])] == []


def test_the_plan_and_its_code_know_platforms_and_no_languages():
    names = [
        (file, name.name)
        for file, node in nodes("plan", "verify", "lower")
        if isinstance(node, ast.ImportFrom) and node.module == "languages"
        for name in node.names
    ]
    assert {name for _, name in names} == {"Platform"}, names


def test_no_two_classes_share_a_name():
    sources = (ROOT / "generator").rglob("*.py")
    names = [name for path in sources for name in re.findall(r"(?m)^class (\w+)", path.read_text())]
    assert [name for name, count in Counter(names).items() if count > 1] == []


def test_every_path_on_the_page_exists():
    paths = re.findall(r"`((?:\w+/)+(?:\w+\.\w+)?|\w+\.py)`", PAGE)
    assert len(paths) > 50
    folders = ROOT / "generator", ROOT
    missing = [p for p in paths if "NAME" not in p and not any((f / p).exists() for f in folders)]
    assert missing == []


def test_the_examples_become_functions_in_each_language(tmp_path, monkeypatch):
    def routines(frame, found):
        scope = vars(tree) | vars(public) | {"frame": frame, "entries": found}
        exec("".join(EXAMPLES), scope)
        return [*public.routines(frame, found), scope["squares"], scope["corner"]]

    monkeypatch.setattr(module, "routines", routines)
    monkeypatch.setattr("polybasis.spec.readers.functions.USUAL", USUAL | {"squares", "corner"})
    project = Project(
        tmp_path,
        it=pair("legendre", "monomial", degree=2),
        any_degree=pair("legendre", "monomial", max_degree=4),
    )
    assert project.python("it").squares([1, 2, 3]) == 14
    with pytest.raises(ValueError, match="expected 3 coefficients"):
        project.python("it").squares([1, 2])
    value, squares = ctypes.c_double(), project.c("it").it_squares
    assert (squares(array([1, 2, 3]), ctypes.byref(value)), value.value) == (0, 14)
    assert squares(None, ctypes.byref(value)) == -1
    # P2 = (3x^2 - 1)/2 and P4 = (35x^4 - 30x^2 + 3)/8
    assert project.python("it").corner() == -1 / 2
    assert project.python("any_degree").corner(4) == 3 / 8
    assert (project.c("it").it_corner(ctypes.byref(value)), value.value) == (0, -1 / 2)
    corner = project.c("any_degree").any_degree_corner
    assert (corner(4, ctypes.byref(value)), value.value) == (0, 3 / 8)
