"""A built-in polynomial's page: what was given, the series that was chosen, and its error."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...accuracy.proofs.piecewise import IntegerSteps
from ...numeric import IntegerFormat, decimal_text, rough_text, rounded_up
from ...plan.piecewise import PiecewiseModule, PlannedPiece, ProvedScheme, operations
from ...spec.model import ValueFormat
from ..explain.page import Paragraph, document
from ..header import NOTICE
from . import header


def page(module: PiecewiseModule) -> str:
    """The page in Markdown. `module` is that of C, if the spec asks for C."""
    description = module.piecewise.description
    blocks = [
        Paragraph("title", header.title(module)),
        *([Paragraph("text", description)] if description.strip() else []),
        Paragraph("fact", f"{module.format.name}.", "Type"),
        *(Paragraph("fact", text, label) for label, text in header.shared_facts(module)),
    ]
    for at, piece in enumerate(module.pieces):
        blocks += Paragraph("heading", header.label(module, at)), *_piece(piece, module.format)
    return document(blocks, "markdown", NOTICE)


def _table(*rows: Sequence[object]) -> Paragraph:
    return Paragraph("table", "", rows=tuple(tuple(map(str, row)) for row in rows))


def _bound(value: Fraction) -> str:
    return rough_text(rounded_up(value))


def _piece(piece: PlannedPiece, number_format: ValueFormat) -> Iterator[Paragraph]:
    yield Paragraph("text", f"It has {header.given(piece)}")
    given = enumerate(map(decimal_text, piece.given.coefficients))
    yield _table(("Position", "Coefficient as given"), *given)
    if piece.passed_over:
        yield Paragraph("text", "Of these schemes only the last is accurate enough:")
    else:
        yield Paragraph("text", "The cheapest scheme is accurate enough:")
    yield _table(
        ("Scheme", "Degree", "Multiplications", "Additions", "Proved error"),
        *(_scheme(proved, number_format) for proved in (*piece.passed_over, piece.chosen)),
    )
    yield from _series(piece.chosen, number_format)
    yield from _budget(piece.chosen, number_format)


def _scheme(proved: ProvedScheme, number_format: ValueFormat) -> Sequence[object]:
    method = header.method(proved.scheme, number_format)
    return method, proved.scheme.degree, *operations(proved.scheme), rough_text(proved.error)


def _series(proved: ProvedScheme, number_format: ValueFormat) -> Iterator[Paragraph]:
    scheme, rounding = proved.scheme, proved.rounding
    text = (
        "This is its series. Step k adds coefficient k. What the step rounds away acts as a change "
        "of that coefficient, and so counts times the gain, which is the member's largest size."
    )
    if isinstance(rounding, IntegerSteps):
        stored = [str(round(c / rounding.unit)) for c in scheme.coefficients]
        text += (
            f" The sums have {rounding.bits} bits, {rounding.fraction_bits} of them after the "
            "point. All else in this table is in units of the output."
        )
    else:
        literals = (number_format.literal(rounding.stored(c)) for c in scheme.coefficients)
        stored = [literal.removesuffix("f") for literal in literals]
    yield Paragraph("text", text)
    yield _table(
        ("k", "Coefficient", "Stored as", "Largest value in the step", "Its rounding", "Gain"),
        *(
            (k, float(scheme.coefficients[k]), stored[k], *map(_bound, step))
            for k, step in enumerate(proved.budget.steps)
        ),
    )


def _budget(proved: ProvedScheme, number_format: ValueFormat) -> Iterator[Paragraph]:
    budget, unit = proved.budget, Fraction(1)
    parts = {
        "The terms that were dropped": budget.dropped,
        "Rounding the coefficients": budget.constants,
        "Rounding the variable, times the largest slope": budget.variable,
        "Rounding in the steps, times their gains": budget.operations,
    }
    if isinstance(number_format, IntegerFormat):
        parts["Rounding to a whole output"], unit = budget.result, number_format.output_scale
    yield Paragraph("text", "The error adds up as follows. Each figure is rounded up.")
    yield _table(
        ("Part", "At most"),
        *((name, _bound(part * unit)) for name, part in parts.items()),
        ("In all", rough_text(proved.error)),
    )
