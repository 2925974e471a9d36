import re

import pytest
from support import ROOT, Project, pair

PAIR = ("--from", "shifted_legendre", "--to", "bernstein")


def test_text_says_what_was_shown_and_no_more(cli):
    text = " ".join(cli("explain", *PAIR).out.split())
    assert "Shape: full" in text
    assert "Rule: descending to ascending" in text
    assert "3F2(-i, -j, j + 1; 1, -n; 1)" in text
    assert "The summand has no hypergeometric antidifference" in text
    assert "Along a row (proved)" in text


def test_amplification_is_the_defined_figure(cli):
    # T3 = 4x^3 - 3x has a peak of 1, and so has each power on [-1, 1].
    assert (
        "Amplification: about 7."
        in cli("explain", "--from", "chebyshev_t", "--to", "monomial", "--degree", 3).out
    )
    assert "no finite interval" in cli("explain", "--from", "hermite", "--to", "monomial").out


def test_latex_is_balanced(cli):
    text = cli("explain", *PAIR, "--format", "latex").out
    assert r"{}_{3}F_{2}" in text
    for opening, closing in (("{", "}"), (r"\[", r"\]"), (r"\left", r"\right")):
        assert text.count(opening) == text.count(closing) > 0


def test_the_generated_page_is_the_markdown_form(cli, tmp_path):
    project = Project(tmp_path, it=pair("legendre", "chebyshev_t", max_degree=8))
    assert project.text("docs/it.md").endswith(
        "-->\n\n" + cli("explain", "it", "--format", "markdown").out
    )


@pytest.mark.parametrize(
    "page", sorted((ROOT / "generated" / "docs").glob("*.md")), ids=lambda p: p.stem
)
def test_pages_use_only_macros_that_github_renders(page):
    known = "binom cdot delta frac lceil left lfloor min rfloor right"
    known += " sqrt sum substack leq pi Gamma bmod"
    for formula in re.findall(r"```math\n(.*?)\n```", page.read_text(), re.DOTALL):
        assert set(re.findall(r"\\([A-Za-z]+)", formula)) <= set(known.split())
