"""Entries, rows and columns from a product of maps, which is applied to unit vectors."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...accuracy.overflow import Ceilings, NeverOverflows, Probed
from ...accuracy.promises import OfScale
from ...code.analysis import free
from ...code.nodes import (
    REAL,
    TRUTH,
    Array,
    Block,
    Comment,
    Expr,
    Function,
    Refuse,
    Return,
    Var,
    real,
    select,
    when,
)
from ...derive.lines import Line
from ...languages import Platform
from ...numeric import FloatFormat
from ...plan.entries import FromProduct
from ...plan.kernels import ByFactors
from ...plan.module import Module
from ..frame import LENGTH, Frame, I, J, M, N
from ..interface.arguments import IS_FINITE
from ..products.bodies import ConvertBodies, by_function, exactly
from ..products.factors import multiply
from ..quantities import STEP, Quantities
from .bodies import EntryBodies

FITS = "fits"
"""The name of the function that tests for overflow."""
_SCREEN = 1024
"""The probe's coefficients are so large that hardly any cancellation hides an entry's size."""


@dataclass(frozen=True)
class ProductCode:
    module: Module
    frame: Frame
    source: FromProduct

    @property
    def format(self) -> FloatFormat | None:
        """The floating-point type that the code may run in, or None if it is always exact."""
        promise = self.source.in_floats or self.module.promise
        return promise.format if isinstance(promise, OfScale) else None

    @cached_property
    def _lowered(self) -> tuple[Block, Function]:
        kernel = self.module.kernel
        assert isinstance(kernel, ByFactors)
        return multiply(self.frame, kernel, self.format)

    @property
    def multiply(self) -> Function:
        return self._lowered[1]

    @property
    def shared(self) -> list[Var]:
        """The arrays that serve every vector."""
        return [p for p in self.multiply.parameters[:-1] if isinstance(p.type, Array)]

    @property
    def opening(self) -> Block:
        return *self._lowered[0], *self.refusals

    @cached_property
    def column(self) -> Function:
        frame, unit = self.frame, self.frame.line(Line.ROW, "unit")
        body = (
            unit.declare(0),
            unit[J].set(Fraction(1)),
            Return(frame.call(self.multiply, unit)),
        )
        doc = "column = M @ the unit vector j"
        return frame.function(
            "member", doc, (*self.shared, J), body, result=frame.line(Line.COLUMN)
        )

    @cached_property
    def entries(self) -> EntryBodies:
        frame, held = self.frame, self.frame.line(Line.COLUMN, "member")
        computed = held.declare(frame.call(self.column))
        bodies = (
            (computed, Return(held[I])),
            (J.over(frame.columns).do(computed, frame.line(Line.ROW)[J].set(held[I])),),
            (Return(frame.call(self.column)),),
            (J.over(frame.columns).do(computed, I.over(frame.rows).do(frame.cell.set(held[I]))),),
        )
        entry, row, column, matrix = ((*self.opening, *body) for body in bodies)
        return EntryBodies(entry, row, column, matrix)

    @property
    def products(self) -> ConvertBodies:
        frame, opening = self.frame, self.opening
        if self.module.platform is Platform.MACHINE:
            plain = by_function(frame, self.multiply)
            return ConvertBodies((*opening, *plain.single), (*opening, *plain.batch))
        exact = exactly(frame, self.multiply, self.module.promise.in_floats)
        return ConvertBodies((*opening, *exact.single))

    def in_floats(self, checks: Block) -> Function | None:
        """The product after these checks, if it has a bound for arguments that are floats."""
        frame, multiply = self.frame, self.multiply
        if self.source.in_floats is None:
            return None
        body = (*checks, *self.opening, Return(frame.call(multiply)))
        integers = [v for v in (N, M, LENGTH) if v.name in free(body)]
        parameters = (*integers, *frame.arguments, frame.input)
        if len(body) == 1 and multiply.parameters == parameters:
            return multiply
        doc = "output = M @ input, for arguments that lie within their ranges."
        return Function("in_range", doc, parameters, body, frame.output)

    @cached_property
    def refusals(self) -> Block:
        """The statements that refuse values of the arguments at which an entry overflows."""
        if isinstance(overflow := self.source.overflow, NeverOverflows):
            return ()
        message = ("these values make an entry overflow",)
        return (Refuse(~self.frame.call(self._fits(overflow)), message),)

    def _fits(self, overflow: Ceilings | Probed) -> Function:
        frame, result = self.frame, self.frame.line(Line.COLUMN, "result")
        probe, fits = frame.line(Line.ROW, "probe"), Var("fits", TRUTH)
        all_finite = frame.function(
            "all_finite",
            "Whether no number in a result has overflowed.",
            (result,),
            (I.over(frame.rows).do((~IS_FINITE(result[I])).then(Return(0))), Return(1)),
            result=fits,
        )
        if isinstance(overflow, Ceilings):
            ceilings = overflow.conditions
            quantities = Quantities(frame.problem.arguments, self.format)
            bases = [Var(f"base{k or ''}", REAL) for k in range(len(ceilings))]
            pairs = list(zip(bases, ceilings, strict=True))
            small: list[Expr] = [(b <= bound) & (b >= -bound) for b, (_, bound) in pairs]
            quick: Block = (
                *(base.declare(quantities(value)) for base, (value, _) in pairs),
                *when(small, (Return(1),)),
                result.declare(),
            )
        else:
            weight = real(select((STEP % 2).eq(0), _SCREEN, -_SCREEN) * (frame.columns + STEP))
            quick = (
                Comment("If one sum of large multiples of all columns is finite, so is each."),
                probe.declare(0),
                STEP.over(frame.columns).do(probe[STEP].set(weight)),
                result.declare(frame.call(self.multiply, probe)),
                all_finite().then(Return(1)),
            )
        each = (result.set(frame.call(self.column)), (~all_finite()).then(Return(0)))
        body = (*quick, J.over(frame.columns).do(*each), Return(1))
        return frame.function(
            FITS, "Whether every entry is finite.", self.shared, body, result=fits
        )
