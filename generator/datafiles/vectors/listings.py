"""What the listings of design programs share: they name a convention, and count terms from 1."""

from collections.abc import Iterable

from ...errors import SpecError
from ...spec.model import Problem, ZernikeSurface, orders
from ..formats import Ledger


def checked_source(subject: str, indexing: str, last: int, problem: Problem) -> ZernikeSurface:
    """The source, if it agrees with a listing up to its last term. `subject` begins the error."""
    source, rms = problem.source, indexing in orders.OF_UNIT_RMS
    if not isinstance(source, ZernikeSurface):
        differs = "is not Zernike terms"
    elif not _agrees(source, indexing, last):
        differs = f"is in {orders.TITLES[source.indexing]} order"
    elif source.rms != rms:
        differs = f"is normalised to {'rms' if source.rms else 'peak'}"
    else:
        return source
    raise SpecError(
        f"{subject} are in {orders.TITLES[indexing]} order, normalised to "
        f"{'rms' if rms else 'peak'}, but the conversion's source {differs}; convert from "
        f"`zernike_2d` with `indexing: {indexing}` and its default `normalization`"
    )


def _agrees(source: ZernikeSurface, indexing: str, last: int) -> bool:
    count = min(last, max(source.numbers) - _shift(source))
    return orders.orders(source.indexing, count) == orders.orders(indexing, count)


def in_own_numbers(numbers: Iterable[int], source: ZernikeSurface, ledger: Ledger) -> list[str]:
    """The source's labels for a listing's terms."""
    if _shift(source):
        ledger.remarks.append("took its term 1 as Z0, since the source counts from 0")
    return [f"Z{number + _shift(source)}" for number in numbers]


def _shift(source: ZernikeSurface) -> int:
    return orders.first_index(source.indexing) - 1
