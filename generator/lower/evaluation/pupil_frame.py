"""From the spec's x and y to a pupil's own coordinates, and back for a gradient."""

from dataclasses import dataclass

import mpmath
import sympy

from ...code.nodes import Block, Comment, Expr, Var
from ...code.simplify import without_dead_code
from ...derive.sums.coefficient_functions import with_symbols
from ...numeric import Symbolic, approximate, short_text
from ...spec.model import Placed
from ..numbers import Numbers
from ..products import polar
from ..quantities import Quantities

Pair = tuple[Expr, Expr]
_UNIT = polar.real_array("unit", 2, writable=True)


@dataclass(frozen=True)
class PupilFrame:
    """(u, v) = axes @ (point - centre)/radius."""

    numbers: Numbers
    centred: Pair
    """The point less the centre."""
    radius: Symbolic
    """A SymPy expression, in which arguments may stand."""
    axes: tuple[Pair, Pair]
    """The pupil's own two directions, each by x and y."""
    turning: Block = ()
    """Finds the cosine and the sine of a rotation in which arguments stand, or names them."""

    @staticmethod
    def of(surface: Placed, numbers: Numbers) -> "PupilFrame":
        keys = "radius", "rotation", "center_x", "center_y"
        radius, rotation, *centre = (with_symbols(surface.written(key)) for key in keys)
        x, y = numbers.minus(centre[0], radius), numbers.of_y.minus(centre[1], radius)
        half_turns = surface.rotation % 360 / 180
        cosine, sine = (approximate(f, half_turns) for f in (mpmath.cospi, mpmath.sinpi))
        across, along = surface.mirror
        turn = (across * cosine, across * sine, -along * sine, along * cosine)
        a, b, c, d = map(numbers.rounded, turn)
        if not surface.written("rotation").names:
            angle = short_text(surface.rotation)
            note = Comment(f"The weights are the cosine and the sine of {angle} degrees.")
            notes = (note,) if surface.rotation % 90 else ()
            return PupilFrame(numbers, (x, y), radius, ((a, b), (c, d)), notes)
        quantities = Quantities(numbers.problem.arguments, numbers.format)
        turning = _UNIT.declare(polar.direction(sympy.factor(rotation), quantities))
        parts = zip((across, across, -along, along), (0, 1, 1, 0), strict=True)
        a, b, c, d = (_UNIT[k] if sign > 0 else -_UNIT[k] for sign, k in parts)
        return PupilFrame(numbers, (x, y), radius, ((a, b), (c, d)), (turning,))

    def placed(self, body: Block, *results: Expr) -> Block:
        """The code for the results: first u and v from the point, and then the body."""
        own = (
            variable.declare(self._combined(axis, self.centred))
            for variable, axis in zip(self.own, self.axes, strict=True)
        )
        return without_dead_code((*self.turning, *own, *body), *results)

    @property
    def own(self) -> tuple[Var, Var]:
        return Var("u", self.numbers.kind), Var("v", self.numbers.kind)

    def gradient(self, own: Pair) -> Pair:
        """The gradient by x and y, from that by u and v."""
        by_x, by_y = (self._combined(column, own) for column in zip(*self.axes, strict=True))
        return by_x, by_y

    def _combined(self, weights: Pair, values: Pair) -> Expr:
        return self.numbers.over(weights[0] * values[0] + weights[1] * values[1], self.radius)
