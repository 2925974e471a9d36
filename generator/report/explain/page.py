"""A derivation as a short document, in text, LaTeX or Markdown."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import sympy

from ...derive.arguments.symbols import OpenNumber, Scalar
from ...derive.sums.cases import Case
from ...derive.sums.derivation import Derivation
from ...numeric import Symbolic
from ...rendering import render
from ...spec.model import Conversion, Curves, Problem, ZernikeSurface
from ...summation.closed import SINGLE_TERM, antidifference
from ...summation.notation import LatexNotation, PlainNotation, plain
from ...summation.terms.term import WorkLimitError
from ...text import printable, wrapped
from .. import conventions
from ..symbols import number_text
from .analysis import Across, CaseAnalysis, LineAnalysis, LineRecurrence, analyse, parts
from .underived import analyse_underived

_I, _J = sympy.symbols("i j")
_METHODS = {
    "gosper": "by Gosper's algorithm",
    "recurrence": "from a first-order recurrence",
    "expansion": "term by term",
    "each sum": "sum by sum",
}
_LATEX_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"} | {
    c: f"${c}$" for c in "<>|"
}


@dataclass(frozen=True)
class Paragraph:
    kind: str
    """title, heading, fact, text or math; in Markdown also table."""
    text: str
    label: str = ""
    rows: tuple[tuple[str, ...], ...] = ()
    """A table's cells, after a row of headings."""


def _markdown(text: str, in_cell: bool = False) -> str:
    escaped = re.sub(r"([\\`*_$~|&@]|<(?!=)|(?<=\])[(:])", r"\\\1", printable(text))
    if in_cell:  # where no list or heading can begin
        return escaped
    return re.sub(r"^(?:[-+#>=]|\d+[.)](?= ))", lambda m: f"{m[0][:-1]}\\{m[0][-1]}", escaped)


def _latex(text: str) -> str:
    return re.sub(
        r"[\\^~<>|#$%&_{}]",
        lambda match: _LATEX_ESCAPES.get(match[0], "\\" + match[0]),
        printable(text),
    )


def _filled(text: str, first: str = "", rest: str = "") -> str:
    return "\n".join(wrapped(printable(text), 100, first, rest))


def document(blocks: list[Paragraph], style: str, notice: str = "") -> str:
    return render(
        f"docs/{style}.j2",
        blocks=blocks,
        notice=notice,
        markdown=_markdown,
        latex=_latex,
        filled=_filled,
    )


def _notation(style: str) -> PlainNotation:
    return plain if style == "text" else LatexNotation()


def blocks(
    conversion: Conversion,
    facts: list[tuple[str, str]],
    derivation: Derivation | None,
    reason: str,
    style: str,
) -> list[Paragraph]:
    """`reason` says why there is no derivation, if there is none."""
    problem = conversion.problem
    if derivation:
        body = _derived(derivation, style)
    elif (found := analyse_underived(problem)).across:
        body = _stepped(found.across, found.cases[0], _notation(style))
    else:
        body = _underived(problem, reason)
    facts = [*conventions.constants(conversion.irrationals), *facts]
    return [*_overview(problem, conversion.description, facts), *body]


def _overview(
    problem: Problem, description: str, facts: list[tuple[str, str]]
) -> Iterator[Paragraph]:
    yield Paragraph("title", conventions.title(problem))
    if description.strip():
        yield Paragraph("text", description)
    if not problem.has_open_knots and not problem.open_points:
        yield Paragraph("text", f"M[i][j] is {conventions.entry_meaning(problem)}.")
    source, target = conventions.sides(problem)
    known = [("From", source), ("To", target), *conventions.output(problem)]
    known += [("Range", conventions.extent(problem)), *facts]
    yield from (Paragraph("fact", text, label) for label, text in known)


def _shifted(centre: Scalar) -> str:
    if isinstance(centre, OpenNumber):
        text = number_text(centre)
        return f"x - {text}" if text.isidentifier() else f"x - ({text})"
    return f"x {'-' if centre > 0 else '+'} {number_text(abs(Fraction(centre)))}" if centre else "x"


