"""Families, built in or declared: both go through the same keys."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ...errors import suggest
from .. import values
from ..document import Place
from ..expression import FUNCTIONS, Expression
from ..model import IDENTITY, Affine, Expansion, Family
from ..schema import FamilyKeys, canonical
from .scope import Scope

_RESERVED = {"x", "n", "m", "k", "p", "pi", "any", *FUNCTIONS}
_SEGMENTS = ("members", "triangle", "derivatives_at")
_DEFINITIONS = ("recurrence", "polynomial", "like", "nodal", *_SEGMENTS)
_POLYNOMIAL_FUNCTIONS = FUNCTIONS | {"derivative": range(2, 3), "compose": range(2, 3)}


def read_families(
    entries: Mapping[str, FamilyKeys], place: Place, known: Mapping[str, Family], declared: bool
) -> dict[str, Family]:
    """The families in order; `like` may name a known one or an earlier one."""
    families: dict[str, Family] = {}
    for written, keys in entries.items():
        name = canonical(written)
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,62}", name) or name in (*FUNCTIONS, "truncate"):
            raise (place / written).error(
                "a family's name is letters, digits and underscores, and no function's; rename it"
            )
        if name in families:
            raise (place / written).error(f"a second family is read as '{name}'; rename one")
        family = _read(name, keys, place / written, {**known, **families})
        families[name] = replace(family, declared=declared)
    return families


def _read(name: str, keys: FamilyKeys, place: Place, known: Mapping[str, Family]) -> Family:
    if sum(bool(getattr(keys, key)) for key in _DEFINITIONS) != 1:
        raise place.error(
            "define the polynomials by one of `recurrence`, `polynomial` and `like`, or a "
            "segment by one of `members`, `triangle` and `derivatives_at`"
        )
    if keys.symbol and not re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,7}\*?", keys.symbol):
        raise (place / "symbol").error("write a few letters, such as 'P'")
    family = _like(keys, place, known) if keys.like else _defined(keys, place)
    if any(getattr(keys, key) for key in _SEGMENTS):
        family = _segment(family, keys, place)
    names = {"n", "pi", *family.parameters, *(["m"] if family.two_indices else [])}
    family = replace(
        family,
        name=name,
        title=keys.title or name,
        symbol=keys.symbol or "p",
        norm=_optional(keys.norm, place / "norm", names),
        weight=_optional(keys.weight, place / "weight", {"x", *family.parameters}),
        place=place,
    )
    if keys.interval:
        scope = Scope()
        interval = scope.interval(keys.interval, place / "interval")
        family = replace(family, interval=interval, irrationals=tuple(scope.irrationals))
    if not family.interval and (keys.weight or keys.mirrored):
        raise place.error("`weight` and `mirrored` refer to an `interval`; add one")
    if family.norm and family.two_indices and not family.weight:
        raise (place / "norm").error("with two indices a norm is checked by its `weight`; add it")
    return family


def _like(keys: FamilyKeys, place: Place, known: Mapping[str, Family]) -> Family:
    for key in keys.given:
        if key not in ("like", "argument", "title", "symbol", "norm", "weight", "interval"):
            raise (place / key).error(
                "a family that is `like` another takes this from it; remove it"
            )
    name = canonical(keys.like or "")
    if name not in known:
        raise (place / "like").error(f"unknown family '{name}'; {suggest(name, known)}")
    base = known[name]
    if base.two_indices or base.nodal or base.is_segment:
        raise (place / "like").error("name a family with one index, or use `variable` in a basis")
    at = place / "argument"
    argument = values.affine(values.expression(keys.argument or "x", at, {"x"}), at)
    ends = sorted(argument.inverse(end) for end in base.interval) if base.interval else []
    return replace(
        base,
        parity=base.parity and not argument.offset,
        direction="descending" if argument.offset else base.direction,
        argument=base.argument.after(argument),
        interval=(ends[0], ends[1]) if ends else None,
        expansions=tuple(replace(e, variable=e.variable.after(argument)) for e in base.expansions),
    )


def _defined(keys: FamilyKeys, place: Place) -> Family:
    _check_keys(keys, place)
    parameters = set(keys.parameters)
    two_indices = keys.indices == 2
    indices = {"n", "m"} if two_indices else {"n"}
    initial: tuple[Expression, ...] = ()
    successor = polynomial = None
    if keys.recurrence:
        at = place / "recurrence"
        initial = tuple(
            values.expression(text, at / "initial" / index, {"x"} | parameters)
            for index, text in enumerate(keys.recurrence.initial)
        )
        successor = values.expression(
            keys.recurrence.next,
            at / "next",
            {"x", "k"} | parameters,
            FUNCTIONS | {"p": range(1, 2)},
        )
    if keys.polynomial:
        polynomial = values.expression(
            keys.polynomial,
            place / "polynomial",
            {"x"} | indices | parameters,
            _POLYNOMIAL_FUNCTIONS,
        )
    return Family(
        name="",
        title="",
        symbol="",
        parity=keys.parity,
        parameters=tuple(keys.parameters),
        defaults=tuple(
            (name, _default(text, place / "defaults" / name))
            for name, text in keys.defaults.items()
        ),
        two_indices=two_indices,
        direction=keys.direction,
        initial=initial,
        successor=successor,
        polynomial=polynomial,
        nodal=keys.nodal,
        mirrored=keys.mirrored,
        expansions=_expansions(keys, place, {"k", "pi"} | indices | parameters),
        equation=_equation(keys, place / "equation"),
        derivative=_derivative(keys, place / "derivative"),
    )


def _default(text: str, place: Place) -> Expression:
    return Expression("number", value=values.number(text, place), text=" ".join(text.split()))


def _segment(family: Family, keys: FamilyKeys, place: Place) -> Family:
    for key in keys.given:
        if key not in (*_SEGMENTS, "title", "symbol", "interval", "parameters", "defaults"):
            raise (place / key).error("this does not apply to a segment; remove it")
    names, at = {"x", *keys.parameters}, place / "derivatives_at"
    points = [values.number(text, at / k) for k, text in enumerate(keys.derivatives_at or ())]
    if len(set(points)) < len(points):
        raise at.error("a point is repeated; name each once")
    triangle, calls = None, FUNCTIONS | {"p": range(1, 2)}
    if keys.triangle:
        triangle = values.expression(keys.triangle, place / "triangle", names | {"n", "k"}, calls)
    members = tuple(
        values.expression(text, place / "members" / k, names)
        for k, text in enumerate(keys.members or ())
    )
    return replace(family, members=members, triangle=triangle, derivatives_at=tuple(points))


def _equation(keys: FamilyKeys, place: Place) -> tuple[Expression, ...]:
    """A family's differential equation. Only its last coefficient may depend on the indices."""
    if not keys.equation:
        return ()
    if len(keys.equation) != 4 - keys.indices:
        terms = "p' and p" if keys.indices == 2 else "p'', p' and p"
        raise place.error(f"list what multiplies {terms} in a sum that is zero")
    names = [{"x"}, {"x", "n", "m"}] if keys.indices == 2 else [{"x"}, {"x"}, {"n"}]
    return tuple(
        values.expression(text, place / index, names[index] | set(keys.parameters))
        for index, text in enumerate(keys.equation)
    )[::-1]


