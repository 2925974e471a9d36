"""Turning, scaling and shifting a vector of Zernike terms.

With Z[n,m](w) = R[n,|m|](|w|) exp(i m arg w), the sum of Z[n,m](w) exp(-i m phi) over m is the
Chebyshev polynomial U[n](Re(w exp(-i phi))). So in w = a + b z, the share of Z[k,m-d](z) in
Z[n,m](w) does not depend on m. It is a^d times a real weight, and U's recurrence gives the weights.
"""

from fractions import Fraction
from itertools import accumulate

import mpmath

from ...code.nodes import (
    REAL,
    TRUTH,
    ZERO,
    Array,
    Block,
    Call,
    Comment,
    Constant,
    Expr,
    Function,
    Return,
    Statement,
    Table,
    Value,
    Var,
    integer,
    lift,
    select,
)
from ...code.simplify import without_dead_code
from ...derive.arguments.ranges import magnitude
from ...derive.maps.polar import Rotate, Zoom, terms_below
from ...numeric import Symbolic, approximate
from ..frame import I
from ..quantities import Quantities
from .operands import Operands, PupilWeights

_N, _M, _K, _D, _S = map(Var, "nmkds")
_REAL_ZERO, _REAL_ONE = lift(Fraction(0)), lift(Fraction(1))
_RADIAN = Fraction(round(approximate(mpmath.radians, Fraction(1)) * 2**70), 2**70)
_ONE_TURN_OFF = 500
"""The largest angle, in degrees, for which adding or taking 360 once is enough."""
_SCALED = """Z[n,m](b z) is the sum over s of W[n,s] Z[n-2s,m](z), and
    W[n,s] = b W[n-1,s] + b W[n-1,s-1] - W[n-2,s-1]"""
_SHIFTED = """With k = n - 2s - d, Z[n,m](a + b z) is the sum over s and d of
    W[n,s,d] (a^d Z[k,m-d](z) + conj(a)^d Z[k,m+d](z))
The recurrence of the complex terms,
    Z[n,m](w) = w Z[n-1,m-1] + conj(w) Z[n-1,m+1] - Z[n-2,m]
gives this one, in which norm is |a|^2 and W[n-1,s,0] counts twice at d = 1.
    W[n,s,d] = b W[n-1,s,d] + b W[n-1,s-1,d] - W[n-2,s-1,d]
    + norm W[n-1,s-1,d+1] + W[n-1,s,d-1]"""


def real_array(name: str, size: Value, writable: bool = False) -> Var:
    return Var(name, Array(REAL, size, writable=writable))


def _real(names: str) -> list[Var]:
    return [Var(name, REAL) for name in names.split()]


def _sizes(degree: int, highest: int) -> tuple[Constant, Constant]:
    """A factor's degree and its number of terms. A product has factors of at most two degrees."""
    prefix, doc = "PUPIL", "The highest radial degree."
    if degree != highest:
        prefix, doc = "LOWER", "The highest radial degree of the side that has fewer terms."
    terms = f"The number of Zernike terms up to {prefix}_DEGREE."
    return (
        Constant(f"{prefix}_DEGREE", degree, doc=doc),
        Constant(f"{prefix}_TERMS", terms_below(degree + 1), doc=terms),
    )


def _room_for_powers(degree: int) -> Constant:
    doc = "Room for the real and imaginary parts of a number's powers, up to PUPIL_DEGREE."
    return Constant("POWERS", 2 * degree + 2, doc=doc)


def rotated(factor: Rotate, operands: Operands, pupil: PupilWeights, degree: int) -> Call:
    """`degree` is the highest in the product, so that one function gives all its powers."""
    unit = real_array("target_unit" if pupil.setup else "unit", 2, writable=True)
    pupil.setup.append(unit.declare(direction(factor.degrees, operands.quantities)))
    function = _turn(factor.degree, degree)
    return function(pupil.keep(_powers(degree)(unit[0], unit[1])), operands.x)


