"""Generated Python beside NumPy's convert and beside python-flint's exact solve."""

import math
import random
import tempfile
from fractions import Fraction
from functools import partial

import numpy as np
from common import best_times, generate, load, print_table, require
from flint import fmpq_mat
from numpy.polynomial import Chebyshev, Legendre


def beside_numpy(folder):
    module = load(
        generate(folder, ("legendre", "chebyshev_t"), max_degree=64, languages=["python"])
    )
    rows, arrays = [], []
    for degree in (8, 16, 32, 64):
        values = [random.Random(degree + k).uniform(-1, 1) for k in range(degree + 1)]
        series = Legendre(values)
        require(np.allclose(module.convert(values), series.convert(kind=Chebyshev).coef), "convert")
        ours, theirs = best_times(
            partial(module.convert, values), partial(series.convert, kind=Chebyshev)
        )
        rows.append(
            [degree, f"{1e6 * ours:.0f} us", f"{1e6 * theirs:.0f} us", f"{theirs / ours:.0f}"]
        )
        arrays.append([degree, *on_arrays(module, series)])
    header = ["Degree", "polybasis", "NumPy", "Times faster"]
    print_table("Python convert on floats, Legendre to Chebyshev", header, rows)
    header = ["Degree", "One vector: times faster than NumPy", "10,000: time over matmul's"]
    print_table("Python convert_array, Legendre to Chebyshev", header, arrays)


def on_arrays(module, series):
    vectors = np.random.default_rng(0).uniform(-1, 1, (10_000, len(series)))
    columns = np.array(module.matrix(series.degree()), dtype=float).T.copy()
    require(np.allclose(module.convert_array(vectors), vectors @ columns), "convert_array")
    one, theirs, many, bare = best_times(
        partial(module.convert_array, series.coef),
        partial(series.convert, kind=Chebyshev),
        partial(module.convert_array, vectors),
        partial(np.matmul, vectors, columns),
    )
    return f"{theirs / one:.0f} ({1e6 * one:.1f} us)", f"{many / bare:.2f} ({1e6 * many:.0f} us)"


def beside_flint(folder, n=256):
    module = load(
        generate(folder, ("shifted_legendre", "bernstein"), max_degree=n, languages=["python"])
    )
    powers = range(n + 1)
    legendre = fmpq_mat(
        [[(-1) ** (j + k) * math.comb(j, k) * math.comb(j + k, k) for j in powers] for k in powers]
    )
    bernstein = fmpq_mat(
        [[(-1) ** (k + i) * math.comb(n, k) * math.comb(k, i) for i in powers] for k in powers]
    )
    solved = [
        [Fraction(int(v.p), int(v.q)) for v in row] for row in bernstein.solve(legendre).tolist()
    ]
    require(module.matrix(n) == solved, "matrix")
    ours, theirs = best_times(lambda: module.matrix(n), lambda: bernstein.solve(legendre), rounds=3)
    print_table(
        f"Python exact matrix, shifted Legendre to Bernstein, degree {n}",
        ["polybasis", "python-flint", "Times faster"],
        [[f"{ours:.3f} s", f"{theirs:.2f} s", f"{theirs / ours:.0f}"]],
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_numpy(temporary)
        beside_flint(temporary)
