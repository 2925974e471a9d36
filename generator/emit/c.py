"""A plan as a C header and source file."""

from fractions import Fraction
from typing import Any

from ..derive.formula import Formula
from ..derive.normalization import Norms
from ..derive.table import Table
from ..numeric import FloatFormat, binary_exponent, rough_text, short_text
from ..plan.module import Plan
from ..rendering import render
from ..text import wrapped
from ..verify.self_test import SelfTest
from .c_syntax import WIDTH, CSyntax, comment, commented, folded
from .c_tables import Layout
from .facts import NOTICE, Fact, Facts

_SUM = "sum(abs(M[i][j] * input[j]))"


def c_module(facts: Facts, test: SelfTest) -> tuple[str, str]:
    """The header and the source."""
    plan = facts.plan
    conversion, evaluator = plan.conversion, plan.evaluator
    problem = conversion.problem
    context: dict[str, Any] = {
        "p": conversion.name,
        "P": conversion.name.upper(),
        "plan": plan,
        "problem": problem,
        "arguments": list(problem.arguments),
        "format": conversion.format,
        "real": conversion.format.c_type,
        "shape": problem.shape(problem.largest),
        "title": commented(facts.title),
        "notice": wrapped(NOTICE, WIDTH - 3),
        "test": test,
        "literals": lambda values: ", ".join(map(conversion.format.literal, values)),
        "comment": comment,
        "labels": facts.labels,
    }
    if isinstance(evaluator, Table):
        layout = Layout(evaluator, conversion.format, plan.fixed.shift if plan.fixed else 0)
        source, own = render("c/table.c.j2", context, layout=layout), _table_facts(plan, layout)
    else:
        source, own = _formula(plan, evaluator, context)
    lines = [commented(line) for line in facts.lines(own, WIDTH - 3)]
    return folded(render("c/module.h.j2", context, header=lines)), folded(source)


def _formula(plan: Plan, formula: Formula, context: dict[str, Any]) -> tuple[str, list[Fact]]:
    assert plan.integers
    formula = plan.fast.formula if plan.fast else formula
    syntax = CSyntax(formula, plan.integers, plan.conversion.format)
    sides = {"source": formula.source_norms, "target": formula.target_norms}
    norms = {side: _norm_literals(plan, n) for side, n in sides.items() if n}
    depth = max(walk.depth for walk in formula.walks)
    source = render(
        "c/formula.c.j2",
        context,
        formula=formula,
        c=syntax,
        int=f"int{plan.integers.bits}_t",
        wide=plan.integers.bits == 64,
        norms=norms,
        depth=depth,
        helpers=syntax.helpers(exact=plan.fast is None),
    )
    item = plan.conversion.format.bits // 8
    size, order = formula.curves.largest.size, formula.cheaper.order
    tables = sum(map(len, norms.values())) * (item if plan.fast else 16)
    state = 0 if plan.fast else (depth + 3) * (4 * (plan.words + 2) + 8)
    buffers = size * item * (1 if formula.curves.runtime else 2)
    memory = f"{tables:,} bytes of tables. Stack arrays: {state + buffers:,} bytes in convert"
    memory += (
        f", {size * item:,} in entry, none elsewhere." if plan.fast else f", {state:,} elsewhere."
    )
    computed = (
        size * ((size + 1) // 2)
        if formula.cheaper.mirrored
        else formula.derivation.shape.count(size)
    )
    cost = (
        f"convert takes O(size^{order + 1}) steps. At n = {formula.curves.largest.n} it "
        f"computes up to {computed:,} nonzero entries and does {size * size:,} multiply-adds."
    )
    if formula.curves.runtime:
        cost += " convert_batch computes the entries once for all its vectors."
    return source, [("Accuracy", _formula_accuracy(plan)), ("Memory", memory), ("Cost", cost)]


def _formula_accuracy(plan: Plan) -> str:
    tolerance = plan.conversion.tolerance
    if plan.fast is None or tolerance is None:
        return (
            f"every entry is within 1 ulp, and zero exactly where it is zero. Entries are computed "
            f"in integers of up to {plan.words} 32-bit words, a bound that was proved for the "
            "whole range, and rounded once, so compiler flags cannot change them. Output i of "
            f"convert is within (size + 2) * epsilon * {_SUM}."
        )
    lines, spare = "every row and column", "fused multiply-add"
    if not plan.fast.exhaustive:
        lines, spare = "rows and columns in a search for the worst", f"the others and for {spare}"
    return (
        f"hardware floating point. An entry is within {rough_text(tolerance)} times the largest of "
        "the row or column asked for (of its column, for entry and matrix). The worst error "
        f"measured is {rough_text(plan.fast.error)}, by simulating {lines}; a factor of "
        f"{plan.fast.margin} or more is left for {spare}. Output i of convert is within "
        f"(size + 2) * epsilon * {_SUM} + {rough_text(tolerance)} * sum(abs(input[j]) * the "
        "largest entry of column j)."
    )


def _norm_literals(plan: Plan, norms: Norms) -> list[str]:
    number_format = plan.conversion.format
    values = [norms.value(degree) for degree in range(plan.conversion.problem.largest.n + 1)]
    if plan.fast:
        return [number_format.literal(value) for value in values]
    exponents = [binary_exponent(value) + 1 for value in values]
    return [
        f"{{UINT64_C(0x{int(value * Fraction(2) ** (64 - e)):016X}), {e}}}"
        for value, e in zip(values, exponents, strict=True)
    ]


def _table_facts(plan: Plan, layout: Layout) -> list[Fact]:
    number_format, problem = plan.conversion.format, plan.conversion.problem
    accuracy = (
        "every entry is correctly rounded. Output i of convert is within "
        f"(size + 2) * epsilon * {_SUM}."
    )
    if plan.fixed:
        accuracy = (
            f"data are {number_format.name} fractions in [-1, 1). An output or an entry times "
            f"2^{plan.fixed.shift} ({plan.conversion.name.upper()}_SHIFT) is the true value. Sums "
            "are exact and cannot wrap; results round to nearest and saturate. For any input an "
            f"output is within {short_text(plan.fixed.error)} units of the last place: half a "
            "unit, plus the rounding errors of the worst row of the table."
        )
    copied = not layout.straight and not problem.runtime and layout.rows == layout.columns
    stack = f"{layout.columns * number_format.bits // 8:,} bytes in convert" if copied else "none"
    memory = f"{layout.table_bytes:,} bytes of tables. Stack arrays: {stack}."
    multiplications, additions = layout.operations
    where = f" at n = {problem.largest.n}" * problem.runtime
    cost = f"convert does {multiplications:,} multiplications and {additions:,} additions{where}."
    if layout.vectorised:
        assert isinstance(number_format, FloatFormat)
        cost += (
            " With SSE2, AVX or 64-bit NEON it adds whole columns in vector registers instead, "
            "from a table padded to their width; define POLYBASIS_PLAIN to keep to plain C99."
        )
    return [("Accuracy", accuracy), ("Memory", memory), ("Cost", cost)]
