"""Zemax's listings of Zernike coefficients."""

import re

from ..errors import SpecError
from ..numeric import Vector
from ..spec import orders
from ..spec.model import Problem, ZernikeSurface
from .coefficients import number

_KIND = re.compile(
    r"Zernike\s+(Standard|Fringe|Annular)\s+(?:Coefficient|polynomials)", re.IGNORECASE
)
_TERM = re.compile(r"\s*Z\s+(\d{1,6})\s+([^\s:]+)\s*(:.*)?")
# The order of each kind, and whether its terms have an rms of 1.
_CONVENTIONS = {"standard": ("noll", True), "fringe": ("fringe", False)}


def is_listing(text: str) -> bool:
    return any(_TERM.fullmatch(line) for line in text.split("\n"))


def read_listing(text: str, name: str, problem: Problem) -> Vector:
    values: Vector = []
    for at, line in enumerate(text.split("\n"), 1):
        if match := _TERM.fullmatch(line):
            if int(match[1]) != len(values) + 1:
                raise SpecError(
                    f"{name}:{at}: found term {match[1]} where term {len(values) + 1} belongs; "
                    "save one whole listing to the file"
                )
            values.append(number(match[2], f"{name}:{at}", decimal_comma=True))
    _check_convention(text, name, problem)
    return values


def _check_convention(text: str, name: str, problem: Problem) -> None:
    if not (title := _KIND.search(text)):
        raise SpecError(
            f"{name}:1: no title says which Zernike terms these are; save the whole listing"
        )
    kind, where = title[1].lower(), f"{name}:{text.count(chr(10), 0, title.start()) + 1}"
    if kind not in _CONVENTIONS:
        raise SpecError(f"{where}: annular terms are other polynomials; list the Standard ones")
    indexing, rms = _CONVENTIONS[kind]
    source = problem.source
    if not isinstance(source, ZernikeSurface):
        found = "is not Zernike terms"
    elif source.orders != orders.orders(indexing, source.size):
        found = f"is in {orders.TITLES[source.indexing]} order"
    elif source.rms != rms:
        found = f"is normalised to {'rms' if source.rms else 'peak'}"
    else:
        return
    raise SpecError(
        f"{where}: Zemax's Zernike {kind.title()} terms are in {orders.TITLES[indexing]} order, "
        f"normalised to {'rms' if rms else 'peak'}, but the conversion's source {found}; convert "
        f"from `zernike_2d` with `indexing: {indexing}` and its default `normalization`"
    )
