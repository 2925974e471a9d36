"""The ways to convert between two curves with real arguments, the cheapest first.

Each is `target table . move . source table`, between diagonals for derivatives and norms.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, product
from typing import Any

import sympy

from ... import limits
from ...errors import NoFormulaError
from ...numeric import to_fraction
from ...spec.expression import Expression
from ...spec.model import Affine, Basis, Curves, Interval, Strand
from ..arguments.guards import factors
from ..arguments.ranges import box_of
from ..arguments.symbols import X, expression, in_symbols
from ..maps.algorithm import Algorithm, Algorithms, Candidate, Stage
from ..maps.dense import Dense, stored_windows
from ..maps.factors import product as matrix_product
from ..maps.stages import Powers, Reversal, Stages, Stored
from ..recurrence.three_term import K, three_term
from .intermediates import Intermediate, LocalBasis, standard
from .operator import CurveOperator, without_norms
from .variable_change import VariableChange

_PLAIN_DEGREE = 4
"""Up to here no form of Clenshaw's algorithm is steadier than the plain one."""
_TABLE_FOR_EACH_DEGREE = 2**10
"""Past so many entries in tables for a run-time degree, a scheme without them comes first."""


class CurveFactorings(Algorithms):
    def __init__(self, curves: Curves) -> None:
        if max(curves.degrees[-1], curves.target_degree or 0) > limits.DEGREE_WITH_ARGUMENTS:
            raise NoFormulaError(
                f"past the limit of degree {limits.DEGREE_WITH_ARGUMENTS} for a module with "
                "arguments, whose errors must be measured; use a lower one"
            )
        self.curves, self.box = curves, box_of(curves.arguments)
        self.source, self.target = (
            LocalBasis.of(_plain(b)) for b in (curves.source, curves.target)
        )
        self.fits_first, self.interval = self._fit()
        degree = curves.target_degree if self.fits_first else curves.degree
        windows = replace(curves, degree=degree, target_degree=None, fit=None, interval=None)
        self.middle = replace(windows, arguments=())

    def _fit(self) -> tuple[bool, Interval | None]:
        """Whether the fit comes before the move, and its interval in that side's coordinate."""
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
    def landmarks(self) -> list[Any]:
        """Where one of these is small, rounding tells most or a general formula is near 0/0."""
        ends = [list(map(side.point, side.marks)) for side in (self.source, self.target)]
        found = [a - b for a, b in product(*ends)]
        for basis in (self.curves.source, self.curves.target):
            if basis.has_open_parameter:
                found += (sympy.denom(p).subs(K, 0) for p in three_term(basis.strands[0]).general)
        return list(dict.fromkeys(factor for value in found for factor in factors(value)))

    def candidates(self) -> Iterator[Candidate]:
        scaling = self._scaling()
        early = scaling and scaling.method != "auto"
        if scaling and self.curves.runtime and scaling.stored > _TABLE_FOR_EACH_DEGREE:
            early = False
        found = False
        for candidate in chain([scaling] * bool(early), self._moves(), [scaling] * (not early)):
            if candidate and candidate.stored <= limits.STORED_ENTRIES:
                found = True
                yield candidate
        if not found:
            raise NoFormulaError(
                "its tables, one for each degree, would be past the limit of 2^18 = "
                f"{limits.STORED_ENTRIES:,} stored entries; lower the degree"
            )

    def _moves(self) -> Iterator[Candidate]:
        pairs = product(
            self.source.intermediates(self.middle), self.target.intermediates(self.middle)
        )
        for source, target in sorted(pairs, key=lambda p: p[0].needs_table + p[1].needs_table):
            move = VariableChange(source, target)
            if stages := move.stages(self.box):
                yield self._candidate(source, stages, target)
                if self.middle.largest.n > _PLAIN_DEGREE and (finer := move.steadier(stages)):
                    yield self._candidate(source, finer, target)

    def _scaling(self) -> Candidate | None:
        """Through the powers about a point that both sides keep still, if there is one."""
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
                powers = Powers(base, self.curves.step, True, self.middle.degrees[-1])
                move = () if base.is_Rational else (powers,)
                single = not (move and source.needs_table and target.needs_table)
                found = self._candidate(source, move, target)
                options.append(replace(found, method="table") if single else found)
        return max(options, key=lambda candidate: candidate.method != "auto", default=None)

    def _powers(self, side: LocalBasis, centre: Fraction) -> Intermediate:
        slope = side.basis.variable.slope
        return Intermediate(side, standard("monomial", Affine(slope, -slope * centre)), self.middle)

    def _candidate(self, source: Intermediate, move: Stages, target: Intermediate) -> Candidate:
        resizing = replace(self.curves, interval=self.interval, arguments=())
        early, late = (resizing, self.middle) if self.fits_first else (self.middle, resizing)
        before = replace(early, source=self.source.basis, target=source.basis)
        after = replace(late, source=target.basis, target=self.target.basis)
        first, last = (
            None if c.source == c.target and c.target_degree is None else CurveOperator(_nominal(c))
            for c in (before, after)
        )
        stored = sum(operator.stored for operator in (first, last) if operator)
        tables = source.needs_table or target.needs_table or self.curves.fit
        method = "auto" if tables else "formula"
        return Candidate(partial(self._scheme, first, move, last), stored, method)

    def _scheme(
        self, first: CurveOperator | None, move: Stages, last: CurveOperator | None
    ) -> Algorithm:
        before, after = (_tabulated(operator) if operator else None for operator in (first, last))
        if before and after and not move:
            after = _joined(before, after)
            before = None
        curves = self.curves
        stages = (
            *reversed(list(_outer(curves.source, curves, self.source, "source"))),
            *([Stored(before, "source")] if before else []),
            *move,
            *([Stored(after, "target")] if after else []),
            *_outer(curves.target, curves.at_target_degree, self.target, "target"),
        )
        return Algorithm(stages)


