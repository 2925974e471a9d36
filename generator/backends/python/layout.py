"""A program as a Python module."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...code.analysis import symbols
from ...code.nodes import REAL, Array, Fixed, Function, Table, Var
from ...code.python_syntax import WIDTH
from ...lower.program import Program
from ...lower.python_helpers import ARRAY, MAPPED
from ...plan.module import Fitting
from ...plan.piecewise import PiecewiseModule
from ...plan.spline import SplineModule
from ...rendering import render, render_block
from ...report import spline
from ...report.header import NOTICE, Header
from ...report.piecewise import header as piecewise
from ...text import wrapped
from .imports import globals_in, imports_of
from .printer import PythonPrinter

_LISTED = 6


def texts(header: Header, program: Program) -> list[str]:
    module, taken = program.module, [argument.name for argument in program.frame.arguments]
    code = _code(list(program.functions.values()), taken, module.problem.breaks)
    source = render(
        "python/module.py.j2",
        code,
        **_docstring(module.conversion.name, header.title, header.lines(program, WIDTH)),
        usage=list(_usage(program)),
        constants=program.constants,
        labels=module.problem.labels,
    )
    return [source]


def piecewise_texts(module: PiecewiseModule, value: Function) -> list[str]:
    name = module.piecewise.name
    max_error = repr(float(module.max_error)).replace("e+", "e")  # as black writes it
    source = render(
        "python/module.py.j2",
        _code([value], []),
        **_docstring(name, piecewise.title(module), piecewise.lines(module, WIDTH)),
        usage=[f"output = {name}.value({float(module.example)})"],
        constants={"MAX_ERROR": max_error},
        labels={},
    )
    return [source]


def spline_texts(module: SplineModule, convert: Function) -> list[str]:
    name, n = module.conversion.name, module.example_degree
    degree = f", {n}" if module.spline.runtime else ""
    source = render(
        "python/module.py.j2",
        _code([convert], []),
        **_docstring(name, spline.title(module), spline.lines(module, convert, WIDTH)),
        usage=[
            f"knots = [0] * {n + 1} + [1] + [2] * {n + 1}",
            f"points = [(k, k * k) for k in range({n + 2})]",
            f"breaks, output = {name}.convert_spline(knots, points{degree})",
        ],
        constants=module.constants,
        labels={},
    )
    return [source]


def _docstring(name: str, title: str, lines: list[str]) -> dict[str, object]:
    header, notice = list(map(_escaped, lines)), wrapped(NOTICE, WIDTH)
    return {"name": name, "title": _escaped(title), "header": header, "notice": notice}


def _code(
    public: list[Function], taken: list[str], breaks: Sequence[Fraction] = ()
) -> dict[str, object]:
    """The imports, the data and the functions. `taken` are the names of the spec's arguments."""
    found = symbols(public)
    has_sines = any(isinstance(s, Function) and s.library == "math.h" for s in found)
    printer = PythonPrinter(taken, has_sines, MAPPED in found)
    own = (s for s in found if isinstance(s, Function) and s.library is None)
    written = dict.fromkeys([*public, *(f for f in own if isinstance(f.body, tuple))])
    first = [f.body for f in written if isinstance(f.body, Fixed)]
    code = [_block(f.body) if isinstance(f.body, Fixed) else printer.function(f) for f in written]
    if printer.aliases:
        code.append("\n".join(f"{alias} = {name}" for name, alias in printer.aliases.items()))
    code += (_block(s) for s in found if isinstance(s, Fixed) and not s.early and s not in first)
    early = [
        *printer.definitions(),
        *(_block(s) for s in found if isinstance(s, Fixed) and s.early),
    ]
    tables = [PythonPrinter().table(s) for s in found if isinstance(s, Table)]
    if breaks:
        table = Table.of("breaks", "The ends of the segments.", REAL, breaks)
        tables.insert(0, PythonPrinter().table(table, "BREAKS"))
    used = globals_in("\n".join([*early, *code]))
    if any("Fraction(" in text for text in tables):  # which are too long to parse
        used.add("Fraction")
    if ARRAY.name in used:
        used.add("TYPE_CHECKING")
    return {
        "imports": imports_of(used),
        "has_arrays": ARRAY.name in used,
        "data": [*early, *tables],
        "functions": code,
    }


def _block(fixed: Fixed) -> str:
    file, block = fixed.name.split(":")
    return render_block(f"python/{file}.py.j2", block, fixed.settings)


def _escaped(line: str) -> str:
    return line.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')


def _fit_usage(program: Program, fitting: Fitting) -> Iterator[str]:
    """A fit to a constant, at random points of the square around the target's region."""
    module, fit = program.module, program.functions["fit"]
    window = module.problem.windows_at(module.problem.degrees[:4][-1])[0]
    count = 4 * fitting.series.length(window)
    yield "from random import uniform"
    for name, axis in zip(
        fitting.points.variables, fitting.series.region.points(count), strict=True
    ):
        low, high = (axis.at(module.example, end) for end in (math.floor(min(axis.shares)), 1))
        yield f"{name} = [uniform({float(low):.15g}, {float(high):.15g}) for _ in range({count})]"
    yield f"samples = [1.0] * {fitting.points.runs * count}"
    values = {name: float(value) for name, value in module.example.items()} | window._asdict()
    arguments = (values.get(p.name, p.name) for p in fit.parameters if p.default is None)
    yield f"output, residual = {module.conversion.name}.fit({', '.join(map(str, arguments))})"


def _usage(program: Program) -> Iterator[str]:
    """Example calls: of the function that a user will want first, and of `row`."""
    module, first = program.module, program.first
    if module.fitting and "fit" in program.functions:
        yield from _fit_usage(program, module.fitting)
        return
    if first is None:
        return
    window = module.problem.windows_at(module.problem.degrees[:4][-1])[0]
    rows, columns = module.problem.shape(window)
    values: dict[str, object] = {"n": window.n, "m": window.m, "x": 0.5, "y": 0.5, "order": 2}
    values |= {name: float(value) for name, value in module.example.items()}

    def argument(parameter: Var, function: Function) -> object:
        if parameter.name not in ("coefficients", "vectors", "array"):
            return values.get(parameter.name, 0)
        size = rows if function.name.startswith("target") else columns
        vector = list(range(1, size + 1)) if size <= _LISTED else f"[1] * {size}"
        return vector if isinstance(parameter.type, Array) else f"[{vector}]"

    shown = {"output": first}
    if first.name != "row" and "row" in program.functions:
        shown["first"] = program.functions["row"]
    for result, function in shown.items():
        arguments = (argument(p, function) for p in function.parameters if p.default is None)
        call = f"{function.name}({', '.join(map(str, arguments))})"
        yield f"{result} = {module.conversion.name}.{call}"
