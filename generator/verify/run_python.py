"""Running a generated Python module against the reference engine."""

from collections.abc import Iterator
from fractions import Fraction
from types import ModuleType
from typing import Any

from ..errors import VerificationError
from ..plan.module import Module
from ..plan.promise import Exactly
from .calls import Call, calls, refusals
from .judge import Judge
from .samples import Sample

_BUDGET = 20_000


def check_python(module: Module, source: str, samples: list[Sample]) -> Judge:
    name, judge = module.conversion.name, Judge(module.promise)
    loaded = ModuleType(name)
    try:
        exec(compile(source, f"{name}.py", "exec"), loaded.__dict__)
    except Exception as error:
        raise VerificationError(f"the module does not load: {error!r}") from None
    kind = Fraction if isinstance(module.promise, Exactly) else float
    for call in calls(module, samples, _BUDGET):
        try:
            result = list(_flat(getattr(loaded, call.function)(*_arguments(call))))
        except Exception as error:
            raise VerificationError(f"{call} raised {error!r}") from None
        if not all(type(value) is kind for value in result):
            raise VerificationError(f"{call} returned something other than {kind.__name__}s")
        judge(call, result)
    for call in refusals(module):
        try:
            getattr(loaded, call.function)(*_arguments(call))
        except ValueError:
            continue
        except Exception as error:
            raise VerificationError(f"{call} accepted bad values, and raised {error!r}") from None
        raise VerificationError(f"{call} accepted bad values")
    return judge


def _arguments(call: Call) -> tuple[Any, ...]:
    """A vector tells the degree, and the module's other arguments then come last."""
    sample = call.sample
    if call.takes_vectors:
        return (*call.arguments, *sample.arguments[sample.problem.runtime :])
    return (*sample.arguments, *call.arguments)


def _flat(result: Any) -> Iterator[Any]:
    for item in result if isinstance(result, list) else [result]:
        yield from item if isinstance(item, list) else [item]
