"""The worst error of some code over all patterns of rounding, by one reverse pass over its tape.

    error <= sum(abs(d output / d value) * abs(value)) * epsilon/2

The sum is over every value that is rounded, and every constant with the error that it really has.
At a point, this holds to first order. In balls it holds in full, since each error of a product or
a quotient is exactly a sum of its operands' errors times numbers that lie in the balls.

Code that is linear in an input is run on unit vectors. For any other input, each value is at most
the sum of its values for those, so the errors add up in the same way.

A fused multiply-add leaves out the rounding of its product, which is one of the patterns.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy

from . import balls
from .balls import Ball, Enclosed, Floats
from .tape import Literal, Number, Tape, Traced, UndecidedError

Run = Callable[[Tape, list[Traced]], Sequence[Number]]
"""Runs some code on a tape, at these values of its variables. It raises ValueError to refuse."""
_MANY = 8


@dataclass
class Outcome:
    """What code does at some points. The arrays have an axis each for output, column and point."""

    sizes: Floats
    """A lower bound of each exact result's magnitude."""
    errors: Floats
    """An upper bound of each result's error. It is not finite where the code divides by zero."""
    accepted: Floats
    """For each point, whether the code may give a result, and does not refuse."""
    overflows: Floats
    """For each point, whether a value on the way may overflow."""
    steps: int = 0
    """The operations that were recorded, in all runs."""
    wide_steps: int = 0
    """The steps of the reverse pass that took every output with every column, one by one."""


class _Adjoint:
    """The derivatives of all outputs by one value, and the roundings that act through it alone.

    Most values are used once, so that their derivatives are a multiple of their user's. They need
    only that gain, and no array of their own.
    """

    __slots__ = ("derivatives", "products", "weight", "wide_steps")

    def __init__(self, derivatives: Enclosed) -> None:
        self.derivatives = derivatives
        self.weight: Floats = 0.0
        """The sum of each rounding times its gain."""
        self.products: Floats = 0.0
        """The sum of the gains of the values that may underflow."""
        self.wide_steps = 0


def outcome(
    run: Run,
    tape: Tape,
    variables: Sequence[Enclosed],
    shape: tuple[int, int, int],
    *,
    errors: bool = True,
    underflow: bool = True,
) -> Outcome:
    """The worst over the ways through the code that each point may take.

    Without `errors`, it finds only the sizes. Without `underflow`, the errors do not count that.
    """
    accepted, overflows = numpy.zeros((2, shape[2]), bool)
    found = Outcome(numpy.full(shape, numpy.inf), numpy.zeros(shape), accepted, overflows)
    ways: list[tuple[list[bool], Floats]] = [([], numpy.arange(shape[2]))]
    while ways:
        decisions, points = ways.pop()
        tape.begin(decisions, records=errors)
        with numpy.errstate(all="ignore"):
            try:
                outputs = run(tape, [tape.given(variable[points]) for variable in variables])
            except UndecidedError as branch:
                for side, may_go in branch.sides.items():
                    ways.append(([*decisions, side], points[may_go & (points >= 0)]))
                continue
            except ValueError:
                continue
            except ArithmeticError:  # among constants, so at every point
                outputs = [numpy.nan] * shape[0]
            sizes = _sizes(outputs, (*shape[:2], len(points)))
            found.sizes[..., points] = numpy.minimum(found.sizes[..., points], sizes)
            found.accepted[points] = True
            found.steps += len(tape.record)
            if errors:
                adjoints = _reverse_pass(tape, outputs)
                found.wide_steps += sum(adjoint.wide_steps for adjoint in adjoints)
                worst = _errors(tape, adjoints, underflow) + 0 * sizes  # NaN where they are
                found.errors[..., points] = numpy.maximum(found.errors[..., points], worst)
                found.overflows[points] |= _overflows(tape)
    tape.begin([])
    return found


def _sizes(outputs: Sequence[Number], shape: tuple[int, ...]) -> Floats:
    sizes = numpy.empty(shape)
    for i, output in enumerate(outputs):
        sizes[i] = balls.least(output.value) if isinstance(output, Traced) else abs(output)
    return sizes


