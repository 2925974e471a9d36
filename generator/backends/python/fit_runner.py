"""Running the Python of a fit at run time against the reference engine."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy

from ...errors import VerificationError
from ...plan.module import Module
from ...verify.arguments import refused
from ...verify.fits import FitCase, FitTrial, verdict
from ..toolchain import Toolchain
from .runner import load

_LIST_BUDGET = 500_000
"""Lists take a multiplication in Python for each sample and each pair of terms."""


def check(module: Module, source: Path, _: Toolchain) -> str:
    return check_text(module, source.read_text("utf-8-sig", errors="replace"))


def check_text(module: Module, source: str, quick: bool = False) -> str:
    fit, cases = load(module.conversion.name, source).fit, FitTrial(module).cases(quick)
    worst = Fraction()
    for k, case in enumerate((*cases, *_bad(module, cases[0]))):
        is_long = len(case.samples) * case.sample.shape[0] ** 2 > _LIST_BUDGET
        for kind in (numpy.array,) if is_long and (quick or k) else (numpy.array, list):
            worst = max(worst, case.judge(_results(fit, case, kind)))
    return verdict(cases, worst)


def _bad(module: Module, good: FitCase) -> Iterator[FitCase]:
    """The case with one fault after another."""
    good, ones = replace(good, expected=()), [Fraction(1)] * (len(good.axes[0]) - 1)
    faults: list[Any] = [-1, math.nan, math.inf]
    yield from (replace(good, name=f"a weight of {w}", weights=[*ones, w]) for w in faults)
    *others, last = good.axes
    yield from (
        replace(good, name=f"a point at {x}", axes=[*others, [*last[1:], x]]) for x in faults[1:]
    )
    yield replace(good, name="an infinite sample", samples=[*good.samples[1:], math.inf])
    yield replace(good, name="one sample too few", samples=good.samples[1:])
    yield from (replace(good, name="bad arguments", sample=bad) for bad in refused(module))


def _results(
    fit: Callable[..., Any], case: FitCase, kind: Callable[..., Any]
) -> list[float] | None:
    """The coefficients and the residual, or None for a refusal."""
    given = [kind(list(map(float, axis))) for axis in case.axes]
    given.append(kind(list(map(float, case.samples))))
    weights = None if case.weights is None else kind(list(map(float, case.weights)))
    try:
        coefficients, residual = fit(*given, *case.sample.leading_arguments, weights)
    except ValueError:
        return None
    except Exception as error:
        raise VerificationError(f"{case} raised {error!r}") from None
    return [*map(float, coefficients), residual]
