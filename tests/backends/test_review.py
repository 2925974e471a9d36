"""What a reviewer's tools say of generated modules: mypy, ruff and cppcheck's MISRA add-on."""

import ast
import re
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import pytest
from support import ROOT, Project, basis, cartesian, jacobi, need, on, pair, run, zernike

SHIPPED = ROOT / "generated"
SINGLE, ENDS = {"type": "float"}, {"a": [-1, 1], "b": [-1, 1]}
PATCH = {"x": on("bernstein", 0, "w"), "y": "bernstein", "degree": [2, 3]}
ORTHONORMAL = basis("chebyshev_t", normalization="orthonormal")
MANY_POINTS = ["source_values", "source_gradients", "source_value"]
NODES, POINTS = basis("lagrange", nodes="any"), basis("samples_2d", points="any")
FITTED = {"fit": "least_squares"}
# What the shipped modules do not show: every function at once, and the other schemes.
OTHERS = {
    "both": pair("chebyshev_t", "bernstein", max_degree=9, evaluate="both", c={"prepare": True}),
    "normed": pair("legendre", ORTHONORMAL, max_degree=12, c=SINGLE),
    "wide": pair(jacobi("0.1234", "0.6543"), "legendre", max_degree=6, method="formula"),
    "halved": pair(basis("chebyshev_t", half_first=True), "legendre", max_degree=20),
    "steps": pair("bessel", "legendre", max_degree=6, method="formula"),
    "padded": pair("bernstein", "shifted_legendre", max_degree=9, c={"optimize": "speed"}),
    "sparse": pair("legendre", "monomial", max_degree=30, method="table", c={"optimize": "size"}),
    "ones": pair("chebyshev_u", "chebyshev_t", max_degree=20),
    "points": pair(PATCH | {"x": "bspline"}, cartesian(5), functions=[*MANY_POINTS, "self_test"]),
    "tables": pair("falling_factorial", "bernstein", max_degree=6, method="table"),
    "large": pair("legendre", "chebyshev_t", degree=70, c=SINGLE),
    "fixed": pair("legendre", "bernstein", degree=4, c={"type": "q15"}),
    "zoom": pair("legendre", on("chebyshev_t", "a", "b"), max_degree=4, arguments=ENDS),
    "far": pair(on("chebyshev_t", "-0.3", "1.1"), "legendre", degree=24, evaluate="source"),
    "overflowing": pair(
        "monomial", on("bernstein", 0, "T"), degree=8, arguments={"T": [1, 1e6]}, c=SINGLE
    ),
    "turning": pair(
        zernike("ansi", 6),
        zernike("ansi", 10, rotation="t"),
        arguments={"t": [-90, 90]},
        evaluate="both",
    ),
    "turned": pair(zernike("noll", 11, rotation=30), cartesian(4), evaluate="both"),
    "patch": pair(PATCH, PATCH | {"x": "legendre"}, arguments={"w": [1, 2]}, evaluate="both"),
    "bent": pair("legendre", "legendre", max_degree=9, derivative=2, evaluate="target"),
    "area": pair(
        "bernstein", "bernstein", max_degree=5, integral_from="a", arguments={"a": [0, 1]}
    ),
    "pieces": pair(basis("bspline", knots="any"), "monomial", degree=3, derivative=1, c=SINGLE),
    "smooth": pair(basis("bspline", knots="any"), ORTHONORMAL, max_degree=4, derivative=2),
    "fitted": pair(NODES, on("legendre", "a", "b"), max_degree=5, arguments=ENDS, **FITTED),
    "mapped": pair(POINTS, zernike("fringe", [9, 4, 5], radius=3), **FITTED),
    "sloped": pair(POINTS | {"measure": "slopes"}, PATCH, arguments={"w": [1, 2]}, **FITTED),
    "planar": pair(POINTS | {"measure": "slopes"}, cartesian(2), c=SINGLE, **FITTED),
    "knotted": pair(basis("bspline", knots=[0, 0, 0, 1, 3, 3, 3]), "bernstein", degree=2),
}
FAMILIES = {
    "bessel": {"recurrence": {"initial": ["1", "x + 1"], "next": "(2*k + 1)*x*p(k) + p(k - 1)"}}
}
CALLER = """
from fractions import Fraction

import numpy
from typing_extensions import assert_type

import cubic_bezier_to_power, legendre_to_bernstein, lenslet_reconstructor, quintic_segment

rows: int = legendre_to_bernstein.convert_array(numpy.eye(3), axis=0).shape[0]
assert_type(legendre_to_bernstein.entry(3, 1, 1), Fraction)
first: float = cubic_bezier_to_power.convert(numpy.ones(4))[0] + 1.0
assert_type(quintic_segment.source_value([1, 2, 3, 4, 5, 6], 0.5, 2) + 1.0, float)
assert_type(quintic_segment.source_value([1] * 6, Fraction(1), Fraction(2)), "Fraction | float")
points: int = quintic_segment.source_derivatives([1.0] * 6, numpy.ones(3), 1, 2.0)[1].size
assert_type(lenslet_reconstructor.target_gradient([1] * 11, 0, 0.5), "list[float]")
cubic_bezier_to_power.convert(["1"] * 4)  # type: ignore[list-item]
legendre_to_bernstein.row(3.0, 1)  # type: ignore[arg-type]
"""

pytestmark = pytest.mark.xdist_group("review")


@pytest.fixture(
    scope="module", params=["shipped", pytest.param("others", marks=pytest.mark.exhaustive)]
)
def output(request, tmp_path_factory):
    if request.param == "shipped":
        return SHIPPED
    return Project(tmp_path_factory.mktemp("others"), FAMILIES, **OTHERS).output


