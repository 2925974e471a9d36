"""`c.optimize`: what each value chooses, what the header says of it, and the flash it takes."""

import re

import pytest
from support import ROOT, Project, cartesian, jacobi, need, on, pair, run, slow, zernike

import polybasis

PAIR, GOALS = ("shifted_legendre", "bernstein"), ("size", "balanced", "speed")
CONVERT = {"functions": ["convert"]}
CORTEX_M4 = "-Os -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"
KINDS = {
    "walks": pair(*PAIR, max_degree=15, c={"type": "float"}),
    "fast": pair(*PAIR, max_degree=15, c={"type": "float", "arithmetic": "fast"}, **CONVERT),
    "too_large": pair(jacobi(1, 2), "bernstein", max_degree=13, **CONVERT),
    "closed": pair("legendre", "chebyshev_t", max_degree=32, **CONVERT),
    "fixed": pair(*PAIR, degree=20, **CONVERT),
    "lines": pair(*PAIR, max_degree=10, functions=["row", "column"]),
    "table": pair("falling_factorial", "monomial", max_degree=40, method="table", **CONVERT),
    "surface": pair(zernike("noll", 28), cartesian(6), c={"type": "float"}, **CONVERT),
    "moving": pair("monomial", on("bernstein", 0, "T"), degree=12, arguments={"T": [1, 2]}),
    "q15": pair("legendre", "monomial", degree=7, c={"type": "q15"}),
}


def for_each_goal(folder, keys, **more):
    keys = keys | {"languages": ["c"], "acknowledge": ["conditioning", "resolution"]} | more
    return Project(folder, **{g: keys | {"c": keys.get("c", {}) | {"optimize": g}} for g in GOALS})


def flash(project, name):
    need("arm-none-eabi-gcc")
    source, built = project.output / "c" / f"{name}.c", project.folder / f"{name}.o"
    run("arm-none-eabi-gcc", *CORTEX_M4.split(), "-c", source, "-o", built)
    return int(run("arm-none-eabi-size", built).splitlines()[1].split()[0])


def stated(header):
    """For each goal, the bytes of flash and the multiplications that a header gives it."""
    text, found = re.search(r"Optimize: (.*?) (?:Checked|Many points):", header)[1], {}
    for sentence in text.split(". "):
        if figures := re.search(
            r"about ([\d,]+) bytes of flash(?: on a Cortex-M4)?(?:(?:,| and) ([\d,]+) mul)?",
            sentence,
        ):
            costs = [int((number or "0").replace(",", "")) for number in figures.groups()]
        found |= dict.fromkeys(re.findall("|".join(GOALS), sentence), costs)
    return found


@pytest.mark.parametrize("kind", [*list(KINDS)[:3], *map(slow, list(KINDS)[3:])])
def test_each_goal_keeps_the_promise_and_its_word_on_flash(tmp_path, kind):
    project = for_each_goal(tmp_path, KINDS[kind])
    project.verify()
    taken = {goal: flash(project, goal) for goal in GOALS}
    assert taken["size"] == min(taken.values())
    if "max_degree" in KINDS[kind] and kind != "table":
        assert taken["balanced"] <= taken["size"] + 4096
    for goal in GOALS:
        header = project.header(goal)
        assert f"Optimize: {goal} chose" in header
        for other, (bytes_of_flash, multiplications) in stated(header).items():
            assert bytes_of_flash == pytest.approx(taken[other], rel=0.25, abs=100)
            own = re.search(r"convert does (?:at most )?([\d,]+) mul", project.header(other))
            assert multiplications == pytest.approx(
                int(own[1].replace(",", "")) if own else 0, rel=0.15
            )
        assert stated(header).keys() == set(GOALS)


@pytest.mark.parametrize(
    ("keys", "chosen"),
    [
        (pair(*PAIR, max_degree=10), "a packed table"),
        (pair(on("jacobi", 0, 1, alpha=1, beta=2), "bernstein", max_degree=10), "a packed table"),
        (pair(*PAIR, max_degree=10, method="formula"), "entries by formula"),
        (pair(*PAIR, max_degree=20), "entries by formula"),
        (pair(*PAIR, max_degree=20, method="table"), "a packed table"),
        (pair(*PAIR, max_degree=20, c={"arithmetic": "fast"}), "steps on whole vectors"),
        (KINDS["lines"], "entries by formula"),
        (KINDS["closed"], "the closed form"),
        (pair(*PAIR, degree=7), "unrolled code"),
    ],
)
def test_what_balanced_chooses(tmp_path, keys, chosen):
    project = Project(tmp_path, it=keys | {"languages": ["c"]})
    assert f"Optimize: balanced chose {chosen}:" in project.header("it")


