"""Files of numbers as people save them. Nothing here knows what the numbers mean."""

from fractions import Fraction
from pathlib import Path

from .. import limits
from ..text import read_file
from .arrays import find_array
from .delimited import find_delimited
from .labels import bare
from .lines import unfenced
from .matlab import find_display
from .records import find_records
from .table import Table

__all__ = ["Table", "find_table", "read_pairs"]


def find_table(
    text: str,
    name: str,
    mark: str | None = None,
    wanted: str | None = None,
    *,
    in_columns: bool = False,
) -> Table:
    """`mark` is the decimal mark, if it is known, and `wanted` names one of several arrays.

    `in_columns` says that a line such as `1,5` is known to be two numbers.
    """
    whole, text = len(text), unfenced(text, name)
    table = (
        find_records(text, name, wanted)
        or find_array(text, name, mark, wanted)
        or find_display(text, name)
        or find_delimited(text, name, mark, in_columns)
    )
    table.remarks += ["took what the Markdown fence holds"] * (len(text) < whole)
    return table


def read_pairs(path: Path) -> list[tuple[Fraction, Fraction]]:
    """The rows of a file that has two columns of numbers, such as points."""
    text = read_file(path, limits.TABLE_BYTES)
    table = find_table(text, str(path), in_columns=True)
    columns = table.numeric
    named = [bare(heading).casefold() for heading in table.header or ()]
    if named.count("x") == named.count("y") == 1:
        columns = [named.index("x"), named.index("y")]
    if len(columns) != 2:
        raise table.error(
            f"found {len(columns)} column(s) of numbers; write two on each line, or head two of "
            "them x and y"
        )
    read = table.reader(columns, None)
    x, y = columns
    return [(Fraction(*read(row, x)), Fraction(*read(row, y))) for row in range(table.height)]
