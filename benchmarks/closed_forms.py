"""`convert` from a closed form at a run-time degree, on this host and on a Cortex-M4."""

import tempfile
from pathlib import Path

from common import generate, load, print_table
from cortex_m4 import measure
from run_time import beside_blas

DEGREES = (7, 15, 63, 255, 2047)
PAIRS = {
    "Legendre to Chebyshev": (("legendre", "chebyshev_t"), 2047),
    "Chebyshev to Legendre": (("chebyshev_t", "legendre"), 2047),
    "Bernstein to monomials": (("bernstein", "monomial"), 255),
    "Monomials to Bernstein": (("monomial", "bernstein"), 255),
}


def on_host(folder):
    rows = []
    for name, (pair, most) in PAIRS.items():
        generate(folder, pair, max_degree=most, languages=["c"])
        cells = [*beside_blas(folder, [degree for degree in DEGREES if degree <= most]), ""]
        rows.append([name, *cells[: len(DEGREES)]])
    title = "convert at a run-time degree: times faster than dgemv (time of one call)"
    print_table(title, ["Degree", *DEGREES], rows)


def on_cortex_m4(folder):
    rows = []
    for name, (pair, _) in PAIRS.items():
        module = load(generate(folder, pair, max_degree=32, c={"type": "float"}))
        entries = ", ".join(repr(float(value)) for row in module.matrix(15) for value in row)
        (folder / "table.c").write_text(f"const float dense_matrix[] = {{{entries}}};\n")
        dense = measure(folder, "dense(16, dense_matrix, input, output)", "float", 16, "-O3")[0]
        cells = [name, f"{dense:,}"]
        for level in ("-O3", "-Os"):
            empty = measure(folder, "", "float", 16, level)[2]
            call = "subject_convert(15, input, output)"
            instructions, stack, image = measure(folder, call, "float", 16, level)
            cells.append(f"{instructions:,}")
        rows.append([*cells, stack, f"{image - empty:,}"])
    header = ["", "Dense, -O3", "-O3", "-Os", "Stack, -Os", "Flash, -Os"]
    title = "float convert on a Cortex-M4 at n = 15 of up to 32: instructions, and bytes"
    print_table(title, header, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        on_host(Path(temporary))
        on_cortex_m4(Path(temporary))
