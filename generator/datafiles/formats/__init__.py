"""Files of numbers as people save them. Nothing here knows what the numbers mean."""

from fractions import Fraction
from pathlib import Path

from ... import limits
from ...text import read_file
from .arrays import find_array
from .delimited import find_delimited
from .labels import bare
from .ledger import Ledger
from .matlab import find_display
from .options import Options
from .records import find_records
from .table import Sheet

__all__ = ["Ledger", "Options", "Sheet", "find_table", "read_pairs"]


def find_table(ledger: Ledger, options: Options) -> Sheet:
    """The reader that recognises the file also balances the ledger."""
    return (
        find_records(ledger, options)
        or find_array(ledger, options)
        or find_display(ledger, options)
        or find_delimited(ledger, options)
    )


def read_pairs(path: Path, skipped: list[str] | None = None) -> list[tuple[Fraction, Fraction]]:
    """The rows of a file with two columns of numbers. `skipped` is told of any other numbers."""
    ledger = Ledger(read_file(path, limits.TABLE_BYTES), str(path))
    table = find_table(ledger, Options(vectors="rows", has_points=True))
    columns = table.numeric
    named = [bare(heading).casefold() for heading in table.header or ()]
    if named.count("x") == named.count("y") == 1:
        columns = [named.index("x"), named.index("y")]
    if len(columns) != 2:
        raise table.error(
            f"found {len(columns)} column(s) of numbers; write two on each line, or head two of "
            "them x and y"
        )
    table.check_unread(columns)
    if skipped is not None and ledger.has_skipped_numbers:
        skipped += ledger.skipped()
    read = table.reader(columns, None)
    x, y = table.by_axis(columns, "xy")
    return [(Fraction(*read(row, x)), Fraction(*read(row, y))) for row in range(table.height)]
