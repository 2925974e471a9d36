"""Turning, scaling and shifting a vector of Zernike terms.

With Z[n,m](w) = R[n,|m|](|w|) exp(i m arg w), the sum of Z[n,m](w) exp(-i m phi) over m is the
Chebyshev polynomial U[n](Re(w exp(-i phi))). So in w = a + b z, the share of Z[k,m-d](z) in
Z[n,m](w) does not depend on m. It is a^d times a real weight, and U's recurrence gives the weights.
"""

from fractions import Fraction
from itertools import accumulate
from typing import Any

import mpmath

from ..code.tree import (
    ONE,
    REAL,
    TRUTH,
    ZERO,
    Array,
    Assign,
    Block,
    Call,
    Comment,
    Declare,
    Expr,
    For,
    Function,
    If,
    Return,
    Statement,
    Table,
    Var,
    integer,
    lift,
    loop,
    select,
)
from ..derive.ranges import magnitude
from ..derive.surface_stages import Zoom, terms_below
from ..numeric import approximate
from .frame import I
from .quantities import Quantities

_N, _M, _K, _D, _S = map(Var, "nmkds")
_REAL_ZERO, _REAL_ONE = lift(Fraction(0)), lift(Fraction(1))
_RADIAN = Fraction(round(approximate(mpmath.radians, Fraction(1)) * 2**70), 2**70)
_ONE_TURN_OFF = 500
"""Up to so many degrees, adding or taking 360 once is enough."""
_SCALED = """Z[n,m](b z) is the sum over s of W[n,s] Z[n-2s,m](z), and
    W[n,s] = b W[n-1,s] + b W[n-1,s-1] - W[n-2,s-1]"""
_SHIFTED = """With k = n - 2s - d, Z[n,m](a + b z) is the sum over s and d of
    W[n,s,d] (a^d Z[k,m-d](z) + conj(a)^d Z[k,m+d](z))
The recurrence of the complex terms,
    Z[n,m](w) = w Z[n-1,m-1] + conj(w) Z[n-1,m+1] - Z[n-2,m]
gives this one, in which norm is |a|^2 and W[n-1,s,0] counts twice at d = 1.
    W[n,s,d] = b W[n-1,s,d] + b W[n-1,s-1,d] - W[n-2,s-1,d]
    + norm W[n-1,s-1,d+1] + W[n-1,s,d-1]"""


def reals(name: str, size: int, writable: bool = False) -> Var:
    return Var(name, Array(REAL, size, writable=writable))


def _real(names: str) -> list[Var]:
    return [Var(name, REAL) for name in names.split()]


def powers(degree: int) -> Function:
    (re, im), found = _real("re im"), reals("powers", 2 * degree + 2, writable=True)
    last_re, last_im = found[2 * _K - 2], found[2 * _K - 1]
    step = (
        Assign(found[2 * _K], last_re * re - last_im * im),
        Assign(found[2 * _K + 1], last_re * im + last_im * re),
    )
    body = (
        Assign(found[0], _REAL_ONE),
        Assign(found[1], _REAL_ZERO),
        For(_K, ONE, lift(degree + 1), step),
    )
    doc = "The real and the imaginary part of each power of re + i im."
    return Function("complex_powers", doc, (re, im), body, found)


def direction(degrees: Any, quantities: Quantities) -> Call:
    """The cosine and the sine of a function of the arguments."""
    given, angle, size, sine = _real("degrees reduced magnitude sine")
    suffix = "f" * bool(quantities.format and quantities.format.bits < 64)
    sin, fmod = (Function(f"{f}{suffix}", result=angle, library="math.h") for f in ("sin", "fmod"))
    wide, found = magnitude(degrees, quantities.box) > _ONE_TURN_OFF, reals("unit", 2, True)
    body = (
        Declare(angle, fmod(given, Fraction(360)) if wide else given),
        If(angle > 180, (Assign(angle, lift(360), "-"),)),
        If(angle < -180, (Assign(angle, lift(360), "+"),)),
        Declare(size, select(angle < 0, -angle, angle)),
        Declare(sine, sin(select(size > 90, 180 - size, size) * _RADIAN)),
        Assign(found[0], sin((90 - size) * _RADIAN)),
        Assign(found[1], select(angle < 0, -sine, sine)),
    )
    doc = "An angle's cosine and sine. It is reduced in degrees, so that quarter turns are exact."
    name = "direction_of_any" if wide else "direction"
    return Function(name, doc, (given,), body, found)(quantities(degrees))


