"""Fits at run time: beside GalSim's basis with NumPy's `lstsq`, by `convert`, and on a Cortex-M4.

GalSim is no dependency. `.venv/bin/pip install galsim` adds its figures.
"""

import importlib.util
import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import HERE, best_times, generate, load, measured, print_table, require

from polybasis.backends.toolchain import Toolchain

TERMS, POINTS, FIXED_POINTS = 37, 50_000, 16_530
LENSLET_TERMS = 15
ANY = {"family": "samples_2d", "points": "any"}
RANDOM = np.random.default_rng(0)


def noll(terms):
    return {"family": "zernike_2d", "indexing": "noll", "terms": terms}


def cloud(count):
    z = np.sqrt(RANDOM.random(count)) * np.exp(2j * np.pi * RANDOM.random(count))
    return z.real.copy(), z.imag.copy(), RANDOM.normal(size=count)


def in_c(output, data, flags):
    """Seconds, and the coefficients."""
    program, file = output / "program", output / "data"
    sources = [HERE / "c" / "fit.c", output / "c" / "subject.c"]
    options = [*flags.split(), f"-I{output / 'c'}", f"-DPOINTS={POINTS}"]
    subprocess.run(["cc", *options, *sources, "-lm", "-o", program], check=True)
    file.write_bytes(np.array(data).tobytes())
    printed = subprocess.run([program, file], capture_output=True, check=True).stdout
    time, *coefficients = map(float, printed.split())
    return time * 1e-9, coefficients


def beside_galsim(folder):
    output = generate(folder, (ANY, noll(TERMS)), fit="least_squares")
    module, (x, y, samples) = load(output), cloud(POINTS)
    rivals = {"Python on arrays": lambda: module.fit(x, y, samples)[0]}
    if has_peer := importlib.util.find_spec("galsim"):
        from galsim.zernike import zernikeBasis

        rivals["GalSim with `lstsq`"] = lambda: np.linalg.lstsq(
            zernikeBasis(TERMS, x, y)[1:].T, samples, rcond=None
        )[0]
    times = dict(zip(rivals, best_times(*rivals.values()), strict=True))
    peer, results = list(times.values())[-1], [work() for work in rivals.values()]
    for flags in ("-O3 -march=native", "-O2 -march=native", "-O2", "-O2 -DPOLYBASIS_PLAIN"):
        times[f"C, `{flags}`"], found = in_c(output, (x, y, samples), flags)
        results.append(found)
    require(np.allclose(results, results[0], rtol=0, atol=1e-13), "the fits differ")
    print_table(
        f"{TERMS} terms to {POINTS:,} points",
        ["", "ms", "ns a point", "Times faster than GalSim"],
        (
            [
                name,
                f"{1e3 * t:.1f}",
                f"{1e9 * t / POINTS:,.0f}",
                f"{peer / t:.1f}" if has_peer else "",
            ]
            for name, t in times.items()
        ),
    )


def write_grid(path, size):
    """A round map of whole numbers, as CODE V writes it."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, size)] * 2)
    values = np.where(x**2 + y**2 <= 1, np.round(9000 * np.sin(3 * x + y * y)), -32768)
    head = f"A map\nGRD {size} {size} SUR WVL 0.6328 SSZ 65536 NDA -32768"
    np.savetxt(path, values.reshape(-1, 2 if size % 8 else 8), "%6d", header=head, comments="")


def by_convert(folder):
    file, points, rows = folder / "samples", folder / "points.csv", []

    def run(name, source, terms):
        sides = ["--from", json.dumps(source), "--to", json.dumps(noll(terms))]
        command = [sys.executable, "-m", "polybasis", "convert", *sides, "--fit", "least_squares"]
        rows.append([name, terms, *measured([*command, file])])

    for size in (256, 810):
        write_grid(file, size)
        run(f"CODE V grid, {size} by {size}", ANY, TERMS)
    for count in (POINTS, 10 * POINTS):
        np.savetxt(file, np.transpose(cloud(count)), "%.9f", ",")
        run(f"Table of {count:,} points, 9 decimals", ANY, TERMS)
    *axes, samples = cloud(FIXED_POINTS)
    np.savetxt(points, np.transpose(axes), delimiter=",")
    np.savetxt(file, samples)
    run(f"{FIXED_POINTS:,} fixed points, 19 digits", ANY | {"points": str(points)}, LENSLET_TERMS)
    print_table("`polybasis convert`", ["File", "Terms", "Seconds", "Megabytes"], rows)


def on_board(output, level, setup, call):
    """The instructions, the stack, the bytes of the image, and the output."""
    defines = {"MODULE": '"subject.h"', "NUMBER": "float", "SIZE": 160, "OUTPUTS": LENSLET_TERMS}
    defines |= {"CALL": call, "SETUP": setup}
    flags = [*(f"-D{name}={value}" for name, value in defines.items()), f"-I{output / 'c'}"]
    flags += ["-include", str(output / "lenslets.h")]
    toolchain = Toolchain("cortex-m4", cflags=f"{level} -ffunction-sections -fdata-sections")
    program = toolchain.build([HERE / "c" / "cortex.c", output / "c" / "subject.c"], output, flags)
    instructions, stack, *words = (int(word, 16) for word in toolchain.run(program).split())
    found = [struct.unpack("<f", word.to_bytes(4, "little"))[0] for word in words]
    sizes = subprocess.run(["arm-none-eabi-size", program], capture_output=True, check=True).stdout
    return instructions, stack, int(sizes.splitlines()[1].split()[0]), found


def on_cortex(folder):
    source = ANY | {"measure": "slopes"}
    output = generate(
        folder, (source, noll(LENSLET_TERMS)), fit="least_squares", c={"type": "float"}
    )
    grid = (np.arange(10) - 4.5) / 5
    x, y = np.transpose([(a, b) for b in grid for a in grid if a * a + b * b < 1])
    require(len(x) == 80, "the lenslets")
    arrays = (
        f"static const float {n}[] = {{{', '.join(map(str, v))}}};"
        for n, v in (("xs", x), ("ys", y))
    )
    (output / "lenslets.h").write_text(
        "\n".join(['#include "subject.h"', *arrays, "static subject_fit sensor;", ""])
    )
    expected, _ = load(output).fit(x, y, 4096.0 * (np.arange(160) % 5 - 2))
    steps = (
        "subject_begin(&sensor)",
        "subject_add(&sensor, 80, xs, ys, input, NULL)",
        "subject_solve(&sensor, output, &output[100])",
    )
    whole, rows = "; ".join(steps), []
    for level in ("-Os", "-O2", "-O3"):
        solve = on_board(output, level, whole, steps[-1])[0]
        instructions, stack, image, found = on_board(output, level, "", whole)
        require(np.allclose(found, expected, rtol=0, atol=0.01), level)
        flash = image - on_board(output, level, "", "")[2] - 4 * 2 * len(x)
        rows.append([f"`{level}`", *(f"{n:,}" for n in (instructions, solve, stack, flash))])
    print_table(
        f"{len(x)} lenslets to {LENSLET_TERMS} terms, in float on a Cortex-M4",
        ["", "Instructions", "Of those in `solve`", "Stack, bytes", "Flash, bytes"],
        rows,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        # A child process starts with the memory of this one, which GalSim makes large.
        for part in (by_convert, beside_galsim, on_cortex):
            part(Path(temporary))
