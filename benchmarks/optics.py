"""Sensors and mirrors beside OpenBLAS."""

import math
import tempfile
import time
from pathlib import Path

from c_speed import build, kernel_choices, run
from common import generate, print_table

import polybasis


def noll(terms, **keys):
    return {"family": "zernike_2d", "indexing": "noll", "terms": terms, **keys}


def grid(count, measure):
    """The cells of a square grid that lie nearest the centre, scaled into the pupil."""
    cells = [(x + 0.5, y + 0.5) for y in range(-16, 16) for x in range(-16, 16)]
    cells = sorted(cells, key=lambda cell: math.hypot(*cell))[:count]
    pitch = 1 / (math.hypot(*cells[-1]) + 0.5)
    points = [[round(pitch * value, 6) for value in cell] for cell in sorted(cells)]
    return {"family": "samples_2d", "points": points, "measure": measure}


def beside_blas(folder):
    jobs = {
        "Slopes at 400 lenslets to 66 terms": (grid(400, "slopes"), noll(66)),
        "Slopes at 80 lenslets to 15 terms": (grid(80, "slopes"), noll(15)),
        "36 terms to 97 actuators": (noll(36), grid(97, "values")),
    }
    rows = []
    for name, pair in jobs.items():
        keys = {"fit": "least_squares"} if "points" in pair[0] else {}
        start = time.perf_counter()
        generate(folder, pair, c={"type": "float"}, **keys)
        seconds = time.perf_counter() - start
        entries = (repr(float(value)) for row in polybasis.matrix(*pair, **keys) for value in row)
        (folder / "matrix.inc").write_text(",\n".join(entries))
        program = build(folder, "gemv.c", "-lopenblas", "-lm")
        runs = [list(map(float, run(program, **choice))) for choice in kernel_choices()]
        convert, gemv = map(min, zip(*runs, strict=True))
        rows.append([name, f"{seconds:.1f} s", f"{convert:.0f} ns", f"{gemv:.0f} ns"])
    print_table("Samples, in float", ["Conversion", "generate", "convert", "sgemv"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_blas(Path(temporary))
