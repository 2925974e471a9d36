"""The public functions that evaluate a side's series."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..code.analysis import with_result
from ..code.simulate import simulated
from ..code.tree import OBJECT, TRUTH, Block, Expr, Function, Refuse, Return, Type, Var
from ..languages import Platform
from ..numeric import FloatFormat
from ..plan.evaluation import OfCurve
from ..plan.module import Module
from ..plan.probes import Probe
from ..plan.series import Evaluation
from ..plan.surface_evaluation import OfSurface
from ..spec.model import Problem
from . import python_helpers as helpers
from .axis import Axis
from .frame import LENGTH, Frame
from .interface import Routine
from .numbers import Generic, Numbers, helper
from .one_variable import ORDER, OneVariable
from .two_variables import of_surface

_EXACT, _POINT = Var("exact", TRUTH), Var("point", OBJECT)
_IS_EXACT = helper("is_exact", *helpers.NUMBERS, kind=TRUTH)
_READ_POINT = helper("point", helpers.RATIO)
_ALIKE = helper("alike", helpers.RATIO)
_FINISHED = helper("finished", helpers.library("isfinite", "math"))


def routines_of(module: Module, frame: Frame) -> Iterator[Routine]:
    for evaluated in module.evaluations:
        assert isinstance(module.format, FloatFormat)
        numbers = Numbers(frame.problem, module.format)
        numbers = numbers if module.platform is Platform.MACHINE else Generic(frame.problem)
        yield from routines(frame, numbers, evaluated.evaluation)


def routines(frame: Frame, numbers: Numbers, evaluation: Evaluation) -> list[Routine]:
    """Each takes the coefficients, then the point, then anything else."""
    assert isinstance(evaluation, OfCurve | OfSurface)
    if isinstance(evaluation, OfCurve):
        found = _of_curve(frame, numbers, evaluation)
    else:
        found = of_surface(frame, numbers, evaluation)
    found = [replace(routine, side=evaluation.side) for routine in found]
    if isinstance(numbers, Generic):
        return [_on_any_numbers(routine, numbers, evaluation.irrational) for routine in found]
    return found


def _of_curve(frame: Frame, numbers: Numbers, evaluation: OfCurve) -> list[Routine]:
    side = evaluation.side
    axis = Axis(frame, numbers, evaluation.scheme, side)
    series, coefficients, x = OneVariable(axis), axis.given.array, numbers.x
    body, value = series.value(coefficients, x)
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
            "p(x), p'(x), p''(x) and so on: order + 1 numbers.",
            (coefficients, x, ORDER),
            values,
            series.padded(coefficients, x, values),
            (Refuse(ORDER < 0, ("order must be 0 or more, not ", ORDER)),),
        ),
    ]


def _on_any_numbers(routine: Routine, numbers: Numbers, irrational: bool) -> Routine:
    """The inputs are made all fractions or all floats, and the result is made to match."""
    coefficients, *others = routine.parameters
    point = [p for p in others if p.type == numbers.kind]
    *body, last = with_result(routine.body, routine.result)
    assert isinstance(last, Return) and last.value is not None
    exact: Expr = Var("False", TRUTH) if irrational else _EXACT
    read: Block = (
        *[_EXACT.declare(_IS_EXACT(coefficients, *point))] * (not irrational),
        _POINT.declare(_READ_POINT(exact, *point)),
        coefficients.set(_ALIKE(_POINT, coefficients)),
        *(p.set(_POINT[k]) for k, p in enumerate(point)),
    )
    kinds = "The results are floats." if irrational else "Exact inputs give fractions."
    arrays = "x and y may be NumPy arrays." if point[1:] else "x may be a NumPy array."
    return replace(
        routine,
        doc=f"{routine.doc}\n\n{kinds} {arrays}",
        result=Var("result", OBJECT if routine.result.type == numbers.kind else Type("list")),
        body=(*read, *body, Return(_FINISHED(last.value, exact, _POINT))),
    )


@dataclass(frozen=True)
class _Simulation:
    problem: Problem
    functions: dict[str, Callable[..., float | list[float]]]

    def __call__(self, probe: Probe) -> Sequence[float]:
        window, reals = probe.window, probe.reals.values()
        own = (float(a) if isinstance(a, Fraction) else a for a in (*reals, *probe.arguments))
        leading = (*window[: len(self.problem.arguments)], len(probe.vector))
        result = self.functions[probe.function](*leading, list(map(float, probe.vector)), *own)
        return result if isinstance(result, list) else [result]


def simulate(
    evaluation: Evaluation, number_format: FloatFormat
) -> Callable[[Probe], Sequence[float]]:
    """The very code that would be printed, run in the type's floating point."""
    frame, functions = Frame(evaluation.problem), {}
    for routine in routines(frame, Numbers(frame.problem, number_format), evaluation):
        vector, *own = routine.parameters
        parameters = (*frame.window, LENGTH, vector, *frame.reals, *own)
        function = Function(routine.name, "", parameters, routine.body, routine.result)
        functions[routine.name.partition("_")[2]] = simulated(function, number_format)
    return _Simulation(evaluation.problem, functions)
