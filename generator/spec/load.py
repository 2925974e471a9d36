"""Reading a whole spec file."""

import keyword
import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import SpecError
from ..text import read_file
from .document import Place, as_document, read_yaml
from .model import Catalog, Conversion, Piecewise, Spec
from .readers.conversion import read_conversion
from .readers.family import read_families
from .readers.piecewise import read_piecewise
from .schema import VERSION, ConversionKeys, SpecKeys
from .validation import validate

_MODULES = ("conversions", "polynomials")
_C_KEYWORDS = """auto bool case char const default delete do double enum extern float goto inline
    int long namespace new register restrict short signed sizeof static struct switch template this
    typedef union unsigned void volatile while"""
_C_HEADERS = """assert complex ctype errno features fenv inttypes limits setjmp stdarg stdbool
    stddef stdint stdio stdlib strings tgmath wchar wctype"""
# A spec must mean the same under every Python, so modules that came or went are listed too.
_OTHER_MODULES = """aifc annotationlib asynchat asyncore audioop binhex cgi cgitb chunk compression
    crypt distutils formatter imghdr imp lib2to3 mailcap msilib nis nntplib ossaudiodev parser pipes
    smtpd sndhdr spwd sunau symbol telnetlib uu xdrlib"""
_TAKEN = {
    "a keyword": {*map(str.lower, keyword.kwlist), *_C_KEYWORDS.split()},
    "a standard-library module": {
        *map(str.lower, sys.stdlib_module_names),
        *_OTHER_MODULES.split(),
    },
    "a standard C header": set(_C_HEADERS.split()),
    "a device on Windows": {"con", "prn", "aux", "nul"}
    | {f"{port}{digit}" for port in ("com", "lpt") for digit in range(1, 10)},
}


def load_spec(path: Path, catalog: Catalog) -> Spec:
    if not os.path.exists(path):
        raise SpecError(f"{path}: no such spec; check the path, or run `polybasis init`")
    data, place = read_yaml(read_file(path), str(path))
    _check_outline(data, place)
    keys = validate(SpecKeys, data, place, catalog)
    if not keys.polynomials:  # a default that only those could take is then a slip
        validate(ConversionKeys, data.get("defaults") or {}, place / "defaults")
    if keys.model_fields_set.isdisjoint(_MODULES):
        raise (place / "conversions").error("this key is required, or else `polynomials`; add one")
    _check_names(keys, place)
    if not keys.output.strip() or re.search(r"[\0\ud800-\udfff]", keys.output):
        raise (place / "output").error("name a folder, such as 'generated'")
    declared = read_families(keys.families, place / "families", catalog.families, declared=True)
    catalog = replace(catalog, families=catalog.families | declared)
    conversions = tuple(
        read_conversion(name, own, place / "conversions" / name, catalog, keys.defaults)
        for name, own in keys.conversions.items()
    )
    polynomials = tuple(
        read_piecewise(name, own, place / "polynomials" / name, catalog, keys.defaults)
        for name, own in keys.polynomials.items()
    )
    _check_macros(conversions)
    _check_functions(conversions, polynomials)
    output = path.parent / keys.output.replace("\\", "/")
    return Spec(path, output, conversions, tuple(declared.values()), polynomials)


def load_in_place(
    source: Any,
    target: Any,
    keys: Mapping[str, Any],
    catalog: Catalog,
    *,
    symbolic: bool,
    free_pi: bool = True,
) -> Conversion:
    """A conversion that is given in place, not in a spec.

    If `symbolic`, any name is free for the caller to give a value. With `free_pi` so is `pi`,
    unless it also stands where only the constant can.
    """
    data = as_document({"from": source, "to": target, **keys}, Place())
    own = validate(ConversionKeys, data, Place(), catalog)
    if symbolic and free_pi and re.search(r"\bpi\b", str(data)):
        with suppress(SpecError):
            return read_conversion("", own, Place(), catalog, symbolic=True, free_pi=True)
    return read_conversion("", own, Place(), catalog, symbolic=symbolic)


def _check_outline(data: Any, place: Place) -> None:
    """What must be said first: a newer spec may well have keys that are unknown here."""
    if not isinstance(data, dict):
        raise place.error(
            "a spec is a mapping with `conversions` or `polynomials`; `polybasis init` writes one"
        )
    version = str(data.get("version") or VERSION).strip()
    if not re.fullmatch(rf"{VERSION}(\.0*)?", version):
        raise (place / "version").error(
            f"this polybasis reads spec version {VERSION}, not {version[:20]}; upgrade polybasis "
            f"or write `version: {VERSION}`"
        )
    for key in _MODULES:
        if isinstance(data.get(key), dict) and len(data[key]) > limits.CONVERSIONS:
            raise (place / key).error(
                f"past the limit of {limits.CONVERSIONS} {key}; split the spec"
            )


def _check_names(keys: SpecKeys, root: Place) -> None:
    seen: dict[str, str] = {}
    for place, name in ((root / key, name) for key in _MODULES for name in getattr(keys, key)):
        lower = name.lower()
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,99}", name):
            raise (place / name).error(
                "a name becomes a file, a Python module and a C prefix; use up to 100 letters, "
                "digits and underscores, a letter first"
            )
        for kind, taken in _TAKEN.items():
            if lower in taken:
                raise (place / name).error(f"'{name}' is {kind}; rename it, as in '{name}_basis'")
        if seen.get(lower) == name:
            raise (place / name).error(f"a conversion is named '{name}' too; rename one")
        if lower in seen:
            raise (place / name).error(
                f"'{name}' and '{seen[lower]}' differ only in case, so their files and macros "
                "would collide; rename one"
            )
        seen[lower] = name


def _check_macros(conversions: tuple[Conversion, ...]) -> None:
    bounds = {f"{c.name.upper()}_MAX": c.name for c in conversions if c.problem.runtime}
    for conversion in conversions:
        if conversion.name.upper() in bounds and not conversion.problem.runtime:
            raise conversion.place.error(
                f"this and '{bounds[conversion.name.upper()]}' would both define "
                f"{conversion.name.upper()}_DEGREE; rename one"
            )


def _check_functions(conversions: Sequence[Conversion], polynomials: Sequence[Piecewise]) -> None:
    owners = {f"{c.name}_{function}": c.name for c in conversions for function in c.functions}
    for polynomial in polynomials:
        if owner := owners.get(function := f"{polynomial.name}_value"):
            raise polynomial.place.error(
                f"this and '{owner}' would both define {function}; rename one"
            )
