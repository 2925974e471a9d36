"""Running a generated Python module against the reference engine."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import VerificationError
from ...plan.module import Module
from ...spec.model.functions import Listed
from ...verify import evaluation
from ...verify.checks import Check, checks, for_each_vector, refusals
from ...verify.earlier import as_written
from ...verify.judge import Judge
from ...verify.samples import Sample
from ..toolchain import Toolchain

_BUDGET = 20_000


def require(_: Toolchain) -> None:
    """Python needs no tools, since a module is run in this process."""


def check(module: Module, source: Path, samples: list[Sample], _: Toolchain) -> Judge:
    text = source.read_text("utf-8-sig", errors="replace")
    return check_text(as_written(module, text), text, samples)


def load(name: str, source: str) -> ModuleType:
    loaded = ModuleType(name)
    try:
        exec(compile(source, f"{name}.py", "exec"), loaded.__dict__)
    except Exception as error:
        raise VerificationError(f"the module does not load: {error!r}") from None
    return loaded


def check_text(module: Module, source: str, samples: list[Sample], quick: bool = False) -> Judge:
    """`quick` leaves out the exact products that would take many seconds."""
    loaded, judge = load(module.conversion.name, source), Judge(module.promise)
    kind = float if module.promise.in_floats else Fraction
    is_unlisted = module.conversion.listed is Listed.NOWHERE
    if is_unlisted and "convert_array" not in source:  # the first release had none
        module = module.with_functions(module.functions - {"convert_array"})
    planned = checks(module, samples, _BUDGET)
    arrays = [call for call in planned if call.function == "convert_array"]
    planned = [call for call in planned if call.function != "convert_array"]
    exact = [call for call in planned if not (quick and call.takes_vectors and call.sample.is_long)]
    for call in (*exact, *evaluation.checks(module)):
        wanted = call.kind or kind
        try:
            result = list(_flat(getattr(loaded, call.function)(*_arguments(call))))
        except Exception as error:
            raise VerificationError(f"{call} raised {error!r}") from None
        if not all(type(value) is wanted for value in result):
            raise VerificationError(f"{call} returned something other than {wanted.__name__}s")
        judge(call, result)
    if kind is Fraction:
        _check_floats(loaded, exact)
    if planned:  # they have shown the entries to be right, and the verdict is on them
        _check_arrays(Judge(module.promise), loaded, _one_of(arrays))
    else:
        _check_arrays(judge, loaded, arrays)
    _check_arrays(Judge(module.promise), loaded, for_each_vector(module, arrays), spread=True)
    for call in refusals(module):
        try:
            getattr(loaded, call.function)(*_arguments(call))
        except ValueError:
            continue
        except Exception as error:
            raise VerificationError(f"{call} accepted bad values, and raised {error!r}") from None
        raise VerificationError(f"{call} accepted bad values")
    return judge


def _one_of(calls: list[Check]) -> list[Check]:
    """The first call at the largest of the small degrees, or else the very first."""
    small = [call for call in calls if call.sample.small]
    return [call for call in small if call.sample is small[-1].sample][:1] or calls[:1]


def _check_floats(loaded: ModuleType, planned: list[Check]) -> None:
    """Floats take a way of their own through `convert`, which rounds the exact result once."""
    for call in _one_of([call for call in planned if call.function == "convert"]):
        vector, *others = _arguments(call)
        try:
            expected = [float(value) for _, value, _ in call.expected()]
        except OverflowError:
            continue
        try:
            result = loaded.convert([float(x) for x in vector], *others)
        except Exception as error:
            raise VerificationError(f"{call} raised {error!r} for floats") from None
        if result != expected or not all(type(value) is float for value in result):
            raise VerificationError(f"{call} does not round the exact result for floats")


def _check_arrays(
    judge: Judge, loaded: ModuleType, calls: list[Check], spread: bool = False
) -> None:
    """`spread` gives each vector values of the arguments of its own."""
    for call in calls:
        vectors, *others = _arguments(call)
        if spread:
            values = call.sample.values.values()
            others[-len(values) :] = ([float(value)] * len(vectors) for value in values)
        try:
            result = loaded.convert_array(vectors, *others).ravel().tolist()
        except OverflowError:  # the entries need not fit a float
            continue
        except Exception as error:
            raise VerificationError(f"{call} raised {error!r}") from None
        judge(call, result)


def _arguments(call: Check) -> tuple[Any, ...]:
    """A vector tells the degree, and the module's other arguments then come last."""
    if call.takes_vectors:
        own = map(_in_floats, call.arguments) if call.kind is float else call.arguments
        others = call.leading[1:] if call.sample.problem.runtime else call.leading
        return (*own, *others)
    return (*call.leading, *call.arguments)


def _in_floats(argument: Any) -> Any:
    if isinstance(argument, list):
        return list(map(float, argument))
    return float(argument) if isinstance(argument, Fraction) else argument


def _flat(result: Any) -> Iterator[Any]:
    for item in result if isinstance(result, list) else [result]:
        yield from item if isinstance(item, list) else [item]
