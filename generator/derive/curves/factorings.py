"""The factorings of a conversion between two curves, for arguments that are given at run time.

Each side is led by a constant matrix to an intermediate basis, and an algorithm that depends on the
arguments joins the two. Diagonals for derivatives and norms, and reversals, stand outermost. A
derivative or an integral is taken on the source's side, before a smaller interval can cost digits.
Only an integral that starts at a point of the target's own is taken there, so that nothing cancels.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, product

import sympy

from ... import limits
from ...errors import NoFormulaError
from ...numeric import Symbolic, to_fraction
from ...spec.expression import Expression
from ...spec.model import Affine, Basis, Curves, Interval, Strand
from ..arguments.guards import factors
from ..arguments.ranges import box_of
from ..arguments.symbols import X, expression, in_symbols, variable_of
from ..factorings import Factoring, Factorings
from ..maps.diagonal import Powers, Scalar
from ..maps.linear_map import LinearMap, Product, size_form
from ..maps.permute import Identity, Reversal
from ..maps.substitution import Substitution
from ..recurrence.three_term import K, three_term
from ..sums.coefficient_functions import with_symbols
from .calculus import after_calculus, anchor, on_powers
from .intermediates import CENTRED, Intermediate, LocalBasis, standard
from .operator import CurveOperator, outer_factors, powers_of, without_norms
from .variable_change import VariableChange

_PLAIN_DEGREE = 4
"""The degree up to which no form of Clenshaw's algorithm is steadier than the plain one."""
_TABLE_FOR_EACH_DEGREE = 2**10
"""The most entries in tables for a run-time degree, before a factoring without them is better."""