def _overflows(tape: Tape) -> Floats:
    if tape.format.bits == 64:  # the tape's own numbers overflow too, which shows in the errors
        return False
    constants, arrays = 0.0, 0.0
    for traced in tape.record:
        if isinstance(size := traced.rounding, float):
            constants = max(constants, size)
        elif size is not None:
            arrays = numpy.maximum(arrays, size)
    largest = numpy.maximum(constants, numpy.atleast_2d(arrays).max(axis=0))
    return largest > float(tape.format.largest)


def _reverse_pass(tape: Tape, outputs: Sequence[Number]) -> list[_Adjoint]:
    units = numpy.eye(len(outputs))[..., None, None]
    adjoints = [_Adjoint(Ball(unit) if tape.in_balls else unit) for unit in units]
    for output, adjoint in zip(outputs, adjoints, strict=True):
        if isinstance(output, Traced):
            output.uses += 1
            _pass_on(output, adjoint, 1)
    for traced in reversed(tape.record):
        if (gains := traced.gains) is None:
            continue
        traced.gains = None
        if len(gains) == 1:
            ((adjoint, gain),) = gains.items()
        else:
            adjoint, gain = _Adjoint(_dot([(u.derivatives, g) for u, g in gains.items()])), 1
            adjoints.append(adjoint)
            if not traced.of_input:
                adjoint.wide_steps = 1 + min(len(gains), _MANY)
        size = abs(gain)
        if traced.rounding is not None:
            adjoint.weight = adjoint.weight + _times(size, traced.rounding)
            if traced.may_underflow:
                adjoint.products = adjoint.products + size
        for operand, derivative in traced.edges:
            _pass_on(operand, adjoint, _times(gain, derivative))
            if operand.is_product and operand.uses > 1 and type(derivative) is int:
                # This sum may be fused with the product while another use has it rounded.
                adjoint.weight = adjoint.weight + size * abs(operand.value)
    return adjoints


def _errors(tape: Tape, adjoints: list[_Adjoint], underflow: bool) -> Floats:
    sizes = [abs(adjoint.derivatives) for adjoint in adjoints]
    relative = _dot([(size, a.weight) for size, a in zip(sizes, adjoints, strict=True)])
    absolute = 0.0
    if underflow:
        absolute = _dot([(size, a.products) for size, a in zip(sizes, adjoints, strict=True)])
    return tape.unit * (relative + 2.0 ** (1 - tape.format.max_exponent) * absolute)


def _dot(pairs: list[tuple[Enclosed, Enclosed]]) -> Enclosed:
    """The sum of derivatives times numbers that are the same for every output.

    Many terms of one shape are a matrix product, which is far quicker than a term at a time.
    """
    if len(pairs) < _MANY or type(pairs[0][0]) is Ball:
        return reduce(add, (_times(b, a) for a, b in pairs))
    groups: dict[tuple[tuple[int, ...], ...], list[tuple[Floats, Floats]]] = {}
    for pair in pairs:
        groups.setdefault((pair[0].shape, getattr(pair[1], "shape", ())), []).append(pair)
    total = 0.0
    for ((_, columns, _), shape), group in groups.items():
        if len(group) < _MANY or columns > 1:
            total = reduce(add, (a * b for a, b in group), total)
            continue
        left, right = (numpy.array(side, float) for side in zip(*group, strict=True))
        right = right.reshape(len(group), *(1, 1, *shape)[-2:])
        # The points come first here, so that each has its own product of outputs by columns.
        left, right = left[:, :, 0].transpose(2, 1, 0).copy(), right.transpose(2, 0, 1).copy()
        total = total + (left @ right).transpose(1, 2, 0)
    return total


def _pass_on(operand: Traced, adjoint: _Adjoint, gain: Enclosed) -> None:
    if type(operand) is Literal:
        adjoint.weight = adjoint.weight + abs(gain) * operand.rounding
    elif operand.gains is None:
        operand.gains = {adjoint: gain}
    elif adjoint in operand.gains:
        operand.gains[adjoint] = operand.gains[adjoint] + gain
    else:
        operand.gains[adjoint] = gain


def _times(a: Enclosed, b: Enclosed) -> Enclosed:
    """A product, which spares an array the factor 1 that every sum brings."""
    if type(a) is int and a == 1:
        return b
    return a if type(b) is int and b == 1 else a * b
