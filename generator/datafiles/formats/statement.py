"""The code around an array. It may name and hold the array, but not change its numbers."""

import re

from ...errors import SpecError
from .brackets import Bracketed
from .ledger import Ledger

_REACH = 400
"""Characters before and after an array that are looked at."""
_CONTINUED = re.compile(r"(?:=.*?(?<![-=*+/])[-*+/]|\d ?\*|(?<!=)=|\()[ \t\\]*\n\s*$")
_NAME = re.compile(r"(\w+)\"?\s*((?:\[[^\[\]]*\]\s*)*)(?:[A-Z]+\s*)?[=:]?\s*(?:[\w.]+\()?\s*$")
_ANNOTATION = re.compile(r"(?<=\w): *[\w.]*\[[^=]*\] *(?==)")
# Before the array: a declaration, and then calls that are open, as in `c = np.array(`.
_HEAD = re.compile(
    r"(?P<declaration>(?:[^()]|\([^()]*\))*?(?:(?<![-+*/])=|:|\]|> ?\w+))?"
    r"(?P<calls>(?:[\s,\[]|new |[\w.:]*\((?:\s*\w+\s*=)?)*+)"
)
# After it: what closes those calls, and their other arguments if they are keywords or a type.
_FLOAT_TYPE = r"[\w.'\"]*(?:float|double)[\w'\"]*"
_ARGUMENTS = re.compile(
    r"(?:\s*,\s*(?:(?:domain|window)=\[[^\]]*\]|(?!r=)\w+=(?:\([^()]*\)|[^,()\[\s]+)"
    rf"|{_FLOAT_TYPE}|(?=\)))|\s*\)|\.tolist\(\)|\.astype\({_FLOAT_TYPE}\))*+"
)
# Then the rest of the line: a separator, or words such as a unit.
_HARMLESS = re.compile(
    r"$|[,;](?![\s,;\]}]*[-+*/\[.]\D)|, *\.\w+ *=|(?![xe] ?[-\d]|.*\b(?:for|if|times)\b)\(?[^\W\d]"
)
_CONTAINER = re.compile(
    r"(?:as|nd|asany|device|immutable|float\d+)?(?:array|matrix|tensor|vector(?:\w[df])?)|list"
    r"|tuple|series|dataframe|dict|from|print|float\d*|double|constant|",
    re.IGNORECASE,
)
_SERIES = re.compile("poly1d|Polynomial|Chebyshev|Legendre|Laguerre|HermiteE?")
# What follows the array's name in a statement that changes it, other than to another container.
_CHANGE = (
    r"(?:[\[(].*?[\])])?\s*(?:\.?[-+*/])?=(?!=| *[\w.]*array\(\w+(?:, *[\w.=]+)?\)[ ;]*$)"
    r"|\.(?:reverse|sort|append|extend|insert|p[ou]\w*|remove|erase|resize|fill)\("
)
_FREE_NUMBER = re.compile(r"(?<![\w\[])\d")


def read_statement(array: Bracketed, text: str, before: str, ledger: Ledger) -> None:
    """Gives the array its name, the text before it, and the arguments after it."""
    above, _, array.head = before[-_REACH:].rpartition("\n")
    if _CONTINUED.search(f"{above}\n") and not re.search("[=:]", array.head):
        array.head = before[-_REACH:][above.rstrip().rfind("\n") + 1 :]
    if "(" in array.head and (arguments := _ARGUMENTS.match(text, array.end)):
        array.arguments, array.end = arguments[0], arguments.end()
    first, last = array.statement[0], array.statement[-1]
    array.statement = range(first - array.head.count("\n"), last + array.arguments.count("\n") + 1)
    declaration = _ANNOTATION.sub("", before[-_REACH:].rstrip().rpartition("\n")[2])
    if (match := _NAME.search(declaration)) and re.search(r"[=\]]", match[0]):
        array.name = match[1]
        sizes = re.findall(r"array<[\w ]+, *(\d+)> *\w+ *=", declaration)
        array.declare(re.findall(r"\[\s*(\w*)\s*\]", match[2]) or sizes, ledger)


def skipped_beside(array: Bracketed, text: str, stop: int, ledger: Ledger) -> list[tuple[int, str]]:
    """The parts of its statement that hold other numbers. The next array begins at `stop`."""
    first, last = array.statement[0], array.statement[-1]
    if not (head := _HEAD.fullmatch(array.head)):
        raise _refusal(ledger, first, array.head)
    for name, keyword in re.findall(r"(\w*)\((\s*\w+\s*=)?", head["calls"]):
        is_record = keyword and name[:1].isupper()  # as in Fit(coef=[1, 2])
        if _SERIES.fullmatch(name):
            array.series = name
        elif not (_CONTAINER.fullmatch(name) or is_record):
            raise _refusal(ledger, first, head["calls"])
    rest = text[array.end : min(stop, array.end + _REACH)].partition("\n")[0]
    if len(array.rows) == 1:  # one vector is the same if it is transposed
        rest = re.sub(r"^(?:\.?'|\.T\b)", "", rest)
    rest = rest.lstrip("]}) \t").rstrip()
    is_open = array.series and ")" not in array.arguments  # as in poly1d(roots, True)
    if is_open or not _HARMLESS.match(rest):
        raise _refusal(ledger, last, rest)
    change = re.compile(rf"(?:^|;)[ \t]*(?:\w+\.)*{array.name}(?:{_CHANGE}).*", re.MULTILINE)
    if array.name and (later := change.search(text, array.end)):
        raise _refusal(ledger, text.count("\n", 0, later.start()) + 1, later[0].lstrip(";"))
    arguments = re.sub(r"(?:domain|window|shape)=[\[(].*?[\])]", "", array.arguments)
    parts = (first, head["declaration"] or ""), (last, arguments), (last, rest)
    return [part for part in parts if _FREE_NUMBER.search(part[1])]


def _refusal(ledger: Ledger, line: int, found: str) -> SpecError:
    fault = f"{found.strip()[-40:]!r} could change the array, but is not a number in it"
    return ledger.error(line, f"{fault}; save the numbers that result")
