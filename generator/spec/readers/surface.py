"""Reading a basis in two variables from its keys."""

import math
from fractions import Fraction

from ... import limits
from ...errors import SpecError
from .. import values
from ..document import Place
from ..expression import Expression
from ..model import (
    Catalog,
    Curves,
    Family,
    PowerSurface,
    Surface,
    TensorSurface,
    ZernikeSurface,
    orders,
)
from ..model.arguments import BadValueError
from ..model.samples import Samples
from ..schema import SURFACE_KEYS, BasisKeys, canonical
from .basis import BasisReader, allow_only
from .degrees import check_segment
from .points import read_samples
from .scope import Scope


def is_surface(keys: BasisKeys, catalog: Catalog) -> bool:
    name = canonical(keys.family or "")
    return bool(keys.x or keys.y) or (name in catalog.surfaces and name not in catalog.families)


def read_surface(keys: BasisKeys, place: Place, reader: BasisReader) -> Surface | Samples:
    if keys.x or keys.y:
        return _tensor(keys, place, reader)
    kind = reader.catalog.surfaces[canonical(keys.family or "")]
    if isinstance(kind, Family):
        return _zernike(keys, place, kind, reader.scope)
    if kind == "samples":
        return read_samples(keys, place)
    allow_only(keys, SURFACE_KEYS["powers"], "powers of x and y", place)
    if not isinstance(keys.degree, int):
        raise (place / "degree").error("give the total `degree` as one number")
    _check_degree(keys.degree, place / "degree")
    pupil = _pupil(keys, place, reader.scope)
    return PowerSurface(keys.degree, pupil["radius"].value, open_keys=_moving(pupil))


def _tensor(keys: BasisKeys, place: Place, reader: BasisReader) -> TensorSurface:
    allow_only(keys, SURFACE_KEYS["tensor"], "a tensor product", place)
    if not keys.x or not keys.y:
        raise place.error("a tensor product needs both `x` and `y`; add the other")
    if not isinstance(keys.degree, list) or len(keys.degree) != 2:
        raise (place / "degree").error("a tensor product needs `degree: [nx, ny]`")
    _check_degree(sum(keys.degree), place / "degree")
    for name, axis in (("x", keys.x), ("y", keys.y)):
        for key in ("order", "degree"):
            if key in axis.given:
                raise (place / name / key).error(f"`{key}` does not apply to an axis; remove it")
    x, y = reader.read(keys.x, place / "x"), reader.read(keys.y, place / "y")
    for basis, degree in zip((x, y), keys.degree, strict=True):
        check_segment(basis, Curves(basis, basis, degree))
        if basis.fixed_size not in (None, degree + 1):
            raise basis.place.error(
                f"{basis.fixed_size} members are listed, but degree {degree} needs {degree + 1}"
            )
    return TensorSurface(x, y, (keys.degree[0], keys.degree[1]))


def _zernike(keys: BasisKeys, place: Place, radial: Family, scope: Scope) -> ZernikeSurface:
    allow_only(keys, SURFACE_KEYS["zernike"], "Zernike terms", place)
    if keys.indexing is None:
        raise place.error(f"`indexing` is required; choose from {', '.join(orders.TITLES)}")
    indexing = orders.SYNONYMS.get(keys.indexing, keys.indexing)
    numbers, first = _term_numbers(keys, indexing, place / "terms"), orders.first_index(indexing)
    if keys.normalization not in (None, "rms", "peak"):
        raise (place / "normalization").error("choose from rms, peak")
    listed = orders.numbered(indexing, numbers)
    _check_degree(max(n for n, _ in listed), place / "terms")
    obscuration = _obscuration(keys, place)
    default = "rms" if indexing in orders.OF_UNIT_RMS or obscuration else "peak"
    pupil = _pupil(keys, place, scope)
    return ZernikeSurface(
        radial,
        indexing,
        listed,
        (keys.normalization or default) == "rms",
        pupil["radius"].value,
        (pupil["center_x"].value, pupil["center_y"].value),
        pupil["rotation"].value,
        obscuration,
        keys.flip,
        () if numbers == tuple(range(first, first + len(numbers))) else numbers,
        open_keys=_moving(pupil),
    )


def _term_numbers(keys: BasisKeys, indexing: str, place: Place) -> tuple[int, ...]:
    """The number of each term in the indexing, whether `terms` is a count, a range or a list."""
    terms, first = keys.terms, orders.first_index(indexing)
    if not terms:
        raise place.error("say how many `terms` there are, 1 or more, or list their numbers")
    if isinstance(terms, list):
        low, high = min(terms), max(terms)
    else:
        low, high = (
            (terms["from"], terms["to"]) if isinstance(terms, dict) else (first, first + terms - 1)
        )
    if low > high:
        raise place.error(f"this range is empty; write `{{from: {high}, to: {low}}}`")
    if low < first:
        raise place.error(f"'{indexing}' has no term {low}, since it counts from {first}")
    if indexing == "fringe" and high > orders.FRINGE_TERMS:
        raise place.error(
            f"the Fringe set ends at {orders.FRINGE_TERMS} terms; 'fringe_extended' goes on, "
            "with (6, 6) in place of (12, 0) as term 37"
        )
    # The last term of a degree d comes no later than (d + 1)^2, in any indexing.
    _check_degree(math.isqrt(high - first), place)
    if not isinstance(terms, list):
        return tuple(range(low, high + 1))
    seen: set[int] = set()
    for index, number in enumerate(terms):
        if number in seen:
            raise (place / index).error(f"term {number} is listed twice; keep one")
        seen.add(number)
    return tuple(terms)


def _obscuration(keys: BasisKeys, place: Place) -> Fraction:
    obscuration = values.number(keys.obscuration or "0", place / "obscuration")
    if not 0 <= obscuration < 1:
        raise (place / "obscuration").error(
            "this is the inner radius over the outer one; write a number from 0 to below 1"
        )
    if obscuration and keys.normalization == "peak":
        raise (place / "normalization").error(
            "annular terms have a mean square of 1 in every indexing; write `rms`, or remove it"
        )
    return obscuration


def _pupil(keys: BasisKeys, place: Place, scope: Scope) -> dict[str, Expression]:
    x, y = (scope.number(text, place / "center") for text in keys.center or ("0", "0"))
    radius = scope.number(keys.radius or "1", place / "radius")
    if radius.value <= 0:
        kind = BadValueError if radius.names else SpecError
        raise kind(f"{place / 'radius'}: the radius must be positive")
    rotation = scope.number(keys.rotation or "0", place / "rotation")
    return {"radius": radius, "center_x": x, "center_y": y, "rotation": rotation}


def _moving(pupil: dict[str, Expression]) -> tuple[tuple[str, Expression], ...]:
    return tuple((key, expression) for key, expression in pupil.items() if expression.names)


def _check_degree(degree: int, place: Place) -> None:
    if degree > limits.SURFACE_DEGREE:
        raise place.error(
            f"past the limit of total degree {limits.SURFACE_DEGREE} for a surface; use fewer terms"
        )
