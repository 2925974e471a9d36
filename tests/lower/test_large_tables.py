"""Full tables past the size at which code is unrolled."""

import math

import pytest
from support import SANITIZED_O1, WARNINGS, Project, need, pair, run, zernike

STRICT = f"-std=c99 -O2 {WARNINGS}"


def samples(count):
    points = [
        [round(0.7 * math.sin(7 * k), 2), round(0.7 * math.cos(3 * k), 2)] for k in range(count)
    ]
    return {"family": "samples_2d", "points": points}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    single = {"type": "float"}
    conversions = {
        "low": pair(samples(67), zernike("noll", 3), fit="least_squares", c=single),
        "wide": pair(samples(71), zernike("noll", 19), fit="least_squares"),
        "tall": pair(zernike("noll", 5), samples(147), c=single),
        "square": pair("legendre", {"family": "bernstein", "domain": [-1, 0.5]}, degree=64),
    }
    return Project(
        tmp_path_factory.mktemp("large"),
        **{name: keys | {"languages": ["c"]} for name, keys in conversions.items()},
    )


@pytest.mark.xdist_group("large")
def test_they_store_no_indices_and_use_vector_registers(project):
    for name in ("low", "wide", "tall", "square"):
        assert "indices" not in project.text(f"c/{name}.c")
        assert "in vector registers" in project.header(name)


@pytest.mark.xdist_group("large")
@pytest.mark.parametrize(
    "flags",
    [
        f"{STRICT} -march=native",
        pytest.param(SANITIZED_O1, marks=pytest.mark.exhaustive),
        pytest.param(f"{SANITIZED_O1} -march=native", marks=pytest.mark.exhaustive),
        pytest.param(f"{STRICT} -DPOLYBASIS_PLAIN", marks=pytest.mark.exhaustive),
    ],
)
def test_they_keep_the_promises(project, flags):
    project.verify(flags)


@pytest.mark.xdist_group("large")
@pytest.mark.parametrize(
    "compiler", ["clang", "clang++ -x c++ -std=c++20", "g++ -x c++ -std=c++20"]
)
def test_they_compile_without_warnings(project, compiler):
    need(compiler.split()[0])
    files = sorted((project.output / "c").glob("*.c"))
    run(*compiler.split(), *WARNINGS.split(), "-fsyntax-only", *files)
