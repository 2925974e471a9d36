"""What a Python module does with NumPy's arrays and polynomial objects."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from ...accuracy.promises import PRODUCT_ERROR
from ...code.analysis import symbols
from ...code.nodes import (
    INT,
    OBJECT,
    TRUTH,
    Array,
    Call,
    Comment,
    Constant,
    Expr,
    Fixed,
    Function,
    Member,
    Refuse,
    Return,
    Statement,
    Type,
    Var,
    select,
)
from ...derive.lines import Line
from ...derive.numpy_series import Matches
from ...plan.module import Arrays
from ...text import plus
from .. import python_helpers as helpers
from ..frame import LENGTH, Frame, M
from ..quantities import Quantities
from .arguments import range_checks
from .conventions import GIVEN, from_length, size_function

_ANY_VALUES = Type("Iterable[Any]")
_ARRAY, _AXIS, _DATA = Var("array", _ANY_VALUES), Var("axis", default=-1), Var("data", OBJECT)
_POLYNOMIALS, _RESULT = Var("polynomials", OBJECT), Var("result", helpers.ARRAY)

_helper = partial(helpers.helper, file="arrays")
_PARTS = _helper("parts")
REAL_ARRAY = _helper("real_array", _PARTS)
_AS_FLOATS, _FLOAT_ROWS = _helper("as_floats", REAL_ARRAY), _helper("float_rows")
_IS_SERIES = _helper("is_series", kind=TRUTH)
_SERIES_IN = _helper("series_in", _IS_SERIES, _PARTS)
_TIMES, _CHECK_SERIES = _helper("times"), _helper("check_series")
BLOCK = Fixed("arrays:block", early=True)


def series_check(frame: Frame, side: str, matches: Matches) -> Statement:
    """Refuses one of NumPy's polynomials as coefficients, unless it has the side's members."""
    given = frame.input
    if not matches.series:  # `integ` is NumPy's own word, which a caller's curves are free of
        is_numpys = helpers.CALLABLE(given) & helpers.HASATTR(given, Var('"integ"', OBJECT))
        return Refuse(is_numpys, ("this polynomial's members are not those of the basis",))
    same = {
        kind: (series.most, *map(_plain, series.argument))
        for kind, series in matches.series.items()
    }
    definition = Fixed(f"arrays:{side}", settings={"side": side, "same": same}, early=True)
    classes: Expr = Constant(f"{side.upper()}_CLASSES", 0, definition, OBJECT)
    if M in frame.window:
        classes = select(M.eq(0), classes, Var("{}", OBJECT))
    moving = [Quantities(frame.problem.arguments, None)(part) for part in matches.variable]
    return _CHECK_SERIES(GIVEN if moving else given, classes, *moving)


def _plain(value: Fraction) -> float:
    return int(value) if value.denominator == 1 and abs(value) < 2**53 else float(value)


def _each_checked(frame: Frame, convert: Function, source: Matches) -> Call:
    """The call that holds each of `polynomials` to the source's basis."""
    if source.variable:  # only convert() knows the source's variable at these arguments
        return helpers.EACH(convert, _POLYNOMIALS, *convert.parameters[1:])
    lowest = (M,) if M in frame.window and source.series else ()
    check = Function(
        "check_source",
        "Refuses a polynomial of NumPy's that is not in the source's basis.",
        (replace(frame.input, type=OBJECT), *lowest),
        (series_check(frame, "source", source),),
    )
    return helpers.EACH(check, _POLYNOMIALS, *lowest)


def _for_each_vector(frame: Frame, convert: Function, in_floats: Function | None) -> Call:
    """The product where an argument has a value for each vector."""
    others, length = convert.parameters[1:], frame.most_rows.name
    if frame.window:
        length = plus("data.shape[-1]", frame.problem.rise)
    if in_floats is None:
        return _helper("times_each", _PARTS, rows=length, ranges=())(_DATA, _AXIS, convert, *others)
    needs = [_PARTS, _helper("floats_within"), _helper("side_by_side", BLOCK)]
    if any(isinstance(s, Function) and s.library == "math.h" for s in symbols([in_floats])):
        needs.append(helpers.MAPPED)
    ranges = [tuple(map(float, argument.bounds)) for argument in frame.problem.arguments]
    first = len(others) - len(ranges)
    times_each = _helper("times_each", *needs, rows=length, ranges=ranges, first=first)
    integers = in_floats.parameters[: -len(ranges) - 1]
    bound = helpers.PARTIAL(in_floats, *integers) if integers else in_floats
    return times_each(_DATA, _AXIS, bound, convert, *others)


def convert_array(
    frame: Frame, public: dict[str, Function], arrays: Arrays, in_floats: Function | None
) -> Function:
    """`in_floats` converts a vector, if it is accurate when its arguments are floats."""
    convert, leading = public["convert"], (*frame.window, *frame.arguments)
    others, by = convert.parameters[1:], arrays.by
    rows: Expr = public["matrix"]()
    if by is not None:
        rows = helpers.LINES(public[by.value], frame.count(by), *leading)
    floats = _FLOAT_ROWS(rows) if by is Line.COLUMN else _helper("turned")(_FLOAT_ROWS(rows))
    columns = frame.function(
        "float_columns",
        "The columns of M, rounded, as the rows of an array.",
        (),
        (Return(floats),),
        result=_RESULT,
        cached=8 if leading else 1,
    )()
    body: list[Statement] = [
        _IS_SERIES(_ARRAY).then(Return(_AS_FLOATS(convert(_ARRAY, *others), _AXIS))),
        *(p.set(helpers.INTEGER(p)) for p in (*others, _AXIS) if p.type == INT),
        _DATA.declare(_AS_FLOATS(_ARRAY, _AXIS)),
        Comment("A polynomial within a list must be in the source's basis too."),
        _POLYNOMIALS.declare(_SERIES_IN(_ARRAY)),
        _POLYNOMIALS.then(_each_checked(frame, convert, arrays.series["source"])),
        *from_length(frame, Member(_DATA, "shape", Array(INT))[-1], frame.columns),
    ]
    if frame.window:
        size = size_function(frame)()
        is_read = by is not None or (in_floats and LENGTH in in_floats.parameters)
        body.append(LENGTH.declare(size) if is_read else size)
    if frame.arguments:
        each = _for_each_vector(frame, convert, in_floats)
        body += (
            _helper("varies")(*frame.arguments).then(Return(each)),
            *range_checks(frame),
        )
    doc = (
        "M @ vector along an axis of an array of any shape, in floating point.\n\n"
        "It needs NumPy, and gives float64. The entries are rounded, and output i takes up to "
        f"{PRODUCT_ERROR} of error from the product."
    )
    if frame.arguments:
        doc += " An argument may have a value for each vector."
    if in_floats:
        doc += " The error is then within the bound at the top of this module."
    whole = (*body, Return(_TIMES(_DATA, columns, _AXIS)))
    given = (replace(p, type=OBJECT) if p.given else p for p in others)  # a number, or an array
    return Function("convert_array", doc, (_ARRAY, *given, _AXIS), whole, _RESULT, public=True)
