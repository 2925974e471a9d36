"""Bad input ends with status 2 and a message with file, line and remedy, and writes nothing."""

import re
import resource
import subprocess
import sys

import pytest


def spec(*lines, name="it"):
    """The conversion's name stands on line 3, and its keys from line 4 on."""
    return f"version: 1\nconversions:\n  {name}:\n" + "".join(f"    {line}\n" for line in lines)


def source(basis, *more, degree="degree: 4"):
    return spec(f"from: {basis}", "to: monomial", degree, *more)


GOOD = ("from: legendre", "to: monomial", "degree: 3")
SURFACE = "to: {family: monomial_2d, degree: 8}"
BAD = [
    ("", 1, "polybasis init"),
    ("conversions: [\n", 2, "not valid YAML"),
    ("conversions:\n\tit: {}\n", 2, "a tab indents this line"),
    (spec(*GOOD, "\tstep: 1"), 7, "a tab indents this line"),
    (spec(*GOOD) + "\tother: {}\n", 7, "a tab indents this line"),
    (spec(*GOOD) + "---\nconversions: {}\n", 8, "a second YAML document"),
    (spec(*GOOD, "description: *bold*"), 7, "no anchor"),
    (source("{polynomials: [bernstein(2,0), x]}"), 4, r"splits bernstein\(2, 0\) .* quote"),
    (source("{family: legendre, variable: binomial(3, 2)*x}"), 4, "splits binomial.* quote"),
    ("version: 2\nnovelty: 1\nconversions: {}", 1, "upgrade polybasis"),
    ("conversion: {}", 1, "did you mean 'conversions'"),
    ("conversions: !!python/object/apply:os.getcwd []", 1, "tag"),
    (spec(*GOOD, "max_degre: 3"), 7, "did you mean 'max_degree'"),
    (spec(*GOOD, "degree: 4"), 7, "duplicate key 'degree', first on line 6"),
    (spec(*GOOD, "max_degree: 4"), 7, "exclude each other"),
    (spec(*GOOD[:2]), 3, "add `degree` or `max_degree`"),
    (spec(*GOOD, "min_degree: any"), 7, "needs `max_degree`"),
    (spec(*GOOD, "min_degree: 4"), 7, "above the degree"),
    (spec(*GOOD, "step: 2"), 7, "min_degree: 1"),
    (spec(*GOOD, "c: {type: flaot}"), 7, "did you mean 'float'"),
    (spec(*GOOD, "languages: [rust]"), 7, "choose from python, c"),
    (spec(*GOOD, "c: {arithmetic: fast, tolerance: 0}"), 7, "between 0 and 1"),
    (spec(*GOOD, name="../escape"), 3, "letters, digits and underscores"),
    (spec(*GOOD, name="class"), 3, "a keyword"),
    (spec(*GOOD, name="fractions"), 3, "standard-library module"),
    (spec(*GOOD, name="stdint"), 3, "standard C header"),
    (spec(*GOOD) + "  IT: {from: legendre, to: monomial, degree: 1}\n", 7, "differ only in case"),
    (source("legendre", degree="degree: -1"), 6, "whole number"),
    (source("legendre", degree="degree: 2.5"), 6, "whole number"),
    (source("legendre", degree="degree: 2049"), 6, "limit of degree 2048"),
    (source("legendre", "c: {type: q15}", degree="max_degree: 4"), 7, "fixed degree"),
    (source("bezier"), 4, "did you mean 'bernstein'"),
    (source("power"), 4, "did you mean 'monomial'"),
    (source("legendra"), 4, "did you mean 'legendre'"),
    (source("jacobi"), 4, "needs its parameter 'alpha'"),
    (source("{family: laguerre, alpha: any}"), 4, "reserved"),
    (source("{family: laguerre, alpha: a}"), 4, "write an exact number"),
    (source("{family: gegenbauer, lambda: 0}"), 4, "degenerate"),
    (source("{family: jacobi, alpha: -1, beta: -2}"), 4, "choose other parameters"),
    (source("{family: legendre, truncations_of: 6}"), 4, "not independent at n = 4, m = 0"),
    (source("{family: lagrange, nodes: [0, 1, 0.5, 1/2, 3]}"), 4, "repeated"),
    (source("{family: lagrange, nodes: [0, 1]}"), 4, "2 members are listed"),
    (source("{polynomials: [1, x, 2*x + 1]}", degree="degree: 2"), 4, "not independent"),
    (source("laguerre", "step: 2"), 4, "no definite parity"),
    (source("{family: legendre, domain: [1, 1]}"), 4, "is empty"),
    (source("{family: hermite, domain: [0, 1]}"), 4, "use `variable`"),
    (source("{family: legendre, domain: [0, 1]}", "min_degree: 1"), 4, "another space"),
    (source("{family: legendre, variable: x*x}"), 4, "not affine"),
    (source("{family: legendre, variable: \"__import__('os')\"}"), 4, "where a number"),
    (source("{family: bernstein, superpose: plus}"), 4, "definite parity"),
    (source("{family: bernstein, normalization: orthonormal}"), 4, "no weight"),
    *(
        (source(f"{{family: {family}, normalization: orthonormal}}"), 4, "no positive norm")
        for family in (
            "laguerre, alpha: -3/2",
            "laguerre, alpha: -5/2",
            "laguerre, alpha: -1",
            "jacobi, alpha: -3/2, beta: -5/4",
            "gegenbauer, lambda: -3/4",
        )
    ),
    (source("{family: legendre, domain: [1]}"), 4, "at least 2 item"),
    (source("bspline", "method: formula"), 7, "no formula, because"),
    (source("bernstein", "method: table", degree="max_degree: 200"), 3, r"2\^18"),
    (source("falling_factorial", degree="degree: 800"), 3, r"2\^18"),
    (
        spec("from: {family: zernike_2d, indexing: standard, terms: 4}", SURFACE),
        4,
        "Zemax.*Noll.*ANSI",
    ),
    (spec("from: {family: zernike_2d, terms: 4}", SURFACE), 4, "`indexing` is required"),
    (
        spec("from: {family: zernike_2d, indexing: fringe, terms: 38}", SURFACE),
        4,
        "fringe_extended",
    ),
    (
        spec("from: {family: monomial_2d, degree: 2}", SURFACE, "degree: 2"),
        6,
        "states its own size",
    ),
    (spec("from: legendre", SURFACE), 3, "one side is a surface"),
]


