"""The keys of `samples_2d` and its file of points, and those of a fit to points at run time."""

from pathlib import Path

from ...datafiles.formats import read_pairs
from .. import values
from ..document import Place
from ..model import Catalog, Surfaces
from ..model.samples import OpenPoints, Samples
from ..schema import SURFACE_KEYS, BasisKeys, canonical
from .basis import allow_only
from .layered import Layered


def read_samples(keys: BasisKeys, place: Place) -> Samples:
    allow_only(keys, SURFACE_KEYS["samples"], "samples", place)
    where = place / "points"
    if not keys.points:
        raise where.error("give the `points`: a list of [x, y], or the path of a two-column file")
    if _are_open(keys, place):
        raise where.error(
            "only a source can take its points at run time; for the values at any points, write "
            "`evaluate: source` in a conversion of the surface"
        )
    skipped: list[str] = []
    if isinstance(keys.points, str):
        with values.located(where):
            points = read_pairs(Path(place.file).parent / keys.points.replace("\\", "/"), skipped)
    else:
        points = [
            (values.number(x, where / index), values.number(y, where / index))
            for index, (x, y) in enumerate(keys.points)
        ]
    return Samples(tuple(points), keys.measure == "slopes", place, skipped="; ".join(skipped))


def _are_open(keys: BasisKeys, place: Place) -> bool:
    """Whether `points` is `any`. A file of that name goes first."""
    if not isinstance(keys.points, str) or canonical(keys.points) != "any":
        return False
    return not (Path(place.file).parent / keys.points).is_file()


def read_open_points(keys: Layered, catalog: Catalog) -> OpenPoints | None:
    """The source, if it takes its points at run time. Keys that do not go with that are refused."""
    source, place = keys["source"], keys.place("source")
    name = canonical(source.family or "")
    if name in catalog.families and catalog.families[name].nodal and source.nodes == "any":
        allow_only(source, ("family", "nodes"), "nodes at run time", place)
        points = OpenPoints(("x",), False, place / "nodes")
    elif name not in catalog.families and catalog.surfaces.get(name) == "samples":
        if not _are_open(source, place):
            return None
        allow_only(source, SURFACE_KEYS["samples"], "samples", place)
        points = OpenPoints(("x", "y"), source.measure == "slopes", place / "points")
    else:
        return None
    if keys["fit"] != "least_squares":
        raise keys.own_place.error("the target is fitted to the samples; add `fit: least_squares`")
    for key in ("derivative", "integral_from", "keep_ends"):
        if keys[key]:
            raise keys.place(key).error(
                "this does not go with points at run time; fit in one conversion, and take the "
                "result on in a second"
            )
    return points


def check_sampled(keys: Layered, surfaces: Surfaces) -> Surfaces:
    """A conversion that has samples on one side."""
    target, place = surfaces.target, keys.own_place
    if not surfaces.polynomials:
        raise place.error(
            "samples do not say what lies between them; fit a surface to them in one conversion, "
            "and sample it in a second"
        )
    if isinstance(target, Samples):
        for key in ("fit", "drop_higher_terms"):
            if keys.is_own(key) and keys[key]:
                raise keys.place(key).error("samples of a surface are exact; remove this key")
    elif keys["fit"] != "least_squares":
        raise place.error("a surface is fitted to samples; add `fit: least_squares`")
    measured = surfaces.samples or surfaces.open_points
    if measured and measured.slopes and surfaces.polynomials[0].degree == 0:
        raise place.error("slopes do not show a constant; give the surface more terms than that")
    return surfaces
