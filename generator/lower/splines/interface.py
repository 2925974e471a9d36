"""`convert_spline`: it checks the knots, and converts each span that is not empty."""

from collections.abc import Iterator

from ...code.nodes import (
    OBJECT,
    REAL,
    SIZE,
    Array,
    Block,
    Comment,
    Fixed,
    Function,
    Refuse,
    Return,
    Statement,
    Var,
)
from ...languages import Platform
from ...plan.spline import SplineModule
from ...text import plus
from .. import python_helpers as helpers
from ..frame import N
from ..interface.arguments import IS_FINITE
from ..interface.conventions import NULL, same
from .bezier import by_insertion
from .segment import DIMENSION, Segment
from .taylor import by_differences

_POINTS, _COUNT, _LAST, _K = (Var(name, SIZE) for name in ("points", "count", "last", "k"))
_KNOTS, _INPUT = (Var(name, Array(REAL, writable=False)) for name in ("knots", "input"))
_BREAKS, _OUTPUT = (Var(name, Array(REAL)) for name in ("breaks", "output"))
_SEGMENTS = Var("segments", Array(SIZE))


def convert_spline(module: SplineModule) -> Function:
    segment = Segment(module)
    if module.platform is Platform.EXACT:
        return _returning(segment)
    arrays = _KNOTS, _INPUT, _SEGMENTS, _BREAKS, _OUTPUT
    shared = (_KNOTS, _BREAKS), (_KNOTS, _OUTPUT), (_INPUT, _BREAKS), (_INPUT, _OUTPUT)
    body = (
        *_degree_check(segment),
        *(Refuse(same(array, NULL)) for array in arrays),
        *(Refuse(same(*pair)) for pair in (*shared, (_BREAKS, _OUTPUT))),
        Refuse(DIMENSION.eq(0)),
        Refuse(_checker(segment)().ne(0)),
        _SEGMENTS[0].set(_each_segment(segment)()),
    )
    doc = (
        "A spline's segments in the target basis. Coordinate d of control point p is "
        "input[p*dimension + d], and there are points + n + 1 knots. Segment s runs from breaks[s] "
        "to breaks[s + 1], and its coefficient k is output[(s*size + k)*dimension + d], where size "
        f"is {_size_text(segment)}. The number of segments is at most points - n, and there is one "
        "more break. No array for results may overlap another array."
    )
    parameters = (*segment.frame.window, _POINTS, DIMENSION, *arrays[:-1])
    return Function("convert_spline", doc, parameters, body, _OUTPUT, public=True)


def _size_text(segment: Segment) -> str:
    return plus("n", 1 - segment.order) if segment.spline.runtime else segment.room.name


def _degree_check(segment: Segment) -> Block:
    if not segment.spline.runtime:
        return ()
    return (Refuse((N < segment.spline.degrees[0]) | (N > segment.top)),)


def _checker(segment: Segment) -> Function:
    """In floating point it also refuses what a language of fractions cannot be given."""
    n, in_floats = segment.n, segment.module.platform is Platform.MACHINE
    before, knot = _KNOTS[_K - 1], _KNOTS[_K]
    falls = ("the knots fall at knots[", _K, "]; give them in rising order")
    few = ("a spline has at least one point more than its degree; check the degree",)
    empty = ("the knots leave no segment; check the degree, and how often they repeat",)

    def statements() -> Iterator[Statement]:
        yield _LAST.declare(_POINTS + n)
        yield Refuse(_POINTS <= n, few)
        if in_floats:
            yield Refuse(_LAST < _POINTS)
            yield Comment("If the ends are a finite distance apart, so are any two knots.")
            yield Refuse(~IS_FINITE(_KNOTS[0]) | ~IS_FINITE(_KNOTS[_LAST] - _KNOTS[0]))
        wrong = ~IS_FINITE(knot) | (knot < before) if in_floats else knot < before
        yield _K.over(1, _LAST + 1).do(Refuse(wrong, falls))
        yield Refuse(_KNOTS[_POINTS] <= _KNOTS[n], empty)
        if in_floats:
            yield Return(0)

    faults = "fall, are not finite" if in_floats else "fall"
    doc = f"Refuses too few points, and knots that {faults} or leave no segment."
    result = Var("status") if in_floats else None
    return segment.frame.function(
        "check", doc, (_POINTS, _KNOTS), tuple(statements()), result=result
    )


def _each_segment(segment: Segment) -> Function:
    n, size, first = segment.n.to(SIZE), Var("size", SIZE), Var("first", SIZE)
    statements = by_differences if segment.module.bound.by_differences else by_insertion
    one = segment.function(statements(segment))
    left, right = _KNOTS[first + n], _KNOTS[first + n + 1]
    knots = _KNOTS.part(first, 2 * n + 2)
    points = _INPUT.part(first * DIMENSION, (n + 1) * DIMENSION)
    each = (
        _OUTPUT.part(_COUNT * size, size).set(one(points, t=knots)),
        _COUNT.add(1),
        _BREAKS[_COUNT].set(right),
    )
    body = (
        size.declare(segment.size * DIMENSION),
        _COUNT.declare(0),
        _BREAKS[0].set(_KNOTS[n]),
        first.over(_POINTS - n).do((left < right).then(*each)),
        Return(_COUNT),
    )
    doc = "Converts each span of positive length, and gives their number."
    own = _POINTS, DIMENSION, _KNOTS, _INPUT, _BREAKS, _OUTPUT
    return segment.frame.function("segments", doc, own, body, result=_COUNT)


def _returning(segment: Segment) -> Function:
    """The function for a language that has lists and exceptions. A template holds its text."""
    spline, check, each = segment.spline, _checker(segment), _each_segment(segment)
    settings = {
        "runtime": spline.runtime,
        "least": spline.degrees[0],
        "size": _size_text(segment),
        "floats": segment.module.irrational,
    }
    needs = check, each, helpers.INTEGER, helpers.LISTED, helpers.RATIO, helpers.IN_ROWS
    reader = Fixed("spline:points", (helpers.LISTED,))
    body = Fixed("spline:convert_spline", (*needs, reader), settings)
    return Function("convert_spline", body=body, result=Var("result", OBJECT), public=True)
