"""The degree of each side of a curve, and what changes it: a derivative, an integral or a fit."""

from dataclasses import replace

from ... import limits
from .. import values
from ..document import Place
from ..irrational import WITH_SQRT
from ..model import Basis, Curves, Fit, Interval
from ..model.arguments import settled
from ..schema import BasisKeys, ConversionKeys
from .layered import Layered
from .scope import Scope

_SIDES = ("source", "target")


def read_calculus(keys: Layered, source: Basis, target: Basis, scope: Scope) -> Curves:
    """The two sides with any derivative or integral, but with no degree yet."""
    order, start = keys["derivative"], keys["integral_from"]
    if isinstance(order, str):
        raise keys.place("derivative").error(
            f"`{order}` is for surfaces; for a curve give the order, as in `derivative: 1`"
        )
    if order and start is not None:
        raise keys.place("integral_from").error(
            "`derivative` and `integral_from` exclude each other; keep one"
        )
    for key, plain in (("min_degree", 0), ("step", 1)):
        if (order or start is not None) and keys[key] != plain:
            raise keys.place(key).error(
                f"{'a derivative' if order else 'an integral'} moves every power to another, so "
                f"none may be left out; write `{key}: {plain}`, and pass zeros for those that the "
                "polynomial lacks"
            )
    if start is not None:
        place = keys.place("integral_from")
        position = scope.position(start, place)
        with values.located(place):
            start = settled(position, {}, scope.nominal)
    return Curves(source, target, None, derivative=order, integral_from=start, least_degree=order)


def read_degrees(keys: Layered, curves: Curves, symbolic: bool) -> Curves:
    """The curves with the degrees of the two sides. With `symbolic`, they may be missing."""
    source, target, rise, step = curves.source, curves.target, curves.rise, read_step(keys)
    m = None if keys["min_degree"] == "any" else keys["min_degree"]
    shared, runtime = _shared_degree(keys)
    own = [own_degree(keys[side], keys.place(side)) for side in _SIDES]
    if own != [None, None] and runtime:
        if keys.is_own("max_degree"):
            raise keys.place("max_degree").error(
                "a side has a fixed `degree` of its own; use `degree` here too, or remove one"
            )
        shared, runtime = None, False
    implied = [
        (m or 0) + step * (basis.fixed_size - 1) if basis.fixed_size else None
        for basis in (source, target)
    ]
    degree = _first(own[0], shared, implied[0])
    target_degree = _first(own[1], None if rise else shared, implied[1])
    if degree is None and target_degree is not None:
        degree = max(target_degree - rise, 0)
    if degree is not None and degree < curves.derivative:
        raise keys.place("derivative").error(
            f"this derivative of a polynomial of degree {degree} is zero; lower the order, or "
            "raise the degree, which is the source's"
        )
    if target_degree is None and degree is not None:
        target_degree = degree + rise
    if degree is None and not symbolic:
        raise keys.own_place.error("no degree is given; add `degree` or `max_degree`")
    if m is None and degree is not None and not runtime:
        if keys.is_own("min_degree"):
            raise keys.place("min_degree").error("`any` needs `max_degree` in place of `degree`")
        m = 0
    for n in (degree, target_degree):
        _check_degree(keys, n, m, runtime)
    if target_degree == degree and not rise:
        target_degree = None
    curves = replace(curves, degree=degree, target_degree=target_degree)
    return replace(curves, runtime=runtime or degree is None, min_degree=m, step=step)


def _first(*degrees: int | None) -> int | None:
    return next((degree for degree in degrees if degree is not None), None)


def _shared_degree(keys: Layered) -> tuple[int | None, bool]:
    own = keys.is_own("degree") or keys.is_own("max_degree")
    giving = keys if own or keys.below is None else keys.below
    layer, place = giving.own, giving.own_place
    assert isinstance(layer, ConversionKeys)
    if layer.max_degree is None:
        return layer.degree, False
    if layer.degree is not None:
        raise (place / "max_degree").error("`degree` and `max_degree` exclude each other; keep one")
    return layer.max_degree, True


def read_step(keys: Layered) -> int:
    step: int = keys["step"]
    if step not in (1, 2):
        raise keys.place("step").error("write 1, or 2 for bases of definite parity")
    return step


def own_degree(basis: BasisKeys, basis_place: Place) -> int | None:
    """The `degree` that a basis in one variable states, if it does."""
    degree, place = basis.degree, basis_place / "degree"
    if isinstance(degree, list):
        raise place.error("a list is for a tensor product; write one number")
    if (degree or 0) > limits.DEGREE:
        raise place.error(f"past the limit of degree {limits.DEGREE}; use a lower one")
    return degree