@pytest.mark.parametrize(("text", "line", "remedy"), BAD, ids=[remedy for *_, remedy in BAD])
def test_refusal(cli, tmp_path, text, line, remedy):
    (tmp_path / "polybasis.yaml").write_text(text)
    outcome = cli("generate")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"error: polybasis.yaml:{line}: ")
    assert re.search(remedy, outcome.err)
    assert [path.name for path in tmp_path.iterdir()] == ["polybasis.yaml"]


ALIASES = "a0: &a0 [x, x]\n" + "".join(
    f"a{k}: &a{k} [{f'*a{k - 1}, ' * 9}]\n" for k in range(1, 12)
)
HUGE = {
    "nested aliases": (ALIASES, "1 MiB"),
    "an alias of itself": ("conversions: &a {it: *a}", "50 levels"),
    "a tower": (source("{family: legendre, variable: 9**9**9*x}"), "1000 digits"),
    "a factorial": (source("{family: laguerre, alpha: factorial(10^9)}"), "1000 digits"),
    "an exponent": (source("{family: laguerre, alpha: 1e999999999}"), "1000 digits"),
    "a power of x": (
        source("{polynomials: [(1 + x)**10**9]}", degree="degree: 0"),
        "limit of degree",
    ),
    "deep brackets": (
        source(f"{{family: legendre, variable: {'(' * 900}x{')' * 900}}}"),
        "50 levels",
    ),
    "deep YAML": ("conversions: " + "[" * 50_000, "50 levels"),
    "a long expression": (
        source(f"{{family: legendre, variable: {'1+' * 1500}x}}"),
        "2000 characters",
    ),
    "a large file": ("#" * 2**21, "1 MiB"),
    "many conversions": (
        "conversions:\n" + "".join(f"  c{k}: {{}}\n" for k in range(501)),
        "500 conversions",
    ),
    "19,000 conversions": (
        "conversions:\n"
        + "".join(f"  c{k}: {{from: legendre, to: monomial, degree: 1}}\n" for k in range(19_000)),
        "500 conversions",
    ),
    "a list of 1 MiB": (source(f"{{family: lagrange, nodes: [{'1,' * 520_000}]}}"), "1 MiB"),
    "a list just under 1 MiB": (
        source(f"{{family: lagrange, nodes: [{'1,' * 340_000}]}}"),
        "limit of degree",
    ),
    "an off-centre surface": (
        spec(
            "from: {family: zernike_2d, indexing: ansi, terms: 2145}",
            "to: {family: zernike_2d, indexing: ansi, terms: 2145, center: [0.1, 0.2]}",
        ),
        "2^18",
    ),
    "many terms": (
        spec("from: {family: zernike_2d, indexing: noll, terms: 1000000000}", SURFACE),
        "limit",
    ),
    "a huge table": (source("falling_factorial", degree="max_degree: 2048"), "2^18"),
}


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


@pytest.mark.parametrize("name", HUGE)
@pytest.mark.exhaustive
def test_limits_hold_under_a_cap_on_memory_and_time(tmp_path, name):
    text, limit = HUGE[name]
    (tmp_path / "polybasis.yaml").write_text(text)
    command = [sys.executable, "-m", "polybasis", "generate"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, preexec_fn=capped)
    assert done.returncode == 2, done.stderr
    assert limit in done.stderr
    assert "Traceback" not in done.stderr
