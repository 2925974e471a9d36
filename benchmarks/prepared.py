"""`apply` beside OpenBLAS with a ready matrix, for each structure that it can use."""

import tempfile
from pathlib import Path

from c_speed import build, kernel_choices, run
from common import generate, print_table

DEGREES = (7, 15, 63, 255)
JACOBI = {"family": "jacobi", "alpha": 1, "beta": 2}
PAIRS = {
    "Jacobi to Bernstein: full": (JACOBI | {"domain": [0, 1]}, "bernstein"),
    "shifted Legendre to Bernstein: mirrored rows": ("shifted_legendre", "bernstein"),
    "Bernstein to shifted Legendre: mirrored columns": ("bernstein", "shifted_legendre"),
    "Jacobi to Chebyshev: triangular": (JACOBI, "chebyshev_t"),
    "Legendre to Chebyshev: chequered": ("legendre", "chebyshev_t"),
}


def beside_blas(folder):
    rows, costs = [], []
    for name, pair in PAIRS.items():
        generate(folder, pair, max_degree=DEGREES[-1], languages=["c"], c={"prepare": True})
        program = build(folder, "apply.c", "-lopenblas", "-lm")
        rows.append([name])
        costs.append([name])
        for degree in DEGREES:
            runs = [map(float, run(program, str(degree), **c)) for c in kernel_choices()]
            apply, gemv, prepare, matrix = map(min, zip(*runs, strict=True))
            rows[-1].append(f"{gemv / apply:.1f} ({apply:,.1f} ns)")
            costs[-1].append(f"{prepare / matrix:.2f}")
    print_table("apply: times faster than dgemv (time of one call)", ["Degree", *DEGREES], rows)
    print_table("prepare: its time over that of matrix", ["Degree", *DEGREES], costs)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_blas(Path(temporary))
