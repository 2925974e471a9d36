"""Reading a basis in one variable from its keys."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...errors import suggest
from .. import values
from ..document import Place
from ..expression import FUNCTIONS, Expression
from ..hints import ONLY_ROUND_PUPILS, names_other_pupil, synonyms
from ..model import IDENTITY, Affine, Basis, Catalog, Family, Interval, Strand
from ..model.affine import Placement
from ..schema import BasisKeys, canonical
from .scope import Scope

_PARAMETER_KEYS = ("parameters", "alpha", "beta", "lambda")
_INHERITED = ("direction", "normalization", "truncations_of")
_STRAND_KEYS = ("family", *_PARAMETER_KEYS, *_INHERITED, "domain", "variable")
_SIDE_KEYS = ("half_first", "order", "degree")


def allow_only(keys: BasisKeys, allowed: tuple[str, ...], what: str, place: Place) -> None:
    for key in keys.given:
        if key not in allowed:
            raise (place / key).error(f"`{key}` does not apply to {what}; remove it")


@dataclass(frozen=True)
class BasisReader:
    catalog: Catalog
    scope: Scope = field(default_factory=Scope)

    def read(self, keys: BasisKeys, place: Place) -> Basis:
        if keys.knots is not None:
            raise (place / "knots").error(
                "only the source of a conversion between curves can be a whole spline, and the "
                "target then lives on each of its segments; move `knots` there, or remove them"
            )
        if keys.polynomials is not None:
            basis = self._listed(keys, place)
        elif keys.even or keys.odd:
            basis = self._alternating(keys, place)
        else:
            allowed = (*_STRAND_KEYS, *_SIDE_KEYS, "superpose", "nodes")
            strand = self._strand(keys, place)
            allow_only(keys, allowed, f"the family '{strand.family.name}'", place)
            basis = Basis((strand,))
        if keys.superpose and not all(strand.family.parity for strand in basis.strands):
            raise (place / "superpose").error(
                "only a family of definite parity alternates and can be superposed; remove this key"
            )
        variable, placement = self._variable(keys, [s.family for s in basis.strands], place)
        return replace(
            basis,
            superpose={None: 0, "plus": 1, "minus": -1}[keys.superpose],
            half_first=keys.half_first,
            variable=variable,
            placement=placement,
            place=place,
            high_to_low=keys.order == "high_to_low",
        )

    def _listed(self, keys: BasisKeys, place: Place) -> Basis:
        allow_only(keys, ("polynomials", "variable", *_SIDE_KEYS), "listed polynomials", place)
        if not keys.polynomials:
            raise (place / "polynomials").error("the list is empty; give the members")
        known = self.catalog.families.items()
        families = {name: f for name, f in known if not f.nodal and not f.is_segment}
        functions = FUNCTIONS | {"truncate": range(3, 4)}
        for name, family in families.items():
            most = (2 if family.two_indices else 1) + len(family.parameters)
            functions[name] = range(most - len(family.defaults), most + 1)
        members = tuple(
            values.expression(text, place / "polynomials" / index, {"x"}, functions)
            for index, text in enumerate(keys.polynomials)
        )
        called = {part.name for member in members for part in member.walk() if part.kind == "call"}
        return Basis((), members, tuple(f for name, f in families.items() if name in called))

    def _alternating(self, keys: BasisKeys, place: Place) -> Basis:
        allowed = ("even", "odd", *_INHERITED, *_SIDE_KEYS, "superpose", "domain", "variable")
        allow_only(keys, allowed, "a basis of `even` and `odd` members", place)
        strands = []
        for key, part in (("even", keys.even), ("odd", keys.odd)):
            if part is None:
                raise place.error(f"`even` and `odd` go together; add `{key}`")
            allow_only(part, _STRAND_KEYS, f"the {key} members alone", place / key)
            inherited = {k: getattr(keys, k) for k in _INHERITED if getattr(part, k) is None}
            strand = self._strand(part.model_copy(update=inherited), place / key)
            variable, placement = self._variable(part, [strand.family], place / key)
            if placement:
                raise (place / key).error(
                    "even and odd members can only move together; write the `domain` or "
                    "`variable` with the argument beside `even` and `odd`"
                )
            if not strand.family.parity or variable.offset:
                raise (place / key).error(
                    "these members have no definite parity; choose a family that has, unshifted"
                )
            strands.append(replace(strand, scale=variable.slope))
        if keys.superpose and strands[0].ascending != strands[1].ascending:
            raise (place / "superpose").error("give `even` and `odd` the same direction")
        return Basis(tuple(strands))

    def _strand(self, keys: BasisKeys, place: Place) -> Strand:
        family = self._family(keys, place)
        if family.nodal:
            allowed: tuple[str, ...] = ("family", "nodes", "variable", *_SIDE_KEYS)
            allow_only(keys, allowed, f"the family '{family.name}'", place)
            return Strand(family, nodes=_nodes(keys, place, self.scope))
        if family.is_segment:
            allowed = ("family", *_PARAMETER_KEYS, "domain", "variable", *_SIDE_KEYS)
            allow_only(keys, allowed, f"the family '{family.name}'", place)
        if keys.nodes is not None:
            raise (place / "nodes").error(f"'{family.name}' takes no nodes; remove them")
        if keys.truncations_of is not None and family.two_indices:
            raise (place / "truncations_of").error(
                f"'{family.name}' has two indices, so N names no polynomial; list the members "
                "under `polynomials` with truncate()"
            )
        normalization = keys.normalization or "standard"
        if normalization in ("rms", "peak"):
            raise (place / "normalization").error(
                f"'{normalization}' is for surfaces; choose from standard, monic, orthonormal"
            )
        if normalization == "orthonormal" and not family.norm:
            raise (place / "normalization").error(
                f"'{family.name}' has no weight to be orthonormal under; choose standard or monic"
            )
        return Strand(
            family,
            self._parameters(keys, family, place),
            (keys.direction or family.direction) == "ascending",
            keys.truncations_of,
            normalization,
        )

    def _family(self, keys: BasisKeys, place: Place) -> Family:
        if keys.family is None:
            raise place.error("name a `family`, or give `polynomials`, or `even` and `odd`")
        name, families = canonical(keys.family), self.catalog.families
        if name in families:
            self.scope.irrationals.extend(families[name].irrationals)
            return families[name]
        if name in self.catalog.surfaces:
            raise (place / "family").error(f"'{name}' is a surface; name a family in one variable")
        remedy = self._remedy(name)
        raise (place / "family").error(f"unknown family '{keys.family[:70]}'; {remedy}")

    def _remedy(self, name: str) -> str:
        """The advice for an unknown family. A name that ends in 2d is taken for a surface's."""
        families, surfaces = self.catalog.families, self.catalog.surfaces
        if names_other_pupil(name):
            return ONLY_ROUND_PUPILS
        if not name.endswith("2d"):
            return suggest(name, [*families, *surfaces], synonyms())
        remedy = suggest(name, surfaces, synonyms())
        if remedy.startswith("did you mean"):
            return remedy
        stem = name.removesuffix("2d").rstrip("_")
        meant = (hint.means for hint in synonyms() if stem in hint.words and hint.means in families)
        axis = stem if stem in families else next(meant, "FAMILY")
        return f"{remedy}, or write a tensor product: `{{x: {axis}, y: {axis}, degree: [nx, ny]}}`"

    def _parameters(
        self, keys: BasisKeys, family: Family, place: Place
    ) -> tuple[tuple[str, Expression], ...]:
        written = {
            name: (text, place / "parameters" / name) for name, text in keys.parameters.items()
        }
        for name, text in (("alpha", keys.alpha), ("beta", keys.beta), ("lambda", keys.lambda_)):
            if text is not None and name in written:
                raise (place / name).error("this also stands under `parameters`; remove one")
            if text is not None:
                written[name] = text, place / name
        found = dict(family.defaults)
        for name, (text, at) in written.items():
            if name not in family.parameters:
                remedy = suggest(name, family.parameters)
                raise at.error(f"'{family.name}' has no parameter '{name[:40]}'; {remedy}")
            found[name] = self._parameter(text, at)
        for name in family.parameters:
            if name not in found:
                raise place.error(
                    f"'{family.name}' needs its parameter '{name}'; write "
                    f"{{family: {family.name}, parameters: {{{name}: 1/2}}}}"
                )
        return tuple((name, found[name]) for name in family.parameters)

    def _parameter(self, text: str, place: Place) -> Expression:
        if canonical(text) == "any":
            raise place.error("the value `any` is reserved; write an exact number")
        return self.scope.number(text, place)

    def _variable(
        self, keys: BasisKeys, families: list[Family], place: Place
    ) -> tuple[Affine, Placement | None]:
        """A basis's variable at the nominal values, and its expressions if they hold arguments."""
        if keys.domain is not None:
            own, place = _own_interval(keys, families, place), place / "domain"
            ends = (self.scope.position(end, place / k) for k, end in enumerate(keys.domain))
            placement = Placement(tuple(ends), own)
            if not placement.names:
                aside = " (`variable` can reverse the direction)"
                return Affine.between(self.scope.interval(keys.domain, place, aside), own), None
        elif keys.variable is not None:
            place /= "variable"
            placement = Placement((self.scope.position(keys.variable, place, "x"),))
            if not placement.names:
                return values.affine(placement.expressions[0], place), None
        else:
            return IDENTITY, None
        with values.located(place):
            return placement.variable(self.scope.nominal), placement


def _nodes(keys: BasisKeys, place: Place, scope: Scope) -> tuple[Fraction, ...]:
    if not keys.nodes:
        raise place.error("this family needs `nodes`; list one number for each member")
    if keys.nodes == "any":
        raise (place / "nodes").error(
            "only the source of a fit can take its nodes at run time; list them here"
        )
    positions: dict[Fraction, int] = {}
    for index, text in enumerate(keys.nodes):
        node = scope.point(text, place / "nodes" / index)
        if node in positions:
            raise (place / "nodes" / index).error(
                f"the node {text} is repeated; nodes must be distinct"
            )
        positions[node] = index
    return tuple(positions)


def _own_interval(keys: BasisKeys, families: list[Family], place: Place) -> Interval:
    if keys.variable is not None:
        raise (place / "domain").error("`domain` and `variable` exclude each other; keep one")
    intervals = {family.interval for family in families}
    own = intervals.pop()
    if own is None or intervals:
        names = " with ".join(f"'{family.name}'" for family in families)
        raise (place / "domain").error(
            f"{names} has no finite interval of its own; use `variable`, such as (x - 25)/10"
        )
    return own
