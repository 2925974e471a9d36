"""A cubic spline in three dimensions to segments: beside SciPy, and on a Cortex-M4 under QEMU."""

import struct
import subprocess
import tempfile
from pathlib import Path

import numpy
from common import HERE, best_times, generate, load, print_table, require
from scipy.interpolate import BPoly, PPoly

from polybasis.backends.toolchain import Toolchain

SPLINE = {"family": "bspline", "knots": "any"}
DEGREES = {"`degree: 3`": {"degree": 3}, "`max_degree: 5`": {"max_degree": 5}}
COUNTS = (100, 1000, 10_000, 100_000)


def clamped(count):
    random = numpy.random.default_rng(count)
    breaks = numpy.cumsum(random.uniform(0.1, 1, count - 2))
    return numpy.r_[[breaks[0]] * 3, breaks, [breaks[-1]] * 3], random.normal(size=(count, 3))


def by_scipy(knots, points):
    """It takes one dimension at a time, and keeps the three empty spans at each end."""
    return [BPoly.from_power_basis(PPoly.from_spline((knots, axis, 3))) for axis in points]


def in_c(output, keys, knots, points):
    """Seconds, and the segments."""
    program, data = output / "program", output / "data"
    defines = [f"-DPOINTS={len(points)}", f"-DDEGREE={'3,' if 'max_degree' in keys else ''}"]
    sources = [HERE / "c" / "spline.c", output / "c" / "subject.c"]
    flags = ["-O3", "-march=native", f"-I{output / 'c'}", *defines]
    subprocess.run(["cc", *flags, *sources, "-o", program], check=True)
    data.write_bytes(knots.tobytes() + points.tobytes())
    printed = subprocess.run([program, data], capture_output=True, check=True).stdout
    return float(printed) * 1e-9, numpy.fromfile(data).reshape(-1, 4, 3)


def beside_scipy(folder):
    rows = {name: [name] for name in ("SciPy", *DEGREES)}
    for count in COUNTS:
        knots, points = clamped(count)
        axes = [numpy.r_[axis, [0] * 4] for axis in points.T]
        expected = numpy.array([each.c[:, 3:-3] for each in by_scipy(knots, axes)]).T
        (theirs,) = best_times(lambda: by_scipy(knots, axes))  # noqa: B023
        rows["SciPy"].append(f"{1e9 * theirs / (count - 3):,.0f}")
        for name, keys in DEGREES.items():
            output = generate(folder, (SPLINE, "bernstein"), **keys)
            ours, found = in_c(output, keys, knots, points)
            require(numpy.allclose(found, expected, rtol=0, atol=1e-11), name)
            rows[name].append(f"{1e9 * ours / (count - 3):.0f} ({theirs / ours:.0f} times)")
    print_table(
        "To Bezier segments: nanoseconds a segment, and times faster than SciPy",
        ["Points", *(f"{count:,}" for count in COUNTS)],
        rows.values(),
    )


def on_board(output, keys, level, count):
    """The instructions, the stack and the bytes of the image. With no points there is no call."""
    degree = "3, " if "max_degree" in keys else ""
    knots = [k + k * k / 64 for k in range(count + 4)]
    call = (
        f"static const float knots[] = {{{', '.join(map(str, knots))}}}; static size_t segments; "
        f"subject_convert_spline({degree}{count}, 3, knots, input, &segments, &output[200], output)"
    )
    defines = {"MODULE": '"subject.h"', "NUMBER": "float", "SIZE": 64, "OUTPUTS": 12}
    defines |= {"CALL": call if count else "", "SETUP": ""}
    flags = [*(f"-D{name}={value}" for name, value in defines.items()), f"-I{output / 'c'}"]
    toolchain = Toolchain("cortex-m4", cflags=f"{level} -ffunction-sections -fdata-sections")
    program = toolchain.build([HERE / "c" / "cortex.c", output / "c" / "subject.c"], output, flags)
    instructions, stack, *words = (int(word, 16) for word in toolchain.run(program).split())
    if count:
        points = numpy.reshape([4096 * (j % 5 - 2) for j in range(3 * count)], (count, 3))
        _, segments = load(output).convert_spline(knots, points, *([3] if degree else []))
        found = [struct.unpack("<f", word.to_bytes(4, "little"))[0] for word in words]
        require(numpy.allclose(found, numpy.ravel(segments[0]), rtol=0, atol=0.1), call)
    sizes = subprocess.run(["arm-none-eabi-size", program], capture_output=True, check=True).stdout
    return instructions, stack, int(sizes.splitlines()[1].split()[0])


def on_cortex(folder):
    """A segment's instructions are those of ten more points, over ten, so the checks count."""
    rows = []
    for target in ("bernstein", "monomial"):
        for name, keys in DEGREES.items():
            output = generate(folder, (SPLINE, target), c={"type": "float"}, **keys)
            row = [f"`{target}`, {name}"]
            for level in ("-Os", "-O2", "-O3"):
                few, many = (on_board(output, keys, level, count)[0] for count in (5, 15))
                row.append(round((many - few) / 10))
            (_, stack, image), bare = (on_board(output, keys, "-Os", count) for count in (5, 0))
            rows.append([*row, image - bare[2], stack])
    print_table(
        "In float on a Cortex-M4",
        ["Target", "Instructions a segment, -Os", "-O2", "-O3", "Flash, bytes", "Stack, bytes"],
        rows,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_scipy(Path(temporary))
        on_cortex(Path(temporary))