def zoomed(factor: Zoom, operands: Operands, pupil: PupilWeights, degree: int) -> Call:
    zooming, b = _Zooming(factor, degree), operands.quantities(factor.b)
    if not factor.shifts:
        return zooming.zoom(pupil.keep(zooming.weights(b)), operands.x)
    re, im = _real("shift_x shift_y")
    pupil.setup += map(Var.declare, (re, im), map(operands.quantities, factor.a))
    weights = pupil.keep(zooming.weights(re * re + im * im, b))
    return zooming.zoom(weights, pupil.keep(_powers(degree)(re, im)), operands.x)


def _powers(degree: int) -> Function:
    (re, im), found = _real("re im"), real_array("powers", _room_for_powers(degree), True)
    last_re, last_im = found[2 * _K - 2], found[2 * _K - 1]
    step = (
        found[2 * _K].set(last_re * re - last_im * im),
        found[2 * _K + 1].set(last_re * im + last_im * re),
    )
    body = (
        found[0].set(_REAL_ONE),
        found[1].set(_REAL_ZERO),
        _K.over(1, _sizes(degree, degree)[0] + 1).do(*step),
    )
    doc = "powers[2k] + i powers[2k + 1] = (re + i im)^k"
    return Function("complex_powers", doc, (re, im), body, found)


def direction(degrees: Symbolic, quantities: Quantities) -> Call:
    """The cosine and the sine of a function of the arguments."""
    given, angle, size, sine = _real("degrees reduced magnitude sine")
    suffix = "f" if quantities.format and quantities.format.bits < 64 else ""
    sin, fmod = (Function(f"{f}{suffix}", result=angle, library="math.h") for f in ("sin", "fmod"))
    wide, found = magnitude(degrees, quantities.box) > _ONE_TURN_OFF, real_array("unit", 2, True)
    body = (
        angle.declare(fmod(given, Fraction(360)) if wide else given),
        (angle > 180).then(angle.update("-", 360)),
        (angle < -180).then(angle.add(360)),
        size.declare(select(angle < 0, -angle, angle)),
        Comment("The last factor of each angle is pi/180."),
        sine.declare(sin(select(size > 90, 180 - size, size) * _RADIAN)),
        found[0].set(sin((90 - size) * _RADIAN)),
        found[1].set(select(angle < 0, -sine, sine)),
    )
    doc = (
        f"unit = (cos, sin) of {'any angle' if wide else 'an angle'}. It is reduced in degrees, so "
        "that quarter turns are exact."
    )
    name = "direction_of_any" if wide else "direction"
    return Function(name, doc, (given,), body, found)(quantities(degrees))


