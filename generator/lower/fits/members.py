"""A sample's row: every member's value or slope at one point, by the series' own scheme."""

from ...code.analysis import free, key
from ...code.nodes import (
    ONE,
    ZERO,
    Block,
    Comment,
    Constant,
    Expr,
    Function,
    Var,
    real,
    select,
    zero_times,
)
from ...derive.evaluation.series import Horner, Patch, Polar, WithDerivatives
from ...plan.module import Fitting
from ..evaluation.axis import Axis
from ..evaluation.one_variable import OneVariable
from ..evaluation.pupil_frame import Pair, PupilFrame
from ..evaluation.zernike import ZernikeSeries
from ..frame import Frame, J
from ..numbers import Numbers

AXIS = Var("axis")
"""0 for dp/dx, and 1 for dp/dy."""
_IX, _IY, _K = Var("ix"), Var("iy"), Var("k")


def members(frame: Frame, numbers: Numbers, fitting: Fitting) -> Function:
    """The function that gives a row. It takes `AXIS` if the samples are slopes, and the point."""
    series, slopes = fitting.series, fitting.points.slopes
    row = numbers.vector("row", frame.rows, frame.most_rows)
    match series:
        case WithDerivatives():
            return _on_line(Axis(frame, numbers, series.scheme, series.side), slopes=False)
        case Polar() | Horner():
            body = _on_pupil(series, numbers, row, slopes)
        case Patch():
            body = _on_patch(series, frame, numbers, row, slopes)
            if (piston := fitting.piston) is not None:  # on a pupil it has no slope anyway
                body += Comment("This term is set to 0, so it takes no part."), row[piston].set(0)
    point = numbers.x, numbers.of_y.x
    # A constant has no use for the point, and compilers warn of that.
    body += tuple(row[0].set(row[0] + zero_times(p)) for p in point if key(p) not in free(body))
    doc = "row[j] = term j at (x, y)."
    if slopes:
        doc = "row[j] = the slope of term j at (x, y): along x for axis 0, and along y for axis 1."
    return frame.function("members", doc, (AXIS, *point) if slopes else point, body, result=row)


def _on_line(axis: Axis, slopes: bool) -> Function:
    """Each member is the series with one coefficient, so the bound of the series holds for it."""
    numbers, given, series = axis.numbers, axis.given, OneVariable(axis)
    unit, row = (numbers.vector(name, given.size, given.room) for name in ("unit", "row"))
    if slopes and not given.space.largest.n:
        body: Block = (row[0].set(zero_times(numbers.x)),)
    else:
        before, value = series.value(unit, numbers.x)
        if slopes:
            before, both = series.derivatives(unit, numbers.x, ONE)
            sums = numbers.vector("sums", 2, 2)
            before, value = (*before, sums.declare(both)), sums[1]
        each = unit[J].set(1), *before, row[J].set(value), unit[J].set(0)
        body = unit.declare(0), J.over(given.size).do(*each)
    doc = f"row[j] = {'the slope of ' if slopes else ''}member j of the {axis.title}, at x."
    name = f"{axis.name}_{'slopes' if slopes else 'members'}"
    return axis.frame.function(name, doc, (numbers.x,), body, result=row)


def _on_patch(series: Patch, frame: Frame, numbers: Numbers, row: Var, slopes: bool) -> Block:
    factors, body = [], Block()
    for k, (name, point) in enumerate(zip("xy", (numbers.x, numbers.of_y.x), strict=True)):
        axis = Axis(frame, numbers, series.axes[k], f"{series.side}_{name}")
        factor = numbers.vector(f"along_{name}", axis.given.room, axis.given.room)
        values = frame.call(_on_line(axis, slopes=False), point)
        if slopes:
            sloped = factor.set(frame.call(_on_line(axis, slopes=True), point))
            body += factor.declare(), AXIS.eq(k).then(sloped).otherwise(factor.set(values))
        else:
            body += (factor.declare(values),)
        factors.append((factor, axis.given.room))
    (xs, width), (ys, height) = factors
    products = _IX.over(width).do(row[_IY * width + _IX].set(xs[_IX] * ys[_IY]))
    return *body, _IY.over(height).do(products)


def _on_pupil(series: Polar | Horner, numbers: Numbers, row: Var, slopes: bool) -> Block:
    pupil = PupilFrame.of(series.surface, numbers)
    du, dv = direction = Var("du", numbers.kind), Var("dv", numbers.kind)
    rates = (
        change.declare(numbers.first(select(AXIS.eq(0), *pupil.gradient(own))))
        for change, own in ((du, (ONE, ZERO)), (dv, (ZERO, ONE)))
    )
    if isinstance(series, Polar):
        terms = ZernikeSeries(series.surface, numbers.rounded, row, *pupil.own)
        body = terms.members(direction if slopes else None)
    else:
        body = _powers(series, numbers, row, pupil.own, direction if slopes else None)
    return pupil.placed((*rates, *body))


def _powers(series: Horner, numbers: Numbers, row: Var, own: Pair, direction: Pair | None) -> Block:
    doc = f"The total degree of the {series.side}."
    degree = Constant(f"{series.side.upper()}_DEGREE", series.surface.degree, doc=doc)
    us, vs = (numbers.vector(f"powers_of_{name}", degree + 1, degree + 1) for name in "uv")

    def raised(powers: Var, base: Expr) -> Block:
        step = _K.over(degree).do(powers[_K + 1].set(powers[_K] * base))
        return powers.declare(), powers[0].set(1), step

    def differentiated(powers: Var, rate: Expr) -> Block:
        step = _K.over(degree, 0, -1).do(powers[_K].set(real(_K) * rate * powers[_K - 1]))
        return step, powers[0].set(0)

    body = (*raised(us, own[0]), *raised(vs, own[1]))
    if direction:
        by_x, by_y = map(differentiated, (us, vs), direction)
        body += (
            Comment("One factor of each term is differentiated."),
            AXIS.eq(0).then(*by_x).otherwise(*by_y),
        )
    products = _IY.over(_K + 1).do(row[_K * (_K + 1) // 2 + _IY].set(us[_K - _IY] * vs[_IY]))
    return *body, _K.over(degree + 1).do(products)
