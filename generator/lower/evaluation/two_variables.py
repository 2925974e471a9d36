"""The value and the gradient of a series in two variables."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...code.analysis import free, key
from ...code.nodes import ONE, ZERO, Block, Comment, Constant, Expr, Return, Var, zero_times
from ...derive.evaluation.series import Horner, Patch, Polar, WithGradient
from ..frame import Frame
from ..interface.conventions import Routine
from ..jets import Scalars
from ..numbers import Numbers
from .axis import Axis
from .one_variable import OneVariable
from .pupil_frame import PupilFrame
from .zernike import ZernikeSeries

_IX, _IY = Var("ix"), Var("iy")
_Sums = Sequence[tuple[Var, Expr]]


def with_gradient(
    series: Polar | Horner | Patch, numbers: Numbers, sums: "OnPupil | OnPatch"
) -> list[Routine]:
    side, coefficients, point = series.side, _coefficients(series, numbers), _point(numbers)

    def with_unused(body: Block, first: Expr, *others: Expr) -> Expr:
        """A plane's gradient has no use for the point, and compilers warn of that."""
        used = free((*body, first, *others))
        for variable, value in ((coefficients, coefficients[0]), *zip(point, point, strict=True)):
            if key(variable) not in used:
                first += zero_times(value)
        return first

    (summing, value), (sloping, by_x, by_y) = sums.value(), sums.gradient()
    gradient = numbers.vector("gradient", 2, 2)
    return [
        Routine(
            f"{side}_value",
            f"p(x, y), for the surface p with these coefficients in the {side} basis.",
            (coefficients, *point),
            Var("value", numbers.kind),
            (*summing, Return(with_unused(summing, value))),
        ),
        Routine(
            f"{side}_gradient",
            f"dp/dx and dp/dy at (x, y), for the surface p in the {side} basis.",
            (coefficients, *point),
            gradient,
            (
                *sloping,
                gradient[0].set(with_unused(sloping, by_x, by_y)),
                gradient[1].set(by_y),
            ),
        ),
    ]


def _coefficients(series: WithGradient, numbers: Numbers) -> Var:
    frame = Frame(series.problem)
    size = frame.most_columns if series.side == "source" else frame.most_rows
    return numbers.vector("coefficients", size, size, writable=False)


def _point(numbers: Numbers) -> tuple[Var, Var]:
    return numbers.x, numbers.of_y.x


class OnPupil:
    """A series in the coordinates u and v of a pupil."""

    def __init__(self, series: Polar | Horner, numbers: Numbers) -> None:
        self.pupil = PupilFrame.of(series.surface, numbers)
        given = _coefficients(series, numbers), *self.pupil.own
        self._series: ZernikeSeries | _Powers
        if isinstance(series, Polar):
            constants = numbers.rounded if series.irrational else numbers
            self._series = ZernikeSeries(series.surface, constants, *given)
        else:
            doc = f"The total degree of the {series.side}."
            degree = Constant(f"{series.side.upper()}_DEGREE", series.surface.degree, doc=doc)
            self._series = _Powers(degree, numbers, *given)

    def value(self) -> tuple[Block, Expr]:
        body, value = self._series.value()
        return self.pupil.placed(body, value), value

    def gradient(self) -> tuple[Block, Expr, Expr]:
        body, by_u, by_v = self._series.gradient()
        by_x, by_y = self.pupil.gradient((by_u, by_v))
        return self.pupil.placed(body, by_x, by_y), by_x, by_y


@dataclass(frozen=True)
class _Powers:
    """Horner's rule in v, over rows that are summed by Horner's rule in u."""

    degree: Expr
    numbers: Numbers
    coefficients: Var
    u: Expr
    v: Expr

    def value(self) -> tuple[Block, Expr]:
        total, row = map(Scalars(self.numbers).state, ("total", "row"))
        return self._nested([(row, self._coefficient)], [(total, row)]), total

    def gradient(self) -> tuple[Block, Expr, Expr]:
        names = ("total", "row", "slope", "by_u", "by_v")
        total, row, slope, by_u, by_v = map(Scalars(self.numbers).state, names)
        outer = [(by_u, slope), (by_v, total), (total, row)]
        return self._nested([(slope, row), (row, self._coefficient)], outer), by_u, by_v

    @property
    def _coefficient(self) -> Expr:
        return self.coefficients[(_IX + _IY) * (_IX + _IY + 1) // 2 + _IY]

    def _nested(self, inner: _Sums, outer: _Sums) -> Block:
        """Two nested loops of Horner's rule. Each pair is a sum, and what a step adds to it."""
        start, degree = Scalars(self.numbers).start, self.degree
        along = tuple(own.set(own * self.u + added) for own, added in inner)
        each_row = (
            *start(*((own, ZERO) for own, _ in inner)),
            _IX.over(degree - _IY, -1, -1).do(*along),
            *(own.set(own * self.v + added) for own, added in outer),
        )
        return (
            Comment("Horner's rule for the terms u^ix v^iy."),
            *start(*((own, ZERO) for own, _ in outer)),
            _IY.over(degree, -1, -1).do(*each_row),
        )


class OnPatch:
    """A tensor product. Summing along one axis leaves a series in the other."""

    def __init__(self, series: Patch, numbers: Numbers, frame: Frame) -> None:
        self.surface, self.side, self.numbers = series.surface, series.side, numbers
        self.coefficients, self.point = _coefficients(series, numbers), _point(numbers)
        self.axes = [
            OneVariable(Axis(frame, numbers, scheme, f"{series.side}_{name}"))
            for scheme, name in zip(series.axes, "xy", strict=True)
        ]

    def _section(self, axis: int) -> tuple[Block, Var]:
        """The coefficients of the curve along this axis through the point."""
        width, height = (each.axis.given.room for each in self.axes)
        index, count = ((_IX, width), (_IY, height))[axis]
        section = self.numbers.vector(f"along_{'xy'[axis]}", count, count)
        gathered: Block = ()
        line: Expr = self.coefficients.part(_IY * width, width)
        if axis == 0:
            line = self.numbers.vector("column", height, height)
            copy = line[_IY].set(self.coefficients[_IY * width + _IX])
            gathered = line.declare(), _IY.over(height).do(copy)
        before, value = self.axes[1 - axis].value(line, self.point[1 - axis])
        each = index.over(count).do(*gathered, *before, section[index].set(value))
        return (section.declare(), each), section

    def value(self) -> tuple[Block, Expr]:
        body, section = self._section(1)
        before, value = self.axes[1].value(section, self.point[1])
        return (*body, *before), value

    def _slope(self, axis: int) -> Expr:
        if not self.surface.degrees[axis]:
            return ZERO
        body, section = self._section(axis)
        before, call = self.axes[axis].derivatives(section, self.point[axis], ONE)
        sums = self.numbers.vector("sums", 2, 2)
        body = (*body, *before, sums.declare(call), Return(sums[1]))
        series, name = self.axes[axis].axis, "xy"[axis]
        function = series.frame.function(
            f"{series.name}_slope",
            f"dp/d{name} of the {self.side}.",
            (self.coefficients, *self.point),
            body,
            result=Var("slope", self.numbers.kind),
        )
        return series.frame.call(function, self.coefficients, *self.point)

    def gradient(self) -> tuple[Block, Expr, Expr]:
        return (), self._slope(0), self._slope(1)
