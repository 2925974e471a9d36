"""The built-in families and the composition rules, read from the YAML beside this file."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from ..spec.document import Place, read_yaml
from ..spec.expression import Expression, parse
from ..spec.model import Catalog, Family
from ..spec.readers.family import read_families
from ..spec.schema import FamilyKeys
from ..spec.validation import validate


@dataclass(frozen=True)
class Rule:
    """M[i][j] is the sum over v from 0 to the least of `last` of to(...) * from(...)."""

    name: str
    source: str
    target: str
    step: int
    shape: str
    last: tuple[Expression, ...]
    to_powers: tuple[Expression, ...]
    from_powers: tuple[Expression, ...]


def _read(*path: str) -> tuple[Any, Place]:
    return read_yaml(files(__name__).joinpath(*path).read_text("utf-8"), path[-1])


@cache
def builtin() -> Catalog:
    families: dict[str, Family] = {}
    for name in sorted(entry.name for entry in files(__name__).joinpath("families").iterdir()):
        data, place = _read("families", name)
        entries = {key: validate(FamilyKeys, value, place / key) for key, value in data.items()}
        families |= read_families(entries, place, families, declared=False)
    names, _ = _read("names.yaml")
    surfaces = {
        name: keys.get("kind") or families[keys["radial"]]
        for name, keys in names["surfaces"].items()
    }
    return Catalog(families, surfaces)


def powers() -> Family:
    """The family whose members are the single powers."""
    return next(f for f in builtin().families.values() if f.direction == "both")


@cache
def evaluated_through() -> tuple[Family, ...]:
    return tuple(builtin().families[name] for name in _read("names.yaml")[0]["evaluated_through"])


@cache
def rules() -> tuple[Rule, ...]:
    def forms(texts: list[str]) -> tuple[Expression, ...]:
        return tuple(parse(text, {"n", "m", "i", "j", "v"}) for text in texts)

    return tuple(
        Rule(
            name,
            keys["source"],
            keys["target"],
            int(keys["step"]),
            keys["shape"],
            forms(keys["last"]),
            forms(keys["to_powers"]),
            forms(keys["from_powers"]),
        )
        for name, keys in _read("compositions.yaml")[0].items()
    )


@cache
def numpy_series() -> dict[str, tuple[Family, bool]]:
    """Each of NumPy's classes with its family, and whether it runs from high to low."""
    return {
        kind: (builtin().families[keys["family"]], keys["order"] == "high_to_low")
        for kind, keys in _read("numpy.yaml")[0].items()
    }
