"""The orders in which optics lists Zernike terms, as (n, m), and the terms' names."""

from collections.abc import Iterator
from itertools import count, islice

Order = tuple[int, int]

FRINGE_TERMS = 37
TITLES = {"noll": "Noll", "ansi": "ANSI", "fringe": "Fringe", "fringe_extended": "extended Fringe"}
_FOILS = ("spherical", "coma", "astigmatism", "trefoil", "quadrafoil", "pentafoil", "hexafoil")
_RANKS = ("primary", "secondary", "tertiary", "quaternary", "quinary")


def orders(indexing: str, terms: int) -> tuple[Order, ...]:
    sequence = {"noll": _noll, "ansi": _ansi}.get(indexing, _fringe)
    listed = list(islice(sequence(), terms))
    if indexing == "fringe" and terms == FRINGE_TERMS:
        listed[-1] = (12, 0)  # the classic set ends on the next spherical term, not on (6, 6)
    return tuple(listed)


def first_index(indexing: str) -> int:
    return 0 if indexing == "ansi" else 1


def common_name(n: int, m: int) -> str:
    if n < 2 or (n, m) == (2, 0):
        return {(0, 0): "piston", (1, 1): "tilt x", (1, -1): "tilt y", (2, 0): "defocus"}[n, m]
    rank = (n - {0: 4, 1: 3}.get(abs(m), abs(m))) // 2
    kind = _FOILS[abs(m)] if abs(m) < len(_FOILS) else f"{abs(m)}-foil"
    name = f"{_RANKS[rank]} {kind}" if rank < len(_RANKS) else f"order {n} {kind}"
    if abs(m) == 1:
        return f"{name} {'x' if m > 0 else 'y'}"
    return f"{name}, {'cos' if m > 0 else 'sin'}" if m else name


def _ansi() -> Iterator[Order]:
    return ((n, m) for n in count() for m in range(-n, n + 1, 2))


def _noll() -> Iterator[Order]:
    index = 1
    for n in count():
        for size in sorted(abs(m) for m in range(-n, n + 1, 2)):
            yield n, -size if index % 2 else size  # even indices carry the cosines
            index += 1


def _fringe() -> Iterator[Order]:
    for ring in count():
        for m in range(ring, -1, -1):
            yield 2 * ring - m, m
            if m:
                yield 2 * ring - m, -m
