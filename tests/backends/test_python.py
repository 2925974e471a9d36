import ast
import math
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import black
import numpy as np
import pytest
from support import ROOT, Project, pair, reference, run

SHIPPED = sorted((ROOT / "generated" / "python").glob("*.py"))
PAIR = ("shifted_legendre", "bernstein")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    python = {"languages": ["python"]}
    return Project(
        tmp_path_factory.mktemp("python"),
        formula=pair(*PAIR, max_degree=140, **python),
        table=pair(*PAIR, degree=5, **python),
        fixed_formula=pair(*PAIR, degree=5, method="formula", **python),
        windows=pair("zernike", "chebyshev_t", max_degree=12, min_degree="any", step=2, **python),
        irrational=pair(
            {"family": "legendre", "normalization": "orthonormal"},
            "monomial",
            max_degree=5,
            **python,
        ),
    )


def applied(rows, vector):
    return [sum(entry * Fraction(x) for entry, x in zip(row, vector, strict=True)) for row in rows]


@pytest.mark.parametrize("name", ["formula", "table", "fixed_formula"])
def test_the_kind_of_input_decides_the_kind_of_output(project, name):
    module, rows = project.python(name), reference(*PAIR, 5)
    exact = [1, Fraction(1, 3), Decimal("0.1"), -2, 0, True]
    for vector in (exact, tuple(exact), np.arange(6) * 2**61 // 4):
        found = module.convert(vector)
        assert found == applied(rows, np.array(vector).tolist())
        assert {type(value) for value in found} == {Fraction}
    for vector in ([0.1, *exact[1:]], np.linspace(0, 1, 6), np.linspace(0, 1, 6, dtype=np.float32)):
        found = module.convert(vector)
        assert found == list(map(float, applied(rows, np.array(vector).tolist())))
        assert {type(value) for value in found} == {float}
    assert module.convert_batch(np.eye(6, dtype=int)) == [list(c) for c in zip(*rows, strict=True)]


@pytest.mark.parametrize("n", [64, 135])
def test_floats_are_rounded_once(project, n):
    vector = [random.Random(k).uniform(-1, 1) * 10.0 ** (k % 7 * 9 - 30) for k in range(n + 1)]
    assert project.python("formula").convert(vector) == list(
        map(float, applied(reference(*PAIR, n), vector))
    )


def test_run_time_arguments_come_first(project):
    module, rows = project.python("windows"), reference("zernike", "chebyshev_t", 9, 3, 2)
    assert (module.matrix(9, 3), module.entry(9, 3, 1, 2)) == (rows, rows[1][2])
    assert module.convert([1, 2, 3, 4], 3) == applied(rows, [1, 2, 3, 4])


def test_irrational_conversions_give_floats(project):
    module = project.python("irrational")
    assert module.convert([0, 1]) == module.column(1, 1) == [0.0, math.sqrt(1.5)]
    assert type(module.entry(1, 0, 1)) is float


@pytest.mark.parametrize(
    ("name", "function", "arguments"),
    [
        ("formula", "entry", (3, 4, 0)),
        ("formula", "entry", (3, 0, -1)),
        ("formula", "row", (141, 0)),
        ("formula", "row", (3.0, 0)),
        ("formula", "column", (3, "1")),
        ("formula", "matrix", (-1,)),
        ("formula", "convert", ([],)),
        ("formula", "convert", ([0] * 142,)),
        ("formula", "convert", ([1, math.nan],)),
        ("formula", "convert", ([1, -math.inf],)),
        ("formula", "convert", ([Decimal("Infinity")],)),
        ("formula", "convert", (np.array([np.nan], dtype=np.float32),)),
        ("formula", "convert", (["1"],)),
        ("formula", "convert", ("12",)),
        ("formula", "convert", ([1j],)),
        ("formula", "convert", (None,)),
        ("formula", "convert", ({0: 1},)),
        ("formula", "convert_batch", ([1, 2],)),
        ("table", "convert", ([1] * 5,)),
        ("table", "row", (-1,)),
        ("windows", "matrix", (5, 2)),
        ("windows", "convert_batch", ([], 999)),
        ("windows", "matrix", (2, 4)),
        ("windows", "convert", ([1], -2)),
    ],
)
def test_bad_arguments(project, name, function, arguments):
    with pytest.raises(ValueError, match=r"must|expected"):
        getattr(project.python(name), function)(*arguments)


def test_overflow(project):
    with pytest.raises(OverflowError):
        project.python("table").convert([0, 0, 0, 0, 0, 1e308])


@pytest.mark.parametrize("name", ["formula", "table"])
def test_changing_a_result_changes_nothing_else(project, name):
    module, n = project.python(name), (5,) * (name == "formula")
    module.matrix(*n)[0].clear()
    module.row(*n, 0).clear()
    assert module.matrix(*n) == reference(*PAIR, 5)


def test_caches_are_bounded_and_safe_under_threads(project):
    module, degrees = project.python("formula"), [*range(24)] * 4
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda n: module.convert([1] + [0] * n), degrees))
    assert found == [[1] * (n + 1) for n in degrees]  # Bernstein polynomials add up to one
    caches = [value.cache_info() for value in vars(module).values() if hasattr(value, "cache_info")]
    assert any(cache.currsize for cache in caches)
    assert all(cache.currsize <= cache.maxsize < 24 for cache in caches)


def test_a_line_needs_only_its_seeds_summed(project):
    module, sums = project.python("formula"), []
    direct = module._direct_sum
    module._direct_sum = lambda *point: sums.append(point) or direct(*point)
    module.row(140, 37)
    module.column(140, 101)
    assert len(sums) == 4


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_shipped_modules_stand_alone(path):
    source = path.read_text()
    tree = ast.parse(source, feature_version=(3, 9))
    imported = {
        node.module.split(".")[0] for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)
    }
    assert imported <= sys.stdlib_module_names
    assert black.format_str(source, mode=black.Mode()) == source
    usage = ast.get_docstring(tree).split("Usage:")[1].split("Generated by")[0]
    code = "\n".join([*map(str.strip, usage.splitlines()), "print(output not in (None, []))"])
    assert run(sys.executable, "-B", "-S", "-c", code, cwd=path.parent) == "True\n"
