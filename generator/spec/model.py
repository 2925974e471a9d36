"""What a spec says, with every default resolved."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, Self

from ..numeric import DOUBLE, Format
from . import orders
from .affine import IDENTITY as IDENTITY
from .affine import Affine as Affine
from .affine import Interval as Interval
from .affine import Placement
from .arguments import Argument as Argument
from .arguments import BadValueError, Values, first_instance, remaining, settled
from .document import Place
from .expression import Expression
from .samples import Samples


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
    """Its terms' coefficients by the order of the derivative, in `argument` and not in x."""
    derivative: tuple[Expression, ...] = ()
    declared: bool = False
    place: Place = field(default=Place(), compare=False)
    members: tuple[Expression, ...] = ()
    triangle: Expression | None = None
    derivatives_at: tuple[Fraction, ...] = ()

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
    """Where an argument stands in one, its `value` is the nominal one."""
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
    """Set if arguments move the variable, which is then the nominal one."""

    @property
    def has_moving_parameter(self) -> bool:
        return any(value.names for strand in self.strands for _, value in strand.parameters)

    def at(self, values: Values, nominal: Values) -> "Basis":
        """With these values for good, and the nominal ones for the other arguments."""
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


@dataclass(frozen=True)
class Pupil:
    """A surface whose `radius`, `center` and `rotation` are nominal if arguments stand in them."""

    moving: tuple[tuple[str, Expression], ...] = field(default=(), kw_only=True)
    """Those of `radius`, `center_x`, `center_y` and `rotation` that are not numbers."""

    def at(self, values: Values, nominal: Values) -> Self:
        now = {key: settled(expression, values, nominal) for key, expression in self.moving}
        changes: dict[str, Any] = {key: expression.value for key, expression in now.items()}
        if changes.get("radius", 1) <= 0:
            raise BadValueError(f"the radius {now['radius'].text} is not positive")
        if isinstance(self, ZernikeSurface):
            x, y = self.center
            changes["center"] = changes.pop("center_x", x), changes.pop("center_y", y)
        return replace(self, moving=tuple((k, e) for k, e in now.items() if e.names), **changes)


@dataclass(frozen=True)
class ZernikeSurface(Pupil):
    radial: Family
    indexing: str
    orders: tuple[tuple[int, int], ...]
    rms: bool
    radius: Fraction
    center: tuple[Fraction, Fraction]
    rotation: Fraction
    obscuration: Fraction = Fraction(0)
    """Inner over outer radius. Above 0 the terms are annular."""
    flip: str | None = None
    """The axis of the pupil's own frame that is reversed, after the rotation."""

    @property
    def size(self) -> int:
        return len(self.orders)

    @property
    def degree(self) -> int:
        return max(n for n, _ in self.orders)

    @property
    def labels(self) -> list[str]:
        numbered = enumerate(self.orders, orders.first_index(self.indexing))
        return [f"Z{index} ({n}, {m}) {orders.common_name(n, m)}" for index, (n, m) in numbered]


@dataclass(frozen=True)
class PowerSurface(Pupil):
    degree: int
    radius: Fraction

    @property
    def exponents(self) -> list[tuple[int, int]]:
        return [(total - b, b) for total in range(self.degree + 1) for b in range(total + 1)]

    @property
    def size(self) -> int:
        return len(self.exponents)

    @property
    def labels(self) -> list[str]:
        return [
            " ".join(v if e == 1 else f"{v}^{e}" for v, e in zip("xy", exponents, strict=True) if e)
            or "1"
            for exponents in self.exponents
        ]


@dataclass(frozen=True)
class TensorSurface:
    x: Basis
    y: Basis
    degrees: tuple[int, int]

    def at(self, values: Values, nominal: Values) -> "TensorSurface":
        return replace(self, x=self.x.at(values, nominal), y=self.y.at(values, nominal))

    @property
    def exponents(self) -> list[tuple[int, int]]:
        return [(a, b) for b in range(self.degrees[1] + 1) for a in range(self.degrees[0] + 1)]

    @property
    def size(self) -> int:
        return len(self.exponents)

    @property
    def degree(self) -> int:
        return sum(self.degrees)

    @property
    def labels(self) -> list[str]:
        return [f"X[{a}] Y[{b}]" for a, b in self.exponents]


