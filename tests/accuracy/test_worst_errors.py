"""No error of a compiled module, as a search finds them, is past the bound in its header."""

import platform
import re
import shutil

import pytest
from support import DATA, Project, basis, jacobi, on, pair, slow, zernike
from worst_errors import Compiled

from polybasis import catalog, pipeline
from polybasis.backends.toolchain import Toolchain
from polybasis.spec.document import read_yaml
from polybasis.spec.load import load_spec

STORED = DATA / "stored" / "319046e-bounds"
PLAIN, FUSED = ("-O0", "-ffp-contract=off"), ("-O3", "-march=native", "-ffp-contract=fast")
FLOAT, QUIET = {"type": "float"}, {"languages": ["c"], "acknowledge": ["conditioning"]}
ENDS = {"a": [-1, 1], "b": [-1, 1]}
FAULTS = {
    "window": lambda module: module.worst_of_source(500),
    "radial": lambda module: module.worst_of_source(500),
    "part": lambda module: module.worst_of_products(1500),
}


def conversions(spec):
    return {each.name: each for each in load_spec(spec, catalog.builtin()).conversions}


@pytest.mark.parametrize("name", FAULTS)
def test_the_search_finds_the_false_bounds_of_an_earlier_release(tmp_path, name):
    conversion = conversions(STORED / "polybasis.yaml")[name]
    assert FAULTS[name](Compiled(conversion, STORED / "generated", tmp_path, *PLAIN)) > 1.3


@pytest.mark.parametrize("name", ["window", "part", slow("radial")])
def test_those_bounds_now_hold(tmp_path, name):
    keys = read_yaml((STORED / "polybasis.yaml").read_text(), "spec")[0]["conversions"][name]
    project = Project(tmp_path, it=keys | QUIET)
    assert ["accuracy" in warning for warning in project.warnings] == [True] * (name == "part")
    if name == "part":  # g*a rounds at 1000, and T6 has a slope of 36 on the ridge g*a + o = 1
        stated = re.search(r"An entry is within (\S+) ", project.header("it"))[1]
        assert float(stated) >= 36 * 1000 / 2**24
    for flags in (PLAIN, FUSED):
        module = Compiled(conversions(project.spec)["it"], project.output, tmp_path, *flags)
        assert 0 < FAULTS[name](module) <= 1


@pytest.mark.exhaustive
@pytest.mark.skipif(platform.machine() != "x86_64", reason="fused operations err elsewhere")
def test_verify_finds_the_false_bounds_too(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    spec = load_spec(tmp_path / "polybasis.yaml", catalog.builtin())
    verdicts = list(pipeline.verify(spec, Toolchain(cflags="-O0")))
    assert [v.path.stem for v in verdicts if not v.passed] == ["window", "radial", "part"]
    assert all("where the reference engine has" in verdict.text for verdict in verdicts)


def products(module):
    return module.worst_of_products(300)


def applied(module):
    return module.worst_of_products(300, "apply")


def lines(module):
    return module.worst_of_lines(12)


def series(module):
    return max(module.worst_of_source(200, order) for order in (0, 1, 3))


def evaluated(source, **keys):
    return pair(source, source, evaluate="source", **keys)


FAST = {"arithmetic": "fast"}
DURATION, WEIGHTS = {"T": ["0.01", 100]}, {"p": ["-0.9", 2], "q": ["-0.9", 2]}
PUPIL = {"r": ["0.3", 1], "u": ["-0.4", "0.4"], "t": [-400, 400]}
KINDS = {
    "powers": (pair("monomial", on("bernstein", 0, "T"), degree=7, arguments=DURATION), products),
    "split": (pair("bernstein", on("bernstein", "a", "b"), degree=3, arguments=ENDS), products),
    "zoom": (pair("chebyshev_t", on("legendre", "a", "b"), max_degree=9, arguments=ENDS), products),
    "prepared": (
        pair("legendre", on("bernstein", "a", "b"), degree=5, arguments=ENDS, c={"prepare": True}),
        applied,
    ),
    "fast": (pair("shifted_legendre", "bernstein", max_degree=18, c=FAST), lines),
    "clenshaw": (evaluated(on("chebyshev_t", "0.1", "7.3"), degree=9), series),
    "reinsch": (evaluated(on("chebyshev_t", "1000.1", "1001.3"), degree=30), series),
    "record": (
        evaluated(
            on("chebyshev_t", "2451545 + 4*k", "2451549 + 4*k"),
            degree=12,
            arguments={"k": [0, 1000]},
        ),
        series,
    ),
    "steadier": (pair("legendre", on("legendre", "a", "b"), degree=40, arguments=ENDS), products),
    "parameters": (pair(jacobi("p", "q"), "legendre", degree=5, arguments=WEIGHTS), products),
    "pupil": (
        pair(
            zernike("noll", 10),
            zernike("noll", 10, radius="r", center=["u", 0], rotation="t"),
            arguments=PUPIL,
        ),
        products,
    ),
    "searched lines": (pair("bernstein", "shifted_legendre", max_degree=50, c=FAST), lines),
    "bezier": (evaluated(on("bernstein", 0, "T"), max_degree=12, arguments=DURATION), series),
    "hermite": (evaluated(on("hermite_spline", 0, "T"), degree=5, arguments=DURATION), series),
    "nodes": (evaluated(basis("lagrange", nodes=[f"{k * k}/7" for k in range(9)])), series),
    "tabled ratios": (evaluated(jacobi("-1/2", "-0.6", domain=["0.1", 3]), degree=40), series),
}
QUICK = ("powers", "split", "prepared", "clenshaw", "record")


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        (name, kind) if kind == "float" and name in QUICK else slow(name, kind)
        for name in KINDS
        for kind in ("float", "double")
    ],
)
def test_the_bound_holds_and_is_not_far_off(tmp_path, name, kind):
    keys, search = KINDS[name]
    project = Project(tmp_path, it=keys | QUIET | {"c": keys.get("c", {}) | {"type": kind}})
    assert project.warnings == []
    for flags in (PLAIN, FUSED):
        module = Compiled(conversions(project.spec)["it"], project.output, tmp_path, *flags)
        assert 1 / 100 < search(module) <= 1
