"""The Zernike terms in an .INT file of CODE V."""

from ...spec.model import Problem
from ..formats import Ledger, Sheet
from ..formats.interferogram import find_interferogram
from .listings import checked_source, in_own_numbers

_INDEXINGS = {"ZFR": "fringe", "ZRN": "born_wolf"}


def find_terms(ledger: Ledger, problem: Problem) -> Sheet | None:
    if (found := find_interferogram(ledger)) is None:
        return None
    if found.kind not in _INDEXINGS:
        raise ledger.error(
            found.line,
            "this is a map of CODE V's, and no vector; to fit terms to it, convert from "
            "`{family: samples_2d, points: any}` with `fit: least_squares`",
        )
    subject = f"{ledger.name}:{found.line}: CODE V's {found.kind} terms"
    source = checked_source(subject, _INDEXINGS[found.kind], len(found.values), problem)
    if None in found.values:
        line = found.lines[found.values.index(None)]
        raise ledger.error(line, "a term has the value NDA, so it is missing; write its number")
    labels = in_own_numbers(range(1, len(found.values) + 1), source, ledger)
    cells = [f"{value[0]}/{value[1]}" for value in found.values if value]
    return Sheet(ledger, [labels, cells], found.lines, separator=";")