def _derived(derivation: Derivation, style: str) -> Iterator[Paragraph]:
    composition, show = derivation.composition, _notation(style)
    powers = _shifted(composition.centre)
    shift = ", with a binomial shift since the bases share no centre" if composition.shifted else ""
    yield Paragraph(
        "fact", f"{composition.rule.name}, through the powers of {powers}{shift}.", "Rule"
    )
    cases = analyse(derivation, to_read=True).cases
    for (case, _), found in zip(parts(derivation), cases, strict=True):
        everywhere = found.when is sympy.true
        yield Paragraph("heading", "Every entry" if everywhere else f"Where {plain(found.when)}")
        yield from _entry(case, found, show)
        for line, recurrence in (("row", found.along_row), ("column", found.along_column)):
            yield from _recurrence(line, recurrence, found.index, show)
    uncovered = [derivation.universe]
    for case in derivation.cases:
        uncovered = [part for region in uncovered for part in region - case.region]
    if uncovered:
        yield Paragraph("text", "All other entries are zero.")


def _entry(case: Case, found: CaseAnalysis, show: PlainNotation) -> Iterator[Paragraph]:
    entry = show.entry(_I, _J)
    yield Paragraph("math", f"{entry} = {show(found.sum)}")
    if series := found.hypergeometric:
        yield Paragraph(
            "text", f"As a hypergeometric series, summed from 0 to {plain(series.last)}:"
        )
        name = show.series(series.upper, series.lower, series.argument)
        yield Paragraph("math", f"{entry} = {show.combination([(series.prefactor, name)])}")
    if found.closed_form is not None and case.method != SINGLE_TERM:
        yield Paragraph("text", f"In closed form, {_METHODS[case.method]}:")
        yield Paragraph("math", f"{entry} = {show(found.closed_form)}")
    elif found.closed_form is None:
        failed = " The summand has no hypergeometric antidifference (Gosper's algorithm)."
        yield Paragraph(
            "text", "No closed form was found." + (failed if _gosper_fails(case) else "")
        )


def _gosper_fails(case: Case) -> bool:
    try:
        return case.single_sum is not None and antidifference(case.single_sum) is None
    except WorkLimitError:
        return False


def _recurrence(
    line: str, found: LineRecurrence | None, index: Symbolic, show: PlainNotation
) -> Iterator[Paragraph]:
    if found is None:
        yield Paragraph("text", f"No recurrence along a {line} was found.")
        return
    if len(found.coefficients) == 1:  # the closed form over again
        return
    status = "proved" if found.status == "proved" else "checked on exact values, not proved"
    where = "" if found.valid is sympy.true else f", where {plain(found.valid)}"
    heading = f"Along a {line} ({status}){_origin(line, found)}{where}"
    if found.coefficients[0] is None:
        order = len(found.coefficients) - 1
        yield Paragraph(
            "text", f"{heading}: of order {order}, and too long to read. The JSON has it."
        )
        return
    yield Paragraph("text", f"{heading}:")
    steps = [t * found.shift for t in range(len(found.coefficients))]
    entries = [show.entry(_I, _J + s) if line == "row" else show.entry(_I + s, _J) for s in steps]
    left = show.combination(list(zip(found.coefficients, entries, strict=True)))
    yield Paragraph("math", f"{left} = {show(found.rhs)}")
    if found.certificate is not None:
        yield Paragraph("text", f"Its certificate, which times the summand telescopes in {index}:")
        yield Paragraph("math", f"R = {show(found.certificate)}")
    for part in found.sums or ():
        if part.certificate is not None:
            yield Paragraph(
                "text", f"A certificate, which times this summand telescopes in {index}:"
            )
            yield Paragraph("math", f"S = {show(part.sum)}")
            yield Paragraph("math", f"R = {show(part.certificate)}")


def _origin(line: str, found: LineRecurrence) -> str:
    if found.equation:
        own, other = ("target", "source") if line == "row" else ("source", "target")
        return f", from the {own}'s differential equation in the {other}'s members"
    if found.sums and len(found.sums) > 1:
        return ", as a common multiple of the sums' own recurrences"
    return ", with the sums added into one" if found.sums else ""


