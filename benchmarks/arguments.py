"""Conversions with run-time arguments: on a Cortex-M4, and beside NumPy's `convert`."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy
from c_speed import build, run
from common import HERE, best_times, generate, load, print_table, require
from cortex_m4 import measure

DURATION = 2.5
INTERVAL = -0.3, 0.7
TRAJECTORY = "monomial", {"family": "bernstein", "domain": [0, "T"]}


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


def in_registers(folder):
    """A product's table in vector registers, beside the same module in plain code."""
    rows = []
    for degree in (31, 63):
        output = generate(folder, TRAJECTORY, degree=degree, arguments={"T": [0.5, 2]})
        expected = load(output).convert([1 / (j + 1) for j in range(degree + 1)], 1.25)
        times = []
        for flags in ((), ("-DPOLYBASIS_PLAIN",)):
            time, *found = map(float, run(build(folder, "factor.c", *flags)))
            require(numpy.allclose(found, expected, rtol=1e-13, atol=0), f"degree {degree}")
            times.append(time)
        rows.append([degree, *(f"{time:,.0f}" for time in times), f"{times[1] / times[0]:.1f}"])
    header = ["Degree", "Vector registers", "Plain code", "Times faster"]
    print_table("Powers to Bezier on a run-time duration, in nanoseconds", header, rows)


def for_each_vector(folder):
    """Beside `convert`, which is exact."""
    draw, pupil = (
        numpy.random.default_rng(0),
        {"family": "zernike_2d", "indexing": "ansi", "terms": 28},
    )
    jobs = {
        "Powers to Bézier, degree 7": (TRAJECTORY, {"degree": 7}, {"T": [0.01, 100]}),
        "Chebyshev to part of its interval, degree 15": (
            ("chebyshev_t", {"family": "chebyshev_t", "domain": ["a", "b"]}),
            {"degree": 15},
            {"a": [-1, -0.1], "b": [0.1, 1]},
        ),
        "28 Zernike terms on a moving pupil": (
            (pupil, pupil | {"radius": "r", "center": ["u", 0], "rotation": "t"}),
            {},
            {"r": [0.5, 1], "u": [-0.2, 0.2], "t": [-180, 180]},
        ),
    }
    rows = []
    for name, (pair, keys, ranges) in jobs.items():
        module = load(generate(folder, pair, arguments=ranges, **keys))
        rows.append([name])
        for count in (100, 1000, 100_000):
            vectors = draw.normal(size=(count, module.INPUT_SIZE))
            values = [draw.uniform(*ends, count) for ends in ranges.values()]
            many = partial(module.convert_array, vectors, *values)
            one = partial(module.convert, vectors[0].tolist(), *(each[0] for each in values))
            require(
                numpy.allclose(many()[0], one(), rtol=0, atol=1e-12 * max(map(abs, one()))), name
            )
            ours, exact = best_times(many, one, rounds=5)
            rows[-1].append(f"{exact * count / ours:,.0f} ({1e6 * ours / count:.2f} us)")
    title = "convert_array with arguments for each vector: times faster than convert (a vector)"
    print_table(title, ["Vectors", "100", "1,000", "100,000"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        trajectory(Path(temporary))
        beside_numpy(Path(temporary))
        in_registers(Path(temporary))
        for_each_vector(Path(temporary))
