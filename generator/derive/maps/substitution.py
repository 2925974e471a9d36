"""An affine change of variable, on the coefficients of powers."""

from dataclasses import dataclass
from functools import cached_property

import sympy
from flint import fmpq_poly

from ...numeric import Matrix, Symbolic, to_fraction
from ...spec.model import Curves, Window
from ..arguments.symbols import X, exact_function, variable_of
from .linear_map import Coordinates, ExactValues, SquareMap, own_window, size_form


@dataclass(frozen=True, eq=False)
class Substitution(SquareMap):
    """Takes the coefficients of the powers of y to those of z, where y = slope*z + offset.

    It is exact, and never generated: in floating point it loses every digit.
    """

    curves: Curves
    """The problem whose windows it acts on. Unless they hold every power, the offset is zero."""
    slope: Symbolic
    offset: Symbolic

    @staticmethod
    def between(curves: Curves) -> "Substitution":
        """The substitution from the source's own variable to the target's."""
        y, z = variable_of(curves.source), variable_of(curves.target)
        slope = sympy.factor(y.diff(X) / z.diff(X))
        offset = sympy.factor((y - slope * z).subs(X, 0))
        return Substitution(size_form(curves), curves, slope, offset)

    @property
    def quantities(self) -> tuple[Symbolic, ...]:
        return self.slope, self.offset

    @cached_property
    def is_constant(self) -> bool:
        return all(value.is_Rational for value in self.quantities)

    def apply(self, vector: Coordinates, window: Window, values: ExactValues) -> Coordinates:
        powers, line = own_window(self.curves, window).powers, self._line(values)
        if not line[0]:
            slope = line[1]
            return {k: weight * slope ** powers[k] for k, weight in vector.items()}
        polynomial = fmpq_poly([vector.get(power, 0) for power in powers])
        return dict(enumerate(polynomial(line).coeffs()))

    def matrix(self, window: Window) -> Matrix:
        powers, line = own_window(self.curves, window).powers, self._line({})
        columns = [line**power for power in powers]
        return [[to_fraction(column[power]) for column in columns] for power in powers]

    def _line(self, values: ExactValues) -> fmpq_poly:
        return fmpq_poly([exact_function(part)(values) for part in (self.offset, self.slope)])