def files(output, suffix):
    found = sorted(output.glob(f"*/*.{suffix}"))
    assert len(found) > 10
    return found


@pytest.mark.exhaustive
def test_mypy_passes_the_modules_and_a_caller(output, tmp_path):
    """With --strict, an `ignore` in the caller that is not needed is an error too."""
    shutil.copytree(output / "python", tmp_path / "python")
    if output == SHIPPED:
        (tmp_path / "python" / "caller.py").write_text(CALLER)
    assert "Success" in run(sys.executable, "-m", "mypy", "--strict", "python", cwd=tmp_path)


@pytest.mark.parametrize(
    "rules", [["--isolated"], ["--config", ROOT / "pyproject.toml"]], ids=["its own", "ours"]
)
def test_ruff_passes_with_nothing_ignored(output, rules):
    paths = files(output, "py")
    options = "--no-cache", "--target-version", "py39", *rules
    assert "All checks passed" in run(sys.executable, "-m", "ruff", "check", *options, *paths)
    assert [path.name for path in paths if re.search(r"noqa|type: *ignore", path.read_text())] == []


def test_the_modules_import_without_numpy_on_the_oldest_python(output):
    """Where there is no Python 3.9, this one stands in, and the grammar of 3.9 is checked."""
    found = subprocess.run("python3.9 -c pass", shell=True, capture_output=True).returncode == 0
    paths = files(output, "py")
    for path in paths:
        ast.parse(path.read_text(), feature_version=(3, 9))
    code = f"import sys, {', '.join(path.stem for path in paths)}; print('numpy' in sys.modules)"
    python = "python3.9" if found else sys.executable
    assert run(python, "-B", "-S", "-c", code, cwd=output / "python") == "False\n"


def misra_rules(folder):
    """The rules under which cppcheck finds anything in the folder's C."""
    need("cppcheck")
    options = "-q", "-j2", "--addon=misra", "--std=c99", "--enable=style", "--template={id}"
    defines = "-DPOLYBASIS_PLAIN", "-DPOLYBASIS_SELF_TEST"
    done = subprocess.run(
        ["cppcheck", *options, *defines, "."], cwd=folder, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "")
    assert "preprocessorErrorDirective" not in done.stderr
    return set(re.findall(r"misra-(?:c2012-)?(\S+)", done.stderr))


@pytest.mark.exhaustive
def test_misra_finds_only_the_advisory_rules_that_the_manual_lists(output, tmp_path):
    listed = re.findall(r"(?m)^\| (\d+\.\d+) \|", (ROOT / "docs" / "vendoring.md").read_text())
    assert set(listed) == {"2.5", "8.7", "8.9", "12.1", "15.5", "17.8"}  # all are advisory
    found = misra_rules(shutil.copytree(output / "c", tmp_path / "c"))
    assert {"12.1", "15.5"} <= found <= set(listed)


@pytest.mark.exhaustive
def test_misra_would_find_a_mixed_type(tmp_path):
    for path in SHIPPED.glob("c/split_cubic.*"):
        (tmp_path / path.name).write_text(path.read_text().replace("a < 0.0f", "a < 0"))
    assert "10.4" in misra_rules(tmp_path)


def c_comments(source, header):
    """For each function that the source defines, the comment above it or above its declaration."""
    pattern = r"(?:/\*((?:(?!\*/).)*)\*/\n)?^(?:static|int) [^;{}=]*?(\w+)\([^;{}]*\)"
    declared = {name: text for text, name in re.findall(f"(?ms){pattern};", header)}
    defined = re.findall(f"(?ms){pattern}\n{{", source)
    assert len(defined) == source.count("\n{\n")
    return {name: text or declared.get(name) for text, name in defined}


def python_comments(source):
    functions = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
    return {function.name: ast.get_docstring(function) for function in functions}


def test_every_function_has_a_comment_of_its_own(output):
    found = {p.name: python_comments(p.read_text()) for p in files(output, "py")}
    for path in files(output, "c"):
        found[path.name] = c_comments(path.read_text(), path.with_suffix(".h").read_text())
    for name, comments in found.items():
        counts = Counter(comments.values())
        assert [f for f, text in comments.items() if not text or counts[text] > 1] == [], name


def test_every_include_stands_before_the_code(output):
    for path in files(output, "[ch]"):
        before = path.read_text().rpartition("#include")[0]
        assert re.sub(r"(?s)/\*.*?\*/|#[^\n]*", "", before).strip() == "", path.name


def test_sizes_have_names(output):
    """A pair, such as a gradient, or two sums that take turns, needs none."""
    number = r"([3-9]|\d\d+)u?"
    in_c = rf"\b(?:float|double|\w+_t) +\w+(?:\[\w*\])*?\[{number}\]|for \([^;]*; \w+ <=? {number};"
    in_python = rf"\] \* {number}\n|range\((?:\d+, )?{number}\)"
    for path in (*files(output, "[ch]"), *files(output, "py")):
        code = re.sub(r'(?s)/\*.*?\*/|""".*?"""', "", path.read_text())
        bare = (m[0] for m in re.finditer(in_python if path.suffix == ".py" else in_c, code))
        assert [text for text in bare if not re.search("shift|int b =", text)] == [], path.name


def test_a_square_root_in_python_says_what_it_is():
    source = (SHIPPED / "python" / "eye_pupil.py").read_text()
    roots = re.findall(r"(?m)^_SQRT_\w+ = Fraction\((\d+), (\d+)\)  # sqrt\((\S+)\)", source)
    assert len(roots) == len(re.findall(r"Fraction\(\d{9}", source)) > 10
    for above, below, square in roots:
        assert abs(Fraction(int(above), int(below)) ** 2 / Fraction(square) - 1) < 2**-60
