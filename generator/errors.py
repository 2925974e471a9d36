"""The ways in which a run can fail."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple
from unicodedata import normalize


class SpecError(ValueError):
    """Bad input. The message says where it is and what to do about it."""


class VerificationError(Exception):
    """A result disagrees with the reference engine."""


class NoFormulaError(Exception):
    """No formula can be derived or emitted. The message completes "..., because"."""


class Hint(NamedTuple):
    """Words that people try, the name that they mean, and what else they must then write."""

    words: tuple[str, ...]
    means: str
    recipe: str = ""


def suggest(
    word: str,
    choices: Iterable[str],
    hints: Iterable[Hint] = (),
    elsewhere: Mapping[str, str] | None = None,
) -> str:
    """The remedy for a word that is none of the choices: a near spelling, a synonym, or the list.

    `elsewhere` says where each name belongs that is valid in another place.
    """
    names = list(choices)
    homes = dict(elsewhere or {}) | dict.fromkeys(names, "")
    ranked = [
        ((slips, bool(homes[hint.means])), hint)
        for hint in (*hints, *(Hint((name,), name) for name in homes))
        if hint.means in homes
        for known in hint.words
        if (slips := _slips(word, known)) is not None
    ]
    if not ranked:
        return f"choose from {', '.join(names)}" if names else "remove it"
    best = min(rank for rank, _ in ranked)
    found = [hint for rank, hint in ranked if rank == best]
    if found[0].means == word and homes[word]:
        return f"it belongs {homes[word]}"
    meant = " or ".join(dict.fromkeys(f"'{hint.means}'" for hint in found))
    notes = [f"It belongs {homes[hint.means]}." for hint in found if homes[hint.means]]
    notes += [hint.recipe for hint in found]
    return " ".join([f"did you mean {meant}?", *dict.fromkeys(filter(None, notes))])


def _slips(word: str, known: str) -> int | None:
    """How many slips of the finger lie between the two; None if that is not what parts them."""
    a, b = (re.sub(r"[\W_]", "", normalize("NFKC", text[:100]).lower()) for text in (word, known))
    # Another first letter or digit makes another word: modes and nodes, q16 and q15.
    if a[:1] != b[:1] or re.findall(r"\d", a) != re.findall(r"\d", b):
        return None
    shorter = min(len(a), len(b))
    allowed = 0 if shorter < 3 else 1 if shorter < 8 else 2
    return next((slips for slips in range(allowed + 1) if _within(a, b, slips)), None)


def _within(a: str, b: str, slips: int) -> bool:
    """A slip adds, drops or changes a letter, or swaps two."""
    while a and a[:1] == b[:1]:
        a, b = a[1:], b[1:]
    if not slips or a == b:
        return a == b
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])]
    if a[:2] == b[:2][::-1]:
        rests.append((a[2:], b[2:]))
    return any(_within(*rest, slips - 1) for rest in rests)
