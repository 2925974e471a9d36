"""Arrays as C, Python, NumPy, MATLAB and JSON write them."""

import re
from collections import Counter

from ...text import plain_signs
from .brackets import Bracketed, chosen, read_array, tabulated
from .cells import ERROR
from .ledger import Ledger
from .options import Options
from .statement import read_statement, skipped_beside
from .table import Sheet

# In 1//2 and 50% the signs belong to the number.
_COMMENT = re.compile(
    r'"[^"\n]*"|/\*(?:[^*]|\*(?!/))*+(?:\*/)?'
    r"|(?!(?<=\d)//\d|(?<=\d)%[\d,\]]|(?<=\d )// *\d+ *,)(?://|%).*"
    rf"|(?!# *(?:if|el)|{ERROR}|#[#A-Z][^\sa-z,;]*[,;\]}}])#.*"
)
_OPENING = re.compile(
    r"(?:^|[=:(]|(?<=[\]}],)|(?<=\w\]))[ \t]*+"
    r"(?P<bracket>\{|(?<!\])\[|(?<![\w:] )(?<!:)\((?=[^()\n]{0,99},))"
    r"(?=[\s\[{(]{0,999}+(?:[-+\"'\d\]}]|\.\d|\.\.|nan|inf|null|none|float\)|double\)|\[))",
    re.MULTILINE | re.IGNORECASE,
)
_DRESSING = re.compile(
    r"\((?:float|double)\)|__attribute__ ?\(\(.*?\)\)+"
    r"|\b(?:(?:np|numpy)\.(?:float|int)\d+|Decimal|mpf)\(([^()\n]*)\)"
    r"|(?<=\S)[ \t]*+\.\.\.[ \t]*$",
    re.MULTILINE,
)
_FRACTION = re.compile(r"\b(?:fractions\.)?Fraction\((-?\d+), ?(\d+)\)")
_ROW_ABOVE = re.compile(
    r"^[ \t]*+(?:[-+.]*+\d[-+.\deE,; \t]*+$|[-+*.\d]*+[\[{][^\]}\n]{0,80}, *[-+]?\d.*[\]}])",
    re.MULTILINE,
)
_ROW_BELOW = re.compile(
    r"^(?:[ \t]*+[-+.\"' ]*+|[^=(\n]*?[,;\t|][-+. ]*+|[^(\n]*?[=:] *[-+.\deE]+,? +[-+.]*)\d",
    re.MULTILINE,
)
_NAMED_ROW = re.compile(r"^[^#\n=:]{0,40}(?:\d\]?[\s=:,;]+|[a-z] +)[-+.,\deE]+;?$", re.MULTILINE)
_RANGE = re.compile(r"\b(?:range|domain|interval|span|limits|bounds)\b[^\n]*$", re.IGNORECASE)


def find_array(ledger: Ledger, options: Options) -> Sheet | None:
    written = ledger.text
    if not any(bracket in written for bracket in "[{("):
        return None
    text, comments = _without_comments(plain_signs(written))
    text = _DRESSING.sub(r"\1", _FRACTION.sub(r"\1/\2", text))
    if not (arrays := _arrays(text, ledger, options)):
        return None
    picked = chosen(arrays, ledger, options)
    for array, stop in zip(arrays, [*(a.start for a in arrays[1:]), len(text)], strict=True):
        if picked is arrays or array is picked[0]:
            comments += skipped_beside(array, text, stop, ledger)
    read = [line for array in picked for line in array.statement]
    data = range(read[0], read[-1] + 1)
    between = ((line, ledger.lines[line - 1]) for line in set(data) - set(read))
    ledger.balance(data, read, [*comments, *(each for each in between if each[1][:1].isalpha())])
    if options.vectors != "wrapped" and _may_be_matrix(picked[0], text) and "..." not in written:
        raise ledger.error(
            read[0], "each line may be a row, as in MATLAB; end it with ; or give --vectors wrapped"
        )
    table = tabulated(picked, ledger, options)
    if not table.nested and not (text.lstrip()[0] == "[" and "," in text):
        ledger.remarks.append("took the numbers from the array")
    return table


def _arrays(text: str, ledger: Ledger, options: Options) -> list[Bracketed]:
    """The arrays in a text. There are none if its brackets only belong to a title or to cells."""
    opening = _OPENING.search(text)
    if not opening or _ROW_ABOVE.search(text, 0, opening.start("bracket")):
        return []
    arrays: list[Bracketed] = []
    line, before = 1, text[: opening.start("bracket")]
    outside = [before]
    while opening:
        line += before.count("\n")
        array = read_array(text, opening.start("bracket"), line, ledger, options.mark)
        read_statement(array, text, before, ledger)
        arrays.append(array)
        line += text.count("\n", array.start, array.end)
        opening = _OPENING.search(text, array.end)
        outside.append(before := text[array.end : opening.start("bracket") if opening else None])
        if _ROW_BELOW.search(before):
            return []
    if [len(row) for each in arrays for row in each.rows] != [2] or array.name in options.columns:
        return arrays
    # A lone pair may be the interval on which the numbers around it hold.
    around = "\n".join(outside)
    is_range = _RANGE.search(array.head) and re.search(r"\d", around)
    return [] if is_range or len(_NAMED_ROW.findall(around)) > 1 else arrays


def _may_be_matrix(array: Bracketed, text: str) -> bool:
    """Whether it is assigned lines of one length without commas, which NumPy would only wrap."""
    if len(array.rows) != 1 or "=" not in array.head or "," in text[array.start : array.end]:
        return False
    widths = list(Counter(array.lines[0]).values())
    return len(widths) > 1 and min(widths) == max(widths) > 1


def _without_comments(text: str) -> tuple[str, list[tuple[int, str]]]:
    comments: list[tuple[int, str]] = []
    at, line = 0, 1

    def blanked(match: re.Match[str]) -> str:
        nonlocal at, line
        if match[0][0] == '"':
            return match[0]
        at, line = match.start(), line + text.count("\n", at, match.start())
        comments.extend(enumerate(match[0].split("\n"), line))
        return " " + "\n" * match[0].count("\n")

    return _COMMENT.sub(blanked, text), comments
