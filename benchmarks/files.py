"""Time and peak memory of `polybasis convert`, as the file grows, beside a NumPy script."""

import random
import sys
import tempfile
from fractions import Fraction
from math import comb
from pathlib import Path

from common import measured, print_table, require

DEGREE = 7
CONVERT = [sys.executable, "-m", "polybasis", "convert", "--from", "monomial", "--to"]
WEIGHTS = [
    [Fraction(comb(i, j), comb(DEGREE, j)) for j in range(DEGREE + 1)] for i in range(DEGREE + 1)
]
# It knows the layout, checks nothing, and rounds after every operation.
PEER = f"""
import sys, numpy
table = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
durations, vectors = table[:, :1], table[:, 1:]
if sys.argv[2] != "bernstein":
    vectors = vectors * durations ** numpy.arange({DEGREE + 1})
matrix = numpy.array({[[float(weight) for weight in row] for row in WEIGHTS]})
numpy.savetxt(sys.stdout, numpy.hstack([durations, vectors @ matrix.T]), "%.17g", ",")
"""
JOBS = [
    ("bernstein", "one conversion", (25_000, 100_000, 200_000)),
    ("{family: bernstein, domain: [0, duration]}", "another duration in each row", (100_000,)),
]


def write_rows(path, count):
    """Returns the last."""
    draw = random.Random(1)
    with path.open("w") as file:
        print("duration", *(f"x^{k}" for k in range(DEGREE + 1)), sep=",", file=file)
        for _ in range(count):
            row = [f"{draw.uniform(0.1, 5):.6f}", *(repr(draw.gauss()) for _ in WEIGHTS)]
            print(*row, sep=",", file=file)
    return row


def check(output, count, row, target):
    duration, *vector = map(Fraction, row)
    scale = 1 if target == "bernstein" else duration
    exact = [sum(w[j] * scale**j * vector[j] for j in range(DEGREE + 1)) for w in WEIGHTS]
    lines = sum(1 for _ in output.open())
    with output.open("rb") as file:
        file.seek(-1000, 2)
        last = file.read().decode().split()[-1]
    require(
        lines == count + 1 and last == ",".join([row[0], *map(repr, map(float, exact))]), target
    )


if __name__ == "__main__":
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path, output = Path(folder, "rows.csv"), Path(folder, "converted.csv")
        for target, title, counts in JOBS:
            for count in counts:
                last = write_rows(path, count)
                own = measured([*CONVERT, target, path], output)
                check(output, count, last, target)
                peer = measured([sys.executable, "-c", PEER, path, target])
                rows.append([title, f"{count:,}", f"{path.stat().st_size / 1e6:.0f}", *own, *peer])
    header = ["Job", "Rows", "File, MB", "Seconds", "Peak, MB", "NumPy, seconds", "NumPy, peak MB"]
    print_table(f"Converting a file of degree {DEGREE}", header, rows)
