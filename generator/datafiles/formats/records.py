"""JSON objects: one that holds the arrays, or one for each row."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...text import plain_signs
from .brackets import Bracketed, chosen, read_array, tabulated
from .labels import label
from .ledger import Ledger
from .options import Options
from .table import Sheet

_START = re.compile(r'\s*+(\[\s*+)?(?=\{\s*+"[^"\n]*+"\s*+:)')
_COMMENTS = re.compile(r"(?:\s*+(?://|#).*+)++")
_BETWEEN = re.compile(r"[\s,:]*")
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple
)


class Item(NamedTuple):
    start: int
    end: int
    line: int
    value: Any


def find_records(ledger: Ledger, options: Options) -> Sheet | None:
    comments = _COMMENTS.match(text := ledger.text)
    above = comments[0].count("\n") if comments else 0
    text = plain_signs("\n" * above + text[comments.end() :] if comments else text)
    if not (start := _START.match(text)):
        return None
    aside: list[tuple[int, str]] = []
    try:
        if start[1]:
            _DECODER.decode(text)
        records = list(_items(text, start.end(), "]" if start[1] else ""))
        if not all(isinstance(record.value, tuple) for record in records):
            raise ledger.error(1, "this mixes objects with other values; write only objects")
        if len(records) > 1 or start[1]:
            table = _rows(records, ledger)
        else:
            table, aside = _single(text, records[0], ledger, options)
    except json.JSONDecodeError as error:
        fault = f'not valid JSON: {error.msg}; write [1, 0.5, "1/3"]'
        raise ledger.error(error.lineno, fault) from None
    except RecursionError:
        raise ledger.error(1, "this is nested too deeply; write one list of numbers") from None
    read = range(above + (2 if comments else 1), len(ledger.lines) + 1)
    ledger.balance(read, read, aside)
    return table


def _items(text: str, at: int, end: str) -> Iterator[Item]:
    """The items of a JSON text from `at` up to `end`. The keys of an object count as items."""
    line, start = 1, 0
    while (gap := _BETWEEN.match(text, at)) and text[gap.end() : gap.end() + 1] != end:
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        value, at = _DECODER.raw_decode(text, start)
        yield Item(start, at, line, value)


def _single(
    text: str, record: Item, ledger: Ledger, options: Options
) -> tuple[Sheet, list[tuple[int, str]]]:
    """The list that an object holds, and its other members with their lines."""
    items = list(_items(text, record.start + 1, "}"))
    members = list(zip(items[::2], items[1::2], strict=True))
    lists = [(key, item) for key, item in members if isinstance(item.value, list)]
    if not lists:
        if not any(label(key) for key, _ in record.value):
            raise ledger.error(
                record.line, 'this is not one list of numbers; write [1, 0.5, "1/3"]'
            )
        return _rows([record], ledger), []
    arrays = [Bracketed(key.value, range(key.line, key.line + 1)) for key, _ in lists]
    key, item = lists[arrays.index(chosen(arrays, ledger, options)[0])]
    aside = [(k.line, text[k.start : other.end]) for k, other in members if other is not item]
    if item.value and all(isinstance(each, tuple) for each in item.value):
        return _rows(list(_items(text, item.start + 1, "]")), ledger), aside
    array = read_array(text, item.start, item.line, ledger, ".")
    array.name = key.value
    return tabulated([array], ledger, options), aside


def _rows(records: list[Item], ledger: Ledger) -> Sheet:
    columns: dict[str, list[str]] = {}
    for record in records:
        cells = list(_flattened(record.value, ""))
        row = dict(cells)
        columns = columns or {key: [] for key in row}
        if len(row) < len(cells) or not row or row.keys() != columns.keys():
            raise ledger.error(record.line, "give each object the keys of the first, once each")
        for key, cell in row.items():
            columns[key].append(cell)
    lines = [record.line for record in records]
    return Sheet(ledger, list(columns.values()), lines, list(columns), lines[0])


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
