"""JSON objects: one that holds the arrays, or one for each row."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..errors import SpecError
from ..text import plain_signs
from .arrays import Array, chosen, read_array, tabulated
from .labels import label
from .table import Table

_START = re.compile(r'\s*+(\[\s*+)?(?=\{\s*+"[^"\n]*+"\s*+:)')
_COMMENTS = re.compile(r"(?:\s*+(?://|#).*+)++")
_BETWEEN = re.compile(r"[\s,:]*")
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple
)
Pairs = tuple[tuple[str, Any], ...]


def find_records(text: str, name: str, wanted: str | None) -> Table | None:
    if comments := _COMMENTS.match(text):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    if not (start := _START.match(text)):
        return None
    text = plain_signs(text)
    try:
        if start[1]:
            _DECODER.decode(text)
        records = list(_values(text, start.end(), "]" if start[1] else ""))
        if not all(isinstance(record, tuple) for _, _, record in records):
            raise SpecError(f"{name}:1: this mixes objects with other values; write only objects")
        if len(records) > 1 or start[1]:
            return _rows(records, name)
        return _single(text, *records[0], name, wanted)
    except json.JSONDecodeError as error:
        raise SpecError(
            f'{name}:{error.lineno}: not valid JSON: {error.msg}; write [1, 0.5, "1/3"]'
        ) from None
    except RecursionError:
        raise SpecError(f"{name}:1: this is nested too deeply; write one list of numbers") from None


def _values(text: str, at: int, end: str) -> Iterator[tuple[int, int, Any]]:
    """The place, line and value of each item up to `end`. The keys of an object are items."""
    line, counted = 1, 0
    while (gap := _BETWEEN.match(text, at)) and text[gap.end() : gap.end() + 1] != end:
        line, counted = line + text.count("\n", counted, gap.end()), gap.end()
        value, at = _DECODER.raw_decode(text, counted)
        yield counted, line, value


def _single(text: str, at: int, line: int, record: Pairs, name: str, wanted: str | None) -> Table:
    items = list(_values(text, at + 1, "}"))
    lists = [
        (key, place, at_line, value)
        for (_, _, key), (place, at_line, value) in zip(items[::2], items[1::2], strict=True)
        if isinstance(value, list)
    ]
    if not lists:
        if not any(label(key) for key, _ in record):
            raise SpecError(
                f'{name}:{line}: this is not one list of numbers; write [1, 0.5, "1/3"]'
            )
        return _rows([(at, line, record)], name)
    key = chosen([Array(key, lines=[at_line]) for key, _, at_line, _ in lists], name, wanted).name
    _, place, line, value = next(found for found in lists if found[0] == key)
    if value and all(isinstance(item, tuple) for item in value):
        return _rows(list(_values(text, place + 1, "]")), name)
    array = read_array(text, place, line, name, ".")
    array.name = key
    return tabulated(array, name)


def _rows(records: list[tuple[int, int, Pairs]], name: str) -> Table:
    columns: dict[str, list[str]] = {}
    for _, line, record in records:
        cells = list(_flattened(record, ""))
        row = dict(cells)
        columns = columns or {key: [] for key in row}
        if len(row) < len(cells) or not row or row.keys() != columns.keys():
            raise SpecError(f"{name}:{line}: give each object the keys of the first, once each")
        for key, cell in row.items():
            columns[key].append(cell)
    lines = [line for _, line, _ in records]
    return Table(name, list(columns.values()), lines, list(columns), lines[0])


def _flattened(value: Any, key: str) -> Iterator[tuple[str, str]]:
    """A list `x` becomes the columns x[0], x[1] and so on."""
    if isinstance(value, tuple):
        for inner, item in value:
            yield from _flattened(item, f"{key}.{inner}" if key else inner)
    elif isinstance(value, list):
        for position, item in enumerate(value):
            yield from _flattened(item, f"{key}[{position}]")
    else:
        yield key, value if isinstance(value, str) else json.dumps(value)
