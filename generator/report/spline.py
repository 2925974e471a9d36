"""The header and the page of a module whose spline gets its knots at run time."""

from collections.abc import Iterator

from ..code.analysis import stack_bytes, symbols, table_bytes
from ..code.count import operations
from ..code.nodes import Function
from ..languages import Platform
from ..plan.spline import SplineModule
from ..text import printable
from . import conventions, costs
from .explain import page as explain
from .header import NOTICE, Fact, tabulated


def title(module: SplineModule) -> str:
    return printable(conventions.title(module.spline))


def lines(module: SplineModule, convert: Function, width: int) -> list[str]:
    paragraphs = module.conversion.description.splitlines()
    return tabulated(paragraphs, _facts(module, convert), width)


def page(module: SplineModule) -> str:
    facts = [("Method", _method(module)), ("Accuracy", _accuracy(module))]
    blocks = explain.blocks(module.conversion, facts, None, "", "markdown")
    return explain.document(blocks, "markdown", NOTICE)


def _facts(module: SplineModule, convert: Function) -> Iterator[Fact]:
    spline = module.spline
    yield from zip(("From", "To"), conventions.sides(spline), strict=True)
    yield from conventions.output(spline)
    yield "Range", conventions.extent(spline)
    yield from conventions.constants(module.conversion.irrationals)
    yield "Method", _method(module)
    yield "Accuracy", _accuracy(module)
    if module.platform is Platform.MACHINE:
        item = module.format.bits // 8
        tables, stack = table_bytes([convert], item), stack_bytes(convert, item)
        yield "Memory", f"{tables:,} bytes of tables. Stack arrays: {stack:,} bytes."
        yield "Cost", _cost(module, convert)
    checked = (
        "in exact arithmetic against an independent reference engine, which has Cox and de Boor's "
        "definition, on clamped, unclamped and repeated knots. `polybasis verify` runs this very "
        "file against it."
    )
    yield "Checked", checked


def _method(module: SplineModule) -> str:
    steps, bound = [], module.bound
    if module.spline.derivative or bound.by_differences:
        steps.append("differences of the control points, which are those of a derivative")
    if bound.by_differences:
        steps.append("a weighted mean of those for each derivative's value at the left end")
    else:
        steps.append("knot insertion, which forms only weighted means")
    if module.table:
        steps.append("a fixed table")
    return f"{', then '.join(steps)}. That takes O(n^2) steps for a segment."


def _accuracy(module: SplineModule) -> str:
    if module.platform is Platform.EXACT:
        if module.irrational:
            return "the target's norms are irrational, so results are floats. They round only once."
        return "exact. On floats convert_spline() rounds the exact result once."
    spline, bound, order = module.spline, module.bound, module.spline.derivative
    n, epsilons = spline.largest.n, f"{bound.per_degree}n"
    if bound.constant:
        epsilons = f"({epsilons} + {bound.constant})"
    if not spline.runtime:
        epsilons = str(bound.epsilons(n))
    rate = "(2n/h)" if spline.runtime else f"({2 * n}/h)"
    subject, gain = "a coefficient", f" * {rate}{f'^{order}' if order > 1 else ''}" if order else ""
    if bound.by_differences:
        subject = "the coefficient of power r"
        gain = f" * {rate}^{f'(r + {order})' if order else 'r'} / r!"
    elif max(module.powers(n)) > order:
        subject, gain = "the coefficient of a power or derivative r", f"{gain} / h^r"
    width = ", h is the segment's width" if gain else ""
    return (
        f"{subject} is within {epsilons} * epsilon * P{gain}, where P is the largest magnitude "
        f"among the segment's n + 1 control points in that dimension{width}, and epsilon is "
        f"2^{1 - module.format.precision}. The bound is proved for all knots, barring overflow and "
        "underflow. It allows for fused multiply-add, but not for flags that reorder sums."
    )


def _cost(module: SplineModule, convert: Function) -> str:
    segment = next(s for s in symbols([convert]) if isinstance(s, Function) and s.name == "segment")
    n = module.spline.largest.n
    shared, one = (operations(segment, {"n": n, "dimension": d}, ()).counts for d in (0, 1))
    where = f"at n = {n}, " if module.spline.runtime else ""
    weights = f"{costs.in_words(shared)} for its weights, and " if shared.total() else ""
    return f"{where}a segment takes {weights}{costs.in_words(one - shared)} for each dimension."
