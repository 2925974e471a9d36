"""The factors that lead from one intermediate basis to another, in another variable."""

from fractions import Fraction

import sympy

from ...numeric import Symbolic
from ...summation.terms.linear import Linear
from ..arguments.ranges import Box, is_positive
from ..arguments.symbols import expression
from ..maps.diagonal import Powers
from ..maps.linear_map import LinearMap, size_form
from ..maps.permute import Gather, Spread
from ..maps.variable import (
    BernsteinClenshaw,
    End,
    Quantity,
    Recurrences,
    Reinsch,
    Salzer,
    Subdivide,
    VectorClenshaw,
)
from .intermediates import Intermediate


class VariableChange:
    """The affine map between two intermediate bases' variables, and the factors that apply it.

    Every quantity comes from differences of the intervals' ends, which keep their digits even
    far from x = 0.
    """

    def __init__(self, source: Intermediate, target: Intermediate) -> None:
        self.source, self.target = source, target

    def _share(self, start: Symbolic, stop: Symbolic) -> Symbolic:
        """The distance from `start` to `stop`, as a share of the source's interval."""
        low, high = self.source.ends
        return sympy.factor((stop - start) / (high - low))

    @property
    def slope(self) -> Symbolic:
        """The derivative of the source's variable by the target's."""
        return sympy.factor(
            self._share(*self.target.ends) * _width(self.source) / _width(self.target)
        )

    def _image(self, value: Fraction, end: int | None = None) -> Quantity:
        """The source's variable where the target's has this value, less that at an end if given."""
        along = expression(value - self.target.interval[0]) / _width(self.target)
        parts = [
            weight * _width(self.source) * self._share(self.source.ends[end or 0], x)
            for weight, x in zip((1 - along, along), self.target.ends, strict=True)
        ]
        if end is None:
            parts.append(expression(self.source.interval[0]))
        whole = sympy.factor(sum(parts))
        if all(len(part.args) <= 2 for part in whole.atoms(sympy.Add)):
            return () if whole == 0 else (whole,)
        return tuple(sympy.factor(part) for part in parts if part != 0)

    def factors(self, box: Box) -> list[LinearMap] | None:
        """The factors, for arguments in the box. None if no stable algorithm joins these two."""
        source, target, curves = self.source, self.target, self.source.curves
        size = size_form(curves)
        if curves.min_degree == 0 and curves.step == 1:
            core = self._on_all_powers(size, True, box)
            return [core] if core else None
        if source.on_window and target.on_window:
            slope = self.slope
            core = VectorClenshaw(size, source.on_window, target.on_window, slope**curves.step, ())
            if curves.min_degree == 0 or slope == 1:
                return [core]
            return [Powers(size, slope, 0, True, curves.degrees[-1]), core]
        spread = Spread.to_all_powers(curves)
        core = self._on_all_powers(spread.rows, False, box)
        return [spread, core, Gather(curves)] if core else None

    def _on_all_powers(self, size: Linear, whole: bool, box: Box) -> LinearMap | None:
        """`whole` says that the window itself holds every power up to n."""
        source, target = self.source, self.target
        if source.is_bernstein:
            return self._subdivision(size, box) if target.is_bernstein else None
        if not (summed := source.on_all_powers or (whole and source.on_window)):
            return None
        if target.is_bernstein:
            low, high = map(self._image, target.interval)
            return BernsteinClenshaw(size, summed, (low, high))
        if not (held := target.on_all_powers or (whole and target.on_window)):
            return None
        return VectorClenshaw(size, summed, held, self.slope, self._image(Fraction(0)))

    def steadier(self, factors: list[LinearMap]) -> list[LinearMap] | None:
        """The factors with a costlier form of Clenshaw's algorithm, which loses fewer digits.

        Reinsch's helps near the ends of a finite interval, and Salzer's where there is none.
        """
        plain, *others = factors
        if others or not isinstance(plain, VectorClenshaw):
            return None
        parts = plain.size, plain.source, plain.target, plain.slope, plain.offset
        low, high = (self._end(plain.source, end) for end in (0, 1))
        return [Reinsch(*parts, (low, high)) if low and high else Salzer(*parts)]

    def _end(self, source: Recurrences, end: int) -> End | None:
        if not self.source.basis.interval or self.source.basis.has_open_parameter:
            return None
        y = expression(self.source.interval[end])
        ratios = source[0].ratios_at(y, self.source.curves.largest.n)
        return None if ratios is None else End(self._image(Fraction(0), end), ratios)

    def _subdivision(self, size: Linear, box: Box) -> Subdivide | None:
        if _direction(self.source, box) * _direction(self.target, box) != 1:
            return None
        (low, high), (a, b) = self.source.ends, self.target.ends
        pairs = (low, a), (low, b), (a, high), (b, high), (a, b)
        return Subdivide(size, *(self._share(*pair) for pair in pairs))


def _width(basis: Intermediate) -> Symbolic:
    return expression(basis.interval[1] - basis.interval[0])


def _direction(basis: Intermediate, box: Box) -> int:
    """Whether the variable rises or falls with x. 0 if the arguments decide."""
    width = sympy.factor(basis.ends[1] - basis.ends[0])
    if basis.side.rises:
        return 1 if basis.basis.variable.slope > 0 else -1
    if is_positive(width, box):
        return 1
    return -1 if is_positive(-width, box) else 0