class CurveFactorings(Factorings):
    def __init__(self, curves: Curves) -> None:
        if max(curves.degrees[-1], curves.target_degree or 0) > limits.DEGREE_WITH_ARGUMENTS:
            raise NoFormulaError(
                f"past the limit of degree {limits.DEGREE_WITH_ARGUMENTS} for a module with "
                "arguments, whose errors must be bounded; use a lower one"
            )
        self.curves, self.box = curves, box_of(curves.arguments)
        self.source, self.target = (
            LocalBasis.of(_plain(b)) for b in (curves.source, curves.target)
        )
        self.integrates_last = bool(
            curves.integral_from
            and not (curves.fit or self.target.basis.has_open_parameter)
            and self.source.coordinate != self.target.coordinate
            and self._start(self.target) is not None
        )
        self.calculus_first = bool(curves.rise) and not self.integrates_last
        self.opening = self._without_parameters()
        self.fits_first, self.interval = self._fit()
        windows = curves.raised(curves.rise if self.calculus_first else 0)
        if self.fits_first:
            windows = curves.at_target_degree
        # The problem at the degree at which the variable is changed: after the fit, or before it.
        self.core_curves = replace(windows, interval=None, arguments=())

    def _without_parameters(self) -> list[LinearMap]:
        """The factors to a basis whose derivative is a table, which then counts as the source.

        Only a source with an open parameter needs any.
        """
        basis, square = self.source.basis, replace(self.curves.square, arguments=())
        if not (self.calculus_first and basis.has_open_parameter):
            return []
        own = next(self.source.intermediates(square))
        other = standard("monomial", basis.variable)
        if basis.span:
            other = standard("chebyshev_t", Affine.between(basis.span, CENTRED))
        change = VariableChange(own, Intermediate(self.source, other, square)).factors(self.box)
        assert change
        self.source = replace(self.source, basis=other)
        return [*_table(replace(square, source=basis, target=own.basis)), *change]

    def _fit(self) -> tuple[bool, Interval | None]:
        """Whether the fit is made on the source's side, and its interval in that coordinate."""
        curves = self.curves
        if curves.fit is None:
            return False, None
        symbolic = in_symbols(curves)
        sampled = bool(curves.fitted_samples)
        interval = symbolic.fit_interval
        if sampled and not curves.fit.keep_ends:
            interval = symbolic.source.span
        assert interval
        for side in (self.source,) if sampled else (self.target, self.source):
            ends = [side.at(expression(end)) for end in interval]
            if all(end.is_Rational for end in ends) and not side.basis.has_open_parameter:
                low, high = sorted(map(to_fraction, ends))
                return side is self.source, (low, high)
        raise NoFormulaError(
            "a fit is a fixed table, so its interval must move with a side whose parameters are "
            "numbers; leave out `interval`, or fit in a conversion of its own"
        )

    @cached_property
    def landmarks(self) -> list[Symbolic]:
        """The functions of the arguments near whose zeros the rounding errors are largest.

        They are the distances between the two intervals' ends, and the denominators in the
        recurrence of a family with an open parameter, where its formula is nearly 0/0.
        """
        ends = [list(map(side.point, side.ends)) for side in (self.source, self.target)]
        found = [a - b for a, b in product(*ends)]
        for basis in (self.curves.source, self.curves.target):
            if basis.has_open_parameter:
                found += (sympy.denom(p).subs(K, 0) for p in three_term(basis.strands[0]).general)
        return list(dict.fromkeys(factor for value in found for factor in factors(value)))

    def __iter__(self) -> Iterator[Factoring]:
        ordered: Iterable[Factoring] = self._by_variable_change()
        if scaling := self._scaling():
            bulky = self.curves.runtime and scaling.product.stored > _TABLE_FOR_EACH_DEGREE
            if scaling.method == "table" and not bulky:
                ordered = chain([scaling], ordered)
            else:
                ordered = chain(ordered, [scaling])
        if staying := self._in_own_basis():
            ordered = chain([staying], ordered)
        offered = False
        for factoring in ordered:
            if factoring.product.stored <= limits.STORED_ENTRIES:
                offered = True
                yield factoring
            else:
                self.limit_met = (
                    "its tables, one for each degree, would be past the limit of 2^18 = "
                    f"{limits.STORED_ENTRIES:,} stored entries; lower the degree"
                )
        if not offered:
            raise NoFormulaError(self.limit_met)

    def _by_variable_change(self) -> Iterator[Factoring]:
        """The factorings through each pair of intermediate bases, fewest tables first."""
        sources = self.source.intermediates(self.core_curves, self.calculus_first)
        targets = self.target.intermediates(self.core_curves, self.integrates_last)
        pairs = sorted(product(sources, targets), key=lambda pair: sum(b.needs_table for b in pair))
        for source, target in pairs:
            change = VariableChange(source, target)
            can_anchor = not self._needs_anchor or source.can_be_evaluated
            if can_anchor and (core := change.factors(self.box)):
                yield self._factoring(source, core, target)
                if self.core_curves.largest.n > _PLAIN_DEGREE and (
                    steadier := change.steadier(core)
                ):
                    yield self._factoring(source, steadier, target)

    def _in_own_basis(self) -> Factoring | None:
        """The factoring of a derivative or an integral that needs no other basis, if it is one."""
        side, curves = self.source, self.curves
        if not curves.rise or side != self.target or side.basis.is_listed or side.basis.superpose:
            return None
        own = Intermediate(side, side.basis, self.core_curves)
        can_anchor = own.can_be_evaluated and not own.basis.half_first
        if side.basis.is_truncated or (self._needs_anchor and not can_anchor):
            return None
        return replace(self._factoring(own, [], own), method="formula")

    def _scaling(self) -> Factoring | None:
        """The factoring through the powers about a point that no argument moves, if any."""
        sides = self.source, self.target
        if any(side.basis.has_open_parameter for side in sides):
            return None
        options = []
        for x in (side.point(side.basis.variable.root) for side in sides):
            if all(side.at(x).is_Rational for side in sides):
                source, target = (self._powers(side, to_fraction(side.at(x))) for side in sides)
                base = VariableChange(source, target).slope
                if base.is_Rational:  # the sides move together
                    variable = Affine(to_fraction(base)).after(target.basis.variable)
                    target = replace(target, basis=standard("monomial", variable))
                size, highest = size_form(self.core_curves), self.core_curves.degrees[-1]
                core = (
                    []
                    if base.is_Rational
                    else [Powers(size, base, self.curves.step, True, highest)]
                )
                single = not (core and source.needs_table and target.needs_table)
                found = self._factoring(source, core, target)
                options.append(replace(found, method="table") if single else found)
        return max(options, key=lambda option: option.method != "auto", default=None)

    def _powers(self, side: LocalBasis, centre: Fraction) -> Intermediate:
        slope = side.basis.variable.slope
        return Intermediate(
            side, standard("monomial", Affine(slope, -slope * centre)), self.core_curves
        )

    def _factoring(
        self, source: Intermediate, core: Sequence[LinearMap], target: Intermediate
    ) -> Factoring:
        """The whole product, around the factors that join two intermediate bases."""
        curves, ends = self.curves, self.curves.at_target_degree
        resizing = replace(after_calculus(curves), interval=self.interval, arguments=())
        before, after = (
            (resizing, self.core_curves) if self.fits_first else (self.core_curves, resizing)
        )
        entered, first = self.source.basis, list[LinearMap]()
        if self.calculus_first:
            entered, first = source.basis, [*self.opening, *self._calculus_into(source)]
        if self.integrates_last:
            local = replace(curves, source=target.basis, target=self.target.basis)
            last = _calculus(local, self.target, self._start(self.target))
        else:
            last = _table(replace(after, source=target.basis, target=self.target.basis))
        factors = (
            *outer_factors(curves.source, curves, -1, short=True),
            *_derivative_scaling(curves.source, curves, -1),
            *first,
            *_table(replace(before, source=entered, target=source.basis)),
            *core,
            *last,
            *_derivative_scaling(curves.target, ends, 1),
            *outer_factors(curves.target, ends, 1, short=True),
        )
        tables = source.needs_table or target.needs_table or curves.fit
        whole = Product(factors or (Identity(size_form(curves)),))
        return Factoring(whole, "auto" if tables else "formula")

    def _start(self, side: LocalBasis) -> Fraction | None:
        """Where the integral starts, in a side's coordinate. None if arguments move that."""
        start = self.curves.integral_from
        at = side.at(with_symbols(start)) if start else sympy.S.Zero
        return to_fraction(at) if at.is_Rational else None

    @cached_property
    def _needs_anchor(self) -> bool:
        return self.calculus_first and self._start(self.source) is None

    def _calculus_into(self, reached: Intermediate) -> list[LinearMap]:
        """The factors from the source to its derivative or integral in an intermediate basis."""
        curves, side = self.curves, self.source
        degree = curves.largest.n + curves.rise
        local = replace(curves, source=side.basis, target=reached.basis, target_degree=degree)
        if not (self._needs_anchor and curves.integral_from):
            return _calculus(local, side, self._start(side))
        end = reached.basis.variable.inverse(reached.interval[0])
        return [
            *_calculus(local, side, end),
            anchor(reached, with_symbols(curves.integral_from), curves),
        ]


