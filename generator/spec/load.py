"""Reading a whole spec file."""

import keyword
import os
import re
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import SpecError
from ..text import read_file
from .document import Place, as_document, read_yaml
from .model import Catalog, Conversion, Spec
from .readers.conversion import read_conversion
from .readers.family import read_families
from .schema import VERSION, ConversionKeys, SpecKeys
from .validation import validate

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
    _check_names(keys.conversions, place / "conversions")
    if not keys.output.strip() or re.search(r"[\0\ud800-\udfff]", keys.output):
        raise (place / "output").error("name a folder, such as 'generated'")
    declared = read_families(keys.families, place / "families", catalog.families, declared=True)
    catalog = replace(catalog, families=catalog.families | declared)
    conversions = tuple(
        read_conversion(name, own, place / "conversions" / name, catalog, keys.defaults)
        for name, own in keys.conversions.items()
    )
    _check_macros(conversions)
    output = path.parent / keys.output.replace("\\", "/")
    return Spec(path, output, conversions, tuple(declared.values()))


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
        raise place.error("a spec is a mapping with `conversions`; `polybasis init` writes one")
    version = str(data.get("version") or VERSION).strip()
    if not re.fullmatch(rf"{VERSION}(\.0*)?", version):
        raise (place / "version").error(
            f"this polybasis reads spec version {VERSION}, not {version[:20]}; upgrade polybasis "
            f"or write `version: {VERSION}`"
        )
    conversions = data.get("conversions")
    if isinstance(conversions, dict) and len(conversions) > limits.CONVERSIONS:
        raise (place / "conversions").error(
            f"past the limit of {limits.CONVERSIONS} conversions; split the spec"
        )


def _check_names(names: Iterable[str], place: Place) -> None:
    seen: dict[str, str] = {}
    for name in names:
        lower = name.lower()
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,99}", name):
            raise (place / name).error(
                "a name becomes a file, a Python module and a C prefix; use up to 100 letters, "
                "digits and underscores, a letter first"
            )
        for kind, taken in _TAKEN.items():
            if lower in taken:
                raise (place / name).error(f"'{name}' is {kind}; rename it, as in '{name}_basis'")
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
