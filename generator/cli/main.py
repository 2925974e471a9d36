"""The commands' arguments and help, and the exit status."""

import atexit
import gc
import io
import re
import signal
import sys
from concurrent.futures import BrokenExecutor
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..errors import SpecError, VerificationError
from ..version import __version__
from . import DEFAULT_SPEC

app = typer.Typer(
    help="Generate verified Python and C for polynomial change of basis.",
    epilog="Example: polybasis init && polybasis generate",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


class Target(StrEnum):
    HOST = "host"
    CORTEX_M0 = "cortex-m0"
    CORTEX_M4 = "cortex-m4"


class Prose(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    MARKDOWN = "markdown"
    JSON = "json"


class Grid(StrEnum):
    TEXT = "text"
    CSV = "csv"
    JSON = "json"
    LATEX = "latex"


class Listing(StrEnum):
    TEXT = "text"
    CSV = "csv"
    JSON = "json"


class Orientation(StrEnum):
    ROWS = "rows"
    COLUMNS = "columns"
    WRAPPED = "wrapped"


class Mark(StrEnum):
    POINT = "point"
    COMMA = "comma"


_BASIS = "a family's name or a YAML mapping"
SpecFile = Annotated[Path, typer.Argument(metavar="[SPEC]", help="The spec.")]
Name = Annotated[str | None, typer.Argument(metavar="[CONVERSION]", help="A name from the spec.")]
Spec = Annotated[
    Path | None,
    typer.Option(
        "--spec", metavar="SPEC", help="The spec with the conversion, or with its families."
    ),
]
Source = Annotated[
    str | None, typer.Option("--from", metavar="BASIS", help=f"The source: {_BASIS}.")
]
Goal = Annotated[str | None, typer.Option("--to", metavar="BASIS", help=f"The target: {_BASIS}.")]
Degree = Annotated[int | None, typer.Option(metavar="N", help="The degree n.")]
MinDegree = Annotated[str | None, typer.Option(metavar="M", help="The lowest power m.")]
Step = Annotated[
    int | None, typer.Option(metavar="D", help="1, or 2 for bases of definite parity.")
]
Fit = Annotated[
    str | None,
    typer.Option(
        metavar="KIND", help="For samples or a smaller target: least_squares or chebyshev."
    ),
]
KeepEnds = Annotated[
    int | None,
    typer.Option(metavar="K", help="The fit keeps the value and K - 1 derivatives at both ends."),
]
Interval = Annotated[str | None, typer.Option(metavar="A,B", help="Where the polynomial is used.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="An argument's value; may be repeated."),
]
Drop = Annotated[
    bool, typer.Option("--drop-higher-terms", help="Fit what a Zernike target cannot hold.")
]
Derivative = Annotated[
    str | None,
    typer.Option(metavar="K", help="Give the K-th derivative; of a surface, that by x or y."),
]
IntegralFrom = Annotated[
    str | None, typer.Option(metavar="A", help="Give the integral from A to x.")
]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"polybasis {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    pass


@app.command(epilog="Example: polybasis init")
def init(spec: SpecFile = DEFAULT_SPEC) -> None:
    """Write a starter spec."""
    from . import commands

    commands.init(spec)


@app.command(epilog="Example: polybasis generate polybasis.yaml")
def generate(
    spec: SpecFile = DEFAULT_SPEC,
    check: Annotated[
        bool,
        typer.Option("--check", help="Write nothing; print a diff, and exit 1 if there is one."),
    ] = False,
) -> None:
    """Derive a spec's conversions and polynomials, check them, and write their modules."""
    from . import commands

    raise typer.Exit(0 if commands.generate(spec, check) else 1)


@app.command(epilog="Example: polybasis verify --cflags '-O3 -ffast-math'")
def verify(
    spec: SpecFile = DEFAULT_SPEC,
    cc: Annotated[str | None, typer.Option(metavar="COMMAND", help="The C compiler.")] = None,
    cflags: Annotated[str, typer.Option(metavar="FLAGS", help="Its flags.")] = "-O2",
    target: Annotated[
        Target, typer.Option(help="Where C runs; a Cortex-M is emulated.")
    ] = Target.HOST,
    runner: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="What runs the program, such as qemu-aarch64."),
    ] = None,
) -> None:
    """Run the files on disk against the reference engine."""
    from ..backends.toolchain import Toolchain
    from . import commands

    raise typer.Exit(0 if commands.verify(spec, Toolchain(target.value, cc, cflags, runner)) else 1)


@app.command(
    epilog="Example: polybasis explain --from shifted_legendre --to bernstein --column n-1"
)
def explain(
    conversion: Name = None,
    spec: Spec = None,
    source: Source = None,
    target: Goal = None,
    degree: Degree = None,
    min_degree: MinDegree = None,
    step: Step = None,
    fit: Fit = None,
    keep_ends: KeepEnds = None,
    interval: Interval = None,
    drop_higher_terms: Drop = False,
    derivative: Derivative = None,
    integral_from: IntegralFrom = None,
    settings: Set = None,
    row: Annotated[str | None, typer.Option(metavar="I", help="One row, such as 2 or n-1.")] = None,
    column: Annotated[str | None, typer.Option(metavar="J", help="One column.")] = None,
    style: Annotated[Prose, typer.Option("--format", help="How to write it.")] = Prose.TEXT,
) -> None:
    """Show the derivation: sums, closed forms and recurrences."""
    from . import commands
    from .selection import Selection

    more = (
        fit,
        keep_ends,
        interval,
        drop_higher_terms,
        derivative,
        integral_from,
        tuple(settings or ()),
    )
    selection = Selection(conversion, spec, source, target, degree, min_degree, step, *more)
    commands.explain(selection, row, column, style.value)


@app.command(epilog="Example: polybasis matrix --from bernstein --to monomial --degree 3")
def matrix(
    conversion: Name = None,
    spec: Spec = None,
    source: Source = None,
    target: Goal = None,
    degree: Degree = None,
    min_degree: MinDegree = None,
    step: Step = None,
    fit: Fit = None,
    keep_ends: KeepEnds = None,
    interval: Interval = None,
    drop_higher_terms: Drop = False,
    derivative: Derivative = None,
    integral_from: IntegralFrom = None,
    settings: Set = None,
    style: Annotated[Grid, typer.Option("--format", help="How to write it.")] = Grid.TEXT,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw a heat map.")] = None,
) -> None:
    """Print the exact matrix."""
    from . import commands
    from .selection import Selection

    more = (
        fit,
        keep_ends,
        interval,
        drop_higher_terms,
        derivative,
        integral_from,
        tuple(settings or ()),
    )
    commands.matrix(
        Selection(conversion, spec, source, target, degree, min_degree, step, *more),
        style.value,
        plot,
    )


@app.command(epilog="Example: echo 0 0 3 1 | polybasis convert --from monomial --to bernstein -")
def convert(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="[CONVERSION] FILE",
            help="A name from the spec, and a table, array, map, or Zemax or CODE V file; "
            "- is standard input.",
        ),
    ],
    spec: Spec = None,
    source: Source = None,
    target: Goal = None,
    degree: Degree = None,
    min_degree: MinDegree = None,
    step: Step = None,
    fit: Fit = None,
    keep_ends: KeepEnds = None,
    interval: Interval = None,
    drop_higher_terms: Drop = False,
    derivative: Derivative = None,
    integral_from: IntegralFrom = None,
    settings: Set = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Print exact numbers, not floats.")
    ] = False,
    vectors: Annotated[
        Orientation | None, typer.Option(help="Where a table without labels has its vectors.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="NAME_OR_NUMBER",
            help="Read this column, or a range such as 4-6; it may be repeated.",
        ),
    ] = None,
    lines: Annotated[
        str | None, typer.Option(metavar="A-B", help="Read only these lines, counted from 1.")
    ] = None,
    pad: Annotated[
        bool, typer.Option("--pad", help="Take terms that the labels leave out as zero.")
    ] = False,
    count_from: Annotated[
        int | None, typer.Option(min=0, max=1, metavar="0|1", help="The label of the first term.")
    ] = None,
    decimal: Annotated[Mark | None, typer.Option(help="The file's decimal mark.")] = None,
    style: Annotated[Listing, typer.Option("--format", help="How to write it.")] = Listing.TEXT,
) -> None:
    """Convert a file of coefficients, or fit a file of points or a map."""
    from ..datafiles.vectors import Options
    from .convert import convert
    from .selection import Selection

    *names, file = words
    if len(names) > 1:
        raise SpecError("give one conversion and one file")
    more = (
        fit,
        keep_ends,
        interval,
        drop_higher_terms,
        derivative,
        integral_from,
        tuple(settings or ()),
    )
    selection = Selection(
        names[0] if names else None, spec, source, target, degree, min_degree, step, *more
    )
    mark = {Mark.POINT: ".", Mark.COMMA: ",", None: None}[decimal]
    only = None if lines is None else _line_range(lines)
    options = Options(
        vectors.value if vectors else None, tuple(columns or ()), pad, mark, count_from, only
    )
    convert(selection, file, options, style.value, exact)


