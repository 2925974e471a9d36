"""The keys of `samples_2d`, and its file of points."""

from pathlib import Path

from ... import limits
from ...datafiles.formats import read_pairs
from .. import values
from ..document import Place
from ..model import Surfaces
from ..model.samples import Samples
from ..schema import SURFACE_KEYS, BasisKeys
from .basis import allow_only
from .layered import Layered


def read_samples(keys: BasisKeys, place: Place) -> Samples:
    allow_only(keys, SURFACE_KEYS["samples"], "samples", place)
    where = place / "points"
    if not keys.points:
        raise where.error("give the `points`: a list of [x, y], or the path of a two-column file")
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


def check_sampled(keys: Layered, surfaces: Surfaces) -> Surfaces:
    """A conversion that has samples on one side."""
    source, target, place = surfaces.source, surfaces.target, keys.own_place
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
    if surfaces.samples and surfaces.samples.slopes and surfaces.polynomials[0].size == 1:
        raise place.error("slopes do not show a constant; give the surface more terms than that")
    if source.size * target.size > limits.STORED_ENTRIES:
        raise place.error(
            f"a table of {target.size:,} by {source.size:,} entries is past the limit of 2^18 = "
            f"{limits.STORED_ENTRIES:,} stored entries; use fewer points or terms"
        )
    return surfaces
