"""Arrays as C, Python, NumPy, MATLAB and JSON write them: where they are, and what is around."""

import re
from collections.abc import Iterator

from ..text import plain_signs
from .brackets import Array, chosen, read_array, tabulated
from .cells import ERROR
from .ledger import Ledger
from .options import Options
from .table import Table

# In 1//2 and 50% the signs belong to the number.
_COMMENT = re.compile(
    r'"[^"\n]*"|/\*(?:[^*]|\*(?!/))*+(?:\*/)?|(?!(?<=\d)//\d|(?<=\d)%[\d,\]]|(?<=\d )// *\d+ *,)(?://|%).*'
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
_ROW_BELOW = re.compile(r"^(?:[ \t]*+[-+.\"']*+|[^=(\n]*?[,;\t][-+. ]*+)\d", re.MULTILINE)
_NAMED_ROW = re.compile(r"^[^#\n=:]{0,40}(?:\d\]?\s*[=:,;\t]|[a-z] )\s*[-+.\deE]+$", re.MULTILINE)
# What may stand before an array: a name, and calls. Then what may follow the calls' first argument.
_HEAD = re.compile(
    r"(?:(?P<name>(?:[^()]|\([^()]*\))*?(?:(?<![-+*/])=|:|\]|> ?\w+)))?"
    r"(?P<calls>(?:[\s,\[]|[\w.]*\((?:\s*\w+\s*=)?)*+)"
)
_ARGUMENTS = re.compile(
    r"(?:\s*,\s*(?:(?:domain|window)=\[[^\]]*\]|(?!r=)\w+=(?:\([^()]*\)|[^,()\[\s]+)"
    r"|[\w.'\"]*(?:float|double|int)[\w'\"]*|(?=\)))|\s*\)|\.(?:tolist|astype)\([\w.]*\))*+"
)
_CONTINUED = re.compile(r"(?:(?<![-=*+/])[-=*+/]|\()[ \t\\]*\n\s*$")
_CONTAINER = re.compile(
    r"(?:as|nd|asany|device|immutable)?(?:array|matrix|tensor|vector)|list|tuple|series|dict|print"
    r"|float\d*|double|constant|",
    re.IGNORECASE,
)
_SERIES = re.compile("poly1d|Polynomial|Chebyshev|Legendre|Laguerre|HermiteE?")
_NAME = re.compile(r"(\w+)\"?\s*((?:\[[^\[\]]*\]\s*)*)(?:[A-Z]+\s*)?[=:]?\s*(?:[\w.]+\()?\s*$")
_FREE_NUMBER = re.compile(r"(?<![\w\[])\d")


def find_array(ledger: Ledger, options: Options) -> Table | None:
    if not any(bracket in ledger.text for bracket in "[{("):
        return None
    text, comments = _without_comments(plain_signs(ledger.text))
    text = _DRESSING.sub(r"\1", _FRACTION.sub(r"\1/\2", text))
    opening = _OPENING.search(text)
    if not opening or _ROW_ABOVE.search(text, 0, opening.start("bracket")):
        return None
    arrays: list[Array] = []
    at, line, named_rows = 0, 1, 0
    while True:
        opening = _OPENING.search(text, at)
        start = opening.start("bracket") if opening else len(text)
        named_rows += len(_NAMED_ROW.findall(text[at:start]))
        if arrays and (named_rows > 1 or _ROW_BELOW.search(text[at:start])):
            return None  # the brackets were part of a table's title or cells
        if not opening:
            break
        line += text.count("\n", at, start)
        array = read_array(text, start, line, ledger, options.mark)
        at = _read_statement(array, text, at, start, ledger)
        arrays.append(array)
        line += text.count("\n", start, at)
    picked = chosen(arrays, ledger, options)
    read = [line for array in picked for line in array.statement]
    aside = [*comments, *(part for array in picked for part in _beside(array, text, ledger))]
    data = range(read[0], read[-1] + 1)
    captions = (line for line in set(data) - set(read) if ledger.lines[line - 1][:1].isalpha())
    ledger.balance(data, read, [*aside, *((line, ledger.lines[line - 1]) for line in captions)])
    table = tabulated(picked, ledger, options)
    if not table.nested and not (text.lstrip()[0] == "[" and "," in text):
        ledger.remarks.append("took the numbers from the array")
    return table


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


def _read_statement(array: Array, text: str, at: int, start: int, ledger: Ledger) -> int:
    """Notes what stands before and after an array, and returns where its calls end."""
    before = text[max(at, start - 400) : start]
    above, _, array.head = before.rpartition("\n")
    if _CONTINUED.search(f"{above}\n") and not re.search("[=:]", array.head):
        array.head = before[above.rstrip().rfind("\n") + 1 :]
    arguments = _ARGUMENTS.match(text, array.end) if "(" in array.head else None
    end = arguments.end() if arguments else array.end
    array.arguments, array.end = text[array.end : end], end
    first, last = array.statement[0], array.statement[-1]
    array.statement = range(first - array.head.count("\n"), last + array.arguments.count("\n") + 1)
    if (match := _NAME.search(before.rstrip().rpartition("\n")[2])) and re.search(
        r"[=\]]", match[0]
    ):
        array.name = match[1]
        array.declare(re.findall(r"\[\s*(\w*)\s*\]", match[2]), ledger)
    return end


def _beside(array: Array, text: str, ledger: Ledger) -> Iterator[tuple[int, str]]:
    """The text around an array that is skipped. What could change its numbers is refused."""
    first, last = array.statement[0], array.statement[-1]

    def refuse(line: int, found: str) -> Exception:
        return ledger.error(
            line,
            f"{found.strip()[-40:]!r} could change the array, but is not a number in it; save the "
            "numbers that result",
        )

    if not (head := _HEAD.fullmatch(array.head)):
        raise refuse(first, array.head)
    for name, keyword in re.findall(r"(\w*)\((\s*\w+\s*=)?", head["calls"]):
        if _SERIES.fullmatch(name):
            array.series = name
        elif not _CONTAINER.fullmatch(name) and not (keyword and name[0].isupper()):
            raise refuse(first, head["calls"])
    rest = re.compile(".{0,400}").findall(text, array.end, array.end + 400)[0]
    if following := _OPENING.search(text, array.end, array.end + len(rest) + 8):
        rest = rest[: following.start("bracket") - array.end]
    if len(array.rows) == 1:  # one vector is the same if it is transposed
        rest = re.sub(r"^(?:\.?'|\.T\b)", "", rest)
    rest = rest.lstrip("]}) \t").rstrip()
    is_words = rest.lstrip("(")[:1].isalpha() and not re.search(r"\d|\b(?:for|if|times)\b", rest)
    if rest and not is_words and not re.match(r"[,;](?![\s,;\]}]*[-+*/\[.]\D)|, *\.\w+ *=", rest):
        raise refuse(last, rest)
    if array.series and ")" not in array.arguments:  # as in poly1d(roots, True)
        raise refuse(last, rest)
    reuse = rf"^[ \t]*{re.escape(array.name)}(?:[\[(].*[\])])?\s*(?:[-+*/]?=(?!=)|\.[a-z]+\().*"
    if array.name and (again := re.compile(reuse, re.MULTILINE).search(text, array.end)):
        raise refuse(text.count("\n", 0, again.start()) + 1, again[0])
    arguments = re.sub(r"(?:domain|window|shape)=[\[(].*?[\])]", "", array.arguments)
    parts = (first, head["name"] or ""), (last, arguments), (last, rest)
    return (part for part in parts if _FREE_NUMBER.search(part[1]))