def _check_degree(keys: Layered, degree: int | None, m: int | None, runtime: bool) -> None:
    if max(degree or 0, m or 0) > limits.DEGREE:
        key = "max_degree" if runtime else "degree" if degree else "min_degree"
        raise keys.place(key).error(f"past the limit of degree {limits.DEGREE}; use a lower one")
    if m is None or degree is None:
        return
    if m > degree:
        raise keys.place("min_degree").error(f"{m} is above the degree {degree}; lower it")
    if (degree - m) % keys["step"] and not runtime:
        raise keys.place("step").error(
            f"with step 2 the degree {degree} and min_degree {m} must both be even or both "
            f"odd; set `min_degree: {degree % 2}`"
        )


def check_segment(basis: Basis, curves: Curves) -> None:
    """Refuses a degree that a spline segment does not have."""
    if not basis.strands or not basis.strands[0].family.is_segment or basis.knots is not None:
        return
    family, place = basis.strands[0].family, basis.place
    if curves.runtime:
        raise place.error(f"'{family.name}' needs a fixed degree; give `degree`, not `max_degree`")
    size, points = curves.largest.size, len(family.derivatives_at)
    if family.members and len(family.members) != size:
        degree = len(family.members) - 1
        raise place.error(
            f"'{family.name}' has degree {degree}, not {curves.degree}; change the degree, or "
            "give each side a `degree` of its own"
        )
    if points and size % points:
        degrees = ", ".join(str(points * count - 1) for count in (1, 2, 3))
        raise place.error(
            f"'{family.name}' takes as many derivatives at each of its {points} points, so it has "
            f"no degree {curves.degree}; use {degrees} and so on"
        )


def read_fit(keys: Layered, curves: Curves, scope: Scope) -> Curves:
    """The curves with their `interval`, and with their fit if the target is the smaller."""
    if keys["interval"]:
        interval = _interval(keys["interval"], keys.place("interval"), scope)
        curves = replace(curves, interval=interval)
    squares = keys["fit"] == "least_squares"
    if keys.is_own("keep_ends") and keys["keep_ends"] and not squares:
        raise keys.place("keep_ends").error(
            "this goes with `fit: least_squares`; set that, or remove this key"
        )
    if curves.target_degree is None or curves.target_degree >= curves.largest.n + curves.rise:
        return curves
    if not keys["fit"]:
        held = "a derivative" if curves.derivative else "an integral" if curves.rise else "a source"
        fits = "`fit: least_squares` or `fit: chebyshev`"
        if curves.rise and curves.source.samples:
            fits = "`fit: chebyshev`"
        raise keys.own_place.error(
            f"degree {curves.target_degree} cannot hold {held} of degree "
            f"{curves.largest.n + curves.rise}; raise it, or add {fits} to approximate"
        )
    curves = replace(curves, fit=Fit(keys["fit"], keys["keep_ends"] if squares else 0))
    _check_fit(keys, curves)
    return curves


def _interval(ends: list[str], place: Place, scope: Scope) -> Interval:
    for index, end in enumerate(ends):
        if names := values.expression(end, place / index, None, WITH_SQRT).names - {"pi"}:
            raise place.error(
                f"this is fixed at generation, so '{min(names)[:70]}' cannot stand in it; write "
                f"exact numbers, or remove it and give a side `domain: [{', '.join(ends)[:80]}]` "
                "with `arguments`. A fit and the amplification then follow that domain"
            )
    return scope.interval(ends, place)


def _check_fit(keys: Layered, curves: Curves) -> None:
    assert curves.fit
    if curves.rise and curves.fitted_samples:
        raise keys.place("fit").error(
            "values at nodes are not those of a derivative or an integral, so that cannot be "
            "fitted to them; fit the values in one conversion, and take that on in a second"
        )
    if curves.fit_interval is None:
        raise keys.place("fit").error(
            "neither side has a finite interval to fit on; add `interval: [a, b]`"
        )
    low, high = curves.fit_interval
    window, kept = curves.target_window(curves.largest), curves.fit.keep_ends
    symmetric = window.step == 2 and low == -high
    if curves.fit.kind == "chebyshev" and not (window.m < 2 if symmetric else window.is_whole):
        raise keys.place("fit").error(
            "dropping Chebyshev terms on this interval would bring in powers that the target "
            "lacks; use `fit: least_squares`"
            + (
                ", or an `interval` that is symmetric about 0"
                if window.step == 2 and window.m < 2
                else ""
            )
        )
    # Parity ties one end to the other, and at 0 the missing powers keep their derivatives anyway.
    conditions = sum(
        kept if end else len(range(window.m, kept, window.step))
        for end in ([high] if symmetric else [low, high])
    )
    if conditions > window.size:
        raise keys.place("keep_ends").error(
            f"these are {conditions} conditions on {window.size} coefficients; keep less of the "
            "ends, or raise the target's degree"
        )
