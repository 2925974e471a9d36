"""What a Python module does with NumPy's arrays and polynomial objects."""

from fractions import Fraction
from functools import partial

from ...accuracy.promises import PRODUCT_ERROR
from ...code.nodes import (
    INT,
    OBJECT,
    TRUTH,
    Array,
    Call,
    Comment,
    Expr,
    Function,
    Member,
    Return,
    Statement,
    Var,
)
from ...derive.lines import Line
from ...derive.numpy_series import Matches
from ...plan.module import Arrays
from .. import python_helpers as helpers
from ..frame import LENGTH, Frame, M
from ..quantities import Quantities
from .arguments import range_checks
from .conventions import GIVEN, from_length, size_function

_ARRAY, _AXIS, _DATA = Var("array", OBJECT), Var("axis", default=-1), Var("data", OBJECT)
_RESULT = Var("result", OBJECT)
_NUMBERS = helpers.library("Real", "numbers"), helpers.library("Decimal", "decimal")


_helper = partial(helpers.helper, file="arrays")
_PARTS = _helper("parts", helpers.library("MutableSequence", "collections.abc"))
REAL_ARRAY = _helper("real_array", _PARTS, *_NUMBERS)
_AS_FLOATS, _FLOAT_ROWS = _helper("as_floats", REAL_ARRAY), _helper("float_rows")
_IS_SERIES = _helper("is_series", kind=TRUTH)
_SERIES_IN = _helper("series_in", _IS_SERIES, _PARTS)
_TIMES = _helper("times", helpers.library("isfinite", "math"))


def series_check(frame: Frame, side: str, matches: Matches) -> Call:
    same = {
        kind: (series.most, *map(_plain, series.argument))
        for kind, series in matches.series.items()
    }
    needs = _IS_SERIES, _helper("check_series")
    check = _helper(f"check_{side}", *needs, block=side, side=side, same=same)
    moving = [Quantities(frame.problem.arguments, None)(part) for part in matches.variable]
    lowest = [frame.m] if moving or M in frame.window else []
    return check(GIVEN, *lowest, *moving)


def _plain(value: Fraction) -> float:
    return int(value) if value.denominator == 1 and abs(value) < 2**53 else float(value)


def convert_array(frame: Frame, public: dict[str, Function], arrays: Arrays) -> Function:
    convert, leading = public["convert"], (*frame.window, *frame.arguments)
    others, by, source = convert.parameters[1:], arrays.by, arrays.series["source"]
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
    if source.variable:  # only convert() knows the source's variable at these arguments
        check_listed = helpers.EACH(convert, _SERIES_IN(_ARRAY), *others)
    else:
        check = series_check(frame, "source", source)
        check_listed = helpers.EACH(check.function, _SERIES_IN(_ARRAY), *check.arguments[1:])
    body: list[Statement] = [
        _IS_SERIES(_ARRAY).then(Return(_AS_FLOATS(convert(_ARRAY, *others), _AXIS))),
        *(p.set(helpers.INTEGER(p)) for p in (*others, _AXIS) if p.type == INT),
        _DATA.declare(_AS_FLOATS(_ARRAY, _AXIS)),
        Comment("A polynomial within a list must be in the source's basis too."),
        check_listed,
        *from_length(frame, Member(_DATA, "shape", Array(INT))[-1], frame.columns),
    ]
    if frame.window:
        size = size_function(frame)()
        body.append(size if by is None else LENGTH.declare(size))
    if frame.arguments:
        length = "data.shape[-1]" if frame.window else frame.most_rows.name
        times_each = _helper("times_each", helpers.CALLABLE, _PARTS, rows=length)
        each = times_each(_DATA, _AXIS, convert, *others)
        body += (
            _helper("varies", *_NUMBERS)(*frame.arguments).then(Return(each)),
            *range_checks(frame),
        )
    doc = (
        "convert() along an axis of an array of any shape, in floating point. It needs NumPy.\n\n"
        "The result is a float64 array. The entries are rounded, and output i takes up to "
        f"{PRODUCT_ERROR} of error from the product."
    )
    if frame.arguments:
        doc += " An argument may have a value for each vector."
    whole = (*body, Return(_TIMES(_DATA, columns, _AXIS)))
    return Function("convert_array", doc, (_ARRAY, *others, _AXIS), whole, _RESULT, public=True)