Surface = ZernikeSurface | PowerSurface | TensorSurface


class Window(NamedTuple):
    """The span of x^m, x^(m + step), ..., x^n."""

    n: int
    m: int = 0
    step: int = 1

    @property
    def powers(self) -> range:
        return range(self.m, self.n + 1, self.step)

    @property
    def size(self) -> int:
        return len(self.powers)

    @property
    def is_whole(self) -> bool:
        """Whether no power up to n is left out."""
        return self.m == 0 and self.step == 1


class Fit(NamedTuple):
    kind: str
    """`least_squares` or `chebyshev`."""
    keep_ends: int = 0


@dataclass(frozen=True)
class _Parametrised:
    reals: tuple[Argument, ...] = field(default=(), kw_only=True)
    """The real arguments, in the order declared. With any, the sides are a nominal instance."""

    def at(self, values: Values) -> Self:
        """With these values for their arguments: an ordinary problem, if none is left out."""
        rest = remaining(self.reals, values)

        def sides(nominal: Values) -> dict[str, Any]:
            return {key: getattr(self, key).at(values, nominal) for key in ("source", "target")}

        return replace(self, reals=rest, **first_instance(rest, sides)) if self.reals else self


@dataclass(frozen=True)
class Curves(_Parametrised):
    """Two bases in one variable, and the windows on which they are converted."""

    source: Basis
    target: Basis
    degree: int | None
    """Fixed, or the bound at run time. None only where a derivation is all that is wanted."""
    runtime: bool = False
    min_degree: int | None = 0
    """None for `any`."""
    step: int = 1
    target_degree: int | None = None
    """Set only if it differs from `degree`, which is then the source's, as the windows are."""
    fit: Fit | None = None
    """Set if and only if the target's degree is the lower."""
    interval: Interval | None = None
    """As the spec gives it."""

    def target_window(self, window: Window) -> Window:
        return window if self.target_degree is None else window._replace(n=self.target_degree)

    @property
    def at_target_degree(self) -> "Curves":
        """Both bases on the target's windows."""
        if self.target_degree is None:
            return self
        return replace(self, degree=self.target_degree, target_degree=None, fit=None)

    @property
    def fit_interval(self) -> Interval | None:
        return self.interval or self.target.span or self.source.span

    @property
    def used_interval(self) -> Interval | None:
        """Where the amplification is taken."""
        return self.interval or self.source.span or self.target.span

    @property
    def fitted_samples(self) -> tuple[Fraction, ...]:
        """The points of a fit that sums squares, and does not integrate them."""
        return self.source.samples if self.fit and self.fit.kind == "least_squares" else ()

    @property
    def growing_windows(self) -> list[Window]:
        """The largest window at each degree up to its own, if the degree can simply be lowered."""
        if self.is_listed or self.target_degree is not None:
            return []
        return [self.largest._replace(n=n) for n in self.largest.powers]

    @property
    def with_target_laid_over(self) -> "Curves | None":
        """At the largest degree, with the target's interval, or [-1, 1], moved to the used one."""
        interval, target, (n, m, _) = self.used_interval, self.target, self.largest
        if interval is None or target.polynomials or target.samples:
            return None
        own = target.strands[0].family.interval or (Fraction(-1), Fraction(1))
        variable = Affine.between(interval, own)
        if variable.offset and (self.min_degree != 0 or self.step == 2):
            variable = Affine(1 / max(map(abs, interval)))
        if variable == target.variable:
            return None
        fixed = replace(self, degree=n, runtime=False, min_degree=m, interval=interval)
        return replace(fixed, target=replace(target, variable=variable))

    def windows_at(self, n: int) -> list[Window]:
        lowest = range(n + 1) if self.min_degree is None else [self.min_degree]
        return [Window(n, m, self.step) for m in lowest if m <= n and (n - m) % self.step == 0]

    @property
    def strands(self) -> tuple[Strand, ...]:
        return (*self.source.strands, *self.target.strands)

    @property
    def is_listed(self) -> bool:
        """Whether a side lists its members, and so exists at one degree only."""
        return self.source.is_listed or self.target.is_listed

    @property
    def degrees(self) -> range:
        assert self.degree is not None
        if not self.runtime:
            return range(self.degree, self.degree + 1)
        if self.min_degree is None:
            return range(self.degree + 1)
        return range(self.min_degree, self.degree + 1, self.step)

    def windows(self) -> Iterator[Window]:
        for n in self.degrees:
            yield from self.windows_at(n)

    @property
    def largest(self) -> Window:
        return self.windows_at(self.degrees[-1])[0]

    @property
    def arguments(self) -> tuple[str, ...]:
        """What generated functions take at run time."""
        return () if not self.runtime else ("n", "m") if self.min_degree is None else ("n",)

    @property
    def nested(self) -> bool:
        """Descending members do not depend on n, so each matrix is a corner of the largest."""
        in_order = not self.source.high_to_low and not self.target.high_to_low
        return self.runtime and in_order and not any(s.ascending for s in self.strands)

    @property
    def constants(self) -> dict[str, int]:
        """What generated modules publish of the degree."""
        assert self.degree is not None
        return {"MAX_DEGREE" if self.runtime else "DEGREE": self.degree}

    @property
    def labels(self) -> dict[str, list[str]]:
        """The names of each side's terms, where a position does not say enough."""
        return {}

    def shape(self, window: Window) -> tuple[int, int]:
        return self.target_window(window).size, window.size


