"""The public functions that evaluate a side's series."""

from collections.abc import Iterator
from dataclasses import replace

from ...code.nodes import OBJECT, TRUTH, Block, Expr, Refuse, Return, Type, Var
from ...derive.evaluation.series import Horner, Patch, Polar, Series, WithDerivatives
from .. import python_helpers as helpers
from ..frame import Frame
from ..interface.arrays import BLOCK, REAL_ARRAY
from ..interface.conventions import Routine
from ..numbers import Generic, Numbers, helper
from .axis import Axis
from .many_points import as_one_call, with_many_points
from .one_variable import ORDER, OneVariable
from .two_variables import OnPatch, OnPupil, with_gradient

_EXACT, _POINT = Var("exact", TRUTH), Var("point", OBJECT)
_IS_EXACT = helper("is_exact", kind=TRUTH)
_READ_POINT = helper("point", helpers.RATIO, REAL_ARRAY)
_ALIKE = helper("alike", helpers.RATIO)
_IN_BLOCKS = helper("in_blocks", helper("recorded"), helper("in_place"), BLOCK)
_EVALUATED = helper("evaluated", helper("finished"), _IN_BLOCKS)


def evaluation_routines(frame: Frame, numbers: Numbers, series: Series) -> list[Routine]:
    """The routines that evaluate a series. Each takes the coefficients, the point, and the rest."""
    found = series_routines(frame, numbers, series)
    if isinstance(numbers, Generic):
        return [_on_any_numbers(frame, routine, numbers, series.irrational) for routine in found]
    routines: list[Routine] = []
    for routine in found:
        has_many = f"{routine.name}s" in frame.functions
        routines += with_many_points(frame, routine) if has_many else [routine]
    return routines


def series_routines(frame: Frame, numbers: Numbers, series: Series) -> list[Routine]:
    """The same, for inputs that are all of one kind of number already."""
    match series:
        case WithDerivatives():
            found = _with_derivatives(frame, numbers, series)
        case Polar() | Horner():
            found = with_gradient(series, numbers, OnPupil(series, numbers))
        case Patch():
            found = with_gradient(series, numbers, OnPatch(series, numbers, frame))
    return [replace(routine, side=series.side) for routine in found]


def _with_derivatives(frame: Frame, numbers: Numbers, series: WithDerivatives) -> list[Routine]:
    side = series.side
    axis = Axis(frame, numbers, series.scheme, side)
    sums, coefficients, x = OneVariable(axis), axis.given.array, numbers.x
    body, value = sums.value(coefficients, x)
    values = numbers.vector("values", ORDER + 1, ORDER + 1)
    return [
        Routine(
            f"{side}_value",
            f"p(x), for the polynomial p with these coefficients in the {side} basis.",
            (coefficients, x),
            Var("value", numbers.kind),
            (*body, Return(value)),
        ),
        Routine(
            f"{side}_derivatives",
            f"p(x), p'(x), p''(x) and so on, for p in the {side} basis: order + 1 numbers.",
            (coefficients, x, ORDER),
            values,
            sums.padded(coefficients, x, values),
            (Refuse(ORDER < 0, ("order must be 0 or more, not ", ORDER)),),
        ),
    ]


def _on_any_numbers(frame: Frame, routine: Routine, numbers: Numbers, irrational: bool) -> Routine:
    """The inputs are made all fractions or all floats, and the result is made to match."""
    coefficients, *others = routine.parameters
    point = [p for p in others if p.type == numbers.kind]
    rest = [p for p in routine.parameters if p not in point]
    call = as_one_call(frame, routine, routine.body, rest, point)
    exact: Expr = Var("False", TRUTH) if irrational else _EXACT
    read: Block = (
        *([_EXACT.declare(_IS_EXACT(coefficients, *point))] if not irrational else []),
        _POINT.declare(_READ_POINT(exact, *point)),
        coefficients.set(_ALIKE(_POINT, coefficients)),
    )
    kinds = "The results are floats." if irrational else "Exact inputs give fractions."
    arrays = "x and y may be NumPy arrays." if point[1:] else "x may be a NumPy array."
    return replace(
        routine,
        doc=f"{routine.doc}\n\n{kinds} {arrays}",
        result=Var("result", OBJECT),
        body=(
            *read,
            Return(_EVALUATED(call.function, exact, _POINT, *call.arguments[: -len(point)])),
        ),
        overloads=tuple(overloads(point, routine.result.type != numbers.kind, irrational)),
    )


def overloads(
    point: list[Var], several: bool, irrational: bool
) -> Iterator[tuple[dict[str, Type], Type]]:
    """The kinds of point that a caller may give, each with the kind of result that it gets."""
    exact, array = "int | Fraction | Decimal", "numpy.typing.NDArray[Any]"
    cases = [((exact, exact), "Fraction | float"), (("float", "float"), "float")]
    if irrational:
        cases = [(("float | Fraction | Decimal",) * 2, "float")]
    cases.append(((array, f"{array} | float"), helpers.ARRAY.name))
    if point[1:]:
        cases.append((("float", array), helpers.ARRAY.name))
    for kinds, result in cases:
        types = {p.name: Type(kind) for p, kind in zip(point, kinds, strict=False)}
        yield types, Type(f"list[{result}]" if several else result)
