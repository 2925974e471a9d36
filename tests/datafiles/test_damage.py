"""One thing in a valid file is damaged. The result is the same and says so, or is refused."""

import random
import re
from itertools import chain

import pytest

from polybasis import SpecError

SEEDS = 400
DAMAGE = [
    *("#NV", "#####", "#N/A", "#DIV/0!", "#WERT!", "#BRAK", "Err:502", "nan", "oops", "?", "***"),
    *("{}x", "{}.5.1", "#{}", "{}%", "({})", "-", "{}?"),
]
LINES = ["Range: 77.5 88.5", "total 77.5", "77.5 oops", "#NV", "# 77.5", "in units of 1e-7", "---"]
NOLL = "{family: zernike_2d, indexing: noll, terms: 4}"
DEGREE = {"keys": "degree: 3"}


def headed(labels):
    return lambda a, b: [["name", *labels, "weight"], ["A", *a, "9.5"], ["B", *b, "8.5"]]


def keyed(labels, *header):
    return lambda a, _: [*header, *map(list, zip(labels, a, strict=True))]


# The rows of a file that holds one or two vectors of four numbers, and the options to read it with.
TABLES = {
    "column": (lambda a, _: [[x] for x in a], DEGREE),
    "headed column": (lambda a, _: [["value"], *([x] for x in a)], DEGREE),
    "row": (lambda a, _: [a], DEGREE),
    "rows": (lambda a, b: [a, b, a], DEGREE | {"vectors": "rows"}),
    "wrapped": (lambda a, b: [a[:3], [a[3], *b[:2]], b[2:]], DEGREE | {"vectors": "wrapped"}),
    "powers": (headed(["x^3", "x^1", "x^2", "x^0"]), DEGREE),
    "from 0": (headed(["c0", "c1", "c2", "c3"]), DEGREE),
    "one row, falling": (lambda a, _: [["a3", "a2", "a1", "a0"], a], DEGREE),
    "Zernike": (headed(["Z4", "Z1", "Z2", "Z3"]), {"source": NOLL}),
    "labels": (keyed(["c3", "c2", "c1", "c0"]), DEGREE),
    "index": (keyed("3210", ["power", "value"]), DEGREE),
    "picked": (keyed("3210", ["power", "value"]), DEGREE | {"columns": ("2",)}),
    "middle column": (
        lambda a, b: [list(row) for row in zip("5678", a, b, strict=True)],
        DEGREE | {"columns": ("2",)},
    ),
}
ARRAYS = {
    "C": "static const float c[] = {{\n{} , {} ,\n{} , {} ,\n}};",
    "NumPy": "c = np.array([ {} , {} ,\n{} , {} ])",
    "nested": "[[ {} , {} , {} , {} ],\n[ 1.5 , 2.5 , 3.5 , 4.5 ]]",
    "MATLAB": "p =\n\n1.0e+02 *\n\nColumns 1 through 3\n{} {} {}\nColumn 4\n{}",
    "JSON": '{{"coef": [ {} , {} ,\n{} , {} ]}}',
    "Zemax": "Zernike Standard Coefficient\n\nZ 1 {} : 1\nZ 2 {} : p\nZ 3 {} : p\nZ 4 {} : p",
}


def valid(name, dice):
    """The rows of cells, their separator and the options."""
    a, b = ([f"{dice.uniform(-9, 9):.3f}" for _ in range(4)] for _ in "ab")
    if name in ARRAYS:
        rows = [line.split(" ") for line in ARRAYS[name].format(*a).split("\n")]
        return rows, " ", {"source": NOLL} if name == "Zemax" else DEGREE
    rows, options = TABLES[name]
    return list(map(list, rows(a, b))), dice.choice([",", ";", "\t", " ", ", "]), options


def written(rows, separator):
    return "\n".join(map(separator.join, rows)) + "\n"


def damaged(rows, dice):
    """A cell or label is replaced, lost or doubled, or a line comes in among the others."""
    rows = [list(row) for row in rows]
    cells = [(r, c) for r, row in enumerate(rows) for c, s in enumerate(row) if re.search(r"\w", s)]
    (r, c), how = dice.choice(cells), dice.random()
    if how < 0.6:
        rows[r][c] = dice.choice(DAMAGE).format(rows[r][c])
    elif how < 0.8:
        rows[r][c : c + 1] = dice.choice([[], [""], [rows[r][c]] * 2])
    else:
        rows.insert(dice.randint(0, len(rows)), [dice.choice(LINES)])
    return rows


@pytest.mark.parametrize("name", [*TABLES, *ARRAYS])
def test_damage_never_changes_the_result(account, name):
    wrong, refused = [], 0
    for seed in range(SEEDS):
        dice = random.Random(seed)
        rows, separator, options = valid(name, dice)
        right, _ = account(written(rows, separator), **options)
        text = written(damaged(rows, dice), separator)
        try:
            found, said = account(text, **options)
        except SpecError as error:
            assert re.match(r"f:\d+: ", str(error))
            refused += 1
        else:
            is_added = set(re.split(r"[\s,;]", text)) - {"", *chain(*rows)}
            if found != right or (is_added and not said):
                wrong.append((text, found, said))
    assert not wrong, "\n".join(map(str, wrong))
    assert 0 < refused < SEEDS


@pytest.mark.parametrize("name", [*TABLES, *ARRAYS])
def test_a_number_put_in_anywhere_is_used_carried_or_reported(account, name):
    """At an open degree where there can be one, so that no count gives it away."""
    lost = []
    for seed in range(SEEDS):
        dice = random.Random(seed)
        rows, separator, options = valid(name, dice)
        text = written(rows, separator)
        at = dice.choice([m.start() for m in re.finditer(r"^|(?=[\s,;])|(?<=\s)", text)])
        form = dice.choice(["{}", "# {}", "({})", "* {}", "of {}", "// {}", "/* {} */", "n={}"])
        gap = dice.choice([" ", "\n", separator])
        text = text[:at] + gap + form.format(7654) + dice.choice([gap, " "]) + text[at:]
        try:
            found, said = account(text, **(options | {"keys": ""}))
        except SpecError:
            continue
        # What --column does not pick, and Zemax's formulas, are reported as a whole.
        if form.format(7654) not in text.split("\n") and re.search(
            "left out column|less its formulas", said
        ):
            continue
        if "7654" not in said and not any("7654" in str(float(x)) for v in found for x in v):
            lost.append((text, said))
    assert not lost, "\n".join(map(str, lost))
