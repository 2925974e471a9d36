"""A whole spline: its knots, and the keys that cannot go with them."""

from dataclasses import replace
from fractions import Fraction

from ... import limits
from ...text import counted
from ..model import Basis, Curves
from ..schema import BasisKeys
from .basis import allow_only
from .layered import Layered
from .scope import Scope

_NOT_FOR_SPLINES = {
    "integral_from": "convert the spline first, and integrate its segments in a second conversion",
    "interval": "each segment has its own; remove this key",
    "min_degree": "a segment has every power; write 0",
    "step": "a segment has every power; write 1",
}
_DEFAULTS = {"min_degree": 0, "step": 1}


def with_knots(keys: Layered, source: Basis, target: Basis, scope: Scope) -> Basis:
    """The source with its `knots`, if it has any."""
    given: BasisKeys = keys["source"]
    if given.knots is None:
        return source
    place = source.place / "knots"
    if [(s.family.name, s.family.declared) for s in source.strands] != [("bspline", False)]:
        raise place.error("only a B-spline has knots; write `family: bspline`, or remove them")
    allow_only(given, ("family", "knots", "degree"), "a whole spline", source.place)
    for key, remedy in _NOT_FOR_SPLINES.items():
        # An `interval` in `defaults` would change no result here, so it is passed over.
        applies = keys.is_own(key) or key != "interval"
        if applies and keys[key] != _DEFAULTS.get(key):
            raise keys.place(key).error(f"this does not go with `knots`; {remedy}")
    _check_target(keys["target"], target)
    if given.knots == "any":
        return replace(source, knots=())
    knots: list[Fraction] = []
    for index, text in enumerate(given.knots):
        knots.append(scope.point(text, place / index))
        if index and knots[-1] < knots[-2]:
            raise (place / index).error(
                f"the knots fall from {given.knots[index - 1]} to {text}; list them in rising "
                "order, each as often as its multiplicity"
            )
    return replace(source, knots=tuple(knots))


def _check_target(keys: BasisKeys, target: Basis) -> None:
    for key in ("domain", "variable"):
        if key in keys.given:
            raise (target.place / key).error(
                "the target is put on each segment of the spline in turn; remove this key"
            )
    if any(strand.scale != 1 for strand in target.strands):
        raise target.place.error(
            "the target is put on each segment of the spline in turn; remove the `domain` or "
            "`variable` of its even and odd members"
        )
    if not target.interval and not target.is_powers:
        raise target.place.error(
            "this basis has no interval to map onto the spline's segments; take one that has, "
            "such as bernstein or chebyshev_t, or plain monomial"
        )


def check_spline(keys: Layered, curves: Curves) -> None:
    """Refuses a degree that the knots do not suit."""
    knots, place = curves.source.knots, curves.source.place / "knots"
    if knots is None or curves.degree is None:
        return
    if max(n := curves.degree, curves.target_degree or 0) > limits.SPLINE_DEGREE:
        raise place.error(
            f"past the limit of degree {limits.SPLINE_DEGREE} for a whole spline; use a lower one"
        )
    if not knots:
        return
    if curves.runtime:
        raise keys.place("max_degree").error(
            "listed knots are for one degree; give `degree`, or write `knots: any`"
        )
    if len(knots) < 2 * n + 2:
        raise place.error(
            f"a spline of degree {n} has at least {2 * n + 2} knots, and here are "
            f"{counted(len(knots), 'knot')}; lower the degree, or give the full vector, in which "
            f"a clamped end stands {n + 1} times"
        )
    if not curves.spans:
        raise place.error(
            f"knots[{n}] equals knots[{len(knots) - n - 1}], so at degree {n} there is no segment; "
            "check the degree, and how often the knots repeat"
        )
