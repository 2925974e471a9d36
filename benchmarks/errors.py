"""Plots the error of shifted Legendre to Bernstein against the degree, beside NumPy and SciPy."""

import ctypes
import math
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
from common import generate, print_table
from matplotlib.figure import Figure
from numpy.polynomial import Legendre, Polynomial
from scipy.interpolate import BPoly, PPoly

import polybasis

PAIR = ("shifted_legendre", "bernstein")
DEGREES = range(2, 65, 2)


def generated(folder, arithmetic):
    output = generate(
        folder, PAIR, max_degree=DEGREES[-1], languages=["c"], c={"arithmetic": arithmetic}
    )
    library = Path(folder, f"{arithmetic}.so")
    subprocess.run(
        ["cc", "-O2", "-shared", "-fPIC", output / "c" / "subject.c", "-o", library], check=True
    )
    function = ctypes.CDLL(str(library)).subject_matrix

    def matrix(n):
        values = np.zeros((n + 1, n + 1))
        function(n, values.ctypes.data_as(ctypes.c_void_p))
        return values

    return matrix


def through_monomials(n):
    powers = np.zeros((n + 1, 1, n + 1))
    for j in range(n + 1):
        powers[n - j :, 0, j] = Legendre.basis(j, domain=[0, 1]).convert(kind=Polynomial).coef[::-1]
    return BPoly.from_power_basis(PPoly(powers, [0, 1])).c[:, 0, :]


def as_written(n):
    def term(i, j, k):
        above = math.comb(i, k) * math.comb(j, k) * math.comb(j + k, k)
        return (-1) ** (j + k) * above / math.comb(n, k)

    return [
        [sum(term(i, j, k) for k in range(min(i, j) + 1)) for j in range(n + 1)]
        for i in range(n + 1)
    ]


def worst(matrix, n):
    """The largest relative error of a nonzero entry."""
    rows = zip(matrix(n), polybasis.matrix(*PAIR, n), strict=True)
    return float(
        max(
            abs(Fraction(a) / b - 1)
            for found, right in rows
            for a, b in zip(found, right, strict=True)
            if b
        )
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        routes = {
            "NumPy and SciPy, through monomials": through_monomials,
            "the sum as written, in double": as_written,
            "polybasis, fast": generated(temporary, "fast"),
            "polybasis, exact": generated(temporary, "exact"),
        }
        errors = {name: {n: worst(matrix, n) for n in DEGREES} for name, matrix in routes.items()}
    shown = (16, 32, 64)
    rows = [[name, *(f"{values[n]:.0e}" for n in shown)] for name, values in errors.items()]
    print_table("Worst relative error of a nonzero entry", ["Degree", *shown], rows)
    if len(sys.argv) > 1:
        figure = Figure(figsize=(7, 4), layout="constrained")
        axes = figure.subplots()
        for (name, values), style in zip(errors.items(), ("--", ":", "-.", "-"), strict=True):
            axes.semilogy(
                DEGREES, [value or math.nan for value in values.values()], style, label=name
            )
        axes.axhline(1, color="grey", linewidth=0.6)
        axes.annotate("no correct digit", (2, 3), color="grey")
        axes.set(xlabel="degree", ylabel="worst relative error of a nonzero entry")
        axes.set_title("Shifted Legendre to Bernstein, in double")
        axes.legend()
        figure.savefig(sys.argv[1], dpi=110)
