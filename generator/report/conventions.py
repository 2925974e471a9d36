"""Bases and ranges in words, with every default spelled out."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..derive.arguments.symbols import OpenNumber, in_symbols, opened
from ..numeric import short_text, typed_text
from ..spec.irrational import Irrational, described
from ..spec.model import (
    Affine,
    Basis,
    Curves,
    Family,
    PowerSurface,
    Problem,
    Strand,
    Surface,
    TensorSurface,
    ZernikeSurface,
    orders,
)
from ..spec.model.samples import Samples
from ..text import counted, listed, plus
from .symbols import line_text, number_text

_LISTED = 12
_PLACING = "center_x", "center_y", "rotation"


def title(problem: Problem) -> str:
    text = f"{_name(problem.source)} to {_name(problem.target)}"
    if points := problem.open_points:
        text = f"{'slopes' if points.slopes else 'values'} at any points to {_name(problem.target)}"
    if problem.is_spline:
        text = f"a whole B-spline to segments in {_name(problem.target)}"
    if operation := _operation(problem):
        text = f"{operation}: {text}"
    return text[0].upper() + text[1:]


def _operation(problem: Problem) -> str:
    """The name of the derivative or the integral. Empty if there is neither."""
    order = problem.derivative
    if isinstance(order, str):
        return f"derivative by {order}"
    if order:
        return {1: "derivative", 2: "second derivative"}.get(order, f"derivative of order {order}")
    return "integral" if problem.rise else ""


def taken(problem: Problem, polynomial: str) -> str:
    """The words for what is converted of a polynomial: itself, or its derivative or integral."""
    operation = _operation(problem)
    return f"the {operation} of {polynomial}" if operation else polynomial


def entry_meaning(problem: Problem) -> str:
    member = taken(problem, "source member j")
    return f"the coefficient of target member i in {member}"


def output(problem: Problem) -> list[tuple[str, str]]:
    """The fact that the output stands for a derivative or an integral, if it does."""
    if isinstance(problem, Curves) and problem.integral_from:
        start = problem.integral_from.text
        return [("Output", f"the integral of the source's polynomial from {start} to x.")]
    if not problem.derivative:
        return []
    by = " by x" if isinstance(problem, Curves) else ""
    own = "That is x itself" if by else f"That is {problem.derivative} itself"
    return [
        (
            "Output",
            f"the source's {_operation(problem)}{by}. {own}, and not a basis's own variable.",
        )
    ]


def _name(side: Basis | Surface | Samples) -> str:
    if isinstance(side, Samples):
        return f"{'slopes' if side.slopes else 'values'} at {len(side.points)} points"
    if isinstance(side, ZernikeSurface):
        return f"{orders.TITLES[side.indexing]} {_kind(side)} terms"
    if isinstance(side, PowerSurface):
        return "powers of x and y"
    if isinstance(side, TensorSurface):
        return f"products of {' and '.join(dict.fromkeys((_name(side.x), _name(side.y))))}"
    titles = " and ".join(dict.fromkeys(strand.family.title for strand in side.strands))
    return ("superposed " if side.superpose else "") + (titles or "listed polynomials")


def _kind(surface: ZernikeSurface) -> str:
    return "annular Zernike" if surface.obscuration else "Zernike"


def sides(problem: Problem) -> tuple[str, str]:
    if points := problem.open_points:
        measured = "dp/dx and dp/dy" if points.slopes else "values"
        target = sides(replace(problem, open_points=None))[1]
        return f"{measured} at points that are given at run time.", target
    if isinstance(problem, Curves):
        if problem.is_spline:
            return _spline(problem.source.knots or ()), _on_segments(problem)
        return _basis(problem.source, problem), _target(problem)
    return _surface(problem.source), _surface(problem.target)


def _spline(knots: tuple[Fraction, ...]) -> str:
    given = f"the knots {_numbers(knots)}" if knots else "knots that are given at run time"
    return (
        f"the control points of a B-spline of degree n, with {given}. Its segments are the spans "
        "of positive length from knots[n] to knots[p], where p is the number of control points."
    )


def _on_segments(spline: Curves) -> str:
    own = spline.target.interval
    variable = "x - the segment's left end"
    if own:
        variable = f"x, mapped from the segment onto [{_numbers(own)}]"
    text = _target(spline, "t").replace("p'', ..., by t", "p'', ..., by x")
    return f"on each segment, {text} Here t is {variable}."


def _target(curves: Curves, name: str = "x") -> str:
    text = _basis(curves.target, curves, name)
    if curves.rise and curves.runtime and re.search(r"\bn\b", text):
        return f"{text} Here n stands for the target's own degree, {plus('n', curves.rise)}."
    return text


def constants(irrationals: Sequence[Irrational]) -> list[tuple[str, str]]:
    """The fact that some were rounded, if any were."""
    return [("Constants", f"{described(irrationals)}.")] if irrationals else []


def extent(problem: Problem) -> str:
    """The valid arguments, and the length of the vectors."""
    bounded = [str(argument) for argument in problem.arguments if argument.low is not None]
    sizes = _sizes(in_symbols(problem) if isinstance(problem, Curves) else problem)
    return f"{', '.join(bounded)}. {sizes}" if bounded else sizes


def _sizes(problem: Problem) -> str:
    if not isinstance(problem, Curves):
        if problem.open_points:
            return f"any number of points in, {counted(problem.target.size, 'term')} out."
        fit = (
            " Terms that the target lacks are dropped, so the conversion loses information: it "
            "gives the least-squares fit on the target's pupil."
        )
        what = "numbers" if problem.samples else "terms"
        sizes = f"{problem.source.size} {what} in, {problem.target.size} out."
        if isinstance(problem.source, Samples):
            return (
                f"{sizes} The conversion loses information where the target cannot match the "
                "samples: it gives the least sum of squared errors at them."
            )
        return sizes + fit if problem.drop_higher_terms else sizes
    m, even = problem.min_degree, problem.step == 2
    if problem.is_spline:
        return _spline_sizes(problem)
    if problem.rise and problem.runtime:
        bound = "" if problem.degree is None else f" <= {problem.degree}"
        return (
            f"{problem.least_degree} <= n{bound}, the source's degree. n + 1 coefficients in, and "
            f"{plus('n', problem.rise + 1)} out, for the degree {plus('n', problem.rise)}."
        )
    if problem.target_degree is not None:
        return _two_degrees(problem)
    if not problem.runtime:
        size = problem.largest.size
        return f"n = {problem.degree}. {size} coefficients, for the powers {_powers(problem)}."
    bound = (
        ""
        if problem.degree is None
        else f" <= {problem.largest.n if m is not None else problem.degree}"
    )
    valid = f"0 <= m <= n{bound}" if m is None else f"{m} <= n{bound}"
    if even:
        valid += ", n - m even" if m is None else f", n {'odd' if m % 2 else 'even'}"
    span = "n" if m == 0 else f"n - {'m' if m is None else m}"
    count = span if not even else "n/2" if m == 0 else f"({span})/2"
    return f"{valid}. {count} + 1 coefficients, for the powers {_powers(problem)}."


def _spline_sizes(spline: Curves) -> str:
    if spline.runtime:
        bound = "" if spline.degree is None else f" <= {spline.degree}"
        degree, size = f"{spline.least_degree} <= n{bound}", plus("n", spline.rise + 1)
    else:
        degree, size = f"n = {spline.degree}", str(spline.target_window(spline.largest).size)
    loss = f" {_loss(spline, 'each segment')}" if spline.fit else ""
    if spline.has_open_knots:
        return (
            f"{degree}. More than n points, of any dimension, and n + 1 more knots than points. "
            "The knots must not fall, must lie a finite distance apart, and must leave a segment. "
            f"A segment has {size} coefficients.{loss}"
        )
    points, segments = spline.shape(spline.largest)[1], counted(len(spline.spans), "segment")
    return (
        f"{degree}. {counted(points, 'control point')} in; {segments} of {size} coefficients out, "
        f"back to back, with the breaks {_numbers(tuple(spline.breaks))}.{loss}"
    )


def _two_degrees(curves: Curves) -> str:
    sizes = (
        f"n = {side.degree} in the {name}, with {side.largest.size} coefficients for the powers "
        f"{_powers(side)}"
        for name, side in (("source", curves), ("target", curves.at_target_degree))
    )
    text = f"{'; '.join(sizes)}."
    if curves.fit is None:
        return f"{text} The target holds {taken(curves, 'the source')} exactly."
    return f"{text} {_loss(curves, f'[{_numbers(curves.fit_interval or ())}]')}"


def _loss(curves: Curves, interval: str) -> str:
    assert curves.fit
    if curves.fit.kind == "chebyshev":
        fit = f"drops the higher Chebyshev terms on {interval}"
    else:
        where = "at the source's nodes" if curves.fitted_samples else f"on {interval}"
        fit = f"gives the least-squares fit {where}"
    if kept := curves.fit.keep_ends:
        derivatives = {1: "", 2: " and slope"}.get(kept, f" and first {kept - 1} derivatives")
        fit += f" that keeps the value{derivatives} at both ends"
        if curves.fitted_samples:
            fit += f" of {interval}"
    return f"The conversion loses information: it {fit}."


def _powers(curves: Curves) -> str:
    top = "n" if curves.runtime else curves.degree
    return f"x^{_lowest(curves)} to x^{top}" + (" in steps of 2" if curves.step == 2 else "")


def _lowest(curves: Curves) -> str:
    return "m" if curves.min_degree is None else str(curves.min_degree)


def affine(variable: Affine, name: str = "x") -> str:
    """An affine map over the denominator that people would choose: (2*x - 3)/5, (x - 0.25)/1.5."""
    if any(isinstance(number, OpenNumber) for number in variable):
        return line_text(variable, name)
    scale = Fraction(math.lcm(variable.slope.denominator, variable.offset.denominator))
    if max(scale, abs(variable.slope * scale)) > 1000:
        scale = 1 / abs(variable.slope)
    slope, offset = variable.slope * scale, variable.offset * scale
    text = {1: name, -1: f"-{name}"}.get(int(slope), f"{slope}*{name}")
    if offset:
        text += f" {'-' if offset < 0 else '+'} {typed_text(abs(offset))}"
    if scale == 1:
        return text
    divisor = typed_text(scale)
    return (f"({text})" if offset else text) + (
        f"/({divisor})" if "/" in divisor else f"/{divisor}"
    )


def _numbers(values: tuple[Fraction, ...]) -> str:
    return ", ".join(map(number_text, values))


def _basis(basis: Basis, curves: Curves, name: str = "x") -> str:
    basis = opened(basis)
    argument = affine(basis.variable, name)
    if basis.polynomials:
        shown = [p.text for p in basis.polynomials[:_LISTED]] + (
            ["..."] if len(basis.polynomials) > _LISTED else []
        )
        text = f"the polynomials {'; '.join(shown)}" + (
            f", taken at {argument}" if argument != "x" else ""
        )
    else:
        parts = [_strand(strand, basis, curves, name) for strand in basis.strands]
        text = (
            parts[0]
            if len(parts) == 1
            else f"for even powers, {parts[0]}. For odd ones, {parts[1]}"
        )
    if basis.superpose:
        verb = "added" if basis.superpose > 0 else "subtracted"
        text += (
            f". Then to each member the one {'after' if basis.ascending else 'before'} it is {verb}"
        )
    text += "."
    if basis.half_first:
        text += " The first member is halved."
    if basis.high_to_low:
        text += " The vector runs from high to low: member 0 comes last."
    return text


def _strand(strand: Strand, basis: Basis, curves: Curves, name: str) -> str:
    family, lowest = strand.family, _lowest(curves)
    argument = affine(Affine(strand.scale).after(basis.variable), name)
    text = family.title
    if strand.normalization != "standard":
        text = f"{strand.normalization} {text}"
    if strand.parameters:
        text += f" ({', '.join(f'{key} = {value.text}' for key, value in strand.parameters)})"
    if basis.interval:
        text += f" on [{_numbers(basis.interval)}]"
    if strand.nodes:
        return f"{text}; member k is 1 at the k-th of {argument} = {_numbers(strand.nodes)}"
    if family.is_segment:
        return f"{text}; {_segment(family, basis.variable, name)}"
    power = "k" if curves.step == 1 else "2k"
    power = power if lowest == "0" else f"{lowest} + {power}"
    alternates = family.parity and curves.step == 1
    if family.direction == "both" and strand.truncations_of is None and family.symbol == "x":
        base, exponent = (t if len(t) == 1 else f"({t})" for t in (argument, power))
        return f"{text}; member k is {base}^{exponent}"
    top = "n" if strand.truncations_of is None else str(strand.truncations_of)
    if strand.is_truncated:
        kept = f"{power} to n" if strand.ascending else f"{lowest} to {power}"
        member = f"the powers {kept} of {family.symbol}[{top}]({argument})"
    elif family.two_indices:
        indices = f"n, {power}" if strand.ascending else f"{power}, {lowest}"
        member = f"{family.symbol}[{indices}]({argument})"
    else:
        member = f"{family.symbol}[{power}]({argument})"
        if lowest != "0":
            member += f" without its powers below {lowest}"
    if alternates and strand.truncations_of is None and (strand.ascending or family.two_indices):
        other = "n - 1 in place of n" if strand.ascending else f"{lowest} + 1 in place of {lowest}"
        member += f", with {other} where parity requires"
    return f"{text}; member k is {member}"


def _segment(family: Family, variable: Affine, name: str) -> str:
    if family.derivatives_at:
        points = (f"at {name} = {number_text(variable.inverse(t))}" for t in family.derivatives_at)
        return f"the coefficients are p, p', p'', ..., by {name}, {', then as many '.join(points)}"
    if family.triangle:
        argument = affine(variable, name)
        text = f"member k is {family.symbol}[n, k]({argument}), with {family.symbol}[0, 0] = 1"
        text += f" and from the members p of degree n - 1, {family.triangle.text}"
        if family.declared:
            return text
        return f"{text}. That is one uniform segment, and no whole spline, which needs `knots`"
    argument = affine(variable, name)
    members = "; ".join(member.text for member in family.members)
    return f"the members are {members}" + (f", taken at {argument}" if argument != "x" else "")


def _chosen(numbers: tuple[int, ...]) -> str:
    if len(numbers) > 2 and numbers == tuple(range(numbers[0], numbers[-1] + 1)):
        return f"Z{numbers[0]} to Z{numbers[-1]}"
    return listed([f"Z{number}" for number in numbers])


def _surface(surface: Surface | Samples) -> str:
    if isinstance(surface, Samples):
        return _name(surface) + (": every dp/dx, then every dp/dy." if surface.slopes else ".")
    if isinstance(surface, TensorSurface):
        x, y = (
            _basis(basis, Curves(basis, basis, degree), name)
            for basis, degree, name in zip(
                (surface.x, surface.y), surface.degrees, "xy", strict=True
            )
        )
        nx, ny = surface.degrees
        return (
            f"a tensor product; term {nx + 1}*iy + ix is X[ix] Y[iy]. X, with n = {nx}: {x} "
            f"Y, with n = {ny}: {y}"
        )
    written = {key: expression.text for key, expression in surface.open_keys}
    radius = written.get("radius", short_text(surface.radius))
    if isinstance(surface, PowerSurface):
        radius = f"({radius})" if written and not radius.isidentifier() else radius
        scaled = f"x/{radius} and y/{radius}" if radius != "1" else "x and y"
        return f"powers of {scaled} up to total degree {surface.degree}: 1, x, y, x^2, xy, y^2, ..."
    x, y, rotation = (
        written.get(key, short_text(value))
        for key, value in zip(_PLACING, (*surface.center, surface.rotation), strict=True)
    )
    turned = f", turned by {rotation} degrees" if rotation != "0" else ""
    if surface.flip:
        turned += f", {'then ' if turned else ''}with its own {surface.flip} axis reversed"
    if surface.obscuration:
        turned += f", without the central {short_text(surface.obscuration)} of that radius"
    terms = f"{surface.size} {_kind(surface)} terms"
    if surface.chosen:
        terms = f"{counted(surface.size, f'{_kind(surface)} term')}, {_chosen(surface.chosen)}"
    return (
        f"{terms} in {orders.TITLES[surface.indexing]} order, "
        f"counted from {orders.first_index(surface.indexing)}, each with "
        f"{'an rms' if surface.rms else 'a peak'} of 1, "
        f"on a pupil of radius {radius} at ({x}, {y}){turned}. m > 0 is "
        "cos(m theta) and m < 0 is sin(|m| theta), with theta from +x towards +y."
    )