@dataclass(frozen=True)
class Surfaces(_Parametrised):
    """Two bases in two variables. There is one matrix, so one nominal window."""

    source: Surface | Samples
    target: Surface | Samples
    drop_higher_terms: bool = False
    place: Place = field(default=Place(), compare=False)

    runtime = nested = False
    arguments = ()
    min_degree, step = 0, 1
    growing_windows = ()
    with_target_laid_over = None

    @property
    def polynomials(self) -> tuple[Surface, ...]:
        """Source and target, without the one that is samples."""
        return tuple(side for side in (self.source, self.target) if not isinstance(side, Samples))

    @property
    def samples(self) -> Samples | None:
        return next((s for s in (self.source, self.target) if isinstance(s, Samples)), None)

    @property
    def constants(self) -> dict[str, int]:
        return {}

    @property
    def labels(self) -> dict[str, list[str]]:
        return {"source": self.source.labels, "target": self.target.labels}

    @property
    def degrees(self) -> range:
        return range(self.source.degree, self.source.degree + 1)

    def windows_at(self, n: int) -> list[Window]:
        return [self.largest]

    @property
    def largest(self) -> Window:
        return Window(self.source.degree)

    def windows(self) -> Iterator[Window]:
        yield self.largest

    def shape(self, window: Window) -> tuple[int, int]:
        return self.target.size, self.source.size


Problem = Curves | Surfaces
"""From the plan on, stages use only what the two have in common."""


@dataclass(frozen=True)
class Conversion:
    name: str
    problem: Problem
    languages: tuple[str, ...] = ("python", "c")
    method: str = "auto"
    format: Format = DOUBLE
    tolerance: Fraction | None = None
    """Set if and only if C computes in floating point: with `fast`, or with real arguments."""
    description: str = ""
    acknowledged: tuple[str, ...] = ()
    place: Place = field(default=Place(), compare=False)
    evaluate: tuple[str, ...] = ()
    """The sides, `source` and `target`, whose series the modules evaluate."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """What reading the keys gave, less what is acknowledged."""
    prepare: bool = False


@dataclass(frozen=True)
class Spec:
    path: Path
    output: Path
    conversions: tuple[Conversion, ...]
    families: tuple[Family, ...]
    """Those that the spec declares."""


@dataclass(frozen=True)
class Catalog:
    families: dict[str, Family]
    surfaces: dict[str, Family | str]
    """Each surface family's radial polynomials, or its kind: `powers` or `samples`."""