@pytest.mark.parametrize("kind", ["walks", "too_large", "closed"])
def test_speed_spends_flash_on_a_table_for_vector_registers(tmp_path, kind):
    keys = KINDS[kind] | {"languages": ["c"], "c": {"optimize": "speed"}}
    header = Project(tmp_path, it=keys).header("it")
    assert "Optimize: speed chose a table padded for vector registers:" in header


def test_the_method_limits_the_choice(tmp_path):
    project = for_each_goal(tmp_path, KINDS["walks"], method="formula")
    assert all("Memory: 0 bytes of tables" in project.header(goal) for goal in GOALS)
    project = for_each_goal(tmp_path, KINDS["walks"], method="table")
    assert all("Method: table" in project.header(goal) for goal in GOALS)


def test_python_is_the_same_for_every_goal(tmp_path):
    project = for_each_goal(tmp_path, pair(*PAIR, max_degree=6), languages=["python", "c"])
    texts = {
        re.sub(rf"import {g}\b|\b{g}(?=\.(convert|row))", "", project.text(f"python/{g}.py"))
        for g in GOALS
    }
    assert len(texts) == 1
    assert "formula; no matrix is stored" in texts.pop()


def test_the_smallest_convert_has_no_long_integers_and_divides_in_no_inner_loop():
    source = re.sub(r"(?s)/\*.*?\*/", "", (ROOT / "generated/c/small_bezier.c").read_text())
    assert not re.search("int(32|64)_t", source)
    inner = re.search(r"(?s)for \(int i = degree.*?}", source)[0]
    assert "*" in inner
    assert "/" not in inner


@pytest.mark.parametrize(("goal", "most"), [("size", 1024), ("balanced", 4096)])
def test_the_flash_of_the_manuals_example(tmp_path, goal, most):
    assert flash(for_each_goal(tmp_path, KINDS["fast"]), goal) < most


def test_a_recurrence_on_vectors_must_keep_the_tolerance(tmp_path):
    """The walks keep this one, and Clenshaw's algorithm does not."""
    loose, tight = (
        KINDS["fast"]["c"] | {"optimize": "size", "tolerance": t} for t in ("1e-4", "5e-6")
    )
    project = Project(
        tmp_path,
        loose=pair(*PAIR, max_degree=15, c=loose, **CONVERT),
        tight=pair(*PAIR, max_degree=15, c=tight, **CONVERT),
    )
    assert "convert runs Clenshaw" in project.header("loose")
    assert "Clenshaw" not in project.header("tight")
    assert project.warnings == []


def test_a_closed_form_keeps_its_own_bound_under_fast(tmp_path):
    keys = KINDS["closed"] | {"c": {"arithmetic": "fast"}}
    project = for_each_goal(tmp_path, keys)
    assert not any("the largest entry of column" in project.header(goal) for goal in GOALS)


def test_files_from_before_the_key_are_held_to_their_own_promise(tmp_path):
    """They have `fast` walks, where today's choice is a table with correctly rounded entries."""
    keys = pair("chebyshev_t", "bernstein", max_degree=9, c={"arithmetic": "fast"})
    project = Project(tmp_path, it=keys | {"method": "formula"})
    project.spec.write_text(project.spec.read_text().replace('"formula"', '"auto"'))
    with pytest.raises(AssertionError, match="where the reference engine has"):
        project.verify()
    header = project.output / "c" / "it.h"
    header.write_text(re.sub(r"(?s) \* Optimize:.*?(?= \* Checked)", "", header.read_text()))
    project.verify()


def test_an_unknown_goal_is_refused_with_the_choices(tmp_path):
    with pytest.raises(polybasis.SpecError, match=r"c\.optimize.*'speed'"):
        Project(tmp_path, it=pair(*PAIR, degree=3, c={"optimize": "sped"}))