def _stepped(across: Across, case: CaseAnalysis, show: PlainNotation) -> Iterator[Paragraph]:
    yield Paragraph("heading", "Across both indices")
    lead_up = " The columns before 0 lead up to the first member." if across.first != 0 else ""
    yield Paragraph(
        "text",
        "An entry has no sum, for want of a coefficient function. Multiplication by x gives each "
        "column from those before it. Here i and j count the whole families' members, before any "
        f"is cut, halved, made orthonormal or reordered.{lead_up} The rows run from 0 to "
        f"{plain(across.top)}, and entries that no rule gives are zero.",
    )
    yield Paragraph("math", f"{show.entry(sympy.S.Zero, across.first)} = {show(across.seed)}")
    for rule in across.rules:
        yield Paragraph(
            "text", "Everywhere:" if rule.when is sympy.true else f"Where {plain(rule.when)}:"
        )
        entries = [show.entry(_I + a, _J + b) for a, b in rule.offsets]
        left = show.combination(list(zip(rule.coefficients, entries, strict=True)))
        yield Paragraph("math", f"{left} = 0")
    lines = [pair for pair in (("row", case.along_row), ("column", case.along_column)) if pair[1]]
    if lines:
        yield Paragraph("heading", "Along one index")
    for line, recurrence in lines:
        yield from _recurrence(line, recurrence, None, show)


def _underived(problem: Problem, reason: str) -> Iterator[Paragraph]:
    if problem.open_points:
        yield Paragraph(
            "text",
            "Each sample gives a row: what is measured of each term at its point, and then the "
            "sample itself, all times the root of its weight. Householder reflections fold the "
            "rows into an upper triangle R, and change no sum of squares. The coefficients follow "
            "from R by back substitution, and its last entry is the root of the least sum of "
            "squares.",
        )
        for name, labels in problem.labels.items():
            yield from _terms(name, labels)
        return
    if problem.is_spline:
        yield Paragraph(
            "text",
            "On a segment, the spline is a polynomial that depends on n + 1 control points. "
            "Inserting each end of the segment until it stands n times among the knots turns "
            "those into its Bezier points, and every step of that is a weighted mean of two "
            "neighbours. Any other target follows by a constant matrix and powers of the width.",
        )
        return
    if isinstance(problem, Curves):
        if reason:
            yield Paragraph("text", f"There is no formula, because {reason}.")
        if not problem.is_change_of_basis:
            middle = "projected by orthogonal polynomials" if problem.fit else "padded with zeros"
            if problem.rise:
                taken = "integrated" if problem.integral_from else "differentiated"
                middle = f"{taken}, and {middle}" if problem.fit else taken
            yield Paragraph(
                "text",
                "The matrix is a product of exact factors: the source is expanded in powers, these "
                f"are moved to the target's variable and {middle}, and the result is expanded in "
                "the target.",
            )
            return
        yield Paragraph(
            "text",
            "The entries are solved for exactly from the polynomials' definitions, and checked by "
            "evaluating both sides at a rational point.",
        )
        return
    yield Paragraph("heading", "Composition")
    pupils = [side for side in (problem.source, problem.target) if isinstance(side, ZernikeSurface)]
    polar = len(pupils) == 2 and pupils[0].center == pupils[1].center and not problem.derivative
    moved = "differentiated, moved" if problem.derivative else "moved"
    through = "r^p cos(m theta) and r^p sin(m theta)" if polar else "powers of x and y"
    last = "evaluated at the points" if problem.samples else "expanded in the target's terms"
    yield Paragraph(
        "text",
        f"Each term is expanded in {through} by the coefficient functions of its factors, {moved} "
        f"to the other side's coordinates, and {last}. These steps are exact "
        "and rational. Square roots of normalisations and the sines and cosines of a rotation "
        "enter last, at high precision.",
    )
    if problem.samples is problem.source:
        yield Paragraph(
            "text",
            "That gives a matrix A, with a row for each sample. The fit is inverse(A^T A) A^T, "
            "found in ball arithmetic to far more bits than rounding needs.",
        )
    for name, labels in problem.labels.items():
        yield from _terms(name, labels)


def _terms(side: str, labels: list[str]) -> Iterator[Paragraph]:
    yield Paragraph("heading", f"{side.title()} terms")
    yield from (Paragraph("fact", label, str(k)) for k, label in enumerate(labels))


def line_blocks(line: LineAnalysis, i: Symbolic, j: Symbolic, style: str) -> list[Paragraph]:
    if line.formula is None:
        return [Paragraph("text", "No closed form of this line was found.")]
    show = _notation(style)
    formula = Paragraph("math", f"{show.entry(i, j)} = {show(line.formula)}")
    return [formula] + (
        [Paragraph("text", f"Valid where {plain(line.valid)}.")]
        if line.valid is not sympy.true
        else []
    )
