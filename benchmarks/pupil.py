"""A pupil that moves at run time, on a Cortex-M4, beside a dense routine with its matrix ready."""

import tempfile
from pathlib import Path

from common import generate, load, print_table
from cortex_m4 import measure

TERMS = 28
WHOLE = {"family": "zernike_2d", "indexing": "ansi", "terms": TERMS, "radius": 3.5}
RANGES = {"r": [1, 3.5], "cx": [-1, 1], "cy": [-1, 1], "angle": [-180, 180]}
VALUES = {"r": 2.25, "cx": 0.375, "cy": -0.625, "angle": 12.5}
MOVES = {
    "Radius, centre and rotation": (
        {"radius": "r", "center": ["cx", "cy"], "rotation": "angle"},
        ("r", "cx", "cy", "angle"),
    ),
    "Radius alone": ({"radius": "r"}, ("r",)),
    "Rotation alone": ({"rotation": "angle"}, ("angle",)),
}
PLAN = "extern subject_plan plan;"


def costs(folder, keys, names):
    """Instructions and stack bytes of each call."""
    arguments, values = {name: RANGES[name] for name in names}, [VALUES[name] for name in names]
    c = {"type": "float", "prepare": True}
    module = load(generate(folder, (WHOLE, WHOLE | keys), arguments=arguments, c=c))
    entries = ", ".join(repr(float(value)) for row in module.matrix(*values) for value in row)
    (folder / "table.c").write_text(
        f'#include "subject.h"\nsubject_plan plan;\nconst float dense_matrix[] = {{{entries}}};\n'
    )
    given = "".join(f"{value}f, " for value in values)
    prepare, apply = f"subject_prepare({given}&plan)", "subject_apply(&plan, 1, input, output)"
    calls = {
        "convert": (f"subject_convert({given}input, output)", ""),
        "apply": (PLAN + apply, PLAN + prepare),
        "prepare and apply": (f"{PLAN}{prepare};{apply}", ""),
        "dense": (f"dense({TERMS}, dense_matrix, input, output)", ""),
    }
    return [
        measure(folder, call, "float", TERMS, "-O2", values, s)[:2] for call, s in calls.values()
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        rows = [
            [name, *(f"{count:,} ({stack:,})" for count, stack in costs(Path(temporary), *move))]
            for name, move in MOVES.items()
        ]
    print_table(
        f"A moving pupil, {TERMS} terms, float, -O2: instructions (stack bytes) on a Cortex-M4",
        ["Arguments", "`convert`", "`apply`", "`prepare`, then `apply`", "Dense, matrix ready"],
        rows,
    )
