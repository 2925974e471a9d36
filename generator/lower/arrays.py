"""What a Python module does with NumPy's arrays and polynomial objects."""

from fractions import Fraction
from functools import partial

from ..code.tree import INT, OBJECT, TRUTH, Array, Expr, Function, Member, Return, Statement, Var
from ..derive.lines import Line
from ..derive.numpy_series import Matches
from ..plan.promise import PRODUCT_ERROR
from . import python_helpers as helpers
from .arguments import taken_exactly
from .frame import LENGTH, Frame, M
from .interface import GIVEN, measured, size_function
from .quantities import Quantities

_ARRAY, _AXIS, _DATA = Var("array", OBJECT), Var("axis", default=-1), Var("data", OBJECT)
_RESULT = Var("result", OBJECT)
_NUMBERS = helpers.library("Real", "numbers"), helpers.library("Decimal", "decimal")


_helper = partial(helpers.helper, file="arrays")
_AS_FLOATS, _FLOAT_ROWS = _helper("as_floats", *_NUMBERS), _helper("float_rows")
_TIMES = _helper("times", helpers.library("isfinite", "math"))


def series_check(frame: Frame, side: str, matches: Matches) -> Statement:
    same = {
        kind: (series.most, *map(_plain, series.argument))
        for kind, series in matches.series.items()
    }
    check = _helper(f"check_{side}", _helper("check_series"), block=side, side=side, same=same)
    moving = [Quantities(frame.problem.reals, None)(part) for part in matches.variable]
    lowest = [frame.m] if moving or M in frame.window else []
    return check(GIVEN, *lowest, *moving)


def _plain(value: Fraction) -> float:
    return int(value) if value.denominator == 1 and abs(value) < 2**53 else float(value)


def convert_array(frame: Frame, public: dict[str, Function], by: Line | None) -> Function:
    """`by` names the lines to make the matrix of, where holding it whole is to be avoided."""
    convert, arguments = public["convert"], (*frame.window, *frame.reals)
    others = convert.parameters[1:]
    rows: Expr = public["matrix"]()
    if by is not None:
        rows = helpers.LINES(public[by.value], frame.count(by), *arguments)
    floats = _FLOAT_ROWS(rows) if by is Line.COLUMN else _helper("turned")(_FLOAT_ROWS(rows))
    columns = frame.function(
        "float_columns",
        "The columns of M, rounded, as the rows of an array.",
        (),
        (Return(floats),),
        result=_RESULT,
        cached=8 if arguments else 1,
    )()
    polynomial = helpers.library("hasattr", kind=TRUTH)(_ARRAY, Var('"coef"', OBJECT))
    body: list[Statement] = [
        polynomial.then(Return(_AS_FLOATS(convert(_ARRAY, *others), _AXIS))),
        *(p.set(helpers.INTEGER(p)) for p in (*others, _AXIS) if p.type == INT),
        _DATA.declare(_AS_FLOATS(_ARRAY, _AXIS)),
        *measured(frame, Member(_DATA, "shape", Array(INT))[-1], frame.columns),
    ]
    if frame.window:
        size = size_function(frame)()
        body.append(size if by is None else LENGTH.declare(size))
    if frame.reals:
        length = "data.shape[-1]" if frame.window else frame.most_rows.name
        each = _helper("times_each", helpers.CALLABLE, rows=length)(_DATA, _AXIS, convert, *others)
        body += (
            _helper("varies", *_NUMBERS)(*frame.reals).then(Return(each)),
            *taken_exactly(frame),
        )
    doc = (
        "convert() along an axis of an array of any shape, in floating point. It needs NumPy.\n\n"
        "The result is a float64 array. The entries are rounded, and output i takes up to "
        f"{PRODUCT_ERROR} of error from the product."
    )
    doc += " An argument may have a value for each vector." * bool(frame.reals)
    whole = (*body, Return(_TIMES(_DATA, columns, _AXIS)))
    return Function("convert_array", doc, (_ARRAY, *others, _AXIS), whole, _RESULT, public=True)
