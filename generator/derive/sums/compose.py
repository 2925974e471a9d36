"""The matrix of a conversion as pieces in i and j, composed by the catalog's rules."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ... import catalog
from ...catalog import Rule
from ...spec.expression import Expression
from ...spec.model import Affine, Curves
from ...summation.reading import Reader
from ...summation.regroup import combine
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Piece, Pieces, multiply, substitute, sum_over
from ...summation.terms.region import Region
from ...summation.terms.term import ONE
from ..structure import reversals
from . import modifiers
from .coefficient_functions import I, J, K, M, N, to_sympy, triangle
from .side import Expanded, Side, regularised

_V = Linear.of("v")


@dataclass(frozen=True)
class RegionFactor:
    """A factor on the entries of a region that is kept out of the sums."""

    region: Region
    factor: Fraction


@dataclass(frozen=True)
class Composition:
    function: Pieces
    weights: tuple[RegionFactor, ...]
    rule: Rule
    centre: Fraction
    shifted: bool
    """Whether the sides share no centre, so that a binomial shift lies between them."""
    first_row: Fraction
    """The weight on the row of degree 0 that is not owed to `half_first`."""


def universe_of(curves: Curves) -> Region:
    """The entries that exist."""
    m = M if curves.min_degree is None else Linear.of(curves.min_degree)
    last = (N - m) / curves.step
    return Region().where(m, I, J, last - I, last - J, integral=[last])


class Composer:
    def __init__(self, curves: Curves) -> None:
        self.curves, self.step = curves, curves.step
        self.m = M if curves.min_degree is None else Linear.of(curves.min_degree)
        self.last = (N - self.m) / self.step
        self.universe = universe_of(curves)
        truncated = curves.min_degree != 0
        self.source = Side(curves.source, True, self.step, truncated)
        self.target = Side(curves.target, False, self.step, truncated)

    def compose(self) -> Composition:
        """The matrix, composed about the centre that gives the shallowest sums and fewest cases."""
        source, target = self.source, self.target
        commutes = not source.ascending and not target.ascending and self._windows_agree()
        shared = [centre for centre in source.centres if centre in target.centres]
        if self.curves.min_degree != 0 and not commutes:
            return self._through(Fraction(0), Fraction(0) not in shared)
        if shared:
            return min((self._through(centre, False) for centre in shared), key=_cost)
        if source.ascending or target.ascending:
            centres = (target if target.ascending else source).centres[:1]
        else:
            centres = [target.centres[0], source.centres[0]]
        return min((self._through(centre, True) for centre in centres), key=_cost)

    def _windows_agree(self) -> bool:
        """Whether a window's matrix is a block of the whole one, so any centre will do."""
        return not any(s.family.two_indices or s.is_truncated for s in self.curves.strands)

    def _through(self, centre: Fraction, shifted: bool) -> Composition:
        to, inverse = self.source.about(centre), self.target.about(centre)
        weights, factor = [], Fraction(1)
        if not self.target.ascending:
            function, factor = regularised(inverse.function, self.step)
            inverse = replace(inverse, function=function)
            weights.append(RegionFactor(Region().where_zero(self.m + I), factor))
        if self.curves.target.half_first:
            weights.append(RegionFactor(Region().where_zero(I), Fraction(2)))
        if self.curves.source.half_first:
            weights.append(RegionFactor(Region().where_zero(J), Fraction(1, 2)))
        rule = self._rule(self.source.ascending, self.target.ascending)
        if to.variable.root == inverse.variable.root:
            function = self._by_rule(
                rule, self._in_powers_of(to, inverse.variable), inverse.function
            )
        else:
            function = self._across(to, inverse)
        order = reversals(self.curves)
        flips = {
            name: self.last - Linear.of(name)
            for name, side in (("j", to), ("i", inverse))
            if side.reversed != (name in order)
        }
        function = combine(substitute(function, flips, self.universe))
        weights = [replace(weight, region=weight.region.subs(order)) for weight in weights]
        kept = (w for w in weights if w.factor != 1 and not (self.universe & w.region).is_empty)
        return Composition(
            [p.renamed("klvw") for p in function], tuple(kept), rule, centre, shifted, factor
        )

    def _in_powers_of(self, to: Expanded, variable: Affine) -> Pieces:
        slope = to.variable.slope / variable.slope
        return modifiers.rescale(to.function, slope, N - K * self.step)

    def _rule(self, source_ascending: bool, target_ascending: bool) -> Rule:
        wanted = source_ascending, target_ascending, self.step
        return next(
            rule
            for rule in catalog.rules()
            if (rule.source == "ascending", rule.target == "ascending", rule.step) == wanted
        )

    def _by_rule(self, rule: Rule, to: Pieces, inverse: Pieces) -> Pieces:
        def forms(expressions: tuple[Expression, ...]) -> list[Linear]:
            return [Reader().linear(to_sympy(e)).subs({"m": self.m}) for e in expressions]

        shape = {"upper": [J - I], "lower": [I - J], "full": []}[rule.shape]
        region = self.universe.where(*shape, _V, *(last - _V for last in forms(rule.last)))
        left, right = (
            substitute(function, dict(zip("nmk", forms(arguments), strict=True)), region)
            for function, arguments in ((to, rule.to_powers), (inverse, rule.from_powers))
        )
        return sum_over(multiply(left, right), "v")

    def _across(self, to: Expanded, inverse: Expanded) -> Pieces:
        """The matrix between two ascending bases about different centres, with a binomial shift."""
        shift = modifiers.binomial_shift(to.variable, inverse.variable)
        first = self._by_rule(self._rule(True, False), to.function, shift)
        identity = [Piece(triangle(1).where_zero(K), ONE)]
        second = self._by_rule(self._rule(False, True), identity, inverse.function)
        region = self.universe.where(_V, N - _V)
        terms = multiply(
            substitute(second, {"j": _V}, region), substitute(first, {"i": _V}, region)
        )
        return sum_over(terms, "v")


def _cost(composition: Composition) -> tuple[int, int, bool, Fraction]:
    function = composition.function
    depth = max((len(piece.loops) for piece in function), default=0)
    return depth, len(function), composition.centre != 0, composition.centre
