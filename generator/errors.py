"""The ways in which a run can fail."""

from collections.abc import Iterable
from difflib import get_close_matches


class SpecError(ValueError):
    """Bad input. The message says where it is and what to do about it."""


class VerificationError(Exception):
    """A result disagrees with the reference engine."""


class NoFormulaError(Exception):
    """No formula can be derived or emitted. The message completes "..., because"."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is none of the choices."""
    names = list(choices)
    close = get_close_matches(word.lower()[:100], names, n=1)
    if close:
        return f"did you mean '{close[0]}'?"
    return f"choose from {', '.join(names)}" if names else "remove it"