def _calculus(local: Curves, side: LocalBasis, start: Fraction | None) -> list[LinearMap]:
    """A derivative or an integral between two bases in a side's coordinate, from `start` there.

    In that coordinate it is constant, and the chain rule gives a factor for all coefficients.
    """
    number = local.integral_from and Expression("number", value=start or Fraction())
    local = replace(local, integral_from=number, fit=None, interval=None, arguments=())
    operator, scale = CurveOperator(local), sympy.factor(side.coordinate.diff(X) ** -local.rise)
    if operator.in_basis:  # differences of close numbers are exact until they are scaled
        return [*operator.in_basis, *Scalar.of(operator.dimensions[0], scale)]
    return [*Scalar.of(size_form(local), scale), operator]  # which may then fold


def through_powers(curves: Curves) -> Product | None:
    """The factoring for exact arithmetic, in which only a substitution depends on the arguments.

    None if they stand in a family's parameter, or if a fit is not on the target's own interval.
    """
    if curves.source.has_open_parameter or curves.target.has_open_parameter:
        return None
    if curves.fit and (curves.interval or curves.source.samples or not curves.target.span):
        return None
    rest = after_calculus(curves)
    substitution = Substitution.between(rest)
    if substitution.offset != 0 and not curves.largest.is_whole:
        return None
    source, target = (
        replace(LocalBasis.of(basis).basis, high_to_low=False)
        for basis in (curves.source, curves.target)
    )
    fixed, ends = replace(rest, arguments=(), interval=None), curves.at_target_degree
    square = replace(curves.square, arguments=(), interval=None)
    factors = (
        *([Reversal(size_form(curves))] if curves.source.high_to_low else []),
        *_derivative_scaling(curves.source, curves, -1),
        *_table(replace(square, source=source, target=powers_of(source))),
        *on_powers(curves),
        substitution,
        *_table(replace(fixed, source=powers_of(target), target=target)),
        *_derivative_scaling(curves.target, ends, 1),
        *([Reversal(size_form(ends))] if curves.target.high_to_low else []),
    )
    return Product(factors)


