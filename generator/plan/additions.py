"""The functions that only one language has: on arrays in Python, and prepared ones in C."""

import math
from dataclasses import replace

from ..derive.numpy_series import matches
from .evaluators import Spelled, Walked
from .kernels import ByLines, Direct, InOnePass, OverIntegers
from .module import Arrays, Module, Plan
from .prepared import Prepared, pairing_of
from .promise import OfLargest


def with_additions(plan: Plan) -> Plan:
    conversion, modules = plan.conversion, dict(plan.modules)
    problem, python = conversion.problem, modules["python"]
    by_lines = isinstance(python.evaluator, Walked | Spelled)
    by = python.kernel.line if by_lines and isinstance(python.kernel, OverIntegers) else None
    series = {side: matches(problem, side) for side in {"source", *conversion.evaluate}}
    modules["python"] = replace(python, additions=(Arrays(by, series),))
    if (c := modules.get("c")) and conversion.prepare and _varies(c):
        if isinstance(c.promise, OfLargest):  # apply has the entries' errors, if convert has not
            c = replace(c, promise=replace(c.promise, spills=True))
        modules["c"] = replace(c, additions=(Prepared(pairing_of(plan.operator.derivation)),))
    return replace(plan, modules=modules)


def _varies(module: Module) -> bool:
    return bool(module.problem.runtime or module.problem.reals)


def advice(module: Module, operations: int, plan_bytes: int) -> str:
    """For the header: when to prepare, or that one can. Empty if there is no gain."""
    same = "the same degree" if not module.problem.reals else "the same arguments"
    dense = math.prod(module.problem.shape(module.problem.largest))
    moves_slowly = isinstance(module.kernel, Direct) and operations > dense
    slow = isinstance(module.kernel, ByLines | InOnePass)
    if module.additions:
        when = "convert is already quick, so time both before you prefer apply"
        if slow or moves_slowly:
            count = "more than one vector" if slow else "many vectors"
            when = f"for {count} with {same}, call prepare once and then apply"
        return (
            f"{when}. prepare costs about as much as matrix; apply does at most one multiply-add "
            f"an entry, and is as accurate as convert. A plan takes {plan_bytes:,} bytes."
        )
    if _varies(module) and (slow or moves_slowly):
        return (
            f"if convert is called often with {same}, `c: {{prepare: true}}` in the spec adds "
            "prepare and apply, which compute the entries only once."
        )
    return ""
