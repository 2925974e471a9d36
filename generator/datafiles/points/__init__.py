"""From a file to points with their samples: a table of them, or a map."""

from ...errors import SpecError
from ..formats import Ledger, Options, find_table
from ..formats.interferogram import find_interferogram
from .cloud import Sampled, Sought
from .maps import find_map, of_array, on_square
from .tables import of_table

__all__ = ["Sampled", "Sought", "read"]


def read(ledger: Ledger, wanted: Sought, options: Options) -> Sampled:
    if options.vectors or options.pad or options.count_from is not None:
        raise SpecError(
            "--vectors, --pad and --count-from are for coefficients, and this file holds samples; "
            "leave them out"
        )
    if found := find_interferogram(ledger):
        if found.kind != "GRD":
            raise ledger.error(
                found.line, "these are Zernike terms, and no samples; convert from `zernike_2d`"
            )
        return on_square(found.values, found.counts[0], wanted, ledger, found.line)
    if points := find_map(ledger, wanted, options):
        return points
    table = find_table(ledger, Options("rows", options.columns, mark=options.mark, has_points=True))
    return of_array(table, wanted, options) or of_table(table, wanted, options)
