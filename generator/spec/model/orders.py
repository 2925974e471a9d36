"""The orders in which optics lists Zernike terms, as (n, m), and the terms' names."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

Order = tuple[int, int]

FRINGE_TERMS = 37
TITLES = {
    "noll": "Noll",
    "ansi": "ANSI",
    "fringe": "Fringe",
    "fringe_extended": "extended Fringe",
    "wyant": "Wyant",
    "born_wolf": "Born and Wolf",
}
SYNONYMS = {"codev": "born_wolf"}
OF_UNIT_RMS = ("noll", "ansi")
"""The indexings whose terms have an rms of 1 by default. The others' have a peak of 1."""
_FOILS = ("spherical", "coma", "astigmatism", "trefoil", "quadrafoil", "pentafoil", "hexafoil")
_RANKS = ("primary", "secondary", "tertiary", "quaternary", "quinary")


def orders(indexing: str, terms: int) -> tuple[Order, ...]:
    sequence = {"noll": _noll, "ansi": _ansi, "born_wolf": _born_wolf}.get(indexing, _fringe)
    listed = list(islice(sequence(), terms))
    if indexing == "fringe" and terms >= FRINGE_TERMS:
        listed[FRINGE_TERMS - 1] = (12, 0)  # the classic set ends on this, and not on (6, 6)
    return tuple(listed)


def numbered(indexing: str, numbers: Sequence[int]) -> tuple[Order, ...]:
    """The terms that have these numbers in the indexing."""
    first = first_index(indexing)
    every = orders(indexing, max(numbers) - first + 1)
    return tuple(every[number - first] for number in numbers)


def first_index(indexing: str) -> int:
    return 0 if indexing in ("ansi", "wyant") else 1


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


def _born_wolf() -> Iterator[Order]:
    return ((n, -m) for n, m in _ansi())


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
