"""Two bases, and the degrees and arguments at which one is converted to the other."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

from ..document import Place
from ..expression import Expression
from .affine import Affine, Interval
from .arguments import Argument, Values, first_instance, remaining, settled
from .bases import Basis, Strand
from .samples import OpenPoints, Samples
from .surfaces import Surface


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
    arguments: tuple[Argument, ...] = field(default=(), kw_only=True)
    """The run-time arguments, in the order declared. With any, the sides are a nominal instance."""
    open_points: OpenPoints | None = field(default=None, kw_only=True)
    """The samples of a fit at run time. They are no basis, so the target stands as both sides."""

    def at(self, values: Values) -> Self:
        """The problem with these values for their arguments. Any others stay open."""
        rest = remaining(self.arguments, values)
        if not self.arguments:
            return self
        return replace(self, arguments=rest, **first_instance(rest, partial(self._parts, values)))

    def _parts(self, values: Values, nominal: Values) -> dict[str, Any]:
        """The fields in which arguments may stand, at these values and else at the nominal ones."""
        return {key: getattr(self, key).at(values, nominal) for key in ("source", "target")}


@dataclass(frozen=True)
class Curves(_Parametrised):
    """Two bases in one variable, and the windows on which they are converted."""

    source: Basis
    target: Basis
    degree: int | None
    """Fixed, or the bound at run time. None only where a derivation is all that is wanted."""
    runtime: bool = False
    min_degree: int | None = 0
    """The lowest power m, or None where it is given at run time."""
    step: int = 1
    target_degree: int | None = None
    """The target's degree, unless the conversion is a mere change of basis. At a run-time degree
    it is the largest. `degree` and the windows are the source's."""
    fit: Fit | None = None
    """How the source is fitted. It is set if and only if the target cannot hold the result."""
    interval: Interval | None = None
    """The spec's `interval`, on which the polynomial is used."""

    derivative: int = 0
    """The order of the derivative that the output stands for."""
    integral_from: Expression | None = None
    """Where the integral starts, if the output stands for that. Its `value` is the nominal one."""
    least_degree: int = 0
    """A run-time degree below this is refused."""
    shift: int = 0
    """By how much its run-time degree exceeds the module's n, if it acts after a change of that."""

    @property
    def regular(self) -> bool:
        """Whether a member is much like its neighbours, so that a few columns stand for all."""
        return not self.is_spline

    @property
    def is_spline(self) -> bool:
        """Whether the source is a whole spline. The windows are then those of one segment."""
        return self.source.knots is not None

    @property
    def has_open_knots(self) -> bool:
        """Whether the knots are given at run time, so that there is no matrix."""
        return self.source.knots == ()

    @cached_property
    def spans(self) -> list[int]:
        """For each segment of a spline with listed knots, the position of its left knot."""
        knots, n = self.source.knots or (), self.degree or 0
        return [k for k in range(n, len(knots) - n - 1) if knots[k] < knots[k + 1]]

    @property
    def breaks(self) -> list[Fraction]:
        """The ends of those segments."""
        knots = self.source.knots or ()
        return [knots[k] for k in self.spans] + [knots[k + 1] for k in self.spans[-1:]]

    def segment_on(self, low: Fraction, high: Fraction) -> "Curves":
        """The problem of one of a spline's segments, with the target put on it."""
        own = self.target.interval
        variable = Affine.between((low, high), own) if own else Affine(Fraction(1), -low)
        source, target = replace(self.source, knots=None), replace(self.target, variable=variable)
        return replace(self, source=source, target=target, interval=(low, high))

    def _parts(self, values: Values, nominal: Values) -> dict[str, Any]:
        start = self.integral_from and settled(self.integral_from, values, nominal)
        return super()._parts(values, nominal) | {"integral_from": start}

    @property
    def rise(self) -> int:
        """By how much a derivative or an integral changes the degree. 0 if there is neither."""
        return 1 if self.integral_from else -self.derivative

    @property
    def takes_calculus(self) -> bool:
        """Whether the output stands for a derivative or an integral."""
        return self.rise != 0

    def target_window(self, window: Window) -> Window:
        if self.target_degree is None:
            return window
        return window._replace(n=window.n + self.rise if self.runtime else self.target_degree)

    @property
    def square(self) -> "Curves":
        """The mere change of basis, on the source's windows."""
        return replace(self, target_degree=None, fit=None, derivative=0, integral_from=None)

    @property
    def is_change_of_basis(self) -> bool:
        """Whether it is no more than that: no other degree, no derivative and no integral."""
        return self == self.square

    def raised(self, by: int) -> "Curves":
        """The mere change of basis, on windows whose degree is so much higher."""
        assert self.degree is not None
        moved = replace(self.square, degree=self.degree + by)
        if not self.runtime:
            return moved
        return replace(moved, least_degree=self.least_degree + by, shift=self.shift + by)

    @property
    def at_target_degree(self) -> "Curves":
        """The mere change of basis, on the target's windows."""
        if self.target_degree is None or self.degree is None:
            return self
        return self.raised(self.target_degree - self.degree)

    @property
    def fit_interval(self) -> Interval | None:
        return self.interval or self.target.span or self.source.span

    @property
    def used_interval(self) -> Interval | None:
        """The interval on which the amplification is taken."""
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
        """The problem at its largest degree, with the target's interval moved onto the used one."""
        interval, target, (n, m, _) = self.used_interval, self.target, self.largest
        if interval is None or target.polynomials or target.samples or self.is_spline:
            return None
        own = target.strands[0].family.interval or (Fraction(-1), Fraction(1))
        variable = Affine.between(interval, own)
        if variable.offset and (self.min_degree != 0 or self.step == 2):
            variable = Affine(1 / max(map(abs, interval)))
        if variable == target.variable:
            return None
        fixed = replace(self, degree=n, runtime=False, min_degree=m, interval=interval)
        return replace(fixed, target=replace(target, variable=variable))

    def only(self, window: Window) -> "Curves":
        """The problem at the fixed degree of one of its windows."""
        if not self.runtime:
            return self
        return replace(self.up_to(window.n), runtime=False, min_degree=window.m)

    def up_to(self, degree: int) -> "Curves":
        """The problem with a lower bound on its run-time degree."""
        if not self.runtime:
            return self
        return replace(self, degree=degree, target_degree=degree + self.rise if self.rise else None)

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
        return range(max(self.min_degree, self.least_degree), self.degree + 1, self.step)

    def windows(self) -> Iterator[Window]:
        for n in self.degrees:
            yield from self.windows_at(n)

    @property
    def largest(self) -> Window:
        return self.windows_at(self.degrees[-1])[0]

    @property
    def window_names(self) -> tuple[str, ...]:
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
        segments = {"SEGMENTS": len(self.spans)} if self.source.knots else {}
        return {"MAX_DEGREE" if self.runtime else "DEGREE": self.degree} | segments

    @property
    def labels(self) -> dict[str, list[str]]:
        """The names of each side's terms, where a position does not say enough."""
        return {}

    def shape(self, window: Window) -> tuple[int, int]:
        rows = self.target_window(window).size
        if self.source.knots:
            return len(self.spans) * rows, len(self.source.knots) - window.size
        return rows, window.size


