"""Checking data against the keys of `schema.py`, with errors that name a place and a remedy."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..errors import suggest
from .document import Place
from .hints import ONLY_ROUND_PUPILS, names_other_pupil, synonyms
from .model import Catalog
from .schema import (
    CURVE_KEYS,
    SURFACE_KEYS,
    BasisKeys,
    CKeys,
    ConversionKeys,
    PolynomialKeys,
    SpecKeys,
    ValueKeys,
    canonical,
)

Model = TypeVar("Model", bound=BaseModel)

_HOMES = {
    **dict.fromkeys(("coefficients", "pieces"), "in an entry of the top-level `polynomials`"),
    **dict.fromkeys(SpecKeys.names(), "at the top level"),
    **dict.fromkeys(CKeys.names(), "under a conversion's `c`"),
    **dict.fromkeys(BasisKeys.names(), "inside `from` or `to`"),
    **dict.fromkeys(ConversionKeys.names(), "in a conversion, beside `from` and `to`"),
}
_HOMES_IN_POLYNOMIAL = {
    **dict.fromkeys(ConversionKeys.names() + CKeys.names(), "to conversions only; remove it"),
    **dict.fromkeys(ValueKeys.names(), "under the polynomial's `c`"),
    **dict.fromkeys(BasisKeys.names(), "inside `basis`"),
    **dict.fromkeys(PolynomialKeys.names(), "directly under the polynomial's name"),
}
_REMEDIES = {
    "missing": "this key is required; add it",
    "model_type": "write a mapping of keys here",
    "dict_type": "write a mapping of keys here",
    "list_type": "write a list here, such as [a, b]",
    "string_type": "write a single value here",
    "too_short": "this list is too short; give it at least {min_length} item(s)",
    "too_long": "this list is too long; give it at most {max_length} items",
    "bool_parsing": "write true or false",
    "bool_type": "write true or false",
}


def validate(model: type[Model], data: Any, place: Place, catalog: Catalog | None = None) -> Model:
    """The data as a model. With a `catalog`, an unknown key of a basis gets advice for its kind."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        first: ErrorDetails = error.errors()[0]
    context = first.get("ctx", {})
    key = context.get("key")
    for step in (*first["loc"], *([] if key is None else [key])):
        place /= step
    if "word" in context:
        choices, homes = context["choices"], {}
        is_of_basis = choices == BasisKeys.names() or first["loc"][-1:] == ("indexing",)
        if is_of_basis and names_other_pupil(context["word"]):
            raise place.error(f"{first['msg']}; {ONLY_ROUND_PUPILS}")
        in_polynomial = first["loc"][:1] == ("polynomials",)
        if key:
            homes = _HOMES_IN_POLYNOMIAL if in_polynomial else _HOMES
        if catalog and choices == BasisKeys.names():
            choices, homes = _keys_of_basis(first["input"], data.get("families"), catalog, homes)
        # The synonyms are for conversions, so in a polynomial a misplaced key goes before them.
        hints = () if in_polynomial and context["word"] in homes else synonyms()
        raise place.error(f"{first['msg']}; {suggest(context['word'], choices, hints, homes)}")
    remedy = _REMEDIES.get(first["type"])
    raise place.error(remedy.format(**context) if remedy else first["msg"])


def _keys_of_basis(
    basis: dict[str, Any], declared: Any, catalog: Catalog, homes: dict[str, str]
) -> tuple[tuple[str, ...], dict[str, str]]:
    """The keys of its kind, and where other words belong. Neither mapping is validated yet."""
    homes = {key: home for key, home in homes.items() if key not in BasisKeys.names()}
    name = canonical(str(basis.get("family")))
    own = declared.get(name) if isinstance(declared, dict) else None
    if isinstance(own, dict):
        parameters = own["parameters"] if isinstance(own.get("parameters"), list) else []
    elif name in catalog.families:
        parameters = catalog.families[name].parameters
    elif name in catalog.surfaces:
        kind = catalog.surfaces[name]
        return SURFACE_KEYS[kind if isinstance(kind, str) else "zernike"], homes
    elif "x" in basis or "y" in basis:
        return SURFACE_KEYS["tensor"], homes
    else:
        return BasisKeys.names(), homes
    for parameter in map(str, parameters):
        value = str(basis.get(parameter, "VALUE"))[:40]
        homes[parameter] = f"under `parameters`, as in `parameters: {{{parameter}: {value}}}`"
    return CURVE_KEYS, homes
