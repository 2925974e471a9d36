"""What a header and a warning say of a conversion that magnifies rounding errors."""

from bisect import bisect_left
from fractions import Fraction
from typing import TYPE_CHECKING

from ..accuracy.amplification import amplification
from ..derive.alternatives import has_fixed_intervals, is_placed, on_target_interval
from ..errors import SpecError
from ..numeric import Format, log10, rough_text
from ..reference import Reference, reference_for
from ..reference.condition import Magnified
from ..spec.model import Curves, Problem, Window
from ..spec.model.arguments import written

if TYPE_CHECKING:  # it loads SymPy, which the command `convert` does without
    from ..accuracy.over_ranges import Worst

_RESCALED_DEGREE = 256
_OF_OUTPUT = (
    "Rounding the output can change the polynomial by up to that many times the rounding error."
)
_NOTABLE = 10
"""From this condition of the source basis on, an input can lose a digit."""


def statement(
    value: Fraction | None, problem: Problem, window: Window, inputs: Magnified | None
) -> str:
    if value is None:
        return "not defined, since there is no finite interval to take it on."
    where = f" at n = {window.n}" if problem.runtime else ""
    text = f"about {rough_text(value)}{where}. {_OF_OUTPUT}"
    if inputs and inputs.value >= _NOTABLE:
        text += _of_inputs(f"about {rough_text(inputs.value)} times", inputs.window, window)
    return text


def statement_over(
    worst: "Worst | None",
    on_target: "Worst | None",
    inputs: "Worst | None",
    example: Magnified | None,
    problem: Problem,
) -> str:
    """Like `statement`, for the worst over the ranges. `example` is any one of `inputs`."""
    if worst is None:
        return statement(None, problem, problem.largest, None)
    where = f" at n = {problem.largest.n}" if problem.runtime else ""
    text = f"{_worst(worst)}{where}, by a search of the ranges. {_OF_OUTPUT}"
    if on_target and (worst.unbounded or worst.value > 2 * on_target.value):
        region = "interval" if isinstance(problem, Curves) else "pupil or patch"
        text += f" That is on the source's {region}; on the target's own it is {_worst(on_target)}."
    if inputs and example and inputs.value >= _NOTABLE:
        factor = "without bound" if inputs.unbounded else f"about {rough_text(inputs.value)} times"
        if not inputs.is_constant:
            factor += f" {'near' if inputs.unbounded else 'at'} {written(inputs.values, True)}"
        text += _of_inputs(factor, example.window, problem.largest)
    return text


def _worst(worst: "Worst") -> str:
    where = written(worst.values, rough=True)
    if worst.unbounded:
        return f"without bound towards bad values (there is one near {where})"
    if worst.is_constant:
        return f"about {rough_text(worst.value)} for all values"
    return f"up to about {rough_text(worst.value)} (at {where})"


def _of_inputs(factor: str, window: Window, largest: Window) -> str:
    if window != largest:
        factor += f" at degree {window.n} already"
    return (
        f" The source basis can magnify the input's own rounding {factor}, relative to the "
        "polynomial's largest value, and no conversion undoes that."
    )


def limit(number_format: Format) -> Fraction:
    """The amplification above which fewer than two digits are left."""
    return Fraction(1, 100) / number_format.epsilon


def warning(
    problem: Problem,
    reference: Reference,
    value: Fraction | None,
    number_format: Format,
    declared: Problem,
) -> str | None:
    """The warning `conditioning`, if it is due. `problem` is the `declared` one at some values."""
    most = limit(number_format)
    if value is None or value <= most:
        return None
    lost, held = log10(value), -log10(number_format.epsilon)
    text = (
        f"the matrix is right, but it amplifies rounding errors {rough_text(value)} times, so "
        f"about {lost:.0f} digits are lost and {number_format.name} holds {held:.0f}"
    )
    if (first := _first_degree(problem, reference, most)) is not None:
        text += f"; fewer than 2 are left from degree {first} on"
    if zoom := _zoom(problem, declared, most):
        return f"{text}. {zoom}"
    remedy = "a lower degree or a wider type" if number_format.bits < 64 else "a lower degree"
    remedy = _scaled_variable(problem, declared, value) or remedy
    return f"{text}. Use {remedy}; or set `acknowledge: [conditioning]`"


def _first_degree(problem: Problem, reference: Reference, most: Fraction) -> int | None:
    if not (windows := problem.growing_windows):
        return None

    def exceeds(window: Window) -> bool:
        try:
            return (amplification(problem, reference, window) or 0) > most
        except (SpecError, ZeroDivisionError):  # a lower degree may have dependent members
            return False

    high = 8
    while high < len(windows) and not exceeds(windows[high]):
        high *= 2
    return windows[min(bisect_left(windows[:high], True, key=exceeds), len(windows) - 1)].n


def _zoom(problem: Problem, declared: Problem, most: Fraction) -> str | None:
    """The advice for a target that was put on an interval where the conversion does no harm.

    A target that is given an interval of its own is most likely used there, and not on the
    source's, so laying it over the source's would undo what the user asked for.
    """
    if not (zoom := on_target_interval(problem, declared)):
        return None
    better = amplification(zoom.problem, reference_for(zoom.problem), problem.largest)
    if better is None or better > most:
        return None
    return (
        f"That holds on the source's interval; on the target's the factor is {rough_text(better)}. "
        f"If the result is used only there, set {zoom.advice}"
    )


def _scaled_variable(problem: Problem, declared: Problem, value: Fraction) -> str | None:
    """The remedy of another variable in the target, if that helps and needs no argument."""
    scaled = problem.with_target_laid_over
    if scaled is None or scaled.largest.n > _RESCALED_DEGREE or not has_fixed_intervals(declared):
        return None
    better = amplification(scaled, reference_for(scaled), scaled.largest)
    if better is None or better * 100 > value:
        return None
    from .conventions import affine  # late, since it loads SymPy

    key = f"`variable: {affine(scaled.target.variable)}`"
    if is_placed(problem):
        key += " in place of its `domain` or `variable`"
    return f"a scaled variable in the target, {key}, which brings it down to {rough_text(better)}"
