"""A program as a Python module."""

from ...code.analysis import symbols
from ...code.nodes import Fixed, Function, Table
from ...code.python_syntax import WIDTH
from ...lower import python_helpers
from ...lower.program import Program
from ...rendering import render, render_block
from ...report.header import NOTICE, Header
from ...text import wrapped
from .printer import PythonPrinter

_LISTED = 6


def texts(header: Header, program: Program) -> list[str]:
    module, frame, public = program.module, program.frame, list(program.functions.values())
    printer, found = PythonPrinter([v.name for v in frame.arguments]), symbols(public)
    functions = [s for s in found if isinstance(s, Function)]
    private = [f for f in functions if isinstance(f.body, tuple) and f.library is None]
    code = list(map(printer.function, dict.fromkeys([*public, *private])))
    if printer.aliases:
        code.append("\n".join(f"{alias} = {name}" for name, alias in printer.aliases.items()))
    imports: dict[str, set[str]] = {"collections.abc": {"Iterable"}, "fractions": {"Fraction"}}
    for function in (*functions, *(python_helpers.CACHE for f in private if f.cached)):
        if function.library:
            imports.setdefault(function.library.removesuffix(".h"), set()).add(function.name)
    source = render(
        "python/module.py.j2",
        name=module.conversion.name,
        title=_escaped(header.title),
        header=list(map(_escaped, header.lines(program, WIDTH))),
        usage=_usage(program),
        notice=wrapped(NOTICE, WIDTH),
        imports=sorted((library, sorted(names)) for library, names in imports.items()),
        constants=program.constants,
        labels=module.problem.labels,
        tables=[PythonPrinter().table(s) for s in found if isinstance(s, Table)],
        functions=code,
        helpers=[_helper(s) for s in found if isinstance(s, Fixed)],
    )
    return [source]


def _helper(fixed: Fixed) -> str:
    file, block = fixed.name.split(":")
    return render_block(f"python/{file}.py.j2", block, fixed.settings)


def _escaped(line: str) -> str:
    return line.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')


def _usage(program: Program) -> dict[str, str]:
    """The arguments of two example calls."""
    problem = program.module.problem
    window = problem.windows_at(problem.degrees[:4][-1])[0]
    size = problem.shape(window)[1]
    vector = list(range(1, size + 1)) if size <= _LISTED else f"[1] * {size}"
    integers = window[: len(problem.window_names)]
    given = list(map(float, program.module.example.values()))
    calls = {"convert": (vector, *integers[1:], *given), "row": (*integers, *given, 0)}
    return {name: ", ".join(map(str, arguments)) for name, arguments in calls.items()}
