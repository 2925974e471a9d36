"""Generated C beside OpenBLAS, and the cost of an entry at a run-time degree."""

import os
import subprocess
import tempfile
from pathlib import Path

from common import CASES, HERE, generate, print_table, require

import polybasis

DEGREES = (7, 15, 31, 63)


def build(folder, driver, *libraries):
    sources = [HERE / "c" / driver, folder / "generated" / "c" / "subject.c"]
    includes = [f"-I{folder}", f"-I{folder / 'generated' / 'c'}"]
    command = ["cc", "-O3", "-march=native", *includes, *sources, *libraries, "-o", folder / "run"]
    subprocess.run(command, check=True)
    return folder / "run"


def run(*command, **variables):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | variables
    done = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment)
    return done.stdout.split()


def kernel_choices():
    """An OpenBLAS older than the processor picks slow kernels, so name the fast ones too."""
    flags = Path("/proc/cpuinfo").read_text().split()
    named = [
        name for name, flag in (("Haswell", "avx2"), ("SkylakeX", "avx512vl")) if flag in flags
    ]
    return [{}, *({"OPENBLAS_CORETYPE": name} for name in named)]


def beside_blas(folder):
    singles, batches = [], []
    for name, pair in CASES.items():
        singles.append([name])
        batches.append([name])
        for degree in DEGREES:
            generate(folder, pair, degree=degree, languages=["c"])
            entries = (
                repr(float(value)) for row in polybasis.matrix(*pair, degree) for value in row
            )
            (folder / "matrix.inc").write_text(",\n".join(entries))
            program = build(folder, "blas.c", "-lopenblas", "-lm")
            runs = [list(map(float, run(program, **choice))) for choice in kernel_choices()]
            convert, gemv, batch, gemm, copy = map(min, zip(*runs, strict=True))
            singles[-1].append(f"{gemv / convert:.1f} ({convert:.1f} ns)")
            batches[-1].append(f"{gemm / batch:.1f} ({batch / copy:.1f})")
    header = ["Degree", *DEGREES]
    print_table("convert: times faster than dgemv (time of one call)", header, singles)
    print_table("convert_batch: times faster than dgemm (time over memcpy's)", header, batches)


def entry_costs(folder):
    rows = []
    for name, pair in CASES.items():
        rows.append([name])
        for arithmetic, degrees in (("exact", [64]), ("fast", [16, 64, 256])):
            keys = {"max_degree": degrees[-1], "method": "formula", "c": {"arithmetic": arithmetic}}
            generate(folder, pair, languages=["c"], **keys)
            program = build(folder, "matrix.c")
            for degree in degrees:
                time, *found = map(float, run(program, str(degree)))
                for j, column in enumerate(zip(*polybasis.matrix(*pair, degree), strict=True)):
                    error = max(
                        abs(a - b) for a, b in zip(found[j :: degree + 1], column, strict=True)
                    )
                    require(error <= 2.3e-13 * max(map(abs, column)), f"{name}, {arithmetic}")
                rows[-1].append(f"{time:.1f}")
    header = ["Arithmetic, degree", "exact, 64", "fast, 16", "fast, 64", "fast, 256"]
    print_table("matrix at a run-time degree: nanoseconds an entry", header, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_blas(Path(temporary))
        entry_costs(Path(temporary))