@dataclass(frozen=True)
class Surfaces(_Parametrised):
    """Two bases in two variables. There is one matrix, so one nominal window."""

    source: Surface | Samples
    target: Surface | Samples
    drop_higher_terms: bool = False
    place: Place = field(default=Place(), compare=False)
    derivative: str | None = None
    """`x` or `y`, if the output stands for the derivative by that."""

    runtime = nested = regular = is_spline = has_open_knots = False
    breaks = ()
    window_names = ()
    min_degree, step = 0, 1
    least_degree = rise = shift = 0
    growing_windows = ()
    with_target_laid_over = None

    @property
    def takes_calculus(self) -> bool:
        return self.derivative is not None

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
        source = {} if self.open_points else {"source": self.source.labels}
        return source | {"target": self.target.labels}

    @property
    def degrees(self) -> range:
        return range(self.source.degree, self.source.degree + 1)

    def only(self, window: Window) -> "Surfaces":
        return self

    def up_to(self, degree: int) -> "Surfaces":
        return self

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
"""What a conversion converts. From the plan on, stages use only what the two have in common."""


def is_in_place(problem: Problem) -> bool:
    """Whether a product's output may be its input."""
    rows, columns = problem.shape(problem.largest)
    return rows == columns and not problem.runtime


def require_matrix(problem: Problem) -> None:
    if problem.open_points:
        raise problem.open_points.place.error(
            "points that are given at run time make no matrix; list them here, or fit to a file's "
            "own points with `polybasis convert`"
        )
    if isinstance(problem, Curves) and problem.has_open_knots:
        raise (problem.source.place / "knots").error(
            "knots that are given at run time make no matrix; list them here, as in "
            "`knots: [0, 0, 0, 1, 2, 2, 2]`, or call the generated `convert_spline`"
        )
