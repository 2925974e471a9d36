"""Instructions, flash and stack on a Cortex-M4 under QEMU, beside a dense routine."""

import itertools
import struct
import subprocess
import tempfile
from pathlib import Path

from common import CASES, HERE, generate, load, print_table, require

from polybasis.backends.toolchain import Toolchain

TYPICAL = {
    "`cubic_bezier_to_power`: float, 4 terms": (
        ("bernstein", "monomial"),
        {"degree": 3, "c": {"type": "float"}},
    ),
    "`quintic_profile_q31`: q31, 6 terms": (
        ("bernstein", "monomial"),
        {"degree": 5, "c": {"type": "q31"}},
    ),
    "`noll_to_cartesian`: float, 37 terms": (
        (
            {"family": "zernike_2d", "indexing": "noll", "terms": 37},
            {"family": "monomial_2d", "degree": 8},
        ),
        {"c": {"type": "float"}},
    ),
    "`legendre_to_bernstein`: exact double, at n = 15": (
        ("shifted_legendre", "bernstein"),
        {"max_degree": 256},
    ),
}
NUMBERS = {"float": ("float", "f"), "double": ("double", "d"), "q31": ("int32_t", "i")}


def measure(folder, call, kind, size, level, arguments=(), setup="", expected=None):
    """Instructions, stack bytes and image bytes.

    A call that is not empty is checked: against `expected`, or else against Python's `convert`.
    """
    output = folder / "generated"
    vector = [4096 * (j % 5 - 2) for j in range(size)]
    module = load(output)
    expected = expected or module.convert(vector, *arguments)
    c_type, code = NUMBERS[kind]
    defines = {
        "MODULE": '"subject.h"',
        "NUMBER": c_type,
        "SIZE": size,
        "OUTPUTS": len(expected),
        "CALL": call,
        "SETUP": setup,
    }
    flags = [f"-D{name}={value}" for name, value in defines.items()] + [f"-I{output / 'c'}"]
    sources = [
        HERE / "c" / "cortex.c",
        HERE / "c" / "dense.c",
        output / "c" / "subject.c",
        folder / "table.c",
    ]
    toolchain = Toolchain("cortex-m4", cflags=f"{level} -ffunction-sections -fdata-sections")
    program = toolchain.build(sources, folder, flags)
    instructions, stack, *words = (int(word, 16) for word in toolchain.run(program).split())
    if call:
        found = [struct.unpack_from("<" + code, word.to_bytes(8, "little"))[0] for word in words]
        scale = (
            2 ** int(max(sum(map(abs, row)) for row in module.matrix())).bit_length()
            if kind == "q31"
            else 1
        )
        errors = (abs(a * scale - b) for a, b in zip(found, expected, strict=True))
        require(max(errors) <= 1e-4 * max(map(abs, expected)) + size * (scale - 1), call)
    image = subprocess.run(
        ["arm-none-eabi-size", program], capture_output=True, text=True, check=True
    )
    return instructions, stack, int(image.stdout.splitlines()[1].split()[0])


def beside_dense(folder):
    rows = []
    for name, pair in CASES.items():
        rows.append([name])
        for size in (8, 16):
            module = load(generate(folder, pair, degree=size - 1, c={"type": "float"}))
            entries = ", ".join(repr(float(value)) for row in module.matrix() for value in row)
            (folder / "table.c").write_text(f"const float dense_matrix[] = {{{entries}}};\n")
            ours, theirs = (
                measure(folder, call, "float", size, "-O3")[0]
                for call in (
                    "subject_convert(input, output)",
                    f"dense({size}, dense_matrix, input, output)",
                )
            )
            rows[-1].append(f"{theirs / ours:.1f} ({ours} against {theirs})")
    print_table(
        "float convert: times fewer instructions than a dense routine", ["Degree", 7, 15], rows
    )


def footprints(folder):
    rows = []
    for name, (pair, keys) in TYPICAL.items():
        module = load(generate(folder, pair, **keys))
        size, degree = (16, "15, ") if "max_degree" in keys else (module.INPUT_SIZE, "")
        kind = keys.get("c", {}).get("type", "double")
        instructions, stack, image = measure(
            folder, f"subject_convert({degree}input, output)", kind, size, "-Os"
        )
        rows.append(
            [
                name,
                f"{image - measure(folder, '', kind, size, '-Os')[2]:,}",
                f"{stack:,}",
                f"{instructions:,}",
            ]
        )
    print_table("convert at -Os", ["Module", "Flash, bytes", "Stack, bytes", "Instructions"], rows)


def lines(folder):
    """The middle row and the last column at n = 10, in 64-bit integers and in multiword ones."""
    rows, sides = [], ("shifted_legendre", "shifted_chebyshev_t")
    for source, kind, most in itertools.product(sides, ("float", "double"), (10, 32)):
        keys = {"max_degree": most, "functions": ["row", "column"], "c": {"type": kind}}
        output = generate(folder, (source, "bernstein"), **keys)
        module, text = load(output), (output / "c" / "subject.c").read_text()
        require(("_WORDS" in text) == (most == 32), "the arithmetic")
        row, column = "subject_row(10, 5, output)", "subject_column(10, 10, output)"
        expected = module.row(10, 5), module.column(10, 10)
        calls = zip(
            (row, column, f"{row}; {column}", ""), (*expected, *expected[::-1]), strict=True
        )
        of_row, of_column, both, none = (
            measure(folder, call, kind, 11, "-Os", expected=values) for call, values in calls
        )
        figures = text.count("\n"), both[2] - none[2], both[1], of_row[0], of_column[0]
        rows.append([f"`{source}`, {kind}", most, *(f"{figure:,}" for figure in figures)])
    header = ["To Bernstein from", "`max_degree`", "Lines", "Flash", "Stack", "`row`", "`column`"]
    print_table("row and column at -Os", header, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        beside_dense(Path(temporary))
        footprints(Path(temporary))
        lines(Path(temporary))
