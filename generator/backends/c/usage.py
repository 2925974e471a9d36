"""The example call in a C header."""

from collections.abc import Iterator
from fractions import Fraction

from ...code.nodes import Array, Function, Record
from ...lower.program import Program
from ...plan.piecewise import PiecewiseModule
from ...plan.spline import SplineModule
from ...spec.model.functions import AT_MANY_POINTS
from ...spec.model.samples import OpenPoints
from ...text import wrapped
from .printer import CPrinter

_ORDER, _POINTS = 2, 100


def usage(program: Program, printer: CPrinter) -> Iterator[str]:
    """Statements that call the function which a user will want first."""
    if program.module.fitting:
        yield from _fit_usage(program, program.module.fitting.points, printer)
        return
    if (first := program.first) is None:
        return
    calls = [first, program.functions["apply"]] if first.name == "prepare" else [first]
    declarations: dict[str, str] = {}
    texts = [_call(function, program, printer, declarations) for function in calls]
    yield from declarations.values()
    yield f"int status = {texts[0]};"
    for text in texts[1:]:
        yield from ("if (status == 0) {", f"    status = {text};", "}")


def _fit_usage(program: Program, points: OpenPoints, printer: CPrinter) -> list[str]:
    module, name, real = program.module, printer.prefix, program.module.format.c_type
    leading = [
        *map(str, module.problem.largest[: len(program.frame.window)]),
        *map(module.format.literal, module.example.values()),
    ]
    return [
        f"static {name}_fit fit;",
        *(f"{real} {axis}[{_POINTS}] = {{0}};" for axis in points.variables),
        f"{real} samples[{points.runs * _POINTS}] = {{0}};",
        f"{real} coefficients[{name.upper()}_OUTPUT_SIZE], residual;",
        f"int status = {name}_begin({', '.join([*leading, '&fit'])});",
        "if (status == 0) {",
        f"    status = {name}_add(&fit, {_POINTS}, {', '.join(points.variables)}, samples, NULL);",
        "}",
        "if (status == 0) {",
        f"    status = {name}_solve(&fit, coefficients, &residual);",
        "}",
    ]


def _call(
    function: Function, program: Program, printer: CPrinter, declarations: dict[str, str]
) -> str:
    """The call as text. The variables that it needs are added to the declarations."""
    module, real, prefix = program.module, program.module.format.c_type, printer.prefix.upper()
    values = {"count": "1", "order": str(_ORDER), "i": "0", "j": "0"}
    values |= {name: str(value) for name, value in module.problem.largest._asdict().items()}
    reals = {"x": Fraction(1, 2), "y": Fraction(1, 2), **module.example}
    values |= {name: module.format.literal(value) for name, value in reals.items()}
    inputs, outputs = f"{prefix}_INPUT_SIZE", f"{prefix}_OUTPUT_SIZE"
    sizes = {
        **dict.fromkeys(("input", "row"), inputs),
        **dict.fromkeys(("output", "column"), outputs),
        "coefficients": outputs if function.name.startswith("target") else inputs,
        "matrix": f"{outputs} * {inputs}",
        "values": str(_ORDER + 1),
        "gradient": "2",
    }
    if function.name in AT_MANY_POINTS:
        values["count"] = str(_POINTS)
        sizes |= dict.fromkeys(("x", "y", "values", "by_x", "by_y"), str(_POINTS))
    assert function.result
    arguments = []
    for variable in (*function.parameters, function.result):
        name, kind, is_result = variable.name, variable.type, variable is function.result
        if isinstance(kind, Array):
            declarations[name] = f"{real} {name}[{sizes[name]}]{'' if kind.writable else ' = {0}'};"
            arguments.append(name)
        elif isinstance(kind, Record) or is_result:
            storage = "static " if isinstance(kind, Record) else ""
            declarations[name] = f"{storage}{printer.type(kind)} {name};"
            arguments.append(f"&{name}")
        else:
            arguments.append(values[name])
    return f"{printer.name(function)}({', '.join(arguments)})"


def piecewise_usage(module: PiecewiseModule, printer: CPrinter) -> list[str]:
    number_format = module.format
    x = number_format.literal(module.example)
    return [f"{number_format.c_type} value;", f"int status = {printer.prefix}_value({x}, &value);"]


def spline_usage(module: SplineModule, printer: CPrinter) -> list[str]:
    n, real, name = module.example_degree, module.format.c_type, printer.prefix
    knots, points = ", ".join(map(str, module.example_knots)), n + 2
    degree = f"{n}, " if module.spline.runtime else ""
    return [
        *wrapped(f"const {real} knots[{points + n + 1}] = {{{knots}}};", 90, "", "    "),
        f"{real} input[{points} * 2] = {{0}};",
        f"{real} breaks[3], output[2 * {name.upper()}_SEGMENT_SIZE * 2];",
        "size_t segments;",
        f"int status = {name}_convert_spline(",
        f"    {degree}{points}, 2, knots, input, &segments, breaks, output);",
    ]
