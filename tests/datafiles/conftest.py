import io
from fractions import Fraction
from functools import cache

import pytest

from polybasis import limits
from polybasis.datafiles import vectors as coefficients
from polybasis.library import conversion_of
from polybasis.spec.document import read_yaml
from polybasis.text import read_stream


@cache
def _problem(source, keys):
    basis, keys = read_yaml(source, "source")[0], read_yaml(f"{{{keys}}}", "keys")[0]
    return conversion_of(basis, basis, keys, symbolic=True).problem


@pytest.fixture(scope="session")
def read(account):
    """The vectors in a file, as the source of a conversion takes them."""
    return lambda *arguments, **options: account(*arguments, **options)[0]


@pytest.fixture(scope="session")
def account():
    """The vectors, and all that is said or carried beside them."""

    def vectors(data, source="monomial", keys="", **options):
        stream = io.BytesIO(data.encode() if isinstance(data, str) else data)
        text = read_stream(stream, "f", limits.TABLE_BYTES)
        layout = coefficients.read(
            text, "f", _problem(source, keys), coefficients.Options(**options)
        )
        found = [
            [Fraction(above, below) for (above,), (below,) in vector]
            for record in layout.records
            for vector in layout.read([record]).vectors
        ]
        ledger, carried = layout.table.ledger, map(" ".join, layout.carried_cells())
        return found, "; ".join([*ledger.remarks, *ledger.skipped(), *carried])

    return vectors
