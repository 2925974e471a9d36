"""What a built-in polynomial's header says: its pieces, its range and its proved error."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from ...accuracy.proofs.piecewise import IntegerSteps
from ...derive.evaluation.piecewise import T_BITS, PieceScheme
from ...languages import Platform
from ...numeric import (
    FloatFormat,
    IntegerFormat,
    interval_text,
    rough_text,
    to_flint,
    to_fraction,
    typed_text,
)
from ...plan.piecewise import PiecewiseModule, PlannedPiece, operations
from ...spec.model import ValueFormat
from ...text import counted, listed
from ...verify.piecewise import EVERY_INPUT
from .. import conventions
from ..header import Fact, tabulated


def title(module: PiecewiseModule) -> str:
    if len(module.pieces) > 1:
        return f"A polynomial in {len(module.pieces)} pieces"
    return f"A polynomial of degree {_degree(module.pieces[0])}"


def lines(module: PiecewiseModule, width: int) -> list[str]:
    """What follows the title."""
    facts = [
        *((label(module, at), _piece(module, piece)) for at, piece in enumerate(module.pieces)),
        *shared_facts(module),
    ]
    if module.platform is Platform.MACHINE:
        facts.append(("Cost", _cost(module)))
    facts.append(("Checked", _checked(module)))
    return tabulated(module.piecewise.description.splitlines(), facts, width)


def label(module: PiecewiseModule, at: int) -> str:
    return f"Piece {at + 1}" if len(module.pieces) > 1 else "Polynomial"


def shared_facts(module: PiecewiseModule) -> Iterator[Fact]:
    """The facts that both the header and the page state."""
    if jumps := list(_jumps(module)):
        yield (
            "Jumps",
            f"a shared end belongs to the higher piece. The exact polynomial {listed(jumps)}. The "
            "error on either side adds to that.",
        )
    yield from conventions.constants(module.piecewise.irrationals)
    if isinstance(number_format := module.format, IntegerFormat):
        scales = map(typed_text, (number_format.input_scale, number_format.output_scale))
        yield "Units", "x is the input times {}, and p is the output times {}.".format(*scales)
    yield "Range", _range(module)
    yield "Accuracy", _accuracy(module)


def _degree(piece: PlannedPiece) -> int:
    return max(int(piece.polynomial.degree()), 0)


def given(piece: PlannedPiece) -> str:
    """The piece as the spec has it: its degree, its interval and its basis."""
    basis = conventions.sides(piece.given.curves)[0]
    return f"degree {_degree(piece)} on {interval_text(piece.given.interval)}, given in {basis}"


def _piece(module: PiecewiseModule, piece: PlannedPiece) -> str:
    scheme = piece.chosen.scheme
    who = "Arrays take" if module.platform is Platform.EXACT else "The code runs"
    lowered = f", lowered to degree {scheme.degree}" if scheme.degree < _degree(piece) else ""
    own = f", within {rough_text(piece.chosen.error)}" if len(module.pieces) > 1 else ""
    return f"{given(piece)} {who} {method(scheme, module.format)}{lowered}{own}."


def method(scheme: PieceScheme, number_format: ValueFormat) -> str:
    """The rule and its variable, as in "Horner's rule in t = (x - 3)/4"."""
    variable = _variable_text(scheme, number_format)
    if scheme.is_chebyshev:
        return f"Clenshaw's recurrence on Chebyshev polynomials of t = {variable}"
    if not scheme.in_squares:
        return f"Horner's rule in {'x' if variable == 'x' else f't = {variable}'}"
    t, where = ("x", "") if variable == "x" else ("t", f", where t = {variable}")
    return f"Horner's rule in {t}^2{f', times {t}' if scheme.is_odd else ''}{where}"


def _variable_text(scheme: PieceScheme, number_format: ValueFormat) -> str:
    in_integers = isinstance(number_format, IntegerFormat)
    text = "input" if in_integers else "x"
    if scheme.centre:
        text += f" {'-' if scheme.centre > 0 else '+'} {_number(abs(scheme.centre), number_format)}"
    if scheme.scale == 1:
        return text
    text = f"({text})" if scheme.centre else text
    if in_integers:
        return f"{text}*{scheme.scale * 2**T_BITS}/2^{T_BITS}"
    if scheme.scale.numerator == 1 and scheme.scale.denominator < 10**9:
        return f"{text}/{scheme.scale.denominator}"
    return f"{text}*{_number(scheme.scale, number_format)}"


def _number(value: Fraction, number_format: ValueFormat) -> str:
    """A number of the type, as briefly as reads back."""
    if isinstance(number_format, IntegerFormat):
        return str(value)
    return number_format.literal(value).removesuffix("f").removesuffix(".0")


def _jumps(module: PiecewiseModule) -> Iterator[str]:
    for below, above in pairwise(module.pieces):
        if (end := below.given.interval[1]) == above.given.interval[0]:
            jump = to_fraction((above.polynomial - below.polynomial)(to_flint(end)))
            verb = "rises" if jump > 0 else "falls"
            change = f"{verb} by {rough_text(abs(jump))}" if jump else "does not jump"
            yield f"{change} at x = {typed_text(end)}"


def _range(module: PiecewiseModule) -> str:
    number_format, piecewise = module.format, module.piecewise
    ranges = piecewise.accepted(number_format)
    name = "input" if isinstance(number_format, IntegerFormat) else "x"
    each = (f" <= {name} <= ".join(_number(e, number_format) for e in r) for r in ranges)
    text = listed(list(each), "or")
    if isinstance(number_format, IntegerFormat):
        return f"{text}. Any other input is a bad argument."
    if module.platform is Platform.EXACT:
        return (
            f"{text}, with the ends as the type of x rounds them. Any other x, or a NaN, raises "
            "ValueError, and in an array it gives NaN."
        )
    return (
        f"{text}, with the ends as {number_format.name} rounds them. Any other x, or a NaN, is a "
        "bad argument."
    )


def _accuracy(module: PiecewiseModule) -> str:
    number_format, tolerance, error = module.format, module.piecewise.tolerance, module.max_error
    name = "MAX_ERROR"
    if module.platform is Platform.MACHINE:
        name = f"{module.piecewise.name.upper()}_{name}"
    parts = ["the constants", "the variable", "each operation"]
    if isinstance(number_format, FloatFormat):
        largest = max(piece.largest for piece in module.pieces)
        share = error / (number_format.epsilon * largest) if largest else 0
        size = f"{rough_text(share)} epsilons of the largest value"
        how = "with or without fused multiply-add"
        if module.platform is Platform.MACHINE:
            how += ", but not under -ffast-math"
    else:
        parts = ["the constants", "each product", "the output"]
        size = f"{rough_text(error / number_format.output_scale)} units of the output"
        how = "and nothing can overflow"
    counts = f"the rounding of {listed(parts)}"
    if any(piece.chosen.budget.dropped for piece in module.pieces):
        counts = f"the terms that were dropped, and {counts}"
    keeps = f" That keeps the tolerance, {typed_text(tolerance)}." if tolerance else ""
    bound = (
        f"within {name} = {rough_text(error)} of the exact polynomial, which is {size}.{keeps} The "
        f"bound counts {counts}. It is proved for every input in the range, {how}."
    )
    if module.platform is Platform.MACHINE:
        return bound
    numbers = "exact for an int, a Fraction or a Decimal, and for a float rounded once"
    if module.piecewise.is_irrational:
        numbers = "a float, from irrational coefficients that are held to 200 bits or more"
    return f"a number's value is {numbers}. An array is taken as doubles, and is {bound}"


def _cost(module: PiecewiseModule) -> str:
    chosen = [piece.chosen for piece in module.pieces]
    products, sums = map(max, zip(*(operations(proved.scheme) for proved in chosen), strict=True))
    at_most = "at most " if len(chosen) > 1 else ""
    rounding, item = chosen[0].rounding, module.format.bits // 8
    done = f"{at_most}{counted(products, 'multiplication')} and {counted(sums, 'addition')}"
    if isinstance(rounding, IntegerSteps):
        item = rounding.bits // 8
        done += (
            f", on sums of {rounding.bits} bits. There is no floating point and no division, and "
            "no product has more than 32 by 32 bits"
        )
    table = item * sum(proved.scheme.last + 1 for proved in chosen)
    return f"a table of {table:,} bytes, and {done}."


def _checked(module: PiecewiseModule) -> str:
    how = "at the worst that a search finds"
    if isinstance(module.format, IntegerFormat):
        ranges = module.piecewise.accepted(module.format)
        how = "at every input" if sum(b - a + 1 for a, b in ranges) <= EVERY_INPUT else how
    return (
        "the polynomial, in exact arithmetic against the definition of its basis. `polybasis "
        f"verify` holds this very file to its bound, {how}."
    )