def _plain(basis: Basis) -> Basis:
    """Without what `_outer` puts back."""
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
    """The parameters as numbers. A table that has one within a family does not depend on it."""

    def numbers(strand: Strand) -> Strand:
        parameters = ((name, Expression("number", value=e.value)) for name, e in strand.parameters)
        return replace(strand, parameters=tuple(parameters))

    source, target = (
        replace(basis, strands=tuple(map(numbers, basis.strands)))
        for basis in (curves.source, curves.target)
    )
    return replace(curves, source=source, target=target)


def _outer(basis: Basis, curves: Curves, side: LocalBasis, name: str) -> Iterator[Stage]:
    """From the plain members to the vector as it is passed, or the inverse of each for a source."""
    points = basis.strands[0].family.derivatives_at if basis.strands else ()
    period = curves.largest.size // len(points) if points else 1
    if basis.placement and period > 1:
        slope = side.coordinate.diff(X)
        base = sympy.factor(slope if name == "target" else 1 / slope)
        yield Powers(base, 1, False, period - 1, period)
    normed = replace(basis, variable=side.basis.variable, placement=None, high_to_low=False)
    if normed != side.basis:
        source, target = (side.basis, normed) if name == "target" else (normed, side.basis)
        square = replace(curves, target_degree=None, fit=None, interval=None, arguments=())
        operator = CurveOperator(replace(square, source=source, target=target))
        yield Stored(_tabulated(operator), f"{name}_norms")
    if basis.high_to_low:
        yield Reversal()


def _tabulated(operator: CurveOperator) -> Dense:
    return operator.table(stored_windows(operator.curves))


def _joined(before: Dense, after: Dense) -> Dense:
    first, last = before.problem, after.problem
    assert isinstance(first, Curves) and isinstance(last, Curves)
    degree = first.target_degree if last.target_degree is None else last.target_degree
    whole = replace(first, target=last.target, target_degree=degree)
    blocks = {}
    for window in stored_windows(whole):
        blocks[window] = matrix_product(
            after.matrix(first.target_window(window)), before.matrix(window)
        )
    return Dense(whole, blocks, irrational=False, derived=before.derived and after.derived)
