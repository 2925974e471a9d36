"""Conversions with run-time arguments: on a Cortex-M4, and beside NumPy's `convert`."""

import subprocess
import tempfile
from pathlib import Path

import numpy
from common import HERE, best_times, generate, load, print_table, require
from cortex_m4 import measure

DURATION = 2.5
INTERVAL = -0.3, 0.7


def trajectory(folder):
    """Beside the table for one fixed duration."""
    (folder / "table.c").write_text("")
    rows = []
    for name, end, given in (("at run time", "T", (DURATION,)), ("fixed", DURATION, ())):
        pair = "monomial", {"family": "bernstein", "domain": [0, end]}
        arguments = {"T": [0.01, 100]} if given else {}
        generate(folder, pair, degree=7, arguments=arguments, c={"type": "float"})
        call = f"subject_convert({''.join(f'{value}f, ' for value in given)}input, output)"
        counts = (measure(folder, call, "float", 8, level, given)[0] for level in ("-O2", "-Os"))
        rows.append([name, *counts])
    title = "Powers to Bezier, degree 7, float: instructions on a Cortex-M4"
    print_table(title, ["Duration", "-O2", "-Os"], rows)


def beside_numpy(folder):
    rows = []
    for degree in (7, 15, 31):
        pair = "chebyshev_t", {"family": "chebyshev_t", "domain": ["a", "b"]}
        output = generate(folder, pair, degree=degree, arguments={"a": [-1, 1], "b": [-1, 1]})
        program, sources = (
            folder / "interval",
            [HERE / "c" / "interval.c", output / "c" / "subject.c"],
        )
        flags = ["-O2", f"-I{output / 'c'}", f"-DLOW={INTERVAL[0]}", f"-DHIGH={INTERVAL[1]}"]
        subprocess.run(["cc", *flags, *sources, "-o", program], check=True)
        series = numpy.polynomial.Chebyshev(1 / numpy.arange(1, degree + 2))
        module, coefficients = load(output), series.coef.tolist()
        rivals = (
            lambda series=series: series.convert(domain=INTERVAL),
            lambda module=module, c=coefficients: module.convert(c, *INTERVAL),
        )
        before = best_times(*rivals, rounds=5)
        printed = subprocess.run([program], capture_output=True, check=True).stdout
        theirs, exact = map(min, before, best_times(*rivals, rounds=5))
        ours, *found = map(float, printed.split())
        require(numpy.allclose(found, rivals[0]().coef, rtol=0, atol=1e-13), f"degree {degree}")
        times = (f"{1e9 * theirs:,.0f}", f"{1e9 * exact:,.0f}", f"{ours:,.0f}")
        rows.append([degree, *times, f"{1e9 * theirs / ours:,.0f}"])
    header = ["Degree", "NumPy", "Python, exact", "C", "Times faster, C than NumPy"]
    print_table("A Chebyshev series to a run-time interval, in nanoseconds", header, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        trajectory(Path(temporary))
        beside_numpy(Path(temporary))
