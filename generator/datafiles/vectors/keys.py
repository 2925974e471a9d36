"""The columns that say which term a row holds: n and m, a label, or an index."""

import re
from typing import NamedTuple

from ... import limits
from ...errors import SpecError
from ...spec.model import Curves, Problem, ZernikeSurface
from ..formats import Options, Sheet
from ..formats.cells import ratio
from ..formats.labels import bare
from .groups import Group, Naming, find_groups, names_zernike

_N = re.compile(r"n|(radial )?(order|degree)( n)?|radial( n)?")
_M = re.compile(r"[ml]|(azimuth(al)?|angular|meridional)( order| frequency)?( m)?|frequency( m)?")
_POWER = re.compile(r"power|exponent|degree")
_TERM = re.compile(r"term|mode|coef\w* (index|no|number)")
_INDEX = re.compile(r"[ijkn#]|index|idx|no|nr|number|order")
_DATA = re.compile(
    r"[a-hq-z]\d?|.+[\[(].*|(time|temp|pos|dist|angle|theta|phi|rho|radi|field|wave|freq|volt|adc"
    r"|input|raw|sample|duration|depth|height|node|knot|abscissa|coef|value).*"
)
_MOST_TERMS = 8 * (limits.SURFACE_DEGREE + 1) ** 2


class TermKeys(NamedTuple):
    columns: list[int]
    groups: list[Group]
    is_certain: bool
    """Whether they outweigh a header such as `fit1,fit2`, which may name terms too."""


def find_keys(table: Sheet, problem: Problem, options: Options) -> TermKeys | None:
    if table.nested or options.vectors == "rows" or table.height > _MOST_TERMS:
        return None
    return (
        _orders(table, problem, options)
        or _labels(table, problem, options)
        or _index(table, problem, options)
    )


def numbers_rows(table: Sheet, column: int) -> bool:
    """Whether the heading is that of an index."""
    word = _word(table, column)
    return _names_terms(word) or bool(_INDEX.fullmatch(word))


def names_data(heading: str) -> bool:
    """Whether it is that of a quantity, whose values are no index even if they are whole."""
    return bool(_DATA.fullmatch(heading.casefold()))


def _word(table: Sheet, column: int) -> str:
    word = bare(table.heading(column)).casefold().replace("_", " ").rstrip(".")
    return re.sub(r"(?<!coefficient)[ /]+(index|no|number|#|j|ansi)$", "", word)


def _names_terms(word: str) -> bool:
    return bool(_TERM.fullmatch(word) or _POWER.fullmatch(word)) or names_zernike(word)


def _wholes(table: Sheet, column: int, options: Options) -> list[int] | None:
    try:
        values = [ratio(cell, options.mark) for cell in table.columns[column]]
    except SpecError:
        return None
    return None if any(a % b for a, b in values) else [a // b for a, b in values]


def _orders(table: Sheet, problem: Problem, options: Options) -> TermKeys | None:
    n, m = ([c for c in table.numeric if name.fullmatch(_word(table, c))] for name in (_N, _M))
    if not (isinstance(problem.source, ZernikeSurface) and len(n) == len(m) == 1):
        return None
    first, second = _wholes(table, n[0], options), _wholes(table, m[0], options)
    if first is None or second is None:
        raise table.error("the columns for n and m must hold whole numbers; correct them")
    members = [(key, row) for row, key in enumerate(zip(first, second, strict=True))]
    indices = [c for c in table.numeric if numbers_rows(table, c)]
    return TermKeys([*n, *m, *indices], [Group("Z", Naming.ORDER, list(members))], True)


def _labels(table: Sheet, problem: Problem, options: Options) -> TermKeys | None:
    for column, cells in enumerate(table.columns[: (8 if len(table.columns) > 1 else 0)]):
        if column in table.numeric and (column or not re.search("[xXyY^]", "".join(cells))):
            continue
        groups = find_groups(cells, problem, options)
        if 2 * sum(len(group.members) for group in groups) > table.height:
            is_certain = groups[0].is_certain
            if is_certain or not re.match("note|comment|remark", _word(table, column)):
                indices = [c for c in table.numeric if numbers_rows(table, c)]
                return TermKeys([column, *indices], groups, is_certain)
    return None


def _index(table: Sheet, problem: Problem, options: Options) -> TermKeys | None:
    if len(table.numeric) < 2 or table.height < 2:
        return None
    named = (c for c in table.numeric if numbers_rows(table, c) and len(_word(table, c)) > 1)
    first = table.numeric[0]
    column = first if numbers_rows(table, first) else next(named, first)
    word, numbers = _word(table, column), _wholes(table, column, options)
    if numbers is None or min(numbers) < 0:
        return None
    is_zernike = names_zernike(word) and isinstance(problem.source, ZernikeSurface)
    is_named = numbers_rows(table, column) and (is_zernike or word != "z")
    if not is_named:
        counts_up = numbers[0] < 2 and numbers == list(range(numbers[0], numbers[0] + table.height))
        chosen = problem.source.chosen if isinstance(problem.source, ZernikeSurface) else ()
        is_index = counts_up or sorted(numbers) == sorted(chosen)
        is_data = names_data(table.heading(column))
        if column != first or not is_index or is_data or len(table.numeric) > 2 or options.vectors:
            return None
    members = [((number,), row) for row, number in enumerate(numbers)]
    if is_zernike:
        group = Group(word.title(), Naming.ZERNIKE, list(members))
    elif _POWER.fullmatch(word) and isinstance(problem, Curves):
        group = Group("x", Naming.POWER, list(members))
    else:
        group = Group("", Naming.COUNT, list(members))
    return TermKeys([column], [group], is_named and _names_terms(word))
