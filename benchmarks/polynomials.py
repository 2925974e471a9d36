"""Built-in polynomials on a Cortex-M under QEMU, beside Horner's rule on the printed powers."""

import json
import struct
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from common import HERE, load, measured, print_table, require
from ruamel.yaml import YAML

from polybasis.backends.toolchain import Toolchain

SHIPPED = YAML(typ="base").load(HERE.parent / "polybasis.yaml")["polynomials"]
TYPE_T, ADC = SHIPPED["type_t_millivolts"], SHIPPED["adc_correction"]
IN_INTEGERS = {"type": "int32", "input_scale": "0.01", "output_scale": "1e-6"}
CASES = [
    ("Type T in `float`", "cortex-m4", TYPE_T),
    ("Type T in `int32`", "cortex-m0", TYPE_T | {"c": IN_INTEGERS}),
    ("The converter in `int32`", "cortex-m0", ADC),
]
POINTS = 4096
CODES = {"float": "f", "double": "d", "int32_t": "i"}


def pieces_of(keys):
    return keys.get("pieces", [keys])


def horner(keys, kind, written_out):
    """What a person writes: Horner's rule on the printed powers, with no checks."""
    lines = [f"{kind} peer({kind} x)", "{"]
    for piece in pieces_of(keys):
        powers = [f"({kind}){text}" for text in piece["coefficients"]]
        body = (
            f"static const {kind} c[] = {{{', '.join(powers)}}}; {kind} sum = c[{len(powers) - 1}];"
            f"for (int k = {len(powers) - 2}; k >= 0; k--) sum = sum * x + c[k]; return sum;"
        )
        if written_out:
            body = f"return {' + x * ('.join(powers)}{')' * (len(powers) - 1)};"
        is_last = piece is pieces_of(keys)[-1]
        lines.append(f"{'' if is_last else 'if (x < ' + piece['interval'][1] + ')'} {{ {body} }}")
    return "\n".join([*lines, "}\n"])


def on_board(folder, toolchain, kind, call, setup="", outputs=0):
    """The instructions of the call, the bytes of the image, and the outputs after the setup."""
    modules = folder / "generated" / "c"
    (folder / "both.h").write_text(f'#include "subject.h"\n{kind} peer({kind} x);\n')
    defines = {"MODULE": '"both.h"', "NUMBER": kind, "SIZE": 2, "OUTPUTS": outputs}
    defines |= {"CALL": call, "SETUP": setup}
    flags = [
        *(f"-D{name}={value}" for name, value in defines.items()),
        f"-I{modules}",
        f"-I{folder}",
    ]
    sources = [HERE / "c" / "cortex.c", modules / "subject.c", folder / "peer.c"]
    program = toolchain.build(sources, folder, flags)
    count, _, *words = (int(word, 16) for word in toolchain.run(program).split())
    values = [struct.unpack_from("<" + CODES[kind], w.to_bytes(8, "little"))[0] for w in words]
    sizes = subprocess.run(["arm-none-eabi-size", program], capture_output=True, check=True).stdout
    return count, int(sizes.splitlines()[1].split()[0]), values


def figures(folder, target, keys, kind, call, units=(1, 1)):
    """The worst error at evenly spaced inputs, and for each level the instructions and the flash.

    `call` has the fields x and value. The inputs are numbers that every type holds exactly.
    """
    exact = load(folder / "generated").value
    first, last = pieces_of(keys)[0]["interval"], pieces_of(keys)[-1]["interval"]
    low, high = int(first[0]), int(last[1])
    step = Fraction(1, 4) if high - low < POINTS / 4 else Fraction(1)
    points = [low + k * step for k in range(int((high - low) / step) + 1)]
    start, stride = (float(number / units[0]) for number in (low, step))
    each = call.format(x=f"(NUMBER)({start} + k * {stride})", value="output[k]")
    sweep = f"for (int k = 0; k < {len(points)}; k++) {each}"
    # A point of the piece of the highest degree, which is no round number.
    x = (int(first[0]) + (int(first[1]) - int(first[0])) * Fraction(37, 101)) / units[0]
    setup, timed = f"input[0] = (NUMBER){float(x)}", call.format(x="input[0]", value="input[1]")
    found = []
    for level in ("-Os", "-O2", "-O3"):
        toolchain = Toolchain(target, cflags=f"{level} -ffunction-sections -fdata-sections")
        count, image, _ = on_board(folder, toolchain, kind, timed, setup)
        found.append((count, image - on_board(folder, toolchain, kind, "", setup)[1]))
    values = on_board(folder, toolchain, kind, "", sweep, len(points))[2]
    error = max(
        abs(Fraction(v) * units[1] - exact(at)) for v, at in zip(values, points, strict=True)
    )
    return [f"{float(error):.1e}", *(f"{count:,}" for count, _ in found), f"{found[0][1]:,}"], error


def compared(folder, name, target, keys):
    spec = folder / "polybasis.yaml"
    spec.write_text(json.dumps({"polynomials": {"subject": keys}}))
    seconds, _ = measured([sys.executable, "-m", "polybasis", "generate", spec])
    header = (folder / "generated" / "c" / "subject.h").read_text()
    bound = header.split("#define SUBJECT_MAX_ERROR ")[1].split()[0]
    kind = {"int32": "int32_t"}.get(keys["c"]["type"], keys["c"]["type"])
    units = [Fraction(keys["c"].get(key, 1)) for key in ("input_scale", "output_scale")]
    (folder / "peer.c").write_text("")
    row, error = figures(folder, target, keys, kind, "subject_value({x}, &{value})", units)
    require(error <= Fraction(bound), name)
    rows = [[f"polybasis, proved within {bound}", *row]]
    for peer_kind, written_out in (("float", False), ("float", True), ("double", False)):
        (folder / "peer.c").write_text(horner(keys, peer_kind, written_out))
        row, _ = figures(folder, target, keys, peer_kind, "{value} = peer({x})")
        rows.append(
            [f"Horner in `{peer_kind}`, {'written out' if written_out else 'a loop'}", *row]
        )
    print_table(
        f"{name} on a {target}, generated in {seconds} s",
        ["Code", "Worst error", "Instructions, -Os", "-O2", "-O3", "Flash, bytes"],
        rows,
    )


if __name__ == "__main__":
    for case in CASES:
        with tempfile.TemporaryDirectory() as temporary:
            compared(Path(temporary), *case)
