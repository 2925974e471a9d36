"""`convert` at a run-time degree, by `c.optimize`: beside OpenBLAS, and on a Cortex-M4."""

import tempfile
from pathlib import Path

from c_speed import build, kernel_choices, run
from common import generate, load, print_table
from cortex_m4 import measure

DEGREES = (7, 15, 31)
BEZIER = "shifted_legendre", "bernstein"
JACOBI = {"family": "jacobi", "alpha": 1, "beta": 2}
PAIRS = {
    "shifted Legendre to Bernstein: mirrored rows": BEZIER,
    "Bernstein to shifted Legendre: mirrored columns": BEZIER[::-1],
    "Jacobi to Bernstein: full": (JACOBI | {"domain": [0, 1]}, "bernstein"),
    "Jacobi to Chebyshev: triangular": (JACOBI, "chebyshev_t"),
    "Legendre to Chebyshev: chequered": ("legendre", "chebyshev_t"),
}
FAST = {"arithmetic": "fast"}
KEYS = {
    "none": {},
    "`fast`": {"c": FAST},
    "`method: table`": {"method": "table"},
    "`optimize: speed`": {"c": {"optimize": "speed"}},
}
FAST_TOLERANCE = 2.3e-13


def beside_blas(folder, degrees, tolerance=0):
    """For each degree, how many times faster than dgemv the generated module is, and its time."""
    program = build(folder, "run_time.c", "-lopenblas", "-lm")
    for degree in degrees:
        command = program, str(degree), str(tolerance)
        runs = (map(float, run(*command, **choice)) for choice in kernel_choices())
        convert, gemv = map(min, zip(*runs, strict=True))
        ratio = f"{gemv / convert:.{1 if gemv > convert else 3}f}"
        yield f"{ratio} ({convert:,.{1 if convert < 100 else 0}f} ns)"


def by_pair(folder):
    rows = []
    for name, pair in PAIRS.items():
        generate(folder, pair, max_degree=10, languages=["c"])
        rows.append([name, *beside_blas(folder, DEGREES[:1])])
        generate(folder, pair, max_degree=DEGREES[-1], languages=["c"], c={"optimize": "speed"})
        rows[-1] += beside_blas(folder, DEGREES)
    header = ["Degree", "7 of 10, by default", *(f"{n} of 31, `speed`" for n in DEGREES)]
    print_table("convert: times faster than dgemv (time of one call)", header, rows)


def by_keys(folder):
    rows = []
    for name, keys in KEYS.items():
        generate(folder, BEZIER, max_degree=DEGREES[-1], languages=["c"], **keys)
        rows.append(
            [name, *beside_blas(folder, DEGREES, FAST_TOLERANCE if keys.get("c") is FAST else 0)]
        )
    title = "shifted Legendre to Bernstein, max_degree 31: times faster than dgemv"
    print_table(title, ["Keys", *DEGREES], rows)


def on_cortex_m4(folder):
    jobs = {
        "Default": {},
        "`optimize: speed`": {"optimize": "speed"},
        "`optimize: size`": {"optimize": "size"},
        "`optimize: size`, `fast`": {"optimize": "size", **FAST},
    }
    module = load(generate(folder, BEZIER, degree=15))
    entries = ", ".join(repr(float(value)) for row in module.matrix() for value in row)
    (folder / "table.c").write_text(f"const float dense_matrix[] = {{{entries}}};\n")
    dense = measure(folder, "dense(16, dense_matrix, input, output)", "float", 16, "-O3")[0]
    rows = [["The dense routine, matrix ready", f"{dense:,}", "", "", ""]]
    for name, c in jobs.items():
        generate(folder, BEZIER, max_degree=15, functions=["convert"], c={"type": "float", **c})
        call = "subject_convert(15, input, output)"
        quick, small = (measure(folder, call, "float", 16, level) for level in ("-O3", "-Os"))
        flash = small[2] - measure(folder, "", "float", 16, "-Os")[2]
        rows.append([name, *(f"{figure:,}" for figure in (quick[0], small[0], small[1], flash))])
    header = ["", "-O3", "-Os", "Stack, -Os", "Flash, -Os"]
    print_table("float convert on a Cortex-M4 at n = 15: instructions, and bytes", header, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        by_pair(Path(temporary))
        by_keys(Path(temporary))
        on_cortex_m4(Path(temporary))
