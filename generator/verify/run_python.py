"""Running a generated Python module against the reference engine."""

from fractions import Fraction
from types import ModuleType
from typing import Any

from ..errors import VerificationError
from ..plan.module import Plan
from .calls import Call, Sample, calls
from .promise import Judge, Promise

_BUDGET = 20_000


def check_python(plan: Plan, source: str, samples: list[Sample]) -> Judge:
    module, judge = ModuleType(plan.conversion.name), Judge(Promise.of_python(plan))
    try:
        exec(compile(source, f"{plan.conversion.name}.py", "exec"), module.__dict__)
    except Exception as error:
        raise VerificationError(f"the module does not load: {error!r}") from None
    kind = float if plan.irrational else Fraction
    for call in calls(plan, samples, _BUDGET, None):
        try:
            result = _result(module, call, plan.conversion.problem.arguments)
        except Exception as error:
            raise VerificationError(f"{call} raised {error!r}") from None
        if not all(type(value) is kind for value in result):
            raise VerificationError(f"{call} returned something other than {kind.__name__}s")
        judge(call, result)
    return judge


def _result(module: ModuleType, call: Call, names: tuple[str, ...]) -> list[Any]:
    function = getattr(module, call.function)
    arguments = [getattr(call.sample.window, name) for name in names]
    if call.function == "convert":
        return list(function(call.vectors[0], *arguments[1:]))
    if call.function == "convert_batch":
        return [value for vector in function(call.vectors, *arguments[1:]) for value in vector]
    result = function(*arguments, *call.indices)
    if call.function == "matrix":
        return [value for row in result for value in row]
    return [result] if call.function == "entry" else list(result)
