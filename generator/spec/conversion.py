"""One conversion: its keys merged with the defaults, and checked against each other."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import limits
from ..numeric import FORMATS, FixedFormat, Format
from . import values
from .basis import BasisReader
from .document import Place
from .model import Basis, Catalog, Conversion, Curves, Surfaces, ZernikeSurface
from .schema import BasisKeys, ConversionKeys, Keys
from .surface import is_surface, read_surface

_WINDOW_KEYS = ("degree", "max_degree", "min_degree", "step")


@dataclass(frozen=True)
class Layered:
    """A conversion's own keys over the spec's defaults."""

    own: Keys
    own_place: Place
    defaults: Keys
    defaults_place: Place

    def is_own(self, name: str) -> bool:
        return name in self.own.model_fields_set

    def _inherits(self, name: str) -> bool:
        return not self.is_own(name) and name in self.defaults.model_fields_set

    def __getitem__(self, name: str) -> Any:
        return getattr(self.defaults if self._inherits(name) else self.own, name)

    def place(self, name: str) -> Place:
        key = type(self.own).model_fields[name].alias or name
        return (self.defaults_place if self._inherits(name) else self.own_place) / key


def read_conversion(
    name: str,
    own: ConversionKeys,
    place: Place,
    catalog: Catalog,
    defaults: ConversionKeys | None = None,
    *,
    symbolic: bool = False,
) -> Conversion:
    """With `symbolic`, the degree may be missing and parameters may be symbols."""
    defaults = defaults or ConversionKeys()
    defaults_place = Place(place.file, ("defaults",), place.lines)
    keys = Layered(own, place, defaults, defaults_place)
    c = Layered(own.c, place / "c", defaults.c, defaults_place / "c")
    sides: list[BasisKeys] = [keys["source"], keys["target"]]
    for key, side in zip(("from", "to"), sides, strict=True):
        if side is None:
            raise place.error(f"`{key}` is missing; name a basis, as in `{key}: monomial`")
    surfaces = [is_surface(side, catalog) for side in sides]
    if surfaces[0] != surfaces[1]:
        BasisReader(catalog).read(sides[surfaces[0]], keys.place(("source", "target")[surfaces[0]]))
        raise place.error("one side is a surface and the other is not; make both the same kind")
    problem = _surfaces(keys, catalog) if surfaces[0] else _curves(keys, catalog, symbolic)
    languages = tuple(language for language in ("python", "c") if language in keys["languages"])
    number_format = FORMATS[c["type"] if "c" in languages else "double"]
    if isinstance(number_format, FixedFormat) and (problem.runtime or keys["method"] == "formula"):
        raise c.place("type").error(
            f"{c['type']} is a table at a fixed degree; use `degree` and not `method: formula`, "
            "or the type float or double"
        )
    method = keys["method"]
    if surfaces[0] and not keys.is_own("method"):
        method = "auto"
    return Conversion(
        name,
        problem,
        languages,
        method,
        number_format,
        _tolerance(c, number_format) if "c" in languages else None,
        keys["description"],
        tuple(keys["acknowledge"]),
        place,
    )


def _tolerance(c: Layered, number_format: Format) -> Fraction | None:
    tolerance = 1000 * number_format.epsilon
    if c["tolerance"] is not None:
        tolerance = values.number(c["tolerance"], c.place("tolerance"))
    if not 0 < tolerance < 1:
        raise c.place("tolerance").error("write a relative error between 0 and 1, such as 1e-12")
    return tolerance if c["arithmetic"] == "fast" else None


def _surfaces(keys: Layered, catalog: Catalog) -> Surfaces:
    for key in _WINDOW_KEYS:
        if keys.is_own(key):
            raise keys.place(key).error("each surface states its own size; remove this key")
    source, target = (read_surface(keys[k], keys.place(k), catalog) for k in ("source", "target"))
    fits = isinstance(target, ZernikeSurface)
    if keys.is_own("drop_higher_terms") and keys["drop_higher_terms"] and not fits:
        raise keys.place("drop_higher_terms").error(
            "only a Zernike target gives a least-squares fit; enlarge the target instead"
        )
    return Surfaces(source, target, keys["drop_higher_terms"] and fits, keys.own_place)


def _curves(keys: Layered, catalog: Catalog, symbolic: bool) -> Curves:
    if keys.is_own("drop_higher_terms") and keys["drop_higher_terms"]:
        raise keys.place("drop_higher_terms").error("this is for surfaces; remove it")
    reader = BasisReader(catalog, symbolic)
    source, target = (reader.read(keys[key], keys.place(key)) for key in ("source", "target"))
    step = keys["step"]
    if step not in (1, 2):
        raise keys.place("step").error("write 1, or 2 for bases of definite parity")
    degree, runtime = _degree(keys)
    m = None if keys["min_degree"] == "any" else keys["min_degree"]
    if degree is None and m is not None and (size := source.fixed_size or target.fixed_size):
        degree = m + step * (size - 1)
    if degree is None and not symbolic:
        raise keys.own_place.error("no degree is given; add `degree` or `max_degree`")
    if max(degree or 0, m or 0) > limits.DEGREE:
        key = "max_degree" if runtime else "degree" if degree else "min_degree"
        raise keys.place(key).error(f"past the limit of degree {limits.DEGREE}; use a lower one")
    if m is None and degree is not None and not runtime:
        if keys.is_own("min_degree"):
            raise keys.place("min_degree").error("`any` needs `max_degree` in place of `degree`")
        m = 0
    if m is not None and degree is not None:
        if m > degree:
            raise keys.place("min_degree").error(f"{m} is above the degree {degree}; lower it")
        if (degree - m) % step and not runtime:
            raise keys.place("step").error(
                f"with step 2 the degree {degree} and min_degree {m} must both be even or both "
                f"odd; set `min_degree: {degree % 2}`"
            )
    curves = Curves(source, target, degree, runtime or degree is None, m, step)
    for basis in (source, target):
        _check_space(basis, curves)
    return curves


def _degree(keys: Layered) -> tuple[int | None, bool]:
    own = keys.is_own("degree") or keys.is_own("max_degree")
    layer, place = (keys.own, keys.own_place) if own else (keys.defaults, keys.defaults_place)
    assert isinstance(layer, ConversionKeys)
    if layer.max_degree is None:
        return layer.degree, False
    if layer.degree is not None:
        raise (place / "max_degree").error("`degree` and `max_degree` exclude each other; keep one")
    return layer.max_degree, True


def _check_space(basis: Basis, curves: Curves) -> None:
    place = basis.place
    if basis.variable.offset and (curves.min_degree != 0 or curves.step == 2):
        raise place.error(
            "a shifted `domain` or `variable` spans another space than these powers of x; "
            "use min_degree 0 and step 1, or only scale the variable"
        )
    for strand in basis.strands:
        name = strand.family.name
        if curves.step == 2 and not strand.family.parity:
            raise place.error(f"'{name}' has no definite parity, so `step: 2` fails; use step 1")
        if strand.nodes and curves.min_degree != 0:
            raise place.error(f"'{name}' spans the powers from 0; remove `min_degree`")
        if (strand.truncations_of or 0) > limits.DEGREE:
            raise (place / "truncations_of").error(f"past the limit of degree {limits.DEGREE}")
    if basis.superpose and curves.step == 2:
        raise (place / "superpose").error("superposed members have no parity; use step 1")
    if basis.fixed_size and curves.runtime:
        raise place.error("listed members fix the size; use `degree` in place of `max_degree`")
    if basis.fixed_size and basis.fixed_size != curves.largest.size:
        raise place.error(
            f"{basis.fixed_size} members are listed, but the powers {curves.largest.m} to "
            f"{curves.largest.n} need {curves.largest.size}; change the list or the degree"
        )
