"""One conversion: its keys merged with the defaults, and checked against each other."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from ... import limits
from ...languages import LANGUAGES, Platform
from ...numeric import FORMATS, FixedFormat, Format
from .. import values
from ..document import Place
from ..irrational import Irrational
from ..model import (
    Basis,
    Catalog,
    Conversion,
    Curves,
    Optimize,
    Problem,
    Surface,
    Surfaces,
    TensorSurface,
    ZernikeSurface,
)
from ..model.arguments import Values, first_instance
from ..model.samples import OpenPoints, Samples
from ..schema import BasisKeys, ConversionKeys, canonical
from .basis import BasisReader
from .degrees import check_segment, read_calculus, read_degrees, read_fit
from .functions import FunctionReader
from .knots import check_spline, with_knots
from .layered import Layered
from .points import check_sampled, read_open_points
from .scope import Scope, read_arguments
from .surface import is_surface, read_surface

_WINDOW_KEYS = ("degree", "max_degree", "min_degree", "step")


def read_conversion(
    name: str,
    own: ConversionKeys,
    place: Place,
    catalog: Catalog,
    defaults: ConversionKeys | None = None,
    *,
    symbolic: bool = False,
    free_pi: bool = False,
) -> Conversion:
    """A conversion from its keys. If `symbolic`, it needs no degree and may have free names.

    With `free_pi`, one of those may be `pi`.
    """
    keys = Layered.of(own, place, defaults or ConversionKeys())
    c = keys.inside("c")
    sides: list[BasisKeys] = [keys["source"], keys["target"]]
    for key, side in zip(("from", "to"), sides, strict=True):
        if side is None:
            raise place.error(f"`{key}` is missing; name a basis, as in `{key}: monomial`")
    surfaces = [is_surface(side, catalog) for side in sides]
    arguments = read_arguments(keys, symbolic, free_pi)
    irrationals: list[Irrational] = []
    points = read_open_points(keys, catalog)

    def read(nominal: Values) -> Problem:
        reader = BasisReader(catalog, Scope(nominal, irrationals))
        if surfaces[0] != surfaces[1]:
            curve = "target" if surfaces[0] else "source"
            if curve == "target" or not points:
                reader.read(keys[curve], keys.place(curve))
            raise place.error("one side is a surface and the other is not; make both the same kind")
        if surfaces[0]:
            return _surfaces(keys, reader, points)
        return (
            _fitted_curve(keys, reader, points, symbolic)
            if points
            else _curves(keys, reader, symbolic)
        )

    problem = replace(first_instance(arguments, read), arguments=arguments)
    if problem.is_spline and arguments:
        raise keys.place("arguments").error(
            f"a whole spline takes no arguments; write a number for {arguments[0].name}"
        )
    if points and not (symbolic and problem.runtime):
        if (terms := problem.shape(problem.largest)[0]) > limits.FITTED_TERMS:
            raise keys.place("target").error(
                f"{terms:,} terms are past the limit of {limits.FITTED_TERMS} for a fit at run "
                "time; use fewer"
            )
    languages = tuple(language for language in LANGUAGES if language.name in keys["languages"])
    on_machine = any(language.platform is Platform.MACHINE for language in languages)
    if on_machine and c["type"] not in FORMATS:
        raise c.place("type").error(
            f"{c['type']} is for polynomials; give each conversion a `c.type` of its own, such as "
            "q31"
        )
    number_format = FORMATS[c["type"] if on_machine else "double"]
    if isinstance(number_format, FixedFormat) and arguments:
        raise c.place("type").error(
            f"{c['type']} is a table of constants with one scale, so it takes no `arguments`; use "
            "the type float or double"
        )
    if isinstance(number_format, FixedFormat) and (problem.runtime or keys["method"] == "formula"):
        raise c.place("type").error(
            f"{c['type']} is a table at a fixed degree; use `degree` and not `method: formula`, "
            "or the type float or double"
        )
    if isinstance(number_format, FixedFormat) and problem.has_open_knots:
        raise c.place("type").error(
            f"{c['type']} is a table of constants; list the `knots`, or use float or double"
        )
    if isinstance(number_format, FixedFormat) and points:
        raise c.place("type").error(
            f"{c['type']} is a table of constants; list the points, or use float or double"
        )
    wanted = FunctionReader(keys, c, problem, number_format, languages)
    method = keys["method"]
    if points or (surfaces[0] and not keys.is_own("method")):
        method = "auto"
    warnings = [
        text
        for side in ("source", "target")
        for text in idle_directions(keys[side], keys.place(side), catalog)
        if "direction" not in keys["acknowledge"] and not surfaces[0]
    ]
    samples = problem.samples if isinstance(problem, Surfaces) else None
    if samples and samples.skipped and "points" not in keys["acknowledge"]:
        warnings.append(
            f"{samples.place / 'points'}: points: if these numbers are no points, remove them or "
            f"set `acknowledge: [points]`; {samples.skipped}"
        )
    return Conversion(
        name,
        problem,
        languages,
        method,
        number_format,
        _tolerance(c, number_format, bool(arguments))
        if on_machine and (arguments or not points)
        else None,
        keys["description"],
        tuple(keys["acknowledge"]),
        place,
        wanted.functions(),
        wanted.listed,
        Optimize(c["optimize"]) if on_machine else None,
        tuple(dict.fromkeys(irrationals)),
        warnings=(*warnings, *wanted.warnings()),
    )


def _tolerance(c: Layered, number_format: Format, moving: bool) -> Fraction | None:
    tolerance = 1000 * number_format.epsilon
    if c["tolerance"] is not None:
        tolerance = values.number(c["tolerance"], c.place("tolerance"))
    if not 0 < tolerance < 1:
        raise c.place("tolerance").error("write a relative error between 0 and 1, such as 1e-12")
    return tolerance if moving or c["arithmetic"] == "fast" else None


def _surfaces(keys: Layered, reader: BasisReader, points: OpenPoints | None) -> Surfaces:
    for key in _WINDOW_KEYS:
        if keys.is_own(key):
            raise keys.place(key).error("each surface states its own size; remove this key")
    for key in ("keep_ends", "interval", "integral_from"):
        # Passing over an integral in `defaults` would silently give another result than was asked.
        if keys.is_own(key) or (key == "integral_from" and keys[key]):
            raise keys.place(key).error("this is for curves; remove it")
    if keys.is_own("fit") and keys["fit"] != "least_squares":
        raise keys.place("fit").error("this fit is for curves; write `least_squares`")
    sides = ("target" if points else "source", "target")
    source, target = (read_surface(keys[side], keys.place(side), reader) for side in sides)
    axis = _axis(keys, source)
    surfaces = Surfaces(source, target, place=keys.own_place, derivative=axis, open_points=points)
    if surfaces.samples or points:
        return check_sampled(keys, surfaces)
    fits = isinstance(target, ZernikeSurface)
    for key in ("drop_higher_terms", "fit"):
        if keys.is_own(key) and keys[key] and not fits:
            raise keys.place(key).error(
                "only a Zernike target gives a least-squares fit; enlarge the target instead"
            )
    wanted = keys["drop_higher_terms"] or keys["fit"] == "least_squares"
    return replace(surfaces, drop_higher_terms=wanted and fits)


def _axis(keys: Layered, source: Surface | Samples) -> str | None:
    """The variable by which a surface is differentiated, if it is."""
    axis, place = keys["derivative"], keys.place("derivative")
    if not axis:
        return None
    if not isinstance(axis, str):
        raise place.error("a surface has two variables; write `derivative: x` or `derivative: y`")
    if isinstance(source, Samples):
        raise place.error(
            "samples have no derivative; fit a surface to them in one conversion, and "
            "differentiate that in a second"
        )
    degrees = source.degrees if isinstance(source, TensorSurface) else (source.degree,) * 2
    if not degrees["xy".index(axis)]:
        raise place.error(f"the source is constant along {axis}; give it more terms")
    return axis


def _curves(keys: Layered, reader: BasisReader, symbolic: bool) -> Curves:
    if keys.is_own("drop_higher_terms") and keys["drop_higher_terms"]:
        raise keys.place("drop_higher_terms").error("this is for surfaces; a curve takes `fit`")
    source = reader.read(keys["source"].without("knots"), keys.place("source"))
    target = reader.read(keys["target"], keys.place("target"))
    source = with_knots(keys, source, target, reader.scope)
    curves = read_degrees(keys, read_calculus(keys, source, target, reader.scope), symbolic)
    check_spline(keys, curves)
    check_space(source, curves)
    check_space(target, curves.at_target_degree)
    return read_fit(keys, curves, reader.scope)


def _fitted_curve(keys: Layered, reader: BasisReader, points: OpenPoints, symbolic: bool) -> Curves:
    target = reader.read(keys["target"], keys.place("target"))
    curves = read_degrees(keys, Curves(target, target, None, open_points=points), symbolic)
    if curves.target_degree is not None and keys.is_own("degree"):
        raise keys.place("degree").error(
            "the target has another `degree` of its own, and the source has none; keep one"
        )
    curves = curves.at_target_degree
    check_space(target, curves)
    return read_fit(keys, curves, reader.scope)


def idle_directions(keys: BasisKeys, place: Place, catalog: Catalog) -> Iterator[str]:
    """People write `direction` on the monomials to reverse the vector, which it does not do."""
    family = catalog.families.get(canonical(keys.family or ""))
    single_powers = family and family.direction == "both" and keys.truncations_of is None
    if keys.direction and single_powers and not keys.superpose:
        yield (
            f"{place / 'direction'}: direction: this has no effect on single powers, and reorders "
            "nothing. For coefficients from the highest power down use `order: high_to_low`; "
            "else remove it, or set `acknowledge: [direction]`"
        )


def check_space(basis: Basis, curves: Curves) -> None:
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
        if basis.is_listed and curves.min_degree != 0:
            raise place.error(f"'{name}' spans the powers from 0; remove `min_degree`")
        if (strand.truncations_of or 0) > limits.DEGREE:
            raise (place / "truncations_of").error(f"past the limit of degree {limits.DEGREE}")
    if basis.superpose and curves.step == 2:
        raise (place / "superpose").error("superposed members have no parity; use step 1")
    check_segment(basis, curves)
    if basis.fixed_size and curves.runtime:
        raise place.error("listed members fix the size; use `degree` in place of `max_degree`")
    if basis.fixed_size and basis.fixed_size != curves.largest.size:
        raise place.error(
            f"{basis.fixed_size} members are listed, but the powers {curves.largest.m} to "
            f"{curves.largest.n} need {curves.largest.size}; change the list or the degree, or "
            "give each side a `degree` of its own"
        )