def _table(curves: Curves) -> list[LinearMap]:
    """The constant factor between these bases, unless they are the same."""
    if curves.source == curves.target and curves.target_degree is None:
        return []
    return [CurveOperator(_nominal(curves))]


def _plain(basis: Basis) -> Basis:
    """The basis without what `outer_factors` puts back. Raises NoFormulaError with a remedy."""
    if basis.has_open_parameter:
        _check_parameters(basis)
    if (found := without_norms(basis)) is None:
        raise NoFormulaError(
            "these orthonormal members mix square roots, so no rational factor leads to them; use "
            "the standard normalization"
        )
    return replace(found[0], high_to_low=False)


def _check_parameters(basis: Basis) -> None:
    strand, *others = basis.strands
    if basis.is_orthonormal:
        raise NoFormulaError(
            "the norm of an orthonormal basis is no rational function of a parameter; use the "
            "normalization standard or monic, or give the parameter a number"
        )
    remedy = "a parameter moves only in a three-term recurrence; give it a number"
    if others or strand.is_truncated:
        kind = "of `even` and `odd` parts" if others else "cut from one polynomial"
        raise NoFormulaError(f"members {kind} follow no recurrence, and {remedy}")
    try:
        three_term(strand)
    except NoFormulaError as error:
        raise NoFormulaError(f"{error}, and {remedy}") from None


def _nominal(curves: Curves) -> Curves:
    """The curves with each parameter at its nominal value.

    An open parameter only meets a table that stays within its family, and that table does not
    depend on the parameter.
    """

    def numbers(strand: Strand) -> Strand:
        parameters = ((name, Expression("number", value=e.value)) for name, e in strand.parameters)
        return replace(strand, parameters=tuple(parameters))

    source, target = (
        replace(basis, strands=tuple(map(numbers, basis.strands)))
        for basis in (curves.source, curves.target)
    )
    return replace(curves, source=source, target=target)


def _derivative_scaling(basis: Basis, curves: Curves, exponent: int) -> list[LinearMap]:
    """The chain rule on the coefficients of a Hermite segment whose interval has arguments.

    It takes derivatives by the segment's own variable to those by x, or with the exponent -1 back.
    """
    points = basis.strands[0].family.derivatives_at if basis.strands else ()
    period = curves.largest.size // len(points) if points else 1
    if not basis.placement or period == 1:
        return []
    base = sympy.factor(variable_of(basis).diff(X) ** exponent)
    return [Powers(size_form(curves), base, 1, False, period - 1, period)]
