"""A series at many points, in C and in Python, beside GalSim and NumPy's `chebval`.

GalSim is no dependency. `.venv/bin/pip install galsim` adds its figures.
"""

import importlib.util
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from c_speed import build
from common import best_times, generate, load, print_table, require
from numpy.polynomial.chebyshev import chebval

TERMS, DEGREE = 37, 15
IN_C, IN_PYTHON = 4096, (4096, 65_536, 1_000_000)
RANDOM = np.random.default_rng(0)


def wavefront(folder, inner):
    """The module, its coefficients, and the peer's value and gradient if it is installed."""
    side = {"family": "zernike_2d", "indexing": "noll", "terms": TERMS, "obscuration": inner}
    names = [f"source_{name}{plural}" for name in ("value", "gradient") for plural in ("", "s")]
    module, coefficients = (
        load(generate(folder, (side, side), functions=names)),
        RANDOM.normal(size=TERMS),
    )
    if not importlib.util.find_spec("galsim"):
        return module, coefficients, []
    from galsim.zernike import Zernike

    peer = Zernike([0, *coefficients], R_inner=inner)  # its change to powers is not timed
    return module, coefficients, [peer.evalCartesian, peer.evalCartesianGrad]


def chebyshev(folder, key):
    keys = {key: DEGREE, "functions": ["source_value", "source_values"]}
    module = load(generate(folder, ("chebyshev_t", "legendre"), **keys))
    coefficients = RANDOM.normal(size=DEGREE + 1)
    return module, coefficients, [partial(chebval, c=coefficients)]


def on_pupil(count, inner):
    z = RANDOM.uniform(inner, 1, count) * np.exp(2j * np.pi * RANDOM.random(count))
    return z.real.copy(), z.imag.copy()


def on_interval(count):
    return (RANDOM.uniform(-1, 1, count),)


def in_python(module, coefficients, peers, point):
    """For the value and any gradient: our results, our time, and the peer's, a point."""
    names = ["source_value", "source_gradient"][: len(point)]
    for name, peer in zip(names, [*peers, None, None], strict=False):
        own = partial(getattr(module, name), coefficients, *point)
        rivals = [own, *([partial(peer, *point)] if peer else [])]
        require(np.allclose(own(), rivals[-1](), rtol=0, atol=1e-7), name)
        ours, *theirs = (1e9 * time / len(point[0]) for time in best_times(*rivals, rounds=5))
        yield name, own(), ours, theirs[0] if theirs else None


def in_c(folder, coefficients, point):
    """The times a point, and the results: each for many points at once, and for a call a point."""
    given = " ".join(map(repr, np.concatenate([coefficients, point[0], point[-1]]).tolist()))
    done = subprocess.run([build(folder, "points.c")], input=given, capture_output=True, text=True)
    printed = np.array(done.stdout.split(), dtype=float)
    results = printed[4:].reshape(-1, 2, 3).transpose(1, 2, 0)
    return printed[:4].reshape(2, 2), [results[:, 0], results[:, 1:]]


def main(folder):
    jobs = {
        f"{TERMS} Zernike terms": (partial(wavefront, inner=0), partial(on_pupil, inner=0)),
        f"{TERMS} annular terms": (partial(wavefront, inner=0.61), partial(on_pupil, inner=0.61)),
        f"Chebyshev, `degree: {DEGREE}`": (partial(chebyshev, key="degree"), on_interval),
        f"Chebyshev, `max_degree: {DEGREE}`": (partial(chebyshev, key="max_degree"), on_interval),
    }
    c_rows, python_rows = [], []
    for job, (make, points) in jobs.items():
        module, coefficients, peers = make(folder)
        point = points(IN_C)
        found = zip(
            *in_c(folder, coefficients, point),
            in_python(module, coefficients, peers, point),
            strict=False,
        )
        for (many, each), results, (name, expected, _, peer) in found:
            require(np.allclose(results, expected, rtol=0, atol=1e-9), f"{job}, {name}")
            beside = [f"{time / many:.1f} ({time:.1f} ns)" if time else "" for time in (each, peer)]
            c_rows.append([job, f"`{name}s`", f"{many:.2f}", *beside])
        sizes = (in_python(module, coefficients, peers, points(count)) for count in IN_PYTHON)
        for line in zip(*map(list, sizes), strict=True):
            cells = (f"{ours / (peer or np.nan):.2f} ({ours:.1f} ns)" for _, _, ours, peer in line)
            python_rows.append([job, f"`{line[0][0]}`", *cells])
    header = ["Series", "Function", "ns a point", "A call a point", "GalSim or `chebval`"]
    print_table(f"C at {IN_C:,} points, and how many times faster that is", header, c_rows)
    header = ["Series", "Function", *(f"{count:,} points" for count in IN_PYTHON)]
    print_table(
        "Python on arrays: its time over GalSim's or `chebval`'s (a point)", header, python_rows
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
