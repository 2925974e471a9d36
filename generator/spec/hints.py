"""Advice on an unknown word: the synonyms in the catalog's hints.yaml, and other pupils."""

import re
from functools import cache
from importlib.resources import files

from ..errors import Hint
from .document import read_yaml

ONLY_ROUND_PUPILS = (
    "there are no terms for a pupil that is not a disc or an annulus, which `radius` and "
    "`obscuration` describe. For a hexagon or an ellipse, take its own points as `samples_2d`, and "
    "fit `zernike_2d` terms of a circle around it to them, with `fit: least_squares`"
)
_OTHER_PUPIL = re.compile(
    r"hexik|hexag|ellip|\boval|rectang|\bsquare|\b(pupil|shape)$|aspect|\bsemi ?(m|ax)",
    re.IGNORECASE,
)


def names_other_pupil(word: str) -> bool:
    return bool(_OTHER_PUPIL.search(word.replace("_", " ")))


@cache
def synonyms() -> tuple[Hint, ...]:
    text = files("polybasis").joinpath("catalog", "hints.yaml").read_text("utf-8")
    return tuple(
        Hint(tuple(words.split()), means, recipe or "")
        for means, groups in read_yaml(text, "hints.yaml")[0].items()
        for words, recipe in groups.items()
    )
