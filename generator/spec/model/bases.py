"""Families, and the bases in one variable that are made of them."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..document import Place
from ..expression import Expression
from ..irrational import Irrational
from .affine import IDENTITY, Affine, Interval, Placement
from .arguments import Values, settled


@dataclass(frozen=True)
class Expansion:
    """A family's coefficient functions in the powers of `variable`, which go in `step`s."""

    variable: Affine
    step: int
    to_powers: Expression | None
    from_powers: Expression | None
    from_powers_ascending: Expression | None = None


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    symbol: str
    parity: bool = False
    parameters: tuple[str, ...] = ()
    defaults: tuple[tuple[str, Expression], ...] = ()
    two_indices: bool = False
    direction: str = "descending"
    initial: tuple[Expression, ...] = ()
    successor: Expression | None = None
    polynomial: Expression | None = None
    argument: Affine = IDENTITY
    nodal: bool = False
    interval: Interval | None = None
    mirrored: bool = False
    norm: Expression | None = None
    weight: Expression | None = None
    expansions: tuple[Expansion, ...] = ()
    equation: tuple[Expression, ...] = ()
    """The differential equation's coefficients by order of derivative, in `argument`."""
    derivative: tuple[Expression, ...] = ()
    declared: bool = False
    place: Place = field(default=Place(), compare=False)
    members: tuple[Expression, ...] = ()
    triangle: Expression | None = None
    derivatives_at: tuple[Fraction, ...] = ()
    irrationals: tuple[Irrational, ...] = ()
    """The ends of its interval that were read as doubles."""

    def __hash__(self) -> int:
        """Caches are keyed by families, and hashing all their expressions would dominate them."""
        return hash(self.name)

    @property
    def is_segment(self) -> bool:
        """Whether all members have the basis's degree, and no power of their own."""
        return bool(self.members or self.triangle or self.derivatives_at)


@dataclass(frozen=True)
class Strand:
    """One family's share of a basis: all of it, or the members of one parity."""

    family: Family
    parameters: tuple[tuple[str, Expression], ...] = ()
    """The parameters by name. Where an argument stands in one, its `value` is the nominal one."""
    ascending: bool = False
    truncations_of: int | None = None
    normalization: str = "standard"
    scale: Fraction = Fraction(1)
    nodes: tuple[Fraction, ...] = ()

    def at(self, values: Values, nominal: Values) -> "Strand":
        parameters = tuple((name, settled(e, values, nominal)) for name, e in self.parameters)
        return replace(self, parameters=parameters)

    @property
    def is_truncated(self) -> bool:
        """Whether members are cut from one polynomial, whatever the window."""
        family = self.family
        own_lowest = family.two_indices or family.direction == "both"
        return self.truncations_of is not None or (self.ascending and not own_lowest)


@dataclass(frozen=True)
class Basis:
    """One strand, an even and an odd one, or none and a list of `polynomials`."""

    strands: tuple[Strand, ...] = ()
    polynomials: tuple[Expression, ...] = ()
    callable_families: tuple[Family, ...] = ()
    superpose: int = 0
    half_first: bool = False
    variable: Affine = IDENTITY
    place: Place = field(default=Place(), compare=False)
    high_to_low: bool = False
    """Whether the vector is reversed, after all else."""
    placement: Placement | None = None
    """The expressions for the variable, if arguments stand in them. `variable` is then nominal."""
    knots: tuple[Fraction, ...] | None = None
    """Those of a whole spline. They are empty if a module takes them at run time."""

    @property
    def is_powers(self) -> bool:
        """Whether the members are just the powers of its variable, in either order."""
        if len(self.strands) != 1 or self.superpose or self.half_first or self.is_truncated:
            return False
        family = self.strands[0].family
        return family.name == "monomial" and not family.declared

    @property
    def has_open_parameter(self) -> bool:
        return any(value.names for strand in self.strands for _, value in strand.parameters)

    def at(self, values: Values, nominal: Values) -> "Basis":
        """The basis with `values` put in for good, and other arguments at their nominal values."""
        basis = replace(self, strands=tuple(s.at(values, nominal) for s in self.strands))
        if not self.placement:
            return basis
        variable = self.placement.variable({**values, **nominal})
        return replace(basis, variable=variable, placement=self.placement.bound(values))

    def strand(self, power: int) -> Strand:
        return self.strands[power % len(self.strands)]

    @property
    def ascending(self) -> bool:
        return bool(self.strands) and self.strands[0].ascending

    @property
    def is_truncated(self) -> bool:
        return any(strand.is_truncated for strand in self.strands)

    @property
    def is_orthonormal(self) -> bool:
        return any(strand.normalization == "orthonormal" for strand in self.strands)

    @property
    def fixed_size(self) -> int | None:
        """The size, if the members are listed."""
        if self.polynomials:
            return len(self.polynomials)
        return len(self.strands[0].nodes or self.strands[0].family.members) or None

    @property
    def is_listed(self) -> bool:
        """Whether the members exist at a fixed degree only, and form no triangle."""
        return bool(self.fixed_size) or self.strands[0].family.is_segment

    def member(self, position: int, size: int) -> int:
        """Which member a position of the vector holds, and the other way round."""
        return size - 1 - position if self.high_to_low else position

    @property
    def samples(self) -> tuple[Fraction, ...]:
        """The nodes, in x."""
        return tuple(self.variable.inverse(node) for s in self.strands for node in s.nodes)

    @property
    def span(self) -> Interval | None:
        """The family's finite interval or the span of the nodes, in x."""
        samples = self.samples
        return (min(samples), max(samples)) if len(samples) > 1 else self.interval

    @property
    def interval(self) -> Interval | None:
        """The family's finite interval, in x."""
        for strand in self.strands:
            if own := strand.family.interval:
                ends = sorted(self.variable.inverse(end / strand.scale) for end in own)
                return ends[0], ends[1]
        return None
