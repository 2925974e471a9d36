"""Time and peak memory of `polybasis convert`, for one vector and for many, beside NumPy."""

import random
import sys
import tempfile
from fractions import Fraction
from math import comb, isclose
from pathlib import Path

from common import measured, print_table, require

DEGREE = 7
CONVERT = [sys.executable, "-m", "polybasis", "convert"]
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
SMALL_PEER = """
import sys, numpy, numpy.polynomial as P
print(*P.{}(numpy.loadtxt(sys.argv[1])).convert(kind=P.{}).coef)
"""
NUMPY_NAMES = {"legendre": "Legendre", "chebyshev_t": "Chebyshev", "monomial": "Polynomial"}
SMALL_JOBS = [
    ("legendre", "chebyshev_t", 3),
    ("legendre", "chebyshev_t", 31),
    ("chebyshev_t", "monomial", 7),
    ("monomial", "legendre", 15),
]
REPEATS = 3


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


def quickest(command, output):
    """The seconds and the megabytes of the best run."""
    return min((measured(command, output) for _ in range(REPEATS)), key=lambda run: float(run[0]))


def answered(command, output):
    """The seconds of the best run, and the numbers that it printed."""
    seconds, _ = quickest(command, output)
    return seconds, list(map(float, output.read_text().split()))


def one_vector(path, output):
    rows = []
    for source, target, degree in SMALL_JOBS:
        path.write_text(" ".join(str(k + 1) for k in range(degree + 1)))
        script = SMALL_PEER.format(NUMPY_NAMES[source], NUMPY_NAMES[target])
        own, found = answered([*CONVERT, "--from", source, "--to", target, path], output)
        peer, expected = answered([sys.executable, "-c", script, path], output)
        pairs = zip(found, expected, strict=True)
        require(all(isclose(a, b, rel_tol=1e-12) for a, b in pairs), f"{source} to {target}")
        rows.append([f"{source} to {target}", degree, own, peer])
    print_table("Converting one vector", ["Job", "Degree", "Seconds", "NumPy, seconds"], rows)


if __name__ == "__main__":
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path, output = Path(folder, "rows.csv"), Path(folder, "converted.csv")
        one_vector(path, output)
        for target, title, counts in JOBS:
            for count in counts:
                last = write_rows(path, count)
                own = quickest([*CONVERT, "--from", "monomial", "--to", target, path], output)
                check(output, count, last, target)
                peer = quickest([sys.executable, "-c", PEER, path, target], output)
                rows.append([title, f"{count:,}", f"{path.stat().st_size / 1e6:.0f}", *own, *peer])
    header = ["Job", "Rows", "File, MB", "Seconds", "Peak, MB", "NumPy, seconds", "NumPy, peak MB"]
    print_table(f"Converting a file of degree {DEGREE}", header, rows)
