"""`fit`: all the samples in one call."""

from typing import Any

from ...code.nodes import (
    Fixed,
    Function,
    Return,
    Statement,
    Type,
    Var,
)
from .. import python_helpers as helpers
from ..frame import LENGTH
from ..interface.arguments import range_checks
from ..interface.arrays import REAL_ARRAY
from ..interface.conventions import size_function
from .common import FitCode


class InOneCall(FitCode):
    """For a language that has lists and exceptions. Its template gathers the blocks."""

    def fit(self) -> Function:
        frame, points, triangle = self.frame, self.points, self.triangle
        settings: dict[str, Any] = {
            "slopes": points.slopes,
            "variables": points.variables,
            "piston": self.fitting.piston,
            "labelled": bool(frame.problem.labels),
        }
        parts = [
            Fixed(f"fit:{name}", (), settings)
            for name in ("of_lists", "numbers", "of_arrays", "flat")
        ]
        needs = (
            triangle.fold,
            triangle.told_apart,
            triangle.nearest,
            *parts,
            helpers.LISTED,
            REAL_ARRAY,
        )
        fitted = helpers.helper(
            "fitted", *needs, Fixed("fit:blocks", early=True), file="fit", **settings
        )
        given = [Var(name, Type("Any")) for name in (*points.variables, "samples")]
        weights = Var("weights", Type("Any"), default="None")
        rows = frame.call(self.members, *self.axis, *given[:-1])
        leading = rows.arguments[: -len(self.axis) - len(points.variables)]
        bound = helpers.PARTIAL(self.members, *leading) if leading else self.members
        body: list[Statement] = [p.set(helpers.INTEGER(p)) for p in frame.window]
        body += map(Var.set, frame.arguments, range_checks(frame))
        if frame.window:
            body.append(LENGTH.declare(size_function(frame)()))
        usual = frame.call(self.usual_sizes())
        body += (*self.convention.checks, Return(fitted(bound, usual, *given, weights)))
        layout = "the value at each point"
        if points.slopes:
            layout = (
                "every dp/dx and then every dp/dy, or is the pair of those. A weight holds for both"
            )
        doc = (
            "The coefficients with the least sum(weight * error^2), and the root of that over "
            f"sum(weight).\n\n`samples` has {layout}. A sample that is NaN or masked, or has the "
            "weight 0, is left out. If the points cannot tell the terms apart, the ValueError "
            "names the term.\n\nThe results are floats. With a NumPy array among the inputs, of "
            "any shape, it uses NumPy, and the coefficients are an array."
        )
        parameters = *given, *frame.window, *frame.arguments, weights
        result = Var("result", Type("tuple[Any, float]"))
        return Function("fit", doc, parameters, tuple(body), result, public=True)
