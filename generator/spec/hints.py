"""The synonyms in the catalog's hints.yaml, which are read only when a word is unknown."""

from functools import cache
from importlib.resources import files

from ..errors import Hint
from .document import read_yaml


@cache
def synonyms() -> tuple[Hint, ...]:
    text = files("polybasis").joinpath("catalog", "hints.yaml").read_text("utf-8")
    return tuple(
        Hint(tuple(words.split()), means, recipe or "")
        for means, groups in read_yaml(text, "hints.yaml")[0].items()
        for words, recipe in groups.items()
    )
