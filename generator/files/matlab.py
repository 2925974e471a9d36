"""A variable as MATLAB and Octave display it: in blocks of columns, under a common factor."""

import re

from ..errors import SpecError
from ..text import plain_signs
from .arrays import Array, tabulated
from .cells import Kind, kind
from .table import Table

_BLOCK = r"columns? \d+(?: (?:through|and) \d+)?:?"
_FACTOR = r"1\.0*e([-+]\d{1,3}) +\*"
_START = re.compile(rf"^ *+(?:\w++ = *+|{_BLOCK}|{_FACTOR}) *+$", re.MULTILINE | re.IGNORECASE)
_SIZE = re.compile(r"\d+[x\u00d7]\d+ [a-z][\w ]+", re.IGNORECASE)
_FIXED = re.compile(r"[-+]?\d+\.?\d*")


def find_display(text: str, name: str) -> Table | None:
    if not (start := _START.search(text)):
        return None
    above = plain_signs(text[: start.start()]).split("\n")
    if any(kind(word) is Kind.NUMBER for line in above for word in line.split()[:1]):
        return None
    array, row, exponent = Array(""), 0, ""
    for at, line in enumerate(plain_signs(text[start.start() :]).split("\n"), len(above)):
        line = line.strip()
        if re.fullmatch(_BLOCK, line, re.IGNORECASE):
            row = 0
        elif factor := re.fullmatch(_FACTOR, line, re.IGNORECASE):
            exponent = f"e{factor[1]}"
        elif line and line != ">>" and at > len(above) and not _SIZE.fullmatch(line):
            items = line.split()
            if not all(kind(item) is Kind.NUMBER and "," not in item for item in items):
                return None
            if exponent and not all(map(_FIXED.fullmatch, items)):
                raise SpecError(f"{name}:{at}: this has an exponent and a factor; keep one")
            if row == len(array.rows):
                array.rows.append([])
                array.lines.append(at)
            array.rows[row] += [item + exponent for item in items]
            array.item_lines += [] if row else [at] * len(items)
            row += 1
    table = tabulated(array, name)
    table.remarks.append("took it as MATLAB's display" + f", times 1{exponent}" * bool(exponent))
    return table
