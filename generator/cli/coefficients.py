"""Files of coefficients as people save them: a column, a row or JSON."""

import csv
import json
import re
from fractions import Fraction
from typing import Any

from ..errors import SpecError
from ..numeric import Vector
from ..spec.expression import decimal
from ..text import plain_signs

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(rf"([-+]?)({_DECIMAL})(?:/({_DECIMAL}))?", re.ASCII)
_NOT_A_TITLE = re.compile(
    r"[-+]?(nan|inf|infinity|null|none|na|n/a|[a-z]?[.,]?\d*[.,]\d.*)", re.IGNORECASE
)
_SEPARATOR_HINT = re.compile(r"sep=.", re.IGNORECASE)


def number(text: str, where: str, decimal_comma: bool = False) -> Fraction:
    """Also with a Fortran exponent, as in 1.5D-3."""
    word = re.sub(r"(?<=[\d.,])[dD](?=[-+]?\d)", "e", plain_signs(text).strip())
    if decimal_comma and "," in word and "." not in word:
        word = word.replace(",", ".")
    if not (match := _NUMBER.fullmatch(word)):
        found = f"{text.strip()[:40]!r} is not a number" if word else "a field is empty"
        raise SpecError(
            f"{where}: {found}; write one such as -1.5, 2.5e-3 or 1/3, without grouping"
        )
    try:
        return (-1 if match[1] == "-" else 1) * decimal(match[2]) / decimal(match[3] or "1")
    except ZeroDivisionError:
        raise SpecError(f"{where}: {word[:40]} divides by zero; correct it") from None
    except SpecError as error:
        raise SpecError(f"{where}: {error}") from None


def read_coefficients(text: str, name: str) -> Vector:
    values = _from_json(text, name) if text.lstrip()[:1] in ("[", "{") else _from_lines(text, name)
    if not values:
        raise SpecError(f"{name}:1: there are no coefficients; write one number a line")
    return values


def _from_json(text: str, name: str) -> Vector:
    try:
        data: Any = json.loads(
            plain_signs(text),
            parse_float=str,
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=tuple,
        )
    except json.JSONDecodeError as error:
        raise SpecError(
            f'{name}:{error.lineno}: not valid JSON: {error.msg}; write [1, 0.5, "1/3"]'
        ) from None
    except RecursionError:
        data = None
    if isinstance(data, tuple) and len(lists := [v for _, v in data if isinstance(v, list)]) == 1:
        data = lists[0]
    if isinstance(data, list) and all(isinstance(item, list) for item in data):
        if len(data) == 1 or all(len(item) == 1 for item in data):
            data = [value for item in data for value in item]
    if not isinstance(data, list) or not all(isinstance(item, str) for item in data):
        raise SpecError(f'{name}:1: this is not one list of numbers; write [1, 0.5, "1/3"]')
    return [number(item, f"{name}:1: item {position}") for position, item in enumerate(data, 1)]


def _from_lines(text: str, name: str) -> Vector:
    numbered = enumerate(plain_signs(text).split("\n"), 1)
    lines = [
        (at, re.sub(r"(^|\s)#(\s|$|(?![A-Z/0-9]+[!?]|N/A)).*", "", line).strip())
        for at, line in numbered
    ]
    lines = [
        (at, line)
        for at, line in lines
        if line.strip(",; \t") and not _SEPARATOR_HINT.fullmatch(line)
    ]
    if lines and _is_header(lines[0][1]):
        lines = lines[1:]
    separator = _separator([line for _, line in lines])
    rows = [(at, _fields(line, separator, f"{name}:{at}")) for at, line in lines]
    values = [
        number(field, f"{name}:{at}", decimal_comma=True) for at, row in rows for field in row
    ]
    if len(rows) > 1 and (wide := next(((at, row) for at, row in rows if len(row) > 1), None)):
        at, row = wide
        if separator == "," and len(row) == 2 and not any("." in line for _, line in lines):
            raise SpecError(
                f"{name}:{at}: the comma in '{','.join(row)[:40]}' is ambiguous: it may be a "
                "decimal comma, or separate two columns; use decimal points, or end each line "
                "with a semicolon"
            )
        raise SpecError(
            f"{name}:{at}: there are several rows and {len(row)} columns, so the order is "
            "ambiguous; keep one row or one column of coefficients"
        )
    return values


def _is_header(line: str) -> bool:
    """Titles only: a mistyped first number must not be dropped as if it were one."""
    titles = [title.strip("\"' ") for title in re.split(r"[,;\t]", line) if title.strip()]
    return all(
        (title[:1].isalpha() or title[:1] in "%_") and not _NOT_A_TITLE.fullmatch(title)
        for title in titles
    ) and not re.search(r"[\s=:][-+]?\d*\.\d|[=:]\s*[-+]?\d", line)


def _separator(lines: list[str]) -> str:
    text = "\n".join(lines)
    if ";" in text:
        return ";"
    spaced = re.search(r"[^\s,][ \t]+[^\s,]", text)
    return " " if spaced and not re.search(r",(\s|$)", text) else ","


def _fields(line: str, separator: str, where: str) -> list[str]:
    if separator == " ":
        if re.search(r"\t *\t", line):  # an empty cell of a spreadsheet
            return line.split("\t")
        return [field.strip('"') for field in line.split()]
    try:
        return next(
            csv.reader([line.rstrip(separator + " ")], delimiter=separator, skipinitialspace=True)
        )
    except csv.Error as error:
        raise SpecError(f"{where}: {error}; write one number a line") from None
