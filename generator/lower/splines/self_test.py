"""A function that holds `convert_spline` to values from the reference engine, on the device."""

from collections.abc import Sequence
from fractions import Fraction

from ...code.analysis import length_of
from ...code.nodes import (
    INT,
    REAL,
    SIZE,
    Array,
    Call,
    Comment,
    Constant,
    Function,
    Refuse,
    Return,
    Table,
    Var,
    lift,
)
from ...plan.spline import SplineModule
from ...verify.self_test import with_slack
from ...verify.splines import TEST_DIMENSION, TEST_POINTS, TEST_SEGMENTS, SplineCase
from ..frame import I
from ..interface.self_test import is_near
from .segment import Segment

_AT = Var("at")
_SEGMENTS = Constant(
    "TEST_SEGMENTS", TEST_SEGMENTS, doc="The segments of a spline in the self-test."
)
_BREAKS = Constant("TEST_BREAKS", TEST_POINTS + 1, doc="Room in the self-test for the breaks.")


def testing(module: SplineModule, convert: Function, cases: Sequence[SplineCase]) -> Function:
    lines, calls, first = list[tuple[str, Sequence[Fraction | float]]](), [], 0
    for case in cases:
        pairs = (
            with_slack(module.format, *pair) for pair in zip(case.outputs, case.bounds, strict=True)
        )
        parts = [case.call.knots, case.call.input, case.breaks, *zip(*pairs, strict=True)]
        lines += (("" if k else f"n = {case.call.n}", part) for k, part in enumerate(parts))
        calls.append((case.call.n, first))
        first += sum(map(len, parts))
    doc = (
        "For each spline: its knots and its points. Then the breaks and the segments from the "
        "reference engine, and the slack of those."
    )
    one = _one_spline(Segment(module), convert, Table("test_data", doc, Array(REAL), lines))
    body = tuple(Refuse(one(first, n=n).ne(0)) for n, first in calls)
    doc = "Compares results on this device with values from the reference engine."
    return Function("self_test", doc, (), body, public=True)


def _one_spline(segment: Segment, convert: Function, data: Table) -> Function:
    n, top, first, near = segment.n, segment.top, Var("first"), is_near(REAL)
    count = TEST_SEGMENTS * TEST_DIMENSION * segment.size
    knots = Var("knots", Array(REAL, 2 * n + (TEST_POINTS + 1), 2 * top + (TEST_POINTS + 1)))
    lengths = (TEST_DIMENSION * (degree + TEST_POINTS) for degree in (n, top))
    points = Var("input", Array(REAL, *lengths))
    breaks = Var("breaks", Array(REAL, _BREAKS))
    output = Var("output", Array(REAL, TEST_POINTS * TEST_DIMENSION * segment.room))
    segments = Var("segments", Array(SIZE, 1))
    given = (
        (n + TEST_POINTS).to(SIZE),
        lift(TEST_DIMENSION),
        knots,
        points,
        segments,
        breaks,
        output,
    )
    call = Call(convert, (*segment.frame.window, *given), INT)
    body = (
        *(array.declare(0) for array in (knots, points, breaks, output, segments)),
        _AT.declare(first),
        *(
            I.over(length_of(array)).do(array[I].set(data[_AT]), _AT.add(1))
            for array in (knots, points)
        ),
        Refuse(call.ne(0)),
        Refuse(segments[0].ne(_SEGMENTS)),
        I.over(_SEGMENTS + 1).do(Refuse(~near(breaks[I], data[_AT], 0)), _AT.add(1)),
        I.over(count).do(Refuse(~near(output[I], data[_AT + I], data[_AT + count + I]))),
        Comment("Knots that fall must be refused."),
        knots[0].set(knots[1] + 1),
        Refuse(call.eq(0)),
        Return(0),
    )
    doc = "Converts the spline that begins at test_data[first], and compares."
    return segment.frame.function("test_spline", doc, (first,), body, result=Var("status"))
