"""A variable as MATLAB and Octave display it: in blocks of columns, under a common factor."""

import re

from ...text import plain_signs
from .brackets import Bracketed, tabulated
from .cells import Kind, kind
from .ledger import Ledger
from .options import Options
from .table import Sheet

_BLOCK = r"columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?"
_FACTOR = r"1\.0*e([-+]\d{1,3}) +\*"
# A line break is found far sooner than the start of a line, `^`.
_START = re.compile(
    rf"\n *+(?:[a-z]\w*+ = *+|{_BLOCK}|{_FACTOR}) *+$", re.MULTILINE | re.IGNORECASE
)
_SIZE = re.compile(r"\d+[x\u00d7]\d+ [a-z][\w ]+", re.IGNORECASE)
_FIXED = re.compile(r"[-+]?\d+\.?\d*")


def find_display(ledger: Ledger, options: Options) -> Sheet | None:
    text = ledger.text
    if not (start := _START.search("\n" + text)):
        return None
    first, lines = text.count("\n", 0, start.start()), list(map(plain_signs, ledger.lines))
    if any(kind(word) is Kind.NUMBER for line in lines[:first] for word in line.split()[:1]):
        return None
    array, row, exponent, columns = Bracketed(), 0, "", range(0)
    for at, line in enumerate(map(str.strip, lines[first:]), first + 1):
        if block := re.fullmatch(_BLOCK, line, re.IGNORECASE):
            row, columns = 0, range(int(block[1]) - 1, int(block[2] or block[1]))
        elif factor := re.fullmatch(_FACTOR, line, re.IGNORECASE):
            exponent = f"e{factor[1]}"
        elif line and line != ">>" and at > first + 1 and not _SIZE.fullmatch(line):
            items = line.split()
            if not all(kind(item) is Kind.NUMBER and "," not in item for item in items):
                if exponent or len(array.lines) > row:  # which no other reader would heed
                    raise ledger.error(at, f"{line[:40]!r} is not a row of numbers; correct it")
                return None
            if exponent and not all(map(_FIXED.fullmatch, items)):
                raise ledger.error(at, "this has an exponent and a factor; keep one")
            if row == len(array.rows):
                array.rows.append([])
                array.lines.append([])
            if columns and (len(array.rows[row]), len(items)) != (columns[0], len(columns)):
                fault = f"these are not columns {columns[0] + 1} to {columns[-1] + 1} of a row"
                raise ledger.error(at, f"{fault}; copy the whole display")
            array.rows[row] += [item + exponent for item in items]
            array.lines[row] += [at] * len(items)
            row += 1
    read = range(first + 1, len(lines) + 1)
    ledger.balance(read, read, [])
    ledger.remarks.append(
        "took it as MATLAB's display" + (f", times 1{exponent}" if exponent else "")
    )
    return tabulated([array], ledger, options)
