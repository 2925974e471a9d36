"""Generating, loading and compiling modules, and asking the reference engine."""

import ctypes
import json
import os
import shutil
import subprocess
import warnings
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from unittest import mock

import pytest
from ruamel.yaml import YAML

import polybasis
from polybasis import catalog, pipeline
from polybasis.backends.toolchain import Toolchain
from polybasis.library import conversion_of
from polybasis.reference import reference_for
from polybasis.spec.load import load_spec
from polybasis.spec.model import Window

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
WARNINGS = "-Wall -Wextra -Wpedantic -Wconversion -Wdouble-promotion -Wshadow -Wvla -Werror"
QUICK = "-O0"  # for tests of the mathematics; those of the C itself name their own flags
SANITIZED = f"-std=c99 -O0 {WARNINGS} -fsanitize=address,undefined -fno-sanitize-recover=all"
SANITIZED_O1 = SANITIZED.replace("-O0", "-O1")  # some warnings come only from the optimiser
PACKAGES = {
    "cc": "gcc",
    "arm-none-eabi-gcc": "gcc-arm-none-eabi",
    "avr-gcc": "gcc-avr",
    "aarch64-linux-gnu-gcc": "gcc-aarch64-linux-gnu",
    "qemu-aarch64": "qemu-user",
}
MAIN_FAMILIES = [
    *("monomial", "bernstein", "zernike", "legendre", "shifted_legendre"),
    *(f"{shift}chebyshev_{kind}" for shift in ("", "shifted_") for kind in "tuvw"),
    *("hermite", "hermite_e"),
    {"family": "laguerre", "alpha": "1/2"},
    {"family": "jacobi", "alpha": "1/3", "beta": 2},
    {"family": "gegenbauer", "lambda": "2/3"},
]


def need(*tools):
    for tool in tools:
        if shutil.which(tool) is None:
            message = f"{tool} is missing; install the Debian package {PACKAGES.get(tool, tool)}"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def name_of(basis):
    """A test's id."""
    return "-".join(map(name_of, basis.values())) if isinstance(basis, dict) else str(basis)


def examples(name):
    return YAML(typ="base").load(DATA / name)


def fractions(values):
    return [fractions(v) if isinstance(v, list) else Fraction(v) for v in values]


def basis(family, **keys):
    return {"family": family, **keys}


def on(family, *ends, **keys):
    return basis(family, domain=list(ends), **keys)


def jacobi(alpha, beta, **keys):
    return {"family": "jacobi", "alpha": alpha, "beta": beta, **keys}


def zernike(indexing, terms, **keys):
    return {"family": "zernike_2d", "indexing": indexing, "terms": terms, **keys}


def cartesian(degree, **keys):
    return {"family": "monomial_2d", "degree": degree, **keys}


def pair(source, target, **keys):
    return {"from": source, "to": target, **keys}


def reference(source, target, n=None, m=0, step=1):
    """The reference engine's matrix."""
    keys = {} if n is None else {"degree": n, "min_degree": m, "step": step}
    problem = conversion_of(source, target, keys).problem
    return solved(problem, problem.largest if n is None else Window(n, m, step))


def solved(problem, window):
    columns = reference_for(problem).columns(window, range(problem.shape(window)[1]))
    return [list(row) for row in zip(*columns, strict=True)]


def product(left, right):
    return [
        [sum(map(Fraction.__mul__, row, column)) for column in zip(*right, strict=True)]
        for row in left
    ]


class Project:
    """A spec in a folder, generated."""

    def __init__(self, folder, families=None, polynomials=None, **conversions):
        self.folder, self.spec = Path(folder), Path(folder, "polybasis.yaml")
        self.output = self.folder / "generated"
        keys = {"families": families, "conversions": conversions, "polynomials": polynomials}
        self.spec.write_text(json.dumps(keys, indent=1))
        self._planned = {}
        with self._keeping_plans(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            self.changed = polybasis.generate(self.spec)
        self.warnings = [str(w.message) for w in caught if w.category is UserWarning]

    def _keeping_plans(self):
        """Lets `verify` take the plans that `generate` made, which is half its work."""
        planned = pipeline.planned

        def remembered(conversion):
            if conversion not in self._planned:
                self._planned[conversion] = planned(conversion)
            return self._planned[conversion]

        return mock.patch.object(pipeline, "planned", remembered)

    def text(self, name):
        return (self.output / name).read_text()

    def header(self, name):
        """The C header's comment as running text."""
        return " ".join(self.text(f"c/{name}.h").replace("\n *", " ").split())

    def python(self, name):
        module = ModuleType(name)
        exec(self.text(f"python/{name}.py"), module.__dict__)
        return module

    def c(self, name, *flags):
        need("cc")
        library = self.folder / f"{name}{len(list(self.folder.glob('*.so')))}.so"
        run(
            "cc",
            QUICK,
            "-shared",
            "-fPIC",
            *flags,
            self.output / "c" / f"{name}.c",
            "-lm",
            "-o",
            library,
        )
        return ctypes.CDLL(str(library))

    def verify(self, cflags=QUICK, **options):
        """Asserts that every file keeps its promises against the reference engine."""
        need(options.get("cc", "cc"))
        spec = load_spec(self.spec, catalog.builtin())
        with self._keeping_plans():
            verdicts = list(pipeline.verify(spec, Toolchain(cflags=cflags, **options)))
        assert len(verdicts) == sum(len(job.languages) for job in spec.jobs)
        failed = [f"{v.path.name}: {v.text}" for v in verdicts if not v.passed]
        assert not failed, "\n".join(failed)


def array(values, kind=ctypes.c_double):
    return (kind * len(values))(*values)


def slow(*values, **options):
    """A test's parameters that only `make test-all` runs."""
    return pytest.param(*values, marks=pytest.mark.exhaustive, **options)
