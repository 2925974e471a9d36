"""What a fit's functions are made of on any platform."""

from fractions import Fraction

from ...code.nodes import (
    Array,
    Block,
    Constant,
    Expr,
    Function,
    Statement,
    Table,
    Var,
)
from ...plan.module import Fitting, Module
from ..frame import J
from ..interface.conventions import Convention
from ..numbers import numbers_of
from ..quantities import Quantities
from .members import AXIS, members
from .triangle import Triangle, magnitude

_K = Var("k")


class FitCode:
    """The rows, the triangle, and each term's usual size."""

    def __init__(self, module: Module, fitting: Fitting, convention: Convention) -> None:
        self.fitting, self.convention, self.frame = fitting, convention, convention.frame
        self.points, self.numbers = fitting.points, numbers_of(module)
        self.members = members(self.frame, self.numbers, fitting)
        self.triangle = Triangle(module.platform, self.numbers.format, self.frame.most_rows)
        self.axis = (AXIS,) if self.points.slopes else ()

    def for_each_run(self, *body: Statement) -> Block:
        return (AXIS.over(self.points.runs).do(*body),) if self.points.slopes else body

    def usual_sizes(self) -> Function:
        frame, kind, yardstick = self.frame, self.triangle.kind, self.fitting.yardstick
        usual = Var("usual", Array(kind, frame.rows, frame.most_rows))
        body: Block = (J.over(frame.rows).do(usual[J].set(self.triangle.constant(Fraction()))),)
        if not yardstick:
            doc = "Zeros: a power's rounding errors are small beside its own value, however small."
            return frame.function("usual_sizes", doc, (), body, result=usual)
        quantities = Quantities(frame.problem.arguments, self.numbers.format)
        point, count = list[Expr](), len(yardstick[0].shares)
        for name, (origin, scale, shares) in zip(self.points.variables, yardstick, strict=True):
            doc = f"The {name} of points all over the target's region, in its own units."
            table = Table.of(f"usual_{name}", doc, kind, shares)
            point.append(quantities(origin) + quantities(scale) * table[_K])
        assert self.members.result
        row, taken = (
            self.members.result,
            Constant("USUAL_POINTS", count, doc="The points that give a term's usual size."),
        )
        share = self.triangle.constant(Fraction(1, count * self.points.runs))
        each = (
            row.declare(frame.call(self.members, *self.axis, *point)),
            J.over(frame.rows).do(usual[J].add(share * magnitude(row[J]))),
        )
        body += (_K.over(taken).do(*self.for_each_run(*each)),)
        doc = "The mean magnitude of what is measured of each term, over the target's region."
        return frame.function("usual_sizes", doc, (), body, result=usual)
