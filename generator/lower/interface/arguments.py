"""Refusing run-time arguments that are out of range, or that give no basis."""

from collections.abc import Iterator, Sequence

from ...code.analysis import nodes
from ...code.nodes import (
    OBJECT,
    REAL,
    TRUTH,
    Block,
    Call,
    Cast,
    Comment,
    Fixed,
    Function,
    Refuse,
    Return,
    Statement,
    Var,
    lift,
    when,
)
from ...derive.arguments.guards import Guard
from ...derive.recurrence.three_term import K
from ...numeric import FloatFormat
from ...plan.entries import EntrySource, FromProduct
from .. import python_helpers as helpers
from ..frame import Frame, N
from ..quantities import STEP, Quantities, as_rounded

MEMCPY = Function("memcpy", library="string.h")
IS_FINITE = Function(
    "is_finite",
    "Whether it is neither NaN nor infinite. -ffast-math lets the compiler assume so, and drop "
    "even a test of the bits unless they pass through a volatile.",
    (Var("value", REAL),),
    Fixed("arguments:is_finite", (MEMCPY,)),
    Var("finite", TRUTH),
    helper=True,
)
IS_NAN = Function(
    "is_nan",
    "Whether it is a NaN, also under -ffast-math.",
    (Var("value", REAL),),
    Fixed("arguments:is_nan", (MEMCPY,)),
    Var("nan", TRUTH),
    helper=True,
)
_ARGUMENT = helpers.helper("argument", helpers.RATIO, kind=REAL)
_STATUS = Var("status")


def guarded(
    frame: Frame, guards: Sequence[Guard], number_format: FloatFormat | None
) -> Iterator[Statement]:
    """The statements that refuse values which give no basis. Without a format they are exact."""
    quantities = Quantities(frame.problem.arguments, number_format, frame.problem.largest.n)
    for guard in guards:
        expression, steps = guard.expression, guard.steps
        if steps and len(steps) == 1:
            expression = expression.subs(K, steps[0])
        value = quantities(expression)
        refusal = Refuse(value <= 0 if guard.positive else value.eq(0), (guard.fault,))
        if steps and len(steps) > 1:
            stop = N if frame.problem.runtime else lift(steps.stop)
            yield STEP.over(steps.start, stop).do(refusal)
        else:
            yield from when([steps[0] < N] if steps and frame.problem.runtime else [], (refusal,))


def status_checks(frame: Frame, source: EntrySource) -> Block:
    """The statements that refuse bad arguments, for a language that returns a status."""
    if not isinstance(source, FromProduct):
        return ()
    guards, number_format = source.survey.guards, source.survey.format
    arguments, body = frame.problem.arguments, list[Statement]()
    for argument, value in zip(arguments, frame.arguments, strict=True):
        low, high = (as_rounded(end, number_format) for end in argument.bounds)
        body.append(Refuse(~IS_FINITE(value) | (value < low) | (value > high)))
    if any(isinstance(node, Cast) for node in nodes(body)):
        body.insert(0, Comment("A cast rounds an end where literals have excess precision."))
    body += guarded(frame, guards, number_format)
    doc = f"Refuses values outside {', '.join(map(str, arguments))}"
    if guards:
        faults = ", or if ".join(dict.fromkeys(guard.fault for guard in guards))
        doc += f". Values within them are bad ones too if {faults}"
    check = frame.function("check", f"{doc}.", (), (*body, Return(0)), result=_STATUS, inline=True)
    return (Refuse(frame.call(check).ne(0)),)


def range_checks(frame: Frame) -> list[Call]:
    """For a language that raises, a call for each argument that checks it and gives a fraction.

    A function that hands an argument on keeps it as given, since its type says how the ends round.
    """
    return [
        _ARGUMENT(value, Var(f'"{argument.name}"', OBJECT), *argument.bounds)
        for argument, value in zip(frame.problem.arguments, frame.arguments, strict=True)
    ]


def raising_checks(frame: Frame, source: EntrySource) -> Block:
    if not isinstance(source, FromProduct):
        return ()
    number_format = source.in_floats.format if source.in_floats else None
    body = tuple(guarded(frame, source.survey.guards, number_format))
    doc = "Refuses values that give no basis."
    return (frame.call(frame.function("check", doc, (), body)),) if body else ()
