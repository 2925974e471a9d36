"""What the code for one segment of a spline works on: 2n + 2 knots, and n + 1 control points.

`bezier.py` and `taylor.py` have its statements, and `accuracy/proofs/spline.py` counts their
roundings.
"""

from fractions import Fraction

from ...code.nodes import REAL, SIZE, Array, Block, Constant, Expr, Function, Value, Var
from ...code.simplify import closure
from ...plan.spline import SplineModule
from ..frame import Frame, N

DIMENSION, AXIS = Var("dimension", SIZE), Var("d", SIZE)
LEVEL, WEIGHT = Var("r"), Var("w", REAL)
REST = Fraction(1) - WEIGHT


class Segment:
    """The variables and sizes that the statements for one segment share."""

    def __init__(self, module: SplineModule) -> None:
        self.module, self.spline = module, (spline := module.spline)
        self.frame = frame = Frame(spline)
        self.n, self.order = frame.n, spline.derivative
        self.top = frame.max_degree if spline.runtime else self.n
        """The largest n, as a constant."""
        self.degree = self.n - self.order
        """That of the result."""
        self.most = spline.largest.n - self.order
        """The largest value of `degree`."""
        self.room = Constant("SEGMENT_SIZE", module.constants["SEGMENT_SIZE"])
        self.size = self.degree + 1 if spline.runtime else self.room
        """The coefficients of a segment."""
        self.t = Var("t", Array(REAL, 2 * self.n + 2, writable=False))
        self.input = Var("input", Array(REAL, writable=False))
        self.output = Var("output", Array(REAL, self.size * DIMENSION))

    def given(self, i: Value) -> Expr:
        """Control point i, along the axis d."""
        return self.input[i * DIMENSION + AXIS]

    def result(self, i: Value) -> Expr:
        """Coefficient i, along the axis d."""
        return self.output[i * DIMENSION + AXIS]

    def function(self, body: Block) -> Function:
        doc = (
            "The segment from t[n] to t[n + 1], given the 2n + 2 knots t around it and its n + 1 "
            "control points."
        )
        context = N, self.t  # the lowest degrees need no knots
        return closure("segment", doc, context, (DIMENSION, self.input), body, result=self.output)
