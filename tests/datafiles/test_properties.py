"""Random vectors written in each layout read back, and nothing gives a traceback."""

import json
import re
from fractions import Fraction

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DATA

from polybasis import SpecError

NUMBERS = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-2000, 2000).map(float)
VECTORS = st.integers(3, 6).flatmap(
    lambda size: st.lists(st.lists(NUMBERS, min_size=size, max_size=size), min_size=2, max_size=4)
)
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TITLES = ["", "Sensor 4, fitted in May\n\n", "# 25 °C\n", "Fit\nDate: 2024-05-01\n"]


def zernike(vectors):
    return {"source": f"{{family: zernike_2d, indexing: noll, terms: {len(vectors[0])}}}"}


def labelled(spelling, first=0):
    def layout(vectors, order):
        rows = [["name", *(spelling.format(k + first) for k in order), "weight"]]
        return rows + [["fit", *(vector[k] for k in order), 1.0] for vector in vectors], vectors

    return layout


def groups(vectors, order):
    header = [f"{axis}^{k}" for k in order for axis in "xyuv"[: len(vectors)]]
    return [header, [vector[k] for k in order for vector in vectors]], vectors


TABLES = {
    "row": (lambda vectors, _: ([vectors[0]], vectors[:1]), {}),
    "units and notes": (
        lambda vectors, _: (
            [["value", "note"], ["(mV)", "-"], *([v, "checked"] for v in vectors[0])],
            vectors[:1],
        ),
        {},
    ),
    "powers": (labelled("x^{}"), {}),
    "from 0": (labelled("c{}"), {}),
    "from 1": (labelled("a[{}]", 1), {}),
    "Z": (labelled("Z{:02}", 1), zernike),
    "groups": (groups, {}),
    "index": (lambda v, _: ([["k", "c"], *map(list, enumerate(v[0], 1))], v[:1]), {}),
    "Z rows": (lambda v, order: ([[f"Z {k + 1}", v[0][k]] for k in order], v[:1]), zernike),
    "rows": (lambda vectors, _: (vectors, vectors), {"vectors": "rows"}),
    "columns": (
        lambda vectors, _: ([[*"xyuv"[: len(vectors)]], *zip(*vectors, strict=True)], vectors),
        {"vectors": "columns"},
    ),
}


def saved(data, text):
    """In any encoding, line end and letter case, under any title, and perhaps in a fence."""
    text = data.draw(st.sampled_from(TITLES)) + text + data.draw(st.sampled_from(["", "\n\n"]))
    text = data.draw(st.sampled_from(["{}", "```\n{}\n```\n"])).format(text)
    text = data.draw(st.sampled_from([str, str.upper, str.lower]))(text)
    text = text.replace("\n", data.draw(st.sampled_from(["\n", "\r\n", "\r"])))
    return text.encode(data.draw(st.sampled_from(ENCODINGS)))


def exactly(vectors):
    return [[Fraction(repr(value)) for value in vector] for vector in vectors]


@pytest.mark.parametrize("name", TABLES)
@settings(max_examples=30)
@given(vectors=VECTORS, data=st.data())
def test_a_table_reads_back(read, name, vectors, data):
    layout, options = TABLES[name]
    rows, expected = layout(vectors, data.draw(st.permutations(range(len(vectors[0])))))
    separator = data.draw(st.sampled_from([",", ", ", ";", "\t", " ", " | "]))
    mark = "." if "," in separator else data.draw(st.sampled_from(".,"))
    text = "\n".join(separator.join(str(cell).replace(".", mark) for cell in row) for row in rows)
    options = options(vectors) if callable(options) else options
    assert read(saved(data, text), **options) == exactly(expected)


def printed(write):
    def text(values):
        with numpy.printoptions(floatmode="unique", linewidth=40):
            return write(numpy.array(values))

    return text


def c_array(values):
    if isinstance(values, float):
        return f"{values!r}f"
    return "{\n" + "".join(f"  {c_array(item)}, /* one */\n" for item in values) + "}"


def matlab(values):
    rows = values if isinstance(values[0], list) else [values]
    return "p = [" + ";\n".join(" ".join(map(repr, row)) for row in rows) + "];"


ARRAYS = {
    "C": lambda values: f"static const float c[] = {c_array(values)};",
    "NumPy's print": printed(str),
    "NumPy's repr": printed(repr),
    "MATLAB": matlab,
    "JSON": json.dumps,
    "indented JSON": lambda values: json.dumps(values, indent=2),
}


@pytest.mark.parametrize("name", ARRAYS)
@settings(max_examples=30)
@given(vectors=VECTORS, nested=st.booleans(), data=st.data())
def test_an_array_reads_back(read, name, vectors, nested, data):
    found = read(saved(data, ARRAYS[name](vectors if nested else vectors[0])))
    assert [list(map(float, vector)) for vector in found] == (vectors if nested else vectors[:1])


@given(
    st.lists(NUMBERS, min_size=1, max_size=6),
    st.sampled_from(["\n", "\n\n", ",", ", ", ";", " ", "\t"]),
)
def test_what_python_prints_reads_back(read, values, separator):
    assert read(separator.join(map(repr, values))) == exactly([values])


PIECES = [*'0123456789.,;e-/ \t\n"#[]{}():=|%\x00µ', "x^", "Z", "c", "n,m", "```", "sep=", "p =\n"]
SOUP = st.lists(st.sampled_from(PIECES), max_size=25).map(lambda parts: "".join(parts).encode())
SAMPLES = [path.read_bytes() for path in sorted((DATA / "files").iterdir())]
DAMAGED = st.builds(
    lambda sample, at, cut, new: (
        sample[: at % len(sample)] + new + sample[at % len(sample) + cut :]
    ),
    st.sampled_from(SAMPLES),
    st.integers(0, 200),
    st.integers(0, 8),
    SOUP,
)
OPTIONS = [{}, {"pad": True}, {"mark": ","}, {"vectors": "rows"}, {"columns": ("2",)}]


@settings(max_examples=600)
@given(st.binary(max_size=40) | SOUP | DAMAGED, st.sampled_from(OPTIONS), st.booleans())
def test_any_bytes_are_vectors_or_a_refusal(read, data, options, is_surface):
    try:
        vectors = read(data, **options, **(zernike([range(4)]) if is_surface else {}))
    except SpecError as error:
        assert re.match(r"f:\d+: ", str(error))
    else:
        assert len({len(vector) for vector in vectors}) == 1
        assert vectors[0]
