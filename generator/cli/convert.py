"""The command `convert`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .. import limits
from ..datafiles import vectors as coefficients
from ..datafiles.formats import Ledger
from ..datafiles.vectors import Layout, Options, output
from ..datafiles.vectors.layout import Batch
from ..errors import SpecError
from ..spec.model import Conversion, Curves
from ..spec.model.problems import require_matrix
from ..text import printable, read_file, read_stream
from .caveats import caveats, note_irrationals
from .converter import Converted, Converter
from .fits import FitConverter, fit_to_file, is_quicker_without_table
from .selection import Selection
from .terminal import note, progress

_SHORT_VECTOR = 32
_LENT_DEGREES = 3, 4, 5, 7, 1, 2
"""A derivative, an integral or a few knots may rule out a cubic."""
_MANY_RECORDS = 1000
_BATCH = 8000
"""About so many numbers are converted at once."""
_Convert = Callable[[Batch], list[Converted]]


def convert(selection: Selection, file: str, options: Options, style: str, exact: bool) -> None:
    conversion = _opened(selection)
    if conversion.problem.open_points:
        conversion = selection.definite()
    else:
        require_matrix(conversion.problem)
    if conversion.problem.min_degree is None:
        selection.one_window()  # which asks for it
    name = "<stdin>" if file == "-" else file
    guesses: list[str] = []
    if file == "-":
        text = read_stream(sys.stdin.buffer, name, limits.TABLE_BYTES, guesses)
    else:
        text = read_file(Path(file), limits.TABLE_BYTES, guesses)
    if conversion.problem.open_points:
        ledger = Ledger(text, name, options.lines)
        ledger.remarks += guesses
        fit_to_file(conversion, ledger, options, style, exact)
        return
    with progress("Reading", shown=len(text) > limits.FILE_BYTES):
        options = replace(options, settled=tuple(selection.values))
        layout = coefficients.read(text, name, conversion.problem, options)
        if _lacks_pi(selection, conversion, layout):
            selection = replace(selection, free_pi=False)
            conversion = _opened(selection)
            layout = coefficients.read(text, name, conversion.problem, options)
    del text
    degree_from_file = conversion.problem.runtime
    conversion = _fitted(selection, conversion, layout)
    longest, records = max(conversion.problem.shape(conversion.problem.largest)), layout.records
    step = max(_BATCH // (longest * len(layout.vectors)), 1)
    batches = [records[at : at + step] for at in range(0, len(records), step)]
    is_long = len(records) >= _MANY_RECORDS or longest > _SHORT_VECTOR
    with progress("Converting", len(batches), shown=is_long) as advance:
        converter: Converter | FitConverter
        if is_quicker_without_table(conversion.problem, len(records) * len(layout.vectors), exact):
            converter = FitConverter(conversion)
        else:
            converter = Converter(conversion, exact)
        results = _results(layout, converter, batches, advance)
        written = output.written(results, layout, conversion.problem, style, exact)
    ledger = layout.table.ledger
    skipped = ledger.skipped()
    if all(text.isascii() for text in (written, *skipped)):
        guesses.clear()  # the code page makes no difference
    if remarks := [*map(printable, ledger.remarks + guesses), *skipped]:
        note(f"note: {printable(name)}: {'; '.join(remarks)}")
    for caveat in caveats(conversion.problem, degree_from_file):
        note(f"note: {caveat}")
    note_irrationals(conversion)
    for warning in converter.warnings():
        note(f"warning: {warning}")
    sys.stdout.write(written)


def _opened(selection: Selection) -> Conversion:
    """A spline segment has no open degree, so one is lent to it until the file gives its own."""
    try:
        return selection.open()
    except SpecError:
        if selection.name is None and selection.degree is None:
            for degree in _LENT_DEGREES:
                with suppress(SpecError):
                    lent = replace(selection, degree=degree).open()
                    if isinstance(lent.problem, Curves) and lent.problem.is_listed:
                        return replace(lent, problem=replace(lent.problem, runtime=True))
        raise


def _lacks_pi(selection: Selection, conversion: Conversion, layout: Layout) -> bool:
    """Whether `pi` was taken for a free name, to which the file gives no value."""
    names = [argument.name for argument in conversion.problem.arguments]
    return selection.name is None and "pi" in names and "pi" not in layout.arguments


def _fitted(selection: Selection, conversion: Conversion, layout: Layout) -> Conversion:
    """The conversion at the degree that the file's length implies, if the degree is open."""
    problem = conversion.problem
    if isinstance(problem, Curves) and problem.runtime:
        degree = (problem.min_degree or 0) + problem.step * (layout.size - 1)
        if knots := problem.source.knots:
            if (degree := len(knots) - layout.size - 1) < 0:
                raise layout.table.error(
                    f"found {layout.size} control points for {len(knots)} knots, but there must be "
                    "degree + 1 more knots than points; check both, and leave out any zeros that "
                    "only pad the points"
                )
        try:
            conversion = replace(selection, degree=degree).one_window()
        except SpecError as error:
            raise layout.table.error(
                f"{layout.size} coefficients make degree {degree}: {error}"
            ) from None
        if (size := conversion.problem.shape(conversion.problem.largest)[1]) != layout.size:
            raise layout.table.error(
                f"found {layout.size} coefficients, but the source's own degree makes it {size}; "
                "check that the file is for this conversion"
            )
    if lacking := [real.name for real in problem.arguments if real.name not in layout.arguments]:
        raise SpecError(
            f"{lacking[0]} has no value; give --set {lacking[0]}=VALUE, or a column headed "
            f"{lacking[0]} in a file with one vector a row"
        )
    return conversion


def _results(
    layout: Layout, converter: _Convert, batches: list[Sequence[int]], advance: Callable[[], None]
) -> Iterator[Converted]:
    for records in batches:
        try:
            yield from converter(layout.read(records))
        except SpecError:
            yield from _one_by_one(layout, converter, records)
        advance()


def _one_by_one(layout: Layout, converter: _Convert, records: Sequence[int]) -> Iterator[Converted]:
    """The same results, with an error that is the file's first and names its line."""
    for at in records:
        batch = layout.read([at])
        try:
            yield from converter(batch)
        except SpecError as error:
            raise layout.table.error(str(error), at if layout.by_rows else 0) from None
