"""A series at many points: a register of them at a time, and the rest one by one."""

from collections.abc import Sequence
from dataclasses import replace

from ...code.analysis import free, key, nodes
from ...code.nodes import (
    REAL,
    SIZE,
    Array,
    Assign,
    Block,
    Call,
    Declare,
    Expr,
    Refuse,
    Return,
    Statement,
    Var,
    Variant,
)
from ...code.vectorise import depending_on
from ..frame import COUNT, Frame
from ..interface.conventions import Routine, same
from ..lanes import LANES, LOAD, VECTOR, VECTORISER, registers

_P, _DONE = Var("p", SIZE), Var("done", SIZE)


def with_many_points(frame: Frame, single: Routine) -> tuple[Routine, Routine]:
    """The routine for a value or a gradient, and one for many. The two share their code."""
    coefficients, *point = single.parameters
    once, call = _in_two_parts(frame, single, point)
    arrays = [Var(p.name, Array(REAL, COUNT, writable=False), given=True) for p in point]
    is_gradient = isinstance(single.result.type, Array)
    results = [
        Var(n, Array(REAL, COUNT)) for n in (("by_x", "by_y") if is_gradient else ("values",))
    ]

    def at(numbers: list[Expr]) -> tuple[Expr, ...]:
        given = dict[Expr, Expr](zip(point, numbers, strict=True))
        return tuple(given.get(argument, argument) for argument in call.arguments)

    def stored(found: Call, places: list[Expr]) -> Block:
        if not is_gradient:
            return (places[0].set(found),)
        gradient = Var("gradient", found.type)
        return gradient.declare(found), *(to.set(gradient[k]) for k, to in enumerate(places))

    wide = VECTORISER.call(call, at([LOAD(array.part(_P, LANES)) for array in arrays]))
    in_lanes = stored(wide, [registers(r.part(_P, LANES), VECTOR)[0] for r in results])
    alone = stored(call.function(*at([array[_P] for array in arrays])), [r[_P] for r in results])
    lanes = LANES.to(SIZE)
    whole_registers = _DONE.declare(COUNT - COUNT % lanes), _P.over(0, _DONE, lanes).do(*in_lanes)
    body = (
        *once,
        Variant(LANES, whole_registers, (_DONE.declare(0),)),
        _P.over(_DONE, COUNT).do(*alone),
    )
    overlaps = [same(coefficients, result) for result in results]
    if is_gradient:
        overlaps.append(same(*results))
    name = single.name.removeprefix(f"{single.side}_")
    many = Routine(
        f"{single.name}s",
        f"The {name} at each of `count` points, for p in the {single.side} basis. An array for "
        "results may be one that holds the points, but must not overlap any otherwise.",
        (coefficients, COUNT, *arrays, *results[:-1]),
        results[-1],
        body,
        tuple(map(Refuse, overlaps)),
        in_place=True,
    )
    return replace(single, body=(*once, Return(call))), many


def _in_two_parts(frame: Frame, single: Routine, point: list[Var]) -> tuple[Block, Call]:
    """The statements that serve every point, and a call that does the others for one point."""
    varying = depending_on(point, single.body)
    varying |= {
        key(n.target)
        for n in nodes(single.body)
        if isinstance(n, Assign) and isinstance(n.target, Var)
    }
    once: list[Declare] = []
    each: list[Statement] = []
    for statement in single.body:
        match statement:
            case Declare(variable, Call() as value) if (
                not (free([value]) | {key(variable)}) & varying
            ):
                once.append(statement)
            case _:
                each.append(statement)
    others = [*(statement.variable for statement in once), single.parameters[0]]
    return tuple(once), as_one_call(frame, single, tuple(each), others, point)


def as_one_call(
    frame: Frame, routine: Routine, body: Block, others: Sequence[Var], point: list[Var]
) -> Call:
    """A call that does a routine's statements, which read the others and the point, given last."""
    match body:
        case [Return(Call(_, arguments) as call)] if [*arguments[-len(point) :]] == point:
            return call
    name, doc = f"{routine.name}_at", f"{routine.doc} The arguments have been checked."
    own = (*others, *point)
    return frame.call(frame.function(name, doc, own, body, result=routine.result, inline=True))
