"""Running the Python of a spline with run-time knots against the reference engine."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import Any

from ...errors import VerificationError
from ...numeric import DOUBLE
from ...plan.spline import SplineModule
from ...verify.splines import SplineCall, cases, refusals
from ..toolchain import Toolchain
from .runner import load


def check(module: SplineModule, source: Path, _: Toolchain) -> str:
    return check_text(module, source.read_text("utf-8-sig", errors="replace"))


def check_text(module: SplineModule, source: str) -> str:
    loaded, good = load(module.conversion.name, source), list(cases(module))
    for case in good:
        for kind in (Fraction, float) if case is good[0] else (Fraction,):
            try:
                breaks, segments = _called(module, loaded, case.call, kind)
                outputs = [x for segment in segments for point in segment for x in point]
            except Exception as error:
                raise VerificationError(f"{case} raised {error!r}") from None
            wanted = float if module.irrational else kind
            if not all(type(value) is wanted for value in outputs):
                raise VerificationError(f"{case} returned something other than {wanted.__name__}s")
            bounds = [Fraction()] * len(case.outputs)
            if wanted is float:  # irrational entries are close to 100 bits
                rounded = zip(case.outputs, case.bounds, strict=True)
                bounds = [DOUBLE.epsilon * (abs(value) / 2 + bound) for value, bound in rounded]
            case.judge(breaks, outputs, bounds)
    for fault, call in refusals(module).items():
        try:
            _called(module, loaded, call, lambda value: value)
        except ValueError:
            continue
        except Exception as error:
            raise VerificationError(f"convert_spline raised {error!r} for {fault}") from None
        raise VerificationError(f"convert_spline accepted {fault}")
    return f"{len(good)} splines, {'rounded once' if module.irrational else 'exact'}"


def _called(
    module: SplineModule, loaded: ModuleType, call: SplineCall, kind: Callable[[Any], Any]
) -> Any:
    numbers, size = list(map(kind, call.input)), call.dimension
    points = [numbers[p * size : (p + 1) * size] for p in range(call.points)]
    degree = [call.n] if module.spline.runtime else []
    return loaded.convert_spline(list(map(kind, call.knots)), points, *degree)
