"""Wavefronts beside GalSim, and sensors and mirrors beside OpenBLAS.

GalSim is no dependency. `.venv/bin/pip install galsim` adds its column.
"""

import importlib.util
import math
import tempfile
import time
from pathlib import Path

import numpy as np
from c_speed import build, kernel_choices, run
from common import best_times, generate, load, print_table, require

import polybasis

TERMS, POINTS = 37, 4096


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


def beside_galsim(folder):
    random = np.random.default_rng(0)
    coefficients = random.normal(size=TERMS)
    rows = []
    for name, inner in (("Disc", 0), ("Annulus", 0.61)):
        z = random.uniform(inner, 1, POINTS) * np.exp(2j * np.pi * random.random(POINTS))
        x, y = z.real.copy(), z.imag.copy()
        source = noll(TERMS, obscuration=inner)
        module = load(generate(folder, (source, source), evaluate="source"))
        for file, numbers in (("coefficients", coefficients[:, None]), ("points", np.c_[x, y])):
            form = "{%.17g, %.17g}," if file == "points" else "%.17g,"
            np.savetxt(folder / f"{file}.inc", numbers, form)
        printed = np.array(run(build(folder, "wavefront.c")), dtype=float)
        rivals = [
            lambda f=f, x=x, y=y: f(coefficients, x, y)
            for f in (module.source_value, module.source_gradient)
        ]
        rivals += galsim_rivals(coefficients, inner, x, y)
        for value, gradient in zip(rivals[::2], rivals[1::2], strict=True):
            found = np.c_[value(), *gradient()].ravel()
            require(np.allclose(found, printed[2:], rtol=0, atol=1e-7), name)
        times = [*printed[:2], *(1e9 * t / POINTS for t in best_times(*rivals))]
        for what, line in (("value", times[::2]), ("gradient", times[1::2])):
            rows.append([f"{name}, {what}", *(f"{t:.1f}" for t in line), "not installed"][:4])
    header = ["Pupil", "C, a call a point", "Python on arrays", "GalSim on arrays"]
    print_table(f"{TERMS} terms at {POINTS} points: nanoseconds a point", header, rows)


def galsim_rivals(coefficients, inner, x, y):
    """With the object made beforehand, so that its change to powers is not timed."""
    if not importlib.util.find_spec("galsim"):
        return []
    from galsim.zernike import Zernike

    wavefront = Zernike([0, *coefficients], R_inner=inner)
    return [lambda: wavefront.evalCartesian(x, y), lambda: wavefront.evalCartesianGrad(x, y)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_galsim(Path(temporary))
        beside_blas(Path(temporary))
