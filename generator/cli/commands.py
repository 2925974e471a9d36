"""What the commands do. Results go to standard output, all else to standard error."""

import json
import sys
from pathlib import Path
from typing import Any

import sympy

from .. import catalog, pipeline
from ..backends.toolchain import Toolchain
from ..derive.lines import Line
from ..derive.sums.coefficient_functions import to_sympy
from ..errors import SpecError
from ..library import Explained, exact_matrix
from ..numeric import short_text
from ..rendering import render
from ..report.explain import page
from ..report.explain.analysis import LineAnalysis, analyse_line, as_json
from ..spec.evaluate import parse_checked
from ..spec.load import load_spec
from ..spec.model import Conversion, Curves, Family
from ..spec.schema import SpecKeys
from ..summation.reading import Reader
from ..summation.terms.term import NotHypergeometricError
from ..text import printable
from . import matrices
from .caveats import note_irrationals
from .selection import Selection
from .terminal import note, progress


def generate(path: Path, check: bool) -> bool:
    spec = load_spec(path, catalog.builtin())
    with progress("Generating", len(spec.jobs)) as advance:
        changes = pipeline.generate(spec, check, lambda text: note(f"warning: {text}"), advance)
    for change in changes:
        if check:
            sys.stdout.writelines(change.diff())
        else:
            print(f"{'removed' if change.new is None else 'wrote'} {change.path}")
    if not changes:
        note(f"{spec.output} is up to date")
    elif check:
        note(f"{len(changes)} file(s) would change; run `polybasis generate`")
    return not (check and changes)


def verify(path: Path, toolchain: Toolchain) -> bool:
    passed, spec = True, load_spec(path, catalog.builtin())
    with progress("Verifying", sum(len(job.languages) for job in spec.jobs)) as advance:
        for verdict in pipeline.verify(spec, toolchain):
            outcome = "ok    " if verdict.passed else "FAILED"
            print(f"{outcome} {verdict.path}: {verdict.text}", flush=True)
            passed &= verdict.passed
            advance()
    return passed


def explain(selection: Selection, row: str | None, column: str | None, style: str) -> None:
    if row is not None and column is not None:
        raise SpecError("give --row or --column, not both")
    with progress("Deriving"):
        text = _explanation(Explained(_heeded(selection.open())), row, column, style)
    print(text, end="")


def _explanation(explained: Explained, row: str | None, column: str | None, style: str) -> str:
    if (text := row if column is None else column) is None:
        return _json(explained.analysis) if style == "json" else explained.document(style)
    line = Line.ROW if column is None else Line.COLUMN
    try:
        at = to_sympy(parse_checked(text, {"n", "m"}))
        if isinstance(explained.problem, Curves) and explained.problem.min_degree is not None:
            at = at.subs(sympy.Symbol("m"), explained.problem.min_degree)
        position = Reader().linear(at)
    except (SpecError, NotHypergeometricError) as error:
        raise SpecError(f"--{line.value}: {error}; write a position such as 2 or n-1") from None
    derivation, found = explained.derivation, LineAnalysis()
    if derivation:
        if derivation.universe.subs({line.at: position}).where(integral=[position]).is_empty:
            raise SpecError(
                f"--{line.value}: {text} lies outside the matrix; write a position such as 2 or n-1"
            )
        found = analyse_line(derivation, line, position)
    i, j = (at if index == line.at else sympy.Symbol(index) for index in "ij")
    if style == "json":
        return _json(found)
    return page.document(page.line_blocks(found, i, j, style), style)


def _heeded(conversion: Conversion) -> Conversion:
    for text in conversion.warnings:
        note(f"warning: {text}")
    return conversion


def _json(value: Any) -> str:
    return json.dumps(as_json(value), indent=2) + "\n"


def matrix(selection: Selection, style: str, plot: Path | None) -> None:
    conversion = _heeded(selection.definite())
    note_irrationals(conversion)
    with progress("Computing"):
        rows = exact_matrix(conversion)
        if plot:
            matrices.plot(rows, conversion.problem, plot)
        text = matrices.written(rows, style)
    print(text)


def families(path: Path | None) -> None:
    known = catalog.builtin()
    declared = {family.name: family for family in load_spec(path, known).families} if path else {}
    rows = [("FAMILY", "PARAMETERS", "INTERVAL", "PARITY", "FORMULAS", "")]
    rows += [_described(family) for family in (known.families | declared).values()]
    for name, kind in known.surfaces.items():
        keys = ("points" if kind == "samples" else "degree", "")
        if isinstance(kind, Family):
            keys = ("indexing, terms", "disc")
        rows.append((name, *keys, "", "no", "surfaces in two variables"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()
        )


def _described(family: Family) -> tuple[str, str, str, str, str, str]:
    return (
        family.name,
        "nodes" if family.nodal else ", ".join(family.parameters),
        f"[{', '.join(map(short_text, family.interval))}]" if family.interval else "",
        "yes" if family.parity else "no",
        "yes" if family.expansions else "no",
        printable(family.title),
    )


def init(path: Path) -> None:
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(render("docs/starter.yaml.j2"))
    except FileExistsError:
        raise SpecError(f"{path}: this exists already; edit it, or name another file") from None
    except OSError as error:
        raise SpecError(f"{path}: cannot be written: {error.strerror}; check the path") from None
    print(f"wrote {path}")
    note(f"Edit it, then run `polybasis generate {path}`.")


def schema() -> None:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    print(json.dumps(dialect | SpecKeys.model_json_schema(), indent=2))