def _line_range(text: str) -> range:
    ends = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", text)
    if not ends or not 1 <= int(ends[1]) <= int(ends[2] or ends[1]):
        raise SpecError("--lines: give the first and the last line, counted from 1, as in 6-9")
    return range(int(ends[1]), int(ends[2] or ends[1]) + 1)


@app.command(epilog="Example: polybasis families")
def families(spec: Spec = None) -> None:
    """List the families of polynomials."""
    from . import commands

    commands.families(spec)


@app.command(epilog="Example: polybasis schema > polybasis.schema.json")
def schema() -> None:
    """Print the JSON Schema of a spec, for editors."""
    from . import commands

    commands.schema()


def main() -> None:
    # These then unwind like an interrupt, which stops the workers and removes temporary files.
    for ending in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
            signal.signal(ending, signal.default_int_handler)
    sys.set_int_max_str_digits(0)
    gc.set_threshold(50_000)  # the derivation makes many small objects and few cycles
    atexit.register(gc.freeze)  # or Python spends a tenth of a second on collecting its modules
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="polybasis")
    except (SpecError, VerificationError, BrokenExecutor) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, VerificationError) else 2)
    except MemoryError:
        print("error: out of memory; lower the degree, or split the spec or file", file=sys.stderr)
        sys.exit(2)