def turn(degree: int, name: str) -> Function:
    size = terms_below(degree + 1)
    x, y, table = reals("x", size), reals("y", size, True), reals("phases", 2 * degree + 2)
    (cosine, sine), low, high = _real("cosine sine"), Var("minus"), Var("plus")
    pair = (
        Declare(low, (_N * (_N + 2) - _M) // 2),
        Declare(high, low + _M),
        Assign(y[high], cosine * x[high] - sine * x[low]),
        Assign(y[low], sine * x[high] + cosine * x[low]),
    )
    order = (
        Declare(cosine, table[2 * _M]),
        Declare(sine, table[2 * _M + 1]),
        For(_N, _M, lift(degree + 1), pair, lift(2)),
    )
    doc = "Turns each pair of terms (n, m) and (n, -m) by m times the angle."
    return Function(name, doc, (table, x), (loop(_M, degree + 1, *order),), y)


class Zooming:
    """The weight of (n, s, d) leads from degree n to k = n - 2s - d. Without a shift, d is 0."""

    def __init__(self, zoom: Zoom) -> None:
        self.degree, self.size, self.shifts = zoom.degree, zoom.size, zoom.shifts
        counts = ((n + 2) ** 2 // 4 if zoom.shifts else n // 2 + 1 for n in range(zoom.degree + 1))
        *starts, self.count = accumulate(counts, initial=0)
        doc = "Where the weights of each degree begin."
        self._starts = Table.of("weight_starts", doc, integer(16), starts)

    def _row(self, lower: int = 0, inward: int = 0) -> Expr:
        """Where the weights of (n - lower, s - inward) begin."""
        s = _S + -inward
        length = _N - _S + (2 - lower + inward)
        return self._starts[_N + -lower] + (s * length if self.shifts else s)

    def _each(self, *body: Statement) -> Block:
        if self.shifts:
            return (loop(_D, _N - 2 * _S + 1, Declare(_K, _N - 2 * _S - _D), *body),)
        return Declare(_K, _N - 2 * _S), *body

    @property
    def weights(self) -> Function:
        (norm, b, weight), found = _real("norm b weight"), reals("weights", self.count, True)
        at, last, inner, older = map(Var, ("at", "last", "inner", "older"))
        d = _D if self.shifts else ZERO
        inward = b * found[inner + d] - found[older + d]
        sideways: Block = ()
        if self.shifts:
            inward += norm * found[inner + d + 1]
            before = found[last + d - 1]
            sideways = (If(d > 0, (Assign(weight, select(d > 1, before, 2 * before), "+"),)),)
        row = (
            Declare(at, self._row()),
            Declare(last, self._row(1)),
            Declare(inner, self._row(1, 1)),
            Declare(older, select(_S > 0, self._row(2, 1), 0)),
            *self._each(
                Declare(weight, select(_K > 0, b * found[last + d], _REAL_ZERO)),
                If(_S > 0, (Assign(weight, inward, "+"),)),
                *sideways,
                Assign(found[at + d], weight),
            ),
        )
        body = (
            Comment(_SHIFTED if self.shifts else _SCALED),
            Assign(found[0], lift(Fraction(1, 2)) if self.shifts else _REAL_ONE),
            For(_N, ONE, lift(self.degree + 1), (loop(_S, _N // 2 + 1, *row),)),
        )
        doc = "The shares W of the target's terms in the source's. They are the same for every m."
        return Function("zoom_weights", doc, (norm, b) if self.shifts else (b,), body, found)

    @property
    def zoom(self) -> Function:
        x, y = reals("x", self.size), reals("y", self.size, True)
        weights, raised = reals("weights", self.count), reals("powers", 2 * self.degree + 2)
        (weight, re, im), at, first, to = _real("weight re im"), Var("at"), Var("first"), Var("to")
        left, right = Var("left"), Var("right")
        share: Block = (
            Declare(weight, weights[at]),
            loop(I, _K + 1, Assign(y[to + I], weight * x[left + I], "+")),
        )
        if self.shifts:
            sums = re * (x[left + I] + x[left + _D + I]) + im * (x[right - _D - I] - x[right - I])
            share = (
                Declare(weight, weights[at + _D]),
                Declare(re, weight * raised[2 * _D]),
                Declare(im, weight * raised[2 * _D + 1]),
                loop(I, _K + 1, Assign(y[to + I], sums, "+")),
            )
        row = (
            Declare(at, self._row()),
            Declare(left, first + _S),
            *[Declare(right, first + _N - _S)] * self.shifts,
            *self._each(Declare(to, terms_below(_K)), *share),
        )
        level = If(_ANY(x, first, first + _N + 1), (loop(_S, _N // 2 + 1, *row),))
        body = (
            loop(I, self.size, Assign(y[I], _REAL_ZERO)),
            loop(_N, self.degree + 1, Declare(first, terms_below(_N)), level),
        )
        doc = "From the terms on the source's pupil to those on the target's, in ANSI's order."
        if self.shifts:
            doc += (
                " Each coefficient is the real plus the imaginary part of a complex term's, so "
                "that one sum serves for every m."
            )
        state = (weights, raised) if self.shifts else (weights,)
        return Function("zoom", doc, (*state, x), body, y)


def _any() -> Function:
    x, start, stop = Var("x", Array(REAL, writable=False)), Var("start"), Var("stop")
    body = For(I, start, stop, (If(x[I].ne(0), (Return(ONE),)),)), Return(ZERO)
    doc = "Whether one of these coefficients is not 0. In a unit vector few are."
    return Function("any_term", doc, (x, start, stop), body, Var("found", TRUTH), inline=True)


_ANY = _any()