def _turn(own: int, highest: int) -> Function:
    (degree, size), name = _sizes(own, highest), "turn" if own == highest else "turn_fewer"
    x, y, table = (
        real_array("x", size),
        real_array("y", size, True),
        real_array("phases", _room_for_powers(highest)),
    )
    (cosine, sine), low, high = _real("cosine sine"), Var("minus"), Var("plus")
    pair = (
        low.declare((_N * (_N + 2) - _M) // 2),
        high.declare(low + _M),
        y[high].set(cosine * x[high] - sine * x[low]),
        y[low].set(sine * x[high] + cosine * x[low]),
    )
    order = (
        cosine.declare(table[2 * _M]),
        sine.declare(table[2 * _M + 1]),
        _N.over(_M, degree + 1, 2).do(*pair),
    )
    doc = f"y[n,m] + i y[n,-m] = phase^m (x[n,m] + i x[n,-m]), for each pair up to degree {own}."
    return Function(name, doc, (table, x), (_M.over(degree + 1).do(*order),), y)


class _Zooming:
    """The weight of (n, s, d) leads from degree n to k = n - 2s - d. Without a shift, d is 0."""

    def __init__(self, zoom: Zoom, highest: int) -> None:
        self.degree, self.size = _sizes(zoom.degree, highest)
        self.shifts, self.powers = zoom.shifts, _room_for_powers(highest)
        counts = ((n + 2) ** 2 // 4 if zoom.shifts else n // 2 + 1 for n in range(zoom.degree + 1))
        *starts, count = accumulate(counts, initial=0)
        self.count = Constant("WEIGHTS", count, doc="The number of weights W, over all degrees.")
        doc = "Where the weights of each degree begin."
        self._starts = Table.of("weight_starts", doc, integer(16), starts)

    def _row(self, lower: int = 0, inward: int = 0) -> Expr:
        """Where the weights of (n - lower, s - inward) begin."""
        s = _S + -inward
        length = _N - _S + (2 - lower + inward)
        return self._starts[_N + -lower] + (s * length if self.shifts else s)

    def _each(self, *body: Statement) -> Block:
        if self.shifts:
            return (_D.over(_N - 2 * _S + 1).do(_K.declare(_N - 2 * _S - _D), *body),)
        return _K.declare(_N - 2 * _S), *body

    @property
    def weights(self) -> Function:
        (norm, b, weight), found = _real("norm b weight"), real_array("weights", self.count, True)
        at, last, inner, older = map(Var, ("at", "last", "inner", "older"))
        d = _D if self.shifts else ZERO
        inward = b * found[inner + d] - found[older + d]
        sideways: Block = ()
        if self.shifts:
            inward += norm * found[inner + d + 1]
            before = found[last + d - 1]
            sideways = ((d > 0).then(weight.add(select(d > 1, before, 2 * before))),)
        row = (
            at.declare(self._row()),
            last.declare(self._row(1)),
            inner.declare(self._row(1, 1)),
            older.declare(select(_S > 0, self._row(2, 1), 0)),
            *self._each(
                weight.declare(select(_K > 0, b * found[last + d], _REAL_ZERO)),
                (_S > 0).then(weight.add(inward)),
                *sideways,
                found[at + d].set(weight),
            ),
        )
        body = (
            Comment(_SHIFTED if self.shifts else _SCALED),
            found[0].set(lift(Fraction(1, 2)) if self.shifts else _REAL_ONE),
            _N.over(1, self.degree + 1).do(_S.over(_N // 2 + 1).do(*row)),
        )
        doc = "The shares W of the target's terms in the source's. They are the same for every m."
        return Function("zoom_weights", doc, (norm, b) if self.shifts else (b,), body, found)

    @property
    def zoom(self) -> Function:
        x, y = real_array("x", self.size), real_array("y", self.size, True)
        weights, raised = (
            real_array("weights", self.count),
            real_array("powers", self.powers),
        )
        (weight, re, im), at, first, to = _real("weight re im"), Var("at"), Var("first"), Var("to")
        left, right = Var("left"), Var("right")
        share: Block = (
            weight.declare(weights[at]),
            I.over(_K + 1).do(y[to + I].add(weight * x[left + I])),
        )
        if self.shifts:
            sums = re * (x[left + I] + x[left + _D + I]) + im * (x[right - _D - I] - x[right - I])
            share = (
                weight.declare(weights[at + _D]),
                re.declare(weight * raised[2 * _D]),
                im.declare(weight * raised[2 * _D + 1]),
                I.over(_K + 1).do(y[to + I].add(sums)),
            )
        row = (
            at.declare(self._row()),
            left.declare(first + _S),
            right.declare(first + _N - _S),
            *self._each(to.declare(terms_below(_K)), *share),
        )
        level = _ANY(x.part(first, _N + 1), _N + 1).then(_S.over(_N // 2 + 1).do(*row))
        body = (
            I.over(self.size).do(y[I].set(_REAL_ZERO)),
            _N.over(self.degree + 1).do(first.declare(terms_below(_N)), level),
        )
        doc = "y = sum(W x): from the terms on the source's pupil to the target's, in ANSI's order."
        if self.shifts:
            doc += (
                " Each coefficient is the real plus the imaginary part of a complex term's, so "
                "that one sum serves for every m."
            )
        state = (weights, raised) if self.shifts else (weights,)
        return Function("zoom", doc, (*state, x), without_dead_code(body), y)


def _any() -> Function:
    x, count = Var("x", Array(REAL, writable=False)), Var("count")
    body = I.over(count).do(x[I].ne(0).then(Return(1))), Return(0)
    doc = "Whether any of these coefficients is nonzero. If none is, their degree is skipped."
    return Function("any_term", doc, (x, count), body, Var("found", TRUTH), inline=True)


_ANY = _any()