def _derivative(keys: FamilyKeys, place: Place) -> tuple[Expression, ...]:
    if keys.derivative and (len(keys.derivative) != 3 or keys.parity):
        raise place.error(
            "list the coefficients of p(n, m - 1), p(n, m) and p(n, m + 1) in the derivative of "
            "p(n, m); with `parity` there are none, so remove this key"
        )
    return tuple(
        values.expression(text, place / index, {"n", "m", *keys.parameters})
        for index, text in enumerate(keys.derivative)
    )


def _check_keys(keys: FamilyKeys, place: Place) -> None:
    for index, name in enumerate(keys.parameters):
        repeated = name in keys.parameters[:index]
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,30}", name) or name in _RESERVED or repeated:
            raise (place / "parameters" / index).error(
                f"'{name[:40]}' is taken or no plain name; rename the parameter"
            )
    for name in keys.defaults:
        if name not in keys.parameters:
            raise (place / "defaults" / name).error(
                f"no such parameter; {suggest(name, keys.parameters)}"
            )
    if keys.indices not in (1, 2):
        raise (place / "indices").error("write 1 or 2")
    if keys.indices == 2 and (not keys.polynomial or keys.centres or keys.direction == "both"):
        raise (place / "indices").error(
            "two indices need a `polynomial` in n and m, one direction and no `centres`"
        )
    for key in ("from_monomials_ascending", "mirrored", "derivative"):
        if getattr(keys, key) and keys.indices == 1:
            raise (place / key).error("this needs `indices: 2`; add that or remove it")
    if keys.argument:
        raise (place / "argument").error("this goes with `like`; add that or remove it")


def _expansions(keys: FamilyKeys, place: Place, names: set[str]) -> tuple[Expansion, ...]:
    own = Expansion(
        IDENTITY,
        2 if keys.parity else 1,
        _optional(keys.to_monomials, place / "to_monomials", names),
        _optional(keys.from_monomials, place / "from_monomials", names),
        _optional(keys.from_monomials_ascending, place / "from_monomials_ascending", names),
    )
    expansions = [own] if own.to_powers or own.from_powers or own.from_powers_ascending else []
    for index, centre in enumerate(keys.centres):
        at = place / "centres" / index
        point, scale = (
            values.number(centre.at, at / "at"),
            values.number(centre.scale, at / "scale"),
        )
        if not scale:
            raise (at / "scale").error("the scale must not be zero; leave it out for 1")
        to_powers = _optional(centre.to_powers, at / "to_powers", names)
        from_powers = _optional(centre.from_powers, at / "from_powers", names)
        expansions.append(Expansion(Affine(scale, -scale * point), 1, to_powers, from_powers))
        if keys.parity and point:  # p(n) at -x is (-1)^n p(n): the opposite centre comes free
            expansions.append(
                Expansion(
                    Affine(-scale, -scale * point),
                    1,
                    _signed(to_powers, "(-1)**n"),
                    _signed(from_powers, "(-1)**(n - k)"),
                )
            )
    return tuple(expansions)


def _signed(function: Expression | None, sign: str) -> Expression | None:
    factor = values.expression(sign, Place(), None)
    if function is None:
        return None
    return Expression("*", (factor, function), text=f"{sign}*({function.text})")


def _optional(text: str | None, place: Place, names: set[str]) -> Expression | None:
    return None if text is None else values.expression(text, place, names)
